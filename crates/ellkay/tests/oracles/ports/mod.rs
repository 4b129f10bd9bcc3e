//! Each other language's whole API against the interpreter, through `tests/targets/*/probe`.

mod mistakes;
mod suites;
mod transcript;

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;

use ellkay_codegen::{Options, Target, generate};

use crate::support::Request;
use suites::Suite;

const REPOSITORY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

static SUITES: LazyLock<Vec<Suite>> = LazyLock::new(|| {
    suites::all(Path::new(REPOSITORY), &std::env::var("ELLKAY_SUITE").unwrap_or_default())
});

/// What the target's probe prints, in a folder that is kept if anything fails.
fn probe(target: Target, suite: &Suite, folder: &Path) -> String {
    let options = Options { target, name: "sample".into(), ..Options::default() };
    for file in generate(&suite.table, &options).unwrap() {
        fs::write(folder.join(file.name), file.text).unwrap();
    }
    let requests: Vec<u8> = suite.requests.iter().flat_map(Request::encoded).collect();
    fs::write(folder.join("requests"), requests).unwrap();
    fs::write(folder.join("labels"), &suite.labels).unwrap();
    fs::write(folder.join("sample.grammar"), &suite.source).unwrap();
    let output = Command::new(format!("{REPOSITORY}/tests/targets/{}/probe", target.name()))
        .current_dir(folder)
        .stdin(File::open(folder.join("requests")).unwrap())
        .output()
        .unwrap();
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{}, in {folder:?}: {complaint}", suite.name);
    String::from_utf8(output.stdout).unwrap()
}

/// Whether a target's probe prints this row, which may be about the strings of another language.
fn concerns(target: Target, row: &str) -> bool {
    let own = match target {
        Target::Python => "characters",
        Target::TypeScript | Target::Java | Target::CSharp => "units",
        _ => "",
    };
    let tag = row.split(' ').next();
    transcript::MEASURES.iter().all(|&(name, _)| name == own || tag != Some(name))
}

fn agrees_with_the_interpreter(target: Target) {
    assert!(!SUITES.is_empty(), "ELLKAY_SUITE names no suite");
    for suite in SUITES.iter() {
        let folder = tempfile::tempdir().unwrap().keep();
        let printed = probe(target, suite, &folder);
        let answers: Vec<&str> = printed.split_terminator("\nanswered\n").collect();
        for ((request, got), wanted) in suite.requests.iter().zip(&answers).zip(&suite.answers) {
            let wanted = wanted.lines().filter(|row| concerns(target, row));
            let rows = got.lines().chain(["answered"]).zip(wanted.chain(["answered"]));
            for (number, (got, wanted)) in rows.enumerate() {
                assert_eq!(
                    got,
                    wanted,
                    "{}, in {folder:?}: row {number} of the answer to {}",
                    suite.name,
                    request.encoded().escape_ascii()
                );
            }
        }
        assert_eq!(answers.len(), suite.answers.len(), "{}, in {folder:?}", suite.name);
        fs::remove_dir_all(folder).unwrap();
    }
}

#[test]
#[ignore = "needs gcc and ../shared/corpus"]
fn c() {
    agrees_with_the_interpreter(Target::C);
}

#[test]
#[ignore = "needs Go and ../shared/corpus"]
fn go() {
    agrees_with_the_interpreter(Target::Go);
}

#[test]
#[ignore = "needs a JDK and ../shared/corpus"]
fn java() {
    agrees_with_the_interpreter(Target::Java);
}

#[test]
#[ignore = "needs Mono and ../shared/corpus"]
fn csharp() {
    agrees_with_the_interpreter(Target::CSharp);
}

#[test]
#[ignore = "needs Node, npm and ../shared/corpus"]
fn typescript() {
    agrees_with_the_interpreter(Target::TypeScript);
}

#[test]
#[ignore = "needs Python and ../shared/corpus"]
fn python() {
    agrees_with_the_interpreter(Target::Python);
}

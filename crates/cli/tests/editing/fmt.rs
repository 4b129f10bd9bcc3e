use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use crate::BINARY;

fn ellkay(folder: &Path, arguments: &[&str]) -> Output {
    let mut command = Command::new(BINARY);
    if let Ok(input) = fs::File::open(folder.join("stdin")) {
        command.stdin(input);
    }
    command.current_dir(folder).args(arguments).output().unwrap()
}

#[test]
fn check_shows_a_diff_and_fmt_applies_it() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.grammar");
    fs::write(&file, "s='a' ; // note\n").unwrap();

    let checked = ellkay(folder.path(), &["fmt", "--check", "a.grammar"]);
    assert_eq!(checked.status.code(), Some(1));
    let diff = "--- a.grammar\n+++ a.grammar\n@@ -1 +1 @@\n-s='a' ; // note\n+s = 'a'; // note\n";
    assert_eq!(String::from_utf8_lossy(&checked.stdout), diff);

    assert!(ellkay(folder.path(), &["fmt", "a.grammar"]).status.success());
    assert_eq!(fs::read_to_string(&file).unwrap(), "s = 'a'; // note\n");
    let again = ellkay(folder.path(), &["fmt", "--check", "a.grammar"]);
    assert!(again.status.success() && again.stdout.is_empty());
}

#[test]
fn standard_input_keeps_its_encoding() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("stdin"), utf16("\u{FEFF}s='é';\r\n")).unwrap();
    assert_eq!(ellkay(folder.path(), &["fmt", "-"]).stdout, utf16("\u{FEFF}s = 'é';\r\n"));
}

#[test]
fn a_broken_file_is_left_alone_and_the_others_are_formatted() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("bad"), "s=(;").unwrap();
    fs::write(folder.path().join("good"), "s=;").unwrap();
    let output = ellkay(folder.path(), &["fmt", "bad", "good"]);
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("E0008"));
    let texts = ["bad", "good"].map(|name| fs::read_to_string(folder.path().join(name)).unwrap());
    assert_eq!(texts, ["s=(;", "s = ;\n"]);
    assert_eq!(ellkay(folder.path(), &["fmt", "missing"]).status.code(), Some(2));
}

#[test]
fn the_tables_stay_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let text = r##"WS=" "+->skip;N=/[0-9]+/->not_before('.');@mode(m){T="t"i->pop;}L="["->push(m);
        s=_e|L T;n=N;_e=n|"-"_e#neg
        |@right _e"^"_e#pow|_e"("_l<_e>?")"#call;_l<x>=x(","x)*;"##;
    fs::write(folder.path().join("g.grammar"), text).unwrap();
    let dumps = || {
        ["table", "dfa"].map(|what| {
            let output = ellkay(folder.path(), &["dump", what, "g.grammar"]);
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            String::from_utf8(output.stdout).unwrap()
        })
    };
    let before = dumps();
    assert!(ellkay(folder.path(), &["fmt", "g.grammar"]).status.success());
    assert_ne!(fs::read_to_string(folder.path().join("g.grammar")).unwrap(), text);
    assert_eq!(dumps(), before);
}

//! Random grammars, compiled as generated Rust, against the interpreter.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use proptest::strategy::{Strategy, ValueTree};

use crate::sentences::inputs;
use crate::support::{Bounds, compile, lines, runner, under};
use crate::unbounded::samples::{self, Sample};
use crate::{context, large, model};

fn rustc(folder: &Path, arguments: &[&str]) {
    let rustc = std::env::var_os("RUSTC").unwrap_or("rustc".into());
    let output = Command::new(rustc)
        .current_dir(folder)
        .args(["-D", "warnings"])
        .args(arguments)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

const LIMITS: [Bounds; 5] =
    [Bounds::depth(1), Bounds::depth(2), Bounds::depth(3), Bounds::depth(4), Bounds::DEFAULT];

fn cases() -> Vec<Sample> {
    // Its stack passes the limit between two tokens, and the next routine pushes nothing. Several
    // copies keep the planner from joining that routine to the one before.
    let rule = r#"e = "a" #a | e "d" e | e "c" e #c | e "a" "c" #post;"#;
    let copies = (0..12).map(|copy| rule.replace('e', &format!("e{copy}")));
    let source = copies.collect::<String>() + r#"WS = " " -> skip;"#;
    let compiled = compile(&source, |_| {}).unwrap();
    let mut cases =
        vec![Sample { source, compiled, requests: under(&LIMITS, 0, &["a ca  ac cac ada"]) }];
    cases.push(too_large_for_direct_code());
    let mut runner = runner(12);
    while cases.len() <= runner.config().cases.min(150) as usize {
        let model = model::any().new_tree(&mut runner).unwrap().current();
        let compiled = compile(&model.to_string(), |settings| settings.limits.max_k = 3);
        if let Some(compiled) = compiled.filter(|it| it.table.states_before_optimizing >= 20) {
            let requests = under(&LIMITS, 0, &inputs(&model, cases.len() as u64));
            cases.push(Sample { source: model.to_string(), compiled, requests });
        }
    }
    let count = cases.len();
    cases.extend([
        samples::letters_with_random_rules(&mut runner, count / 2),
        samples::blocks(count),
        large::wide(0),
        context::samples::joined(&mut runner, count / 2, false),
        context::samples::joined(&mut runner, count / 2, true),
        context::samples::forms(count),
    ]);
    cases
}

fn too_large_for_direct_code() -> Sample {
    let rule = |at| format!(r#"_r{at} = "a" (_r{} | "a" "d") "b" #n | "c" "d"?;"#, at + 1);
    let rules: String = (0..1500).map(rule).collect();
    let source = format!(r#"WS = " " -> skip; s = _r0*; {rules} _r1500 = "c";"#);
    let compiled = compile(&source, |_| {}).unwrap();
    let options = ellkay_codegen::Options { name: "large".into(), ..Default::default() };
    let files = ellkay_codegen::generate(&compiled.table, &options).unwrap();
    assert!(files[0].text.contains("MOVES.run"));
    let inputs = ["aa c d b b c aaad bb", "aacb ? c", "a a a", "cdd"];
    Sample { source, compiled, requests: under(&LIMITS, 0, &inputs) }
}

#[test]
fn generated_rust_gives_the_interpreters_events() {
    let (folder, cases) = (tempfile::tempdir().unwrap(), cases());
    let (mut modules, mut calls) = (String::new(), String::new());
    for (number, Sample { compiled, requests, .. }) in cases.iter().enumerate() {
        let name = format!("g{number}");
        let options = ellkay_codegen::Options { name: name.clone(), ..Default::default() };
        let files = ellkay_codegen::generate(&compiled.table, &options).unwrap();
        assert_eq!(files, ellkay_codegen::generate(&compiled.table, &options).unwrap());
        std::fs::write(folder.path().join(&files[0].name), &files[0].text).unwrap();

        writeln!(modules, "mod {name};").unwrap();
        calls += "for (entry, max_depth, max_work, input) in [";
        for request in requests {
            let Bounds { max_depth, max_work } = request.bounds;
            let variant = request.entry(&compiled.grammar).name().replace('_', "");
            let (first, rest) = variant.split_at(1);
            let (entry, text) = (first.to_uppercase() + rest, request.text.escape_ascii());
            writeln!(calls, "({name}::Entry::{entry}, {max_depth}, {max_work}, &b\"{text}\"[..]),")
                .unwrap();
        }
        calls += "] { let events = entry.events(input).max_depth(max_depth).max_work(max_work);\n";
        calls += "events.for_each(|event| println!(\"{event}\")); println!(\"---\"); }\n";
    }
    std::fs::write(
        folder.path().join("main.rs"),
        format!("#![forbid(unsafe_code)]\n{modules}fn main() {{\n{calls}}}\n"),
    )
    .unwrap();
    let runtime = concat!(env!("CARGO_MANIFEST_DIR"), "/../../runtime/src/lib.rs");
    // Without its `std` feature, so that this also shows generated code to need none.
    rustc(
        folder.path(),
        &["--edition=2021", "--crate-type=rlib", "--crate-name=ellkay_runtime", runtime],
    );
    rustc(
        folder.path(),
        &["--edition=2024", "--extern=ellkay_runtime=libellkay_runtime.rlib", "main.rs"],
    );

    let output = Command::new(folder.path().join("main")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let printed = String::from_utf8(output.stdout).unwrap();
    let mut parses = printed.split("---\n");
    for Sample { source, compiled, requests } in &cases {
        for request in requests {
            assert_eq!(
                parses.next().unwrap().lines().collect::<Vec<_>>(),
                lines(request.events(&compiled.grammar)),
                "{request}, in\n{source}"
            );
        }
    }
}

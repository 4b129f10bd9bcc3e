//! Random grammars, compiled as generated Rust, against the interpreter.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use proptest::strategy::{Strategy, ValueTree};

use crate::model;
use crate::support::{compile, inputs, lines, runner};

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

#[test]
fn generated_rust_gives_the_interpreters_events() {
    let (folder, mut runner) = (tempfile::tempdir().unwrap(), runner(12));
    let count = runner.config().cases.min(150) as usize;
    let (mut modules, mut calls, mut expected) = (String::new(), String::new(), Vec::new());
    while expected.len() < count {
        let model = model::any().new_tree(&mut runner).unwrap().current();
        let Some(compiled) = compile(&model.to_string(), |settings| settings.limits.max_k = 3)
        else {
            continue;
        };
        if compiled.table.states_before_optimizing < 20 {
            continue;
        }
        let name = format!("g{}", expected.len());
        let options = ellkay_codegen::Options { name: name.clone(), ..Default::default() };
        let files = ellkay_codegen::generate(&compiled.table, &options).unwrap();
        assert_eq!(files, ellkay_codegen::generate(&compiled.table, &options).unwrap());
        std::fs::write(folder.path().join(&files[0].name), &files[0].text).unwrap();

        let inputs = inputs(&model, expected.len() as u64);
        writeln!(modules, "mod {name};").unwrap();
        writeln!(calls, "for input in {inputs:?} {{ {name}::events(input).for_each(|event| println!(\"{{event}}\")); }}").unwrap();
        writeln!(calls, "println!(\"---\");").unwrap();
        expected.push((
            model,
            inputs
                .iter()
                .flat_map(|input| lines(compiled.grammar.events(input)))
                .collect::<Vec<_>>(),
        ));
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
    for (printed, (model, expected)) in
        String::from_utf8(output.stdout).unwrap().split("---\n").zip(expected)
    {
        assert_eq!(printed.lines().collect::<Vec<_>>(), expected, "{model}");
    }
}

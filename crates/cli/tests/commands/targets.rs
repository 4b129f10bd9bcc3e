//! Each target's generated code, built and run by `tests/targets/check.py`.

use std::process::Command;

use crate::session::{Run, repository};

fn check(target: &str) {
    let script = repository().join("tests/targets/check.py");
    let mut command = Command::new("python3");
    Run::of(command.arg(script).args([env!("CARGO_BIN_EXE_ellkay"), target])).expect(0, "");
}

#[test]
#[ignore = "needs clippy, rustfmt, Python 3.11 and the files of .ci/lua-sources"]
fn rust() {
    check("rust");
}

#[test]
#[ignore = "needs gcc, g++, Python 3.11 and the files of .ci/lua-sources"]
fn c() {
    check("c");
}

#[test]
#[ignore = "needs Go, Python 3.11 and the files of .ci/lua-sources"]
fn go() {
    check("go");
}

#[test]
#[ignore = "needs a JDK, Python 3.11 and the files of .ci/lua-sources"]
fn java() {
    check("java");
}

#[test]
#[ignore = "needs Mono, Python 3.11 and the files of .ci/lua-sources"]
fn csharp() {
    check("csharp");
}

#[test]
#[ignore = "needs Node, tsc, Python 3.11 and the files of .ci/lua-sources"]
fn typescript() {
    check("typescript");
}

#[test]
#[ignore = "needs ruff, mypy, Python 3.11 and the files of .ci/lua-sources"]
fn python() {
    check("python");
}

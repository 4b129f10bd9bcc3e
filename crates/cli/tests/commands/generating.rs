//! `generate`.

use std::fs;

use crate::session::{LISTS, Session};

#[test]
fn check_tells_whether_the_output_is_current() {
    let session = Session::new(LISTS);
    let check = || session.run("generate g.grammar --out a/b --check");
    check().expect(1, "is missing");
    assert!(!session.path("a").exists());

    session.run("generate g.grammar --out a/b").expect(0, "");
    check().expect(0, "");
    session.write("a/b/g.rs", session.read("a/b/g.rs").replace('\n', "\r\n"));
    check().expect(0, "");
    session.write("g.grammar", format!("{LISTS} more = N;"));
    check().expect(1, "is out of date");
}

#[test]
fn a_failure_writes_none_of_the_files() {
    let session = Session::new(LISTS);
    fs::create_dir_all(session.path("out/main.rs")).unwrap();
    session.run("generate g.grammar --out out --driver").expect(2, "main.rs");
    assert_eq!(fs::read_dir(session.path("out")).unwrap().count(), 1);
    session.run("generate g.grammar --out g.grammar").expect(2, "cannot write");
}

#[test]
#[cfg(unix)]
fn files_get_the_usual_permissions() {
    let session = Session::new(LISTS);
    session.run("generate g.grammar --out .").expect(0, "");
    let permissions = |name| fs::metadata(session.path(name)).unwrap().permissions();
    assert_eq!(permissions("g.rs"), permissions("g.grammar"));
}

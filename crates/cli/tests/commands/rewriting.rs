//! A file that a command rewrites stays the same file to everything else.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

use crate::session::Session;

/// A command, the file that it rewrites, and that file before and after.
const REWRITES: [[&str; 4]; 3] = [
    ["fmt g.grammar", "g.grammar", "s=;", "s = ;\n"],
    ["fmt g.grammar", "g.grammar", "s    =    ;\n\n\n", "s = ;\n"],
    ["test g.grammar --update", "g.test", "=== accept: a\n---\n", "=== accept: a\n---\n(s)\n"],
];

/// Runs each command after `prepare`, and checks that only the file's text has changed.
fn rewrite(prepare: impl Fn(&Session, &str), names: &[&str]) {
    for [line, file, before, after] in REWRITES {
        let session = Session::new("s = ;");
        session.write(file, before);
        fs::set_permissions(session.path(file), Permissions::from_mode(0o640)).unwrap();
        prepare(&session, file);
        let state = || {
            let data = fs::metadata(session.path(file)).unwrap();
            let entries = fs::read_dir(session.path(".")).unwrap().count();
            let link = fs::read_link(session.path(file)).ok();
            (data.mode(), data.uid(), data.gid(), data.nlink(), link, entries)
        };
        let earlier = state();
        session.run(line).expect(0, "");
        assert_eq!(state(), earlier, "{line}");
        for name in names.iter().chain([&file]) {
            assert_eq!(session.read(name), after, "{line}");
        }
    }
}

fn hard_link(session: &Session, file: &str) {
    fs::hard_link(session.path(file), session.path("twin")).unwrap();
}

fn symbolic_link(session: &Session, file: &str) {
    fs::rename(session.path(file), session.path("real")).unwrap();
    symlink("real", session.path(file)).unwrap();
}

#[test]
fn links_and_permissions_are_kept() {
    rewrite(|_, _| (), &[]);
    rewrite(hard_link, &["twin"]);
    rewrite(symbolic_link, &["real"]);
    let both = |session: &Session, file: &str| {
        hard_link(session, file);
        symbolic_link(session, file);
    };
    rewrite(both, &["twin", "real"]);
}

#[test]
#[ignore = "only root can give a file away"]
fn the_owner_is_kept() {
    rewrite(|session, file| chown(session.path(file), Some(1234), Some(5678)).unwrap(), &[]);
}

#[test]
fn a_link_may_lead_to_a_new_file_but_not_to_itself() {
    let session = Session::new("s = ;");
    symlink("real.rs", session.path("g.rs")).unwrap();
    session.run("generate g.grammar --out .").expect(0, "");
    assert!(session.path("g.rs").is_symlink() && session.path("real.rs").is_file());

    symlink("page", session.path("page")).unwrap();
    session.run("explore g.grammar --out page").expect(2, "loop");
}

#[test]
fn a_linked_file_is_untouched_if_another_cannot_be_written() {
    let session = Session::new("s = ;");
    session.write("g.rs", "old");
    hard_link(&session, "g.rs");
    fs::create_dir(session.path("main.rs")).unwrap();
    session.run("generate g.grammar --out . --driver").expect(2, "main.rs");
    assert_eq!(session.read("twin"), "old");
}

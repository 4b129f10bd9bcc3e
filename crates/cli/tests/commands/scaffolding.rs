//! `new`. `.ci/install` builds and runs what it makes.

use crate::session::Session;

#[test]
fn a_new_crate_passes_its_tests_and_points_at_this_checkout() {
    let session = Session::new("");
    session.run("new tools/my-lang").expect(0, "");
    session.run("check tools/my-lang/src/my_lang.grammar --deny-warnings").expect(0, "");
    session.run("fmt --check tools/my-lang/src/my_lang.grammar").expect(0, "");
    session.run("test tools/my-lang/src/my_lang.grammar").expect(0, "");
    assert!(session.read("tools/my-lang/src/main.rs").contains("\"/my_lang.rs\""));

    let manifest = session.read("tools/my-lang/Cargo.toml");
    let path = manifest.lines().find_map(|line| line.strip_prefix("ellkay = { path = ")).unwrap();
    let path: String = serde_json::from_str(path.trim_end_matches('}')).unwrap();
    assert!(std::path::Path::new(&path).join("src/build.rs").is_file(), "{manifest}");
}

#[test]
fn flags_name_another_source() {
    let session = Session::new("");
    session.run("new a --git file:///x/\"y").expect(0, "");
    assert!(session.read("a/Cargo.toml").contains(r#"ellkay = { git = "file:///x/\"y" }"#));
    session.run("new b --path a").expect(2, "not a checkout");
}

#[test]
fn nothing_is_overwritten_and_names_are_checked() {
    let session = Session::new("");
    session.run("new a").expect(0, "");
    session.run("new a").expect(2, "already exists");
    for name in ["3d", "é", "a.b", "ellkay", "."] {
        session.run(&format!("new {name}")).expect(2, "cannot name a crate");
    }
}

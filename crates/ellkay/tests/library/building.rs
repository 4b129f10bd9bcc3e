//! `Build`, as a build script calls it.

use std::fs;

use ellkay::Build;

#[test]
fn any_file_name_gives_a_module() {
    let folder = tempfile::tempdir().unwrap();
    let names =
        [("my-lang.v2", "my_lang_v2"), ("type", "type_"), ("3d", "grammar_3d"), ("é", "grammar")];
    for (stem, module) in names {
        let path = folder.path().join(format!("{stem}.grammar"));
        fs::write(&path, r#"s = "a";"#).unwrap();
        Build::new(&path).out_dir(folder.path().join("out")).run().unwrap();
        assert!(folder.path().join(format!("out/{module}.rs")).is_file(), "{stem}");
    }
}

#[test]
fn a_broken_grammar_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let (path, made) = (folder.path().join("g.grammar"), folder.path().join("g.rs"));
    fs::write(&path, "s = missing;").unwrap();
    fs::write(&made, "old").unwrap();
    let error = Build::new(&path).out_dir(folder.path()).run().unwrap_err();
    assert!(error.diagnostics()[0].message().contains("missing"));
    assert_eq!(fs::read_to_string(made).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

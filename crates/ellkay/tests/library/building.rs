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

#[test]
fn one_call_does_not_overwrite_the_module_of_another() {
    for names in [["a/g.grammar", "b/g.grammar"], ["日本.grammar", "文法.grammar"]] {
        let folder = tempfile::tempdir().unwrap();
        let out = folder.path().join("out");
        let build = |index: usize, rule: &str| {
            let path = folder.path().join(names[index]);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(&path, format!("{rule} = 'a';")).unwrap();
            Build::new(path).out_dir(&out).run()
        };
        build(0, "first").unwrap();
        build(0, "edited").unwrap();
        let module = fs::read_dir(&out).unwrap().next().unwrap().unwrap().path();
        let message = build(1, "second").unwrap_err().to_string();
        assert!(names.iter().all(|name| message.contains(name)), "{message}");
        assert!(fs::read_to_string(&module).unwrap().contains("Edited"));

        // A script may put each module aside.
        fs::copy(&module, out.join("copied.rs")).unwrap();
        build(1, "second").unwrap();
        fs::rename(&module, out.join("moved.rs")).unwrap();
        build(0, "first").unwrap();
    }
}

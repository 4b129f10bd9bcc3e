use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use crate::BINARY;

/// The first block in this language on a page of the manual.
fn block(page: &str, language: &str) -> String {
    let page = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs").join(page);
    let page = fs::read_to_string(page).unwrap().replace("\r\n", "\n");
    page.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0.to_owned()
}

/// Opens the first of `files` with a set-up, and runs a script that must end the editor itself.
fn edit(set_up: &str, script: &str, files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("init.lua", set_up), ("drive.lua", script)].iter().chain(files) {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let inherited = std::env::var_os("PATH").unwrap();
    let binaries = Path::new(BINARY).parent().unwrap().to_owned();
    let path =
        std::env::join_paths([binaries].into_iter().chain(std::env::split_paths(&inherited)));
    let output = Command::new("nvim")
        .args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", files[0].0])
        .args(["-c", "luafile drive.lua", "-c", "cquit"])
        .env("PATH", path.unwrap())
        .envs(["XDG_CACHE_HOME", "XDG_STATE_HOME"].map(|name| (name, folder.path())))
        .current_dir(folder.path())
        .output()
        .expect("cannot start `nvim`");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    folder
}

#[test]
#[ignore = "needs Neovim 0.7 or later as `nvim`"]
fn the_manuals_set_up_works_in_neovim() {
    let files = [
        ("main.grammar", "@import \"words.grammar\";\ns=\"😀\" WORD WORDS;\n"),
        ("words.grammar", "WORD = /[a-z]+/;\n"),
    ];
    let folder = edit(&block("editors.md", "lua"), include_str!("neovim.lua"), &files);
    assert_eq!(
        files.map(|(name, _)| fs::read_to_string(folder.path().join(name)).unwrap()),
        ["@import \"words.grammar\";\ns = \"😀\" NAME NAME;\n", "NAME = /[a-z]+/;\n"]
    );
}

#[test]
#[ignore = "needs Neovim 0.7 or later as `nvim`"]
fn the_recipe_for_a_language_works_in_neovim() {
    let [set_up, grammar, text] =
        ["lua", "grammar", "text"].map(|it| block("recipes/editor.md", it));
    let (_file_name, text) = text.split_once('\n').unwrap();
    let files = [("build.tasks", text), ("tasks.grammar", &grammar)];
    edit(&set_up, include_str!("neovim_language.lua"), &files);
}

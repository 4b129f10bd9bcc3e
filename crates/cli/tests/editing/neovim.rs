use std::fs;
use std::path::Path;
use std::process::Command;

use crate::BINARY;

#[test]
#[ignore = "needs Neovim 0.7 or later as `nvim`"]
fn the_manuals_set_up_works_in_neovim() {
    let manual = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/editors.md");
    let manual = fs::read_to_string(manual).unwrap();
    let set_up = manual.split_once("```lua").unwrap().1.split_once("```").unwrap().0;
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("init.lua", set_up),
        ("drive.lua", include_str!("neovim.lua")),
        ("main.grammar", "@import \"words.grammar\";\ns=\"😀\" WORD WORDS;\n"),
        ("words.grammar", "WORD = /[a-z]+/;\n"),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let inherited = std::env::var_os("PATH").unwrap();
    let binaries = Path::new(BINARY).parent().unwrap().to_owned();
    let path =
        std::env::join_paths([binaries].into_iter().chain(std::env::split_paths(&inherited)));
    let output = Command::new("nvim")
        .args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "main.grammar"])
        .args(["-c", "luafile drive.lua", "-c", "cquit"])
        .env("PATH", path.unwrap())
        .envs(["XDG_CACHE_HOME", "XDG_STATE_HOME"].map(|name| (name, folder.path())))
        .current_dir(folder.path())
        .output()
        .expect("cannot start `nvim`");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let texts = ["main.grammar", "words.grammar"]
        .map(|name| fs::read_to_string(folder.path().join(name)).unwrap());
    assert_eq!(
        texts,
        ["@import \"words.grammar\";\ns = \"😀\" NAME NAME;\n", "NAME = /[a-z]+/;\n"]
    );
}

//! Runs today's `ellkay` on a copy of the frozen grammars.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use serde_json::Value;
use tempfile::TempDir;

/// Cargo names only a package's own binaries to its tests, and one that is merely found in `target`
/// may be stale. So Cargo is asked for it. After `cargo test` this very command has nothing left
/// to build, where `cargo build` would compile the workspace again.
static BINARY: LazyLock<PathBuf> = LazyLock::new(|| {
    let output = Command::new(env!("CARGO"))
        .args(["test", "--workspace", "--no-run", "--message-format=json"])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>();
    let mut built = messages
        .map(Result::unwrap)
        .filter(|it| it["target"]["name"] == "ellkay" && it["profile"]["test"] == false);
    built.find_map(|it| it["executable"].as_str().map(PathBuf::from)).expect("Cargo names it")
});

/// A scratch folder that begins as a copy of `grammars`.
pub struct Folder(TempDir);

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() {
            copy_folder(&from, &to);
        } else {
            fs::copy(from, to).unwrap();
        }
    }
}

impl Folder {
    pub fn new() -> Folder {
        let folder = TempDir::new().unwrap();
        copy_folder(&crate::frozen("grammars"), folder.path());
        Folder(folder)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    /// Runs `line`, split at spaces, and checks its status. Gives its standard output.
    /// Standard input is the file `in`, if there is one.
    #[track_caller]
    pub fn run(&self, status: i32, line: &str) -> String {
        let output = Command::new(&*BINARY)
            .args(line.split(' '))
            .current_dir(self.0.path())
            .env_remove("CLICOLOR_FORCE")
            .stdin(fs::File::open(self.path("in")).map_or(Stdio::null(), Stdio::from))
            .output()
            .unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        assert_eq!(output.status.code(), Some(status), "ellkay {line}\n{out}{err}");
        out
    }
}

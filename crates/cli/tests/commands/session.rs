//! Runs the binary in a scratch folder.

use std::fmt::{self, Display, Formatter};
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub const LISTS: &str = r#"
WS = /[ \r\n]+/ -> skip;
N = /[0-9]+/;
TEXT = /'[^']*'/;
list = "[" (_item ("," _item)*)? "]";
_item = N | TEXT | list | pair;
pair = ":" N N;
"#;

pub struct Session(TempDir);

pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub fn repository() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn words(line: &str) -> Vec<&str> {
    let (mut words, mut rest) = (Vec::new(), Some(line));
    while let Some(text) = rest {
        let quoted = text.strip_prefix('\'').and_then(|text| text.split_once('\''));
        let (word, after) = quoted.unwrap_or(text.split_at(text.find(' ').unwrap_or(text.len())));
        words.push(word);
        rest = after.strip_prefix(' ');
    }
    words
}

impl Session {
    /// A folder that holds `g.grammar`.
    pub fn new(grammar: &str) -> Session {
        let session = Session(TempDir::new().unwrap());
        session.write("g.grammar", grammar);
        session
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `line` is split at spaces, but for those in an argument between single quotes.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ellkay"));
        command.args(words(line)).current_dir(self.0.path()).stdin(Stdio::null());
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    pub fn run(&self, line: &str) -> Run {
        Run::of(&mut self.command(line))
    }

    /// Runs with `input` in the file `in`, which is standard input too.
    pub fn feed(&self, line: &str, input: impl AsRef<[u8]>) -> Run {
        self.write("in", input);
        Run::of(self.command(line).stdin(fs::File::open(self.path("in")).unwrap()))
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Run {
        let output = command.output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        Run { status: output.status.code().expect("no signal"), out, err }
    }

    /// Checks the status, and that standard error holds `words`.
    #[track_caller]
    pub fn expect(self, status: i32, words: &str) -> Run {
        assert!(self.status == status && self.err.contains(words), "{self}");
        self
    }
}

impl Display for Run {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "status {}\n--- stdout\n{}--- stderr\n{}", self.status, self.out, self.err)
    }
}

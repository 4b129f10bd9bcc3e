//! Runs the examples of a Markdown page, and compares what they print with what the page shows.
//!
//! A page is read from top to bottom, in a folder that holds a copy of `grammars/`:
//!
//! - A fenced block whose first line is a comment with only a file's name, as in
//!   `// json.grammar`, `# json.test` or `; lints.scm`, is saved as that file.
//! - In a `console` block, each `$ ellkay …` or `$ printf '…' | ellkay …` line is run. The lines
//!   below it are its standard output and then its standard error. It must exit with 0, unless it
//!   ends in `# status N`. No shell is involved, and any other command fails the test.
//!
//! `ELLKAY_UPDATE=1` rewrites the output on the page. It never changes a status.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::session::{Run, Session, repository};

/// Checks the page at `path`, which is relative to the repository.
pub fn check_page(path: &str) {
    let page = fs::read_to_string(repository().join(path)).unwrap().replace("\r\n", "\n");
    let replayed = replay(&page);
    if env::var_os("ELLKAY_UPDATE").is_some() {
        return fs::write(repository().join(path), replayed).unwrap();
    }
    for (number, (shown, printed)) in (1..).zip(page.lines().zip(replayed.lines())) {
        assert_eq!(shown, printed, "{path}:{number} is out of date; ELLKAY_UPDATE=1 rewrites it");
    }
    assert_eq!(page, replayed);
}

/// The page, with each command's true output below it.
fn replay(page: &str) -> String {
    replay_in(page, &Session::new(""))
}

fn replay_in(page: &str, session: &Session) -> String {
    copy_files(&repository().join("grammars"), &session.path("grammars"));
    let (mut replayed, mut commands) = (String::new(), 0);
    let mut lines = page.split_inclusive('\n');
    while let Some(line) = lines.next() {
        replayed += line;
        let Some(language) = line.trim_end().strip_prefix("```") else { continue };
        let block: Vec<&str> = lines.by_ref().take_while(|line| line.trim_end() != "```").collect();
        if language == "console" {
            for line in block.iter().filter(|line| line.starts_with("$ ")) {
                replayed += line;
                replayed += &Example::read(line[2..].trim_end()).run(session);
                commands += 1;
            }
        } else {
            save(&block, session);
            replayed += &block.concat();
        }
        replayed += "```\n";
    }
    assert!(commands > 0, "the page has no command to run");
    replayed
}

fn copy_files(from: &Path, to: &Path) {
    fs::create_dir(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_files(&entry.path(), &target);
        } else {
            fs::copy(entry.path(), target).unwrap();
        }
    }
}

/// Saves a block that names its file. A grammar must pass `check` without a warning.
fn save(block: &[&str], session: &Session) {
    let marks = ["// ", "# ", "; "];
    let comment = block.first().and_then(|line| marks.iter().find_map(|it| line.strip_prefix(it)));
    let is_file = |name: &&str| name.contains('.') && !name.contains([' ', '/']);
    let Some(name) = comment.map(str::trim_end).filter(is_file) else { return };
    session.write(name, block.concat());
    if name.ends_with(".grammar") {
        Example::read(&format!("ellkay check {name} --deny-warnings")).run(session);
    }
}

struct Example<'a> {
    input: Vec<u8>,
    arguments: &'a str,
    status: i32,
}

impl<'a> Example<'a> {
    fn read(line: &'a str) -> Self {
        let (command, status) = line.rsplit_once("# status ").unwrap_or((line, "0"));
        let piped = command.strip_prefix("printf '").and_then(|rest| rest.split_once("' | "));
        let (format, command) = piped.unwrap_or(("", command));
        let arguments = command.trim_end().strip_prefix("ellkay ");
        let arguments = arguments.unwrap_or_else(|| panic!("cannot run `{line}`"));
        Example { input: printf(format), arguments, status: status.parse().unwrap() }
    }

    /// Its output, without spaces at the ends of lines, which editors would strip from a page.
    fn run(&self, session: &Session) -> String {
        let run = session.feed(self.arguments, &self.input);
        assert_eq!(run.status, self.status, "ellkay {}\n{run}", self.arguments);
        let printed = run.out + &run.err;
        printed.trim_end().lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
    }
}

/// What `printf` prints for a format without arguments.
fn printf(format: &str) -> Vec<u8> {
    let (mut text, mut bytes) = (Vec::new(), format.bytes());
    while let Some(byte) = bytes.next() {
        text.push(match byte {
            b'\\' | b'%' => match (byte, bytes.next()) {
                (b'\\', Some(b'n')) => b'\n',
                (b'\\', Some(b'r')) => b'\r',
                (b'\\', Some(b't')) => b'\t',
                (b'\\', Some(first @ b'0'..=b'3')) => bytes
                    .by_ref()
                    .take(2)
                    .fold(first - b'0', |code, digit| 8 * code + (digit - b'0')),
                (_, Some(next)) if next == byte => byte,
                _ => panic!("unknown escape in `{format}`"),
            },
            _ => byte,
        });
    }
    text
}

#[test]
fn the_cookbook_shows_what_its_recipes_print() {
    check_page("docs/cookbook.md");
}

#[test]
fn the_page_on_context_shows_what_its_examples_print() {
    check_page("docs/context.md");
}

#[test]
fn the_page_of_commands_shows_what_its_examples_print() {
    check_page("docs/commands.md");
}

#[test]
fn the_recipe_for_an_editor_shows_what_its_example_prints() {
    check_page("docs/recipes/editor.md");
}

#[test]
fn wrong_output_is_noticed() {
    let page = |output| {
        let file = "```grammar\n// a.grammar\nA = 'a';\n```";
        format!("{file}\n```console\n$ printf 'a' | ellkay lex a.grammar -\n{output}```\n")
    };
    assert_eq!(replay(&page("0..1 B \"b\"\n")), page("0..1 A \"a\"\n"));
}

#[test]
fn the_page_on_unbounded_lookahead_shows_what_its_examples_print() {
    check_page("docs/unbounded.md");
}

#[test]
fn the_tutorial_shows_what_its_commands_print() {
    check_page("docs/tutorial.md");
}

#[test]
fn the_tutorial_s_program_prints_what_it_says() {
    let page = fs::read_to_string(repository().join("docs/tutorial.md")).unwrap();
    let session = Session::new("");
    replay_in(&page, &session);
    let call = page.lines().find_map(|line| line.strip_prefix("./main '")).unwrap();
    let (input, shown) = call.split_once("'   # prints ").unwrap();
    let mut rustc = Command::new("rustc");
    rustc.args(["--edition=2021", "-Dwarnings", "main.rs"]).current_dir(session.path("."));
    Run::of(&mut rustc).expect(0, "");
    assert_eq!(Run::of(Command::new(session.path("main")).arg(input)).out.trim_end(), shown);
}

/// Each target's `views` script runs the recipe's program in its language.
#[test]
fn the_recipe_for_evaluating_prints_what_it_says() {
    check_page("docs/recipes/evaluating.md");
    let session = Session::new("");
    replay_in(
        &fs::read_to_string(repository().join("docs/recipes/evaluating.md")).unwrap(),
        &session,
    );
    let mut rustc = Command::new("rustc");
    rustc.args(["--edition=2021", "-Dwarnings", "main.rs"]).current_dir(session.path("."));
    Run::of(&mut rustc).expect(0, "");
    assert_eq!(Run::of(&mut Command::new(session.path("main"))).out, "9\n");
}

#[test]
fn the_page_for_users_of_other_tools_shows_what_its_examples_print() {
    check_page("docs/coming-from.md");
}

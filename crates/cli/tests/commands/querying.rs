//! `ellkay query`, and the labels that `parse` shows. What patterns match is tested in the library.

use std::fs;
use std::io::Read;
use std::process::Stdio;

use ellkay::Grammar;
use serde_json::{Value, json};

use crate::pages::check_page;
use crate::recipes::rename::rewrite;
use crate::session::{LISTS, Run, Session, repository};

const NUMBERS: &str = "query g.grammar '(N) @n'";

fn folder(files: &[(&str, &[u8])]) -> Session {
    let session = Session::new(LISTS);
    for (name, contents) in files {
        fs::create_dir_all(session.path(name).parent().unwrap()).unwrap();
        session.write(name, contents);
    }
    session
}

fn files_of(run: &Run) -> Vec<String> {
    run.out.lines().map(|line| line.split(':').next().unwrap().replace('\\', "/")).collect()
}

#[test]
fn json_has_a_line_for_each_match() {
    let line = "query g.grammar '(pair) (list (TEXT) @_a (N) @b.c)' in --format json";
    let run = Session::new(LISTS).feed(line, "[\r\n'é\n', 'é', :1 2, 3]").expect(0, "");
    let lines =
        Vec::from_iter(run.out.lines().map(|it| serde_json::from_str::<Value>(it).unwrap()));
    let number =
        json!({"name": "b.c", "start": 22, "end": 23, "line": 3, "column": 15, "text": "3"});
    let text = json!({"name": "_a", "start": 3, "end": 8, "line": 2, "column": 1, "text": "'é\n'"});
    assert_eq!(lines[0], json!({"file": "in", "pattern": 1, "captures": [text, number]}));
    assert_eq!(lines[2..], [json!({"file": "in", "pattern": 0, "captures": []})]);
    assert_eq!(run.err, "");
}

#[test]
fn text_keeps_to_one_harmless_line_for_a_capture() {
    let input = format!("['a\x1b[2J\nb', '{}']", "é".repeat(500));
    let run = Session::new(LISTS).feed("query g.grammar (TEXT) -", input);
    let long = format!("<stdin>:2:5: '{} ...", "é".repeat(199));
    assert_eq!(Vec::from_iter(run.out.lines()), ["<stdin>:1:2: 'a␛[2J ...", &long]);
}

#[test]
fn the_status_tells_a_match_from_none_and_from_a_failure() {
    let session = folder(&[("a", b"[1]"), ("b", b"[]")]);
    session.run(&format!("{NUMBERS} a b")).expect(0, "");
    assert_eq!(session.run(&format!("{NUMBERS} b")).expect(1, "").err, "");
    let run = session.run(&format!("{NUMBERS} gone a")).expect(2, "cannot read gone");
    assert_eq!(run.out, "a:1:2: @n 1\n");
    session.run("query g.grammar (lst) a").expect(2, "did you mean `list`?\n --> <pattern>:1:2");
    session.run(&format!("{NUMBERS} . --glob [")).expect(2, "`--glob`");
    session.run(&format!("{NUMBERS} . --glob *.none")).expect(1, "no file was searched");
    session.run(NUMBERS).expect(2, "<PATH>");
    session.run("query g.grammar --file - -").expect(2, "one file only");
}

#[test]
fn folders_are_walked_as_ripgrep_does() {
    let names = ["d/b.l", "d/a/z.l", "d/c.x", "d/.hidden.l", "d/built.l", "d/a/left.l"];
    let rules = [("d/.git/HEAD", ""), ("d/.gitignore", "built.*"), ("d/a/.ignore", "left.l")];
    let files = names.iter().map(|name| (*name, "[1]")).chain(rules);
    let session = folder(&Vec::from_iter(files.map(|(name, text)| (name, text.as_bytes()))));
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", session.path("d/loop")).unwrap();
    let found = |rest: &str| files_of(&session.run(&format!("{NUMBERS} {rest}")).expect(0, ""));
    assert_eq!(found("d"), ["d/a/z.l", "d/b.l", "d/c.x"]);
    assert_eq!(found("d --glob *.x"), ["d/c.x"]);
    assert_eq!(found("d -g !a -g !*.x"), ["d/b.l"]);
    assert_eq!(found("d --hidden"), ["d/.hidden.l", "d/a/z.l", "d/b.l", "d/c.x"]);
    assert_eq!(found("d --no-ignore"), ["d/a/left.l", "d/a/z.l", "d/b.l", "d/built.l", "d/c.x"]);
    assert_eq!(found("d/built.l d/a -g !*.x"), ["d/built.l", "d/a/z.l"]);
}

#[test]
fn the_order_is_the_same_on_any_number_of_threads() {
    let session = folder(&[("d/0000", format!("[{}1]", "1,".repeat(30_000)).as_bytes())]);
    (1..1200).for_each(|count| session.write(&format!("d/{count:04}"), "[1, 2]"));
    let [one, many] = [1, 7].map(|threads| session.run(&format!("{NUMBERS} d -j {threads}")));
    assert!(one.out == many.out && files_of(&many).is_sorted());
    assert_eq!(many.out.lines().count(), 30_001 + 2 * 1199);
}

#[test]
fn broken_files_are_searched_and_counted() {
    let broken = ["d/a", "d/b", "d/c", "d/d"].map(|name| (name, &b"[1"[..]));
    let session = folder(&[&broken[..], &[("d/e", b"[1]"), ("d/f", b"\x7fELF\0[1]")]].concat());
    let run = session.run(&format!("{NUMBERS} d")).expect(0, "4 of 5 files had syntax errors: d");
    assert_eq!(
        run.expect(0, "c and 1 more\nwarning: skipped 1 binary file").out.lines().count(),
        5
    );
    session.run(&format!("{NUMBERS} d/f")).expect(0, "1 of 1 file had syntax errors");
}

#[test]
fn other_encodings_are_decoded_or_named() {
    let wide = Vec::from_iter("\u{feff}['é', 1]".encode_utf16().flat_map(u16::to_le_bytes));
    let session = folder(&[("d/wide", &wide), ("old", b"['\xe9', 1]")]);
    session.run("query g.grammar (pair) d").expect(1, "read it with `--encoding utf-16le`");
    session.run("query g.grammar (pair) old").expect(1, "as in `--encoding latin1`");
    let run = session.run("query g.grammar (TEXT) d old --encoding latin1").expect(0, "");
    assert_eq!(run.out.replace('\\', "/") + &run.err, "d/wide:1:2: 'é'\nold:1:2: 'é'\n");
    session.run(&format!("{NUMBERS} old --encoding utf-8")).expect(0, "not valid UTF-8 at byte 2");
}

#[test]
fn patterns_come_from_a_file_however_it_was_saved() {
    let query = "\u{feff}; numbers\r(N) @n\r\n";
    let wide = Vec::from_iter(query.encode_utf16().flat_map(u16::to_be_bytes));
    let files: [(_, &[u8]); 5] = [
        ("q", query.as_bytes()),
        ("w", &wide),
        ("bad", b"\n(M)"),
        ("old", b";\xe9"),
        ("a", b"[1]"),
    ];
    let session = folder(&files);
    for line in ["query g.grammar --file q a", "query -f w g.grammar a"] {
        assert_eq!(session.run(line).expect(0, "").out, "a:1:2: @n 1\n");
    }
    session.run("query g.grammar -f bad a").expect(2, "--> bad:2:2");
    session.run("query g.grammar -f old a").expect(2, "save it as UTF-8");
    session.run("query g.grammar q a").expect(2, "use `--file`");
}

#[test]
fn a_pattern_that_explodes_fails_only_its_file() {
    let session =
        folder(&[("a", format!(" [{}1]", "1,".repeat(99)).as_bytes()), ("b", b"[1,2,3]")]);
    let run = session.run("query g.grammar '(list (N) @a (N) @b (N) @c)' a b --max-steps 1000");
    let run = run.expect(2, "a:1:1: pattern 0 fits one node in too many ways");
    assert_eq!(files_of(&run.expect(2, "`--max-steps`")), ["b", "b", "b"]);
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let long = format!("[{}1]", "1,".repeat(50_000));
    let session = folder(&["d/a", "d/b", "d/c"].map(|name| (name, long.as_bytes())));
    let mut command = session.command(&format!("{NUMBERS} d"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), &ended.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn parse_shows_labels() {
    let session =
        Session::new("N = /[0-9]/; a = all:_b last:c?; _b = '(' first:N N; c = only:'!';");
    let outline = "a 0..4\n  \"(\" 0..1 \"(\"\n  all: first: N 1..2 \"1\"\n  all: N 2..3 \"2\"\n  \
                   last: c 3..4\n    only: \"!\" 3..4 \"!\"\n";
    assert_eq!(session.feed("parse g.grammar - --labels", "(12!").out, outline);
    assert!(!session.feed("parse g.grammar -", "(12!").out.contains(':'));
    let parsed = session.feed("parse g.grammar - --format json", "(12!").out;
    let tree = &serde_json::from_str::<Value>(&parsed).unwrap()["tree"];
    let children = tree["children"].as_array().unwrap();
    assert_eq!(
        Vec::from_iter(children[1..].iter().map(|it| &it["label"])),
        ["first", "all", "last"]
    );
    assert_eq!(children[1]["labels"], json!(["first", "all"]));
    assert!(children[0].get("label").is_none() && children[2].get("labels").is_none());
}

#[test]
fn the_pages_show_what_their_examples_print() {
    ["docs/queries.md", "docs/recipes/searching.md", "docs/recipes/rewriting.md"]
        .into_iter()
        .for_each(check_page);
}

#[test]
fn the_recipe_for_rewriting_gives_what_its_page_shows() {
    let page = fs::read_to_string(repository().join("docs/recipes/rewriting.md")).unwrap();
    let page = page.replace("\r\n", "\n");
    let blocks =
        |fence| Vec::from_iter(page.split(fence).skip(1).flat_map(|it| it.split("```").next()));
    assert_eq!(blocks("```rust\n"), [include_str!("recipes/rename.rs").replace("\r\n", "\n")]);
    let [before, after] = blocks("```python\n")[..] else { panic!("the page has two programs") };
    let grammar = Grammar::load(repository().join("grammars/python.grammar")).unwrap();
    assert_eq!(rewrite(&grammar, before).unwrap(), after);
    let chain = rewrite(&grammar, "t.check(a, b).check(c, d)\n").unwrap();
    assert_eq!(chain, "t.expect(b, a).expect(d, c)\n");
    assert!(rewrite(&grammar, "t.check(a, b\n").is_err());
}

//! A grammar gives the same with CR or CRLF line ends as with LF.

use crate::session::Session;

/// What `line` gives for the grammar with LF, once it is known to give the same for the others.
fn with_every_line_end(grammar: &str, line: &str, input: &str) -> String {
    let [lf, others @ ..] = ["\n", "\r\n", "\r"]
        .map(|end| Session::new(&grammar.replace('\n', end)).feed(line, input).to_string());
    others.iter().for_each(|other| assert_eq!(*other, lf));
    lf
}

#[test]
fn in_a_regex_that_spans_lines() {
    let regexes = [
        ("/(?x) [0-9]+ # whole part\n  (\\.[0-9]+)?/", "1.5"),
        ("/(?x) a # comment\n [/] b/", "a/b"),
        ("/(?x) a # ends in \\\n [/] b/", "a/b"),
        ("/(?x) [a # comment\n b]+/", "ab"),
        ("/(?x) a \\\n b/", "a\nb"),
        ("/(?x) a (?-x:\n) b/", "a\nb"),
    ];
    for (regex, input) in regexes {
        let grammar = format!("N = {regex};\ns = N;\n");
        let run = with_every_line_end(&grammar, "parse g.grammar in --format sexp", input);
        assert!(run.starts_with("status 0") && run.contains(&format!("(s {input:?})")), "{run}");
    }
}

#[test]
fn in_snippets() {
    let grammar =
        "// é\nA = /(?x) a # one\n\n  b # two\n  c+?/;\nB = /(?x)\n\n \\p{Nope}/;\ns = A B;\n";
    let run = with_every_line_end(grammar, "check g.grammar", "");
    assert!(run.contains("g.grammar:5:4") && run.contains("g.grammar:8:2"), "{run}");
}

#[test]
fn in_doc_comments() {
    let grammar = "/// First line.\n/// Second line.\ns = \"a\";\n";
    let run = with_every_line_end(grammar, "explore g.grammar --out -", "");
    assert!(run.contains(r"First line.\nSecond line."));
}

#[test]
fn the_diff_of_a_file_with_lone_crs_has_a_line_for_each_line() {
    let run = Session::new("a=b;\rb = ;\r").run("fmt --check g.grammar").expect(1, "");
    assert!(run.out.ends_with("-a=b;\n+a = b;\n b = ;\n"), "{run}");
}

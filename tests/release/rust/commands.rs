//! The released commands and flags, their exit statuses, and the output that programs read.

use std::fs;

use serde_json::{Value, json};

use crate::binary::Folder;
use crate::frozen;

/// Checks that `actual` has all that `released` has. An object may have gained keys.
#[track_caller]
fn assert_holds(actual: &Value, released: &Value) {
    match released {
        Value::Object(fields) => {
            for (key, value) in fields {
                let field = actual.get(key).unwrap_or_else(|| panic!("no `{key}` in {actual}"));
                assert_holds(field, value);
            }
        }
        Value::Array(items) => {
            assert_eq!(actual.as_array().map(Vec::len), Some(items.len()), "{actual}");
            items.iter().enumerate().for_each(|(at, item)| assert_holds(&actual[at], item));
        }
        _ => assert_eq!(actual, released),
    }
}

fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn parse_formats() {
    let folder = Folder::new();
    folder.write("in", fs::read(frozen("samples/calc.txt")).unwrap());
    for format in ["events", "sexp"] {
        let released = fs::read_to_string(frozen(&format!("samples/calc.{format}"))).unwrap();
        assert_eq!(folder.run(0, &format!("parse calc.grammar in --format {format}")), released);
    }
    assert_eq!(folder.run(0, "parse calc.grammar - --quiet"), "");

    folder.write("in", "7 \n");
    let parse =
        |rest: &str| folder.run(0, &format!("parse calc.grammar --rule formula_line {rest}"));
    let tree = "formula_line 0..3\n  number 0..1\n    NUMBER 0..1 \"7\"\n  NEWLINE 2..3 \"\\n\"\n";
    assert_eq!([parse("-"), parse("in --format tree"), parse("in --trace")], [tree; 3]);
    assert!(parse("in --trivia").contains("\n  SPACE 1..2 \" \" (trivia)\n"));
    assert!(parse("in in").starts_with("==> in <==\n"));
    let released = json!({"file": "in", "errors": [], "tree": {
        "node": "formula_line", "start": 0, "end": 3, "children": [
            {"node": "number", "start": 0, "end": 1, "children": [
                {"token": "NUMBER", "start": 0, "end": 1, "text": "7"},
            ]},
            {"token": "SPACE", "start": 1, "end": 2, "text": " ", "trivia": true},
            {"token": "NEWLINE", "start": 2, "end": 3, "text": "\n"},
        ],
    }});
    assert_holds(&json_lines(&parse("in in --format json")).into(), &json!([released, released]));
}

#[test]
fn parse_errors() {
    let folder = Folder::new();
    folder.write("in", "let é = (1\n");
    let error = &json_lines(&folder.run(1, "parse calc.grammar in --format json"))[0]["errors"][0];
    let released = json!({
        "start": 11, "end": 12, "line": 1, "column": 11, "found": "NEWLINE",
        "expected": ["\")\"", "\"+\"", "\"-\""], "opener": {"token": "\"(\"", "start": 9},
    });
    assert_holds(error, &released);
    let line = format!("\nerror 11..12 {}\n", error["message"].as_str().unwrap());
    assert!(folder.run(1, "parse calc.grammar in --format events").contains(&line));
    assert_eq!(folder.run(1, "parse calc.grammar in -q"), "");

    folder.write("in", "!");
    let released = json!({
        "tree": {"node": null, "children": [{"token": "?", "text": "!", "garbage": true}]},
        "errors": [{"start": 0, "end": 1, "opener": null}],
    });
    assert_holds(&json_lines(&folder.run(1, "parse words.grammar in --format json"))[0], &released);
    assert!(folder.run(1, "parse words.grammar in --format events").contains("garbage 0..1 ?\n"));

    folder.write("in", "let x = ((((1))))\n");
    folder.run(1, "parse calc.grammar in --max-depth 2");
    folder.run(2, "parse calc.grammar in missing");
    folder.run(2, "parse calc.grammar in --rule missing");
}

#[test]
fn lex() {
    let folder = Folder::new();
    folder.write("in", "(é $");
    let lines =
        "0..1 \"(\" \"(\"\n1..3 NAME \"é\"\n3..4 SPACE \" \"\n4..5 ? \"$\"\n5..5 NEWLINE \"\"\n";
    assert_eq!(folder.run(1, "lex calc.grammar -"), lines);
    folder.write("in", "{{{}}}");
    folder.run(0, "lex calc.grammar in");
    folder.run(1, "lex calc.grammar in --max-depth 2");
}

#[test]
fn check() {
    let folder = Folder::new();
    folder.write("in", "a = \"é\"\n  B;");
    let diagnostic = &json_lines(&folder.run(1, "check in --message-format json"))[0];
    let released = json!({"severity": "error", "code": "E0102"});
    assert_holds(diagnostic, &released);
    let released = json!({
        "file": "in", "start": 11, "end": 12, "primary": true,
        "line": 2, "column": 3, "end_line": 2, "end_column": 4,
    });
    assert_holds(&diagnostic["labels"][0], &released);
    assert!(diagnostic["message"].is_string() && diagnostic["labels"][0]["message"].is_string());
    assert!(diagnostic["notes"].is_array() && diagnostic["helps"].is_array());
    for line in ["check - calc.grammar", "generate in --out out", "dump rules in"] {
        folder.run(1, line);
    }
    for line in ["parse in in", "lex in in", "test in", "check missing", "check", "unknown"] {
        folder.run(2, line);
    }

    folder.write("in", "a = \"x\"; _B = \"y\";");
    folder.run(0, "check in --message-format human");
    let warnings = json_lines(&folder.run(1, "check in --deny-warnings --message-format json"));
    assert_holds(&warnings.into(), &json!([{"severity": "warning", "code": "W0102"}]));
}

#[test]
fn generated_files_keep_their_names() {
    let folder = Folder::new();
    for (stem, flags, files) in [
        ("my-lang", "--standalone", "my_lang.rs"),
        ("my-lang", "--target rust --driver", "my_lang.rs main.rs"),
        ("my-lang", "--target c --driver", "my_lang.h my_lang.c main.c"),
        ("my-lang", "--target go --driver", "my_lang.go main.go"),
        ("my-lang", "--target java --driver --package a.b", "MyLang.java Main.java"),
        ("my-lang", "--target csharp --driver --namespace A.B", "MyLang.cs Main.cs"),
        ("my-lang", "--target typescript --driver", "my_lang.ts main.ts"),
        ("my-lang", "--target python --driver", "my_lang.py main.py"),
        ("type", "--target rust", "type_.rs"),
        ("time", "--target c", "time_grammar.h time_grammar.c"),
        ("map", "--target go", "map_.go"),
        ("list", "--target java", "List_.java"),
        ("list", "--target csharp", "List_.cs"),
        ("json", "--target python", "json_.py"),
    ] {
        folder.write(&format!("{stem}.grammar"), folder.read("single.grammar"));
        let line = format!("generate {stem}.grammar --out out {flags}");
        folder.run(1, &format!("{line} --check"));
        folder.run(0, &line);
        folder.run(0, &format!("{line} --check"));
        files.split(' ').for_each(|file| assert!(folder.path("out").join(file).exists(), "{file}"));
        fs::remove_dir_all(folder.path("out")).unwrap();
    }
    folder.run(0, "generate single.grammar --out out --target tree-sitter");
    assert!(folder.path("out/grammar.js").exists());
}

#[test]
fn flags_of_every_command_that_compiles() {
    let folder = Folder::new();
    let flags = "--max-k 2 --max-dfa-states 99 --max-nesting 9 --max-size 999 \
        --max-lookahead-work 99999 --construction followpos --no-minimize --no-inline-jumps \
        --no-fold-trampolines --no-inline-branch-bodies --no-eliminate-dead --lexer comb --color never";
    folder.write("in", "a");
    folder.write("single.test", "=== accept: one\na\n---\n(single \"a\")\n");
    for line in [
        "check single.grammar",
        "generate single.grammar --out out",
        "parse single.grammar in",
        "lex single.grammar in",
        "dump table single.grammar",
        "explore single.grammar in --rule single --out page.html",
        "test single.grammar",
    ] {
        folder.run(0, &format!("{line} {flags}"));
    }
    assert!(folder.read("page.html").contains("<script"));
    for lexer in ["auto", "direct", "flat", "comb", "bitmap", "packed"] {
        let line = format!("lex single.grammar in --lexer {lexer} --construction thompson");
        assert_eq!(folder.run(0, &line), "0..1 \"a\" \"a\"\n");
    }
    folder.run(0, "--color always check single.grammar --max-k 63");
    folder.run(0, "--color auto explore single.grammar --out -");
}

/// What a dump says may change, but each can still be asked for.
#[test]
fn dumps() {
    let folder = Folder::new();
    let dump = |flags: String| folder.run(0, &format!("dump {flags} single.grammar"));
    for what in ["tokens --mode default", "rules", "analysis", "dfa", "table", "stats"] {
        assert!(!dump(format!("{what} --format text")).is_empty());
        serde_json::from_str::<Value>(&dump(format!("{what} --format json"))).unwrap();
    }
    for what in ["rules", "dfa --mode default", "table"] {
        assert!(dump(format!("{what} --format dot")).contains("digraph"));
    }
    let passes = "build layout inline_jumps fold_trampolines inline_branch_bodies eliminate_dead \
        optimize mark_references validate";
    passes.split(' ').for_each(|pass| assert!(!dump(format!("table --after {pass}")).is_empty()));
}

#[test]
fn fmt() {
    let folder = Folder::new();
    folder.write("in", "a=\"x\"  ;");
    assert_eq!(folder.run(0, "fmt -"), "a = \"x\";\n");
    folder.run(1, "fmt in --check");
    folder.run(0, "fmt in --max-nesting 9");
    folder.run(0, "fmt in --check");
    assert_eq!(folder.read("in"), "a = \"x\";\n");
}

#[test]
fn lsp() {
    let folder = Folder::new();
    let messages = [
        json!({"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"capabilities": {}}}),
        json!({"jsonrpc": "2.0", "method": "initialized", "params": {}}),
        json!({"jsonrpc": "2.0", "id": 2, "method": "shutdown"}),
        json!({"jsonrpc": "2.0", "method": "exit"}),
    ];
    let frame = |body: String| format!("Content-Length: {}\r\n\r\n{body}", body.len());
    folder.write("in", messages.map(|message| frame(message.to_string())).concat());
    assert!(folder.run(0, "lsp --stdio --max-k 2").contains("\"renameProvider\""));
}

#[test]
fn new_completions_and_version() {
    let folder = Folder::new();
    folder.run(0, "new demo --git https://example.org/ellkay");
    assert!(folder.read("demo/Cargo.toml").contains("https://example.org/ellkay"));
    folder.run(0, "test demo/src/demo.grammar");
    assert!(folder.run(0, "new --help").contains("--path"));
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(folder.run(0, &format!("completions {shell}")).contains("deny-warnings"));
    }
    assert!(folder.run(0, "--version").starts_with("ellkay "));
}

//! `ellkay lsp --grammar`: the server for a grammar's own language.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use crate::BINARY;
use crate::client::{Client, range};

pub const DOCUMENT: &str = "a.txt";

const SCRIPT: &str = r#"
    WS = /[ \t\r\n]+/ -> skip;
    NOTE = /#[^\r\n]*/ | "/*" !"*/"* "*/" -> skip;
    TEXT = '"' !'"'* '"';
    NAME = /[a-z]+/;
    block = _statement*;
    _statement = "when" _value "then" block "end" #when | "print" _value ";" #print;
    _value = NAME | TEXT | "[" (_value ("," _value)*)? "]" #list;"#;

pub fn serving(grammar: &str, capabilities: Value, text: &str) -> Client {
    let mut client = Client::spawn(&["--grammar", "g.grammar"], &[("g.grammar", grammar)]);
    client.initialize(json!({ "capabilities": capabilities }));
    client.open(DOCUMENT, text);
    client
}

fn ask(client: &mut Client, what: &str, mut parameters: Value) -> Value {
    parameters["textDocument"] = json!({ "uri": client.uri(DOCUMENT) });
    client.request(&format!("textDocument/{what}"), parameters).unwrap()
}

fn each(list: &Value, show: impl Fn(&Value) -> String) -> Vec<String> {
    list.as_array().unwrap().iter().map(show).collect()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn place(line: u32, character: u32) -> Value {
    json!({ "line": line, "character": character })
}

fn latest_diagnostics(client: &Client) -> Vec<String> {
    let all = &client.diagnostics[&client.uri(DOCUMENT)];
    each(all, |it| format!("{} {}", range(&it["range"]), text(&it["message"])))
}

/// The server publishes before it answers.
fn diagnostics(client: &mut Client) -> Vec<String> {
    ask(client, "foldingRange", json!({}));
    latest_diagnostics(client)
}

fn fixes(client: &mut Client, start: Value, end: Value) -> Vec<String> {
    let request =
        json!({ "range": { "start": start, "end": end }, "context": { "diagnostics": [] } });
    let uri = client.uri(DOCUMENT);
    each(&ask(client, "codeAction", request), |action| {
        assert_eq!(action["kind"], "quickfix");
        let edit = &action["edit"]["changes"][&uri][0];
        format!("{}: {} {}", text(&action["title"]), range(&edit["range"]), edit["newText"])
    })
}

/// Each as its line, column, length and class.
pub fn colours(
    client: &mut Client,
    what: &str,
    request: Value,
) -> Vec<(usize, usize, usize, String)> {
    let data: Vec<usize> =
        serde_json::from_value(ask(client, what, request)["data"].take()).unwrap();
    let legend = &client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    let (mut line, mut column) = (0, 0);
    let decode = |token: &[usize]| {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        (line, column, token[2], text(&legend[token[3]]).to_owned())
    };
    data.chunks(5).map(decode).collect()
}

fn folds(client: &mut Client) -> String {
    let show = |it: &Value| {
        format!("{}-{}{}", it["startLine"], it["endLine"], it["kind"].as_str().unwrap_or(""))
    };
    each(&ask(client, "foldingRange", json!({})), show).join(" ")
}

fn selections(client: &mut Client, position: Value) -> Vec<String> {
    let answer = ask(client, "selectionRange", json!({ "positions": [position] }));
    let chain = std::iter::successors(answer.get(0), |inner| inner.get("parent"));
    chain.map(|it| range(&it["range"])).collect()
}

fn keywords(client: &mut Client, position: Value) -> String {
    let show = |it: &Value| {
        format!("{} {}", text(&it["textEdit"]["newText"]), range(&it["textEdit"]["range"]))
    };
    each(&ask(client, "completion", json!({ "position": position })), show).join(", ")
}

/// Waits for the next message of this method, without asking the server anything.
fn awaited(client: &mut Client, method: &str) -> Value {
    std::iter::repeat_with(|| client.receive()).find(|it| it["method"] == method).unwrap()
}

/// In one step, so that the server never finds half of it.
fn save(client: &Client, name: &str, text: &str) {
    fs::write(client.path("new"), text).unwrap();
    fs::rename(client.path("new"), client.path(name)).unwrap();
}

#[test]
fn an_error_names_its_opener_and_goes_with_its_document() {
    let related =
        json!({ "textDocument": { "publishDiagnostics": { "relatedInformation": true } } });
    let mut client = serving(SCRIPT, related, "print\n [a, b;");
    assert_eq!(diagnostics(&mut client), ["1:6-1:7 missing `]` before `;`; `[` is not closed"]);
    let uri = client.uri(DOCUMENT);
    let opener = &client.diagnostics[&uri][0]["relatedInformation"][0]["location"];
    assert_eq!(client.location(text(&opener["uri"]), opener), "a.txt 1:1-1:2");
    client.notify("textDocument/didClose", json!({ "textDocument": { "uri": uri } }));
    assert_eq!(diagnostics(&mut client), [""; 0]);

    let mut client = serving(SCRIPT, json!({}), "print\n [a, b;");
    assert!(diagnostics(&mut client)[0].ends_with("is not closed (opened on line 2)"));
}

#[test]
fn repairs_are_quick_fixes() {
    let source = "when a thn print b; end\nprint [a b];\nprint a; ] print b; print c;";
    let mut client = serving(SCRIPT, json!({}), source);
    let all = [
        r#"Replace `thn` with `then`: 0:7-0:10 "then""#,
        r#"Insert `,`: 1:8-1:8 ",""#,
        r#"Delete `]`: 2:9-2:10 """#,
    ];
    assert_eq!(fixes(&mut client, place(0, 0), place(3, 0)), all);
    assert_eq!(fixes(&mut client, place(1, 9), place(1, 9)), [all[1]]);
    assert_eq!(fixes(&mut client, place(1, 0), place(1, 3)), [""; 0]);
    let whole = json!({ "start": place(0, 0), "end": place(3, 0) });
    let others = json!({ "range": whole, "context": { "diagnostics": [], "only": ["refactor"] } });
    assert_eq!(ask(&mut client, "codeAction", others), json!([]));
}

#[test]
fn a_fix_keeps_the_document_s_line_breaks_and_names_its_version() {
    let grammar = r#"@layout(NEWLINE, INDENT, DEDENT); NEWLINE = /\r?\n/; WS = " " -> skip;
        file = ("go" "to" "bed" NEWLINE)*;"#;
    let versioned = json!({ "workspace": { "workspaceEdit": { "documentChanges": true } } });
    let mut client = serving(grammar, versioned, "go to bed go to bed\r\n");
    let line = json!({ "start": place(0, 0), "end": place(1, 0) });
    let request = json!({ "range": line, "context": { "diagnostics": [] } });
    let action = &ask(&mut client, "codeAction", request)[0];
    let change = &action["edit"]["documentChanges"][0];
    assert_eq!(action["title"], "Insert a line break");
    assert_eq!(change["textDocument"]["version"], 1);
    assert_eq!(change["edits"][0]["newText"], "\r\n");
}

#[test]
fn columns_are_in_the_encoding_that_the_client_likes_best() {
    for (offered, chosen, width) in [
        (json!(null), "utf-16", 3),
        (json!(["utf-7", "utf-8", "utf-16"]), "utf-8", 6),
        (json!(["utf-32"]), "utf-32", 2),
    ] {
        let capabilities = json!({ "general": { "positionEncodings": offered } });
        let mut client = serving(SCRIPT, capabilities, "print \"a\r\n\r\né😀\" b;\rprint c;");
        assert_eq!(client.capabilities["positionEncoding"], chosen);
        let found = colours(&mut client, "semanticTokens/full", json!({}));
        let expected = [
            (0, 0, 5, "keyword"),
            (0, 6, 2, "string"),
            (2, 0, width + 1, "string"),
            (2, width + 2, 1, "variable"),
            (3, 0, 5, "keyword"),
            (3, 6, 1, "variable"),
        ];
        assert_eq!(found, expected.map(|it| (it.0, it.1, it.2, it.3.to_owned())));
        let last_line = json!({ "range": { "start": place(3, 0), "end": place(4, 0) } });
        assert_eq!(colours(&mut client, "semanticTokens/range", last_line), found[4..]);

        let stray =
            json!({ "start": place(2, width as u32 + 2), "end": place(2, width as u32 + 3) });
        assert!(diagnostics(&mut client)[0].starts_with(&range(&stray)));
        client.change(DOCUMENT, json!({ "range": stray, "text": "" }));
        assert_eq!(diagnostics(&mut client), [""; 0]);
    }
}

#[test]
fn what_has_a_head_folds_and_its_closer_stays_in_view() {
    let source = "# one\n# two\nprint a; # three\n# four\nwhen a then\n  print [\n    a,\n    b];\n  \
        print \"x\ny\";\nend\n/* five\n*/";
    let mut client = serving(SCRIPT, json!({}), source);
    assert_eq!(folds(&mut client), "0-1comment 4-9 5-7 8-9 11-12comment");

    let python = include_str!("../../../../grammars/python.grammar");
    let source = "def f():\n    if a:\n        pass\n    b\n\n# next\nc\n";
    assert_eq!(folds(&mut serving(python, json!({}), source)), "0-3 1-2");
}

#[test]
fn a_selection_grows_by_nodes() {
    let mut client = serving(SCRIPT, json!({}), "print a;\nprint [ab, [c]];\n");
    let outer = ["1:6-1:15", "1:0-1:16", "0:0-1:16", "0:0-2:0"];
    assert_eq!(selections(&mut client, place(1, 9)), [&["1:7-1:9"], &outer[..]].concat());
    assert_eq!(selections(&mut client, place(1, 13))[..3], ["1:12-1:13", "1:11-1:14", outer[0]]);
    assert_eq!(selections(&mut serving(SCRIPT, json!({}), ""), place(5, 5)), ["0:0-0:0"]);
}

#[test]
fn keywords_are_completed_where_they_can_stand() {
    let source = "print ] a;\nwhen a th\n# wh\nprint \"a b\";";
    let mut client = serving(SCRIPT, json!({}), source);
    assert_eq!(keywords(&mut client, place(1, 9)), "then 1:7-1:9");
    assert_eq!(keywords(&mut client, place(2, 4)), "");
    assert_eq!(keywords(&mut client, place(3, 9)), "");
    client.change(DOCUMENT, json!({ "text": "when a then " }));
    assert_eq!(
        keywords(&mut client, place(0, 12)),
        "end 0:12-0:12, print 0:12-0:12, when 0:12-0:12"
    );

    let caseless = r#"WS = " " -> skip; NAME = /\w+/; query = "select"i NAME "from"i NAME;"#;
    let mut client = serving(caseless, json!({}), "SELECT a FR");
    assert_eq!(keywords(&mut client, place(0, 11)), "FROM 0:9-0:11");
}

#[test]
fn deep_trees_and_many_errors_have_bounded_answers() {
    let depth = 50_000;
    let source = format!("print {}a{};", "[".repeat(depth), "]".repeat(depth));
    let grammar = SCRIPT.replace("_value =", "@highlight(type) _value =");
    let mut client = serving(&grammar, json!({}), &source);
    let found = colours(&mut client, "semanticTokens/full", json!({}));
    assert_eq!(found[1..], [(0, depth + 6, 1, "type".to_owned())]);
    assert_eq!(selections(&mut client, place(0, depth as u32 + 6)).len(), 64);

    client.change(DOCUMENT, json!({ "text": "print [a b]; print a;\n".repeat(250) }));
    let shown = diagnostics(&mut client);
    assert_eq!((shown.len(), &*shown[200]), (201, "200:9-200:10 50 more errors from here on"));
}

#[test]
fn the_grammar_is_followed_on_disk_and_may_be_broken_for_a_while() {
    let files = [("g.grammar", "@import \"words.lib\"; s = WORD;"), ("words.lib", "WORD = 'a';")];
    let mut client = Client::spawn(&["--grammar", "g.grammar"], &files);
    let refreshes = json!({ "workspace": { "semanticTokens": { "refreshSupport": true } } });
    client.initialize(json!({ "capabilities": refreshes }));
    client.open(DOCUMENT, "b");
    assert_eq!(diagnostics(&mut client).len(), 1);

    // This client watches no files, and sends nothing.
    save(&client, "words.lib", "WORD = 'b';");
    awaited(&mut client, "workspace/semanticTokens/refresh");
    assert_eq!(latest_diagnostics(&client), [""; 0]);

    save(&client, "words.lib", "\nWORD = _B;");
    let message = awaited(&mut client, "window/showMessage")["params"].take();
    let said =
        "words.lib:2:8: unknown token `_B` in `WORD`. The last version that compiled stays in use.";
    assert_eq!(message, json!({ "type": 1, "message": said }));
    client.change(DOCUMENT, json!({ "text": "bb" }));
    assert!(diagnostics(&mut client)[0].starts_with("0:1-0:2"));

    fs::remove_file(client.path("g.grammar")).unwrap();
    let message = awaited(&mut client, "window/showMessage")["params"].take();
    assert!(text(&message["message"]).starts_with("cannot read g.grammar"), "{message}");
    save(&client, "g.grammar", "s = 'b'+;");
    assert_eq!(diagnostics(&mut client), [""; 0]);
    let shown = client.received.iter().rfind(|it| it["method"] == "window/showMessage").unwrap();
    assert_eq!(shown["params"], json!({ "type": 3, "message": "g.grammar compiles now." }));
}

#[test]
fn a_grammar_that_has_never_compiled_says_so_in_each_document() {
    let watching =
        json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } });
    let mut client = serving("@import \"later.lib\"; s = A;", watching, "a");
    assert!(diagnostics(&mut client)[0].contains("g.grammar:1:9: cannot import `later.lib`"));
    let watchers = client.received.iter().filter(|it| it["method"] == "client/registerCapability");
    let watchers =
        watchers.map(|it| &it["params"]["registrations"][0]["registerOptions"]["watchers"]);
    let globs = watchers.flat_map(|all| each(all, |it| text(&it["globPattern"]).to_owned()));
    assert_eq!(Vec::from_iter(globs), ["**/g.grammar", "**/later.lib"]);
    save(&client, "later.lib", "A = 'a';");
    assert_eq!(diagnostics(&mut client), [""; 0]);
}

#[test]
fn a_path_that_is_no_file_is_refused_at_once() {
    for (path, reason) in [("absent.grammar", "absent.grammar"), (".", "regular"), ("-", "a file")]
    {
        let output = Command::new(BINARY).args(["lsp", "--grammar", path]).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains(reason), "{path}");
    }
}

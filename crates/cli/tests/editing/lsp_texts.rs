//! The server works from the text that a file really has, in the editor or on disk.

use std::fs;

use serde_json::{Value, json};

use crate::client::{Client, frame, range};
use crate::lsp::{G, NONE, locations, renamed};

const IMPORTER: &str = "@import \"w.grammar\";\ns = WORD;";

fn edit(line: u32, start: u32, end: u32, text: &str) -> Value {
    let [start, end] = [start, end].map(|column| json!({ "line": line, "character": column }));
    json!({ "range": { "start": start, "end": end }, "text": text })
}

#[test]
fn changes_on_disk_count_though_the_editor_tells_of_none() {
    let mut client = Client::start(&[("w.grammar", "WORD = 'w';\n")]);
    client.open(G, IMPORTER);
    assert_eq!(renamed(&mut client, G, (1, 4), "X"), ["g.grammar 1:4-1:8", "w.grammar 0:0-0:4"]);

    // The same length and date.
    let words = client.path("w.grammar");
    let date = fs::metadata(&words).unwrap().modified().unwrap();
    fs::write(&words, "\nWORD = 'w';").unwrap();
    fs::File::options().write(true).open(&words).unwrap().set_modified(date).unwrap();
    assert_eq!(renamed(&mut client, G, (1, 4), "X"), ["g.grammar 1:4-1:8", "w.grammar 1:0-1:4"]);

    fs::write(client.path("new.grammar"), IMPORTER).unwrap();
    let all = ["g.grammar 1:4-1:8", "new.grammar 1:4-1:8", "w.grammar 1:0-1:4"];
    assert_eq!(renamed(&mut client, G, (1, 4), "X"), all);

    fs::remove_file(&words).unwrap();
    assert_eq!(renamed(&mut client, G, (1, 4), "X"), ["g.grammar 1:4-1:8"]);
    assert_eq!(client.diagnostics(G).len(), 1);

    fs::write(&words, b"WORD = '\xE9';").unwrap();
    let refusal = client.ask("rename", G, (1, 4), "X").unwrap_err().message;
    assert!(refusal.contains("w.grammar may use the name"), "{refusal}");

    fs::write(&words, "  WORD = 'w';").unwrap();
    assert_eq!(locations(&mut client, "definition", G, (1, 4)), ["w.grammar 0:2-0:6"]);
    assert_eq!(client.diagnostics(G), NONE);
    assert!(client.received.iter().all(|message| message.get("id").is_none()));
}

#[test]
fn a_client_that_can_watch_files_is_asked_to() {
    let workspace = json!({ "didChangeWatchedFiles": { "dynamicRegistration": true } });
    let mut client = Client::capable_of(json!({ "workspace": workspace }), &[("w[1].inc", "")]);
    let registered = |client: &mut Client| {
        let request = client.receive();
        assert_eq!(request["method"], "client/registerCapability");
        client.send_bytes(&frame(json!({ "id": request["id"], "result": null }).to_string()));
        let registration = &request["params"]["registrations"][0];
        assert_eq!(registration["method"], "workspace/didChangeWatchedFiles");
        registration["registerOptions"]["watchers"].clone()
    };
    assert_eq!(registered(&mut client), json!([{ "globPattern": "**/*.grammar" }]));
    client.open(G, "@import \"w[1].inc\";\ns = WORD;");
    assert_eq!(client.receive()["params"]["diagnostics"][0]["code"], "E0102");
    assert_eq!(registered(&mut client), json!([{ "globPattern": "**/w?1?.inc" }]));

    fs::write(client.path("w[1].inc"), "WORD = 'w';").unwrap();
    let changes = json!([{ "uri": client.uri("w[1].inc"), "type": 2 }]);
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
    assert_eq!(client.receive()["params"]["diagnostics"], json!([]));
}

#[test]
fn edits_name_the_version_that_they_are_for() {
    let capabilities = json!({ "workspace": { "workspaceEdit": { "documentChanges": true } } });
    let mut client = Client::capable_of(capabilities, &[("w.grammar", "WORD = 'w';")]);
    client.open(G, "");
    client.change(G, json!({ "text": IMPORTER }));
    let changes = client.ask("rename", G, (1, 4), "X").unwrap()["documentChanges"].take();
    assert_eq!(changes[0]["textDocument"], json!({ "uri": client.uri(G), "version": 2 }));
    assert_eq!(range(&changes[0]["edits"][0]["range"]), "1:4-1:8");
    let closed = json!({ "uri": client.uri("w.grammar"), "version": null });
    assert_eq!(changes[1]["textDocument"], closed);
}

#[test]
#[cfg(unix)]
fn two_documents_of_one_file_keep_their_own_texts() {
    let mut client = Client::start(&[(G, "s = ;")]);
    std::os::unix::fs::symlink(G, client.path("link.grammar")).unwrap();
    client.open(G, "s = ;");
    client.open("link.grammar", "s = ;");
    client.change(G, edit(0, 0, 0, "\n"));
    assert_eq!(renamed(&mut client, "link.grammar", (0, 0), "t"), ["link.grammar 0:0-0:1"]);
    assert_eq!(renamed(&mut client, G, (1, 0), "t"), ["g.grammar 1:0-1:1"]);
}

#[test]
fn after_a_lost_change_there_are_no_edits_until_a_whole_text_comes() {
    let mut client = Client::editing("s = ;");
    let params = json!({ "textDocument": { "uri": client.uri(G) }, "contentChanges": [{}] });
    let change = json!({ "method": "textDocument/didChange", "params": params }).to_string();
    for is_json in [true, false] {
        client.send_bytes(&frame(&change[usize::from(!is_json)..]));
        if !is_json {
            assert_eq!(client.response()["error"]["code"], -32700);
        }
        for what in ["rename", "formatting", "completion"] {
            let refusal = client.ask(what, G, (0, 0), "t").unwrap_err().message;
            assert!(refusal.contains("g.grammar may have been lost"), "{refusal}");
        }
        client.change(G, json!({ "text": " s = ;" }));
        assert_eq!(renamed(&mut client, G, (0, 1), "t"), ["g.grammar 0:1-0:2"]);
    }
}

#[test]
fn a_lone_surrogate_is_one_column_and_is_never_overwritten() {
    let mut client = Client::editing("");
    let changes = json!([{ "text": "\u{FEFF}s=/*LONE😀*/  B;" }]);
    let params = json!({ "textDocument": { "uri": client.uri(G) }, "contentChanges": changes });
    let change = json!({ "method": "textDocument/didChange", "params": params }).to_string();
    client.send_bytes(&frame(change.replace("*LONE", r"*\ud800")));
    assert_eq!(client.diagnostics(G), ["E0102 0:12-0:13"]);
    // This leaves the second half of the emoji.
    client.change(G, edit(0, 6, 7, ""));
    assert_eq!(client.diagnostics(G), ["E0102 0:11-0:12"]);
    let edits = client.at("formatting", G, (0, 0));
    let edits = edits.as_array().unwrap().iter();
    let edits = edits.map(|edit| format!("{} {}", range(&edit["range"]), edit["newText"]));
    assert_eq!(Vec::from_iter(edits), [r#"0:1-0:5 "s = /*""#, r#"0:7-0:13 "*/ B;\n""#]);
}

#[test]
fn every_answer_is_the_same_with_any_line_end() {
    let words = "/// One.\n/// Two.\nWORD = /(?x) a # first\n  b/; // last\n/* x\n y */ GAP = ' ' -> skip;\n";
    let main = "@import \"w.grammar\";\n// Note\n  /// A rule.\n  s = WORD\n    | ;\nt=s WORD;\n";
    let answers = |line_end: &str| {
        let [words, main] = [words, main].map(|text| text.replace('\n', line_end));
        let mut client = Client::start(&[("w.grammar", &words)]);
        client.open(G, &main);
        let mut answers = Vec::new();
        for (name, at) in [(G, (3, 2)), (G, (3, 7)), (G, (5, 2)), ("w.grammar", (5, 7))] {
            for what in
                ["hover", "references", "completion", "documentSymbol", "semanticTokens/full"]
            {
                answers.push(client.at(what, name, at));
            }
            let formatted = client.at("formatting", name, at);
            let text = formatted[0]["newText"].as_str().unwrap_or_default();
            let ends_are_kept = !text.replace(line_end, "").contains(['\r', '\n']);
            answers.push(json!([
                formatted[0]["range"],
                text.replace(line_end, "\n"),
                ends_are_kept
            ]));
        }
        for last in
            [format!("u = WORD{line_end}  | WORD;"), "u = /a".to_owned(), "u = 'a".to_owned()]
        {
            client.change(G, json!({ "text": main }));
            client.change(G, edit(5, 0, 0, &format!("{last}{line_end}")));
            assert!(!client.diagnostics(G).is_empty());
            answers.push(json!(client.diagnostics));
        }
        Vec::from_iter(answers.iter().map(|answer| answer.to_string().replace(&client.root, "")))
    };
    let with_lf = answers("\n");
    for line_end in ["\r\n", "\r"] {
        for (answer, expected) in answers(line_end).iter().zip(&with_lf) {
            assert_eq!(answer, expected, "{line_end:?}");
        }
    }
}

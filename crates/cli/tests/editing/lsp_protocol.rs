//! The server's side of the protocol: bad messages, the lifecycle, channels and capabilities.

use std::io::{BufReader, Read, Write};
use std::net::TcpListener;
use std::process::{Child, Command, Stdio};

use lsp_server::Message;
use serde_json::{Value, json};

use crate::BINARY;
use crate::client::{Client, frame};
use crate::lsp::{G, NONE};

#[test]
fn what_cannot_be_read_gets_an_error_and_the_server_goes_on() {
    let mut client = Client::editing("s = B;");
    let latin = "Content-Type: application/vscode-jsonrpc; charset=latin1\r\n";
    for (bytes, id, code) in [
        (frame("{\"id\": 1, "), json!(null), -32700),
        (frame(""), json!(null), -32700),
        (frame(b"\xFF"), json!(null), -32700),
        (frame("[".repeat(100_000)), json!(null), -32700),
        (frame("[]"), json!(null), -32600),
        (frame("7"), json!(null), -32600),
        (frame(r#"{"id": "a", "method": 1}"#), json!("a"), -32600),
        (frame(r#"{"id": [], "method": "shutdown"}"#), json!(null), -32600),
        (frame(r#"{"id": 9999999999, "method": "$/what"}"#), json!(9_999_999_999_i64), -32601),
        ([latin.as_bytes(), &frame(r#"{"id":3,"method":"shutdown"}"#)].concat(), json!(3), -32600),
        (b"Length: 2\r\n\r\n{}".into(), json!(null), -32700),
        (b"Content-Length: many\r\n\r\n{}".into(), json!(null), -32700),
        (b"Content-Length: 99999999999999\r\n\r\n{}".into(), json!(null), -32700),
        (b"Content-Length: 3\r\n\r\n{\"id\": 1}".into(), json!(null), -32700),
    ] {
        client.send_bytes(&bytes);
        let response = client.response();
        assert_eq!((response.get("id"), &response["error"]["code"]), (Some(&id), &json!(code)));
        assert_eq!(client.at("definition", G, (0, 0))["uri"], client.uri(G));
    }
    // Neither a response nor a notification is answered.
    client.send_bytes(&frame(r#"{"id": null, "error": {"code": 1, "message": ""}}"#));
    client.notify("textDocument/didOpen", json!([1]));
    client.notify("$/cancelRequest", json!({ "id": 1 }));
    assert_eq!(client.diagnostics(G), ["E0102 0:4-0:5"]);
}

#[test]
fn a_uri_comes_back_as_the_editor_spelled_it() {
    for name in ["[a]", "a|b", "a^b", "a b", "é{`}\"<\\>", "100%", "a#b?c"] {
        let name = &*name.replace(|c| cfg!(windows) && "|\"<\\>?".contains(c), "_");
        let (main, words) = (format!("{name}/main.grammar"), format!("{name}/words.grammar"));
        let mut client = Client::spawn(&[], &[(&main, "@import \"words.grammar\"; _L = 'l';")]);
        let folders = json!([{ "uri": client.uri(name), "name": name }]);
        client.initialize(json!({ "rootUri": client.uri(name), "workspaceFolders": folders }));
        client.open(&words, "W = _L; s = W;");
        assert_eq!(client.diagnostics(&words), NONE, "{name}");
        let edit = client.ask("rename", &words, (0, 0), "V").unwrap();
        assert_eq!(edit["changes"][client.uri(&words)].as_array().unwrap().len(), 2, "{name}");
    }
}

#[test]
fn nothing_is_served_before_initialize_or_after_shutdown() {
    let mut client = Client::spawn(&[], &[]);
    client.open("early.grammar", "s = B;");
    assert_eq!(client.request("shutdown", Value::Null).unwrap_err().code, -32002);
    assert_eq!(client.request("initialize", json!([])).unwrap_err().code, -32602);
    client.initialize(json!({ "trace": "loud", "capabilities": { "textDocument": [] } }));
    assert_eq!(client.request("initialize", json!({})).unwrap_err().code, -32600);
    client.request("shutdown", Value::Null).unwrap();
    client.open("late.grammar", "s = B;");
    assert_eq!(client.request("shutdown", Value::Null).unwrap_err().code, -32600);
    assert!(client.received.is_empty());
    assert_eq!(client.exit_status(), Some(0));
    assert_eq!(Client::spawn(&[], &[]).exit_status(), Some(1));
}

#[test]
#[cfg(target_os = "linux")]
fn the_server_exits_with_the_editors_process() {
    // Any process that runs until its input closes will do for the editor.
    let mut editor = Command::new(BINARY).arg("lsp").stdin(Stdio::piped()).spawn().unwrap();
    let mut by_flag = Client::spawn(&[&format!("--clientProcessId={}", editor.id())], &[]);
    by_flag.initialize(json!({}));
    let mut by_message = Client::spawn(&[], &[]);
    by_message.initialize(json!({ "processId": editor.id() }));
    let mut unseen = Client::spawn(&["--clientProcessId", "2147483647"], &[]);
    unseen.initialize(json!({ "processId": 2_147_483_647 }));
    editor.wait().unwrap();
    assert_eq!((by_flag.await_exit(), by_message.await_exit()), (Some(1), Some(1)));
    assert_eq!(unseen.request("shutdown", Value::Null).unwrap(), Value::Null);
}

fn start(flags: &str) -> Child {
    Command::new(BINARY).arg("lsp").args(flags.split('\t')).stderr(Stdio::piped()).spawn().unwrap()
}

fn converse(mut server: Child, mut stream: impl Read + Write) {
    stream.write_all(&frame(r#"{"id": 1, "method": "initialize", "params": {}}"#)).unwrap();
    let answer = Message::read(&mut BufReader::new(&mut stream)).unwrap();
    assert_eq!(json!(answer)["result"]["serverInfo"]["name"], "ellkay");
    drop(stream);
    assert_eq!(server.wait().unwrap().code(), Some(1));
}

#[test]
fn the_server_connects_to_a_port() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    for flags in ["--socket=", "--socket\t", "--socket\t--port=", "--port="] {
        converse(start(&format!("{flags}{port}")), listener.accept().unwrap().0);
    }
    let refusal = start("--socket").wait_with_output().unwrap();
    assert!(String::from_utf8_lossy(&refusal.stderr).contains("needs a port"));
}

#[test]
#[cfg(unix)]
fn the_server_connects_to_a_socket_file() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("socket");
    let flags = format!("--pipe={}", file.display());
    let refusal = start(&flags).wait_with_output().unwrap();
    assert!(String::from_utf8_lossy(&refusal.stderr).contains("cannot connect to"));
    let listener = std::os::unix::net::UnixListener::bind(&file).unwrap();
    converse(start(&flags), listener.accept().unwrap().0);
}

#[test]
fn hover_is_in_the_format_that_the_client_prefers() {
    let hover = |formats: Value| {
        let capabilities = json!({ "textDocument": { "hover": { "contentFormat": formats } } });
        let mut client = Client::capable_of(capabilities, &[]);
        client.open(G, "/// Doc.\ns = A;\nA = /a+/;");
        [(1, 0), (2, 0)].map(|at| client.at("hover", G, at)["contents"].take())
    };
    let plain = [
        "rule s\n\ns = A;\n\nDoc.\n\n- FIRST: A\n- FOLLOW: EOF\n- k = 0 (it makes no decision)",
        "token A\n\nA = /a+/;\n\nModes: default",
    ];
    let plain = plain.map(|value| json!({ "kind": "plaintext", "value": value }));
    assert_eq!(hover(json!(["plaintext"])), plain);
    assert_eq!(hover(json!(["html", "plaintext", "markdown"])), plain);
    assert_eq!(hover(json!(["markdown", "plaintext"]))[0]["kind"], "markdown");
}

#[test]
fn a_client_gets_only_what_it_can_take() {
    let survey = |capabilities: Value| {
        let mut client = Client::capable_of(capabilities, &[]);
        client.open(G, "s = A #node;\nA = 'a';\nA = 'b';");
        let completions = client.at("completion", G, (0, 4));
        let token = completions.as_array().unwrap().iter().find(|item| item["label"] == "A");
        let symbols = client.request("workspace/symbol", json!({ "query": "node" })).unwrap();
        let duplicate = client.diagnostics[&client.uri(G)][0].clone();
        json!({
            "kinds": [token.unwrap()["kind"], client.at("documentSymbol", G, (0, 0))[1]["kind"], symbols[0]["kind"]],
            "rename": client.capabilities["renameProvider"],
            "related line": duplicate["relatedInformation"][0]["location"]["range"]["start"]["line"],
            "related in words": duplicate["message"].as_str().unwrap().contains("\ng.grammar:2: "),
        })
    };
    assert_eq!(
        survey(json!({})),
        json!({ "kinds": [12, 5, 5], "rename": true, "related line": null, "related in words": true })
    );
    let kinds = json!({ "valueSet": Vec::from_iter(1..=25) });
    let document = json!({
        "completion": { "completionItemKind": kinds },
        "documentSymbol": { "symbolKind": kinds },
        "rename": { "prepareSupport": true },
        "publishDiagnostics": { "relatedInformation": true },
    });
    let workspace = json!({ "symbol": { "symbolKind": kinds } });
    assert_eq!(
        survey(json!({ "textDocument": document, "workspace": workspace })),
        json!({
            "kinds": [21, 23, 23],
            "rename": { "prepareProvider": true },
            "related line": 1,
            "related in words": false,
        })
    );
}

#[test]
fn a_burst_of_changes_is_checked_once() {
    let mut client = Client::editing("s = ;");
    assert_eq!(client.diagnostics(G), NONE);
    for has_requests in [false, true] {
        let mut burst = Vec::new();
        for version in 2..=8 {
            let document = json!({ "uri": client.uri(G), "version": version });
            let text = format!("s = B{version};");
            let params = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
            let outline = json!({ "textDocument": document });
            let request =
                json!({ "id": 0, "method": "textDocument/documentSymbol", "params": outline });
            let change = json!({ "method": "textDocument/didChange", "params": params });
            let messages = has_requests.then_some(request).into_iter().chain([change]);
            burst.extend(messages.flat_map(|message| frame(message.to_string())));
        }
        // One small write arrives whole, however busy the machine is.
        client.received.clear();
        client.send_bytes(&burst);
        while client.received.is_empty() {
            client.receive();
        }
        assert_eq!(client.received[0]["params"]["version"], 8);
        assert_eq!(client.diagnostics(G), ["E0102 0:4-0:6"]);
        assert_eq!(client.received.len(), 1);
    }
}

use serde_json::{Value, json};

use crate::client::{Client, range};

pub const G: &str = "g.grammar";
pub const NONE: [&str; 0] = [];

pub fn locations(client: &mut Client, what: &str, name: &str, at: (u32, u32)) -> Vec<String> {
    let all = match client.at(what, name, at) {
        Value::Array(several) => several,
        one => vec![one],
    };
    all.iter().map(|one| client.location(one["uri"].as_str().unwrap(), one)).collect()
}

pub fn renamed(client: &mut Client, name: &str, at: (u32, u32), new_name: &str) -> Vec<String> {
    let edit = client.ask("rename", name, at, new_name).unwrap();
    let mut places = Vec::new();
    for (uri, edits) in edit["changes"].as_object().unwrap() {
        for edit in edits.as_array().unwrap() {
            assert_eq!(edit["newText"], new_name);
            places.push(client.location(uri, edit));
        }
    }
    assert!(edit["changes"].as_object().unwrap().keys().is_sorted());
    places.sort();
    places
}

#[test]
fn diagnostics_follow_typing_in_utf16_columns() {
    let mut client = Client::editing("NAME = 'n';\r\ns = \"😀é\" NAM;");
    assert_eq!(client.diagnostics(G), ["E0102 1:10-1:13"]);
    let end = json!({ "line": 1, "character": 13 });
    client.change(G, json!({ "range": { "start": end, "end": end }, "text": "E" }));
    assert_eq!(client.diagnostics(G), NONE);
    client.change(G, json!({ "text": "s = 'a'* 'a'*;" }));
    assert!(client.diagnostics(G)[0].starts_with("E03"));
    client.change(G, json!({ "text": "A = /a*/;" }));
    assert!(client.diagnostics(G)[0].starts_with("E02"));
    client.notify("textDocument/didClose", json!({ "textDocument": { "uri": client.uri(G) } }));
    assert_eq!(client.diagnostics(G), NONE);
}

#[test]
fn a_document_need_not_be_a_file() {
    let mut client = Client::start(&[]);
    client.open("untitled:One", "\u{FEFF}s = B;");
    assert_eq!(client.diagnostics("untitled:One"), ["E0102 0:5-0:6"]);
}

const MAIN: &str = "@import \"lib/words.grammar\";\n_LETTER = 'a'..'z';\ns = WORD+;";
const WORDS: &str = "WORD = _LETTER+;";

fn with_imports() -> Client {
    let other = "@import \"lib/words.grammar\"; _LETTER = 'x'; t = WORD;";
    let files = [
        ("main.grammar", MAIN),
        ("other.grammar", other),
        ("lib/words.grammar", WORDS),
        ("unrelated.grammar", "@import \"unrelated.grammar\"; WORD = 'w';"),
    ];
    Client::start(&files)
}

#[test]
fn an_imported_file_is_checked_as_part_of_its_importers() {
    let mut client = with_imports();
    client.open("lib/words.grammar", WORDS);
    assert_eq!(client.diagnostics("lib/words.grammar"), NONE);
    client.change("lib/words.grammar", json!({ "text": "WORDS = _LETTER+;" }));
    assert_eq!(client.diagnostics("main.grammar"), ["E0102 2:4-2:8"]);
    client.change("lib/words.grammar", json!({ "text": "WORD = (;" }));
    assert_eq!(client.diagnostics("lib/words.grammar"), ["E0008 0:8-0:9"]);
    assert_eq!(client.diagnostics("main.grammar"), NONE);
}

#[test]
fn navigation_and_renaming_cross_files() {
    let mut client = with_imports();
    client.open("main.grammar", MAIN);
    assert_eq!(
        locations(&mut client, "definition", "main.grammar", (2, 8)),
        ["lib/words.grammar 0:0-0:4"]
    );
    assert_eq!(
        locations(&mut client, "definition", "main.grammar", (0, 12)),
        ["lib/words.grammar 0:0-0:0"]
    );
    let everywhere =
        ["lib/words.grammar 0:0-0:4", "main.grammar 2:4-2:8", "other.grammar 0:48-0:52"];
    assert_eq!(locations(&mut client, "references", "main.grammar", (2, 4)), everywhere);
    assert_eq!(renamed(&mut client, "main.grammar", (2, 4), "NAME"), everywhere);
    // The shared file uses this name, so every importer must follow.
    let letter = ["lib/words.grammar 0:7-0:14", "main.grammar 1:0-1:7", "other.grammar 0:29-0:36"];
    assert_eq!(renamed(&mut client, "main.grammar", (1, 0), "_L"), letter);
}

#[test]
fn each_kind_of_name_has_its_own_scope() {
    let mut client = Client::editing(
        "x = _f<x> \"a\" #x;\n_f<x> = x;\n@mode(x) A = \"a\" -> push(x);\nB = x:'=' -> until(x);\n@states { x = 'c' -> x; }",
    );
    let mut places = |at| renamed(&mut client, G, at, "y").join(" ").replace("g.grammar ", "");
    assert_eq!(places((0, 0)), "0:0-0:1 0:7-0:8");
    assert_eq!(places((0, 15)), "0:15-0:16");
    assert_eq!(places((1, 8)), "1:3-1:4 1:8-1:9");
    assert_eq!(places((2, 25)), "2:25-2:26 2:6-2:7");
    assert_eq!(places((3, 4)), "3:19-3:20 3:4-3:5");
    assert_eq!(places((4, 10)), "4:10-4:11 4:21-4:22");
    assert_eq!(locations(&mut client, "definition", G, (0, 11)), ["g.grammar 2:9-2:10"]);
    assert_eq!(renamed(&mut client, G, (2, 9), "Z"), ["g.grammar 2:9-2:10"]);
}

#[test]
fn names_and_literals_are_followed_into_sets_and_actions() {
    let mut client = Client::editing(
        "A = 'a';\nB = 'b' -> follows('a' | _k), after('a' | START);\nSTART = 'a' -> as(A), after('b');\n\
         _k = A;\ns = @before(A | EOF) !_k;",
    );
    let mut places = |at, new| renamed(&mut client, G, at, new).join(" ").replace("g.grammar ", "");
    assert_eq!(places((4, 12), "Z"), "0:0-0:1 2:18-2:19 3:5-3:6 4:12-4:13");
    assert_eq!(places((1, 25), "_z"), "1:25-1:27 3:0-3:2 4:22-4:24");
    assert_eq!(places((2, 0), "Z"), "2:0-2:5");
    assert_eq!(locations(&mut client, "definition", G, (1, 20)), ["g.grammar 0:0-0:1"]);
    assert_eq!(client.at("definition", G, (1, 37)), Value::Null);
    for (at, wanted) in [
        ((1, 12), "only if the last token"),
        ((1, 43), "The start of the input"),
        ((4, 5), "directive `@before`\n\nTests that"),
        ((4, 17), "The end of the input"),
    ] {
        let hover = client.at("hover", G, at)["contents"]["value"].take();
        assert!(hover.as_str().unwrap().contains(wanted), "{hover}");
    }
}

#[test]
fn a_rename_that_would_break_the_grammar_is_refused() {
    let mut client =
        Client::editing("A = 'a' -> push(default); B = 'b';\ns = _f<A> B; _f<p> = p s?;");
    for (at, new_name, reason) in [
        ((0, 0), "B", "already in use"),
        ((0, 0), "a", "upper case"),
        ((0, 0), "A B", "not a name"),
        ((0, 0), "EOF", "built in"),
        ((0, 17), "other", "built in"),
        ((0, 5), "C", "no name here"),
        ((1, 0), "p", "already in use"),
        ((1, 16), "s", "already in use"),
    ] {
        let message = client.ask("rename", G, at, new_name).unwrap_err().message;
        assert!(message.contains(reason), "{new_name}: {message}");
    }
}

#[test]
fn hover_shows_first_follow_and_k() {
    let mut client =
        Client::editing("s = pair \"`\";\n/// Two letters.\npair = 'a' 'b'\n     | 'a' 'c' | ;");
    let expected = "rule `pair`\n\n```ellkay\npair = 'a' 'b'\n     | 'a' 'c' | ;\n```\n\nTwo letters.\n\n\
        - FIRST: `\"a\"` (it may be empty)\n- FOLLOW: `EOF` ``\"`\"``\n- k = 2";
    assert_eq!(client.at("hover", G, (0, 5))["contents"]["value"], expected);
}

#[test]
fn hover_shows_which_decisions_are_deferred_and_on_which_tokens() {
    let mut client = Client::editing(
        "@unbounded s = (x '!' | x '?' | 'c') x? x 'd'?;\n@unbounded x = ('a' | 'b')+ ';';\nt = s;",
    );
    let mut facts = |at| {
        let hover = client.at("hover", G, at)["contents"]["value"].take();
        hover.as_str().unwrap().split_once("- k = ").unwrap().1[1..].to_owned()
    };
    assert_eq!(
        facts((0, 11)),
        "\n- Deferred: `|` at 1:16, on `\"a\"` `\"b\"`\n- Deferred: `?` at 1:38, on `\"a\"` `\"b\"`"
    );
    assert_eq!(facts((1, 11)), "\n- Deferred: nothing");
    assert_eq!(facts((2, 0)), " (it makes no decision)");
}

#[test]
fn directives_are_coloured_and_explained() {
    let mut client = Client::editing("@unbounded;\ns = @prefer 'a' | '@'; // @mode");
    let hover = client.at("hover", G, (0, 3));
    assert_eq!(range(&hover["range"]), "0:0-0:10");
    let text = hover["contents"]["value"].as_str().unwrap();
    assert!(text.starts_with("directive `@unbounded`\n\nLets decisions look"), "{text}");
    assert_eq!(range(&client.at("hover", G, (1, 4))["range"]), "1:4-1:11");
    assert_eq!(client.at("hover", G, (1, 28)), Value::Null);

    let data = client.at("semanticTokens/full", G, (0, 0))["data"].take();
    let legend = &client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    assert_eq!(
        (&data[2], &legend[data[3].as_u64().unwrap() as usize]),
        (&json!(10), &json!("keyword"))
    );
}

#[test]
fn a_broken_file_still_has_navigation_symbols_and_hover() {
    let mut client =
        Client::editing("A = 'a' -> ;\ns = (A t\nt = A #one | #two;\n@states { q = A ^; }");
    assert_eq!(client.diagnostics(G).len(), 3);
    assert_eq!(locations(&mut client, "definition", G, (1, 7)), ["g.grammar 2:0-2:1"]);
    assert_eq!(locations(&mut client, "references", G, (0, 0)).len(), 4);
    let symbols = client.at("documentSymbol", G, (0, 0));
    let names =
        |list: &Value| Value::from_iter(list.as_array().unwrap().iter().map(|s| s["name"].clone()));
    assert_eq!(names(&symbols), json!(["A", "s", "t"]));
    assert_eq!(names(&symbols[2]["children"]), json!(["one", "two"]));
    assert_eq!(
        names(&client.request("workspace/symbol", json!({ "query": "T" })).unwrap()),
        json!(["t", "two"])
    );
    assert!(client.at("hover", G, (1, 7))["contents"]["value"].as_str().unwrap().contains("t = A"));
    assert_eq!(client.at("formatting", G, (0, 0)), Value::Null);
}

#[test]
fn completion_offers_what_fits() {
    let mut client = Client::editing("");
    let marks =
        "@adjacent @before @never @new_line @nonassoc @not_before @prefer @right @same @same_line";
    let actions = "after as before follows instead_of more not_after not_before not_follows pop push skip \
                   switch until";
    for (line, expected) in [
        ("_f<p> = (", &*format!("{marks} A _f p r")),
        ("t = @pr", marks),
        ("B = _", "A B _D"),
        ("B = 'b' -> skip, ", actions),
        ("B = 'b' -> push(", "default m"),
        ("@mode(n) extends ", "default m n"),
        ("@soft(", "A"),
        ("_f<p> = @before(A | (", "A EOF _f p"),
        ("t = A !", "A EOF"),
        ("t = !(A) ", &*format!("{marks} A r t")),
        ("_f = A; B = 'b' -> follows(A | ", "A B _f"),
        ("B = 'b' -> as(", "A B"),
        ("B = 'b' -> not_after(", "A B START _D"),
        ("B = 'b' -> before(", "A B EOF _D"),
        ("@states { one = 'a' -> ^A(as(", "A"),
        ("t = A #", "node"),
        ("@", "@describe @highlight @import @layout @mode @soft @states @unbounded"),
        ("@unbounded @m", "@describe @highlight @import @layout @mode @soft @states @unbounded"),
        ("@unbounded t = ", &*format!("{marks} A r t")),
        ("@states { one = 'a' -> ^B; two = 'b' -> ", "one"),
        ("@states { one = 'a' -> ^A(", actions),
        ("t = \"A", ""),
        ("// A", ""),
    ] {
        client.change(
            G,
            json!({ "text": format!("@mode(m) A = _D; _D = 'd'; r = A #node;\n{line}") }),
        );
        let items = client.at("completion", G, (1, line.len() as u32));
        let labels =
            items.as_array().into_iter().flatten().map(|item| item["label"].as_str().unwrap());
        assert_eq!(labels.collect::<Vec<_>>().join(" "), expected, "{line}");
    }
}

#[test]
fn semantic_tokens_are_cut_at_line_ends() {
    let mut client = Client::editing("/* a\r\n😀 */ A = \"😀\" -> skip;\ns = A;");
    let legend = client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"].clone();
    let data: Vec<usize> =
        serde_json::from_value(client.at("semanticTokens/full", G, (0, 0))["data"].take()).unwrap();
    let tokens = data
        .chunks(5)
        .map(|t| format!("{},{},{} {}", t[0], t[1], t[2], legend[t[3]].as_str().unwrap()));
    assert_eq!(
        tokens.collect::<Vec<_>>().join("; "),
        "0,0,4 comment; 1,0,5 comment; 0,6,1 enumMember; 0,2,1 operator; 0,2,4 string; 0,5,2 operator; \
         0,3,4 keyword; 1,0,1 function; 0,2,1 operator; 0,2,1 enumMember"
    );
}

#[test]
fn formatting_replaces_the_whole_text() {
    let edits = Client::editing("s=\n\"😀\";").at("formatting", G, (0, 0));
    assert_eq!(range(&edits[0]["range"]), "0:0-1:5");
    assert_eq!(edits[0]["newText"], "s =\n    \"😀\";\n");
}

#[test]
fn every_request_is_answered_at_each_keystroke() {
    let text = "@mode(m) { A = f:'é'* -> until(f), push(m); }\n@states { q ^B = _ ->> q; }\n@unbounded _l<x> = @right x #n | (\"😀\" _l<x>)?;";
    let mut client = Client::editing("");
    for (end, _) in text.char_indices() {
        client.change(G, json!({ "text": &text[..end] }));
        let last_line = text[..end].matches('\n').count() as u32;
        for what in [
            "hover",
            "completion",
            "references",
            "documentSymbol",
            "semanticTokens/full",
            "formatting",
        ] {
            assert!(client.ask(what, G, (last_line, 999), "").is_ok());
        }
    }
}

#[test]
fn bad_messages_are_refused_and_the_exit_status_tells_of_a_shutdown() {
    let mut client = Client::editing("s = ;");
    assert_eq!(client.request("no/such", Value::Null).unwrap_err().code, -32601);
    assert_eq!(client.request("textDocument/hover", json!({})).unwrap_err().code, -32602);
    assert_eq!(client.at("hover", "not-open.grammar", (9, 9)), Value::Null);
    client.request("shutdown", Value::Null).unwrap();
    assert_eq!(client.ask("hover", G, (0, 0), "").unwrap_err().code, -32600);
    assert_eq!(client.exit_status(), Some(0));
    assert_eq!(Client::editing("").exit_status(), Some(1));
}

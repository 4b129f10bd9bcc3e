//! Soft keywords with an ending, against regular expressions for the same statements.

use ellkay::Grammar;
use ellkay::runtime::Event;
use regex::Regex;

/// Each letter is a token. Both readings of `k` have several choices, which take further tokens.
const GRAMMAR: &str = r#"
    @soft(NAME, COLON before END) KEY = "k";
    NAME = "n";
    COLON = ":";
    END = ";";
    statement = "k" "-" "-" _any* ":" ";" #double
              | "k" "-" NAME _any* ":" ";" #single
              | NAME "-" "-" _any* ";" #down
              | NAME "-" NAME _any* (":" NAME)? ";" #minus
              | NAME ":" ";" #label;
    _any = NAME | "-";
"#;

const STATEMENTS: [(&str, &str); 5] = [
    ("double", "^k--[kn-]*:;$"),
    ("single", "^k-[kn][kn-]*:;$"),
    ("down", "^[kn]--[kn-]*;$"),
    ("minus", "^[kn]-[kn][kn-]*(:[kn])?;$"),
    ("label", "^[kn]:;$"),
];

/// The kind of the root, unless there is an error.
fn statement(grammar: &Grammar, text: &str) -> Option<String> {
    let mut root = None;
    for event in grammar.events(text) {
        match event {
            Event::Exit(kind) => root = Some(kind.name().to_owned()),
            Event::Error(_) => return None,
            _ => {}
        }
    }
    root
}

#[test]
fn every_short_input_gets_its_own_statement() {
    let grammar = Grammar::compile(GRAMMAR).unwrap();
    let models = STATEMENTS.map(|(kind, pattern)| (kind, Regex::new(pattern).unwrap()));
    let mut texts = vec!["k".to_owned()];
    for _ in 0..6 {
        let longer = |text: &String| ['k', 'n', '-', ':', ';'].map(|next| format!("{text}{next}"));
        texts = texts.iter().flat_map(longer).collect();
        for text in &texts {
            let expected = models.iter().find(|(_, model)| model.is_match(text));
            assert_eq!(statement(&grammar, text).as_deref(), expected.map(|it| it.0), "{text}");
        }
    }
}

#[test]
fn an_ending_is_looked_for_in_1024_tokens() {
    let grammar = Grammar::compile(GRAMMAR).unwrap();
    let after = |dashes, end| statement(&grammar, &format!("k{}{end}", "-".repeat(dashes)));
    assert_eq!(after(1022, ":;").as_deref(), Some("double"));
    assert_eq!(after(1023, ":;"), None);
    assert_eq!(after(5000, ";").as_deref(), Some("down"));
}

use ellkay_analysis::grammar::{CloserPart, Fence, ModeAction, ModeId, Token, TokenId};
use ellkay_analysis::resolve::Resolved;
use ellkay_automata::states::{Matcher, Target};
use ellkay_automata::{Pattern, PatternId};

use crate::{accepted, run, token_names};

fn id(resolved: &Resolved, name: &str) -> TokenId {
    resolved.grammar.tokens.position(|token| token.name == name).unwrap()
}

fn token<'a>(resolved: &'a Resolved, name: &str) -> &'a Token {
    &resolved.grammar.tokens[id(resolved, name)]
}

fn pattern(resolved: &Resolved, name: &str) -> PatternId {
    resolved.token_patterns[id(resolved, name)].unwrap().pattern
}

fn members<'a>(resolved: &'a Resolved, mode: &str) -> Vec<&'a str> {
    let mode = resolved.grammar.modes.iter().find(|m| m.name == mode).unwrap();
    mode.tokens.iter().map(|&token| resolved.grammar.tokens[token].name.as_str()).collect()
}

#[test]
fn ids_follow_the_order_of_priority() {
    let resolved = accepted(r#"B = "b"; _F = "f"; A = _F; s = "\n" A "x" B 'x' "b" "f";"#);
    assert_eq!(token_names(&resolved), ["EOF", r#""\n""#, r#""x""#, "B", "A", "BOM", "?"]);
    assert_eq!(members(&resolved, "default"), [r#""\n""#, r#""x""#, "B", "A"]);
    assert!(token(&resolved, "BOM").trivia);

    let own_mark = accepted(r#"BOM = "\u{FEFF}"; s = BOM;"#);
    assert_eq!(token_names(&own_mark), ["EOF", "BOM", "?"]);
    assert!(!token(&own_mark, "BOM").trivia);
}

#[test]
fn caseless_literals_in_rules_name_or_declare_a_token() {
    let resolved = accepted(r#"SUM = "SUM"i; s = "sum"i "a"i "A"i "b"i "b";"#);
    assert_eq!(token_names(&resolved)[1..5], [r#""a""#, r#""b"i"#, r#""b""#, "SUM"]);
    assert_eq!(token(&resolved, "SUM").literal, None);
}

#[test]
fn equivalent_spellings_give_one_pattern() {
    let pairs = [
        (r"/[a-c]+/", "'a'..'c'+"),
        (r"/a\/b/", r#""a/b""#),
        (r"/[^/]/", "!'/'"),
        (r"/[]/]/", r"/[\/\]]/"),
        (r"/(?s)./", "."),
        (r"/(?-u:\d){2,}/", "'0'..'9'{2,}"),
        (r"/(?i)k/", r#""K"i"#),
        (r"/[^a-z_]*/", r#"!(_LOWER | "_")*"#),
        ("/(?x) a # [one\n b/", r#""ab""#),
        (r#"(!"ab")*"#, r#"!("a" "b")*"#),
    ];
    for (left, right) in pairs {
        let resolved = accepted(&format!("L = {left}; R = {right}; _LOWER = 'a'..'z';"));
        assert_eq!(pattern(&resolved, "L"), pattern(&resolved, "R"), "{left} and {right}");
    }
}

#[test]
fn a_caseless_closer_is_joined_to_the_text_before_it() {
    let resolved = accepted(r#"T = !"</a>"i* "</a>"i;"#);
    let Pattern::Avoid(avoid) = &resolved.patterns[pattern(&resolved, "T")] else { panic!() };
    assert_eq!(avoid.strings, ["</A>", "</a>"]);
    assert_eq!(avoid.closers, avoid.strings);
}

#[test]
fn modes_add_up_and_extend_through_cycles() {
    let resolved = accepted(
        r#"A = "a" -> skip, push(x), switch(y), pop;
           @mode(x) { B = "b"; @mode(y) C = "c"; }
           @mode(y) extends z; @mode(z) extends default, y;
           s = "lit" B C;"#,
    );
    assert_eq!(members(&resolved, "x"), ["B", "C"]);
    assert_eq!(members(&resolved, "y"), [r#""lit""#, "A", "C"]);
    assert_eq!(members(&resolved, "z"), members(&resolved, "y"));
    let (x, y) = (ModeId::new(1), ModeId::new(2));
    let actions = [ModeAction::Push(x), ModeAction::Switch(y), ModeAction::Pop];
    assert_eq!(token(&resolved, "A").actions, actions);
}

#[test]
fn conditions_intersect() {
    let resolved = accepted(
        "_D = '0'..'9'; A = 'a' -> before(_D | EOF), not_before('5'); B = 'b' -> not_before(EOF);",
    );
    let allows =
        |name, next| resolved.token_patterns[id(&resolved, name)].unwrap().next.contains(next);
    let probes = [Some(b'4'), Some(b'5'), Some(b'x'), Some(0xC3), None];
    assert_eq!(probes.map(|next| allows("A", next)), [true, false, false, false, true]);
    assert_eq!(probes.map(|next| allows("B", next)), [true, true, true, true, false]);
    assert_eq!(run("A = 'a' -> before('é');").codes(), ["E0134"]);
}

#[test]
fn a_fence_counts_bytes_around_its_label() {
    let resolved = accepted(r#"H = "«" ('a' | 'b') tag:/[A-Z]+/ "\n" -> until("\n" "\t" tag);"#);
    let closer = vec![CloserPart::Text("\n\t".into()), CloserPart::Label];
    assert_eq!(token(&resolved, "H").fence, Some(Fence { before: 3, after: 1, closer }));
    assert_eq!(run(r#"H = ('a' | 'é') t:"="+ -> until(t);"#).codes(), ["E0138"]);
}

#[test]
fn layout_and_soft_keywords_are_linked() {
    let resolved = accepted(
        r#"@layout(NL, IN, OUT); NL = "\n"; @soft(NAME) { AS = "as"; OF = "of"; } NAME = /[a-z]+/;"#,
    );
    let layout = resolved.grammar.layout.unwrap();
    assert_eq!(
        [layout.newline, layout.indent, layout.dedent],
        ["NL", "IN", "OUT"].map(|n| id(&resolved, n))
    );
    assert_eq!(token(&resolved, "OF").soft, Some(id(&resolved, "NAME")));
    assert_eq!(run(r#"@soft(B) A = "a"; @soft(A) B = "b";"#).codes(), ["E0112", "E0112"]);
}

#[test]
fn an_ending_names_two_ordinary_tokens() {
    let with = |ending: &str| {
        format!(r#"@soft(N, {ending}) K = "k"; N = "n"; A = "a"; B = "b"; S = " " -> skip;"#)
    };
    let resolved = accepted(&with("A before B"));
    let ending = token(&resolved, "K").ending.unwrap();
    assert_eq!([ending.last, ending.end], ["A", "B"].map(|name| id(&resolved, name)));
    for unfit in ["A before A", "S before B", "A before K"] {
        assert_eq!(run(&with(unfit)).codes(), ["E0112"], "{unfit}");
    }
}

#[test]
fn definitions_of_states_add_up() {
    let resolved = accepted(
        r#"@mode(other) extends default;
           @states {
             start = "if" -> ^IF | (' ' | '\t') -> ^_ | '#' -> ^_(push(other)) | _ ->> word;
             word | letters = 'a'..'z' -> letters;
             letters ^ID = '_' | /[0-9]/ -> letters;
           }
           s = "if" ID;"#,
    );
    assert_eq!(token_names(&resolved), ["EOF", "IF", "_", "_", "ID", "BOM", "?"]);
    let states = &resolved.states[0];
    assert_eq!(states.modes, [ModeId::new(0), ModeId::new(1)]);
    let [start, _, letters] = &states.block.states.raw[..] else { panic!() };
    let targets: Vec<_> = start.transitions.iter().map(|t| (t.target, t.consumes)).collect();
    let accept = |token| (Target::Accept(token), true);
    assert_eq!(
        targets,
        [accept(1), accept(2), accept(2), accept(3), (Target::State(1.into()), false)]
    );
    let matchers: Vec<_> = letters.transitions.iter().map(|t| t.matcher.clone()).collect();
    assert_eq!(
        matchers,
        [Matcher::Range('a', 'z'), Matcher::Literal("_".into()), Matcher::Range('0', '9')]
    );
    assert_eq!(letters.accept, Some(4));
}

#[test]
fn working_grammars_get_no_warning() {
    for text in [
        r#"A = "a"; _SPARE = "b";"#,
        r#"WS = " " -> skip; @soft(NAME) AS = "as"; NAME = /[a-z]+/; s = NAME;"#,
        r#"_DOT = "."; A = "a" -> not_before(_DOT); s = "a";"#,
        r#"INT = /[0-9]+/; FLOAT = INT "." INT; s = FLOAT;"#,
        r#"@layout(NL, IN, OUT); NL = "\n"; s = "x" NL;"#,
        r#"_D = '0'..'9'; @states { start = _D -> ^D | ' ' -> ^_; } s = D;"#,
    ] {
        assert_eq!(run(text).rendered(), "", "{text}");
    }
    assert_eq!(run(r#"s = "x"; _loop = "y" _loop?;"#).codes(), ["W0102"]);
}

#[test]
fn one_mistake_in_a_fragment_is_reported_once() {
    assert_eq!(
        run(r#"_A = /(/; B = _A "b"; C = !_A; D = f:_A -> until(f); s = B;"#).codes(),
        ["E0124"]
    );
    assert_eq!(run("_A = _B 'a'; _B = _A?; C = _B;").codes(), ["E0120"]);
    assert_eq!(run("A = /(?U)a+/; B = /a{2}?/; C = /\\ba/;").codes(), ["E0127", "E0127", "E0125"]);
}

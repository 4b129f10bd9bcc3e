//! The automata that conditions on what stands before a token need, and patterns of bytes.

use crate::{assert_codes, run};

fn automata(text: &str) -> usize {
    let outcome = run(text);
    outcome.lexers.as_ref().unwrap_or_else(|| panic!("{}", outcome.rendered())).automata.len()
}

#[test]
fn there_is_an_automaton_for_each_set_of_tokens_that_can_be_active() {
    assert_eq!(automata(r#"A = "a"; B = "b" -> follows(A); C = "c" -> follows(A);"#), 2);
    assert_eq!(automata(r#"A = "a"; B = "b" -> follows(A); C = "c" -> not_follows(A);"#), 2);
    assert_eq!(automata(r#"A = "a"; B = "b" -> follows(A); C = "c" -> after('a');"#), 4);
    // No token comes before the start.
    assert_eq!(automata(r#"A = "a"; B = "b" -> follows(A); C = "c" -> after(START);"#), 3);
    assert_eq!(
        automata(r#"@mode(m) extends default; A = "a" -> push(m); B = "b" -> follows(A);"#),
        2
    );
}

#[test]
fn winning_in_one_context_is_enough() {
    assert_codes(r##"TITLE = "#" -> after('\n'); HASH = "#";"##, &[]);
    assert_codes(r##"HASH = "#"; TITLE = "#" -> after('\n');"##, &["E0203"]);
    assert_codes(r#"A = "a" -> after('a'); B = "a" -> not_after('a'); C = /[a]/;"#, &["E0203"]);
    assert_codes(r#"A = "a"; B = "b" -> follows(A), after(START);"#, &["E0202"]);
}

#[test]
fn a_token_with_instead_of_has_no_rivals_and_is_none() {
    assert_codes(r#"A = /[a-z]/; B = "b" -> instead_of(A); s = A B;"#, &[]);
    assert_codes(r#"B = /[a-z]/ -> instead_of(A); A = "a"; s = A B;"#, &[]);
}

#[test]
fn a_mode_is_reached_through_any_automaton() {
    let inner = r#"@mode(m) C = "c" -> pop; s = A B C;"#;
    assert_codes(&format!(r#"A = "a"; B = "b" -> follows(A), push(m); {inner}"#), &[]);
    assert_codes(&format!(r#"A = "a"; B = "ab" -> instead_of(A), push(m); {inner}"#), &[]);
}

#[test]
fn too_many_combinations_are_refused() {
    // Token `n` follows the words whose number has bit `n` set.
    let words: String = (1..1024).map(|word| format!("W{word} = \"w{word}\";")).collect();
    let token = |bit: usize| {
        let set = (1..1024).filter(|word| word >> bit & 1 == 1).map(|word| format!("W{word}"));
        let set = Vec::from_iter(set).join(" | ");
        format!("@mode(m) T{bit} = \"{bit}\" -> follows({set}), push(m);")
    };
    let tokens: String = (0..10).map(token).collect();
    assert_codes(&format!("{words}{tokens}"), &["E0417"]);

    let modes: String = (0..300).map(|mode| format!("@mode(m{mode}) X{mode} = 'x';")).collect();
    let outcome = run(&format!("{words}{tokens}{modes}"));
    assert!(outcome.diagnostics[0].message.contains("1024 contexts"), "{}", outcome.rendered());
}

#[test]
fn bytes_are_allowed_where_no_character_is_split() {
    for text in [
        r##"COMMENT = "#" /(?-u:[^\n])*/;"##,
        r#"REST = /(?-u:[^"])*/ '"';"#,
        r#"STRING = '"' (/(?-u:[^"\\])/ | "\\" /(?-u:.)/)* '"';"#,
        r#"ESCAPE = "\\" (. | /(?-u:.)/);"#,
        r"NAME = /(?-u:[a-z\x80-\xFF])+/;",
        r"MARK = /(?-u:\xFF\xFE)/; LATIN = /(?-u:\xE9)/ -> before(' ');",
        r"ANY = .; STRAY = /(?-u:[\x80-\xBF])+/;",
        r#"PIECE = /(?s-u:[^;])/ -> more; END = ";";"#,
        r#"ESCAPE = "\\" /(?-u:.)/ -> more; TEXT = /(?-u:[^;\\])+/ -> more; END = ";";"#,
        r#"HERE = "<<" tag:/(?-u:[^\n])+/ "\n" -> until("\n" tag);"#,
    ] {
        assert_codes(text, &[]);
    }
}

#[test]
fn bytes_that_can_split_a_character_are_refused_with_an_example() {
    for (text, verb, example) in [
        (r#"A = "\\" /(?-u:.)/;"#, "end", r#""\\é""#),
        (r"A = /(?-u:\xE9)/;", "end", "\"\u{9A69}\""),
        (r"A = /(?-u:[^\xA9])+/;", "end", r#""é""#),
        // The longer match may fail later.
        (r#"A = /(?-u:\xC3)/; B = /(?-u:\xC3.)!/;"#, "end", r#""é""#),
        (r"A = /(?-u:\xA9)!/;", "begin", r#""é!""#),
        (r"A = /(?-u:[\x80-\xFF])+/ -> not_after('\0'..'\u{7F}' | START);", "begin", r#""é""#),
        // No piece takes the rest of the character.
        (r#"A = "\\" /(?-u:.)/ -> more; B = /[^\\]/;"#, "end", r#""\\é""#),
        (r#"A = /(?s-u:.)/ -> more, push(m); @mode(m) B = .;"#, "end", r#""é""#),
        (r#"A = "<" tag:/(?-u:.)/ /(?-u:.)/ ">" -> until(tag);"#, "end", "the label"),
    ] {
        let outcome = run(text);
        let rendered = outcome.rendered();
        assert_eq!(outcome.codes(), ["E0210"], "{text}\n{rendered}");
        assert!(rendered.contains(&format!("`A` can {verb} inside")), "{rendered}");
        assert!(rendered.contains(example), "{rendered}");
    }
}

#[test]
fn a_sample_that_is_not_utf8_is_still_shown() {
    let outcome = run(r"A = /(?-u:a\xFF)/; B = /a(?-u:[\xFF])/;");
    assert_eq!(outcome.diagnostics[0].notes[0], "`A` matches \"a\u{FFFD}\" too, and comes first");
}

//! Broken files.

use proptest::prelude::*;

use crate::{combined, import_files};

#[test]
fn each_mistake_is_named_with_a_snippet() {
    for (rules, message) in [
        ("a : 'x'", "expected `;`, found the end of the file"),
        ("a : ('x' ;", "expected `)`, found `;`"),
        ("a 'x';", "expected `:`, found a literal"),
        ("a : 'x;\nb : 'y';", "this literal is never closed"),
        ("A : [x;", "this set is never closed"),
        ("a : { '}' ;", "this code is never closed"),
        ("/* a : 'x';", "this comment is never closed"),
        ("a : \"x\";", "unexpected character `\"`"),
        ("a : '';", "a literal cannot be empty"),
        (r"a : '\q';", r"`\q` is no escape here"),
        (r"A : '\u{110000}';", "up to 10FFFF"),
        ("A : [z-a];", "a range runs backwards"),
        ("A : 'ab'..'c';", "each bound of a range is one character"),
        (r"A : [\p{Nothing}];", "there is no property `Nothing`"),
        ("a : [x];", "only a lexer rule can hold a set"),
        ("a : 'a'..'z';", "only a lexer rule can hold a range"),
        ("a : ~a;", "`~` takes only tokens"),
        ("A : ~'ab';", "`~` takes only characters"),
        ("a : b;", "there is no rule `b`"),
        ("A : a; a : A;", "there is no lexer rule `a`"),
        ("a : 'x'; a : 'y';", "`a` is declared twice"),
        ("a : ('x'? | EOF)*;", "a loop's body must read a token"),
        ("A : 'a' | 'b' -> skip;", "a rule with commands has one alternative"),
        ("A : 'a' -> pushMode(M);", "there is no mode `M`"),
        ("A : 'a' -> skip(M);", "`skip` is no command in this form"),
        ("A : 'a' -> type(1);", "`type` takes the name of a token"),
        ("import Gone; a : 'x';", "cannot find the grammar `Gone`"),
        ("", "the grammar has no rules"),
        (&format!("a : {}'x';", "(".repeat(100_000)), "nested more than 60 deep"),
    ] {
        let result = combined(rules);
        let is_named = result.messages.contains(message) && result.messages.contains("--> G.g4:");
        assert!(result.text.is_none() && is_named, "{rules}\n{}", result.messages);
    }
}

#[test]
fn files_that_do_not_belong_together() {
    let (parser, lexer) = ("parser grammar P; s : 'x';", "lexer grammar L; Y : 'y';");
    for (files, start, message) in [
        (&[parser][..], None, "`P` has no lexer"),
        (&[parser, lexer], None, "no lexer rule is just this literal"),
        (&["grammar G; s : 'x';", lexer], None, "`L` is no part of `G`"),
        (&["grammar G; s : 'x';"], Some("t"), "there is no rule `t` to start from"),
    ] {
        let result = import_files(files, files.len(), start);
        assert!(result.text.is_none() && result.messages.contains(message), "{}", result.messages);
    }
}

#[test]
fn long_chains_need_no_stack() {
    let chain = |line: fn(usize) -> String| (0..5_000).map(line).collect::<String>();
    let tokens = chain(|n| format!("fragment F{n} : F{};\n", n + 1));
    let rules = chain(|n| format!("r{n} : r{};\n", n + 1));
    let result =
        combined(&format!("{rules} r5000 : T; T : F0*? 'y'; {tokens} fragment F5000 : 'x';"));
    assert!(result.text().contains("= _F0* \"y\";"));
}

/// Each example of the page gives the code of its heading.
#[test]
fn the_manual_has_an_example_of_each_code() {
    let page = include_str!("../../../../docs/diagnostics/import.md").replace("\r\n", "\n");
    let entries: Vec<_> = page.split("\n### ").skip(1).collect();
    for entry in &entries {
        let example = entry.split("```antlr\n").nth(1).and_then(|it| it.split("```").next());
        let codes = combined(example.expect(entry)).codes;
        assert!(codes.contains(&&entry[..5]), "{entry}\n{codes:?}");
    }
    for code in
        include_str!("../../src/diagnostics.rs").split('"').filter(|it| it.get(1..3) == Some("06"))
    {
        assert!(entries.iter().any(|entry| entry.starts_with(code)), "{code} has no entry");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_file_is_refused_or_gives_a_well_formed_grammar(
        sample in 0..3_usize,
        edits in prop::collection::vec(any::<[prop::sample::Index; 2]>(), 1..4),
    ) {
        let source = &crate::text::samples()[sample];
        let mut words: Vec<_> = source.split_inclusive([' ', '\n', '(', ')', '*', '?']).collect();
        for [to, from] in edits {
            let to = to.index(words.len());
            words[to] = *from.get(&words);
        }
        let result = import_files(&[&words.concat()], 1, None);
        prop_assert!(!result.messages.contains("no valid grammar"), "{}", result.messages);
    }
}

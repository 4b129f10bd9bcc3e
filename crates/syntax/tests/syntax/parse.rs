use ellkay_syntax::ast::{AttributeKind, ExprKind, ItemKind, Literal};
use ellkay_syntax::{Sources, render};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{EVERY_FORM, lexemes, parse};

fn defined_names(text: &str) -> Vec<String> {
    let names = parse(text).0.items.into_iter().filter_map(|item| match item.kind {
        ItemKind::Definition(definition) => Some(definition.name.text),
        _ => None,
    });
    names.collect()
}

fn elements(body: &str) -> Vec<ExprKind> {
    let (file, diagnostics) = parse(&format!("T = {body};"));
    assert_eq!(diagnostics, []);
    let ItemKind::Definition(definition) = &file.items[0].kind else { panic!() };
    definition.body.alternatives[0].elements.iter().map(|element| element.kind.clone()).collect()
}

#[test]
fn each_mistake_gives_one_message() {
    let mistakes = [
        "a = b\nc = d;",
        "a = (b | c;",
        "a = b);",
        "a : b;",
        "a = b, c;",
        "a = b @prefer c;",
        "a = b #;",
        "a = _f<b;",
        "A = !;",
        "A = \"a\"..\"z\";",
        "A = 'a'..z;",
        "A = 'a'{};",
        "A = 'a'{,3};",
        "A = 'a' -> ;",
        "A = 'a' -> skip | 'b';",
        "A = 'a' -> push(m;",
        "A = /[a/;",
        "A = /a;",
        "A = “a”;",
        "@mode(a { A = 'a'; }",
        "@mode a A = 'a';",
        "@mode(a) { A = 'a';",
        "@mode(a) { A = 'a' }",
        "@mode(a) { @soft(B) }",
        "@mode(a) extends;",
        "@layout(A, B);",
        "@import common;",
        "@states { a = 'a' b; c = 'c' -> d; }",
        "@states { a = 'a' -> ^; }",
        "@unbounded(a);",
        "@unbounded = a;",
        "@unboundeda = b;",
        "@mode(a) { @unbounded }",
        "a = @unbounded b | c;",
        "a = (b | @unbounded c);",
        "a = b\n@unbounded c = d;",
        "a = b\n@unbounded;",
        "}",
        ";",
        "/* never closed",
    ];
    let mut report = String::new();
    for mistake in mistakes {
        let text = format!("{mistake}\nlast = x;");
        let diagnostics = parse(&text).1;
        report += &format!("{mistake:?}\n");
        for diagnostic in &diagnostics {
            let span = diagnostic.labels[0].span;
            report += &format!("  {}..{} {}\n", span.start, span.end, diagnostic.message);
        }
        // An open class is for the regex parser to explain.
        assert_eq!(diagnostics.len(), usize::from(mistake != "A = /[a/;"), "{report}");
    }
    insta::assert_snapshot!(report);
}

#[test]
fn declarations_survive_the_mistakes_around_them() {
    let text = "a = (;\nb = \"x\nc = d e\n$ f<g> = ) ;\nh = i;";
    assert_eq!(defined_names(text), ["a", "b", "c", "f", "h"]);
    let codes: Vec<_> = parse(text).1.iter().map(|diagnostic| diagnostic.code.0).collect();
    assert_eq!(codes, ["E0008", "E0004", "E0003", "E0008"]);
}

#[test]
fn docs_go_to_the_next_declaration() {
    let text = "/// One.\r\n///\r\n// plain\r\n///  Two. \r\n@mode(m)\r\n/// Three.\r\nA = /// inner\n 'a'; //// rule\nB = 'b';";
    let docs: Vec<_> = parse(text).0.items.into_iter().map(|item| item.doc).collect();
    assert_eq!(docs, [Some("One.\n\n Two.\nThree.".to_owned()), None]);
}

#[test]
fn unbounded_is_a_declaration_with_a_semicolon_and_an_attribute_without() {
    let text = "/// File.\n@unbounded /* */ ;\n/// One.\n@unbounded\n/// Two.\na = b;\n\
                @unbounded @mode(m) {} @unbounded @import \"c\"; d = e;";
    let (file, diagnostics) = parse(text);
    assert_eq!(diagnostics, []);
    let items = file.items.iter().map(|item| {
        let marks = item.attributes.iter().filter(|it| matches!(it.kind, AttributeKind::Unbounded));
        (matches!(item.kind, ItemKind::Unbounded), marks.count(), item.doc.as_deref())
    });
    let marked = |doc| (false, 1, doc);
    assert_eq!(
        Vec::from_iter(items),
        [
            (true, 0, Some("File.")),
            marked(Some("One.\nTwo.")),
            marked(None),
            marked(None),
            (false, 0, None)
        ]
    );
    let at_the_end = parse("a = b; @unbounded").1;
    assert_eq!(at_the_end[0].message, "expected `;` or a rule after `@unbounded`");
}

#[test]
fn escapes_and_the_caseless_suffix() {
    let literal = |text: &str, caseless| Literal { text: text.to_owned(), caseless };
    let found = elements(r#""\n\r\t\0\\\'\"\u{1F600}" '\''i "a"item "i""#);
    let [
        ExprKind::Literal(a),
        ExprKind::Literal(b),
        ExprKind::Literal(c),
        ExprKind::Name(..),
        ExprKind::Literal(d),
    ] = &found[..]
    else {
        panic!("{found:?}")
    };
    assert_eq!([a, b], [&literal("\n\r\t\0\\'\"😀", false), &literal("'", true)]);
    assert_eq!([c, d], [&literal("a", false), &literal("i", false)]);
    for bad in [r"\u{D800}", r"\u{110000}", r"\u{}", r"\u{0000041}", r"\u{41", r"\u0041", r"\é"] {
        let codes: Vec<_> = parse(&format!("T = \"{bad}\";")).1.iter().map(|d| d.code.0).collect();
        assert_eq!(codes, ["E0005"], "{bad}");
    }
}

#[test]
fn a_label_covers_the_repeat_and_the_repeat_covers_the_bang() {
    let found = elements(r#"x:!"ab"*"#);
    let [ExprKind::Label(_, repeat)] = &found[..] else { panic!() };
    assert!(
        matches!(&repeat.kind, ExprKind::Repeat(inner, _) if matches!(inner.kind, ExprKind::Not(_)))
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn damaged_text_gives_a_tree_and_diagnostics_that_render(
        edits in prop::collection::vec(any::<(prop::sample::Index, prop::sample::Index)>(), 1..12),
    ) {
        let mut words = lexemes(EVERY_FORM);
        let spares = [&words[..], &["", "\"", "'", "/", "/*", "\\", "é", "\0", "\r", "@"]].concat();
        words.retain(|word| !word.starts_with("//"));
        for (place, spare) in edits {
            let place = place.index(words.len());
            words[place] = spares[spare.index(spares.len())];
        }
        let text = words.join(" ").replace("; ", ";\n");
        let (file, diagnostics) = parse(&text);
        prop_assert!(!file.items.is_empty());
        let mut sources = Sources::new();
        sources.add("damaged", text.as_str());
        for diagnostic in &diagnostics {
            let span = diagnostic.labels[0].span;
            prop_assert!(text.get(span.start..span.end).is_some());
            prop_assert!(render(diagnostic, &sources, false).contains("--> damaged:"));
        }
    }
}

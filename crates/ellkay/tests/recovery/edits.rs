//! Repairs as changes to the text.

use ellkay::Grammar;

use crate::{JSON, LUA, MODES};

/// The text with its one error mended, which must then be valid.
pub fn mended(grammar: &Grammar, text: &str) -> Option<String> {
    let (tree, mut mended) = (grammar.parse(text), text.to_owned());
    let [error] = tree.errors() else { panic!("{text:?} has {:?}", tree.errors()) };
    let edit = error.edit()?;
    mended.replace_range(edit.span.clone(), &edit.text);
    assert!(grammar.parse(&mended).errors().is_empty(), "{mended:?}");
    Some(mended)
}

#[test]
fn they_mend_the_text() {
    for (grammar, text, wanted) in [
        (&*JSON, "[1\n 2]", "[1,\n 2]"),
        (&JSON, "[1: 2]", "[1, 2]"),
        (&JSON, "[1,\u{200b}2]", "[1,2]"),
        (&JSON, "[True]", "[true]"),
        (&JSON, "[{\"a\": [1\n", "[{\"a\": [1]}]\n"),
        (&JSON, "[\"a b\n]", "[\"a b\"\n]"),
        (&LUA, "if x thn f() end", "if x then f() end"),
        (&LUA, "do f() -- note", "do f() end  -- note"),
        (&MODES, "a = f(g(b\nc = d\n", "a = f(g(b))\nc = d\n"),
    ] {
        assert_eq!(mended(grammar, text).as_deref(), Some(wanted));
    }
}

#[test]
fn a_guess_at_a_value_is_not_offered() {
    assert_eq!(mended(&JSON, "[1, 2,]"), None);
    assert_eq!(mended(&JSON, "[1,"), None);
    assert_eq!(mended(&LUA, "x = 1 + * 2"), None);
}

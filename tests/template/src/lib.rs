//! Embeds `grammars/template.grammar` through a build script, in a crate that forbids `unsafe`.

#![forbid(unsafe_code)]

use std::collections::BTreeSet;

use template::Step;
use template::ast::{Repetition, Variable};

/// The generated lexer, parser and typed views.
pub mod template {
    include!(concat!(env!("OUT_DIR"), "/template.rs"));
}

/// The variables that a template needs from outside: those that no `for` around them binds.
pub fn free_variables(text: &str) -> BTreeSet<String> {
    let tree = template::parse(text);
    let (mut free, mut bound) = (BTreeSet::new(), Vec::new());
    for step in tree.root().preorder() {
        let (Step::Enter(node) | Step::Exit(node)) = step else { continue };
        let binder = node.parent().and_then(Repetition::cast);
        let binder =
            binder.filter(|binder| binder.body().is_some_and(|body| body.syntax() == node));
        match (step, binder.and_then(Repetition::variable)) {
            (Step::Enter(_), Some(name)) => bound.push(name.text()),
            (_, Some(_)) => drop(bound.pop()),
            _ if Variable::cast(node).is_some() && !bound.contains(&node.text()) => {
                free.insert(node.text().into_owned());
            }
            _ => {}
        }
    }
    free
}

#[cfg(test)]
mod tests {
    use super::template::ast::Conditional;
    use super::template::{self, Entry, Event, NodeKind, TokenKind};

    const TEXT: &str = r#"{% for x in x %}{{ x.a | f("${ y | g("${z}") }") }}{% end %}{{ w }}"#;

    #[test]
    fn finds_variables_in_nested_strings() {
        assert_eq!(Vec::from_iter(super::free_variables(TEXT)), ["w", "x", "y", "z"]);
        assert_eq!(Vec::from_iter(super::free_variables("{%for a in b%}{{a}}{%end%}")), ["b"]);
    }

    #[test]
    fn completes_a_keyword() {
        let completion = template::complete("{% for x i", 10);
        assert_eq!(completion.span(), 9..10);
        assert!(completion.literals().map(|(_, text)| text).eq(["in"]));
    }

    #[test]
    fn tokens_follow_the_modes() {
        use TokenKind::*;
        let kinds = Vec::from_iter(template::tokens(r#"a{{"a${a}"}}"#).map(|token| token.kind()));
        let string = [OpenString, Characters, OpenHole, Name, CloseHole, CloseString];
        assert_eq!(kinds, [&[Text, OpenOutput], &string[..], &[CloseOutput]].concat());
    }

    #[test]
    fn a_stream_gives_the_same_events() {
        let streamed: Result<Vec<_>, _> = template::read_events(TEXT.as_bytes()).collect();
        assert_eq!(streamed.unwrap(), template::events(TEXT).collect::<Vec<_>>());
        assert_eq!(template::events(TEXT).next(), Some(Event::Enter(NodeKind::Template)));
    }

    #[test]
    fn labels_tell_children_of_one_kind_apart() {
        let tree = Entry::Conditional.parse("{% if a %}yes{% else %}no{% end %}");
        let conditional = Conditional::cast(tree.root()).unwrap();
        assert_eq!(conditional.then().unwrap().syntax().text(), "yes");
        assert_eq!(conditional.otherwise().unwrap().syntax().text(), "no");
    }
}

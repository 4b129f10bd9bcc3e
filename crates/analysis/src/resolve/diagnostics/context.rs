//! Sets of tokens, tests, and the actions that name other tokens.

use ellkay_syntax::ast::Name;
use ellkay_syntax::{Code, Diagnostic, Span};

pub fn exclusive_actions(owner: &str, pair: [(&str, Span); 2], reason: &str) -> Diagnostic {
    let [(one, first), (other, second)] = pair;
    Diagnostic::new(Code("E0150"), format!("`{owner}` cannot have both `{one}` and `{other}`"))
        .label(first, format!("`{one}` is given here"))
        .label(second, format!("and `{other}` here"))
        .note(reason)
        .help("remove one of them")
}

/// `objection` is what is wrong with the kind, and what to do about it.
pub fn bad_alias(span: Span, owner: &str, kind: &str, objection: (&str, &str)) -> Diagnostic {
    Diagnostic::new(Code("E0151"), format!("`{owner}` cannot be reported as `{kind}`"))
        .label(span, objection.0)
        .help(objection.1)
}

fn bad_set(message: String) -> Diagnostic {
    Diagnostic::new(Code("E0152"), message)
}

pub fn bad_member(span: Span, action: &str, owner: &str, member: &str, why: &str) -> Diagnostic {
    bad_set(format!("the `{action}` of `{owner}` cannot name `{member}`"))
        .label(span, format!("this set holds `{member}`"))
        .note(why)
        .help("take it out of the set")
}

pub fn rescan_of_nothing(span: Span, owner: &str) -> Diagnostic {
    bad_set(format!("the `instead_of` of `{owner}` names no token"))
        .label(span, "this set is empty")
        .help("name the tokens that the lexer makes where this one would begin")
}

pub fn rescan_without_rules(span: Span, owner: &str) -> Diagnostic {
    Diagnostic::new(Code("E0153"), format!("`{owner}` has `instead_of`, but there is no rule"))
        .label(span, "only the parser can ask for this token")
        .help("add the rules, or choose by the token before with `follows` or `not_follows`")
}

/// `what` is a phrase such as "a repeat". It may stand in a fragment or argument that `set` names.
pub fn not_a_set(span: Span, what: &str, set: Span, owner: &str) -> Diagnostic {
    let message = format!("{what} cannot stand in a set of tokens in `{owner}`");
    let diagnostic = Diagnostic::new(Code("E0171"), message)
        .label(span, "not a single token")
        .help("a set is tokens, literals, `EOF` and fragments that are choices of those, with `|`");
    let is_within = span.file == set.file && set.start <= span.start && span.end <= set.end;
    if is_within { diagnostic } else { diagnostic.label(set, "used as a set here") }
}

pub fn set_cycle(span: Span, fragment: &str, set: Span) -> Diagnostic {
    Diagnostic::new(Code("E0172"), format!("the set `{fragment}` is defined in terms of itself"))
        .label(span, format!("this leads back to `{fragment}`"))
        .label(set, "used as a set here")
        .help("list the tokens, or remove the alternative that leads back")
}

/// `action` is `more` or `as`.
pub fn hidden_token(span: Span, owner: &str, token: &Name, action: &str) -> Diagnostic {
    let help = match action {
        "more" => "name the token that finishes its text",
        _ => "name the token that it is reported as",
    };
    Diagnostic::new(
        Code("E0173"),
        format!("`{owner}` names `{}`, which has `{action}`", token.text),
    )
    .label(span, "no token ever has this kind")
    .label(token.span, format!("declared with `{action}`"))
    .help(help)
}

pub fn label_on_test(label: &Name, owner: &str) -> Diagnostic {
    Diagnostic::new(Code("E0174"), format!("the label `{}` in `{owner}` is on a test", label.text))
        .label(label.span, "a test gives no child to name")
        .help("remove the label, or move it to what comes after the test")
}

pub fn impossible_rule(span: Span, name: &str) -> Diagnostic {
    Diagnostic::new(Code("E0175"), format!("the rule `{name}` can match nothing"))
        .label(span, "every alternative is switched off")
        .note("each needs `@never`, or a test or a `!` that no token passes")
        .help(format!("leave an alternative on, or rename it to `_{name}` to make it a fragment"))
}

//! Rule bodies and parameters.

use ellkay_syntax::ast::Name;
use ellkay_syntax::{Code, Diagnostic, Span, json_string};

use super::wording::{LISTED, listing};

pub fn token_form_in_rule(span: Span, what: &str, owner: &str) -> Diagnostic {
    Diagnostic::new(Code("E0160"), format!("{what} cannot stand in the rule `{owner}`"))
        .label(span, "this matches characters, and a rule matches tokens")
        .help("declare a token for it, with a name that begins with an upper-case letter")
}

pub fn count_in_rule(span: Span, owner: &str) -> Diagnostic {
    Diagnostic::new(Code("E0161"), format!("a counted repeat cannot stand in the rule `{owner}`"))
        .label(span, "counts are for token patterns")
        .help("write it out: `x{1,3}` is `x (x x?)?`")
}

pub fn trivia_in_rule(span: Span, owner: &str, token: &str, declared: Option<Span>) -> Diagnostic {
    let diagnostic =
        Diagnostic::new(Code("E0162"), format!("`{owner}` names the trivia token `{token}`"))
            .label(span, "the parser never sees trivia, so this cannot match");
    match declared {
        Some(declared) => diagnostic
            .label(declared, "this token is skipped")
            .help("remove it, or do not skip the token"),
        None => diagnostic.help(format!("remove it, or declare your own `{token}`")),
    }
}

pub fn fragment_in_rule(span: Span, owner: &str, fragment: &str) -> Diagnostic {
    Diagnostic::new(Code("E0163"), format!("`{owner}` names the token fragment `{fragment}`"))
        .label(span, "a fragment is part of other tokens, and no token itself")
        .help(format!("rename it to `{}` to make it a token", fragment.trim_start_matches('_')))
}

pub fn ambiguous_literal<'a>(
    span: Span,
    text: &str,
    owner: &str,
    tokens: impl ExactSizeIterator<Item = &'a Name> + Clone,
) -> Diagnostic {
    let names = listing(tokens.clone().map(|name| name.text.as_str()));
    let message = format!("{} in `{owner}` fits several tokens: {names}", json_string(text));
    let diagnostic = Diagnostic::new(Code("E0164"), message)
        .label(span, "which token is meant?")
        .help("write the token's name");
    tokens.take(LISTED).fold(diagnostic, |d, name| d.label(name.span, "declared as this literal"))
}

pub fn empty_literal(span: Span, owner: &str) -> Diagnostic {
    Diagnostic::new(Code("E0165"), format!("`{owner}` names the empty string as a token"))
        .label(span, "a token cannot be empty")
        .help("leave the alternative empty, or make the others optional with `?`")
}

pub fn not_top_level(span: Span, what: &str, owner: &str) -> Diagnostic {
    Diagnostic::new(Code("E0166"), format!("{what} in `{owner}` is not on a top-level alternative"))
        .label(span, "this is inside a group or an argument")
        .help("move the group's alternatives into a rule or fragment of their own")
}

pub fn prefer_count(span: Span, owner: &str) -> Diagnostic {
    Diagnostic::new(Code("E0167"), format!("`@prefer` in `{owner}` must look at 1 to 255 tokens"))
        .label(span, "out of range")
        .help("`@prefer` alone looks at one token")
}

pub fn parameters_not_allowed(name: &Name, span: Span) -> Diagnostic {
    let text = &name.text;
    let help = match name.is_token() {
        true => "write the pattern out for each use".to_owned(),
        false => {
            format!("rename it to `_{text}`, and add `#{text}` after its body to keep the node")
        }
    };
    Diagnostic::new(Code("E0168"), format!("`{text}` cannot have parameters"))
        .label(span, "only a rule fragment has parameters")
        .help(help)
}

pub fn argument_count(name: &Name, expected: usize, given: usize) -> Diagnostic {
    let (text, plural) = (&name.text, if expected == 1 { "" } else { "s" });
    let help = match expected {
        0 => format!("write `{text}` alone"),
        _ => format!("write `{text}<…>` with one argument for each parameter"),
    };
    Diagnostic::new(
        Code("E0169"),
        format!("`{text}` takes {expected} argument{plural}, not {given}"),
    )
    .label(name.span, "wrong number of arguments")
    .help(help)
}

pub fn endless_growth(span: Span, caller: &str, callee: &str) -> Diagnostic {
    Diagnostic::new(Code("E0170"), format!("the argument of `{callee}` grows without end"))
        .label(span, format!("each use of `{caller}` leads to one with a larger argument"))
        .note("each distinct use of a fragment becomes a rule, so there would be infinitely many")
        .help("in a recursive use, pass parameters on unchanged")
}

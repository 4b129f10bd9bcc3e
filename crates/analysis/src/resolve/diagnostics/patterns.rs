//! Token patterns, actions and `@states`.

use ellkay_syntax::ast::{Acceptor, Action, Name};
use ellkay_syntax::{Code, Diagnostic, Span};

use super::super::sets::MAX_SPELLINGS;
use super::wording::{listing, suggest};

const CONDITIONS: &str = "to test the next character, write `-> before(…)` or `-> not_before(…)`";

pub fn token_cycle(members: &[&Name], first_use: Span) -> Diagnostic {
    let names = listing(members.iter().map(|name| name.text.as_str()));
    let how = if members.len() == 1 {
        "is defined in terms of itself"
    } else {
        "are defined in terms of each other"
    };
    Diagnostic::new(Code("E0120"), format!("{names} {how}"))
        .label(first_use, format!("this leads back to `{}`", members[0].text))
        .note("a pattern is pasted in wherever it is named, so this would never end")
        .help("repeat with `*` or `+`; for nesting, use a rule, or a mode with `push` and `pop`")
}

pub fn rule_for_token(name: &Name, place: &str) -> Diagnostic {
    Diagnostic::new(Code("E0121"), format!("{place} names the rule `{}`", name.text))
        .label(name.span, "only a token or a token fragment can stand here")
        .note("a name whose first letter is upper case is a token, and lower case a rule")
        .help("change the case of one of the names")
}

pub fn cannot_paste(name: &Name, owner: &str, reason: &str) -> Diagnostic {
    Diagnostic::new(Code("E0122"), format!("`{owner}` cannot use `{}` as a pattern", name.text))
        .label(name.span, "it has no pattern to paste")
        .note(reason)
        .help("put the text that both need in a fragment, or join the tokens in a rule")
}

fn not_for_tokens(what: &str, owner: &str) -> Diagnostic {
    Diagnostic::new(Code("E0123"), format!("{what} cannot stand in the token `{owner}`"))
}

pub fn rule_form_in_token(span: Span, what: &str, owner: &str) -> Diagnostic {
    not_for_tokens(what, owner)
        .label(span, "this is for rules")
        .note("a token takes its longest match and makes no node")
        .help("remove it, or begin the name with a lower-case letter to make a rule")
}

pub fn test_in_token(span: Span, what: &str, owner: &str) -> Diagnostic {
    not_for_tokens(what, owner).label(span, "this tests the next token of a rule").help(CONDITIONS)
}

pub fn bad_regex(span: Span, owner: &str, cause: &str) -> Diagnostic {
    Diagnostic::new(Code("E0124"), format!("invalid regex in `{owner}`: {cause}"))
        .label(span, cause)
        .help("the syntax is that of Rust's `regex` crate; a `\\` makes punctuation literal")
}

pub fn anchor(span: Span, owner: &str) -> Diagnostic {
    Diagnostic::new(Code("E0125"), format!("the regex of `{owner}` has an anchor"))
        .label(span, "anchors are not supported")
        .note(
            "a token starts where the last one ended and takes its longest match, so it needs none",
        )
        .help(CONDITIONS)
        .help("for the character itself, write `\\^` or `\\$`")
}

pub fn look_around(span: Span, owner: &str) -> Diagnostic {
    Diagnostic::new(Code("E0126"), format!("the regex of `{owner}` has look-around"))
        .label(span, "look-ahead and look-behind are not supported")
        .help(CONDITIONS)
        .help("to depend on what came before, write `-> after(…)` or `-> follows(…)`")
}

pub fn lazy_repeat(span: Span, owner: &str) -> Diagnostic {
    Diagnostic::new(Code("E0127"), format!("the regex of `{owner}` has a lazy repeat"))
        .label(span, "lazy repeats are not supported")
        .note("a token takes its longest match, so this would be greedy")
        .help(r#"to stop at the first closer, write "/*" !"*/"* "*/""#)
}

pub fn backreference(span: Span, owner: &str) -> Diagnostic {
    Diagnostic::new(Code("E0128"), format!("the regex of `{owner}` has a backreference"))
        .label(span, "backreferences are not supported")
        .help(
            r#"to close with the opener's text, write "[" fence:"="* "[" -> until("]" fence "]")"#,
        )
        .help("for a character by number, write `\\x00` or `\\u{0}`")
}

pub fn cannot_negate(span: Span, owner: &str) -> Diagnostic {
    Diagnostic::new(Code("E0129"), format!("`!` in `{owner}` needs characters or strings"))
        .label(span, "this is not a list of characters, ranges and non-empty strings")
        .note(format!(
            "a caseless string counts as all its spellings, of which it may have {MAX_SPELLINGS}"
        ))
        .help("join them with `|`, and put a repeat outside: `!('a'..'z' | \"--\")*`")
}

pub fn text_needs_repeat(span: Span, owner: &str) -> Diagnostic {
    Diagnostic::new(Code("E0130"), format!("`!` before a string in `{owner}` needs `*` or `+`"))
        .label(span, "no single character is the opposite of a string")
        .help("`!\"ab\"*` is text that does not hold \"ab\"; `!('a' | 'b')` is one other character")
}

pub fn unknown_action(name: &Name, owner: &str, nearest: Option<&str>) -> Diagnostic {
    let diagnostic =
        Diagnostic::new(Code("E0131"), format!("unknown action `{}` on `{owner}`", name.text))
            .label(name.span, "not an action");
    suggest(
        diagnostic,
        nearest,
        "the actions are skip, more, as, push, pop, switch, until, instead_of, before, after and \
         follows, and the last three with `not_`",
    )
}

pub fn malformed_action(action: &Action, owner: &str, example: &str) -> Diagnostic {
    let name = &action.name.text;
    Diagnostic::new(Code("E0132"), format!("`{name}` on `{owner}` has the wrong arguments"))
        .label(action.span, "malformed action")
        .help(format!("write it as `{example}`"))
}

pub fn actions_not_allowed(name: &Name, span: Span) -> Diagnostic {
    let kind = if name.is_token() { "fragment" } else { "rule" };
    Diagnostic::new(Code("E0133"), format!("the {kind} `{}` cannot have actions", name.text))
        .label(span, "only a token has actions")
        .help("move them to a token, whose name begins with an upper-case letter")
}

/// `edge` is `EOF` for a condition on the next character, and `START` for one on the last.
pub fn bad_characters(span: Span, owner: &str, edge: &str) -> Diagnostic {
    let (side, action) =
        if edge == "EOF" { ("past", "not_before") } else { ("before", "not_after") };
    Diagnostic::new(
        Code("E0134"),
        format!("the condition on `{owner}` can test only one ASCII character"),
    )
    .label(span, format!("not an ASCII character, a range of them or `{edge}`"))
    .note(format!("the lexer looks one byte {side} the match"))
    .help(format!("join single characters with `|`: `{action}('.' | 'a'..'z' | {edge})`"))
}

pub fn nested_label(name: &Name, owner: &str) -> Diagnostic {
    Diagnostic::new(
        Code("E0135"),
        format!("the label `{}` in `{owner}` is inside a group or a choice", name.text),
    )
    .label(name.span, "every match must pass through the label once")
    .help("move it to the top level, and put choices in groups beside it or under it")
}

pub fn unused_label(label: &Name, owner: &Name) -> Diagnostic {
    let text = &label.text;
    Diagnostic::new(
        Code("E0136"),
        format!("no closer of `{}` repeats the label `{text}`", owner.text),
    )
    .label(label.span, "in a token, a label marks the text that `until` looks for")
    .help(format!("name it in the token's `-> until(… {text} …)`, or remove it"))
}

pub fn unknown_label(name: &Name, owner: &str, declared: Option<&str>) -> Diagnostic {
    let text = &name.text;
    let diagnostic = Diagnostic::new(
        Code("E0137"),
        format!("unknown label `{text}` in the closer of `{owner}`"),
    )
    .label(name.span, "the opener has no such label");
    suggest(diagnostic, declared, format!("label part of the opener: `{text}:\"=\"*`"))
}

pub fn fence_length(label: &Name, owner: &str, side: &str) -> Diagnostic {
    let text = &label.text;
    Diagnostic::new(
        Code("E0138"),
        format!("what stands {side} the label `{text}` in `{owner}` has no fixed length"),
    )
    .label(label.span, "the lexer finds this text by counting bytes from the opener's ends")
    .help("declare one token for each length, or move the varying part under the label")
}

pub fn bad_closer(span: Span, owner: &str) -> Diagnostic {
    Diagnostic::new(
        Code("E0139"),
        format!("the closer of `{owner}` can hold only strings and the label"),
    )
    .label(span, "not a case-sensitive string or the label")
    .help(r#"write them in a row: until("]" fence "]")"#)
}

pub fn empty_closer(span: Span, owner: &str) -> Diagnostic {
    Diagnostic::new(Code("E0140"), format!("the closer of `{owner}` can be empty"))
        .label(span, "it would close the token at once")
        .help("add a string to it, or make the labelled part match at least one character")
}

pub fn no_states(span: Span) -> Diagnostic {
    Diagnostic::new(Code("E0141"), "this `@states` block has no states")
        .label(span, "it has no start")
        .help("define one, such as `start = 'a' -> ^A;`")
}

pub fn unknown_state(name: &Name, owner: &str, nearest: Option<&str>) -> Diagnostic {
    let text = &name.text;
    let diagnostic =
        Diagnostic::new(Code("E0142"), format!("`{owner}` leads to the unknown state `{text}`"))
            .label(name.span, "not defined in this block");
    suggest(
        diagnostic,
        nearest,
        format!("define it, or write `^{}` to accept a token", text.to_uppercase()),
    )
}

pub fn two_acceptors(acceptor: &Acceptor, state: &str, earlier: &str) -> Diagnostic {
    let later = &acceptor.name.text;
    Diagnostic::new(
        Code("E0143"),
        format!("the state `{state}` accepts both `{earlier}` and `{later}`"),
    )
    .label(acceptor.span, "the second acceptor")
    .note("the definitions of one state add up")
    .help("keep one acceptor, or use two states")
}

pub fn actions_differ(acceptor: &Acceptor, first: Span) -> Diagnostic {
    Diagnostic::new(
        Code("E0144"),
        format!("the acceptors of `{}` have different actions", acceptor.name.text),
    )
    .label(acceptor.span, "these actions differ")
    .label(first, "from these")
    .note("actions belong to the token, wherever it is accepted")
    .help("write the same actions each time, or use two tokens")
}

pub fn action_in_states(action: &Name, owner: &str) -> Diagnostic {
    Diagnostic::new(
        Code("E0145"),
        format!("the acceptor `^{owner}` cannot have the action `{}`", action.text),
    )
    .label(action.span, "only a token with a pattern can have this")
    .help("declare the token with a pattern, beside the block")
}

pub fn bad_matcher(span: Span, owner: &str) -> Diagnostic {
    Diagnostic::new(Code("E0146"), format!("a transition of `{owner}` needs characters or strings"))
        .label(span, "this is not a non-empty string, a set of characters or `_`")
        .help("for a repeat, let a state lead to itself")
}

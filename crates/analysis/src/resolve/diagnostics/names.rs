//! Declarations, imports, modes and limits.

use std::path::Path;

use ellkay_syntax::ast::{Attribute, AttributeKind, Name};
use ellkay_syntax::{Code, Diagnostic, Span};

use super::wording::suggest;
use crate::grammar::MAX_KINDS;
use crate::highlight::Class;

pub fn cannot_import(span: Span, path: &Path, cause: &str) -> Diagnostic {
    Diagnostic::new(Code("E0101"), format!("cannot import `{}`", path.display()))
        .label(span, "imported here")
        .note(cause)
        .help("give the path relative to the file that imports it")
}

/// `place` is the rule, token or directive in which the name stands, in backquotes.
pub fn unknown_name(name: &Name, place: &str, nearest: Option<&str>) -> Diagnostic {
    let (text, kind) = (&name.text, if name.is_token() { "token" } else { "rule" });
    let diagnostic = Diagnostic::new(Code("E0102"), format!("unknown {kind} `{text}` in {place}"))
        .label(name.span, "not declared");
    suggest(diagnostic, nearest, format!("declare it as `{text} = …;`, or import a file that does"))
}

pub fn duplicate(name: &Name, first: Span) -> Diagnostic {
    Diagnostic::new(Code("E0103"), format!("`{}` is declared twice", name.text))
        .label(name.span, "declared again here")
        .label(first, "first declared here")
        .note("all modes and all imported files share one set of names")
        .help(
            "rename one, join them with `|`, or put one token in several modes with `@mode(a, b)`",
        )
}

pub fn reserved_name(name: &Name) -> Diagnostic {
    let owner = if name.text == "EOF" {
        "the end of the input"
    } else {
        "trivia and defaults in `@states`"
    };
    Diagnostic::new(Code("E0104"), format!("the name `{}` is reserved", name.text))
        .label(name.span, format!("it stands for {owner}"))
        .help("choose another name")
}

pub fn eof_named(span: Span, place: &str) -> Diagnostic {
    Diagnostic::new(Code("E0105"), format!("{place} cannot name `EOF`"))
        .label(span, "a reserved name, not a token to match")
        .note("an entry rule must reach the end of the input anyway")
        .help("remove it, or test for it: `@before(EOF)` in a rule, `-> before(EOF)` on a token")
}

pub fn unknown_mode(name: &Name, nearest: Option<&str>) -> Diagnostic {
    let diagnostic = Diagnostic::new(Code("E0106"), format!("unknown mode `{}`", name.text))
        .label(name.span, "no token lives in this mode");
    suggest(diagnostic, nearest, format!("put `@mode({})` before its tokens", name.text))
}

pub fn empty_mode(span: Span, token: &str, mode: &str) -> Diagnostic {
    Diagnostic::new(
        Code("E0107"),
        format!("`{token}` enters the mode `{mode}`, which has no tokens"),
    )
    .label(span, "all input after this token would be unmatched")
    .help(format!("put `@mode({mode})` before the tokens that belong there"))
}

fn misplaced(message: String) -> Diagnostic {
    Diagnostic::new(Code("E0108"), message)
}

pub fn misplaced_attribute(attribute: &Attribute, target: &str) -> Diagnostic {
    let for_tokens = (
        "this is for tokens",
        "move it before a token, whose name begins with an upper-case letter, or remove it",
    );
    let for_rules =
        ("this is for rules", "move it before a rule, or write `@unbounded;` to cover all rules");
    let for_one =
        ("this is for one token or rule", "move it before the one that messages should call so");
    let for_text = ("this is for tokens and rules", "move it before a token, a rule or a block");
    let (name, (label, help)) = match attribute.kind {
        AttributeKind::Describe(_) => ("@describe", for_one),
        AttributeKind::Highlight(_) => ("@highlight", for_text),
        AttributeKind::Mode(_) => ("@mode", for_tokens),
        AttributeKind::Soft(_) => ("@soft", for_tokens),
        AttributeKind::Unbounded => ("@unbounded", for_rules),
    };
    misplaced(format!("`{name}` cannot apply to {target}")).label(attribute.span, label).help(help)
}

pub fn unfit_description(span: Span) -> Diagnostic {
    Diagnostic::new(Code("E0114"), "a description must be a few words on one line")
        .label(span, "this is blank, or has a control character")
        .help("write what follows \"expected\" in a message, as in `@describe(\"a port number\")`")
}

pub fn unknown_class(name: &Name, nearest: Option<&str>) -> Diagnostic {
    let all = Vec::from_iter(Class::ALL.iter().map(|class| class.name())).join(", ");
    let diagnostic =
        Diagnostic::new(Code("E0115"), format!("unknown highlight class `{}`", name.text))
            .label(name.span, "not one of LSP's semantic token types");
    suggest(diagnostic, nearest, format!("the classes are {all}"))
}

pub fn unbounded_in_block(span: Span) -> Diagnostic {
    misplaced("`@unbounded;` cannot stand in a block".into())
        .label(span, "this covers the whole grammar")
        .help("move it out of the block, or write `@unbounded` before the block to cover its rules")
}

pub fn extends_without_mode(span: Span) -> Diagnostic {
    Diagnostic::new(Code("E0109"), "`extends` needs a mode before it")
        .label(span, "which mode extends?")
        .help("write `@mode(inner) extends default;`")
}

pub fn repeated(what: &str, span: Span, first: Span) -> Diagnostic {
    Diagnostic::new(Code("E0110"), format!("{what} may be given only once"))
        .label(span, "given again here")
        .label(first, "first given here")
        .help("remove one of them")
}

pub fn not_a_token_name(name: &Name, declarer: &str) -> Diagnostic {
    let text = &name.text;
    Diagnostic::new(
        Code("E0111"),
        format!("{declarer} declares a token, and `{text}` cannot name one"),
    )
    .label(name.span, "not a token's name")
    .help("begin it with an upper-case letter")
}

pub fn unfit_token(name: &Name, directive: &str, reason: &str) -> Diagnostic {
    Diagnostic::new(Code("E0112"), format!("`{}` cannot be used with {directive}", name.text))
        .label(name.span, "not an ordinary token")
        .note(reason)
        .help("use a token that has its own declaration and is neither skipped nor soft")
}

pub fn empty_grammar(span: Span) -> Diagnostic {
    Diagnostic::new(Code("E0113"), "the grammar is empty")
        .label(span, "no token or rule is declared")
        .help("declare a token, such as `WORD = /[a-z]+/;`")
}

pub fn unused_token(name: &Name) -> Diagnostic {
    Diagnostic::new(Code("W0101"), format!("the token `{}` is unused", name.text))
        .label(name.span, "no rule names it")
        .note("input that holds it is always a syntax error")
        .help("use it in a rule, make it trivia with `-> skip`, or remove it")
}

pub fn unused_fragment(name: &Name) -> Diagnostic {
    let label = if name.is_token() { "no token names it" } else { "no entry rule leads to it" };
    Diagnostic::new(Code("W0102"), format!("the fragment `{}` is unused", name.text))
        .label(name.span, label)
        .help("use it or remove it")
}

/// `user` is a token that `culprit` is a fragment of.
pub fn too_large(culprit: &str, user: Option<&str>, span: Span, limit: usize) -> Diagnostic {
    let within = user.map_or(String::new(), |token| format!(", a part of `{token}`,"));
    Diagnostic::new(
        Code("E0402"),
        format!("`{culprit}`{within} passes the size limit of {limit} elements"),
    )
    .label(span, "the limit was passed here")
    .note("fragments, counted repeats and arguments count once for each time they are written out")
    .help("use smaller counts or fewer copies, or raise the limit with `--max-size`")
}

pub fn modes_too_large(span: Option<Span>, limit: usize) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        Code("E0403"),
        format!("the modes pass the size limit of {limit} elements"),
    )
    .note("a token counts once for each mode that it lives in")
    .help("share fewer tokens between modes, or raise the limit with `--max-size`");
    span.into_iter().fold(diagnostic, |d, span| d.label(span, "the limit was passed here"))
}

pub fn too_many(what: &str, span: Span) -> Diagnostic {
    Diagnostic::new(Code("E0404"), format!("the grammar passes the limit of {MAX_KINDS} {what}"))
        .label(span, "this is the first too many")
        .note("their ids have a fixed width in generated code, so no flag raises this limit")
        .help("merge some of them, or turn rules into fragments with a leading `_`")
}

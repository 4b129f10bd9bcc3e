//! One constructor for each diagnostic about files and syntax. See `docs/diagnostics/syntax.md`.

use crate::{Code, Diagnostic, Span};

const SAVE_AS: &str = "save the file as UTF-8, or as UTF-16 with a byte order mark";

pub(crate) fn not_utf8(file: &str, span: Span, byte: u8) -> Diagnostic {
    Diagnostic::new(Code("E0001"), format!("`{file}` is not valid UTF-8"))
        .label(span, format!("the byte 0x{byte:02X} is not UTF-8 here"))
        .note("it may have been saved in a legacy code page, such as Latin-1 or Windows-1252")
        .help(SAVE_AS)
}

pub(crate) fn unsupported_encoding(file: &str, reason: &str) -> Diagnostic {
    Diagnostic::new(Code("E0002"), format!("`{file}` {reason}")).help(SAVE_AS)
}

pub(crate) fn stray_character(span: Span, character: char) -> Diagnostic {
    let code_point = u32::from(character);
    let shown = match character {
        '!'..='~' => format!("`{character}`"),
        _ if character.is_alphanumeric() => format!("`{character}` (U+{code_point:04X})"),
        _ => format!("U+{code_point:04X}"),
    };
    let help = match character {
        '[' | ']' => {
            "write a character class as a regex, `/[a-z]/`, and an optional part as `(x)?`"
        }
        '~' => "write `!` for \"anything but\"; a sequence needs no operator",
        '\u{2018}' | '\u{2019}' | '\u{201C}' | '\u{201D}' | '`' => {
            "use straight quotes: `\"` or `'`"
        }
        _ if character.is_alphanumeric() => "names consist of ASCII letters, digits and `_`",
        _ if character.is_whitespace() => "replace it with an ordinary space",
        _ => "to match it, put it in quotes",
    };
    Diagnostic::new(Code("E0003"), format!("unexpected character {shown}"))
        .label(span, "not part of the grammar language")
        .help(help)
}

pub(crate) fn unclosed(span: Span, what: &str, closer: &str) -> Diagnostic {
    let place =
        if closer == "*/" { "" } else { " on the same line; a line break is written `\\n`" };
    Diagnostic::new(Code("E0004"), format!("this {what} is never closed"))
        .label(span, "it opens here")
        .help(format!("close it with `{closer}`{place}"))
}

pub(crate) fn bad_escape(span: Span, escape: &str) -> Diagnostic {
    let label = match escape.starts_with("\\u") {
        true => "needs 1 to 6 hex digits in braces that name a Unicode scalar value",
        false => "unknown escape",
    };
    Diagnostic::new(Code("E0005"), format!("invalid escape `{escape}`"))
        .label(span, label)
        .help(r#"the escapes are \n \r \t \0 \\ \' \" and \u{1F600}"#)
}

pub(crate) fn not_one_character(span: Span, count: usize) -> Diagnostic {
    Diagnostic::new(Code("E0006"), "single quotes hold exactly one character")
        .label(span, format!("this has {count}"))
        .help("write text in double quotes")
}

pub(crate) fn unknown_directive(span: Span, text: &str) -> Diagnostic {
    Diagnostic::new(Code("E0007"), format!("unknown directive `{text}`"))
        .label(span, "not a directive")
        .help("a declaration may begin with @describe, @highlight, @mode, @soft, @import, @layout, @states or @unbounded")
        .help("an alternative may begin with @prefer, @right, @nonassoc or @same")
        .help("the tests are @before, @not_before, @new_line, @same_line, @adjacent and @never")
}

pub(crate) fn unexpected(
    span: Span,
    expected: &str,
    found: &str,
    help: Option<&str>,
) -> Diagnostic {
    let mut diagnostic = out_of_place(format!("expected {expected}, found {found}"))
        .label(span, format!("expected {expected}"));
    diagnostic.helps.extend(help.map(str::to_owned));
    diagnostic
}

fn out_of_place(message: String) -> Diagnostic {
    Diagnostic::new(Code("E0008"), message)
}

pub(crate) fn backwards(span: Span, what: &str) -> Diagnostic {
    Diagnostic::new(Code("E0009"), format!("this {what} runs backwards"))
        .label(span, "its start is greater than its end")
        .help("write the lower bound first")
}

pub(crate) fn name_without_letter(span: Span, name: &str) -> Diagnostic {
    Diagnostic::new(Code("E0010"), format!("the name `{name}` has no letter"))
        .label(span, "neither a token nor a rule")
        .help("add a letter: the first is upper case for a token and lower case for a rule")
}

pub(crate) fn number_too_large(span: Span) -> Diagnostic {
    Diagnostic::new(Code("E0011"), "this number is too large")
        .label(span, format!("more than {}", u32::MAX))
        .help("for a repeat without an upper bound, write `*`, `+` or `{2,}`")
}

/// `culprit` is a phrase such as "`expr`" or "this block".
pub fn too_deep(span: Span, culprit: &str, limit: usize) -> Diagnostic {
    Diagnostic::new(
        Code("E0401"),
        format!("{culprit} passes the limit of {limit} levels of nesting"),
    )
    .label(span, "nested too deeply")
    .note("groups, blocks, arguments, stacked repeats and regex groups each add a level")
    .help("flatten it, or raise the limit with `--max-nesting`")
}

pub(crate) fn stray_unbounded(span: Span) -> Diagnostic {
    out_of_place("expected `;` or a rule after `@unbounded`".into())
        .label(span, "this covers nothing")
        .help("write `@unbounded;` to cover the whole grammar, or put it before the name of a rule")
}

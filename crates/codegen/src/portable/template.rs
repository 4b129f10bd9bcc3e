//! Fills a runtime's source file for one grammar.
//!
//! A runtime is an ordinary source file. Where it says `mylang`, `MyLang`, `myLang` or `MYLANG` the
//! grammar's name goes, and the lines from a comment `ellkay:begin NAME` to one `ellkay:end` give
//! way to what is printed for `NAME`. What stands between them lets the file build and be linted.

use heck::{ToLowerCamelCase, ToUpperCamelCase};

use crate::writer::Writer;

/// Puts the module's name in. A grammar's own text never passes through here.
pub fn rename(text: &str, module: &str) -> String {
    let tail = if module.ends_with('_') { "_" } else { "" };
    let forms = [
        ("mylang", module.to_owned()),
        ("MYLANG", module.to_ascii_uppercase()),
        ("MyLang", module.to_upper_camel_case() + tail),
        ("myLang", module.to_lower_camel_case() + tail),
    ];
    forms.iter().fold(text.to_owned(), |text, (placeholder, name)| text.replace(placeholder, name))
}

/// Keeps the lines between the comments `ellkay:if defers` and `ellkay:endif` only in a grammar that
/// defers, so that no other pays for them. The comments themselves always go.
pub fn select(template: &str, defers: bool) -> String {
    let mut is_kept = true;
    let keeps = |line: &&str| {
        let (opens, closes) = (line.contains("ellkay:if defers"), line.contains("ellkay:endif"));
        is_kept = if opens { defers } else { is_kept || closes };
        is_kept && !opens && !closes
    };
    template.split_inclusive('\n').filter(keeps).collect()
}

/// `unit` is the language's one level of indentation.
pub fn fill(
    template: &str,
    module: &str,
    unit: &'static str,
    mut region: impl FnMut(&str, &mut Writer),
) -> String {
    let (mut out, template) = (Writer::new(unit), rename(template, module));
    let mut lines = template.lines();
    while let Some(line) = lines.next() {
        let Some((_, name)) = line.split_once("ellkay:begin ") else {
            out.line(line);
            continue;
        };
        let depth = (line.len() - line.trim_start().len()) / unit.len();
        (0..depth).for_each(|_| out.indent());
        region(name.split(' ').next().unwrap_or(name), &mut out);
        (0..depth).for_each(|_| out.dedent());
        lines.by_ref().find(|line| line.contains("ellkay:end"));
    }
    out.finish()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_for_deferrals_is_kept_only_for_them() {
        let template = "a\n  // ellkay:if defers\n  b\n  // ellkay:endif\nc\n";
        assert_eq!([true, false].map(|defers| select(template, defers)), ["a\n  b\nc\n", "a\nc\n"]);
    }

    #[test]
    fn regions_are_replaced_and_their_text_is_left_alone() {
        let template =
            "class MyLang {\n  /* ellkay:begin kinds */\n  A,\n  /* ellkay:end */\n} // mylang\n";
        let filled = fill(template, "big_json", "  ", |name, out| {
            out.line(format!("{name}: \"mylang ellkay:end\""))
        });
        assert_eq!(filled, "class BigJson {\n  kinds: \"mylang ellkay:end\"\n} // big_json\n");
    }
}

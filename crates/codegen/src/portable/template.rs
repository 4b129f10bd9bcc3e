//! Fills a runtime's source file for one grammar.
//!
//! A runtime is an ordinary source file. Where it says `mylang`, `MyLang`, `myLang` or `MYLANG` the
//! grammar's name goes, and the lines from a comment `ellkay:begin NAME` to one `ellkay:end` give
//! way to what is printed for `NAME`. What stands between them lets the file build and be linted.

use ellkay_lowering::StateTable;
use ellkay_lowering::pack::{has_pages, pack_context};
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

/// The forms that a grammar uses, as runtime files name them.
#[derive(Clone, Copy, Default)]
pub struct Features {
    /// It has threads.
    pub defers: bool,
    /// It has `ContextTables`.
    pub context: bool,
    /// It has `instead_of`, and so both of the others.
    pub rescans: bool,
    /// It has so many symbols that rows of arm numbers may be paged.
    pub pages: bool,
    /// Some child can be found only by matching a node's children with its rule.
    pub aligns: bool,
    /// It has typed views.
    pub views: bool,
}

impl Features {
    /// Those of the lexer and the parser, which are the same in every target.
    pub fn of(table: &StateTable) -> Self {
        let context = pack_context(table);
        let rescans = context.as_ref().is_some_and(|context| context.has_rescans());
        let (defers, pages) = (table.machine.defers(), has_pages(&table.machine.alphabet));
        Features { defers, context: context.is_some(), rescans, pages, ..Features::default() }
    }
}

/// Keeps the lines between the comments `ellkay:if FEATURE` and `ellkay:endif` only in a grammar with
/// that feature, so that no other pays for them. They may nest. The comments themselves always go.
pub fn select(template: &str, features: Features) -> String {
    let mut open = Vec::new();
    let keeps = |line: &&str| {
        match line.split_once("ellkay:if ").and_then(|(_, rest)| rest.split_whitespace().next()) {
            Some("defers") => open.push(features.defers),
            Some("context") => open.push(features.context),
            Some("rescans") => open.push(features.rescans),
            Some("pages") => open.push(features.pages),
            Some("aligns") => open.push(features.aligns),
            Some("views") => open.push(features.views),
            Some(other) => panic!("a runtime file asks for the unknown feature `{other}`"),
            None if line.contains("ellkay:endif") => _ = open.pop(),
            None => return !open.contains(&false),
        }
        false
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
    fn what_is_for_a_feature_is_kept_only_for_it() {
        let template = "a\n// ellkay:if defers\nb\n# ellkay:if context\nc\n# ellkay:endif\nd\n// ellkay:endif\ne\n";
        let kept =
            |defers, context| select(template, Features { defers, context, ..Features::default() });
        assert_eq!(kept(true, true), "a\nb\nc\nd\ne\n");
        assert_eq!(kept(true, false), "a\nb\nd\ne\n");
        assert_eq!(kept(false, true), "a\ne\n");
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

//! Writes the grammar, an item of the source at a time, with the start rule first.

mod patterns;
mod rules;
mod tokens;
mod writer;

use ellkay_syntax::Sources;
use rustc_hash::FxHashSet;

use self::rules::Helper;
use self::writer::Writer;
use crate::g4::ast::{Gap, Item, ItemKind, Rule};
use crate::load::Grammar;
use crate::rules::Rules;
use crate::tokens::{DEFAULT_MODE, Declaration, Tokens};

struct Printer<'a> {
    out: Writer<'a>,
    tokens: &'a Tokens,
    rules: &'a Rules<'a>,
    sources: &'a Sources,
    /// Inside a `@mode` block: the declarations with modes of their own, which must wait for its end.
    block: Option<Vec<&'a Declaration>>,
    helpers_used: FxHashSet<Helper>,
}

pub fn print(grammar: &Grammar, tokens: &Tokens, rules: &Rules, sources: &Sources) -> String {
    let mut items: Vec<&Item> = grammar.items().collect();
    let rule_of = |item: &'_ Item| match &item.kind {
        ItemKind::Rule(rule) if !rule.is_token() => Some(std::ptr::from_ref::<Rule>(rule)),
        _ => None,
    };
    let first = items.iter().position(|item| rule_of(item).is_some());
    let start = items.iter().position(|item| rule_of(item) == rules.start.map(std::ptr::from_ref));
    if let (Some(first), Some(start)) = (first, start) {
        items[first..=start].rotate_right(1);
    }
    let last = items.iter().rposition(|item| rule_of(item).is_some());

    let mut printer = Printer {
        out: Writer::default(),
        tokens,
        rules,
        sources,
        block: None,
        helpers_used: FxHashSet::default(),
    };
    for (index, item) in items.into_iter().enumerate() {
        printer.item(item);
        if index == 0 && rules.start.is_some() {
            printer.out.leave(Gap::BlankLine);
            printer.out.line("@unbounded;");
            printer.out.leave(Gap::BlankLine);
        }
        if Some(index) == last {
            printer.helper_rules();
        }
    }
    printer.close_block();
    printer.out.finish()
}

impl<'a> Printer<'a> {
    fn item(&mut self, item: &'a Item) {
        if matches!(item.kind, ItemKind::Heading | ItemKind::Mode(_)) {
            self.close_block();
            self.out.leave(Gap::BlankLine);
        }
        self.out.comments = &item.comments;
        self.out.leave(Gap::NewLine);
        self.out.comments_before(item.span.start);
        self.out.leave(item.gap.max(Gap::NewLine));
        if item.comments.first().is_some_and(|it| it.place.offset < item.span.start) {
            self.out.hold_together();
        }
        if !item.host_code.is_empty() {
            self.out.note("what only a host language could run is kept as a comment below");
            self.out.hold_together();
        }
        match &item.kind {
            ItemKind::Mode(name) => {
                let mode = self.tokens.lexer.source_modes.get_index_of(&name.text);
                if let Some(mode) = mode.filter(|&mode| mode != DEFAULT_MODE) {
                    self.out.line(&format!("@mode({}) {{", self.tokens.lexer.modes[mode]));
                    self.block = Some(Vec::new());
                }
            }
            ItemKind::Rule(rule) if rule.is_token() => self.lexer_rule(rule, item.span),
            ItemKind::Rule(rule) => self.parser_rule(rule, item.span),
            ItemKind::Heading | ItemKind::Other => {}
        }
        self.out.comments_before(usize::MAX);
    }

    fn close_block(&mut self) {
        let Some(waiting) = self.block.take() else { return };
        self.out.line("}");
        self.out.leave(Gap::BlankLine);
        waiting.into_iter().for_each(|declaration| self.declaration(declaration, 0));
    }
}

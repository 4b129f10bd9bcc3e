//! Writes what was planned for each lexer rule.

use ellkay_syntax::Span;

use super::Printer;
use super::patterns::Room;
use crate::automaton::Language;
use crate::g4::ast::{Gap, Rule};
use crate::g4::commented_out;
use crate::spell;
use crate::tokens::{Body, Condition, Declaration, ModeAction};

impl<'a> Printer<'a> {
    pub(super) fn lexer_rule(&mut self, rule: &Rule, span: Span) {
        let id = self.tokens.lexer.by_name[&rule.name.text];
        let plan = &self.tokens.plans[id];
        for declaration in &plan.hoisted {
            self.out.note(match declaration.condition {
                Some(Condition::AtStart) => "without this, a byte order mark would be skipped",
                _ => "a rule that takes `EOF` beats one that matches the same text",
            });
            self.declaration(declaration, 0);
        }
        let is_quoted = plan.own().is_none() && plan.fragment.is_none();
        let margin = if is_quoted { Gap::BlankLine } else { Gap::NewLine };
        self.out.leave(margin);
        plan.notes.iter().for_each(|note| self.out.note(note));
        if is_quoted {
            if plan.notes.is_empty() {
                self.out.note(match rule.is_fragment {
                    true => "no pattern below needs this fragment",
                    false => "this rule is written in another form",
                });
            }
            self.quote(span);
        }
        // Comments before the first alternative would come between the name and its pattern.
        self.out.comments_before(rule.alternatives[0].place.offset);
        if let Some(name) = &plan.fragment {
            self.out.leave(Gap::NewLine);
            self.out.write(&format!("{name} ="));
            self.pattern(&self.tokens.patterns[id], Room::Choice);
            self.out.end(span.end);
        }
        for declaration in &plan.declarations {
            match &mut self.block {
                Some(waiting) if !declaration.own_modes.is_empty() => waiting.push(declaration),
                _ => self.declaration(declaration, span.end),
            }
        }
        self.out.comments_before(usize::MAX);
        self.out.leave(margin);
    }

    /// Keeps a part of the source as a comment.
    pub(super) fn quote(&mut self, span: Span) {
        self.out.line(&commented_out(&self.sources.text(span.file)[span.start..span.end], 0));
        self.out.skip_comments_before(span.end);
    }

    /// `end` is where its comments end in the source.
    pub(super) fn declaration(&mut self, declaration: &'a Declaration, end: usize) {
        let Declaration { name, own_modes, body, .. } = declaration;
        let mut actions = self.actions(declaration);
        self.out.leave(Gap::NewLine);
        if let Body::States(language) = body {
            return self.states(name, language, &actions);
        }
        if !own_modes.is_empty() {
            let modes: Vec<&str> =
                own_modes.iter().map(|&it| &*self.tokens.lexer.modes[it]).collect();
            self.out.write(&format!("@mode({})", modes.join(", ")));
        }
        self.out.write(&format!("{name} ="));
        match body {
            Body::Own => self.pattern(&self.tokens.patterns[declaration.rule], Room::Choice),
            Body::Pattern(pattern) => self.pattern(pattern, Room::Choice),
            Body::Regex(text) => self.out.write(&spell::regex(text)),
            Body::Fence(opener, mark, closer) => {
                self.out.write(&around(opener, &format!("marks:{}*", spell::string(mark))));
                actions.insert(0, format!("until({})", around(closer, "marks")));
            }
            Body::States(_) => {}
        }
        if !actions.is_empty() {
            self.out.write(&format!("-> {}", actions.join(", ")));
        }
        self.out.end(end);
    }

    fn actions(&self, declaration: &Declaration) -> Vec<String> {
        let Declaration { condition, commands, alias, .. } = declaration;
        let condition = condition.map(|condition| match condition {
            Condition::AtStart => "after(START)",
            Condition::AtEnd => "before(EOF)",
        });
        let simple = [
            condition,
            commands.kind.is_none().then_some("more"),
            commands.is_trivia.then_some("skip"),
        ];
        let modes = commands.modes.iter().map(|action| match *action {
            ModeAction::Push(mode) => format!("push({})", self.tokens.lexer.modes[mode]),
            ModeAction::Switch(mode) => format!("switch({})", self.tokens.lexer.modes[mode]),
            ModeAction::Pop => "pop".to_owned(),
        });
        let alias = alias.iter().map(|kind| format!("as({kind})"));
        simple.into_iter().flatten().map(str::to_owned).chain(alias).chain(modes).collect()
    }

    fn states(&mut self, name: &str, language: &Language, actions: &[String]) {
        let acceptor = match actions {
            [] => format!(" ^{name}"),
            _ => format!(" ^{name}({})", actions.join(", ")),
        };
        self.out.line("@states {");
        for (id, row) in language.states.iter().enumerate() {
            let edges = row
                .edges
                .iter()
                .map(|(chars, to)| format!("{} -> s{}", spell::set(chars), to.index()));
            let edges = edges.collect::<Vec<_>>().join(" | ");
            let equals = if edges.is_empty() { "" } else { " = " };
            self.out.line(&format!(
                "s{id}{}{equals}{edges};",
                if row.accepts { &acceptor } else { "" }
            ));
        }
        self.out.line("}");
    }
}

/// `middle` between those of the two strings that are not empty.
fn around(texts: &[String; 2], middle: &str) -> String {
    let [before, after] =
        texts.each_ref().map(|it| if it.is_empty() { String::new() } else { spell::string(it) });
    format!("{before} {middle} {after}").trim().to_owned()
}

//! A query's text to its patterns as they are written. It knows no grammar.

use std::ops::Range;

use super::error::Mistake;

/// The most levels of brackets. Compiling and matching recurse on them.
const MOST_NESTING: usize = 100;

/// A name or a string, and where it is written.
pub(super) struct Word {
    pub text: String,
    pub span: Range<usize>,
}

pub(super) struct WrittenPattern {
    pub item: Item,
    /// Wherever in the pattern they stand.
    pub predicates: Vec<WrittenPredicate>,
}

/// `label: form* @capture`
pub(super) struct Item {
    pub label: Option<Word>,
    pub form: Form,
    pub is_optional: bool,
    pub repeats: bool,
    pub captures: Vec<Word>,
    pub span: Range<usize>,
}

pub(super) enum Form {
    /// `_`
    Any,
    /// `"+"`
    Literal(Word),
    /// `(kind …)`, where the kind may be `_`.
    Kind(Word, List),
    /// `[…]`
    Choice(Vec<Item>),
    /// `((a) (b))`
    Group(List),
}

#[derive(Default)]
pub(super) struct List {
    /// Each with whether an anchor stands before it.
    pub items: Vec<(bool, Item)>,
    pub last_anchor: Option<Range<usize>>,
    /// The labels after `!`.
    pub negated: Vec<Word>,
}

pub(super) struct WrittenPredicate {
    /// With its `#` and its `?` or `!`.
    pub name: Word,
    pub arguments: Vec<Argument>,
}

pub(super) enum Argument {
    Capture(Word),
    Text(Word),
}

pub(super) fn parse(source: &str) -> Result<Vec<WrittenPattern>, Mistake> {
    let mut parser = Parser { source, offset: 0, depth: 0, predicates: Vec::new() };
    let mut patterns = Vec::new();
    while parser.peek().is_some() {
        let item = parser.item()?;
        // One that follows a pattern can only be meant for it.
        while parser.is_at_predicate() {
            parser.predicate()?;
        }
        patterns.push(WrittenPattern { item, predicates: std::mem::take(&mut parser.predicates) });
    }
    match patterns.is_empty() {
        true => Err(Mistake::new(&(0..0), "the query holds no pattern")),
        false => Ok(patterns),
    }
}

struct Parser<'s> {
    source: &'s str,
    offset: usize,
    depth: usize,
    /// Those of the pattern that is being read.
    predicates: Vec<WrittenPredicate>,
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '-')
}

fn is_in_capture(character: char) -> bool {
    is_in_name(character) || character == '.'
}

impl Parser<'_> {
    fn rest(&self) -> &str {
        &self.source[self.offset..]
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> Word {
        let start = self.offset;
        self.offset += self.rest().find(|it| !belongs(it)).unwrap_or(self.rest().len());
        self.word_from(start)
    }

    fn word_from(&self, start: usize) -> Word {
        Word { text: self.source[start..self.offset].to_owned(), span: start..self.offset }
    }

    /// The next character, once white space and comments are passed.
    fn peek(&mut self) -> Option<char> {
        loop {
            self.take_while(|it| it.is_whitespace() || it == '\u{feff}');
            if !self.rest().starts_with(';') {
                return self.rest().chars().next();
            }
            self.take_while(|it| !matches!(it, '\n' | '\r'));
        }
    }

    fn eat(&mut self, character: char) -> bool {
        let is_next = self.peek() == Some(character);
        self.offset += usize::from(is_next);
        is_next
    }

    /// Tries `test`, and goes back.
    fn foresee(&mut self, test: impl FnOnce(&mut Self) -> bool) -> bool {
        let start = self.offset;
        let holds = test(self);
        self.offset = start;
        holds
    }

    fn expected(&mut self, what: &str) -> Mistake {
        let next = self.peek();
        let span = self.offset..self.offset + next.map_or(0, char::len_utf8);
        let found = match next {
            None => "the end of the query".to_owned(),
            Some(quote @ ('"' | '\'')) => format!("`{quote}`"),
            Some(character) => format!("`{}`", character.escape_debug()),
        };
        let hint = if next == Some('\'') { "; a string takes double quotes" } else { "" };
        Mistake::new(&span, format!("expected {what}, found {found}{hint}"))
    }

    fn name(&mut self, what: &str) -> Result<Word, Mistake> {
        match self.peek().is_some_and(is_in_name) {
            true => Ok(self.take_while(is_in_name)),
            false => Err(self.expected(what)),
        }
    }

    /// Whether the bracket at `opener` closes here.
    fn closes(&mut self, opener: usize, closer: char) -> Result<bool, Mistake> {
        if self.peek().is_some() {
            return Ok(self.eat(closer));
        }
        let span = opener..opener + 1;
        Err(Mistake::new(&span, format!("this `{}` is not closed", &self.source[span.clone()])))
    }

    fn is_at_label(&mut self) -> bool {
        self.foresee(|it| it.name("").is_ok() && it.eat(':'))
    }

    fn is_at_predicate(&mut self) -> bool {
        self.foresee(|it| it.eat('(') && it.eat('#'))
    }

    fn item(&mut self) -> Result<Item, Mistake> {
        let label = self.is_at_label().then(|| self.name("a label")).transpose()?;
        if label.is_some() {
            self.eat(':');
        }
        self.peek();
        let start = self.offset;
        if self.depth == MOST_NESTING {
            let message = format!("the pattern is nested more than {MOST_NESTING} levels deep");
            return Err(Mistake::new(&(start..start), message));
        }
        self.depth += 1;
        let form = self.form()?;
        self.depth -= 1;
        let span = start..self.offset;
        let (mut is_optional, mut repeats, mut captures) = (false, false, Vec::new());
        loop {
            match self.peek() {
                Some('@') => captures.push(self.capture()?),
                Some(mark @ ('?' | '*' | '+')) => {
                    self.offset += 1;
                    is_optional |= mark != '+';
                    repeats |= mark != '?';
                }
                _ => return Ok(Item { label, form, is_optional, repeats, captures, span }),
            }
        }
    }

    fn form(&mut self) -> Result<Form, Mistake> {
        let start = self.offset;
        if self.is_at_predicate() {
            let message = "expected a pattern, found a predicate; it goes after what it tests";
            return Err(Mistake::new(&(start..start + 1), message));
        }
        if self.eat('(') {
            return self.parenthesized(start);
        }
        if self.eat('[') {
            return self.choice(start);
        }
        if self.peek() == Some('"') {
            return self.string(false).map(Form::Literal);
        }
        let Word { text, span } = self.name("a pattern such as `(kind)`")?;
        match &*text {
            "_" => Ok(Form::Any),
            _ => Err(Mistake::new(&span, format!("a kind stands in parentheses: `({text})`"))),
        }
    }

    fn choice(&mut self, opener: usize) -> Result<Form, Mistake> {
        let mut alternatives = Vec::new();
        while !self.closes(opener, ']')? {
            match self.is_at_predicate() {
                true => self.predicate()?,
                false => alternatives.push(self.item()?),
            }
        }
        match alternatives.is_empty() {
            true => Err(Mistake::new(&(opener..self.offset), "these brackets hold no pattern")),
            false => Ok(Form::Choice(alternatives)),
        }
    }

    fn parenthesized(&mut self, opener: usize) -> Result<Form, Mistake> {
        if self.peek().is_some_and(is_in_name) && !self.is_at_label() {
            let kind = self.take_while(is_in_name);
            if self.rest().starts_with('/') {
                let span = kind.span.start..self.offset + 1;
                return Err(Mistake::new(&span, "there are no supertypes; write the kind alone"));
            }
            return Ok(Form::Kind(kind, self.list(opener)?));
        }
        if matches!(self.peek(), Some('.' | '!')) {
            return Err(self.expected("a kind or a pattern"));
        }
        let list = self.list(opener)?;
        if list.items.is_empty() {
            return Err(Mistake::new(&(opener..self.offset), "these brackets hold no pattern"));
        }
        if let Some(anchor) = &list.last_anchor {
            return Err(Mistake::new(anchor, "a group cannot end with an anchor; put it outside"));
        }
        match list.negated.first() {
            Some(label) => {
                Err(Mistake::new(&label.span, "`!label` belongs in a node, not a group"))
            }
            None => Ok(Form::Group(list)),
        }
    }

    fn list(&mut self, opener: usize) -> Result<List, Mistake> {
        let mut list = List::default();
        while !self.closes(opener, ')')? {
            if self.is_at_predicate() {
                self.predicate()?;
            } else if self.eat('.') {
                list.last_anchor = Some(self.offset - 1..self.offset);
            } else if self.eat('!') {
                list.negated.push(self.name("a label")?);
            } else {
                list.items.push((list.last_anchor.take().is_some(), self.item()?));
            }
        }
        Ok(list)
    }

    fn capture(&mut self) -> Result<Word, Mistake> {
        let start = self.offset;
        self.offset += 1;
        let Word { text, span } = self.take_while(is_in_capture);
        match text.is_empty() {
            true => Err(Mistake::new(&(start..span.end), "a name must follow `@` directly")),
            false => Ok(Word { text, span: start..span.end }),
        }
    }

    fn predicate(&mut self) -> Result<(), Mistake> {
        self.eat('(');
        let opener = self.offset - 1;
        self.eat('#');
        let start = self.offset - 1;
        self.take_while(|it| is_in_capture(it) || matches!(it, '?' | '!'));
        let (name, mut arguments) = (self.word_from(start), Vec::new());
        while !self.closes(opener, ')')? {
            arguments.push(match self.peek() {
                Some('@') => Argument::Capture(self.capture()?),
                Some('"') => Argument::Text(self.string(name.text.ends_with("match?"))?),
                Some(next) if is_in_name(next) => Argument::Text(self.take_while(is_in_capture)),
                _ => return Err(self.expected("a capture, a string or `)`")),
            });
        }
        self.predicates.push(WrittenPredicate { name, arguments });
        Ok(())
    }

    /// In a regex an escape that strings do not have is the regex's, so `"\d"` is no `d`.
    fn string(&mut self, is_regex: bool) -> Result<Word, Mistake> {
        let (start, mut text) = (self.offset, String::new());
        let mut characters = self.source[start..].char_indices().skip(1);
        while let Some((at, character)) = characters.next() {
            match character {
                '"' => {
                    self.offset += at + 1;
                    return Ok(Word { text, span: start..self.offset });
                }
                '\n' | '\r' => break,
                '\\' => match characters.next().map(|(_, escaped)| escaped) {
                    Some('n') => text.push('\n'),
                    Some('r') => text.push('\r'),
                    Some('t') => text.push('\t'),
                    Some('0') => text.push('\0'),
                    Some(other) if is_regex && !matches!(other, '\\' | '"') => {
                        text.extend(['\\', other]);
                    }
                    other => text.extend(other),
                },
                _ => text.push(character),
            }
        }
        Err(Mistake::new(&(start..start + 1), "this string is not closed on its line"))
    }
}

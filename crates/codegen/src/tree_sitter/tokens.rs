//! Tokens to tree-sitter's lexical rules, `extras`, `externals`, `word` and `reserved`.
//!
//! No token gets a precedence, since there that beats a longer match. Tree-sitter breaks ties by
//! the order of definition, so tokens are defined in order of id.

use std::collections::{HashMap, HashSet};

use ellkay_analysis::grammar::ModeAction::{Push, Switch};
use ellkay_analysis::grammar::{Grammar, ModeId, TokenId, TokenOrigin};
use ellkay_automata::{Accept, NextSet, Pattern, PatternId, Patterns, StateId};
use ellkay_syntax::Diagnostic;
use index_vec::{IndexVec, index_vec};

use super::reach::Reach;
use super::term::Names;
use super::{Lexicon, Refusal, Source, diagnostics, print, regex};

pub struct Tokens {
    /// Nothing for a token that the export has no use for.
    pub all: IndexVec<TokenId, Option<Token>>,
    pub extras: Vec<TokenId>,
    /// The token for names, which keywords are told from.
    pub word: Option<TokenId>,
    /// The keywords that are never a name.
    pub reserved: Vec<TokenId>,
}

pub struct Token {
    /// Its name, unless it is just a string.
    pub name: Option<String>,
    pub doc: Option<String>,
    /// JavaScript for a use in a rule.
    pub usage: String,
    /// JavaScript for what the lexer produces, without an alias.
    pub terminal: String,
    pub definition: Definition,
}

#[derive(PartialEq)]
pub enum Definition {
    Inline,
    /// JavaScript for a string or a regex.
    Pattern(String),
    External,
    /// Tree-sitter has one terminal for equal patterns, which only modes can give.
    SameAs(TokenId),
}

impl Tokens {
    pub fn get(&self, id: TokenId) -> &Token {
        self.all[id].as_ref().expect("only exported tokens are used")
    }

    /// The token that tree-sitter's lexer produces for this one.
    pub fn terminal(&self, id: TokenId) -> TokenId {
        if let Definition::SameAs(first) = self.get(id).definition { first } else { id }
    }
}

pub fn translate(
    source: Source,
    reach: &Reach,
    names: &mut Names,
    found: &mut Vec<Diagnostic>,
) -> Result<Tokens, Refusal> {
    let grammar = source.grammar;
    found.extend(grammar.modes.indices().skip(1).map(|mode| diagnostics::mode(grammar, mode)));
    found.extend(grammar.layout.map(|layout| diagnostics::layout(grammar, layout)));
    found.extend(grammar.tokens.iter().filter(|token| token.is_more).map(diagnostics::more));
    let mut translator = Translator {
        source,
        modes: Modes::new(grammar),
        names,
        patterns: source.lexicon.patterns.clone(),
        first_with: HashMap::new(),
        all: IndexVec::new(),
    };
    let extras = extras(grammar);
    for id in grammar.tokens.indices() {
        let is_needed = reach.tokens[id] || extras.binary_search(&id).is_ok();
        let token = is_needed.then(|| translator.token(id, found)).transpose()?;
        translator.all.push(token);
    }
    let mut tokens = Tokens { all: translator.all, extras, word: None, reserved: Vec::new() };
    show_aliases(grammar, &mut tokens);
    if let Some((word, mut keywords)) = word(source, &tokens) {
        keywords.retain(|&keyword| grammar.tokens[keyword].soft.is_none());
        (tokens.word, tokens.reserved) = (Some(word), keywords);
    }
    Ok(tokens)
}

/// Gives each token with `as` the name of its kind, wherever a rule uses it.
fn show_aliases(grammar: &Grammar, tokens: &mut Tokens) {
    for (id, token) in grammar.tokens.iter_enumerated() {
        let Some(kind) = token.alias.filter(|_| !token.trivia && tokens.all[id].is_some()) else {
            continue;
        };
        let shown = match (&tokens.get(kind).name, grammar.tokens[kind].origin) {
            (None, _) => tokens.get(kind).usage.clone(),
            (Some(_), TokenOrigin::Literal) => {
                print::string(caseless_name(&grammar.tokens[kind].name))
            }
            (Some(name), _) => format!("$.{name}"),
        };
        if let Some(own) = &mut tokens.all[id] {
            own.usage = format!("alias({}, {shown})", own.terminal);
        }
    }
}

/// The name of the anonymous node of a caseless literal.
pub fn caseless_name(name: &str) -> &str {
    name.trim_end_matches('i').trim_matches('"')
}

/// Where tokens live.
struct Modes {
    of_token: IndexVec<TokenId, Vec<ModeId>>,
    /// The modes that only tokens with `more` enter, so that each token there continues a text.
    continuing: HashSet<ModeId>,
}

impl Modes {
    fn new(grammar: &Grammar) -> Self {
        let mut of_token = index_vec![Vec::new(); grammar.tokens.len()];
        for (id, mode) in grammar.modes.iter_enumerated() {
            mode.tokens.iter().for_each(|&token| of_token[token].push(id));
        }
        let entered = |is_more: bool| {
            let tokens = grammar.tokens.iter().filter(|token| token.is_more == is_more);
            HashSet::from_iter(tokens.flat_map(|token| &token.actions).filter_map(|action| {
                match *action {
                    Push(mode) | Switch(mode) if mode != ModeId::DEFAULT => Some(mode),
                    _ => None,
                }
            }))
        };
        let [by_more, by_others]: [HashSet<ModeId>; 2] = [true, false].map(entered);
        Modes { of_token, continuing: &by_more - &by_others }
    }

    fn finishes_more(&self, token: TokenId) -> bool {
        let modes = &self.of_token[token];
        !modes.is_empty() && modes.iter().all(|mode| self.continuing.contains(mode))
    }
}

/// The trivia, but for what lives only in modes of pure trivia. Extras match everywhere, and the
/// inside of a nested comment would match anything.
fn extras(grammar: &Grammar) -> Vec<TokenId> {
    let is_trivia = |id: &TokenId| grammar.tokens[*id].trivia;
    let modes = grammar.modes.iter_enumerated();
    let modes =
        modes.filter(|(id, mode)| *id == ModeId::DEFAULT || !mode.tokens.iter().all(is_trivia));
    let mut extras: Vec<TokenId> =
        modes.flat_map(|(_, mode)| mode.tokens.iter().copied().filter(is_trivia)).collect();
    // Tree-sitter passes over a byte order mark by itself.
    extras.retain(|&id| grammar.tokens[id].origin != TokenOrigin::Bom);
    extras.sort_unstable();
    extras.dedup();
    extras
}

struct Translator<'a> {
    source: Source<'a>,
    modes: Modes,
    names: &'a mut Names,
    patterns: Patterns,
    first_with: HashMap<String, TokenId>,
    all: IndexVec<TokenId, Option<Token>>,
}

impl Translator<'_> {
    fn token(&mut self, id: TokenId, found: &mut Vec<Diagnostic>) -> Result<Token, Refusal> {
        let token = &self.source.grammar.tokens[id];
        let (is_literal, doc) = (token.origin == TokenOrigin::Literal, token.doc.clone());
        let pattern = self.expressible_pattern(id, found);
        let text = pattern.map(|pattern| self.javascript(id, pattern)).transpose()?;
        let first = text.clone().map_or(id, |text| *self.first_with.entry(text).or_insert(id));
        if let Some(text) = text.as_ref().filter(|_| is_literal && token.literal.is_some()) {
            let (usage, terminal) = (text.clone(), text.clone());
            return Ok(Token { name: None, doc, usage, terminal, definition: Definition::Inline });
        }
        let is_blank = token.trivia && pattern.is_some_and(|id| is_blank(&self.patterns, id));
        let name = match is_literal || is_blank || token.name == "_" {
            true => self.names.hidden(&token.name),
            false => self.names.visible(&token.name),
        };
        let (terminal, definition) = match self.all.get(first).and_then(Option::as_ref) {
            Some(earlier) => (earlier.terminal.clone(), Definition::SameAs(first)),
            None => (format!("$.{name}"), text.map_or(Definition::External, Definition::Pattern)),
        };
        let usage = if is_literal {
            format!("alias({terminal}, {})", print::string(caseless_name(&token.name)))
        } else if first != id {
            format!("alias({terminal}, $.{name})")
        } else {
            terminal.clone()
        };
        Ok(Token { name: Some(name), doc, usage, terminal, definition })
    }

    /// Nothing if the token needs an external scanner.
    fn expressible_pattern(&self, id: TokenId, found: &mut Vec<Diagnostic>) -> Option<PatternId> {
        let grammar = self.source.grammar;
        let token = &grammar.tokens[id];
        found.extend(token.ending.map(|_| diagnostics::ending(token)));
        found.extend((!token.instead_of.is_empty()).then(|| diagnostics::rescan(token)));
        let modes = &self.modes.of_token;
        if token.alias.is_some_and(|kind| token.trivia || modes[kind] != modes[id]) {
            found.push(diagnostics::alias(token));
        }
        if grammar.layout.is_some_and(|it| [it.newline, it.indent, it.dedent].contains(&id)) {
            return None;
        }
        let warning = match self.source.lexicon.by_token[id] {
            None => diagnostics::states(token),
            Some(_) if self.modes.finishes_more(id) => diagnostics::finisher(token),
            Some(_) if token.fence.is_some() => diagnostics::fence(token),
            Some(_) if token.trivia && opens_trivia(grammar, id) => {
                diagnostics::nested_trivia(token)
            }
            Some(pattern) => {
                let has_bytes = has_bytes(&self.source.lexicon.patterns, pattern.pattern);
                found.extend(has_bytes.then(|| diagnostics::bytes(token)));
                let conditions = [
                    (pattern.next != NextSet::ANY, "before", "follows"),
                    (token.after != NextSet::ANY, "after", "precedes"),
                    (token.follows.is_some(), "follows", "precedes"),
                ];
                let given = conditions.into_iter().filter(|&(is_given, ..)| is_given);
                found
                    .extend(given.map(|(_, name, side)| diagnostics::condition(token, name, side)));
                return Some(pattern.pattern);
            }
        };
        found.push(warning);
        None
    }

    fn javascript(&mut self, id: TokenId, pattern: PatternId) -> Result<String, Refusal> {
        if let Pattern::Literal(text) = &self.patterns[pattern] {
            return Ok(print::string(text));
        }
        let regex = regex::source(&mut self.patterns, pattern);
        let refuse = || Box::new(diagnostics::large_pattern(&self.source.grammar.tokens[id]));
        Ok(format!("/{}/u", regex.ok_or_else(refuse)?))
    }
}

/// Whether the token enters a mode of pure trivia.
fn opens_trivia(grammar: &Grammar, id: TokenId) -> bool {
    let is_pure =
        |mode: ModeId| grammar.modes[mode].tokens.iter().all(|&t| grammar.tokens[t].trivia);
    let mut actions = grammar.tokens[id].actions.iter();
    actions.any(|action| matches!(*action, Push(mode) | Switch(mode) if is_pure(mode)))
}

/// Whether it matches only white space, which editors have no use for as a node.
fn is_blank(patterns: &Patterns, pattern: PatternId) -> bool {
    let mut pending = vec![pattern];
    while let Some(id) = pending.pop() {
        match &patterns[id] {
            Pattern::Literal(text) if text.trim().is_empty() => {}
            Pattern::Class(set) if letters(set.ranges()).all(char::is_whitespace) => {}
            Pattern::Sequence(parts) | Pattern::Choice(parts) => pending.extend(parts),
            Pattern::Repeat { body, .. } => pending.push(*body),
            _ => return false,
        }
    }
    true
}

fn has_bytes(patterns: &Patterns, pattern: PatternId) -> bool {
    let (mut pending, mut seen) = (vec![pattern], HashSet::new());
    while let Some(id) = pending.pop() {
        match &patterns[id] {
            _ if !seen.insert(id) => {}
            Pattern::Bytes(_) => return true,
            Pattern::Sequence(parts) | Pattern::Choice(parts) => pending.extend(parts),
            Pattern::Repeat { body, .. } => pending.push(*body),
            Pattern::Literal(_) | Pattern::Class(_) | Pattern::Avoid(_) => {}
        }
    }
    false
}

fn letters(ranges: &[(char, char)]) -> impl Iterator<Item = char> {
    ranges.iter().flat_map(|&(low, high)| low..=high)
}

/// One spelling of a literal that begins like a name, caseless or not.
fn keyword_text(patterns: &Patterns, pattern: PatternId) -> Option<String> {
    let piece = |&id: &PatternId| match &patterns[id] {
        Pattern::Literal(text) => Some(text.clone()),
        Pattern::Class(set) => {
            let first = letters(set.ranges()).next()?;
            let is_case = |other: char| {
                other.to_uppercase().eq(first.to_uppercase())
                    || other.to_lowercase().eq(first.to_lowercase())
            };
            letters(set.ranges()).all(is_case).then(|| first.to_string())
        }
        _ => None,
    };
    let text = match &patterns[pattern] {
        Pattern::Sequence(parts) => parts.iter().map(piece).collect(),
        _ => piece(&pattern),
    };
    text.filter(|text| text.starts_with(|c: char| c.is_alphabetic() || c == '_'))
}

/// The token that the most keywords take their text from, and those keywords.
fn word(source: Source, tokens: &Tokens) -> Option<(TokenId, Vec<TokenId>)> {
    let Source { grammar, lexicon: Lexicon { patterns, by_token }, .. } = source;
    let (mut keywords, mut candidates) = (Vec::new(), Vec::new());
    for (id, token) in tokens.all.iter_enumerated().filter(|(id, _)| !grammar.tokens[*id].trivia) {
        let is_own = token.as_ref().is_some_and(|token| {
            matches!(token.definition, Definition::Inline | Definition::Pattern(_))
        });
        let Some(pattern) = by_token[id].filter(|_| is_own) else { continue };
        match keyword_text(patterns, pattern.pattern) {
            Some(text) => keywords.push((id, text)),
            None if keywords.is_empty() => {}
            None => candidates.push((id, pattern.pattern)),
        }
    }
    let with_keywords = |(id, pattern): (TokenId, PatternId)| {
        let dfa = regex::automaton(patterns, pattern)?;
        let modes = Vec::from_iter(grammar.modes.iter().filter(|mode| mode.tokens.contains(&id)));
        let matches =
            |text: &str| *dfa.accept(regex::run(&dfa, StateId::START, text)) != Accept::None;
        let beats = |(keyword, text): &&(TokenId, String)| {
            let is_caseless = grammar.tokens[*keyword].literal.is_none();
            *keyword < id
                && (matches(text) || is_caseless && matches(&text.to_lowercase()))
                && modes.iter().all(|mode| mode.tokens.binary_search(keyword).is_ok())
        };
        let own = Vec::from_iter(keywords.iter().filter(beats).map(|(keyword, _)| *keyword));
        (!own.is_empty()).then_some((id, own))
    };
    candidates.into_iter().rev().filter_map(with_keywords).max_by_key(|(_, own)| own.len())
}

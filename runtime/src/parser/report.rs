//! Puts the general machine's events in order: holds trivia, garbage and errors back as long as
//! the rules for events demand, and drops nodes that hold nothing but invented tokens.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::Vec;

use crate::error::{ErrorKind, RawError};
use crate::lexer::{Fault, Lexeme, Role};
use crate::parser::lookahead::Lookahead;
use crate::parser::sink::Sink;

pub(crate) enum Output {
    Enter(u16, usize),
    Wrap(u16),
    Exit(u16),
    Token(u16, usize, usize),
    Trivia(u16, usize, usize),
    Garbage(u16, usize, usize),
    Gap,
    Error(Box<RawError>),
}

impl Output {
    #[inline]
    pub fn send<S: Sink>(self, sink: &mut S) {
        match self {
            Output::Enter(kind, at) => sink.enter(kind, at),
            Output::Wrap(kind) => sink.wrap(kind),
            Output::Exit(kind) => sink.exit(kind),
            Output::Token(kind, start, end) => sink.token(kind, start, end),
            Output::Trivia(kind, start, end) if S::TRIVIA => sink.trivia(kind, start, end),
            Output::Trivia(..) => {}
            Output::Garbage(kind, start, end) => sink.garbage(kind, start, end),
            Output::Gap => sink.gap(),
            Output::Error(error) => sink.error(error),
        }
    }
}

/// What waits for a real token to show that it belongs in the stream.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tentative {
    Enter(u16),
    Gap,
}

#[derive(Default)]
pub(crate) struct Reporter {
    pub out: VecDeque<Output>,
    /// How many bytes a stream has dropped. Errors add it, since they outlive the window.
    pub base: usize,
    tentative: Vec<Tentative>,
    /// Each with the number of tokens to be consumed before it is due.
    errors: VecDeque<(usize, Box<RawError>)>,
    /// Garbage was let go early, so the last event is no `Exit` that a `Wrap` could follow.
    interrupted: bool,
    /// How many `INDENT`s became garbage and still have a `DEDENT` to come. Until then, more errors
    /// of indentation are the same mistake.
    pub stray_indents: usize,
    /// Whether any node or token has been reported.
    pub has_root: bool,
}

impl Reporter {
    /// Whether nothing is waiting, so that the fast machine may report on its own.
    pub fn is_settled(&self) -> bool {
        self.tentative.is_empty() && self.errors.is_empty() && !self.interrupted
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// Adds an error. It replaces those that are due later.
    /// A deep decision saw them ahead, but then its choice failed sooner.
    pub fn error(&mut self, tokens_before: usize, error: Box<RawError>) {
        while self.errors.back().is_some_and(|(wait, _)| *wait > tokens_before) {
            self.errors.pop_back();
        }
        self.errors.push_back((tokens_before, error));
    }

    pub fn gap(&mut self) {
        self.tentative.push(Tentative::Gap);
    }

    pub fn enter(&mut self, kind: u16, ahead: &mut Lookahead) {
        self.tentative.push(Tentative::Enter(kind));
        if !ahead.next_is_invented() {
            self.release(ahead);
            self.commit(ahead);
        }
    }

    pub fn wrap(&mut self, kind: u16, ahead: &mut Lookahead) {
        if self.tentative.is_empty() && !self.interrupted {
            return self.out.push_back(Output::Wrap(kind));
        }
        // The operand is missing, and the gap that it left moves into the new node.
        if self.tentative.last() == Some(&Tentative::Gap) {
            self.tentative.pop();
        }
        self.enter(kind, ahead);
        self.gap();
    }

    pub fn exit(&mut self, kind: u16, ahead: &mut Lookahead) {
        if let Some(opened) = self.tentative.iter().rposition(|item| *item != Tentative::Gap) {
            self.tentative.truncate(opened);
            return self.gap();
        }
        self.due_errors(usize::MAX);
        self.commit(ahead);
        self.out.push_back(Output::Exit(kind));
    }

    /// Consumes the next token, which has been looked at, under its own kind or another.
    pub fn take(&mut self, kind: Option<u16>, ahead: &mut Lookahead) {
        if ahead.next_is_invented() {
            ahead.symbols.pop_front();
            return self.gap();
        }
        self.release(ahead);
        self.commit(ahead);
        self.has_root = true;
        ahead.symbols.pop_front();
        if let Some(queued) = ahead.queue.pop_front() {
            let Lexeme { kind: own, start, end, .. } = queued.lexeme;
            self.out.push_back(Output::Token(kind.unwrap_or(own), start, end));
        }
        for (tokens_before, _) in &mut self.errors {
            *tokens_before = tokens_before.saturating_sub(1);
        }
    }

    /// Lets a long run of garbage go before the next token, so that a stream need not hold it.
    pub fn interrupt(&mut self, ahead: &mut Lookahead) {
        self.release(ahead);
        self.interrupted = true;
    }

    /// Ends the stream. A parse has a root even if recovery found no token to put in it.
    pub fn finish(&mut self, root: Option<u16>, ahead: &mut Lookahead) {
        self.errors.iter_mut().for_each(|(tokens_before, _)| *tokens_before = 0);
        self.release(ahead);
        if let Some(kind) = root.filter(|_| !self.has_root) {
            self.out.extend([Output::Enter(kind, ahead.unreported()), Output::Exit(kind)]);
        }
    }

    /// Reports all that stands before the next real token.
    fn release(&mut self, ahead: &mut Lookahead) {
        while let Some(&queued) = ahead.queue.front().filter(|queued| !queued.is_real()) {
            ahead.queue.pop_front();
            let Lexeme { kind, role, start, end, .. } = queued.lexeme;
            self.due_errors(self.base + start);
            self.out.push_back(match role {
                Role::Fault(Fault::BadDedent) if self.stray_indents > 0 => continue,
                Role::Fault(fault) => Output::Error(fault_error(fault, self.base + start)),
                Role::Trivia => Output::Trivia(kind, start, end),
                Role::Real => Output::Garbage(kind, start, end),
            });
        }
        self.due_errors(usize::MAX);
    }

    fn commit(&mut self, ahead: &Lookahead) {
        self.interrupted = false;
        for item in self.tentative.drain(..) {
            self.has_root |= item != Tentative::Gap;
            self.out.push_back(match item {
                Tentative::Enter(kind) => Output::Enter(kind, ahead.unreported()),
                Tentative::Gap => Output::Gap,
            });
        }
    }

    fn due_errors(&mut self, up_to: usize) {
        while self
            .errors
            .front()
            .is_some_and(|(wait, error)| *wait == 0 && error.span.start <= up_to)
        {
            self.out.extend(self.errors.pop_front().map(|(_, error)| Output::Error(error)));
        }
    }
}

fn fault_error(fault: Fault, at: usize) -> Box<RawError> {
    match fault {
        Fault::BadDedent => RawError::new(ErrorKind::BadDedent, at..at),
        Fault::TooManyModes => RawError::new(ErrorKind::TooDeep, at..at),
        Fault::OpenTrivia { opener } => {
            let mut error = RawError::new(ErrorKind::UnclosedTrivia, at..at);
            error.opener = Some((opener.kind, opener.start));
            error
        }
    }
}

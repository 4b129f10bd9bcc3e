//! Token kinds, and each mode's DFA with the form it takes.
//!
//! A back end needs nothing else to write a lexer. Only the chosen encodings are built, and they are
//! built here, so that `check` meets every limit that `generate` would.

use ellkay_analysis::grammar::{
    self, CloserPart, Grammar, ModeAction, ModeId, TokenId, TokenOrigin,
};
use ellkay_analysis::lexers::{
    Automaton, AutomatonId, Contexts, Lexers, Row, RowOwner, diagnostics,
};
use ellkay_automata::encode::{self, Conditions};
use ellkay_automata::{Compiled, Dfa, Encoding, Sizes};
use ellkay_runtime::machine::encodings::ModeTable;
use ellkay_runtime::machine::tables::{self, LexerTables};
use ellkay_syntax::Diagnostic;
use index_vec::{IndexVec, index_vec};

use super::encoding::{Chooser, LexerEncoding};

#[derive(Clone, Debug)]
pub struct LexerTable {
    pub kinds: IndexVec<TokenId, grammar::Token>,
    pub modes: IndexVec<ModeId, LexerMode>,
    pub automata: IndexVec<AutomatonId, LexerAutomaton>,
    pub contexts: Contexts,
    /// One for each mode, and then one for each token with `instead_of`.
    pub rows: Vec<Row>,
    pub layout: Option<grammar::Layout>,
    /// The built-in `BOM`, unless the grammar's own replaces it.
    pub bom: Option<TokenId>,
    pub unmatched: TokenId,
    conditions: Conditions,
}

#[derive(Clone, Debug)]
pub struct LexerMode {
    pub name: String,
    /// The tokens that live here, ascending.
    pub tokens: Vec<TokenId>,
    /// One that serves past the start of the input, so that a lexer whose only condition is
    /// `after(START)` need not look in the mode's row again. Modes with the same tokens share one.
    pub automaton: AutomatonId,
    /// Whether the off-side rule holds here: there is a `@layout`, and its `NEWLINE` can win.
    pub layout: bool,
}

#[derive(Clone, Debug)]
pub struct LexerAutomaton {
    /// The tokens that take part, ascending.
    pub tokens: Vec<TokenId>,
    pub dfa: Dfa,
    /// Whether a back end that can should write the ordinary case as code. The general lexer runs on
    /// `table` even so.
    pub direct: bool,
    pub encoding: Encoding,
    pub table: ModeTable,
    pub sizes: Sizes,
}

impl LexerTable {
    /// Gives `None` exactly when it reports an error.
    pub fn new(
        grammar: &Grammar,
        lexers: Lexers,
        choice: LexerEncoding,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Self> {
        let modes = grammar.modes.iter_enumerated().map(|(id, mode)| LexerMode {
            name: mode.name.clone(),
            tokens: mode.tokens.clone(),
            automaton: lexers.rows[id.index()].automata[lexers.contexts.byte_offset(Some(0))],
            layout: grammar.layout.is_some_and(|layout| lexers.wins(id, layout.newline)),
        });
        let modes: IndexVec<ModeId, LexerMode> = modes.collect();

        let mut is_repeated = index_vec![false; lexers.automata.len()];
        for (context, &id) in lexers.rows.iter().flat_map(|row| row.automata.iter().enumerate()) {
            is_repeated[id] |= !lexers.contexts.is_start(context);
        }
        let mut conditions = Conditions::default();
        let (mut automata, mut chooser) = (IndexVec::new(), Chooser::new(choice));
        for (id, Automaton { tokens, compiled }) in lexers.automata.into_iter_enumerated() {
            let Compiled { dfa, sizes, .. } = compiled;
            let (direct, encoding) = chooser.choose(&dfa, is_repeated[id]);
            match encode::encode(&dfa, encoding, &mut conditions) {
                Ok(table) => {
                    automata.push(LexerAutomaton { tokens, dfa, direct, encoding, table, sizes })
                }
                Err(error) => {
                    let row = lexers.rows.iter().find(|row| row.automata.contains(&id));
                    let mode = row.map_or(ModeId::DEFAULT, |row| row.owner.mode(grammar));
                    diagnostics.push(diagnostics::unencodable(&grammar.modes[mode], error));
                    return None;
                }
            };
        }
        Some(LexerTable {
            kinds: grammar.tokens.clone(),
            modes,
            automata,
            contexts: lexers.contexts,
            rows: lexers.rows,
            layout: grammar.layout,
            bom: grammar.tokens.position(|token| token.origin == TokenOrigin::Bom),
            unmatched: grammar.tokens.last_idx(),
            conditions,
        })
    }

    pub fn mode_named(&self, name: &str) -> Option<ModeId> {
        self.modes.position(|mode| mode.name == name)
    }

    pub fn automaton(&self, mode: ModeId) -> &LexerAutomaton {
        &self.automata[self.modes[mode].automaton]
    }

    /// The automaton of each number that a scan may be given for a mode: the modes' own, and then
    /// all the others.
    pub fn entries(&self) -> Vec<AutomatonId> {
        let mut is_own: IndexVec<AutomatonId, bool> = index_vec![false; self.automata.len()];
        self.modes.iter().for_each(|mode| is_own[mode.automaton] = true);
        let others = self.automata.indices().filter(|&id| !is_own[id]);
        self.modes.iter().map(|mode| mode.automaton).chain(others).collect()
    }

    /// The name of a row's mode or token.
    pub fn name_of(&self, owner: RowOwner) -> &str {
        match owner {
            RowOwner::Mode(mode) => &self.modes[mode].name,
            RowOwner::Rescan(token) => &self.kinds[token].name,
        }
    }

    /// The modes and the tokens with `instead_of` that each automaton scans for.
    pub fn owners(&self) -> IndexVec<AutomatonId, Vec<RowOwner>> {
        let mut owners = index_vec![Vec::new(); self.automata.len()];
        for row in &self.rows {
            row.distinct().into_iter().for_each(|id| owners[id].push(row.owner));
        }
        owners
    }

    /// Each state's accept as the tables hold it, for a DFA that is made of these automata.
    pub fn accepts(&self, dfa: &Dfa) -> Vec<u16> {
        self.conditions.clone().codes(dfa).expect("`new` has numbered all of them")
    }

    /// The tables that the runtime's lexer reads.
    pub fn pack(&self) -> LexerTables {
        let mut effects = Vec::new();
        let tokens = self.kinds.iter().map(|token| {
            let effect = pack_effect(token).map_or(tables::NO_EFFECT, |effect| {
                effects.push(effect);
                effects.len() as u16 - 1
            });
            tables::TokenInfo { trivia: token.trivia, effect }
        });
        let pack_mode = |(entry, automaton): (usize, AutomatonId)| tables::Mode {
            automaton: automaton.raw(),
            layout: self.modes.raw.get(entry).is_some_and(|mode| mode.layout),
        };
        LexerTables {
            tokens: tokens.collect(),
            effects: effects.into(),
            modes: self.entries().into_iter().enumerate().map(pack_mode).collect(),
            automata: self.automata.iter().map(|automaton| automaton.table.clone()).collect(),
            conditions: self.conditions.rows().into(),
            layout: self.layout.map(|layout| tables::Layout {
                newline: layout.newline.raw(),
                indent: layout.indent.raw(),
                dedent: layout.dedent.raw(),
            }),
            bom: self.bom.map(TokenId::raw),
            unmatched: self.unmatched.raw(),
            shortcut: None,
        }
    }
}

fn pack_effect(token: &grammar::Token) -> Option<tables::Effect> {
    if token.actions.is_empty() && token.fence.is_none() {
        return None;
    }
    let actions = token.actions.iter().map(|action| match *action {
        ModeAction::Push(mode) => tables::Action::Push(mode.raw()),
        ModeAction::Pop => tables::Action::Pop,
        ModeAction::Switch(mode) => tables::Action::Switch(mode.raw()),
    });
    let fence = token.fence.as_ref().map(|fence| {
        let mut closer = Vec::new();
        for part in &fence.closer {
            match part {
                CloserPart::Text(text) => closer.extend(text.bytes().map(u16::from)),
                CloserPart::Label => closer.push(tables::LABEL),
            }
        }
        tables::Fence { before: fence.before, after: fence.after, closer: closer.into() }
    });
    Some(tables::Effect { actions: actions.collect(), fence })
}

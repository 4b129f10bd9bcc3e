//! A grammar as named arrays, numbers and lists of strings: all that a target's runtime reads.
//!
//! The parser's arrays are those of `ellkay_runtime::machine::ParserTables` and, in a grammar that
//! defers, of `DeferralTables`; one that uses the forms for context has those of `ContextTables`.
//! The lexer's are flat whatever `--lexer` says, so that each runtime has one scan loop of two loads
//! a byte.

use ellkay_automata::{Dfa, StateId};
use ellkay_lowering::StateTable;
use ellkay_lowering::lexer::LexerTable;
use ellkay_lowering::pack::{pack_context, pack_deferrals, pack_repairs};
use ellkay_runtime::machine::tables::{Action, LexerTables};
use ellkay_runtime::machine::{LabelTables, ParserTables, RepairTables, WIDTHS};

/// Names are in snake case, and a printer spells them as its language does.
pub struct Array {
    pub name: &'static str,
    pub doc: &'static str,
    pub values: Vec<u32>,
}

impl Array {
    /// Each run of equal values as its length and the value. A target that builds its arrays at
    /// start-up prints this form, which is several times shorter.
    pub fn runs(&self) -> impl Iterator<Item = u32> + '_ {
        self.values.chunk_by(|a, b| a == b).flat_map(|run| [run.len() as u32, run[0]])
    }

    /// The fewest bytes, of 1, 2 and 4, that hold each value unsigned.
    pub fn width(&self) -> usize {
        match self.values.iter().max() {
            None | Some(..=0xFF) => 1,
            Some(..=0xFFFF) => 2,
            Some(_) => 4,
        }
    }
}

pub struct Tables {
    pub arrays: Vec<Array>,
    pub numbers: Vec<(&'static str, u32)>,
    pub strings: Vec<(&'static str, Vec<String>)>,
}

impl Tables {
    pub fn new(table: &StateTable, parser: &ParserTables, labels: &LabelTables) -> Self {
        let (lexer, array) = (table.lexer.pack(), |name, doc, values| Array { name, doc, values });
        let widen = |values: &[u16]| values.iter().copied().map(u32::from).collect();
        let ([modes, classes, transitions], [tokens, effects]) =
            (automata(&table.lexer, &lexer), tokens(&lexer));
        let mut arrays = vec![
            array(
                "modes",
                "Three a mode: its start row, the offset of its classes, and 1 if it has layout.",
                modes,
            ),
            array("classes", "For each automaton and byte, a column of its rows.", classes),
            array(
                "transitions",
                "A row a state: what it accepts, then the next row by column. Row 0 is dead.",
                transitions,
            ),
            array(
                "conditions",
                "For accepts from 0x8000 up, 130 kinds each: by next byte, non-ASCII, the end.",
                widen(&lexer.conditions),
            ),
            array(
                "tokens",
                "By kind: the offset of its effect, or 0, times two; plus 1 for trivia.",
                tokens,
            ),
            array(
                "effects",
                "A count of actions, the actions, the closer's length, and any fence.",
                effects,
            ),
            array("code", "The routine of each parser state.", parser.code.to_vec()),
            array("rows", "Arm numbers by token kind.", widen(&parser.rows)),
            array(
                "states",
                "Four a state: address, point, FIRST of the rule's rest, when that may be empty.",
                parser.states.to_vec(),
            ),
            array(
                "points",
                "Seven a point: first, sync, next, state, exit, flags, closes.",
                parser.points.to_vec(),
            ),
            array(
                "lookahead",
                "The nodes of decisions that look beyond the next token.",
                parser.lookahead.to_vec(),
            ),
            array("sets", "Sets of token kinds, as bits.", parser.sets.to_vec()),
            array("named", "The sets that messages call by a name.", parser.named.to_vec()),
            array(
                "entries",
                "The first state of each entry point.",
                table.machine.entries.iter().map(|state| state.raw()).collect(),
            ),
        ];
        arrays.extend(repairs(&pack_repairs(table)));
        // The root of a grammar without rules has a record too, with no edges and no labels.
        let shapes = if labels.shapes.is_empty() { &[1, 2, 3, 0][..] } else { &labels.shapes };
        let doc = "By node kind, the offset of its fields; then lists, each after its length.";
        arrays.push(array("shapes", doc, shapes.to_vec()));
        let deferrals = pack_deferrals(table);
        if let Some(tables) = &deferrals {
            arrays.extend([
                array(
                    "thread_steps",
                    "Four a step of a thread: its operation and arguments.",
                    tables.steps.to_vec(),
                ),
                array(
                    "thread_rows",
                    "Arm numbers by token kind, for threads.",
                    widen(&tables.rows),
                ),
                array(
                    "thread_targets",
                    "The step of each arm of a thread's switch.",
                    tables.targets.to_vec(),
                ),
                array(
                    "thread_arms",
                    "Five an arm of a fork: choice, step, second, level, floor.",
                    tables.arms.to_vec(),
                ),
                array(
                    "thread_states",
                    "Two a state: its step, and its rule's name among the words.",
                    tables.states.to_vec(),
                ),
            ]);
        }
        let context = pack_context(table);
        if let Some(tables) = &context {
            arrays.extend([
                array(
                    "context_tokens",
                    "Three a kind: its reported kind, its class as the last token, its course.",
                    tables.tokens.to_vec(),
                ),
                array(
                    "context_symbols",
                    "Four a kind: its symbol after each gap.",
                    tables.symbols.to_vec(),
                ),
                array(
                    "context_kinds",
                    "Two a symbol: its kind, and 0 or its remark among the words.",
                    tables.kinds.to_vec(),
                ),
                array(
                    "context_bytes",
                    "The class of the byte before: by ASCII byte, non-ASCII, the start.",
                    tables.bytes.to_vec(),
                ),
                array(
                    "context_scans",
                    "By row and the sum of both classes, the mode to scan with.",
                    tables.scans.to_vec(),
                ),
            ]);
            arrays.extend(tables.has_rescans().then(|| {
                let doc = "Lists of rescans: a count, and then a mode, a kind and a row for each.";
                array("context_rescans", doc, tables.rescans.to_vec())
            }));
        }
        // Kind 0 is the end of input, which is none of these, so it stands for "there is none".
        let layout =
            lexer.layout.map_or([0; 3], |layout| [layout.newline, layout.indent, layout.dedent]);
        let numbers = [
            ("kinds", parser.kinds),
            ("bom", lexer.bom.unwrap_or(0)),
            ("newline", layout[0]),
            ("indent", layout[1]),
            ("dedent", layout[2]),
        ];
        let strings = vec![
            ("token_names", table.lexer.kinds.iter().map(|token| token.name.clone()).collect()),
            ("node_names", table.node_kinds.iter().map(|kind| kind.name.clone()).collect()),
            ("label_names", labels.names.iter().map(|name| name.to_string()).collect()),
            ("words", parser.words.iter().map(|word| word.to_string()).collect()),
        ];
        let mut numbers: Vec<_> = numbers.map(|(name, value)| (name, value.into())).into();
        numbers.extend(deferrals.map(|tables| ("thread_callees", tables.callees)));
        let symbols = context.as_ref().map(|tables| tables.kinds.len() as u32 / 2);
        numbers.push(("symbols", symbols.unwrap_or(parser.kinds.into())));
        numbers.extend(context.map(|tables| ("context_width", tables.width)));
        Tables { arrays, numbers, strings }
    }
}

/// The lists that a runtime searches end in an entry that matches nothing, so that none is empty.
fn repairs(tables: &RepairTables) -> [Array; 7] {
    let mut texts = vec![0; tables.texts.len() + 1];
    texts[0] = texts.len() as u32;
    for (kind, text) in tables.texts.iter().enumerate() {
        texts.extend(text.bytes().map(u32::from));
        texts[kind + 1] = texts.len() as u32;
    }
    [
        ("texts", "By kind, where its one text begins in this array; then the bytes.", texts),
        (
            "aliases",
            "Three each: a mode, a kind, and the token that stands for it there.",
            [&tables.aliases[..], &[0; 3]].concat(),
        ),
        ("point_names", "By point, its offset in the lists of names.", tables.point_names.to_vec()),
        ("step_names", "The same by step of the threads.", [&tables.step_names[..], &[0]].concat()),
        ("name_lists", "Lists of named sets, each after its length.", tables.name_lists.to_vec()),
        ("insides", "The points inside brackets.", [&tables.insides[..], &[0]].concat()),
        (
            "widths",
            "Three a run of characters: its first, its last, its columns or 3 if invisible.",
            WIDTHS.iter().flat_map(|run| [run.0, run.1, run.2]).collect(),
        ),
    ]
    .map(|(name, doc, values)| Array { name, doc, values })
}

fn automata(lexer: &LexerTable, packed: &LexerTables) -> [Vec<u32>; 3] {
    let (mut classes, mut transitions) = (Vec::new(), vec![0]);
    // Gives the row of each of `starts`, and the offset of the classes. A state goes by the offset
    // of its row, so that a step needs no multiplication.
    let mut add = |dfa: &Dfa, starts: &[StateId]| -> Vec<[u32; 2]> {
        let (base, own_classes) = (transitions.len(), classes.len() as u32);
        let row = |state: &StateId| {
            let live = state.index().checked_sub(1);
            live.map_or(0, |live| (base + live * (1 + dfa.class_count())) as u32)
        };
        classes.extend(dfa.classes().iter().map(|&class| 1 + u32::from(class)));
        for (state, accept) in dfa.states().zip(lexer.accepts(dfa)).skip(1) {
            transitions.push(accept.into());
            transitions.extend(dfa.row(state).iter().map(row));
        }
        starts.iter().map(|start| [row(start), own_classes]).collect()
    };
    let starts = match lexer.joint(|_| true) {
        Some(joint) => add(&joint.dfa, &Vec::from_iter(joint.starts.into_iter().flatten())),
        None => lexer.automata.iter().flat_map(|it| add(&it.dfa, &[StateId::START])).collect(),
    };
    let modes = packed.modes.iter().flat_map(|mode| {
        starts[usize::from(mode.automaton)].into_iter().chain([mode.layout.into()])
    });
    [modes.collect(), classes, transitions]
}

/// An action is its mode times four, plus 0 to push, 1 to pop or 2 to switch. After a closer's length
/// that is not 0 come the opener's bytes before and after its label, and the closer, where 256 is the label.
fn tokens(lexer: &LexerTables) -> [Vec<u32>; 2] {
    let mut effects = vec![0];
    let token = |kind: u16| {
        let trivia = u32::from(lexer.is_trivia(kind));
        let Some(effect) = lexer.effect(kind) else { return trivia };
        let offset = effects.len() as u32;
        effects.push(effect.actions.len() as u32);
        effects.extend(effect.actions.iter().map(|action| match *action {
            Action::Push(mode) => u32::from(mode) << 2,
            Action::Pop => 1,
            Action::Switch(mode) => u32::from(mode) << 2 | 2,
        }));
        effects.push(effect.fence.as_ref().map_or(0, |fence| fence.closer.len() as u32));
        if let Some(fence) = &effect.fence {
            effects.extend(
                [fence.before as u32, fence.after as u32]
                    .into_iter()
                    .chain(fence.closer.iter().map(|&part| u32::from(part))),
            );
        }
        offset << 1 | trivia
    };
    [(0..=lexer.unmatched).map(token).collect(), effects]
}

//! The state table, and the driver of the passes that make it.

use ellkay_analysis::Limits;
use ellkay_analysis::decide::Analysis;
use ellkay_analysis::grammar::{Grammar, NodeKind, NodeKindId, RuleId};
use ellkay_syntax::{Code, Diagnostic};
use index_vec::IndexVec;

use crate::lexer::LexerTable;
use crate::parser::build::{Program, TooLarge, build};
use crate::parser::machine::{Machine, StateId};
use crate::parser::message_names::{Names, names};
use crate::parser::{layout, optimize, references, validate};
use crate::views::{self, Shapes};

/// All that a back end sees of a grammar.
#[derive(Clone, Debug)]
pub struct StateTable {
    pub lexer: LexerTable,
    pub machine: Machine,
    pub node_kinds: IndexVec<NodeKindId, NodeKind>,
    pub shapes: Shapes,
    /// The default one first. Empty if the grammar is just a lexer.
    pub entries: Vec<Entry>,
    pub names: Names,
    /// The most tokens that any decision looks at.
    pub k: usize,
    pub states_before_optimizing: usize,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub name: String,
    pub doc: Option<String>,
    pub state: StateId,
}

impl StateTable {
    /// Where a parse begins unless an entry is named. A grammar without rules has one too.
    pub fn default_state(&self) -> StateId {
        self.machine.entries[0]
    }
}

/// Which of the optimizer's passes run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Passes {
    pub inline_jumps: bool,
    pub fold_trampolines: bool,
    pub inline_branch_bodies: bool,
    pub eliminate_dead: bool,
}

impl Default for Passes {
    fn default() -> Self {
        Passes {
            inline_jumps: true,
            fold_trampolines: true,
            inline_branch_bodies: true,
            eliminate_dead: true,
        }
    }
}

/// The names that `--after` takes, in the order of running. `optimize` is the fixpoint of the four
/// before it, with dense ids.
pub const PASS_NAMES: [&str; 9] = [
    "build",
    "layout",
    "inline_jumps",
    "fold_trampolines",
    "inline_branch_bodies",
    "eliminate_dead",
    "optimize",
    "mark_references",
    "validate",
];

pub fn lower(
    grammar: &Grammar,
    analysis: &Analysis,
    lexer: LexerTable,
    passes: Passes,
    limits: &Limits,
    found: &mut Vec<Diagnostic>,
) -> Option<StateTable> {
    let program = build(grammar, analysis, limits.max_size).map_err(|TooLarge(rule)| {
        let rule = &grammar.rules[rule];
        let message =
            format!("the operators of `{}` pass the size limit of {}", rule.name, limits.max_size);
        let diagnostic = Diagnostic::new(Code("E0421"), message)
            .label(rule.span, "this rule")
            .note("each level has a loop over all the operators that bind tighter")
            .help("share levels with `@same`, or raise the limit with `--max-size`");
        found.push(diagnostic);
    });
    let mut laid_out = 0;
    let count = &mut |pass: &str, machine: &Machine| {
        laid_out = if pass == "layout" { machine.states.len() - 1 } else { laid_out }
    };
    let (machine, names) = run_passes(grammar, analysis, program.ok()?, passes, count);
    let entry = |(&rule, &state): (&RuleId, &StateId)| {
        let rule = &grammar.rules[rule];
        Entry { name: rule.name.clone(), doc: rule.doc.clone(), state }
    };
    Some(StateTable {
        entries: grammar.entries.iter().zip(&machine.entries).map(entry).collect(),
        node_kinds: grammar.node_kinds.clone(),
        shapes: views::build(grammar),
        k: analysis.k(),
        states_before_optimizing: laid_out,
        lexer,
        machine,
        names,
    })
}

/// Runs every pass after build, and shows `after` the machine each time one has had its turn.
pub(crate) fn run_passes(
    grammar: &Grammar,
    analysis: &Analysis,
    mut program: Program,
    passes: Passes,
    after: &mut dyn FnMut(&str, &Machine),
) -> (Machine, Names) {
    let (named, op_names) = names(grammar, analysis, &mut program);
    let mut machine = layout::layout(grammar, analysis, program, &op_names);
    after("layout", &machine);
    let optimizers = [
        ("inline_jumps", passes.inline_jumps, optimize::inline_jumps as fn(&mut Machine) -> bool),
        ("fold_trampolines", passes.fold_trampolines, optimize::fold_trampolines),
        ("inline_branch_bodies", passes.inline_branch_bodies, optimize::inline_branch_bodies),
        ("eliminate_dead", passes.eliminate_dead, optimize::eliminate_dead),
    ];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (name, is_on, pass) in optimizers {
            changed |= is_on && pass(&mut machine);
            after(name, &machine);
        }
    }
    optimize::compact(&mut machine);
    after("optimize", &machine);
    references::mark_references(&mut machine, named.sets.iter().map(|named| named.set));
    after("mark_references", &machine);
    if let Err(fault) = validate::validate(&machine) {
        panic!("a pass of Ellkay's made an invalid table, which no grammar should cause: {fault}");
    }
    after("validate", &machine);
    (machine, named)
}

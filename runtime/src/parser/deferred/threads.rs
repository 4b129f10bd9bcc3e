//! Takes all threads over one token.

use alloc::vec::Vec;
use core::ops::Range;

use super::log::{Log, NONE, ROOT};
use super::stacks::{Edge, Stacks, Thread};
use super::tables::{step, Graph};
use crate::parser::lookahead::{Lookahead, Supply};
use crate::parser::stack::Frame;
use crate::parser::tables::ParserTables;

/// What threads read and do not change.
pub(crate) struct Surroundings<'a, 's> {
    pub tables: &'a ParserTables,
    pub graph: Graph<'a>,
    pub frames: &'a [Frame],
    pub ahead: &'a mut Lookahead,
    pub supply: &'a mut Supply<'s>,
}

impl Surroundings<'_, '_> {
    /// Whether the token `index` places ahead is the end of input.
    pub fn is_end(&mut self, index: usize) -> bool {
        let symbol = self.ahead.symbol(index, self.supply);
        self.supply.kind_of(symbol) == 0
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Progress {
    /// Some thread consumed the token.
    Consumed,
    Died,
    OutOfWork,
}

pub(crate) struct Threads {
    /// Those that have consumed all the tokens so far. No two have the same step and node.
    pub live: Vec<Thread>,
    pub stacks: Stacks,
    pub log: Log,
    /// How many more steps may be taken.
    pub credit: i64,
    /// How many frames of the machine's stack have been looked at.
    pub frames_read: usize,
    pub before_trial: Vec<Thread>,
    todo: Vec<Thread>,
}

impl Threads {
    pub fn new(graph: Graph<'_>) -> Self {
        let (stacks, (live, log, before_trial, todo)) = (Stacks::new(graph), Default::default());
        Threads { live, stacks, log, credit: 0, frames_read: 0, before_trial, todo }
    }

    /// Starts one thread, in `state` above the lowest `depth` frames of the machine's stack.
    pub fn start(&mut self, graph: Graph<'_>, state: u32, depth: usize) {
        self.stacks.clear();
        self.log.clear();
        self.live.clear();
        self.frames_read = 0;
        let node = self.stacks.add_real(depth, NONE);
        self.live.push(Thread { step: graph.step_of(state), node, cell: ROOT, floor: 0 });
    }

    /// The records that it holds, each of a few words.
    pub fn size(&self) -> usize {
        let Stacks { nodes, edges, .. } = &self.stacks;
        self.log.len() + edges.len() + nodes.len() - self.stacks.first_kept()
    }

    /// Takes the threads over the token `index` places ahead. With `filters`, a choice is left out
    /// if the token after that rules it out, so all threads may die one token early.
    pub fn advance(
        &mut self,
        around: &mut Surroundings<'_, '_>,
        index: usize,
        filters: bool,
    ) -> Progress {
        let symbol = around.ahead.symbol(index, around.supply);
        let filters = filters && around.supply.kind_of(symbol) != 0;
        let second = filters.then(|| around.ahead.known(index + 1, around.supply)).flatten();
        self.stacks.begin_token();
        self.todo.clear();
        core::mem::swap(&mut self.todo, &mut self.live);
        if !self.run(around, index, symbol, second) {
            return Progress::OutOfWork;
        }
        for thread in &mut self.live {
            thread.node = self.stacks.keep(thread.node, &mut self.log);
        }
        if self.live.len() > 1 {
            let (stacks, log) = (&mut self.stacks, &mut self.log);
            stacks.forget_visits();
            self.live.retain(|&thread| stacks.visit(thread, log));
        }
        if self.live.is_empty() {
            Progress::Died
        } else {
            Progress::Consumed
        }
    }

    /// Runs each thread until it consumes the token, meets another or dies. False if the credit ends.
    fn run(
        &mut self,
        around: &mut Surroundings<'_, '_>,
        index: usize,
        symbol: u16,
        second: Option<u16>,
    ) -> bool {
        let (tables, graph, kind) = (around.tables, around.graph, around.supply.kind_of(symbol));
        let (mut credit, first_kept) = (self.credit, self.stacks.first_kept());
        while let Some(mut thread) = self.todo.pop() {
            // Tests in order of frequency are predicted better than a jump table.
            loop {
                credit -= 1;
                let [operation, a, b, c] = graph.steps[thread.step as usize];
                if operation == step::SWITCH {
                    thread.step = graph.switch(a, b, c, symbol);
                } else if operation > step::SWITCH {
                    if operation == step::CALL {
                        let edge =
                            Edge { step: b, parent: thread.node, cell: thread.cell, next: NONE };
                        if !self.stacks.open(c, edge) {
                            self.stacks.join(c, edge, &mut self.log, &mut self.todo);
                            break;
                        }
                        (thread.step, thread.node) = (a, c);
                    } else {
                        if self.stacks.visit(thread, &mut self.log) {
                            let look = |n| around.ahead.known(index + n, around.supply);
                            self.fork(tables, graph, thread, a..b, tables.settle(c, look), second);
                        }
                        break;
                    }
                } else if operation == step::TOKEN {
                    if u32::from(kind) == a {
                        self.live.push(Thread { step: c, floor: 0, ..thread });
                    } else if tables.contains(b, symbol) {
                        let is_wildcard = a >= u32::from(tables.kinds);
                        if !is_wildcard && index == around.ahead.keyword_at {
                            break;
                        }
                        let cell = thread.cell;
                        let cell = if is_wildcard { cell } else { self.log.keyword_as_name(cell) };
                        self.live.push(Thread { step: c, node: thread.node, cell, floor: 0 });
                    }
                    break;
                } else {
                    if operation == step::FAIL
                        || credit < 0
                        || !self.stacks.visit_node(thread, &mut self.log)
                    {
                        break;
                    }
                    let node = &mut self.stacks.nodes[thread.node as usize];
                    // More callers may come to a fresh node, and each needs a call of its own.
                    if node.is_frame || (thread.node as usize) < first_kept {
                        node.is_frame = true;
                        let (todo, floor) = (&mut self.todo, thread.floor);
                        self.stacks.callers(
                            thread.node,
                            thread.cell,
                            &mut self.log,
                            |edge, cell| {
                                todo.push(Thread {
                                    step: edge.step,
                                    node: edge.parent,
                                    cell,
                                    floor,
                                })
                            },
                        );
                        break;
                    }
                    let mut edge = node.edge;
                    if edge.parent == NONE {
                        self.credit = credit;
                        edge = self.join_real_stack(around, thread.node);
                        credit = self.credit;
                    }
                    (thread.step, thread.node) = (edge.step, edge.parent);
                }
            }
            if credit < 0 {
                break;
            }
        }
        self.credit = credit;
        credit >= 0
    }

    #[inline(always)]
    fn fork(
        &mut self,
        tables: &ParserTables,
        graph: Graph<'_>,
        thread: Thread,
        arms: Range<u32>,
        settled: Option<usize>,
        second: Option<u16>,
    ) {
        for number in arms.rev() {
            let arm = graph.arm(number);
            let fits = match settled {
                Some(choice) => arm.choice as usize == choice,
                None => second.is_none_or(|symbol| tables.contains(arm.second, symbol)),
            };
            if fits && arm.level >= thread.floor {
                let floor = if arm.floor == 0 { 0 } else { arm.floor.max(thread.floor) };
                let cell = self.log.choice(thread.cell, number);
                self.todo.push(Thread { step: arm.step, node: thread.node, cell, floor });
            }
        }
    }

    /// A thread is the first to leave the real node `id`. Finds the frame that it returns to, past
    /// those that only return in turn, and makes a node for what is under that.
    fn join_real_stack(&mut self, around: &Surroundings<'_, '_>, id: u32) -> Edge {
        let mut edge = self.stacks.nodes[id as usize].edge;
        let mut depth = edge.cell as usize;
        // The lowest frame waits for the end of the input, so it never returns.
        while edge.step == step::RETURN && self.credit >= 0 {
            depth -= 1;
            edge.step = around.graph.step_of(around.frames[depth].state);
            self.frames_read += 1;
            self.credit -= 1;
        }
        edge.parent = self.stacks.add_real(depth, id);
        self.stacks.nodes[id as usize].edge = edge;
        edge
    }
}

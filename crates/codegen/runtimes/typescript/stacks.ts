// The stacks of all threads as one graph, in which a node has an edge to each of its callers.
// Threads that call a rule at the same token share one fresh node. Once that token is consumed the
// node is kept, and kept nodes with equal edges become one, so threads with the same future meet.

// ellkay:begin links
import { doubled, FIRST_RECORDS, LAST_STAMP, type Log } from "./log.js";
import { NONE, STEP_RETURN, STEP_WORDS } from "./lookup.js";
import { THREAD_CALLEES, THREAD_STEPS } from "./tables.js";
// ellkay:end
// The words of a thread. A floor keeps an outer loop from taking an operator that an inner one left.
const STEP = 0;
const NODE = 1;
const CELL = 2;
const FLOOR = 3;
const THREAD_WORDS = 4;

/** A visit is a thread and this word: its round if it is a step's first, or else the one before. */
const LINK = 4;
const VISIT_WORDS = 5;

// An edge begins with the `STEP`, `NODE` and `CELL` of a caller. A real node, which stands for the
// lowest frames of the machine's stack, has `NONE` and their number there until a thread leaves it.
const NEXT_EDGE = 3;
// A node is its first edge and these words.
const FLAGS = 4;
const LATEST_VISIT = 5;
/** The first of the kept nodes whose only edge leads to this one. */
const CHILD = 6;
const SIBLING = 7;
const NODE_WORDS = 8;

/** The node is a frame of the log. Otherwise its choices just continue those of its caller. */
const IS_FRAME = 1;
/** One path leads from the node to the machine's stack. */
const IS_SINGLE = 2;
const IS_REAL = 4;

class ThreadList {
  words: Int32Array = new Int32Array(FIRST_RECORDS * THREAD_WORDS);
  /** How many words are in use. */
  end = 0;

  push(step: number, node: number, cell: number, floor: number): void {
    const at = this.end;
    if (at === this.words.length) this.words = doubled(this.words);
    const words = this.words;
    words[at + STEP] = step;
    words[at + NODE] = node;
    words[at + CELL] = cell;
    words[at + FLOOR] = floor;
    this.end = at + THREAD_WORDS;
  }

  /** Takes the last thread off, and gives its place in `words`. */
  pop(): number {
    this.end -= THREAD_WORDS;
    return this.end;
  }

  copyFrom({ words, end }: ThreadList): this {
    while (this.words.length < end) this.words = doubled(this.words);
    this.words.set(words.subarray(0, end));
    this.end = end;
    return this;
  }
}

class Stacks {
  /** Each callee's fresh node; then further edges, and kept nodes after their callers unless real. */
  records: Int32Array = new Int32Array((THREAD_CALLEES + FIRST_RECORDS) * NODE_WORDS);
  length = THREAD_CALLEES;
  private readonly log: Log;
  /** Counts up whenever all visits are to be forgotten. */
  private round = 0;
  /** By callee: the round in which its fresh node was made, and what that was kept as. */
  private readonly openedIn = new Int32Array(THREAD_CALLEES);
  private readonly keptAs = new Int32Array(THREAD_CALLEES);
  /** The first visit to each step. Most steps get one a round, so this spares a search. */
  private readonly firsts = new Int32Array((THREAD_STEPS.length / STEP_WORDS) * VISIT_WORDS);
  /** All other visits, in a list for each node. */
  private visits: Int32Array = new Int32Array(FIRST_RECORDS * VISIT_WORDS);
  private visitCount = 0;
  /** Pairs of a node that `keep` has yet to come back to, and its next edge. */
  private readonly waiting: number[] = [];

  constructor(log: Log) {
    this.log = log;
  }

  clear(): void {
    this.length = THREAD_CALLEES;
  }

  beginToken(): void {
    if (this.round > LAST_STAMP) {
      this.openedIn.fill(0);
      this.firsts.fill(0);
      this.round = 0;
    }
    this.forgetVisits();
  }

  forgetVisits(): void {
    this.round++;
    this.visitCount = 0;
  }

  has(node: number, flag: number): boolean {
    return (this.records[node * NODE_WORDS + FLAGS] & flag) !== 0;
  }

  /** A node for the lowest `depth` frames of the machine's stack. */
  addReal(depth: number, child: number): number {
    const node = this.addEdge(STEP_RETURN, NONE, depth, NONE);
    this.makeNode(node, IS_SINGLE | IS_REAL, child, NONE);
    return node;
  }

  /** Whether the thread is the first at its step and node. If not, the first takes it over. */
  visit(step: number, node: number, cell: number, floor: number): boolean {
    const at = step * VISIT_WORDS;
    const firsts = this.firsts;
    if (firsts[at + LINK] !== this.round) {
      firsts[at + NODE] = node;
      firsts[at + CELL] = cell;
      firsts[at + FLOOR] = floor;
      firsts[at + LINK] = this.round;
      return true;
    }
    if (firsts[at + NODE] !== node || firsts[at + FLOOR] !== floor) {
      return this.visitNode(step, node, cell, floor);
    }
    this.log.merge(firsts[at + CELL], cell);
    return false;
  }

  /** As `visit`, for a step that many nodes come to. */
  visitNode(step: number, node: number, cell: number, floor: number): boolean {
    const end = this.visitCount * VISIT_WORDS;
    if (end === this.visits.length) this.visits = doubled(this.visits);
    const visits = this.visits;
    const latest = this.latestVisit(node);
    for (let visit = latest; visit !== NONE; visit = visits[visit * VISIT_WORDS + LINK]) {
      const at = visit * VISIT_WORDS;
      if (visits[at + STEP] === step && visits[at + FLOOR] === floor) {
        this.log.merge(visits[at + CELL], cell);
        return false;
      }
    }
    visits[end + STEP] = step;
    visits[end + NODE] = node;
    visits[end + CELL] = cell;
    visits[end + FLOOR] = floor;
    visits[end + LINK] = latest;
    this.records[node * NODE_WORDS + LATEST_VISIT] = this.visitCount++;
    return true;
  }

  /** Makes the callee's fresh node, with this caller. False if it has one already. */
  open(callee: number, step: number, node: number, cell: number): boolean {
    if (this.openedIn[callee] === this.round) return false;
    this.openedIn[callee] = this.round;
    this.keptAs[callee] = NONE;
    this.writeEdge(callee, step, node, cell, NONE);
    this.records[callee * NODE_WORDS + FLAGS] = 0;
    return true;
  }

  /** Adds a caller to a fresh node. If the callee has matched nothing already, it returns at once. */
  join(callee: number, step: number, node: number, cell: number, threads: ThreadList): void {
    const first = callee * NODE_WORDS;
    const edge = this.addEdge(step, node, cell, this.records[first + NEXT_EDGE]);
    const { records, visits } = this;
    records[first + NEXT_EDGE] = edge;
    if (!this.has(callee, IS_FRAME)) return;
    for (let visit = this.latestVisit(callee); visit !== NONE; ) {
      const at = visit * VISIT_WORDS;
      if (visits[at + STEP] === STEP_RETURN) {
        const after = this.log.call(cell, records[first + CELL], visits[at + CELL]);
        threads.push(step, node, after, visits[at + FLOOR]);
      }
      visit = visits[at + LINK];
    }
  }

  /** Adds a thread for each caller of `node`, which returns at `cell`. */
  returnFrom(node: number, cell: number, floor: number, threads: ThreadList): void {
    const records = this.records;
    const base = records[node * NODE_WORDS + CELL];
    const isFrame = this.has(node, IS_FRAME);
    for (let edge = node; edge !== NONE; edge = records[edge * NODE_WORDS + NEXT_EDGE]) {
      const at = edge * NODE_WORDS;
      const after = isFrame ? this.log.call(records[at + CELL], base, cell) : cell;
      threads.push(records[at + STEP], records[at + NODE], after, floor);
    }
  }

  /** Keeps a node and its callers, once their token is consumed. Gives the kept node. */
  keep(start: number): number {
    let kept = this.kept(start);
    if (kept !== NONE) return kept;
    const waiting = this.waiting;
    for (let node = start, edge = start; ; ) {
      const caller = this.records[edge * NODE_WORDS + NODE];
      edge = this.records[edge * NODE_WORDS + NEXT_EDGE];
      if (this.kept(caller) === NONE) {
        waiting.push(node, edge);
        node = caller;
        edge = caller;
      }
      while (edge === NONE) {
        kept = this.keepOne(node);
        this.keptAs[node] = kept;
        if (waiting.length === 0) return kept;
        edge = waiting.pop() as number;
        node = waiting.pop() as number;
      }
    }
  }

  private kept(node: number): number {
    return node < THREAD_CALLEES ? this.keptAs[node] : node;
  }

  /** Keeps a fresh node whose callers are kept. */
  private keepOne(fresh: number): number {
    const at = fresh * NODE_WORDS;
    const records = this.records;
    const step = records[at + STEP];
    const caller = this.kept(records[at + NODE]);
    const next = records[at + NEXT_EDGE] === NONE ? NONE : this.keepEdges(fresh, caller);
    let flags = next === NONE && this.has(caller, IS_SINGLE) ? IS_SINGLE : 0;
    let sibling = NONE;
    if (next !== NONE || this.has(fresh, IS_FRAME)) {
      flags |= IS_FRAME;
    } else {
      sibling = records[caller * NODE_WORDS + CHILD];
      for (let twin = sibling; twin !== NONE; twin = records[twin * NODE_WORDS + SIBLING]) {
        if (records[twin * NODE_WORDS + STEP] === step) return twin;
      }
      records[caller * NODE_WORDS + CHILD] = this.length;
    }
    const node = this.addEdge(step, caller, records[at + CELL], next);
    this.makeNode(node, flags, NONE, sibling);
    return node;
  }

  /**
   * Leads the edges after the first to kept nodes, and gives the list of those that differ. Once a
   * node has returned, cells name its callers' cells, and those must stay as they are.
   */
  private keepEdges(fresh: number, firstCaller: number): number {
    const first = fresh * NODE_WORDS;
    const records = this.records;
    const hasReturned = this.has(fresh, IS_FRAME);
    this.forgetVisits();
    this.visit(records[first + STEP], firstCaller, records[first + CELL], 0);
    let list = NONE;
    for (let edge = records[first + NEXT_EDGE]; edge !== NONE; ) {
      const at = edge * NODE_WORDS;
      const next = records[at + NEXT_EDGE];
      const caller = this.kept(records[at + NODE]);
      if (hasReturned || this.visit(records[at + STEP], caller, records[at + CELL], 0)) {
        records[at + NODE] = caller;
        records[at + NEXT_EDGE] = list;
        list = edge;
      }
      edge = next;
    }
    return list;
  }

  /** Nodes are not reset between rounds, so a visit counts only if it names the node in turn. */
  private latestVisit(node: number): number {
    const visit = this.records[node * NODE_WORDS + LATEST_VISIT];
    const isCurrent = visit < this.visitCount && this.visits[visit * VISIT_WORDS + NODE] === node;
    return isCurrent ? visit : NONE;
  }

  private addEdge(step: number, node: number, cell: number, next: number): number {
    if (this.length * NODE_WORDS === this.records.length) this.records = doubled(this.records);
    this.writeEdge(this.length, step, node, cell, next);
    return this.length++;
  }

  private writeEdge(edge: number, step: number, node: number, cell: number, next: number): void {
    const at = edge * NODE_WORDS;
    const records = this.records;
    records[at + STEP] = step;
    records[at + NODE] = node;
    records[at + CELL] = cell;
    records[at + NEXT_EDGE] = next;
  }

  private makeNode(edge: number, flags: number, child: number, sibling: number): void {
    const at = edge * NODE_WORDS;
    const records = this.records;
    records[at + FLAGS] = flags;
    records[at + CHILD] = child;
    records[at + SIBLING] = sibling;
  }
}
// ellkay:begin links
export {
  CELL,
  FLAGS,
  FLOOR,
  IS_FRAME,
  IS_REAL,
  IS_SINGLE,
  NODE,
  NODE_WORDS,
  STEP,
  Stacks,
  THREAD_WORDS,
  ThreadList,
};
// ellkay:end

// Takes all threads over one token, and finds the histories of their readings. A reading is a thread
// with one path through the graph of stacks.

// ellkay:begin links
import { Log, ROOT } from "./log.js";
import type { Lookahead } from "./lookahead.js";
import type { Stack } from "./remainder.js";
import { KINDS, THREAD_ARMS, THREAD_CALLEES, THREAD_STEPS } from "./tables.js";
import {
  ARM_CHOICE,
  ARM_FLOOR,
  ARM_LEVEL,
  ARM_SECOND,
  ARM_STEP,
  ARM_WORDS,
  contains,
  EOF,
  kindOf,
  NONE,
  STEP_CALL,
  STEP_FAIL,
  STEP_FORK,
  STEP_RETURN,
  STEP_SWITCH,
  STEP_TOKEN,
  STEP_WORDS,
  settledChoice,
  stepFor,
  stepOf,
} from "./lookup.js";
import {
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
} from "./stacks.js";
// ellkay:end
/** With more readings than this, no search is made for what they agree on. */
const MOST_READINGS = 32;

type Progress = "consumed" | "died" | "outOfWork";

class Threads {
  /** Those that have consumed all the tokens so far. No two have the same step and node. */
  live = new ThreadList();
  readonly log = new Log();
  /** How many more steps may be taken. */
  credit = 0;
  /** How many frames of the machine's stack have been looked at. */
  framesRead = 0;
  private todo = new ThreadList();
  // ellkay:if rescans
  private readonly beforeTrial = new ThreadList();
  // ellkay:endif
  private readonly stacks = new Stacks(this.log);
  private readonly ahead: Lookahead;
  private readonly stack: Stack;

  constructor(ahead: Lookahead, stack: Stack) {
    this.ahead = ahead;
    this.stack = stack;
  }

  /** The records that it holds, each of a few words. */
  get size(): number {
    return this.log.length + this.stacks.length - THREAD_CALLEES;
  }

  get isOneReading(): boolean {
    return this.live.end === THREAD_WORDS && this.stacks.has(this.live.words[NODE], IS_SINGLE);
  }

  /** Starts one thread, in `state` above the lowest `depth` frames of the machine's stack. */
  start(state: number, depth: number): void {
    this.stacks.clear();
    this.log.clear();
    this.framesRead = 0;
    this.live.end = 0;
    this.live.push(stepOf(state), this.stacks.addReal(depth, NONE), ROOT, 0);
  }

  /**
   * Takes the threads over the token `index` places ahead. With `filters`, a choice is left out if
   * the token after that rules it out, so all threads may die one token early.
   */
  advance(index: number, filters: boolean): Progress {
    const { stacks, todo: live } = this;
    const symbol = this.ahead.look(index);
    const second = filters && kindOf(symbol) !== EOF ? this.ahead.known(index + 1) : NONE;
    stacks.beginToken();
    this.todo = this.live;
    this.live = live;
    live.end = 0;
    this.run(index, symbol, second);
    if (this.credit < 0) return "outOfWork";
    const { words, end } = live;
    for (let at = 0; at < end; at += THREAD_WORDS) words[at + NODE] = stacks.keep(words[at + NODE]);
    if (end > THREAD_WORDS) {
      stacks.forgetVisits();
      live.end = 0;
      for (let at = 0; at < end; at += THREAD_WORDS) {
        const step = words[at + STEP];
        const node = words[at + NODE];
        const cell = words[at + CELL];
        if (stacks.visit(step, node, cell, 0)) live.push(step, node, cell, 0);
      }
    }
    return end === 0 ? "died" : "consumed";
  }

  // ellkay:if rescans
  /** Decides the token `index` places ahead: it is scanned again if only another goes on there. */
  decideToken(index: number): void {
    const lexer = this.ahead.lexer;
    if (!this.goOnWith(index, lexer.scanned)) {
      for (const [symbol, row] of lexer.candidates()) {
        if (this.goOnWith(index, symbol)) lexer.rescan(row);
      }
    }
    this.ahead.decide();
  }

  /** Whether some thread could consume `symbol` there. */
  private goOnWith(index: number, symbol: number): boolean {
    const { live, log } = this;
    const cells = log.length;
    this.beforeTrial.copyFrom(live);
    // Threads that meet change a cell in place, so these get cells that are thrown away.
    for (let at = CELL; at < live.end; at += THREAD_WORDS) {
      live.words[at] = log.choice(live.words[at], 0);
    }
    this.ahead.suppose(symbol);
    const progress = this.advance(index, false);
    this.live.copyFrom(this.beforeTrial);
    log.length = cells;
    return progress === "consumed";
  }

  // ellkay:endif
  /** The last cell of the only reading. */
  onlyHistory(): number {
    const { stacks, todo } = this;
    let node = this.live.words[NODE];
    let cell = this.live.words[CELL];
    while (!stacks.has(node, IS_REAL)) {
      stacks.returnFrom(node, cell, 0, todo);
      const at = todo.pop();
      node = todo.words[at + NODE];
      cell = todo.words[at + CELL];
    }
    return cell;
  }

  /** One cell for the histories of all readings. */
  allHistories(): number {
    const { stacks, log } = this;
    // By node. Real nodes share the first place, which is a fresh node's or their own.
    const cells = new Int32Array(stacks.length).fill(NONE);
    const arrivals = this.todo.copyFrom(this.live);
    for (let node = stacks.length - 1; node >= 0; node--) {
      const { words, end } = arrivals;
      for (let at = 0; at < end; at += THREAD_WORDS) {
        const place = stacks.has(words[at + NODE], IS_REAL) ? 0 : words[at + NODE];
        const cell = words[at + CELL];
        cells[place] = cells[place] === NONE ? cell : log.either(cells[place], cell);
      }
      arrivals.end = 0;
      if (node > 0 && cells[node] !== NONE) stacks.returnFrom(node, cells[node], 0, arrivals);
    }
    return cells[0];
  }

  /**
   * The first arms of every reading's best history, if they are at least half of the first one's.
   * Whatever comes next, the winner begins with those.
   */
  agreement(): number[] | undefined {
    const { stacks, log } = this;
    const histories: number[] = [];
    for (const todo = this.todo.copyFrom(this.live); todo.end > 0; ) {
      const at = todo.pop();
      const node = todo.words[at + NODE];
      if (stacks.has(node, IS_REAL)) histories.push(todo.words[at + CELL]);
      else stacks.returnFrom(node, todo.words[at + CELL], 0, todo);
      if (histories.length + todo.end / THREAD_WORDS > MOST_READINGS) return undefined;
    }
    const agreed = log.settle(histories[0]);
    const enough = Math.ceil(agreed.length / 2);
    for (const history of histories.slice(1)) {
      const arms = log.settle(history);
      let shared = 0;
      while (shared < agreed.length && agreed[shared] === arms[shared]) shared++;
      // A floor is not handed over, so the arm that raised it is not either.
      while (shared > 0 && THREAD_ARMS[agreed[shared - 1] * ARM_WORDS + ARM_FLOOR] !== 0) shared--;
      if (shared < enough) return undefined;
      agreed.length = shared;
    }
    return agreed;
  }

  /** Runs each thread until it consumes the token, meets another or dies, or the credit ends. */
  private run(index: number, symbol: number, second: number): void {
    const { stacks, todo, live } = this;
    const kind = kindOf(symbol);
    let credit = this.credit;
    while (todo.end > 0 && credit >= 0) {
      const top = todo.pop();
      let step = todo.words[top + STEP];
      let node = todo.words[top + NODE];
      const cell = todo.words[top + CELL];
      const floor = todo.words[top + FLOOR];
      for (;;) {
        credit--;
        const at = step * STEP_WORDS;
        const operation = THREAD_STEPS[at];
        if (operation === STEP_SWITCH) {
          step = stepFor(at, symbol);
        } else if (operation === STEP_CALL) {
          const after = THREAD_STEPS[at + 2];
          const callee = THREAD_STEPS[at + 3];
          if (!stacks.open(callee, after, node, cell)) {
            stacks.join(callee, after, node, cell, todo);
            break;
          }
          step = THREAD_STEPS[at + 1];
          node = callee;
        } else if (operation === STEP_FORK) {
          if (stacks.visit(step, node, cell, floor))
            this.fork(at, node, cell, floor, index, second);
          break;
        } else if (operation === STEP_TOKEN) {
          if (kind === THREAD_STEPS[at + 1]) {
            live.push(THREAD_STEPS[at + 3], node, cell, 0);
          } else if (contains(THREAD_STEPS[at + 2], symbol)) {
            const isWildcard = THREAD_STEPS[at + 1] >= KINDS;
            if (!isWildcard && index === this.ahead.keywordAt) break;
            const after = isWildcard ? cell : this.log.keywordAsName(cell);
            live.push(THREAD_STEPS[at + 3], node, after, 0);
          }
          break;
        } else {
          if (operation === STEP_FAIL || credit < 0) break;
          if (!stacks.visitNode(step, node, cell, floor)) break;
          const edge = node * NODE_WORDS;
          // More callers may come to a fresh node, and each needs a call of its own.
          if (node < THREAD_CALLEES || stacks.has(node, IS_FRAME)) {
            stacks.records[edge + FLAGS] |= IS_FRAME;
            stacks.returnFrom(node, cell, floor, todo);
            break;
          }
          if (stacks.records[edge + NODE] === NONE) credit -= this.joinRealStack(node, credit);
          step = stacks.records[edge + STEP];
          node = stacks.records[edge + NODE];
        }
      }
    }
    this.credit = credit;
  }

  /** Starts a thread on each arm that fits, of the fork whose words are at `at`. */
  private fork(
    at: number,
    node: number,
    cell: number,
    floor: number,
    index: number,
    second: number,
  ): void {
    const settled = settledChoice(THREAD_STEPS[at + 3], this.ahead, index);
    const first = THREAD_STEPS[at + 1];
    for (let number = THREAD_STEPS[at + 2] - 1; number >= first; number--) {
      const arm = number * ARM_WORDS;
      const fits =
        settled === NONE
          ? second === NONE || contains(THREAD_ARMS[arm + ARM_SECOND], second)
          : THREAD_ARMS[arm + ARM_CHOICE] === settled;
      if (!fits || THREAD_ARMS[arm + ARM_LEVEL] < floor) continue;
      const least = THREAD_ARMS[arm + ARM_FLOOR];
      const raised = least === 0 ? 0 : Math.max(least, floor);
      this.todo.push(THREAD_ARMS[arm + ARM_STEP], node, this.log.choice(cell, number), raised);
    }
  }

  /**
   * A thread is the first to leave a real node. Finds the frame that it returns to, past those that
   * only return in turn, and makes a node for what is under that. Gives how many frames it read.
   */
  private joinRealStack(node: number, credit: number): number {
    const edge = node * NODE_WORDS;
    const depth = this.stacks.records[edge + CELL];
    let step = STEP_RETURN;
    let read = 0;
    // The lowest frame waits for the end of the input, so it never returns.
    while (step === STEP_RETURN && read <= credit) step = stepOf(this.stack.states[depth - ++read]);
    const below = this.stacks.addReal(depth - read, node);
    this.stacks.records[edge + STEP] = step;
    this.stacks.records[edge + NODE] = below;
    this.framesRead += read;
    return read;
  }
}
// ellkay:begin links
export { type Progress, Threads };
// ellkay:end

// Reading the parser's tables. A word of code is an operation in 4 bits, under its argument.

// ellkay:begin links
import { decode } from "./lines.js";
import {
  ALIASES,
  CODE,
  CONTEXT_KINDS,
  KINDS,
  LOOKAHEAD,
  POINTS,
  ROWS,
  SETS,
  STATES,
  SYMBOLS,
  TEXTS,
  THREAD_ROWS,
  THREAD_STATES,
  THREAD_STEPS,
  THREAD_TARGETS,
} from "./tables.js";
// ellkay:end
const SWITCH = 0;
const TAKE = 1;
const ENTER = 2;
const EXIT = 3;
const WRAP = 4;
const PUSH = 5;
const JUMP = 6;
const RETURN = 7;
const OPEN = 8;
const GUARD = 9;
const FAIL = 10;
const PEEK = 11;
const FINISH = 12;
// ellkay:if defers
const DEFER = 13;
// ellkay:endif

const EOF = 0;
const UNMATCHED = KINDS - 1;
/** No kind, offset or index. */
const NONE = -1;

/** A deep decision that is still open after this many further tokens takes its default. */
const MOST_PEEKED_TOKENS = 1024;

function contains(set: number, kind: number): boolean {
  return ((SETS[set + (kind >> 5)] >> (kind & 31)) & 1) !== 0;
}

/** Rules read symbols. In most grammars each is a kind; in some it tells the gap before it too. */
function kindOf(symbol: number): number {
  // ellkay:if context
  if (symbol >= KINDS) return CONTEXT_KINDS[symbol * 2];
  // ellkay:endif
  return symbol;
}

/** The token that the lexer would report for a symbol in a mode. */
function tokenFor(symbol: number, mode: number): number {
  for (let at = 0; at < ALIASES.length; at += 3) {
    if (ALIASES[at] === mode && ALIASES[at + 1] === kindOf(symbol)) return ALIASES[at + 2];
  }
  return kindOf(symbol);
}

const KNOWN_TEXTS: string[] = [];

/** A kind's one text, or else an empty one. */
function textOf(kind: number): string {
  const [start, end] = [TEXTS[kind], TEXTS[kind + 1]];
  KNOWN_TEXTS[kind] ??= decode(new Uint8Array(TEXTS.subarray(start, end)), 0, end - start);
  return KNOWN_TEXTS[kind];
}

function allSymbols(): number[] {
  return Array.from({ length: SYMBOLS }, (_, symbol) => symbol);
}

function symbolsWhere(holds: (symbol: number) => boolean): number[] {
  return allSymbols().filter(holds);
}

/** The symbols that are in any of the sets, in order. */
function members(sets: readonly number[]): number[] {
  return symbolsWhere((symbol) => sets.some((set) => contains(set, symbol)));
}

/** The symbols of a set that are kinds too, in order. */
function kindsIn(set: number): number[] {
  return symbolsWhere((symbol) => symbol < KINDS && contains(set, symbol));
}

/** Whether the rest of the rule at `state` begins with `symbol`, or nothing if it may be empty. */
function goesOn(state: number, symbol: number): boolean | undefined {
  if (contains(STATES[state * 4 + 2], symbol)) return true;
  const empty = STATES[state * 4 + 3];
  return empty === 1 || (empty > 1 && contains(empty - 1, symbol)) ? undefined : false;
}

function address(state: number): number {
  return STATES[state * 4];
}

// ellkay:if pages
/** A long row has the number of a page for each 32 symbols, and shares those pages with others. */
function isOnPage(bounds: number, kind: number): boolean {
  return bounds >>> 16 > 0x8000 + (kind >>> 5);
}

function armOnPage(rows: Int32Array, row: number, kind: number): number {
  return rows[(rows[row + (kind >> 5)] << 5) | (kind & 31)];
}

// ellkay:endif
/** The address of the arm for `kind`; `at` is the address after the `SWITCH`. */
function armFor(row: number, at: number, kind: number): number {
  const bounds = CODE[at];
  // ellkay:if pages
  if (isOnPage(bounds, kind)) return CODE[at + 1 + armOnPage(ROWS, row, kind)];
  // ellkay:endif
  const column = kind - (bounds >> 16);
  return CODE[at + 1 + (column >= 0 && column < (bounds & 0xffff) ? ROWS[row + column] : 0)];
}

/** An item of a rule that is still to come, in the rule at `depth` on the stack. */
interface Place {
  readonly id: number;
  readonly depth: number;
  /** The tokens that the item can begin with. */
  readonly first: number;
  /** The tokens that this item or a later one of its rule can begin with. */
  readonly sync: number;
  readonly next: number;
  /** The state that parses the item, or 0 where a node of kind `exit` closes. */
  readonly state: number;
  readonly exit: number;
  readonly optional: boolean;
  readonly opens: boolean;
  /** The kind of the token whose bracket this item closes, or 0. */
  readonly closes: number;
}

function placeAt(id: number, depth: number): Place {
  const at = id * 7;
  return {
    id,
    depth,
    first: POINTS[at],
    sync: POINTS[at + 1],
    next: POINTS[at + 2],
    state: POINTS[at + 3],
    exit: POINTS[at + 4],
    optional: (POINTS[at + 5] & 1) !== 0,
    opens: (POINTS[at + 5] & 2) !== 0,
    closes: POINTS[at + 6],
  };
}

/** The sets on the edges of a node of a deep decision. */
function edgeSets(node: number): number[] {
  return Array.from({ length: LOOKAHEAD[node] }, (_, edge) => LOOKAHEAD[node + 3 + 2 * edge]);
}

/** How a deep decision came out. `atFault` is the place of a token that fits no choice, or 0. */
interface Peeked {
  readonly choice: number;
  readonly atFault: number;
  readonly node: number;
}

/** Follows a deep decision that starts `from` tokens after the next. */
function decide(root: number, look: (n: number) => number, from: number): Peeked {
  for (let node = root, depth = 1; ; depth++) {
    const symbol = look(from + depth);
    // ellkay:if rescans
    if (symbol === NONE) return { choice: DEFERRED, atFault: 0, node };
    // ellkay:endif
    const end = node + 3 + 2 * LOOKAHEAD[node];
    let edge = node + 3;
    while (edge < end && !contains(LOOKAHEAD[edge], symbol)) edge += 2;
    if (edge === end) {
      return { choice: LOOKAHEAD[node + 1], atFault: LOOKAHEAD[node + 2] ? depth : 0, node };
    }
    const target = LOOKAHEAD[edge + 1];
    if (target & 1) return { choice: target >> 1, atFault: 0, node };
    node = target >> 1;
    if (depth === MOST_PEEKED_TOKENS) return { choice: LOOKAHEAD[node + 1], atFault: 0, node };
  }
}
// ellkay:if defers

/** False only in the explorer, whose page holds the code for threads whatever the grammar. */
const DEFERS = THREAD_STEPS.length > 0;

// A step of a thread is one of these operations and three arguments. The first two have none, and
// are also the numbers of their only steps.
const STEP_FAIL = 0;
const STEP_RETURN = 1;
/** The kind, or a number past all kinds for a wildcard; the symbols that it takes; the step after. */
const STEP_TOKEN = 2;
/** An offset in the rows; that row's first kind and length; an offset in the targets. */
const STEP_SWITCH = 3;
/** The rule's first step; the step to return to; the callee's number. */
const STEP_CALL = 4;
/** The first arm; the one after the last; a test. */
const STEP_FORK = 5;
const STEP_WORDS = 4;

// The words of an arm of a fork.
const ARM_CHOICE = 0;
const ARM_STEP = 1;
/** The tokens that can come after the next one, if this choice is the right one. */
const ARM_SECOND = 2;
/** A thread whose floor is above this does not take the arm. */
const ARM_LEVEL = 3;
/** The floor rises to this. 0 takes it away. */
const ARM_FLOOR = 4;
const ARM_WORDS = 5;

/** The choice with which a test says that its tokens do not settle the decision. */
const DEFERRED = 1 << 24;

/** The choice that a test settles, or `NONE`. `test` is 0, or 1 + its offset in `LOOKAHEAD`. */
function settledChoice(test: number, ahead: { known(n: number): number }, from: number): number {
  if (test === 0) return NONE;
  const { choice, atFault } = decide(test - 1, (n) => ahead.known(n), from);
  return atFault === 0 && choice !== DEFERRED ? choice : NONE;
}

/** The step that does as the machine does in `state`. */
function stepOf(state: number): number {
  return THREAD_STATES[state * 2];
}

/** Where the name of the rule that defers in `state` is in `WORDS`. */
function ruleOf(state: number): number {
  return THREAD_STATES[state * 2 + 1];
}

/** The step that `kind` leads to from the switch whose words are at `at`. */
function stepFor(at: number, kind: number): number {
  const bounds = THREAD_STEPS[at + 2];
  // ellkay:if pages
  if (isOnPage(bounds, kind)) {
    const onPage = armOnPage(THREAD_ROWS, THREAD_STEPS[at + 1], kind);
    return THREAD_TARGETS[THREAD_STEPS[at + 3] + onPage];
  }
  // ellkay:endif
  const column = kind - (bounds >> 16);
  const isInRow = column >= 0 && column < (bounds & 0xffff);
  const arm = isInRow ? THREAD_ROWS[THREAD_STEPS[at + 1] + column] : 0;
  return THREAD_TARGETS[THREAD_STEPS[at + 3] + arm];
}
// ellkay:endif
// ellkay:begin links
export {
  ARM_CHOICE,
  ARM_FLOOR,
  ARM_LEVEL,
  ARM_SECOND,
  ARM_STEP,
  ARM_WORDS,
  address,
  allSymbols,
  armFor,
  contains,
  DEFER,
  DEFERS,
  decide,
  ENTER,
  EOF,
  EXIT,
  edgeSets,
  FAIL,
  FINISH,
  GUARD,
  goesOn,
  JUMP,
  kindOf,
  kindsIn,
  members,
  NONE,
  OPEN,
  PEEK,
  type Place,
  PUSH,
  placeAt,
  RETURN,
  ruleOf,
  STEP_CALL,
  STEP_FAIL,
  STEP_FORK,
  STEP_RETURN,
  STEP_SWITCH,
  STEP_TOKEN,
  STEP_WORDS,
  SWITCH,
  settledChoice,
  stepFor,
  stepOf,
  symbolsWhere,
  TAKE,
  textOf,
  tokenFor,
  UNMATCHED,
  WRAP,
};
// ellkay:end

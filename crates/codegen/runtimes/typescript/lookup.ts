// Reading the parser's tables. A word of code is an operation in 4 bits, under its argument.

// ellkay:begin links
import { CODE, KINDS, LOOKAHEAD, POINTS, ROWS, SETS, STATES } from "./tables.js";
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

const EOF = 0;
const UNMATCHED = KINDS - 1;
/** No kind, offset or index. */
const NONE = -1;

/** A deep decision that is still open after this many further tokens takes its default. */
const MOST_PEEKED_TOKENS = 1024;

function contains(set: number, kind: number): boolean {
  return ((SETS[set + (kind >> 5)] >> (kind & 31)) & 1) !== 0;
}

/** The kinds that are in any of the sets, in order. */
function members(sets: readonly number[]): number[] {
  const kinds: number[] = [];
  for (let kind = 0; kind < KINDS; kind++) {
    if (sets.some((set) => contains(set, kind))) kinds.push(kind);
  }
  return kinds;
}

function address(state: number): number {
  return STATES[state * 4];
}

/** The address of the arm for `kind`; `at` is the address after the `SWITCH`. */
function armFor(row: number, at: number, kind: number): number {
  const bounds = CODE[at];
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
function decide(root: number, ahead: { look(n: number): number }, from: number): Peeked {
  for (let node = root, depth = 1; ; depth++) {
    const kind = ahead.look(from + depth);
    const end = node + 3 + 2 * LOOKAHEAD[node];
    let edge = node + 3;
    while (edge < end && !contains(LOOKAHEAD[edge], kind)) edge += 2;
    if (edge === end) {
      return { choice: LOOKAHEAD[node + 1], atFault: LOOKAHEAD[node + 2] ? depth : 0, node };
    }
    const target = LOOKAHEAD[edge + 1];
    if (target & 1) return { choice: target >> 1, atFault: 0, node };
    node = target >> 1;
    if (depth === MOST_PEEKED_TOKENS) return { choice: LOOKAHEAD[node + 1], atFault: 0, node };
  }
}
// ellkay:begin links
export {
  address,
  armFor,
  contains,
  decide,
  ENTER,
  EOF,
  EXIT,
  edgeSets,
  FAIL,
  FINISH,
  GUARD,
  JUMP,
  members,
  NONE,
  OPEN,
  PEEK,
  type Place,
  PUSH,
  placeAt,
  RETURN,
  SWITCH,
  TAKE,
  UNMATCHED,
  WRAP,
};
// ellkay:end

// What threads chose, and which of several ways to one place wins. A history is a chain of cells
// back to `ROOT`. Where threads meet, both histories are kept, and only a survivor's are judged.
// The Rust runtime's `deferred` module explains this file and the three that follow it.

// ellkay:begin links
import { NONE } from "./lookup.js";
// ellkay:end
const ROOT = 0;

// The words of a cell.
const BEFORE = 0;
const OTHER = 1;
/** One of the three below, or else a call: the callee's base, with its last cell in `OTHER`. */
const TAG = 2;
const CELL_WORDS = 3;

/** `OTHER` is the arm that was taken. */
const CHOICE = -2;
/** `OTHER` is how many soft keywords were read as names. */
const COST = -3;
/** `BEFORE` and `OTHER` are two ways to one place. */
const MERGE = -4;

// The words of a cell's mark: the pass that reached it, the first of the cells that come directly
// after it, and the next of those that it is among.
const PASS = 0;
const FOLLOWER = 1;
const RIVAL = 2;

/** Counts of passes and rounds start again here, long before they outgrow a word. */
const LAST_STAMP = 1 << 29;
/** How many records an array has room for at first. */
const FIRST_RECORDS = 64;

function doubled(words: Int32Array): Int32Array {
  const larger = new Int32Array(2 * words.length);
  larger.set(words);
  return larger;
}

class Log {
  length = 0;
  private cells: Int32Array = new Int32Array(FIRST_RECORDS * CELL_WORDS);
  private marks: Int32Array = new Int32Array(this.cells.length);
  private hasCosts = false;
  private hasMerges = false;
  private pass = 0;
  private readonly reached: number[] = [];
  private readonly calls: number[] = [];

  clear(): void {
    this.length = 0;
    this.add(NONE, 0, COST);
    this.hasCosts = false;
    this.hasMerges = false;
  }

  choice(before: number, arm: number): number {
    return this.add(before, arm, CHOICE);
  }

  keywordAsName(before: number): number {
    this.hasCosts = true;
    return this.add(before, 1, COST);
  }

  call(before: number, base: number, last: number): number {
    return this.add(before, last, base);
  }

  /** A new cell for either history. */
  either(one: number, other: number): number {
    this.hasMerges = true;
    return this.add(one, other, MERGE);
  }

  /** Makes `kept` stand for `newcomer` too. It changes in place, as its thread may have gone on. */
  merge(kept: number, newcomer: number): void {
    const at = kept * CELL_WORDS;
    const cells = this.cells;
    const copy = this.add(cells[at + BEFORE], cells[at + OTHER], cells[at + TAG]);
    this.write(kept, copy, newcomer, MERGE);
    this.hasMerges = true;
  }

  /** The arms of the history that wins among those that end at `last`. */
  settle(last: number): number[] {
    if (last === ROOT) return [];
    if (this.hasCosts && this.hasMerges) this.dropDearer(last);
    if (this.marks.length < this.cells.length || this.pass > LAST_STAMP) {
      this.marks = new Int32Array(this.cells.length);
      this.pass = 0;
    }
    return this.leastArms(last);
  }

  private add(before: number, other: number, tag: number): number {
    if (this.length * CELL_WORDS === this.cells.length) this.cells = doubled(this.cells);
    this.write(this.length, before, other, tag);
    return this.length++;
  }

  private write(cell: number, before: number, other: number, tag: number): void {
    const at = cell * CELL_WORDS;
    const cells = this.cells;
    cells[at + BEFORE] = before;
    cells[at + OTHER] = other;
    cells[at + TAG] = tag;
  }

  /** Cuts each merge down to the side that reads fewer soft keywords as names, if one does. */
  private dropDearer(last: number): void {
    const cells = this.cells;
    const costs = new Int32Array(this.length).fill(NONE);
    const costOf = (cell: number, base: number) => (cell === base ? 0 : costs[cell]);
    // Pairs of a cell and the base of its frame.
    for (const todo = [last, ROOT]; todo.length > 0; ) {
      const cell = todo[todo.length - 2];
      const base = todo[todo.length - 1];
      const before = cells[cell * CELL_WORDS + BEFORE];
      const other = cells[cell * CELL_WORDS + OTHER];
      const tag = cells[cell * CELL_WORDS + TAG];
      const otherBase = tag === MERGE ? base : tag;
      const one = costOf(before, base);
      const two = tag === CHOICE ? 0 : tag === COST ? other : costOf(other, otherBase);
      if (one === NONE) {
        todo.push(before, base);
      } else if (two === NONE) {
        todo.push(other, otherBase);
      } else {
        todo.pop();
        todo.pop();
        costs[cell] = tag === MERGE ? Math.min(one, two) : one + two;
        if (tag === MERGE && one !== two) this.write(cell, one < two ? before : other, 0, COST);
      }
    }
  }

  /** Walks forwards through the cells that lead to `last`, taking the earliest choice each time. */
  private leastArms(last: number): number[] {
    const { cells, marks, calls } = this;
    const arms: number[] = [];
    this.pass++;
    this.reach(last, ROOT);
    for (let cell = ROOT, next = this.link(ROOT); next !== NONE || calls.length > 0; ) {
      if (next === NONE) {
        // The frame has ended at `cell`, which tells the caller which of its ways goes on.
        next = calls.pop() as number;
        while (cells[next * CELL_WORDS + OTHER] !== cell) next = marks[next * CELL_WORDS + RIVAL];
      } else if (cells[next * CELL_WORDS + TAG] === CHOICE) {
        next = this.earliest(next);
        arms.push(cells[next * CELL_WORDS + OTHER]);
      } else if (cells[next * CELL_WORDS + TAG] >= ROOT) {
        // One call, which may have ended at several tokens. Its own choices tell.
        cell = cells[next * CELL_WORDS + TAG];
        calls.push(next);
        this.pass++;
        for (; next !== NONE; next = marks[next * CELL_WORDS + RIVAL]) {
          this.reach(cells[next * CELL_WORDS + OTHER], cell);
        }
        next = this.link(cell);
        continue;
      }
      cell = next;
      next = marks[cell * CELL_WORDS + FOLLOWER];
    }
    return arms;
  }

  /** Of a list of choices at one fork, the one with the first arm. */
  private earliest(first: number): number {
    const { cells, marks } = this;
    let best = first;
    for (let cell = first; cell !== NONE; cell = marks[cell * CELL_WORDS + RIVAL]) {
      if (cells[cell * CELL_WORDS + OTHER] < cells[best * CELL_WORDS + OTHER]) best = cell;
    }
    return best;
  }

  private reach(cell: number, base: number): void {
    const at = cell * CELL_WORDS;
    const marks = this.marks;
    if (cell === base || marks[at + PASS] === this.pass) return;
    marks[at + PASS] = this.pass;
    marks[at + FOLLOWER] = NONE;
    marks[at + RIVAL] = NONE;
    this.reached.push(cell);
  }

  /**
   * Links all that leads from `base` to the cells reached so far, and gives the first follower of
   * `base`. Its own mark is left alone, since it belongs to a caller's frame.
   */
  private link(base: number): number {
    const { cells, marks, reached } = this;
    let first = NONE;
    while (reached.length > 0) {
      const cell = reached.pop() as number;
      const at = cell * CELL_WORDS;
      const before = cells[at + BEFORE];
      this.reach(before, base);
      if (before === base) {
        marks[at + RIVAL] = first;
        first = cell;
      } else {
        marks[at + RIVAL] = marks[before * CELL_WORDS + FOLLOWER];
        marks[before * CELL_WORDS + FOLLOWER] = cell;
      }
      if (cells[at + TAG] === MERGE) {
        this.reach(cells[at + OTHER], base);
        marks[cells[at + OTHER] * CELL_WORDS + FOLLOWER] = cell;
      }
    }
    return first;
  }
}
// ellkay:begin links
export { doubled, FIRST_RECORDS, LAST_STAMP, Log, ROOT };
// ellkay:end

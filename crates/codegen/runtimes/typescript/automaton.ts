// Longest match and fences, both in time linear in the input.

// ellkay:begin links
import { CLASSES, CONDITIONS, EFFECTS, MODES, TRANSITIONS } from "./tables.js";
import { courseOf, MORE } from "./context.js";
import { NONE } from "./lookup.js";
// ellkay:end
const DEAD = 0;
const NO_TOKEN = 0;
/** Accepts from here up depend on what follows the match. */
const CONDITIONAL = 0x8000;
/** In a closer, the opener's labelled text. */
const LABEL = 256;
/** The distance between checkpoints. */
const STRIDE = 16;
/** The longest overrun that is cheaper to repeat than to record. */
const SHORT_OVERRUN = 2 * STRIDE;

/** A row of `LOOPS` says which bytes keep a state where it is. Row 0 has none. */
const MOST_LOOPS = 255;
const LOOPS = new Uint8Array((MOST_LOOPS + 1) << 8);
const LOOP_ROWS = new Uint8Array(TRANSITIONS.length);
let loopCount = 0;

/** Gives a state its row when it is first seen to loop, or row 0 once all are taken. */
function addLoop(state: number, classes: number): number {
  if (loopCount === MOST_LOOPS) return 0;
  LOOP_ROWS[state] = ++loopCount;
  for (let byte = 0; byte < 256; byte++) {
    if (TRANSITIONS[state + CLASSES[classes + byte]] === state) LOOPS[(loopCount << 8) | byte] = 1;
  }
  return loopCount;
}

/** By mode and byte: the token that the byte is by itself, whatever follows. */
function oneByteTokens(): Uint16Array {
  const kinds = new Uint16Array((MODES.length / 3) << 8);
  for (let index = 0; index < kinds.length; index++) {
    const [start, classes] = MODES.subarray((index >> 8) * 3);
    const state = TRANSITIONS[start + CLASSES[classes + (index & 255)]];
    let byte = state === DEAD || TRANSITIONS[state] >= CONDITIONAL ? NONE : 0;
    while (byte >= 0 && byte < 256 && TRANSITIONS[state + CLASSES[classes + byte]] === DEAD) byte++;
    if (byte === 256) kinds[index] = TRANSITIONS[state];
  }
  return kinds;
}
const ONE_BYTE = oneByteTokens();

/** The kind that a state accepts where the match ends at `end`. */
function acceptedKind(state: number, bytes: Uint8Array, end: number): number {
  const accept = TRANSITIONS[state];
  if (accept < CONDITIONAL) return accept;
  const column = end < bytes.length ? Math.min(bytes[end], 128) : 129;
  return CONDITIONS[(accept - CONDITIONAL) * 130 + column];
}

/**
 * With tokens `x` and `x+y`, each token of `xxxx` scans to the end before it backs up. But a scan
 * in the same state at the same offset as one that failed must fail too, so failures are kept at
 * checkpoints (Reps, "Maximal-munch tokenization in linear time"). Ordinary input leaves none.
 */
class Matcher {
  readonly bytes: Uint8Array;
  /** Where the last match ended. */
  end = 0;
  private readonly view: DataView;
  /** The offset of the first checkpoint, and the failed states at each. */
  private first = 0;
  private failures: (number | Set<number>)[] = [];
  // ellkay:if rescans
  /** A token that may be scanned again is all overrun. By checkpoint and state, its kind and end. */
  private matches: (Map<number, readonly [number, number]> | undefined)[] = [];
  // ellkay:endif

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get hasFailures(): boolean {
    return this.failures.length > 0;
  }

  /** The longest match if it needs no backing up, and otherwise `NO_TOKEN`. */
  quick(mode: number, start: number): number {
    const { bytes, view } = this;
    const length = bytes.length;
    const single = start < length ? ONE_BYTE[(mode << 8) | bytes[start]] : NO_TOKEN;
    if (single !== NO_TOKEN) {
      this.end = start + 1;
      return single;
    }
    const classes = MODES[mode * 3 + 1];
    let state = MODES[mode * 3];
    let at = start;
    while (at < length) {
      const next = TRANSITIONS[state + CLASSES[classes + bytes[at]]];
      if (next === DEAD) break;
      at++;
      if (next === state) {
        // Here no load waits for the one before, and four bytes share one check of the bounds.
        const row = (LOOP_ROWS[state] || addLoop(state, classes)) << 8;
        for (; at + 4 <= length; at += 4) {
          const word = view.getInt32(at, true);
          const low = LOOPS[row | (word & 255)] & LOOPS[row | ((word >> 8) & 255)];
          if ((low & LOOPS[row | ((word >> 16) & 255)] & LOOPS[row | (word >>> 24)]) === 0) break;
        }
        while (at < length && LOOPS[row | bytes[at]] !== 0) at++;
      }
      state = next;
    }
    this.end = at;
    return acceptedKind(state, bytes, at);
  }

  /** The kind of the longest match, or `NO_TOKEN`. */
  longest(mode: number, start: number): number {
    const bytes = this.bytes;
    const classes = MODES[mode * 3 + 1];
    const hasFailures = this.hasFailures;
    let state = MODES[mode * 3];
    let best = NO_TOKEN;
    let at = start;
    this.end = start;
    for (;;) {
      const kind = acceptedKind(state, bytes, at);
      if (kind !== NO_TOKEN) {
        best = kind;
        this.end = at;
      }
      if (at === bytes.length) break;
      state = TRANSITIONS[state + CLASSES[classes + bytes[at]]];
      if (state === DEAD) break;
      at++;
      if (hasFailures && at % STRIDE === 0 && this.hasFailed(at, state)) {
        // ellkay:if rescans
        [best, this.end] = this.matches[(at - this.first) / STRIDE]?.get(state) ?? [best, this.end];
        // ellkay:endif
        break;
      }
    }
    if (at - this.keptEnd(best, start) > SHORT_OVERRUN) this.record(mode, start, at, best);
    return best;
  }

  /** Drops the checkpoints once no scan from `offset` on can meet any. */
  forgetThrough(offset: number): void {
    const count = this.failures.length;
    if (count === 0 || offset < this.first + (count - 1) * STRIDE) return;
    this.failures = [];
    // ellkay:if rescans
    this.matches = [];
    // ellkay:endif
  }

  /** How far the last match, of this kind and start, is sure to be kept. */
  private keptEnd(kind: number, start: number): number {
    // ellkay:if rescans
    if (courseOf(kind) > MORE) return start;
    // ellkay:endif
    return kind === NO_TOKEN ? start : this.end;
  }

  /** Recovery has taken the lexer back to before the first checkpoint. */
  private makeRoomAt(offset: number): void {
    const count = (this.first - offset) / STRIDE;
    this.failures = [...new Array<number>(count).fill(DEAD), ...this.failures];
    // ellkay:if rescans
    this.matches = [...new Array<undefined>(count), ...this.matches];
    // ellkay:endif
    this.first = offset;
  }

  private hasFailed(offset: number, state: number): boolean {
    const index = (offset - this.first) / STRIDE;
    if (index < 0 || index >= this.failures.length) return false;
    const failed = this.failures[index];
    return typeof failed === "number" ? failed === state : failed.has(state);
  }

  /** Runs a scan again up to `stop`, and records its states after what is sure to be kept. */
  private record(mode: number, start: number, stop: number, kind: number): void {
    const bytes = this.bytes;
    const kept = this.keptEnd(kind, start);
    const classes = MODES[mode * 3 + 1];
    for (let at = start, state = MODES[mode * 3]; at < stop; ) {
      state = TRANSITIONS[state + CLASSES[classes + bytes[at++]]];
      if (at <= kept || at % STRIDE !== 0) continue;
      if (this.failures.length === 0) this.first = at;
      if (at < this.first) this.makeRoomAt(at);
      const index = (at - this.first) / STRIDE;
      const failures = this.failures;
      while (failures.length <= index) failures.push(DEAD);
      // ellkay:if rescans
      if (at <= this.end) {
        this.matches[index] = (this.matches[index] ?? new Map()).set(state, [kind, this.end]);
      }
      // ellkay:endif
      const failed = failures[index];
      if (typeof failed !== "number") failed.add(state);
      else if (failed === DEAD) failures[index] = state;
      else if (failed !== state) failures[index] = new Set([failed, state]);
    }
  }
}

/** Where an effect keeps its closer's length, which is 0 if it has no fence. */
function fenceOf(effect: number): number {
  return effect + 1 + EFFECTS[effect];
}

/** The end of the first closer after the opener `start..end`, or `NONE` (Knuth, Morris and Pratt). */
function findCloser(fence: number, bytes: Uint8Array, start: number, end: number): number {
  const label = bytes.subarray(start + EFFECTS[fence + 1], end - EFFECTS[fence + 2]);
  const closer: number[] = [];
  for (const part of EFFECTS.subarray(fence + 3, fence + 3 + EFFECTS[fence])) {
    if (part !== LABEL) closer.push(part);
    else for (const byte of label) closer.push(byte);
  }
  const borders = [0];
  const advance = (before: number, byte: number): number => {
    let matched = before;
    while (matched > 0 && closer[matched] !== byte) matched = borders[matched - 1];
    return closer[matched] === byte ? matched + 1 : 0;
  };
  for (let at = 1; at < closer.length; at++) borders.push(advance(borders[at - 1], closer[at]));
  for (let at = end, matched = 0; at < bytes.length; ) {
    matched = advance(matched, bytes[at++]);
    if (matched === closer.length) return at;
  }
  return NONE;
}
// ellkay:begin links
export { acceptedKind, fenceOf, findCloser, Matcher, NO_TOKEN };
// ellkay:end

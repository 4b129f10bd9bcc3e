// The forms for context: what stands before a token, and what depends on that. Rules read symbols,
// which tell a token's kind and, where some rule asks, the gap before it.

// ellkay:begin links
import { BOM_LENGTH, hasBom } from "./lines.js";
import {
  CONTEXT_BYTES,
  CONTEXT_RESCANS,
  CONTEXT_SCANS,
  CONTEXT_SYMBOLS,
  CONTEXT_TOKENS,
  CONTEXT_WIDTH,
} from "./tables.js";
// ellkay:end
/** The bits of a gap: there is trivia; it has a line break, or no token came before it. */
const SPACED = 1;
const NEW_LINE = 2;
const START_COLUMN = 129;
/** The course of a token whose text begins the next one. 0 is an ordinary token's. */
const MORE = 1;

/** For a kind as the automata give it: 0, `MORE` or an offset in `CONTEXT_RESCANS`. */
function courseOf(kind: number): number {
  return CONTEXT_TOKENS[kind * 3 + 2];
}

function reportedKind(kind: number): number {
  return CONTEXT_TOKENS[kind * 3];
}

// ellkay:if rescans
/** The kind and the row of each token that one of this kind may be scanned again for. */
function* rescansOf(kind: number, mode: number): Generator<[number, number]> {
  const list = courseOf(kind);
  for (let at = list + 1; at < list + 1 + 3 * CONTEXT_RESCANS[list]; at += 3) {
    if (CONTEXT_RESCANS[at] === mode) yield [CONTEXT_RESCANS[at + 1], CONTEXT_RESCANS[at + 2]];
  }
}

// ellkay:endif
/** LF, CR, U+2028 or U+2029. */
function hasLineBreak(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte === 10 || byte === 13) return true;
    if (byte === 0xe2 && at + 2 < end && bytes[at + 1] === 0x80 && (bytes[at + 2] | 1) === 0xa9) {
      return true;
    }
  }
  return false;
}

/** What matters of the text so far. */
class Behind {
  private readonly bytes: Uint8Array;
  /** The class of the last token that was not trivia. */
  private token = 0;
  private gap = NEW_LINE;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  /** The mode whose automaton scans at `start`, for a mode or a rescan's row. */
  scanMode(row: number, start: number, isAfterUnmatched = false): number {
    const isFirst = start === 0 || (start === BOM_LENGTH && hasBom(this.bytes));
    const column = isFirst ? START_COLUMN : Math.min(this.bytes[start - 1], 128);
    // The unmatched token is the last kind.
    const token = isAfterUnmatched ? CONTEXT_TOKENS[CONTEXT_TOKENS.length - 2] : this.token;
    return CONTEXT_SCANS[row * CONTEXT_WIDTH + token + CONTEXT_BYTES[column]];
  }

  symbol(kind: number): number {
    return CONTEXT_SYMBOLS[kind * 4 + this.gap];
  }

  /** Moves past a token. Gives its symbol or, for trivia, the kind that it is reported as. */
  pass(kind: number, isTrivia: boolean, start: number, end: number): number {
    if (isTrivia) {
      const breaks = (this.gap & NEW_LINE) !== 0 || hasLineBreak(this.bytes, start, end);
      this.gap = SPACED | (breaks ? NEW_LINE : 0);
      return reportedKind(kind);
    }
    const symbol = this.symbol(kind);
    this.gap = 0;
    this.token = CONTEXT_TOKENS[kind * 3 + 1];
    return symbol;
  }
}
// ellkay:begin links
export { Behind, courseOf, MORE, reportedKind, rescansOf };
// ellkay:end

// Mistakes that show only some way after they were made: a mistyped keyword, which was read as a
// name, and a missing closer, whose place the next one took. Events cannot be taken back, so this
// only explains the error. It parses a mended copy of the text to see whether a guess holds.

// ellkay:begin links
import { type Edit, type Event, type Opener, openerAt } from "./events.js";
import { decode, LineIndex, toBytes } from "./lines.js";
import { NONE, textOf, UNMATCHED } from "./lookup.js";
import { closersAmong, type Stack } from "./remainder.js";
import { HORIZON, isNearMiss, QUIET_TOKENS, type Search } from "./search.js";
import { KINDS, WORDS } from "./tables.js";
import {
  Brackets,
  closingEdits,
  isLetterByte,
  isOverrun,
  isSpaceByte,
  lineStartAt,
} from "./unclosed.js";
// ellkay:end
/** Only so much of the input is parsed again, and only for the first errors. */
const HINDSIGHT_BYTES = 512 << 10;
const MOST_REVIEWED = 8;
/** The bytes that all replays together may cover on their way to an error. */
const MOST_REPLAYED = 2 << 20;
/** The least that one counts as. */
const LEAST_REPLAYED = 128 << 10;
/** How many words before an error may be a mistyped keyword. */
const MOST_SUSPECTS = 16;

/** An earlier mistake, which accounts for an error and for all others before `covered`. */
interface Blame {
  readonly subject: string;
  readonly opener: Opener;
  readonly edit: Edit;
  readonly covered: number;
}

function isAlphanumericByte(byte: number): boolean {
  return isLetterByte(byte) || (byte >= 48 && byte <= 57);
}

/** The start of the word that ends at `end`, but not before `floor`. */
function wordStartAt(text: Uint8Array, floor: number, end: number): number {
  const isPart = (byte: number) => isAlphanumericByte(byte) || byte === 95 || byte > 127;
  let start = end;
  while (start > floor && isPart(text[start - 1])) start--;
  return start;
}

/** The start and the end of each word between two offsets, the last first. */
function* wordsBetween(text: Uint8Array, floor: number, to: number): Generator<[number, number]> {
  for (let end = to; end > floor; end--) {
    const start = wordStartAt(text, floor, end);
    if (start < end) yield [start, end];
    end = start;
  }
}

/** A copy of `text` with `inserted` in place of the bytes from `start` up to `end`. */
function spliced(
  text: Uint8Array,
  start: number,
  end: number,
  inserted: ArrayLike<number>,
): Uint8Array {
  const copy = new Uint8Array(text.length + inserted.length - (end - start));
  copy.set(text.subarray(0, start));
  copy.set(inserted, start);
  copy.set(text.subarray(end), start + inserted.length);
  return copy;
}

class Hindsight {
  private readonly stack: Stack;
  private readonly parse: (text: Uint8Array) => Iterable<Event>;
  private reviewed = 0;
  private replayed = 0;
  /** Errors before this offset have been reported, or left out. */
  private settled = 0;

  constructor(stack: Stack, parse: (text: Uint8Array) => Iterable<Event>) {
    this.stack = stack;
    this.parse = parse;
  }

  review(search: Search, opener: Opener, covered: number): Blame | undefined {
    const { kind, start } = search.found;
    const mayBeLate = start < HINDSIGHT_BYTES && kind !== UNMATCHED && !search.isMeant;
    let blame: Blame | undefined;
    if (mayBeLate && this.reviewed++ < MOST_REVIEWED) {
      const text = search.ahead.lexer.bytes.subarray(0, start);
      blame = this.blameKeyword(search, text);
      if (!blame && this.hasOverrunBracket(search, text, opener)) {
        blame = this.blameCloser(search, text);
      }
    }
    this.settled = Math.max(blame?.covered ?? covered, start + 1);
    return blame;
  }

  /** Suspects the last words on the last line that is not blank. */
  private blameKeyword(search: Search, text: Uint8Array): Blame | undefined {
    let [last, count] = [text.length, 0];
    while (isSpaceByte(text[last - 1])) last--;
    const texts = Array.from({ length: KINDS }, (_, kind) => textOf(kind));
    for (const [start, end] of wordsBetween(text, lineStartAt(text, last), last)) {
      if (count++ === MOST_SUSPECTS) break;
      const word = decode(text, start, end);
      const keywords = texts.filter((keyword) => isNearMiss(word, keyword));
      if (keywords.length === 0 || keywords.includes(word)) continue;
      // A word that has been used since the last error is a name.
      const used = [...wordsBetween(text, this.settled, start)];
      if (used.some(([from, to]) => to - from === end - start && decode(text, from, to) === word))
        continue;
      for (const keyword of keywords) {
        const edit = { start, end, text: keyword };
        const covered = this.coveredBy(search, edit, search.consumed);
        const subject = `\`${word}\` is not a keyword; did you mean \`${keyword}\`?`;
        if (covered !== NONE) return { subject, opener: undefined, edit, covered };
      }
    }
    return undefined;
  }

  /**
   * Whether the error's own opener, or the innermost one of an earlier line, has a line inside that
   * is not indented. This spares most errors a replay.
   */
  private hasOverrunBracket(search: Search, text: Uint8Array, opener: Opener): boolean {
    const line = lineStartAt(text, text.length) - 1;
    const starts = closersAmong(search.items()).map((it) => this.stack.openers[it.depth]);
    const suspects = [starts.find((start) => start !== NONE && start < line), opener?.start];
    return suspects.some((start = line) => start < line && isOverrun(text, start));
  }

  private blameCloser(search: Search, text: Uint8Array): Blame | undefined {
    const events = this.replay(text, text.length);
    const bracket = events && new Brackets(text).unclosed(events);
    if (!bracket?.due) return undefined;
    // If the repair held as far as a trial looks, only a text without errors is better.
    const toMatch = search.consumed === HORIZON ? Infinity : search.consumed;
    for (const edit of closingEdits(text, bracket, bracket.due)) {
      const covered = this.coveredBy(search, edit, toMatch);
      if (covered === NONE) continue;
      const { line } = new LineIndex(text).position(bracket.due.start);
      const subject = `missing ${WORDS[bracket.closer]} before line ${line}, by the indentation`;
      return { subject, opener: openerAt(bracket.opener, bracket.start), edit, covered };
    }
    return undefined;
  }

  /** Up to where an edit mends the text, or `NONE` unless `toMatch` tokens parse from the error on. */
  private coveredBy(search: Search, edit: Edit, toMatch: number): number {
    const text = search.ahead.lexer.bytes.subarray(0, HINDSIGHT_BYTES);
    const mended = spliced(text, edit.start, edit.end, toBytes(edit.text));
    const growth = mended.length - text.length;
    const found = search.found.start + growth;
    const events = this.replay(mended, found);
    if (!events) return NONE;
    let consumed = 0;
    for (const event of events) {
      if (event.type === "token" && event.start >= found) consumed++;
      if (event.type !== "error" || event.start < Math.min(this.settled, edit.start)) continue;
      return consumed < Math.max(toMatch, QUIET_TOKENS) ? NONE : event.start - growth;
    }
    // Without another error, the one at the end of input is covered too.
    return text.length + 1;
  }

  /** The events of `text`, of which `cost` bytes are not new. Nothing past the limit on replays. */
  private replay(text: Uint8Array, cost: number): Iterable<Event> | undefined {
    if (this.replayed >= MOST_REPLAYED) return undefined;
    this.replayed += Math.max(cost, LEAST_REPLAYED);
    return this.parse(text);
  }
}
// ellkay:begin links
export { Hindsight, isAlphanumericByte, spliced, wordStartAt };
// ellkay:end

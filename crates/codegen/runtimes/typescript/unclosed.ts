// Reads from the indentation which bracket lacks its closer, and where that belongs.

// ellkay:begin links
import type { Edit, Event } from "./events.js";
import { decode, endsLine } from "./lines.js";
import { kindsIn, NONE, placeAt, textOf } from "./lookup.js";
import { isMark } from "./search.js";
import { POINT_NAMES } from "./tables.js";
// ellkay:end
const MARGIN_TAB_WIDTH = 8;

interface Stretch {
  readonly start: number;
  readonly end: number;
}

/** The white space that a line begins with. */
interface Margin extends Stretch {
  readonly width: number;
}

/** The first line inside a bracket that is indented no further than the opener's. */
interface Due {
  /** The token before it, the offset of its first, and how many lines with tokens there are so far. */
  readonly previous: Stretch;
  readonly start: number;
  readonly line: number;
}

interface Bracket {
  readonly opener: number;
  readonly closer: number;
  readonly start: number;
  /** How many nodes were open at the opener. Its closer stands in the same one. */
  readonly depth: number;
  readonly margin: Margin;
  /** Whether the closer would get a line of its own. */
  isBlock: boolean;
  due?: Due | undefined;
  /** A bracket inside that took this one's closer, or the innermost of a chain of such. */
  thief?: Bracket;
}

function isBlankByte(byte: number): boolean {
  return byte === 32 || byte === 9;
}

function isSpaceByte(byte: number): boolean {
  return isBlankByte(byte) || byte === 10 || byte === 12 || byte === 13;
}

function isLetterByte(byte: number): boolean {
  return (byte | 32) >= 97 && (byte | 32) <= 122;
}

function lineStartAt(text: Uint8Array, offset: number): number {
  let start = offset;
  while (start > 0 && !endsLine(text, start - 1)) start--;
  return start;
}

function marginAt(text: Uint8Array, start: number): Margin {
  let [end, width] = [start, 0];
  for (; isBlankByte(text[end]); end++) width += text[end] === 9 ? MARGIN_TAB_WIDTH : 1;
  return { start, end, width };
}

/** Whether some line after that of the opener at `start` is indented no further. */
function isOverrun(text: Uint8Array, start: number): boolean {
  for (let at = lineStartAt(text, start), own = NONE; at < text.length; at++) {
    const { end, width } = marginAt(text, at);
    for (at = end; !endsLine(text, at); ) at++;
    if (at > end && width <= own) return true;
    if (at > end && own === NONE) own = width;
  }
  return false;
}

/** The closer goes after the token before that line, or else before it if it is a separator. */
function closingEdits(text: Uint8Array, bracket: Bracket, { previous, start }: Due): Edit[] {
  let [after, closer] = [previous.end, textOf(bracket.closer)];
  if (closer === "") return [];
  if (bracket.isBlock) {
    while (after < start && !endsLine(text, after)) after++;
    if (after === start) after = previous.end;
    const lineBreak = text[after] === 13 && text[after + 1] === 10 ? "\r\n" : "\n";
    closer = lineBreak + decode(text, bracket.margin.start, bracket.margin.end) + closer;
  }
  const isSeparator = isMark(decode(text, previous.start, previous.end));
  const places = isSeparator ? [after, previous.start] : [after];
  return places.map((at) => ({ start: at, end: at, text: closer }));
}

/** Follows the events of the text before an error. */
class Brackets {
  private readonly text: Uint8Array;
  /** By the kind of an opener, those of its closers. */
  private readonly closers: number[][] = [];
  private readonly open: Bracket[] = [];
  private depth = 0;
  private line = 0;
  private margin: Margin = { start: 0, end: 0, width: 0 };
  private previous: Stretch = this.margin;

  constructor(text: Uint8Array) {
    this.text = text;
    for (let id = 1; id < POINT_NAMES.length; id++) {
      const { closes, first } = placeAt(id, 0);
      for (const closer of closes === 0 ? [] : kindsIn(first).slice(0, 1)) {
        this.closers[closes] = [...new Set(this.closers[closes]).add(closer)];
      }
    }
  }

  /** The innermost bracket whose closer is overdue. */
  unclosed(events: Iterable<Event>): Bracket | undefined {
    const { text, open } = this;
    for (const it of events) {
      if (it.type === "error" && it.start >= text.length) break;
      if (it.type === "enter" || it.type === "wrap") this.depth++;
      if (it.type === "exit") this.depth--;
      // Such as `<`, where it was an operator.
      while ((open.at(-1)?.depth ?? 0) > this.depth) open.pop();
      if (it.type !== "token" || it.start === it.end || isSpaceByte(text[it.start])) continue;
      if (!this.close(it.kind, this.noteLine(it.start))) this.noteOpener(it.kind, it.start);
      this.previous = it;
    }
    const suspects = open.map((it) => it.thief ?? it);
    return suspects.reverse().find((it) => it.due);
  }

  /** Whether the token at `start` is the first of its line. */
  private noteLine(start: number): boolean {
    let first = start;
    while (isBlankByte(this.text[first - 1])) first--;
    if (first > 0 && !endsLine(this.text, first - 1)) return false;
    this.margin = marginAt(this.text, first);
    const [last, line, previous] = [this.open.at(-1), ++this.line, this.previous];
    if (!last) return true;
    last.isBlock ||= previous.start === last.start;
    if (this.margin.width <= last.margin.width) last.due ??= { previous, start, line };
    // That line was a part of the bracket, such as `else` or a label.
    else if (last.due?.line === line - 1) last.due = undefined;
    return true;
  }

  /** The innermost open bracket, if a token of this kind can close it. */
  private closedBy(kind: number): Bracket | undefined {
    const last = this.open.at(-1);
    return last && this.closers[last.opener].includes(kind) ? last : undefined;
  }

  private close(kind: number, startsLine: boolean): boolean {
    const closed = this.closedBy(kind);
    if (closed?.depth !== this.depth) return false;
    this.open.pop();
    const outer = this.closedBy(kind);
    if (this.margin.width >= closed.margin.width) {
      // An opener after a condition of several lines counts as being on the first of them.
      this.margin = closed.margin;
    } else if (startsLine && outer && this.margin.width <= outer.margin.width) {
      outer.thief ??= closed.thief ?? closed;
    }
    return true;
  }

  private noteOpener(opener: number, start: number): void {
    if (!this.closers[opener]) return;
    const { depth, margin } = this;
    const [last, closer] = [this.open.at(-1), this.closers[opener][0]];
    const isWord = isLetterByte(this.text[start]);
    // In `while ... do ... end`, `do` opens nothing more.
    if (isWord && last?.depth === depth && last.closer === closer && last.opener !== opener) return;
    this.open.push({ opener, closer, start, depth, margin, isBlock: isWord });
  }
}
// ellkay:begin links
export { Brackets, closingEdits, isLetterByte, isOverrun, isSpaceByte, lineStartAt };
// ellkay:end

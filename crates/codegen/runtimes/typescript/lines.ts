// Text as UTF-8 bytes, and offsets in it as lines and columns.

// ellkay:begin links
import type { ParseError } from "./events.js";
import { WIDTHS } from "./tables.js";
// ellkay:end
// Every JavaScript host has these, but not every compiler setting knows of them.
declare const TextEncoder: new () => {
  encode(text: string): Uint8Array;
  encodeInto(text: string, bytes: Uint8Array): { read: number; written: number };
};
declare const TextDecoder: new (
  encoding: string,
  options: { ignoreBOM: boolean },
) => { decode(bytes: Uint8Array): string };

const ENCODER = new TextEncoder();
const DECODER = new TextDecoder("utf-8", { ignoreBOM: true });
const BOM_LENGTH = 3;
const LF = 10;
const CR = 13;
/** Characters are counted ahead in blocks of this many bytes, so that long lines cost no more. */
const BLOCK = 256;
/** A snippet cuts a long line this many bytes before and after the start of what is marked. */
const REACH = 80;
/** The width of what shows as nothing or as a mere blank, or is no character. */
const INVISIBLE = 3;

// What a text can be measured in.
const IN_BYTES = 0;
const IN_CHARACTERS = 1;
const IN_UTF16 = 2;

/** What can be parsed. A string is encoded first: offsets always count UTF-8 bytes. */
export type Input = string | Uint8Array;

function toBytes(input: Input): Uint8Array {
  if (typeof input === "string") {
    // `encode` passes over the text twice, and most text fits this guess.
    const bytes = new Uint8Array(input.length + (input.length >>> 2));
    const { read, written } = ENCODER.encodeInto(input, bytes);
    return read === input.length ? bytes.subarray(0, written) : ENCODER.encode(input);
  }
  if (ArrayBuffer.isView(input) && input.BYTES_PER_ELEMENT === 1) {
    // A plain view, since a subclass such as Node's `Buffer` would slow down every loop.
    return new Uint8Array(input.buffer, input.byteOffset, input.length);
  }
  throw new TypeError("the input must be a string or a Uint8Array");
}

function decode(bytes: Uint8Array, start: number, end: number): string {
  return DECODER.decode(bytes.subarray(start, end));
}

function hasBom(bytes: Uint8Array): boolean {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
}

/** The bytes in the character at `at`. A byte that is not valid UTF-8 is a character by itself. */
function widthAt(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead < 0xc2 || lead > 0xf4) return 1;
  const width = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  const low = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const high = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (at + width > bytes.length || bytes[at + 1] < low || bytes[at + 1] > high) return 1;
  for (let rest = 2; rest < width; rest++) if (bytes[at + rest] >> 6 !== 2) return 1;
  return width;
}

/** The code point at `at`, or -1 if the bytes there are not valid UTF-8. */
function characterAt(bytes: Uint8Array, at: number): number {
  const width = widthAt(bytes, at);
  if (width === 1) return bytes[at] < 0x80 ? bytes[at] : -1;
  const rest = bytes.subarray(at + 1, at + width);
  return rest.reduce((code, byte) => (code << 6) | (byte & 0x3f), bytes[at] & (0x7f >> width));
}

/** A character's columns in a terminal, or `INVISIBLE`. */
function columnsOf(character: number): number {
  for (let at = 0; at < WIDTHS.length && WIDTHS[at] <= character; at += 3) {
    if (character <= WIDTHS[at + 1]) return WIDTHS[at + 2];
  }
  return character < 0 ? INVISIBLE : 1;
}

function endsLine(bytes: Uint8Array, at: number): boolean {
  return at === bytes.length || bytes[at] === LF || bytes[at] === CR;
}

/** How many of the ascending `values` are at most `limit`. */
function countUpTo(values: ArrayLike<number>, limit: number): number {
  let low = 0;
  for (let high = values.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (values[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A place in a text. Both numbers start at 1, and columns count characters or UTF-16 units. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/**
 * Turns byte offsets into positions and back, in logarithmic time. LF, CRLF and a lone CR each end
 * a line. A leading byte order mark takes no column.
 */
export class LineIndex {
  readonly #bytes: Uint8Array;
  readonly #lineStarts: number[];
  /** For some places between characters, how much text stands before them in each measure. */
  readonly #marks = [[0], [0], [0]];

  constructor(input: Input) {
    const bytes = toBytes(input);
    this.#bytes = bytes;
    this.#lineStarts = [hasBom(bytes) ? BOM_LENGTH : 0];
    for (let at = 0, characters = 0, units = 0; at < bytes.length; characters++) {
      if (at >= this.#marks[IN_BYTES].length * BLOCK) {
        this.#marks[IN_BYTES].push(at);
        this.#marks[IN_CHARACTERS].push(characters);
        this.#marks[IN_UTF16].push(units);
      }
      const byte = bytes[at];
      const width = widthAt(bytes, at);
      at += width;
      units += 1 + (width >> 2);
      if (byte === LF || (byte === CR && bytes[at] !== LF)) this.#lineStarts.push(at);
    }
  }

  /** The place of the character that holds `offset`, or of the end if `offset` is past it. */
  position(offset: number): Position {
    return this.#locate(offset, IN_CHARACTERS);
  }

  /** Like `position`, with columns in UTF-16 units, as editors count. */
  utf16Position(offset: number): Position {
    return this.#locate(offset, IN_UTF16);
  }

  /** The offset of a place, if its line exists. A column past the line's end gives that end. */
  offset(position: Position): number | undefined {
    return this.#find(position, IN_CHARACTERS);
  }

  /** Like `offset`, with columns in UTF-16 units. */
  utf16Offset(position: Position): number | undefined {
    return this.#find(position, IN_UTF16);
  }

  /** The index in the input string, in UTF-16 units, of the character that holds `offset`. */
  stringIndex(offset: number): number {
    return this.#convert(offset, IN_BYTES, IN_UTF16);
  }

  /** The offset of the character that holds this index of the input string. */
  offsetOfIndex(index: number): number {
    return this.#convert(index, IN_UTF16, IN_BYTES);
  }

  /** Shows an error in this text, on several lines. Put the file's name and a colon before it. */
  snippet({ start, end, opener, message }: ParseError): string {
    const { line, column } = this.position(start);
    const gutter = String(line).length;
    const opened = opener ? `${this.#excerpt(gutter, opener.start, 0, "-")} opened here\n` : "";
    return `${line}:${column}: ${message}\n${opened}${this.#excerpt(gutter, start, end, "^")}\n`;
  }

  /** The line on which a span starts, and under it one with marks, which is left open. */
  #excerpt(gutter: number, from: number, to: number, mark: string): string {
    const bytes = this.#bytes;
    const { line } = this.position(from);
    const first = this.#lineStarts[line - 1];
    const last = this.#lineEnd(line);
    const start = Math.min(Math.max(from, first), last);
    let at = Math.max(first, start - REACH);
    while (at > first && at < start && bytes[at] >> 6 === 2) at++;
    let shown = at > first ? "..." : "";
    let [before, marked] = [shown.length, 0];
    for (; at < Math.min(last, start + REACH); at += widthAt(bytes, at)) {
      const character = characterAt(bytes, at);
      let columns = columnsOf(character);
      if (columns === INVISIBLE) {
        shown += character === 9 ? "    " : "\ufffd";
        columns = character === 9 ? 4 : 1;
      } else {
        shown += String.fromCodePoint(character);
      }
      if (at < start) before += columns;
      else if (at < to) marked += columns;
    }
    const marks = " ".repeat(before) + mark.repeat(Math.max(marked, 1));
    if (at < last) shown += "...";
    return `${String(line).padStart(gutter)} | ${shown}\n${" ".repeat(gutter)} | ${marks}`;
  }

  /** Where a line's break begins. */
  #lineEnd(line: number): number {
    const last = (this.#lineStarts[line] ?? this.#bytes.length + 1) - 1;
    return this.#bytes[last] === LF && this.#bytes[last - 1] === CR ? last - 1 : last;
  }

  #locate(offset: number, measure: number): Position {
    const at = Math.max(offset, this.#lineStarts[0]);
    const line = countUpTo(this.#lineStarts, at);
    const before = this.#convert(this.#lineStarts[line - 1], IN_BYTES, measure);
    return { line, column: this.#convert(at, IN_BYTES, measure) - before + 1 };
  }

  #find({ line, column }: Position, measure: number): number | undefined {
    const start: number | undefined = this.#lineStarts[line - 1];
    if (start === undefined || !(column >= 1)) return undefined;
    const wanted = this.#convert(start, IN_BYTES, measure) + column - 1;
    return Math.min(this.#convert(wanted, measure, IN_BYTES), this.#lineEnd(line));
  }

  /** Measures anew the most whole characters that are no more than `amount`. */
  #convert(amount: number, from: number, to: number): number {
    const mark = Math.max(countUpTo(this.#marks[from], amount) - 1, 0);
    const size = (measure: number, width: number): number =>
      measure === IN_BYTES ? width : measure === IN_UTF16 ? 1 + (width >> 2) : 1;
    let left = amount - this.#marks[from][mark];
    let count = this.#marks[to][mark];
    for (let at = this.#marks[IN_BYTES][mark]; at < this.#bytes.length; ) {
      const width = widthAt(this.#bytes, at);
      left -= size(from, width);
      if (left < 0) break;
      at += width;
      count += size(to, width);
    }
    return count;
  }
}
// ellkay:begin links
export {
  BOM_LENGTH,
  characterAt,
  columnsOf,
  countUpTo,
  decode,
  endsLine,
  hasBom,
  INVISIBLE,
  toBytes,
  widthAt,
};
// ellkay:end

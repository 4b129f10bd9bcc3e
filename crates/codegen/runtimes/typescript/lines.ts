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

/** A place in a text. Both numbers start at 1, and columns count characters. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/**
 * Turns byte offsets into positions, in logarithmic time. LF, CRLF and a lone CR each end a line.
 * A leading byte order mark takes no column.
 */
export class LineIndex {
  readonly #bytes: Uint8Array;
  readonly #lineStarts: number[];
  /** Offsets between characters, and how many characters and UTF-16 units stand before each. */
  readonly #marks = [0];
  readonly #characters = [0];
  readonly #units = [0];

  constructor(input: Input) {
    const bytes = toBytes(input);
    this.#bytes = bytes;
    this.#lineStarts = [hasBom(bytes) ? BOM_LENGTH : 0];
    for (let at = 0, characters = 0, units = 0; at < bytes.length; characters++) {
      if (at >= this.#marks.length * BLOCK) {
        this.#marks.push(at);
        this.#characters.push(characters);
        this.#units.push(units);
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
    const at = Math.max(offset, this.#lineStarts[0]);
    const line = countUpTo(this.#lineStarts, at);
    const before = this.#count(this.#lineStarts[line - 1], false);
    return { line, column: this.#count(at, false) - before + 1 };
  }

  /** The index in the input string, in UTF-16 units, of the character that holds `offset`. */
  stringIndex(offset: number): number {
    return this.#count(Math.max(offset, 0), true);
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
    let last = (this.#lineStarts[line] ?? bytes.length + 1) - 1;
    if (last > first && bytes[last] === LF && bytes[last - 1] === CR) last--;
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

  #count(offset: number, inUnits: boolean): number {
    const mark = countUpTo(this.#marks, offset) - 1;
    let count = (inUnits ? this.#units : this.#characters)[mark];
    for (let at = this.#marks[mark]; at < this.#bytes.length; ) {
      const width = widthAt(this.#bytes, at);
      at += width;
      if (at > offset) break;
      count += inUnits ? 1 + (width >> 2) : 1;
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

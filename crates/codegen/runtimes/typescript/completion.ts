// What can come at an offset. One parse finds the word that is being typed. For a second, the text
// ends before that word in a byte that no token matches, and recovery notes what could have come.

// ellkay:begin links
import { events, type Options } from "./api.js";
import { Behind } from "./context.js";
import { isAlphanumericByte, spliced, wordStartAt } from "./hindsight.js";
import type { NodeKind, TokenKind } from "./kinds.js";
import { type Input, toBytes } from "./lines.js";
import { allSymbols, textOf, tokenFor, UNMATCHED } from "./lookup.js";
import { type Parser, withoutHindsight } from "./parser.js";
import { isLetterByte, isSpaceByte } from "./unclosed.js";
// ellkay:end
const CURSOR_BYTE = 0xff;

/** What can come at an offset in a text. */
export interface Completion {
  /** With `end`, the bytes that an insertion replaces: the part of a word that has been typed. */
  readonly start: number;
  readonly end: number;
  /** The tokens that can come at `start`. Inside a comment there are none. */
  readonly tokens: readonly TokenKind[];
  /** Those that have one text, which begins with what has been typed but for case. */
  readonly literals: readonly { readonly kind: TokenKind; readonly text: string }[];
  /** The nodes that are open there, the outermost first. */
  readonly rules: readonly NodeKind[];
}

/** The token that gets one more letter at `offset`, and the symbol that each kind has there. */
function typedAt(text: Uint8Array, offset: number, options: Options) {
  const letter = isAlphanumericByte(text[offset - 1]) ? text[offset - 1] : 97;
  const longer = spliced(text, offset, offset, [letter]);
  const typed = { kind: 0, start: offset, trivia: false, symbolOf: (kind: number) => kind };
  // ellkay:if context
  const behind = new Behind(longer);
  typed.symbolOf = (kind) => behind.symbol(kind);
  // ellkay:endif
  for (const it of withoutHindsight(events(longer, options) as Parser)) {
    if (it.type !== "token" && it.type !== "garbage") continue;
    if (it.end > offset) return { ...typed, kind: it.kind, start: it.start, trivia: it.trivia };
    // ellkay:if context
    behind.pass(it.kind, it.trivia, it.start, it.end);
    // ellkay:endif
  }
  return typed;
}

/** What can come at a byte offset. Errors before it are repaired as in any parse. */
export function complete(input: Input, offset: number, options: Options = {}): Completion {
  const [text, withTrivia] = [toBytes(input), { ...options, trivia: true }];
  let end = Math.min(Math.max(Math.trunc(offset) || 0, 0), text.length);
  for (let back = 0; back < 3 && end > 0 && text[end] >> 6 === 2; back++) end--;
  const [holder, word] = [typedAt(text, end, withTrivia), wordStartAt(text, 0, end)];
  let start = holder.kind === UNMATCHED ? Math.min(word, holder.start) : holder.start;
  if (text.subarray(holder.start, end).some(isSpaceByte)) start = word;

  const cut = spliced(text, start, text.length, [CURSOR_BYTE]);
  const parser = withoutHindsight(events(cut, withTrivia) as Parser);
  parser.recovery.cursor = start;
  const rules: NodeKind[] = [];
  let isInside = holder.trivia && holder.start < end;
  for (const event of parser) {
    if (event.type === "enter" || event.type === "wrap") rules.push(event.kind);
    if (event.type === "exit") rules.pop();
    // The token that holds the word cannot end at the cursor.
    if (event.type === "error") isInside ||= holder.start < start && holder.start <= event.start;
  }
  const offered = new Set(isInside ? [] : parser.recovery.offered);
  const kinds = allSymbols().slice(0, UNMATCHED) as TokenKind[];
  const tokens = kinds.filter((kind) => offered.has(holder.symbolOf(kind)));
  const lower = (byte: number) => (isLetterByte(byte) ? byte | 32 : byte);
  const fits = (own: Uint8Array) =>
    !own.every(isSpaceByte) &&
    text.subarray(start, end).every((byte, at) => lower(byte) === lower(own[at]));
  const mode = parser.recovery.ahead.lexer.mode;
  const all = tokens.map((kind) => ({ kind, text: textOf(tokenFor(kind, mode)) }));
  return { start, end, tokens, literals: all.filter((it) => fits(toBytes(it.text))), rules };
}

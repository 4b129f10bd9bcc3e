// An error and its repair in words, and the repair as an edit of the text.

// ellkay:begin links
import type { Broken } from "./broken.js";
import type { Edit, Opener } from "./events.js";
import { characterAt, columnsOf, decode, endsLine, INVISIBLE, widthAt } from "./lines.js";
import {
  contains,
  EOF,
  kindOf,
  kindsIn,
  members,
  NONE,
  textOf,
  tokenFor,
  UNMATCHED,
} from "./lookup.js";
import { closersAmong } from "./remainder.js";
import { QUIET_TOKENS, type Repair, type Search, shownKind } from "./search.js";
import {
  CONTEXT_KINDS,
  INDENT,
  KINDS,
  NAME_LISTS,
  NAMED,
  NEWLINE,
  POINT_NAMES,
  STEP_NAMES,
  WORDS,
} from "./tables.js";
// ellkay:end
/** A message lists this many things at most, and counts the rest. */
const MOST_LISTED = 16;
/** A longer list than this gives way to a repair that worked. */
const SHORT_LIST = 4;
/** And a longer one than this, to the one token that the open rule cannot do without. */
const LONG_LIST = 6;
/** How many characters of the input a message quotes. */
const QUOTED_CHARACTERS = 24;
/** Among the lists of names, the one for an error whose place in the rules is not known. */
const NAMES_ANYWHERE = 1;

/** What is unexpected, and perhaps an edit. */
type Explanation = readonly [string, Edit | undefined];

function explain(search: Search, expected: readonly number[], opener: Opener): Explanation {
  const { found, meant, broken } = search;
  const repair = search.consumed >= QUIET_TOKENS ? search.best : undefined;
  const deletes = repair?.deletes ?? true;
  const text = search.ahead.lexer.bytes.subarray(found.start, found.end);
  const shown = [found.kind === UNMATCHED && text.length > 0 ? quote(text) : WORDS[found.kind]];
  // ellkay:if context
  // The same token would have done after another gap.
  const remark = expected.includes(found.kind) ? CONTEXT_KINDS[found.symbol * 2 + 1] : 0;
  if (remark !== 0) shown.push(WORDS[remark]);
  // ellkay:endif
  const actual = shown.join(" ");
  // "Unexpected" cannot stand before words such as "a name".
  const bare = textOf(found.kind) !== "" || text.length === 0 ? actual : quote(text);
  if (repair && search.isMeant) {
    const keyword = textOf(kindOf(meant));
    return [`unexpected ${bare}; did you mean \`${keyword}\`?`, editFor(search, repair)];
  }
  const fault = deletes && broken && faultOf(search, broken);
  if (fault) return fault;
  if (INDENT !== 0 && found.kind === INDENT) return ["unexpected indentation", undefined];

  const [words, alone] = expectedWords(search, expected);
  const onlyDeletes = repair?.insert === NONE && !repair.closeTo;
  const isAwaited = repair && (repair.insert !== NONE || search.expected.required?.closes);
  const lead = (isAwaited ? search.supplied(repair) : [])[0] ?? NONE;
  // One of the many tokens that a name stands for is only a guess, and is not shown.
  const wanted = alone.includes(kindOf(lead)) ? WORDS[kindOf(lead)] : "";
  const edit = repair && (wanted || onlyDeletes) ? editFor(search, repair) : undefined;
  if (wanted && !deletes && textOf(tokenFor(lead, search.mode)) !== "") {
    return [`missing ${wanted} before ${actual}`, edit];
  }
  const firsts = search.expected.required ? kindsIn(search.expected.required.first) : [];
  const required = firsts.length === 1 && expected.includes(firsts[0]) ? firsts[0] : EOF;
  if (wanted && words.length > SHORT_LIST) {
    const isNeeded = opener || (required !== EOF && required === kindOf(lead));
    if (isNeeded) return [`expected ${wanted}, found ${actual}`, edit];
    return [`unexpected ${bare}; ${wanted} would fit here`, edit];
  }
  if (words.length === 0 || (onlyDeletes && words.length > SHORT_LIST)) {
    return [`unexpected ${bare}`, edit];
  }
  if (required !== EOF && words.length > LONG_LIST) {
    return [`expected ${WORDS[required]}, found ${actual}`, edit];
  }
  if (words.length > MOST_LISTED) words.push(`one of ${words.splice(MOST_LISTED - 1).length} more`);
  const last = words.pop();
  const others = words.length > 0 ? `${words.join(", ")} or ` : "";
  return [`expected ${others}${last}, found ${actual}`, edit];
}

/**
 * Names of rules in place of their many tokens, then the tokens left, and the end of input last.
 * Also the kinds that share their name with no other.
 */
function expectedWords(search: Search, expected: readonly number[]): [string[], number[]] {
  const lists = search.steps.map((step) => STEP_NAMES[step]);
  for (const place of search.index === 0 ? search.items() : []) {
    lists.push(POINT_NAMES[place.id]);
    if (!place.optional) break;
  }
  if (search.index > 0 || search.isForeseen) lists.push(NAMES_ANYWHERE);
  // Several kinds may have one description.
  const words = new Set<string>();
  const alone: number[] = [];
  let left = expected;
  for (const list of new Set([...lists, POINT_NAMES[0]])) {
    for (const name of NAME_LISTS.subarray(list + 1, list + 1 + NAME_LISTS[list])) {
      const kinds = members([NAMED[name]]);
      const others = left.filter((kind) => !contains(NAMED[name], kind));
      const gains = left.length - others.length >= Math.min(kinds.length, 2);
      if (!gains || !kinds.every((kind) => expected.includes(kind))) continue;
      left = others;
      words.add(WORDS[KINDS + name]);
      if (kinds.length === 1) alone.push(kinds[0]);
    }
  }
  for (const kind of left[0] === EOF ? [...left.slice(1), EOF] : left) words.add(WORDS[kind]);
  return [[...words], alone.concat(left)];
}

/** Nothing if the repair supplies more than tokens whose text is known. */
function editFor(search: Search, repair: Repair): Edit | undefined {
  const { ahead, found } = search;
  const places = repair.closeTo ? search.items(repair.closeTo) : [];
  const closing = new Set(closersAmong(places));
  for (const place of places) {
    const isLineEnd = NEWLINE !== 0 && contains(place.first, NEWLINE);
    if (!place.optional && !isLineEnd && !closing.has(place)) return undefined;
  }
  let text = "";
  for (const symbol of search.supplied(repair)) {
    const own = textOf(tokenFor(symbol, search.mode));
    if (own === "") return undefined;
    const isApart = /^[A-Za-z0-9]/.test(own) && !(repair.deletes && symbol === search.meant);
    text += isApart ? ` ${own} ` : own;
  }
  const { start, end } = found;
  if (repair.deletes) return start < end ? { start, end, text } : undefined;
  // It goes after the last token, unless that would put it before a line's indentation.
  const gap = ahead.queue[ahead.gapBefore(ahead.place(search.index))].start;
  const at = gap === 0 || ahead.lexer.bytes[gap - 1] === 10 ? start : gap;
  return { start: at, end: at, text };
}

/** What is wrong with a broken token, if that says more than its text would. */
function faultOf(search: Search, broken: Broken): Explanation | undefined {
  const { kind, stop, ending, isQuoted } = broken;
  const [bytes, word] = [search.ahead.lexer.bytes, WORDS[shownKind(kind)]];
  if (isQuoted && ending === "") return [`${word} is not closed`, undefined];
  if (!endsLine(bytes, stop)) {
    if (textOf(kind) !== "" || (!isQuoted && bytes[stop] === 32)) return undefined;
    const character = quote(bytes.subarray(stop, stop + widthAt(bytes, stop)));
    return [`${character} cannot stand here in ${word}`, undefined];
  }
  if (!isQuoted) return undefined;
  const isWhole = search.best && (search.best.widens || broken.end === search.found.end);
  const isBorneOut = isWhole && search.consumed >= QUIET_TOKENS;
  return [
    `${word} is not closed before the end of ${stop < bytes.length ? "the line" : "input"}`,
    isBorneOut ? { start: stop, end: stop, text: ending } : undefined,
  ];
}

/**
 * Text up to its first invisible character, or else that character's name. The first character that
 * is not ASCII gets its code point, since it may look like one that is.
 */
function quote(text: Uint8Array): string {
  const hex = (value: number, digits: number) =>
    value.toString(16).toUpperCase().padStart(digits, "0");
  let [note, at] = ["", 0];
  for (let count = 0; count < QUOTED_CHARACTERS && at < text.length; count++) {
    const character = characterAt(text, at);
    if (columnsOf(character) === INVISIBLE || character === 32 || character === 96) break;
    if (note === "" && character > 0x7f) note = ` (U+${hex(character, 4)})`;
    at += widthAt(text, at);
  }
  if (at > 0) return `\`${decode(text, 0, at)}${at < text.length ? "..." : ""}\`${note}`;
  const first = characterAt(text, 0);
  if (text[first === 13 ? 1 : 0] === 10) return "end of line";
  if (first === 32 || first === 96) return first === 32 ? "a space" : "a backquote";
  return first === NONE ? `0x${hex(text[0], 2)} (not UTF-8)` : `U+${hex(first, 4)}`;
}
// ellkay:begin links
export { explain };
// ellkay:end

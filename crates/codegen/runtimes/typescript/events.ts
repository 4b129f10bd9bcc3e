// What a parser reports.

// ellkay:begin links
import { KINDS, NAMED, NODE_NAMES, TOKEN_NAMES, WORDS } from "./tables.js";
import type { NodeKind, TokenKind } from "./kinds.js";
import { contains, EOF, members } from "./lookup.js";
import { decode } from "./lines.js";
// ellkay:end
/** One step of a parse. Events are balanced, and their tokens and garbage spell the input. */
export type Event = NodeEvent | Token | ParseError;

/** A node opens or closes. `wrap` opens one whose first child is the node that has just closed. */
export interface NodeEvent {
  readonly type: "enter" | "wrap" | "exit";
  readonly kind: NodeKind;
}

/** A token, from byte `start` up to byte `end`. It is `garbage` if recovery passed over it. */
export interface Token {
  readonly type: "token" | "garbage";
  readonly kind: TokenKind;
  readonly start: number;
  readonly end: number;
  /** Whether rules never see it. */
  readonly trivia: boolean;
  /** Decoded on request. Bytes that are not UTF-8 become U+FFFD. */
  readonly text: string;
}

/** A syntax error. It is data, and is never thrown. */
export interface ParseError {
  readonly type: "error";
  /** What went wrong. Later versions may add reasons. */
  readonly reason: "unexpected" | "badDedent" | "unclosedTrivia" | "tooDeep" | "tooAmbiguous";
  readonly start: number;
  readonly end: number;
  /** The tokens that would have been accepted. */
  readonly expected: readonly TokenKind[];
  /** The token that was found, if the reason is `unexpected`. */
  readonly found: TokenKind | undefined;
  /** The token that opened a bracket or a mode which is not closed. */
  readonly opener: { readonly kind: TokenKind; readonly start: number } | undefined;
  /** One line, built on request. */
  readonly message: string;
}

/** A token kind's name in the grammar, or else its literal as a JSON string. */
export function tokenName(kind: TokenKind): string {
  return TOKEN_NAMES[kind];
}

/** A node kind's name in the grammar. It is empty for the root where a grammar has no rules. */
export function nodeName(kind: NodeKind): string {
  return NODE_NAMES[kind] ?? "";
}

/** These events hold nothing but a kind, so one object serves for all that are alike. */
function nodeEvents(type: NodeEvent["type"]): readonly NodeEvent[] {
  return NODE_NAMES.map((_, kind) => Object.freeze({ type, kind: kind as NodeKind }));
}

const ENTERS = nodeEvents("enter");
const WRAPS = nodeEvents("wrap");
const EXITS = nodeEvents("exit");

class TokenEvent implements Token {
  // Without `declare` each field would be stored twice, first as undefined.
  declare readonly type: Token["type"];
  declare readonly kind: TokenKind;
  declare readonly start: number;
  declare readonly end: number;
  declare readonly trivia: boolean;
  readonly #bytes: Uint8Array;

  constructor(
    bytes: Uint8Array,
    type: Token["type"],
    kind: number,
    start: number,
    end: number,
    trivia: boolean,
  ) {
    this.#bytes = bytes;
    this.type = type;
    this.kind = kind as TokenKind;
    this.start = start;
    this.end = end;
    this.trivia = trivia;
  }

  get text(): string {
    return decode(this.#bytes, this.start, this.end);
  }
}

type Opener = ParseError["opener"];

function openerAt(kind: number, start: number): Opener {
  return { kind: kind as TokenKind, start };
}

/** A message lists this many things at most, and counts the rest. */
const MOST_LISTED = 16;

const FAULT_MESSAGES = {
  badDedent: "this indentation matches no open block",
  unclosedTrivia: "unexpected end of input",
  tooDeep: "nesting is deeper than the stack limit (max depth)",
  tooAmbiguous: "has more readings here than the limit on work allows (max work)",
};

class Mistake implements ParseError {
  readonly type = "error";
  readonly reason: ParseError["reason"];
  readonly start: number;
  end: number;
  expected: readonly TokenKind[] = [];
  found: TokenKind | undefined;
  readonly opener: Opener;
  /** In `WORDS`: for `tooAmbiguous` the rule's name, and otherwise 0 or a remark on `found`. */
  readonly #word: number;

  constructor(reason: ParseError["reason"], start: number, opener?: Opener, word = 0) {
    this.#word = word;
    this.reason = reason;
    this.start = start;
    this.end = start;
    this.opener = opener;
  }

  get message(): string {
    const { reason, opener } = this;
    let cause =
      reason === "unexpected" ? mismatch(this.expected, this.found ?? EOF) : FAULT_MESSAGES[reason];
    if (reason === "tooAmbiguous") return `${WORDS[this.#word]} ${cause}`;
    if (this.#word !== 0) cause += ` ${WORDS[this.#word]}`;
    if (!opener) return cause;
    return `${cause}; ${WORDS[opener.kind]} at byte ${opener.start} is not closed`;
  }
}

/** Names of rules in place of their many tokens, then the tokens left, and the end of input last. */
function expectedWords(expected: readonly number[]): string[] {
  const words: string[] = [];
  const all = new Set(expected);
  let unnamed = expected;
  NAMED.forEach((set, index) => {
    const left = unnamed.filter((kind) => !contains(set, kind));
    if (unnamed.length - left.length > 1 && members([set]).every((kind) => all.has(kind))) {
      unnamed = left;
      words.push(WORDS[KINDS + index]);
    }
  });
  if (unnamed[0] === EOF) unnamed = [...unnamed.slice(1), EOF];
  return words.concat(unnamed.map((kind) => WORDS[kind]));
}

function mismatch(expected: readonly number[], found: number): string {
  const words = expectedWords(expected);
  if (words.length === 0) return `unexpected ${WORDS[found]}`;
  if (words.length > MOST_LISTED) {
    const unlisted = words.splice(MOST_LISTED - 1);
    words.push(`one of ${unlisted.length} more`);
  }
  const last = words.pop();
  const others = words.length > 0 ? `${words.join(", ")} or ` : "";
  return `expected ${others}${last}, found ${WORDS[found]}`;
}
// ellkay:begin links
export { ENTERS, EXITS, Mistake, type Opener, openerAt, TokenEvent, WRAPS };
// ellkay:end

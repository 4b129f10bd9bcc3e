// What a parser reports.

// ellkay:begin links
import { NODE_NAMES, TOKEN_NAMES, WORDS } from "./tables.js";
import type { NodeKind, TokenKind } from "./kinds.js";
import { decode } from "./lines.js";
import type { SyntaxNode } from "./tree.js";
// ellkay:end
/** The kinds of node begin here, above those of all tokens. */
const FIRST_NODE_KIND = 0x8000;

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
  /** The node that holds it directly, if it is in a tree. */
  readonly parent?: SyntaxNode | undefined;
}

/** A change to the text that mends an error: `text` replaces the bytes from `start` up to `end`. */
export interface Edit {
  readonly start: number;
  readonly end: number;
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
  /** The repair, if the text after it then parses and it involves no guess at a name or a value. */
  readonly edit?: Edit | undefined;
  /** One line. */
  readonly message: string;
}

/** A token kind's name in the grammar, or else its literal as a JSON string. */
export function tokenName(kind: TokenKind): string {
  return TOKEN_NAMES[kind];
}

/** A node kind's name in the grammar. It is empty for the root where a grammar has no rules. */
export function nodeName(kind: NodeKind): string {
  return NODE_NAMES[nodeId(kind)] ?? "";
}

/** A node kind's index in the tables. */
function nodeId(kind: NodeKind): number {
  return kind - FIRST_NODE_KIND;
}

/** These events hold nothing but a kind, so one object serves for all that are alike. */
function nodeEvents(type: NodeEvent["type"]): readonly NodeEvent[] {
  return NODE_NAMES.map((_, id) =>
    Object.freeze({ type, kind: (FIRST_NODE_KIND + id) as NodeKind }),
  );
}

const ENTERS = nodeEvents("enter");
const WRAPS = nodeEvents("wrap");
const EXITS = nodeEvents("exit");
/** Recovery has left out a child here. Only the builder of trees is given this. */
const GAP_EVENT = Object.freeze({ type: "gap" }) as unknown as Event;

class TokenEvent implements Token {
  // Without `declare` each field would be stored twice, first as undefined.
  declare readonly type: Token["type"];
  declare readonly kind: TokenKind;
  declare readonly start: number;
  declare readonly end: number;
  declare readonly trivia: boolean;
  readonly #bytes: Uint8Array;
  #parent: SyntaxNode | undefined;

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

  get parent(): SyntaxNode | undefined {
    return this.#parent;
  }

  static setParent(token: TokenEvent, parent: SyntaxNode): void {
    token.#parent = parent;
  }
}

type Opener = ParseError["opener"];

function openerAt(kind: number, start: number): Opener {
  return { kind: kind as TokenKind, start };
}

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
  edit: Edit | undefined;
  /** What is unexpected, or the name of the rule that is too ambiguous. */
  readonly #subject: string;

  constructor(reason: ParseError["reason"], start: number, opener?: Opener, subject = "") {
    this.#subject = subject;
    this.reason = reason;
    this.start = start;
    this.end = start;
    this.opener = opener;
  }

  get message(): string {
    const { reason, opener } = this;
    const cause = reason === "unexpected" ? this.#subject : FAULT_MESSAGES[reason];
    if (reason === "tooAmbiguous") return `${this.#subject} ${cause}`;
    return opener ? `${cause}; ${WORDS[opener.kind]} is not closed` : cause;
  }
}
// ellkay:begin links
export {
  ENTERS,
  EXITS,
  FIRST_NODE_KIND,
  GAP_EVENT,
  Mistake,
  nodeId,
  type Opener,
  openerAt,
  TokenEvent,
  WRAPS,
};
// ellkay:end

// Tokens and events.

// ellkay:begin links
import { type Event, type Token, TokenEvent } from "./events.js";
import { CONTEXT_RESCANS, ENTRIES } from "./tables.js";
import type { Entry } from "./kinds.js";
import { Lexer } from "./lexer.js";
import { type Limits, Parser } from "./parser.js";
import { EOF } from "./lookup.js";
import { type Input, toBytes } from "./lines.js";
// ellkay:end
const DEFAULT_MAX_DEPTH = 1_000_000;
const DEFAULT_MAX_WORK = 1000;

/** How to parse. */
export interface Options {
  /** The rule to start from; by default the grammar's first. */
  readonly entry?: Entry;
  /** The most entries on the parser's stack or the mode stack; by default 1,000,000. */
  readonly maxDepth?: number;
  /** The steps that deferred decisions may take for each token, on average; by default 1,000. */
  readonly maxWork?: number;
}

function atLeastOne(name: string, limit: number): number {
  if (limit >= 1) return limit;
  throw new RangeError(`${name} must be at least 1, not ${limit}`);
}

function limitsOf({ maxDepth = DEFAULT_MAX_DEPTH, maxWork = DEFAULT_MAX_WORK }: Options): Limits {
  return { maxDepth: atLeastOne("maxDepth", maxDepth), maxWork: atLeastOne("maxWork", maxWork) };
}

function* lexemes(lexer: Lexer): Generator<Token> {
  for (;;) {
    const { kind, role, start, end } = lexer.next();
    if (typeof role !== "string") continue;
    if (kind === EOF) return;
    yield new TokenEvent(lexer.bytes, "token", kind, start, end, role === "trivia");
  }
}

// ellkay:if rescans
function* parsedTokens(bytes: Uint8Array, maxDepth: number): Generator<Token> {
  for (const event of events(bytes, { maxDepth })) {
    if (event.type !== "token" && event.type !== "garbage") continue;
    yield new TokenEvent(bytes, "token", event.kind, event.start, event.end, event.trivia);
  }
}

// ellkay:endif
/**
 * The input's tokens, trivia included. A run of bytes that match nothing is one `Unmatched`. If the
 * grammar has `instead_of`, these are those of `events`, with garbage as tokens.
 */
export function tokens(
  input: Input,
  options: Pick<Options, "maxDepth"> = {},
): IterableIterator<Token> {
  const [bytes, { maxDepth }] = [toBytes(input), limitsOf(options)];
  // ellkay:if rescans
  if (CONTEXT_RESCANS.length > 0) return parsedTokens(bytes, maxDepth);
  // ellkay:endif
  return lexemes(new Lexer(bytes, maxDepth));
}

/** The input's events, made as they are asked for. `trivia: false` leaves trivia out. */
export function events(
  input: Input,
  options: Options & { readonly trivia?: boolean } = {},
): IterableIterator<Event> {
  const state: number | undefined = ENTRIES[options.entry ?? 0];
  if (typeof state !== "number") throw new RangeError(`${options.entry} is not a member of Entry`);
  return new Parser(toBytes(input), state, options.trivia ?? true, limitsOf(options));
}
// ellkay:begin links
export { DEFAULT_MAX_DEPTH };
// ellkay:end

// Puts events in order: holds trivia, garbage and errors back as long as the rules for events
// demand, and drops nodes that hold nothing but invented tokens.

// ellkay:begin links
import { ENTERS, type Event, EXITS, GAP_EVENT, type Mistake, TokenEvent, WRAPS } from "./events.js";
import type { Lookahead } from "./lookahead.js";
import { NONE } from "./lookup.js";
// ellkay:end
/** Among the tentative nodes, a place where something is missing. */
const GAP = -1;

class Reporter {
  /** The first `count` are the events of the current batch. */
  out: Event[] = [];
  count = 0;
  readonly keepsTrivia: boolean;
  /** Whether gaps are events, as a tree needs. */
  keepsGaps = false;
  /** How many `INDENT`s became garbage and still have a `DEDENT` to come. */
  strayIndents = 0;
  private readonly ahead: Lookahead;
  /** The kinds of nodes that wait for a real token to show that they belong in the stream. */
  private readonly tentative: number[] = [];
  /** Each with the number of tokens to be consumed before it is due. */
  private readonly errors: { wait: number; readonly error: Mistake }[] = [];
  /** Garbage was let go early, so the last event is no `exit` that a `wrap` could follow. */
  private interrupted = false;
  hasRoot = false;

  constructor(ahead: Lookahead, keepsTrivia: boolean) {
    this.ahead = ahead;
    this.keepsTrivia = keepsTrivia;
  }

  /** Whether nothing is waiting, so that the fast loop may report on its own. */
  get isSettled(): boolean {
    return this.hasRoot && this.tentative.length + this.errors.length === 0 && !this.interrupted;
  }

  // ellkay:if defers
  get hasErrors(): boolean {
    return this.errors.length > 0;
  }

  // ellkay:endif
  /**
   * Adds an error. It replaces those that are due later.
   * A deep decision saw them ahead, but then its choice failed sooner.
   */
  error(wait: number, error: Mistake): void {
    while ((this.errors.at(-1)?.wait ?? 0) > wait) this.errors.pop();
    this.errors.push({ wait, error });
  }

  gap(): void {
    this.tentative.push(GAP);
  }

  enter(kind: number): void {
    if (this.ahead.nextIsInvented) {
      this.tentative.push(kind);
      return;
    }
    this.release();
    this.commit();
    this.hasRoot = true;
    this.emit(ENTERS[kind]);
  }

  wrap(kind: number): void {
    if (this.tentative.length === 0 && !this.interrupted) {
      this.emit(WRAPS[kind]);
      return;
    }
    // The operand is missing, and the gap that it left moves into the new node.
    if (this.tentative.at(-1) === GAP) this.tentative.pop();
    this.enter(kind);
    this.gap();
  }

  exit(kind: number): void {
    let opened = this.tentative.length - 1;
    while (opened >= 0 && this.tentative[opened] === GAP) opened--;
    if (opened >= 0) {
      this.tentative.length = opened;
      this.gap();
      return;
    }
    this.dueErrors(Infinity);
    this.commit();
    this.emit(EXITS[kind]);
  }

  /** Consumes the next token, under its own kind if `rename` is `NONE`. */
  take(rename: number): void {
    const ahead = this.ahead;
    if (ahead.nextIsInvented) {
      ahead.shiftSymbol();
      this.gap();
      return;
    }
    this.release();
    this.commit();
    this.hasRoot = true;
    ahead.shiftSymbol();
    const { kind, start, end } = ahead.shift();
    const reported = rename === NONE ? kind : rename;
    this.emit(new TokenEvent(ahead.lexer.bytes, "token", reported, start, end, false));
    for (const error of this.errors) error.wait = Math.max(error.wait - 1, 0);
  }

  /** Lets a long run of garbage go before the next token. */
  interrupt(): void {
    this.release();
    this.interrupted = true;
  }

  /** Ends the stream. A parse has a root even if recovery found no token to put in it. */
  finish(root: number): void {
    for (const error of this.errors) error.wait = 0;
    this.release();
    if (root !== NONE && !this.hasRoot) {
      this.emit(ENTERS[root]);
      this.emit(EXITS[root]);
    }
  }

  private emit(event: Event): void {
    this.out[this.count++] = event;
  }

  /** Reports all that stands before the next real token. */
  private release(): void {
    const ahead = this.ahead;
    const bytes = ahead.lexer.bytes;
    while (ahead.head < ahead.queue.length && ahead.queue[ahead.head].role !== "real") {
      const { kind, role, start, end } = ahead.shift();
      this.dueErrors(start);
      // Until a stray block ends, more errors of indentation are the same mistake.
      if (typeof role !== "string" && role.reason === "badDedent" && this.strayIndents > 0)
        continue;
      if (typeof role !== "string") this.emit(role);
      else if (role === "garbage") this.emit(new TokenEvent(bytes, role, kind, start, end, false));
      else if (this.keepsTrivia) this.emit(new TokenEvent(bytes, "token", kind, start, end, true));
    }
    this.dueErrors(Infinity);
  }

  private commit(): void {
    this.interrupted = false;
    if (this.tentative.length === 0) return;
    for (const kind of this.tentative) {
      if (kind === GAP && this.keepsGaps) this.emit(GAP_EVENT);
      if (kind === GAP) continue;
      this.hasRoot = true;
      this.emit(ENTERS[kind]);
    }
    this.tentative.length = 0;
  }

  private dueErrors(upTo: number): void {
    const errors = this.errors;
    while (errors.length > 0 && errors[0].wait === 0 && errors[0].error.start <= upTo) {
      this.emit(errors[0].error);
      errors.shift();
    }
  }
}
// ellkay:begin links
export { Reporter };
// ellkay:end

// Recovery from a syntax error. The candidates are local edits of the lookahead (insert, delete or
// replace one token) and closing up to an open rule that can go on. The one that consumes the most
// tokens wins; among equals, the earliest. If none gets anywhere the token becomes garbage.

// ellkay:begin links
import { type Deferrals, PAUSED } from "./deferral.js";
import { Mistake, type Opener } from "./events.js";
import { CODE, CONTEXT_KINDS, DEDENT, INDENT } from "./tables.js";
import type { TokenKind } from "./kinds.js";
import { INVENTED, type Lookahead } from "./lookahead.js";
import type { Reporter } from "./reporter.js";
import {
  type Expected,
  expectedAt,
  Remainder,
  SEARCH_DEPTH,
  type Stack,
  unclosed,
} from "./remainder.js";
import {
  address,
  armFor,
  contains,
  DEFERS,
  decide,
  EOF,
  edgeSets,
  FAIL,
  FINISH,
  JUMP,
  kindOf,
  members,
  NONE,
  PEEK,
  type Place,
  PUSH,
  RETURN,
  SWITCH,
  symbolsWhere,
  TAKE,
  UNMATCHED,
} from "./lookup.js";
// ellkay:end
/** An error fewer than this many tokens after a repair is taken to be the same mistake. */
const QUIET_TOKENS = 3;
/** How many places are tried when closing up. */
const MOST_PLACES = 4;
/** Closing up gives up open nodes, so it must be borne out by this many tokens. */
const CLOSING_TOKENS = 2;
/** How much garbage in a row is held back. */
const MOST_HELD_GARBAGE = 32;
/** A trial that consumes this many tokens has succeeded. */
const HORIZON = 1000;
/** A trial stops after returning from this many of the real stack's frames. */
const MOST_RETURNS = 256;

interface Repair {
  readonly deletes: boolean;
  /** A symbol, or `NONE`. */
  readonly insert: number;
  readonly closeTo: Place | undefined;
}

const DELETE: Repair = { deletes: true, insert: NONE, closeTo: undefined };

/** The best repair so far for the token `index` places ahead, where the parser is in `state`. */
interface Search {
  readonly state: number;
  readonly index: number;
  best: Repair | undefined;
  /** How many of the input's tokens, from the one at fault on, `best` consumes. */
  consumed: number;
}

function mayEnd({ symbols }: Expected): boolean {
  return symbols.some((symbol) => kindOf(symbol) === EOF);
}

class Recovery {
  private readonly ahead: Lookahead;
  private readonly stack: Stack;
  private readonly reporter: Reporter;
  /** The state in which the parse began. */
  private readonly entry: number;
  /** The start of the token at which the last recovery ran. */
  private last = NONE;
  /** The start of a token at which an error would be the same mistake again. */
  private quiet = NONE;
  /** How many tokens in a row, up to `quiet`, had no repair. */
  private dropped = 0;
  /** The entry rule has begun again. That input is left over is reported only once. */
  private restarted = false;
  /** How many `INDENT`s became garbage and still have a `DEDENT` to come. */
  private strayIndents = 0;
  // ellkay:if defers
  private readonly deferrals: Deferrals;
  /** What all the readings of a deferral would have accepted at the error that is coming. */
  private foreseen: readonly number[] | undefined;
  // ellkay:endif

  constructor(
    ahead: Lookahead,
    stack: Stack,
    reporter: Reporter,
    // ellkay:if defers
    deferrals: Deferrals,
    // ellkay:endif
    entry: number,
  ) {
    this.ahead = ahead;
    this.stack = stack;
    this.reporter = reporter;
    // ellkay:if defers
    this.deferrals = deferrals;
    // ellkay:endif
    this.entry = entry;
  }

  /** `state` cannot go on with the next token. Gives the state to go on from. */
  recover(state: number): number {
    // ellkay:if defers
    const foreseen = this.foreseen;
    this.foreseen = undefined;
    this.deferrals.choices.length = 0;
    // ellkay:endif
    const found = this.ahead.look(0);
    if (this.ahead.nextIsInvented) {
      this.ahead.shiftSymbol();
      return state;
    }
    if (this.stack.tooDeep) return this.abandon(state, found);
    const expected = expectedAt(this.stack, state, found);
    const search: Search = { state, index: 0, best: undefined, consumed: 0 };
    const isStuck = this.isStuck();
    if (kindOf(found) === EOF) {
      search.best = { deletes: false, insert: NONE, closeTo: this.endPlace(state) };
      search.consumed = HORIZON;
    } else if (!isStuck) {
      this.tryEdits(search, expected, found);
      this.tryClosing(search, expected, false);
      this.tryClosing(search, expected, true);
    }
    const restarts = !isStuck && mayEnd(expected) && this.gainsByRestart(search);
    // ellkay:if defers
    if (foreseen) expected.symbols = foreseen;
    // ellkay:endif
    this.report(search, expected, restarts ? undefined : this.opener(search, expected, found));
    if (!restarts) return this.apply(search);
    this.closeAll(state);
    this.restarted = true;
    return this.entry;
  }

  /**
   * A deep decision in `state` has no edge at `node` for the token `index` places ahead. If an edit
   * there helps, makes it. Otherwise the parser takes some choice and fails at that token.
   */
  repairAhead(state: number, index: number, node: number): boolean {
    const ahead = this.ahead;
    if (ahead.hasInvented || this.last >= ahead.startOf(index)) return false;
    const found = ahead.look(index);
    // The decision knows what may follow any use of its rule, and only this use counts.
    const symbols = members(edgeSets(node)).filter(
      (symbol) => symbol !== found && this.fits(state, index, symbol),
    );
    const expected = { symbols, required: undefined };
    const search: Search = { state, index, best: undefined, consumed: 0 };
    this.tryEdits(search, expected, found);
    if (search.consumed < QUIET_TOKENS) {
      // Closing up may do better, but the error is reported here, where every choice is known.
      search.best = undefined;
      this.report(search, expected, undefined);
      this.quiet = this.last;
      this.dropped = 1;
      return false;
    }
    this.report(search, expected, undefined);
    this.apply(search);
    return true;
  }

  // ellkay:if defers
  /**
   * The paused threads cannot take the token `index` places ahead. If an edit there lets some go on,
   * makes it. Otherwise the machine follows the best of them, and fails at that token.
   */
  repairDeferred(index: number): void {
    const found = this.ahead.look(index);
    const symbols = symbolsWhere((symbol) => this.fits(PAUSED, index, symbol));
    const expected = { symbols, required: undefined };
    const search: Search = { state: PAUSED, index, best: undefined, consumed: 0 };
    // The threads run again after an edit, so a deferral gets one at most.
    if (!this.reporter.hasErrors && !this.ahead.hasInvented) this.tryEdits(search, expected, found);
    if (search.consumed < QUIET_TOKENS) {
      this.foreseen = symbols;
      return;
    }
    this.report(search, expected, undefined);
    this.apply(search);
    this.deferrals.choices.length = 0;
  }

  // ellkay:endif
  /** Whether the last repair has got the parser nowhere, so that it must drop a token to move on. */
  private isStuck(): boolean {
    // ellkay:if defers
    // Short of work, the machine may not get as far as a trial did.
    if (this.deferrals.gaveUp) return this.last === this.ahead.startOf(0);
    // ellkay:endif
    return false;
  }

  /** Whether `symbol` would be accepted `index` places ahead. */
  private fits(state: number, index: number, symbol: number): boolean {
    this.ahead.insertSymbol(index, symbol);
    const consumed = this.trial(state, this.stack.depth, index + 1);
    this.ahead.removeSymbol(index);
    return consumed > index;
  }

  private tryEdits(search: Search, { symbols, required }: Expected, found: number): void {
    // The lexer pairs `INDENT` and `DEDENT`, so one more would only put the error off.
    const usable = symbols.filter((symbol) => ![EOF, INDENT, DEDENT].includes(kindOf(symbol)));
    // The token that a rule is waiting for is the likeliest to be missing.
    const rank = (symbol: number) => (required && contains(required.first, symbol) ? 0 : 1);
    usable.sort((a, b) => rank(a) - rank(b));
    for (const deletes of [false, true]) {
      if (kindOf(found) === (deletes ? EOF : UNMATCHED)) continue;
      if (deletes) this.attempt(search, DELETE);
      for (const insert of usable) this.attempt(search, { deletes, insert, closeTo: undefined });
    }
  }

  private tryClosing(search: Search, { required }: Expected, deletes: boolean): void {
    // A block whose `INDENT` is missing has no `DEDENT` either, so its rule cannot go on.
    const isUnindented = required && INDENT !== 0 && contains(required.first, INDENT);
    const kind = this.ahead.look(deletes ? 1 : 0);
    const remainder = new Remainder(this.stack, search.state, SEARCH_DEPTH);
    for (let tried = 0; tried < MOST_PLACES; tried++) {
      const closeTo = remainder.find(kind);
      if (!closeTo) break;
      if (!isUnindented || closeTo.depth < required.depth) {
        this.attempt(search, { deletes, insert: NONE, closeTo });
      }
    }
  }

  private attempt(search: Search, repair: Repair): void {
    if (search.consumed === HORIZON) return;
    const { deletes, insert, closeTo } = repair;
    const ahead = this.ahead;
    const deleted = deletes ? ahead.removeSymbol(search.index) : NONE;
    if (insert !== NONE) ahead.insertSymbol(search.index, insert);
    const before = search.index + (insert === NONE ? 0 : 1);
    const from = closeTo ?? { state: search.state, depth: this.stack.depth };
    const consumed = this.trial(from.state, from.depth, before + HORIZON) - before;
    if (insert !== NONE) ahead.removeSymbol(search.index);
    if (deletes) ahead.insertSymbol(search.index, deleted);
    if (consumed > search.consumed && (!closeTo || consumed >= CLOSING_TOKENS)) {
      search.best = repair;
      search.consumed = consumed;
    }
  }

  /**
   * How many tokens of the lookahead, up to `most`, are consumed from `state` above the lowest
   * `frames` frames of the stack. It reports nothing and leaves the stack alone.
   */
  private trial(state: number, frames: number, most: number): number {
    // ellkay:if defers
    if (DEFERS) return this.deferrals.trial(state, frames, most);
    // ellkay:endif
    const pushed: number[] = [];
    let at = address(state);
    let depth = frames;
    for (let taken = 0; taken < most; ) {
      const word = CODE[at++];
      const argument = word >>> 4;
      // A token that a guard would refuse fails a little later, and here that is as good.
      switch (word & 15) {
        case SWITCH:
          at = armFor(argument, at, this.ahead.look(taken));
          break;
        case TAKE:
          taken++;
          break;
        case PUSH:
          pushed.push(argument);
          break;
        case JUMP:
          at = address(argument);
          break;
        case RETURN:
          if (pushed.length === 0 && frames - depth === MOST_RETURNS) return taken;
          at = address(pushed.pop() ?? this.stack.states[--depth]);
          break;
        case PEEK:
          at = CODE[at + 1 + decide(argument, (n) => this.ahead.look(n), taken).choice];
          break;
        case FAIL:
          return taken;
        case FINISH:
          return most;
      }
    }
    return most;
  }

  /** Whether the entry rule, begun again at the next token, gets further than the best repair. */
  private gainsByRestart({ consumed }: Search): boolean {
    const toBeat = Math.max(consumed, QUIET_TOKENS - 1);
    return consumed < HORIZON && this.trial(this.entry, 0, toBeat + 1) > toBeat;
  }

  /** The item that accepts the end of input, at the bottom of the stack. */
  private endPlace(state: number): Place | undefined {
    return new Remainder(this.stack, state, this.stack.depth).find(EOF);
  }

  /** The bracket or mode that the repair leaves without its closer. */
  private opener({ state, best }: Search, { required }: Expected, found: number): Opener {
    if (!best) return undefined;
    const mode = kindOf(found) === EOF ? this.ahead.lexer.opener : undefined;
    if (best.closeTo) {
      return unclosed(this.stack, state, best.closeTo.id, best.closeTo.depth) ?? mode;
    }
    if (best.insert === NONE || !required?.closes || !contains(required.first, best.insert)) {
      return undefined;
    }
    return unclosed(this.stack, state, required.next, required.depth) ?? mode;
  }

  private report(search: Search, expected: Expected, opener: Opener): void {
    const ahead = this.ahead;
    const place = ahead.place(search.index);
    const { kind, start, end } = ahead.queue[place];
    this.last = start;
    // Unmatched text is a mistake of its own, unless it is part of a longer muddle.
    const standsAlone = kind === UNMATCHED && search.best !== undefined;
    if (this.quiet !== start) this.dropped = 0;
    else if (this.dropped > 0 || !standsAlone) return;
    if (this.restarted && mayEnd(expected)) return;
    if (kind === DEDENT && this.strayIndents > 0) return;
    if (place > ahead.head && ahead.queue[place - 1].role instanceof Mistake) return;
    const kinds = [...new Set(expected.symbols.map(kindOf))].sort((a, b) => a - b);
    const error = new Mistake(
      "unexpected",
      start,
      opener,
      // ellkay:if context
      // The same token would have done after another gap.
      kinds.includes(kind) ? CONTEXT_KINDS[ahead.queue[place].symbol * 2 + 1] : 0,
      // ellkay:endif
    );
    error.end = end;
    error.found = kind as TokenKind;
    error.expected = kinds as TokenKind[];
    this.reporter.error(search.index, error);
  }

  private apply({ state, index, best, consumed }: Search): number {
    const ahead = this.ahead;
    const { deletes, insert, closeTo } = best ?? DELETE;
    if (deletes) {
      const kind = kindOf(ahead.look(index));
      if (INDENT !== 0 && kind === INDENT) this.strayIndents++;
      if (kind === DEDENT && this.strayIndents > 0) this.strayIndents--;
      ahead.discard(index);
    }
    this.quiet = NONE;
    if (consumed < QUIET_TOKENS) {
      ahead.look(index + consumed);
      this.quiet = ahead.startOf(index + consumed);
    }
    this.dropped = best ? 0 : this.dropped + 1;
    if (this.dropped >= MOST_HELD_GARBAGE) this.reporter.interrupt();
    if (insert !== NONE) ahead.insertSymbol(index, insert | INVENTED);
    return closeTo ? this.close(state, closeTo) : state;
  }

  /** Leaves out every item from `state` up to `end`, closing the nodes on the way. */
  private close(state: number, end: Place): number {
    const remainder = new Remainder(this.stack, state, this.stack.depth);
    for (let place = remainder.next(); place; place = remainder.next()) {
      if (place.id === end.id && place.depth === end.depth) break;
      if (place.state === 0) this.reporter.exit(place.exit);
      else if (!place.optional) this.reporter.gap();
      if (place.opens) this.stack.openers[place.depth] = NONE;
    }
    this.stack.depth = end.depth;
    return end.state;
  }

  private closeAll(state: number): number {
    const end = this.endPlace(state);
    return end ? this.close(state, end) : 0;
  }

  /** Past the stack's limit: one error, and then a token of garbage at each call. */
  private abandon(state: number, found: number): number {
    if (this.last !== Infinity) {
      this.last = Infinity;
      this.reporter.error(0, new Mistake("tooDeep", this.ahead.startOf(0)));
    }
    if (kindOf(found) === EOF) {
      this.stack.tooDeep = false;
      return this.closeAll(state);
    }
    this.ahead.discard(0);
    this.reporter.interrupt();
    return state;
  }
}
// ellkay:begin links
export { Recovery };
// ellkay:end

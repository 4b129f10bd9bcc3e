// Recovery from a syntax error: reports and makes the best repair. If none gets anywhere the token
// becomes garbage.

// ellkay:begin links
import { type Deferrals, PAUSED } from "./deferral.js";
import { Mistake, type Opener, openerAt } from "./events.js";
import type { Hindsight } from "./hindsight.js";
import type { TokenKind } from "./kinds.js";
import { INVENTED, type Lookahead } from "./lookahead.js";
import { explain } from "./messages.js";
import { closersAmong, expectedAt, Remainder, type Stack } from "./remainder.js";
import type { Reporter } from "./reporter.js";
import {
  DELETE,
  fitting,
  HORIZON,
  QUIET_TOKENS,
  Search,
  type Surroundings,
  trial,
} from "./search.js";
import { DEDENT, INDENT, INSIDES, POINT_NAMES, STATES } from "./tables.js";
import {
  allSymbols,
  contains,
  EOF,
  edgeSets,
  kindOf,
  members,
  NONE,
  type Place,
  placeAt,
  textOf,
  UNMATCHED,
} from "./lookup.js";
// ellkay:end
/** How much garbage in a row is held back. */
const MOST_HELD_GARBAGE = 32;
/** How many places inside brackets are tried for input that is left over. */
const MOST_INSIDES = 64;

class Recovery implements Surroundings {
  readonly ahead: Lookahead;
  readonly stack: Stack;
  steered = NONE;
  rescanned = 0;
  hindsight: Hindsight | undefined;
  /** For completion: the offset of the byte that ends the text, and what could have come there. */
  cursor = NONE;
  offered: readonly number[] | undefined;
  private readonly reporter: Reporter;
  /** The state in which the parse began. */
  private readonly entry: number;
  /** The start of the token at which the last recovery ran. */
  private last = NONE;
  /** The start of a token at which an error would be the same mistake again. */
  private quiet = NONE;
  /** How many tokens in a row, up to `quiet`, had no repair. */
  private dropped = 0;
  /** An error that starts before this offset is in text that the last one has covered. */
  private covered = 0;
  /** The parse has begun again. That input is left over is reported only once. */
  private restarted = false;
  /** The point and the token of the last two errors. */
  private recent: readonly string[] = [];
  /** How many errors there have been since a repair last held as far as a trial looks. */
  private unresolved = 0;
  // ellkay:if defers
  readonly deferrals: Deferrals;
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
    if (this.isAtCursor(state, 0)) return 0;
    const search = new Search(this, state, 0);
    search.expected = expectedAt(this.stack, state, found);
    // Short of work, the machine may not get as far as a trial did. It must still move on.
    const isStuck = search.gaveUp && this.last === search.found.start;
    if (kindOf(found) === EOF) {
      search.best = { deletes: false, insert: NONE, closeTo: this.endPlace(state) };
      search.consumed = HORIZON;
    } else if (!isStuck) {
      search.tryEdits();
      search.tryClosing(false);
      search.tryClosing(true);
    }
    const point = !isStuck && search.mayEnd ? this.findRestart(search) : NONE;
    // ellkay:if defers
    if (foreseen) [search.expected.symbols, search.isForeseen] = [foreseen, true];
    // ellkay:endif
    if (point !== NONE) search.best = undefined;
    this.report(search);
    return point === NONE ? this.apply(search) : this.restart(search, point);
  }

  /** Whether the token `index` places ahead, which cannot come after `state`, is the cursor. */
  private isAtCursor(state: number, index: number): boolean {
    const ahead = this.ahead;
    if (this.cursor === NONE || kindOf(ahead.look(index)) !== UNMATCHED) return false;
    if (ahead.startOf(index - ahead.inventedBefore(index)) !== this.cursor) return false;
    ahead.keywordAt = index;
    // A decision that is still open comes first, and knows every reading.
    this.offered ??= fitting(this, state, index, allSymbols());
    ahead.keywordAt = NONE;
    return true;
  }

  /**
   * A deep decision in `state` has no edge at `node` for the token `index` places ahead. If an edit
   * there helps, makes it. Otherwise the parser takes some choice and fails at that token.
   */
  repairAhead(state: number, index: number, node: number): boolean {
    const ahead = this.ahead;
    if (this.isAtCursor(state, index)) return false;
    if (ahead.hasInvented || this.last >= ahead.startOf(index)) return false;
    const search = new Search(this, state, index);
    // The decision knows what may follow any use of its rule, and only this use counts.
    const others = members(edgeSets(node)).filter((it) => it !== search.found.symbol);
    search.expected.symbols = fitting(this, state, index, others);
    if (this.editAhead(search, state)) return true;
    // Closing up may do better, but the error is reported here, where every choice is known.
    search.best = undefined;
    this.report(search);
    this.quiet = this.last;
    this.dropped = 1;
    return false;
  }

  // ellkay:if defers
  /**
   * The paused threads cannot take the token `index` places ahead. If an edit there lets some go on,
   * makes it. Otherwise the machine follows the best of them, and fails at that token.
   */
  repairDeferred(state: number, index: number): void {
    if (this.isAtCursor(PAUSED, index)) return;
    const search = new Search(this, PAUSED, index);
    search.expected.symbols = fitting(this, PAUSED, index, allSymbols());
    search.steps = this.deferrals.pausedSteps;
    // The threads run again after an edit, so a deferral gets one at most.
    const mayEdit = !this.reporter.hasErrors && !this.ahead.hasInvented;
    if (mayEdit && this.editAhead(search, state)) this.deferrals.choices.length = 0;
    else this.foreseen = search.expected.symbols;
  }

  // ellkay:endif
  /** Makes and reports the best edit, if the tokens after it bear it out. */
  private editAhead(search: Search, state: number): boolean {
    search.tryEdits();
    search.state = state;
    if (search.consumed < QUIET_TOKENS) return false;
    this.report(search);
    this.apply(search);
    return true;
  }

  /**
   * Input that is left over is parsed by the entry rule again, or as if a bracket were open. Gives 0
   * for the first or the point in that bracket, or `NONE` if the best repair gets as far.
   */
  private findRestart(search: Search): number {
    let [best, toBeat] = [NONE, Math.max(search.consumed, QUIET_TOKENS - 1)];
    const attempt = (point: number, state: number, depth: number) => {
      const taken = toBeat < HORIZON ? trial(this, state, depth, HORIZON) : 0;
      if (taken > toBeat) [best, toBeat] = [point, taken];
    };
    attempt(0, this.entry, 0);
    const after = this.outermost(search);
    if (!after || !this.reporter.hasRoot) return best;
    const hidden = this.stack.states[after.depth];
    this.stack.states[after.depth] = after.state;
    const points = INSIDES.filter((it) => contains(placeAt(it, 0).first, search.found.symbol));
    for (const point of points.subarray(0, MOST_INSIDES)) {
      attempt(point, placeAt(point, 0).state, after.depth + 1);
    }
    this.stack.states[after.depth] = hidden;
    return best;
  }

  /** The outermost item that takes any token, or else the end of input. */
  private outermost(search: Search): Place | undefined {
    const items = search.items().filter((place) => place.state !== 0);
    return items.filter((place, at) => at === 0 || !contains(place.first, EOF)).at(-1);
  }

  private restart(search: Search, point: number): number {
    this.restarted = true;
    const after = point !== 0 && this.outermost(search);
    if (!after) {
      this.closeAll(search.state);
      return this.entry;
    }
    this.stack.push(this.close(search.state, after));
    this.stack.openers[this.stack.depth] = NONE;
    const rest: Place[] = [];
    for (let next = point; next !== 0; next = placeAt(next, 0).next) rest.push(placeAt(next, 0));
    for (const place of rest.reverse()) if (place.state === 0) this.reporter.enter(place.exit);
    return placeAt(point, 0).state;
  }

  /** The item that accepts the end of input, at the bottom of the stack. */
  private endPlace(state: number): Place | undefined {
    return new Remainder(this.stack, state, this.stack.depth).find(EOF);
  }

  /** The bracket or mode that the best repair leaves without its closer. */
  private opener(search: Search): Opener {
    const { best, index, expected } = search;
    if (!best || (best.insert === NONE && !best.closeTo)) return undefined;
    const ofTokensAhead = index > 0 && this.openerAhead(index, best.insert);
    if (ofTokensAhead) return ofTokensAhead;
    const { openers } = this.stack;
    const place = closersAmong(search.items(best.closeTo)).find((it) => openers[it.depth] !== NONE);
    const opener = place && openerAt(place.closes, openers[place.depth]);
    if (best.insert === NONE) {
      return opener ?? (search.found.kind === EOF ? this.ahead.lexer.opener : undefined);
    }
    const { required } = expected;
    const isAwaited = index > 0 || (place?.id === required?.id && place?.depth === required?.depth);
    return place && isAwaited && contains(place.first, best.insert) ? opener : undefined;
  }

  /** The opener for `closer` among the tokens that the machine has not come to, up to `index`. */
  private openerAhead(index: number, closer: number): Opener {
    const points = Array.from(POINT_NAMES, (_, id) => placeAt(id, 0));
    const pairs = points.filter((it) => it.closes !== 0 && contains(it.first, closer));
    const kinds = new Set(pairs.map((it) => it.closes));
    const { queue, head } = this.ahead;
    const open: Opener[] = [];
    for (const { kind, role, start } of queue.slice(head, this.ahead.place(index))) {
      if (role === "real" && kinds.has(kind)) open.push(openerAt(kind, start));
      else if (role === "real" && kind === kindOf(closer)) open.pop();
    }
    return open.pop();
  }

  private report(search: Search): void {
    const { kind, start, end } = search.found;
    this.last = start;
    // Unmatched text is a mistake of its own, unless it is part of a longer muddle.
    const standsAlone = kind === UNMATCHED && search.best !== undefined;
    if (this.quiet !== start) this.dropped = 0;
    else if (this.dropped > 0 || !standsAlone) return;
    const concernsBlocks = kind === INDENT || kind === DEDENT || search.requires(INDENT);
    if (concernsBlocks && this.reporter.strayIndents > 0) return;
    if ((this.restarted && search.mayEnd) || start < this.covered || search.followsFault) return;
    if (search.broken?.isQuoted) this.covered = search.broken.end;
    if (this.isEcho(search)) return;
    const kinds = [...new Set(search.expected.symbols.map(kindOf))].sort((a, b) => a - b);
    const opener = this.opener(search);
    const blame = this.hindsight?.review(search, opener, this.covered);
    const [subject, edit] = blame ? [blame.subject, blame.edit] : explain(search, kinds, opener);
    const error = new Mistake("unexpected", start, blame ? blame.opener : opener, subject);
    this.covered = blame?.covered ?? this.covered;
    error.end = end;
    error.found = kind as TokenKind;
    error.expected = kinds as TokenKind[];
    error.edit = edit;
    this.reporter.error(search.index, error);
  }

  /**
   * After a lost bracket, each item of a list is wrong in the same way. So an error is left out if it
   * repeats one of the last two, unless it is plainly a mistake of its own.
   */
  private isEcho({ state, found, best, consumed }: Search): boolean {
    const inserted = best && !best.deletes && best.insert !== NONE ? kindOf(best.insert) : EOF;
    const isPlain = found.kind === UNMATCHED || /^[^\x80-\uffff]$/.test(textOf(inserted));
    const error = `${STATES[state * 4 + 1]} ${found.kind}`;
    const repeats = this.unresolved >= 2 && this.recent.includes(error);
    this.recent = [error, ...this.recent.slice(0, 1)];
    this.unresolved = consumed === HORIZON ? 0 : this.unresolved + 1;
    return repeats && !isPlain;
  }

  private apply(search: Search): number {
    const { ahead, reporter } = this;
    const { state, index, found, best, consumed } = search;
    const { deletes, insert, closeTo } = best ?? DELETE;
    if (search.steers(best ?? DELETE)) {
      this.rescanned += ahead.endOf(search.reach) - found.start;
      search.steer(best ?? DELETE);
      this.steered = found.start;
      // An invented token always stands before one that has been scanned.
      ahead.look(index);
      // The trivia before the token may now hold tokens, and errors must stay in order.
      this.covered = Math.max(this.covered, found.start);
    } else if (deletes) {
      if (INDENT !== 0 && found.kind === INDENT) reporter.strayIndents++;
      if (found.kind === DEDENT && reporter.strayIndents > 0) reporter.strayIndents--;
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

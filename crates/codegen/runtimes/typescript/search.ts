// The search for a repair. The candidates are local edits of the lookahead (insert, delete or
// replace one token) and closing up to an open rule that can go on. The one that consumes the most
// tokens wins; among equals, the earliest. A token that a repair drops has not changed the mode
// after all, one that it supplies has, and the text after them is scanned again.

// ellkay:begin links
import { type Broken, diagnose } from "./broken.js";
import { reportedKind } from "./context.js";
import type { Deferrals } from "./deferral.js";
import { Mistake } from "./events.js";
import type { Lexeme } from "./lexer.js";
import { decode } from "./lines.js";
import type { Lookahead } from "./lookahead.js";
import { closersAmong, type Expected, Remainder, SEARCH_DEPTH, type Stack } from "./remainder.js";
import { CODE, DEDENT, EFFECTS, INDENT, MODES, NEWLINE, NODE_NAMES, TOKENS } from "./tables.js";
import {
  address,
  armFor,
  contains,
  DEFERS,
  decide,
  EOF,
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
  TAKE,
  textOf,
  tokenFor,
  UNMATCHED,
} from "./lookup.js";
// ellkay:end
/** An error fewer than this many tokens after a repair is taken to be the same mistake. */
const QUIET_TOKENS = 3;
/** How many places are tried when closing up. */
const MOST_PLACES = 4;
/** How many keywords are tried. A large grammar may accept a thousand where it wants a name. */
const MOST_KEYWORDS = 96;
/** Closing up gives up open nodes, so it must be borne out by this many tokens. */
const CLOSING_TOKENS = 2;
/** A trial that consumes this many tokens has succeeded. */
const HORIZON = 1000;
/** A trial stops after returning from this many of the real stack's frames. */
const MOST_RETURNS = 256;
/** Recovery may scan so many bytes again, and some more for each that it has passed. */
const RESCANS_IN_ADVANCE = 1 << 20;
const RESCANS_A_BYTE = 64;

interface Repair {
  readonly deletes: boolean;
  /** What is deleted is all of a broken token, and not just its unmatched start. */
  readonly widens?: boolean;
  /** A symbol, or `NONE`. */
  readonly insert: number;
  readonly closeTo?: Place | undefined;
}

const DELETE: Repair = { deletes: true, insert: NONE };

/** The kind that a token is reported as. */
function shownKind(token: number): number {
  // ellkay:if context
  if (token !== EOF) return reportedKind(token);
  // ellkay:endif
  return token;
}

/** Whether `text` is `keyword` but for case, and one letter that is wrong or out of place. */
function isNearMiss(text: string, keyword: string): boolean {
  if (Math.abs(text.length - keyword.length) > 1) return false;
  if (![text, keyword].every((word) => /^[A-Za-z]{2,}$/.test(word))) return false;
  let [a, b] = [text.toLowerCase(), keyword.toLowerCase()];
  while (a !== "" && a[0] === b[0]) [a, b] = [a.slice(1), b.slice(1)];
  const swapped = a.slice(1, 2) + a.slice(0, 1) + a.slice(2);
  return [swapped, a.slice(1)].includes(b) || [a, a.slice(1)].includes(b.slice(1));
}

/** Whether `text` is one character of ASCII punctuation. */
function isMark(text: string): boolean {
  return /^[!-/:-@[-`{-~]$/.test(text);
}

function isKeyword(symbol: number): boolean {
  return /^[A-Za-z]/.test(textOf(kindOf(symbol)));
}

/** What all the searches of a parse share. */
interface Surroundings {
  readonly ahead: Lookahead;
  readonly stack: Stack;
  // ellkay:if defers
  readonly deferrals: Deferrals;
  // ellkay:endif
  /** The start of the last token at which a repair steered the lexer. */
  steered: number;
  /** How many bytes recovery has scanned again. */
  rescanned: number;
}

/** The best repair so far for the token `index` places ahead, where the parser is in `state`. */
class Search {
  readonly ahead: Lookahead;
  state: number;
  readonly index: number;
  /** The token at fault, and the mode that it was scanned in. */
  readonly found: Lexeme;
  readonly mode: number;
  readonly followsFault: boolean;
  readonly broken: Broken | undefined;
  expected: Expected = { symbols: [], required: undefined };
  /** Whether those are the symbols of all a deferral's readings, and not just of the best. */
  isForeseen = false;
  /** Inside a deferral, the steps that its threads have come to. */
  steps: readonly number[] = [];
  /** An expected keyword or operator that the token is a near miss for. */
  meant = NONE;
  best: Repair | undefined;
  /** How many of the input's tokens, from the one at fault on, `best` consumes. */
  consumed = 0;
  /** The index of the furthest token that a trial saw without steering the lexer. */
  reach: number;
  private readonly around: Surroundings;
  private readonly stack: Stack;
  /** Whether the token changed the mode or ended a line, and whether it may be scanned again. */
  private readonly hasEffect: boolean;
  private readonly maySteer: boolean;

  constructor(around: Surroundings, state: number, index: number) {
    const { ahead, stack } = around;
    ahead.look(index);
    const place = ahead.place(index);
    this.around = around;
    this.ahead = ahead;
    this.stack = stack;
    this.state = state;
    this.index = index;
    this.reach = index;
    this.found = ahead.queue[place];
    this.followsFault = place > ahead.head && ahead.queue[place - 1].role instanceof Mistake;
    const { kind, start, end } = this.found;
    // Past the limit on work the lookahead may be of any length, and hold any number of errors.
    const [mode, changed] = this.gaveUp ? [0, false] : ahead.lexer.modeAt(start, end);
    this.mode = mode;
    this.hasEffect = changed || kind === NEWLINE;
    this.maySteer =
      NODE_NAMES.length > 0 &&
      !this.gaveUp &&
      around.steered < start &&
      start < end &&
      !this.followsFault &&
      around.rescanned <= RESCANS_IN_ADVANCE + RESCANS_A_BYTE * start &&
      !ahead.hasInvented;
    if (this.maySteer && kind === UNMATCHED) {
      const broken = diagnose(ahead.lexer.bytes, mode, start);
      around.rescanned += broken.end - start;
      if (broken.kind !== 0) this.broken = broken;
    }
  }

  /** Whether the limit on work has been passed. */
  get gaveUp(): boolean {
    // ellkay:if defers
    if (this.around.deferrals.gaveUp) return true;
    // ellkay:endif
    return false;
  }

  get mayEnd(): boolean {
    return this.expected.symbols.some((symbol) => kindOf(symbol) === EOF);
  }

  requires(symbol: number): boolean {
    const { required } = this.expected;
    return symbol !== EOF && required !== undefined && contains(required.first, symbol);
  }

  /** Whether the best repair is to take the token for what it nearly spells. */
  get isMeant(): boolean {
    return this.meant !== NONE && this.best?.insert === this.meant && this.best.deletes;
  }

  /** The items that are still to come, up to `end` or as far as a search goes. */
  items(end?: Place): Place[] {
    const places: Place[] = [];
    const remainder = new Remainder(this.stack, this.state, SEARCH_DEPTH);
    for (let place = remainder.next(); place; place = remainder.next()) {
      if (place.id === end?.id && place.depth === end.depth) break;
      places.push(place);
    }
    return places;
  }

  /** One token, or the closers of the brackets that the repair closes past. */
  supplied({ insert, closeTo }: Repair): number[] {
    if (!closeTo) return insert === NONE ? [] : [insert];
    return closersAmong(this.items(closeTo)).map((place) => members([place.first])[0]);
  }

  /** Whether the text would be scanned differently after a repair. */
  steers(repair: Repair): boolean {
    if (!this.maySteer || repair.widens || (repair.deletes && this.hasEffect)) return this.maySteer;
    return this.supplied(repair).some((it) => EFFECTS[TOKENS[tokenFor(it, this.mode)] >> 1] !== 0);
  }

  /** Forgets the lookahead from the token at fault on, and leaves the lexer as the repair would. */
  steer(repair: Repair): void {
    const { ahead, found, broken } = this;
    const place = ahead.place(this.index);
    const gap = ahead.gapBefore(place);
    // Where layout holds, trivia is no line break and may be indentation, so it stays as it is.
    // So does a byte order mark.
    const keeps = repair.deletes || MODES[this.mode * 3 + 2] !== 0 || ahead.queue[gap].start === 0;
    ahead.rewind(keeps ? place : gap, this.index);
    if (repair.deletes) {
      const end = broken && repair.widens ? broken.end : found.end;
      ahead.push({ ...found, role: "garbage", end });
      ahead.lexer.skip(found.kind, end);
    }
    for (const symbol of this.supplied(repair)) ahead.lexer.supply(symbol);
  }

  tryEdits(): void {
    // The lexer pairs `INDENT` and `DEDENT`, so one more would only put the error off.
    const all = this.expected.symbols.filter((it) => ![EOF, INDENT, DEDENT].includes(kindOf(it)));
    // The token that a rule is waiting for is the likeliest to be missing, and next a comma.
    // Keywords come last, or a soft one would be put in for a name.
    const rank = (it: number) =>
      (this.requires(it) ? 0 : 3) + (isKeyword(it) ? 2 : Number(textOf(kindOf(it)) !== ","));
    all.sort((a, b) => rank(a) - rank(b));
    this.tryIntended(all);
    let keywords = 0;
    const usable = all.filter((it) => !isKeyword(it) || keywords++ < MOST_KEYWORDS);
    for (const insert of usable) {
      const repair = { deletes: false, insert };
      // Unmatched text stays so, unless the mode changes.
      if (this.found.kind !== UNMATCHED || this.steers(repair)) this.attempt(repair);
    }
    if (this.found.kind === EOF) return;
    for (const insert of [NONE, ...usable]) this.attempt({ deletes: true, insert });
  }

  /** Tries what the text looks like: a keyword that it nearly spells, or a token that is broken. */
  private tryIntended(symbols: readonly number[]): void {
    const { found, broken } = this;
    const text = decode(this.ahead.lexer.bytes, found.start, found.end);
    // A mark may have been meant twice, as `=` for `==`.
    const isMeant = (own: string) =>
      isMark(text) ? own === text + text : textOf(found.kind) === "" && isNearMiss(text, own);
    this.meant = symbols.find((symbol) => isMeant(textOf(kindOf(symbol)))) ?? NONE;
    if (this.meant !== NONE) this.attempt({ deletes: true, insert: this.meant });
    if (!broken?.isQuoted) return;
    const insert = symbols.find((symbol) => kindOf(symbol) === shownKind(broken.kind)) ?? NONE;
    this.attempt({ deletes: true, widens: broken.end > found.end, insert });
  }

  tryClosing(deletes: boolean): void {
    // A closer that changes the mode may change the next token too, so the place after it is tried
    // in any case.
    const places = this.items();
    const closing = new Set(closersAmong(places));
    let [passed, isDue] = [0, false];
    for (const closeTo of places) {
      if (isDue && closeTo.state !== 0 && passed++ < MOST_PLACES) {
        isDue = false;
        const repair = { deletes, insert: NONE, closeTo };
        if (this.steers(repair)) this.attempt(repair);
      }
      isDue ||= closing.has(closeTo);
    }
    // A block whose `INDENT` is missing has no `DEDENT` either, so its rule cannot go on.
    const block = this.requires(INDENT) ? this.expected.required : undefined;
    const kind = this.ahead.look(deletes ? 1 : 0);
    const remainder = new Remainder(this.stack, this.state, SEARCH_DEPTH);
    for (let tried = 0; tried < MOST_PLACES; tried++) {
      const closeTo = remainder.find(kind);
      if (!closeTo) break;
      if (!block || closeTo.depth < block.depth) this.attempt({ deletes, insert: NONE, closeTo });
    }
  }

  private attempt(repair: Repair): void {
    if (this.consumed === HORIZON) return;
    const { deletes, insert, closeTo } = repair;
    const { ahead, index } = this;
    const restore = this.steers(repair) ? ahead.save() : undefined;
    if (restore) this.steer(repair);
    else if (deletes) ahead.removeSymbol(index);
    const cost = ahead.lexer.entries - ahead.lexer.position;
    if (insert !== NONE) ahead.insertSymbol(index, insert);
    const before = index + (insert === NONE ? 0 : 1);
    const from = closeTo ?? { state: this.state, depth: this.stack.depth };
    const taken = trial(this.around, from.state, from.depth, before + HORIZON);
    const consumed = Math.max(taken - before, 0);
    if (insert !== NONE) ahead.removeSymbol(index);
    if (restore) {
      this.around.rescanned += cost + ahead.endOf(index + consumed);
      restore();
    } else {
      if (deletes) ahead.insertSymbol(index, this.found.symbol);
      this.reach = Math.max(this.reach, index + Number(deletes) + consumed);
    }
    // A near miss counts as consumed, or any insertion that gets as far would beat it.
    const toBeat = this.consumed + Number(this.isMeant && !deletes);
    if (consumed > toBeat && (!closeTo || consumed >= CLOSING_TOKENS)) {
      this.best = repair;
      this.consumed = consumed;
    }
  }
}

/**
 * How many tokens of the lookahead, up to `most`, are consumed from `state` above the lowest
 * `frames` frames of the stack. It reports nothing and leaves the stack alone.
 */
function trial(around: Surroundings, state: number, frames: number, most: number): number {
  // ellkay:if defers
  if (DEFERS) return around.deferrals.trial(state, frames, most);
  // ellkay:endif
  const { ahead, stack } = around;
  let keywordAt = ahead.keywordAt;
  const pushed: number[] = [];
  let at = address(state);
  let depth = frames;
  for (let taken = 0; taken < most; ) {
    const word = CODE[at++];
    const argument = word >>> 4;
    // A token that a guard would refuse fails a little later, and here that is as good.
    switch (word & 15) {
      case SWITCH:
        at = armFor(argument, at, ahead.look(taken));
        break;
      case TAKE: {
        const rename = taken === keywordAt ? argument & 0xffff : 0;
        if (rename !== 0 && rename - 1 !== kindOf(ahead.look(taken))) return taken;
        taken++;
        break;
      }
      case PUSH:
        pushed.push(argument);
        break;
      case JUMP:
        at = address(argument);
        break;
      case RETURN:
        if (pushed.length === 0 && frames - depth === MOST_RETURNS) return taken;
        at = address(pushed.pop() ?? stack.states[--depth]);
        break;
      case PEEK:
        // What follows is not known, and may make it a keyword.
        if (taken === keywordAt) keywordAt = NONE;
        at = CODE[at + 1 + decide(argument, (n) => ahead.look(n), taken).choice];
        break;
      case FAIL:
        return taken;
      case FINISH:
        return most;
    }
  }
  return most;
}

/** Those of `symbols` with which `state` could go on in place of the token `index` places ahead. */
function fitting(around: Surroundings, state: number, index: number, symbols: number[]): number[] {
  return symbols.filter((symbol) => {
    around.ahead.insertSymbol(index, symbol);
    const consumed = trial(around, state, around.stack.depth, index + 1);
    around.ahead.removeSymbol(index);
    return consumed > index;
  });
}
// ellkay:begin links
export {
  DELETE,
  fitting,
  HORIZON,
  isMark,
  isNearMiss,
  QUIET_TOKENS,
  type Repair,
  Search,
  type Surroundings,
  shownKind,
  trial,
};
// ellkay:end

// The parser. Its general loop handles everything; its fast one handles the ordinary case with no
// queue, and leaves anything else to the general one for a state.

// ellkay:begin links
import { Deferrals } from "./deferral.js";
import { ENTERS, type Event, EXITS, TokenEvent, WRAPS } from "./events.js";
import { Hindsight } from "./hindsight.js";
import { CODE } from "./tables.js";
import { isTrivia, Lexer } from "./lexer.js";
import { Lookahead } from "./lookahead.js";
import { Recovery } from "./recovery.js";
import { Reporter } from "./reporter.js";
import { Stack } from "./remainder.js";
import {
  address,
  armFor,
  type DEFER,
  decide,
  type ENTER,
  type EXIT,
  type FAIL,
  GUARD,
  type JUMP,
  kindOf,
  NONE,
  type OPEN,
  type PEEK,
  type PUSH,
  type RETURN,
  type SWITCH,
  type TAKE,
  UNMATCHED,
  type WRAP,
} from "./lookup.js";
// ellkay:end
/** About how many events are made at a time. */
const BATCH = 512;
/** Room for the last routine of a batch, so that the array seldom grows. */
const BATCH_SLACK = 64;
/** The fast loop takes over no more lexemes than this. */
const MOST_HELD = 16;
/** A routine pushes at most this many states. */
const MOST_PUSHES = 16;

interface Limits {
  readonly maxDepth: number;
  readonly maxWork: number;
}

class Parser implements IterableIterator<Event> {
  private readonly ahead: Lookahead;
  private readonly stack: Stack;
  readonly reporter: Reporter;
  // ellkay:if defers
  private readonly deferrals: Deferrals;
  // ellkay:endif
  readonly recovery: Recovery;
  /** The next state to run; 0 when finished. */
  private state: number;
  /** A guard has found a caller that accepts the next token, so later guards need not search. */
  private accepted = false;
  /** How many events of the batch have been given out. */
  private given = 0;

  constructor(bytes: Uint8Array, entry: number, keepsTrivia: boolean, limits: Limits) {
    this.ahead = new Lookahead(new Lexer(bytes, limits.maxDepth));
    this.stack = new Stack(limits.maxDepth);
    this.reporter = new Reporter(this.ahead, keepsTrivia);
    // ellkay:if defers
    this.deferrals = new Deferrals(this.ahead, this.stack, this.reporter, limits.maxWork);
    // ellkay:endif
    this.recovery = new Recovery(
      this.ahead,
      this.stack,
      this.reporter,
      // ellkay:if defers
      this.deferrals,
      // ellkay:endif
      entry,
    );
    const replay = (text: Uint8Array) => withoutHindsight(new Parser(text, entry, false, limits));
    this.recovery.hindsight = new Hindsight(this.stack, replay);
    this.state = entry;
  }

  [Symbol.iterator](): this {
    return this;
  }

  next(): IteratorResult<Event> {
    const reporter = this.reporter;
    if (this.given === reporter.count) this.refill();
    const done = reporter.count === 0;
    // One literal for both cases, which lets an optimizing compiler do without the object.
    return { done, value: done ? undefined : reporter.out[this.given++] } as IteratorResult<Event>;
  }

  private refill(): void {
    this.ahead.lexer.keepFrom(this.ahead.unreported);
    this.given = 0;
    this.reporter.count = 0;
    // A new array, since storing young objects in an old one is slow.
    this.reporter.out = new Array(this.state === 0 ? 0 : BATCH + BATCH_SLACK);
    while (this.state !== 0 && this.reporter.count < BATCH) {
      if (this.isOrdinary()) this.runFast();
      this.state = this.step();
    }
  }

  /** Runs the current state's routine, and gives the state after it. */
  private step(): number {
    const { ahead, stack, reporter } = this;
    for (let at = address(this.state); ; ) {
      const word = CODE[at++];
      const argument = word >>> 4;
      // Only literal cases become a jump table.
      switch (word & 15) {
        case 0 satisfies typeof SWITCH:
          at = armFor(argument, at, this.nextSymbol());
          break;
        case 1 satisfies typeof TAKE:
          reporter.take((argument & 0xffff) - 1);
          this.accepted = false;
          stack.tooDeep = stack.depth + (argument >> 16) > stack.limit;
          break;
        case 2 satisfies typeof ENTER:
          reporter.enter(argument);
          break;
        case 3 satisfies typeof EXIT:
          reporter.exit(argument);
          break;
        case 4 satisfies typeof WRAP:
          reporter.wrap(argument);
          break;
        case 5 satisfies typeof PUSH:
          stack.push(argument);
          break;
        case 6 satisfies typeof JUMP:
          return argument;
        case 7 satisfies typeof RETURN:
          return stack.pop();
        case 8 satisfies typeof OPEN:
          stack.openers[stack.depth] = ahead.nextIsInvented ? NONE : ahead.startOf(0);
          break;
        case 9 satisfies typeof GUARD:
        case 10 satisfies typeof FAIL:
          // ellkay:if rescans
          if (ahead.isUndecided(0)) {
            this.deferrals.rescan(argument);
            return argument;
          }
          // ellkay:endif
          if ((word & 15) === GUARD && this.guard()) break;
          this.accepted = false;
          return this.recovery.recover(argument);
        case 11 satisfies typeof PEEK: {
          this.accepted = false;
          const { choice, atFault, node } = decide(argument, (n) => ahead.look(n), 0);
          if (atFault !== 0 && this.recovery.repairAhead(CODE[at], atFault, node)) return CODE[at];
          at = CODE[at + 1 + choice];
          break;
        }
        // ellkay:if defers
        case 13 satisfies typeof DEFER: {
          this.accepted = false;
          const choice = this.deferrals.knownChoice(argument);
          if (choice === NONE) return this.defer(at);
          at = CODE[at + 1 + choice];
          break;
        }
        // ellkay:endif
        default:
          reporter.finish(argument - 1);
          return 0;
      }
    }
  }

  // ellkay:if defers
  /**
   * Nothing settles the `DEFER` before `at`. Leaves choices for the machine, or repairs the input,
   * and gives the state to go on from.
   */
  private defer(at: number): number {
    const state = CODE[at];
    let first = 0;
    while (CODE[at + 1 + first] === 0) first++;
    const atFault = this.deferrals.decide(state, first);
    if (atFault === 0) return this.recovery.recover(state);
    if (atFault !== NONE) this.recovery.repairDeferred(state, atFault);
    return state;
  }

  // ellkay:endif
  /** Past the stack's limit it is a symbol that no state accepts, which brings on recovery. */
  private nextSymbol(): number {
    const symbol = this.ahead.look(0);
    return this.stack.tooDeep ? UNMATCHED : symbol;
  }

  private guard(): boolean {
    if (this.accepted) return true;
    const verdict = this.stack.accepts(this.nextSymbol());
    this.accepted = verdict === true;
    return verdict !== false && !this.stack.tooDeep;
  }

  /** Whether all that waits is a little trivia, and then perhaps one real token. */
  private isOrdinary(): boolean {
    const { lexer, queue, head, symbolCount, nextIsInvented } = this.ahead;
    if (symbolCount > 1 || nextIsInvented || queue.length - head > MOST_HELD) return false;
    for (let at = head; at < queue.length - symbolCount; at++) {
      if (queue[at].role !== "trivia") return false;
    }
    return this.reporter.isSettled && !this.stack.tooDeep && lexer.isPlain;
  }

  /** Runs states until the batch is full or one needs the general loop. */
  private runFast(): void {
    const { ahead, stack, reporter } = this;
    const lexer = ahead.lexer;
    const bytes = lexer.bytes;
    const { out, keepsTrivia } = reporter;
    let count = reporter.count;
    // The next token's symbol, if it has been scanned, and the trivia before it.
    let kind = ahead.symbolCount > 0 ? ahead.shiftSymbol() : NONE;
    let start = 0;
    let reported = ahead.unreported;
    const held: TokenEvent[] = [];
    let heldCount = 0;
    while (ahead.head < ahead.queue.length) {
      const lexeme = ahead.shift();
      start = lexeme.start;
      if (lexeme.role === "trivia" && keepsTrivia) {
        held[heldCount++] = new TokenEvent(bytes, "token", lexeme.kind, start, lexeme.end, true);
      }
    }
    let state = this.state;
    let accepted = false;
    states: while (count < BATCH && stack.depth + MOST_PUSHES <= stack.limit) {
      for (let at = address(state); ; ) {
        const word = CODE[at++];
        const argument = word >>> 4;
        switch (word & 15) {
          case 0 satisfies typeof SWITCH:
            while (kind === NONE) {
              start = lexer.position;
              kind = lexer.quick();
              // `NONE` takes the arm for other tokens, which guards or fails at once.
              if (kind === NONE) break;
              const isHeld = isTrivia(kind);
              // ellkay:if context
              kind = lexer.behind.pass(kind, isHeld, start, lexer.position);
              // ellkay:endif
              if (!isHeld) break;
              if (keepsTrivia) {
                held[heldCount++] = new TokenEvent(
                  bytes,
                  "token",
                  kind,
                  start,
                  lexer.position,
                  true,
                );
              }
              kind = NONE;
            }
            at = armFor(argument, at, kind);
            break;
          case 1 satisfies typeof TAKE:
            for (let index = 0; index < heldCount; index++) out[count++] = held[index];
            heldCount = 0;
            kind = (argument & 0xffff) === 0 ? kindOf(kind) : (argument & 0xffff) - 1;
            out[count++] = new TokenEvent(bytes, "token", kind, start, lexer.position, false);
            reported = lexer.position;
            kind = NONE;
            accepted = false;
            break;
          case 2 satisfies typeof ENTER:
            for (let index = 0; index < heldCount; index++) out[count++] = held[index];
            heldCount = 0;
            out[count++] = ENTERS[argument];
            reported = start;
            break;
          case 3 satisfies typeof EXIT:
            out[count++] = EXITS[argument];
            break;
          case 4 satisfies typeof WRAP:
            out[count++] = WRAPS[argument];
            break;
          case 5 satisfies typeof PUSH:
            stack.push(argument);
            break;
          case 6 satisfies typeof JUMP:
            state = argument;
            continue states;
          case 7 satisfies typeof RETURN:
            state = stack.pop();
            continue states;
          case 8 satisfies typeof OPEN:
            stack.openers[stack.depth] = start;
            break;
          case 9 satisfies typeof GUARD:
            accepted ||= kind !== NONE && stack.accepts(kind) === true;
            if (accepted) break;
            state = argument;
            break states;
          case 10 satisfies typeof FAIL:
            state = argument;
            break states;
          // ellkay:if defers
          case 13 satisfies typeof DEFER:
          // ellkay:endif
          case 11 satisfies typeof PEEK:
            state = CODE[at];
            break states;
          default:
            // `FINISH` is the only operation of its routine.
            break states;
        }
      }
    }
    reporter.count = count;
    this.state = state;
    this.accepted = false;
    for (let index = 0; index < heldCount; index++) {
      const { kind, start, end } = held[index];
      ahead.push({ kind, symbol: kind, role: "trivia", start, end });
    }
    const end = kind === NONE ? lexer.position : start;
    if (!keepsTrivia && reported < end) {
      // Recovery may scan the trivia again, so it is handed back, as one token.
      ahead.push({ kind: 0, symbol: 0, role: "trivia", start: reported, end });
    }
    if (kind === NONE) return;
    ahead.push({ kind: kindOf(kind), symbol: kind, role: "real", start, end: lexer.position });
  }
}

function withoutHindsight(parser: Parser): Parser {
  parser.recovery.hindsight = undefined;
  return parser;
}
// ellkay:begin links
export { type Limits, Parser, withoutHindsight };
// ellkay:end

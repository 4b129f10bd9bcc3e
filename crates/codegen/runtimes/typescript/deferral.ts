// A deferred decision from start to end: when it ends, and what it may cost. Threads follow all its
// choices until one reading is left, and the machine then parses the same tokens with that one's.

// ellkay:begin links
import { Mistake } from "./events.js";
import type { Lookahead } from "./lookahead.js";
import { ARM_CHOICE, ARM_WORDS, EOF, kindOf, NONE, ruleOf, settledChoice } from "./lookup.js";
import type { Stack } from "./remainder.js";
import type { Reporter } from "./reporter.js";
import { STEP, THREAD_WORDS, ThreadList } from "./stacks.js";
import { THREAD_ARMS } from "./tables.js";
import { type Progress, Threads } from "./threads.js";
import { WORDS } from "./tables.js";
// ellkay:end
/** A deferral may begin with the work of this many tokens, and of one more for each open rule. */
const TOKENS_IN_ADVANCE = 32;
/** A deferral lasts a token for each so many frames that it reads, so that none are read often. */
const FRAMES_A_TOKEN = 32;
/** After this many tokens, and each time that they double, a deferral looks for an agreement. */
const FIRST_CHECKPOINT = 1024;
/** Beyond the first checkpoint, a deferral may hold a record for each so many steps it may take. */
const STEPS_A_RECORD = 16;
/** Records go by 32-bit numbers. */
const MOST_RECORDS = 1 << 30;
/** A higher limit on work counts as this one. */
const MOST_WORK = 1 << 30;

/** As the state of a trial: the threads that have come to an error. */
const PAUSED = -1;

/** What the deferrals of one parse share. */
class Deferrals {
  /** What threads chose at the decisions among the waiting tokens, the last first. */
  readonly choices: number[] = [];
  /** Whether the limit on work has been passed. */
  gaveUp = false;
  private readonly ahead: Lookahead;
  private readonly stack: Stack;
  private readonly reporter: Reporter;
  /** The steps that each token earns. */
  private readonly work: number;
  private madeThreads: Threads | undefined;
  /** The steps left over by the last deferral, and the offset at which it began. */
  private saved = Infinity;
  private lastStart = 0;
  /** The place of the token that the last run of the threads came to. */
  private index = 0;
  /** The threads before a token that none can take, that token's place, and the log's length. */
  private paused: { live: ThreadList; index: number; cells: number } | undefined;

  constructor(ahead: Lookahead, stack: Stack, reporter: Reporter, maxWork: number) {
    this.ahead = ahead;
    this.stack = stack;
    this.reporter = reporter;
    this.work = Math.min(Math.floor(maxWork), MOST_WORK);
  }

  /** Their arrays grow with the grammar, so a parse that defers nothing does without them. */
  private get threads(): Threads {
    this.madeThreads ??= new Threads(this.ahead, this.stack);
    return this.madeThreads;
  }

  /** The steps that the paused threads have come to, in order. */
  get pausedSteps(): number[] {
    const words = this.paused?.live.words.subarray(0, this.paused.live.end);
    return [...new Set(words?.filter((_, at) => at % THREAD_WORDS === STEP).sort())];
  }

  /** The choice that threads have left, or else the one that the test settles, or else `NONE`. */
  knownChoice(test: number): number {
    return this.choices.pop() ?? settledChoice(test, this.ahead, 0);
  }

  /**
   * Runs the threads of the decision in `state`, whose first choice is `first`, and hands over the
   * winner's choices. Gives the place of a token that no thread can take, or `NONE`.
   */
  decide(state: number, first: number): number {
    const threads = this.threads;
    const start = this.ahead.startOf(0);
    const credit = this.creditAt(start);
    let stop = NONE;
    let unfiltered = NONE;
    let isOutOfWork = false;
    // A token on which threads die has already changed the log, and the filter may have ended them
    // one token early. Both are mended by running again, which only an error pays for.
    for (;;) {
      threads.credit = credit;
      const progress = this.run(state, stop, unfiltered);
      if (progress === "consumed") break;
      if (progress === "died" && unfiltered === NONE) unfiltered = Math.max(this.index - 1, 0);
      else stop = this.index;
      isOutOfWork ||= progress === "outOfWork";
    }
    this.saved = isOutOfWork ? 0 : threads.credit;
    if (isOutOfWork) {
      if (!this.gaveUp) {
        this.reporter.error(0, new Mistake("tooAmbiguous", start, undefined, WORDS[ruleOf(state)]));
      }
      this.gaveUp = true;
      if (stop === 0) this.choices.push(first);
      return NONE;
    }
    if (stop !== NONE) {
      const live = new ThreadList().copyFrom(threads.live);
      this.paused = { live, index: stop, cells: threads.log.length };
    }
    return stop;
  }

  // ellkay:if rescans
  /** The next token is undecided, and the machine has come to it in `state`. */
  rescan(state: number): void {
    const threads = this.threads;
    threads.credit = this.creditAt(this.ahead.startOf(0)) + this.work;
    threads.start(state, this.stack.depth);
    threads.decideToken(0);
    this.saved = Math.max(threads.credit, 0);
  }

  // ellkay:endif
  /** The steps that threads have in hand when they start at this offset. */
  private creditAt(start: number): number {
    // The machine counts no tokens, so each byte that it has passed counts as one.
    const earned = this.work * Math.max(start - this.lastStart, 0);
    this.lastStart = start;
    return Math.min(this.saved + earned, this.work * (TOKENS_IN_ADVANCE + this.stack.depth));
  }

  /** As a trial of the machine, with every choice followed. */
  trial(state: number, depth: number, most: number): number {
    const threads = this.threads;
    let taken = 0;
    threads.credit = 0;
    if (state === PAUSED && this.paused) {
      // Without the steps that the deferral had left, a dear token would seem not to fit.
      threads.credit = Math.min(this.saved, this.work * TOKENS_IN_ADVANCE);
      // What earlier trials added to the stacks does no harm, and the log is not read.
      threads.live.copyFrom(this.paused.live);
      threads.log.length = this.paused.cells;
      taken = this.paused.index;
    } else {
      threads.start(state, depth);
    }
    for (; taken < most; taken++) {
      threads.credit += this.work;
      if (threads.advance(taken, false) !== "consumed") return taken;
      if (kindOf(this.ahead.look(taken)) === EOF) break;
    }
    return most;
  }

  /**
   * Stops before the token `stop`, and does not filter from the token `unfiltered` on; either may be
   * `NONE`. Hands over choices unless the threads die or run out of work.
   */
  private run(state: number, stop: number, unfiltered: number): Progress {
    const { threads, work } = this;
    threads.start(state, this.stack.depth);
    for (let index = 0, checkpoint = FIRST_CHECKPOINT; index !== stop; index++) {
      this.index = index;
      threads.credit += work;
      // ellkay:if rescans
      if (this.ahead.known(index) === NONE) threads.decideToken(index);
      // ellkay:endif
      const progress = threads.advance(index, unfiltered === NONE || index < unfiltered);
      if (progress !== "consumed") return progress;
      const mayEnd = (index + 1) * FRAMES_A_TOKEN >= threads.framesRead;
      if (threads.isOneReading && (mayEnd || kindOf(this.ahead.look(index)) === EOF)) {
        return this.handOver(threads.log.settle(threads.onlyHistory()));
      }
      if (index >= checkpoint && mayEnd) {
        checkpoint = 2 * index;
        const agreed = threads.agreement();
        if (agreed) return this.handOver(agreed);
      }
      const room = work * (FIRST_CHECKPOINT + Math.floor(index / STEPS_A_RECORD));
      if (threads.size > Math.min(room, MOST_RECORDS)) return "outOfWork";
    }
    return this.handOver(threads.log.settle(threads.allHistories()));
  }

  private handOver(arms: readonly number[]): Progress {
    for (let at = arms.length - 1; at >= 0; at--) {
      this.choices.push(THREAD_ARMS[arms[at] * ARM_WORDS + ARM_CHOICE]);
    }
    return "consumed";
  }
}
// ellkay:begin links
export { Deferrals, PAUSED };
// ellkay:end

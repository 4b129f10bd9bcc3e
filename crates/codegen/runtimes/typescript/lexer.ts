// The lexer: bytes in, one lexeme a call out. Every byte belongs to exactly one lexeme.

// ellkay:begin links
import { Mistake, type Opener, openerAt } from "./events.js";
import { BOM, CONTEXT_WIDTH, DEDENT, EFFECTS, INDENT, MODES, NEWLINE, TOKENS } from "./tables.js";
import { Behind, courseOf, MORE, reportedKind, rescansOf } from "./context.js";
import { Indentation } from "./layout.js";
import { fenceOf, findCloser, Matcher, NO_TOKEN } from "./automaton.js";
import { EOF, NONE, tokenFor, UNMATCHED } from "./lookup.js";
import { BOM_LENGTH, hasBom } from "./lines.js";
// ellkay:end
const PUSH_MODE = 0;
const POP_MODE = 1;

/** A fault is empty, and stands ahead of the token concerned. Only recovery makes garbage. */
interface Lexeme {
  kind: number;
  /** What rules read for it. */
  symbol: number;
  role: "real" | "trivia" | "garbage" | Mistake;
  readonly start: number;
  readonly end: number;
}

function isTrivia(kind: number): boolean {
  return (TOKENS[kind] & 1) !== 0;
}

type Phase = "start" | "tokens" | "undecided" | "indenting" | "overflowed" | "closing" | "ended";

/** A stack before one push, pop or change of its last entry, and the mode if it is that of modes. */
interface Change {
  /** The least offset that lies past the cause. */
  readonly past: number;
  readonly mode: number;
  readonly length: number;
  readonly last: object | undefined;
}

class Lexer {
  readonly bytes: Uint8Array;
  /** Where the next lexeme starts. */
  position = 0;
  mode = 0;
  /** The tokens that pushed the open modes, each with the mode to return to. */
  pushes: { readonly below: number; readonly kind: number; readonly start: number }[] = [];
  private readonly limit: number;
  private readonly matcher: Matcher;
  private readonly indentation = new Indentation();
  private phase: Phase = "start";
  /** The changes that recovery may have to undo. Only a parser has them kept. */
  private journal: Change[] | undefined;
  /** How many bytes of the next token have come from tokens with `more`, and its first mode. */
  private begun = 0;
  private firstMode = 0;
  // ellkay:if context
  readonly behind: Behind;
  // ellkay:endif
  // ellkay:if rescans
  /** A token that may be scanned again: its first kind, and the best kind and end so far. */
  private undecided = { scanned: 0, kind: 0, end: 0 };
  // ellkay:endif

  constructor(bytes: Uint8Array, limit: number) {
    this.bytes = bytes;
    this.limit = limit;
    this.matcher = new Matcher(bytes);
    // ellkay:if context
    this.behind = new Behind(bytes);
    // ellkay:endif
  }

  /** Whether `quick` may be called. */
  get isPlain(): boolean {
    return this.phase === "tokens" && !this.matcher.hasFailures && !this.indentation.atLineStart;
  }

  /** The token that pushed the top mode. */
  get opener(): Opener {
    const push = this.pushes.at(-1);
    return push && openerAt(push.kind, push.start);
  }

  /**
   * Passes an ordinary token, but for what is behind it, and gives its kind as the automaton does.
   * `NONE`, with nothing changed, if it takes `next`.
   */
  quick(): number {
    const kind = this.matcher.quick(this.scanMode(this.position, this.position), this.position);
    if (kind === NO_TOKEN || kind === NEWLINE) return NONE;
    // ellkay:if context
    if (courseOf(kind) !== 0) return NONE;
    // ellkay:endif
    const effect = TOKENS[kind] >> 1;
    if (effect !== 0 && (EFFECTS[fenceOf(effect)] !== 0 || !this.runActions(kind))) return NONE;
    this.position = this.matcher.end;
    return kind;
  }

  /** The entries on its stacks. */
  get entries(): number {
    return this.pushes.length + this.indentation.blocks.length;
  }

  /** Keeps the changes that the text from `offset` on causes. */
  keepFrom(offset: number): void {
    this.journal ??= [];
    // Half at a time, or else a long lookahead's would be moved for each batch.
    const half = this.journal.length >> 1;
    if (half > 0 && this.journal[half].past <= offset) this.journal.splice(0, half);
  }

  private note(past: number, mode: number, stack: readonly object[]): void {
    this.journal?.push({ past, mode, length: stack.length, last: stack.at(-1) });
  }

  /** The mode in which a token was scanned, and whether that token changed the mode stack. */
  modeAt(start: number, end: number): [number, boolean] {
    const journal = this.journal ?? [];
    let found: [number, boolean] = [this.mode, false];
    for (let at = journal.length - 1; at >= 0 && journal[at].past >= start; at--) {
      const { mode, past } = journal[at];
      if (mode !== NONE && past > start) found = [mode, past <= end];
    }
    return found;
  }

  /** Goes back to `offset`, which is not in the indentation of a line. */
  rewind(offset: number): void {
    const journal = this.journal ?? [];
    for (let change = journal.at(-1); change && change.past >= offset; change = journal.at(-1)) {
      journal.pop();
      if (change.past === offset) continue;
      const stack: object[] = change.mode === NONE ? this.indentation.blocks : this.pushes;
      stack.length = Math.max(change.length - 1, 0);
      if (change.last) stack.push(change.last);
      if (change.mode !== NONE) this.mode = change.mode;
    }
    this.position = offset;
    this.begun = 0;
    this.phase = "tokens";
    this.indentation.atLineStart = false;
  }

  /** Goes on at `end`, after a token whose actions are not run. */
  skip(kind: number, end: number): void {
    this.take(kind, "real", end);
  }

  /** Acts as if a token had just ended. No later repair takes that back. */
  supply(symbol: number): void {
    const [kind, journal] = [tokenFor(symbol, this.mode), this.journal];
    this.journal = undefined;
    this.runActions(kind);
    this.journal = journal;
    this.skip(kind, this.position);
  }

  /** Gives a function that restores it. What the matcher knows of failures holds in any state. */
  save(): () => void {
    const own = { ...this, pushes: this.pushes.slice(), journal: this.journal?.slice() };
    const line = { ...this.indentation, blocks: this.indentation.blocks.slice() };
    // ellkay:if context
    const behind = { ...this.behind };
    // ellkay:endif
    return () => {
      Object.assign(this, own);
      Object.assign(this.indentation, line);
      // ellkay:if context
      Object.assign(this.behind, behind);
      // ellkay:endif
    };
  }

  /** The next lexeme. The end is a real, empty `EOF`, on this and every later call. */
  next(): Lexeme {
    for (;;) {
      const lexeme = this.advance();
      if (lexeme) return lexeme;
    }
  }

  // ellkay:if rescans
  /** Whether the last lexeme, an empty `Unmatched`, stands for a token that may be scanned again. */
  get isUndecided(): boolean {
    return this.phase === "undecided";
  }

  /** The symbol of the undecided token. */
  get scanned(): number {
    return this.behind.symbol(this.undecided.scanned);
  }

  /** The symbol and the row of each token that may replace it. */
  *candidates(): Generator<[number, number]> {
    for (const [kind, row] of rescansOf(this.undecided.scanned, this.mode)) {
      yield [this.behind.symbol(kind), row];
    }
  }

  /** Scans its text again with one of those rows, and keeps the longest match for `next`. */
  rescan(row: number): void {
    const { matcher, position, undecided: best } = this;
    const kind = matcher.longest(this.behind.scanMode(row, position), position);
    if (kind !== NO_TOKEN && (best.kind === best.scanned || matcher.end > best.end)) {
      best.kind = kind;
      best.end = matcher.end;
    }
  }

  private decided(): Lexeme {
    this.phase = "tokens";
    const { kind } = this.undecided;
    const end = this.fenced(kind, this.position, this.undecided.end);
    if (end === NONE) return this.finish(UNMATCHED, "real", this.bytes.length);
    return this.finish(kind, "real", end);
  }

  /** The mode actions of the pieces before it cannot be undone, so a token in pieces stays. */
  private mayRescan(kind: number): boolean {
    return courseOf(kind) > MORE && this.begun === 0;
  }

  // ellkay:endif
  private advance(): Lexeme | undefined {
    switch (this.phase) {
      // ellkay:if rescans
      case "undecided":
        return this.decided();
      // ellkay:endif
      case "tokens":
        return this.token();
      case "start":
        return this.start();
      case "indenting":
        return this.indent();
      case "overflowed":
        this.phase = "ended";
        return this.take(UNMATCHED, "real", this.bytes.length);
      case "closing":
        return this.close();
      default:
        return this.end();
    }
  }

  private start(): Lexeme | undefined {
    this.phase = "tokens";
    this.indentation.atLineStart = NEWLINE !== 0;
    if (!hasBom(this.bytes)) return undefined;
    if (BOM !== 0) return this.take(BOM, "trivia", BOM_LENGTH);
    this.indentation.ignored = BOM_LENGTH;
    return undefined;
  }

  private token(): Lexeme | undefined {
    const { indentation, position, begun } = this;
    if (begun === 0) this.firstMode = this.mode;
    if (position === this.bytes.length) {
      this.phase = "closing";
      const push = this.pushes.find(({ kind }) => isTrivia(kind));
      if (!push) return undefined;
      const opener = openerAt(push.kind, push.start);
      return this.mark(EOF, new Mistake("unclosedTrivia", position, opener));
    }
    const kind = this.scan(position + begun);
    const end = this.matcher.end;
    // ellkay:if context
    if (courseOf(kind) === MORE) {
      if (!this.runActions(kind)) return this.overflow();
      this.matcher.forgetThrough(end);
      this.begun = end - position;
      return undefined;
    }
    // ellkay:endif
    const isReal = !(indentation.atLineStart && this.endsLine(kind)) && !isTrivia(kind);
    if (indentation.atLineStart) {
      indentation.measure(this.bytes, position, end, isReal);
      indentation.atLineStart = !isReal;
      if (isReal && this.hasLayout()) {
        this.phase = "indenting";
        // The token is scanned once more after its `INDENT` or `DEDENT`s.
        const lexeme = this.indent();
        if (lexeme) return lexeme;
      }
    }
    // ellkay:if rescans
    if (isReal && this.mayRescan(kind)) {
      this.phase = "undecided";
      this.undecided = { scanned: kind, kind, end };
      return this.mark(UNMATCHED, "real");
    }
    // ellkay:endif
    return this.finish(kind, isReal ? "real" : "trivia", end);
  }

  /** Runs a token's actions, and takes it. */
  private finish(kind: number, role: Lexeme["role"], end: number): Lexeme {
    if (!this.runActions(kind)) return this.overflow();
    if (this.endsLine(kind)) this.indentation.startLine();
    return this.take(kind, role, end);
  }

  private overflow(): Lexeme {
    this.phase = "overflowed";
    return this.mark(EOF, new Mistake("tooDeep", this.position));
  }

  /** The mode whose automaton scans at `start`, where all from `first` on is unmatched. */
  private scanMode(_first: number, _start: number): number {
    // ellkay:if context
    if (CONTEXT_WIDTH !== 1) return this.behind.scanMode(this.mode, _start, _start > _first);
    // ellkay:endif
    return this.mode;
  }

  /**
   * The kind of the token at `first`; the matcher has its end. A run of bytes at which no token
   * starts is one unmatched token, and an unclosed fence takes it to the end.
   */
  private scan(first: number): number {
    const { bytes, matcher } = this;
    let start = first;
    for (; start < bytes.length; start++) {
      const kind = matcher.longest(this.scanMode(first, start), start);
      if (kind === NO_TOKEN) continue;
      // ellkay:if rescans
      if (this.mayRescan(kind)) {
        if (start === first) return kind;
        break;
      }
      // ellkay:endif
      matcher.end = this.fenced(kind, start, matcher.end);
      if (matcher.end === NONE) start = bytes.length;
      if (start === first) return kind;
      break;
    }
    matcher.end = start;
    return UNMATCHED;
  }

  /** The end of a token that has matched `start..end`, or `NONE` if its fence stays open. */
  private fenced(kind: number, start: number, end: number): number {
    const effect = TOKENS[kind] >> 1;
    if (effect === 0 || EFFECTS[fenceOf(effect)] === 0) return end;
    return findCloser(fenceOf(effect), this.bytes, start, end);
  }

  /** Runs the actions of the token at `position`. False, with nothing changed, past the limit. */
  private runActions(kind: number): boolean {
    const effect = TOKENS[kind] >> 1;
    const end = fenceOf(effect);
    for (let at = effect + 1, entries = this.pushes.length + 1; at < end; at++) {
      const action = EFFECTS[at] & 3;
      if (action === PUSH_MODE && ++entries > this.limit) return false;
      if (action === POP_MODE && entries > 1) entries--;
    }
    for (let at = effect + 1; at < end; at++) {
      const action = EFFECTS[at] & 3;
      const start = this.position + this.begun;
      this.note(start + 1, this.mode, this.pushes);
      if (action === PUSH_MODE) this.pushes.push({ below: this.mode, kind, start });
      this.mode = action === POP_MODE ? (this.pushes.pop()?.below ?? this.mode) : EFFECTS[at] >> 2;
    }
    return true;
  }

  private indent(): Lexeme | undefined {
    this.note(this.position, NONE, this.indentation.blocks);
    const step = this.indentation.step();
    if (step === "badDedent") return this.mark(EOF, new Mistake(step, this.position));
    if (step) return this.pass(this.mark(step === "indent" ? INDENT : DEDENT, "real"));
    this.phase = "tokens";
    return undefined;
  }

  private close(): Lexeme | undefined {
    if (!this.indentation.atLineStart && this.hasLayout()) {
      this.indentation.startLine();
      return this.pass(this.mark(NEWLINE, "real"));
    }
    this.note(this.position, NONE, this.indentation.blocks);
    if (this.indentation.closeBlock()) return this.pass(this.mark(DEDENT, "real"));
    this.phase = "ended";
    return undefined;
  }

  /** Whether `@layout` holds where the next token began. */
  private hasLayout(): boolean {
    return MODES[this.firstMode * 3 + 2] !== 0;
  }

  private endsLine(kind: number): boolean {
    return kind === NEWLINE && this.hasLayout();
  }

  private take(kind: number, role: Lexeme["role"], end: number): Lexeme {
    const start = this.position;
    this.position = end;
    this.begun = 0;
    this.matcher.forgetThrough(end);
    return this.pass({ kind, symbol: kind, role, start, end });
  }

  /** Moves what is behind past a lexeme, and gives that as it is reported. */
  private pass(lexeme: Lexeme): Lexeme {
    // ellkay:if context
    const { kind, role, start, end } = lexeme;
    lexeme.symbol = this.behind.pass(kind, role === "trivia", start, end);
    lexeme.kind = reportedKind(kind);
    // ellkay:endif
    return lexeme;
  }

  private end(): Lexeme {
    const lexeme = this.mark(EOF, "real");
    // ellkay:if context
    lexeme.symbol = this.behind.symbol(EOF);
    // ellkay:endif
    return lexeme;
  }

  /** A lexeme that leaves no trace, unless it is passed. */
  private mark(kind: number, role: Lexeme["role"]): Lexeme {
    return { kind, symbol: kind, role, start: this.position, end: this.position };
  }
}
// ellkay:begin links
export { isTrivia, type Lexeme, Lexer };
// ellkay:end

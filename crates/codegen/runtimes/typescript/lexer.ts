// The lexer: bytes in, one lexeme a call out. Every byte belongs to exactly one lexeme.

// ellkay:begin links
import { Mistake, type Opener, openerAt } from "./events.js";
import { BOM, DEDENT, EFFECTS, INDENT, MODES, NEWLINE, TOKENS } from "./tables.js";
import { Indentation } from "./layout.js";
import { fenceOf, findCloser, Matcher, NO_TOKEN } from "./automaton.js";
import { EOF, NONE, UNMATCHED } from "./lookup.js";
import { BOM_LENGTH, hasBom } from "./lines.js";
// ellkay:end
const PUSH_MODE = 0;
const POP_MODE = 1;

/** A fault is empty, and stands ahead of the token concerned. Only recovery makes garbage. */
interface Lexeme {
  readonly kind: number;
  role: "real" | "trivia" | "garbage" | Mistake;
  readonly start: number;
  readonly end: number;
}

function isTrivia(kind: number): boolean {
  return (TOKENS[kind] & 1) !== 0;
}

class Lexer {
  readonly bytes: Uint8Array;
  /** Where the next lexeme starts. */
  position = 0;
  mode = 0;
  /** The tokens that pushed the open modes, each with the mode to return to. */
  readonly pushes: { readonly below: number; readonly kind: number; readonly start: number }[] = [];
  private readonly limit: number;
  private readonly matcher: Matcher;
  private readonly indentation = new Indentation();
  private phase: "start" | "tokens" | "indenting" | "overflowed" | "closing" | "ended" = "start";

  constructor(bytes: Uint8Array, limit: number) {
    this.bytes = bytes;
    this.limit = limit;
    this.matcher = new Matcher(bytes);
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

  /** Passes an ordinary token and gives its kind. `NONE`, with nothing changed, if it takes `next`. */
  quick(): number {
    const kind = this.matcher.quick(this.mode, this.position);
    if (kind === NO_TOKEN || kind === NEWLINE) return NONE;
    const effect = TOKENS[kind] >> 1;
    if (effect !== 0 && (EFFECTS[fenceOf(effect)] !== 0 || !this.runActions(kind))) return NONE;
    this.position = this.matcher.end;
    return kind;
  }

  /** The next lexeme. The end is a real, empty `EOF`, on this and every later call. */
  next(): Lexeme {
    for (;;) {
      const lexeme = this.advance();
      if (lexeme) return lexeme;
    }
  }

  private advance(): Lexeme | undefined {
    switch (this.phase) {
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
      case "ended":
        return this.empty(EOF, "real");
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
    const { indentation, position } = this;
    if (position === this.bytes.length) {
      this.phase = "closing";
      const push = this.pushes.find(({ kind }) => isTrivia(kind));
      if (!push) return undefined;
      const opener = openerAt(push.kind, push.start);
      return this.empty(EOF, new Mistake("unclosedTrivia", position, opener));
    }
    const kind = this.scan();
    const end = this.matcher.end;
    const endsLine = kind === NEWLINE && this.hasLayout();
    const isReal = !(endsLine && indentation.atLineStart) && !isTrivia(kind);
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
    if (!this.runActions(kind)) {
      this.phase = "overflowed";
      return this.empty(EOF, new Mistake("tooDeep", position));
    }
    if (endsLine) indentation.startLine();
    return this.take(kind, isReal ? "real" : "trivia", end);
  }

  /**
   * The kind of the token at `position`; the matcher has its end. A run of bytes at which no token
   * starts is one unmatched token, and an unclosed fence takes it to the end.
   */
  private scan(): number {
    const { bytes, matcher } = this;
    let start = this.position;
    for (; start < bytes.length; start++) {
      const kind = matcher.longest(this.mode, start);
      if (kind === NO_TOKEN) continue;
      const effect = TOKENS[kind] >> 1;
      if (effect !== 0 && EFFECTS[fenceOf(effect)] !== 0) {
        matcher.end = findCloser(fenceOf(effect), bytes, start, matcher.end);
        if (matcher.end === NONE) start = bytes.length;
      }
      if (start === this.position) return kind;
      break;
    }
    matcher.end = start;
    return UNMATCHED;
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
      if (action === PUSH_MODE) this.pushes.push({ below: this.mode, kind, start: this.position });
      this.mode = action === POP_MODE ? (this.pushes.pop()?.below ?? this.mode) : EFFECTS[at] >> 2;
    }
    return true;
  }

  private indent(): Lexeme | undefined {
    const step = this.indentation.step();
    if (step === "badDedent") return this.empty(EOF, new Mistake(step, this.position));
    if (step) return this.empty(step === "indent" ? INDENT : DEDENT, "real");
    this.phase = "tokens";
    return undefined;
  }

  private close(): Lexeme | undefined {
    if (!this.indentation.atLineStart && this.hasLayout()) {
      this.indentation.startLine();
      return this.empty(NEWLINE, "real");
    }
    if (this.indentation.closeBlock()) return this.empty(DEDENT, "real");
    this.phase = "ended";
    return undefined;
  }

  private hasLayout(): boolean {
    return MODES[this.mode * 3 + 2] !== 0;
  }

  private take(kind: number, role: Lexeme["role"], end: number): Lexeme {
    const start = this.position;
    this.position = end;
    this.matcher.forgetThrough(end);
    return { kind, role, start, end };
  }

  private empty(kind: number, role: Lexeme["role"]): Lexeme {
    return { kind, role, start: this.position, end: this.position };
  }
}
// ellkay:begin links
export { isTrivia, type Lexeme, Lexer };
// ellkay:end

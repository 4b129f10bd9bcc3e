// What has been scanned but not yet reported.

// ellkay:begin links
import type { Lexeme, Lexer } from "./lexer.js";
import { NONE, UNMATCHED } from "./lookup.js";
// ellkay:end
/** Marks a symbol that recovery made up. It has no lexeme. */
const INVENTED = 0x8000;
/** Reported lexemes and symbols are dropped in batches, since `shift` may copy all of a long array. */
const MOST_SPENT = 1024;

class Lookahead {
  readonly lexer: Lexer;
  /** The lexemes from `head` on are waiting. */
  queue: Lexeme[] = [];
  head = 0;
  /** The index of a symbol that trials do not take for a name if it is a soft keyword. */
  keywordAt = NONE;
  /** From `first` on, the symbols of the real tokens, so that looking ahead never walks over trivia. */
  private symbols: number[] = [];
  private first = 0;

  constructor(lexer: Lexer) {
    this.lexer = lexer;
  }

  /** How many symbols are waiting. */
  get symbolCount(): number {
    return this.symbols.length - this.first;
  }

  get nextIsInvented(): boolean {
    return this.symbolCount > 0 && this.symbols[this.first] >= INVENTED;
  }

  get hasInvented(): boolean {
    for (let at = this.first; at < this.symbols.length; at++) {
      if (this.symbols[at] >= INVENTED) return true;
    }
    return false;
  }

  /** How many of the first `n` symbols recovery has made up. */
  inventedBefore(n: number): number {
    return this.symbols.slice(this.first, this.first + n).filter((it) => it >= INVENTED).length;
  }

  push(lexeme: Lexeme): void {
    if (lexeme.role === "real") this.symbols.push(lexeme.symbol);
    this.queue.push(lexeme);
  }

  /** Takes the first lexeme from the queue, but not its symbol from `symbols`. */
  shift(): Lexeme {
    const lexeme = this.queue[this.head++];
    if (this.head >= MOST_SPENT && 2 * this.head >= this.queue.length) {
      this.queue = this.queue.slice(this.head);
      this.head = 0;
    }
    return lexeme;
  }

  /** Takes the next token's symbol from `symbols`, but not its lexeme from the queue. */
  shiftSymbol(): number {
    const symbol = this.symbols[this.first++];
    if (this.first >= MOST_SPENT && 2 * this.first >= this.symbols.length) {
      this.symbols = this.symbols.slice(this.first);
      this.first = 0;
    }
    return symbol;
  }

  /** Like `removeSymbol`, it moves the shorter side, so that an edit near either end is cheap. */
  insertSymbol(n: number, symbol: number): void {
    if (this.first === 0 || 2 * n >= this.symbolCount) {
      this.symbols.splice(this.first + n, 0, symbol);
      return;
    }
    const first = --this.first;
    for (let at = first; at < first + n; at++) this.symbols[at] = this.symbols[at + 1];
    this.symbols[first + n] = symbol;
  }

  removeSymbol(n: number): number {
    const { symbols, first } = this;
    if (2 * n >= this.symbolCount) return symbols.splice(first + n, 1)[0];
    const symbol = symbols[first + n];
    for (let at = first + n; at > first; at--) symbols[at] = symbols[at - 1];
    // Dropping spent symbols here would leave no room for the insertion that undoes a trial's edit.
    this.first++;
    return symbol;
  }

  /** The symbol of the token `n` places after the next. */
  look(n: number): number {
    const at = this.first + n;
    while (this.symbols.length <= at) {
      // ellkay:if rescans
      if (this.lexer.isUndecided) return UNMATCHED;
      // ellkay:endif
      this.push(this.lexer.next());
    }
    return this.symbols[at] & ~INVENTED;
  }

  // ellkay:if defers
  /** As `look`, but `NONE` from a token on that may still be scanned again. */
  known(n: number): number {
    const symbol = this.look(n);
    // ellkay:if rescans
    if (this.isUndecided(n)) return NONE;
    // ellkay:endif
    return symbol;
  }

  // ellkay:endif
  // ellkay:if rescans
  /** Whether the token `n`, which has been looked at, is undecided or comes after one that is. */
  isUndecided(n: number): boolean {
    return this.lexer.isUndecided && n + 1 >= this.symbolCount;
  }

  /** Lets threads try `symbol` for the undecided token. */
  suppose(symbol: number): void {
    this.symbols[this.symbols.length - 1] = symbol;
  }

  /** Replaces the undecided token with the one that the lexer has for it now. */
  decide(): void {
    this.queue.pop();
    this.symbols.pop();
    this.push(this.lexer.next());
  }

  // ellkay:endif
  /** The index in `queue` of the real token number `n`, which has been looked at. */
  place(n: number): number {
    for (let at = this.head, left = n; at < this.queue.length; at++) {
      if (this.queue[at].role === "real" && left-- === 0) return at;
    }
    return this.head;
  }

  startOf(n: number): number {
    return this.queue[this.place(n)].start;
  }

  /** The offset of the first byte that is not yet reported. */
  get unreported(): number {
    return this.head < this.queue.length ? this.queue[this.head].start : this.lexer.position;
  }

  /** The end of the real token number `n`, or the start of an undecided one before it. */
  endOf(n: number): number {
    this.look(n);
    return this.queue[this.place(Math.min(n, this.symbolCount - 1))].end;
  }

  /** The index in `queue` of the trivia directly before `place`, or else `place`. */
  gapBefore(place: number): number {
    let gap = place;
    while (gap > this.head && this.queue[gap - 1].role === "trivia") gap--;
    return gap;
  }

  /** Forgets all from `place` on, which leaves `count` real tokens, and takes the lexer back. */
  rewind(place: number, count: number): void {
    this.lexer.rewind(this.queue[place].start);
    this.queue.length = place;
    this.symbols.length = this.first + count;
  }

  /** Gives a function that restores it, after a trial that steers the lexer. */
  save(): () => void {
    const own = {
      queue: this.queue.slice(this.head),
      head: 0,
      symbols: this.symbols.slice(this.first),
      first: 0,
    };
    const restoreLexer = this.lexer.save();
    return () => {
      Object.assign(this, own);
      restoreLexer();
    };
  }

  /** Turns the real token number `n` into garbage. Nothing before it is invented. */
  discard(n: number): void {
    this.queue[this.place(n)].role = "garbage";
    this.removeSymbol(n);
  }
}
// ellkay:begin links
export { INVENTED, Lookahead };
// ellkay:end

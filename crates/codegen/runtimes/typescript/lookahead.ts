// What has been scanned but not yet reported.

// ellkay:begin links
import type { Lexeme, Lexer } from "./lexer.js";
// ellkay:end
/** Marks a kind that recovery made up. It has no lexeme. */
const INVENTED = 0x8000;
/** Reported lexemes and kinds are dropped in batches, since `shift` may copy all of a long array. */
const MOST_SPENT = 1024;

class Lookahead {
  readonly lexer: Lexer;
  /** The lexemes from `head` on are waiting. */
  queue: Lexeme[] = [];
  head = 0;
  /** From `first` on, the kinds of the real tokens, so that looking ahead never walks over trivia. */
  private kinds: number[] = [];
  private first = 0;

  constructor(lexer: Lexer) {
    this.lexer = lexer;
  }

  /** How many kinds are waiting. */
  get kindCount(): number {
    return this.kinds.length - this.first;
  }

  get nextIsInvented(): boolean {
    return this.kindCount > 0 && this.kinds[this.first] >= INVENTED;
  }

  get hasInvented(): boolean {
    for (let at = this.first; at < this.kinds.length; at++) {
      if (this.kinds[at] >= INVENTED) return true;
    }
    return false;
  }

  push(lexeme: Lexeme): void {
    if (lexeme.role === "real") this.kinds.push(lexeme.kind);
    this.queue.push(lexeme);
  }

  /** Takes the first lexeme from the queue, but not its kind from `kinds`. */
  shift(): Lexeme {
    const lexeme = this.queue[this.head++];
    if (this.head >= MOST_SPENT && 2 * this.head >= this.queue.length) {
      this.queue = this.queue.slice(this.head);
      this.head = 0;
    }
    return lexeme;
  }

  /** Takes the next token's kind from `kinds`, but not its lexeme from the queue. */
  shiftKind(): number {
    const kind = this.kinds[this.first++];
    if (this.first >= MOST_SPENT && 2 * this.first >= this.kinds.length) {
      this.kinds = this.kinds.slice(this.first);
      this.first = 0;
    }
    return kind;
  }

  /** Like `removeKind`, it moves the shorter side, so that an edit near either end is cheap. */
  insertKind(n: number, kind: number): void {
    if (this.first === 0 || 2 * n >= this.kindCount) {
      this.kinds.splice(this.first + n, 0, kind);
      return;
    }
    const first = --this.first;
    for (let at = first; at < first + n; at++) this.kinds[at] = this.kinds[at + 1];
    this.kinds[first + n] = kind;
  }

  removeKind(n: number): number {
    const { kinds, first } = this;
    if (2 * n >= this.kindCount) return kinds.splice(first + n, 1)[0];
    const kind = kinds[first + n];
    for (let at = first + n; at > first; at--) kinds[at] = kinds[at - 1];
    // Dropping spent kinds here would leave no room for the insertion that undoes a trial's edit.
    this.first++;
    return kind;
  }

  /** The kind of the token `n` places after the next. */
  look(n: number): number {
    const at = this.first + n;
    while (this.kinds.length <= at) this.push(this.lexer.next());
    return this.kinds[at] & ~INVENTED;
  }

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

  /** Turns the real token number `n` into garbage. Nothing before it is invented. */
  discard(n: number): void {
    this.queue[this.place(n)].role = "garbage";
    this.removeKind(n);
  }
}
// ellkay:begin links
export { INVENTED, Lookahead };
// ellkay:end

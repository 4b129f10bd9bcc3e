// What has been scanned but not yet reported.

// ellkay:begin links
import type { Lexeme, Lexer } from "./lexer.js";
// ellkay:end
/** Marks a kind that recovery made up. It has no lexeme. */
const INVENTED = 0x8000;
/** Reported lexemes are dropped in batches, since `shift` may copy all of a long array. */
const MOST_SPENT = 1024;

class Lookahead {
  readonly lexer: Lexer;
  /** The lexemes from `head` on are waiting. */
  queue: Lexeme[] = [];
  head = 0;
  /** The kinds of the real tokens in `queue`, so that looking ahead never walks over trivia. */
  readonly kinds: number[] = [];

  constructor(lexer: Lexer) {
    this.lexer = lexer;
  }

  get nextIsInvented(): boolean {
    return this.kinds.length > 0 && this.kinds[0] >= INVENTED;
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

  /** The kind of the token `n` places after the next. */
  look(n: number): number {
    while (this.kinds.length <= n) this.push(this.lexer.next());
    return this.kinds[n] & ~INVENTED;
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
    this.kinds.splice(n, 1);
  }
}
// ellkay:begin links
export { INVENTED, Lookahead };
// ellkay:end

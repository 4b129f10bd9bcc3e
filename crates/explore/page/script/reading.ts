// Runs the generated parser on the editor's text, and lays the result out flat.

import { DEFAULT_MAX_DEPTH } from "../../../codegen/runtimes/typescript/api.js";
import type { ParseError, Token } from "../../../codegen/runtimes/typescript/events.js";
import type { Entry } from "../../../codegen/runtimes/typescript/kinds.js";
import { Lexer } from "../../../codegen/runtimes/typescript/lexer.js";
import { countUpTo, LineIndex, toBytes } from "../../../codegen/runtimes/typescript/lines.js";
import { kindOf } from "../../../codegen/runtimes/typescript/lookup.js";
import { parse, type SyntaxNode } from "../../../codegen/runtimes/typescript/tree.js";
import { isParsed, paintsOf } from "./colours.js";
import type { Paint } from "./data.js";

/** A node or a token, in the tree's order. */
export interface Row {
  readonly element: SyntaxNode | Token;
  readonly parent: Row | undefined;
  readonly depth: number;
  /** The mode in which a token was scanned. */
  readonly mode: number;
  /** The colour that a rule gives to it, or to a node around it. */
  readonly paint: Paint | null;
}

export class Reading {
  /** As the editor holds it, with LF for each line break. */
  readonly text: string;
  readonly rows: Row[] = [];
  readonly leaves: Row[] = [];
  readonly errors: readonly ParseError[];
  readonly lines: LineIndex;
  /** Where each line starts in `text`. */
  readonly lineStarts = [0];
  /** The byte offset of each index in `text`, and of its end. */
  private readonly offsets: Int32Array;
  private readonly leafEnds: number[];

  constructor(text: string, lineBreak: string, entry: number) {
    this.text = text;
    const bytes = toBytes(text.replaceAll("\n", lineBreak));
    const { root, errors } = parse(bytes, { entry: entry as Entry });
    this.errors = errors;
    this.lines = new LineIndex(bytes);
    this.flatten(root, new Lexer(bytes, DEFAULT_MAX_DEPTH));
    this.leafEnds = this.leaves.map((leaf) => leaf.element.end);
    this.offsets = new Int32Array(text.length + 1);
    for (let index = 0, offset = 0; index < text.length; ) {
      const code = text.codePointAt(index++) as number;
      if (code > 0xffff) this.offsets[index++] = offset;
      if (code === 10) this.lineStarts.push(index);
      offset +=
        code === 10
          ? lineBreak.length
          : code < 0x80
            ? 1
            : code < 0x800
              ? 2
              : code < 0x10000
                ? 3
                : 4;
      this.offsets[index] = offset;
    }
  }

  offsetOf(index: number): number {
    return this.offsets[index];
  }

  /** The first index in `text` at or after a byte offset. */
  indexOf(offset: number): number {
    return countUpTo(this.offsets, offset - 1);
  }

  /** The place in `leaves` of the first token that ends after `offset`. */
  leafAfter(offset: number): number {
    return countUpTo(this.leafEnds, offset);
  }

  /** The smallest element that holds these bytes. A caret beside trivia goes to the real token. */
  covering(start: number, end: number): Row | undefined {
    const after: Row | undefined = this.leaves[this.leafAfter(start)];
    const before: Row | undefined = this.leaves[this.leafAfter(start - 1)];
    let row: Row | undefined = after ?? before;
    if (start === end && row && isTriviaRow(row) && before) row = before;
    while (row?.parent && row.element.end < end) row = row.parent;
    return row;
  }

  /** A second lexer, kept in step with the tokens, knows their modes. */
  private flatten(root: SyntaxNode, lexer: Lexer): void {
    const todo: Omit<Row, "mode">[] = [{ element: root, parent: undefined, depth: 0, paint: null }];
    for (let next = todo.pop(); next; next = todo.pop()) {
      const row = { ...next, mode: lexer.mode };
      const { element } = row;
      this.rows.push(row);
      if (element.type === "node") {
        const paints = paintsOf(element);
        for (let at = element.children.length - 1; at >= 0; at--) {
          const child = element.children[at];
          const paint = isParsed(child) ? (paints.pop() ?? row.paint) : null;
          todo.push({ element: child, parent: row, depth: row.depth + 1, paint });
        }
      } else {
        this.leaves.push(row);
        while (typeof lexer.next().role !== "string");
        if (!lexer.isUndecided) continue;
        for (const [symbol, row] of lexer.candidates()) {
          if (kindOf(symbol) === element.kind) lexer.rescan(row);
        }
        lexer.next();
      }
    }
  }
}

export function isTriviaRow({ element }: Row): boolean {
  return element.type === "token" && element.trivia;
}

// Trees.

// ellkay:begin links
import { events, type Options } from "./api.js";
import type { ParseError, Token } from "./events.js";
import type { NodeKind } from "./kinds.js";
import { decode, type Input, toBytes } from "./lines.js";
// ellkay:end
/** A node of a tree, from byte `start` up to byte `end`. */
export interface SyntaxNode {
  readonly type: "node";
  readonly kind: NodeKind;
  readonly start: number;
  readonly end: number;
  /** In order, trivia and garbage included. */
  readonly children: readonly (SyntaxNode | Token)[];
  /** Decoded on request. Bytes that are not UTF-8 become U+FFFD. */
  readonly text: string;
}

/** A lossless tree: the root's tokens spell the whole input, whatever errors it has. */
export interface Tree {
  readonly root: SyntaxNode;
  readonly errors: readonly ParseError[];
}

class TreeNode implements SyntaxNode {
  readonly type = "node";
  readonly kind: NodeKind;
  readonly start: number;
  end: number;
  children: (TreeNode | Token)[] = [];
  readonly #bytes: Uint8Array;

  constructor(bytes: Uint8Array, kind: number, start: number) {
    this.#bytes = bytes;
    this.kind = kind as NodeKind;
    this.start = start;
    this.end = start;
  }

  get text(): string {
    return decode(this.#bytes, this.start, this.end);
  }
}

/** The input's tree. The first outermost node is the root, and adopts all that lies outside it. */
export function parse(input: Input, options: Options = {}): Tree {
  const bytes = toBytes(input);
  const errors: ParseError[] = [];
  const open: TreeNode[] = [];
  // The children of every open node, and where those of each begin.
  const pending: (TreeNode | Token)[] = [];
  const firsts: number[] = [];
  let offset = 0;
  for (const event of events(bytes, { ...options, trivia: true })) {
    switch (event.type) {
      case "enter":
      case "wrap": {
        const first = pending.length - (event.type === "wrap" ? 1 : 0);
        const start = event.type === "wrap" ? pending[first].start : offset;
        open.push(new TreeNode(bytes, event.kind, start));
        firsts.push(first);
        break;
      }
      case "exit": {
        const node = open.pop() as TreeNode;
        node.children = pending.splice(firsts.pop() as number);
        node.end = offset;
        pending.push(node);
        break;
      }
      case "error":
        errors.push(event);
        break;
      default:
        pending.push(event);
        offset = event.end;
    }
  }
  const first = pending.find((child) => child instanceof TreeNode) as TreeNode | undefined;
  const root = new TreeNode(bytes, first?.kind ?? 0, 0);
  root.children = pending.flatMap((child) => (child === first ? first.children : child));
  root.end = offset;
  return { root, errors };
}

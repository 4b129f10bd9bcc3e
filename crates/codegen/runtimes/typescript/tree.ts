// Trees.

// ellkay:begin links
import { events, type Options } from "./api.js";
import { FIRST_NODE_KIND, GAP_EVENT, type ParseError, type Token, TokenEvent } from "./events.js";
import { findLabel } from "./fields.js";
import type { NodeKind } from "./kinds.js";
import { decode, type Input, toBytes } from "./lines.js";
import type { Parser } from "./parser.js";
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
  /** The node that holds it directly. Only the root has none. */
  readonly parent: SyntaxNode | undefined;
  /** The first child with this label, if there is one. */
  field(label: string): SyntaxNode | Token | undefined;
  /** The children with this label, in order. A child that is missing moves no other to its label. */
  fields(label: string): (SyntaxNode | Token)[];
  /** This node and all below it, parents first, but nothing below a node that `descend` refuses. */
  walk(descend?: (node: SyntaxNode) => boolean): IterableIterator<SyntaxNode | Token>;
}

/** A lossless tree: the root's tokens spell the whole input, whatever errors it has. */
export interface Tree {
  readonly root: SyntaxNode;
  readonly errors: readonly ParseError[];
  /** The token that holds the byte at `offset`, which may be trivia or garbage. */
  tokenAt(offset: number): Token | undefined;
}

/** What the nodes of one tree share. */
interface TreeSource {
  readonly bytes: Uint8Array;
  isValid: boolean;
  hasGaps: boolean;
  /** The children of each node that recovery has left some out of, with `null` for those. */
  readonly gapped: Map<SyntaxNode, (TreeNode | TokenEvent | null)[]>;
}

/** Those of a node that is still open. */
const NO_CHILDREN: (TreeNode | TokenEvent)[] = [];

class TreeNode implements SyntaxNode {
  // Without `declare` each field would be stored twice, first as undefined.
  declare readonly type: "node";
  declare kind: NodeKind;
  declare readonly start: number;
  declare end: number;
  declare children: (TreeNode | TokenEvent)[];
  readonly #source: TreeSource;
  #parent: TreeNode | undefined;

  constructor(source: TreeSource, kind: number, start: number, parent: TreeNode | undefined) {
    this.#source = source;
    this.#parent = parent;
    this.type = "node";
    this.kind = kind as NodeKind;
    this.start = start;
    this.end = start;
    this.children = NO_CHILDREN;
  }

  static setParent(child: TreeNode | TokenEvent, parent: TreeNode): void {
    if (child instanceof TreeNode) child.#parent = parent;
    else TokenEvent.setParent(child, parent);
  }

  /** Gives a node its children, among which `null` is a gap. */
  static close(node: TreeNode, end: number, parts: (TreeNode | TokenEvent | null)[]): void {
    const hasGaps = node.#source.hasGaps && parts.includes(null);
    if (hasGaps) node.#source.gapped.set(node, parts);
    node.children = (hasGaps ? parts.filter(Boolean) : parts) as (TreeNode | TokenEvent)[];
    node.end = end;
  }

  static withGaps(node: SyntaxNode): readonly (SyntaxNode | Token | null)[] {
    return (node as TreeNode).#source.gapped.get(node) ?? node.children;
  }

  static isInValidTree(node: SyntaxNode): boolean {
    return (node as TreeNode).#source.isValid;
  }

  get text(): string {
    return decode(this.#source.bytes, this.start, this.end);
  }

  get parent(): SyntaxNode | undefined {
    return this.#parent;
  }

  field(label: string): SyntaxNode | Token | undefined {
    return findLabel(this, label, 1)[0];
  }

  fields(label: string): (SyntaxNode | Token)[] {
    return findLabel(this, label, Infinity);
  }

  *walk(descend?: (node: SyntaxNode) => boolean): IterableIterator<SyntaxNode | Token> {
    const waiting: (SyntaxNode | Token)[] = [this];
    for (let element = waiting.pop(); element; element = waiting.pop()) {
      yield element;
      if (element.type !== "node" || (descend && !descend(element))) continue;
      for (let at = element.children.length - 1; at >= 0; at--) waiting.push(element.children[at]);
    }
  }
}

function findToken(root: SyntaxNode, offset: number): Token | undefined {
  if (!(offset >= 0 && offset < root.end)) return undefined;
  let element: SyntaxNode | Token = root;
  while (element.type === "node") {
    const children: SyntaxNode["children"] = element.children;
    let low = 0;
    for (let high = children.length - 1; low < high; ) {
      const middle = (low + high) >>> 1;
      if (children[middle].end <= offset) low = middle + 1;
      else high = middle;
    }
    element = children[low];
  }
  return element;
}

/** The input's tree. The first outermost node is the root, and adopts all that lies outside it. */
export function parse(input: Input, options: Options = {}): Tree {
  const bytes = toBytes(input);
  const source: TreeSource = { bytes, isValid: true, hasGaps: false, gapped: new Map() };
  const parser = events(bytes, { ...options, trivia: true }) as Parser;
  parser.reporter.keepsGaps = true;
  const errors: ParseError[] = [];
  // The children of every open node, and where those of each begin.
  const pending: (TreeNode | TokenEvent | null)[] = [];
  const firsts: number[] = [];
  const root = new TreeNode(source, FIRST_NODE_KIND, 0, undefined);
  let open = root;
  let offset = 0;
  for (const event of parser) {
    switch (event.type) {
      case "token":
      case "garbage":
        TokenEvent.setParent(event as TokenEvent, open);
        pending.push(event as TokenEvent);
        offset = event.end;
        break;
      case "enter":
        open = new TreeNode(source, event.kind, offset, open);
        firsts.push(pending.length);
        break;
      case "wrap": {
        const operand = pending[pending.length - 1] as TreeNode;
        open = new TreeNode(source, event.kind, operand.start, open);
        TreeNode.setParent(operand, open);
        firsts.push(pending.length - 1);
        break;
      }
      case "exit":
        TreeNode.close(open, offset, pending.splice(firsts.pop() as number));
        pending.push(open);
        open = open.parent as TreeNode;
        break;
      default:
        if (event !== GAP_EVENT) {
          errors.push(event);
        } else {
          source.hasGaps = true;
          pending.push(null);
        }
    }
  }
  source.isValid = errors.length === 0;
  const first = pending.find((child) => child instanceof TreeNode) as TreeNode | undefined;
  const inner = first ? (source.gapped.get(first) ?? first.children) : [];
  const parts = pending.flatMap((child) => (child === first ? inner : child));
  TreeNode.close(root, offset, parts);
  root.kind = first?.kind ?? root.kind;
  for (const child of root.children) TreeNode.setParent(child, root);
  // Not enumerable, so that a tree can still be cloned and compared as plain data.
  const tokenAt = { value: (at: number) => findToken(root, at) };
  return Object.defineProperty({ root, errors }, "tokenAt", tokenAt) as unknown as Tree;
}
// ellkay:begin links
export { TreeNode };
// ellkay:end

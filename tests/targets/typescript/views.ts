// Typed views, and the kinds of nodes beside those of tokens.

import { Ast, NodeKind, parse, TokenKind } from "./ast.js";
import * as sums from "./sums.js";

function same<T>(actual: T, expected: T): void {
  const [left, right] = [actual, expected].map((value) => JSON.stringify(value));
  if (left !== right) throw new Error(`${left} is not ${right}`);
}

function accessors(): void {
  const root = Ast.valid(parse("o o h g b l 1 2 , . . . a s 7 n p m + - p q ;").root);
  if (root?.type !== "Ast") throw new Error("the tree has errors");
  same([root.class.object, root.string, root.staticToken], [undefined, undefined, undefined]);
  const numbers = root.list[0].list.map((token) => token.text);
  same(numbers, ["1", "2"]);
  same(root.type_.type === "token" && root.type_.text, "7");
  const wider: Ast.Any = root.l;
  same([wider.type, root.r.type], ["Leaf", "Element"]);
  same(root.accept.type === "Node" && root.accept.either.type, "Leaf");
}

function missingChildren(): void {
  const { root } = parse("o o h g b a s");
  same(Ast.valid(root) === undefined, true);
  const cut = Ast.of(root);
  if (cut.type !== "Ast") throw new Error("the root has another kind");
  // @ts-expect-error In any tree, a required child may be missing.
  const child: Ast.Value = cut.type_;
  same([cut.syntax_?.text, child === undefined], ["s", true]);
}

function kinds(): void {
  const tokens: number[] = Object.values(TokenKind);
  const shared = Object.values(NodeKind).filter((kind) => tokens.includes(kind));
  same(shared, []);
}

function depth(): void {
  const tree = sums.parse(`${"1+".repeat(50_000)}1`);
  same(tree.tokenAt(0)?.parent?.kind, sums.NodeKind.Number);
  same([...tree.root.walk()].length, 200_003);
  same([tree.tokenAt(-1), tree.tokenAt(Number.NaN)], [undefined, undefined]);
}

function indices(): void {
  const text = "\ufeffé😀\ud800x";
  const lines = new sums.LineIndex(text);
  same([text[lines.stringIndex(12)], lines.offsetOfIndex(5)], ["x", 12]);
  same([lines.offset({ line: 0, column: 1 }), lines.offset({ line: 1, column: 0 })].join(), ",");
}

accessors();
missingChildren();
kinds();
depth();
indices();

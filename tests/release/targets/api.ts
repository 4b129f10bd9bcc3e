// The TypeScript API, item by item. The numbers behind kinds are not part of it.

import * as calc from "./calc.js";
import { Entry, NodeKind, TokenKind } from "./calc.js";
import * as words from "./words.js";

const SUM = "1 + 2\n";
const BINDING: calc.Input = "let é = 1\n";
const FORMULA: calc.Options = { entry: Entry.FormulaLine };

function same<T>(actual: T, expected: T): void {
  const [left, right] = [actual, expected].map((value) => JSON.stringify(value));
  if (left !== right) throw new Error(`${left} is not ${right}`);
}

function thrownBy(action: () => unknown): string {
  try {
    action();
  } catch (error) {
    return (error as Error).name;
  }
  return "nothing";
}

/** There is no default, so a new type of event would not compile. */
function describe(event: calc.Event): string {
  switch (event.type) {
    case "enter":
    case "wrap":
    case "exit": {
      const { type, kind }: calc.NodeEvent = event;
      return `${type} ${calc.nodeName(kind)}`;
    }
    case "token":
    case "garbage":
      return `${event.type} ${event.start}..${event.end} ${calc.tokenName(event.kind)}`;
    case "error":
      return `error ${event.start}..${event.end}`;
  }
}

function kinds(): void {
  const { Eof, Bom, Unmatched, NoteStart, LBracket } = TokenKind;
  const tokens: TokenKind[] = [Eof, Bom, Unmatched, NoteStart, LBracket];
  const node: NodeKind = NodeKind.FormulaLine;
  const entry: Entry = Entry.List;
  same(tokens.map(calc.tokenName), ["EOF", "BOM", "?", "NOTE_START", '"["']);
  same(calc.nodeName(node), "formula_line");
  const numbers: number[] = [Eof, node, entry];
  same(numbers.every(Number.isInteger), true);
  same(Object.keys(Entry), ["Program", "FormulaLine", "List"]);
}

function tokens(): void {
  const iterator: IterableIterator<calc.Token> = calc.tokens(BINDING);
  const all = [...iterator];
  const { type, kind, start, end, trivia, text } = all[2];
  same([type, kind, start, end, trivia, text], ["token", TokenKind.Name, 4, 6, false, "é"]);
  same([all.length, all[1].trivia], [8, true]);
  same(describe([...calc.tokens("{{{{{{", { maxDepth: 4 })][3]), "token 3..6 ?");
  same(calc.tokens(Uint8Array.of(0xff)).next().value.text, "\ufffd");
}

function events(): void {
  const iterator: IterableIterator<calc.Event> = calc.events(SUM, FORMULA);
  same(
    Array.from(iterator, describe).join(", "),
    "enter formula_line, enter number, token 0..1 NUMBER, exit number, wrap sum, " +
      'token 1..2 SPACE, token 2..3 "+", token 3..4 SPACE, enter number, token 4..5 NUMBER, ' +
      "exit number, exit sum, token 5..6 NEWLINE, exit formula_line",
  );
  same([...calc.events(SUM, { ...FORMULA, trivia: false })].length, 12);
  same(Array.from(calc.events(""), describe), ["enter program", "exit program"]);
  const broken = Array.from(calc.events("1 $\n", FORMULA), describe);
  same(broken.join().includes("error 2..3,garbage 2..3 ?"), true);
  const deep = [...calc.events("{{{{{{", { maxDepth: 4 })];
  same(deep.find((event) => event.type === "error")?.reason, "tooDeep");
}

function fault(text: string, reason: calc.ParseError["reason"], start: number): calc.ParseError {
  const [first] = calc.parse(text, { entry: Entry.Program, maxDepth: 9 }).errors;
  same([first.type, first.reason, first.start], ["error", reason, start]);
  return first;
}

function errors(): void {
  const { end, found, expected, opener, message } = fault("let x = (1\n", "unexpected", 10);
  same<readonly TokenKind[]>(expected, [TokenKind.RParen, TokenKind.Plus, TokenKind.Minus]);
  same([end, found, opener?.kind, opener?.start], [11, TokenKind.Newline, TokenKind.LParen, 8]);
  same(/^.+$/.test(message), true);

  const dedent = fault("do\n    let x = 1\n  let y = 2\n", "badDedent", 19);
  same(dedent.found === undefined && dedent.opener === undefined, true);
  fault("{ a", "unclosedTrivia", 3);
  fault("{".repeat(12), "tooDeep", 8);

  const wrong = [
    () => calc.parse("", { maxDepth: 0 }),
    () => calc.parse("", { entry: -1 as Entry }),
    () => calc.parse(1 as unknown as string),
  ];
  same(wrong.map(thrownBy), ["RangeError", "RangeError", "TypeError"]);
}

function outline(element: calc.SyntaxNode | calc.Token): string {
  if (element.type !== "node") return element.text;
  return `(${calc.nodeName(element.kind)} ${element.children.map(outline).join("")})`;
}

function trees(): void {
  const { root, errors }: calc.Tree = calc.parse(SUM, FORMULA);
  same(outline(root), "(formula_line (sum (number 1) + (number 2))\n)");
  same([root.kind, root.start, root.end, root.text], [NodeKind.FormulaLine, 0, 6, SUM]);
  same(errors, []);
  same(calc.parse(BINDING).root.kind, NodeKind.Program);
  // A tree has no cycle that JSON would meet.
  const [sum] = JSON.parse(JSON.stringify(root)).children;
  same([sum.type, sum.kind, sum.start, sum.end], ["node", NodeKind.Sum, 0, 5]);

  const lexed = words.parse("a!").root;
  same(words.nodeName(lexed.kind), "");
  same([lexed.children[0].kind, lexed.children[1].type], [words.TokenKind.Word, "garbage"]);
}

function positions(): void {
  const index = new calc.LineIndex("a\r\né😀b\rc");
  same<calc.Position>(index.position(9), { line: 2, column: 3 });
  same(index.stringIndex(9), 6);
  same(new calc.LineIndex(Uint8Array.of(10)).position(99), { line: 2, column: 1 });
}

kinds();
tokens();
events();
errors();
trees();
positions();

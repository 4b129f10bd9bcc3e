// The whole API, with several parsers in one program. `api` builds this beside their generated code.

import * as calls from "./calls.js";
import * as json from "./json.js";
import * as sums from "./sums.js";

function same(got: unknown, wanted: unknown): void {
  const [left, right] = [JSON.stringify(got), JSON.stringify(wanted)];
  if (left !== right) throw new Error(`got ${left}, wanted ${right}`);
}

function thrown(action: () => unknown): string {
  try {
    action();
  } catch (error) {
    return (error as Error).name;
  }
  return "nothing";
}

function outline(element: sums.SyntaxNode | sums.Token): string {
  if (element.type !== "node") return element.text;
  return `${sums.nodeName(element.kind)}<${element.children.map(outline).join("")}>`;
}

// Tokens: offsets count UTF-8 bytes, whatever the input's type.
const text = '\ufeff["é😀", @]';
const padded = new TextEncoder().encode(`xx${text}`);
for (const input of [text, padded.subarray(2)]) {
  const tokens = [...json.tokens(input)];
  same(
    tokens.map((token) => token.end),
    [3, 4, 12, 13, 14, 15, 16],
  );
  same(tokens.map((token) => token.text).join(""), text);
  same(
    tokens.filter((token) => token.trivia).map(({ kind }) => json.tokenName(kind)),
    ["BOM", "WS"],
  );
  same(tokens[5].kind, json.TokenKind.Unmatched);
}
same([...json.tokens(Uint8Array.of(0xff))][0].text, "\ufffd");

// Events, from two parsers at once, and with trivia or without.
const [first, second] = [json.events(" 1"), sums.events("1+2;")];
same([first.next().value.trivia, second.next().value.kind], [true, sums.NodeKind.Line]);
same(
  [...first].map((event) => event.type),
  ["enter", "token", "exit"],
);
same(
  [...second].filter((event) => event.type === "wrap"),
  [{ type: "wrap", kind: sums.NodeKind.Sum }],
);
same([first.next().done, first.next().done], [true, true]);
for (const sample of ["[1, { } , 2 ] ", "[1  2, , @ ] x", `[${"1 , ".repeat(2000)}`]) {
  const real = [...json.events(sample)].filter((event) => event.type !== "token" || !event.trivia);
  same([...json.events(sample, { trivia: false })], real);
}

// Entry points and trees.
const member = json.parse('"a": 1', { entry: json.Entry.Member });
same([member.root.kind, member.errors], [json.NodeKind.Member, []]);
const tree = sums.parse(" 1 + 2+3; {x}").root;
same(outline(tree), "line< sum<sum<number<1> + number<2>>+number<3>>; {x}>");
same([tree.start, tree.end, tree.children[1].start, tree.children[1].text], [0, 13, 1, "1 + 2+3"]);
same([json.parse("").root.kind, json.parse("] 1 @").root.text], [json.NodeKind.Document, "] 1 @"]);
same(json.parse("[".repeat(200_000) + "]".repeat(200_000)).errors, []);

// Errors, and limits.
const [error] = json.parse("[1").errors;
same([error.reason, error.start, error.end, error.found], ["unexpected", 2, 2, json.TokenKind.Eof]);
same(error.expected.map(json.tokenName).sort(), ['","', '"]"']);
same(error.opener, { kind: json.TokenKind.LBracket, start: 0 });
same(error.message.endsWith("`[` is not closed"), true);
same(error.edit, { start: 2, end: 2, text: "]" });
const reasons = (input: string) => sums.parse(input, { maxDepth: 9 }).errors.map((it) => it.reason);
same(reasons("1;{"), ["unclosedTrivia"]);
same(reasons("(1);"), []);
same(reasons("(".repeat(20)), ["tooDeep"]);
same(reasons(`1;${"{".repeat(20)}`), ["tooDeep"]);
same(
  [...sums.tokens("{{{", { maxDepth: 2 })].map((token) => token.text),
  ["{", "{{"],
);
same(
  thrown(() => json.events("", { entry: 99 as json.Entry })),
  "RangeError",
);
same(
  thrown(() => json.tokens("", { maxDepth: Number.NaN })),
  "RangeError",
);
same(
  thrown(() => json.parse(null as unknown as string)),
  "TypeError",
);

// Deferred decisions, and the limit on their work.
const chain = `a${".b()".repeat(50_000)}`;
for (const [end, kind] of [
  [";", calls.NodeKind.Call],
  [".c=d;", calls.NodeKind.Assignment],
] as const) {
  const { root, errors } = calls.parse(chain + end);
  same([root.children[0].kind, errors], [kind, []]);
}
const mirror = `!${"a".repeat(101)}`;
same(calls.parse(mirror).errors, []);
same(calls.parse(mirror, { maxWork: Infinity }).errors, []);
const hurried = calls.parse(mirror, { maxWork: 5 });
same(
  [hurried.errors[0].reason, hurried.errors[0].message, hurried.root.text],
  [
    "tooAmbiguous",
    "`mirror` has more readings here than the limit on work allows (max work)",
    mirror,
  ],
);
same(json.parse("[1]", { maxWork: 1 }).errors, []);
same(
  thrown(() => json.events("", { maxWork: 0 })),
  "RangeError",
);

// Lines and columns.
const lines = new json.LineIndex(`\ufeffa\r\n😀b\rc\n${"é".repeat(1000)}`);
const places = [0, 4, 6, 8, 10, 12, 1014, 9999].map((offset) => lines.position(offset));
same(
  places.map(({ line, column }) => `${line}:${column}`).join(" "),
  "1:1 1:2 2:1 2:1 2:2 3:1 4:501 4:1001",
);
same(
  [3, 10, 1014].map((offset) => lines.stringIndex(offset)),
  [1, 6, 510],
);
same(new json.LineIndex(Uint8Array.of(0xe2, 0x82, 0xed, 0xa0, 0x80)).position(5).column, 6);
same(new json.LineIndex("\ud800a").position(9).column, 3);

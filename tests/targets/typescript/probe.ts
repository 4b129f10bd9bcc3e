// Answers requests as crates/ellkay/tests/oracles/ports/transcript.rs describes.

import * as sample from "./sample.js";

declare function require(name: "node:fs"): { readFileSync(file: number | string): Uint8Array };

// In the order of the interpreter's kinds. Only Rust has trees that can be too large.
const REASONS = [
  "unexpected",
  "badDedent",
  "unclosedTrivia",
  "tooDeep",
  "tooLarge",
  "tooAmbiguous",
];
const LABELS = String(require("node:fs").readFileSync("labels")).split("\n");
const FIRST_NODE_KIND = 0x8000;
const rows: string[] = [];

function row(...fields: (string | number)[]): void {
  rows.push(fields.join(" "));
}

function show(shown: sample.Event | sample.SyntaxNode): void {
  switch (shown.type) {
    case "token":
    case "garbage":
      row(shown.type, shown.kind, shown.start, shown.end, Number(shown.trivia));
      break;
    case "error": {
      const { reason, start, end, found = 0, opener = { kind: 0, start: 0 }, expected } = shown;
      row(
        "error",
        REASONS.indexOf(reason),
        start,
        end,
        found,
        opener.kind,
        opener.start,
        ...expected,
      );
      row(shown.message);
      break;
    }
    case "node":
      row("node", shown.kind - FIRST_NODE_KIND, shown.start, shown.end);
      for (const label of LABELS[shown.kind - FIRST_NODE_KIND].split(" ")) {
        const found = [shown.field(label), ...shown.fields(label)];
        const spans = found.flatMap((it) => (it ? [it.start, it.end] : []));
        if (spans.length > 0) row("field", label, spans.join(" "));
      }
      if (shown.children.some((child) => child.parent !== shown)) row("wrong parent");
      shown.children.forEach(show);
      row("close");
      break;
    default:
      row(shown.type, shown.kind - FIRST_NODE_KIND);
  }
}

function showPlace(offset: number, tree: sample.Tree, lines: sample.LineIndex): void {
  const token = tree.tokenAt(offset);
  if (token?.parent) row("at", token.start, token.end, token.parent.start, token.parent.end);
  const [{ line, column }, wide] = [lines.position(offset), lines.utf16Position(offset)];
  const offsets = [
    lines.utf16Offset(wide),
    lines.offset({ line, column: column + 1 }),
    lines.utf16Offset({ line, column: wide.column + 1 }),
    lines.offset({ line: line + 1, column }),
  ];
  row("place", wide.line, wide.column, ...offsets.map((it) => it ?? -1));
  const index = lines.stringIndex(offset);
  row("units", index, lines.offsetOfIndex(index + 1));
}

function answer(text: Uint8Array, options: sample.Options): void {
  const lines = new sample.LineIndex(text);
  for (const token of sample.tokens(text, options)) {
    show(token);
    const middle = lines.position((token.start + token.end) >> 1);
    row("middle", middle.line, middle.column);
  }
  for (const trivia of [true, false]) {
    for (const event of sample.events(text, { ...options, trivia })) show(event);
  }
  const tree = sample.parse(text, options);
  if (tree.root.parent) row("wrong parent");
  show(tree.root);
  row("walk", [...tree.root.walk((it) => it === tree.root || it.end % 3 !== 0)].length - 1);
  for (let at = 0; at < text.length; at += (text.length >> 4) + 1) showPlace(at, tree, lines);
  showPlace(text.length, tree, lines);
  tree.errors.forEach(show);
  for (const error of tree.errors) {
    if (error.edit) row("edit", error.edit.start, error.edit.end, error.edit.text);
    row(lines.snippet(error).slice(0, -1));
  }
  const hasDefaultLimits = options.maxDepth === 1_000_000 && options.maxWork === 1000;
  for (const offset of hasDefaultLimits ? [(text.length % 512) >> 1, text.length % 512] : []) {
    const { start, end, tokens, literals, rules } = sample.complete(text, offset, options);
    row("complete", start, end, ...tokens);
    row("rules", ...rules.map((kind) => kind - FIRST_NODE_KIND));
    for (const literal of literals) row("literal", literal.kind, literal.text);
  }
  row("answered");
  console.log(rows.splice(0).join("\n"));
}

for (let rest = require("node:fs").readFileSync(0); rest.length > 0; ) {
  const start = rest.indexOf(10) + 1;
  const header = String.fromCharCode(...rest.subarray(0, start));
  const [entry, maxDepth, maxWork, length] = header.split(" ").map(Number);
  answer(rest.subarray(start, start + length), { entry: entry as sample.Entry, maxDepth, maxWork });
  rest = rest.subarray(start + length);
}

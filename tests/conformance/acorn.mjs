// Asks acorn about files, for javascript.py.
//
//     node acorn.mjs ACORN verdicts GOAL FILE...
//     ellkay parse --format events FILE... | node acorn.mjs ACORN boundaries GOAL FILE...
//
// ACORN is the package's folder, and GOAL is `script`, `module` or `program`, which is either of
// those. It prints a JSON array with, for each file, what is wrong with it or else null.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";

const [folder, command, goal, ...files] = process.argv.slice(2);
const acorn = createRequire(import.meta.url)(resolve(folder));

const SOURCE_TYPES = { script: ["script"], module: ["module"], program: ["commonjs", "module"] };
const TRIVIA = new Set("BOM SPACE LINE_COMMENT BLOCK_COMMENT HTML_COMMENT HASHBANG".split(" "));

/** The kinds of node that are compared, in ESTree's spelling or the grammar's. */
const COMPARED = /(statement|declaration|expression|pattern)$/i;

/**
 * A kind of token or node, with its span in bytes.
 * @typedef {{ kind: string, start: number, end: number }} Piece
 * @typedef {{ tokens: Piece[], nodes: Piece[] }} Pieces
 */

/**
 * Acorn's tree and tokens, or else its complaint.
 * @param {string} text
 * @returns {{ tree: object, tokens: acorn.Token[] } | string}
 */
function parse(text) {
  let complaint = "";
  for (const sourceType of SOURCE_TYPES[goal]) {
    const tokens = [];
    const options = { ecmaVersion: 2025, sourceType, preserveParens: true, onToken: tokens };
    try {
      return { tree: acorn.parse(text, options), tokens };
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      complaint = error.message;
    }
  }
  return complaint;
}

/**
 * For each index into a string, the offset in its UTF-8.
 * @param {string} text
 * @returns {Uint32Array}
 */
function byteOffsets(text) {
  const offsets = new Uint32Array(text.length + 1);
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    const isSurrogate = unit >= 0xd800 && unit < 0xe000;
    offsets[at + 1] = offsets[at] + (unit < 0x80 ? 1 : unit < 0x800 || isSurrogate ? 2 : 3);
  }
  return offsets;
}

/**
 * Whether ESTree has this node only for its own convenience: the grammar has none for it.
 * @param {acorn.Node} node
 * @param {acorn.Node} parent
 * @returns {boolean}
 */
function isImplied(node, parent) {
  const isMethod =
    parent.type === "MethodDefinition" || parent.method || /[gs]et/.test(parent.kind);
  return node.type === "ChainExpression" || (isMethod && parent.value === node);
}

/**
 * What acorn makes of a file, or else its complaint.
 * @param {string} file
 * @returns {Pieces | string}
 */
function theirPieces(file) {
  const text = readFileSync(file, "utf8");
  const parsed = parse(text);
  if (typeof parsed === "string") return parsed;
  const offsets = byteOffsets(text);
  const piece = (kind, { start, end }) => ({ kind, start: offsets[start], end: offsets[end] });

  const nodes = [];
  const todo = [parsed.tree];
  const visit = (child, parent) => {
    if (!(child instanceof acorn.Node)) return;
    const kind = comparedKind(child.type);
    if (kind && !isImplied(child, parent)) nodes.push(piece(kind, child));
    todo.push(child);
  };
  while (todo.length > 0) {
    const parent = todo.pop();
    for (const key in parent) {
      const value = parent[key];
      if (Array.isArray(value)) for (const child of value) visit(child, parent);
      else visit(value, parent);
    }
  }
  const tokens = parsed.tokens.filter((token) => token.start < token.end);
  return { tokens: tokens.map((token) => piece("token", token)), nodes };
}

/** @type {Map<string, string>} */
const comparedKinds = new Map();

/**
 * The grammar's spelling of a kind of node, or "" if such nodes are not compared.
 * @param {string} name
 * @returns {string}
 */
function comparedKind(name) {
  let kind = comparedKinds.get(name);
  if (kind === undefined) {
    kind = COMPARED.test(name) ? name.replace(/\B[A-Z]/g, "_$&").toLowerCase() : "";
    comparedKinds.set(name, kind);
  }
  return kind;
}

/**
 * The pieces of each file whose events are on standard input. A node's span leaves out trivia.
 * @returns {AsyncGenerator<Pieces>}
 */
async function* ourPieces() {
  let pieces = { tokens: [], nodes: [] };
  // The index of the first token of each open node, and of the node that closed last.
  const open = [];
  let closed = 0;
  let rest = "";
  for await (const chunk of process.stdin.setEncoding("latin1")) {
    const lines = (rest + chunk).split("\n");
    rest = lines.pop();
    for (const line of lines) {
      const { tokens, nodes } = pieces;
      if (line.startsWith("token ")) {
        const dots = line.indexOf("..");
        const space = line.indexOf(" ", dots);
        if (TRIVIA.has(line.slice(space + 1))) continue;
        const [start, end] = [Number(line.slice(6, dots)), Number(line.slice(dots + 2, space))];
        tokens.push({ kind: "token", start, end });
      } else if (line.startsWith("enter ")) {
        open.push(tokens.length);
      } else if (line.startsWith("wrap ")) {
        open.push(closed);
      } else if (line.startsWith("exit ")) {
        closed = open.pop();
        const kind = comparedKind(line.slice(5));
        if (kind) nodes.push({ kind, start: tokens[closed].start, end: tokens.at(-1).end });
        if (open.length === 0) {
          yield pieces;
          pieces = { tokens: [], nodes: [] };
        }
      } else {
        throw new Error(`not an event of a valid file: ${line}`);
      }
    }
  }
}

/**
 * The first piece that differs.
 * @param {Piece[]} ours
 * @param {Piece[]} theirs
 * @returns {string | null}
 */
function difference(ours, theirs) {
  const order = (a, b) => a.end - b.end || b.start - a.start || a.kind.localeCompare(b.kind);
  const show = (piece) => (piece ? `${piece.kind} ${piece.start}..${piece.end}` : "nothing");
  ours.sort(order);
  theirs.sort(order);
  for (let at = 0; at < Math.max(ours.length, theirs.length); at++) {
    const [a, b] = [ours[at], theirs[at]];
    if (a?.kind !== b?.kind || a.start !== b.start || a.end !== b.end) {
      return `Ellkay has ${show(a)} where acorn has ${show(b)}`;
    }
  }
  return null;
}

const answers = [];
if (command === "verdicts") {
  for (const file of files) {
    const parsed = parse(readFileSync(file, "utf8"));
    answers.push(typeof parsed === "string" ? parsed : null);
  }
} else {
  for await (const ours of ourPieces()) {
    const theirs = theirPieces(files[answers.length]);
    answers.push(
      typeof theirs === "string"
        ? `acorn rejects it: ${theirs}`
        : (difference(ours.tokens, theirs.tokens) ?? difference(ours.nodes, theirs.nodes)),
    );
  }
}
console.log(JSON.stringify(answers));

// The colours that rules give to their children: a port of `lowering/src/highlight/matcher.rs`.

import { nodeName, type Token } from "../../../codegen/runtimes/typescript/events.js";
import type { SyntaxNode } from "../../../codegen/runtimes/typescript/tree.js";
import { grammar, type Paint, type PaintEdge } from "./data.js";

/** The paints of the children so far, the last first. */
type PaintPath = { paint: Paint | null; before: PaintPath } | null;
type PaintThread = [state: number, path: PaintPath];
type PaintOffer = [edge: PaintEdge, path: PaintPath];

const PAINTERS = new Map(grammar.colours.painters);

/** Whether a rule asked for it, as none does for trivia and garbage. */
export function isParsed(element: SyntaxNode | Token): boolean {
  return element.type === "node" || (element.type === "token" && !element.trivia);
}

/** The class of a token that has been given `paint`, or "". */
export function colourOf(token: Token, paint: Paint | null): string {
  const own = grammar.colours.tokens[token.kind];
  return paint && (!paint.namesOnly || own === "variable") ? paint.name : own;
}

/** For each child that `isParsed`; none if the node's rule has no `@highlight`. */
export function paintsOf(node: SyntaxNode): (Paint | null)[] {
  const states = PAINTERS.get(nodeName(node.kind));
  if (!states) return [];
  let threads: PaintThread[] = [[0, null]];
  for (const child of node.children.filter(isParsed)) {
    const kind = child.type === "node" ? nodeName(child.kind) : child.kind;
    const fits = ([edge]: PaintOffer) => edge.kinds.includes(kind);
    let taken = nextEdges(states, threads).offers.filter(fits);
    if (taken.length === 0) taken = laterEdges(states, threads).filter(fits);
    threads =
      taken.length === 0
        ? threads.map(([state, before]) => [state, { paint: null, before }])
        : taken.map(([{ to, paint }, before]) => [to, { paint, before }]);
  }
  const paints: (Paint | null)[] = [];
  const [, last] = nextEdges(states, threads).end ?? threads[0];
  for (let path = last; path; path = path.before) paints.push(path.paint);
  return paints.reverse();
}

/** The edges that can take the next child, the preferred first, and the first thread that can end. */
function nextEdges(
  states: PaintEdge[][],
  threads: PaintThread[],
): { offers: PaintOffer[]; end: PaintThread | undefined } {
  const seen = new Set<number>();
  const offers: PaintOffer[] = [];
  let end: PaintThread | undefined;
  for (const [start, path] of threads) {
    const open: PaintEdge[] = [{ to: start, kinds: [], paint: null }];
    for (let edge = open.pop(); edge; edge = open.pop()) {
      if (edge.kinds.length > 0) offers.push([edge, path]);
      else if (!seen.has(edge.to)) {
        seen.add(edge.to);
        if (edge.to === 1) end ??= [edge.to, path];
        open.push(...[...states[edge.to]].reverse());
      }
    }
  }
  return { offers, end };
}

/** Every edge that lies ahead, the nearest first. */
function laterEdges(states: PaintEdge[][], threads: PaintThread[]): PaintOffer[] {
  const seen = new Set<number>();
  const offers: PaintOffer[] = [];
  const queue = [...threads];
  for (const [state, path] of queue) {
    if (seen.has(state)) continue;
    seen.add(state);
    for (const edge of states[state]) {
      offers.push([edge, path]);
      queue.push([edge.to, path]);
    }
  }
  return offers;
}

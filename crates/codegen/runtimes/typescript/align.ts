// Matches a node's children with its shape, an automaton that runs from state 0 to state 1.
// A child is its kind, or -1 for a gap where recovery has left one out.

// ellkay:begin links
import { listHolds } from "./fields.js";
import { SHAPES } from "./tables.js";
// ellkay:end
// An intact node aligns at no cost. A gap takes one edge for free, but may stand for more or none.
const UNUSED_GAP = 1;
const MISSING_CHILD = 2;
const STRAY_CHILD = 1 << 20;

// A move is 0 to stop, or one of these plus four times its edge.
const DROP_CHILD = 1;
const TAKE_CHILD = 2;
const PASS_EDGE = 3;

interface ShapeEdge {
  readonly from: number;
  readonly to: number;
  readonly kinds: number;
  readonly takesChild: boolean;
  /** The next edge from the same state, or -1. */
  readonly next: number;
}

interface Shape {
  readonly edges: readonly ShapeEdge[];
  /** By state, its first edge or -1. */
  readonly firsts: readonly number[];
}

const UNPACKED_SHAPES = new Map<number, Shape>();

function unpackShape(list: number): Shape {
  const words = SHAPES.subarray(list + 1, list + 1 + SHAPES[list]);
  const last = words.reduce((most, word, at) => (at % 3 < 2 ? Math.max(most, word) : most), 1);
  const firsts: number[] = Array(last + 1).fill(-1);
  const edges: ShapeEdge[] = Array(words.length / 3);
  for (let edge = edges.length - 1; edge >= 0; edge--) {
    const [from, to, kinds] = words.subarray(3 * edge);
    edges[edge] = { from, to, kinds, takesChild: SHAPES[kinds] > 0, next: firsts[from] };
    firsts[from] = edge;
  }
  UNPACKED_SHAPES.set(list, { edges, firsts });
  return { edges, firsts };
}

/** For each child, the edge of the shape at `list` that takes it, or -1. */
function placeChildren(children: readonly number[], list: number): number[] {
  const shape = UNPACKED_SHAPES.get(list) ?? unpackShape(list);
  return firstPath(children, shape) ?? cheapestPath(children, shape);
}

/** For an intact node. Depth-first in the order of the edges, it finds the path that the parser took. */
function firstPath(children: readonly number[], { edges, firsts }: Shape): number[] | undefined {
  const seen = new Uint8Array((children.length + 1) * firsts.length);
  const path: number[] = [];
  for (let edge = firsts[0], position = 0; edge >= 0 || path.length > 0; ) {
    if (edge < 0) {
      edge = path.pop() as number;
      position -= Number(edges[edge].takesChild);
    } else {
      const { to, kinds, takesChild } = edges[edge];
      const after = position + Number(takesChild);
      const fits = !takesChild || listHolds(kinds, children[position] ?? -1);
      if (fits && !seen[after * firsts.length + to]) {
        seen[after * firsts.length + to] = 1;
        path.push(edge);
        if (to === 1 && after === children.length) return path.filter((it) => edges[it].takesChild);
        edge = firsts[to];
        position = after;
        continue;
      }
    }
    edge = edges[edge].next;
  }
  return undefined;
}

/** For a broken node: Viterbi's algorithm, run backward so that among equals an earlier edge wins. */
function cheapestPath(children: readonly number[], { edges, firsts }: Shape): number[] {
  const states = firsts.length;
  const moves = new Int32Array((children.length + 1) * states);
  let costs = firsts.map((_, state): number => (state === 1 ? 0 : Infinity));
  for (let position = children.length; position >= 0; position--) {
    const offer = (state: number, cost: number, move: number): boolean => {
      if (cost >= costs[state]) return false;
      costs[state] = cost;
      moves[position * states + state] = move;
      return true;
    };
    if (position < children.length) {
      const [child, later] = [children[position], costs];
      costs = later.map(() => Infinity);
      edges.forEach(({ from, to, kinds, takesChild }, edge) => {
        const fits = child < 0 ? takesChild : listHolds(kinds, child);
        if (fits) offer(from, later[to], 4 * edge + TAKE_CHILD);
      });
      const penalty = child < 0 ? UNUSED_GAP : STRAY_CHILD;
      for (const [state, cost] of later.entries()) offer(state, cost + penalty, DROP_CHILD);
    }
    // Edges are in the grammar's order, so going backward settles all but loops at once.
    for (let changed = true; changed; ) {
      changed = false;
      for (let edge = edges.length - 1; edge >= 0; edge--) {
        const { from, to, takesChild } = edges[edge];
        const cost = costs[to] + (takesChild ? MISSING_CHILD : 0);
        if (offer(from, cost, 4 * edge + PASS_EDGE)) changed = true;
      }
    }
  }
  const taken: number[] = children.map(() => -1);
  for (let position = 0, state = 0; position < children.length; ) {
    const move = moves[position * states + state];
    if (move === 0) break;
    if ((move & 3) === TAKE_CHILD) taken[position] = move >> 2;
    if ((move & 3) !== PASS_EDGE) position++;
    if (move !== DROP_CHILD) state = edges[move >> 2].to;
  }
  return taken;
}
// ellkay:begin links
export { placeChildren };
// ellkay:end

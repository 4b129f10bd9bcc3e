// Draws a DFA as its breadth-first tree. An edge to a state that is drawn elsewhere ends in a dashed
// link, so no lines cross and the picture grows only with the number of edges.

import type { ByteRanges, DfaState } from "./data.js";
import { shortened, svg, widthOf } from "./dom.js";

/** No state is opened once this many edges are drawn. */
const MOST_EDGES = 600;
const MOST_LABEL = 24;
const MOST_OF_ASCII = 90;
const LANE = 30;
const LOOP = 28;
const HALF_STATE = 12;
const BEND = 14;
const ESCAPES: Record<number, string> = { 9: "\\t", 10: "\\n", 13: "\\r", 32: "␣" };

function spellByte(byte: number): string {
  if (byte > 32 && byte < 127) return String.fromCharCode(byte);
  return ESCAPES[byte] ?? `\\x${byte.toString(16).toUpperCase().padStart(2, "0")}`;
}

/** A set with most of ASCII and nothing else reads better as what it lacks. */
export function spellBytes(ranges: ByteRanges): string {
  const lacking: ByteRanges = [];
  let next = 0;
  for (const [low, high] of [...ranges, [128, 128]]) {
    if (low > next) lacking.push([next, low - 1]);
    next = high + 1;
  }
  const size = ranges.reduce((sum, [low, high]) => sum + high - low + 1, 0);
  if (size < MOST_OF_ASCII || ranges.some(([, high]) => high > 127)) return spellRanges(ranges);
  return lacking.length > 0 ? `ASCII but ${spellRanges(lacking)}` : "ASCII";
}

function spellRanges(ranges: ByteRanges): string {
  const spell = ([low, high]: [number, number]) =>
    low === high
      ? spellByte(low)
      : `${spellByte(low)}${high === low + 1 ? " " : "–"}${spellByte(high)}`;
  return ranges.map(spell).join(" ");
}

interface Vertex {
  readonly state: DfaState;
  /** The bytes on the edge that leads here. */
  readonly bytes: string;
  readonly children: Vertex[];
  isStub: boolean;
  loop: string;
}

export interface Graph {
  readonly picture: SVGElement;
  /** The states that are drawn with their edges. */
  readonly drawn: Map<number, SVGElement>;
}

function spanningTree(
  states: DfaState[],
  root: number,
  edgesOf: (state: DfaState) => DfaState["transitions"],
): Vertex {
  const vertex = (id: number, bytes: string): Vertex => ({
    state: states[id],
    bytes,
    children: [],
    isStub: true,
    loop: "",
  });
  const queue = [vertex(root, "")];
  const opened = new Set<number>();
  for (const next of queue) {
    const edges = edgesOf(next.state);
    if (opened.has(next.state.id) || (queue.length > MOST_EDGES && edges.length > 0)) continue;
    opened.add(next.state.id);
    next.isStub = false;
    for (const { bytes, target } of edges) {
      if (target === next.state.id) next.loop = spellBytes(bytes);
      else next.children.push(vertex(target, spellBytes(bytes)));
    }
    queue.push(...next.children);
  }
  return queue[0];
}

function byteLabel(bytes: string, x: number, y: number): SVGElement {
  return svg("text", { class: "bytes", x, y }, [
    svg("title", {}, [bytes]),
    shortened(bytes, MOST_LABEL),
  ]);
}

function labelWidth(bytes: string): number {
  return widthOf(shortened(bytes, MOST_LABEL));
}

/** Whether a loop stands on the lane that a vertex shares with its first descendants. */
function hasLoopOnLane(vertex: Vertex | undefined): boolean {
  return vertex !== undefined && (vertex.loop !== "" || hasLoopOnLane(vertex.children[0]));
}

export function drawGraph(
  states: DfaState[],
  root: number,
  edgesOf: (state: DfaState) => DfaState["transitions"],
  hrefOf: (state: number) => string,
): Graph {
  const shapes: SVGElement[] = [];
  const drawn = new Map<number, SVGElement>();
  let lines = "";
  let bottom = 0;
  let right = 0;
  const newLane = (vertex: Vertex) => {
    bottom += LANE + (hasLoopOnLane(vertex) ? LOOP : 0);
    return bottom;
  };
  const place = (vertex: Vertex, x: number, y: number) => {
    const { state, isStub, loop, children } = vertex;
    const accepts = state.accepts.map(({ token }) => shortened(token, MOST_LABEL)).join(", ");
    const text = `${state.id} ${accepts}`.trim();
    const width = Math.max(widthOf(text) + 16, 2 * HALF_STATE);
    const shape = svg(
      "a",
      { href: hrefOf(state.id), class: isStub ? "stub" : accepts ? "accepting" : "" },
      [
        svg("rect", { x, y: y - HALF_STATE, width, height: 2 * HALF_STATE, rx: HALF_STATE }),
        svg("text", { x: x + width / 2, y }, [text]),
      ],
    );
    shapes.push(shape);
    if (!isStub) drawn.set(state.id, shape);
    if (loop) {
      lines += `M${x + width / 2 - 6} ${y - HALF_STATE}c-8 -18 20 -18 12 0m-1 -6l1 6l5 -4`;
      shapes.push(
        byteLabel(
          loop,
          Math.max(x + width / 2, x - BEND + labelWidth(loop) / 2),
          y - HALF_STATE - 22,
        ),
      );
    }
    const from = x + width;
    right = Math.max(right, from, x + labelWidth(loop));
    const reach =
      children.reduce((widest, child) => Math.max(widest, labelWidth(child.bytes)), 0) + 18;
    const trunk = from + (children.length > 1 ? BEND : 0);
    const to = Math.max(trunk + reach + (children.length > 1 ? BEND : 0), x + labelWidth(loop));
    children.forEach((child, index) => {
      const lane = index === 0 ? y : newLane(child);
      lines += index === 0 ? `M${from} ${y}` : `M${trunk} ${y}V${lane - 8}q0 8 8 8`;
      lines += `H${to}m-6 -3l6 3l-6 3`;
      shapes.push(byteLabel(child.bytes, (trunk + to) / 2 - 2, lane - 9));
      place(child, to, lane);
    });
  };
  const tree = spanningTree(states, root, edgesOf);
  place(tree, 20, newLane(tree));
  const size = { width: right + LANE, height: bottom + LANE };
  return { picture: svg("svg", size, [svg("path", { d: lines }), ...shapes]), drawn };
}

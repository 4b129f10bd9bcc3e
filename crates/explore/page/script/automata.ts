// The lexer: each mode's DFAs, whole or for one token, and all about one of its states.

import { type DfaState, grammar, idsIn, type TokenFacts } from "./data.js";
import { byId, type Child, counted, fill, html, link, setCurrent, spaced, span } from "./dom.js";
import { drawGraph, type Graph, spellBytes } from "./graph.js";
import { prose } from "./prose.js";

const START = 1;
/** In a place, in the stead of a token: `EOF` has no pattern, so its id is free. */
const ALL_TOKENS = 0;
const MOST_SOURCES = 200;

/** The place that shows a token's states, in the first automaton that has it. */
export function tokenPlace(id: number): number[] {
  const scan = grammar.scans.findIndex((it) =>
    grammar.automata[it.automaton].tokens.some(([first, last]) => first <= id && id <= last),
  );
  return [Math.max(scan, 0), id];
}

/** An automaton's own states, numbered breadth first from its start as `ellkay dump` has them. */
function statesOf(automaton: number): DfaState[] {
  const { dfa, start } = grammar.automata[automaton];
  const numbers = new Map([0, start].map((state, number) => [state, number]));
  const states: DfaState[] = [];
  for (const [state, id] of numbers) {
    const { accepts, transitions } = grammar.dfas[dfa][state];
    const renumbered = transitions.map(({ bytes, target }) => {
      const number = numbers.get(target) ?? numbers.size;
      numbers.set(target, number);
      return { bytes, target: number };
    });
    states.push({ id, accepts, transitions: renumbered });
  }
  return states;
}

function predecessors(states: DfaState[]): number[][] {
  const sources = states.map((): number[] => []);
  for (const { id, transitions } of states) {
    for (const { target } of transitions) if (target !== id) sources[target].push(id);
  }
  return sources;
}

/** The states from which a token can be accepted. */
function leadingTo(token: TokenFacts, states: DfaState[], sources: number[][]): Set<number> {
  const accepting = states.filter(({ accepts }) => accepts.some((it) => it.token === token.name));
  const found = new Set(accepting.map(({ id }) => id));
  for (const id of found) for (const source of sources[id]) found.add(source);
  return found;
}

function tokenDetails({ id, doc, modes, trivia, soft, until, actions }: TokenFacts): Child[] {
  const effects = [soft && `@soft(${soft})`, trivia && "skip", until, ...actions].filter(
    (it) => it,
  );
  return [
    html("h2", {}, [grammar.spellings[id]]),
    prose(doc ?? (modes.length === 0 ? "The lexer makes this token without a pattern." : "")),
    html("code", {}, [effects.join(", ")]),
    html("hr", {}),
  ];
}

function stateDetails(
  state: DfaState,
  sources: number[],
  to: (id: number) => HTMLElement,
): Child[] {
  const part = (title: string, style: string, children: Child[]) =>
    children.length > 0 ? [html("h3", {}, [title]), html("code", { class: style }, children)] : [];
  const accepts = state.accepts.map(({ token, before }) => {
    const condition = before
      ? ` before ${spellBytes(before.bytes)}${before.eof ? " EOF" : ""}`
      : "";
    return html("div", {}, [span("case", token), condition]);
  });
  const edges = state.transitions.flatMap(({ bytes, target }) => [
    to(target),
    span("", spellBytes(bytes)),
  ]);
  const from: Child[] = sources.slice(0, MOST_SOURCES).map(to);
  if (sources.length > MOST_SOURCES) from.push(`and ${sources.length - MOST_SOURCES} more`);
  return [
    html("h2", {}, [`State ${state.id}${state.id === START ? ", the start" : ""}`]),
    ...part("Accepts", "", accepts),
    ...part("Goes to", "facts", edges),
    ...part("Comes from", "", spaced(from)),
  ];
}

/** Builds the view, and gives the function that goes to a scan, a token and a state. */
export function lexerView(): (place: number[]) => void {
  const scans = fill(
    byId<HTMLSelectElement>("mode"),
    grammar.scans.map(({ label }) => html("option", {}, [label])),
  );
  const wide = byId<HTMLInputElement>("wide");
  let shown: { key: string; graph: Graph; root: number } | undefined;
  let current: number[] = [];

  const go = (place: number[]) => {
    current = place;
    const scanId = place[0] in grammar.scans ? place[0] : 0;
    const tokenId = place[1] in grammar.tokens ? place[1] : ALL_TOKENS;
    const { label, automaton } = grammar.scans[scanId];
    const tokens = idsIn(grammar.automata[automaton].tokens);
    const states = statesOf(automaton);
    const state = states[place[2]] ?? states[START];
    const token = tokenId === ALL_TOKENS ? undefined : grammar.tokens[tokenId];
    const sources = predecessors(states);
    const hrefOf = (id: number) => `#lexer/${scanId}/${tokenId}/${id}`;

    const key = `${scanId} ${tokenId} ${wide.checked}`;
    if (shown?.key !== key || !shown.graph.drawn.has(state.id)) {
      const useful = token && leadingTo(token, states, sources);
      const edgesOf = ({ id, transitions }: DfaState) => {
        const edges = transitions.filter(({ target }) => !useful?.has(id) || useful.has(target));
        const narrow = edges.filter(({ bytes }) => bytes[0][0] < 0x80);
        return wide.checked || narrow.length === 0 ? edges : narrow;
      };
      const from = (root: number) => ({
        key,
        root,
        graph: drawGraph(states, root, edgesOf, hrefOf),
      });
      shown = from(START);
      if (!shown.graph.drawn.has(state.id)) shown = from(state.id);
      fill(byId("dfa"), [shown.graph.picture]);
    }
    const { graph, root } = shown;
    setCurrent(graph.picture, graph.drawn.get(state.id));
    graph.drawn.get(state.id)?.scrollIntoView({ block: "nearest", inline: "nearest" });
    const note = `${graph.drawn.size} of ${counted(states.length - 1, "state")} drawn`;
    fill(
      byId("dfa-note"),
      root === START
        ? [note]
        : [`${note}, from state ${root}. `, link(hrefOf(START), "Back to the start")],
    );
    const details = stateDetails(state, sources[state.id], (id) => link(hrefOf(id), `${id}`));
    // The menu has no room for a condition.
    const heading = grammar.scans.length > grammar.modes.length ? [html("p", {}, [label])] : [];
    fill(byId("dfa-state"), [...heading, ...(token ? tokenDetails(token) : []), ...details]);

    scans.selectedIndex = scanId;
    const own = tokens.filter((id) => id !== ALL_TOKENS);
    const choices = [ALL_TOKENS, ...own];
    const nameOf = (id: number) => (id === ALL_TOKENS ? "All tokens" : grammar.spellings[id]);
    const links = choices.map((id) => link(`#lexer/${scanId}/${id}`, nameOf(id)));
    const chosen = links[choices.indexOf(tokenId)];
    const index = byId("token-index");
    const scrolled = index.scrollTop;
    setCurrent(fill(index, links), chosen);
    index.scrollTop = scrolled;
    chosen?.scrollIntoView({ block: "nearest" });
  };
  scans.addEventListener("input", () => location.assign(`#lexer/${scans.selectedIndex}`));
  wide.addEventListener("input", () => go(current));
  return go;
}

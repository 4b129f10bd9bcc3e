// What `ellkay explore` writes into the page about the grammar.

import { byId } from "./dom.js";

export type Expression =
  | { type: "token"; id: number; text: string }
  | { type: "rule"; id: number }
  | { type: "wildcard" | "test"; text: string }
  | { type: "sequence" | "choice"; items: Expression[] }
  | { type: "optional" | "star" | "plus"; item: Expression }
  | { type: "label"; name: string; item: Expression }
  | { type: "prefer"; tokens: number; item: Expression };

/** The first and the last of each run of token ids. */
export type IdRanges = [number, number][];

export function idsIn(ranges: IdRanges): number[] {
  return ranges.flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_, offset) => first + offset),
  );
}

/** The names of its tokens or, if it is long, its place in the table's `sets`. */
export type TokenSet = string[] | number;

export interface Rule {
  name: string;
  doc: string | null;
  fragment: boolean;
  unbounded: boolean;
  k: number;
  deferred: { kind: string; line: number; column: number; tokens: IdRanges }[];
  first: IdRanges;
  follow: IdRanges;
  alternatives: { node: string | null; mark: string | null; body: Expression }[];
}

export interface TokenFacts {
  id: number;
  name: string;
  literal: string | null;
  doc: string | null;
  modes: string[];
  trivia: boolean;
  soft: string | null;
  until: string | null;
  actions: string[];
}

export type ByteRanges = [number, number][];

/** State 0 is dead, and state 1 is the start. */
export interface DfaState {
  id: number;
  accepts: { token: string; before: { bytes: ByteRanges; eof: boolean } | null }[];
  transitions: { bytes: ByteRanges; target: number }[];
}

/** A class of `@highlight` that a rule gives to a child. */
export interface Paint {
  name: string;
  namesOnly: boolean;
}

export interface PaintEdge {
  to: number;
  /** The ids of tokens and the names of nodes. With none, the edge takes no child. */
  kinds: (number | string)[];
  paint: Paint | null;
}

interface Grammar {
  name: string;
  sample: string;
  entry: number;
  entries: string[];
  k: number;
  deferred: number;
  rules: Rule[];
  tokens: TokenFacts[];
  /** What to call each token: its name, or its literal as it was written. */
  spellings: string[];
  /** Each token's class or "", and for some nodes an automaton over their children, by state. */
  colours: { tokens: string[]; painters: [string, PaintEdge[][]][] };
  modes: { name: string }[];
  /** Each automaton of each mode, and then those of the tokens with `instead_of`. */
  scans: { label: string; automaton: number }[];
  automata: { tokens: IdRanges; dfa: number; start: number }[];
  /** Large automata have one in common. */
  dfas: DfaState[][];
}

export interface Routine {
  instrs: string[];
  tail:
    | { op: "jump"; state: number }
    | { op: "return" | "fail" | "finish" }
    | { op: "dispatch"; arms: { tokens: TokenSet; body: Routine }[]; else: Routine }
    | { op: "peek" | "defer"; test: number | null; arms: { choice: number; body: Routine }[] };
}

/** What a thread does while a decision is deferred. */
export type ThreadStep =
  | { op: "return" | "fail" }
  | { op: "expect"; token: string; next: number }
  | { op: "call"; callee: number; next: number }
  | { op: "dispatch"; arms: { tokens: TokenSet; next: number }[]; else: number }
  | {
      op: "fork";
      test: number | null;
      arms: { choice: number; next: number; second: TokenSet | null }[];
    };

interface Table {
  entries: number[];
  states: {
    id: number;
    label: string;
    body: Routine;
    sync: TokenSet | null;
    step: number | null;
  }[];
  steps: (ThreadStep & { id: number })[];
  tests: { id: number; cases: { tokens: TokenSet; then: string }[] }[];
  sets?: string[];
}

export const grammar: Grammar = JSON.parse(byId("grammar-data").textContent);
export const table: Table = JSON.parse(byId("table-data").textContent);

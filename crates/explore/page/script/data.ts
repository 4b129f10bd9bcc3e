// What `ellkay explore` writes into the page about the grammar.

import { byId } from "./dom.js";

export type Expression =
  | { type: "token" | "rule"; id: number }
  | { type: "wildcard" | "test"; text: string }
  | { type: "sequence" | "choice"; items: Expression[] }
  | { type: "optional" | "star" | "plus"; item: Expression }
  | { type: "label"; name: string; item: Expression }
  | { type: "prefer"; tokens: number; item: Expression };

export interface Rule {
  name: string;
  doc: string | null;
  fragment: boolean;
  unbounded: boolean;
  k: number;
  deferred: { kind: string; line: number; column: number; tokens: number[] }[];
  first: number[];
  follow: number[];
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

interface Grammar {
  name: string;
  sample: string;
  entry: number;
  entries: string[];
  k: number;
  deferred: number;
  rules: Rule[];
  tokens: TokenFacts[];
  modes: { name: string }[];
  /** Each automaton of each mode, and then those of the tokens with `instead_of`. */
  scans: { label: string; automaton: number }[];
  automata: { tokens: number[]; states: DfaState[] }[];
}

export interface Routine {
  instrs: string[];
  tail:
    | { op: "jump"; state: number }
    | { op: "return" | "fail" | "finish" }
    | { op: "dispatch"; arms: { tokens: string[]; body: Routine }[]; else: Routine }
    | { op: "peek" | "defer"; test: number | null; arms: { choice: number; body: Routine }[] };
}

/** What a thread does while a decision is deferred. */
export type ThreadStep =
  | { op: "return" | "fail" }
  | { op: "expect"; token: string; next: number }
  | { op: "call"; callee: number; next: number }
  | { op: "dispatch"; arms: { tokens: string[]; next: number }[]; else: number }
  | {
      op: "fork";
      test: number | null;
      arms: { choice: number; next: number; second: string[] | null }[];
    };

interface Table {
  entries: number[];
  states: {
    id: number;
    label: string;
    body: Routine;
    sync: string[] | null;
    step: number | null;
  }[];
  steps: (ThreadStep & { id: number })[];
  tests: { id: number; cases: { tokens: string[]; then: string }[] }[];
}

export const grammar: Grammar = JSON.parse(byId("grammar-data").textContent);
export const table: Table = JSON.parse(byId("table-data").textContent);

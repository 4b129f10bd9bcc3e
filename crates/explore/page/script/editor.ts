// The live editor: the text, its tree, its tokens and its errors, with one selection among them.

import {
  nodeName,
  type ParseError,
  type Token,
} from "../../../codegen/runtimes/typescript/events.js";
import { childLabels } from "../../../codegen/runtimes/typescript/fields.js";
import { grammar } from "./data.js";
import {
  byId,
  type Child,
  counted,
  fill,
  html,
  link,
  setCurrent,
  shortened,
  spaced,
  span,
} from "./dom.js";
import { List } from "./list.js";
import { type Bytes, paint, reveal, styleOf } from "./paint.js";
import { isTriviaRow, Reading, type Row } from "./reading.js";

const LINE_BREAKS = ["\n", "\r\n", "\r"];
const INDENT_WIDTH = 12;
/** Deeper rows give their depth as a number. */
const MOST_INDENTS = 24;
const MOST_ERROR_ROWS = 200;
const MOST_CRUMBS = 4;
const MOST_QUOTED = 48;

/** A token's kind, and its text unless the kind already says it. */
function tokenCells(row: Row): Child[] {
  const token = row.element as Token;
  const name = grammar.spellings[token.kind];
  const text = shortened(token.text, MOST_QUOTED);
  const quoted = JSON.stringify(text);
  // Quotes and escapes are kept for text that could not be seen without them.
  const shown = /^\s|\s$|\p{Cc}/u.test(text) ? quoted : text;
  const isSaid = grammar.tokens[token.kind].name === JSON.stringify(token.text);
  return [span(`kind ${styleOf(row)}`, name), span("clip", isSaid ? "" : shown)];
}

function ruleLink(node: string): Child {
  const id = grammar.rules.findIndex((rule) => rule.alternatives.some((it) => it.node === node));
  return id < 0 ? node : link(`#rules/${id}`, node);
}

export class Editor {
  private readonly source = byId<HTMLTextAreaElement>("source");
  private readonly entry = byId<HTMLSelectElement>("entry");
  private readonly breaks = byId<HTMLSelectElement>("breaks");
  private readonly trivia = byId<HTMLInputElement>("trivia");
  private readonly tree: List<Row>;
  private readonly tokens: List<Row>;
  private readonly folded = new Set<Row>();
  /** Worked out for a node when one of its children first comes into view. */
  private readonly labels = new WeakMap<Row, ReturnType<typeof childLabels>>();
  private reading = new Reading("", "\n", 0);
  private marked: Bytes | undefined;

  constructor() {
    const { source, entry, breaks } = this;
    fill(
      entry,
      grammar.entries.map((name) => html("option", {}, [name])),
    );
    entry.selectedIndex = grammar.entry;
    byId("entry-label").hidden = grammar.entries.length === 0;
    const used = new Set(grammar.sample.match(/\r\n?|\n/g));
    breaks.selectedIndex = LINE_BREAKS.indexOf([...used][0] ?? "\n");
    byId("mixed").hidden = used.size < 2;
    source.value = grammar.sample;
    source.setSelectionRange(0, 0);

    this.tree = new List<Row>(
      byId("tree"),
      (row) => this.treeCells(row),
      (row, target) => {
        if (target?.matches(".fold")) this.fold(row, !this.folded.has(row));
        this.pick(row);
      },
    );
    this.tokens = new List<Row>(
      byId("tokens"),
      (row) => [...tokenCells(row), span("span", grammar.modes[row.mode].name)],
      (row) => this.pick(row),
    );

    for (const control of [source, entry, breaks])
      control.addEventListener("input", () => this.read());
    this.trivia.addEventListener("input", () => {
      this.list();
      this.follow();
    });
    source.addEventListener("scroll", () => paint(this.reading, this.marked));
    new ResizeObserver(() => paint(this.reading, this.marked)).observe(source);
    document.addEventListener("selectionchange", () => {
      if (document.activeElement === source) this.follow();
    });
    byId("tree").addEventListener("keydown", (event) => {
      const row = this.tree.items[this.tree.selected];
      if (!row || (event.key !== "ArrowLeft" && event.key !== "ArrowRight")) return;
      event.preventDefault();
      this.fold(row, event.key === "ArrowLeft");
      this.pick(row);
    });
    this.read();
  }

  private read(): void {
    const lineBreak = LINE_BREAKS[this.breaks.selectedIndex];
    this.reading = new Reading(this.source.value, lineBreak, Math.max(this.entry.selectedIndex, 0));
    this.folded.clear();
    const errors = this.reading.errors;
    const verdict = fill(byId("verdict"), [
      errors.length > 0 ? counted(errors.length, "error") : "No errors",
    ]);
    verdict.classList.toggle("faulty", errors.length > 0);
    byId("errors").hidden = errors.length === 0;
    const rows = errors.slice(0, MOST_ERROR_ROWS).map((error) => this.errorRow(error));
    if (errors.length > rows.length)
      rows.push(span("more", `and ${errors.length - rows.length} more`));
    fill(byId("errors"), rows);
    this.list();
    this.follow();
  }

  /** Fills the tree and the tokens with the rows that are neither folded away nor filtered out. */
  private list(): void {
    const keepsTrivia = this.trivia.checked;
    const isShown = (row: Row) => keepsTrivia || !isTriviaRow(row);
    let foldedAt = Infinity;
    const isUnfolded = (row: Row) => {
      if (row.depth > foldedAt) return false;
      foldedAt = this.folded.has(row) ? row.depth : Infinity;
      return true;
    };
    this.tree.show(this.reading.rows.filter((row) => isUnfolded(row) && isShown(row)));
    this.tokens.show(this.reading.leaves.filter(isShown));
    fill(byId("token-count"), [this.tokens.items.length.toLocaleString("en")]);
  }

  private fold(row: Row, folds: boolean): void {
    if (row.element.type !== "node") return;
    if (folds) this.folded.add(row);
    else this.folded.delete(row);
    this.list();
  }

  /** From the text's selection to the lists. */
  private follow(): void {
    const { reading, source } = this;
    const [start, end] = [source.selectionStart, source.selectionEnd].map((index) =>
      reading.offsetOf(index),
    );
    this.mark(reading.covering(start, end), start);
  }

  /** From a list to the text. */
  private pick(row: Row): void {
    this.selectText(row.element);
    this.mark(row, row.element.start);
  }

  private selectText({ start, end }: Bytes): void {
    this.source.setSelectionRange(this.reading.indexOf(start), this.reading.indexOf(end));
    reveal(this.reading, start);
  }

  private mark(row: Row | undefined, caret: number): void {
    const path: Row[] = [];
    for (let step = row; step; step = step.parent) path.push(step);
    const onPath = new Set(path);
    this.tree.select(this.tree.items.findLastIndex((item) => onPath.has(item)));
    const leaf =
      row?.element.type === "node"
        ? this.reading.leaves[this.reading.leafAfter(row.element.start)]
        : row;
    this.tokens.select(leaf ? this.tokens.items.indexOf(leaf) : -1);
    this.marked = row && !isTriviaRow(row) ? row.element : undefined;
    paint(this.reading, this.marked);

    const crumbs = path
      .slice(0, MOST_CRUMBS)
      .map(({ element }) =>
        element.type === "node"
          ? ruleLink(nodeName(element.kind))
          : link(`#token/${element.kind}`, grammar.spellings[element.kind]),
      );
    if (path.length > MOST_CRUMBS) crumbs.push("…");
    fill(byId("path"), spaced(crumbs.filter((crumb) => crumb !== "").reverse(), " › "));
    const { line, column } = this.reading.lines.position(caret);
    fill(byId("caret"), [`${line}:${column}, byte ${caret}`]);
  }

  /** The widest first, as a grammar nests them. */
  private labelsOf({ element, parent }: Row): string[] {
    if (parent?.element.type !== "node" || grammar.rules.length === 0) return [];
    const labels = this.labels.get(parent) ?? childLabels(parent.element);
    this.labels.set(parent, labels);
    return [...(labels.get(element) ?? [])].reverse();
  }

  private treeCells(row: Row): Child[] {
    const { element, depth } = row;
    const fold = span("fold", element.type !== "node" ? "" : this.folded.has(row) ? "▸" : "▾");
    fold.style.marginLeft = `${Math.min(depth, MOST_INDENTS) * INDENT_WIDTH}px`;
    return [
      fold,
      ...(depth > MOST_INDENTS ? [span("muted", `[${depth}]`)] : []),
      ...this.labelsOf(row).map((label) => span("label", `${label}:`)),
      ...(element.type === "node"
        ? [html("b", {}, [nodeName(element.kind) || "input"])]
        : tokenCells(row)),
      span("span", `${element.start}..${element.end}`),
    ];
  }

  private errorRow(error: ParseError): HTMLElement {
    const { line, column } = this.reading.lines.position(error.start);
    const cells = [html("b", {}, [`${line}:${column}`]), span("message", error.message)];
    const row = html("button", { class: "error", type: "button" }, cells);
    row.addEventListener("click", () => {
      setCurrent(byId("errors"), row);
      this.selectText(error);
      this.follow();
    });
    return row;
  }
}

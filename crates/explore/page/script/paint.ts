// Colours the lines of the editor that are in view.

import type { Token } from "../../../codegen/runtimes/typescript/events.js";
import { countUpTo } from "../../../codegen/runtimes/typescript/lines.js";
import { colourOf } from "./colours.js";
import { byId, type Child, fill, span, widthOf } from "./dom.js";
import type { Reading, Row } from "./reading.js";

const LINE_HEIGHT = 20;
/** Past this many tokens in view, as on one very long line, the rest is left plain. */
const MOST_PAINTED = 4000;

export interface Bytes {
  readonly start: number;
  readonly end: number;
}

export function styleOf({ element, paint }: Row): string {
  if (element.type === "garbage") return "garbage";
  const colour = element.type === "node" ? "" : colourOf(element, paint);
  return colour === "" ? "" : `colour-${colour}`;
}

export function paint(reading: Reading, marked: Bytes | undefined): void {
  const { scrollTop, scrollLeft, clientHeight } = byId("source");
  const { text, lineStarts, leaves } = reading;
  const first = Math.min(
    Math.max(Math.floor(scrollTop / LINE_HEIGHT) - 1, 0),
    lineStarts.length - 1,
  );
  const last = Math.min(first + Math.ceil(clientHeight / LINE_HEIGHT) + 2, lineStarts.length);
  const stop = lineStarts[last] ?? text.length;
  const wrong = new Set(
    reading.errors.filter(({ start, end }) => start < end).map(({ start }) => start),
  );
  const missing = new Set(
    reading.errors.filter(({ start, end }) => start === end).map(({ start }) => start),
  );

  const pieces: Child[] = [];
  let at = lineStarts[first];
  const noteMissing = () => {
    if (missing.delete(reading.offsetOf(at))) pieces.push(span("missing", ""));
  };
  for (
    let leaf = reading.leafAfter(reading.offsetOf(at));
    at < stop && pieces.length < MOST_PAINTED;
    leaf++
  ) {
    const token = leaves[leaf].element as Token;
    const end = Math.min(reading.indexOf(token.end), stop);
    const isMarked = marked && marked.start <= token.start && token.end <= marked.end;
    const style = `${styleOf(leaves[leaf])}${isMarked ? " marked" : ""}${wrong.has(token.start) ? " wrong" : ""}`;
    noteMissing();
    pieces.push(span(style, text.slice(at, end)));
    at = end;
  }
  noteMissing();
  pieces.push(text.slice(at, stop));

  const top = first * LINE_HEIGHT - scrollTop;
  fill(byId("paint"), pieces).style.translate = `${-scrollLeft}px ${top}px`;
  const numbers = Array.from({ length: last - first }, (_, line) => first + line + 1);
  const gutter = fill(byId("numbers"), [numbers.join("\n")]);
  gutter.style.translate = `0 ${top}px`;
  gutter.style.width = `${Math.max(`${lineStarts.length}`.length, 2) + 3}ch`;
}

/** Scrolls the editor to a byte offset, if it is out of view. */
export function reveal(reading: Reading, offset: number): void {
  const source = byId("source");
  const index = reading.indexOf(offset);
  const line = countUpTo(reading.lineStarts, index) - 1;
  const x = widthOf(reading.text.slice(reading.lineStarts[line], index));
  const y = line * LINE_HEIGHT;
  const { scrollTop, scrollLeft, clientHeight, clientWidth } = source;
  if (y < scrollTop || y > scrollTop + clientHeight - 2 * LINE_HEIGHT)
    source.scrollTop = y - clientHeight / 3;
  if (x < scrollLeft || x > scrollLeft + clientWidth - 2 * LINE_HEIGHT)
    source.scrollLeft = x - clientWidth / 2;
}

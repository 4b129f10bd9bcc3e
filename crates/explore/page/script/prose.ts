// A `///` comment as elements: paragraphs, lists, code and emphasis, as Markdown writes them.
// Everything else, links and HTML too, stays the text that it is.

import { type Child, html } from "./dom.js";

const INLINE_MARKUP =
  /(?<!`)(`+)(?!`)(.+?)(?<!`)\1(?!`)|(?<![\w*])(\*\*?)(?=\w)([^*`]+)(?<=\S)\3(?![\w*])/g;
const LIST_MARKER = /^\s*(?:[-*]|(\d+)\.) +/;
const CODE_FENCE = /^\s*```[^`]*$/;
const CODE_INDENT = /^(?: {4}|\t)/;

function inline(text: string): Child[] {
  const parts: Child[] = [];
  let done = 0;
  for (const match of text.matchAll(INLINE_MARKUP)) {
    const [whole, , code, stars, stressed] = match;
    parts.push(
      text.slice(done, match.index),
      code === undefined
        ? html(stars === "*" ? "em" : "strong", {}, [stressed])
        : html("code", {}, [code.replace(/^ (.+) $/, "$1")]),
    );
    done = match.index + whole.length;
  }
  return [...parts, text.slice(done)];
}

export function prose(doc: string): HTMLElement {
  const lines = doc.split(/\r\n?|\n/);
  const blocks: HTMLElement[] = [];
  let at = 0;
  const takeWhile = (holds: (line: string) => boolean) => {
    const start = at;
    while (at < lines.length && holds(lines[at])) at++;
    return lines.slice(start, at);
  };
  const goesOn = (line: string) =>
    line.trim() !== "" && !LIST_MARKER.test(line) && !CODE_FENCE.test(line);
  const paragraph = (first: string) =>
    inline([first, ...takeWhile(goesOn)].map((line) => line.trim()).join(" "));

  while (at < lines.length) {
    const line = lines[at++];
    const marker = LIST_MARKER.exec(line);
    if (line.trim() === "") continue;
    if (CODE_FENCE.test(line)) {
      blocks.push(html("pre", {}, [takeWhile((it) => !CODE_FENCE.test(it)).join("\n")]));
      at++;
    } else if (CODE_INDENT.test(line)) {
      const code = [line, ...takeWhile((it) => CODE_INDENT.test(it))];
      blocks.push(html("pre", {}, [code.map((it) => it.replace(CODE_INDENT, "")).join("\n")]));
    } else if (marker) {
      const tag = marker[1] ? "ol" : "ul";
      if (blocks.at(-1)?.localName !== tag)
        blocks.push(html(tag, marker[1] ? { start: marker[1] } : {}));
      blocks.at(-1)?.append(html("li", {}, paragraph(line.slice(marker[0].length))));
    } else blocks.push(html("p", {}, paragraph(line)));
  }
  return html("div", { class: "prose" }, blocks);
}

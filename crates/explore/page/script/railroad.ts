// A rule as a railroad diagram.

import { type Expression, grammar, type Rule } from "./data.js";
import { shortened, svg, widthOf } from "./dom.js";

const RADIUS = 8;
const SPACING = 14;
const ROW_GAP = 8;
const HALF_BOX = 12;
const CAPTION = 14;
const NOTE_SCALE = 11 / 13;
/** A wide diagram shrinks this far to fit, and then scrolls. */
const LEAST_SCALE = 0.75;
const MOST_SPELT = 48;

interface Sheet {
  track: string;
  readonly shapes: SVGElement[];
}

/** A stretch of track. It is entered on the left and left on the right, at the same height. */
interface Piece {
  readonly width: number;
  readonly up: number;
  readonly down: number;
  draw(sheet: Sheet, x: number, y: number): void;
}

function box(text: string, style: "token" | "rule" | "test", href?: string): Piece {
  const shown = shortened(text, MOST_SPELT);
  const width = widthOf(shown) + 18;
  const draw = (sheet: Sheet, x: number, y: number) => {
    const rx = style === "token" ? HALF_BOX : 3;
    const frame = svg("rect", { x, y: y - HALF_BOX, width, height: 2 * HALF_BOX, rx });
    const words = svg("text", { x: x + width / 2, y }, [shown]);
    const parts = [svg("title", {}, [text]), frame, words];
    sheet.shapes.push(
      href ? svg("a", { href, class: style }, parts) : svg("g", { class: style }, parts),
    );
  };
  return { width, up: HALF_BOX, down: HALF_BOX, draw };
}

/** Draws `piece` in the middle of a longer stretch. */
function centre(sheet: Sheet, piece: Piece, x: number, y: number, width: number): void {
  const slack = (width - piece.width) / 2;
  sheet.track += `M${x} ${y}h${slack}m${piece.width} 0h${slack}`;
  piece.draw(sheet, x + slack, y);
}

function captioned(text: string, piece: Piece): Piece {
  const width = Math.max(piece.width, Math.ceil(widthOf(text) * NOTE_SCALE));
  const draw = (sheet: Sheet, x: number, y: number) => {
    centre(sheet, piece, x, y, width);
    sheet.shapes.push(
      svg("text", { class: "note", x: x + width / 2, y: y - piece.up - CAPTION / 2 - 1 }, [text]),
    );
  };
  return { width, up: piece.up + CAPTION, down: piece.down, draw };
}

function most(pieces: Piece[], measure: "width" | "up" | "down"): number {
  return pieces.reduce((greatest, piece) => Math.max(greatest, piece[measure]), 0);
}

function inSequence(pieces: Piece[]): Piece {
  const width = Math.max(
    pieces.reduce((sum, piece) => sum + piece.width + SPACING, -SPACING),
    0,
  );
  const draw = (sheet: Sheet, left: number, y: number) => {
    let x = left;
    for (const piece of pieces) {
      piece.draw(sheet, x, y);
      x += piece.width + SPACING;
      if (x <= left + width) sheet.track += `M${x} ${y}h${-SPACING}`;
    }
  };
  return { width, up: most(pieces, "up"), down: most(pieces, "down"), draw };
}

const STRAIGHT = inSequence([]);

/** A quarter turn that goes right or left by `dx` radii, and down or up by `dy`. */
function turn(dx: number, dy: number, clockwise: boolean): string {
  return `a${RADIUS} ${RADIUS} 0 0 ${clockwise ? 1 : 0} ${dx * RADIUS} ${dy * RADIUS}`;
}

function dropBetween(above: Piece, below: Piece): number {
  return Math.max(above.down + ROW_GAP + below.up, 2 * RADIUS);
}

function branching(pieces: Piece[]): Piece {
  if (pieces.length === 1) return pieces[0];
  const inner = most(pieces, "width");
  const width = inner + 4 * RADIUS;
  const drops = [0];
  for (let at = 1; at < pieces.length; at++)
    drops.push(drops[at - 1] + dropBetween(pieces[at - 1], pieces[at]));
  const draw = (sheet: Sheet, x: number, y: number) => {
    pieces.forEach((piece, at) => {
      const fall = drops[at] - 2 * RADIUS;
      const across = `m${piece.width} 0h${inner - piece.width}`;
      sheet.track +=
        at === 0
          ? `M${x} ${y}h${2 * RADIUS}${across}h${2 * RADIUS}`
          : `M${x} ${y}${turn(1, 1, true)}v${fall}${turn(1, 1, false)}${across}${turn(1, -1, false)}v${-fall}${turn(1, -1, true)}`;
      piece.draw(sheet, x + 2 * RADIUS, y + drops[at]);
    });
  };
  const last = pieces.length - 1;
  return { width, up: pieces[0].up, down: drops[last] + pieces[last].down, draw };
}

/** `piece` once or more, with `back` on the way round. */
function looping(piece: Piece, back: Piece): Piece {
  const inner = Math.max(piece.width, back.width) + 2 * RADIUS;
  const drop = dropBetween(piece, back);
  const draw = (sheet: Sheet, x: number, y: number) => {
    const fall = drop - 2 * RADIUS;
    centre(sheet, piece, x, y, inner + 2 * RADIUS);
    centre(sheet, back, x + RADIUS, y + drop, inner);
    sheet.track += `M${x + RADIUS + inner} ${y}${turn(1, 1, true)}v${fall}${turn(-1, 1, true)}`;
    sheet.track += `m4 -3l-5 3l5 3M${x + RADIUS} ${y + drop}${turn(-1, -1, true)}v${-fall}${turn(1, -1, true)}`;
  };
  return { width: inner + 2 * RADIUS, up: piece.up, down: drop + Math.max(back.down, 3), draw };
}

/** The token in `item (token item)*`, which reads best as one loop. */
function separatorOf(item: Expression, next: Expression | undefined): Expression | undefined {
  if (next?.type !== "star" || next.item.type !== "sequence") return undefined;
  const [separator, again, ...rest] = next.item.items;
  const fits = separator?.type === "token" && rest.length === 0;
  return fits && JSON.stringify(again) === JSON.stringify(item) ? separator : undefined;
}

function pieceFor(expression: Expression): Piece {
  switch (expression.type) {
    case "token":
      return box(expression.text, "token", `#token/${expression.id}`);
    case "rule":
      return box(grammar.rules[expression.id].name, "rule", `#rules/${expression.id}`);
    case "wildcard":
      return box(expression.text, "token");
    case "test":
      return box(expression.text, "test");
    case "sequence": {
      const { items } = expression;
      const pieces: Piece[] = [];
      for (let at = 0; at < items.length; at++) {
        const piece = pieceFor(items[at]);
        const separator = separatorOf(items[at], items[at + 1]);
        pieces.push(separator ? looping(piece, pieceFor(separator)) : piece);
        if (separator) at++;
      }
      return inSequence(pieces);
    }
    case "choice":
      return branching(expression.items.map(pieceFor));
    case "optional":
      return branching([STRAIGHT, pieceFor(expression.item)]);
    case "star":
      return branching([STRAIGHT, looping(pieceFor(expression.item), STRAIGHT)]);
    case "plus":
      return looping(pieceFor(expression.item), STRAIGHT);
    case "label":
      return captioned(`${expression.name}:`, pieceFor(expression.item));
    case "prefer": {
      const mark = expression.tokens === 1 ? "@prefer" : `@prefer(${expression.tokens})`;
      return inSequence([captioned(mark, STRAIGHT), pieceFor(expression.item)]);
    }
  }
}

export function railroad(rule: Rule): SVGElement {
  const alternatives = rule.alternatives.map(({ node, mark, body }) => {
    const notes = [mark ?? "", node && node !== rule.name ? `#${node}` : ""].join(" ").trim();
    return notes ? inSequence([pieceFor(body), captioned(notes, STRAIGHT)]) : pieceFor(body);
  });
  const whole = branching(alternatives);
  const y = Math.max(whole.up, RADIUS) + 2;
  const width = whole.width + 2 * SPACING + 4;
  const ends = [2, width - 2].map((x) => `M${x} ${y - RADIUS}v${2 * RADIUS}`);
  const sheet: Sheet = { track: ends.join(""), shapes: [] };
  centre(sheet, whole, 2, y, width - 4);
  const height = y + Math.max(whole.down, RADIUS) + 2;
  const size = {
    viewBox: `0 0 ${width} ${height}`,
    style: `width: clamp(${width * LEAST_SCALE}px, 100%, ${width}px)`,
  };
  return svg("svg", size, [svg("path", { d: sheet.track }), ...sheet.shapes]);
}

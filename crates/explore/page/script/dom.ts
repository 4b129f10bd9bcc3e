// Making elements. Strings become text nodes here, and nothing on the page is ever parsed as markup.

export type Child = Node | string;
type Attributes = Record<string, string | number>;

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export function fill<T extends Element>(element: T, children: Iterable<Child>): T {
  element.replaceChildren();
  for (const child of children) element.append(child);
  return element;
}

function dress<T extends Element>(element: T, attributes: Attributes, children: Child[]): T {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  return fill(element, children);
}

export function html(tag: string, attributes: Attributes, children: Child[] = []): HTMLElement {
  return dress(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes, children: Child[] = []): SVGElement {
  return dress(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function span(style: string, text: string): HTMLElement {
  return html("span", { class: style }, [text]);
}

export function link(href: string, text: string): HTMLElement {
  return html("a", { href }, [text]);
}

export function spaced(children: Child[], separator = " "): Child[] {
  return children.flatMap((child, index) => (index === 0 ? [child] : [separator, child]));
}

/** Makes `element` the only current one in `parent`. */
export function setCurrent(parent: Element, element: Element | null | undefined): void {
  parent.querySelector("[aria-current]")?.removeAttribute("aria-current");
  element?.setAttribute("aria-current", "true");
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function shortened(text: string, most: number): string {
  return text.length > most ? `${[...text.slice(0, most)].slice(0, -1).join("")}…` : text;
}

const ruler = document.createElement("canvas").getContext("2d") as CanvasRenderingContext2D;
const { fontSize, fontFamily } = getComputedStyle(byId("source"));
ruler.font = `${fontSize} ${fontFamily}`;

/** The width of text in the page's fixed-width font. */
export function widthOf(text: string): number {
  return Math.ceil(ruler.measureText(text).width);
}

// A list of any length, of which only the rows in view exist as elements.

import { type Child, fill, html } from "./dom.js";

const ROW_HEIGHT = 22;

export class List<T> {
  items: readonly T[] = [];
  /** The index of the selected item, or -1. */
  selected = -1;
  private readonly element: HTMLElement;
  private readonly rows = html("div", {});
  private readonly cells: (item: T) => Child[];

  /** `pick` hears of a click or a move by the keyboard; `target` is what was clicked. */
  constructor(
    element: HTMLElement,
    cells: (item: T) => Child[],
    pick: (item: T, target?: Element) => void,
  ) {
    this.element = element;
    this.cells = cells;
    element.append(this.rows);
    element.tabIndex = 0;
    element.role = "listbox";
    element.addEventListener("scroll", () => this.draw());
    new ResizeObserver(() => this.draw()).observe(element);
    const choose = (index: number, target?: Element) => {
      if (index < 0 || index >= this.items.length) return;
      this.select(index);
      pick(this.items[index], target);
    };
    element.addEventListener("click", (event) => {
      const target = event.target as Element;
      choose(Number(target.closest<HTMLElement>(".row")?.dataset.index ?? -1), target);
    });
    element.addEventListener("keydown", (event) => {
      if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
      event.preventDefault();
      choose(this.selected + (event.key === "ArrowDown" ? 1 : -1));
    });
  }

  show(items: readonly T[]): void {
    this.items = items;
    this.selected = -1;
    this.rows.style.height = `${items.length * ROW_HEIGHT}px`;
    this.draw();
  }

  /** Selects a row, and scrolls to it if it is out of view. */
  select(index: number): void {
    this.selected = index;
    const { scrollTop, clientHeight } = this.element;
    const top = index * ROW_HEIGHT;
    if (index >= 0 && (top < scrollTop || top + ROW_HEIGHT > scrollTop + clientHeight)) {
      this.element.scrollTop = top - clientHeight / 3;
    }
    this.draw();
  }

  private draw(): void {
    const { scrollTop, clientHeight } = this.element;
    const last = Math.min(Math.ceil((scrollTop + clientHeight) / ROW_HEIGHT), this.items.length);
    const first = Math.max(last - Math.ceil(clientHeight / ROW_HEIGHT) - 1, 0);
    const rows = this.items.slice(first, last).map((item, offset) => {
      const index = first + offset;
      const attributes = {
        class: "row",
        role: "option",
        style: `top: ${index * ROW_HEIGHT}px`,
        "data-index": index,
        "aria-selected": `${index === this.selected}`,
      };
      return html("div", attributes, this.cells(item));
    });
    fill(this.rows, rows);
  }
}

// The off-side rule: measures each line's indentation and keeps the stack of open blocks.

const TAB = 9;
const FORM_FEED = 12;
const SPACE = 32;
const TAB_STOP = 8;

class Indentation {
  /** Whether the line has had no real token yet. */
  atLineStart = false;
  /** Bytes ahead of the indentation that are no part of it. */
  ignored = 0;
  /** Whether the line has had nothing but indentation yet. */
  private measuring = true;
  private column = 0;
  /** `tolerated` is the column of the last bad dedent, so that one mistake gives one error. */
  blocks: { readonly column: number; readonly tolerated: number }[] = [];

  startLine(): void {
    this.atLineStart = true;
    this.measuring = true;
    this.ignored = 0;
    this.column = 0;
  }

  /** Takes in the text of the line's next token. */
  measure(bytes: Uint8Array, start: number, end: number, isReal: boolean): void {
    if (!this.measuring) return;
    this.measuring = !isReal;
    for (let at = start; at < end; at++) {
      if (this.ignored > 0) this.ignored--;
      else if (bytes[at] === SPACE) this.column++;
      else if (bytes[at] === TAB) this.column += TAB_STOP - (this.column % TAB_STOP);
      else if (bytes[at] === FORM_FEED) this.column = 0;
      else {
        // A continuation in the first column leaves it to the next line to be indented.
        this.measuring &&= this.column === 0 && (bytes[end - 1] === 10 || bytes[end - 1] === 13);
        return;
      }
    }
  }

  /** Takes the next step from the open blocks towards the line's indentation, if any is left. */
  step(): "indent" | "dedent" | "badDedent" | undefined {
    const { blocks, column } = this;
    const block = blocks.at(-1);
    if (column > (block?.column ?? 0)) {
      blocks.push({ column, tolerated: column });
      return "indent";
    }
    if (!block || column === block.column || column === block.tolerated) return undefined;
    if (column <= (blocks.at(-2)?.column ?? 0)) {
      blocks.pop();
      return "dedent";
    }
    blocks[blocks.length - 1] = { column: block.column, tolerated: column };
    return "badDedent";
  }

  /** Closes the innermost block, if one is open. */
  closeBlock(): boolean {
    return this.blocks.pop() !== undefined;
  }
}
// ellkay:begin links
export { Indentation };
// ellkay:end

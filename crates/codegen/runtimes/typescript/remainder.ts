// The return stack, and reading from it what would have been accepted.

// ellkay:begin links
import { STATES } from "./tables.js";
import { contains, goesOn, NONE, type Place, placeAt, symbolsWhere } from "./lookup.js";
// ellkay:end
/** No search of the stack passes more frames than this, so that errors cost a constant each. */
const SEARCH_DEPTH = 64;

/** Below `depth` are the callers. The frame at `depth` always exists, and is the running rule's. */
class Stack {
  /** Where each rule goes on when its callee returns. */
  readonly states = [0];
  /** The offset of each rule's open bracket. */
  readonly openers = [NONE];
  depth = 0;
  readonly limit: number;
  /** Past the limit, no state accepts any token. */
  tooDeep = false;

  constructor(limit: number) {
    this.limit = limit;
  }

  push(state: number): void {
    this.states[this.depth++] = state;
    if (this.depth === this.states.length) {
      this.states.push(0);
      this.openers.push(NONE);
    }
  }

  pop(): number {
    return this.states[--this.depth];
  }

  /** Whether a caller can go on with `symbol`, or nothing if every one within reach may end here. */
  accepts(symbol: number): boolean | undefined {
    const floor = Math.max(this.depth - SEARCH_DEPTH, 0);
    for (let frame = this.depth - 1; frame >= floor; frame--) {
      const verdict = goesOn(this.states[frame], symbol);
      if (verdict !== undefined) return verdict;
    }
    return undefined;
  }
}

/** Walks what remains of each open rule from `state` outwards, through at most `frames` callers. */
class Remainder {
  private readonly stack: Stack;
  private readonly floor: number;
  private point: number;
  private depth: number;

  constructor(stack: Stack, state: number, frames: number) {
    this.stack = stack;
    this.floor = Math.max(stack.depth - frames, 0);
    this.point = STATES[state * 4 + 1];
    this.depth = stack.depth;
  }

  next(): Place | undefined {
    while (this.point === 0) {
      if (this.depth === this.floor) return undefined;
      this.point = STATES[this.stack.states[--this.depth] * 4 + 1];
    }
    const place = placeAt(this.point, this.depth);
    this.point = place.next;
    return place;
  }

  /** The next item that can begin with `kind`. */
  find(kind: number): Place | undefined {
    for (let place = this.next(); place; place = this.next()) {
      if (contains(place.first, kind)) return place;
      if (!contains(place.sync, kind)) this.point = 0;
    }
    return undefined;
  }
}

interface Expected {
  symbols: readonly number[];
  /** The first item that cannot be left out. */
  readonly required: Place | undefined;
}

/**
 * What `state` and its callers accept. `found` is not among it: the sets know nothing of a
 * non-associative operator that has just been used.
 */
function expectedAt(stack: Stack, state: number, found: number): Expected {
  const remainder = new Remainder(stack, state, SEARCH_DEPTH);
  let required = remainder.next();
  while (required?.optional) required = remainder.next();
  const accepts = (symbol: number) => goesOn(state, symbol) ?? stack.accepts(symbol) ?? false;
  return { symbols: symbolsWhere((symbol) => symbol !== found && accepts(symbol)), required };
}

/** Those of some items that close a bracket which is open. */
function closersAmong(places: readonly Place[]): Place[] {
  // The depth of a rule in which the walk has passed an opener: that bracket never opened.
  let unopened = NONE;
  return places.filter((place) => {
    if (place.opens) unopened = place.depth;
    return place.closes !== 0 && place.depth !== unopened;
  });
}
// ellkay:begin links
export { closersAmong, type Expected, expectedAt, Remainder, SEARCH_DEPTH, Stack };
// ellkay:end

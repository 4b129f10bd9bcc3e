// Which token unmatched text was meant to be, from the automaton alone.

// ellkay:begin links
import { acceptedKind, fenceOf } from "./automaton.js";
import { courseOf, MORE } from "./context.js";
import { characterAt, endsLine, widthAt } from "./lines.js";
import { NONE } from "./lookup.js";
import { CLASSES, EFFECTS, MODES, TOKENS, TRANSITIONS } from "./tables.js";
// ellkay:end
/** The search for a token's ending looks at this many states. */
const MOST_STATES = 64;

/** A token that begins well and goes wrong. */
interface Broken {
  /** As the automaton gives it, or 0 if the text begins no token. */
  readonly kind: number;
  /** The first character that it cannot hold, and the shortest text that would finish it there. */
  readonly stop: number;
  readonly ending: string;
  /** Whether it may hold any words, as a string or a comment does. */
  readonly isQuoted: boolean;
  /** Where it most likely ends: at its closer if it is quoted and has one on that line. */
  readonly end: number;
}

/** Whether a token opens a fence, or is a piece of the next. */
function runsOn(kind: number): boolean {
  // ellkay:if context
  if (courseOf(kind) === MORE) return true;
  // ellkay:endif
  return TOKENS[kind] > 1 && EFFECTS[fenceOf(TOKENS[kind] >> 1)] !== 0;
}

/** Scans the text at `start`, where no token matches. */
function diagnose(bytes: Uint8Array, mode: number, start: number): Broken {
  const step = (state: number, byte: number) =>
    state && TRANSITIONS[state + CLASSES[MODES[mode * 3 + 1] + byte]];
  // `inside` is the state among a quoted token's words, and `stopped` that at the first stop.
  let [state, inside, stopped, stop, end] = [MODES[mode * 3], 0, 0, NONE, start];
  for (;;) {
    const kind = acceptedKind(state, bytes, end);
    if (stop === NONE && runsOn(kind)) return { kind, stop: end, ending: "", isQuoted: true, end };
    if (end > start && step(step(state, 32), 32) !== 0) inside = step(state, 32);
    const length = end < bytes.length ? widthAt(bytes, end) : 0;
    const isCharacter = length > 0 && characterAt(bytes, end) !== NONE;
    const next = isCharacter ? bytes.subarray(end, end + length).reduce(step, state) : 0;
    if (next !== 0 && !(endsLine(bytes, end) && stop !== NONE)) {
      [state, end] = [next, end + length];
      continue;
    }
    const isClosed = stop !== NONE && kind !== 0;
    if (stop === NONE) [stop, stopped] = [end, state];
    if (endsLine(bytes, end) || isClosed || inside === 0) break;
    // Goes on as if that character, and any escape that it is in, were a space.
    [state, end] = [inside, state === inside ? end + length : end];
  }
  // The nearest token that printable ASCII leads to, breadth first.
  const endings = new Map(stop > start ? [[stopped, ""]] : []);
  let count = 0;
  for (const [from, ending] of endings) {
    if (count++ === MOST_STATES) break;
    const kind = acceptedKind(from, bytes, bytes.length);
    if (kind !== 0) return { kind, stop, ending, isQuoted: inside !== 0, end };
    for (let byte = 0x21; byte < 0x7f; byte++) {
      const next = step(from, byte);
      if (next !== 0 && !endings.has(next)) endings.set(next, ending + String.fromCharCode(byte));
    }
  }
  return { kind: 0, stop, ending: "", isQuoted: false, end };
}
// ellkay:begin links
export { type Broken, diagnose };
// ellkay:end

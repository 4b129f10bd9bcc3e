// The grammar as data.

// ellkay:begin links
import { expandRuns } from "./runs.js";
// ellkay:end
// ellkay:begin tables
export const KINDS: number = 2;
export const BOM: number = 0;
export const NEWLINE: number = 0;
export const INDENT: number = 0;
export const DEDENT: number = 0;
export const THREAD_CALLEES: number = 0;
export const SYMBOLS: number = 2;
export const CONTEXT_WIDTH: number = 1;
export const MODES = expandRuns([]);
export const CLASSES = expandRuns([]);
export const TRANSITIONS = expandRuns([]);
export const CONDITIONS = expandRuns([]);
export const TOKENS = expandRuns([]);
export const EFFECTS = expandRuns([]);
export const CODE = expandRuns([]);
export const ROWS = expandRuns([]);
export const STATES = expandRuns([]);
export const POINTS = expandRuns([]);
export const LOOKAHEAD = expandRuns([]);
export const SETS = expandRuns([]);
export const NAMED = expandRuns([]);
export const ENTRIES = expandRuns([]);
export const TEXTS = expandRuns([]);
export const ALIASES = expandRuns([]);
export const POINT_NAMES = expandRuns([]);
export const STEP_NAMES = expandRuns([]);
export const NAME_LISTS = expandRuns([]);
export const INSIDES = expandRuns([]);
export const WIDTHS = expandRuns([]);
export const THREAD_STEPS = expandRuns([]);
export const THREAD_ROWS = expandRuns([]);
export const THREAD_TARGETS = expandRuns([]);
export const THREAD_ARMS = expandRuns([]);
export const THREAD_STATES = expandRuns([]);
export const CONTEXT_TOKENS = expandRuns([]);
export const CONTEXT_SYMBOLS = expandRuns([]);
export const CONTEXT_KINDS = expandRuns([]);
export const CONTEXT_BYTES = expandRuns([]);
export const CONTEXT_SCANS = expandRuns([]);
export const CONTEXT_RESCANS = expandRuns([]);
export const SHAPES = expandRuns([]);
export const LABEL_NAMES: readonly string[] = [];
export const TOKEN_NAMES: readonly string[] = [];
export const NODE_NAMES: readonly string[] = [];
export const WORDS: readonly string[] = [];
// ellkay:end

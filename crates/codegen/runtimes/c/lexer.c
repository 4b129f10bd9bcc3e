/* ---- The general lexer ----
 *
 * One lexeme a call, in linear time whatever the text. Each byte belongs to exactly one. */

enum { END = 0, UNMATCHED = KINDS - 1, MISS = 0xffff, HAS_LAYOUT = NEWLINE != 0 };
enum { CONDITIONAL = 0x8000, CONDITION_ROW = 130, LABEL = 256, TAB_STOP = 8 };
/* Failed scans are compared at every STRIDE-th offset, and a short overrun is cheaper to repeat. */
enum { STRIDE = 16, SHORT_OVERRUN = 2 * STRIDE };

/* The roles from BAD_DEDENT on are faults: empty, and ahead of the token that they concern. */
typedef enum { REAL, TRIVIA, GARBAGE, BAD_DEDENT, OPEN_TRIVIA, TOO_MANY_MODES } Role;
typedef enum { STARTING, SCANNING, INDENTING, OVERFLOWED, CLOSING, ENDED } Phase;

typedef struct {
    uint32_t kind;
    Role role;
    size_t start, end;
} Lexeme;

/* A token that opened a bracket or a mode. Its kind is END if there is none. */
typedef struct {
    uint32_t kind;
    size_t start;
} Opener;

typedef struct {
    uint32_t below;
    Opener opener;
} ModePush;

/* Lines at the column of the last bad dedent count as part of the block: one mistake, one error. */
typedef struct {
    size_t column, tolerated;
} Block;

/* The states from which no token can be reached at one offset, sorted. */
typedef LIST(uint32_t) Checkpoint;

typedef struct {
    Memory memory;
    const uint8_t *bytes;
    size_t length, position;
    Phase phase;

    uint32_t mode;
    size_t mode_limit;
    LIST(ModePush) pushes;
    Opener open_trivia;

    size_t first_checkpoint;
    LIST(Checkpoint) checkpoints;

    /* A fence's closer, and for each prefix its longest proper suffix that is a prefix too. */
    LIST(uint8_t) closer;
    LIST(size_t) borders;

    LIST(Block) blocks;
    /* Whether the line has had no real token yet, and whether nothing but indentation. */
    bool at_line_start, measuring;
    size_t column, ignored;
} Lexer;

/* What the fast half finds. Its kind is MISS if the general half must look. */
typedef struct {
    uint32_t kind;
    /* The kind's word in TOKENS, which is 0 unless it is trivia or has actions. */
    uint32_t traits;
    size_t end;
} Match;

static Match scan_apart(const Lexer *l, size_t start);

static void lexer_init(Lexer *l, const char *text, size_t length, size_t mode_limit) {
    l->bytes = (const uint8_t *)text;
    l->length = length;
    l->mode_limit = mode_limit;
    l->measuring = true;
}

static void lexer_release(Lexer *l) {
    for (size_t i = 0; i < LENGTH(l->checkpoints); i++)
        release(&l->memory, AT(l->checkpoints, i).items);
    release(&l->memory, l->checkpoints.items);
    release(&l->memory, l->pushes.items);
    release(&l->memory, l->closer.items);
    release(&l->memory, l->borders.items);
    release(&l->memory, l->blocks.items);
}

/* Whether the fast half may go on from `position`. */
static bool is_plain(const Lexer *l) {
    return l->phase == SCANNING && LENGTH(l->checkpoints) == 0 && !l->at_line_start;
}

/* The kind that a state accepts before a byte, or before the end if `next` is negative; or 0. */
INLINE uint32_t accepted_kind(uint32_t state, int next) {
    uint32_t accept = TRANSITIONS[state];
    if (COUNT_OF(CONDITIONS) < CONDITION_ROW || accept < CONDITIONAL) return accept;
    uint32_t column = next < 0 ? CONDITION_ROW - 1 : next < 0x80 ? (uint32_t)next : 0x80;
    return CONDITIONS[(accept - CONDITIONAL) * CONDITION_ROW + column];
}

/* The offset in EFFECTS of a kind's fence, or 0. */
INLINE uint32_t fence_of(uint32_t kind) {
    uint32_t effect = TOKENS[kind] >> 1, fence = effect + 1 + EFFECTS[effect];
    return effect != 0 && EFFECTS[fence] != 0 ? fence : 0;
}

/* Runs a token's mode actions. False, with nothing changed, if they would pass the limit. */
OUTLINE bool run_actions(Lexer *l, uint32_t kind, size_t start) {
    uint32_t effect = TOKENS[kind] >> 1, last = effect + EFFECTS[effect];
    size_t entries = l->pushes.count + 1;
    for (uint32_t at = effect + 1; at <= last; at++) {
        if ((EFFECTS[at] & 3) == 0 && entries++ >= l->mode_limit) return false;
        if ((EFFECTS[at] & 3) == 1 && entries > 1) entries--;
    }
    for (uint32_t at = effect + 1; at <= last; at++) {
        uint32_t action = EFFECTS[at];
        if ((action & 3) == 0) PUSH(&l->memory, l->pushes, (ModePush){l->mode, {kind, start}});
        if ((action & 3) != 1) {
            l->mode = action >> 2;
        } else if (l->pushes.count != 0) {
            l->mode = l->pushes.items[--l->pushes.count].below;
        }
    }
    return true;
}

/* A scan that is in the same state at the same offset as one that failed must fail too, so it can
 * stop there (Reps, "Maximal-munch tokenization in linear time"). */

static size_t next_checkpoint(const Lexer *l, size_t offset) {
    size_t index = offset < l->first_checkpoint ? 0 : (offset - l->first_checkpoint) / STRIDE + 1;
    return index < LENGTH(l->checkpoints) ? l->first_checkpoint + index * STRIDE : SIZE_MAX;
}

/* Whether `state` is among the failed ones. `place` is where it stands, or would. */
static bool has_failed(const Checkpoint *failed, uint32_t state, size_t *place) {
    size_t low = 0, high = failed->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (failed->items[middle] < state) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    *place = low;
    return low < failed->count && failed->items[low] == state;
}

static void record_failure(Lexer *l, size_t offset, uint32_t state) {
    if (LENGTH(l->checkpoints) == 0) l->first_checkpoint = offset;
    if (offset < l->first_checkpoint || (offset - l->first_checkpoint) % STRIDE != 0) return;
    size_t index = (offset - l->first_checkpoint) / STRIDE, place;
    while (LENGTH(l->checkpoints) <= index) PUSH(&l->memory, l->checkpoints, (Checkpoint){0});
    Checkpoint *failed = &AT(l->checkpoints, index);
    if (has_failed(failed, state, &place)) return;
    RESERVE(&l->memory, *failed, failed->count + 1);
    memmove(&failed->items[place + 1], &failed->items[place],
            (failed->count++ - place) * sizeof state);
    failed->items[place] = state;
}

/* The longest match at `start`, of kind 0 if there is none. */
static Lexeme longest(Lexer *l, size_t start) {
    Lexeme best = {0, REAL, start, start};
    uint32_t state = MODES[3 * l->mode], classes = MODES[3 * l->mode + 1];
    size_t offset = start, checkpoint = next_checkpoint(l, start), place;
    for (;; offset++) {
        if (offset == checkpoint) {
            size_t index = (offset - l->first_checkpoint) / STRIDE;
            if (has_failed(&AT(l->checkpoints, index), state, &place)) break;
            checkpoint = next_checkpoint(l, offset);
        }
        int next = offset < l->length ? l->bytes[offset] : -1;
        uint32_t kind = accepted_kind(state, next);
        if (kind != 0) best = (Lexeme){kind, REAL, start, offset};
        if (next < 0 || (state = TRANSITIONS[state + CLASSES[classes + (uint32_t)next]]) == 0)
            break;
    }
    if (offset - best.end > SHORT_OVERRUN) {
        state = MODES[3 * l->mode];
        for (size_t at = start; at < offset; at++) {
            state = TRANSITIONS[state + CLASSES[classes + l->bytes[at]]];
            if (at >= best.end) record_failure(l, at + 1, state);
        }
    }
    return best;
}

/* How much of the closer is matched after `byte` (Knuth, Morris and Pratt). */
static size_t advance_closer(const Lexer *l, size_t matched, uint8_t byte) {
    while (matched > 0 && l->closer.items[matched] != byte) matched = l->borders.items[matched - 1];
    return l->closer.items[matched] == byte ? matched + 1 : 0;
}

/* Runs an opener on through its first closer. False if there is none. */
static bool close_fence(Lexer *l, uint32_t fence, Lexeme *opener) {
    l->closer.count = l->borders.count = 0;
    for (uint32_t i = 0; i != EFFECTS[fence]; i++) {
        uint32_t part = EFFECTS[fence + 3 + i];
        if (part != LABEL) {
            PUSH(&l->memory, l->closer, (uint8_t)part);
            continue;
        }
        for (size_t at = opener->start + EFFECTS[fence + 1]; at < opener->end - EFFECTS[fence + 2];
             at++)
            PUSH(&l->memory, l->closer, l->bytes[at]);
    }
    PUSH(&l->memory, l->borders, 0);
    for (size_t i = 1; i < l->closer.count; i++)
        PUSH(&l->memory, l->borders, advance_closer(l, LAST(l->borders), l->closer.items[i]));
    for (size_t matched = 0; opener->end < l->length;) {
        matched = advance_closer(l, matched, l->bytes[opener->end++]);
        if (matched == l->closer.count) return true;
    }
    return false;
}

/* The token at `position`. A run of bytes at which no token starts is one unmatched token, and an
 * unclosed fence takes it to the end. */
static Lexeme find_lexeme(Lexer *l) {
    /* Most tokens at the start of a line are ordinary, though only this half can measure them. */
    if (l->at_line_start && LENGTH(l->checkpoints) == 0) {
        Match match = scan_apart(l, l->position);
        if (match.kind != MISS) return (Lexeme){match.kind, REAL, l->position, match.end};
    }
    for (size_t start = l->position; start < l->length; start++) {
        Lexeme match = longest(l, start);
        if (match.kind == 0) continue;
        uint32_t fence = fence_of(match.kind);
        if (fence != 0 && !close_fence(l, fence, &match)) break;
        return start == l->position ? match : (Lexeme){UNMATCHED, REAL, l->position, start};
    }
    return (Lexeme){UNMATCHED, REAL, l->position, l->length};
}

static bool is_under_layout(const Lexer *l) {
    return HAS_LAYOUT && MODES[3 * l->mode + 2] != 0;
}

static void start_line(Lexer *l) {
    l->at_line_start = l->measuring = true;
    l->column = l->ignored = 0;
}

/* Takes the line's next token into its indentation. */
static void measure(Lexer *l, Lexeme token) {
    for (size_t at = token.start; l->measuring && at < token.end; at++) {
        if (l->ignored > 0) {
            l->ignored--;
        } else if (l->bytes[at] == ' ') {
            l->column++;
        } else if (l->bytes[at] == '\t') {
            l->column += TAB_STOP - l->column % TAB_STOP;
        } else if (l->bytes[at] == '\f') {
            l->column = 0;
        } else {
            l->measuring = false;
        }
    }
    if (token.role == REAL) l->measuring = l->at_line_start = false;
}

/* These give true once they have set `out`, and false to go on in the phase that they leave. */

static bool give(Lexer *l, Lexeme *out, uint32_t kind, Role role, size_t end) {
    *out = (Lexeme){kind, role, l->position, end};
    l->position = end;
    for (; LENGTH(l->checkpoints) != 0 && l->first_checkpoint <= end; l->first_checkpoint += STRIDE)
        release(&l->memory, l->checkpoints.items[l->checkpoints.first++].items);
    return true;
}

static bool give_empty(const Lexer *l, Lexeme *out, uint32_t kind, Role role) {
    *out = (Lexeme){kind, role, l->position, l->position};
    return true;
}

static bool give_bom(Lexer *l, Lexeme *out) {
    l->phase = SCANNING;
    l->at_line_start = HAS_LAYOUT;
    if (!starts_with_bom(l->bytes, l->length)) return false;
    if (BOM != 0) return give(l, out, BOM, TRIVIA, 3);
    l->ignored = 3;
    return false;
}

/* One step from the open blocks towards the line's indentation. */
static bool give_indentation(Lexer *l, Lexeme *out) {
    size_t depth = l->blocks.count;
    Block top = depth != 0 ? LAST(l->blocks) : (Block){0, 0};
    if (l->column > top.column) {
        PUSH(&l->memory, l->blocks, (Block){l->column, l->column});
        return give_empty(l, out, INDENT, REAL);
    }
    if (l->column == top.column || l->column == top.tolerated) {
        l->phase = SCANNING;
        return false;
    }
    if (l->column <= (depth >= 2 ? l->blocks.items[depth - 2].column : 0)) {
        l->blocks.count--;
        return give_empty(l, out, DEDENT, REAL);
    }
    LAST(l->blocks).tolerated = l->column;
    return give_empty(l, out, END, BAD_DEDENT);
}

static bool give_open_trivia(Lexer *l, Lexeme *out) {
    l->phase = CLOSING;
    for (size_t i = 0; i < l->pushes.count; i++) {
        l->open_trivia = l->pushes.items[i].opener;
        if (TOKENS[l->open_trivia.kind] & 1) return give_empty(l, out, END, OPEN_TRIVIA);
    }
    return false;
}

static bool give_scanned(Lexer *l, Lexeme *out) {
    if (l->position == l->length) return give_open_trivia(l, out);
    Lexeme token = find_lexeme(l);
    bool ends_line = is_under_layout(l) && token.kind == NEWLINE;
    if ((ends_line && l->at_line_start) || (TOKENS[token.kind] & 1)) token.role = TRIVIA;
    if (l->at_line_start) {
        measure(l, token);
        if (token.role == REAL && is_under_layout(l)) {
            /* The token is scanned once more after its INDENT or DEDENTs. */
            l->phase = INDENTING;
            if (give_indentation(l, out)) return true;
        }
    }
    if (TOKENS[token.kind] >> 1 != 0 && !run_actions(l, token.kind, token.start)) {
        l->phase = OVERFLOWED;
        return give_empty(l, out, END, TOO_MANY_MODES);
    }
    if (ends_line) start_line(l);
    return give(l, out, token.kind, token.role, token.end);
}

/* Ends the last line and closes its blocks. */
static bool give_closing(Lexer *l, Lexeme *out) {
    if (!l->at_line_start && is_under_layout(l)) {
        start_line(l);
        return give_empty(l, out, NEWLINE, REAL);
    }
    if (l->blocks.count != 0) {
        l->blocks.count--;
        return give_empty(l, out, DEDENT, REAL);
    }
    l->phase = ENDED;
    return false;
}

/* The end is a real, empty token of kind END, on this and every later call. */
OUTLINE Lexeme next_lexeme(Lexer *l) {
    for (Lexeme out;;) {
        switch (l->phase) {
        case STARTING:
            if (give_bom(l, &out)) return out;
            break;
        case SCANNING:
            if (give_scanned(l, &out)) return out;
            break;
        case INDENTING:
            if (give_indentation(l, &out)) return out;
            break;
        case OVERFLOWED:
            l->phase = ENDED;
            give(l, &out, UNMATCHED, REAL, l->length);
            return out;
        case CLOSING:
            if (give_closing(l, &out)) return out;
            break;
        case ENDED:
            give_empty(l, &out, END, REAL);
            return out;
        }
    }
}

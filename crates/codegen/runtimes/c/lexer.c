/* ---- The general lexer ----
 *
 * One lexeme a call, in linear time whatever the text. Each byte belongs to exactly one. */

enum { END = 0, UNMATCHED = KINDS - 1, MISS = 0xffff, HAS_LAYOUT = NEWLINE != 0 };
enum { CONDITIONAL = 0x8000, CONDITION_ROW = 130, LABEL = 256, TAB_STOP = 8 };
/* The course of a token that is reported as soon as it is scanned, and of one with `more`. */
enum { ORDINARY, MORE };
/* Scans are compared at every STRIDE-th offset, and a short overrun is cheaper to repeat. */
enum { STRIDE = 16, SHORT_OVERRUN = 2 * STRIDE };

/* The roles from BAD_DEDENT on are faults: empty, and ahead of the token that they concern. */
typedef enum { REAL, TRIVIA, GARBAGE, BAD_DEDENT, OPEN_TRIVIA, TOO_MANY_MODES } Role;
/* FIRST follows a byte order mark, and keeps the fast half from what still counts as the start. In
 * UNDECIDED the last lexeme, an empty `?`, only stands for a token that may be scanned again. */
typedef enum { STARTING, FIRST, SCANNING, UNDECIDED, INDENTING, OVERFLOWED, CLOSING, ENDED } Phase;

typedef struct {
    /* Events carry the kind, and rules read the symbol. */
    uint16_t kind, symbol;
    Role role;
    size_t start, end;
} Lexeme;

INLINE Lexeme new_lexeme(uint32_t kind, uint32_t symbol, Role role, size_t start, size_t end) {
    return (Lexeme){(uint16_t)kind, (uint16_t)symbol, role, start, end};
}

/* A match as an automaton gives it, before its context is taken in. */
INLINE Lexeme scanned(uint32_t kind, size_t start, size_t end) {
    return new_lexeme(kind, kind, REAL, start, end);
}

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

/* A stack before one push, pop or change of its last entry, so that recovery can undo that. */
typedef struct {
    /* The least offset that lies past the cause. */
    size_t past, length;
    /* The top mode, or else OF_BLOCKS. */
    uint32_t mode;
    union {
        ModePush push;
        Block block;
    };
} Change;

#define OF_BLOCKS UINT32_MAX

/* A state that a scan came through. It found no token from there, or else one that may be scanned
 * again for a shorter one. */
typedef struct {
    uint32_t state;
#if RESCANS
    uint32_t kind;
    size_t end;
#endif
} Overrun;

/* Those at one offset, sorted by state. */
typedef LIST(Overrun) Checkpoint;

typedef struct {
    Memory memory;
    const uint8_t *bytes;
    size_t length, position;
    Phase phase;

    uint32_t mode;
    size_t mode_limit;
    LIST(ModePush) pushes;
    Opener open_trivia;

    Behind behind;
    /* The mode in which the next token began, and how many of its bytes came from `more`. */
    uint32_t first_mode;
    size_t begun;
#if RESCANS
    /* The undecided token. If it has a fence, this is only its opener. */
    Lexeme undecided;
#endif

    size_t first_checkpoint;
    LIST(Checkpoint) checkpoints;

    /* A fence's closer, and for each prefix its longest proper suffix that is a prefix too. */
    LIST(uint8_t) closer;
    LIST(size_t) borders;

    LIST(Block) blocks;
    /* Whether the line has had no real token yet, and whether nothing but indentation. */
    bool at_line_start, measuring;
    size_t column, ignored;

    /* Only a parser has it kept. */
    LIST(Change) journal;
    bool keeps_journal;
} Lexer;

/* What the fast half finds. Its kind is MISS if the general half must look. */
typedef struct {
    uint32_t kind;
    /* The kind's word in TOKENS, which is 0 unless it is trivia or has actions. */
    uint32_t traits;
    size_t end;
} Match;

static Match scan_apart(const Lexer *l, uint32_t mode, size_t start);

static void lexer_init(Lexer *l, const char *text, size_t length, size_t mode_limit) {
    l->bytes = (const uint8_t *)text;
    l->length = length;
    l->mode_limit = mode_limit;
    l->behind = NOTHING_BEHIND;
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
    release(&l->memory, l->journal.items);
}

INLINE void note_change(Lexer *l, size_t past, uint32_t mode) {
    if (!l->keeps_journal) return;
    MAKE_ROOM(&l->memory, l->journal);
    Change *change = &l->journal.items[l->journal.count++];
    change->past = past;
    change->mode = mode;
    change->length = mode == OF_BLOCKS ? l->blocks.count : l->pushes.count;
    if (change->length != 0 && mode == OF_BLOCKS) change->block = LAST(l->blocks);
    if (change->length != 0 && mode != OF_BLOCKS) change->push = LAST(l->pushes);
}

/* Keeps the changes that the text from `offset` on causes. */
static void keep_from(Lexer *l, size_t offset) {
    l->keeps_journal = true;
    if (LENGTH(l->journal) != 0 && LAST(l->journal).past <= offset)
        l->journal.first = l->journal.count = 0;
    while (LENGTH(l->journal) != 0 && AT(l->journal, 0).past <= offset) l->journal.first++;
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
        note_change(l, start + 1, l->mode);
        if ((action & 3) == 0) PUSH(&l->memory, l->pushes, (ModePush){l->mode, {kind, start}});
        if ((action & 3) != 1) {
            l->mode = action >> 2;
        } else if (l->pushes.count != 0) {
            l->mode = l->pushes.items[--l->pushes.count].below;
        }
    }
    return true;
}

/* Whether a kind is in the set of some `instead_of`. */
INLINE bool has_rescans(uint32_t kind) {
    return RESCANS && course_of(kind) > MORE;
}

/* The mode actions of the pieces before it cannot be undone, so a token in pieces stays. */
INLINE bool may_rescan(const Lexer *l, uint32_t kind) {
    return has_rescans(kind) && l->begun == 0;
}

/* A scan that is in the same state at the same offset as an earlier one must end as that did, so it
 * can stop there (Reps, "Maximal-munch tokenization in linear time"). */

static size_t next_checkpoint(const Lexer *l, size_t offset) {
    size_t index = offset < l->first_checkpoint ? 0 : (offset - l->first_checkpoint) / STRIDE + 1;
    return index < LENGTH(l->checkpoints) ? l->first_checkpoint + index * STRIDE : SIZE_MAX;
}

/* Whether `state` is among the known ones. `place` is where it stands, or would. */
static bool find_overrun(const Checkpoint *known, uint32_t state, size_t *place) {
    size_t low = 0, high = known->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (known->items[middle].state < state) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    *place = low;
    return low < known->count && known->items[low].state == state;
}

static void record_overrun(Lexer *l, size_t offset, Overrun overrun) {
    if (LENGTH(l->checkpoints) == 0) l->first_checkpoint = offset;
    if (offset % STRIDE != l->first_checkpoint % STRIDE) return;
    if (offset < l->first_checkpoint) {
        /* Recovery has taken the lexer back. */
        size_t added = (l->first_checkpoint - offset) / STRIDE, kept = LENGTH(l->checkpoints);
        for (size_t i = 0; i < added; i++) PUSH(&l->memory, l->checkpoints, (Checkpoint){0});
        memmove(&AT(l->checkpoints, added), &AT(l->checkpoints, 0), kept * sizeof(Checkpoint));
        for (size_t i = 0; i < added; i++) AT(l->checkpoints, i) = (Checkpoint){0};
        l->first_checkpoint = offset;
    }
    size_t index = (offset - l->first_checkpoint) / STRIDE, place;
    while (LENGTH(l->checkpoints) <= index) PUSH(&l->memory, l->checkpoints, (Checkpoint){0});
    Checkpoint *known = &AT(l->checkpoints, index);
    if (find_overrun(known, overrun.state, &place)) return;
    RESERVE(&l->memory, *known, known->count + 1);
    memmove(&known->items[place + 1], &known->items[place],
            (known->count++ - place) * sizeof overrun);
    known->items[place] = overrun;
}

static void forget_through(Lexer *l, size_t end) {
    for (; LENGTH(l->checkpoints) != 0 && l->first_checkpoint <= end; l->first_checkpoint += STRIDE)
        release(&l->memory, l->checkpoints.items[l->checkpoints.first++].items);
}

/* The longest match at `start` for an entry of MODES, of kind 0 if there is none. */
static Lexeme longest(Lexer *l, uint32_t mode, size_t start) {
    Lexeme best = scanned(0, start, start);
    uint32_t state = MODES[3 * mode], classes = MODES[3 * mode + 1];
    size_t offset = start, checkpoint = next_checkpoint(l, start), place;
    for (;; offset++) {
        if (offset == checkpoint) {
            const Checkpoint *known = &AT(l->checkpoints, (offset - l->first_checkpoint) / STRIDE);
            if (find_overrun(known, state, &place)) {
#if RESCANS
                Overrun overrun = known->items[place];
                if (overrun.kind != 0) best = scanned(overrun.kind, start, overrun.end);
#endif
                break;
            }
            checkpoint = next_checkpoint(l, offset);
        }
        int next = offset < l->length ? l->bytes[offset] : -1;
        uint32_t kind = accepted_kind(state, next);
        if (kind != 0) best = scanned(kind, start, offset);
        if (next < 0 || (state = TRANSITIONS[state + CLASSES[classes + (uint32_t)next]]) == 0)
            break;
    }
    size_t kept = has_rescans(best.kind) ? start : best.end;
    if (offset > kept + SHORT_OVERRUN) {
        Overrun overrun = {.state = MODES[3 * mode]};
        for (size_t at = start; at < offset; at++) {
            overrun.state = TRANSITIONS[overrun.state + CLASSES[classes + l->bytes[at]]];
#if RESCANS
            overrun.kind = at < best.end ? best.kind : 0u;
            overrun.end = best.end;
#endif
            if (at >= kept) record_overrun(l, at + 1, overrun);
        }
    }
    return best;
}

/* How much of the closer is matched after `byte` (Knuth, Morris and Pratt). */
static size_t advance_closer(const Lexer *l, size_t matched, uint8_t byte) {
    while (matched > 0 && l->closer.items[matched] != byte) matched = l->borders.items[matched - 1];
    return l->closer.items[matched] == byte ? matched + 1 : 0;
}

/* If a match opens a fence, runs it on through its first closer. False if there is none. */
static bool close_fence(Lexer *l, Lexeme *opener) {
    uint32_t fence = fence_of(opener->kind);
    if (fence == 0) return true;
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

/* Whether the text up to `end` is just a byte order mark, after which START still holds. */
static bool is_bom(const Lexer *l, size_t end) {
    return HAS_CONTEXT && end == 3 && starts_with_bom(l->bytes, end);
}

/* The token at `first`. A run of bytes at which no token starts is one unmatched token, and an
 * unclosed fence takes it to the end. */
static Lexeme find_lexeme(Lexer *l, size_t first) {
    Behind behind = l->behind;
    /* The fast half can find most tokens that begin a line or follow `more`, but not take them. */
    if ((l->at_line_start || (HAS_CONTEXT && l->begun != 0)) && LENGTH(l->checkpoints) == 0) {
        Match match = scan_apart(l, select_mode(l->mode, behind), first);
        if (match.kind != MISS && !has_rescans(match.kind))
            return scanned(match.kind, first, match.end);
    }
    for (size_t start = first; start < l->length; start++) {
        Lexeme match = longest(l, select_mode(l->mode, behind), start);
        if (match.kind == 0) {
            (void)pass(&behind, UNMATCHED, false, l->bytes, start, start + 1);
            if (is_bom(l, start + 1)) note_start(&behind);
            continue;
        }
        if (!may_rescan(l, match.kind) && !close_fence(l, &match)) break;
        return start == first ? match : scanned(UNMATCHED, first, start);
    }
    return scanned(UNMATCHED, first, l->length);
}

/* Whether layout holds where the next token began. */
static bool is_under_layout(const Lexer *l) {
    return HAS_LAYOUT && MODES[3 * l->first_mode + 2] != 0;
}

static bool ends_line(const Lexer *l, uint32_t kind) {
    return is_under_layout(l) && kind == NEWLINE;
}

static void start_line(Lexer *l) {
    l->at_line_start = l->measuring = true;
    l->column = l->ignored = 0;
}

/* Takes the line's next token into its indentation. */
static void measure(Lexer *l, Lexeme token) {
    for (size_t at = l->position; l->measuring && at < token.end; at++) {
        if (l->ignored > 0) {
            l->ignored--;
        } else if (l->bytes[at] == ' ') {
            l->column++;
        } else if (l->bytes[at] == '\t') {
            l->column += TAB_STOP - l->column % TAB_STOP;
        } else if (l->bytes[at] == '\f') {
            l->column = 0;
        } else {
            /* A continuation in the first column leaves it to the next line to be indented. */
            uint8_t last = l->bytes[token.end - 1];
            l->measuring = l->column == 0 && (last == '\n' || last == '\r');
            break;
        }
    }
    if (token.role == REAL) l->measuring = l->at_line_start = false;
}

/* These give true once they have set `out`, and false to go on in the phase that they leave. */

static bool give(Lexer *l, Lexeme *out, uint32_t kind, Role role, size_t end) {
    size_t start = l->position;
    uint32_t symbol = pass(&l->behind, kind, role == TRIVIA, l->bytes, start, end);
    *out = new_lexeme(reported_kind(kind), symbol, role, start, end);
    l->position = end;
    l->begun = 0;
    forget_through(l, end);
    if (is_bom(l, end) && l->phase == SCANNING) {
        note_start(&l->behind);
        l->phase = FIRST;
    }
    return true;
}

/* A token of layout. */
static bool give_empty(Lexer *l, Lexeme *out, uint32_t kind) {
    uint32_t symbol = pass(&l->behind, kind, false, l->bytes, 0, 0);
    *out = new_lexeme(kind, symbol, REAL, l->position, l->position);
    return true;
}

/* A lexeme that leaves no trace. */
static bool give_mark(const Lexer *l, Lexeme *out, uint32_t kind, Role role) {
    *out = new_lexeme(kind, kind, role, l->position, l->position);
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
    if (l->column != top.column) note_change(l, l->position, OF_BLOCKS);
    if (l->column > top.column) {
        PUSH(&l->memory, l->blocks, (Block){l->column, l->column});
        return give_empty(l, out, INDENT);
    }
    if (l->column == top.column || l->column == top.tolerated) {
        l->phase = SCANNING;
        return false;
    }
    if (l->column <= (depth >= 2 ? l->blocks.items[depth - 2].column : 0)) {
        l->blocks.count--;
        return give_empty(l, out, DEDENT);
    }
    LAST(l->blocks).tolerated = l->column;
    return give_mark(l, out, END, BAD_DEDENT);
}

static bool give_open_trivia(Lexer *l, Lexeme *out) {
    l->phase = CLOSING;
    for (size_t i = 0; i < l->pushes.count; i++) {
        l->open_trivia = l->pushes.items[i].opener;
        if (TOKENS[l->open_trivia.kind] & 1) return give_mark(l, out, END, OPEN_TRIVIA);
    }
    return false;
}

/* Runs a token's actions, and gives a fault if they would pass the limit. */
static bool give_overflow(Lexer *l, Lexeme *out, Lexeme token) {
    if (TOKENS[token.kind] >> 1 == 0 || run_actions(l, token.kind, token.start)) return false;
    l->phase = OVERFLOWED;
    return give_mark(l, out, END, TOO_MANY_MODES);
}

static bool give_finished(Lexer *l, Lexeme *out, Lexeme token) {
    if (give_overflow(l, out, token)) return true;
    if (ends_line(l, token.kind)) start_line(l);
    return give(l, out, token.kind, token.role, token.end);
}

static bool give_scanned(Lexer *l, Lexeme *out) {
    if (l->begun == 0) l->first_mode = l->mode;
    if (l->position == l->length) return give_open_trivia(l, out);
    Lexeme token = find_lexeme(l, l->position + l->begun);
    if (course_of(token.kind) == MORE) {
        note_byte(&l->behind, l->bytes[token.end - 1]);
        if (is_bom(l, token.end)) note_start(&l->behind);
        forget_through(l, token.end);
        l->begun = token.end - l->position;
        return give_overflow(l, out, token);
    }
    if ((l->at_line_start && ends_line(l, token.kind)) || (TOKENS[token.kind] & 1))
        token.role = TRIVIA;
    if (l->at_line_start) {
        measure(l, token);
        if (token.role == REAL && is_under_layout(l)) {
            /* The token is scanned once more after its INDENT or DEDENTs. */
            l->phase = INDENTING;
            if (give_indentation(l, out)) return true;
        }
    }
#if RESCANS
    if (token.role == REAL && may_rescan(l, token.kind)) {
        l->phase = UNDECIDED;
        l->undecided = token;
        return give_mark(l, out, UNMATCHED, REAL);
    }
#endif
    return give_finished(l, out, token);
}

/* Ends the last line and closes its blocks. */
static bool give_closing(Lexer *l, Lexeme *out) {
    if (!l->at_line_start && is_under_layout(l)) {
        start_line(l);
        return give_empty(l, out, NEWLINE);
    }
    if (l->blocks.count != 0) {
        note_change(l, l->position, OF_BLOCKS);
        l->blocks.count--;
        return give_empty(l, out, DEDENT);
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
        case FIRST:
            l->phase = SCANNING;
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
        default:
            /* ENDED, since nothing is scanned while a token is UNDECIDED. */
            return new_lexeme(END, symbol_of(END, l->behind), REAL, l->position, l->position);
        }
    }
}

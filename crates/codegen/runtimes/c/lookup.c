/* ---- A parse in progress: how to read its tables, its stack and its lookahead ---- */

/* A word of CODE has its operation in the low bits, and an argument above them. */
enum { OP_BITS = 4, OP_MASK = (1 << OP_BITS) - 1 };
enum {
    OP_SWITCH, /* Branches on the next token: a row; then its bounds, and the address of each arm.
                */
    OP_TAKE,   /* Consumes it: 0 or 1 + the kind to report, under the number of pushes put off. */
    OP_ENTER,
    OP_EXIT,
    OP_WRAP,
    OP_PUSH,
    OP_JUMP,
    OP_RETURN,
    OP_OPEN,  /* Notes that the next token opens a bracket. */
    OP_GUARD, /* Fails in a state unless some open rule can go on with the next token. */
    OP_FAIL,
    OP_PEEK, /* Branches on later tokens: a node; then a state to retry, and each choice's address.
              */
    OP_FINISH, /* 0, or 1 + the kind of the root of an empty tree. */
    OP_DEFER,  /* Stands for OP_PEEK in a grammar that DEFERS: 0, or 1 + the node of a test. */
};

/* No search of the stack passes more frames than this, so that errors cost a constant each. */
enum { SEARCH_DEPTH = 64 };
/* A deep decision that is still open after this many tokens takes its default. */
enum { MOST_PEEKED = 1024 };
/* How much trivia the fast machine can hold back before one token. */
enum { MOST_HELD = 16 };
/* Marks a symbol in the lookahead that recovery made up. It has no lexeme. */
enum { INVENTED = 0x8000 };
/* The choice with which a test says that its tokens do not settle the decision. */
enum { DEFERRED = 1 << 24 };
#define NO_CHOICE UINT32_MAX
#define NO_OPENER SIZE_MAX

enum { SET_WORDS = (SYMBOLS + 31) / 32 };

typedef struct {
    uint32_t words[SET_WORDS];
} SymbolSet;

typedef struct {
    /* Where the rule goes on when its callee returns. */
    uint32_t state;
    /* The offset of the rule's open bracket. */
    size_t opener;
} Frame;

typedef struct {
    /* How many tokens are to be consumed before it is due. */
    size_t wait;
    mylang_error *error;
} Pending;

/* What one recovery leaves for the next. */
typedef struct {
    /* The state in which the parse began. */
    uint32_t entry;
    /* 1 + the start of the token at which the last recovery ran, or 0. */
    size_t last;
    /* Likewise, of a token at which an error would be the same mistake again. */
    size_t quiet;
    /* How many tokens in a row, up to `quiet`, had no repair. */
    size_t dropped;
    /* How many INDENTs became garbage and still have a DEDENT to come. Until then, more errors of
     * indentation are the same mistake. */
    size_t stray_indents;
    /* An error that starts before this offset is in text that the last one has covered. */
    size_t covered;
    /* The point and the token of the last two errors, and how many errors there have been since a
     * repair last held as far as a trial looks. */
    uint64_t recent[2];
    size_t unresolved;
    /* 1 + the start of the last token at which a repair steered the lexer, or 0. */
    size_t steered;
    /* How many bytes recovery has scanned again. */
    uint64_t rescanned;
    /* The parse has begun again. That input is left over is reported only once. */
    bool restarted;
    /* How many errors hindsight has looked at, and how many bytes it has parsed again. */
    size_t reviewed, replayed;
    /* Errors before this offset have been reported, or left out. */
    size_t settled;
} History;

typedef struct Deferrals Deferrals;
typedef struct Hindsight Hindsight;

typedef struct {
    mylang_events cursor;
    Lexer lexer;
    /* The next state to run; 0 when finished. */
    uint32_t state;
    /* A guard has found a caller that accepts the next token, so later guards need not search. */
    bool accepted;
    bool too_deep, skips_trivia;

    /* The callers, and then at `depth` the running rule's frame, which always exists. */
    LIST(Frame) frames;
    size_t depth, depth_limit;

    /* What is scanned but not yet reported, and the symbols of the real tokens among it. */
    LIST(Lexeme) queue;
    LIST(uint16_t) symbols;
    Lexeme held[MOST_HELD];

    /* The batch of events, which owns its errors. */
    LIST(mylang_event) out;
    bool out_has_errors;
    /* Whether gaps are events, as a tree needs. */
    bool keeps_gaps;
    /* Node kinds and gaps that wait for a real token to show that they belong in the stream. */
    LIST(uint32_t) tentative;
    LIST(Pending) errors;
    /* Garbage was let go early, so the last event is no exit that a wrap could follow. */
    bool interrupted;
    bool has_root;

    History history;
    /* The stack of a trial. */
    LIST(uint32_t) pushed;
    /* The lookahead before a trial that steers the lexer, and the words of a message. */
    LIST(char) saved;
    LIST(uint32_t) words;
    /* The symbols that a search may insert, and the steps that paused threads have come to. */
    LIST(uint32_t) insertions, steps;
    /* Made when a guess is first tested. */
    Hindsight *hindsight;

    /* For completion: 1 + the offset of the byte that ends the text, and what could come there. */
    size_t caret;
    SymbolSet offered;
    bool has_offered;
    /* 1 + the index of a symbol that trials do not take for a name if it is a soft keyword. */
    size_t keyword_at;

#if DEFERS
    /* Made when threads first run. */
    Deferrals *deferrals;
    /* What they chose at the decisions in the lookahead, the last first. */
    LIST(uint32_t) choices;
    /* What all their readings would have accepted at the error that is coming. */
    SymbolSet foreseen;
    bool has_foreseen;
    /* The limit on work, and whether it has been passed. */
    size_t max_work;
    bool gave_up;
#endif
} Parser;

#define MEMORY(p) (&(p)->lexer.memory)

INLINE bool contains(uint32_t set, uint32_t symbol) {
    return SETS[set + symbol / 32] >> symbol % 32 & 1;
}

INLINE uint32_t address_of(uint32_t state) {
    return STATES[4 * state];
}

/* A row is flat, with an arm number for each symbol within its bounds, or else has the number of a
 * page for each PAGE symbols. These are macros since arrays differ in the width of their numbers. */
enum { PAGE = 32, PAGED = 0x8000 };
#define IS_ON_PAGE(bounds, symbol) (HAS_PAGES && (bounds) >> 16 > PAGED + (symbol) / PAGE)
#define ARM_NUMBER(rows, row, bounds, symbol)                                                    \
    ((symbol) - ((bounds) >> 16) < ((bounds) & 0xffff) ? (rows)[(row) + (symbol) - ((bounds) >> 16)] \
     : IS_ON_PAGE(bounds, symbol) ? (rows)[(rows)[(row) + (symbol) / PAGE] * PAGE + (symbol) % PAGE] \
                                  : 0u)

/* The address of the arm for `symbol`; `at` is the address after the OP_SWITCH. */
INLINE uint32_t arm_of(uint32_t row, uint32_t at, uint32_t symbol) {
    uint32_t bounds = CODE[at];
    return CODE[at + 1 + ARM_NUMBER(ROWS, row, bounds, symbol)];
}

/* A deep decision, which is at `node` and asks for the token `depth` places after the next. */
typedef struct {
    uint32_t node, depth, choice;
    /* That token fits no choice, and is surely the one at fault. */
    bool at_fault;
} Peek;

/* Gives the decision its token. True once it has a choice. */
static bool decides(Peek *peek, uint32_t symbol) {
    for (uint32_t i = 0; i != LOOKAHEAD[peek->node]; i++) {
        if (!contains(LOOKAHEAD[peek->node + 3 + 2 * i], symbol)) continue;
        uint32_t target = LOOKAHEAD[peek->node + 4 + 2 * i];
        if (target & 1) {
            peek->choice = target >> 1;
            return true;
        }
        peek->node = target >> 1;
        peek->choice = LOOKAHEAD[peek->node + 1];
        return peek->depth++ == MOST_PEEKED;
    }
    peek->choice = LOOKAHEAD[peek->node + 1];
    peek->at_fault = LOOKAHEAD[peek->node + 2] != 0;
    return true;
}

static void reserve_frames(Parser *p, size_t pushes) {
    RESERVE(MEMORY(p), p->frames, p->depth + pushes + 1);
    while (p->frames.count < p->frames.capacity)
        p->frames.items[p->frames.count++] = (Frame){0, NO_OPENER};
}

/* UNKNOWN if every frame within reach may end here. */
typedef enum { ACCEPTED, REFUSED, UNKNOWN } Verdict;

/* Whether the rest of a rule may end before the next token: one of these, or 1 + the set of the
 * tokens that pass its tests. */
enum { MAY_NOT_END, MAY_END };

INLINE uint32_t ending_of(uint32_t state) {
    return STATES[4 * state + 3];
}

/* Whether a caller can go on with `symbol` once the rules above it have ended. */
OUTLINE Verdict verdict(const Frame *frames, size_t depth, uint32_t symbol) {
    for (size_t i = 1; i <= depth && i <= SEARCH_DEPTH; i++) {
        uint32_t state = frames[depth - i].state;
        if (contains(STATES[4 * state + 2], symbol)) return ACCEPTED;
        uint32_t ending = ending_of(state);
        if (ending != MAY_END && (ending == MAY_NOT_END || !contains(ending - 1, symbol)))
            return REFUSED;
    }
    return UNKNOWN;
}

OUTLINE void enqueue(Parser *p, Lexeme lexeme) {
    if (lexeme.role == REAL) PUSH(MEMORY(p), p->symbols, lexeme.symbol);
    PUSH(MEMORY(p), p->queue, lexeme);
}

/* Threads read most of the text before the fast parser does, so they try the fast lexer too. */
INLINE Lexeme scan_ahead(Lexer *l) {
    if (!DEFERS || !is_plain(l)) return next_lexeme(l);
    size_t start = l->position;
    Match match = if_ordinary(scan_apart(l, fast_mode(l->mode, l->behind), start), start);
    if (match.kind == MISS || match.traits >> 1 != 0) return next_lexeme(l);
    l->position = match.end;
    return new_lexeme(reported_kind(match.kind), fast_pass(&l->behind, match, l->bytes, start),
                      match.traits & 1 ? TRIVIA : REAL, start, match.end);
}

/* The symbol of the token `n` places after the next, or `?` from an undecided token on. */
static uint32_t look(Parser *p, size_t n) {
    while (LENGTH(p->symbols) <= n) {
        if (RESCANS && p->lexer.phase == UNDECIDED) return UNMATCHED;
        enqueue(p, scan_ahead(&p->lexer));
    }
    return AT(p->symbols, n) & (INVENTED - 1);
}

/* Whether the token `n`, which has been looked at, is undecided or comes after one that is. */
INLINE bool is_undecided(const Parser *p, size_t n) {
    return RESCANS && p->lexer.phase == UNDECIDED && n + 1 >= LENGTH(p->symbols);
}

/* As `look`, but MISS from an undecided token on. */
INLINE uint32_t look_known(Parser *p, size_t n) {
    uint32_t symbol = look(p, n);
    return is_undecided(p, n) ? MISS : symbol;
}

/* Follows a deep decision whose next token is `from` places ahead. */
static Peek peek_ahead(Parser *p, uint32_t node, size_t from) {
    for (Peek peek = {node, 1, 0, false};;) {
        uint32_t symbol = look_known(p, from + peek.depth);
        if (RESCANS && symbol == MISS) return (Peek){.choice = DEFERRED};
        if (decides(&peek, symbol)) return peek;
    }
}

static bool next_is_invented(const Parser *p) {
    return LENGTH(p->symbols) != 0 && (AT(p->symbols, 0) & INVENTED);
}

static bool has_invented(const Parser *p) {
    for (size_t i = 0; i < LENGTH(p->symbols); i++)
        if (AT(p->symbols, i) & INVENTED) return true;
    return false;
}

/* The place in the queue of the real token number `n`, which has been looked at. */
static size_t place_of(const Parser *p, size_t n) {
    for (size_t place = 0; place < LENGTH(p->queue); place++)
        if (AT(p->queue, place).role == REAL && n-- == 0) return place;
    return 0;
}

static size_t start_of(const Parser *p, size_t n) {
    return AT(p->queue, place_of(p, n)).start;
}

/* The shorter part moves, since the lookahead may be long and edits are near one of its ends. */
static uint32_t remove_ahead(Parser *p, size_t n) {
    uint32_t symbol = AT(p->symbols, n);
    if (n <= LENGTH(p->symbols) / 2) {
        memmove(&AT(p->symbols, 1), &AT(p->symbols, 0), n * sizeof *p->symbols.items);
        p->symbols.first++;
    } else {
        p->symbols.count--;
        memmove(&AT(p->symbols, n), &AT(p->symbols, n + 1),
                (LENGTH(p->symbols) - n) * sizeof *p->symbols.items);
    }
    return symbol;
}

static void insert_ahead(Parser *p, size_t n, uint32_t symbol) {
    if (p->symbols.first != 0 && n <= LENGTH(p->symbols) / 2) {
        p->symbols.first--;
        memmove(&AT(p->symbols, 0), &AT(p->symbols, 1), n * sizeof *p->symbols.items);
    } else {
        RESERVE(MEMORY(p), p->symbols, p->symbols.count + 1);
        memmove(&AT(p->symbols, n + 1), &AT(p->symbols, n),
                (LENGTH(p->symbols) - n) * sizeof *p->symbols.items);
        p->symbols.count++;
    }
    AT(p->symbols, n) = (uint16_t)symbol;
}

/* Turns the real token number `n` into garbage. Nothing before it is invented. */
static void discard(Parser *p, size_t n) {
    AT(p->queue, place_of(p, n)).role = GARBAGE;
    remove_ahead(p, n);
}

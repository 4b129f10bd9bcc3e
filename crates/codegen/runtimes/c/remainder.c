/* ---- What the stack would accept, and how far a parse would get ---- */

enum { MAY_BE_EMPTY = 1, OPENS_BRACKET = 2 };
/* A trial that consumes this many tokens has succeeded. */
enum { HORIZON = 1000 };
/* A trial stops after returning from this many of the real stack's frames. */
enum { MOST_RETURNS = 256 };

/* An item that is still to come, in the rule at `depth` on the stack. An `id` of 0 means none. */
typedef struct {
    uint32_t id;
    /* The tokens that can begin it, and that can begin it or a later item of its rule. */
    uint32_t first, sync;
    uint32_t next;
    /* The state that parses it, or 0 where a node of kind `exit` closes. */
    uint32_t state, exit;
    uint32_t flags;
    /* The kind of the token whose bracket it closes, or 0. */
    uint32_t closes;
    size_t depth;
} Place;

/* A walk over what remains of each open rule, from the innermost outwards. */
typedef struct {
    uint32_t next;
    size_t depth, floor;
} Remainder;

static Remainder remainder_of(const Parser *p, uint32_t state, size_t callers) {
    return (Remainder){STATES[4 * state + 1], p->depth,
                       p->depth > callers ? p->depth - callers : 0};
}

static Place place_at(uint32_t id, size_t depth) {
    uint32_t at = 7 * id;
    return (Place){id,             POINTS[at],     POINTS[at + 1], POINTS[at + 2], POINTS[at + 3],
                   POINTS[at + 4], POINTS[at + 5], POINTS[at + 6], depth};
}

static bool is_same_place(Place one, Place other) {
    return one.id == other.id && one.depth == other.depth;
}

static Place next_place(const Parser *p, Remainder *rest) {
    while (rest->next == 0) {
        if (rest->depth == rest->floor) return (Place){0};
        rest->next = STATES[4 * p->frames.items[--rest->depth].state + 1];
    }
    Place place = place_at(rest->next, rest->depth);
    rest->next = place.next;
    return place;
}

/* The next item that can begin with `symbol`. */
static Place find_place(const Parser *p, Remainder *rest, uint32_t symbol) {
    for (;;) {
        Place place = next_place(p, rest);
        if (place.id == 0 || contains(place.first, symbol)) return place;
        if (!contains(place.sync, symbol)) rest->next = 0;
    }
}

/* The item that accepts the end of the text, at the bottom of the stack. */
static Place end_place(const Parser *p, uint32_t state) {
    Remainder rest = remainder_of(p, state, SIZE_MAX);
    return find_place(p, &rest, END);
}

static bool has(const SymbolSet *symbols, uint32_t symbol) {
    return symbols->words[symbol / 32] >> symbol % 32 & 1;
}

static void add_one(SymbolSet *symbols, uint32_t symbol) {
    symbols->words[symbol / 32] |= (uint32_t)1 << symbol % 32;
}

static void add_all(SymbolSet *symbols, uint32_t set) {
    for (uint32_t i = 0; i < SET_WORDS; i++) symbols->words[i] |= SETS[set + i];
}

static void leave_out(SymbolSet *symbols, uint32_t symbol) {
    symbols->words[symbol / 32] &= ~((uint32_t)1 << symbol % 32);
}

/* The first kind of a set from `least` on, or KINDS. */
static uint32_t kind_from(uint32_t set, uint32_t least) {
    while (least < KINDS && !contains(set, least)) least++;
    return least;
}

static SymbolSet kinds_of(const SymbolSet *symbols) {
    if (!HAS_CONTEXT) return *symbols;
    SymbolSet kinds = {{0}};
    for (uint32_t symbol = 0; symbol < SYMBOLS; symbol++)
        if (has(symbols, symbol)) add_one(&kinds, kind_of(symbol));
    return kinds;
}

static bool has_end(const SymbolSet *symbols) {
    SymbolSet kinds = kinds_of(symbols);
    return has(&kinds, END);
}

typedef struct {
    SymbolSet symbols;
    /* The first item that cannot be left out. */
    Place required;
} Expected;

static bool requires_one(const Expected *expected, uint32_t symbol) {
    return expected->required.id != 0 && contains(expected->required.first, symbol);
}

/* What `state` and its callers accept. `actual` is not among it: the sets know nothing of a
 * non-associative operator that has just been used. */
static Expected expected_at(const Parser *p, uint32_t state, uint32_t actual) {
    Expected expected = {0};
    /* As `verdict`, for 32 symbols at a time. `open` has those that no rule has refused yet. */
    for (uint32_t word = 0; word < SET_WORDS; word++) {
        uint32_t open = UINT32_MAX;
        for (size_t i = 0; open != 0 && i <= p->depth && i <= SEARCH_DEPTH; i++) {
            uint32_t at = i == 0 ? state : p->frames.items[p->depth - i].state;
            uint32_t ending = ending_of(at);
            expected.symbols.words[word] |= open & SETS[STATES[4 * at + 2] + word];
            if (ending != MAY_END) open &= ending == MAY_NOT_END ? 0u : SETS[ending - 1 + word];
        }
    }
    Remainder rest = remainder_of(p, state, SEARCH_DEPTH);
    for (Place place; expected.required.id == 0 && (place = next_place(p, &rest)).id != 0;)
        if (!(place.flags & MAY_BE_EMPTY)) expected.required = place;
    leave_out(&expected.symbols, actual);
    return expected;
}

/* What a node of a deep decision has edges for. */
static Expected expected_ahead(uint32_t node, uint32_t actual) {
    Expected expected = {0};
    for (uint32_t i = 0; i != LOOKAHEAD[node]; i++)
        add_all(&expected.symbols, LOOKAHEAD[node + 3 + 2 * i]);
    leave_out(&expected.symbols, actual);
    return expected;
}

/* A walk up to `end`, or as far as a search goes. */
typedef struct {
    Remainder rest;
    Place end;
    /* The depth of a rule in which it has passed an opener: that bracket never opened. */
    size_t unopened;
    /* Whether the last item closes a bracket that is open. */
    bool closes;
} Walk;

static Walk walk_to(const Parser *p, uint32_t state, Place end) {
    /* Paused threads have no state of the machine's, and no repair of theirs walks. */
    Remainder rest = state != UINT32_MAX ? remainder_of(p, state, SEARCH_DEPTH) : (Remainder){0};
    return (Walk){rest, end, SIZE_MAX, false};
}

static Place next_item(const Parser *p, Walk *walk) {
    Place place = next_place(p, &walk->rest);
    if (is_same_place(place, walk->end)) return (Place){0};
    if (place.flags & OPENS_BRACKET) walk->unopened = place.depth;
    walk->closes = place.closes != 0 && walk->unopened != place.depth;
    return place;
}

static Place next_closer(const Parser *p, Walk *walk) {
    for (;;) {
        Place place = next_item(p, walk);
        if (place.id == 0 || walk->closes) return place;
    }
}

/* How many tokens of the lookahead, up to `most`, are consumed from `state` above the lowest
 * `depth` frames. There are no events, and the stack is not changed. */
#if DEFERS
static size_t trial(Parser *p, uint32_t state, size_t depth, size_t most);
#else
static size_t trial(Parser *p, uint32_t state, size_t depth, size_t most) {
    size_t taken = 0, returns = 0, keyword_at = p->keyword_at;
    p->pushed.count = 0;
    for (uint32_t at = address_of(state); taken < most;) {
        uint32_t word = CODE[at++], argument = word >> OP_BITS;
        switch (word & OP_MASK) {
        case OP_SWITCH:
            at = arm_of(argument, at, look(p, taken));
            break;
        case OP_TAKE:
            argument = taken + 1 == keyword_at ? argument & 0xffff : 0;
            if (argument != 0 && argument - 1 != kind_of(look(p, taken))) return taken;
            taken++;
            break;
        case OP_PUSH:
            PUSH(MEMORY(p), p->pushed, argument);
            break;
        case OP_JUMP:
            at = address_of(argument);
            break;
        case OP_RETURN:
            if (p->pushed.count != 0) {
                at = address_of(p->pushed.items[--p->pushed.count]);
            } else if (returns++ == MOST_RETURNS) {
                return taken;
            } else {
                at = address_of(p->frames.items[--depth].state);
            }
            break;
        case OP_PEEK:
            /* What follows is not known, and may make it a keyword. */
            if (taken + 1 == keyword_at) keyword_at = 0;
            at = CODE[at + 1 + peek_ahead(p, argument, taken).choice];
            break;
        case OP_FAIL:
            return taken;
        case OP_FINISH:
            return most;
        default:
            /* A token that a guard would refuse fails a little later, and here that is as good. */
            break;
        }
    }
    return most;
}
#endif

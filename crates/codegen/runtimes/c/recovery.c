/* ---- Recovery from a syntax error ----
 *
 * The candidates are edits of one token, and closing up to an open rule that can go on. Each is
 * tried, and the one that consumes the most tokens wins; among equals, the earliest. If none gets
 * anywhere the token becomes garbage, and the next is tried likewise without a new error. */

/* An error fewer than this many tokens after a repair is taken to be the same mistake. */
enum { QUIET_RUN = 3 };
/* How many places are tried when closing up, and how many tokens must bear one out. */
enum { MOST_PLACES = 4, CLOSING_RUN = 2 };
/* How much garbage in a row is held back. */
enum { MOST_HELD_GARBAGE = 32 };

typedef struct {
    bool deletes;
    /* A symbol, or END for none. */
    uint32_t inserts;
    Place closes_to;
} Repair;

/* The search for a repair of the token `index` places ahead, where the parser is in `state`. */
typedef struct {
    uint32_t state;
    size_t index;
    bool has_best;
    Repair best;
    /* How many of the text's tokens, from the one at fault on, `best` consumes. */
    size_t consumed;
} Search;

static void attempt(Parser *p, Search *search, Repair repair) {
    if (search->consumed == HORIZON) return;
    bool inserts = repair.inserts != END, closes = repair.closes_to.id != 0;
    uint32_t deleted = repair.deletes ? remove_ahead(p, search->index) : END;
    if (inserts) insert_ahead(p, search->index, repair.inserts);
    size_t before = search->index + inserts;
    size_t taken = trial(p, closes ? repair.closes_to.state : search->state,
                         closes ? repair.closes_to.depth : p->depth, before + HORIZON);
    if (inserts) remove_ahead(p, search->index);
    if (repair.deletes) insert_ahead(p, search->index, deleted);

    size_t consumed = taken > before ? taken - before : 0;
    if (consumed > search->consumed && (!closes || consumed >= CLOSING_RUN)) {
        search->has_best = true;
        search->best = repair;
        search->consumed = consumed;
    }
}

static void try_insertions(Parser *p, Search *search, const Expected *expected, bool deletes) {
    /* The token that a rule is waiting for is the likeliest to be missing. */
    for (int required = 1; required >= 0; required--) {
        for (uint32_t symbol = 1; symbol < SYMBOLS; symbol++) {
            uint32_t kind = kind_of(symbol);
            if (kind == END || !has(&expected->symbols, symbol)) continue;
            /* The lexer pairs these, so one more would only put the error off. */
            if (HAS_LAYOUT && (kind == INDENT || kind == DEDENT)) continue;
            if (requires_one(expected, symbol) == required)
                attempt(p, search, (Repair){.deletes = deletes, .inserts = symbol});
        }
    }
}

/* Whether the parser could go on with `symbol` in place of the token at fault. */
static bool would_fit(Parser *p, const Search *search, uint32_t symbol) {
    insert_ahead(p, search->index, symbol);
    size_t taken = trial(p, search->state, p->depth, search->index + 1);
    remove_ahead(p, search->index);
    return taken > search->index;
}

static void try_edits(Parser *p, Search *search, const Expected *expected, uint32_t actual) {
    if (kind_of(actual) != UNMATCHED) try_insertions(p, search, expected, false);
    if (kind_of(actual) == END) return;
    attempt(p, search, (Repair){.deletes = true});
    try_insertions(p, search, expected, true);
}

static void try_closing(Parser *p, Search *search, const Expected *expected, bool deletes) {
    /* A block whose INDENT is missing has no DEDENT either, so its rule cannot go on. */
    bool unindented = HAS_LAYOUT && requires_one(expected, INDENT);
    uint32_t symbol = look(p, deletes);
    Remainder rest = remainder_of(p, search->state, SEARCH_DEPTH);
    for (int i = 0; i < MOST_PLACES; i++) {
        Place place = find_place(p, &rest, symbol);
        if (place.id == 0) break;
        if (!unindented || place.depth < expected->required.depth)
            attempt(p, search, (Repair){.deletes = deletes, .closes_to = place});
    }
}

/* Whether the entry rule, begun again at the next token, gets further than the best repair. */
static bool gains_by_restart(Parser *p, const Search *search) {
    size_t to_beat = search->consumed < QUIET_RUN ? QUIET_RUN - 1 : search->consumed;
    return search->consumed < HORIZON && trial(p, p->history.entry, 0, to_beat + 1) > to_beat;
}

/* The bracket or mode that the best repair leaves without its closer. */
static Opener left_open(const Parser *p, const Search *search, const Expected *expected,
                        uint32_t actual) {
    Opener opener = {END, 0};
    Place end = search->best.closes_to;
    if (!search->has_best) return opener;
    if (end.id == 0) {
        uint32_t inserted = search->best.inserts;
        if (inserted == END || !requires_one(expected, inserted) || expected->required.closes == 0)
            return opener;
        end.id = expected->required.next;
        end.depth = expected->required.depth;
    }
    opener = unclosed(p, search->state, end.id, end.depth);
    bool ends_in_mode = kind_of(actual) == END && p->lexer.pushes.count != 0;
    return opener.kind == END && ends_in_mode ? LAST(p->lexer.pushes).opener : opener;
}

static void report_mismatch(Parser *p, const Search *search, const SymbolSet *expected,
                            Opener opener) {
    History *history = &p->history;
    size_t place = place_of(p, search->index);
    Lexeme token = AT(p->queue, place);
    history->last = 1 + token.start;
    /* Unmatched text is a mistake of its own, unless it is part of a longer muddle. */
    bool stands_alone = token.kind == UNMATCHED && search->has_best;
    if (history->quiet != history->last) {
        history->dropped = 0;
    } else if (history->dropped > 0 || !stands_alone) {
        return;
    }
    if (history->restarted && has_end(expected)) return;
    if (HAS_LAYOUT && token.kind == DEDENT && history->stray_indents > 0) return;
    if (place != 0 && AT(p->queue, place - 1).role >= BAD_DEDENT) return;

    SymbolSet kinds = kinds_of(expected);
    size_t count = 0;
    for (uint32_t kind = 0; kind < KINDS; kind++) count += has(&kinds, kind);
    Record *record = postpone(p, search->index, MYLANG_ERROR_UNEXPECTED, token.start, count);
    record->error.end = token.end;
    record->error.found = (mylang_token_kind)token.kind;
    /* The same token would have done after another gap. */
    if (has(&kinds, token.kind)) record->error.private_word = remark_on(token.symbol);
    name_opener(&record->error, opener);
    for (uint32_t kind = 0; kind < KINDS; kind++)
        if (has(&kinds, kind))
            record->expected[record->error.expected_count++] = (mylang_token_kind)kind;
}

/* Leaves out every item from `state` up to `end`, closing the nodes on the way. */
static uint32_t close_up(Parser *p, uint32_t state, Place end) {
    Remainder rest = remainder_of(p, state, SIZE_MAX);
    for (;;) {
        Place place = next_place(p, &rest);
        if (place.id == 0 || (place.id == end.id && place.depth == end.depth)) break;
        if (place.state == 0) {
            report_exit(p, place.exit);
        } else if (!(place.flags & MAY_BE_EMPTY)) {
            report_gap(p);
        }
        if (place.flags & OPENS_BRACKET) p->frames.items[place.depth].opener = NO_OPENER;
    }
    p->depth = end.depth;
    return end.state;
}

static uint32_t close_all(Parser *p, uint32_t state) {
    Place end = end_place(p, state);
    return end.id != 0 ? close_up(p, state, end) : 0;
}

static uint32_t apply(Parser *p, const Search *search) {
    History *history = &p->history;
    Repair repair = search->has_best ? search->best : (Repair){.deletes = true};
    if (repair.deletes) {
        uint32_t kind = kind_of(look(p, search->index));
        if (HAS_LAYOUT && kind == INDENT) history->stray_indents++;
        if (HAS_LAYOUT && kind == DEDENT && history->stray_indents > 0) history->stray_indents--;
        discard(p, search->index);
    }
    history->quiet = 0;
    if (search->consumed < QUIET_RUN) {
        look(p, search->index + search->consumed);
        history->quiet = 1 + start_of(p, search->index + search->consumed);
    }
    if (search->has_best) {
        history->dropped = 0;
    } else if (++history->dropped >= MOST_HELD_GARBAGE) {
        interrupt(p);
    }
    if (repair.inserts != END) insert_ahead(p, search->index, repair.inserts | INVENTED);
    return repair.closes_to.id != 0 ? close_up(p, search->state, repair.closes_to) : search->state;
}

/* Past the stack's limit: one error, and then a token of garbage at each call. */
static uint32_t abandon(Parser *p, uint32_t state, uint32_t actual) {
    if (p->history.last != SIZE_MAX) {
        p->history.last = SIZE_MAX;
        postpone(p, 0, MYLANG_ERROR_TOO_DEEP, start_of(p, 0), 0);
    }
    if (kind_of(actual) == END) {
        p->too_deep = false;
        return close_all(p, state);
    }
    discard(p, 0);
    interrupt(p);
    return state;
}

/* `state` cannot go on with the next token. Gives the state to go on from. */
OUTLINE uint32_t recover(Parser *p, uint32_t state) {
    p->accepted = false;
    uint32_t actual = look(p, 0);
    const SymbolSet *foreseen = NULL;
    bool is_stuck = false;
#if DEFERS
    if (p->has_foreseen) foreseen = &p->foreseen;
    p->has_foreseen = false;
    p->choices.count = 0;
    /* Short of work, the machine may not get as far as a trial did. It must still move on. */
    is_stuck = p->gave_up && p->history.last == 1 + start_of(p, 0);
#endif
    if (next_is_invented(p)) {
        p->symbols.first++;
        return state;
    }
    if (p->too_deep) return abandon(p, state, actual);
    Expected expected = expected_at(p, state, actual);
    const SymbolSet *listed = foreseen ? foreseen : &expected.symbols;
    Search search = {.state = state};
    if (kind_of(actual) == END) {
        search.has_best = true;
        search.best.closes_to = end_place(p, state);
        search.consumed = HORIZON;
    } else if (!is_stuck) {
        try_edits(p, &search, &expected, actual);
        try_closing(p, &search, &expected, false);
        try_closing(p, &search, &expected, true);
    }
    /* Input that is left over is parsed by the entry rule again, so that one early closer does not
     * cost every later node. */
    if (!is_stuck && has_end(&expected.symbols) && gains_by_restart(p, &search)) {
        report_mismatch(p, &search, listed, (Opener){END, 0});
        close_all(p, state);
        p->history.restarted = true;
        return p->history.entry;
    }
    report_mismatch(p, &search, listed, left_open(p, &search, &expected, actual));
    return apply(p, &search);
}

/* A deep decision in `state` has no edge at `node` for the token `index` places ahead. If an edit
 * there helps, makes it. Otherwise the parser takes some choice and fails at that token. */
OUTLINE bool repair_ahead(Parser *p, uint32_t state, size_t index, uint32_t node) {
    if (has_invented(p) || p->history.last > start_of(p, index)) return false;
    uint32_t actual = look(p, index);
    Expected expected = expected_ahead(node, actual);
    Search search = {.state = state, .index = index};
    /* The decision knows what may follow any use of its rule, and only this use counts. */
    for (uint32_t symbol = 0; symbol < SYMBOLS; symbol++)
        if (has(&expected.symbols, symbol) && !would_fit(p, &search, symbol))
            leave_out(&expected.symbols, symbol);
    try_edits(p, &search, &expected, actual);
    /* After a poor edit, closing up may do better. The error is reported here all the same, where
     * every choice is still known. */
    search.has_best = search.consumed >= QUIET_RUN;
    report_mismatch(p, &search, &expected.symbols, (Opener){END, 0});
    if (search.has_best) {
        apply(p, &search);
    } else {
        p->history.quiet = p->history.last;
        p->history.dropped = 1;
    }
    return search.has_best;
}

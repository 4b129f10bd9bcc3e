/* ---- Recovery from a syntax error ----
 *
 * It reports and makes the best repair. If none gets anywhere the token becomes garbage, and the
 * next is tried likewise without a new error. */

/* How much garbage in a row is held back. */
enum { MOST_HELD_GARBAGE = 32 };
/* How many places inside brackets are tried for text that is left over. */
enum { MOST_INSIDES = 64 };

/* The opener for `closer` among the tokens that the machine has not come to, up to `index`. */
static Opener opener_ahead(Parser *p, size_t index, uint32_t closer) {
    SymbolSet kinds = {{0}};
    for (uint32_t id = 1; id < COUNT_OF(POINT_NAMES); id++) {
        Place place = place_at(id, 0);
        if (place.closes != 0 && contains(place.first, closer)) add_one(&kinds, place.closes);
    }
    size_t closed = 0;
    for (size_t place = place_of(p, index); place-- != 0;) {
        Lexeme token = AT(p->queue, place);
        if (token.role != REAL) continue;
        if (!has(&kinds, token.kind)) {
            closed += token.kind == kind_of(closer);
        } else if (closed-- == 0) {
            return (Opener){token.kind, token.start};
        }
    }
    return (Opener){END, 0};
}

/* The bracket or mode that the best repair leaves without its closer. */
static Opener left_open(Parser *p, const Search *s) {
    Opener none = {END, 0};
    uint32_t closer = s->best.inserts;
    if (!s->has_best || (closer == END && s->best.closes_to.id == 0)) return none;
    Opener ahead = s->index != 0 ? opener_ahead(p, s->index, closer) : none;
    if (ahead.kind != END) return ahead;
    Walk walk = walk_to(p, s->state, s->best.closes_to);
    for (Place place; (place = next_closer(p, &walk)).id != 0;) {
        Opener opener = {place.closes, p->frames.items[place.depth].opener};
        if (opener.start == NO_OPENER) continue;
        bool is_awaited = s->index != 0 || is_same_place(place, s->expected.required);
        return closer == END || (is_awaited && contains(place.first, closer)) ? opener : none;
    }
    bool ends_in_mode = closer == END && s->found.kind == END && p->lexer.pushes.count != 0;
    return ends_in_mode ? LAST(p->lexer.pushes).opener : none;
}

/* After a lost bracket, each item of a list is wrong in the same way. So an error is left out if it
 * repeats one of the last two, unless it is plainly a mistake of its own. */
static bool is_echo(History *history, const Search *s) {
    uint32_t inserted = s->has_best && !s->best.deletes ? kind_of(s->best.inserts) : END;
    bool is_plain_mistake = s->found.kind == UNMATCHED || text_length(inserted) == 1;
    uint64_t error = (uint64_t)STATES[4 * s->state + 1] * KINDS + s->found.kind;
    bool repeats = error == history->recent[0] || error == history->recent[1];
    repeats &= history->unresolved >= 2;
    history->recent[1] = history->recent[0];
    history->recent[0] = error;
    history->unresolved = s->consumed == HORIZON ? 0 : history->unresolved + 1;
    return repeats && !is_plain_mistake;
}

static void report_mismatch(Parser *p, const Search *s) {
    History *history = &p->history;
    Lexeme token = s->found;
    history->last = 1 + token.start;
    /* Unmatched text is a mistake of its own, unless it is part of a longer muddle. */
    bool stands_alone = token.kind == UNMATCHED && s->has_best;
    if (history->quiet != history->last) {
        history->dropped = 0;
    } else if (history->dropped > 0 || !stands_alone) {
        return;
    }
    if (history->restarted && has_end(&s->expected.symbols)) return;
    bool is_layout = HAS_LAYOUT && (token.kind == INDENT || token.kind == DEDENT);
    if (history->stray_indents > 0 && (is_layout || requires_one(&s->expected, INDENT))) return;
    if (token.start < history->covered || s->follows_fault) return;
    if (s->broken.is_quoted) history->covered = s->broken.end;
    if (is_echo(history, s)) return;
    Opener opener = left_open(p, s);
    Guess guess = review(p, s, opener);
    postpone_mismatch(p, s, guess.kind != END ? guess.opener : opener, &guess);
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
    size_t start = search->found.start;
    if (steers(p, search, repair)) {
        history->rescanned += end_of(p, search->reach) - start;
        history->steered = 1 + start;
        steer(p, search, repair);
        /* An invented token always stands before one that has been scanned. */
        look(p, search->index);
        /* The trivia before the token may now hold tokens, and errors must stay in order. */
        if (history->covered < start) history->covered = start;
    } else if (repair.deletes) {
        uint32_t kind = search->found.kind;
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

/* The outermost item that takes any token, or else the end of the text. */
static Place outermost(const Parser *p, uint32_t state) {
    Remainder rest = remainder_of(p, state, SEARCH_DEPTH);
    Place outer = {0};
    for (Place place; (place = next_place(p, &rest)).id != 0;)
        if (place.state != 0 && (outer.id == 0 || !contains(place.first, END))) outer = place;
    return outer;
}

/* Text that is left over is parsed by the entry rule again, or as if a bracket were open. True if
 * one of those gets further than the best repair; `point` is then 0 or the point in that bracket. */
static bool find_restart(Parser *p, const Search *s, uint32_t *point) {
    size_t least = s->consumed < QUIET_RUN ? QUIET_RUN - 1 : s->consumed;
    if (least == HORIZON) return false;
    size_t to_beat = trial(p, p->history.entry, 0, HORIZON);
    if (to_beat < least) to_beat = least;
    Place after = outermost(p, s->state);
    uint32_t hidden = p->frames.items[after.depth].state;
    p->frames.items[after.depth].state = after.state;
    for (size_t i = 0, tried = 0; after.id != 0 && p->has_root && i < COUNT_OF(INSIDES); i++) {
        Place inside = place_at(INSIDES[i], after.depth + 1);
        if (!contains(inside.first, s->found.symbol)) continue;
        if (to_beat == HORIZON || tried++ == MOST_INSIDES) break;
        size_t taken = trial(p, inside.state, inside.depth, HORIZON);
        if (taken <= to_beat) continue;
        to_beat = taken;
        *point = inside.id;
    }
    p->frames.items[after.depth].state = hidden;
    return to_beat > least;
}

static uint32_t restart(Parser *p, uint32_t state, uint32_t point) {
    p->history.restarted = true;
    if (point == 0) {
        close_all(p, state);
        return p->history.entry;
    }
    uint32_t after = close_up(p, state, outermost(p, state));
    reserve_frames(p, 1);
    p->frames.items[p->depth++].state = after;
    p->frames.items[p->depth].opener = NO_OPENER;
    p->pushed.count = 0;
    for (Place place = place_at(point, 0); place.id != 0; place = place_at(place.next, 0))
        if (place.state == 0) PUSH(MEMORY(p), p->pushed, place.exit);
    while (p->pushed.count != 0) report_enter(p, p->pushed.items[--p->pushed.count]);
    return place_at(point, 0).state;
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

/* Whether the token `index` places ahead, which cannot come after `state`, is where completion is
 * asked for. */
static bool is_at_caret(Parser *p, uint32_t state, size_t index) {
    if (p->caret == 0 || kind_of(look(p, index)) != UNMATCHED) return false;
    size_t scanned = index;
    for (size_t i = 0; i < index && i < LENGTH(p->symbols); i++)
        scanned -= AT(p->symbols, i) >= INVENTED;
    if (1 + start_of(p, scanned) != p->caret) return false;
    /* A decision that is still open comes first, and knows every reading. */
    if (!p->has_offered) {
        p->keyword_at = 1 + index;
        p->offered = fitting(p, state, index, NULL);
        p->keyword_at = 0;
    }
    return p->has_offered = true;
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
    if (is_at_caret(p, state, 0)) return 0;
    Search search = begin_search(p, state, 0);
    search.expected = expected_at(p, state, actual);
    if (kind_of(actual) == END) {
        search.has_best = true;
        search.best.closes_to = end_place(p, state);
        search.consumed = HORIZON;
    } else if (!is_stuck) {
        try_edits(p, &search);
        try_closing(p, &search, false);
        try_closing(p, &search, true);
    }
    uint32_t point = 0;
    bool restarts =
        !is_stuck && has_end(&search.expected.symbols) && find_restart(p, &search, &point);
    if (foreseen) search.expected.symbols = *foreseen;
    search.is_foreseen = foreseen != NULL;
    search.has_best &= !restarts;
    report_mismatch(p, &search);
    return restarts ? restart(p, state, point) : apply(p, &search);
}

/* Makes and reports the best edit, if the tokens after it bear it out. The machine is in `state`. */
static bool edit_ahead(Parser *p, Search *search, uint32_t state) {
    try_edits(p, search);
    search->state = state;
    search->has_best = search->consumed >= QUIET_RUN;
    if (!search->has_best) return false;
    report_mismatch(p, search);
    apply(p, search);
    return true;
}

/* A deep decision in `state` has no edge at `node` for the token `index` places ahead. If an edit
 * there helps, makes it. Otherwise the parser takes some choice and fails at that token. */
OUTLINE bool repair_ahead(Parser *p, uint32_t state, size_t index, uint32_t node) {
    if (is_at_caret(p, state, index)) return false;
    if (has_invented(p) || p->history.last > start_of(p, index)) return false;
    Search search = begin_search(p, state, index);
    Expected edges = expected_ahead(node, search.found.symbol);
    /* The decision knows what may follow any use of its rule, and only this use counts. */
    search.expected.symbols = fitting(p, state, index, &edges.symbols);
    if (edit_ahead(p, &search, state)) return true;
    /* Closing up may do better. The error is reported here all the same, where every choice is
     * still known. */
    report_mismatch(p, &search);
    p->history.quiet = p->history.last;
    p->history.dropped = 1;
    return false;
}

/* ---- The search for a repair ----
 *
 * The candidates are edits of one token, and closing up to an open rule that can go on. Each is
 * tried, and the one that consumes the most tokens wins; among equals, the earliest. A token that a
 * repair drops has not changed the mode after all, one that it supplies has, and the text after
 * them is scanned again. */

/* An error fewer than this many tokens after a repair is taken to be the same mistake. */
enum { QUIET_RUN = 3 };
/* How many places are tried when closing up, and how many tokens must bear one out. */
enum { MOST_PLACES = 4, CLOSING_RUN = 2 };
/* How many keywords are tried. A large grammar may accept a thousand where it wants a name. */
enum { MOST_KEYWORDS = 96 };
/* Recovery may scan so many bytes again, and some more for each that it has passed. */
enum { RESCANS_IN_ADVANCE = 1 << 20, RESCANS_A_BYTE = 64 };

typedef struct {
    /* With `widens`, what is deleted is all of a broken token, and not just its unmatched start. */
    bool deletes, widens;
    /* A symbol, or END for none. */
    uint32_t inserts;
    Place closes_to;
} Repair;

/* The search for a repair of the token `index` places ahead, where the parser is in `state`. */
typedef struct {
    uint32_t state;
    size_t index;
    /* The token at fault, and the mode that it was scanned in. */
    Lexeme found;
    uint32_t mode;
    /* Whether it changed the mode or ended a line, and whether it may be scanned again. */
    bool has_effect, may_steer, follows_fault;
    Broken broken;
    Expected expected;
    /* Whether those are the symbols of all a deferral's readings, and not just of the best. */
    bool is_foreseen;
    /* Inside a deferral, how many of the parser's `steps` its threads have come to. */
    size_t step_count;
    /* An expected keyword or operator that the token is a near miss for, or END. */
    uint32_t meant;
    bool has_best;
    Repair best;
    /* How many of the text's tokens, from the one at fault on, `best` consumes. */
    size_t consumed;
    /* The index of the furthest token that a trial saw without steering the lexer. */
    size_t reach;
} Search;

static Search begin_search(Parser *p, uint32_t state, size_t index) {
    look(p, index);
    size_t place = place_of(p, index);
    Search s = {.state = state, .index = index, .found = AT(p->queue, place), .reach = index};
    s.follows_fault = place != 0 && AT(p->queue, place - 1).role >= BAD_DEDENT;
#if DEFERS
    /* Past the limit on work the lookahead may be of any length, and hold any number of errors. */
    if (p->gave_up) return s;
#endif
    History *history = &p->history;
    size_t start = s.found.start;
    s.mode = mode_at(&p->lexer, s.found, &s.has_effect);
    s.has_effect |= HAS_LAYOUT && s.found.kind == NEWLINE;
    s.may_steer = HAS_NODES && history->steered <= start && start < s.found.end &&
                  !s.follows_fault &&
                  history->rescanned <= RESCANS_IN_ADVANCE + RESCANS_A_BYTE * (uint64_t)start &&
                  !has_invented(p);
    if (s.may_steer && s.found.kind == UNMATCHED) {
        s.broken = diagnose(&p->lexer, s.mode, start);
        history->rescanned += s.broken.end - start;
    }
    return s;
}

/* The next token that a repair supplies, or END. `walk` is from `walk_to` its place. */
static uint32_t next_supplied(const Parser *p, Repair *repair, Walk *walk) {
    uint32_t symbol = repair->inserts;
    repair->inserts = END;
    if (repair->closes_to.id == 0) return symbol;
    Place closer = next_closer(p, walk);
    while (closer.id != 0 && symbol < KINDS && !contains(closer.first, symbol)) symbol++;
    return symbol % KINDS;
}

/* Whether the text would be scanned differently after a repair. */
static bool steers(const Parser *p, const Search *s, Repair repair) {
    if (!s->may_steer || repair.widens || (repair.deletes && s->has_effect)) return s->may_steer;
    Walk walk = walk_to(p, s->state, repair.closes_to);
    for (uint32_t symbol; (symbol = next_supplied(p, &repair, &walk)) != END;)
        if (EFFECTS[TOKENS[token_for(symbol, s->mode)] >> 1] != 0) return true;
    return false;
}

/* Forgets the lookahead from the token at fault on, and leaves the lexer as the repair would. */
static void steer(Parser *p, const Search *s, Repair repair) {
    size_t kept = place_of(p, s->index), gap = gap_before(p, kept);
    /* Where layout holds, trivia is no line break and may be indentation, so it stays as it is.
     * So does a byte order mark. */
    if (!repair.deletes && MODES[3 * s->mode + 2] == 0 && AT(p->queue, gap).start != 0) kept = gap;
    go_back(&p->lexer, AT(p->queue, kept).start);
    p->queue.count = p->queue.first + kept;
    p->symbols.count = p->symbols.first + s->index;
    if (repair.deletes) {
        size_t end = repair.widens ? s->broken.end : s->found.end;
        enqueue(p, new_lexeme(s->found.kind, s->found.symbol, GARBAGE, s->found.start, end));
        skip_to(&p->lexer, s->found.kind, end);
    }
    Walk walk = walk_to(p, s->state, repair.closes_to);
    for (uint32_t symbol; (symbol = next_supplied(p, &repair, &walk)) != END;)
        supply(&p->lexer, symbol);
}

/* Whether the best repair is to take the token for what it nearly spells. */
static bool is_meant(const Search *s) {
    return s->meant != END && s->has_best && s->best.deletes && s->best.inserts == s->meant;
}

static void attempt(Parser *p, Search *s, Repair repair) {
    if (s->consumed == HORIZON) return;
    bool inserts = repair.inserts != END, closes = repair.closes_to.id != 0;
    bool is_steered = steers(p, s, repair);
    if (is_steered) {
        copy_lookahead(p, false);
        steer(p, s, repair);
    } else if (repair.deletes) {
        remove_ahead(p, s->index);
    }
    size_t from = p->lexer.position, entries = p->lexer.pushes.count + p->lexer.blocks.count;
    if (inserts) insert_ahead(p, s->index, repair.inserts);
    size_t before = s->index + inserts;
    size_t taken = trial(p, closes ? repair.closes_to.state : s->state,
                         closes ? repair.closes_to.depth : p->depth, before + HORIZON);
    size_t consumed = taken > before ? taken - before : 0, last = s->index + consumed;
    if (inserts) remove_ahead(p, s->index);
    if (is_steered) {
        p->history.rescanned += end_of(p, last) - from + entries;
        copy_lookahead(p, true);
    } else {
        if (repair.deletes) insert_ahead(p, s->index, s->found.symbol);
        if (last + repair.deletes > s->reach) s->reach = last + repair.deletes;
    }
    /* A near miss counts as consumed, or any insertion that gets as far would beat it. */
    size_t to_beat = s->consumed + (is_meant(s) && !repair.deletes);
    if (consumed > to_beat && (!closes || consumed >= CLOSING_RUN)) {
        s->has_best = true;
        s->best = repair;
        s->consumed = consumed;
    }
}

static bool is_letter(uint32_t byte) {
    return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
}

static bool is_alphanumeric(uint32_t byte) {
    return is_letter(byte) || (byte >= '0' && byte <= '9');
}

/* Whether the text from `start` up to `end` is one character of ASCII punctuation. */
static bool is_mark(const uint8_t *bytes, size_t start, size_t end) {
    return end == start + 1 && bytes[start] > ' ' && bytes[start] <= '~' &&
           !is_alphanumeric(bytes[start]);
}

/* Whether a kind's one text is `byte`, so many times. */
static bool is_run_of(uint32_t kind, uint32_t byte, uint32_t times) {
    bool is_run = text_length(kind) == times;
    for (uint32_t i = 0; is_run && i < times; i++) is_run = TEXTS[TEXTS[kind] + i] == byte;
    return is_run;
}

static bool is_keyword(uint32_t kind) {
    return text_length(kind) != 0 && is_letter(TEXTS[TEXTS[kind]]);
}

/* The token that a rule is waiting for is the likeliest to be missing, and next a comma. Keywords
 * come last, or a soft one would be put in for a name. */
static void list_insertions(Parser *p, const Search *s) {
    p->insertions.count = 0;
    for (uint32_t rank = 0; rank < 6; rank++) {
        for (uint32_t symbol = 1; symbol < SYMBOLS; symbol++) {
            uint32_t kind = kind_of(symbol);
            if (kind == END || !has(&s->expected.symbols, symbol)) continue;
            /* The lexer pairs these, so one more would only put the error off. */
            if (HAS_LAYOUT && (kind == INDENT || kind == DEDENT)) continue;
            uint32_t own = is_keyword(kind) ? 2u : !is_run_of(kind, ',', 1);
            if (own + (requires_one(&s->expected, symbol) ? 0u : 3u) == rank)
                PUSH(MEMORY(p), p->insertions, symbol);
        }
    }
}

/* Whether `text` from `typed` on is a kind's own text from `meant` on, but for case. */
static bool agrees(const uint8_t *text, size_t length, size_t typed, uint32_t kind, size_t meant) {
    if (typed > length || length - typed + meant != text_length(kind)) return false;
    for (; typed < length; typed++, meant++)
        if ((text[typed] | 0x20u) != (TEXTS[TEXTS[kind] + meant] | 0x20u)) return false;
    return true;
}

/* Whether `text` is a keyword but for case, and one letter that is wrong or out of place. */
static bool is_near_miss(const uint8_t *text, size_t length, uint32_t kind) {
    size_t own = text_length(kind), first = TEXTS[kind], at = 0;
    if (length < 2 || own < 2 || length > own + 1) return false;
    for (size_t i = 0; i < length + own; i++)
        if (!is_letter(i < length ? text[i] : TEXTS[first + i - length])) return false;
    while (at < length && at < own && (text[at] | 0x20u) == (TEXTS[first + at] | 0x20u)) at++;
    for (size_t skipped = 0; skipped < 4; skipped++)
        if (agrees(text, length, at + skipped / 2, kind, at + skipped % 2)) return true;
    return agrees(text, length, at + 2, kind, at + 2) &&
           (text[at] | 0x20u) == (TEXTS[first + at + 1] | 0x20u) &&
           (text[at + 1] | 0x20u) == (TEXTS[first + at] | 0x20u);
}

/* Tries what the text looks like: a keyword that it nearly spells, or a token that is broken. */
static void try_intended(Parser *p, Search *s) {
    const uint8_t *bytes = p->lexer.bytes;
    size_t start = s->found.start, length = s->found.end - start;
    bool is_name = length != 0 && text_length(s->found.kind) == 0;
    uint32_t whole = END;
    for (size_t i = 0; i < p->insertions.count; i++) {
        uint32_t symbol = p->insertions.items[i], kind = kind_of(symbol);
        /* A mark may have been meant twice, as `=` for `==`. */
        bool is_near = is_mark(bytes, start, s->found.end)
                           ? is_run_of(kind, bytes[start], 2)
                           : is_name && is_near_miss(bytes + start, length, kind);
        if (s->meant == END && is_near) s->meant = symbol;
        if (whole == END && kind == reported_kind(s->broken.kind)) whole = symbol;
    }
    if (s->meant != END) attempt(p, s, (Repair){.deletes = true, .inserts = s->meant});
    if (!s->broken.is_quoted) return;
    bool widens = s->broken.end > s->found.end;
    attempt(p, s, (Repair){.deletes = true, .widens = widens, .inserts = whole});
}

static void try_edits(Parser *p, Search *s) {
    list_insertions(p, s);
    try_intended(p, s);
    uint32_t *symbols = p->insertions.items;
    size_t count = 0;
    for (size_t i = 0, keywords = 0; i < p->insertions.count; i++)
        if (!is_keyword(kind_of(symbols[i])) || keywords++ < MOST_KEYWORDS)
            symbols[count++] = symbols[i];
    for (size_t i = 0; i < count; i++) {
        Repair repair = {.inserts = symbols[i]};
        /* Unmatched text stays so, unless the mode changes. */
        if (s->found.kind != UNMATCHED || steers(p, s, repair)) attempt(p, s, repair);
    }
    if (s->found.kind == END) return;
    attempt(p, s, (Repair){.deletes = true});
    for (size_t i = 0; i < count; i++)
        attempt(p, s, (Repair){.deletes = true, .inserts = symbols[i]});
}

/* The symbols with which `state` could go on in place of the token `index` places ahead, of those
 * `among` a set unless that is NULL. */
static SymbolSet fitting(Parser *p, uint32_t state, size_t index, const SymbolSet *among) {
    SymbolSet symbols = {{0}};
    for (uint32_t symbol = 0; symbol < SYMBOLS; symbol++) {
        if (among && !has(among, symbol)) continue;
        insert_ahead(p, index, symbol);
        if (trial(p, state, p->depth, index + 1) > index) add_one(&symbols, symbol);
        remove_ahead(p, index);
    }
    return symbols;
}

static void try_closing(Parser *p, Search *s, bool deletes) {
    /* A closer that changes the mode may change the next token too, so the place after it is tried
     * in any case. */
    Walk walk = walk_to(p, s->state, (Place){0});
    bool is_due = false;
    for (int passed = 0; passed < MOST_PLACES; is_due |= walk.closes) {
        Repair repair = {.deletes = deletes, .closes_to = next_item(p, &walk)};
        if (repair.closes_to.id == 0) break;
        if (!is_due || repair.closes_to.state == 0) continue;
        is_due = false;
        passed++;
        if (steers(p, s, repair)) attempt(p, s, repair);
    }
    /* A block whose INDENT is missing has no DEDENT either, so its rule cannot go on. */
    bool unindented = HAS_LAYOUT && requires_one(&s->expected, INDENT);
    uint32_t symbol = look(p, deletes);
    Remainder rest = remainder_of(p, s->state, SEARCH_DEPTH);
    for (int i = 0; i < MOST_PLACES; i++) {
        Place place = find_place(p, &rest, symbol);
        if (place.id == 0) break;
        if (!unindented || place.depth < s->expected.required.depth)
            attempt(p, s, (Repair){.deletes = deletes, .closes_to = place});
    }
}

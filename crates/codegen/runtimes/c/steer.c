/* ---- Taking the lexer back, so that a repair can have text scanned again ---- */

/* The mode in which a token was scanned. `changed` is whether that token changed the mode stack. */
static uint32_t mode_at(const Lexer *l, Lexeme token, bool *changed) {
    uint32_t mode = l->mode;
    for (size_t i = LENGTH(l->journal); i != 0 && AT(l->journal, i - 1).past >= token.start; i--) {
        if (AT(l->journal, i - 1).mode == OF_BLOCKS) continue;
        if (AT(l->journal, i - 1).past == token.start) continue;
        mode = AT(l->journal, i - 1).mode;
        *changed = AT(l->journal, i - 1).past <= token.end;
    }
    return mode;
}

/* Goes back to `offset`, which is not in the indentation of a line. The stacks had these lengths
 * before, so they have the room. */
static void go_back(Lexer *l, size_t offset) {
    for (; LENGTH(l->journal) != 0 && LAST(l->journal).past >= offset; l->journal.count--) {
        Change change = LAST(l->journal);
        if (change.past == offset) continue;
        if (change.mode == OF_BLOCKS) {
            l->blocks.count = change.length;
            if (change.length != 0) LAST(l->blocks) = change.block;
        } else {
            l->mode = change.mode;
            l->pushes.count = change.length;
            if (change.length != 0) LAST(l->pushes) = change.push;
        }
    }
    l->position = offset;
    l->begun = 0;
    l->phase = SCANNING;
    l->at_line_start = false;
}

/* Goes on at `end`, after a token whose actions are not run. */
static void skip_to(Lexer *l, uint32_t kind, size_t end) {
    l->position = end;
    (void)pass(&l->behind, kind, false, l->bytes, 0, end);
    if (HAS_CONTEXT && (end == 0 || is_bom(l, end))) {
        note_start(&l->behind);
        l->phase = FIRST;
    }
}

/* The token that the lexer would report for a symbol in a mode. */
static uint32_t token_for(uint32_t symbol, uint32_t mode) {
    for (size_t at = 0; at < COUNT_OF(ALIASES); at += 3)
        if (ALIASES[at] == mode && ALIASES[at + 1] == kind_of(symbol)) return ALIASES[at + 2];
    return kind_of(symbol);
}

/* Acts as if a token had just ended. No later repair takes that back. */
static void supply(Lexer *l, uint32_t symbol) {
    uint32_t kind = token_for(symbol, l->mode);
    l->keeps_journal = false;
    (void)run_actions(l, kind, l->position);
    l->keeps_journal = true;
    skip_to(l, kind, l->position);
}

/* The place of the trivia directly before a place in the queue, or else that place. */
static size_t gap_before(const Parser *p, size_t place) {
    while (place != 0 && AT(p->queue, place - 1).role == TRIVIA) place--;
    return place;
}

/* The end of the real token number `n`, or the start of an undecided one before it. */
static size_t end_of(Parser *p, size_t n) {
    look(p, n);
    return AT(p->queue, place_of(p, n < LENGTH(p->symbols) ? n : LENGTH(p->symbols) - 1)).end;
}

/* Copies a list to `saved`, or with `back` from there. A list never shrinks, so it has the room. */
#define COPY_LIST(p, list, at, back) \
    do { \
        size_t length = LENGTH(list); \
        copy_bytes(p, &length, sizeof length, at, back); \
        if (back) (list).first = 0, (list).count = length; \
        if (length != 0) copy_bytes(p, &AT(list, 0), length * sizeof *(list).items, at, back); \
    } while (0)

static void copy_bytes(Parser *p, void *own, size_t size, size_t *at, bool back) {
    RESERVE(MEMORY(p), p->saved, *at + size);
    memcpy(back ? own : p->saved.items + *at, back ? p->saved.items + *at : own, size);
    *at += size;
}

#define COPY_FIELD(p, field, at, back) copy_bytes(p, &(field), sizeof(field), at, back)

/* Saves the lookahead and the lexer before a trial that steers them, or restores them after it.
 * What is known of overruns holds in any state. */
static void copy_lookahead(Parser *p, bool back) {
    Lexer *l = &p->lexer;
    size_t at = 0;
    COPY_LIST(p, p->queue, &at, back);
    COPY_LIST(p, p->symbols, &at, back);
    COPY_LIST(p, l->pushes, &at, back);
    COPY_LIST(p, l->blocks, &at, back);
    COPY_LIST(p, l->journal, &at, back);
    COPY_FIELD(p, l->position, &at, back);
    COPY_FIELD(p, l->phase, &at, back);
    COPY_FIELD(p, l->mode, &at, back);
    COPY_FIELD(p, l->open_trivia, &at, back);
    COPY_FIELD(p, l->behind, &at, back);
    COPY_FIELD(p, l->first_mode, &at, back);
    COPY_FIELD(p, l->begun, &at, back);
    COPY_FIELD(p, l->at_line_start, &at, back);
    COPY_FIELD(p, l->measuring, &at, back);
    COPY_FIELD(p, l->column, &at, back);
    COPY_FIELD(p, l->ignored, &at, back);
#if RESCANS
    COPY_FIELD(p, l->undecided, &at, back);
#endif
}

/* ---- The fast parser ----
 *
 * It handles valid input with no queue, and stops at any other state for the general one. Where
 * these operations are FUSED into the direct code, a Fast lives in registers. In a grammar that
 * DEFERS it first reads what threads have left in the queue, and follows their choices. */

/* A batch is full at BATCH events, and a routine that starts before then adds at most SLACK. */
enum { BATCH = 256, SLACK = (MOST_TAKES + 1) * (MOST_HELD + 1) + 60 };
/* Deep decisions scan their tokens and forget them. Past this many bytes the general machine takes
 * over and keeps them, so that no stretch of text is scanned again and again. */
enum { MOST_PEEKED_BYTES = 256 };

typedef struct {
    Parser *parser;
    const uint8_t *bytes;
    size_t length;
    /* The next token's, or MISS if it has not been scanned. Scanning goes on at `end`. */
    uint32_t symbol;
    size_t start, end;
    size_t held;
    bool accepted;
    /* The running rule's frame, and the last that there is room for. */
    Frame *frame, *last_frame;
    mylang_event *out, *full;
} Fast;

/* Whether nothing is waiting, and the lookahead fits the fast machine. */
static bool is_ordinary(const Parser *p) {
    if (!p->has_root || p->too_deep || p->interrupted) return false;
    /* The fast machine checks the limit only where it pushes. */
    if (p->depth > p->depth_limit) return false;
    if (p->tentative.count != 0 || LENGTH(p->errors) != 0) return false;
    if (DEFERS) return true;
    if (LENGTH(p->symbols) > 1 || LENGTH(p->queue) > MOST_HELD || !is_plain(&p->lexer))
        return false;
    size_t real = 0;
    for (size_t i = 0; i < LENGTH(p->queue); i++) {
        if (AT(p->queue, i).role > TRIVIA) return false;
        real += AT(p->queue, i).role == REAL;
    }
    return real == LENGTH(p->symbols);
}

INLINE Fast fast_begin(Parser *p) {
    reserve_frames(p, MOST_PUSHES);
    RESERVE(MEMORY(p), p->out, BATCH + SLACK);
    size_t last = p->frames.count - 1 < p->depth_limit ? p->frames.count - 1 : p->depth_limit;
    Fast f = {
        .parser = p,
        .bytes = p->lexer.bytes,
        .length = p->lexer.length,
        .symbol = MISS,
        .end = p->lexer.position,
        .frame = p->frames.items + p->depth,
        .last_frame = p->frames.items + last,
        .out = p->out.items + p->out.count,
        .full = p->out.items + BATCH,
    };
    if (DEFERS) return f;
    for (size_t i = 0; i < LENGTH(p->queue); i++) {
        Lexeme lexeme = AT(p->queue, i);
        if (lexeme.role == REAL) {
            f.symbol = lexeme.symbol;
            f.start = lexeme.start;
        } else {
            p->held[f.held++] = lexeme;
        }
    }
    p->queue.first = p->queue.count = p->symbols.first = p->symbols.count = 0;
    return f;
}

/* Leaves `state` to the general machine. */
INLINE void fast_end(const Fast *f, uint32_t state) {
    Parser *p = f->parser;
    p->state = state;
    p->accepted = false;
    p->depth = (size_t)(f->frame - p->frames.items);
    p->out.count = (size_t)(f->out - p->out.items);
    if (DEFERS && LENGTH(p->queue) != 0) {
        /* What is not reported yet came from the queue, and still lies just before it. */
        p->queue.first -= f->held + (f->symbol != MISS);
        p->symbols.first -= f->symbol != MISS;
        return;
    }
    p->lexer.position = f->end;
    for (size_t i = 0; i < f->held; i++) {
        Lexeme held = p->held[i];
        enqueue(p, new_lexeme(held.kind, held.kind, TRIVIA, held.start, held.end));
    }
    if (f->symbol != MISS)
        enqueue(p, new_lexeme(kind_of(f->symbol), f->symbol, REAL, f->start, f->end));
}

/* Whether the batch and the stack have room for a routine with this many pushes. */
INLINE bool has_room(const Fast *f, ptrdiff_t pushes) {
    return LIKELY(f->out < f->full && (pushes == 0 || f->last_frame - f->frame >= pushes));
}

/* Takes the next token from the queue, if it is an ordinary one. False if it is to be scanned. */
INLINE bool dequeue(Fast *f) {
    Parser *p = f->parser;
    for (; LENGTH(p->queue) != 0; p->queue.first++) {
        Lexeme lexeme = AT(p->queue, 0);
        if (lexeme.role == REAL && !next_is_invented(p)) {
            f->symbol = lexeme.symbol;
            f->start = lexeme.start;
            f->end = lexeme.end;
            p->queue.first++;
            p->symbols.first++;
            return true;
        }
        if (lexeme.role != TRIVIA || f->held == MOST_HELD) return true;
        f->end = lexeme.end;
        p->held[f->held] = lexeme;
        f->held++;
    }
    return !is_plain(&p->lexer);
}

/* Scans the next token, and gives its symbol; or MISS if that takes the general lexer. */
FUSED uint32_t fast_scan(Fast *f) {
    Parser *p = f->parser;
    if (DEFERS && dequeue(f)) return f->symbol;
    for (;;) {
        f->start = f->end;
        uint32_t mode = fast_mode(p->lexer.mode, p->lexer.behind);
        Match match = if_ordinary(scan(mode, f->bytes, f->length, f->start), f->start);
        bool trivia = match.traits & 1;
        if (trivia && f->held == MOST_HELD) return f->symbol = MISS;
        if (match.traits >> 1 != 0 && !run_actions(&p->lexer, match.kind, f->start))
            return f->symbol = MISS;
        f->end = match.end;
        uint32_t symbol = fast_pass(&p->lexer.behind, match, f->bytes, f->start);
        if (!trivia) return f->symbol = symbol;
        p->held[f->held].kind = (uint16_t)reported_kind(match.kind);
        p->held[f->held].start = f->start;
        p->held[f->held].end = f->end;
        f->held++;
    }
}

INLINE uint32_t fast_look(Fast *f) {
    return f->symbol != MISS ? f->symbol : fast_scan(f);
}

INLINE void put_leaf(Fast *f, uint32_t kind, bool trivia, size_t start, size_t end) {
    mylang_event *event = f->out++;
    event->type = MYLANG_EVENT_TOKEN;
    event->token.kind = (mylang_token_kind)kind;
    event->token.trivia = trivia;
    event->token.start = start;
    event->token.end = end;
}

INLINE void put_bracket(Fast *f, mylang_event_type type, uint32_t kind) {
    mylang_event *event = f->out++;
    event->type = type;
    event->node = (mylang_node_kind)kind;
}

/* Recovery may scan trivia again, so it is held even where it is skipped. */
INLINE void put_held(Fast *f) {
    if (f->held != 0 && f->parser->skips_trivia) f->held = 0;
    const Lexeme *held = f->parser->held;
    for (; f->held != 0; f->held--, held++) put_leaf(f, held->kind, true, held->start, held->end);
}

/* Consumes the next token, and reports it as `kind`. */
FUSED void fast_take(Fast *f, uint32_t kind) {
    put_held(f);
    put_leaf(f, kind, false, f->start, f->end);
    f->symbol = MISS;
    f->accepted = false;
}

FUSED void fast_enter(Fast *f, uint32_t kind) {
    put_held(f);
    put_bracket(f, MYLANG_EVENT_ENTER, kind);
}

FUSED void fast_wrap(Fast *f, uint32_t kind) {
    put_bracket(f, MYLANG_EVENT_WRAP, kind);
}

FUSED void fast_exit(Fast *f, uint32_t kind) {
    put_bracket(f, MYLANG_EVENT_EXIT, kind);
}

INLINE void fast_push(Fast *f, uint32_t state) {
    f->frame++->state = state;
}

INLINE uint32_t fast_pop(Fast *f) {
    return (--f->frame)->state;
}

/* Notes that the next token opens a bracket. */
INLINE void fast_open(Fast *f) {
    f->frame->opener = f->start;
}

/* Whether some open rule can go on with the next token. */
FUSED bool fast_guard(Fast *f) {
    const Frame *frames = f->parser->frames.items;
    if (!f->accepted && f->symbol != MISS)
        f->accepted = verdict(frames, (size_t)(f->frame - frames), f->symbol) == ACCEPTED;
    return f->accepted;
}

OUTLINE uint32_t peek_unqueued(const Lexer *l, uint32_t node, uint32_t depth, size_t from) {
    Peek peek = {node, depth, 0, false};
    Behind behind = l->behind;
    for (size_t at = from;;) {
        Match match = if_ordinary(scan_apart(l, fast_mode(l->mode, behind), at), at);
        if (match.kind == MISS || match.end - from > MOST_PEEKED_BYTES) return NO_CHOICE;
        uint32_t symbol = fast_pass(&behind, match, l->bytes, at);
        if (!(match.traits & 1) && decides(&peek, symbol))
            return peek.at_fault ? NO_CHOICE : peek.choice;
        /* The mode may differ after a token with actions. */
        if (match.traits >> 1 != 0) return NO_CHOICE;
        at = match.end;
    }
}

#if DEFERS
/* `end` is that of the next token, which has left the queue. */
OUTLINE uint32_t peek_queued(const Parser *p, uint32_t node, size_t end) {
    Peek peek = {node, 1, 0, false};
    while (peek.depth <= LENGTH(p->symbols) && !is_undecided(p, peek.depth - 1))
        if (decides(&peek, AT(p->symbols, peek.depth - 1) & (INVENTED - 1)))
            return peek.at_fault ? NO_CHOICE : peek.choice;
    if (!is_plain(&p->lexer)) return NO_CHOICE;
    size_t from = LENGTH(p->queue) != 0 ? p->lexer.position : end;
    return peek_unqueued(&p->lexer, peek.node, peek.depth, from);
}
#endif

/* The choice at an OP_PEEK or an OP_DEFER, or NO_CHOICE if that takes the general machine. */
INLINE uint32_t fast_peek(Fast *f, uint32_t argument) {
    Parser *p = f->parser;
    f->accepted = false;
#if DEFERS
    if (p->choices.count != 0) return POP(p->choices);
    uint32_t choice = argument != 0 ? peek_queued(p, argument - 1, f->end) : NO_CHOICE;
    return choice != DEFERRED ? choice : NO_CHOICE;
#else
    return peek_unqueued(&p->lexer, argument, 1, f->end);
#endif
}

/* Runs one routine from the tables. False if the general machine must go on from `state`. */
INLINE bool run_routine(Fast *f, uint32_t *state) {
    for (uint32_t at = address_of(*state);;) {
        uint32_t word = CODE[at++], argument = word >> OP_BITS;
        switch (word & OP_MASK) {
        case OP_SWITCH:
            at = arm_of(argument, at, fast_look(f));
            break;
        case OP_TAKE:
            fast_take(f, (argument & 0xffff) != 0 ? (argument & 0xffff) - 1 : kind_of(f->symbol));
            break;
        case OP_ENTER:
            fast_enter(f, argument);
            break;
        case OP_EXIT:
            fast_exit(f, argument);
            break;
        case OP_WRAP:
            fast_wrap(f, argument);
            break;
        case OP_PUSH:
            fast_push(f, argument);
            break;
        case OP_JUMP:
            *state = argument;
            return true;
        case OP_RETURN:
            *state = fast_pop(f);
            return true;
        case OP_OPEN:
            fast_open(f);
            break;
        case OP_GUARD:
            if (fast_guard(f)) break;
            *state = argument;
            return false;
        case OP_FAIL:
            *state = argument;
            return false;
        case DEFERS ? OP_DEFER:
        OP_PEEK:
            *state = CODE[at];
            if ((argument = fast_peek(f, argument)) == NO_CHOICE) return false;
            at = CODE[at + 1 + argument];
            break;
        default:
            /* OP_FINISH is the only operation of its routine. */
            return false;
        }
    }
}

/* The fast machine of a grammar that is too large for direct code. */
INLINE void run_tables(Parser *p) {
    Fast f = fast_begin(p);
    uint32_t state = p->state;
    while (has_room(&f, MOST_PUSHES) && run_routine(&f, &state)) continue;
    fast_end(&f, state);
}

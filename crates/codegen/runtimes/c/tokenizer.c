/* ---- Tokens ---- */

/* One copy of the scan for the callers that are not worth their own. */
OUTLINE Match scan_apart(const Lexer *l, uint32_t mode, size_t start) {
    return scan(mode, l->bytes, l->length, start);
}

typedef struct {
    mylang_tokens cursor;
    Lexer lexer;
#if RESCANS
    /* Only the parser can tell the tokens. */
    mylang_events *events;
#endif
    bool skips_trivia;
    mylang_token batch[128];
} Tokenizer;

INLINE mylang_token as_public(Lexeme lexeme) {
    return (mylang_token){(mylang_token_kind)lexeme.kind, lexeme.role == TRIVIA, lexeme.start,
                          lexeme.end};
}

#if RESCANS
OUTLINE bool scan_batch(Tokenizer *t) {
    mylang_token *out = t->batch, *full = t->batch + COUNT_OF(t->batch);
    for (const mylang_event *event; out != full && (event = mylang_events_next(t->events));)
        if (event->type == MYLANG_EVENT_TOKEN || event->type == MYLANG_EVENT_GARBAGE)
            *out++ = event->token;
    t->lexer.memory.failed = mylang_events_failed(t->events);
    t->cursor = (mylang_tokens){t->batch, out};
    return out != t->batch;
}
#else
/* Adds tokens to the batch until it is full or a scan misses. */
static mylang_token *scan_plainly(Tokenizer *t, mylang_token *out) {
    Lexer *l = &t->lexer;
    const uint8_t *bytes = l->bytes;
    size_t length = l->length, start = l->position;
    while (out != t->batch + COUNT_OF(t->batch)) {
        Match match = if_ordinary(scan(fast_mode(l->mode, l->behind), bytes, length, start), start);
        if (match.kind == MISS || (match.traits >> 1 != 0 && !run_actions(l, match.kind, start)))
            break;
        bool trivia = match.traits & 1;
        fast_pass(&l->behind, match, bytes, start);
        *out =
            (mylang_token){(mylang_token_kind)reported_kind(match.kind), trivia, start, match.end};
        out += !(trivia && t->skips_trivia);
        start = match.end;
    }
    l->position = start;
    return out;
}

OUTLINE bool scan_batch(Tokenizer *t) {
    mylang_token *out = t->batch, *full = t->batch + COUNT_OF(t->batch);
    while (out != full) {
        if (is_plain(&t->lexer) && (out = scan_plainly(t, out)) == full) break;
        Lexeme lexeme = next_lexeme(&t->lexer);
        if (lexeme.role >= BAD_DEDENT || (lexeme.role == TRIVIA && t->skips_trivia)) continue;
        if (lexeme.kind == END) break;
        *out++ = as_public(lexeme);
    }
    t->cursor = (mylang_tokens){t->batch, out};
    return out != t->batch;
}
#endif

mylang_tokens *mylang_tokens_new(const char *text, size_t length, const mylang_options *given) {
    mylang_options options = with_defaults(given);
    Tokenizer *t = create(&options, sizeof *t, offsetof(Tokenizer, lexer.memory));
    if (!t) return NULL;
    lexer_init(&t->lexer, text, length, options.max_depth);
    t->skips_trivia = options.skip_trivia;
#if RESCANS
    options.entry = (mylang_entry)0;
    options.max_work = 0;
    if (!(t->events = mylang_events_new(text, length, &options))) {
        release(&t->lexer.memory, t);
        errno = ENOMEM;
        return NULL;
    }
#endif
    return &t->cursor;
}

bool mylang_private_scan(mylang_tokens *tokens) {
    Tokenizer *t = (Tokenizer *)tokens;
    if (t->lexer.memory.failed) return false;
    if (setjmp(t->lexer.memory.escape) != 0) return false;
    return scan_batch(t);
}

bool mylang_tokens_failed(const mylang_tokens *tokens) {
    return ((const Tokenizer *)tokens)->lexer.memory.failed;
}

void mylang_tokens_free(mylang_tokens *tokens) {
    Tokenizer *t = (Tokenizer *)tokens;
    if (!t) return;
#if RESCANS
    mylang_events_free(t->events);
#endif
    lexer_release(&t->lexer);
    release(&t->lexer.memory, t);
}

/* ---- What can come at an offset ----
 *
 * One parse finds the word that is being typed. For a second, the text ends before that word in a
 * byte that no token matches, and recovery notes what could have come. */

enum { CARET_BYTE = 0xff };

typedef struct {
    mylang_completion result;
    Memory memory;
    /* The parse that is running. */
    mylang_events *events;
    /* The text of that parse, and in the end the texts of the literals. */
    LIST(char) text;
    LIST(mylang_token_kind) tokens;
    LIST(mylang_literal) literals;
    LIST(mylang_node_kind) rules;
} Completer;

/* Types one more letter at the offset, and sees which token gets it. */
static mylang_token find_holder(Completer *c, const uint8_t *bytes, size_t length,
                                const mylang_options *options, Behind *behind) {
    size_t end = c->result.end;
    RESERVE(&c->memory, c->text, length + 1);
    Message longer = {c->text.items, length + 1, 0};
    say_part(&longer, bytes, 0, end);
    say_byte(&longer, end != 0 && is_alphanumeric(bytes[end - 1]) ? bytes[end - 1] : 'a');
    say_part(&longer, bytes, end, length);
    begin_plain(&c->memory, &c->events, longer.buffer, longer.length, options);
    for (const mylang_event *event; (event = next_plain(&c->memory, c->events));) {
        if (event->type != MYLANG_EVENT_TOKEN && event->type != MYLANG_EVENT_GARBAGE) continue;
        mylang_token token = event->token;
        if (token.end > end) return token;
        (void)pass(behind, token.kind, token.trivia, bytes, token.start, token.end);
    }
    return (mylang_token){.start = end};
}

/* Whether a kind's one text is more than white space, and begins with the word but for case. */
static bool begins_with_word(uint32_t kind, const uint8_t *bytes, size_t start, size_t end) {
    bool shows = false;
    for (uint32_t i = 0; i < text_length(kind); i++) {
        uint32_t own = TEXTS[TEXTS[kind] + i];
        uint32_t difference = i < end - start ? own ^ bytes[start + i] : 0;
        if (difference != 0 && !(difference == 0x20 && is_letter(own))) return false;
        shows |= !is_white(own);
    }
    return shows && text_length(kind) >= end - start;
}

static void list_offered(Completer *c, const uint8_t *bytes, const Parser *p, Behind behind) {
    (void)behind;
    RESERVE(&c->memory, c->text, (size_t)TEXTS[KINDS]);
    Message texts = {c->text.items, c->text.capacity, 0};
    for (uint32_t kind = 0; kind != UNMATCHED; kind++) {
        if (!has(&p->offered, symbol_of(kind, behind))) continue;
        PUSH(&c->memory, c->tokens, (mylang_token_kind)kind);
        uint32_t own = token_for(kind, p->lexer.mode);
        if (!begins_with_word(own, bytes, c->result.start, c->result.end)) continue;
        /* Each text lies where it does in TEXTS, so the buffer never moves. */
        texts.length = TEXTS[own];
        mylang_slice text = {texts.buffer + texts.length, text_length(own)};
        say_text_of(&texts, own);
        PUSH(&c->memory, c->literals, (mylang_literal){(mylang_token_kind)kind, text});
    }
}

OUTLINE void find_offered(Completer *c, const uint8_t *bytes, size_t length,
                          const mylang_options *options) {
    Behind behind = NOTHING_BEHIND;
    mylang_token holder = find_holder(c, bytes, length, options, &behind);
    size_t end = c->result.end, word = start_of_word(bytes, 0, end), start = holder.start;
    if ((uint32_t)holder.kind == UNMATCHED && word < start) start = word;
    for (size_t at = holder.start; at < end; at++)
        if (is_white(bytes[at])) start = word;
    c->result.start = start;

    ((uint8_t *)c->text.items)[start] = CARET_BYTE;
    Parser *p = begin_plain(&c->memory, &c->events, c->text.items, start + 1, options);
    p->caret = 1 + start;
    bool is_inside = holder.trivia && holder.start < end;
    for (const mylang_event *event; (event = next_plain(&c->memory, c->events));) {
        if (event->type == MYLANG_EVENT_ENTER || event->type == MYLANG_EVENT_WRAP)
            PUSH(&c->memory, c->rules, event->node);
        c->rules.count -= event->type == MYLANG_EVENT_EXIT;
        /* The token that holds the word cannot end at the caret. */
        if (event->type == MYLANG_EVENT_ERROR)
            is_inside |= holder.start < start && holder.start <= event->error->start;
    }
    if (!is_inside) list_offered(c, bytes, p, behind);
    mylang_events_free(c->events);
    c->events = NULL;
    c->result = (mylang_completion){
        start, end, c->tokens.items, c->tokens.count, c->literals.items, c->literals.count,
        c->rules.items, c->rules.count};
}

OUTLINE bool try_offering(Completer *c, const char *text, size_t length,
                          const mylang_options *options) {
    if (setjmp(c->memory.escape) != 0) return false;
    find_offered(c, (const uint8_t *)text, length, options);
    return true;
}

mylang_completion *mylang_complete(const char *text, size_t length, size_t offset,
                                   const mylang_options *given) {
    mylang_options options = with_defaults(given);
    options.skip_trivia = false;
    if ((size_t)options.entry >= COUNT_OF(ENTRIES)) {
        errno = EINVAL;
        return NULL;
    }
    Completer *c = create(&options, sizeof *c, offsetof(Completer, memory));
    if (!c) return NULL;
    size_t end = offset < length ? offset : length;
    for (int back = 0; back < 3 && end != 0 && end < length && (text[end] & 0xc0) == 0x80; back++)
        end--;
    c->result.end = end;
    if (try_offering(c, text, length, &options)) return &c->result;
    mylang_completion_free(&c->result);
    errno = ENOMEM;
    return NULL;
}

void mylang_completion_free(mylang_completion *completion) {
    Completer *c = (Completer *)completion;
    if (!c) return;
    mylang_events_free(c->events);
    const void *blocks[] = {c->text.items, c->tokens.items, c->literals.items, c->rules.items, c};
    for (size_t i = 0; i < COUNT_OF(blocks); i++) release(&c->memory, blocks[i]);
}

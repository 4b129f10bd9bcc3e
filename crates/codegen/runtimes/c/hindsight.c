/* ---- Mistakes that show only some way after they were made ----
 *
 * These are a mistyped keyword, which was read as a name, and a missing closer, whose place the
 * next one took. Events cannot be taken back, so this only explains the error. It parses a mended
 * copy of the text to see whether a guess holds. */

/* Only so much of the text is parsed again, and only for the first errors. */
enum { HINDSIGHT_BYTES = 512 << 10, MOST_REVIEWED = 8 };
/* The bytes that all replays may cover on their way to an error, and the least one counts as. */
enum { MOST_REPLAYED = 2 << 20, LEAST_REPLAYED = 128 << 10 };
/* How many words before an error may be a mistyped keyword. */
enum { MOST_SUSPECTS = 16 };

/* A line break, a margin and the text of `kind` replace the bytes from `start` up to `end`. There
 * is no guess if `kind` is END. */
typedef struct {
    uint32_t kind;
    size_t start, end;
    const char *line_break;
    Margin margin;
    /* For a closer: its opener, and the line before which it is due. */
    Opener opener;
    size_t line;
} Guess;

struct Hindsight {
    mylang_events *replay;
    LIST(char) mended;
    Brackets brackets;
};

static Hindsight *hindsight_of(Parser *p) {
    size_t size = sizeof(Hindsight);
    if (!p->hindsight) p->hindsight = memset(resize(MEMORY(p), NULL, 1, size), 0, size);
    return p->hindsight;
}

static void release_hindsight(const Parser *p) {
    const Hindsight *h = p->hindsight;
    if (!h) return;
    mylang_events_free(h->replay);
    const void *blocks[] = {h->mended.items, h->brackets.pairs.items, h->brackets.open.items, h};
    for (size_t i = 0; i < COUNT_OF(blocks); i++) release(MEMORY(p), blocks[i]);
}

/* Replaces `*events` with a parse that has no hindsight. Its owner has this Memory. */
static Parser *begin_plain(Memory *memory, mylang_events **events, const char *text, size_t length,
                           const mylang_options *options) {
    mylang_events_free(*events);
    if (!(*events = mylang_events_new(text, length, options))) run_out(memory);
    Parser *p = (Parser *)*events;
    p->history.reviewed = MOST_REVIEWED;
    return p;
}

/* The next event of such a parse, or NULL at its end. */
static const mylang_event *next_plain(Memory *memory, mylang_events *events) {
    const mylang_event *event = mylang_events_next(events);
    if (!event && mylang_events_failed(events)) run_out(memory);
    return event;
}

/* The events of a text, of which `cost` bytes are not new. NULL past the limit on replays. */
static mylang_events *replay(Parser *p, const char *text, size_t length, size_t cost) {
    if (p->history.replayed >= MOST_REPLAYED) return NULL;
    p->history.replayed += cost > LEAST_REPLAYED ? cost : LEAST_REPLAYED;
    mylang_options options = {.skip_trivia = true, .max_depth = p->depth_limit};
    options.reallocate = MEMORY(p)->reallocate;
    options.context = MEMORY(p)->context;
#if DEFERS
    options.max_work = p->max_work;
#endif
    Parser *other = begin_plain(MEMORY(p), &hindsight_of(p)->replay, text, length, &options);
    other->state = other->history.entry = p->history.entry;
    return &other->cursor;
}

static void say_inserted(Message *message, const uint8_t *bytes, const Guess *guess) {
    if (guess->line_break) say(message, guess->line_break);
    say_part(message, bytes, guess->margin.start, guess->margin.end);
    say_text_of(message, guess->kind);
}

/* Whether, with a guess, `to_match` tokens parse from the error on. It then covers later errors. */
static bool holds(Parser *p, const Search *s, const Guess *guess, size_t to_match) {
    const uint8_t *bytes = p->lexer.bytes;
    size_t length = p->lexer.length < HINDSIGHT_BYTES ? p->lexer.length : HINDSIGHT_BYTES;
    Hindsight *h = hindsight_of(p);
    Message mended = {NULL, 0, 0};
    say_inserted(&mended, bytes, guess);
    RESERVE(MEMORY(p), h->mended, length + mended.length);
    mended = (Message){h->mended.items, h->mended.capacity, 0};
    say_part(&mended, bytes, 0, guess->start);
    say_inserted(&mended, bytes, guess);
    say_part(&mended, bytes, guess->end, length);

    size_t found = s->found.start + mended.length - length;
    mylang_events *events = replay(p, mended.buffer, mended.length, found);
    if (!events) return false;
    size_t settled = p->history.settled < guess->start ? p->history.settled : guess->start;
    /* Without another error, the one at the end of the text is covered too. */
    size_t consumed = 0, following = mended.length + 1;
    for (const mylang_event *event; (event = next_plain(MEMORY(p), events));) {
        consumed += event->type == MYLANG_EVENT_TOKEN && event->token.start >= found;
        if (event->type != MYLANG_EVENT_ERROR || event->error->start < settled) continue;
        if (consumed < to_match || consumed < QUIET_RUN) return false;
        following = event->error->start;
        break;
    }
    p->history.covered = s->found.start + following - found;
    return true;
}

/* The start of the word that ends at `at`, but not before `floor`. */
static size_t start_of_word(const uint8_t *bytes, size_t floor, size_t at) {
    for (; at > floor; at--)
        if (!is_alphanumeric(bytes[at - 1]) && bytes[at - 1] != '_' && bytes[at - 1] < 0x80) break;
    return at;
}

/* Whether a word is a keyword, or has been used since the last error and so is a name. */
static bool is_known_word(const Parser *p, size_t start, size_t length) {
    const uint8_t *bytes = p->lexer.bytes;
    for (uint32_t kind = 0; kind < KINDS; kind++) {
        bool is_same = text_length(kind) == length;
        for (size_t i = 0; is_same && i < length; i++)
            is_same = TEXTS[TEXTS[kind] + i] == bytes[start + i];
        if (is_same) return true;
    }
    for (size_t end = start, floor = p->history.settled; end > floor;) {
        size_t from = start_of_word(bytes, floor, end);
        if (end - from == length && memcmp(bytes + from, bytes + start, length) == 0) return true;
        end = from - (from == end);
    }
    return false;
}

/* Suspects the last words on the last line that is not blank. */
static Guess blame_keyword(Parser *p, const Search *s) {
    const uint8_t *bytes = p->lexer.bytes;
    size_t end = s->found.start;
    while (end != 0 && is_white(bytes[end - 1])) end--;
    for (size_t count = 0, floor = start_of_line(bytes, end); count < MOST_SUSPECTS && end > floor;) {
        Guess guess = {.start = start_of_word(bytes, floor, end), .end = end};
        size_t length = end - guess.start;
        for (; length != 0 && guess.kind < KINDS; guess.kind++) {
            if (!is_near_miss(bytes + guess.start, length, guess.kind)) continue;
            if (is_known_word(p, guess.start, length)) break;
            if (holds(p, s, &guess, s->consumed)) return guess;
        }
        count += length != 0;
        end = guess.start - (length == 0);
    }
    return (Guess){.kind = END};
}

/* Whether the error's own opener, or the innermost one of an earlier line, has a line inside that
 * is not indented. This spares most errors a replay. */
static bool has_overrun_bracket(const Parser *p, const Search *s, Opener own) {
    const uint8_t *bytes = p->lexer.bytes;
    size_t length = s->found.start, line = start_of_line(bytes, length);
    if (own.kind != END && own.start + 1 < line && is_overrun(bytes, length, own.start)) return true;
    Walk walk = walk_to(p, s->state, (Place){0});
    for (Place place; (place = next_closer(p, &walk)).id != 0;) {
        size_t start = p->frames.items[place.depth].opener;
        if (start != NO_OPENER && start + 1 < line) return is_overrun(bytes, length, start);
    }
    return false;
}

static Guess blame_closer(Parser *p, const Search *s) {
    const uint8_t *bytes = p->lexer.bytes;
    size_t length = s->found.start;
    Guess none = {.kind = END};
    mylang_events *events = replay(p, (const char *)bytes, length, length);
    if (!events) return none;
    Brackets *brackets = &p->hindsight->brackets;
    begin_brackets(brackets, MEMORY(p), bytes, length);
    for (const mylang_event *event; (event = next_plain(MEMORY(p), events));)
        if (!follow_brackets(brackets, event)) break;
    const Bracket *open = overdue(brackets);
    if (!open || text_length(open->closer) == 0) return none;

    Guess guess = {.kind = open->closer, .opener = open->opener, .line = 1};
    for (size_t at = 0; at < open->due; at++)
        guess.line += bytes[at] == '\n' || (bytes[at] == '\r' && bytes[at + 1] != '\n');
    size_t after = open->previous_end;
    if (open->is_block) {
        while (after < open->due && !is_line_end(bytes, length, after)) after++;
        if (after == open->due) after = open->previous_end;
        guess.line_break = bytes[after] == '\r' && bytes[after + 1] == '\n' ? "\r\n" : "\n";
        guess.margin = open->margin;
    }
    /* If the repair held as far as a trial looks, only a text without errors is better. */
    size_t to_match = s->consumed == HORIZON ? SIZE_MAX : s->consumed;
    /* It goes after the token before that line, or else before it if it is a separator. */
    guess.start = guess.end = after;
    if (holds(p, s, &guess, to_match)) return guess;
    guess.start = guess.end = open->previous_start;
    bool is_separator = is_mark(bytes, open->previous_start, open->previous_end);
    return is_separator && holds(p, s, &guess, to_match) ? guess : none;
}

/* An earlier mistake that accounts for the error, which has this opener. */
static Guess review(Parser *p, const Search *s, Opener opener) {
    History *history = &p->history;
    size_t start = s->found.start;
    Guess guess = {.kind = END};
    if (history->reviewed < MOST_REVIEWED && start < HINDSIGHT_BYTES &&
        s->found.kind != UNMATCHED && !is_meant(s)) {
        history->reviewed++;
        guess = blame_keyword(p, s);
        if (guess.kind == END && has_overrun_bracket(p, s, opener)) guess = blame_closer(p, s);
        /* The last replay may hold as much as the parse itself. */
        release_hindsight(p);
        p->hindsight = NULL;
    }
    history->settled = history->covered > start ? history->covered : start + 1;
    return guess;
}

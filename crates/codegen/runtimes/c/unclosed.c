/* ---- Reading from the indentation which bracket lacks its closer ---- */

enum { MARGIN_TAB_WIDTH = 8 };

/* The white space that a line begins with. */
typedef struct {
    size_t start, end, width;
} Margin;

typedef struct {
    Opener opener;
    uint32_t closer;
    /* Whether the closer would get a line of its own. */
    bool is_block;
    /* How many nodes were open at the opener. Its closer stands in the same one. */
    size_t depth;
    Margin margin;
    /* Of the first line inside that is indented no further: its number or 0, the offset of its
     * first token, and the token before. */
    size_t due_line, due, previous_start, previous_end;
} Bracket;

typedef struct {
    /* The thief is a bracket inside that took this one's closer, or the innermost of a chain of
     * such. Its opener is END if there is none. */
    Bracket own, thief;
} OpenBracket;

/* Follows the events of the text before an error. */
typedef struct {
    Memory *memory;
    const uint8_t *bytes;
    size_t length;
    /* The kinds of each opener and its closer, as the two halves of a number. */
    LIST(uint32_t) pairs;
    LIST(OpenBracket) open;
    Margin margin;
    /* Only lines with tokens are counted. */
    size_t line, depth, previous_start, previous_end;
} Brackets;

static bool is_blank(uint32_t byte) {
    return byte == ' ' || byte == '\t';
}

static bool is_white(uint32_t byte) {
    return is_blank(byte) || byte == '\n' || byte == '\f' || byte == '\r';
}

static size_t start_of_line(const uint8_t *bytes, size_t at) {
    while (at != 0 && !is_line_end(bytes, at, at - 1)) at--;
    return at;
}

static Margin margin_at(const uint8_t *bytes, size_t length, size_t start) {
    Margin margin = {start, start, 0};
    for (; margin.end < length && is_blank(bytes[margin.end]); margin.end++)
        margin.width += bytes[margin.end] == '\t' ? MARGIN_TAB_WIDTH : 1;
    return margin;
}

/* Whether some line after that of the opener at `start` is indented no further. */
static bool is_overrun(const uint8_t *bytes, size_t length, size_t start) {
    for (size_t at = start_of_line(bytes, start), own = SIZE_MAX; at < length; at++) {
        Margin margin = margin_at(bytes, length, at);
        for (at = margin.end; !is_line_end(bytes, length, at);) at++;
        if (at == margin.end) continue;
        if (own != SIZE_MAX && margin.width <= own) return true;
        if (own == SIZE_MAX) own = margin.width;
    }
    return false;
}

static bool is_pair(const Brackets *b, uint32_t opener, uint32_t closer) {
    for (size_t i = 0; i < b->pairs.count; i++)
        if (b->pairs.items[i] == (opener << 16 | closer)) return true;
    return false;
}

static void begin_brackets(Brackets *b, Memory *memory, const uint8_t *bytes, size_t length) {
    *b = (Brackets){memory, bytes, length, .pairs = b->pairs, .open = b->open};
    b->open.count = 0;
    for (uint32_t id = 1; id < COUNT_OF(POINT_NAMES); id++) {
        Place place = place_at(id, 0);
        uint32_t closer = place.closes != 0 ? kind_from(place.first, 0) : KINDS;
        if (closer != KINDS && !is_pair(b, place.closes, closer))
            PUSH(memory, b->pairs, place.closes << 16 | closer);
    }
}

/* Whether the token at `start` is the first of its line. */
static bool note_line(Brackets *b, size_t start) {
    size_t first = start;
    while (first != 0 && is_blank(b->bytes[first - 1])) first--;
    if (first != 0 && !is_line_end(b->bytes, b->length, first - 1)) return false;
    b->margin = margin_at(b->bytes, b->length, first);
    b->line++;
    if (b->open.count == 0) return true;
    Bracket *last = &LAST(b->open).own;
    last->is_block |= b->previous_start == last->opener.start;
    if (b->margin.width > last->margin.width) {
        /* That line was a part of the bracket, such as `else` or a label. */
        if (last->due_line + 1 == b->line) last->due_line = 0;
    } else if (last->due_line == 0) {
        last->due_line = b->line;
        last->due = start;
        last->previous_start = b->previous_start;
        last->previous_end = b->previous_end;
    }
    return true;
}

static const Bracket *suspect_of(const OpenBracket *open) {
    return open->thief.opener.kind != END ? &open->thief : &open->own;
}

static bool closes_last(const Brackets *b, uint32_t kind) {
    return b->open.count != 0 && is_pair(b, LAST(b->open).own.opener.kind, kind);
}

static bool note_closer(Brackets *b, uint32_t kind, bool starts_line) {
    if (!closes_last(b, kind) || LAST(b->open).own.depth != b->depth) return false;
    const OpenBracket *closed = &b->open.items[--b->open.count];
    if (b->margin.width >= closed->own.margin.width) {
        /* An opener after a condition of several lines counts as being on the first of them. */
        b->margin = closed->own.margin;
    } else if (starts_line && closes_last(b, kind)) {
        OpenBracket *outer = &LAST(b->open);
        if (b->margin.width <= outer->own.margin.width && outer->thief.opener.kind == END)
            outer->thief = *suspect_of(closed);
    }
    return true;
}

static void note_opener(Brackets *b, uint32_t kind, size_t start) {
    size_t pair = 0;
    while (pair < b->pairs.count && b->pairs.items[pair] >> 16 != kind) pair++;
    if (pair == b->pairs.count) return;
    Bracket own = {.opener = {kind, start}, .depth = b->depth, .margin = b->margin};
    own.closer = b->pairs.items[pair] & 0xffff;
    own.is_block = is_letter(b->bytes[start]);
    /* In `while ... do ... end`, `do` opens nothing more. */
    const Bracket *outer = own.is_block && b->open.count != 0 ? &LAST(b->open).own : NULL;
    if (outer && outer->depth == own.depth && outer->closer == own.closer &&
        outer->opener.kind != kind)
        return;
    PUSH(b->memory, b->open, (OpenBracket){.own = own});
}

/* False at the error where the text ends. */
static bool follow_brackets(Brackets *b, const mylang_event *event) {
    if (event->type == MYLANG_EVENT_ERROR) return event->error->start < b->length;
    b->depth += event->type == MYLANG_EVENT_ENTER || event->type == MYLANG_EVENT_WRAP;
    b->depth -= event->type == MYLANG_EVENT_EXIT;
    /* Such as `<`, where it was an operator. */
    while (b->open.count != 0 && LAST(b->open).own.depth > b->depth) b->open.count--;
    if (event->type != MYLANG_EVENT_TOKEN) return true;
    mylang_token token = event->token;
    if (token.start == token.end || is_white(b->bytes[token.start])) return true;
    if (!note_closer(b, token.kind, note_line(b, token.start)))
        note_opener(b, token.kind, token.start);
    b->previous_start = token.start;
    b->previous_end = token.end;
    return true;
}

/* The innermost bracket whose closer is overdue, or NULL. */
static const Bracket *overdue(const Brackets *b) {
    for (size_t i = b->open.count; i-- != 0;)
        if (suspect_of(&b->open.items[i])->due_line != 0) return suspect_of(&b->open.items[i]);
    return NULL;
}

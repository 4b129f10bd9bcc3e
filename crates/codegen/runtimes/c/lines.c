/* ---- Lines and columns ---- */

/* A position is noted about every this many bytes, so a look-up is quick however long its line. */
enum { MARK_DISTANCE = 256 };

typedef struct {
    size_t offset;
    mylang_position position;
    /* The column in UTF-16 units. */
    size_t units;
} Mark;

struct mylang_lines {
    Memory memory;
    const uint8_t *bytes;
    size_t length;
    /* Mark `i` is at the character that holds byte `i * MARK_DISTANCE`. */
    Mark marks[];
};

/* The mark after the next character, of which there must be one. */
INLINE Mark next_mark(const mylang_lines *lines, Mark mark) {
    const uint8_t *bytes = lines->bytes;
    uint8_t byte = bytes[mark.offset];
    size_t width = byte < 0x80 ? 1 : wide_character(bytes, lines->length, mark.offset);
    size_t next = mark.offset + (width != 0 ? width : 1);
    if (byte == '\n' || (byte == '\r' && (next == lines->length || bytes[next] != '\n')))
        return (Mark){next, {mark.position.line + 1, 1}, 1};
    return (Mark){next, {mark.position.line, mark.position.column + 1}, mark.units + 1 + width / 4};
}

/* Moves on to the character that holds `offset`, which is at most the length. */
static Mark seek(const mylang_lines *lines, Mark mark, size_t offset) {
    while (mark.offset < offset) {
        Mark next = next_mark(lines, mark);
        if (next.offset > offset) break;
        mark = next;
    }
    return mark;
}

mylang_lines *mylang_lines_new(const char *text, size_t length, const mylang_options *given) {
    mylang_options options = with_defaults(given);
    size_t count = length / MARK_DISTANCE + 1;
    mylang_lines *lines =
        create(&options, sizeof *lines + count * sizeof(Mark), offsetof(mylang_lines, memory));
    if (!lines) return NULL;
    lines->bytes = (const uint8_t *)text;
    lines->length = length;
    Mark mark = {starts_with_bom(lines->bytes, length) ? 3 : 0, {1, 1}, 1};
    for (size_t i = 0; i < count; i++)
        lines->marks[i] = mark = seek(lines, mark, i * MARK_DISTANCE);
    return lines;
}

static Mark mark_at(const mylang_lines *lines, size_t offset) {
    if (offset > lines->length) offset = lines->length;
    return seek(lines, lines->marks[offset / MARK_DISTANCE], offset);
}

mylang_position mylang_lines_position(const mylang_lines *lines, size_t offset) {
    return mark_at(lines, offset).position;
}

mylang_position mylang_lines_position_utf16(const mylang_lines *lines, size_t offset) {
    Mark mark = mark_at(lines, offset);
    return (mylang_position){mark.position.line, mark.units};
}

static bool is_past(Mark mark, size_t line, size_t column, bool in_units) {
    if (mark.position.line != line) return mark.position.line > line;
    return (in_units ? mark.units : mark.position.column) > column;
}

static size_t offset_of_place(const mylang_lines *lines, size_t line, size_t column, bool in_units) {
    if (column == 0) return SIZE_MAX;
    size_t low = 0;
    for (size_t high = lines->length / MARK_DISTANCE; low < high;) {
        size_t middle = high - (high - low) / 2;
        if (is_past(lines->marks[middle], line, column, in_units))
            high = middle - 1;
        else
            low = middle;
    }
    Mark mark = lines->marks[low];
    while (mark.offset < lines->length && !is_past(next_mark(lines, mark), line, column, in_units))
        mark = next_mark(lines, mark);
    if (mark.position.line != line) return SIZE_MAX;
    /* Within a line, a CR stands only before the LF that ends it. */
    return mark.offset - (mark.position.column > 1 && lines->bytes[mark.offset - 1] == '\r');
}

size_t mylang_lines_offset(const mylang_lines *lines, size_t line, size_t column) {
    return offset_of_place(lines, line, column, false);
}

size_t mylang_lines_offset_utf16(const mylang_lines *lines, size_t line, size_t column) {
    return offset_of_place(lines, line, column, true);
}

mylang_position mylang_lines_position_call(const mylang_lines *lines, size_t offset) {
    return mylang_lines_position(lines, offset);
}

/* A snippet cuts a long line this many bytes before and after the start of what is marked. */
enum { SNIPPET_REACH = 80 };

static size_t count_digits(size_t number) {
    return number < 10 ? 1 : 1 + count_digits(number / 10);
}

static void say_times(Message *message, char one, size_t count) {
    while (count-- != 0) say_byte(message, (uint8_t)one);
}

/* The line on which a span starts, and under it one with marks, which is left open. */
static void say_excerpt(Message *message, const mylang_lines *lines, size_t gutter, size_t start,
                        size_t end, char mark) {
    const uint8_t *bytes = lines->bytes;
    size_t length = lines->length, top = starts_with_bom(bytes, length) ? 3 : 0;
    size_t line = mylang_lines_position(lines, start).line, before = 0, marked = 0;
    start = start < top ? top : start < length ? start : length;
    if (start > top && start < length && bytes[start] == '\n' && bytes[start - 1] == '\r') start--;
    size_t at = start;
    while (at > top && start - at < SNIPPET_REACH && !is_line_end(bytes, length, at - 1)) at--;
    say_times(message, ' ', gutter > count_digits(line) ? gutter - count_digits(line) : 0);
    say_number(message, line);
    say(message, " | ");
    if (at > top && !is_line_end(bytes, length, at - 1)) {
        while (at < start && (bytes[at] & 0xc0) == 0x80) at++;
        say(message, "...");
        before = 3;
    }
    while (!is_line_end(bytes, length, at) && at < start + SNIPPET_REACH) {
        Character character = character_at(bytes, length, at);
        size_t columns = columns_of(character);
        if (columns == INVISIBLE) {
            say(message, character.code == '\t' ? "    " : "\xef\xbf\xbd");
            columns = character.code == '\t' ? 4 : 1;
        } else {
            for (size_t i = 0; i < character.length; i++) say_byte(message, bytes[at + i]);
        }
        before += at < start ? columns : 0;
        marked += at >= start && at < end ? columns : 0;
        at += character.length;
    }
    say(message, is_line_end(bytes, length, at) ? "\n" : "...\n");
    say_times(message, ' ', gutter);
    say(message, " | ");
    say_times(message, ' ', before);
    say_times(message, mark, marked != 0 ? marked : 1);
}

size_t mylang_lines_snippet(const mylang_lines *lines, const mylang_error *error, char *buffer,
                            size_t size) {
    Message message = {buffer, size, 0};
    mylang_position position = mylang_lines_position(lines, error->start);
    size_t gutter = count_digits(position.line);
    say_number(&message, position.line);
    say(&message, ":");
    say_number(&message, position.column);
    say(&message, ": ");
    say_whole(&message, error);
    say(&message, "\n");
    if (error->opener != MYLANG_TOKEN_EOF) {
        say_excerpt(&message, lines, gutter, error->opener_start, 0, '-');
        say(&message, " opened here\n");
    }
    say_excerpt(&message, lines, gutter, error->start, error->end, '^');
    say(&message, "\n");
    return end_message(&message);
}

void mylang_lines_free(mylang_lines *lines) {
    if (lines) release(&lines->memory, lines);
}

/* ---- Lines and columns ---- */

/* A position is noted about every this many bytes, so a look-up is quick however long its line. */
enum { MARK_DISTANCE = 256 };

typedef struct {
    size_t offset;
    mylang_position position;
} Mark;

struct mylang_lines {
    Memory memory;
    const uint8_t *bytes;
    size_t length;
    /* Mark `i` is at the character that holds byte `i * MARK_DISTANCE`. */
    Mark marks[];
};

/* Moves on to the character that holds `offset`, which is at most the length. */
static Mark seek(const mylang_lines *lines, Mark mark, size_t offset) {
    const uint8_t *bytes = lines->bytes;
    while (mark.offset < offset) {
        uint8_t byte = bytes[mark.offset];
        size_t width = byte < 0x80 ? 1 : wide_character(bytes, lines->length, mark.offset);
        size_t next = mark.offset + (width != 0 ? width : 1);
        if (next > offset) break;
        if (byte == '\n' || (byte == '\r' && (next == lines->length || bytes[next] != '\n'))) {
            mark.position.line++;
            mark.position.column = 0;
        }
        mark.position.column++;
        mark.offset = next;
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
    Mark mark = {starts_with_bom(lines->bytes, length) ? 3 : 0, {1, 1}};
    for (size_t i = 0; i < count; i++)
        lines->marks[i] = mark = seek(lines, mark, i * MARK_DISTANCE);
    return lines;
}

mylang_position mylang_lines_position(const mylang_lines *lines, size_t offset) {
    if (offset > lines->length) offset = lines->length;
    return seek(lines, lines->marks[offset / MARK_DISTANCE], offset).position;
}

mylang_position mylang_lines_position_call(const mylang_lines *lines, size_t offset) {
    return mylang_lines_position(lines, offset);
}

void mylang_lines_free(mylang_lines *lines) {
    if (lines) release(&lines->memory, lines);
}

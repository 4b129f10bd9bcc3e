/* ---- Text for people ---- */

/* The width of what shows as nothing or as a mere blank, or is no character. */
enum { INVISIBLE = 3 };
/* How many characters of the text a message quotes. */
enum { MOST_QUOTED = 24 };

/* `length` counts what does not fit as well. */
typedef struct {
    char *buffer;
    size_t size, length;
} Message;

static void say_byte(Message *message, uint32_t byte) {
    if (message->length < message->size) message->buffer[message->length] = (char)byte;
    message->length++;
}

static void say(Message *message, const char *text) {
    while (*text) say_byte(message, (uint8_t)*text++);
}

static void say_part(Message *message, const uint8_t *bytes, size_t start, size_t end) {
    while (start < end) say_byte(message, bytes[start++]);
}

static void say_number(Message *message, size_t number) {
    char digits[3 * sizeof number + 1];
    snprintf(digits, sizeof digits, "%zu", number);
    say(message, digits);
}

static void say_hex(Message *message, uint32_t number, int digits) {
    if (number > 15 || digits > 1) say_hex(message, number >> 4, digits - 1);
    say_byte(message, (uint8_t) "0123456789ABCDEF"[number & 15]);
}

/* Ends it as `snprintf` would. */
static size_t end_message(const Message *message) {
    size_t size = message->size;
    if (size != 0) message->buffer[message->length < size ? message->length : size - 1] = '\0';
    return message->length;
}

typedef struct {
    uint32_t code;
    /* Past the end of the text it is 0. A byte that is not UTF-8 is no character, of length 1. */
    size_t length;
    bool is_valid;
} Character;

static Character character_at(const uint8_t *bytes, size_t length, size_t at) {
    if (at == length) return (Character){0, 0, false};
    size_t width = bytes[at] < 0x80 ? 1 : wide_character(bytes, length, at);
    uint32_t code = width > 1 ? bytes[at] & 0x7fu >> width : bytes[at];
    for (size_t i = 1; i < width; i++) code = code << 6 | (bytes[at + i] & 0x3fu);
    return (Character){code, width != 0 ? width : 1, width != 0};
}

/* Its columns in a terminal, or INVISIBLE. */
static uint32_t columns_of(Character character) {
    if (!character.is_valid) return INVISIBLE;
    for (size_t at = 0; at < COUNT_OF(WIDTHS) && WIDTHS[at] <= character.code; at += 3)
        if (character.code <= WIDTHS[at + 1]) return WIDTHS[at + 2];
    return 1;
}

static bool is_line_end(const uint8_t *bytes, size_t length, size_t at) {
    return at == length || bytes[at] == '\n' || bytes[at] == '\r';
}

/* Text up to its first invisible character, or else that character's name. The first character that
 * is not ASCII gets its code point, since it may look like one that is. */
static void say_quoted(Message *message, const uint8_t *bytes, size_t length) {
    size_t at = 0;
    uint32_t noted = 0;
    for (int count = 0; count < MOST_QUOTED; count++) {
        Character next = character_at(bytes, length, at);
        if (columns_of(next) == INVISIBLE || next.code == ' ' || next.code == '`') break;
        if (noted == 0 && next.code > 0x7f) noted = next.code;
        at += next.length;
    }
    Character first = character_at(bytes, length, 0);
    if (at != 0) {
        say(message, "`");
        say_part(message, bytes, 0, at);
        say(message, at < length ? "...`" : "`");
        if (noted == 0) return;
        say(message, " (U+");
        say_hex(message, noted, 4);
        say(message, ")");
    } else if (bytes[length > 1 && first.code == '\r'] == '\n') {
        say(message, "end of line");
    } else if (first.code == ' ' || first.code == '`') {
        say(message, first.code == ' ' ? "a space" : "a backquote");
    } else {
        say(message, first.is_valid ? "U+" : "0x");
        say_hex(message, first.code, first.is_valid ? 4 : 2);
        if (!first.is_valid) say(message, " (not UTF-8)");
    }
}

/* The length of a kind's one text, or 0 if it has none. */
static uint32_t text_length(uint32_t kind) {
    return (uint32_t)TEXTS[kind + 1] - TEXTS[kind];
}

static void say_text_of(Message *message, uint32_t kind) {
    for (uint32_t at = TEXTS[kind]; at != TEXTS[kind + 1]; at++) say_byte(message, TEXTS[at]);
}

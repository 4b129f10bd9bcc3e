/* ---- Names and messages ---- */

const char *mylang_token_name(mylang_token_kind kind) {
    return (size_t)kind < COUNT_OF(TOKEN_NAMES) ? TOKEN_NAMES[kind] : NULL;
}

const char *mylang_node_name(mylang_node_kind kind) {
    return (size_t)kind < COUNT_OF(NODE_NAMES) ? NODE_NAMES[kind] : NULL;
}

mylang_slice mylang_token_text(const mylang_token *token, const char *text) {
    return (mylang_slice){text + token->start, token->end - token->start};
}

/* A message lists this many things at most, and counts the rest. */
enum { MOST_LISTED = 16 };

/* `length` counts what does not fit as well. */
typedef struct {
    char *buffer;
    size_t size, length;
} Message;

static void say(Message *message, const char *text) {
    for (; *text; text++, message->length++)
        if (message->length < message->size) message->buffer[message->length] = *text;
}

static void say_number(Message *message, size_t number) {
    char digits[3 * sizeof number + 1];
    snprintf(digits, sizeof digits, "%zu", number);
    say(message, digits);
}

/* What was expected, for people: names of rules in place of their many tokens, then the tokens that
 * those leave, and the end of input last. Gives their number, and the first few in `words`. */
static size_t expected_words(const mylang_error *error, const char *words[MOST_LISTED]) {
    SymbolSet expected = {{0}};
    for (size_t i = 0; i < error->expected_count; i++) add_one(&expected, error->expected[i]);
    SymbolSet unnamed = expected;
    size_t count = 0;
    for (size_t word = KINDS; word != KINDS + NAMED_SETS; word++) {
        uint32_t set = NAMED[word - KINDS], gained = 0;
        bool fits = true;
        for (uint32_t kind = 0; fits && kind < KINDS; kind++) {
            if (!contains(set, kind)) continue;
            fits = has(&expected, kind);
            gained += has(&unnamed, kind);
        }
        if (!fits || gained < 2) continue;
        for (uint32_t i = 0; i < SET_WORDS; i++) unnamed.words[i] &= ~(uint32_t)SETS[set + i];
        if (count++ < MOST_LISTED) words[count - 1] = WORDS[word];
    }
    for (uint32_t i = 1; i <= KINDS; i++)
        if (has(&unnamed, i % KINDS) && count++ < MOST_LISTED) words[count - 1] = WORDS[i % KINDS];
    return count;
}

static void say_mismatch(Message *message, const mylang_error *error) {
    const char *words[MOST_LISTED] = {0};
    size_t count = expected_words(error, words),
           listed = count > MOST_LISTED ? MOST_LISTED - 1 : count;
    for (size_t i = 0; i < listed; i++) {
        say(message, i == 0 ? "expected " : i + 1 == count ? " or " : ", ");
        say(message, words[i]);
    }
    if (listed < count) {
        say(message, " or one of ");
        say_number(message, count - listed);
        say(message, " more");
    }
    say(message, count == 0 ? "unexpected " : ", found ");
    say(message, WORDS[error->found]);
    if (HAS_CONTEXT && error->private_word != 0) {
        say(message, " ");
        say(message, WORDS[error->private_word]);
    }
}

size_t mylang_error_message(const mylang_error *error, char *buffer, size_t size) {
    Message message = {buffer, size, 0};
    switch (error->kind) {
    case MYLANG_ERROR_UNEXPECTED:
        say_mismatch(&message, error);
        break;
    case MYLANG_ERROR_BAD_DEDENT:
        say(&message, "this indentation matches no open block");
        break;
    case MYLANG_ERROR_UNCLOSED_TRIVIA:
        say(&message, "unexpected end of input");
        break;
    case MYLANG_ERROR_TOO_DEEP:
        say(&message, "nesting is deeper than the stack limit (max depth)");
        break;
    case MYLANG_ERROR_TOO_AMBIGUOUS:
        say(&message, WORDS[error->private_word]);
        say(&message, " has more readings here than the limit on work allows (max work)");
        break;
    }
    if (error->opener != MYLANG_TOKEN_EOF) {
        say(&message, "; ");
        say(&message, WORDS[error->opener]);
        say(&message, " at byte ");
        say_number(&message, error->opener_start);
        say(&message, " is not closed");
    }
    if (size != 0) buffer[message.length < size ? message.length : size - 1] = '\0';
    return message.length;
}

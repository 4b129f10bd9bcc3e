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

static void say_whole(Message *message, const mylang_error *error) {
    switch (error->kind) {
    case MYLANG_ERROR_UNEXPECTED:
        say(message, error->private_subject);
        break;
    case MYLANG_ERROR_BAD_DEDENT:
        say(message, "this indentation matches no open block");
        break;
    case MYLANG_ERROR_UNCLOSED_TRIVIA:
        say(message, "unexpected end of input");
        break;
    case MYLANG_ERROR_TOO_DEEP:
        say(message, "nesting is deeper than the stack limit (max depth)");
        break;
    case MYLANG_ERROR_TOO_AMBIGUOUS:
        say(message, error->private_subject);
        say(message, " has more readings here than the limit on work allows (max work)");
        break;
    }
    if (error->opener != MYLANG_TOKEN_EOF) {
        say(message, "; ");
        say(message, WORDS[error->opener]);
        say(message, " is not closed");
    }
}

size_t mylang_error_message(const mylang_error *error, char *buffer, size_t size) {
    Message message = {buffer, size, 0};
    say_whole(&message, error);
    return end_message(&message);
}

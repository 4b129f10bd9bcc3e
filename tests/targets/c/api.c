/* The whole API, with four generated parsers in one program. */

#include "blocks.h"
#include "check.h"
#include "json.h"
#include "readings.h"
#include "words.h"

#include <errno.h>
#include <stdint.h>
#include <string.h>

#define TEXT(literal) literal, sizeof literal - 1

static void tokens_cover_the_text(void) {
    const char text[] = "\xef\xbb\xbf[\"\xc3\xa9\", \xff\0]";
    const json_token_kind kinds[] = {
        JSON_TOKEN_BOM, JSON_TOKEN_L_BRACKET, JSON_TOKEN_STRING,   JSON_TOKEN_COMMA,
        JSON_TOKEN_WS,  JSON_TOKEN_UNMATCHED, JSON_TOKEN_R_BRACKET};
    json_tokens *tokens = json_tokens_new(TEXT(text), NULL);
    size_t offset = 0;
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        const json_token *token = json_tokens_next(tokens);
        CHECK(token->kind == kinds[i] && token->start == offset &&
              token->trivia == (i == 0 || i == 4));
        json_slice slice = json_token_text(token, text);
        CHECK(slice.bytes == text + offset);
        offset += slice.length;
    }
    CHECK(offset == sizeof text - 1);
    CHECK(!json_tokens_next(tokens) && !json_tokens_next(tokens) && !json_tokens_failed(tokens));
    json_tokens_free(tokens);
}

static void keywords_are_told_from_names(void) {
    const words_token_kind kinds[] = {WORDS_TOKEN_SELECT,      WORDS_TOKEN_WORD,
                                      WORDS_TOKEN_TRANSACTION, WORDS_TOKEN_TIMESTAMP,
                                      WORDS_TOKEN_WORD,        WORDS_TOKEN_FROM};
    words_tokens *tokens = words_tokens_new(
        TEXT("SeLect selects TRANSACTION Current_Timestamp current_timestamps       from"),
        &(words_options){.skip_trivia = true});
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        CHECK(words_tokens_next(tokens)->kind == kinds[i]);
    CHECK(!words_tokens_next(tokens));
    words_tokens_free(tokens);
}

static void kinds_have_names(void) {
    CHECK(strcmp(json_node_name(JSON_NODE_MEMBER), "member") == 0);
    CHECK(strcmp(blocks_token_name(BLOCKS_TOKEN_QUESTION_QUESTION_SLASH), "\"?\?/\"") == 0);
    CHECK(strcmp(blocks_token_name(BLOCKS_TOKEN_U00E9), "\"\xc3\xa9\"") == 0);
    CHECK(!json_node_name((json_node_kind)99) && !json_token_name((json_token_kind)-1));
}

/* A letter an event, and a dot for trivia. */
static bool has_shape(const char *text, size_t length, json_options options, const char *shape) {
    json_events *events = json_events_new(text, length, &options);
    const json_event *event;
    while ((event = json_events_next(events))) {
        bool trivia = event->type == JSON_EVENT_TOKEN && event->token.trivia;
        if ((trivia ? '.' : "(w)tg!"[event->type]) != *shape) break;
        shape++;
    }
    bool same = !event && !*shape && !json_events_next(events) && !json_events_failed(events);
    json_events_free(events);
    return same;
}

static void options_change_the_events(void) {
    CHECK(has_shape(TEXT(" [1, 2] "), (json_options){0}, ".((ttt.tt))."));
    CHECK(has_shape(TEXT(" [1, 2] "), (json_options){.skip_trivia = true}, "((ttttt))"));
    CHECK(has_shape(TEXT("\"a\":1"), (json_options){.entry = JSON_ENTRY_MEMBER}, "(ttt)"));
    CHECK(has_shape(NULL, 0, (json_options){0}, "!()"));
    errno = 0;
    CHECK(!json_events_new(TEXT("1"), &(json_options){.entry = (json_entry)99}) && errno == EINVAL);
    errno = 0;
    CHECK(!json_parse(TEXT("1"), &(json_options){.entry = (json_entry)-1}) && errno == EINVAL);
}

static void errors_are_data(void) {
    json_tree *tree = json_parse(TEXT(" [1"), NULL);
    CHECK(json_tree_error_count(tree) == 1 && !json_tree_error(tree, 1));
    const json_error *error = json_tree_error(tree, 0);
    CHECK(error->kind == JSON_ERROR_UNEXPECTED && error->start == 3 && error->end == 3);
    CHECK(error->found == JSON_TOKEN_EOF && error->expected_count == 2);
    CHECK(error->expected[0] == JSON_TOKEN_COMMA && error->expected[1] == JSON_TOKEN_R_BRACKET);
    CHECK(error->opener == JSON_TOKEN_L_BRACKET && error->opener_start == 1);

    CHECK(error->edit_start == 3 && error->edit_end == 3 && error->edit_text.length == 1 &&
          error->edit_text.bytes[0] == ']');

    const char wanted[] = "missing `]` before end of input; `[` is not closed";
    char exact[sizeof wanted], small[9];
    CHECK(json_error_message(error, NULL, 0) == strlen(wanted));
    CHECK(json_error_message(error, exact, sizeof exact) == strlen(wanted) &&
          strcmp(exact, wanted) == 0);
    CHECK(json_error_message(error, small, sizeof small) == strlen(wanted) &&
          strcmp(small, "missing ") == 0);
    json_tree_free(tree);
}

static void check_only_fault(const char *text, size_t max_depth, blocks_error_kind kind) {
    blocks_tree *tree = blocks_parse(text, strlen(text), &(blocks_options){.max_depth = max_depth});
    CHECK(blocks_tree_error_count(tree) == 1 && blocks_tree_error(tree, 0)->kind == kind);
    blocks_tree_free(tree);
}

static void faults_have_their_kinds(void) {
    check_only_fault("a:\n    int\n  int\n", 0, BLOCKS_ERROR_BAD_DEDENT);
    check_only_fault("int\n{ {}", 0, BLOCKS_ERROR_UNCLOSED_TRIVIA);
    check_only_fault("int\n{{{{{{{{{{{{}}}}}}}}}}}}", 10, BLOCKS_ERROR_TOO_DEEP);
    check_only_fault("a = ((((((((((((b))))))))))))\n", 10, BLOCKS_ERROR_TOO_DEEP);
}

static void deep_nesting_needs_no_recursion(void) {
    const size_t depth = 200000;
    char *text = malloc(2 * depth);
    memset(text, '[', depth);
    memset(text + depth, ']', depth);
    json_tree *tree = json_parse(text, 2 * depth, NULL);
    CHECK(json_tree_error_count(tree) == 0 && json_tree_root(tree)->end == 2 * depth);
    json_tree_free(tree);
    free(text);
}

static void a_deferral_may_be_long_and_deep(void) {
    const size_t depth = 50000;
    const char tail[] = ".b = c;";
    char *text = malloc(2 * depth + 1 + sizeof tail);
    memset(text, '(', depth);
    text[depth] = 'a';
    memset(text + depth + 1, ')', depth);
    memcpy(text + 2 * depth + 1, tail, sizeof tail);
    readings_tree *tree = readings_parse(text, strlen(text), NULL);
    CHECK(readings_tree_error_count(tree) == 0);
    CHECK(readings_tree_root(tree)->first_child->node == READINGS_NODE_ASSIGNMENT);
    readings_tree_free(tree);
    free(text);
}

static void work_has_a_limit(void) {
    char text[203] = {'<', [202] = '>'}, message[100];
    memset(text + 1, '*', 201);
    const size_t ample[] = {0, SIZE_MAX};
    for (size_t i = 0; i < 2; i++) {
        readings_options options = {.max_work = ample[i]};
        readings_tree *tree = readings_parse(text, sizeof text, &options);
        CHECK(readings_tree_error_count(tree) == 0);
        readings_tree_free(tree);
    }
    readings_tree *tree = readings_parse(text, sizeof text, &(readings_options){.max_work = 10});
    /* A copy says the same. */
    readings_error error = *readings_tree_error(tree, 0);
    CHECK(error.kind == READINGS_ERROR_TOO_AMBIGUOUS && error.start == error.end);
    readings_error_message(&error, message, sizeof message);
    CHECK(strcmp(message,
                 "`mirror` has more readings here than the limit on work allows (max work)") == 0);
    CHECK(readings_tree_root(tree)->end == sizeof text);
    readings_tree_free(tree);

    CHECK(has_shape(TEXT("[1]"), (json_options){.max_work = 1}, "((ttt))"));
}

/* Code may set the options by position, so a new one goes last. */
static void options_keep_their_places(void) {
    int context;
    json_options options = {JSON_ENTRY_MEMBER, true, 7, NULL, &context, 0};
    CHECK(options.entry == JSON_ENTRY_MEMBER && options.skip_trivia && options.max_depth == 7);
    CHECK(options.context == &context && options.max_work == 0);
}

/* Appends an element, and checks that its children point back at it and tile its span. */
static char *outline(const blocks_element *element, const char *text, char *out) {
    if (element->type != BLOCKS_ELEMENT_NODE) {
        const char *format = element->type == BLOCKS_ELEMENT_GARBAGE ? "<%.*s>" : "%.*s";
        return out +
               sprintf(out, format, (int)(element->end - element->start), text + element->start);
    }
    out += sprintf(out, "[%s|", blocks_node_name(element->node));
    size_t offset = element->start;
    for (const blocks_element *child = element->first_child; child; child = child->next_sibling) {
        CHECK(child->parent == element && child->start == offset);
        offset = child->end;
        out = outline(child, text, out);
    }
    CHECK(offset == element->end);
    return out + sprintf(out, "]");
}

static bool has_outline(const char *text, blocks_entry entry, const char *wanted) {
    char got[200];
    blocks_tree *tree =
        blocks_parse(text, strlen(text), &(blocks_options){.entry = entry, .skip_trivia = true});
    CHECK(!blocks_tree_root(tree)->parent && !blocks_tree_root(tree)->next_sibling);
    outline(blocks_tree_root(tree), text, got);
    blocks_tree_free(tree);
    if (strcmp(got, wanted) != 0) fprintf(stderr, "got %s\n", got);
    return strcmp(got, wanted) == 0;
}

static void trees_are_lossless(void) {
    CHECK(has_outline("{}a=b*c +d\n\n", BLOCKS_ENTRY_FILE,
                      "[file|{}[assign|a=[sum|[product|[atom|b]*[atom|c]] +[atom|d]]\n]\n]"));
    CHECK(has_outline("a=b$\n", BLOCKS_ENTRY_FILE, "[file|[assign|a=[atom|b]<$>\n]]"));
    CHECK(has_outline("{}", BLOCKS_ENTRY_FILE, "[file|{}]"));

    words_tree *tree = words_parse(TEXT("a b"), NULL);
    const words_element *root = words_tree_root(tree), *space = root->first_child->next_sibling;
    CHECK(root->node == WORDS_NODE_ROOT && root->end == 3 && space->type == WORDS_ELEMENT_TRIVIA);
    CHECK(space->next_sibling->token == WORDS_TOKEN_WORD && !space->next_sibling->next_sibling);
    words_tree_free(tree);
}

static bool is_at(const json_lines *lines, size_t offset, size_t line, size_t column) {
    json_position position = json_lines_position(lines, offset);
    return position.line == line && position.column == column;
}

static void lines_count_characters(void) {
    json_lines *lines = json_lines_new(TEXT("\xef\xbb\xbfz\r\n\xc3\xa9\xff\rz\n"), NULL);
    CHECK(is_at(lines, 0, 1, 1) && is_at(lines, 3, 1, 1) && is_at(lines, 5, 1, 3));
    CHECK(is_at(lines, 6, 2, 1) && is_at(lines, 7, 2, 1) && is_at(lines, 8, 2, 2) &&
          is_at(lines, 9, 2, 3));
    CHECK(is_at(lines, 10, 3, 1) && is_at(lines, 12, 4, 1) && is_at(lines, (size_t)-1, 4, 1));
    json_lines_free(lines);

    char euros[3000];
    for (size_t i = 0; i < sizeof euros; i += 3) memcpy(euros + i, "\xe2\x82\xac", 3);
    lines = json_lines_new(euros, sizeof euros, NULL);
    for (size_t i = 0; i <= sizeof euros; i++) CHECK(is_at(lines, i, 1, 1 + i / 3));
    json_lines_free(lines);
}

/* Each prefix has a block of its own, so that the sanitizer sees any read past its end. */
static void scans_stay_within_the_text(void) {
    const char text[] =
        "{\"a long key, longer than a vector\":                    [true, "
        "12345678901234567890123.5e1,"
        " \"\\u00e9 \xe2\x82\xac\xf0\x9f\x98\x80 and so on\"], current_timestamp select}";
    for (size_t length = 1; length < sizeof text; length++) {
        char *copy = memcpy(malloc(length), text, length);
        json_tree *json = json_parse(copy, length, NULL);
        words_tree *words = words_parse(copy, length, NULL);
        CHECK(json_tree_root(json)->end == length && words_tree_root(words)->end == length);
        json_tree_free(json);
        words_tree_free(words);
        free(copy);
    }
}

int main(void) {
    tokens_cover_the_text();
    keywords_are_told_from_names();
    kinds_have_names();
    options_change_the_events();
    errors_are_data();
    faults_have_their_kinds();
    deep_nesting_needs_no_recursion();
    a_deferral_may_be_long_and_deep();
    work_has_a_limit();
    options_keep_their_places();
    trees_are_lossless();
    lines_count_characters();
    scans_stay_within_the_text();
    json_tokens_free(NULL);
    json_events_free(NULL);
    json_tree_free(NULL);
    json_lines_free(NULL);
    return 0;
}

/* The C API, item by item. */

#include "calc.h"
#include "words.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) ((condition) ? (void)0 : fail(__LINE__, #condition))
#define SAME(left, right) CHECK(strcmp(left, right) == 0)
#define TEXT(text) text, strlen(text)

static const char SUM[] = "1 + 2\n";
static const char BINDING[] = "let \xc3\xa9 = 1\n";

static void fail(int line, const char *condition) {
    fprintf(stderr, "api.c:%d: %s\n", line, condition);
    exit(1);
}

static void kinds(void) {
    SAME(calc_token_name(CALC_TOKEN_EOF), "EOF");
    SAME(calc_token_name(CALC_TOKEN_BOM), "BOM");
    SAME(calc_token_name(CALC_TOKEN_UNMATCHED), "?");
    SAME(calc_token_name(CALC_TOKEN_NOTE_START), "NOTE_START");
    SAME(calc_token_name(CALC_TOKEN_L_BRACKET), "\"[\"");
    SAME(calc_node_name(CALC_NODE_FORMULA_LINE), "formula_line");
    CHECK(!calc_token_name((calc_token_kind)999) && !calc_node_name((calc_node_kind)999));
}

static void tokens(void) {
    calc_options options = {.skip_trivia = true};
    calc_tokens *lexer = calc_tokens_new(TEXT(BINDING), &options);
    CHECK(calc_tokens_next(lexer)->kind == CALC_TOKEN_LET);
    calc_token name = *calc_tokens_next(lexer);
    CHECK(name.kind == CALC_TOKEN_NAME && !name.trivia && name.start == 4 && name.end == 6);
    calc_slice slice = calc_token_text(&name, BINDING);
    CHECK(slice.bytes == BINDING + 4 && slice.length == 2);
    calc_tokens_free(lexer);

    lexer = calc_tokens_new(TEXT(" "), NULL);
    CHECK(calc_tokens_next(lexer)->trivia);
    CHECK(!calc_tokens_next(lexer) && !calc_tokens_failed(lexer));
    calc_tokens_free(lexer);
}

/* Checks that the events hold `expected`, in which an error is `!` and its start. */
static void check_events(const char *text, const calc_options *options, const char *expected) {
    char trail[500] = "";
    calc_events *parser = calc_events_new(TEXT(text), options);
    for (const calc_event *event; (event = calc_events_next(parser));) {
        char *end = trail + strlen(trail);
        calc_event_type type = event->type;
        /* There is no default, so a new type would not compile. */
        switch (type) {
        case CALC_EVENT_ENTER:
            sprintf(end, "(%s ", calc_node_name(event->node));
            break;
        case CALC_EVENT_WRAP:
            sprintf(end, "^%s ", calc_node_name(event->node));
            break;
        case CALC_EVENT_EXIT:
            sprintf(end, "%s) ", calc_node_name(event->node));
            break;
        case CALC_EVENT_TOKEN:
            sprintf(end, "%zu..%zu ", event->token.start, event->token.end);
            break;
        case CALC_EVENT_GARBAGE:
            sprintf(end, "%s ", calc_token_name(event->token.kind));
            break;
        case CALC_EVENT_ERROR:
            sprintf(end, "!%zu ", event->error->start);
            break;
        }
    }
    CHECK(!calc_events_failed(parser));
    calc_events_free(parser);
    CHECK(strstr(trail, expected));
}

static void events(void) {
    calc_entry entry = CALC_ENTRY_FORMULA_LINE;
    calc_options options = {.entry = entry};
    check_events(SUM, &options,
                 "(formula_line (number 0..1 number) ^sum 1..2 2..3 3..4 (number 4..5 number) sum) "
                 "5..6 formula_line) ");
    options.skip_trivia = true;
    check_events(SUM, &options, "^sum 2..3 (number");
    check_events("", NULL, "(program program) ");
    check_events("let x = 1 $\n", NULL, "!10 ? ");
}

static void check_fault(const char *text, size_t max_depth, calc_error_kind kind, size_t start) {
    calc_options options = {.entry = CALC_ENTRY_PROGRAM, .max_depth = max_depth};
    calc_tree *tree = calc_parse(TEXT(text), &options);
    const calc_error *error = calc_tree_error(tree, 0);
    CHECK(error && error->kind == kind && error->start == start);
    calc_tree_free(tree);
}

static void errors(void) {
    calc_tree *tree = calc_parse(TEXT("let x = (1\n"), NULL);
    const calc_error *error = calc_tree_error(tree, 0);
    CHECK(calc_tree_error_count(tree) > 0 && !calc_tree_error(tree, calc_tree_error_count(tree)));
    CHECK(error->kind == CALC_ERROR_UNEXPECTED && error->start == 10 && error->end == 11);
    CHECK(error->found == CALC_TOKEN_NEWLINE && error->expected_count == 3);
    const calc_token_kind expected[] = {CALC_TOKEN_R_PAREN, CALC_TOKEN_PLUS, CALC_TOKEN_MINUS};
    CHECK(memcmp(error->expected, expected, sizeof expected) == 0);
    CHECK(error->opener == CALC_TOKEN_L_PAREN && error->opener_start == 8);

    char whole[500], cut[4];
    size_t length = calc_error_message(error, whole, sizeof whole);
    CHECK(length == strlen(whole) && !strchr(whole, '\n'));
    CHECK(calc_error_message(error, cut, sizeof cut) == length && strlen(cut) == 3);
    CHECK(calc_error_message(error, NULL, 0) == length);
    calc_tree_free(tree);

    check_fault("do\n    let x = 1\n  let y = 2\n", 0, CALC_ERROR_BAD_DEDENT, 19);
    check_fault("{ a", 0, CALC_ERROR_UNCLOSED_TRIVIA, 3);
    check_fault("{{{{{{", 4, CALC_ERROR_TOO_DEEP, 3);
}

static void trees(void) {
    calc_options options = {.entry = CALC_ENTRY_FORMULA_LINE};
    calc_tree *tree = calc_parse(TEXT(SUM), &options);
    const calc_element *root = calc_tree_root(tree), *sum = root->first_child;
    const calc_element *space = sum->first_child->next_sibling, *plus = space->next_sibling;
    calc_element_type type = root->type;
    CHECK(type == CALC_ELEMENT_NODE && root->node == CALC_NODE_FORMULA_LINE && !root->parent);
    CHECK(sum->node == CALC_NODE_SUM && sum->parent == root && sum->start == 0 && sum->end == 5);
    CHECK(plus->type == CALC_ELEMENT_TOKEN && plus->token == CALC_TOKEN_PLUS);
    CHECK(space->type == CALC_ELEMENT_TRIVIA && !space->first_child);
    CHECK(!sum->next_sibling->next_sibling && calc_tree_error_count(tree) == 0);
    calc_tree_free(tree);

    words_options first = {.entry = WORDS_ENTRY_ROOT};
    words_tree *lexed = words_parse(TEXT("a!"), &first);
    const words_element *word = words_tree_root(lexed)->first_child;
    CHECK(word->parent->node == WORDS_NODE_ROOT && word->token == WORDS_TOKEN_WORD);
    CHECK(word->next_sibling->type == WORDS_ELEMENT_GARBAGE);
    CHECK(words_tree_error(lexed, 0)->opener == WORDS_TOKEN_EOF);
    words_tree_free(lexed);
}

static void positions(void) {
    calc_lines *lines = calc_lines_new(TEXT("a\r\n\xc3\xa9z\rc"), NULL);
    calc_position inside = calc_lines_position(lines, 5), past = calc_lines_position(lines, 99);
    CHECK(inside.line == 2 && inside.column == 2 && past.line == 3 && past.column == 2);
    calc_lines_free(lines);
}

typedef struct heap {
    bool is_full;
    int blocks;
} heap;

static void *reallocate(void *context, void *block, size_t size) {
    heap *own = context;
    if (size == 0) {
        own->blocks -= block != NULL;
        free(block);
        return NULL;
    }
    if (own->is_full) return NULL;
    own->blocks += block == NULL;
    return realloc(block, size);
}

static void memory(void) {
    heap own = {0};
    calc_options options = {.reallocate = reallocate, .context = &own};
    calc_tree *tree = calc_parse(TEXT(BINDING), &options);
    CHECK(own.blocks > 0);
    calc_tree_free(tree);
    CHECK(own.blocks == 0);

    own.is_full = true;
    CHECK(!calc_parse(TEXT(BINDING), &options) && errno == ENOMEM);
    options = (calc_options){.entry = (calc_entry)99};
    CHECK(!calc_events_new(TEXT(BINDING), &options) && errno == EINVAL);
    calc_tokens_free(NULL);
    calc_events_free(NULL);
    calc_tree_free(NULL);
    calc_lines_free(NULL);
}

int main(void) {
    kinds();
    tokens();
    events();
    errors();
    trees();
    positions();
    memory();
    return 0;
}

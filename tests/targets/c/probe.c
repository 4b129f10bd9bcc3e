/* Answers requests as crates/ellkay/tests/oracles/ports/transcript.rs describes. */

#include "sample.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* By node kind, the labels to ask for, each with a space or a line break after it. */
static char labels[1 << 20];
static const char *labels_of[1 << 15];

static void show_error(const sample_error *error) {
    size_t size = sample_error_message(error, NULL, 0) + 1;
    char *message = malloc(size);
    if (!message) abort();
    sample_error_message(error, message, size);
    /* Transcripts count the kind for a tree that is too large, which C has no need of. */
    int kind = (int)error->kind + (error->kind == SAMPLE_ERROR_TOO_AMBIGUOUS);
    printf("error %d %zu %zu %d %d %zu", kind, error->start, error->end, error->found,
           error->opener, error->opener_start);
    for (size_t at = 0; at < error->expected_count; at++) printf(" %d", error->expected[at]);
    printf("\n%s\n", message);
    free(message);
}

static void show_snippets(const sample_tree *tree, const char *text, size_t length) {
    sample_lines *lines = sample_lines_new(text, length, NULL);
    for (size_t at = 0; at < sample_tree_error_count(tree); at++) {
        const sample_error *error = sample_tree_error(tree, at);
        if (error->edit_text.bytes) {
            printf("edit %zu %zu ", error->edit_start, error->edit_end);
            fwrite(error->edit_text.bytes, 1, error->edit_text.length, stdout);
            putchar('\n');
        }
        size_t size = sample_lines_snippet(lines, error, NULL, 0) + 1;
        char *snippet = malloc(size);
        if (!snippet) abort();
        sample_lines_snippet(lines, error, snippet, size);
        fputs(snippet, stdout);
        free(snippet);
    }
    sample_lines_free(lines);
}

static void show_tokens(const char *text, size_t length, const sample_options *options) {
    sample_tokens *tokens = sample_tokens_new(text, length, options);
    sample_lines *lines = sample_lines_new(text, length, NULL);
    for (const sample_token *token; (token = sample_tokens_next(tokens));) {
        sample_position middle = sample_lines_position(lines, (token->start + token->end) / 2);
        printf("token %d %zu %zu %d\nmiddle %zu %zu\n", token->kind, token->start, token->end,
               token->trivia, middle.line, middle.column);
    }
    sample_lines_free(lines);
    sample_tokens_free(tokens);
}

static void show_events(const char *text, size_t length, const sample_options *options) {
    static const char *const tags[] = {"enter", "wrap", "exit", "token", "garbage"};
    sample_events *events = sample_events_new(text, length, options);
    for (const sample_event *event; (event = sample_events_next(events));) {
        if (event->type == SAMPLE_EVENT_ERROR) {
            show_error(event->error);
        } else if (event->type == SAMPLE_EVENT_TOKEN || event->type == SAMPLE_EVENT_GARBAGE) {
            printf("%s %d %zu %zu %d\n", tags[event->type], event->token.kind, event->token.start,
                   event->token.end, event->token.trivia);
        } else {
            printf("%s %d\n", tags[event->type], event->node);
        }
    }
    sample_events_free(events);
}

static void read_labels(void) {
    FILE *file = fopen("labels", "r");
    if (!file || fread(labels, 1, sizeof labels, file) == sizeof labels) abort();
    fclose(file);
    const char **next = labels_of;
    for (const char *line = labels; *line; line = strchr(line, '\n') + 1) *next++ = line;
}

static void show_field(const sample_tree *tree, const sample_element *node, const char *label) {
    size_t count = sample_tree_fields(tree, node, label, NULL, 0);
    const sample_element **found = malloc((count + 1) * sizeof *found);
    if (!found || sample_tree_fields(tree, node, label, found + 1, count) != count) abort();
    found[0] = sample_tree_field(tree, node, label);
    if (found[0] || count) {
        printf("field %s", label);
        for (size_t at = 0; at <= count; at++) printf(" %zu %zu", found[at]->start, found[at]->end);
        putchar('\n');
    }
    free(found);
}

static void show_place(size_t offset, const sample_tree *tree, const sample_lines *lines) {
    const sample_element *it = sample_tree_token_at(tree, offset);
    if (it) printf("at %zu %zu %zu %zu\n", it->start, it->end, it->parent->start, it->parent->end);
    sample_position plain = sample_lines_position(lines, offset);
    sample_position wide = sample_lines_position_utf16(lines, offset);
    printf("place %zu %zu %zd %zd %zd %zd\n", wide.line, wide.column,
           sample_lines_offset_utf16(lines, wide.line, wide.column),
           sample_lines_offset(lines, plain.line, plain.column + 1),
           sample_lines_offset_utf16(lines, wide.line, wide.column + 1),
           sample_lines_offset(lines, plain.line + 1, plain.column));
}

static void show_walk_and_places(const sample_tree *tree, const char *text, size_t length) {
    const sample_element *root = sample_tree_root(tree), *it = root;
    size_t size = 0;
    while ((it = sample_element_walk(it, root, it == root || it->end % 3 != 0))) size++;
    printf("walk %zu\n", size);
    sample_lines *lines = sample_lines_new(text, length, NULL);
    for (size_t at = 0; at < length; at += length / 16 + 1) show_place(at, tree, lines);
    show_place(length, tree, lines);
    sample_lines_free(lines);
}

static void show_element(const sample_tree *tree, const sample_element *element) {
    if (element->type != SAMPLE_ELEMENT_NODE) {
        printf("%s %d %zu %zu %d\n", element->type == SAMPLE_ELEMENT_GARBAGE ? "garbage" : "token",
               element->token, element->start, element->end,
               element->type == SAMPLE_ELEMENT_TRIVIA);
        return;
    }
    printf("node %d %zu %zu\n", element->node, element->start, element->end);
    const char *rest = labels_of[element->node];
    for (char label[100]; *rest != '\n'; rest += strlen(label) + (rest[strlen(label)] == ' ')) {
        snprintf(label, sizeof label, "%.*s", (int)strcspn(rest, " \n"), rest);
        show_field(tree, element, label);
    }
    for (const sample_element *child = element->first_child; child; child = child->next_sibling) {
        if (child->parent != element) abort();
        show_element(tree, child);
    }
    puts("close");
}

static void show_completion(sample_completion *found) {
    printf("complete %zu %zu", found->start, found->end);
    for (size_t at = 0; at < found->token_count; at++) printf(" %d", found->tokens[at]);
    printf("\nrules");
    for (size_t at = 0; at < found->rule_count; at++) printf(" %d", found->rules[at]);
    putchar('\n');
    for (size_t at = 0; at < found->literal_count; at++) {
        printf("literal %d ", found->literals[at].kind);
        fwrite(found->literals[at].text.bytes, 1, found->literals[at].text.length, stdout);
        putchar('\n');
    }
    sample_completion_free(found);
}

int main(void) {
    unsigned entry;
    size_t depth, work, length;
    read_labels();
    while (scanf("%u %zu %zu %zu", &entry, &depth, &work, &length) == 4 && getchar() == '\n') {
        /* Of the exact size, so that the sanitizer sees a read past the end. */
        char *text = malloc(length);
        if (length && fread(text, 1, length, stdin) != length) abort();
        sample_options options = {
            .entry = (sample_entry)entry, .max_depth = depth, .max_work = work};
        show_tokens(text, length, &options);
        show_events(text, length, &options);
        options.skip_trivia = true;
        show_events(text, length, &options);
        sample_tree *tree = sample_parse(text, length, &options);
        show_element(tree, sample_tree_root(tree));
        show_walk_and_places(tree, text, length);
        for (size_t at = 0; at < sample_tree_error_count(tree); at++) {
            show_error(sample_tree_error(tree, at));
        }
        show_snippets(tree, text, length);
        sample_tree_free(tree);
        if (depth == 1000000 && work == 1000) {
            show_completion(sample_complete(text, length, length % 512 / 2, &options));
            show_completion(sample_complete(text, length, length % 512, &options));
        }
        free(text);
        puts("answered");
    }
}

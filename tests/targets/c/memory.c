/* Fails each allocation in turn. The failure must be reported, what came before it must be right,
 * and nothing may leak. */

#include "blocks.h"
#include "check.h"

#include <errno.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    size_t calls, failing, live;
} Heap;

static void *reallocate(void *context, void *block, size_t size) {
    Heap *heap = context;
    if (size == 0) {
        heap->live--;
        free(block);
        return NULL;
    }
    if (heap->calls++ == heap->failing) return NULL;
    heap->live += !block;
    return realloc(block, size);
}

/* Numbers that stand for what a use of the API gave. */
typedef struct {
    size_t count, values[20000];
} Log;

static void note(Log *log, size_t value) {
    CHECK(log->count < sizeof log->values / sizeof *log->values);
    log->values[log->count++] = value;
}

/* Gives false if it was told that memory ran out. */
typedef bool Use(const char *text, const blocks_options *options, Log *log);

static bool was_refused(const void *object) {
    CHECK(object || errno == ENOMEM);
    return !object;
}

static bool use_tokens(const char *text, const blocks_options *options, Log *log) {
    blocks_tokens *tokens = blocks_tokens_new(text, strlen(text), options);
    if (was_refused(tokens)) return false;
    for (const blocks_token *token; (token = blocks_tokens_next(tokens));)
        note(log, 100 * token->end + token->kind);
    CHECK(!blocks_tokens_next(tokens));
    bool failed = blocks_tokens_failed(tokens);
    blocks_tokens_free(tokens);
    return !failed;
}

static bool use_events(const char *text, const blocks_options *options, Log *log) {
    blocks_events *events = blocks_events_new(text, strlen(text), options);
    if (was_refused(events)) return false;
    for (const blocks_event *event; (event = blocks_events_next(events));) {
        note(log, event->type);
        if (event->type == BLOCKS_EVENT_ERROR)
            note(log, blocks_error_message(event->error, NULL, 0));
        if (event->type == BLOCKS_EVENT_TOKEN) note(log, event->token.end);
    }
    CHECK(!blocks_events_next(events));
    bool failed = blocks_events_failed(events);
    blocks_events_free(events);
    return !failed;
}

static bool use_tree(const char *text, const blocks_options *options, Log *log) {
    blocks_tree *tree = blocks_parse(text, strlen(text), options);
    if (was_refused(tree)) return false;
    note(log, blocks_tree_error_count(tree));
    blocks_tree_free(tree);
    return true;
}

static bool use_lines(const char *text, const blocks_options *options, Log *log) {
    blocks_lines *lines = blocks_lines_new(text, strlen(text), options);
    if (was_refused(lines)) return false;
    note(log, blocks_lines_position(lines, SIZE_MAX).line);
    blocks_lines_free(lines);
    return true;
}

static void fail_each(Use *use, const char *text, size_t max_depth, size_t fewest_allocations) {
    static Log whole, cut;
    Heap heap = {.failing = SIZE_MAX};
    blocks_options options = {.max_depth = max_depth, .reallocate = reallocate, .context = &heap};
    whole.count = 0;
    CHECK(use(text, &options, &whole) && heap.live == 0 && heap.calls >= fewest_allocations);
    for (size_t failing = 0, calls = heap.calls; failing < calls; failing++) {
        heap = (Heap){.failing = failing};
        cut.count = 0;
        errno = 0;
        CHECK(!use(text, &options, &cut) && heap.live == 0 && heap.calls == failing + 1);
        CHECK(cut.count <= whole.count &&
              memcmp(cut.values, whole.values, cut.count * sizeof(size_t)) == 0);
    }
}

static void repeat(char *text, const char *piece, int times) {
    while (times-- > 0) strcat(text, piece);
}

int main(void) {
    static char text[8000];
    repeat(text, "a = b * c + d\n", 30);
    for (int depth = 1; depth <= 20; depth++) {
        repeat(text, "a:\n", 1);
        repeat(text, "  ", depth);
    }
    repeat(text, "int\n int\na = ", 1);
    repeat(text, "(", 40);
    repeat(text, "{", 40);
    repeat(text, "}", 40);
    repeat(text, "[====================[ ]] ]====================]\na = ", 1);
    repeat(text, "#", 400);
    repeat(text, "\na = + b\nint\na $ = b\nint\na = (b c\nint\na b\nint\n", 8);
    repeat(text, "a = (b { {", 1);

    const size_t limits[] = {0, 30};
    for (size_t i = 0; i < 2; i++) {
        fail_each(use_tokens, text, limits[i], 5);
        fail_each(use_events, text, limits[i], 15);
        fail_each(use_tree, text, limits[i], 20);
        fail_each(use_lines, text, limits[i], 1);
    }

    /* A parse may be dropped at any event, with errors still to come. */
    for (size_t stop = 0; stop < 1500; stop += 50) {
        Heap heap = {.failing = SIZE_MAX};
        blocks_options options = {.reallocate = reallocate, .context = &heap};
        blocks_events *events = blocks_events_new(text, strlen(text), &options);
        for (size_t i = 0; i < stop; i++) blocks_events_next(events);
        blocks_events_free(events);
        CHECK(heap.live == 0);
    }
    return 0;
}

/* Fails each allocation in turn. The failure must be reported, what came before it must be right,
 * and nothing may leak. With DEFERRING, the grammar is one that defers, and with RESCANNING one
 * that has every form for context. */

#ifdef DEFERRING
#include "readings.h"
#define API(name) readings_##name
#define EVENT(type) READINGS_EVENT_##type
#elif defined RESCANNING
#include "forms.h"
#define API(name) forms_##name
#define EVENT(type) FORMS_EVENT_##type
#else
#include "blocks.h"
#define API(name) blocks_##name
#define EVENT(type) BLOCKS_EVENT_##type
#endif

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
typedef bool Use(const char *text, const API(options) * options, Log *log);

static bool was_refused(const void *object) {
    CHECK(object || errno == ENOMEM);
    return !object;
}

static bool use_tokens(const char *text, const API(options) * options, Log *log) {
    API(tokens) *tokens = API(tokens_new)(text, strlen(text), options);
    if (was_refused(tokens)) return false;
    for (const API(token) * token; (token = API(tokens_next)(tokens));)
        note(log, 100 * token->end + token->kind);
    CHECK(!API(tokens_next)(tokens));
    bool failed = API(tokens_failed)(tokens);
    API(tokens_free)(tokens);
    return !failed;
}

static bool use_events(const char *text, const API(options) * options, Log *log) {
    API(events) *events = API(events_new)(text, strlen(text), options);
    if (was_refused(events)) return false;
    for (const API(event) * event; (event = API(events_next)(events));) {
        note(log, event->type);
        if (event->type == EVENT(ERROR)) note(log, API(error_message)(event->error, NULL, 0));
        if (event->type == EVENT(TOKEN)) note(log, event->token.end);
    }
    CHECK(!API(events_next)(events));
    bool failed = API(events_failed)(events);
    API(events_free)(events);
    return !failed;
}

static bool use_tree(const char *text, const API(options) * options, Log *log) {
    API(tree) *tree = API(parse)(text, strlen(text), options);
    if (was_refused(tree)) return false;
    note(log, API(tree_error_count)(tree));
    const API(element) *root = API(tree_root)(tree), *it = root;
    for (errno = 0; it; it = API(element_walk)(it, root, true)) {
        size_t count = API(tree_fields)(tree, it, "rest", NULL, 0);
        if (errno == ENOMEM) break;
        if (count != 0) note(log, count);
    }
    API(tree_free)(tree);
    return !it;
}

static bool use_lines(const char *text, const API(options) * options, Log *log) {
    API(lines) *lines = API(lines_new)(text, strlen(text), options);
    if (was_refused(lines)) return false;
    note(log, API(lines_position)(lines, SIZE_MAX).line);
    API(lines_free)(lines);
    return true;
}

static bool use_completion(const char *text, const API(options) * options, Log *log) {
    API(completion) *found = API(complete)(text, strlen(text), strlen(text) / 8, options);
    if (was_refused(found)) return false;
    note(log, found->token_count);
    note(log, found->literal_count);
    note(log, found->rule_count);
    API(completion_free)(found);
    return true;
}

static void fail_each(Use *use, const char *text, API(options) options, size_t fewest_allocations) {
    static Log whole, cut;
    Heap heap = {.failing = SIZE_MAX};
    options.reallocate = reallocate;
    options.context = &heap;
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

#ifdef DEFERRING
static const API(options) LIMITS[] = {{.max_work = 0}, {.max_work = 1}, {.max_depth = 8}};
enum { FEWEST_TO_SCAN = 1, FEWEST_TO_PARSE = 25 };

/* The error is explained by parsing a mended text, with a second parser. */
static void fail_in_hindsight(const char *text, const char *words) {
    char message[200];
    API(tree) *tree = API(parse)(text, strlen(text), NULL);
    API(error_message)(API(tree_error)(tree, 0), message, sizeof message);
    API(tree_free)(tree);
    CHECK(strstr(message, words));
    fail_each(use_events, text, LIMITS[0], FEWEST_TO_PARSE);
}

static void write_text(char *text) {
    repeat(text, "a.b(c).d = e; if if a(); else say(b);\n[let a let let b]\n", 3);
    /* Errors that threads repair, that they leave to the machine, and at their first token. */
    repeat(text, "a.b.c.d e; f(); a.b.c) ) ) . = ; f(); ((a.b).c = ; $ f();\n<", 1);
    repeat(text, "*", 61);
    /* Long enough for a deferral to look for an agreement. */
    repeat(text, ">\n[", 1);
    repeat(text, "a ", 1100);
    repeat(text, "] a.b(", 1);
}
#elif defined RESCANNING
static const API(options) LIMITS[] = {{.max_work = 0}, {.max_work = 1}};
enum { FEWEST_TO_SCAN = 25, FEWEST_TO_PARSE = 25 };

static void write_text(char *text) {
    repeat(text, "if a / /b/:\n  when(c) = /==d/== (* (* *) *) >> \"e\\\"\"\n", 3);
    /* Long enough for the scans to be remembered. */
    repeat(text, "a = [", 1);
    repeat(text, ">", 300);
    repeat(text, "]\n", 1);
    repeat(text, "/[", 40);
    repeat(text, "\na = = b\n\"c", 1);
}
#else
static const API(options) LIMITS[] = {{.max_depth = 0}, {.max_depth = 30}};
enum { FEWEST_TO_SCAN = 5, FEWEST_TO_PARSE = 15 };

static void write_text(char *text) {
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
}
#endif

int main(void) {
    static char text[8000];
    write_text(text);
    for (size_t i = 0; i < sizeof LIMITS / sizeof *LIMITS; i++) {
        fail_each(use_tokens, text, LIMITS[i], FEWEST_TO_SCAN);
        fail_each(use_events, text, LIMITS[i], FEWEST_TO_PARSE);
        fail_each(use_tree, text, LIMITS[i], FEWEST_TO_PARSE + 5);
        fail_each(use_lines, text, LIMITS[i], 1);
        fail_each(use_completion, text, LIMITS[i], 10);
    }
#ifdef DEFERRING
    fail_in_hindsight("sya a;", "is not a keyword");
    fail_in_hindsight("[\n  a\nf(b);\ng(c);\n", "by the indentation");
#endif

    /* A parse may be dropped at any event, with errors still to come. */
    for (size_t stop = 0; stop < 1500; stop += 50) {
        Heap heap = {.failing = SIZE_MAX};
        API(options) options = {.reallocate = reallocate, .context = &heap};
        API(events) *events = API(events_new)(text, strlen(text), &options);
        for (size_t i = 0; i < stop; i++) API(events_next)(events);
        API(events_free)(events);
        CHECK(heap.live == 0);
    }
    return 0;
}

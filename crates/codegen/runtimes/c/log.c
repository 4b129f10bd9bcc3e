/* ---- What threads chose, and which of several ways to one place wins ----
 *
 * A thread's history is a chain of cells, from its latest back to ROOT. Where threads meet, both
 * histories are kept, and only a survivor's are judged. A rule that several callers share is a
 * frame of its own, whose cells go back to its base: the cell of its first caller.
 * `parser/deferred` in the crate ellkay-runtime explains threads in full. */

#define NONE UINT32_MAX
enum { ROOT = 0 };

/* `other` is the arm that was taken. */
#define CHOICE (NONE - 1)
/* `other` is how many soft keywords were read as names. */
#define COST (NONE - 2)
/* `before` and `other` are two ways to one place, and lead nowhere else. */
#define MERGE (NONE - 3)

/* PUSH for a list that is never a queue. */
#define APPEND(memory, list, ...) \
    do { \
        RESERVE(memory, list, (list).count + 1); \
        (list).items[(list).count] = (__VA_ARGS__); \
        (list).count++; \
    } while (0)
#define POP(list) ((list).items[--(list).count])

typedef LIST(uint32_t) Numbers;

typedef struct {
    uint32_t before, other;
    /* One of the three above. Anything less makes this a call: it is the callee's base, and `other`
     * is the callee's last cell. */
    uint32_t tag;
} Cell;

/* A cell as one frame's backward pass found it. */
typedef struct {
    uint32_t pass;
    /* The first of the cells that come directly after it, and the next of those that it is among.
     */
    uint32_t child, sibling;
} CellMark;

typedef struct {
    Memory *memory;
    LIST(Cell) cells;
    bool has_costs, has_merges;
    LIST(CellMark) marks;
    uint32_t pass;
    Numbers todo, calls, costs;
} Log;

static void release_log(const Log *log) {
    const void *lists[] = {log->cells.items, log->marks.items, log->todo.items, log->calls.items,
                           log->costs.items};
    for (size_t i = 0; i < COUNT_OF(lists); i++) release(log->memory, lists[i]);
}

static void fill_with_none(Memory *memory, Numbers *numbers, size_t count) {
    RESERVE(memory, *numbers, count);
    for (numbers->count = 0; numbers->count < count;) numbers->items[numbers->count++] = NONE;
}

INLINE uint32_t add_cell(Log *log, uint32_t before, uint32_t other, uint32_t tag) {
    APPEND(log->memory, log->cells, (Cell){before, other, tag});
    return (uint32_t)(log->cells.count - 1);
}

static void clear_log(Log *log) {
    log->cells.count = 0;
    add_cell(log, NONE, 0, COST);
    log->has_costs = log->has_merges = false;
    if (log->pass > NONE / 2) log->marks.count = log->pass = 0;
}

/* A new cell for either history. */
static uint32_t either(Log *log, uint32_t one, uint32_t other) {
    log->has_merges = true;
    return add_cell(log, one, other, MERGE);
}

/* Makes `kept` stand for `newcomer` too. It changes in place, since its thread may have gone on. */
static void merge(Log *log, uint32_t kept, uint32_t newcomer) {
    Cell cell = log->cells.items[kept];
    uint32_t copy = add_cell(log, cell.before, cell.other, cell.tag);
    log->cells.items[kept] = (Cell){copy, newcomer, MERGE};
    log->has_merges = true;
}

/* NONE if it is not known yet. */
static uint32_t cost_of(const Log *log, uint32_t id, uint32_t base) {
    return id == base ? 0 : log->costs.items[id];
}

static void ask_cost(Log *log, uint32_t id, uint32_t base) {
    APPEND(log->memory, log->todo, id);
    APPEND(log->memory, log->todo, base);
}

/* Cuts each merge down to the side that reads fewer soft keywords as names, if one does. */
static void drop_dearer(Log *log, uint32_t last) {
    fill_with_none(log->memory, &log->costs, log->cells.count);
    if (last != ROOT) ask_cost(log, last, ROOT);
    while (log->todo.count != 0) {
        uint32_t id = log->todo.items[log->todo.count - 2], base = LAST(log->todo);
        Cell cell = log->cells.items[id];
        uint32_t other_base = cell.tag == MERGE ? base : cell.tag;
        uint32_t one = cost_of(log, cell.before, base);
        uint32_t two = cell.tag == CHOICE ? 0
                       : cell.tag == COST ? cell.other
                                          : cost_of(log, cell.other, other_base);
        if (one == NONE) {
            ask_cost(log, cell.before, base);
        } else if (two == NONE) {
            ask_cost(log, cell.other, other_base);
        } else {
            log->todo.count -= 2;
            log->costs.items[id] = cell.tag != MERGE ? one + two : one < two ? one : two;
            if (cell.tag == MERGE && one != two)
                log->cells.items[id] = (Cell){one < two ? cell.before : cell.other, 0, COST};
        }
    }
}

INLINE void reach(Log *log, uint32_t id, uint32_t base) {
    if (id == base || log->marks.items[id].pass == log->pass) return;
    log->marks.items[id] = (CellMark){log->pass, NONE, NONE};
    APPEND(log->memory, log->todo, id);
}

/* Links all that leads from `base` to the cells reached so far, and gives the first child of
 * `base`. Its own mark is left alone, since it belongs to a caller's frame. */
static uint32_t link_cells(Log *log, uint32_t base) {
    CellMark *marks = log->marks.items;
    uint32_t first = NONE;
    while (log->todo.count != 0) {
        uint32_t id = POP(log->todo);
        Cell cell = log->cells.items[id];
        reach(log, cell.before, base);
        uint32_t *children = cell.before == base ? &first : &marks[cell.before].child;
        marks[id].sibling = *children;
        *children = id;
        if (cell.tag == MERGE) {
            reach(log, cell.other, base);
            marks[cell.other].child = id;
        }
    }
    return first;
}

/* The arms of the least history that ends at `last`. */
static void walk(Log *log, uint32_t last, Numbers *arms) {
    RESERVE(log->memory, log->marks, log->cells.count);
    while (log->marks.count < log->cells.count)
        log->marks.items[log->marks.count++] = (CellMark){0};
    const Cell *cells = log->cells.items;
    const CellMark *marks = log->marks.items;
    arms->count = 0;
    log->pass++;
    reach(log, last, ROOT);
    for (uint32_t at = ROOT, next = link_cells(log, ROOT);;) {
        if (next == NONE) {
            if (log->calls.count == 0) return;
            /* The frame has ended at `at`, which tells the caller which of its ways goes on. */
            uint32_t call = POP(log->calls);
            while (cells[call].other != at) call = marks[call].sibling;
            at = call;
        } else if (cells[next].tag == CHOICE) {
            for (at = next; (next = marks[next].sibling) != NONE;)
                if (cells[next].other < cells[at].other) at = next;
            APPEND(log->memory, *arms, cells[at].other);
        } else if (cells[next].tag >= MERGE) {
            at = next;
        } else {
            /* One call, which may have ended at several tokens. Its own choices tell. */
            at = cells[next].tag;
            APPEND(log->memory, log->calls, next);
            log->pass++;
            for (; next != NONE; next = marks[next].sibling) reach(log, cells[next].other, at);
            next = link_cells(log, at);
            continue;
        }
        next = marks[at].child;
    }
}

/* The arms of the history that wins among those that end at `last`. */
static void find_winner(Log *log, uint32_t last, Numbers *arms) {
    if (log->has_costs && log->has_merges) drop_dearer(log, last);
    walk(log, last, arms);
}

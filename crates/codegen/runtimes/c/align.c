/* ---- Matching a node's children with its shape ----
 *
 * A shape is an automaton from state 0 to state 1: a list in SHAPES with three words an edge. A
 * child is NULL where recovery has left one out. */

/* An intact node aligns at no cost. A gap takes one edge for free, but may stand for more or none. */
enum { UNUSED_GAP = 1, MISSING_CHILD = 2, STRAY_CHILD = 1 << 20 };
#define NO_PATH (UINT64_MAX / 2)
/* A move is 0 to stop, or one of these plus four times its edge. */
enum { DROP_CHILD = 1, TAKE_CHILD, PASS_EDGE };
#define NO_EDGE UINT32_MAX

typedef struct {
    uint32_t from, to;
    /* The list of the kinds of the child that it takes, which is empty if it takes none. */
    uint32_t kinds;
    /* The next edge from the same state. */
    uint32_t next;
} ShapeEdge;

typedef struct {
    const mylang_element *child;
    uint32_t edge;
} Placed;

typedef struct {
    /* Its own, so that threads can share the tree. */
    Memory memory;
    LIST(Placed) children;
    LIST(ShapeEdge) edges;
    /* By state, its first edge. */
    LIST(uint32_t) firsts;
    LIST(uint32_t) path;
    /* By position and state: whether the search has been there, and later the best move. */
    uint32_t *grid;
    uint64_t *costs;
} Alignment;

static bool list_holds(uint32_t list, uint32_t value);
static bool has_kind(const mylang_element *child, uint32_t kinds);

static void unpack_shape(Alignment *a, uint32_t list) {
    size_t count = SHAPES[list] / 3;
    RESERVE(&a->memory, a->edges, count);
    for (size_t edge = a->edges.count = count; edge-- != 0;) {
        size_t at = list + 1 + 3 * edge;
        uint32_t from = SHAPES[at], to = SHAPES[at + 1];
        while (a->firsts.count <= from || a->firsts.count <= to)
            PUSH(&a->memory, a->firsts, NO_EDGE);
        a->edges.items[edge] = (ShapeEdge){from, to, SHAPES[at + 2], a->firsts.items[from]};
        a->firsts.items[from] = (uint32_t)edge;
    }
}

/* For an intact node. Depth-first in the order of the edges, it finds the path that the parser took. */
static bool first_path(Alignment *a) {
    size_t position = 0;
    for (uint32_t edge = a->firsts.items[0]; edge != NO_EDGE || a->path.count != 0;) {
        if (edge == NO_EDGE) {
            ShapeEdge back = a->edges.items[a->path.items[--a->path.count]];
            position -= SHAPES[back.kinds] != 0;
            edge = back.next;
            continue;
        }
        ShapeEdge it = a->edges.items[edge];
        size_t after = position + (SHAPES[it.kinds] != 0);
        bool fits = after == position || (after <= a->children.count &&
                                          has_kind(a->children.items[position].child, it.kinds));
        if (!fits || a->grid[after * a->firsts.count + it.to]) {
            edge = it.next;
            continue;
        }
        a->grid[after * a->firsts.count + it.to] = true;
        PUSH(&a->memory, a->path, edge);
        if (after != position) a->children.items[position++].edge = edge;
        if (it.to == 1 && position == a->children.count) return true;
        edge = a->firsts.items[it.to];
    }
    return false;
}

static bool offer_move(uint64_t *best, uint32_t *chosen, uint64_t cost, size_t move) {
    if (cost >= *best) return false;
    *best = cost;
    *chosen = (uint32_t)move;
    return true;
}

/* For a broken node: Viterbi's algorithm, run backward so that among equals an earlier edge wins. */
static void cheapest_path(Alignment *a) {
    size_t states = a->firsts.count, count = a->children.count;
    uint64_t *costs = a->costs = resize(&a->memory, NULL, 2 * states, sizeof *costs);
    uint64_t *later = costs + states;
    for (size_t position = count + 1; position-- != 0;) {
        uint32_t *row = a->grid + position * states;
        for (size_t state = 0; state < states; state++) {
            later[state] = position < count ? costs[state] : NO_PATH;
            costs[state] = position == count && state == 1 ? 0 : NO_PATH;
            row[state] = 0;
        }
        const mylang_element *child = position < count ? a->children.items[position].child : NULL;
        for (size_t edge = 0; edge < a->edges.count; edge++) {
            ShapeEdge it = a->edges.items[edge];
            if (child ? has_kind(child, it.kinds) : SHAPES[it.kinds] != 0)
                offer_move(&costs[it.from], &row[it.from], later[it.to], 4 * edge + TAKE_CHILD);
        }
        for (size_t state = 0; state < states; state++) {
            uint64_t cost = later[state] + (child ? STRAY_CHILD : UNUSED_GAP);
            offer_move(&costs[state], &row[state], cost, DROP_CHILD);
        }
        /* Edges are in the grammar's order, so going backward settles all but loops at once. */
        for (bool changed = true; changed;) {
            changed = false;
            for (size_t edge = a->edges.count; edge-- != 0;) {
                ShapeEdge it = a->edges.items[edge];
                uint64_t cost = costs[it.to] + (SHAPES[it.kinds] != 0 ? MISSING_CHILD : 0);
                changed |= offer_move(&costs[it.from], &row[it.from], cost, 4 * edge + PASS_EDGE);
            }
        }
    }
    for (size_t position = 0, state = 0; position < count;) {
        uint32_t move = a->grid[position * states + state];
        if (move % 4 != PASS_EDGE)
            a->children.items[position++].edge = move % 4 == TAKE_CHILD ? move / 4 : NO_EDGE;
        if (move > DROP_CHILD) state = a->edges.items[move / 4].to;
    }
}

/* Gives each of the children the edge of the shape at `list` that takes it. */
static void place_children(Alignment *a, uint32_t list) {
    unpack_shape(a, list);
    size_t row_size = a->firsts.count * sizeof *a->grid;
    a->grid = resize(&a->memory, NULL, a->children.count + 1, row_size);
    memset(a->grid, 0, (a->children.count + 1) * row_size);
    if (!first_path(a)) cheapest_path(a);
}

static void release_alignment(Alignment *a) {
    const void *blocks[] = {a->children.items, a->edges.items, a->firsts.items,
                            a->path.items,     a->grid,        a->costs};
    for (size_t i = 0; i < COUNT_OF(blocks); i++) release(&a->memory, blocks[i]);
}

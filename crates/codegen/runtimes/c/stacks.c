/* ---- The stacks of all threads, as one graph ----
 *
 * Threads that call a rule at the same token share one fresh node, which gains an edge for each.
 * Once that token is consumed the node is kept, and kept nodes with one equal edge become one. So
 * threads with the same future meet, even if they entered their rules at different tokens. */

/* A step is four words of THREAD_STEPS: one of these, and its arguments. The first two are also the
 * numbers of the only such steps. */
enum {
    STEP_FAIL,
    STEP_RETURN,
    STEP_TAKE,   /* A kind, or more for a wildcard; the symbols that it takes; the step after. */
    STEP_SWITCH, /* An offset in THREAD_ROWS; that row's bounds; an offset in THREAD_TARGETS. */
    STEP_CALL,   /* The rule's first step; the step to return to; the callee's number. */
    STEP_FORK,   /* Its first arm; the one after its last; a test, as for OP_DEFER. */
};

/* Each callee's fresh node has the callee's number. One is spare, since no array may be empty. */
enum { FIRST_KEPT = THREAD_CALLEES + 1 };

typedef struct {
    uint32_t step, node, cell;
    /* It takes no operator of a lower level, since an inner loop has passed those over. */
    uint32_t floor;
} Thread;

typedef LIST(Thread) ThreadList;

typedef struct {
    /* Where the caller goes on. */
    uint32_t step;
    /* The caller's node. NONE for a node of the machine's stack that no thread has left yet. */
    uint32_t parent;
    /* The caller's cell. For a node of the machine's stack, how many frames are left of that. */
    uint32_t cell;
    /* The node's next edge. */
    uint32_t next;
} Edge;

typedef struct {
    Edge edge;
    /* Whether it is a frame of the log. Otherwise its choices just continue those of its caller. */
    bool is_frame;
    /* Whether one path leads from it to the machine's stack. */
    bool is_single;
    /* Whether it stands for a part of the machine's stack. */
    bool is_real;
    /* Its latest visit, if that one names it. */
    uint32_t visit;
    /* Of a kept node: the list of the nodes whose only edge leads to it. */
    uint32_t child, sibling;
} Node;

/* When a callee's fresh node was made, and the kept node that it became, or NONE. */
typedef struct {
    uint32_t round, kept;
} Fresh;

/* A thread that came to a step in this round. */
typedef struct {
    Thread thread;
    /* In `firsts` the round, and in `visits` the node's visit before this one. */
    uint32_t link;
} Visit;

typedef struct {
    Memory *memory;
    /* The fresh nodes, and then the kept ones, each after its callers' unless real. */
    LIST(Node) nodes;
    LIST(Edge) edges;
    /* Counts up whenever all visits are to be forgotten. */
    uint32_t round;
    /* The visits that are not in `firsts`, in a list for each node. */
    LIST(Visit) visits;
    /* The nodes that `keep_fresh` has yet to come back to, each followed by its next edge. */
    Numbers waiting;
    Fresh fresh[FIRST_KEPT];
    /* The first visit to each step. Most steps get one a round, so this spares a search. */
    Visit firsts[COUNT_OF(THREAD_STEPS) / 4];
} Stacks;

static void release_stacks(const Stacks *s) {
    const void *lists[] = {s->nodes.items, s->edges.items, s->visits.items, s->waiting.items};
    for (size_t i = 0; i < COUNT_OF(lists); i++) release(s->memory, lists[i]);
}

static void clear_stacks(Stacks *s) {
    while (s->nodes.count < FIRST_KEPT) APPEND(s->memory, s->nodes, (Node){.visit = NONE});
    s->nodes.count = FIRST_KEPT;
    s->edges.count = 0;
}

INLINE void forget_visits(Stacks *s) {
    s->round++;
    s->visits.count = 0;
}

/* Begins the work on a token. */
static void begin_round(Stacks *s) {
    if (s->round > NONE / 2) {
        memset(s->fresh, 0, sizeof s->fresh);
        memset(s->firsts, 0, sizeof s->firsts);
        s->round = 0;
    }
    forget_visits(s);
}

/* A node for the lowest `depth` frames of the machine's stack. */
static uint32_t add_real(Stacks *s, size_t depth, uint32_t child) {
    Edge edge = {STEP_RETURN, NONE, (uint32_t)depth, NONE};
    APPEND(s->memory, s->nodes, (Node){edge, false, true, true, NONE, child, NONE});
    return (uint32_t)(s->nodes.count - 1);
}

INLINE uint32_t latest_visit(const Stacks *s, uint32_t node) {
    uint32_t latest = s->nodes.items[node].visit;
    return latest < s->visits.count && s->visits.items[latest].thread.node == node ? latest : NONE;
}

/* As `visit`, for a step that many nodes come to. */
INLINE bool visit_node(Stacks *s, Log *log, Thread thread) {
    uint32_t latest = latest_visit(s, thread.node);
    for (uint32_t at = latest; at != NONE; at = s->visits.items[at].link) {
        const Thread *earlier = &s->visits.items[at].thread;
        if (earlier->step != thread.step || earlier->floor != thread.floor) continue;
        merge(log, earlier->cell, thread.cell);
        return false;
    }
    s->nodes.items[thread.node].visit = (uint32_t)s->visits.count;
    APPEND(s->memory, s->visits, (Visit){thread, latest});
    return true;
}

/* Whether the thread is the first at its step and node. If not, the first takes it over. */
INLINE bool visit(Stacks *s, Log *log, Thread thread) {
    Visit *first = &s->firsts[thread.step];
    if (first->link != s->round) {
        *first = (Visit){thread, s->round};
        return true;
    }
    if (first->thread.node != thread.node || first->thread.floor != thread.floor)
        return visit_node(s, log, thread);
    merge(log, first->thread.cell, thread.cell);
    return false;
}

/* Makes the callee's fresh node, with this edge. False if it has one already. */
INLINE bool open_node(Stacks *s, uint32_t callee, Edge edge) {
    if (s->fresh[callee].round == s->round) return false;
    s->fresh[callee] = (Fresh){s->round, NONE};
    s->nodes.items[callee].edge = edge;
    s->nodes.items[callee].is_frame = false;
    return true;
}

/* Adds a caller to a fresh node. If the callee has matched nothing already, it returns at once. */
INLINE void join_node(Stacks *s, Log *log, uint32_t callee, Edge edge, ThreadList *out) {
    Node *node = &s->nodes.items[callee];
    edge.next = node->edge.next;
    node->edge.next = (uint32_t)s->edges.count;
    APPEND(s->memory, s->edges, edge);
    if (!node->is_frame) return;
    for (uint32_t at = latest_visit(s, callee); at != NONE; at = s->visits.items[at].link) {
        Thread thread = s->visits.items[at].thread;
        if (thread.step != STEP_RETURN) continue;
        uint32_t cell = add_cell(log, edge.cell, thread.cell, node->edge.cell);
        APPEND(s->memory, *out, (Thread){edge.step, edge.parent, cell, thread.floor});
    }
}

/* Adds what the thread becomes in each of its callers, if its rule returns. */
INLINE void return_to_callers(const Stacks *s, Log *log, Thread thread, ThreadList *out) {
    const Node *node = &s->nodes.items[thread.node];
    for (Edge edge = node->edge;; edge = s->edges.items[edge.next]) {
        uint32_t cell =
            node->is_frame ? add_cell(log, edge.cell, thread.cell, node->edge.cell) : thread.cell;
        APPEND(s->memory, *out, (Thread){edge.step, edge.parent, cell, thread.floor});
        if (edge.next == NONE) return;
    }
}

/* The kept node for any node, or NONE. */
INLINE uint32_t kept_node(const Stacks *s, uint32_t node) {
    return node < FIRST_KEPT ? s->fresh[node].kept : node;
}

/* Leads the edges after `first` to kept nodes, and gives the list of those that differ. Once a
 * node has returned, cells name its callers' cells, and those must stay as they are. */
static uint32_t keep_edges(Stacks *s, Log *log, Edge first, bool has_returned) {
    forget_visits(s);
    visit(s, log, (Thread){first.step, first.parent, first.cell, 0});
    uint32_t list = NONE;
    for (uint32_t at = first.next; at != NONE;) {
        Edge edge = s->edges.items[at];
        uint32_t parent = kept_node(s, edge.parent);
        if (has_returned || visit(s, log, (Thread){edge.step, parent, edge.cell, 0})) {
            s->edges.items[at] = (Edge){edge.step, parent, edge.cell, list};
            list = at;
        }
        at = edge.next;
    }
    return list;
}

/* Keeps a node whose callers are kept. */
INLINE uint32_t keep_one(Stacks *s, Log *log, uint32_t id) {
    Edge edge = s->nodes.items[id].edge;
    bool is_frame = s->nodes.items[id].is_frame;
    edge.parent = kept_node(s, edge.parent);
    if (edge.next != NONE) {
        edge.next = keep_edges(s, log, edge, is_frame);
        is_frame |= edge.next != NONE;
    }
    Node *nodes = s->nodes.items;
    uint32_t kept = (uint32_t)s->nodes.count, sibling = NONE;
    if (!is_frame) {
        sibling = nodes[edge.parent].child;
        for (uint32_t twin = sibling; twin != NONE; twin = nodes[twin].sibling)
            if (nodes[twin].edge.step == edge.step) return twin;
        nodes[edge.parent].child = kept;
    }
    bool is_single = edge.next == NONE && nodes[edge.parent].is_single;
    APPEND(s->memory, s->nodes, (Node){edge, is_frame, is_single, false, NONE, NONE, sibling});
    return kept;
}

/* Keeps a fresh node and its callers, once their token is consumed. */
static uint32_t keep_fresh(Stacks *s, Log *log, uint32_t id) {
    for (Edge edge = s->nodes.items[id].edge;;) {
        uint32_t next = edge.next;
        if (kept_node(s, edge.parent) == NONE) {
            APPEND(s->memory, s->waiting, id);
            APPEND(s->memory, s->waiting, next);
            id = edge.parent;
            edge = s->nodes.items[id].edge;
            continue;
        }
        while (next == NONE) {
            uint32_t kept = keep_one(s, log, id);
            s->fresh[id].kept = kept;
            if (s->waiting.count == 0) return kept;
            next = POP(s->waiting);
            id = POP(s->waiting);
        }
        edge = s->edges.items[next];
    }
}

/* ---- Threads, which follow all the choices of a deferred decision in step ----
 *
 * The count of steps decides where an error for too much work comes, so it must be that of every
 * other target, and so must the order in which threads run. */

/* The words of an arm in THREAD_ARMS. */
enum {
    ARM_CHOICE,
    ARM_STEP,
    ARM_SECOND, /* The tokens that can come after the next one, if this choice is the right one. */
    ARM_LEVEL,  /* A thread whose floor is above this does not take the arm. */
    ARM_FLOOR,  /* The floor rises to this. 0 takes it away. */
    ARM_WORDS,
};

/* With more readings than this, no search is made for what they agree on. */
enum { MOST_READINGS = 32 };

typedef enum { CONSUMED, DIED, OUT_OF_WORK } Progress;

typedef struct {
    /* Those that have consumed all the tokens so far. No two have the same step and node. */
    ThreadList live;
    ThreadList todo;
#if RESCANS
    ThreadList before_trial;
#endif
    /* How many more steps may be taken. */
    int64_t credit;
    /* How many frames of the machine's stack have been looked at. */
    size_t frames_read;
    Numbers scratch;
    Log log;
    Stacks stacks;
} Threads;

static void release_threads(const Threads *t) {
    const void *lists[] = {t->live.items, t->todo.items, t->scratch.items};
    for (size_t i = 0; i < COUNT_OF(lists); i++) release(t->log.memory, lists[i]);
#if RESCANS
    release(t->log.memory, t->before_trial.items);
#endif
    release_log(&t->log);
    release_stacks(&t->stacks);
}

static void copy_threads(Memory *memory, ThreadList *to, const ThreadList *from) {
    RESERVE(memory, *to, from->count);
    for (to->count = 0; to->count < from->count; to->count++)
        to->items[to->count] = from->items[to->count];
}

INLINE uint32_t arm_word(uint32_t arm, uint32_t word) {
    return THREAD_ARMS[ARM_WORDS * arm + word];
}

/* Starts one thread, in `state` above the lowest `depth` frames of the machine's stack. */
static void start_thread(Threads *t, uint32_t state, size_t depth) {
    clear_stacks(&t->stacks);
    clear_log(&t->log);
    t->live.count = t->frames_read = 0;
    uint32_t node = add_real(&t->stacks, depth, NONE);
    APPEND(t->log.memory, t->live, (Thread){THREAD_STATES[2 * state], node, ROOT, 0});
}

/* Each is of a few words. */
static size_t count_records(const Threads *t) {
    return t->log.cells.count + t->stacks.edges.count + t->stacks.nodes.count - FIRST_KEPT;
}

/* The choice that a test settles for the token `index` places ahead, or NO_CHOICE. */
INLINE uint32_t settled_choice(Parser *p, uint32_t test, size_t index) {
    if (test == 0) return NO_CHOICE;
    Peek peek = peek_ahead(p, test - 1, index);
    return peek.at_fault || peek.choice == DEFERRED ? NO_CHOICE : peek.choice;
}

/* Gives a thread to each arm from `first` up to `end` that fits. `second` is a symbol, or MISS. */
INLINE void take_arms(Threads *t, Thread thread, uint32_t first, uint32_t end, uint32_t settled,
                      uint32_t second) {
    for (uint32_t arm = end; arm-- != first;) {
        bool fits = settled != NO_CHOICE
                        ? arm_word(arm, ARM_CHOICE) == settled
                        : second == MISS || contains(arm_word(arm, ARM_SECOND), second);
        if (!fits || arm_word(arm, ARM_LEVEL) < thread.floor) continue;
        uint32_t floor = arm_word(arm, ARM_FLOOR);
        if (floor != 0 && floor < thread.floor) floor = thread.floor;
        uint32_t cell = add_cell(&t->log, thread.cell, arm, CHOICE);
        APPEND(t->log.memory, t->todo, (Thread){arm_word(arm, ARM_STEP), thread.node, cell, floor});
    }
}

/* A thread is the first to leave the real node `id`. Finds the frame that it returns to, past those
 * that only return in turn, and makes a node for what is under that. Gives the credit that is left.
 */
static int64_t join_real_stack(const Parser *p, Threads *t, uint32_t id, int64_t credit) {
    Edge edge = t->stacks.nodes.items[id].edge;
    size_t depth = edge.cell;
    /* The lowest frame waits for the end of the text, so it never returns. */
    for (; edge.step == STEP_RETURN && credit >= 0; credit--, t->frames_read++)
        edge.step = THREAD_STATES[2 * p->frames.items[--depth].state];
    edge.parent = add_real(&t->stacks, depth, id);
    t->stacks.nodes.items[id].edge = edge;
    return credit;
}

/* Runs a thread until it consumes the token, parts, meets another or dies. Gives the credit that is
 * left. Tests in order of frequency are predicted better than a jump table. */
INLINE int64_t run_thread(Parser *p, Threads *t, Thread thread, size_t index, uint32_t symbol,
                          uint32_t second, int64_t credit) {
    Stacks *s = &t->stacks;
    for (;;) {
        credit--;
        size_t at = 4 * (size_t)thread.step;
        uint32_t operation = THREAD_STEPS[at], a = THREAD_STEPS[at + 1], b = THREAD_STEPS[at + 2],
                 c = THREAD_STEPS[at + 3];
        if (operation == STEP_SWITCH) {
            thread.step = THREAD_TARGETS[c + ARM_NUMBER(THREAD_ROWS, a, b, symbol)];
        } else if (operation == STEP_CALL) {
            Edge edge = {b, thread.node, thread.cell, NONE};
            if (!open_node(s, c, edge)) {
                join_node(s, &t->log, c, edge, &t->todo);
                return credit;
            }
            thread.step = a;
            thread.node = c;
        } else if (operation == STEP_FORK) {
            if (visit(s, &t->log, thread))
                take_arms(t, thread, a, b, settled_choice(p, c, index), second);
            return credit;
        } else if (operation == STEP_TAKE) {
            if (kind_of(symbol) != a) {
                if (!contains(b, symbol)) return credit;
                /* A wildcard takes a soft keyword as it is, at no cost. */
                if (a < KINDS) {
                    if (index + 1 == p->keyword_at) return credit;
                    t->log.has_costs = true;
                    thread.cell = add_cell(&t->log, thread.cell, 1, COST);
                }
            }
            APPEND(s->memory, t->live, (Thread){c, thread.node, thread.cell, 0});
            return credit;
        } else {
            if (operation == STEP_FAIL || credit < 0 || !visit_node(s, &t->log, thread))
                return credit;
            Node *node = &s->nodes.items[thread.node];
            /* More callers may come to a fresh node, and each needs a call of its own. */
            if (node->is_frame || thread.node < FIRST_KEPT) {
                node->is_frame = true;
                return_to_callers(s, &t->log, thread, &t->todo);
                return credit;
            }
            if (node->edge.parent == NONE) credit = join_real_stack(p, t, thread.node, credit);
            Edge edge = s->nodes.items[thread.node].edge;
            thread.step = edge.step;
            thread.node = edge.parent;
        }
    }
}

/* Takes the threads over the token `index` places ahead. With `filters`, a choice is left out if
 * the token after that rules it out, so all threads may die one token early. */
static Progress advance(Parser *p, Threads *t, size_t index, bool filters) {
    uint32_t symbol = look(p, index);
    uint32_t second = filters && kind_of(symbol) != END ? look_known(p, index + 1) : MISS;
    begin_round(&t->stacks);
    ThreadList spare = t->todo;
    t->todo = t->live;
    t->live = spare;
    t->live.count = 0;

    int64_t credit = t->credit;
    while (t->todo.count != 0 && credit >= 0)
        credit = run_thread(p, t, POP(t->todo), index, symbol, second, credit);
    t->credit = credit;
    if (credit < 0) return OUT_OF_WORK;

    Thread *live = t->live.items;
    size_t count = t->live.count;
    for (size_t i = 0; i < count; i++) {
        uint32_t kept = kept_node(&t->stacks, live[i].node);
        live[i].node = kept != NONE ? kept : keep_fresh(&t->stacks, &t->log, live[i].node);
    }
    if (count > 1) {
        forget_visits(&t->stacks);
        t->live.count = 0;
        for (size_t i = 0; i < count; i++)
            if (visit(&t->stacks, &t->log, live[i])) live[t->live.count++] = live[i];
    }
    return count != 0 ? CONSUMED : DIED;
}

/* A reading is a thread with one path through the graph of stacks. Its history is the one that it
 * would have if every open rule ended now. */

static bool is_one_reading(const Threads *t) {
    return t->live.count == 1 && t->stacks.nodes.items[t->live.items[0].node].is_single;
}

/* The last cell of the only reading. */
static uint32_t only_history(Threads *t) {
    Thread thread = t->live.items[0];
    for (; !t->stacks.nodes.items[thread.node].is_real; thread = POP(t->todo))
        return_to_callers(&t->stacks, &t->log, thread, &t->todo);
    return thread.cell;
}

/* One cell for the histories of all readings. */
static uint32_t all_histories(Threads *t) {
    /* By node. Real nodes share the first place, which is a fresh node's. */
    fill_with_none(t->log.memory, &t->scratch, t->stacks.nodes.count);
    uint32_t *cells = t->scratch.items;
    copy_threads(t->log.memory, &t->todo, &t->live);
    for (uint32_t id = (uint32_t)t->stacks.nodes.count; id-- != 0;) {
        for (size_t i = 0; i < t->todo.count; i++) {
            Thread thread = t->todo.items[i];
            uint32_t *cell = &cells[t->stacks.nodes.items[thread.node].is_real ? 0 : thread.node];
            *cell = *cell == NONE ? thread.cell : either(&t->log, *cell, thread.cell);
        }
        t->todo.count = 0;
        if (id != 0 && cells[id] != NONE)
            return_to_callers(&t->stacks, &t->log, (Thread){.node = id, .cell = cells[id]},
                              &t->todo);
    }
    return cells[0];
}

/* Finds the first arms of every reading's best history, with which the winner begins whatever comes
 * next. False unless they are at least half of the first one's. */
static bool find_agreement(Threads *t, Numbers *agreed) {
    uint32_t histories[MOST_READINGS] = {0};
    size_t count = 0;
    copy_threads(t->log.memory, &t->todo, &t->live);
    while (t->todo.count != 0) {
        Thread thread = POP(t->todo);
        if (t->stacks.nodes.items[thread.node].is_real) {
            histories[count++] = thread.cell;
        } else {
            return_to_callers(&t->stacks, &t->log, thread, &t->todo);
        }
        if (count + t->todo.count > MOST_READINGS) return false;
    }
    find_winner(&t->log, histories[0], agreed);
    size_t enough = (agreed->count + 1) / 2;
    for (size_t i = 1; i < count; i++) {
        find_winner(&t->log, histories[i], &t->scratch);
        size_t shared = 0;
        while (shared < agreed->count && shared < t->scratch.count &&
               agreed->items[shared] == t->scratch.items[shared])
            shared++;
        /* A floor is not handed over, so the arm that raised it is not either. */
        while (shared != 0 && arm_word(agreed->items[shared - 1], ARM_FLOOR) != 0) shared--;
        if (shared < enough) return false;
        agreed->count = shared;
    }
    return true;
}

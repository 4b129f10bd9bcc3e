/* ---- A deferral: when it ends, what it may cost, and what it does at an error ----
 *
 * The machine pauses while threads run. It is then handed the choices of the reading that won,
 * those of nested decisions too, and parses the same tokens with them. */

/* A deferral may begin with the work of this many tokens, and of one more for each open rule. */
enum { TOKENS_IN_ADVANCE = 32 };
/* A deferral lasts a token for each so many frames that it reads of the machine's stack. Otherwise
 * each `else` of a long chain would read all of them again. */
enum { FRAMES_A_TOKEN = 32 };
/* After this many tokens, and each time that they double, a deferral looks for an agreement. */
enum { FIRST_CHECKPOINT = 1024 };
/* A deferral may hold one record for each so many steps that its tokens may take, beyond one for
 * each step of FIRST_CHECKPOINT tokens. Records go by 32-bit numbers. */
enum { STEPS_A_RECORD = 16, MOST_RECORDS = 1 << 30 };
/* These bounds keep sums of steps from overflowing. */
enum { MOST_STEPS_A_TOKEN = 1 << 30 };
#define MOST_STEPS (INT64_C(1) << 60)

/* As the state of a trial: the threads that have come to an error. */
#define PAUSED UINT32_MAX
/* As the place of a token: none. */
#define NEVER SIZE_MAX

/* What the deferrals of one parse share. */
struct Deferrals {
    /* The steps left over by the last deferral, and the offset at which it began. */
    int64_t saved;
    size_t last_start;
    /* The threads before a token that none can take, that token's place, and the log's length. */
    ThreadList paused;
    size_t paused_index, paused_cells;
    /* The winner's. */
    Numbers arms;
    Threads threads;
};

static Deferrals *deferrals_of(Parser *p) {
    if (!p->deferrals) {
        Deferrals *d = p->deferrals = memset(resize(MEMORY(p), NULL, 1, sizeof *d), 0, sizeof *d);
        d->threads.log.memory = d->threads.stacks.memory = MEMORY(p);
        d->saved = MOST_STEPS;
    }
    return p->deferrals;
}

static void release_deferrals(const Parser *p) {
    const Deferrals *d = p->deferrals;
    if (!d) return;
    release_threads(&d->threads);
    const void *blocks[] = {p->choices.items, d->paused.items, d->arms.items, d};
    for (size_t i = 0; i < COUNT_OF(blocks); i++) release(MEMORY(p), blocks[i]);
}

/* The steps for so many tokens. */
static int64_t work_for(const Parser *p, uint64_t tokens) {
    uint64_t each = p->max_work < MOST_STEPS_A_TOKEN ? p->max_work : MOST_STEPS_A_TOKEN;
    bool fits = tokens <= MOST_STEPS / MOST_STEPS_A_TOKEN || tokens <= MOST_STEPS / each;
    return fits ? (int64_t)(each * tokens) : MOST_STEPS;
}

/* The steps that threads have in hand when they start at this offset. */
static int64_t credit_at(const Parser *p, Deferrals *d, size_t start) {
    /* The machine counts no tokens, so each byte that it has passed counts as one. */
    int64_t credit = d->saved + work_for(p, start > d->last_start ? start - d->last_start : 0);
    int64_t most = work_for(p, TOKENS_IN_ADVANCE + p->depth);
    d->last_start = start;
    return credit < most ? credit : most;
}

#if RESCANS
/* The next token is undecided, and the machine has come to it in `state`, which it gives back. */
OUTLINE uint32_t rescan(Parser *p, uint32_t state) {
    Deferrals *d = deferrals_of(p);
    Threads *t = &d->threads;
    t->credit = credit_at(p, d, start_of(p, 0)) + work_for(p, 1);
    start_thread(t, state, p->depth);
    decide_lexeme(p, t, 0);
    d->saved = t->credit > 0 ? t->credit : 0;
    return state;
}
#endif

/* It follows every choice, and may also begin at PAUSED. */
static size_t trial(Parser *p, uint32_t state, size_t depth, size_t most) {
    Deferrals *d = deferrals_of(p);
    Threads *t = &d->threads;
    size_t taken = 0;
    t->credit = 0;
    if (state == PAUSED) {
        /* Without the steps that the deferral had left, a dear token would seem not to fit. */
        int64_t in_advance = work_for(p, TOKENS_IN_ADVANCE);
        t->credit = d->saved < in_advance ? d->saved : in_advance;
        /* What earlier trials added to the stacks does no harm, and the log is not read. */
        copy_threads(MEMORY(p), &t->live, &d->paused);
        t->log.cells.count = d->paused_cells;
        taken = d->paused_index;
    } else {
        start_thread(t, state, depth);
    }
    for (; taken < most; taken++) {
        t->credit += work_for(p, 1);
        if (advance(p, t, taken, false) != CONSUMED) return taken;
        if (kind_of(look(p, taken)) == END) break;
    }
    return most;
}

/* Runs the threads of the decision in `state`, up to the token `stop` at most, and with no filter
 * from the token `unfiltered` on. Leaves the winner's arms, or else sets `index` to the token that
 * was not consumed. */
static Progress run_threads(Parser *p, uint32_t state, size_t stop, size_t unfiltered,
                            size_t *index) {
    Threads *t = &p->deferrals->threads;
    Numbers *arms = &p->deferrals->arms;
    start_thread(t, state, p->depth);
    int64_t work = work_for(p, 1);
    for (size_t at = 0, checkpoint = FIRST_CHECKPOINT; at < stop; at++) {
        *index = at;
        t->credit += work;
#if RESCANS
        if (look_known(p, at) == MISS) decide_lexeme(p, t, at);
#endif
        Progress progress = advance(p, t, at, at < unfiltered);
        if (progress != CONSUMED) return progress;
        bool may_end = ((uint64_t)at + 1) * FRAMES_A_TOKEN >= t->frames_read;
        if (is_one_reading(t) && (may_end || kind_of(look(p, at)) == END)) {
            find_winner(&t->log, only_history(t), arms);
            return CONSUMED;
        }
        if (at >= checkpoint && may_end) {
            checkpoint = 2 * at;
            if (find_agreement(t, arms)) return CONSUMED;
        }
        int64_t room = work_for(p, FIRST_CHECKPOINT + at / STEPS_A_RECORD);
        if (count_records(t) > (size_t)(room < MOST_RECORDS ? room : MOST_RECORDS))
            return OUT_OF_WORK;
    }
    find_winner(&t->log, all_histories(t), arms);
    return CONSUMED;
}

/* Hands over the winner's choices for the decision in `state`, at the offset `start`. Gives the
 * token at which the threads had to stop, or NEVER, and tells whether that was for work. */
static size_t decide(Parser *p, uint32_t state, size_t start, bool *is_out_of_work) {
    Deferrals *d = deferrals_of(p);
    Threads *t = &d->threads;
    int64_t credit = credit_at(p, d, start);
    /* A token on which threads die has already changed the log, and the filter may have ended them
     * one token early. Both are mended by running again, which only an error pays for. */
    size_t stop = NEVER;
    for (size_t unfiltered = NEVER, index = 0;;) {
        t->credit = credit;
        Progress progress = run_threads(p, state, stop, unfiltered, &index);
        if (progress == CONSUMED) break;
        if (progress == DIED && unfiltered == NEVER) {
            unfiltered = index - (index != 0);
        } else {
            stop = index;
            *is_out_of_work |= progress == OUT_OF_WORK;
        }
    }
    d->saved = *is_out_of_work ? 0 : t->credit;
    while (d->arms.count != 0) APPEND(MEMORY(p), p->choices, arm_word(POP(d->arms), ARM_CHOICE));
    if (stop != NEVER) {
        copy_threads(MEMORY(p), &d->paused, &t->live);
        d->paused_index = stop;
        d->paused_cells = t->log.cells.count;
    }
    return stop;
}

static int compare_steps(const void *one, const void *other) {
    uint32_t a = *(const uint32_t *)one, b = *(const uint32_t *)other;
    return (a > b) - (a < b);
}

/* The paused threads cannot take the token `index` places ahead. If an edit there lets some go on,
 * makes it. Otherwise the machine follows the best of them, and fails at that token. */
OUTLINE bool repair_deferred(Parser *p, uint32_t state, size_t index) {
    if (is_at_caret(p, PAUSED, index)) return false;
    Search search = begin_search(p, PAUSED, index);
    search.expected.symbols = fitting(p, PAUSED, index, NULL);
    const ThreadList *paused = &p->deferrals->paused;
    RESERVE(MEMORY(p), p->steps, paused->count + 1);
    for (size_t i = 0; i < paused->count; i++) p->steps.items[i] = paused->items[i].step;
    qsort(p->steps.items, search.step_count = paused->count, sizeof(uint32_t), compare_steps);
    /* The threads run again after an edit, so a deferral gets one at most. */
    if (LENGTH(p->errors) == 0 && !has_invented(p) && edit_ahead(p, &search, state)) return true;
    p->foreseen = search.expected.symbols;
    p->has_foreseen = true;
    return false;
}

/* Nothing settles the decision in `*state`. Leaves choices for the machine, or repairs the
 * lookahead, and sets the state to go on from.
 *
 * False if there was no work for even one token, so that the first choice must do. That one may
 * fail at once, so it is not left for the fast machine, which would start the state again. */
OUTLINE bool defer_to_threads(Parser *p, uint32_t *state) {
    bool is_out_of_work = false;
    size_t start = start_of(p, 0), stop = decide(p, *state, start, &is_out_of_work);
    if (is_out_of_work) {
        if (!p->gave_up) {
            Record *record = postpone(p, 0, MYLANG_ERROR_TOO_AMBIGUOUS, start, 0);
            record->error.private_subject = WORDS[THREAD_STATES[2 * *state + 1]];
        }
        p->gave_up = true;
        return stop != 0;
    }
    if (stop == 0) {
        *state = recover(p, *state);
    } else if (stop != NEVER && repair_deferred(p, *state, stop)) {
        p->choices.count = 0;
    }
    return true;
}

/* ---- The general parser, and events ---- */

/* Past the stack's limit the next symbol is one that no state accepts, which brings the machine to
 * a place where recovery knows how to close what is open. */
static uint32_t upcoming(Parser *p) {
    uint32_t symbol = look(p, 0);
    return p->too_deep ? UNMATCHED : symbol;
}

static bool guard(Parser *p) {
    if (p->accepted) return true;
    uint32_t symbol = upcoming(p);
    Verdict answer = verdict(p->frames.items, p->depth, symbol);
    p->accepted = answer == ACCEPTED;
    return answer != REFUSED && !p->too_deep;
}

/* Runs the current state's routine, whatever the text holds, and gives the state after it. */
static uint32_t step(Parser *p) {
    for (uint32_t at = address_of(p->state);;) {
        uint32_t word = CODE[at++], argument = word >> OP_BITS;
        switch (word & OP_MASK) {
        case OP_SWITCH:
            at = arm_of(argument, at, upcoming(p));
            break;
        case OP_TAKE:
            report_take(p, argument & 0xffff);
            p->accepted = false;
            p->too_deep = p->depth + (argument >> 16) > p->depth_limit;
            break;
        case OP_ENTER:
            report_enter(p, argument);
            break;
        case OP_EXIT:
            report_exit(p, argument);
            break;
        case OP_WRAP:
            report_wrap(p, argument);
            break;
        case OP_PUSH:
            reserve_frames(p, 1);
            p->frames.items[p->depth++].state = argument;
            break;
        case OP_JUMP:
            return argument;
        case OP_RETURN:
            return p->frames.items[--p->depth].state;
        case OP_OPEN:
            p->frames.items[p->depth].opener = next_is_invented(p) ? NO_OPENER : start_of(p, 0);
            break;
        case OP_GUARD:
        case OP_FAIL:
#if RESCANS
            if (is_undecided(p, 0)) return rescan(p, argument);
#endif
            if ((word & OP_MASK) == OP_GUARD && guard(p)) break;
            return recover(p, argument);
#if DEFERS
        case OP_DEFER: {
            p->accepted = false;
            uint32_t choice =
                p->choices.count != 0 ? POP(p->choices) : settled_choice(p, argument, 0);
            if (choice == NO_CHOICE) {
                uint32_t state = CODE[at];
                if (defer_to_threads(p, &state)) return state;
                for (choice = 0; CODE[at + 1 + choice] == 0;) choice++;
            }
            at = CODE[at + 1 + choice];
            break;
        }
#else
        case OP_PEEK: {
            p->accepted = false;
            Peek peek = peek_ahead(p, argument, 0);
            if (peek.at_fault && repair_ahead(p, CODE[at], peek.depth, peek.node)) return CODE[at];
            at = CODE[at + 1 + peek.choice];
            break;
        }
#endif
        default:
            report_finish(p, argument);
            return 0;
        }
    }
}

static void clear_batch(Parser *p) {
    for (size_t i = 0; p->out_has_errors && i < p->out.count; i++)
        if (p->out.items[i].type == MYLANG_EVENT_ERROR) release(MEMORY(p), p->out.items[i].error);
    p->out_has_errors = false;
    p->out.count = 0;
}

/* Replaces the batch with the next one. False at the end. */
OUTLINE bool parse_batch(Parser *p) {
    p->cursor = (mylang_events){NULL, NULL};
    clear_batch(p);
    reserve_frames(p, 0);
    keep_from(&p->lexer, LENGTH(p->queue) != 0 ? AT(p->queue, 0).start : p->lexer.position);
    while (p->state != 0 && p->out.count < BATCH) {
        if (is_ordinary(p)) run_fast(p);
        if (p->out.count < BATCH) p->state = step(p);
    }
    if (p->out.count != 0) p->cursor = (mylang_events){p->out.items, p->out.items + p->out.count};
    return p->out.count != 0;
}

mylang_events *mylang_events_new(const char *text, size_t length, const mylang_options *given) {
    mylang_options options = with_defaults(given);
    if ((size_t)options.entry >= COUNT_OF(ENTRIES)) {
        errno = EINVAL;
        return NULL;
    }
    Parser *p = create(&options, sizeof *p, offsetof(Parser, lexer.memory));
    if (!p) return NULL;
    lexer_init(&p->lexer, text, length, options.max_depth);
    p->state = p->history.entry = ENTRIES[options.entry];
    p->depth_limit = options.max_depth;
    p->skips_trivia = options.skip_trivia;
#if DEFERS
    p->max_work = options.max_work;
#endif
    return &p->cursor;
}

bool mylang_private_fill(mylang_events *events) {
    Parser *p = (Parser *)events;
    if (MEMORY(p)->failed) return false;
    if (setjmp(MEMORY(p)->escape) != 0) return false;
    return parse_batch(p);
}

bool mylang_events_failed(const mylang_events *events) {
    return MEMORY((const Parser *)events)->failed;
}

void mylang_events_free(mylang_events *events) {
    Parser *p = (Parser *)events;
    if (!p) return;
    clear_batch(p);
    for (size_t i = 0; i < LENGTH(p->errors); i++) release(MEMORY(p), AT(p->errors, i).error);
    const void *lists[] = {p->frames.items,    p->queue.items,  p->symbols.items, p->out.items,
                           p->tentative.items, p->errors.items, p->pushed.items,  p->saved.items,
                           p->words.items,     p->steps.items,  p->insertions.items};
    for (size_t i = 0; i < COUNT_OF(lists); i++) release(MEMORY(p), lists[i]);
    release_hindsight(p);
#if DEFERS
    release_deferrals(p);
#endif
    lexer_release(&p->lexer);
    release(MEMORY(p), p);
}

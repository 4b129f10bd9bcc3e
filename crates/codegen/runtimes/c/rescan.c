/* ---- Rescans, for `instead_of` ----
 *
 * Threads tell which tokens the parser could go on with, and so what is scanned. The lexer scans
 * nothing past a token that may be scanned again, so nothing is ever undone. */

/* Whether some thread could consume `kind` as the undecided token. Only the credit changes, and the
 * stacks gain nodes that nothing leads to. */
static bool go_on_with(Parser *p, Threads *t, size_t index, uint32_t kind) {
    size_t cells = t->log.cells.count;
    copy_threads(MEMORY(p), &t->before_trial, &t->live);
    /* Threads that meet change a cell in place, so these get cells that are thrown away. */
    for (size_t i = 0; i < t->live.count; i++)
        t->live.items[i].cell = add_cell(&t->log, t->live.items[i].cell, 0, CHOICE);
    AT(p->symbols, index) = (uint16_t)symbol_of(kind, p->lexer.behind);
    Progress progress = advance(p, t, index, false);
    copy_threads(MEMORY(p), &t->live, &t->before_trial);
    t->log.cells.count = cells;
    return progress == CONSUMED;
}

/* The longest token that may replace the undecided one and that the threads could go on with, or
 * else the undecided one. */
static Lexeme best_rescan(Parser *p, Threads *t, size_t index) {
    Lexer *l = &p->lexer;
    Lexeme best = l->undecided;
    uint32_t list = course_of(best.kind);
    for (uint32_t i = 0, at = list + 1; i != CONTEXT_RESCANS[list]; i++, at += 3) {
        if (CONTEXT_RESCANS[at] != l->mode || !go_on_with(p, t, index, CONTEXT_RESCANS[at + 1]))
            continue;
        Lexeme match = longest(l, scan_mode(CONTEXT_RESCANS[at + 2], l->behind), l->position);
        if (match.kind != 0 && (best.kind == l->undecided.kind || match.end > best.end))
            best = match;
    }
    return best;
}

/* Decides the token `index` places ahead, which the live threads have come to. */
OUTLINE void decide_lexeme(Parser *p, Threads *t, size_t index) {
    Lexer *l = &p->lexer;
    Lexeme token = l->undecided, decided;
    if (!go_on_with(p, t, index, token.kind)) token = best_rescan(p, t, index);
    if (!close_fence(l, &token)) token = scanned(UNMATCHED, l->position, l->length);
    l->phase = SCANNING;
    give_finished(l, &decided, token);
    p->queue.count--;
    p->symbols.count--;
    enqueue(p, decided);
}

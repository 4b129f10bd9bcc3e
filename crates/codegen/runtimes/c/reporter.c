/* ---- The order of events ----
 *
 * Trivia, garbage and errors are held back as long as the rules for events demand, and nodes that
 * hold nothing but invented tokens are dropped. */

/* Among the tentative items, something that is missing. */
#define GAP UINT32_MAX
/* The event for it, which only the builder of trees is given. */
#define GAP_EVENT ((mylang_event_type)(MYLANG_EVENT_ERROR + 1))

/* An error, with room after it for what was expected and for its texts. */
typedef struct {
    mylang_error error;
    mylang_token_kind expected[];
} Record;

static Record *new_record(Parser *p, mylang_error_kind kind, size_t at, size_t expected) {
    Record *record =
        resize(MEMORY(p), NULL, 1, sizeof *record + expected * sizeof *record->expected);
    record->error =
        (mylang_error){.kind = kind, .start = at, .end = at, .expected = record->expected};
    return record;
}

static void name_opener(mylang_error *error, Opener opener) {
    error->opener = (mylang_token_kind)opener.kind;
    error->opener_start = opener.start;
}

/* Adds an error that is due after `wait` more tokens. It replaces those that are due later.
 * A deep decision saw them ahead, but then its choice failed sooner. */
static Record *postpone(Parser *p, size_t wait, mylang_error_kind kind, size_t at,
                        size_t expected) {
    for (; LENGTH(p->errors) != 0 && LAST(p->errors).wait > wait; p->errors.count--)
        release(MEMORY(p), LAST(p->errors).error);
    MAKE_ROOM(MEMORY(p), p->errors);
    Record *record = new_record(p, kind, at, expected);
    p->errors.items[p->errors.count++] = (Pending){wait, &record->error};
    return record;
}

OUTLINE void emit(Parser *p, mylang_event event) {
    p->out_has_errors |= event.type == MYLANG_EVENT_ERROR;
    PUSH(MEMORY(p), p->out, event);
}

static void emit_bracket(Parser *p, mylang_event_type type, uint32_t kind) {
    emit(p, (mylang_event){.type = type, .node = (mylang_node_kind)kind});
}

static void emit_fault(Parser *p, Lexeme fault) {
    mylang_error_kind kind = fault.role == BAD_DEDENT    ? MYLANG_ERROR_BAD_DEDENT
                             : fault.role == OPEN_TRIVIA ? MYLANG_ERROR_UNCLOSED_TRIVIA
                                                         : MYLANG_ERROR_TOO_DEEP;
    MAKE_ROOM(MEMORY(p), p->out);
    mylang_error *error = &new_record(p, kind, fault.start, 0)->error;
    if (fault.role == OPEN_TRIVIA) name_opener(error, p->lexer.open_trivia);
    emit(p, (mylang_event){.type = MYLANG_EVENT_ERROR, .error = error});
}

static void emit_due(Parser *p, size_t up_to) {
    for (; LENGTH(p->errors) != 0; p->errors.first++) {
        Pending next = AT(p->errors, 0);
        if (next.wait != 0 || next.error->start > up_to) break;
        emit(p, (mylang_event){.type = MYLANG_EVENT_ERROR, .error = next.error});
    }
}

/* Reports all that stands before the next real token. */
static void let_go(Parser *p) {
    while (LENGTH(p->queue) != 0 && AT(p->queue, 0).role != REAL) {
        Lexeme lexeme = p->queue.items[p->queue.first++];
        emit_due(p, lexeme.start);
        if (lexeme.role == BAD_DEDENT && p->history.stray_indents != 0) continue;
        if (lexeme.role >= BAD_DEDENT) {
            emit_fault(p, lexeme);
        } else if (lexeme.role == GARBAGE || !p->skips_trivia) {
            mylang_event_type type =
                lexeme.role == GARBAGE ? MYLANG_EVENT_GARBAGE : MYLANG_EVENT_TOKEN;
            emit(p, (mylang_event){.type = type, .token = as_public(lexeme)});
        }
    }
    emit_due(p, SIZE_MAX);
}

static void commit(Parser *p) {
    for (size_t i = 0; i < p->tentative.count; i++) {
        if (p->tentative.items[i] == GAP && p->keeps_gaps) emit_bracket(p, GAP_EVENT, 0);
        if (p->tentative.items[i] == GAP) continue;
        p->has_root = true;
        emit_bracket(p, MYLANG_EVENT_ENTER, p->tentative.items[i]);
    }
    p->tentative.count = 0;
    p->interrupted = false;
}

static void report_gap(Parser *p) {
    PUSH(MEMORY(p), p->tentative, GAP);
}

static void report_enter(Parser *p, uint32_t kind) {
    PUSH(MEMORY(p), p->tentative, kind);
    if (next_is_invented(p)) return;
    let_go(p);
    commit(p);
}

static void report_wrap(Parser *p, uint32_t kind) {
    if (p->tentative.count == 0 && !p->interrupted) {
        emit_bracket(p, MYLANG_EVENT_WRAP, kind);
        return;
    }
    /* The operand is missing, and the gap that it left moves into the new node. */
    if (p->tentative.count != 0 && LAST(p->tentative) == GAP) p->tentative.count--;
    report_enter(p, kind);
    report_gap(p);
}

static void report_exit(Parser *p, uint32_t kind) {
    for (size_t count = p->tentative.count; count != 0; count--) {
        if (p->tentative.items[count - 1] == GAP) continue;
        p->tentative.count = count;
        LAST(p->tentative) = GAP;
        return;
    }
    emit_due(p, SIZE_MAX);
    commit(p);
    emit_bracket(p, MYLANG_EVENT_EXIT, kind);
}

/* Consumes the next token, which has been looked at. `rename` is 0, or 1 + the kind to report. */
static void report_take(Parser *p, uint32_t rename) {
    if (next_is_invented(p)) {
        p->symbols.first++;
        report_gap(p);
        return;
    }
    let_go(p);
    commit(p);
    p->has_root = true;
    p->symbols.first++;
    Lexeme lexeme = p->queue.items[p->queue.first++];
    if (rename != 0) lexeme.kind = (uint16_t)(rename - 1);
    emit(p, (mylang_event){.type = MYLANG_EVENT_TOKEN, .token = as_public(lexeme)});
    for (size_t i = 0; i < LENGTH(p->errors); i++)
        AT(p->errors, i).wait -= AT(p->errors, i).wait != 0;
}

/* Lets a long run of garbage go before the next token. */
static void interrupt(Parser *p) {
    let_go(p);
    p->interrupted = true;
}

/* Ends the stream. A parse has a root even if recovery found no token to put in it. */
static void report_finish(Parser *p, uint32_t root) {
    for (size_t i = 0; i < LENGTH(p->errors); i++) AT(p->errors, i).wait = 0;
    let_go(p);
    if (root == 0 || p->has_root) return;
    emit_bracket(p, MYLANG_EVENT_ENTER, root - 1);
    emit_bracket(p, MYLANG_EVENT_EXIT, root - 1);
}

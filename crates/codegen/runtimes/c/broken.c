/* ---- Which token unmatched text was meant to be, from the automaton alone ---- */

/* The search for a token's ending looks at this many states. */
enum { MOST_STATES = 64 };

/* A token that begins well and goes wrong. */
typedef struct {
    /* As the automaton gives it, or END if the text begins no token. */
    uint32_t kind;
    /* The first character that it cannot hold, and the shortest text that would finish it there. */
    size_t stop;
    char ending[MOST_STATES];
    /* Whether it may hold any words, as a string or a comment does. */
    bool is_quoted;
    /* Where it most likely ends: at its closer if it is quoted and has one on that line. */
    size_t end;
} Broken;

static uint32_t state_after(uint32_t mode, uint32_t state, uint32_t byte) {
    return state != 0 ? TRANSITIONS[state + CLASSES[MODES[3 * mode + 1] + byte]] : 0u;
}

/* Finds the nearest token that printable ASCII leads to, breadth first. */
static void find_ending(Broken *broken, uint32_t mode, uint32_t from) {
    struct {
        uint32_t state;
        size_t before, length;
        char last;
    } found[MOST_STATES] = {{from, 0, 0, 0}};
    for (size_t at = 0, count = 1; at < count; at++) {
        if ((broken->kind = accepted_kind(found[at].state, -1)) != END) {
            for (; at != 0; at = found[at].before)
                broken->ending[found[at].length - 1] = found[at].last;
            return;
        }
        for (uint32_t byte = '!'; byte <= '~' && count < MOST_STATES; byte++) {
            uint32_t next = state_after(mode, found[at].state, byte);
            for (size_t i = 0; next != 0 && i < count; i++)
                if (found[i].state == next) next = 0;
            if (next == 0) continue;
            found[count].state = next;
            found[count].before = at;
            found[count].length = found[at].length + 1;
            found[count++].last = (char)byte;
        }
    }
}

/* Scans the text at `start`, where no token matches. */
static Broken diagnose(const Lexer *l, uint32_t mode, size_t start) {
    Broken broken = {.end = start};
    /* `inside` is the state among a quoted token's words, and `stopped` that at the first stop. */
    uint32_t state = MODES[3 * mode], inside = 0, stopped = 0;
    for (;;) {
        size_t at = broken.end;
        uint32_t kind = accepted_kind(state, at < l->length ? l->bytes[at] : -1);
        if (stopped == 0 && (fence_of(kind) != 0 || course_of(kind) == MORE))
            return (Broken){.kind = kind, .stop = at, .is_quoted = true, .end = at};
        uint32_t spaced = state_after(mode, state, ' ');
        if (at > start && state_after(mode, spaced, ' ') != 0) inside = spaced;
        Character character = character_at(l->bytes, l->length, at);
        uint32_t next = character.is_valid ? state : 0u;
        for (size_t i = 0; i < character.length; i++)
            next = state_after(mode, next, l->bytes[at + i]);
        bool ends = is_line_end(l->bytes, l->length, at), is_closed = stopped != 0 && kind != END;
        if (next != 0 && !(ends && stopped != 0)) {
            state = next;
            broken.end += character.length;
            continue;
        }
        if (stopped == 0) {
            stopped = state;
            broken.stop = at;
        }
        if (ends || is_closed || inside == 0) break;
        /* Goes on as if that character, and any escape that it is in, were a space. */
        if (state == inside) broken.end += character.length;
        state = inside;
    }
    if (broken.stop > start) find_ending(&broken, mode, stopped);
    broken.is_quoted = broken.kind != END && inside != 0;
    return broken;
}

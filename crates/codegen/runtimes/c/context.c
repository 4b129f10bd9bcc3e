/* ---- The forms for context: what stands before a token, and what depends on that ----
 *
 * Rules read symbols, which tell a token's kind and, if some rule tests it, the gap before it.
 * `lexer/context.rs` in the crate ellkay-runtime explains the tables. */

/* The bits of a gap: it has trivia; it has a line break, or no token came before it. */
enum { SPACED = 1, ON_NEW_LINE = 2 };
/* CONTEXT_BYTES has a column for each ASCII byte, and then these. */
enum { WIDE_COLUMN = 0x80, START_COLUMN };

/* What matters of the text so far: the class of the last real token, the last byte, the gap. */
typedef struct {
    uint32_t token, column, gap;
} Behind;

#define NOTHING_BEHIND ((Behind){0, START_COLUMN, ON_NEW_LINE})

/* What has been passed was a byte order mark. */
INLINE void note_start(Behind *behind) {
    behind->column = START_COLUMN;
}

INLINE void note_byte(Behind *behind, uint8_t byte) {
    behind->column = byte < WIDE_COLUMN ? byte : WIDE_COLUMN;
}

/* The entry of MODES to scan with, for a mode or a rescan's row. */
INLINE uint32_t scan_mode(uint32_t row, Behind behind) {
    return CONTEXT_SCANS[row * CONTEXT_WIDTH + behind.token + CONTEXT_BYTES[behind.column]];
}

INLINE uint32_t select_mode(uint32_t mode, Behind behind) {
    return CONTEXT_WIDTH == 1 ? mode : scan_mode(mode, behind);
}

INLINE uint32_t reported_kind(uint32_t kind) {
    return WATCHED ? CONTEXT_TOKENS[3 * kind] : kind;
}

/* ORDINARY, MORE, or an offset in CONTEXT_RESCANS. */
INLINE uint32_t course_of(uint32_t kind) {
    return WATCHED ? CONTEXT_TOKENS[3 * kind + 2] : 0u;
}

INLINE uint32_t symbol_of(uint32_t kind, Behind behind) {
    return CONTEXT_SYMBOLS[4 * kind + behind.gap];
}

INLINE uint32_t kind_of(uint32_t symbol) {
    return SYMBOLS - KINDS != 0 ? CONTEXT_KINDS[2 * symbol] : symbol;
}

/* Which of WORDS describes a symbol's gaps, or 0. */
INLINE uint32_t remark_on(uint32_t symbol) {
    return CONTEXT_KINDS[2 * symbol + 1];
}

/* LF, CR, U+2028 or U+2029. */
INLINE bool has_line_break(const uint8_t *bytes, size_t start, size_t end) {
    for (size_t at = start; at < end; at++) {
        if (bytes[at] == '\n' || bytes[at] == '\r') return true;
        if (bytes[at] == 0xe2 && end - at > 2 && bytes[at + 1] == 0x80 &&
            (bytes[at + 2] | 1) == 0xa9)
            return true;
    }
    return false;
}

/* Moves `behind` past a token, and gives its symbol if it is not trivia. */
INLINE uint32_t pass(Behind *behind, uint32_t kind, bool trivia, const uint8_t *bytes, size_t start,
                     size_t end) {
    if (CONTEXT_WIDTH != 1 && start != end) note_byte(behind, bytes[end - 1]);
    if (trivia) {
        /* Gaps matter only where they have symbols of their own. */
        if (SYMBOLS - KINDS != 0 && behind->gap < ON_NEW_LINE && has_line_break(bytes, start, end))
            behind->gap = ON_NEW_LINE;
        behind->gap |= SPACED;
        return kind;
    }
    uint32_t symbol = symbol_of(kind, *behind);
    behind->gap = 0;
    if (CONTEXT_WIDTH != 1) behind->token = CONTEXT_TOKENS[3 * kind + 1];
    return symbol;
}

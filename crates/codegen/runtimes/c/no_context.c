/* ---- No token of this grammar depends on what stands before it, so a symbol is a kind ---- */

enum { NOTHING_BEHIND = 0 };
typedef int Behind;

#define note_start(behind) ((void)0)
#define note_byte(behind, byte) ((void)0)
#define select_mode(mode, behind) ((void)(behind), (mode))
#define reported_kind(kind) (kind)
#define course_of(kind) ((void)(kind), 0u)
#define symbol_of(kind, behind) (kind)
#define kind_of(symbol) (symbol)
#define remark_on(symbol) 0u
#define pass(behind, kind, trivia, bytes, start, end) \
    ((void)(behind), (void)(bytes), (void)(start), (uint32_t)(kind))

/* ---- Memory and lists ----
 *
 * A failed allocation jumps back to the public function that is running. Every block hangs from its
 * object before the next is asked for, so the object's `_free` then releases them all. */

#if defined(__GNUC__) && defined(__OPTIMIZE__)
#define INLINE static inline __attribute__((always_inline, unused))
#define OUTLINE static __attribute__((noinline, unused))
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#elif defined(__GNUC__)
#define INLINE static __attribute__((unused))
#define OUTLINE INLINE
#define LIKELY(condition) (condition)
#else
#define INLINE static inline
#define OUTLINE INLINE
#define LIKELY(condition) (condition)
#endif

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

typedef struct {
    void *(*reallocate)(void *context, void *block, size_t size);
    void *context;
    bool failed;
    jmp_buf escape;
} Memory;

static void *system_reallocate(void *context, void *block, size_t size) {
    (void)context;
    if (size != 0) return realloc(block, size);
    free(block);
    return NULL;
}

static mylang_options with_defaults(const mylang_options *given) {
    mylang_options options = given ? *given : (mylang_options){0};
    if (options.max_depth == 0) options.max_depth = 1000000;
    if (options.max_work == 0) options.max_work = 1000;
    if (!options.reallocate) options.reallocate = system_reallocate;
    return options;
}

/* A zeroed object that has its Memory at `offset`, or NULL with errno set. */
static void *create(const mylang_options *options, size_t size, size_t offset) {
    char *object = options->reallocate(options->context, NULL, size);
    if (!object) {
        errno = ENOMEM;
        return NULL;
    }
    memset(object, 0, size);
    Memory *memory = (void *)(object + offset);
    memory->reallocate = options->reallocate;
    memory->context = options->context;
    return object;
}

static _Noreturn void run_out(Memory *memory) {
    memory->failed = true;
    longjmp(memory->escape, 1);
}

static void *resize(Memory *memory, void *block, size_t count, size_t size) {
    block =
        count <= SIZE_MAX / size ? memory->reallocate(memory->context, block, count * size) : NULL;
    if (!block) run_out(memory);
    return block;
}

static void release(const Memory *memory, const void *block) {
    if (block) memory->reallocate(memory->context, (void *)block, 0);
}

OUTLINE void *grow(Memory *memory, void *items, size_t *capacity, size_t needed, size_t size) {
    size_t count = *capacity < 8 ? 16 : 2 * *capacity;
    if (count < needed) count = needed;
    items = resize(memory, items, count, size);
    *capacity = count;
    return items;
}

/* A growing array. As a queue it holds the items from `first` up to `count`. */
#define LIST(type) \
    struct { \
        type *items; \
        size_t first, count, capacity; \
    }
#define LENGTH(list) ((list).count - (list).first)
#define AT(list, index) ((list).items[(list).first + (index)])
#define LAST(list) ((list).items[(list).count - 1])

#define RESERVE(memory, list, needed) \
    do { \
        if ((list).capacity < (needed)) \
            (list).items = \
                grow(memory, (list).items, &(list).capacity, needed, sizeof *(list).items); \
    } while (0)

/* A queue moves to the front once half of it is spent, which costs a constant for each item. */
#define MAKE_ROOM(memory, list) \
    do { \
        if ((list).count == (list).capacity && (list).first > (list).count / 2) { \
            memmove((list).items, &AT(list, 0), LENGTH(list) * sizeof *(list).items); \
            (list).count -= (list).first; \
            (list).first = 0; \
        } \
        RESERVE(memory, list, (list).count + 1); \
    } while (0)

#define PUSH(memory, list, ...) \
    do { \
        MAKE_ROOM(memory, list); \
        (list).items[(list).count] = (__VA_ARGS__); \
        (list).count++; \
    } while (0)

/* The length of the valid non-ASCII character at `at`, or 0 if there is none. */
INLINE size_t wide_character(const uint8_t *bytes, size_t length, size_t at) {
    uint32_t lead = bytes[at];
    size_t width = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    if (lead < 0xc2 || lead > 0xf4 || length - at < width) return 0;
    uint32_t low = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    uint32_t high = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    if (bytes[at + 1] < low || bytes[at + 1] > high) return 0;
    if (width > 2 && (bytes[at + 2] & 0xc0) != 0x80) return 0;
    return width > 3 && (bytes[at + 3] & 0xc0) != 0x80 ? 0 : width;
}

static bool starts_with_bom(const uint8_t *bytes, size_t length) {
    return length >= 3 && memcmp(bytes, "\xef\xbb\xbf", 3) == 0;
}

/* ---- The fast lexer ----
 *
 * A scan gives the longest match, or misses on anything unusual: the end of the text, no match, a
 * long way back, a fence, a line's end under layout. Direct code passes constants to these
 * functions, so that each call folds to a few instructions. */

INLINE Match found(uint32_t kind, size_t end) {
    return (Match){kind, TOKENS[kind], end};
}

INLINE Match miss(size_t start) {
    return (Match){MISS, 0, start};
}

/* These three go around a scan, and cost nothing unless context is WATCHED. */

INLINE uint32_t fast_mode(uint32_t mode, Behind behind) {
    return WATCHED ? select_mode(mode, behind) : mode;
}

/* A token that has `more`, or may be scanned again, takes the general lexer. */
INLINE Match if_ordinary(Match match, size_t start) {
    return WATCHED && match.kind != MISS && course_of(match.kind) != ORDINARY ? miss(start) : match;
}

/* As `pass`. A miss gives MISS. */
INLINE uint32_t fast_pass(Behind *behind, Match match, const uint8_t *bytes, size_t start) {
    if (!WATCHED || match.kind == MISS) return match.kind;
    return pass(behind, match.kind, match.traits & 1, bytes, start, match.end);
}

OUTLINE Match scan_table(uint32_t mode, const uint8_t *bytes, size_t length, size_t start) {
    uint32_t state = MODES[3 * mode], classes = MODES[3 * mode + 1];
    for (size_t at = start; at < length; at++) {
        uint32_t next;
        /* While the state stays the same, no load waits for the one before it. */
        while ((next = TRANSITIONS[state + CLASSES[classes + bytes[at]]]) == state)
            if (++at == length) return miss(start);
        if (next == 0) {
            uint32_t kind = accepted_kind(state, bytes[at]);
            return kind == 0 || kind == NEWLINE || fence_of(kind) != 0 ? miss(start)
                                                                       : found(kind, at);
        }
        state = next;
    }
    return miss(start);
}

/* These read little-endian words, which compilers turn into one load. */

INLINE uint32_t half_word_at(const uint8_t *b) {
    return (uint32_t)b[0] | (uint32_t)b[1] << 8 | (uint32_t)b[2] << 16 | (uint32_t)b[3] << 24;
}

INLINE uint64_t word_at(const uint8_t *b) {
    return half_word_at(b) | (uint64_t)half_word_at(b + 4) << 32;
}

/* A set of ASCII bytes. For vectors it is also up to six ranges, each of which may wrap past 0xff:
 * of its members or, if `negated`, of all other bytes. A set that takes more has a `count` of 0. */
typedef struct {
    uint8_t count;
    bool negated;
    uint8_t ranges[6][2];
    bool members[256];
} Class;

/* Each form tests BLOCK bytes at once, and answers with a Mask that is 0 if all are members. */
#if defined(HAS_SSE2)
enum { BLOCK = 16 };
typedef unsigned Mask;

INLINE __m128i add_range(__m128i lanes, const Class *set, int index, __m128i block) {
    if (index >= set->count) return lanes;
    int first = set->ranges[index][0], last = set->ranges[index][1];
    if (first == last)
        return _mm_or_si128(lanes, _mm_cmpeq_epi8(block, _mm_set1_epi8((char)first)));
    /* The comparison is signed, so the range is moved to begin at -128. */
    __m128i moved = _mm_add_epi8(block, _mm_set1_epi8((char)(0x80 - first)));
    return _mm_or_si128(lanes, _mm_cmplt_epi8(moved, _mm_set1_epi8((char)(0x81 + last - first))));
}

INLINE Mask stops_in(const Class *set, const uint8_t *bytes) {
    __m128i block = _mm_loadu_si128((const void *)bytes), lanes = _mm_setzero_si128();
    lanes = add_range(add_range(add_range(lanes, set, 0, block), set, 1, block), set, 2, block);
    lanes = add_range(add_range(add_range(lanes, set, 3, block), set, 4, block), set, 5, block);
    return (unsigned)_mm_movemask_epi8(lanes) ^ (set->negated ? 0 : 0xffff);
}

INLINE size_t first_stop(Mask stops) {
    return (unsigned)__builtin_ctz(stops);
}
#elif defined(HAS_NEON)
enum { BLOCK = 16 };
typedef uint64_t Mask;

INLINE uint8x16_t add_range(uint8x16_t lanes, const Class *set, int index, uint8x16_t block) {
    if (index >= set->count) return lanes;
    uint8_t first = set->ranges[index][0], last = set->ranges[index][1];
    if (first == last) return vorrq_u8(lanes, vceqq_u8(block, vdupq_n_u8(first)));
    uint8x16_t moved = vsubq_u8(block, vdupq_n_u8(first));
    return vorrq_u8(lanes, vcleq_u8(moved, vdupq_n_u8((uint8_t)(last - first))));
}

INLINE Mask stops_in(const Class *set, const uint8_t *bytes) {
    uint8x16_t block = vld1q_u8(bytes), lanes = vdupq_n_u8(0);
    lanes = add_range(add_range(add_range(lanes, set, 0, block), set, 1, block), set, 2, block);
    lanes = add_range(add_range(add_range(lanes, set, 3, block), set, 4, block), set, 5, block);
    /* No instruction gathers one bit of each lane. A narrowing shift gathers four. */
    Mask found = vget_lane_u64(vreinterpret_u64_u8(vshrn_n_u16(vreinterpretq_u16_u8(lanes), 4)), 0);
    return set->negated ? found : ~found;
}

INLINE size_t first_stop(Mask stops) {
    return (unsigned)__builtin_ctzll(stops) / 4;
}
#else
enum { BLOCK = sizeof(size_t) };
typedef size_t Mask;
static const Mask EACH_BYTE = SIZE_MAX / 0xff, TOP_BITS = SIZE_MAX / 0xff * 0x80;

/* Sets the top bit of each byte whose other seven are in a range. With that bit cleared, a byte has
 * room for a sum that stays within it. */
INLINE Mask within(Mask word, unsigned first, unsigned last) {
    word &= ~TOP_BITS;
    return (word + EACH_BYTE * (0x80 - first)) & ~(word + EACH_BYTE * (0x7f - last));
}

/* The same by all eight bits, for a range that does not wrap. */
INLINE Mask hits(Mask word, unsigned first, unsigned last) {
    Mask ascii = first < 0x80 ? within(word, first, last < 0x80 ? last : 0x7f) : 0;
    Mask others = last >= 0x80 ? within(word, first < 0x80 ? 0 : first - 0x80, last - 0x80) : 0;
    return (ascii & ~word) | (others & word);
}

INLINE Mask add_range(Mask lanes, const Class *set, int index, Mask word) {
    if (index >= set->count) return lanes;
    unsigned first = set->ranges[index][0], last = set->ranges[index][1];
    if (first <= last) return lanes | hits(word, first, last);
    return lanes | hits(word, first, 0xff) | hits(word, 0, last);
}

INLINE Mask stops_in(const Class *set, const uint8_t *bytes) {
    Mask block = (Mask)(BLOCK == 8 ? word_at(bytes) : half_word_at(bytes)), lanes = 0;
    lanes = add_range(add_range(add_range(lanes, set, 0, block), set, 1, block), set, 2, block);
    lanes = add_range(add_range(add_range(lanes, set, 3, block), set, 4, block), set, 5, block);
    return (set->negated ? lanes : ~lanes) & TOP_BITS;
}

/* The product adds up a one for each byte before the first stop. */
INLINE size_t first_stop(Mask stops) {
    return ((~stops & (stops - 1)) >> 7 & EACH_BYTE) * EACH_BYTE >> 8 * (BLOCK - 1);
}
#endif

OUTLINE size_t skip_bytes(const Class *set, const uint8_t *bytes, size_t length, size_t at) {
    while (at < length && set->members[bytes[at]]) at++;
    return at;
}

/* The end of the run of members at `at`. The first `singly` bytes, three at most, are tested one by
 * one: a predicted branch lets the next token start at once, and a vector's answer does not. */
INLINE size_t skip(const Class *set, int singly, const uint8_t *bytes, size_t length, size_t at) {
    if (LIKELY(at + BLOCK + 3 <= length)) {
        if (singly > 0 && !set->members[bytes[at]]) return at;
        if (singly > 1 && !set->members[bytes[at + 1]]) return at + 1;
        if (singly > 2 && !set->members[bytes[at + 2]]) return at + 2;
        at += (size_t)singly;
        if (set->count != 0) {
            do {
                Mask stops = stops_in(set, bytes + at);
                if (LIKELY(stops != 0)) return at + first_stop(stops);
                at += BLOCK;
            } while (at + BLOCK <= length);
        }
    }
    return skip_bytes(set, bytes, length, at);
}

OUTLINE size_t skip_mixed(const Class *set, const char *leads, const uint8_t *bytes, size_t length,
                          size_t at) {
    while (at < length) {
        size_t width =
            bytes[at] < 0x80 ? set->members[bytes[at]] : wide_character(bytes, length, at);
        if (width == 0 || (*leads && width > 1 && strchr(leads, bytes[at]))) break;
        at += width;
    }
    return at;
}

/* Like `skip`, but also passes valid non-ASCII characters that begin with none of `leads`. */
INLINE size_t skip_wide(const Class *set, const char *leads, const uint8_t *bytes, size_t length,
                        size_t at) {
    at = skip(set, 0, bytes, length, at);
    return LIKELY(at == length || bytes[at] < 0x80) ? at
                                                    : skip_mixed(set, leads, bytes, length, at);
}

/* A keyword's bytes as little-endian words, padded with zeros. */
typedef struct {
    uint64_t words[4];
    uint32_t length, kind;
} Keyword;

/* A perfect hash. The top `bits` of a product are a bucket and a slot, which the bucket displaces.
 */
typedef struct {
    uint64_t multiplier;
    uint32_t words, bits, slots;
    bool caseless;
    const uint16_t *displacements;
    const Keyword *keywords;
} Keywords;

/* Up to eight of the `left` bytes of a name. Folding leaves a non-ASCII byte unlike any keyword's.
 */
INLINE uint64_t name_word(const uint8_t *b, size_t left, bool caseless) {
    const uint64_t each = UINT64_MAX / 0xff;
    uint64_t word = word_at(b);
    if (left < 8) word &= ((uint64_t)1 << 8 * left) - 1;
    if (!caseless) return word;
    return word | ((word + each * (0x80 - 'A')) & ~(word + each * (0x7f - 'Z')) & each * 0x80) >> 2;
}

/* The keyword from `start` to `end`, or else a token of kind `name`. */
INLINE Match keyword_or(uint32_t name, const Keywords *hash, const uint8_t *bytes, size_t length,
                        size_t start, size_t end) {
    if (length - start < 8 * hash->words) return miss(start);
    uint64_t words[4] = {0}, sum = 0;
    size_t size = end - start;
    for (size_t i = 0; i < hash->words; i++) {
        words[i] =
            name_word(bytes + start + 8 * i, size > 8 * i ? size - 8 * i : 0, hash->caseless);
        sum += words[i] << 3 * i | words[i] >> (64 - 3 * i) % 64;
    }
    uint64_t top = sum * hash->multiplier >> (64 - hash->bits);
    const Keyword *keyword =
        &hash->keywords[(top ^ hash->displacements[top / hash->slots]) % hash->slots];
    uint64_t difference = keyword->length ^ size;
    for (size_t i = 0; i < hash->words; i++) difference |= keyword->words[i] ^ words[i];
    return found(difference == 0 ? keyword->kind : name, end);
}

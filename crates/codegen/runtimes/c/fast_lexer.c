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

/* A set of ASCII bytes. For vectors it is also up to six ranges, each of which may wrap past 0xff:
 * of its members or, if `negated`, of all other bytes. A set that takes more has a `count` of 0. */
typedef struct {
    uint8_t count;
    bool negated;
    uint8_t ranges[6][2];
    bool members[256];
} Class;

#ifdef HAS_SSE2
INLINE __m128i add_range(__m128i lanes, const Class *set, int index, __m128i block) {
    if (index >= set->count) return lanes;
    int first = set->ranges[index][0], last = set->ranges[index][1];
    if (first == last)
        return _mm_or_si128(lanes, _mm_cmpeq_epi8(block, _mm_set1_epi8((char)first)));
    /* The comparison is signed, so the range is moved to begin at -128. */
    __m128i moved = _mm_add_epi8(block, _mm_set1_epi8((char)(0x80 - first)));
    return _mm_or_si128(lanes, _mm_cmplt_epi8(moved, _mm_set1_epi8((char)(0x81 + last - first))));
}

/* A bit for each of 16 bytes that is no member. */
INLINE unsigned stops_in(const Class *set, const uint8_t *bytes) {
    __m128i block = _mm_loadu_si128((const void *)bytes), lanes = _mm_setzero_si128();
    lanes = add_range(add_range(add_range(lanes, set, 0, block), set, 1, block), set, 2, block);
    lanes = add_range(add_range(add_range(lanes, set, 3, block), set, 4, block), set, 5, block);
    return (unsigned)_mm_movemask_epi8(lanes) ^ (set->negated ? 0 : 0xffff);
}
#endif

OUTLINE size_t skip_bytes(const Class *set, const uint8_t *bytes, size_t length, size_t at) {
    while (at < length && set->members[bytes[at]]) at++;
    return at;
}

/* The end of the run of members at `at`. The first `singly` bytes, three at most, are tested one by
 * one: a predicted branch lets the next token start at once, and a vector's answer does not. */
INLINE size_t skip(const Class *set, int singly, const uint8_t *bytes, size_t length, size_t at) {
    if (LIKELY(at + 16 + 3 <= length)) {
        if (singly > 0 && !set->members[bytes[at]]) return at;
        if (singly > 1 && !set->members[bytes[at + 1]]) return at + 1;
        if (singly > 2 && !set->members[bytes[at + 2]]) return at + 2;
        at += (size_t)singly;
#ifdef HAS_SSE2
        if (set->count != 0) {
            do {
                unsigned stops = stops_in(set, bytes + at);
                if (LIKELY(stops != 0)) return at + (unsigned)__builtin_ctz(stops);
                at += 16;
            } while (at + 16 <= length);
        }
#endif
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
    uint64_t word = (uint64_t)b[0] | (uint64_t)b[1] << 8 | (uint64_t)b[2] << 16 |
                    (uint64_t)b[3] << 24 | (uint64_t)b[4] << 32 | (uint64_t)b[5] << 40 |
                    (uint64_t)b[6] << 48 | (uint64_t)b[7] << 56;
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

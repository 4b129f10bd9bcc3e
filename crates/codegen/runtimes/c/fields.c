/* ---- Children by label ----
 *
 * A list in SHAPES stands after its length. A node kind's record is a list: the offset of its edges,
 * its number of labels, and for each field its label, its lookup, its kinds and its edges. */

/* Added to a node's kind in lists of kinds, to set it apart from a token's. */
enum { NODE_CODE = 0x8000 };
/* The lookups of a field: no other child has its kinds; only the whole rule tells; or it has a
 * fixed position, which is added to this. */
enum { LOOK_UP_BY_KIND, LOOK_UP_ALIGNED, LOOK_UP_AT };

typedef struct {
    uint32_t shape, lookup, kinds, edges;
    /* It stores up to `size` children, and counts up to `most`. */
    const mylang_element **children;
    size_t size, most, count;
} FieldSearch;

static bool list_holds(uint32_t list, uint32_t value) {
    for (size_t low = list + 1, high = low + SHAPES[list]; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (SHAPES[middle] == value) return true;
        if (SHAPES[middle] < value)
            low = middle + 1;
        else
            high = middle;
    }
    return false;
}

/* Whether the grammar asked for this child. */
static bool is_wanted(const mylang_element *child) {
    return child->type == MYLANG_ELEMENT_NODE || child->type == MYLANG_ELEMENT_TOKEN;
}

static bool has_kind(const mylang_element *child, uint32_t kinds) {
    if (!child || !is_wanted(child)) return false;
    bool is_leaf = child->type == MYLANG_ELEMENT_TOKEN;
    return list_holds(kinds,
                      is_leaf ? (uint32_t)child->token : NODE_CODE + (uint32_t)child->node);
}

static void offer_child(FieldSearch *search, const mylang_element *child) {
    if (!has_kind(child, search->kinds)) return;
    if (search->count < search->size) search->children[search->count] = child;
    search->count++;
}

#if ALIGNS
/* The index of the node's first gap, or of where that would stand. */
static size_t first_gap(const mylang_tree *tree, const mylang_element *node) {
    size_t low = 0;
    for (size_t high = tree->gaps.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if ((uintptr_t)tree->gaps.items[middle]->parent < (uintptr_t)node)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool is_gap_at(const mylang_tree *tree, size_t gap, const mylang_element *node, size_t at) {
    return gap < tree->gaps.count && tree->gaps.items[gap]->parent == node &&
           tree->gaps.items[gap]->start == at;
}

/* False if a gap comes first, so that the position does not tell. */
static bool search_at(FieldSearch *search, const mylang_tree *tree, const mylang_element *node) {
    size_t gap = first_gap(tree, node), left = search->lookup - LOOK_UP_AT;
    const mylang_element *child = node->first_child;
    for (size_t at = 0; !is_gap_at(tree, gap, node, at); at++, child = child->next_sibling) {
        if (!child || (is_wanted(child) && left-- == 0)) {
            offer_child(search, child);
            return true;
        }
    }
    return false;
}

OUTLINE void search_aligned(FieldSearch *search, Alignment *a, const mylang_tree *tree,
                            const mylang_element *node) {
    const mylang_element *child = node->first_child;
    for (size_t at = 0, gap = first_gap(tree, node);; at++, child = child->next_sibling) {
        for (; is_gap_at(tree, gap, node, at); gap++)
            PUSH(&a->memory, a->children, (Placed){NULL, NO_EDGE});
        if (!child) break;
        if (is_wanted(child)) PUSH(&a->memory, a->children, (Placed){child, NO_EDGE});
    }
    place_children(a, search->shape);
    for (size_t at = 0; at < a->children.count; at++) {
        Placed placed = a->children.items[at];
        if (list_holds(search->edges, placed.edge)) offer_child(search, placed.child);
    }
}

OUTLINE void try_aligned(FieldSearch *search, Alignment *a, const mylang_tree *tree,
                         const mylang_element *node) {
    if (setjmp(a->memory.escape) == 0) search_aligned(search, a, tree, node);
}
#endif

static size_t search_label(FieldSearch search, const mylang_tree *tree, const mylang_element *node,
                           const char *label) {
    if (!node || node->type != MYLANG_ELEMENT_NODE) return 0;
    size_t record = SHAPES[node->node], field = record + 3, end = field + 4 * SHAPES[record + 2];
    while (field < end && strcmp(LABEL_NAMES[SHAPES[field]], label) != 0) field += 4;
    /* The second test never holds alone, but GCC warns without it where there are no labels. */
    if (field == end || field + 3 >= COUNT_OF(SHAPES)) return 0;
    search.shape = SHAPES[record + 1];
    search.lookup = SHAPES[field + 1];
    search.kinds = SHAPES[field + 2];
    search.edges = SHAPES[field + 3];
#if ALIGNS
    if (search.lookup >= LOOK_UP_AT && search_at(&search, tree, node)) return search.count;
    if (search.lookup != LOOK_UP_BY_KIND) {
        Alignment a = {.memory = {.reallocate = tree->memory.reallocate,
                                  .context = tree->memory.context}};
        try_aligned(&search, &a, tree, node);
        release_alignment(&a);
        if (a.memory.failed) errno = ENOMEM;
        return search.count;
    }
#endif
    (void)tree;
    const mylang_element *child = node->first_child;
    for (; child && search.count < search.most; child = child->next_sibling)
        offer_child(&search, child);
    return search.count;
}

const mylang_element *mylang_tree_field(const mylang_tree *tree, const mylang_element *node,
                                        const char *label) {
    const mylang_element *child = NULL;
    search_label((FieldSearch){.children = &child, .size = 1, .most = 1}, tree, node, label);
    return child;
}

size_t mylang_tree_fields(const mylang_tree *tree, const mylang_element *node, const char *label,
                          const mylang_element **children, size_t size) {
    FieldSearch search = {.children = children, .size = size, .most = SIZE_MAX};
    return search_label(search, tree, node, label);
}

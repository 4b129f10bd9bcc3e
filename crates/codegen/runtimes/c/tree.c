/* ---- Trees ----
 *
 * Elements lie in chunks that never move, so their links are plain pointers. */

enum { FIRST_CHUNK = 32, LARGEST_CHUNK = 4096 };

/* The type of what stands where recovery has left out a child. Only `gaps` links to it in the end,
 * and its `start` is then the number of children before it. */
#define GAP_ELEMENT ((mylang_element_type)(MYLANG_ELEMENT_GARBAGE + 1))

struct mylang_tree {
    Memory memory;
    mylang_element root;
    LIST(mylang_element *) chunks;
    /* What is left of the last chunk. */
    mylang_element *spare;
    size_t spare_count;
    size_t element_count;
    /* Sorted by parent, and then in order. */
    LIST(mylang_element *) gaps;
    LIST(const mylang_error *) errors;
};

/* Links are const for users alone. */
static mylang_element *writable(const mylang_element *element) {
    return (mylang_element *)element;
}

static mylang_element *place_copy(mylang_tree *tree, mylang_element element) {
    if (tree->spare_count == 0) {
        size_t count = FIRST_CHUNK;
        for (size_t i = 0; i < tree->chunks.count && count < LARGEST_CHUNK; i++) count *= 2;
        MAKE_ROOM(&tree->memory, tree->chunks);
        tree->spare = resize(&tree->memory, NULL, count, sizeof element);
        tree->spare_count = count;
        tree->element_count += count;
        tree->chunks.items[tree->chunks.count++] = tree->spare;
    }
    tree->spare_count--;
    *tree->spare = element;
    return tree->spare++;
}

/* Makes `parent` the parent of `child` and of the siblings after it. Gives the last of them. */
static mylang_element *adopt(const mylang_element *parent, const mylang_element *child) {
    mylang_element *last = NULL;
    for (; child; child = child->next_sibling) {
        last = writable(child);
        last->parent = parent;
    }
    return last;
}

/* The root takes the kind and the children of its first node. A grammar without rules has none. */
static void raise_first_node(mylang_element *root) {
    const mylang_element **link = &root->first_child;
    while (*link && (*link)->type != MYLANG_ELEMENT_NODE) link = &writable(*link)->next_sibling;
    const mylang_element *node = *link;
    if (!node) return;
    root->node = node->node;
    mylang_element *last = adopt(root, node->first_child);
    if (last) last->next_sibling = node->next_sibling;
    *link = last ? node->first_child : node->next_sibling;
}

static int compare_gaps(const void *first, const void *second) {
    uintptr_t one = (uintptr_t)(*(mylang_element *const *)first)->parent;
    uintptr_t other = (uintptr_t)(*(mylang_element *const *)second)->parent;
    return (one > other) - (one < other);
}

/* Takes the gaps out of the chains of siblings, in one pass for each parent. */
static void hide_gaps(mylang_tree *tree) {
    if (tree->gaps.count == 0) return;
    qsort(tree->gaps.items, tree->gaps.count, sizeof *tree->gaps.items, compare_gaps);
    for (size_t next = 0; next < tree->gaps.count;) {
        const mylang_element **link = &writable(tree->gaps.items[next]->parent)->first_child;
        for (size_t before = 0; *link;) {
            mylang_element *child = writable(*link);
            if (child->type == GAP_ELEMENT) {
                child->start = before;
                tree->gaps.items[next++] = child;
                *link = child->next_sibling;
            } else {
                before++;
                link = &child->next_sibling;
            }
        }
    }
}

static mylang_element element_of(const mylang_event *event, size_t offset) {
    if (ALIGNS && event->type == GAP_EVENT)
        return (mylang_element){.type = GAP_ELEMENT, .end = offset};
    if (event->type == MYLANG_EVENT_ENTER)
        return (mylang_element){
            .type = MYLANG_ELEMENT_NODE, .node = event->node, .start = offset, .end = offset};
    mylang_token token = event->token;
    mylang_element_type type = event->type == MYLANG_EVENT_GARBAGE ? MYLANG_ELEMENT_GARBAGE
                               : token.trivia                      ? MYLANG_ELEMENT_TRIVIA
                                                                   : MYLANG_ELEMENT_TOKEN;
    return (mylang_element){
        .type = type, .token = token.kind, .start = token.start, .end = token.end};
}

OUTLINE void build(mylang_tree *tree, mylang_events *events) {
    /* The innermost open node, and its last child so far. */
    mylang_element *open = &tree->root, *last = NULL;
    size_t offset = 0;
    for (const mylang_event *event; (event = mylang_events_next(events));) {
        if (event->type == MYLANG_EVENT_ERROR) {
            PUSH(&tree->memory, tree->errors, event->error);
            ((mylang_event *)event)->error = NULL;
        } else if (event->type == MYLANG_EVENT_EXIT) {
            last = open;
            last->end = offset;
            open = writable(last->parent);
        } else if (event->type == MYLANG_EVENT_WRAP) {
            /* The operand moves out, and the new node takes its place. No node moves twice. */
            open = last;
            last = place_copy(tree, *open);
            adopt(last, last->first_child);
            last->parent = open;
            open->first_child = last;
            open->node = event->node;
        } else {
            mylang_element *element = place_copy(tree, element_of(event, offset));
            element->parent = open;
            *(last ? &last->next_sibling : &open->first_child) = element;
            offset = element->end;
            last = element->type == MYLANG_ELEMENT_NODE ? NULL : element;
            if (!last) open = element;
            if (ALIGNS && element->type == GAP_ELEMENT) PUSH(&tree->memory, tree->gaps, element);
        }
    }
    tree->root.end = offset;
    raise_first_node(&tree->root);
    hide_gaps(tree);
    tree->element_count -= tree->spare_count;
}

OUTLINE bool try_build(mylang_tree *tree, mylang_events *events) {
    if (setjmp(tree->memory.escape) != 0) return false;
    build(tree, events);
    return !mylang_events_failed(events);
}

mylang_tree *mylang_parse(const char *text, size_t length, const mylang_options *given) {
    mylang_options options = with_defaults(given);
    options.skip_trivia = false;
    mylang_events *events = mylang_events_new(text, length, &options);
    if (!events) return NULL;
    ((Parser *)events)->keeps_gaps = ALIGNS;
    mylang_tree *tree = create(&options, sizeof *tree, offsetof(mylang_tree, memory));
    bool is_whole = tree && try_build(tree, events);
    mylang_events_free(events);
    if (is_whole) return tree;
    mylang_tree_free(tree);
    errno = ENOMEM;
    return NULL;
}

const mylang_element *mylang_tree_root(const mylang_tree *tree) {
    return &tree->root;
}

size_t mylang_tree_error_count(const mylang_tree *tree) {
    return tree->errors.count;
}

const mylang_error *mylang_tree_error(const mylang_tree *tree, size_t index) {
    return index < tree->errors.count ? tree->errors.items[index] : NULL;
}

const mylang_error *mylang_tree_error_call(const mylang_tree *tree, size_t index) {
    return mylang_tree_error(tree, index);
}

/* The element that was made after `index` others. */
static const mylang_element *element_at(const mylang_tree *tree, size_t index) {
    size_t chunk = 0;
    for (size_t count = FIRST_CHUNK; count < LARGEST_CHUNK && index >= count; count *= 2, chunk++)
        index -= count;
    return &tree->chunks.items[chunk + index / LARGEST_CHUNK][index % LARGEST_CHUNK];
}

/* Leaves are made in the order of the text, so this is a binary search that steps over the rest. */
const mylang_element *mylang_tree_token_at(const mylang_tree *tree, size_t offset) {
    for (size_t low = 0, high = tree->element_count; low < high;) {
        size_t middle = low + (high - low) / 2, at = middle;
        const mylang_element *it = element_at(tree, at);
        while ((it->type == MYLANG_ELEMENT_NODE || it->type == GAP_ELEMENT) && ++at < high)
            it = element_at(tree, at);
        if (at == high || it->start > offset)
            high = middle;
        else if (it->end <= offset)
            low = at + 1;
        else
            return it;
    }
    return NULL;
}

const mylang_element *mylang_element_walk(const mylang_element *element, const mylang_element *top,
                                          bool descend) {
    if (descend && element->first_child) return element->first_child;
    while (element != top && !element->next_sibling) element = element->parent;
    return element == top ? NULL : element->next_sibling;
}

void mylang_tree_free(mylang_tree *tree) {
    if (!tree) return;
    for (size_t i = 0; i < tree->chunks.count; i++) release(&tree->memory, tree->chunks.items[i]);
    for (size_t i = 0; i < tree->errors.count; i++) release(&tree->memory, tree->errors.items[i]);
    release(&tree->memory, tree->chunks.items);
    release(&tree->memory, tree->errors.items);
    release(&tree->memory, tree->gaps.items);
    release(&tree->memory, tree);
}

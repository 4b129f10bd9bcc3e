/* ---- An error and its repair in words, and the repair as an edit of the text ---- */

/* A message lists this many things at most, and counts the rest. A list that is not short gives way
 * to a repair that worked, and a long one to the one token that the open rule cannot do without. */
enum { MOST_LISTED = 16, SHORT_LIST = 4, LONG_LIST = 6 };
/* Among the lists of names, the one for an error whose place in the rules is not known. */
enum { NAMES_ANYWHERE = 1 };

/* Made twice: first to count, and then into a record of that size. */
typedef struct {
    Message message, edit;
    bool has_edit;
    size_t edit_start, edit_end;
    /* The kinds that were expected; those that no name has taken yet; those with a name of their
     * own. The parser's list `words` has the names of rules, the tokens left, and the end last. */
    SymbolSet kinds, left, alone;
} Explanation;

/* Several kinds may have one description. */
static void add_word(Parser *p, uint32_t word) {
    for (size_t i = 0; i < p->words.count; i++)
        if (strcmp(WORDS[p->words.items[i]], WORDS[word]) == 0) return;
    PUSH(MEMORY(p), p->words, word);
}

static void add_names(Parser *p, Explanation *e, uint32_t list) {
    for (uint32_t at = list + 1; at <= list + NAME_LISTS[list]; at++) {
        uint32_t set = NAMED[NAME_LISTS[at]], size = 0, gained = 0;
        bool fits = true;
        for (uint32_t kind = 0; fits && kind < KINDS; kind++) {
            if (!contains(set, kind)) continue;
            fits = has(&e->kinds, kind);
            size++;
            gained += has(&e->left, kind);
        }
        if (!fits || (gained < 2 && gained < size)) continue;
        for (uint32_t i = 0; i < SET_WORDS; i++) e->left.words[i] &= ~(uint32_t)SETS[set + i];
        if (size == 1) add_all(&e->alone, set);
        add_word(p, KINDS + NAME_LISTS[at]);
    }
}

static Explanation list_words(Parser *p, const Search *s) {
    Explanation e = {.kinds = kinds_of(&s->expected.symbols)};
    e.left = e.kinds;
    p->words.count = 0;
    for (size_t i = 0; i < s->step_count; i++)
        if (i == 0 || p->steps.items[i] != p->steps.items[i - 1])
            add_names(p, &e, STEP_NAMES[p->steps.items[i]]);
    Remainder rest = remainder_of(p, s->state, SEARCH_DEPTH);
    for (Place place; s->index == 0 && (place = next_place(p, &rest)).id != 0;) {
        add_names(p, &e, POINT_NAMES[place.id]);
        if (!(place.flags & MAY_BE_EMPTY)) break;
    }
    if (s->index != 0 || s->is_foreseen) add_names(p, &e, NAMES_ANYWHERE);
    add_names(p, &e, POINT_NAMES[0]);
    for (uint32_t i = 1; i <= KINDS; i++) {
        if (!has(&e.left, i % KINDS)) continue;
        add_one(&e.alone, i % KINDS);
        add_word(p, i % KINDS);
    }
    return e;
}

/* There is none if the best repair supplies more than tokens whose text is known. */
static void make_edit(const Parser *p, const Search *s, Explanation *e) {
    Repair repair = s->best;
    Walk walk = walk_to(p, s->state, repair.closes_to);
    for (Place place; repair.closes_to.id != 0 && (place = next_item(p, &walk)).id != 0;) {
        bool is_newline = HAS_LAYOUT && contains(place.first, NEWLINE);
        if (!walk.closes && !(place.flags & MAY_BE_EMPTY) && !is_newline) return;
    }
    walk = walk_to(p, s->state, repair.closes_to);
    for (uint32_t symbol; (symbol = next_supplied(p, &repair, &walk)) != END;) {
        uint32_t kind = token_for(symbol, s->mode);
        if (text_length(kind) == 0) return;
        bool is_word = is_alphanumeric(TEXTS[TEXTS[kind]]);
        const char *space = is_word && !(repair.deletes && symbol == s->meant) ? " " : "";
        say(&e->edit, space);
        say_text_of(&e->edit, kind);
        say(&e->edit, space);
    }
    /* An insertion goes after the last token, unless that is before a line's indentation. */
    size_t gap = AT(p->queue, gap_before(p, place_of(p, s->index))).start;
    bool stays = repair.deletes || gap == 0 || p->lexer.bytes[gap - 1] == '\n';
    e->edit_start = stays ? s->found.start : gap;
    e->edit_end = repair.deletes ? s->found.end : e->edit_start;
    e->has_edit = !repair.deletes || s->found.start < s->found.end;
}

/* What is wrong with a broken token. False if that says no more than its text would. */
static bool say_fault(const Lexer *l, const Search *s, Explanation *e) {
    const Broken *broken = &s->broken;
    const char *word = WORDS[reported_kind(broken->kind)];
    size_t stop = broken->stop;
    bool runs_on = broken->is_quoted && broken->ending[0] == '\0';
    if (!runs_on && !is_line_end(l->bytes, l->length, stop)) {
        if (text_length(broken->kind) != 0 || (!broken->is_quoted && l->bytes[stop] == ' '))
            return false;
        say_quoted(&e->message, l->bytes + stop, character_at(l->bytes, l->length, stop).length);
        say(&e->message, " cannot stand here in ");
        say(&e->message, word);
        return true;
    }
    if (!broken->is_quoted) return false;
    say(&e->message, word);
    say(&e->message, " is not closed");
    if (runs_on) return true;
    say(&e->message, stop == l->length ? " before the end of input" : " before the end of the line");
    e->has_edit = s->has_best && s->consumed >= QUIET_RUN &&
                  (s->best.widens || broken->end == s->found.end);
    e->edit_start = e->edit_end = stop;
    say(&e->edit, broken->ending);
    return true;
}

static void say_list(const Parser *p, Message *message) {
    size_t count = p->words.count, listed = count > MOST_LISTED ? MOST_LISTED - 1 : count;
    for (size_t i = 0; i < listed; i++) {
        say(message, i == 0 ? "expected " : i + 1 == count ? " or " : ", ");
        say(message, WORDS[p->words.items[i]]);
    }
    if (listed < count) {
        say(message, " or one of ");
        say_number(message, count - listed);
        say(message, " more");
    }
    say(message, ", found ");
}

/* The first item that cannot be left out, if that is one token, or else END. */
static uint32_t required_kind(const Search *s, const Explanation *e) {
    Place required = s->expected.required;
    uint32_t kind = required.id != 0 ? kind_from(required.first, 0) : KINDS;
    bool is_one = kind != KINDS && kind_from(required.first, kind + 1) == KINDS;
    return is_one && has(&e->kinds, kind) ? kind : END;
}

/* With `is_bare` it quotes a token that has no fixed text, since "unexpected" cannot stand before
 * words such as "a name". */
static void say_found(const Parser *p, Lexeme found, bool is_bare, Explanation *e) {
    bool is_quoted = found.kind == UNMATCHED || (is_bare && text_length(found.kind) == 0);
    if (is_bare) say(&e->message, "unexpected ");
    if (is_quoted && found.start < found.end) {
        say_quoted(&e->message, p->lexer.bytes + found.start, found.end - found.start);
        return;
    }
    say(&e->message, WORDS[found.kind]);
    /* The same token would have done after another gap. */
    if (has(&e->kinds, found.kind) && remark_on(found.symbol) != 0) {
        say(&e->message, " ");
        say(&e->message, WORDS[remark_on(found.symbol)]);
    }
}

static void explain_guess(const Parser *p, const Guess *guess, Explanation *e) {
    Message *message = &e->message;
    if (guess->opener.kind == END) {
        say(message, "`");
        say_part(message, p->lexer.bytes, guess->start, guess->end);
        say(message, "` is not a keyword; did you mean `");
        say_text_of(message, guess->kind);
        say(message, "`?");
    } else {
        say(message, "missing ");
        say(message, WORDS[guess->kind]);
        say(message, " before line ");
        say_number(message, guess->line);
        say(message, ", by the indentation");
    }
    say_inserted(&e->edit, p->lexer.bytes, guess);
    e->edit_start = guess->start;
    e->edit_end = guess->end;
    e->has_edit = true;
}

static void explain(const Parser *p, const Search *s, Opener opener, const Guess *guess,
                    Explanation *e) {
    if (guess->kind != END) {
        explain_guess(p, guess, e);
        return;
    }
    Message *message = &e->message;
    Repair repair = s->best;
    Lexeme found = s->found;
    bool is_borne_out = s->has_best && s->consumed >= QUIET_RUN;
    bool deletes = !is_borne_out || repair.deletes;
    if (is_borne_out && is_meant(s)) {
        say_found(p, found, true, e);
        say(message, "; did you mean `");
        say_text_of(message, kind_of(s->meant));
        say(message, "`?");
        make_edit(p, s, e);
        return;
    }
    if (deletes && s->broken.kind != END && say_fault(&p->lexer, s, e)) return;
    if (HAS_LAYOUT && found.kind == INDENT) {
        say(message, "unexpected indentation");
        return;
    }
    bool only_deletes = is_borne_out && repair.inserts == END && repair.closes_to.id == 0;
    bool is_awaited = is_borne_out && (repair.inserts != END || s->expected.required.closes != 0);
    Walk walk = walk_to(p, s->state, repair.closes_to);
    uint32_t lead = is_awaited ? next_supplied(p, &repair, &walk) : END;
    /* One of the many tokens that a name stands for is only a guess, and is not shown. */
    bool has_lead = lead != END && has(&e->alone, kind_of(lead));
    bool is_missing = has_lead && !deletes && text_length(token_for(lead, s->mode)) != 0;
    if (has_lead || only_deletes) make_edit(p, s, e);
    uint32_t required = required_kind(s, e);
    size_t count = p->words.count;
    bool leads = is_missing || (has_lead && count > SHORT_LIST);
    if (leads && !is_missing && opener.kind == END && required != kind_of(lead)) {
        say_found(p, found, true, e);
        say(message, "; ");
        say(message, WORDS[kind_of(lead)]);
        say(message, " would fit here");
        return;
    }
    bool is_bare = !leads && (count == 0 || (only_deletes && count > SHORT_LIST));
    if (leads || (!is_bare && required != END && count > LONG_LIST)) {
        say(message, is_missing ? "missing " : "expected ");
        say(message, WORDS[leads ? kind_of(lead) : required]);
        say(message, is_missing ? " before " : ", found ");
    } else if (!is_bare) {
        say_list(p, message);
    }
    say_found(p, found, is_bare, e);
}

static void postpone_mismatch(Parser *p, const Search *s, Opener opener, const Guess *guess) {
    Explanation e = list_words(p, s), sizes = e;
    explain(p, s, opener, guess, &sizes);
    size_t count = 0, room = sizes.message.length + 1 + sizes.edit.length;
    for (uint32_t kind = 0; kind < KINDS; kind++) count += has(&e.kinds, kind);
    Record *record = postpone(p, s->index, MYLANG_ERROR_UNEXPECTED, s->found.start,
                              count + room / sizeof(mylang_token_kind) + 1);
    mylang_error *error = &record->error;
    for (uint32_t kind = 0; kind < KINDS; kind++)
        if (has(&e.kinds, kind)) record->expected[error->expected_count++] = (mylang_token_kind)kind;
    e.message = (Message){(char *)(record->expected + count), sizes.message.length + 1, 0};
    e.edit = (Message){e.message.buffer + e.message.size, sizes.edit.length, 0};
    explain(p, s, opener, guess, &e);
    end_message(&e.message);
    error->end = s->found.end;
    error->found = (mylang_token_kind)s->found.kind;
    error->private_subject = e.message.buffer;
    name_opener(error, opener);
    if (!e.has_edit) return;
    error->edit_start = e.edit_start;
    error->edit_end = e.edit_end;
    error->edit_text = (mylang_slice){e.edit.buffer, e.edit.length};
}

# ellkay:begin imports
from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from .automaton import _MODE_TABLE
from .broken import _Broken
from .context import _REPORTED
from .deferral import _Deferrals
from .events import Garbage
from .lexer import _Fault
from .lookahead import _INVENTED, _Lookahead, _symbol
from .lookup import (
    _ADDRESSES,
    _FAIL,
    _FINISH,
    _JUMP,
    _PEEK,
    _POINT_TABLE,
    _PUSH,
    _RETURN,
    _SEARCH_DEPTH,
    _SWITCH,
    _TAKE,
    _decide,
    _Point,
    _switch,
)
from .tables import (
    _ALIASES,
    _CODE,
    _DEDENT,
    _EFFECTS,
    _INDENT,
    _NEWLINE,
    _NODE_NAMES,
    _STATES,
    _TEXTS,
    _THREAD_STEPS,
    _TOKEN_KINDS,
    _TOKENS,
    _UNMATCHED,
    _Lazy,
)

# ellkay:end

# The search for a repair. The candidates are edits of one token (insert, delete, replace) and
# closing up to an open rule that can go on. Each is tried, and the one that consumes the most
# tokens wins; among equals, the earliest. A token that a repair drops has not changed the mode
# after all, one that it supplies has, and the text after them is scanned again.

# A trial that consumes this many tokens has succeeded.
_HORIZON = 1000
# A trial stops after returning from this many of the real stack's frames.
_MOST_RETURNS = 256
# An error fewer than this many tokens after a repair is taken to be the same mistake.
_QUIET_TOKENS = 3
# How many places are tried when closing up, and how many tokens must bear one out.
_MOST_PLACES = 4
_CLOSING_TOKENS = 2
# How many keywords are tried. A large grammar may accept a thousand where it wants a name.
_MOST_KEYWORDS = 96
# Recovery may scan so many bytes again, and some more for each that it has passed.
_RESCANS_IN_ADVANCE = 1 << 20
_RESCANS_A_BYTE = 64

# By kind, its one text or else an empty one.
_TEXT_OF = _Lazy(lambda kind: bytes(_TEXTS[_TEXTS[kind] : _TEXTS[kind + 1]]))
# By mode and kind, the token that stands for it there. Of several, the first.
_STANDS_FOR = {
    (_ALIASES[at], _ALIASES[at + 1]): _ALIASES[at + 2]
    for at in reversed(range(0, len(_ALIASES), 3))
}


def _token_for(symbol: int, mode: int) -> int:
    return _STANDS_FOR.get((mode, _TOKEN_KINDS[symbol]), _TOKEN_KINDS[symbol])


def _reported_kind(token: int) -> int:
    # ellkay:if context
    token = _REPORTED[token]
    # ellkay:endif
    return _TOKEN_KINDS[token]


def _is_keyword(symbol: int) -> bool:
    return _TEXT_OF[_TOKEN_KINDS[symbol]][:1].isalpha()


def _is_near_miss(text: bytes, keyword: bytes) -> bool:
    """Whether `text` is `keyword` but for case, and one letter that is wrong or out of place."""
    if abs(len(text) - len(keyword)) > 1:
        return False
    if not all(len(word) > 1 and word.isalpha() for word in (keyword, text)):
        return False
    text, keyword = text.lower(), keyword.lower()
    while text and text[:1] == keyword[:1]:
        text, keyword = text[1:], keyword[1:]
    swapped = text[1:2] + text[:1] + text[2:]
    return keyword in (swapped, text[1:]) or keyword[1:] in (text, text[1:])


def _is_mark(text: bytes) -> bool:
    """Whether it is one character of ASCII punctuation."""
    return len(text) == 1 and b"!" <= text <= b"~" and not text.isalnum()


class _Place(NamedTuple):
    """An item that is still to come, in the rule at `depth` on the stack."""

    number: int
    depth: int
    point: _Point


class _Repair(NamedTuple):
    delete: bool
    # A symbol, or 0.
    insert: int = 0
    close_to: _Place | None = None
    # What is deleted is all of a broken token, and not just its unmatched start.
    widen: bool = False


_DELETE = _Repair(True)


def _closers(places: list[_Place]) -> list[_Place]:
    """Those of some items that close a bracket which is open."""
    # The depth of a rule in which the walk has passed an opener: that one never opened.
    kept, unopened = [], -1
    for place in places:
        if place.point.opens:
            unopened = place.depth
        elif place.point.closes and place.depth != unopened:
            kept.append(place)
    return kept


class _Search:
    def __init__(self, ahead: _Lookahead, stack: list[int]) -> None:
        self.ahead = ahead
        self.stack = stack
        # The start of the last token at which a repair steered the lexer.
        self.steered = -1
        # How many bytes recovery has scanned again.
        self.rescanned = 0
        # ellkay:if defers
        self.deferrals = _Deferrals(ahead, stack)
        # ellkay:endif

    def begin(self, state: int, index: int) -> None:
        """In `state`, the token `index` places ahead is at fault."""
        ahead, is_short = self.ahead, True
        # ellkay:if defers
        # Past the limit on work the lookahead may be of any length, and hold any number of errors.
        is_short = not self.deferrals.gave_up
        # ellkay:endif
        ahead.look(index)
        place = ahead.place(index)
        self.state, self.index, self.found = state, index, ahead.queue[place]
        self.follows_fault = place > 0 and isinstance(ahead.queue[place - 1], _Fault)
        start, end, kind = self.found.start, self.found.end, self.found.kind
        # The mode that it was scanned in, and whether it changed that or ended a line.
        self.mode, changed = ahead.lexer.mode_at(start, end) if is_short else (0, False)
        self.has_effect = changed or kind == _NEWLINE
        self.may_steer = (
            is_short
            and bool(_NODE_NAMES)
            and self.steered < start < end
            and self.rescanned <= _RESCANS_IN_ADVANCE + _RESCANS_A_BYTE * start
            and not self.follows_fault
            and max(ahead.symbols) < _INVENTED
        )
        self.broken: _Broken | None = None
        if self.may_steer and kind == _UNMATCHED:
            broken = _Broken(ahead.lexer.source, _MODE_TABLE[self.mode], start)
            self.rescanned += broken.end - start
            self.broken = broken if broken.kind else None
        # The symbols that would have been accepted, and the first item that cannot be left out.
        self.expected: list[int] = []
        self.required: _Place | None = None
        # Whether those are the symbols of all a deferral's readings, and not just of the best.
        self.is_foreseen = False
        # Inside a deferral, the steps that its threads have come to.
        self.steps: list[int] = []
        # An expected keyword or operator that the token is a near miss for, or 0.
        self.meant = 0
        self.best: _Repair | None = None
        # How many of the input's tokens, from the one at fault on, `best` consumes.
        self.consumed = 0
        # The index of the furthest token that a trial saw without steering the lexer.
        self.reach = index

    def requires(self, kind: int) -> bool:
        return bool(kind and self.required and kind in self.required.point.first)

    def may_end(self) -> bool:
        return not all(_TOKEN_KINDS[symbol] for symbol in self.expected)

    def is_meant(self) -> bool:
        """Whether the best repair is to take the token for what it nearly spells."""
        return bool(self.meant and self.best and self.best[:2] == (True, self.meant))

    def fitting(self, state: int, index: int, symbols: Iterable[int]) -> list[int]:
        """Those symbols with which `state` could go on in place of the token at `index`."""
        kept = []
        for symbol in symbols:
            self.ahead.symbols.insert(index, symbol)
            if self.trial(state, len(self.stack), index + 1) > index:
                kept.append(symbol)
            del self.ahead.symbols[index]
        return kept

    def remainder(self, state: int, frames: int, kind: int | None = None) -> Iterator[_Place]:
        """What remains of `state`'s rule and `frames` callers, or only what `kind` can begin."""
        depth, number = len(self.stack), _STATES[4 * state + 1]
        floor = max(depth - frames, 0)
        while True:
            while number:
                point = _POINT_TABLE[number]
                if kind is None or kind in point.first:
                    yield _Place(number, depth, point)
                elif kind not in point.sync:
                    break
                number = point.following
            if depth == floor:
                return
            depth -= 1
            number = _STATES[4 * self.stack[depth] + 1]

    def items(self, end: _Place | None = None) -> list[_Place]:
        """The items that are still to come, up to `end` or as far as a search goes."""
        places = []
        for place in self.remainder(self.state, _SEARCH_DEPTH):
            if place == end:
                break
            places.append(place)
        return places

    def supplied(self, repair: _Repair) -> list[int]:
        """One token, or the closers of the brackets that the repair closes past."""
        if repair.close_to is None:
            return [repair.insert] if repair.insert else []
        return [min(place.point.first) for place in _closers(self.items(repair.close_to))]

    def steers(self, repair: _Repair) -> bool:
        """Whether the text would be scanned differently after a repair."""
        if not self.may_steer or repair.widen or (repair.delete and self.has_effect):
            return self.may_steer
        for symbol in self.supplied(repair):
            if _EFFECTS[_TOKENS[_token_for(symbol, self.mode)] >> 1]:
                return True
        return False

    def steer(self, repair: _Repair) -> None:
        """Forgets the lookahead from the token at fault on, and acts as the repair would."""
        ahead, found = self.ahead, self.found
        kept = ahead.place(self.index)
        gap = ahead.gap_before(kept)
        # Where layout holds, trivia is no line break and may be indentation, so it stays as it is.
        # So does a byte order mark.
        if not repair.delete and not _MODE_TABLE[self.mode].has_layout and ahead.queue[gap].start:
            kept = gap
        position = ahead.rewind(kept, self.index)
        if repair.delete:
            end = self.broken.end if self.broken and repair.widen else found.end
            ahead.queue.append(Garbage()._fill(found.kind, found.start, end, False, found._source))
            position = ahead.lexer.token(found.kind, end, end).end
        for symbol in self.supplied(repair):
            ahead.lexer.supply(_token_for(symbol, ahead.lexer.mode.number), position)
        ahead.resume(position)

    def trial(self, state: int, depth: int, most: int) -> int:
        """How many tokens, up to `most`, `state` consumes above `depth` frames of the stack."""
        # ellkay:if defers
        if _THREAD_STEPS:
            return self.deferrals.trial(state, depth, most)
        # ellkay:endif
        at, floor, taken, look = _ADDRESSES[state], depth - _MOST_RETURNS, 0, self.ahead.look
        pushed: list[int] = []
        keyword_at = self.ahead.keyword_at
        while taken < most:
            operation = _CODE[at] & 15
            if operation == _SWITCH:
                at = _switch(at, look(taken))
            elif operation == _JUMP:
                at = _ADDRESSES[_CODE[at] >> 4]
            elif operation == _RETURN:
                if pushed:
                    at = _ADDRESSES[pushed.pop()]
                elif depth == floor:
                    return taken
                else:
                    depth -= 1
                    at = _ADDRESSES[self.stack[depth]]
            elif operation == _PEEK:
                # What follows is not known, and may make it a keyword.
                keyword_at = -1 if taken == keyword_at else keyword_at
                at = _decide(at, look, taken)[0]
            elif operation == _FAIL:
                return taken
            elif operation == _FINISH:
                break
            else:
                # A token that a guard would refuse fails a little later, which is as good.
                if operation == _TAKE:
                    rename = _CODE[at] >> 4 & 0xFFFF if taken == keyword_at else 0
                    if rename and rename - 1 != _TOKEN_KINDS[look(taken)]:
                        return taken
                    taken += 1
                elif operation == _PUSH:
                    pushed.append(_CODE[at] >> 4)
                at += 1
        return most

    def rank(self, symbol: int) -> tuple[bool, bool, bool]:
        """The token that a rule is waiting for is the likeliest to be missing, and next a comma.

        Keywords come last, or a soft one would be put in for a name.
        """
        is_comma = _TEXT_OF[_TOKEN_KINDS[symbol]] == b","
        return not self.requires(symbol), not is_comma, _is_keyword(symbol)

    def try_edits(self) -> None:
        # The lexer pairs indents and dedents, so one more would only put the error off.
        symbols = [it for it in self.expected if _TOKEN_KINDS[it] not in (0, _INDENT, _DEDENT)]
        symbols.sort(key=self.rank)
        self.try_intended(symbols)
        untried = set([*filter(_is_keyword, symbols)][_MOST_KEYWORDS:])
        symbols = [symbol for symbol in symbols if symbol not in untried]
        for symbol in symbols:
            repair = _Repair(False, symbol)
            # Unmatched text stays so, unless the mode changes.
            if self.found.kind != _UNMATCHED or self.steers(repair):
                self.attempt(repair)
        if self.found.kind:
            for symbol in [0, *symbols]:
                self.attempt(_Repair(True, symbol))

    def try_intended(self, symbols: list[int]) -> None:
        """Tries what the text looks like: a keyword that it nearly spells, or a broken token."""
        found, broken = self.found, self.broken
        text, is_name = found.data, not _TEXT_OF[found.kind]
        # A mark may have been meant twice, as `=` for `==`.
        doubled = 2 * text if _is_mark(text) else None
        for symbol in symbols:
            meant = _TEXT_OF[_TOKEN_KINDS[symbol]]
            if (is_name and _is_near_miss(text, meant)) or meant == doubled:
                self.meant = symbol
                self.attempt(_Repair(True, symbol))
                break
        if broken and broken.is_quoted:
            whole = [it for it in symbols if _TOKEN_KINDS[it] == _reported_kind(broken.kind)]
            self.attempt(_Repair(True, whole[0] if whole else 0, None, broken.end > found.end))

    def try_closing(self, delete: bool) -> None:
        # A closer that changes the mode may change the next token too, so the place after it is
        # tried in any case.
        places = self.items() if self.may_steer else []
        closing, tried, is_due = {place[:2] for place in _closers(places)}, 0, False
        for place in places:
            if is_due and place.point.state and tried < _MOST_PLACES:
                tried, is_due = tried + 1, False
                if self.steers(repair := _Repair(delete, 0, place)):
                    self.attempt(repair)
            is_due = is_due or place[:2] in closing
        # A block whose indent is missing has no dedent either, so its rule cannot go on.
        block = self.required if self.requires(_INDENT) else None
        fitting = self.remainder(self.state, _SEARCH_DEPTH, self.ahead.look(delete))
        for place in islice(fitting, _MOST_PLACES):
            if block is None or place.depth < block.depth:
                self.attempt(_Repair(delete, 0, place))

    def attempt(self, repair: _Repair) -> None:
        if self.consumed == _HORIZON:
            return
        delete, insert, place, _ = repair
        ahead, symbols, index = self.ahead, self.ahead.symbols, self.index
        restore, cost = ahead.save() if self.steers(repair) else None, 0
        if restore:
            self.steer(repair)
            cost = ahead.lexer.entries() - ahead.resumed
        elif delete:
            del symbols[index]
        if insert:
            symbols.insert(index, insert)
        before = index + bool(insert)
        state, depth = (place.point.state, place.depth) if place else (self.state, len(self.stack))
        consumed = max(self.trial(state, depth, before + _HORIZON) - before, 0)
        if insert:
            del symbols[index]
        if restore:
            self.rescanned += cost + ahead.end_of(index + consumed)
            restore()
        else:
            self.reach = max(self.reach, index + delete + consumed)
            if delete:
                symbols.insert(index, _symbol(self.found))
        # A near miss counts as consumed, or any insertion that gets as far would beat it.
        to_beat = self.consumed + (not delete and self.is_meant())
        if consumed > to_beat and (place is None or consumed >= _CLOSING_TOKENS):
            self.best, self.consumed = repair, consumed

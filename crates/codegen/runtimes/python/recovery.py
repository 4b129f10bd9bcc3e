# ellkay:begin imports
from __future__ import annotations

import sys
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from .deferral import _PAUSED, _Deferrals
from .events import Error, ErrorKind, Opener
from .lexer import _Fault
from .lookahead import _INVENTED
from .lookup import (
    _ADDRESSES,
    _EDGES,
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
    _accepted,
    _decide,
    _Point,
    _switch,
)
from .reporter import _Reporter
from .tables import (
    _CODE,
    _CONTEXT_KINDS,
    _DEDENT,
    _INDENT,
    _STATES,
    _SYMBOLS,
    _THREAD_STEPS,
    _TOKEN_KINDS,
    _UNMATCHED,
)

# ellkay:end

# Recovery from a syntax error. The candidates are edits of one token (insert, delete, replace)
# and closing up to an open rule that can go on. Each is tried, and the one that consumes the most
# tokens wins; among equals, the earliest. If none gets anywhere, the token becomes garbage.

# A trial that consumes this many tokens has succeeded.
_HORIZON = 1000
# A trial stops after returning from this many of the real stack's frames.
_MOST_RETURNS = 256
# An error fewer than this many tokens after a repair is taken to be the same mistake.
_QUIET_TOKENS = 3
# How many places are tried when closing up, and how many tokens must bear one out.
_MOST_PLACES = 4
_CLOSING_TOKENS = 2
# How much garbage in a row is held back.
_MOST_HELD_GARBAGE = 32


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


_DELETE = _Repair(True)


class _Search:
    """The best repair so far for the token `index` places ahead of `state`."""

    def __init__(self, state: int, index: int) -> None:
        self.state = state
        self.index = index
        # The symbols that would have been accepted, and the first item that cannot be left out.
        self.expected: list[int] = []
        self.required: _Place | None = None
        self.best: _Repair | None = None
        # How many of the input's tokens, from the one at fault on, `best` consumes.
        self.consumed = 0

    def requires(self, kind: int) -> bool:
        return self.required is not None and kind in self.required.point.first

    def may_end(self) -> bool:
        return not all(_TOKEN_KINDS[symbol] for symbol in self.expected)


class _Recovery:
    def __init__(self, reporter: _Reporter, entry: int) -> None:
        self.reporter = reporter
        self.ahead = reporter.ahead
        self.entry = entry
        # The states to return to, and by depth the offset of each rule's open bracket.
        self.stack: list[int] = []
        self.openers: dict[int, int] = {}
        # The start of the token at which the last recovery ran.
        self.last = -1
        # The start of a token at which an error would be the same mistake again.
        self.quiet = -1
        # How many tokens in a row, up to `quiet`, had no repair.
        self.dropped = 0
        # The entry rule has begun again. That input is left over is reported only once.
        self.restarted = False
        # How many indents became garbage and still have a dedent to come.
        self.stray_indents = 0
        # ellkay:if defers
        self.deferrals = _Deferrals(self.ahead, self.stack)
        # What all the readings of a deferral would have accepted at the error that is coming.
        self.foreseen: list[int] | None = None
        # ellkay:endif

    def recover(self, state: int) -> int:
        """`state` cannot go on with the next token. Gives the state to go on from."""
        found, search = self.ahead.look(0), _Search(state, 0)
        places = self.remainder(state, _SEARCH_DEPTH)
        search.required = next((place for place in places if not place.point.is_optional), None)
        # The sets know nothing of a non-associative operator that has just been used.
        search.expected = sorted(_accepted(state, self.stack) - {found})
        is_stuck = False
        # ellkay:if defers
        # Short of work, the machine may not get as far as a trial did. It must still move on.
        is_stuck = self.deferrals.gave_up and self.last == self.ahead.start_of(0)
        # ellkay:endif
        if not _TOKEN_KINDS[found]:
            search.best, search.consumed = _Repair(False, 0, self.end_place(state)), _HORIZON
        elif not is_stuck:
            self.try_edits(search, found)
            self.try_closing(search, False)
            self.try_closing(search, True)
        restarts = not is_stuck and search.may_end() and self.gains_by_restart(search)
        # ellkay:if defers
        if self.foreseen is not None:
            search.expected, self.foreseen = self.foreseen, None
        # ellkay:endif
        if restarts:
            self.report(search, None)
            self.close_all(state)
            self.restarted = True
            return self.entry
        self.report(search, self.opener(search, found))
        return self.apply(search)

    def repair_ahead(self, state: int, index: int, node: int) -> bool:
        """A deep decision has no edge for the token at `index`. Edits there, if that helps."""
        symbols = self.ahead.symbols
        if max(symbols) >= _INVENTED or self.last >= self.ahead.start_of(index):
            return False
        found, search = self.ahead.look(index), _Search(state, index)
        # The decision knows what may follow any use of its rule, and only this use counts.
        others = sorted(_EDGES[node].keys() - {found})
        search.expected = [symbol for symbol in others if self.fits(search, symbol)]
        self.try_edits(search, found)
        if search.consumed < _QUIET_TOKENS:
            # Closing up may do better, but only here is every choice still known.
            search.best = None
            self.report(search, None)
            self.quiet, self.dropped = self.last, 1
            return False
        self.report(search, None)
        self.apply(search)
        return True

    # ellkay:if defers
    def repair_deferred(self, index: int) -> bool:
        """The paused threads cannot take the token at `index`. Edits there, if some then go on."""
        symbols, found, search = self.ahead.symbols, self.ahead.look(index), _Search(_PAUSED, index)
        search.expected = [symbol for symbol in range(_SYMBOLS) if self.fits(search, symbol)]
        # The threads run again after an edit, so a deferral gets one at most.
        if not self.reporter.errors and max(symbols) < _INVENTED:
            self.try_edits(search, found)
        if search.consumed < _QUIET_TOKENS:
            self.foreseen = search.expected
            return False
        self.report(search, None)
        self.apply(search)
        return True

    # ellkay:endif
    def fits(self, search: _Search, symbol: int) -> bool:
        """Whether the parser could go on with `symbol` in place of the token at fault."""
        self.ahead.symbols.insert(search.index, symbol)
        consumed = self.trial(search.state, len(self.stack), search.index + 1)
        del self.ahead.symbols[search.index]
        return consumed > search.index

    def abandon(self) -> bool:
        """Past the stack's limit: one error, then garbage at each call. False at the end."""
        if self.last != sys.maxsize:
            self.last, start = sys.maxsize, self.ahead.start_of(0)
            self.reporter.error(0, Error(ErrorKind.TOO_DEEP, start, start))
        if not _TOKEN_KINDS[self.ahead.look(0)]:
            return False
        self.ahead.discard(0)
        self.reporter.interrupt()
        return True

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

    def trial(self, state: int, depth: int, most: int) -> int:
        """How many tokens, up to `most`, `state` consumes above `depth` frames of the stack."""
        # ellkay:if defers
        if _THREAD_STEPS:
            return self.deferrals.trial(state, depth, most)
        # ellkay:endif
        at, floor, taken, look = _ADDRESSES[state], depth - _MOST_RETURNS, 0, self.ahead.look
        pushed: list[int] = []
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
                at = _decide(at, look, taken)[0]
            elif operation == _FAIL:
                return taken
            elif operation == _FINISH:
                break
            else:
                # A token that a guard would refuse fails a little later, which is as good.
                if operation == _TAKE:
                    taken += 1
                elif operation == _PUSH:
                    pushed.append(_CODE[at] >> 4)
                at += 1
        return most

    def try_edits(self, search: _Search, found: int) -> None:
        # The lexer pairs indents and dedents, so one more would only put the error off.
        symbols = [it for it in search.expected if _TOKEN_KINDS[it] not in (0, _INDENT, _DEDENT)]
        # The token that a rule is waiting for is the likeliest to be missing.
        symbols.sort(key=lambda symbol: not search.requires(symbol))
        if found != _UNMATCHED:
            for symbol in symbols:
                self.attempt(search, _Repair(False, symbol))
        if _TOKEN_KINDS[found]:
            for symbol in [0, *symbols]:
                self.attempt(search, _Repair(True, symbol))

    def try_closing(self, search: _Search, delete: bool) -> None:
        # A block whose indent is missing has no dedent either, so its rule cannot go on.
        block = search.required if _INDENT and search.requires(_INDENT) else None
        places = self.remainder(search.state, _SEARCH_DEPTH, self.ahead.look(delete))
        for place in islice(places, _MOST_PLACES):
            if block is None or place.depth < block.depth:
                self.attempt(search, _Repair(delete, 0, place))

    def attempt(self, search: _Search, repair: _Repair) -> None:
        if search.consumed == _HORIZON:
            return
        delete, insert, place = repair
        symbols, index = self.ahead.symbols, search.index
        at_fault = symbols[index]
        if delete:
            del symbols[index]
        if insert:
            symbols.insert(index, insert)
        before = index + bool(insert)
        if place is None:
            consumed = self.trial(search.state, len(self.stack), before + _HORIZON) - before
        else:
            consumed = self.trial(place.point.state, place.depth, before + _HORIZON) - before
        if insert:
            del symbols[index]
        if delete:
            symbols.insert(index, at_fault)
        if consumed > search.consumed and (place is None or consumed >= _CLOSING_TOKENS):
            search.best, search.consumed = repair, consumed

    def gains_by_restart(self, search: _Search) -> bool:
        """Whether the entry rule, begun again here, gets further than the best repair."""
        to_beat = max(search.consumed, _QUIET_TOKENS - 1)
        return search.consumed < _HORIZON and self.trial(self.entry, 0, to_beat + 1) > to_beat

    def end_place(self, state: int) -> _Place | None:
        """The item that accepts the end of input, at the bottom of the stack."""
        return next(self.remainder(state, sys.maxsize, 0), None)

    def opener(self, search: _Search, found: int) -> Opener | None:
        """The bracket or mode that the repair leaves without its closer."""
        repair, required = search.best, search.required
        if repair is None:
            return None
        if repair.close_to is not None:
            end = (repair.close_to.number, repair.close_to.depth)
        elif (
            required and required.point.closes and repair.insert and search.requires(repair.insert)
        ):
            end = (required.point.following, required.depth)
        else:
            return None
        # The depth of a rule in which the walk has passed an opener: that one never opened.
        unopened = -1
        for number, depth, point in self.remainder(search.state, _SEARCH_DEPTH):
            if (number, depth) == end:
                break
            if point.opens:
                unopened = depth
            elif point.closes and depth != unopened and depth in self.openers:
                return Opener(_TOKEN_KINDS[point.closes], self.openers[depth])
        pushes = self.ahead.lexer.pushes
        return pushes[-1][1] if pushes and not _TOKEN_KINDS[found] else None

    def report(self, search: _Search, opener: Opener | None) -> None:
        queue, place = self.ahead.queue, self.ahead.place(search.index)
        token = queue[place]
        self.last = token.start
        # Unmatched text is a mistake of its own, unless it is part of a longer muddle.
        stands_alone = token.kind == _UNMATCHED and search.best is not None
        if self.quiet != token.start:
            self.dropped = 0
        elif self.dropped or not stands_alone:
            return
        if (
            (self.restarted and search.may_end())
            or (self.stray_indents and token.kind == _DEDENT)
            or (place and isinstance(queue[place - 1], _Fault))
        ):
            return
        error = Error(ErrorKind.UNEXPECTED, token.start, token.end)
        error.found, error.opener = token.kind, opener
        error.expected = tuple(sorted({_TOKEN_KINDS[symbol] for symbol in search.expected}))
        # ellkay:if context
        # The same token would have done after another gap.
        if token.kind in error.expected:
            error._word = _CONTEXT_KINDS[2 * token._symbol + 1]
        # ellkay:endif
        self.reporter.error(search.index, error)

    def apply(self, search: _Search) -> int:
        ahead, (delete, insert, place) = self.ahead, search.best or _DELETE
        if delete:
            kind = _TOKEN_KINDS[ahead.look(search.index)]
            if _INDENT and kind == _INDENT:
                self.stray_indents += 1
            elif self.stray_indents and kind == _DEDENT:
                self.stray_indents -= 1
            ahead.discard(search.index)
        self.quiet = -1
        if search.consumed < _QUIET_TOKENS:
            ahead.look(search.index + search.consumed)
            self.quiet = ahead.start_of(search.index + search.consumed)
        self.dropped = self.dropped + 1 if search.best is None else 0
        if self.dropped >= _MOST_HELD_GARBAGE:
            self.reporter.interrupt()
        if insert:
            ahead.symbols.insert(search.index, insert | _INVENTED)
        return search.state if place is None else self.close(search.state, place)

    def close(self, state: int, end: _Place) -> int:
        """Leaves out every item from `state` up to `end`, closing the nodes on the way."""
        for number, depth, point in self.remainder(state, sys.maxsize):
            if number == end.number and depth == end.depth:
                break
            if not point.state:
                self.reporter.exit(point.exit)
            elif not point.is_optional:
                self.reporter.gap()
            if point.opens:
                self.openers.pop(depth, None)
        del self.stack[end.depth :]
        return end.point.state

    def close_all(self, state: int) -> int:
        place = self.end_place(state)
        return 0 if place is None else self.close(state, place)

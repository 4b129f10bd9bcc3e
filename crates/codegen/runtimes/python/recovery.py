# ellkay:begin imports
from __future__ import annotations

import sys
from itertools import islice

from .deferral import _PAUSED
from .events import Error, ErrorKind, Opener
from .hindsight import _Hindsight
from .lookahead import _INVENTED, _is_real, _symbol
from .lookup import _EDGES, _POINT_TABLE, _SEARCH_DEPTH, _accepted, _closing_points
from .messages import _explain
from .reporter import _Reporter
from .search import _DELETE, _HORIZON, _QUIET_TOKENS, _TEXT_OF, _closers, _Place, _Repair, _Search
from .tables import (
    _DEDENT,
    _INDENT,
    _INSIDES,
    _STATES,
    _SYMBOLS,
    _TOKEN_KINDS,
    _UNMATCHED,
)

# ellkay:end

# Recovery from a syntax error: reports and makes the best repair. If none gets anywhere, the token
# becomes garbage.

# How much garbage in a row is held back.
_MOST_HELD_GARBAGE = 32
# How many places inside brackets are tried for input that is left over.
_MOST_INSIDES = 64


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
        # An error that starts before this offset is in text that the last one has covered.
        self.covered = 0
        # The parse has begun again. That input is left over is reported only once.
        self.restarted = False
        # The point and the token of the last two errors, and how many errors there have been since
        # a repair last held as far as a trial looks.
        self.recent: list[tuple[int, int]] = []
        self.unresolved = 0
        self.search = _Search(self.ahead, self.stack)
        self.hindsight: _Hindsight | None = None
        # For completion: the offset of the byte that ends the text, and what could have come there.
        self.cursor = -1
        self.offered: list[int] | None = None
        # ellkay:if defers
        self.deferrals = self.search.deferrals
        # What all the readings of a deferral would have accepted at the error that is coming.
        self.foreseen: list[int] | None = None
        # ellkay:endif

    def recover(self, state: int) -> int:
        """`state` cannot go on with the next token. Gives the state to go on from."""
        if self.is_at_cursor(state, 0):
            return 0
        search, is_stuck = self.search, False
        search.begin(state, 0)
        places = search.remainder(state, _SEARCH_DEPTH)
        search.required = next((place for place in places if not place.point.is_optional), None)
        # The sets know nothing of a non-associative operator that has just been used.
        search.expected = sorted(_accepted(state, self.stack) - {_symbol(search.found)})
        # ellkay:if defers
        # Short of work, the machine may not get as far as a trial did. It must still move on.
        is_stuck = self.deferrals.gave_up and self.last == search.found.start
        # ellkay:endif
        if not search.found.kind:
            search.best, search.consumed = _Repair(False, 0, self.end_place(state)), _HORIZON
        elif not is_stuck:
            search.try_edits()
            search.try_closing(False)
            search.try_closing(True)
        point = self.find_restart() if not is_stuck and search.may_end() else None
        # ellkay:if defers
        if self.foreseen is not None:
            search.expected, search.is_foreseen, self.foreseen = self.foreseen, True, None
        # ellkay:endif
        search.best = search.best if point is None else None
        self.report()
        return self.apply() if point is None else self.restart(point)

    def is_at_cursor(self, state: int, index: int) -> bool:
        """Whether the token at `index`, which cannot come after `state`, is the cursor."""
        ahead = self.ahead
        if self.cursor < 0 or _TOKEN_KINDS[ahead.look(index)] != _UNMATCHED:
            return False
        invented = sum(symbol >= _INVENTED for symbol in islice(ahead.symbols, index))
        if ahead.start_of(index - invented) != self.cursor:
            return False
        # A decision that is still open comes first, and knows every reading.
        if self.offered is None:
            ahead.keyword_at = index
            self.offered = self.search.fitting(state, index, range(_SYMBOLS))
            ahead.keyword_at = -1
        return True

    def repair_ahead(self, state: int, index: int, node: int) -> bool:
        """A deep decision has no edge for the token at `index`. Edits there, if that helps."""
        if self.is_at_cursor(state, index):
            return False
        search = self.search
        if max(self.ahead.symbols) >= _INVENTED or self.last >= self.ahead.start_of(index):
            return False
        search.begin(state, index)
        # The decision knows what may follow any use of its rule, and only this use counts.
        others = sorted(_EDGES[node].keys() - {_symbol(search.found)})
        search.expected = search.fitting(state, index, others)
        if self.edit_ahead(state):
            return True
        # Closing up may do better, but only here is every choice still known.
        search.best = None
        self.report()
        self.quiet, self.dropped = self.last, 1
        return False

    # ellkay:if defers
    def repair_deferred(self, state: int, index: int) -> bool:
        """The paused threads cannot take the token at `index`. Edits there, if some then go on."""
        if self.is_at_cursor(_PAUSED, index):
            return False
        search = self.search
        search.begin(_PAUSED, index)
        search.expected = search.fitting(_PAUSED, index, range(_SYMBOLS))
        search.steps = self.deferrals.paused_steps()
        # The threads run again after an edit, so a deferral gets one at most.
        may_edit = not self.reporter.errors and max(self.ahead.symbols) < _INVENTED
        if may_edit and self.edit_ahead(state):
            return True
        self.foreseen = search.expected
        return False

    # ellkay:endif
    def edit_ahead(self, state: int) -> bool:
        """Makes and reports the best edit, if the tokens after it bear it out."""
        self.search.try_edits()
        self.search.state = state
        if self.search.consumed < _QUIET_TOKENS:
            return False
        self.report()
        self.apply()
        return True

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

    def find_restart(self) -> int | None:
        """Input that is left over is parsed by the entry rule again, or as if a bracket were open.

        Gives 0 for the first or the point in that bracket, if one gets further than any repair.
        """
        search, stack = self.search, self.stack
        if (to_beat := max(search.consumed, _QUIET_TOKENS - 1)) == _HORIZON:
            return None
        taken = search.trial(self.entry, 0, _HORIZON)
        best, to_beat = 0 if taken > to_beat else None, max(to_beat, taken)
        if self.reporter.has_root and (after := self.outermost()):
            hidden, stack[after.depth :] = stack[after.depth :], [after.point.state]
            points = (it for it in _INSIDES if _symbol(search.found) in _POINT_TABLE[it].first)
            for point in islice(points, _MOST_INSIDES):
                if to_beat == _HORIZON:
                    break
                taken = search.trial(_POINT_TABLE[point].state, len(stack), _HORIZON)
                if taken > to_beat:
                    best, to_beat = point, taken
            stack[after.depth :] = hidden
        return best

    def outermost(self) -> _Place | None:
        """The outermost item that takes any token, or else the end of input."""
        outer = None
        for place in self.search.items():
            if place.point.state and (outer is None or 0 not in place.point.first):
                outer = place
        return outer

    def restart(self, point: int) -> int:
        self.restarted, after = True, self.outermost()
        if not point or after is None:
            self.close_all(self.search.state)
            return self.entry
        self.stack.append(self.close(self.search.state, after))
        self.openers.pop(len(self.stack), None)
        rest = [_POINT_TABLE[point]]
        while rest[-1].following:
            rest.append(_POINT_TABLE[rest[-1].following])
        for item in reversed(rest):
            if not item.state:
                self.reporter.enter(item.exit)
        return rest[0].state

    def end_place(self, state: int) -> _Place | None:
        """The item that accepts the end of input, at the bottom of the stack."""
        return next(self.search.remainder(state, sys.maxsize, 0), None)

    def opener(self) -> Opener | None:
        """The bracket or mode that the best repair leaves without its closer."""
        search, best = self.search, self.search.best
        if best is None or not (best.insert or best.close_to):
            return None
        if search.index and (opener := self.opener_ahead(best.insert)):
            return opener
        for place in _closers(search.items(best.close_to)):
            if place.depth in self.openers:
                is_awaited = search.index or place == search.required
                if best.insert and not (is_awaited and best.insert in place.point.first):
                    return None
                return Opener(_TOKEN_KINDS[place.point.closes], self.openers[place.depth])
        pushes = self.ahead.lexer.pushes
        return pushes[-1][1] if pushes and not (best.insert or search.found.kind) else None

    def opener_ahead(self, closer: int) -> Opener | None:
        """The opener for `closer` among the tokens that the machine has not come to."""
        kinds = {point.closes for point in _closing_points() if closer in point.first}
        openers: list[Opener] = []
        for token in islice(filter(_is_real, self.ahead.queue), self.search.index):
            if token.kind in kinds:
                openers.append(Opener(token.kind, token.start))
            elif openers and token.kind == _TOKEN_KINDS[closer]:
                openers.pop()
        return openers[-1] if openers else None

    def report(self) -> None:
        search, token = self.search, self.search.found
        self.last = token.start
        # Unmatched text is a mistake of its own, unless it is part of a longer muddle.
        stands_alone = token.kind == _UNMATCHED and search.best is not None
        if self.quiet != token.start:
            self.dropped = 0
        elif self.dropped or not stands_alone:
            return
        concerns_blocks = token.kind in (_INDENT, _DEDENT) or search.requires(_INDENT)
        if (
            (self.restarted and search.may_end())
            or (self.reporter.stray_indents and concerns_blocks)
            or token.start < self.covered
            or search.follows_fault
        ):
            return
        if search.broken and search.broken.is_quoted:
            self.covered = search.broken.end
        if self.is_echo():
            return
        error = Error(ErrorKind.UNEXPECTED, token.start, token.end)
        error.found, error.opener = token.kind, self.opener()
        error.expected = tuple(sorted({_TOKEN_KINDS[symbol] for symbol in search.expected}))
        error._subject, error.edit = _explain(search, error)
        if self.hindsight:
            self.covered = self.hindsight.review(error, self.covered)
        self.reporter.error(search.index, error)

    def is_echo(self) -> bool:
        """After a lost bracket, each item of a list is wrong in the same way.

        So an error is left out if it repeats one of the last two, unless it is plainly a mistake
        of its own.
        """
        search, best = self.search, self.search.best
        inserted = _TOKEN_KINDS[best.insert if best and not best.delete else 0]
        is_plain = search.found.kind == _UNMATCHED or len(_TEXT_OF[inserted]) == 1
        error = (_STATES[4 * search.state + 1], search.found.kind)
        repeats = self.unresolved >= 2 and error in self.recent
        self.recent = [error, *self.recent[:1]]
        self.unresolved = 0 if search.consumed == _HORIZON else self.unresolved + 1
        return repeats and not is_plain

    def apply(self) -> int:
        ahead, search, repair = self.ahead, self.search, self.search.best or _DELETE
        found, index = search.found, search.index
        if search.steers(repair):
            search.rescanned += ahead.end_of(search.reach) - found.start
            search.steer(repair)
            # An invented token always stands before one that has been scanned.
            ahead.look(index)
            # The trivia before the token may now hold tokens, and errors must stay in order.
            search.steered, self.covered = found.start, max(self.covered, found.start)
        elif repair.delete:
            if _INDENT and found.kind == _INDENT:
                self.reporter.stray_indents += 1
            elif self.reporter.stray_indents and found.kind == _DEDENT:
                self.reporter.stray_indents -= 1
            ahead.discard(index)
        self.quiet = -1
        if search.consumed < _QUIET_TOKENS:
            ahead.look(index + search.consumed)
            self.quiet = ahead.start_of(index + search.consumed)
        self.dropped = self.dropped + 1 if search.best is None else 0
        if self.dropped >= _MOST_HELD_GARBAGE:
            self.reporter.interrupt()
        if repair.insert:
            ahead.symbols.insert(index, repair.insert | _INVENTED)
        return self.close(search.state, repair.close_to) if repair.close_to else search.state

    def close(self, state: int, end: _Place) -> int:
        """Leaves out every item from `state` up to `end`, closing the nodes on the way."""
        for number, depth, point in self.search.remainder(state, sys.maxsize):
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

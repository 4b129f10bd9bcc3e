# ellkay:begin imports
from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterator
from typing import Any

from .automaton import _BYTE_ROWS, _CONDITIONAL, _LEAP, _LEAPS, _MODE_TABLE, _PLAIN, _Mode
from .context import _COURSES, _MORE, _REPORTED, _Behind
from .events import Error, ErrorKind, Opener, Token
from .layout import _Indentation
from .tables import (
    _BOM,
    _BYTE_ORDER_MARK,
    _CONDITIONS,
    _CONTEXT_RESCANS,
    _CONTEXT_WIDTH,
    _DEDENT,
    _EFFECTS,
    _NEWLINE,
    _TOKEN_KINDS,
    _TOKENS,
    _TRANSITIONS,
    _UNMATCHED,
)

# ellkay:end

# The lexer: bytes in, tokens out, in linear time. Every byte belongs to exactly one token.

_CONDITION_ROW = 130
# Stands for a fence's label in its closer.
_LABEL = 256
# Failed scans are remembered at the offsets that are multiples of this.
_STRIDE = 4
# The longest overrun that is cheaper to repeat than to remember.
_SHORT_OVERRUN = 32


# The least offset that lies past a change's cause; the mode before it, or None for one of the
# blocks; and that stack's length and last entry before it.
_Change = tuple[int, "_Mode | None", int, Any]


class _Fault(Token):
    """An error of the lexer's, in its place among the tokens."""

    __slots__ = ("error",)

    def __init__(self, kind: ErrorKind, at: int, opener: Opener | None = None) -> None:
        # No rule takes an unmatched token, so the fast machine stops at this one too.
        self._fill(_UNMATCHED, at, at, False, b"")
        self.error = Error(kind, at, at)
        self.error.opener = opener


class _Lexer:
    def __init__(self, source: bytes, limit: int, keeps_journal: bool = False) -> None:
        self.source = source
        self.limit = self.max_depth = limit
        # So that recovery can undo them, the changes to the modes and the blocks.
        self.journal: deque[_Change] = deque(maxlen=None if keeps_journal else 0)
        self.mode = _MODE_TABLE[0]
        # For each push, the mode to return to and the token that pushed.
        self.pushes: list[tuple[_Mode, Opener]] = []
        self.indentation = _Indentation()
        # The offsets and states from which a scan found no token, and the furthest offset. A
        # scan that meets one must fail too (Reps, "Maximal-munch tokenization in linear time").
        # It is a dict because the collector would walk through a set again and again.
        self.failures: dict[int, None] = {}
        self.failed_until = 0
        # ellkay:if context
        self.behind = _Behind(source)
        # ellkay:endif
        # ellkay:if rescans
        # A token that may be scanned again is all overrun, so its kind and end are kept too.
        self.matches: dict[int, tuple[int, int]] = {}
        # While the last token, an empty unmatched one, stands for such a token: its kind. Also its
        # start, and the best kind and end so far.
        self.undecided = self.undecided_start = 0
        self.best = (0, 0)
        # ellkay:endif

    def run(self, resumed: int | None = None) -> Iterator[Token]:
        """All tokens and faults, and then the end of input for ever."""
        source, size, indentation = self.source, len(self.source), self.indentation
        start = resumed or 0
        if resumed is None and source.startswith(_BYTE_ORDER_MARK):
            if _BOM:
                start = len(_BYTE_ORDER_MARK)
                yield self.token(_BOM, 0, start, True)
            else:
                indentation.ignored = len(_BYTE_ORDER_MARK)
        while start < size:
            kind = end = 0
            if start >= self.failed_until:
                # Ordinarily the automaton dies in a state that accepts a plain token.
                mode, rows, leaps, plain = self.scan_mode(start, start), _BYTE_ROWS, _LEAPS, _PLAIN
                first_row, is_ordinary = mode.first_row, not indentation.at_line_start
                try:
                    while True:
                        state, end = first_row[source[start]], start + 1
                        while target := (rows[state] or mode.row(state))[source[end]]:
                            if target != _LEAP:
                                state = target
                                end += 1
                                continue
                            match, reached = leaps[state] or mode.leap(state)
                            if path := match(source, end):
                                state, end = reached[path.lastindex or 0], path.end()
                        known = plain[state]
                        if not (known and is_ordinary):
                            kind = _TRANSITIONS[state]
                            break
                        token = Token()
                        token.kind, token.is_trivia = known
                        token.start, token.end, token._source = start, end, source
                        # ellkay:if context
                        self.behind.note(token, known[0])
                        if _CONTEXT_WIDTH > 1:
                            mode = self.behind.scan_mode(self.mode.number, end)
                            first_row = mode.first_row
                        # ellkay:endif
                        yield token
                        start = end
                except IndexError:
                    # The last token, which `scan` takes.
                    kind = 0
            end = yield from self.unusual(start, start, self.mode, kind, end)
            if not self.limit:
                yield self.token(_UNMATCHED, start, size)
                break
            start = end
        else:
            yield from self.close()
        while True:
            token = Token()._fill(0, size, size, False, source)
            # ellkay:if context
            token._symbol = self.behind.symbol(0)
            # ellkay:endif
            yield token

    def token(self, kind: int, start: int, end: int, is_trivia: bool = False) -> Token:
        """Takes a token that the automaton gave as `kind`."""
        token = Token()._fill(kind, start, end, is_trivia, self.source)
        # ellkay:if context
        self.behind.note(token, kind)
        token.kind = _TOKEN_KINDS[_REPORTED[kind]]
        # ellkay:endif
        return token

    def unusual(
        self, start: int, piece: int, first_mode: _Mode, kind: int, end: int
    ) -> Generator[Token, None, int]:
        """The token at `start` with its layout and actions, given what a quick scan accepted.

        Up to `piece` it has come from tokens with `more`. Gives its end. If the actions pass the
        limit, that becomes 0.
        """
        kind, end = self.scan(piece, piece == start, kind, end)
        # ellkay:if context
        while _COURSES[kind] == _MORE:
            if not self.act(kind, piece):
                yield self.overflow(start)
                return start
            piece, (kind, end) = end, self.scan(end, False, 0, 0)
        # ellkay:endif
        indentation, has_layout = self.indentation, bool(first_mode.has_layout and _NEWLINE)
        is_blank_line = has_layout and kind == _NEWLINE and indentation.at_line_start
        is_trivia = bool(_TOKENS[kind] & 1) or is_blank_line
        if indentation.at_line_start:
            if indentation.measuring:
                indentation.measure(self.source[start:end], not is_trivia)
            indentation.at_line_start = is_trivia
            if has_layout and not is_trivia:
                steps = list(indentation.steps(self.journal, start))
                for step in steps:
                    if step:
                        yield self.token(step, start, start)
                    else:
                        yield _Fault(ErrorKind.BAD_DEDENT, start)
                # ellkay:if context
                if steps:
                    # The last token is another one now.
                    return (yield from self.unusual(start, piece, first_mode, 0, 0))
                # ellkay:endif
        # ellkay:if rescans
        if _COURSES[kind] > _MORE and piece == start and not is_trivia:
            self.undecided, self.undecided_start, self.best = kind, start, (kind, end)
            yield Token()._fill(_UNMATCHED, start, start, False, self.source)
            self.undecided, (kind, end) = 0, self.best
            if (end := self.end_of_fence(kind, start, end)) < 0:
                kind, end = _UNMATCHED, len(self.source)
        # ellkay:endif
        if _TOKENS[kind] > 1 and not self.act(kind, piece):
            yield self.overflow(start)
            return start
        if has_layout and kind == _NEWLINE:
            indentation.start_line()
        yield self.token(kind, start, end, is_trivia)
        return end

    def overflow(self, start: int) -> _Fault:
        self.limit = 0
        return _Fault(ErrorKind.TOO_DEEP, start)

    # ellkay:if rescans
    def candidates(self) -> Iterator[tuple[int, int]]:
        """The symbol and the row of each token that may replace the undecided one."""
        first = _COURSES[self.undecided] + 1
        for at in range(first, first + 3 * _CONTEXT_RESCANS[first - 1], 3):
            mode, kind, row = _CONTEXT_RESCANS[at : at + 3]
            if mode == self.mode.number:
                yield self.behind.symbol(kind), row

    def rescan(self, row: int) -> None:
        """Scans its text again with one of those rows, and keeps the longest match."""
        start = self.undecided_start
        kind, end = self.longest(self.behind.scan_mode(row, start), start)
        if kind and (self.best[0] == self.undecided or end > self.best[1]):
            self.best = kind, end

    # ellkay:endif
    def close(self) -> Iterator[Token]:
        """Reports open trivia, ends the last line and closes its blocks."""
        size = len(self.source)
        for _, opener in self.pushes:
            if _TOKENS[opener.kind] & 1:
                yield _Fault(ErrorKind.UNCLOSED_TRIVIA, size, opener)
                break
        if _NEWLINE and self.mode.has_layout and not self.indentation.at_line_start:
            yield self.token(_NEWLINE, size, size)
        for _block in self.indentation.blocks:
            yield self.token(_DEDENT, size, size)

    def act(self, kind: int, start: int) -> bool:
        """Runs a token's actions. False, with nothing changed, if they pass the limit."""
        effect, pushes = _TOKENS[kind] >> 1, self.pushes
        actions = _EFFECTS[effect + 1 : effect + 1 + _EFFECTS[effect]]
        if len(pushes) + len(actions) >= self.limit and not self.has_room(actions):
            return False
        for action in actions:
            self.journal.append((start + 1, self.mode, len(pushes), pushes and pushes[-1]))
            if action & 3 == 0:
                pushes.append((self.mode, Opener(_TOKEN_KINDS[kind], start)))
            if action != 1:
                self.mode = _MODE_TABLE[action >> 2]
            elif pushes:
                self.mode = pushes.pop()[0]
        return True

    def forget_changes(self, offset: int) -> None:
        """No text before `offset` is scanned again."""
        while self.journal and self.journal[0][0] <= offset:
            self.journal.popleft()

    def mode_at(self, start: int, end: int) -> tuple[int, bool]:
        """The mode in which a token was scanned, and whether that token changed the mode stack."""
        found = self.mode.number, False
        for past, mode, _, _ in reversed(self.journal):
            if past < start:
                break
            found = (mode.number, past <= end) if mode and past > start else found
        return found

    def entries(self) -> int:
        return len(self.pushes) + len(self.indentation.blocks)

    def rewind(self, offset: int) -> None:
        """Undoes all from `offset` on, which is not in the indentation of a line."""
        while self.journal and self.journal[-1][0] >= offset:
            past, mode, length, last = self.journal.pop()
            if past == offset:
                continue
            stack: list[Any] = self.pushes if mode else self.indentation.blocks
            stack[max(length - 1, 0) :] = [last] if length else []
            self.mode = mode or self.mode
        self.limit, self.indentation.at_line_start = self.max_depth, False
        # ellkay:if rescans
        self.undecided = 0
        # ellkay:endif

    def supply(self, kind: int, at: int) -> None:
        """Acts as if a token had just ended. No later repair takes that back."""
        changes = len(self.journal)
        self.act(kind, at)
        while len(self.journal) > changes:
            self.journal.pop()
        self.token(kind, at, at)

    def save(self) -> Callable[[], None]:
        """Gives a function that restores it. What is known of failures holds in any state."""
        line = self.indentation
        own = self.mode, self.limit, self.journal.copy(), self.pushes[:], line.blocks[:]
        measured = line.at_line_start, line.measuring, line.ignored, line.column
        # ellkay:if context
        behind = self.behind.last, self.behind.gap
        # ellkay:endif
        # ellkay:if rescans
        undecided = self.undecided, self.undecided_start, self.best
        # ellkay:endif

        def restore() -> None:
            self.mode, self.limit, self.journal, self.pushes[:], line.blocks[:] = own
            line.at_line_start, line.measuring, line.ignored, line.column = measured
            # ellkay:if context
            self.behind.last, self.behind.gap = behind
            # ellkay:endif
            # ellkay:if rescans
            self.undecided, self.undecided_start, self.best = undecided
            # ellkay:endif

        return restore

    def has_room(self, actions: list[int]) -> bool:
        entries = len(self.pushes) + 1
        for action in actions:
            if action & 3 == 0:
                if entries >= self.limit:
                    return False
                entries += 1
            elif action == 1 and entries > 1:
                entries -= 1
        return True

    def scan_mode(self, first: int, start: int) -> _Mode:
        """The mode whose automaton scans at `start`, where all from `first` on is unmatched."""
        # ellkay:if context
        if _CONTEXT_WIDTH > 1:
            return self.behind.scan_mode(self.mode.number, start, start > first)
        # ellkay:endif
        return self.mode

    def scan(self, first: int, is_whole: bool, kind: int, end: int) -> tuple[int, int]:
        """The kind and end of the token or the piece at `first`, given what a quick scan accepted.

        A run of bytes at which no token starts is one unmatched token, and an unclosed fence
        takes it to the end.
        """
        start, size = first, len(self.source)
        is_found = 0 < kind < _CONDITIONAL
        # ellkay:if rescans
        is_found = is_found and _COURSES[kind] <= _MORE
        # ellkay:endif
        if not is_found:
            kind, end = self.longest(self.scan_mode(first, start), start)
        while not kind:
            start += 1
            if start >= size:
                return _UNMATCHED, size
            kind, end = self.longest(self.scan_mode(first, start), start)
        has_effect = _TOKENS[kind] > 1
        # ellkay:if rescans
        has_effect = has_effect and not (is_whole and _COURSES[kind] > _MORE)
        # ellkay:endif
        if has_effect and (end := self.end_of_fence(kind, start, end)) < 0:
            return _UNMATCHED, size
        return (kind, end) if start == first else (_UNMATCHED, start)

    def end_of_fence(self, kind: int, start: int, end: int) -> int:
        """Where the token `start..end` ends if it opens a fence, or -1 if that never closes."""
        effect = _TOKENS[kind] >> 1
        at = effect + 1 + _EFFECTS[effect]
        if not effect or not _EFFECTS[at]:
            return end
        length, before, after = _EFFECTS[at : at + 3]
        label, parts = self.source[start + before : end - after], _EFFECTS[at + 3 : at + 3 + length]
        closer = b"".join(label if part == _LABEL else bytes([part]) for part in parts)
        return _find_end(self.source, closer, end)

    def longest(self, mode: _Mode, start: int) -> tuple[int, int]:
        """The kind and end of the longest match, or kind 0."""
        source, size, failures = self.source, len(self.source), self.failures
        state, columns = mode.start, mode.columns
        kind, end, offset = 0, start, start
        while True:
            accept = _TRANSITIONS[state]
            if accept >= _CONDITIONAL:
                column = min(source[offset], 0x80) if offset < size else _CONDITION_ROW - 1
                accept = _CONDITIONS[(accept - _CONDITIONAL) * _CONDITION_ROW + column]
            if accept:
                kind, end = accept, offset
            if offset == size:
                break
            state = _TRANSITIONS[state + columns[source[offset]]]
            if not state:
                break
            offset += 1
            if not offset % _STRIDE and state * size + offset in failures:
                # ellkay:if rescans
                kind, end = self.matches.get(state * size + offset, (kind, end))
                # ellkay:endif
                break
        kept = end
        # ellkay:if rescans
        kept = start if _COURSES[kind] > _MORE else end
        # ellkay:endif
        if offset - kept > _SHORT_OVERRUN:
            self.remember(mode, range(start, offset), kept, (kind, end))
        return kind, end

    def remember(self, mode: _Mode, scanned: range, kept: int, match: tuple[int, int]) -> None:
        """Runs a scan again, and records its states after what is sure to be `kept`."""
        if scanned.start >= self.failed_until:
            self.failures.clear()
            # ellkay:if rescans
            self.matches.clear()
            # ellkay:endif
        self.failed_until = max(self.failed_until, scanned.stop)
        state, columns, size = mode.start, mode.columns, len(self.source)
        for offset, byte in enumerate(self.source[scanned.start : scanned.stop], scanned.start + 1):
            state = _TRANSITIONS[state + columns[byte]]
            if not offset % _STRIDE and offset > kept:
                self.failures[state * size + offset] = None
                # ellkay:if rescans
                if offset <= match[1]:
                    self.matches[state * size + offset] = match
                # ellkay:endif


# `bytes.find` may take the product of both lengths, so it gets only closers this short.
_SHORT_CLOSER = 64


def _find_end(source: bytes, closer: bytes, start: int) -> int:
    """The end of the first `closer` from `start` on, or -1 (Knuth, Morris and Pratt)."""
    if len(closer) <= _SHORT_CLOSER:
        found = source.find(closer, start)
        return found + len(closer) if found >= 0 else -1
    # For each prefix, the length of its longest proper suffix that is a prefix too.
    borders = [0]

    def advance(matched: int, byte: int) -> int:
        while matched and closer[matched] != byte:
            matched = borders[matched - 1]
        return matched + (closer[matched] == byte)

    for byte in closer[1:]:
        borders.append(advance(borders[-1], byte))
    matched = 0
    for offset in range(start, len(source)):
        matched = advance(matched, source[offset])
        if matched == len(closer):
            return offset + 1
    return -1

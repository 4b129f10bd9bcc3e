# ellkay:begin imports
from __future__ import annotations

from collections.abc import Iterator

from .automaton import _BYTE_ROWS, _CONDITIONAL, _LEAP, _LEAPS, _MODE_TABLE, _PLAIN, _Mode
from .events import Error, ErrorKind, Opener, Token
from .layout import _Indentation
from .tables import (
    _BOM,
    _CONDITIONS,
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

_BYTE_ORDER_MARK = b"\xef\xbb\xbf"
_CONDITION_ROW = 130
# Stands for a fence's label in its closer.
_LABEL = 256
# Failed scans are remembered at the offsets that are multiples of this.
_STRIDE = 4
# The longest overrun that is cheaper to repeat than to remember.
_SHORT_OVERRUN = 32


class _Fault(Token):
    """An error of the lexer's, in its place among the tokens."""

    __slots__ = ("error",)

    def __init__(self, kind: ErrorKind, at: int, opener: Opener | None = None) -> None:
        # No rule takes an unmatched token, so the fast machine stops at this one too.
        self._fill(_UNMATCHED, at, at, False, b"")
        self.error = Error(kind, at, at)
        self.error.opener = opener


class _Lexer:
    def __init__(self, source: bytes, limit: int) -> None:
        self.source = source
        self.limit = limit
        self.mode = _MODE_TABLE[0]
        # For each push, the mode to return to and the token that pushed.
        self.pushes: list[tuple[_Mode, Opener]] = []
        self.indentation = _Indentation()
        # The offsets and states from which a scan found no token, and the furthest offset. A
        # scan that meets one must fail too (Reps, "Maximal-munch tokenization in linear time").
        # It is a dict because the collector would walk through a set again and again.
        self.failures: dict[int, None] = {}
        self.failed_until = 0

    def run(self) -> Iterator[Token]:
        """All tokens and faults, and then the end of input for ever."""
        source, size, indentation = self.source, len(self.source), self.indentation
        start = 0
        if source.startswith(_BYTE_ORDER_MARK):
            if _BOM:
                start = len(_BYTE_ORDER_MARK)
                yield self.token(_BOM, 0, start, True)
            else:
                indentation.ignored = len(_BYTE_ORDER_MARK)
        while start < size:
            kind = end = 0
            if start >= self.failed_until:
                # Ordinarily the automaton dies in a state that accepts a plain token.
                mode, rows, leaps, plain = self.mode, _BYTE_ROWS, _LEAPS, _PLAIN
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
                        yield token
                        start = end
                except IndexError:
                    # The last token, which `scan` takes.
                    kind = 0
            kind, end = self.scan(start, kind, end)
            yield from self.unusual(kind, start, end)
            if not self.limit:
                yield self.token(_UNMATCHED, start, size)
                break
            start = end
        else:
            yield from self.close()
        while True:
            yield self.token(0, size, size)

    def token(self, kind: int, start: int, end: int, is_trivia: bool = False) -> Token:
        return Token()._fill(kind, start, end, is_trivia, self.source)

    def unusual(self, kind: int, start: int, end: int) -> Iterator[Token]:
        """A token with its layout and actions. If they pass the limit, that becomes 0."""
        indentation, has_layout = self.indentation, self.mode.has_layout and _NEWLINE
        ends_line = bool(has_layout) and kind == _NEWLINE
        is_trivia = bool(_TOKENS[kind] & 1) or (ends_line and indentation.at_line_start)
        if indentation.at_line_start:
            if indentation.measuring:
                indentation.measure(self.source[start:end], not is_trivia)
            indentation.at_line_start = is_trivia
            if has_layout and not is_trivia:
                for step in indentation.steps():
                    if step:
                        yield self.token(step, start, start)
                    else:
                        yield _Fault(ErrorKind.BAD_DEDENT, start)
        if _TOKENS[kind] > 1 and not self.act(kind, start):
            self.limit = 0
            yield _Fault(ErrorKind.TOO_DEEP, start)
            return
        if ends_line:
            indentation.start_line()
        yield self.token(kind, start, end, is_trivia)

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
            if action & 3 == 0:
                pushes.append((self.mode, Opener(_TOKEN_KINDS[kind], start)))
            if action != 1:
                self.mode = _MODE_TABLE[action >> 2]
            elif pushes:
                self.mode = pushes.pop()[0]
        return True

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

    def scan(self, position: int, kind: int, end: int) -> tuple[int, int]:
        """The kind and end of the token at `position`, given what a quick scan accepted.

        A run of bytes at which no token starts is one unmatched token, and an unclosed fence
        takes it to the end.
        """
        start, size = position, len(self.source)
        if not 0 < kind < _CONDITIONAL:
            kind, end = self.longest(start)
        while not kind:
            start += 1
            if start == size:
                return _UNMATCHED, size
            kind, end = self.longest(start)
        if _TOKENS[kind] > 1:
            end = self.end_of_fence(_TOKENS[kind] >> 1, start, end)
            if end < 0:
                return _UNMATCHED, size
        return (kind, end) if start == position else (_UNMATCHED, start)

    def end_of_fence(self, effect: int, start: int, end: int) -> int:
        """Where the token `start..end` ends if it opens a fence, or -1 if that never closes."""
        at = effect + 1 + _EFFECTS[effect]
        if not _EFFECTS[at]:
            return end
        length, before, after = _EFFECTS[at : at + 3]
        label, parts = self.source[start + before : end - after], _EFFECTS[at + 3 : at + 3 + length]
        closer = b"".join(label if part == _LABEL else bytes([part]) for part in parts)
        return _find_end(self.source, closer, end)

    def longest(self, start: int) -> tuple[int, int]:
        """The kind and end of the longest match, or kind 0."""
        source, size, failures = self.source, len(self.source), self.failures
        state, columns = self.mode.start, self.mode.columns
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
                break
        if offset - end > _SHORT_OVERRUN:
            self.remember(start, end, offset)
        return kind, end

    def remember(self, start: int, end: int, stop: int) -> None:
        """Runs a scan again, and records its states after `end`."""
        if start >= self.failed_until:
            self.failures.clear()
        self.failed_until = max(self.failed_until, stop)
        state, columns, size = self.mode.start, self.mode.columns, len(self.source)
        for offset, byte in enumerate(self.source[start:stop], start + 1):
            state = _TRANSITIONS[state + columns[byte]]
            if not offset % _STRIDE and offset > end:
                self.failures[state * size + offset] = None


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

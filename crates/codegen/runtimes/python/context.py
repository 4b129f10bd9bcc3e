# ellkay:if context
# ellkay:begin imports
from __future__ import annotations

import re

from .automaton import _MODE_TABLE, _Mode
from .events import Token
from .tables import (
    _BYTE_ORDER_MARK,
    _CONTEXT_BYTES,
    _CONTEXT_SCANS,
    _CONTEXT_SYMBOLS,
    _CONTEXT_TOKENS,
    _CONTEXT_WIDTH,
    _UNMATCHED,
)

# ellkay:end

# The forms for context: what stands before a token, and what depends on that. Rules read symbols,
# which tell a token's kind and, where some rule asks, the gap before it.

# The bits of a gap: there is trivia; it has a line break, or no token came before it.
_SPACED = 1
_NEW_LINE = 2
_START_COLUMN = 129
_FIND_LINE_BREAK = re.compile(rb"[\n\r]|\xe2\x80[\xa8\xa9]").search

# By kind, as the automata give it. A course is 0, `_MORE` or an offset among the rescans.
_REPORTED, _CLASSES_AS_LAST, _COURSES = (_CONTEXT_TOKENS[word::3] for word in range(3))
_MORE = 1


class _Behind:
    """What matters of the text so far."""

    def __init__(self, source: bytes) -> None:
        self.source = source
        # The kind of the last token that was not trivia.
        self.last = 0
        self.gap = _NEW_LINE

    def scan_mode(self, row: int, start: int, is_after_unmatched: bool = False) -> _Mode:
        """The mode whose automaton scans at `start`, for a mode's number or a rescan's row."""
        is_first = start <= 3 and self.source[:start] in (b"", _BYTE_ORDER_MARK)
        column = _START_COLUMN if is_first else min(self.source[start - 1], 0x80)
        token = _CLASSES_AS_LAST[_UNMATCHED if is_after_unmatched else self.last]
        return _MODE_TABLE[_CONTEXT_SCANS[row * _CONTEXT_WIDTH + token + _CONTEXT_BYTES[column]]]

    def symbol(self, kind: int) -> int:
        return _CONTEXT_SYMBOLS[4 * kind + self.gap]

    def note(self, token: Token, kind: int) -> None:
        """Moves past a token that the automaton gave as `kind`, and gives it its symbol."""
        if not token.is_trivia:
            token._symbol, self.gap, self.last = _CONTEXT_SYMBOLS[4 * kind + self.gap], 0, kind
        elif self.gap & _NEW_LINE or _FIND_LINE_BREAK(self.source, token.start, token.end):
            self.gap = _SPACED | _NEW_LINE
        else:
            self.gap = _SPACED


# ellkay:endif

# ellkay:begin imports
from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from .events import Edit, Enter, Error, Event, Exit, Opener, Token, Wrap
from .lookup import _closing_points, _kinds_among
from .search import _TEXT_OF, _is_mark

# ellkay:end

# Reads from the indentation which bracket lacks its closer, and where that belongs.

_TAB_WIDTH = 8
_SPACES = b" \t\n\f\r"
_FIND_LINE_END = re.compile(rb"\r\n?|\n").search


def _width_of(blanks: bytes) -> int:
    return len(blanks) + (_TAB_WIDTH - 1) * blanks.count(b"\t")


def _line_start(text: bytes, at: int) -> int:
    return max(text.rfind(b"\n", 0, at), text.rfind(b"\r", 0, at)) + 1


def _is_overrun(text: bytes, start: int) -> bool:
    """Whether some line after that of the opener at `start` is indented no further."""
    lines = text[_line_start(text, start) :].splitlines()
    indents = (_width_of(it[: -len(rest)]) for it in lines if (rest := it.lstrip(b" \t")))
    own = next(indents, 0)
    return any(indent <= own for indent in indents)


class _Due(NamedTuple):
    """The first line inside a bracket that is indented no further than the opener's."""

    # The token before it, the offset of its first, and how many lines with tokens there are so far.
    previous: Token
    start: int
    line: int


class _Bracket:
    def __init__(self, opener: Opener, closer: int, depth: int, margin: bytes, indent: int) -> None:
        self.opener, self.closer = opener, closer
        # How many nodes were open at the opener. Its closer stands in the same one.
        self.depth = depth
        # The white space that the opener's line begins with, and its width.
        self.margin, self.indent = margin, indent
        # Whether the closer would get a line of its own.
        self.is_block = False
        self.due: _Due | None = None
        # A bracket inside that took this one's closer, or the innermost of a chain of such.
        self.thief: _Bracket | None = None

    def edits(self, text: bytes, due: _Due) -> list[Edit]:
        """The closer goes after the token before that line, or else before it if it separates."""
        after, closer = due.previous.end, _TEXT_OF[self.closer].decode()
        if not closer:
            return []
        if self.is_block:
            after = found.start() if (found := _FIND_LINE_END(text, after, due.start)) else after
            line_break = "\r\n" if text.startswith(b"\r\n", after) else "\n"
            closer = line_break + self.margin.decode() + closer
        places = [after, due.previous.start] if _is_mark(due.previous.data) else [after]
        return [Edit(at, at, closer) for at in places]


class _Brackets:
    """Follows the events of the text before an error."""

    def __init__(self, text: bytes) -> None:
        self.text = text
        # By the kind of an opener, those of its closers.
        self.closers: dict[int, list[int]] = {}
        for point in _closing_points():
            if kinds := _kinds_among(point.first):
                self.closers.setdefault(point.closes, []).append(kinds[0])
        self.open: list[_Bracket] = []
        self.margin = b""
        self.depth = self.indent = self.line = 0
        self.previous = Token()._fill(0, 0, 0, False, text)

    def unclosed(self, events: Iterable[Event]) -> _Bracket | None:
        """The innermost bracket whose closer is overdue."""
        for it in events:
            if isinstance(it, (Enter, Wrap)):
                self.depth += 1
            elif isinstance(it, Exit):
                self.depth -= 1
                # Such as `<`, where it was an operator.
                while self.open and self.open[-1].depth > self.depth:
                    self.open.pop()
            elif type(it) is Token and it.start < it.end and self.text[it.start] not in _SPACES:
                if not self.close(it.kind, self.note_line(it.start)) and it.kind in self.closers:
                    self.note_opener(it)
                self.previous = it
            elif isinstance(it, Error) and it.start >= len(self.text):
                break
        suspects = (bracket.thief or bracket for bracket in reversed(self.open))
        return next((bracket for bracket in suspects if bracket.due), None)

    def note_line(self, start: int) -> bool:
        """Whether the token at `start` is the first of its line."""
        text, first = self.text, start
        while first and text[first - 1] in b" \t":
            first -= 1
        if first and text[first - 1] not in b"\r\n":
            return False
        self.margin, self.line = text[first:start], self.line + 1
        self.indent = _width_of(self.margin)
        for bracket in self.open[-1:]:
            bracket.is_block |= self.previous.start == bracket.opener.start
            if self.indent <= bracket.indent:
                bracket.due = bracket.due or _Due(self.previous, start, self.line)
            elif bracket.due and bracket.due.line + 1 == self.line:
                # That line was a part of the bracket, such as `else` or a label.
                bracket.due = None
        return True

    def closes_last(self, kind: int) -> bool:
        return bool(self.open) and kind in self.closers[self.open[-1].opener.kind]

    def close(self, kind: int, starts_line: bool) -> bool:
        if not self.closes_last(kind) or self.open[-1].depth != self.depth:
            return False
        closed = self.open.pop()
        if self.indent >= closed.indent:
            # An opener after a condition of several lines counts as being on the first of them.
            self.margin, self.indent = closed.margin, closed.indent
        elif starts_line and self.closes_last(kind) and self.indent <= self.open[-1].indent:
            self.open[-1].thief = self.open[-1].thief or closed.thief or closed
        return True

    def note_opener(self, token: Token) -> None:
        opener, closer = Opener(token.kind, token.start), self.closers[token.kind][0]
        is_word = self.text[token.start : token.start + 1].isalpha()
        # In `while ... do ... end`, `do` opens nothing more.
        for last in self.open[-1:] if is_word else []:
            if (last.depth, last.closer) == (self.depth, closer) and last.opener.kind != token.kind:
                return
        self.open.append(_Bracket(opener, closer, self.depth, self.margin, self.indent))
        self.open[-1].is_block = is_word

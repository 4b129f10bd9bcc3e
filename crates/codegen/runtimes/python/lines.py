# ellkay:begin imports
from __future__ import annotations

import re
from bisect import bisect_right
from typing import NamedTuple

from .characters import _INVISIBLE, _character_at, _columns_of
from .events import Error
from .tables import _BYTE_ORDER_MARK

# ellkay:end

# Byte offsets to lines and columns.

# Characters are counted ahead in blocks, so that a look-up in one long line is quick too.
_BLOCK = 128
# A snippet cuts a long line this many bytes before and after the start of what is marked.
_REACH = 80


def _as_bytes(source: str | bytes) -> bytes:
    if isinstance(source, str):
        # A lone surrogate becomes bytes that no token matches, and so a syntax error.
        return source.encode(errors="surrogatepass")
    return source if isinstance(source, bytes) else bytes(memoryview(source))


class Position(NamedTuple):
    """A place in a text. Both numbers start at 1, and columns count characters."""

    line: int
    column: int

    def __str__(self) -> str:
        return f"{self.line}:{self.column}"


class LineIndex:
    """Turns UTF-8 byte offsets into lines and columns.

    LF, CRLF and a lone CR each end a line. A byte that is not valid UTF-8 counts as one
    character, as does a lone surrogate in a `str`, and a leading byte order mark as none.
    """

    def __init__(self, source: str | bytes) -> None:
        self._data = data = _as_bytes(source)
        self._line_starts = [len(_BYTE_ORDER_MARK) if data.startswith(_BYTE_ORDER_MARK) else 0]
        self._line_starts += (found.end() for found in re.finditer(rb"\r\n?|\n", data))
        # The handler under which the text encodes to `data` again.
        self._errors = "surrogatepass" if isinstance(source, str) else "surrogateescape"
        self._text = data.decode(errors=self._errors)
        self._block_starts = [0]
        for at in range(0, len(self._text) - _BLOCK + 1, _BLOCK):
            size = len(self._text[at : at + _BLOCK].encode(errors=self._errors))
            self._block_starts.append(self._block_starts[-1] + size)

    def position(self, offset: int) -> Position:
        """The place of the character that holds `offset`, or of the end if it is past that."""
        offset = max(offset, self._line_starts[0])
        line = bisect_right(self._line_starts, offset)
        return Position(line, self._before(offset) - self._before(self._line_starts[line - 1]) + 1)

    def snippet(self, error: Error) -> str:
        """Shows an error in this text, on several lines. Put the file's name and `:` before it."""
        position = self.position(error.start)
        text, gutter = f"{position}: {error.message}\n", len(str(position.line))
        if opener := error.opener:
            text += self._excerpt(gutter, opener.start, opener.start, "-") + " opened here\n"
        return text + self._excerpt(gutter, error.start, error.end, "^") + "\n"

    def _excerpt(self, gutter: int, start: int, end: int, mark: str) -> str:
        """The line on which a span starts, and under it one with marks, which is left open."""
        data, line = self._data, self.position(start).line
        first, last = self._line_starts[line - 1], len(data)
        if line < len(self._line_starts):
            following = self._line_starts[line]
            last = following - 1 - data.endswith(b"\r\n", first, following)
        start = min(max(start, first), last)
        at = max(first, start - _REACH)
        while first < at < start and data[at] & 0xC0 == 0x80:
            at += 1
        shown = "..." if at > first else ""
        before, marked = len(shown), 0
        while at < min(last, start + _REACH):
            character, length = _character_at(data, at)
            if (columns := _columns_of(character)) == _INVISIBLE:
                character, columns = ("    ", 4) if character == "\t" else ("\ufffd", 1)
            before += columns * (at < start)
            marked += columns * (start <= at < end)
            shown, at = shown + character, at + length
        shown += "..." if at < last else ""
        return f"{line:{gutter}} | {shown}\n{' ' * gutter} | {' ' * before}{mark * max(marked, 1)}"

    def _before(self, offset: int) -> int:
        """How many characters end at or before `offset`."""
        block = bisect_right(self._block_starts, offset) - 1
        count, left = block * _BLOCK, offset - self._block_starts[block]
        for character in self._text[count : count + _BLOCK]:
            left -= len(character.encode(errors=self._errors))
            if left < 0:
                break
            count += 1
        return count

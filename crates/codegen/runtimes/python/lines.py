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
# What a text can be measured in.
_IN_BYTES, _IN_CHARACTERS, _IN_UTF16 = range(3)
# A snippet cuts a long line this many bytes before and after the start of what is marked.
_REACH = 80


def _as_bytes(source: str | bytes) -> bytes:
    if isinstance(source, str):
        # A lone surrogate becomes bytes that no token matches, and so a syntax error.
        return source.encode(errors="surrogatepass")
    return source if isinstance(source, bytes) else bytes(memoryview(source))


class Position(NamedTuple):
    """A place in a text. Both numbers start at 1, and columns count characters or UTF-16 units."""

    line: int
    column: int

    def __str__(self) -> str:
        return f"{self.line}:{self.column}"


class LineIndex:
    """Turns UTF-8 byte offsets into lines and columns, and back.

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
        # For the start of each block, how much text stands before it in each measure.
        self._marks = [[0], [0], [0]]
        for at in range(0, len(self._text) - _BLOCK + 1, _BLOCK):
            for measure, marks in enumerate(self._marks):
                marks.append(marks[-1] + self._size(self._text[at : at + _BLOCK], measure))

    def position(self, offset: int) -> Position:
        """The place of the character that holds `offset`, or of the end if it is past that."""
        return self._locate(offset, _IN_CHARACTERS)

    def utf16_position(self, offset: int) -> Position:
        """Like `position`, with columns in UTF-16 units, as editors count."""
        return self._locate(offset, _IN_UTF16)

    def offset(self, position: tuple[int, int]) -> int | None:
        """The offset of a place, if its line exists. A column past the line's end gives that end."""
        return self._find(*position, _IN_CHARACTERS)

    def utf16_offset(self, position: tuple[int, int]) -> int | None:
        """Like `offset`, with columns in UTF-16 units."""
        return self._find(*position, _IN_UTF16)

    def string_index(self, offset: int) -> int:
        """The index in the source `str` of the character that holds `offset`."""
        return self._convert(offset, _IN_BYTES, _IN_CHARACTERS)

    def offset_of_index(self, index: int) -> int:
        """The offset of the character at this index of the source `str`."""
        return self._convert(index, _IN_CHARACTERS, _IN_BYTES)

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
        first, last = self._line_starts[line - 1], self._line_end(line)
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

    def _line_end(self, line: int) -> int:
        """Where a line's break begins."""
        if line == len(self._line_starts):
            return len(self._data)
        following = self._line_starts[line]
        return following - 1 - self._data.endswith(b"\r\n", 0, following)

    def _locate(self, offset: int, measure: int) -> Position:
        offset = max(offset, self._line_starts[0])
        line = bisect_right(self._line_starts, offset)
        before = self._convert(self._line_starts[line - 1], _IN_BYTES, measure)
        return Position(line, self._convert(offset, _IN_BYTES, measure) - before + 1)

    def _find(self, line: int, column: int, measure: int) -> int | None:
        if not 1 <= line <= len(self._line_starts) or column < 1:
            return None
        wanted = self._convert(self._line_starts[line - 1], _IN_BYTES, measure) + column - 1
        return min(self._convert(wanted, measure, _IN_BYTES), self._line_end(line))

    def _convert(self, amount: int, source: int, target: int) -> int:
        """Measures anew the most whole characters that are no more than `amount`."""
        amount = max(amount, 0)
        block = bisect_right(self._marks[source], amount) - 1
        left = amount - self._marks[source][block]
        text = self._text[block * _BLOCK : block * _BLOCK + min(left, _BLOCK)]
        # No character measures more than four, so this cuts none that fits.
        while (excess := self._size(text, source) - left) > 0:
            text = text[: -excess // 4]
        return self._marks[target][block] + self._size(text, target)

    def _size(self, text: str, measure: int) -> int:
        if measure == _IN_CHARACTERS or text.isascii():
            return len(text)
        if measure == _IN_BYTES:
            return len(text.encode(errors=self._errors))
        return len(text.encode("utf-16-le", "surrogatepass")) // 2

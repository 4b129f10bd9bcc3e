# ellkay:begin imports
from __future__ import annotations

import re
from bisect import bisect_right
from typing import NamedTuple

from .tables import _BYTE_ORDER_MARK

# ellkay:end

# Byte offsets to lines and columns.

# Characters are counted ahead in blocks, so that a look-up in one long line is quick too.
_BLOCK = 128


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
        data = _as_bytes(source)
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

# ellkay:begin imports
from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from typing import Any

from .tables import _DEDENT, _INDENT, _NEWLINE

# ellkay:end

# Indentation, under `@layout`.

_TAB_STOP = 8


class _Indentation:
    """The off-side rule: measures each line, and keeps the stack of open blocks."""

    def __init__(self) -> None:
        # Each block's column, and that of the last bad dedent out of it. Lines there count as
        # part of the block, so that one mistake gives one error.
        self.blocks: list[tuple[int, int]] = []
        # Whether the line has had no real token yet, and nothing but indentation yet.
        self.at_line_start = bool(_NEWLINE)
        self.measuring = True
        # Bytes of a byte order mark that the grammar's own tokens match.
        self.ignored = 0
        self.column = 0

    def start_line(self) -> None:
        self.at_line_start = self.measuring = True
        self.ignored = self.column = 0

    def measure(self, text: bytes, is_real: bool) -> None:
        self.measuring = not is_real
        for byte in text:
            if self.ignored:
                self.ignored -= 1
            elif byte == ord(" "):
                self.column += 1
            elif byte == ord("\t"):
                self.column += _TAB_STOP - self.column % _TAB_STOP
            elif byte == ord("\f"):
                self.column = 0
            else:
                # A continuation in the first column leaves it to the next line to be indented.
                self.measuring &= not self.column and text.endswith((b"\n", b"\r"))
                return

    def steps(self, journal: deque[Any], at: int) -> Iterator[int]:
        """The kinds that stand before a line's first real token; 0 is a bad dedent."""
        blocks, column = self.blocks, self.column
        if column > (blocks[-1][0] if blocks else 0):
            journal.append((at, None, len(blocks), blocks and blocks[-1]))
            blocks.append((column, column))
            yield _INDENT
        while blocks and column not in blocks[-1]:
            journal.append((at, None, len(blocks), blocks[-1]))
            if column <= (blocks[-2][0] if len(blocks) > 1 else 0):
                blocks.pop()
                yield _DEDENT
            else:
                blocks[-1] = (blocks[-1][0], column)
                yield 0

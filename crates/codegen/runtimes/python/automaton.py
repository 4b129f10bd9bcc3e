# ellkay:begin imports
from __future__ import annotations

import re
from collections.abc import Callable

from .tables import (
    _CLASSES,
    _CONTEXT_TOKENS,
    _MODES,
    _NEWLINE,
    _TOKEN_KINDS,
    _TOKENS,
    _TRANSITIONS,
    TokenKind,
    _Lazy,
)

# ellkay:end

# The lexer's automata in the form that Python runs fastest: a row for each state by byte, and a
# regular expression that takes many steps in one call. Both are made on first use.

# Accepts from here up depend on the next byte, and have a row of `_CONDITIONS`.
_CONDITIONAL = 0x8000
# In a row, says that the state's leap should take this byte.
_LEAP = -1
# A leap covers this many paths at most, since `re` is slow to compile.
_MOST_PATHS = 12
# Leaps cover ASCII alone. The paths through UTF-8 are too many.
_ASCII = 0x80

# A pattern's `match`, which cannot fail, and the state reached, by the one group that matches.
_Leap = tuple[Callable[[bytes, int], "re.Match[bytes] | None"], list[int]]

# By state. Plain lists are quicker to read than a `_Lazy`.
_BYTE_ROWS: list[list[int] | None] = [None] * len(_TRANSITIONS)
_LEAPS: list[_Leap | None] = [None] * len(_TRANSITIONS)
# Where a state with a row accepts a token that has no condition, action, fence or part in layout:
# its kind, and whether it is trivia.
_PLAIN: list[tuple[TokenKind, bool] | None] = [None] * len(_TRANSITIONS)
# The dead state.
_BYTE_ROWS[0] = [0] * 256


class _Mode:
    def __init__(self, number: int) -> None:
        self.number = number
        self.start, classes, self.has_layout = _MODES[3 * number : 3 * number + 3]
        self.columns = _CLASSES[classes : classes + 256]
        self.first_row = [_TRANSITIONS[self.start + column] for column in self.columns]
        self.edges = _Lazy(self.ascii_edges)

    def ascii_edges(self, state: int) -> dict[int, bytearray]:
        """The bytes that lead from a state to each live one."""
        edges: dict[int, bytearray] = {}
        for byte, column in enumerate(self.columns[:_ASCII]):
            if target := _TRANSITIONS[state + column]:
                edges.setdefault(target, bytearray()).append(byte)
        return edges

    def row(self, state: int) -> list[int]:
        row = [_TRANSITIONS[state + column] for column in self.columns]
        for target, taken in self.edges[state].items():
            # A last step is cheaper than a call.
            if self.edges[target]:
                for byte in taken:
                    row[byte] = _LEAP
        kind = _TRANSITIONS[state]
        is_plain = 0 < kind < _CONDITIONAL and _TOKENS[kind] < 2 and kind != _NEWLINE
        # ellkay:if context
        is_plain = is_plain and _CONTEXT_TOKENS[3 * kind : 3 * kind + 3 : 2] == [kind, 0]
        # ellkay:endif
        if is_plain:
            _PLAIN[state] = _TOKEN_KINDS[kind], bool(_TOKENS[kind])
        # Last, since another thread may use the row at once.
        _BYTE_ROWS[state] = row
        return row

    def leap(self, state: int) -> _Leap:
        """Unrolls the automaton from `state` into a tree, shortest paths first.

        No byte fits two branches, and each fork may stop, so the pattern never backtracks.
        """
        states, forks = [state], list[range]()
        for source in states:
            targets = [target for target in self.edges[source] if target != source]
            if forks and len(states) + len(targets) > _MOST_PATHS:
                targets = []
            forks.append(range(len(states), len(states) + len(targets)))
            states += targets
        reached = [0]

        def spell(path: int) -> bytes:
            edges = self.edges[states[path]]
            loop = _byte_set(edges[states[path]]) + b"*" if states[path] in edges else b""
            branches = [_byte_set(edges[states[fork]]) + spell(fork) for fork in forks[path]]
            reached.append(states[path])
            return b"%b(?:%b)" % (loop, b"|".join([*branches, b"()"]))

        leap = _LEAPS[state] = re.compile(spell(0)).match, reached
        return leap


def _byte_set(members: bytearray) -> bytes:
    """A class of ranges, which `re` compiles sooner than one of single bytes."""
    firsts = [byte for byte in members if not byte or byte - 1 not in members]
    lasts = [byte for byte in members if byte + 1 not in members]
    return b"[%b]" % b"".join(b"\\x%02x-\\x%02x" % pair for pair in zip(firsts, lasts))


_MODE_TABLE = _Lazy(_Mode)

# ellkay:begin imports
from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from .tables import _CODE, _KINDS, _LOOKAHEAD, _MEMBERS, _POINTS, _ROWS, _STATES, _Lazy

# ellkay:end

# Reading the parser's tables. A word of code has its operation in the low four bits, and an
# argument above them.

_SWITCH = 0  # Branches on the next token.
_TAKE = 1  # Consumes it. The argument is `pushes put off << 16 | rename`.
_ENTER = 2
_EXIT = 3
_WRAP = 4
_PUSH = 5  # Pushes a state to return to.
_JUMP = 6
_RETURN = 7
_OPEN = 8  # Notes that the next token opens a bracket.
_GUARD = 9  # Fails unless some open rule can go on with the next token.
_FAIL = 10
_PEEK = 11  # Branches on the tokens after the next.
_FINISH = 12
# ellkay:if defers
_DEFER = 13  # Takes a choice that threads have left or a test settles, or else starts threads.

# The choice with which a test says that its tokens do not settle the decision.
_DEFERRED = 1 << 24
# ellkay:endif

# Each state's routine. State 0 means finished, and so does its address.
_FINISHED = -1
_ADDRESSES = [_FINISHED, *_STATES[4::4]]

# No search of the stack passes more frames than this, so that errors cost a constant each.
_SEARCH_DEPTH = 64
# A deep decision that is still open after this many tokens takes its default.
_MOST_PEEKED_TOKENS = 1024


class _Point(NamedTuple):
    """An item of a rule, as recovery sees it."""

    # The tokens that it can begin with, and that it or a later item of its rule can.
    first: frozenset[int]
    sync: frozenset[int]
    following: int
    # The state that parses the item, or 0 where the node of kind `exit` closes.
    state: int
    exit: int
    is_optional: bool
    opens: bool
    # The kind of the token whose bracket it closes, or 0.
    closes: int


def _unpack_point(number: int) -> _Point:
    first, sync, following, state, node, flags, closes = _POINTS[7 * number : 7 * number + 7]
    is_optional, opens = bool(flags & 1), bool(flags & 2)
    return _Point(
        _MEMBERS[first], _MEMBERS[sync], following, state, node, is_optional, opens, closes
    )


def _unpack_edges(node: int) -> dict[int, int]:
    """A deep decision's targets by kind: `choice << 1 | 1` or `node << 1`."""
    edges: dict[int, int] = {}
    for at in range(node + 3, node + 3 + 2 * _LOOKAHEAD[node], 2):
        for kind in _MEMBERS[_LOOKAHEAD[at]]:
            edges.setdefault(kind, _LOOKAHEAD[at + 1])
    return edges


_POINT_TABLE = _Lazy(_unpack_point)
_EDGES = _Lazy(_unpack_edges)


def _closing_points() -> list[_Point]:
    """Those that close a bracket. A large grammar has too many others to unpack them all."""
    return [_POINT_TABLE[number] for number, closes in enumerate(_POINTS[6::7]) if closes]


def _kinds_among(symbols: frozenset[int]) -> list[int]:
    """The symbols that are kinds too, in order."""
    return sorted(symbol for symbol in symbols if symbol < _KINDS)


def _arm_number(rows: list[int], row: int, bounds: int, symbol: int) -> int:
    first = bounds >> 16
    # ellkay:if pages
    # A long row has the number of a page for each 32 symbols, and shares those pages.
    if 0 <= symbol >> 5 < first - 0x8000:
        return rows[rows[row + (symbol >> 5)] << 5 | symbol & 31]
    # ellkay:endif
    return rows[row + symbol - first] if 0 <= symbol - first < bounds & 0xFFFF else 0


def _switch(at: int, kind: int) -> int:
    """The address of the arm for `kind` of the switch at `at`."""
    return _CODE[at + 2 + _arm_number(_ROWS, _CODE[at] >> 4, _CODE[at + 1], kind)]


def _decide(at: int, look: Callable[[int], int], taken: int) -> tuple[int, int, int]:
    """Follows the deep decision at `at`, from `taken` tokens ahead.

    Gives the address of its choice; the place of a token that fits no choice, or 0; and the node
    that found so.
    """
    node = _CODE[at] >> 4
    for depth in range(1, _MOST_PEEKED_TOKENS + 1):
        target = _EDGES[node].get(look(taken + depth))
        if target is None:
            return _CODE[at + 2 + _LOOKAHEAD[node + 1]], depth * _LOOKAHEAD[node + 2], node
        if target & 1:
            return _CODE[at + 2 + (target >> 1)], 0, node
        node = target >> 1
    return _CODE[at + 2 + _LOOKAHEAD[node + 1]], 0, node


# ellkay:if defers
def _settle(test: int, look: Callable[[int], int], taken: int) -> int:
    """A test's choice, from `taken` tokens ahead. `test` is 0, or 1 + its first node."""
    if not test:
        return _DEFERRED
    node = test - 1
    for depth in range(1, _MOST_PEEKED_TOKENS + 1):
        symbol = look(taken + depth)
        target = _EDGES[node].get(symbol)
        if target is None:
            return _DEFERRED if symbol < 0 or _LOOKAHEAD[node + 2] else _LOOKAHEAD[node + 1]
        if target & 1:
            return target >> 1
        node = target >> 1
    return _LOOKAHEAD[node + 1]


# ellkay:endif
def _goes_on(state: int, symbol: int) -> bool | None:
    """Whether the rest of the rule at `state` begins with `symbol`, or None if it may be empty."""
    if symbol in _MEMBERS[_STATES[4 * state + 2]]:
        return True
    empty = _STATES[4 * state + 3]
    return None if empty == 1 or (empty and symbol in _MEMBERS[empty - 1]) else False


def _verdict(stack: list[int], symbol: int) -> bool | None:
    """Whether a caller can go on with `symbol`, or None if all within reach may end here."""
    for above in range(1, min(len(stack), _SEARCH_DEPTH) + 1):
        if (verdict := _goes_on(stack[-above], symbol)) is not None:
            return verdict
    return None


def _accepted(state: int, stack: list[int]) -> set[int]:
    """The symbols that `state` or a caller within reach can go on with."""
    accepted: set[int] = set()
    passing: frozenset[int] | None = None
    for rest in (state, *stack[: -_SEARCH_DEPTH - 1 : -1]):
        first, empty = _MEMBERS[_STATES[4 * rest + 2]], _STATES[4 * rest + 3]
        accepted |= first if passing is None else first & passing
        if not empty:
            break
        if empty > 1:
            passing = _MEMBERS[empty - 1] if passing is None else passing & _MEMBERS[empty - 1]
    return accepted

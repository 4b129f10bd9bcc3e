# ellkay:begin preamble
from __future__ import annotations

from collections.abc import Callable
from enum import IntEnum
from typing import TypeVar  # ellkay:end

# The grammar: its kinds, and the tables that the rest of this module runs.

# The kinds of node begin here, above those of all tokens.
_FIRST_NODE_KIND = 0x8000


class TokenKind(IntEnum):
    """A kind of token. `str` gives its name in the grammar."""

    # ellkay:begin tokens
    EOF = 0
    # ellkay:end

    def __str__(self) -> str:
        return _TOKEN_NAMES[self]

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)


class NodeKind(IntEnum):
    """A kind of node. `str` gives its name in the grammar. None equals a token's kind."""

    # ellkay:begin nodes
    ROOT = 0x8000
    # ellkay:end

    def __str__(self) -> str:
        return _NODE_NAMES[self - _FIRST_NODE_KIND] if _NODE_NAMES else "root"

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)


class Entry(IntEnum):
    """A rule that a parse can start from. The first is the default."""

    # ellkay:begin entries
    TOKENS = 0
    # ellkay:end


def _numbers(text: str) -> list[int]:
    return list(map(int, text.split()))


def _runs(text: str) -> list[int]:
    """Reads pairs of a count and a value."""
    numbers = _numbers(text)
    values: list[int] = []
    for at in range(0, len(numbers), 2):
        values += [numbers[at + 1]] * numbers[at]
    return values


# ellkay:begin tables
_KINDS = _BOM = _NEWLINE = _INDENT = _DEDENT = 0
_MODES = _CLASSES = _TRANSITIONS = _CONDITIONS = _TOKENS = _EFFECTS = _runs("")
_CODE = _ROWS = _STATES = _POINTS = _LOOKAHEAD = _SETS = _NAMED = _ENTRIES = _runs("")
_THREAD_STEPS = _THREAD_ROWS = _THREAD_TARGETS = _THREAD_ARMS = _THREAD_STATES = _runs("")
_TEXTS = _ALIASES = _POINT_NAMES = _STEP_NAMES = _NAME_LISTS = _INSIDES = _WIDTHS = _runs("")
_THREAD_CALLEES = _SYMBOLS = _CONTEXT_WIDTH = 0
_CONTEXT_TOKENS = _CONTEXT_SYMBOLS = _CONTEXT_KINDS = _CONTEXT_BYTES = _runs("")
_CONTEXT_SCANS = _CONTEXT_RESCANS = _runs("")
_SHAPES = _runs("")
_LABEL_NAMES = [""]
_TOKEN_NAMES = _NODE_NAMES = _WORDS = [""]
# ellkay:end

_UNMATCHED = _KINDS - 1
_BYTE_ORDER_MARK = b"\xef\xbb\xbf"
# By symbol. Rules read symbols: in most grammars each is a kind, and in some it tells a gap too.
_TOKEN_KINDS = list(TokenKind)
# ellkay:if context
_TOKEN_KINDS += [_TOKEN_KINDS[kind] for kind in _CONTEXT_KINDS[2 * _KINDS :: 2]]
# ellkay:endif

_Value = TypeVar("_Value")


class _Lazy(dict[int, _Value]):
    """A table that works out each entry on first use, which keeps the import quick.

    An entry depends on its key alone, so threads may share the table.
    """

    def __init__(self, compute: Callable[[int], _Value]) -> None:
        super().__init__()
        self.compute = compute

    def __missing__(self, key: int) -> _Value:
        value = self[key] = self.compute(key)
        return value


def _shape_list(offset: int) -> list[int]:
    return _SHAPES[offset + 1 : offset + 1 + _SHAPES[offset]]


def _unpack_set(offset: int) -> frozenset[int]:
    words = enumerate(_SETS[offset : offset + (_SYMBOLS + 31) // 32])
    return frozenset(32 * at + k for at, word in words if word for k in range(32) if word >> k & 1)


# The symbols in each set.
_MEMBERS = _Lazy(_unpack_set)

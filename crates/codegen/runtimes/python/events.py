# ellkay:begin imports
from __future__ import annotations

from enum import Enum
from typing import TYPE_CHECKING, NamedTuple

from .tables import _TOKEN_KINDS, _TOKEN_NAMES, _WORDS, NodeKind, TokenKind

if TYPE_CHECKING:
    from .tree import Node

# ellkay:end

# Events: what a parser reports.


class Event:
    """One step of a parse: an `Enter`, `Wrap`, `Exit`, `Token`, `Garbage` or `Error`.

    Events are balanced, and their tokens spell the input. `str` gives an event's line in
    `ellkay parse --format events`.
    """

    __slots__ = ()

    def __repr__(self) -> str:
        return f"<{self}>"


class _Boundary(Event):
    """The start or end of a node. Each exists once, and all parses share it."""

    __slots__ = ("_kind", "_line")
    __match_args__ = ("kind",)

    def __init__(self, kind: NodeKind) -> None:
        self._kind = kind
        self._line = f"{type(self).__name__.lower()} {kind}"

    @property
    def kind(self) -> NodeKind:
        """The node's kind."""
        return self._kind

    def __str__(self) -> str:
        return self._line

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Boundary) and self._line == other._line

    def __hash__(self) -> int:
        return hash(self._line)


class Enter(_Boundary):
    """A node opens."""

    __slots__ = ()


class Wrap(_Boundary):
    """A node opens whose first child is the node that has just closed."""

    __slots__ = ()


class Exit(_Boundary):
    """The innermost open node closes."""

    __slots__ = ()


_ENTERS = [Enter(kind) for kind in NodeKind]
_WRAPS = [Wrap(kind) for kind in NodeKind]
_EXITS = [Exit(kind) for kind in NodeKind]
# Recovery has left out a child here. Only the builder of trees is given this.
_GAP_EVENT = Event()


class Token(Event):
    """A token that the grammar consumed, or trivia. `start` and `end` count UTF-8 bytes."""

    __slots__ = (
        "_parent",
        "_source",
        # ellkay:if context
        "_symbol",
        # ellkay:endif
        "end",
        "is_trivia",
        "kind",
        "start",
    )
    __match_args__ = ("kind",)

    # There is no `__init__`, whose call would cost as much as scanning a token.
    kind: TokenKind
    start: int
    end: int
    is_trivia: bool
    _parent: Node
    _source: bytes
    # ellkay:if context
    _symbol: int
    # ellkay:endif

    def _fill(self, kind: int, start: int, end: int, is_trivia: bool, source: bytes) -> Token:
        self.kind, self.is_trivia = _TOKEN_KINDS[kind], is_trivia
        self.start, self.end, self._source = start, end, source
        # ellkay:if context
        self._symbol = kind
        # ellkay:endif
        return self

    @property
    def data(self) -> bytes:
        """The token's bytes."""
        return self._source[self.start : self.end]

    @property
    def text(self) -> str:
        """The token's text, with U+FFFD for what is not UTF-8."""
        return self.data.decode(errors="replace")

    @property
    def parent(self) -> Node | None:
        """The node that holds it directly, if it is in a tree."""
        return getattr(self, "_parent", None)

    def __str__(self) -> str:
        return f"token {self.start}..{self.end} {_TOKEN_NAMES[self.kind]}"


class Garbage(Token):
    """A token that recovery passed over."""

    __slots__ = ()

    def __str__(self) -> str:
        return f"garbage {self.start}..{self.end} {_TOKEN_NAMES[self.kind]}"


class ErrorKind(Enum):
    """What went wrong. Later versions may add kinds."""

    UNEXPECTED = 0
    """No valid input goes on with the token that was found."""
    BAD_DEDENT = 1
    """A line is indented to a column at which no open block began."""
    UNCLOSED_TRIVIA = 2
    """The input ends inside a mode that trivia pushed, such as a nested comment."""
    TOO_DEEP = 3
    """A stack passed `max_depth`. The rest of the input is garbage."""
    TOO_AMBIGUOUS = 5
    """A deferred decision passed `max_work`. The parse goes on with the best reading so far."""


class Opener(NamedTuple):
    """The token that opened a bracket or a mode."""

    kind: TokenKind
    start: int


class Edit(NamedTuple):
    """A change to the text that mends an error: `text` replaces the bytes `start` to `end`."""

    start: int
    end: int
    text: str


_FIXED_MESSAGES = {
    ErrorKind.BAD_DEDENT: "this indentation matches no open block",
    ErrorKind.UNCLOSED_TRIVIA: "unexpected end of input",
    ErrorKind.TOO_DEEP: "nesting is deeper than the stack limit (max depth)",
}


class Error(Event):
    """A syntax error. It is data, and is never raised."""

    __slots__ = ("_subject", "edit", "end", "expected", "found", "kind", "opener", "start")
    __match_args__ = ("kind",)

    def __init__(self, kind: ErrorKind, start: int, end: int) -> None:
        self.kind = kind
        self.start = start
        self.end = end
        self.found: TokenKind | None = None
        """The token that was found, if the kind is `UNEXPECTED`."""
        self.expected: tuple[TokenKind, ...] = ()
        """The tokens that would have been accepted."""
        self.opener: Opener | None = None
        """What the error leaves without its closer."""
        self.edit: Edit | None = None
        """The repair, if the text after it then parses and it involves no guess at a value."""
        # What is unexpected, or the name of the rule that is too ambiguous.
        self._subject = ""

    @property
    def message(self) -> str:
        """One line for people."""
        if self.kind is ErrorKind.TOO_AMBIGUOUS:
            rule = self._subject
            return f"{rule} has more readings here than the limit on work allows (max work)"
        message = _FIXED_MESSAGES.get(self.kind, self._subject)
        return f"{message}; {_WORDS[self.opener.kind]} is not closed" if self.opener else message

    def __str__(self) -> str:
        return f"error {self.start}..{self.end} {self.message}"

# ellkay:begin imports
from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from .events import Enter, Error, Event, Exit, Token, Wrap
from .lexer import _Fault, _Lexer
from .lines import _as_bytes
from .parser import _Parser
from .tables import _ENTRIES, Entry, NodeKind

# ellkay:end

# Tokens, events and trees.

_MAX_DEPTH = 1_000_000
_FIRST_ENTRY = Entry(0)


def _checked(max_depth: int) -> int:
    if max_depth < 1:
        raise ValueError(f"max_depth must be at least 1, not {max_depth}")
    return max_depth


def tokens(source: str | bytes, *, max_depth: int = _MAX_DEPTH) -> Iterator[Token]:
    """Every token, trivia too. `max_depth` limits the mode stack."""
    for token in _Lexer(_as_bytes(source), _checked(max_depth)).run():
        if not token.kind:
            return
        if not isinstance(token, _Fault):
            yield token


def events(
    source: str | bytes,
    entry: Entry = _FIRST_ENTRY,
    *,
    trivia: bool = True,
    max_depth: int = _MAX_DEPTH,
) -> Iterator[Event]:
    """The events of a parse. `max_depth` limits the parser's stack and the mode stack."""
    parser = _Parser(_as_bytes(source), _ENTRIES[entry], trivia, _checked(max_depth))
    return chain.from_iterable(parser.batches())


class Node:
    """A node of a tree. `start` and `end` count UTF-8 bytes."""

    __slots__ = ("_source", "children", "end", "kind", "start")
    __match_args__ = ("kind", "children")

    # As for `Token`, an `__init__` would cost too much.
    kind: NodeKind
    start: int
    end: int
    children: list[Node | Token]
    """The nodes and tokens directly below, trivia and garbage too."""
    _source: bytes

    @property
    def data(self) -> bytes:
        """The node's bytes."""
        return self._source[self.start : self.end]

    @property
    def text(self) -> str:
        """The node's text, with U+FFFD for what is not UTF-8."""
        return self.data.decode(errors="replace")

    def walk(self) -> Iterator[Node | Token]:
        """This node and all below it, parents first. It does not recurse."""
        waiting: list[Node | Token] = [self]
        while waiting:
            element = waiting.pop()
            yield element
            if isinstance(element, Node):
                waiting += reversed(element.children)

    def __repr__(self) -> str:
        return f"<node {self.start}..{self.end} {self.kind}>"


class Tree(NamedTuple):
    """A lossless tree: the tokens below its root spell the input, whatever errors that has."""

    root: Node
    errors: list[Error]


def parse(source: str | bytes, entry: Entry = _FIRST_ENTRY, *, max_depth: int = _MAX_DEPTH) -> Tree:
    """The tree of a parse. `max_depth` limits the parser's stack and the mode stack."""
    data, offset = _as_bytes(source), 0
    errors: list[Error] = []
    parents: list[Node] = []
    node = root = Node()
    root.kind, root.start, root._source = NodeKind(0), 0, data
    children = root.children = []
    for event in events(data, entry, max_depth=max_depth):
        if type(event) is Token:
            children.append(event)
            offset = event.end
        elif type(event) is Exit:
            node.end = offset
            node = parents.pop()
            children = node.children
        elif type(event) is Enter or type(event) is Wrap:
            parents.append(node)
            node = Node()
            node.kind, node.start, node._source = event._kind, offset, data
            node.children = []
            if type(event) is Wrap:
                node.children.append(children.pop())
                node.start = node.children[0].start
            children.append(node)
            children = node.children
        elif isinstance(event, Token):
            children.append(event)
            offset = event.end
        elif isinstance(event, Error):
            errors.append(event)
    # The first outermost node adopts all that lies outside it.
    for at, child in enumerate(root.children):
        if isinstance(child, Node):
            root.kind, root.children[at : at + 1] = child.kind, child.children
            break
    root.end = offset
    return Tree(root, errors)

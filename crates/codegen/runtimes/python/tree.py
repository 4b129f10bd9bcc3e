# ellkay:begin imports
from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from .api import _FIRST_ENTRY, _MAX_DEPTH, _MAX_WORK, events
from .events import Enter, Error, Exit, Token, Wrap
from .lines import _as_bytes
from .tables import Entry, NodeKind

# ellkay:end

# Trees.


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


def parse(
    source: str | bytes,
    entry: Entry = _FIRST_ENTRY,
    *,
    max_depth: int = _MAX_DEPTH,
    max_work: int = _MAX_WORK,
) -> Tree:
    """The tree of a parse. The limits are those of `events`."""
    data, offset = _as_bytes(source), 0
    errors: list[Error] = []
    parents: list[Node] = []
    node = root = Node()
    root.kind, root.start, root._source = NodeKind(0), 0, data
    children = root.children = []
    for event in events(data, entry, max_depth=max_depth, max_work=max_work):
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

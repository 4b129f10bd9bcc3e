# ellkay:begin imports
from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain
from typing import NamedTuple

from .api import _FIRST_ENTRY, _MAX_DEPTH, _MAX_WORK, _new_parser
from .events import Enter, Error, Exit, Token, Wrap
from .fields import _RECORDS, _find_field, _with_gaps
from .lines import _as_bytes
from .tables import _FIRST_NODE_KIND, Entry, NodeKind

# ellkay:end

# Trees.


class Node:
    """A node of a tree. `start` and `end` count UTF-8 bytes."""

    __slots__ = ("_gaps", "_source", "children", "end", "kind", "parent", "start")
    __match_args__ = ("kind", "children")

    # As for `Token`, an `__init__` would cost too much.
    kind: NodeKind
    start: int
    end: int
    children: list[Node | Token]
    """The nodes and tokens directly below, trivia and garbage too."""
    parent: Node | None
    """The node that holds it directly. Only the root has none."""
    # How many children stand before each that recovery has left out.
    _gaps: list[int] | None
    _source: bytes

    @property
    def data(self) -> bytes:
        """The node's bytes."""
        return self._source[self.start : self.end]

    @property
    def text(self) -> str:
        """The node's text, with U+FFFD for what is not UTF-8."""
        return self.data.decode(errors="replace")

    def field(self, label: str) -> Node | Token | None:
        """The first child with this label, if there is one."""
        return next(iter(self.fields(label)), None)

    def fields(self, label: str) -> list[Node | Token]:
        """The children with this label, in order. One that is missing moves no other to it."""
        slot = _RECORDS[self.kind].slots.get(label)
        return [] if slot is None else _find_field(self, slot)

    def walk(self, descend: Callable[[Node], bool] | None = None) -> Iterator[Node | Token]:
        """This node and all below it, parents first. It does not recurse.

        It leaves out what is below a node for which `descend` is false.
        """
        waiting: list[Node | Token] = [self]
        while waiting:
            element = waiting.pop()
            yield element
            if isinstance(element, Node) and (descend is None or descend(element)):
                waiting += reversed(element.children)

    def __repr__(self) -> str:
        return f"<node {self.start}..{self.end} {self.kind}>"


class Tree(NamedTuple):
    """A lossless tree: the tokens below its root spell the input, whatever errors that has."""

    root: Node
    errors: list[Error]

    def token_at(self, offset: int) -> Token | None:
        """The token that holds the byte at `offset`, which may be trivia or garbage."""
        if not 0 <= offset < self.root.end:
            return None
        element: Node | Token = self.root
        while isinstance(element, Node):
            low, high = 0, len(element.children) - 1
            while low < high:
                middle = (low + high) // 2
                if element.children[middle].end <= offset:
                    low = middle + 1
                else:
                    high = middle
            element = element.children[low]
        return element


def parse(
    source: str | bytes,
    entry: Entry = _FIRST_ENTRY,
    *,
    max_depth: int = _MAX_DEPTH,
    max_work: int = _MAX_WORK,
) -> Tree:
    """The tree of a parse. The limits are those of `events`."""
    data, offset = _as_bytes(source), 0
    parser = _new_parser(data, entry, True, max_depth, max_work)
    parser.reporter.keeps_gaps = True
    errors: list[Error] = []
    node = root = Node()
    root.kind, root.start, root._source = NodeKind(_FIRST_NODE_KIND), 0, data
    root.parent = root._gaps = None
    children = root.children = []
    for event in chain.from_iterable(parser.batches()):
        if type(event) is Token:
            children.append(event)
            event._parent = node
            offset = event.end
        elif type(event) is Exit:
            node.end = offset
            node = node.parent or root
            children = node.children
        elif type(event) is Enter or type(event) is Wrap:
            parent, node = node, Node()
            node.kind, node.start, node._source = event._kind, offset, data
            node.parent, node._gaps, node.children = parent, None, []
            if type(event) is Wrap and isinstance(operand := children.pop(), Node):
                node.children.append(operand)
                node.start, operand.parent = operand.start, node
            children.append(node)
            children = node.children
        elif isinstance(event, Token):
            children.append(event)
            event._parent = node
            offset = event.end
        elif isinstance(event, Error):
            errors.append(event)
        else:
            node._gaps = node._gaps or []
            node._gaps.append(len(children))
    root.end = offset
    _raise_first_node(root)
    return Tree(root, errors)


def _raise_first_node(root: Node) -> None:
    """The first outermost node adopts all that lies outside it."""
    parts = list(_with_gaps(root))
    for at, part in enumerate(parts):
        if isinstance(part, Node):
            root.kind, parts[at : at + 1] = part.kind, _with_gaps(part)
            break
    root.children, root._gaps = [], []
    for part in parts:
        if part is None:
            root._gaps.append(len(root.children))
            continue
        root.children.append(part)
        if isinstance(part, Node):
            part.parent = root
        else:
            part._parent = root

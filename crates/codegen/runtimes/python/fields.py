# ellkay:begin imports
from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from .align import _GAP_KIND, _SHAPES_BY_OFFSET
from .events import Token
from .tables import _FIRST_NODE_KIND, _LABEL_NAMES, _SHAPES, _Lazy, _shape_list

if TYPE_CHECKING:
    from .tree import Node

# ellkay:end

# Children by label.
#
# A node kind's record is a list in `_SHAPES`: the offset of its edges, its number of labels, and for
# each field its label, its lookup, its kinds and its edges.

# The lookups of a field whose kinds no other child has, and of one that only the whole rule tells.
# Above them comes 2 + a fixed position.
_BY_KIND, _ALIGNED = 0, 1


class _Record:
    def __init__(self, kind: int) -> None:
        words = _shape_list(_SHAPES[kind - _FIRST_NODE_KIND])
        self.edges = words[0]
        self.slots = {_LABEL_NAMES[words[2 + 4 * slot]]: slot for slot in range(words[1])}
        self.fields = [
            (words[at + 1], set(_shape_list(words[at + 2])), set(_shape_list(words[at + 3])))
            for at in range(2, len(words), 4)
        ]


_RECORDS = _Lazy(_Record)


def _is_wanted(child: Node | Token) -> bool:
    """Whether the grammar asked for this child."""
    return not child.is_trivia if type(child) is Token else not isinstance(child, Token)


def _find_field(node: Node, slot: int) -> list[Node | Token]:
    record = _RECORDS[node.kind]
    kinds = record.fields[slot][1]
    # ellkay:if aligns
    lookup, _, edges = record.fields[slot]
    if lookup != _BY_KIND:
        children = [child for child in _with_gaps(node) if child is None or _is_wanted(child)]
        if lookup > _ALIGNED and None not in children[: lookup - 1]:
            return [it for it in children[lookup - 2 : lookup - 1] if it and it.kind in kinds]
        shape = _SHAPES_BY_OFFSET[record.edges]
        placed = zip(children, shape.place([it.kind if it else _GAP_KIND for it in children]))
        return [it for it, edge in placed if it and edge in edges and it.kind in kinds]
    # ellkay:endif
    return [child for child in node.children if child.kind in kinds and _is_wanted(child)]


def _with_gaps(node: Node) -> Sequence[Node | Token | None]:
    """A node's children, with `None` where recovery has left one out."""
    if not node._gaps:
        return node.children
    parts: list[Node | Token | None] = []
    start = 0
    for gap in node._gaps:
        parts += [*node.children[start:gap], None]
        start = gap
    return [*parts, *node.children[start:]]

# ellkay:if views
# ellkay:begin imports
from __future__ import annotations

from typing import Any

from .events import Token
from .fields import _find_field
from .tables import _FIRST_NODE_KIND
from .tree import Node

# ellkay:end

# Typed views.


def _view_of(element: Node | Token) -> object:
    return Ast.of(element) if isinstance(element, Node) else element


# These three give `Any`, so that a checker believes the annotation beside each use.
def _required(slot: int) -> Any:
    def get(view: Ast.View) -> object:
        for child in _find_field(view.syntax, slot):
            return _view_of(child)
        # With this error, `match` goes on to the next case and `getattr` gives its default.
        raise AttributeError(f"recovery has left a child out of {view!r}")

    return property(get)


def _optional(slot: int) -> Any:
    return property(lambda view: next(map(_view_of, _find_field(view.syntax, slot)), None))


def _repeated(slot: int) -> Any:
    return property(lambda view: [_view_of(child) for child in _find_field(view.syntax, slot)])


class Ast:
    """A view for each kind of node, and a union for each choice of them.

    A child that the rule requires is typed as present, as it is in a tree without errors. Reading
    one that recovery has left out raises `AttributeError`.
    """

    @staticmethod
    def of(node: Node) -> Ast.View:
        """The view for a node's kind."""
        return _VIEWS[node.kind - _FIRST_NODE_KIND](node)

    class View:
        """A view of any node. Calling a subclass raises `ValueError` for a node of another kind."""

        def __init__(self, node: Node) -> None:
            if _VIEWS[node.kind - _FIRST_NODE_KIND] not in type(self).__mro__:
                raise ValueError(f"{node!r} is no {type(self).__name__}")
            self.syntax = node
            """The node that this is a view of."""

        def __eq__(self, other: object) -> bool:
            return isinstance(other, Ast.View) and self.syntax is other.syntax

        def __hash__(self) -> int:
            return hash(self.syntax)

        def __repr__(self) -> str:
            return f"<{type(self).__name__} {self.syntax.start}..{self.syntax.end}>"

    # ellkay:begin views
    # ellkay:end


# By node kind, which is the order in which they are defined.
_VIEWS = Ast.View.__subclasses__()
# ellkay:endif

# ellkay:if aligns
# ellkay:begin imports
from __future__ import annotations

from .tables import _Lazy, _shape_list

# ellkay:end

# Matches a node's children with its shape, an automaton that runs from state 0 to state 1.

# In place of a child's kind, where recovery has left one out.
_GAP_KIND = -1

# An intact node aligns at no cost. A gap takes one edge for free, but may stand for more or none.
_UNUSED_GAP, _MISSING_CHILD, _STRAY_CHILD, _NO_PATH = 1, 2, 1 << 20, 1 << 62

# A move is 0 to stop, or one of these plus four times its edge.
_DROP_CHILD, _TAKE_CHILD, _PASS_EDGE = 1, 2, 3


class _Shape:
    def __init__(self, offset: int) -> None:
        words = _shape_list(offset)
        # Each is its number, two states, and the kinds of the child between them, if there is one.
        self.edges = [
            (at // 3, words[at], words[at + 1], frozenset(_shape_list(words[at + 2])))
            for at in range(0, len(words), 3)
        ]
        self.states = max(words[::3] + words[1::3]) + 1
        # By state, the last edge first.
        self.leaving: list[list[int]] = [[] for _ in range(self.states)]
        for edge, start, _, _ in reversed(self.edges):
            self.leaving[start].append(edge)

    def place(self, children: list[int]) -> list[int]:
        """For each child, the edge that takes it, or -1."""
        path = None if _GAP_KIND in children else self.first_path(children)
        return self.cheapest_path(children) if path is None else path

    def first_path(self, children: list[int]) -> list[int] | None:
        """For an intact node. Depth-first in the order of edges, it finds the parser's path."""
        seen: set[int] = set()
        taken = [-1] * len(children)
        waiting = [(edge, 0) for edge in self.leaving[0]]
        while waiting:
            edge, position = waiting.pop()
            _, _, end, kinds = self.edges[edge]
            if kinds:
                if position == len(children) or children[position] not in kinds:
                    continue
                taken[position] = edge
                position += 1
            if end == 1 and position == len(children):
                return taken
            if position * self.states + end not in seen:
                seen.add(position * self.states + end)
                waiting += [(edge, position) for edge in self.leaving[end]]
        return None

    def cheapest_path(self, children: list[int]) -> list[int]:
        """For a broken node: Viterbi's algorithm, run backward so that an earlier edge wins ties."""
        moves = [[0] * self.states for _ in range(len(children) + 1)]
        costs = [0 if state == 1 else _NO_PATH for state in range(self.states)]
        for position in reversed(range(len(moves))):
            row = moves[position]
            if position < len(children):
                child, later, costs = children[position], costs, [_NO_PATH] * self.states
                for edge, start, end, kinds in self.edges:
                    fits = bool(kinds) if child == _GAP_KIND else child in kinds
                    if fits and later[end] < costs[start]:
                        costs[start], row[start] = later[end], 4 * edge + _TAKE_CHILD
                penalty = _UNUSED_GAP if child == _GAP_KIND else _STRAY_CHILD
                for state, cost in enumerate(later):
                    if cost + penalty < costs[state]:
                        costs[state], row[state] = cost + penalty, _DROP_CHILD
            # Edges are in the grammar's order, so going backward settles all but loops at once.
            changed = True
            while changed:
                changed = False
                for edge, start, end, kinds in reversed(self.edges):
                    cost = costs[end] + _MISSING_CHILD if kinds else costs[end]
                    if cost < costs[start]:
                        costs[start], row[start], changed = cost, 4 * edge + _PASS_EDGE, True
        taken, position, state = [-1] * len(children), 0, 0
        while position < len(children) and (move := moves[position][state]):
            if move % 4 == _TAKE_CHILD:
                taken[position] = move // 4
            if move % 4 != _PASS_EDGE:
                position += 1
            if move != _DROP_CHILD:
                state = self.edges[move // 4][2]
        return taken


_SHAPES_BY_OFFSET = _Lazy(_Shape)
# ellkay:endif

# ellkay:if defers
# ellkay:begin imports
from __future__ import annotations

# ellkay:end

# What threads chose, and which of several ways to one place wins. A thread's history is a chain of
# cells back to the root. Where threads meet both histories are kept, and only a survivor's are
# judged. The Rust runtime's `parser/deferred` explains deferred decisions at length.

_ROOT = 0
_NO_CELL = -1

# A cell is `(before, other, tag)`. Any tag but these makes it a call of a rule that callers share.
# The tag is then the callee's base, where its cells begin, and `other` is its last cell.
_CHOICE = -1  # `other` is the arm that was taken.
_COST = -2  # `other` is how many soft keywords were read as names.
_MERGE = -3  # `before` and `other` are two ways to one place.


class _Log:
    def __init__(self) -> None:
        self.cells = [(_NO_CELL, 0, _COST)]
        self.has_costs = False
        # The cells that the latest token has changed.
        self.merged: list[int] = []

    def add(self, before: int, other: int, tag: int) -> int:
        self.cells.append((before, other, tag))
        return len(self.cells) - 1

    def merge(self, kept: int, newcomer: int) -> None:
        """Makes `kept` stand for `newcomer` too. Its thread may have gone on, so it is changed."""
        cells = self.cells
        cells.append(cells[kept])
        cells[kept] = (len(cells) - 1, newcomer, _MERGE)
        self.merged.append(kept)

    def undo_merges(self) -> None:
        """Gives the threads before the latest token their histories back."""
        for kept in reversed(self.merged):
            self.cells[kept] = self.cells[self.cells[kept][0]]

    def settle(self, last: int) -> list[int]:
        """The arms of the history that wins among those that end at `last`, the latest first."""
        # Most survivors have met no other thread, and one pass backwards finds their arms.
        cells, arms, callers = self.cells, [], [(last, _ROOT)]
        while callers:
            at, base = callers.pop()
            while at != base:
                at, other, tag = cells[at]
                if tag == _CHOICE:
                    arms.append(other)
                elif tag >= 0:
                    callers.append((at, base))
                    at, base = other, tag
                elif tag == _MERGE:
                    if self.has_costs:
                        self.drop_dearer(last)
                    return self.least(last)[::-1]
        return arms

    def drop_dearer(self, last: int) -> None:
        """Cuts each merge down to the side that reads fewer soft keywords as names, if one does."""
        cells, todo = self.cells, [(last, _ROOT)]
        costs: dict[int, int] = {}
        while todo:
            at, base = todo[-1]
            before, other, tag = cells[at]
            other_base = base if tag == _MERGE else tag
            one = 0 if before == base else costs.get(before)
            two: int | None = other if tag == _COST else 0
            if tag not in (_CHOICE, _COST) and other != other_base:
                two = costs.get(other)
            if one is None:
                todo.append((before, base))
            elif two is None:
                todo.append((other, other_base))
            else:
                todo.pop()
                costs[at] = min(one, two) if tag == _MERGE else one + two
                if tag == _MERGE and one != two:
                    cells[at] = (before if one < two else other, 0, _COST)

    def least(self, last: int) -> list[int]:
        """Walks forwards to `last`, and takes the earliest arm wherever histories part."""
        cells = self.cells
        arms: list[int] = []
        siblings: dict[int, int] = {}
        # For each call that the walk is in, the first of its cells and its caller's children.
        calls: list[tuple[int, dict[int, int]]] = []
        at, children = _ROOT, self.link([last], _ROOT, siblings)
        while True:
            child = children.get(at, _NO_CELL)
            if child == _NO_CELL:
                if not calls:
                    return arms
                # Where the callee has ended tells the caller which of its ways goes on.
                child, children = calls.pop()
                while cells[child][1] != at:
                    child = siblings[child]
                at = child
                continue
            at, (_, arm, tag) = child, cells[child]
            if tag == _CHOICE:
                while (child := siblings[child]) != _NO_CELL:
                    if cells[child][1] < arm:
                        at, arm = child, cells[child][1]
                arms.append(arm)
            elif tag >= 0:
                # One call, which may have ended at several tokens. Its own choices tell.
                calls.append((child, children))
                ends = []
                while child != _NO_CELL:
                    ends.append(cells[child][1])
                    child = siblings[child]
                at, children = tag, self.link(ends, tag, siblings)

    def link(self, todo: list[int], base: int, siblings: dict[int, int]) -> dict[int, int]:
        """Gives the first child of each cell that leads from `base` to one of `todo`."""
        cells, reached = self.cells, {base}
        children: dict[int, int] = {}
        while todo:
            at = todo.pop()
            while at not in reached:
                reached.add(at)
                before, other, tag = cells[at]
                siblings[at] = children.get(before, _NO_CELL)
                children[before] = at
                if tag == _MERGE:
                    children[other] = at
                    todo.append(other)
                at = before
        return children


# ellkay:endif

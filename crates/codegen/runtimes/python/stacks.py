# ellkay:if defers
# ellkay:begin imports
from __future__ import annotations

from .log import _Log
from .tables import _THREAD_CALLEES

# ellkay:end

# The stacks of all threads as one graph, in which a node has an edge to each of its callers.
# Threads that call a rule at the same token share a fresh node, whose number is the callee's. Once
# the token is consumed the node is kept. Kept nodes with the same single edge become one, so
# threads with the same future meet.

_FIRST_KEPT = _THREAD_CALLEES

# A caller's step to go on at, its node and its cell.
_Edge = tuple[int, int, int]


class _Stacks:
    def __init__(self, log: _Log) -> None:
        self.log = log
        # By node, the step and node that it returns to. None if it is fresh or a frame, or if it
        # is real and no thread has left it.
        self.nodes: list[tuple[int, int] | None] = [None] * _FIRST_KEPT
        self.by_edge: dict[tuple[int, int], int] = {}
        # The edges of each kept node that is a frame of the log. Its base is the first one's cell.
        self.frames: dict[int, list[_Edge]] = {}
        # For each real node, how many frames of the machine's stack it stands for.
        self.depths: dict[int, int] = {}
        # The nodes from which several paths lead to the machine's stack.
        self.branching: set[int] = set()
        # How many edges have been added to nodes that had one.
        self.joins = 0
        # For the fresh nodes: their edges; the cell and floor of each return; their kept nodes.
        self.fresh: dict[int, list[_Edge]] = {}
        self.returns: dict[int, list[tuple[int, int]]] = {}
        self.kept: dict[int, int] = {}

    def clear(self) -> None:
        del self.nodes[_FIRST_KEPT:]
        self.by_edge, self.frames, self.depths = {}, {}, {}
        self.branching, self.joins = set(), 0

    def add_real(self, depth: int) -> int:
        """A node for the lowest `depth` frames of the machine's stack."""
        node = len(self.nodes)
        self.nodes.append(None)
        self.depths[node] = depth
        return node

    def keep(self, callee: int) -> int:
        """Keeps a fresh node and its callers, once their token is consumed."""
        nodes, fresh, kept, waiting = self.nodes, self.fresh, self.kept, [callee]
        while waiting:
            callee = waiting.pop()
            if callee in kept:
                continue
            edges = fresh[callee]
            if len(edges) > 1:
                parents = [it for _, it, _ in edges if it < _FIRST_KEPT and it not in kept]
                if parents:
                    waiting += (callee, *parents)
                    continue
                edges = self.keep_edges(edges, callee in self.returns)
            step, parent, cell = edges[0]
            if parent < _FIRST_KEPT:
                if parent not in kept:
                    waiting += (callee, parent)
                    continue
                parent = kept[parent]
            new = len(nodes)
            if len(edges) > 1 or callee in self.returns:
                kept[callee] = new
                nodes.append(None)
                self.frames[new] = edges if len(edges) > 1 else [(step, parent, cell)]
            else:
                edge = (step, parent)
                kept[callee] = twin = self.by_edge.setdefault(edge, new)
                if twin != new:
                    continue
                nodes.append(edge)
            if len(edges) > 1 or parent in self.branching:
                self.branching.add(new)
        return kept[callee]

    def keep_edges(self, edges: list[_Edge], has_returned: bool) -> list[_Edge]:
        """Leads edges to kept nodes, and gives those that differ.

        Once a node has returned, cells name its callers' cells, and those must stay as they are.
        """
        kept = self.kept
        edges = [(step, kept.get(parent, parent), cell) for step, parent, cell in edges]
        if has_returned:
            return edges
        first = edges[0]
        cells, others = {first[:2]: first[2]}, []
        for edge in edges[:0:-1]:
            caller = edge[:2]
            if caller in cells:
                self.log.merge(cells[caller], edge[2])
            else:
                cells[caller] = edge[2]
                others.append(edge)
        return [first, *reversed(others)]

    def callers(self, node: int, cell: int) -> list[tuple[int, int]]:
        """The node of each caller of a kept node, and its cell if that returns at `cell`."""
        if edge := self.nodes[node]:
            return [(edge[1], cell)]
        edges = self.frames[node]
        return [(parent, self.log.add(own, cell, edges[0][2])) for _, parent, own in edges]


# ellkay:endif

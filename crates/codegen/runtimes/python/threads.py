# ellkay:if defers
# ellkay:begin imports
from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain
from operator import itemgetter

from .log import _CHOICE, _COST, _MERGE, _ROOT, _Log
from .lookahead import _Lookahead
from .lookup import _DEFERRED, _settle
from .stacks import _FIRST_KEPT, _Stacks
from .steps import (
    _FORKS,
    _STEP_CALL,
    _STEP_FORK,
    _STEP_NAME,
    _STEP_RETURN,
    _STEP_TOKEN,
    _THREAD_MOVES,
    _UNFILTERED,
    _Arm,
    _plan_fork,
    _plan_thread_move,
)
from .tables import _THREAD_ARMS, _THREAD_STATES, _THREAD_STEPS

# ellkay:end

# Threads follow all the choices of a deferred decision in step, a token at a time. Their order and
# their count of steps decide where the limit on work is passed, so both are as in every target.

# Between tokens a thread goes by its place, which is `node * _STEP_COUNT + step`.
_STEP_COUNT = len(_THREAD_STEPS) // 4
# So many threads are a crowd.
_CROWD = 16
_CROWD_OF_ONES = re.compile(b"\x01{%d,}" % _CROWD)
# With more readings than this, no search is made for what they agree on.
_MOST_READINGS = 32

# A running thread's step, node, cell and floor. The floor keeps an operator that an inner loop
# passed over from an outer one.
_Thread = tuple[int, int, int, int]


class _Threads:
    def __init__(self, ahead: _Lookahead, stack: list[int]) -> None:
        self.ahead = ahead
        self.stack = stack
        self.log = _Log()
        self.stacks = _Stacks(self.log)
        # By place, the cells of those that have consumed all the tokens so far.
        self.live: dict[int, int] = {}
        # Of those that have consumed the current token: their places, their cells, and the index
        # and node of each whose node is fresh.
        self.arrivals: tuple[list[int], list[int], list[tuple[int, int]]] = ([], [], [])
        # The cell of the first thread at each fork or return, which takes over any that follow.
        self.visits: dict[object, int] = {}
        # A thread has a shortcut if it only consumes the token, after one return at most. By symbol
        # and place: the place that this leads to, and the steps that it takes.
        self.shortcuts: dict[int, dict[int, tuple[int, int]]] = {}
        # While shortcuts may be taken: the threads that took one, which are not among `visits`.
        self.moved: list[Iterator[tuple[int, int]]] | None = None
        # How many more steps may be taken.
        self.credit = 0
        # How many frames of the machine's stack have been looked at.
        self.frames_read = 0

    def start(self, state: int, depth: int) -> None:
        """Starts one thread, in `state` above the lowest `depth` frames of the machine's stack."""
        self.stacks.clear()
        del self.log.cells[1:]
        self.log.has_costs, self.frames_read, self.shortcuts = False, 0, {}
        self.live = {self.stacks.add_real(depth) * _STEP_COUNT + _THREAD_STATES[2 * state]: _ROOT}

    def size(self) -> int:
        """The records that it holds."""
        return len(self.log.cells) + self.stacks.joins + len(self.stacks.nodes) - _FIRST_KEPT

    def advance(self, index: int, symbol: int, second: int) -> bool:
        """Takes the threads over the token at `index`, and says whether any has consumed it.

        If the credit ends, it is left below 0 and `live` stays as it was.
        """
        stacks, self.log.merged = self.stacks, []
        stacks.fresh, stacks.returns, stacks.kept, self.visits = {}, {}, {}, {}
        places, cells, unkept = self.arrivals = ([], [], [])
        if len(self.live) < _CROWD:
            self.run(reversed(self.live.items()), index, symbol, second)
        else:
            self.run_crowd(index, symbol, second)
        if self.credit < 0:
            return False
        for at, node in unkept:
            places[at] += ((stacks.kept.get(node) or stacks.keep(node)) - node) * _STEP_COUNT
        live = self.live = dict(zip(places, cells))
        if len(live) < len(places):
            live.clear()
            for place, cell in zip(places, cells):
                if place in live:
                    self.log.merge(live[place], cell)
                else:
                    live[place] = cell
        return bool(live)

    # ellkay:if rescans
    def decide_token(self, index: int) -> None:
        """Decides the token at `index`: it is scanned again if only another goes on there."""
        lexer = self.ahead.lexer
        if not self.go_on_with(index, lexer.behind.symbol(lexer.undecided)):
            for symbol, row in lexer.candidates():
                if self.go_on_with(index, symbol):
                    lexer.rescan(row)
        self.ahead.decide()

    def go_on_with(self, index: int, symbol: int) -> bool:
        """Whether some thread could consume `symbol` there."""
        live, log, cells = self.live, self.log, len(self.log.cells)
        # Threads that meet change a cell in place, so these get cells that are thrown away.
        self.live = {place: log.add(cell, 0, _CHOICE) for place, cell in live.items()}
        goes_on = self.advance(index, symbol, _UNFILTERED)
        self.live = live
        del log.cells[cells:]
        return goes_on

    # ellkay:endif
    def run_crowd(self, index: int, symbol: int, second: int) -> None:
        """As `run` on all threads, but moves whole slices of those that have a shortcut."""
        places, cells = [*reversed(self.live)], [*reversed(self.live.values())]
        shortcuts = self.shortcuts.setdefault(symbol, {})
        # Most of the shortcuts of a long deferral are for places that all threads have left.
        if len(shortcuts) > _CROWD * len(places):
            shortcuts.clear()
        found = [*map(shortcuts.get, places)]
        done, others, self.moved = 0, [], []
        for match in _CROWD_OF_ONES.finditer(bytes(map(bool, found))):
            start, end = match.span()
            others += places[done:start]
            self.run(zip(places[done:start], cells[done:start]), index, symbol, second)
            done = start
            if self.moved is None:
                break
            done, their_cells = end, cells[start:end]
            self.moved.append(zip(places[start:end], their_cells))
            taken = [*filter(None, found[start:end])]
            self.arrivals[0].extend(map(itemgetter(0), taken))
            self.arrivals[1].extend(their_cells)
            self.credit -= sum(map(itemgetter(1), taken))
        self.run(zip(places[done:], cells[done:]), index, symbol, second)
        self.moved = None
        moves, nodes = _THREAD_MOVES[symbol], self.stacks.nodes
        for place in others + places[done:]:
            node, step = divmod(place, _STEP_COUNT)
            returns = step == _STEP_RETURN
            if returns and (edge := nodes[node]):
                step, node = edge
            if (move := moves.get(step)) and move[0] == _STEP_TOKEN:
                shortcuts[place] = (node * _STEP_COUNT + move[2], returns + move[1])

    def run(self, threads: Iterator[tuple[int, int]], index: int, symbol: int, second: int) -> None:
        """Runs each thread, and all that it starts, until they consume the token, meet or die."""
        # This is one function, as a call would cost more than most steps.
        log, stacks, credit, visits = self.log, self.stacks, self.credit, self.visits
        cells, nodes, fresh, moves = log.cells, stacks.nodes, stacks.fresh, _THREAD_MOVES[symbol]
        arrived_places, arrived_cells, unkept = self.arrivals
        todo: list[_Thread] = []
        place: object
        while True:
            if todo:
                step, node, cell, floor = todo.pop()
            elif credit >= 0 and (thread := next(threads, None)):
                node, step = divmod(thread[0], _STEP_COUNT)
                cell, floor = thread[1], 0
            else:
                break
            while True:
                if step == _STEP_RETURN:
                    credit -= 1
                    if credit < 0:
                        todo.clear()
                        break
                    if floor:
                        place = (step, node, floor)
                    else:
                        place = own = node * _STEP_COUNT + step
                        if self.moved is not None and self.live.get(own, cell) != cell:
                            # It meets a thread that may have a shortcut, so those must end.
                            visits.update(chain.from_iterable(self.moved))
                            self.moved = None
                    if place in visits:
                        log.merge(visits[place], cell)
                        break
                    visits[place] = cell
                    edge = nodes[node]
                    if edge is None:
                        if node not in stacks.depths:
                            self.leave_frame(node, cell, floor, todo)
                            break
                        edge, credit = self.join_real_stack(node, credit)
                    step, node = edge
                    if step == _STEP_RETURN:
                        continue
                try:
                    operation, cost, step, argument, callee = moves[step]
                except KeyError:
                    moves[step] = _plan_thread_move(step, symbol)
                    continue
                credit -= cost
                if operation == _STEP_TOKEN or operation == _STEP_NAME:
                    if operation == _STEP_NAME:
                        if index == self.ahead.keyword_at:
                            break
                        log.has_costs, cell = True, log.add(cell, 1, _COST)
                    if node < _FIRST_KEPT:
                        unkept.append((len(arrived_places), node))
                    arrived_places.append(node * _STEP_COUNT + step)
                    arrived_cells.append(cell)
                elif operation == _STEP_CALL:
                    if callee not in fresh:
                        fresh[callee] = [(argument, node, cell)]
                        node = callee
                        continue
                    fresh[callee].append((argument, node, cell))
                    stacks.joins += 1
                    # If the callee has matched nothing already, it returns at once.
                    if callee in stacks.returns:
                        base = fresh[callee][0][2]
                        for last, floor in reversed(stacks.returns[callee]):
                            todo.append((argument, node, log.add(cell, last, base), floor))
                elif operation == _STEP_RETURN:
                    step = _STEP_RETURN
                    continue
                elif operation == _STEP_FORK:
                    place = (step, node, floor)
                    if place in visits:
                        log.merge(visits[place], cell)
                        break
                    visits[place] = cell
                    arms = None if argument else _FORKS[second].get(step)
                    if arms is None:
                        arms = self.arms(step, argument, index, second)
                    for number, step, level, raised in arms:
                        if level >= floor:
                            todo.append((step, node, len(cells), raised and max(raised, floor)))
                            cells.append((cell, number, _CHOICE))
                break
        self.credit = credit

    def arms(self, step: int, test: int, index: int, second: int) -> list[_Arm]:
        settled = _settle(test, self.ahead.known, index)
        if settled != _DEFERRED:
            return _plan_fork(step, second, settled)
        if step not in _FORKS[second]:
            _FORKS[second][step] = _plan_fork(step, second, settled)
        return _FORKS[second][step]

    def leave_frame(self, node: int, cell: int, floor: int, todo: list[_Thread]) -> None:
        """Goes on in each caller. More may come to a fresh node, which so becomes a frame."""
        stacks, cells = self.stacks, self.log.cells
        if node < _FIRST_KEPT:
            stacks.returns.setdefault(node, []).append((cell, floor))
            edges = stacks.fresh[node]
            edges = edges[:1] + edges[:0:-1]
        else:
            edges = stacks.frames[node]
        base = edges[0][2]
        for step, parent, own in edges:
            todo.append((step, parent, len(cells), floor))
            cells.append((own, cell, base))

    def join_real_stack(self, node: int, credit: int) -> tuple[tuple[int, int], int]:
        """Gives a real node its edge, past frames that only return. Also gives the credit left."""
        stacks, step = self.stacks, _STEP_RETURN
        depth = stacks.depths[node]
        # The lowest frame waits for the end of the input, so it never returns.
        while step == _STEP_RETURN and credit >= 0:
            depth -= 1
            step = _THREAD_STATES[2 * self.stack[depth]]
            self.frames_read += 1
            credit -= 1
        edge = stacks.nodes[node] = (step, stacks.add_real(depth))
        stacks.by_edge[edge] = node
        return edge, credit

    # A reading is a thread with one path through the graph of stacks. Its history is the one that
    # it would have if every open rule ended now.

    def is_one_reading(self) -> bool:
        return len(self.live) == 1 and min(self.live) // _STEP_COUNT not in self.stacks.branching

    def nodes_and_cells(self) -> list[tuple[int, int]]:
        return [(place // _STEP_COUNT, cell) for place, cell in self.live.items()]

    def only_history(self) -> int:
        """The last cell of the only reading."""
        [(node, cell)] = self.nodes_and_cells()
        while node not in self.stacks.depths:
            [(node, cell)] = self.stacks.callers(node, cell)
        return cell

    def all_histories(self) -> int:
        """One cell for the histories of all readings."""
        stacks, arrivals = self.stacks, self.nodes_and_cells()
        # By node, with all real nodes as 0. A kept node comes after its callers unless it is real.
        cells: dict[int, int] = {}
        for at in reversed(range(len(stacks.nodes))):
            for node, cell in arrivals:
                place = 0 if node in stacks.depths else node
                cells[place] = self.log.add(cells[place], cell, _MERGE) if place in cells else cell
            arrivals = stacks.callers(at, cells[at]) if at and at in cells else []
        return cells[0]

    def agreement(self) -> list[int] | None:
        """The arms that all readings begin with, the latest first, if that is half of one's."""
        todo, histories = self.nodes_and_cells(), []
        while todo:
            node, cell = todo.pop()
            if node in self.stacks.depths:
                histories.append(cell)
            else:
                todo += self.stacks.callers(node, cell)
            if len(histories) + len(todo) > _MOST_READINGS:
                return None
        agreed = self.log.settle(histories[0])[::-1]
        enough = (len(agreed) + 1) // 2
        for history in histories[1:]:
            shared = 0
            for one, other in zip(agreed, reversed(self.log.settle(history))):
                if one != other:
                    break
                shared += 1
            del agreed[shared:]
            # A floor is not handed over, so the arm that raised it is not either.
            while agreed and _THREAD_ARMS[5 * agreed[-1] + 4]:
                agreed.pop()
            if len(agreed) < enough:
                return None
        return agreed[::-1]


# ellkay:endif

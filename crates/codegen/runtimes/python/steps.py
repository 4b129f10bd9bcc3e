# ellkay:if defers
# ellkay:begin imports
from __future__ import annotations

from .lookup import _DEFERRED, _arm_number
from .tables import (
    _KINDS,
    _MEMBERS,
    _SYMBOLS,
    _THREAD_ARMS,
    _THREAD_ROWS,
    _THREAD_STEPS,
    _THREAD_TARGETS,
    _TOKEN_KINDS,
)

# ellkay:end

# Reading the rules as threads run them: a graph of steps, with no events in it.

# A step's operation. The first two are also the numbers of their only steps.
_STEP_FAIL = 0
_STEP_RETURN = 1
_STEP_TOKEN = 2
_STEP_SWITCH = 3
_STEP_CALL = 4
_STEP_FORK = 5
# Only in a move: a token step that reads a soft keyword as a name.
_STEP_NAME = 6

# In place of the token after the next, where that is to rule out no choice.
_UNFILTERED = -1

# Where a step leads on one symbol, past all switches: an operation, the steps that it takes
# to get through that, and the step after or a fork's own. For a call also where to return to and
# the callee, and for a fork its test.
_ThreadMove = tuple[int, int, int, int, int]
# An arm's number, step, level and floor.
_Arm = tuple[int, int, int, int]


def _plan_thread_move(step: int, symbol: int) -> _ThreadMove:
    operation, a, b, c = _THREAD_STEPS[4 * step : 4 * step + 4]
    cost = 1
    while operation == _STEP_SWITCH:
        step = _THREAD_TARGETS[c + _arm_number(_THREAD_ROWS, a, b, symbol)]
        operation, a, b, c = _THREAD_STEPS[4 * step : 4 * step + 4]
        cost += 1
    if operation == _STEP_TOKEN:
        if symbol not in _MEMBERS[b]:
            operation = _STEP_FAIL
        # A wildcard has a number past all kinds.
        elif a < _KINDS and a != _TOKEN_KINDS[symbol]:
            operation = _STEP_NAME
        return operation, cost, c, 0, 0
    if operation == _STEP_FORK:
        return operation, cost, step, c, 0
    # A return counts its own step.
    return operation, cost - (operation == _STEP_RETURN), a, b, c


def _plan_fork(step: int, second: int, settled: int) -> list[_Arm]:
    """The arms that a test's choice leaves, or else the token `second`. The last comes first."""
    arms = []
    for number in reversed(range(_THREAD_STEPS[4 * step + 1], _THREAD_STEPS[4 * step + 2])):
        choice, target, seconds, level, floor = _THREAD_ARMS[5 * number : 5 * number + 5]
        fits = second == _UNFILTERED or second in _MEMBERS[seconds]
        if fits if settled == _DEFERRED else choice == settled:
            arms.append((number, target, level, floor))
    return arms


# What has been needed so far: moves by symbol and step, and arms by second token and step.
_THREAD_MOVES: list[dict[int, _ThreadMove]] = [{} for _ in range(_SYMBOLS)]
_FORKS: list[dict[int, list[_Arm]]] = [{} for _ in range(_SYMBOLS + 1)]


# ellkay:endif

# ellkay:if defers
# ellkay:begin imports
from __future__ import annotations

import sys

from .lookahead import _Lookahead
from .steps import _UNFILTERED
from .tables import _THREAD_ARMS, _TOKEN_KINDS
from .threads import _STEP_COUNT, _Threads

# ellkay:end

# A deferral from start to end: when it ends, what it may cost, and what it does at an error.

# A deferral may begin with the work of this many tokens, and of one more for each open rule.
_TOKENS_IN_ADVANCE = 32
# A deferral lasts a token for each so many frames that it reads of the machine's stack. Otherwise
# each `else` of a long chain would read all of them again.
_FRAMES_A_TOKEN = 32
# After this many tokens, and each time that they double, a deferral looks for an agreement.
_FIRST_CHECKPOINT = 1024
# A deferral may hold one record for each so many steps that its tokens may take, beyond one for
# each step of `_FIRST_CHECKPOINT` tokens.
_STEPS_A_RECORD = 16
# As in the targets whose integers are bounded.
_MOST_RECORDS = _MOST_WORK = 1 << 30

# As the state of a trial: the threads that have come to an error.
_PAUSED = -1
# As the place of a token: there is none.
_NEVER = sys.maxsize


class _Deferrals:
    """What the deferrals of one parse share."""

    def __init__(self, ahead: _Lookahead, stack: list[int]) -> None:
        self.ahead = ahead
        self.threads = _Threads(ahead, stack)
        # The steps that a token earns.
        self.work = 0
        # Whether the limit on work has been passed, by any deferral and by the latest.
        self.gave_up = self.is_out_of_work = False
        # The steps left over by the last deferral, and the offset at which it began.
        self.saved = 1 << 63
        self.last_start = 0
        # The latest deferral stops before one token, and does not filter from another on.
        self.stop = self.unfiltered = _NEVER
        # The threads before a token that none can take, that token's place, and the log's length.
        self.paused: tuple[dict[int, int], int, int] = ({}, 0, 0)

    def set_max_work(self, steps: int) -> None:
        self.work = min(steps, _MOST_WORK)

    def credit_at(self, start: int) -> int:
        """The steps that threads have in hand when they start at this offset."""
        # The machine counts no tokens, so each byte that it has passed counts as one.
        earned, self.last_start = self.work * max(start - self.last_start, 0), start
        return min(self.saved + earned, self.work * (_TOKENS_IN_ADVANCE + len(self.threads.stack)))

    # ellkay:if rescans
    def rescan(self, state: int) -> None:
        """The next token is undecided, and the machine has come to it in `state`."""
        threads = self.threads
        threads.credit = self.credit_at(self.ahead.start_of(0)) + self.work
        threads.start(state, len(threads.stack))
        threads.decide_token(0)
        self.saved = max(threads.credit, 0)

    # ellkay:endif
    def decide(self, state: int, start: int) -> None:
        """Runs the threads of a decision at the offset `start`, and hands its choices over."""
        threads, credit = self.threads, self.credit_at(start)
        self.stop = self.unfiltered = _NEVER
        self.is_out_of_work, arms = False, None
        while arms is None:
            threads.credit = credit
            arms = self.run(state)
        self.saved = 0 if self.is_out_of_work else threads.credit
        self.ahead.choices += [_THREAD_ARMS[5 * arm] for arm in arms]
        if self.stop != _NEVER:
            self.paused = (threads.live, self.stop, len(threads.log.cells))

    def run(self, state: int) -> list[int] | None:
        """The arms to hand over, the latest first, or None if it must run again with new bounds.

        A token on which threads die has changed the log, and the filter may have ended them one
        token early. Running again mends both, and only an error pays for it.
        """
        threads, work, checkpoint = self.threads, self.work, _FIRST_CHECKPOINT
        threads.start(state, len(threads.stack))
        # A run that has no work left is too dear to repeat, unless a repeat would take other steps.
        symbols, may_undo = self.ahead.upcoming(), True
        second = next(symbols)
        for index in range(self.stop):
            symbol, second = second, next(symbols)
            threads.credit += work
            # ellkay:if rescans
            if self.ahead.is_undecided(index):
                threads.decide_token(index)
                symbol, second = self.ahead.look(index), self.ahead.look(index + 1)
                may_undo = False
            # ellkay:endif
            filters = _TOKEN_KINDS[symbol] and index < self.unfiltered
            # ellkay:if rescans
            filters = filters and not self.ahead.is_undecided(index + 1)
            # ellkay:endif
            if not threads.advance(index, symbol, second if filters else _UNFILTERED):
                if threads.credit < 0:
                    self.stop, self.is_out_of_work = index, True
                    if not may_undo:
                        return None
                    threads.log.undo_merges()
                    break
                if self.unfiltered == _NEVER:
                    self.unfiltered = max(index - 1, 0)
                else:
                    self.stop = index
                return None
            may_end = (index + 1) * _FRAMES_A_TOKEN >= threads.frames_read
            if (may_end or not _TOKEN_KINDS[symbol]) and threads.is_one_reading():
                return threads.log.settle(threads.only_history())
            if index >= checkpoint and may_end:
                checkpoint = 2 * index
                if (arms := threads.agreement()) is not None:
                    return arms
            size = threads.size()
            if size > work * (_FIRST_CHECKPOINT + index // _STEPS_A_RECORD) or size > _MOST_RECORDS:
                self.stop, self.is_out_of_work = index, True
                return None
        return threads.log.settle(threads.all_histories())

    def paused_steps(self) -> list[int]:
        """The steps that the paused threads have come to, in order."""
        return sorted({place % _STEP_COUNT for place in self.paused[0]})

    def trial(self, state: int, depth: int, most: int) -> int:
        """As recovery's trial, with every choice followed."""
        threads, first = self.threads, 0
        threads.credit = 0
        if state == _PAUSED:
            # Without the steps that the deferral had left, a dear token would seem not to fit.
            threads.credit = min(self.saved, self.work * _TOKENS_IN_ADVANCE)
            # What earlier trials added to the stacks does no harm, and the log is not read.
            threads.live, first, cells = self.paused
            del threads.log.cells[cells:]
        else:
            threads.start(state, depth)
        for taken in range(first, most):
            threads.credit += self.work
            symbol = self.ahead.look(taken)
            if not threads.advance(taken, symbol, _UNFILTERED):
                return taken
            if not _TOKEN_KINDS[symbol]:
                break
        return most


# ellkay:endif

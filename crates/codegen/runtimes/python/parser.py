# ellkay:begin imports
from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice

from .deferral import _NEVER
from .events import _ENTERS, _EXITS, _WRAPS, Error, ErrorKind, Event, Token
from .hindsight import _Hindsight
from .lexer import _Lexer
from .lookahead import _Lookahead
from .lookup import (
    _ADDRESSES,
    _DEFER,
    _DEFERRED,
    _ENTER,
    _EXIT,
    _FAIL,
    _FINISHED,
    _GUARD,
    _JUMP,
    _OPEN,
    _PEEK,
    _PUSH,
    _RETURN,
    _SWITCH,
    _TAKE,
    _WRAP,
    _decide,
    _settle,
    _switch,
    _verdict,
)
from .recovery import _Recovery
from .reporter import _Reporter
from .search import _Search
from .tables import _CODE, _SYMBOLS, _THREAD_STATES, _TOKEN_KINDS, _UNMATCHED, _WORDS, TokenKind

# ellkay:end

# The parser's two machines. The general one runs the code whatever the input holds. The fast one
# runs while all is ordinary, and stops at any address where that ends.

# How many tokens the fast machine reads before its events are handed out.
_BATCH = 512

# All that the code does from one address on one symbol, until it takes the token or needs
# the stack: the events ahead of held trivia, those after it, the pushes, and then the operation
# that ends the move and its address. For `_TAKE`, also the pushes put off and the kind to report.
_Move = tuple[list[Event], list[Event], list[int], int, int, int, TokenKind]


def _plan_move(at: int, symbol: int) -> _Move:
    before: list[Event] = []
    after: list[Event] = []
    pushes: list[int] = []
    while symbol != _UNMATCHED:
        operation, argument = _CODE[at] & 15, _CODE[at] >> 4
        if operation == _SWITCH:
            at = _switch(at, symbol)
            continue
        if operation == _JUMP:
            at = _ADDRESSES[argument]
            continue
        if operation == _PUSH:
            pushes.append(argument)
        elif operation == _ENTER:
            after.append(_ENTERS[argument])
        elif operation in (_EXIT, _WRAP):
            (after or before).append((_EXITS if operation == _EXIT else _WRAPS)[argument])
        else:
            if operation == _TAKE and argument & 0xFFFF:
                symbol = (argument & 0xFFFF) - 1
            return before, after, pushes, operation, at, argument >> 16, _TOKEN_KINDS[symbol]
        at += 1
    return before, after, pushes, _FAIL, at, 0, _TOKEN_KINDS[symbol]


# The moves that have been needed so far, by symbol and address.
_MOVES: list[dict[int, _Move]] = [{} for _ in range(_SYMBOLS)]


class _Parser:
    def __init__(self, source: bytes, entry: int, trivia: bool, limit: int) -> None:
        self.ahead = _Lookahead(_Lexer(source, limit, True))
        self.reporter = _Reporter(self.ahead, trivia)
        self.recovery = _Recovery(self.reporter, entry)
        self.stack = self.recovery.stack
        search = self.recovery.search
        self.recovery.hindsight = _Hindsight(
            search, self.recovery.openers, lambda text: _replay(text, entry, search)
        )
        self.limit = limit
        # A guard has found a caller that accepts the next token, so later ones need not search.
        self.accepted = False
        self.too_deep = False

    def plain_events(self) -> Iterator[Event]:
        """All events, without hindsight, for a reader that may stop at any error."""
        self.recovery.hindsight = None
        return chain.from_iterable(self.batches(1))

    def batches(self, least: int = _BATCH) -> Iterator[list[Event]]:
        """All events, a few at a time."""
        at, ahead, reporter = _ADDRESSES[self.recovery.entry], self.ahead, self.reporter
        while at != _FINISHED:
            if not (ahead.queue or ahead.symbols or self.too_deep) and reporter.is_settled():
                at = self.fast(at, ahead.tokens)
            # ellkay:if defers
            elif ahead.queue and not self.too_deep and reporter.is_settled():
                # Threads have scanned most tokens before the machine comes to them.
                at = self.fast(at, ahead.drain())
            # ellkay:endif
            if ahead.lexer.journal:
                ahead.look(0)
                ahead.lexer.forget_changes(ahead.queue[0].start)
            at = self.step(at)
            if len(reporter.out) >= least:
                yield reporter.out
                reporter.out = []
        yield reporter.out

    def fast(self, at: int, tokens: Iterator[Token]) -> int:
        """Runs from the address `at`, and gives the one at which it stopped."""
        out, stack, limit = self.reporter.out, self.stack, self.limit
        # Recovery may scan trivia again, so it is held even where it is not shown.
        shown = out if self.reporter.trivia else []
        addresses, openers = _ADDRESSES, self.recovery.openers
        held: list[Token] = []
        for token in islice(tokens, _BATCH):
            if token.is_trivia:
                held.append(token)
                continue
            symbol: int = token.kind
            # ellkay:if context
            symbol = token._symbol
            # ellkay:endif
            moves, accepted = _MOVES[symbol], False
            while True:
                try:
                    before, after, pushes, operation, at, put_off, kind = moves[at]
                except KeyError:
                    moves[at] = _plan_move(at, symbol)
                    continue
                if before:
                    out += before
                if after:
                    if held:
                        shown += held
                        held = []
                    out += after
                if pushes:
                    stack += pushes
                if operation == _TAKE and len(stack) + put_off <= limit:
                    break
                if operation == _RETURN:
                    at = addresses[stack.pop()]
                elif operation == _OPEN:
                    openers[len(stack)] = token.start
                    at += 1
                elif operation == _GUARD and (accepted or _verdict(stack, symbol)):
                    accepted = True
                    at += 1
                # ellkay:if defers
                elif operation == _DEFER and self.ahead.choices:
                    at, accepted = _CODE[at + 2 + self.ahead.choices.pop()], False
                # ellkay:endif
                else:
                    self.ahead.unread(held, token)
                    return at
            if held:
                shown += held
                held = []
            token.kind = kind
            out.append(token)
            at += 1
        self.ahead.queue.extendleft(reversed(held))
        return at

    def step(self, at: int) -> int:
        """Runs from the address `at` through one token or one recovery, and gives the next."""
        ahead, reporter, stack = self.ahead, self.reporter, self.stack
        ahead.look(0)
        while True:
            operation, argument = _CODE[at] & 15, _CODE[at] >> 4
            following = at + 1
            if operation == _SWITCH:
                following = _switch(at, self.next_symbol())
            elif operation == _TAKE:
                reporter.take(argument & 0xFFFF)
                self.accepted = False
                self.too_deep = len(stack) + (argument >> 16) > self.limit
                return following
            elif operation == _JUMP:
                following = _ADDRESSES[argument]
            elif operation == _ENTER:
                reporter.enter(argument)
            elif operation == _EXIT:
                reporter.exit(argument)
            elif operation == _WRAP:
                reporter.wrap(argument)
            elif operation == _PUSH:
                stack.append(argument)
            elif operation == _RETURN:
                following = _ADDRESSES[stack.pop()]
            elif operation == _OPEN:
                self.open()
            elif operation in (_GUARD, _FAIL):
                # ellkay:if rescans
                if ahead.is_undecided(0):
                    self.recovery.deferrals.rescan(argument)
                    return _ADDRESSES[argument]
                # ellkay:endif
                if operation == _FAIL or not self.guard():
                    return _ADDRESSES[self.recover(argument)]
            elif operation == _PEEK:
                following = self.peek(at)
            # ellkay:if defers
            elif operation == _DEFER:
                self.accepted = False
                choice = ahead.choices.pop() if ahead.choices else _settle(argument, ahead.known, 0)
                if choice == _DEFERRED:
                    if (state := self.defer(_CODE[at + 1])) is not None:
                        return _ADDRESSES[state]
                    choice = 0
                    while not _CODE[at + 2 + choice]:
                        choice += 1
                following = _CODE[at + 2 + choice]
            # ellkay:endif
            else:
                reporter.finish(argument)
                return _FINISHED
            at = following

    def next_symbol(self) -> int:
        """Past the stack's limit, a symbol that no state accepts, which leads to recovery."""
        return _UNMATCHED if self.too_deep else self.ahead.look(0)

    def open(self) -> None:
        if self.ahead.next_is_invented():
            self.recovery.openers.pop(len(self.stack), None)
        else:
            self.recovery.openers[len(self.stack)] = self.ahead.start_of(0)

    def guard(self) -> bool:
        if self.accepted:
            return True
        verdict = _verdict(self.stack, self.next_symbol())
        self.accepted = verdict is True
        return verdict is not False and not self.too_deep

    def peek(self, at: int) -> int:
        """The address of the choice, or of the state to start again from after a repair."""
        self.accepted = False
        choice, at_fault, node = _decide(at, self.ahead.look, 0)
        if at_fault and self.recovery.repair_ahead(_CODE[at + 1], at_fault, node):
            return _ADDRESSES[_CODE[at + 1]]
        return choice

    # ellkay:if defers
    def defer(self, state: int) -> int | None:
        """Leaves choices for the decision in `state`, or repairs. Gives the state to go on from.

        None means that there was no work for even one token, and the first choice must do.
        """
        start, deferrals = self.ahead.start_of(0), self.recovery.deferrals
        deferrals.decide(state, start)
        if deferrals.is_out_of_work:
            if not deferrals.gave_up:
                deferrals.gave_up, error = True, Error(ErrorKind.TOO_AMBIGUOUS, start, start)
                error._subject = _WORDS[_THREAD_STATES[2 * state + 1]]
                self.reporter.error(0, error)
            if not deferrals.stop:
                return None
        elif not deferrals.stop:
            return self.recover(state)
        elif deferrals.stop != _NEVER and self.recovery.repair_deferred(state, deferrals.stop):
            self.ahead.choices.clear()
        return state

    # ellkay:endif
    def recover(self, state: int) -> int:
        self.accepted = False
        # ellkay:if defers
        self.ahead.choices.clear()
        if self.too_deep or self.ahead.next_is_invented():
            self.recovery.foreseen = None
        # ellkay:endif
        if self.ahead.next_is_invented():
            self.ahead.symbols.popleft()
            return state
        if not self.too_deep:
            return self.recovery.recover(state)
        self.too_deep = self.recovery.abandon()
        return state if self.too_deep else self.recovery.close_all(state)


def _replay(text: bytes, entry: int, search: _Search) -> Iterator[Event]:
    """The events of another text, under the limits of the parse that `search` is part of."""
    parser = _Parser(text, entry, False, search.ahead.lexer.max_depth)
    # ellkay:if defers
    parser.recovery.deferrals.set_max_work(search.deferrals.work)
    # ellkay:endif
    return parser.plain_events()

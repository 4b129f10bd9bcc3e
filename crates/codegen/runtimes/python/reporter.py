# ellkay:begin imports
from __future__ import annotations

import sys

from .events import _ENTERS, _EXITS, _GAP_EVENT, _WRAPS, Error, ErrorKind, Event
from .lexer import _Fault
from .lookahead import _INVENTED, _is_real, _Lookahead
from .tables import _TOKEN_KINDS

# ellkay:end

# The order of events: trivia, garbage and errors are held back as long as the rules for events
# demand, and nodes that hold nothing but invented tokens are dropped.

# Among tentative nodes, the place of something that is missing.
_GAP = -1


class _Reporter:
    def __init__(self, ahead: _Lookahead, trivia: bool) -> None:
        self.ahead = ahead
        self.trivia = trivia
        # Whether gaps are events, as a tree needs.
        self.keeps_gaps = False
        self.out: list[Event] = []
        # The nodes and gaps that wait for a real token to show that they belong.
        self.tentative: list[int] = []
        # Each with the number of tokens to be consumed before it is due.
        self.errors: list[tuple[int, Error]] = []
        # Garbage was let go early, so the last event is no `Exit` that a `Wrap` could follow.
        self.interrupted = False
        self.has_root = False
        # How many indents became garbage and still have a dedent to come. Until then, more errors
        # of indentation are the same mistake.
        self.stray_indents = 0

    def is_settled(self) -> bool:
        """Whether nothing is waiting, so that the fast machine may report on its own."""
        return self.has_root and not (self.tentative or self.errors or self.interrupted)

    def error(self, wait: int, error: Error) -> None:
        """Adds an error. It replaces those that are due later.

        A deep decision saw them ahead, but then its choice failed sooner.
        """
        while self.errors and self.errors[-1][0] > wait:
            self.errors.pop()
        self.errors.append((wait, error))

    def gap(self) -> None:
        self.tentative.append(_GAP)

    def enter(self, kind: int) -> None:
        self.tentative.append(kind)
        if not self.ahead.next_is_invented():
            self.release()
            self.commit()

    def wrap(self, kind: int) -> None:
        if not self.tentative and not self.interrupted:
            self.out.append(_WRAPS[kind])
            return
        # The operand is missing, and the gap that it left moves into the new node.
        if self.tentative and self.tentative[-1] == _GAP:
            self.tentative.pop()
        self.enter(kind)
        self.gap()

    def exit(self, kind: int) -> None:
        for opened in reversed(range(len(self.tentative))):
            if self.tentative[opened] != _GAP:
                self.tentative[opened:] = [_GAP]
                return
        self.due_errors(sys.maxsize)
        self.commit()
        self.out.append(_EXITS[kind])

    def take(self, rename: int) -> None:
        """Consumes the next token. `rename` is 0, or 1 + the kind to report it as."""
        ahead = self.ahead
        if ahead.symbols.popleft() >= _INVENTED:
            self.gap()
            return
        self.release()
        self.commit()
        self.has_root = True
        token = ahead.queue.popleft()
        if rename:
            token.kind = _TOKEN_KINDS[rename - 1]
        self.out.append(token)
        if self.errors:
            self.errors = [(max(wait - 1, 0), error) for wait, error in self.errors]

    def interrupt(self) -> None:
        """Lets a long run of garbage go before the next token."""
        self.release()
        self.interrupted = True

    def finish(self, root: int) -> None:
        """Ends the events. `root` is 0, or 1 + the kind of the root of an empty tree."""
        self.errors = [(0, error) for _, error in self.errors]
        self.release()
        if root and not self.has_root:
            self.out += [_ENTERS[root - 1], _EXITS[root - 1]]

    def release(self) -> None:
        """Reports all that stands before the next real token."""
        queue = self.ahead.queue
        while queue and not _is_real(queue[0]):
            token = queue.popleft()
            self.due_errors(token.start)
            if isinstance(token, _Fault):
                if not (self.stray_indents and token.error.kind is ErrorKind.BAD_DEDENT):
                    self.out.append(token.error)
            elif self.trivia or not token.is_trivia:
                self.out.append(token)
        self.due_errors(sys.maxsize)

    def commit(self) -> None:
        self.interrupted = False
        for kind in self.tentative:
            if kind != _GAP:
                self.has_root = True
                self.out.append(_ENTERS[kind])
            elif self.keeps_gaps:
                self.out.append(_GAP_EVENT)
        self.tentative.clear()

    def due_errors(self, up_to: int) -> None:
        errors = self.errors
        while errors and not errors[0][0] and errors[0][1].start <= up_to:
            self.out.append(errors.pop(0)[1])

# ellkay:begin imports
from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice

from .events import Garbage, Token
from .lexer import _Lexer
from .tables import _UNMATCHED

# ellkay:end

# The lookahead.

# Marks a symbol in the lookahead that recovery made up. It has no token.
_INVENTED = 0x8000
# ellkay:if defers
# A deque is quick to index only this near to an end.
_DEQUE_BLOCK = 64
# ellkay:endif


def _is_real(token: Token) -> bool:
    """Whether rules see the token."""
    return type(token) is Token and not token.is_trivia


def _symbol(token: Token) -> int:
    symbol: int = token.kind
    # ellkay:if context
    symbol = token._symbol
    # ellkay:endif
    return symbol


class _Lookahead:
    """What has been scanned but not yet reported."""

    def __init__(self, lexer: _Lexer) -> None:
        self.lexer = lexer
        self.tokens = lexer.run()
        # The offset at which those began.
        self.resumed = 0
        self.queue: deque[Token] = deque()
        # The symbols of the real tokens, so that looking ahead never walks over trivia.
        self.symbols: deque[int] = deque()
        # The index of a symbol that trials do not take for a name if it is a soft keyword.
        self.keyword_at = -1
        # ellkay:if defers
        # What threads chose at the decisions among these tokens, the last first.
        self.choices: list[int] = []
        # ellkay:endif

    def unread(self, held: list[Token], token: Token) -> None:
        """Puts back a token that the fast machine has not reported, and the trivia before it."""
        self.queue.appendleft(token)
        if held:
            self.queue.extendleft(reversed(held))
        if _is_real(token):
            self.symbols.appendleft(_symbol(token))

    def look(self, n: int) -> int:
        """The symbol of the token `n` places after the next."""
        symbols = self.symbols
        while len(symbols) <= n:
            # ellkay:if rescans
            if self.lexer.undecided:
                return _UNMATCHED
            # ellkay:endif
            token = next(self.tokens)
            self.queue.append(token)
            if _is_real(token):
                symbols.append(_symbol(token))
        return symbols[n] & ~_INVENTED

    # ellkay:if defers
    def known(self, n: int) -> int:
        """As `look`, but -1 from a token on that may still be scanned again."""
        symbol = self.look(n)
        # ellkay:if rescans
        if self.is_undecided(n):
            return -1
        # ellkay:endif
        return symbol

    # ellkay:if rescans
    def is_undecided(self, n: int) -> bool:
        """Whether the token `n`, which has been looked at, is undecided or after one that is."""
        return bool(self.lexer.undecided) and n + 1 >= len(self.symbols)

    def decide(self) -> None:
        """Replaces the undecided token with the one that the lexer has for it now."""
        self.queue[-1] = token = next(self.tokens)
        self.symbols.pop()
        if _is_real(token):
            self.symbols.append(_symbol(token))

    # ellkay:endif
    def upcoming(self) -> Iterator[int]:
        """The symbols from the next token on, in linear time however many are queued."""
        n = 0
        while len(self.symbols) - n > _DEQUE_BLOCK:
            for symbol in list(islice(self.symbols, n, 2 * n + 4)):
                yield symbol & ~_INVENTED
                n += 1
        while True:
            yield self.look(n)
            n += 1

    def drain(self) -> Iterator[Token]:
        """Takes queued tokens, up to any that is not ordinary, and then the lexer's."""
        queue, symbols = self.queue, self.symbols
        while queue:
            if type(queue[0]) is not Token or (symbols and symbols[0] >= _INVENTED):
                return
            if not queue[0].is_trivia:
                symbols.popleft()
            yield queue.popleft()
        # `yield from` would close the lexer along with this generator.
        while True:
            yield next(self.tokens)

    # ellkay:endif
    def next_is_invented(self) -> bool:
        return bool(self.symbols) and self.symbols[0] >= _INVENTED

    def place(self, n: int) -> int:
        """The place in the queue of the real token number `n`, which has been looked at."""
        for place, token in enumerate(self.queue):
            if _is_real(token):
                if not n:
                    return place
                n -= 1
        return 0

    def start_of(self, n: int) -> int:
        return self.queue[self.place(n)].start

    def end_of(self, n: int) -> int:
        """The end of the real token number `n`, or the start of an undecided one before it."""
        self.look(n)
        return self.queue[self.place(min(n, len(self.symbols) - 1))].end

    def gap_before(self, place: int) -> int:
        """The place of the trivia directly before `place`, or else `place`."""
        for token in islice(reversed(self.queue), len(self.queue) - place, None):
            if not token.is_trivia:
                break
            place -= 1
        return place

    def rewind(self, place: int, count: int) -> int:
        """Forgets all from `place` on, which leaves `count` real tokens. Gives that offset."""
        offset = self.queue[place].start
        while len(self.queue) > place:
            self.queue.pop()
        while len(self.symbols) > count:
            self.symbols.pop()
        self.lexer.rewind(offset)
        return offset

    def resume(self, offset: int) -> None:
        self.tokens, self.resumed = self.lexer.run(offset), offset

    def save(self) -> Callable[[], None]:
        """Gives a function that restores it, after a trial that steers the lexer."""
        queue, symbols, tokens = list(self.queue), list(self.symbols), self.tokens
        restore_lexer = self.lexer.save()

        def restore() -> None:
            self.queue.clear()
            self.queue.extend(queue)
            self.symbols.clear()
            self.symbols.extend(symbols)
            self.tokens = tokens
            restore_lexer()

        return restore

    def discard(self, n: int) -> None:
        """Turns the real token number `n` into garbage. Nothing before it is invented."""
        place = self.place(n)
        token = self.queue[place]
        self.queue[place] = Garbage()._fill(
            token.kind, token.start, token.end, False, token._source
        )
        del self.symbols[n]

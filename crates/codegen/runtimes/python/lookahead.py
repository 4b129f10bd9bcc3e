# ellkay:begin imports
from __future__ import annotations

from collections import deque

from .events import Garbage, Token
from .lexer import _Lexer

# ellkay:end

# The lookahead.

# Marks a kind in the lookahead that recovery made up. It has no token.
_INVENTED = 0x8000


def _is_real(token: Token) -> bool:
    """Whether rules see the token."""
    return type(token) is Token and not token.is_trivia


class _Lookahead:
    """What has been scanned but not yet reported."""

    def __init__(self, lexer: _Lexer) -> None:
        self.lexer = lexer
        self.tokens = lexer.run()
        self.queue: deque[Token] = deque()
        # The kinds of the real tokens, so that looking ahead never walks over trivia.
        self.kinds: deque[int] = deque()

    def push(self, token: Token) -> None:
        self.queue.append(token)
        if _is_real(token):
            self.kinds.append(token.kind)

    def look(self, n: int) -> int:
        """The kind of the token `n` places after the next."""
        kinds = self.kinds
        while len(kinds) <= n:
            self.push(next(self.tokens))
        return kinds[n] & ~_INVENTED

    def next_is_invented(self) -> bool:
        return bool(self.kinds) and self.kinds[0] >= _INVENTED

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

    def discard(self, n: int) -> None:
        """Turns the real token number `n` into garbage. Nothing before it is invented."""
        place = self.place(n)
        token = self.queue[place]
        self.queue[place] = Garbage()._fill(
            token.kind, token.start, token.end, False, token._source
        )
        del self.kinds[n]

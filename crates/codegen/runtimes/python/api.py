# ellkay:begin imports
from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from .events import Event, Token
from .lexer import _Fault, _Lexer
from .lines import _as_bytes
from .parser import _Parser
from .tables import _CONTEXT_RESCANS, _ENTRIES, Entry

# ellkay:end

# Tokens and events.

_MAX_DEPTH = 1_000_000
_MAX_WORK = 1000
_FIRST_ENTRY = Entry(0)


def _checked(name: str, limit: int) -> int:
    if limit < 1:
        raise ValueError(f"{name} must be at least 1, not {limit}")
    return limit


def tokens(source: str | bytes, *, max_depth: int = _MAX_DEPTH) -> Iterator[Token]:
    """Every token, trivia too. `max_depth` limits the mode stack.

    If the grammar has `instead_of`, these are those of `events`, with garbage as tokens.
    """
    # ellkay:if rescans
    if _CONTEXT_RESCANS:
        for it in events(source, max_depth=max_depth):
            if isinstance(it, Token):
                yield Token()._fill(it.kind, it.start, it.end, it.is_trivia, it._source)
        return
    # ellkay:endif
    for token in _Lexer(_as_bytes(source), _checked("max_depth", max_depth)).run():
        if not token.kind:
            return
        if not isinstance(token, _Fault):
            yield token


def events(
    source: str | bytes,
    entry: Entry = _FIRST_ENTRY,
    *,
    trivia: bool = True,
    max_depth: int = _MAX_DEPTH,
    max_work: int = _MAX_WORK,
) -> Iterator[Event]:
    """The events of a parse.

    `max_depth` limits the parser's stack and the mode stack. `max_work` limits the steps that
    deferred decisions take for each token, on average.
    """
    parser = _new_parser(_as_bytes(source), entry, trivia, max_depth, max_work)
    return chain.from_iterable(parser.batches())


def _new_parser(data: bytes, entry: Entry, trivia: bool, max_depth: int, max_work: int) -> _Parser:
    parser = _Parser(data, _ENTRIES[entry], trivia, _checked("max_depth", max_depth))
    _checked("max_work", max_work)
    # ellkay:if defers
    parser.recovery.deferrals.set_max_work(max_work)
    # ellkay:endif
    return parser

# ellkay:begin imports
from __future__ import annotations

from typing import NamedTuple

from .api import _FIRST_ENTRY, _MAX_DEPTH, _MAX_WORK, _new_parser
from .context import _Behind
from .events import Enter, Error, Exit, Token, Wrap
from .hindsight import _WORD
from .lines import _as_bytes
from .search import _TEXT_OF, _token_for
from .tables import _TOKEN_KINDS, _UNMATCHED, Entry, NodeKind, TokenKind
from .unclosed import _SPACES

# ellkay:end

# What can come at an offset. One parse finds the word that is being typed. For a second, the text
# ends before that word in a byte that no token matches, and recovery notes what could have come.

_CURSOR_BYTE = b"\xff"


class Completion(NamedTuple):
    """What can come at an offset in a text."""

    start: int
    """With `end`, the bytes that an insertion replaces: the part of a word that has been typed."""
    end: int
    tokens: tuple[TokenKind, ...]
    """The tokens that can come at `start`. Inside a comment there are none."""
    literals: dict[TokenKind, str]
    """Those that have one text, which begins with what has been typed but for case."""
    rules: tuple[NodeKind, ...]
    """The nodes that are open there, the outermost first."""


def _typed(text: bytes, offset: int, entry: Entry) -> tuple[Token, list[int]]:
    """The token that gets one more letter at `offset`, and the symbol that each kind has there."""
    before, symbols = text[:offset], [*range(_UNMATCHED)]
    longer = before + (before[-1:] if before[-1:].isalnum() else b"a") + text[offset:]
    # ellkay:if context
    behind = _Behind(longer)
    # ellkay:endif
    parser = _new_parser(longer, entry, True, _MAX_DEPTH, _MAX_WORK)
    for token in (it for it in parser.plain_events() if isinstance(it, Token)):
        if token.end > offset:
            break
        # ellkay:if context
        behind.note(token, token.kind)
        # ellkay:endif
    # ellkay:if context
    symbols = [*map(behind.symbol, symbols)]
    # ellkay:endif
    return token, symbols


def complete(source: str | bytes, offset: int, entry: Entry = _FIRST_ENTRY) -> Completion:
    """What can come at a byte offset. Errors before it are repaired as in any parse."""
    text = _as_bytes(source)
    offset = min(max(offset, 0), len(text))
    for _ in range(3):
        offset -= 0 < offset < len(text) and text[offset] & 0xC0 == 0x80
    holder, symbols = _typed(text, offset, entry)
    start, backwards = holder.start, _WORD.match(text[:offset][::-1])
    word = offset - backwards.end() if backwards else offset
    if any(byte in _SPACES for byte in text[start:offset]):
        start = word
    elif holder.kind == _UNMATCHED:
        start = min(start, word)

    parser = _new_parser(text[:start] + _CURSOR_BYTE, entry, True, _MAX_DEPTH, _MAX_WORK)
    parser.recovery.cursor = start
    rules: list[NodeKind] = []
    is_inside = holder.is_trivia and holder.start < offset
    for event in parser.plain_events():
        if isinstance(event, (Enter, Wrap)):
            rules.append(event.kind)
        elif isinstance(event, Exit):
            rules.pop()
        elif isinstance(event, Error):
            # The token that holds the word cannot end at the cursor.
            is_inside |= holder.start < start and holder.start <= event.start
    offered = set(() if is_inside else parser.recovery.offered or ())
    kinds = tuple(kind for kind, symbol in zip(_TOKEN_KINDS, symbols) if symbol in offered)
    typed, literals = text[start:offset].lower(), {}
    for kind in kinds:
        own = _TEXT_OF[_token_for(kind, parser.ahead.lexer.mode.number)]
        if own.strip(_SPACES) and own.lower().startswith(typed):
            literals[kind] = own.decode()
    return Completion(start, offset, kinds, literals, tuple(rules))

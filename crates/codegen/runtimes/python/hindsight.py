# ellkay:begin imports
from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterator

from .events import Edit, Error, Event, Token
from .lines import LineIndex
from .search import _HORIZON, _QUIET_TOKENS, _TEXT_OF, _closers, _is_near_miss, _Search
from .tables import _KINDS, _UNMATCHED, _WORDS
from .unclosed import _SPACES, _Brackets, _is_overrun, _line_start

# ellkay:end

# Mistakes that show only some way after they were made: a mistyped keyword, which was read as a
# name, and a missing closer, whose place the next one took. Events cannot be taken back, so this
# only explains the error. It parses a mended copy of the text to see whether a guess holds.

# Only so much of the input is parsed again, and only for the first errors.
_HINDSIGHT_BYTES = 512 << 10
_MOST_REVIEWED = 8
# The bytes that all replays together may cover on their way to an error, and the least that one
# counts as.
_MOST_REPLAYED = 2 << 20
_LEAST_REPLAYED = 128 << 10
# How many words before an error may be a mistyped keyword.
_MOST_SUSPECTS = 16
_WORD = re.compile(rb"[\w\x80-\xff]+")


class _Hindsight:
    def __init__(
        self, search: _Search, openers: dict[int, int], parse: Callable[[bytes], Iterator[Event]]
    ) -> None:
        self.search, self.openers, self.parse = search, openers, parse
        self.reviewed = self.replayed = self.covered = 0
        # Errors before this offset have been reported, or left out.
        self.settled = 0

    def review(self, error: Error, covered: int) -> int:
        """Rewords an error if an earlier mistake accounts for it. Gives the new `covered`."""
        self.covered = covered
        if (
            self.reviewed < _MOST_REVIEWED
            and error.start < _HINDSIGHT_BYTES
            and error.found != _UNMATCHED
            and not self.search.is_meant()
        ):
            self.reviewed += 1
            text = self.search.ahead.lexer.source[: error.start]
            if not self.blame_keyword(text, error) and self.has_overrun_bracket(text, error):
                self.blame_closer(text, error)
        self.settled = max(self.covered, error.start + 1)
        return self.covered

    def blame_keyword(self, text: bytes, error: Error) -> bool:
        end = len(text.rstrip(_SPACES))
        for found in [*_WORD.finditer(text, _line_start(text, end), end)][::-1][:_MOST_SUSPECTS]:
            word, start = found[0], found.start()
            texts = (_TEXT_OF[kind] for kind in range(_KINDS))
            keywords = [keyword for keyword in texts if _is_near_miss(word, keyword)]
            # A word that has been used since the last error is a name.
            if not keywords or word in keywords or word in _WORD.findall(text, self.settled, start):
                continue
            for keyword in map(bytes.decode, keywords):
                if self.adopt(error, Edit(start, found.end(), keyword), self.search.consumed):
                    typed, error.opener = word.decode(), None
                    error._subject = f"`{typed}` is not a keyword; did you mean `{keyword}`?"
                    return True
        return False

    def has_overrun_bracket(self, text: bytes, error: Error) -> bool:
        """Whether the error's opener, or the innermost of an earlier line, has an unindented line.

        This spares most errors a replay.
        """
        line = _line_start(text, len(text)) - 1
        starts = (self.openers.get(place.depth, line) for place in _closers(self.search.items()))
        innermost = next((start for start in starts if start < line), line)
        suspects = innermost, error.opener.start if error.opener else line
        return any(start < line and _is_overrun(text, start) for start in suspects)

    def blame_closer(self, text: bytes, error: Error) -> None:
        events = self.replay(text, len(text))
        bracket = _Brackets(text).unclosed(events) if events else None
        if not (bracket and bracket.due):
            return
        # If the repair held as far as a trial looks, only a text without errors is better.
        to_match = sys.maxsize if self.search.consumed == _HORIZON else self.search.consumed
        if any(self.adopt(error, edit, to_match) for edit in bracket.edits(text, bracket.due)):
            closer, line = _WORDS[bracket.closer], LineIndex(text).position(bracket.due.start).line
            error._subject = f"missing {closer} before line {line}, by the indentation"
            error.opener = bracket.opener

    def adopt(self, error: Error, edit: Edit, to_match: int) -> bool:
        """Gives the error this edit if, with it, `to_match` tokens parse from the error on."""
        source, inserted = self.search.ahead.lexer.source, edit.text.encode()
        mended = source[: edit.start] + inserted + source[edit.end : _HINDSIGHT_BYTES]
        found = error.start + len(inserted) - (edit.end - edit.start)
        if (events := self.replay(mended, found)) is None:
            return False
        # Without another error, the one at the end of input is covered too.
        consumed, following = 0, len(mended) + 1
        for event in events:
            if type(event) is Token:
                consumed += event.start >= found
            elif isinstance(event, Error) and event.start >= min(self.settled, edit.start):
                if consumed < max(to_match, _QUIET_TOKENS):
                    return False
                following = event.start
                break
        self.covered, error.edit = error.start + following - found, edit
        return True

    def replay(self, text: bytes, cost: int) -> Iterator[Event] | None:
        """The events of `text`, of which `cost` bytes are not new. None past the limit."""
        if self.replayed >= _MOST_REPLAYED:
            return None
        self.replayed += max(cost, _LEAST_REPLAYED)
        return self.parse(text)

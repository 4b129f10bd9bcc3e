# ellkay:begin imports
from __future__ import annotations

from .automaton import _CONDITIONAL, _Mode
from .characters import _character_at
from .context import _COURSES, _MORE
from .lexer import _CONDITION_ROW
from .tables import _CONDITIONS, _EFFECTS, _TOKENS, _TRANSITIONS

# ellkay:end

# Which token unmatched text was meant to be, from the automaton alone.

# The search for a token's ending looks at this many states.
_MOST_STATES = 64


def _accepted_before(state: int, following: bytes) -> int:
    accept = _TRANSITIONS[state]
    if accept < _CONDITIONAL:
        return accept
    column = min(following[0], 0x80) if following else _CONDITION_ROW - 1
    return _CONDITIONS[(accept - _CONDITIONAL) * _CONDITION_ROW + column]


def _runs_on(kind: int) -> bool:
    """Whether a token opens a fence, or is a piece of the next."""
    effect = _TOKENS[kind] >> 1
    # ellkay:if context
    if _COURSES[kind] == _MORE:
        return True
    # ellkay:endif
    return bool(effect and _EFFECTS[effect + 1 + _EFFECTS[effect]])


class _Broken:
    """A token that begins well and goes wrong."""

    def __init__(self, source: bytes, mode: _Mode, start: int) -> None:
        self.columns = mode.columns
        # As the automaton gives it, or 0 if the text begins no token.
        self.kind = 0
        # The first character that it cannot hold, and the shortest text that would finish it there.
        self.stop, self.ending = -1, ""
        # Whether it may hold any words, as a string or a comment does.
        self.is_quoted = False
        # The states among a quoted token's words, and at the first stop.
        state, inside, stopped, at = mode.start, 0, 0, start
        while True:
            following = source[at : at + 1]
            kind = _accepted_before(state, following)
            if self.stop < 0 and _runs_on(kind):
                self.kind, self.stop, self.is_quoted = kind, at, True
                break
            if at > start and self.step(state, b"  "):
                inside = self.step(state, b" ")
            character, length = _character_at(source, at)
            target = self.step(state, character.encode()) if character else 0
            ends_line = following in b"\r\n"
            if target and not (ends_line and self.stop >= 0):
                state, at = target, at + length
                continue
            is_closed = self.stop >= 0 and kind
            if self.stop < 0:
                self.stop, stopped = at, state
            if ends_line or is_closed or not inside:
                if self.stop > start:
                    self.kind, self.ending = self.shortest_ending(stopped)
                self.is_quoted = bool(inside)
                break
            # Goes on as if that character, and any escape that it is in, were a space.
            state, at = inside, at + length * (state == inside)
        # Where it most likely ends: at its closer if it is quoted and has one on that line.
        self.end = at

    def step(self, state: int, text: bytes) -> int:
        for byte in text:
            state = state and _TRANSITIONS[state + self.columns[byte]]
        return state

    def shortest_ending(self, first: int) -> tuple[int, str]:
        """The nearest token that printable ASCII leads to, breadth first, and that text."""
        states, texts = [first], {first: ""}
        for count, state in enumerate(states):
            if count == _MOST_STATES:
                break
            if kind := _accepted_before(state, b""):
                return kind, texts[state]
            for byte in range(ord("!"), ord("~") + 1):
                target = _TRANSITIONS[state + self.columns[byte]]
                if target and target not in texts:
                    texts[target] = texts[state] + chr(byte)
                    states.append(target)
        return 0, ""

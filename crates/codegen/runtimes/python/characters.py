# ellkay:begin imports
from __future__ import annotations

from .tables import _WIDTHS

# ellkay:end

# How characters show in a terminal, for messages and snippets.

# The width of what shows as nothing or as a mere blank, or is no character.
_INVISIBLE = 3
# How many characters of the input a message quotes.
_MOST_QUOTED = 24


def _character_at(data: bytes, at: int) -> tuple[str, int]:
    """The character and its length. A byte that is not UTF-8 gives an empty one of length 1."""
    first = data[at : at + 4].decode(errors="surrogateescape")[:1]
    return ("", 1) if not first or "\udc80" <= first <= "\udcff" else (first, len(first.encode()))


def _columns_of(character: str) -> int:
    code = ord(character or "\0")
    for at in range(0, len(_WIDTHS), 3):
        if code <= _WIDTHS[at + 1]:
            return _WIDTHS[at + 2] if _WIDTHS[at] <= code else 1
    return 1


def _quote(text: bytes) -> str:
    """Text up to its first invisible character, or else that character's name.

    The first character that is not ASCII gets its code point, since it may look like one that is.
    """
    shown, note, at = "", "", 0
    while len(shown) < _MOST_QUOTED:
        character, length = _character_at(text, at)
        if _columns_of(character) == _INVISIBLE or character in " `":
            break
        if not note and not character.isascii():
            note = f" (U+{ord(character):04X})"
        shown, at = shown + character, at + length
    if shown:
        return f"`{shown}{'...' if at < len(text) else ''}`{note}"
    if text.startswith((b"\n", b"\r\n")):
        return "end of line"
    names = {"`": "a backquote", " ": "a space"}
    if first := _character_at(text, 0)[0]:
        return names.get(first, f"U+{ord(first):04X}")
    return f"0x{text[0]:02X} (not UTF-8)"

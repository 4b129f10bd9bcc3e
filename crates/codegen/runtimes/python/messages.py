# ellkay:begin imports
from __future__ import annotations

from .broken import _Broken
from .characters import _character_at, _quote
from .events import Edit, Error
from .lookahead import _symbol
from .lookup import _SEARCH_DEPTH, _kinds_among
from .search import _QUIET_TOKENS, _TEXT_OF, _closers, _Repair, _reported_kind, _Search, _token_for
from .tables import (
    _CONTEXT_KINDS,
    _INDENT,
    _KINDS,
    _MEMBERS,
    _NAME_LISTS,
    _NAMED,
    _NEWLINE,
    _POINT_NAMES,
    _STEP_NAMES,
    _TOKEN_KINDS,
    _UNMATCHED,
    _WORDS,
)

# ellkay:end

# An error and its repair in words, and the repair as an edit of the text.

# A message lists this many things at most, and counts the rest.
_MOST_LISTED = 16
# A longer list than this gives way to a repair that worked.
_SHORT_LIST = 4
# And a longer one than this, to the one token that the open rule cannot do without.
_LONG_LIST = 6
# Among the lists of names, the one for an error whose place in the rules is not known.
_NAMES_ANYWHERE = 1


def _explain(search: _Search, error: Error) -> tuple[str, Edit | None]:
    """What is unexpected, and perhaps an edit."""
    found, repair = search.found, search.best if search.consumed >= _QUIET_TOKENS else None
    deletes = repair is None or repair.delete
    is_text = found.kind == _UNMATCHED and found.start < found.end
    shown = _quote(found.data) if is_text else _WORDS[found.kind]
    # ellkay:if context
    # The same token would have done after another gap.
    if found.kind in error.expected and (remark := _CONTEXT_KINDS[2 * _symbol(found) + 1]):
        shown += f" {_WORDS[remark]}"
    # ellkay:endif
    # "Unexpected" cannot stand before words such as "a name".
    bare = shown if _TEXT_OF[found.kind] or found.start == found.end else _quote(found.data)
    if repair and search.is_meant():
        keyword = _TEXT_OF[_TOKEN_KINDS[search.meant]].decode()
        return f"unexpected {bare}; did you mean `{keyword}`?", _edit(search, repair)
    if deletes and search.broken and (fault := _fault_of(search, search.broken)):
        return fault
    if _INDENT and found.kind == _INDENT:
        return "unexpected indentation", None
    words, alone = _expected_words(search, set(error.expected))
    only_deletes = repair is not None and not repair.insert and repair.close_to is None
    is_awaited = repair and (repair.insert or (search.required and search.required.point.closes))
    lead = search.supplied(repair)[:1] if repair and is_awaited else []
    # One of the many tokens that a name stands for is only a guess, and is not shown.
    wanted = _WORDS[_TOKEN_KINDS[lead[0]]] if lead and _TOKEN_KINDS[lead[0]] in alone else ""
    edit = _edit(search, repair) if repair and (wanted or only_deletes) else None
    if wanted and not deletes and _TEXT_OF[_token_for(lead[0], search.mode)]:
        return f"missing {wanted} before {shown}", edit
    firsts = _kinds_among(search.required.point.first) if search.required else []
    required = firsts[0] if len(firsts) == 1 and firsts[0] in error.expected else 0
    if wanted and len(words) > _SHORT_LIST:
        if not (error.opener or (required and required == _TOKEN_KINDS[lead[0]])):
            return f"unexpected {bare}; {wanted} would fit here", edit
        words = [wanted]
    if not words or (only_deletes and len(words) > _SHORT_LIST):
        return f"unexpected {bare}", edit
    if required and len(words) > _LONG_LIST:
        words = [_WORDS[required]]
    if len(words) > _MOST_LISTED:
        words[_MOST_LISTED - 1 :] = [f"one of {len(words) - _MOST_LISTED + 1} more"]
    others = ", ".join(words[:-1]) + " or " if len(words) > 1 else ""
    return f"expected {others}{words[-1]}, found {shown}", edit


def _expected_words(search: _Search, expected: set[int]) -> tuple[list[str], set[int]]:
    """Rules in place of their many tokens, then other tokens, and the end last.

    Also gives the kinds that share their name with no other.
    """
    lists = [_STEP_NAMES[step] for step in search.steps]
    for place in [] if search.index else search.remainder(search.state, _SEARCH_DEPTH):
        lists.append(_POINT_NAMES[place.number])
        if not place.point.is_optional:
            break
    lists += [_NAMES_ANYWHERE] if search.index or search.is_foreseen else []
    words: list[str] = []
    left, alone = set(expected), set[int]()
    for at in dict.fromkeys([*lists, _POINT_NAMES[0]]):
        for name in _NAME_LISTS[at + 1 : at + 1 + _NAME_LISTS[at]]:
            members = _MEMBERS[_NAMED[name]]
            if members <= expected and len(members & left) >= min(len(members), 2):
                left -= members
                alone.update(members if len(members) == 1 else ())
                words.append(_WORDS[_KINDS + name])
    words += [_WORDS[kind] for kind in sorted(left, key=lambda kind: kind or _KINDS)]
    # Several kinds may have one description.
    return list(dict.fromkeys(words)), alone | left


def _edit(search: _Search, repair: _Repair) -> Edit | None:
    """None if the repair supplies more than tokens whose text is known."""
    ahead, found, text = search.ahead, search.found, ""
    places = search.items(repair.close_to) if repair.close_to else []
    closing = {place[:2] for place in _closers(places)}
    for place in places:
        ends_line = _NEWLINE and _NEWLINE in place.point.first
        if not (place.point.is_optional or ends_line or place[:2] in closing):
            return None
    for symbol in search.supplied(repair):
        if not (own := _TEXT_OF[_token_for(symbol, search.mode)]):
            return None
        is_apart = own[:1].isalnum() and not (repair.delete and symbol == search.meant)
        text += f" {own.decode()} " if is_apart else own.decode()
    if repair.delete:
        return Edit(found.start, found.end, text) if found.start < found.end else None
    # It goes after the last token, unless that would put it before a line's indentation.
    gap = ahead.queue[ahead.gap_before(ahead.place(search.index))].start
    at = gap if gap and ahead.lexer.source[gap - 1] != ord("\n") else found.start
    return Edit(at, at, text)


def _fault_of(search: _Search, broken: _Broken) -> tuple[str, Edit | None] | None:
    """What is wrong with a broken token, if that says more than its text would."""
    word, stop = _WORDS[_reported_kind(broken.kind)], broken.stop
    rest = search.ahead.lexer.source[stop : stop + 4]
    if broken.is_quoted and not broken.ending:
        return f"{word} is not closed", None
    if rest[:1] not in b"\r\n":
        if _TEXT_OF[broken.kind] or (not broken.is_quoted and rest[:1] == b" "):
            return None
        return f"{_quote(rest[: _character_at(rest, 0)[1]])} cannot stand here in {word}", None
    if not broken.is_quoted:
        return None
    is_whole = search.best and (search.best.widen or broken.end == search.found.end)
    is_borne_out = is_whole and search.consumed >= _QUIET_TOKENS
    message = f"{word} is not closed before the end of {'the line' if rest else 'input'}"
    return message, Edit(stop, stop, broken.ending) if is_borne_out else None

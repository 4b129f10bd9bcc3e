"""What docs/queries.md says that a pattern matches, found by trying every way."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from patterns import Item
from tree_sitter import Node

Captures = frozenset[tuple[str, int, int]]


@dataclass(frozen=True)
class Progress:
    """How far a list of children has been matched."""

    next: int = 0
    captures: Captures = frozenset()
    # Whether every gap since the last child that was taken has an anchor.
    is_anchored: bool = True
    follows_wildcard: bool = False
    starts_round: bool = False


def matches(pattern: Item, nodes: list[Node]) -> list[tuple[tuple[str, int, int], ...]]:
    found = []
    for node in nodes:
        ways = set(fit(pattern, node))
        longest = [way for way in ways if not any(way < other for other in ways)]
        found += [tuple(sorted(way | {(pattern.capture, *node.byte_range)})) for way in longest]
    return found


def fit(item: Item, node: Node) -> Iterator[Captures]:
    if item.form != "any" and item.kind != node.type and not (item.kind == "_" and node.is_named):
        return
    if item.negated and node.child_by_field_name(item.negated):
        return
    if not item.parts:
        yield frozenset()
        return
    for end in row(item.parts, node, Progress(), item.parts[0].follows_anchor):
        is_held = item.ends_with_anchor and (end.next > 0 or item.parts[0].follows_anchor)
        if not is_held or not any(child.is_named for child in node.children[end.next :]):
            yield end.captures


def row(parts: list[Item], parent: Node, start: Progress, from_first: bool) -> set[Progress]:
    reached = {start}
    for index, part in enumerate(parts):
        if index > 0 and not part.follows_anchor:
            reached = {replace(it, is_anchored=False) for it in reached}
        reached = {end for it in reached for end in repeated(part, parent, it, from_first)}
    return reached


def repeated(item: Item, parent: Node, start: Progress, from_first: bool) -> set[Progress]:
    reached = newest = once(item, item, parent, start, from_first)
    while newest and item.repeat in ("*", "+"):
        rounds = [replace(it, starts_round=True) for it in newest if it.next > start.next]
        ends = {end for it in rounds for end in once(item, item, parent, it, from_first)}
        newest = {end for end in ends if not end.starts_round} - reached
        reached = reached | newest
    return reached | {start} if item.repeat in ("*", "?") else reached


def once(item: Item, marks: Item, parent: Node, start: Progress, from_first: bool) -> set[Progress]:
    """`marks` has the label and the capture, which for an alternative are those of its choice."""
    if item.form == "group":
        return row(item.parts, parent, start, from_first)
    if item.form == "choice":
        return {end for part in item.parts for end in once(part, item, parent, start, from_first)}
    reached = set()
    is_held = start.is_anchored if start.next > 0 else from_first
    for place, child in list(enumerate(parent.children))[start.next :]:
        if marks.label in ("", parent.field_name_for_child(place)):
            own = {(marks.capture, *child.byte_range)} if marks.capture else set()
            for inside in fit(item, child):
                captures = start.captures | own | inside
                reached.add(Progress(place + 1, captures, follows_wildcard=item.form == "any"))
        if start.starts_round or is_held and (child.is_named or start.follows_wildcard):
            break
    return reached

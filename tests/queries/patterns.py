"""Random patterns. Each begins as a copy of a node with some of its children, and is then loosened."""

from dataclasses import dataclass, field
from random import Random
from typing import Literal

from tree_sitter import Node

OPTIONAL_LABELS = {
    "binding": ["type", "value"],
    "branch": ["otherwise"],
    "call": ["argument"],
    "function": ["flag", "parameter"],
}


@dataclass
class Item:
    form: Literal["any", "literal", "node", "choice", "group"]
    kind: str = ""
    parts: list["Item"] = field(default_factory=list)
    negated: str = ""
    label: str = ""
    repeat: str = ""
    capture: str = ""
    follows_anchor: bool = False
    ends_with_anchor: bool = False

    def may_end_with_wildcard(self) -> bool:
        ends = self.parts if self.form == "choice" else self.parts[-1:]
        return self.form == "any" or any(it.may_end_with_wildcard() for it in ends)

    def __str__(self) -> str:
        inside = [self.kind] * (self.form == "node") + [f"!{self.negated}"] * bool(self.negated)
        for part in self.parts:
            inside += ["."] * part.follows_anchor + [str(part)]
        listed = " ".join(inside + ["."] * self.ends_with_anchor)
        forms = {"any": "_", "literal": f'"{self.kind}"', "choice": f"[{listed}]"}
        text = forms.get(self.form, f"({listed})") + self.repeat
        return (
            f"{self.label}: " * bool(self.label) + text + f" @{self.capture}" * bool(self.capture)
        )


class Patterns:
    """With `avoids_quirks`, it leaves out the forms in which tree-sitter strays from its manual."""

    def __init__(self, chance: Random, parents: list[Node], *, avoids_quirks: bool) -> None:
        self.chance, self.parents, self.avoids_quirks = chance, parents, avoids_quirks
        self.captures: list[str] = []

    def rolls(self, odds: float) -> bool:
        return self.chance.random() < odds

    def pattern(self) -> Item:
        self.captures = []
        root = self.node(self.chance.choice(self.parents), 2)
        root.capture = "root"
        return root

    def with_predicate(self) -> str:
        pattern = self.pattern()
        # A predicate could pass one of the shorter matches that tree-sitter fails to drop.
        if not self.captures or set(str(pattern)) & set("?*+[") or self.rolls(0.5):
            return str(pattern)
        name = self.chance.choice(["eq?", "not-eq?", "match?", "not-match?", "any-of?"])
        subject, text = self.chance.choice(self.captures), self.chance.choice("ab1")
        return f'({pattern} (#{name} @{subject} "{text}"))'

    def capture(self) -> str:
        self.captures.append(f"c{len(self.captures)}")
        return self.captures[-1]

    def node(self, node: Node, depth: int) -> Item:
        if not node.is_named:
            return Item("any") if self.rolls(0.15) else Item("literal", node.type)
        if depth == 0 or node.child_count == 0 or depth == 1 and self.rolls(0.5):
            forms = [Item("node", node.type), Item("node", "_"), Item("any")]
            return self.chance.choices(forms, [6, 2, 1])[0]
        count = self.chance.randint(1, min(3, node.child_count))
        places = sorted(self.chance.sample(range(node.child_count), count))
        item = Item("node", node.type, [self.child(node, place, depth - 1) for place in places])
        if node.type in OPTIONAL_LABELS and self.rolls(0.1):
            item.negated = self.chance.choice(OPTIONAL_LABELS[node.type])
        at = self.chance.randrange(count)
        # `(_ …)` would be a node, and no group.
        if at + 1 < count and item.parts[at].form != "any" and self.rolls(0.4):
            # Tree-sitter reads a label there as a kind.
            item.parts[at].label = "" if self.avoids_quirks else item.parts[at].label
            item.parts[at : at + 2] = [Item("group", parts=item.parts[at : at + 2])]
        # Tree-sitter loses matches where a list has both anchors and repeats.
        has_repeats = self.rolls(0.5)
        if has_repeats or not self.avoids_quirks:
            self.add_repeats(item)
        if not has_repeats or not self.avoids_quirks:
            self.add_anchors(item)
        return item

    def child(self, parent: Node, place: int, depth: int) -> Item:
        label = parent.field_name_for_child(place)
        item = self.node(parent.children[place], depth)
        if self.rolls(0.15):
            other = self.chance.randrange(parent.child_count)
            label = label if label == parent.field_name_for_child(other) else None
            item = Item("choice", parts=[item, self.node(parent.children[other], depth)])
        item.label = label if label and self.rolls(0.6) else ""
        item.capture = self.capture() if self.rolls(0.7) else ""
        return item

    def add_repeats(self, item: Item) -> None:
        for part in item.parts:
            part.repeat = self.chance.choice("?*+") if self.rolls(0.4) else ""
            # Tree-sitter loses matches of a repeat in a repeat, and may never finish one.
            if part.form == "group" and not (self.avoids_quirks and part.repeat):
                self.add_repeats(part)
            elif part.form == "group":
                # A round must follow the last directly, so the quirk of anchors holds here too.
                part.parts[-1].capture = part.parts[-1].capture or self.capture()

    def add_anchors(self, item: Item) -> None:
        for index, part in enumerate(item.parts):
            part.follows_anchor = (index > 0 or item.form == "node") and self.rolls(0.35)
            if part.form == "group":
                self.add_anchors(part)
            # Before an anchor, it may try only the first child that fits, unless that is captured.
            if self.avoids_quirks and part.follows_anchor and index > 0:
                before = item.parts[index - 1]
                before = before.parts[-1] if before.form == "group" else before
                before.capture = before.capture or self.capture()
                # It mistakes whether the anchor follows a `_` that is nested in something else.
                if before.form != "any" and before.may_end_with_wildcard():
                    part.follows_anchor = False
        # After a group, it holds the group's first child to the end.
        may_end = item.form == "node" and not (
            self.avoids_quirks and item.parts[-1].form == "group"
        )
        item.ends_with_anchor = may_end and self.rolls(0.25)

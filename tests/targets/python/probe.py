"""Answers requests as crates/ellkay/tests/oracles/ports/transcript.rs describes."""

import sys
from pathlib import Path

import sample

LABELS = [line.split() for line in Path("labels").read_text().splitlines()]
FIRST_NODE_KIND = min(sample.NodeKind)


def row(tag: str, *numbers: int) -> None:
    sys.stdout.buffer.write(" ".join([tag, *map(int.__repr__, numbers)]).encode() + b"\n")


def show(shown: object) -> None:
    tag = type(shown).__name__.lower()
    if isinstance(shown, sample.Token):
        row(tag, shown.kind, shown.start, shown.end, shown.is_trivia)
    elif isinstance(shown, (sample.Enter, sample.Wrap, sample.Exit)):
        row(tag, shown.kind - FIRST_NODE_KIND)
    elif isinstance(shown, sample.Node):
        row(tag, shown.kind - FIRST_NODE_KIND, shown.start, shown.end)
        for label in LABELS[shown.kind - FIRST_NODE_KIND]:
            if found := [it for it in (shown.field(label), *shown.fields(label)) if it]:
                row(f"field {label}", *(edge for it in found for edge in (it.start, it.end)))
        for child in shown.children:
            assert child.parent is shown
            show(child)
        row("close")
    elif isinstance(shown, sample.Error):
        found, opener = shown.found or 0, shown.opener or (0, 0)
        row(tag, shown.kind.value, shown.start, shown.end, found, *opener, *shown.expected)
        row(shown.message)


def show_place(offset: int, tree: sample.Tree, lines: sample.LineIndex) -> None:
    if (token := tree.token_at(offset)) and token.parent:
        row("at", token.start, token.end, token.parent.start, token.parent.end)
    (line, column), wide = lines.position(offset), lines.utf16_position(offset)
    offsets = [
        lines.utf16_offset(wide),
        lines.offset((line, column + 1)),
        lines.utf16_offset((line, wide.column + 1)),
        lines.offset((line + 1, column)),
    ]
    row("place", *wide, *(-1 if it is None else it for it in offsets))
    index = lines.string_index(offset)
    row("characters", index, lines.offset_of_index(index + 1))


def answer(text: bytes, entry: sample.Entry, depth: int, work: int) -> None:
    lines = sample.LineIndex(text)
    for token in sample.tokens(text, max_depth=depth):
        show(token)
        row("middle", *lines.position((token.start + token.end) // 2))
    for trivia in (True, False):
        for event in sample.events(text, entry, trivia=trivia, max_depth=depth, max_work=work):
            show(event)
    tree = sample.parse(text, entry, max_depth=depth, max_work=work)
    assert tree.root.parent is None
    show(tree.root)
    row("walk", len(list(tree.root.walk(lambda it: it is tree.root or it.end % 3 != 0))) - 1)
    for offset in (*range(0, len(text), len(text) // 16 + 1), len(text)):
        show_place(offset, tree, lines)
    for error in tree.errors:
        show(error)
    for error in tree.errors:
        if error.edit:
            row(f"edit {error.edit.start} {error.edit.end} {error.edit.text}")
        row(lines.snippet(error).removesuffix("\n"))
    if (depth, work) == (1_000_000, 1000):
        for offset in (len(text) % 512 // 2, len(text) % 512):
            found = sample.complete(text, offset, entry)
            row("complete", found.start, found.end, *found.tokens)
            row("rules", *(kind - FIRST_NODE_KIND for kind in found.rules))
            for kind, literal in found.literals.items():
                row(f"literal {kind.value} {literal}")
    row("answered")


sys.setrecursionlimit(10_000)
for header in sys.stdin.buffer:
    number, limit, work, length = map(int, header.split())
    answer(sys.stdin.buffer.read(length), sample.Entry(number), limit, work)

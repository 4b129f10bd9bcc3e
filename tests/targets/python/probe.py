"""Answers requests as crates/ellkay/tests/oracles/ports/transcript.rs describes."""

import sys

import sample


def row(tag: str, *numbers: int) -> None:
    sys.stdout.buffer.write(" ".join([tag, *map(int.__repr__, numbers)]).encode() + b"\n")


def show(shown: object) -> None:
    tag = type(shown).__name__.lower()
    if isinstance(shown, sample.Token):
        row(tag, shown.kind, shown.start, shown.end, shown.is_trivia)
    elif isinstance(shown, (sample.Enter, sample.Wrap, sample.Exit)):
        row(tag, shown.kind)
    elif isinstance(shown, sample.Node):
        row(tag, shown.kind, shown.start, shown.end)
        for child in shown.children:
            show(child)
        row("close")
    elif isinstance(shown, sample.Error):
        found, opener = shown.found or 0, shown.opener or (0, 0)
        row(tag, shown.kind.value, shown.start, shown.end, found, *opener, *shown.expected)
        row(shown.message)


def answer(text: bytes, entry: sample.Entry, depth: int, work: int) -> None:
    lines = sample.LineIndex(text)
    for token in sample.tokens(text, max_depth=depth):
        show(token)
        row("middle", *lines.position((token.start + token.end) // 2))
    for trivia in (True, False):
        for event in sample.events(text, entry, trivia=trivia, max_depth=depth, max_work=work):
            show(event)
    tree = sample.parse(text, entry, max_depth=depth, max_work=work)
    for shown in (tree.root, *tree.errors):
        show(shown)
    for error in tree.errors:
        if error.edit:
            row(f"edit {error.edit.start} {error.edit.end} {error.edit.text}")
        row(lines.snippet(error).removesuffix("\n"))
    row("end")


sys.setrecursionlimit(10_000)
for header in sys.stdin.buffer:
    number, limit, work, length = map(int, header.split())
    answer(sys.stdin.buffer.read(length), sample.Entry(number), limit, work)

"""Times trees: `timer.py ours|antlr LEXER PARSER START FILE...`. See trees.py for its answers."""

import sys
import threading
from importlib import import_module
from pathlib import Path
from time import process_time_ns
from typing import Any


def ours(text: bytes) -> Any:
    tree = import_module("ours").parse(text)
    if tree.errors:
        sys.exit(tree.errors[0].message)
    return tree.root


def antlr(text: bytes, names: list[str]) -> Any:
    runtime = import_module("antlr4")
    lexer_class, parser_class = (getattr(import_module(name), name) for name in names[:2])
    lexer = lexer_class(runtime.InputStream(text.decode()))
    parser = parser_class(runtime.CommonTokenStream(lexer))
    parser._errHandler = runtime.BailErrorStrategy()
    parser.removeErrorListeners()
    return getattr(parser, names[2])()


def count(element: Any) -> int:
    if not hasattr(element, "children"):
        return 0
    return 1 + sum(map(count, element.children or []))


def main() -> None:
    side, names = sys.argv[1], sys.argv[2:5]
    texts = [Path(name).read_bytes() for name in sys.argv[5:]]
    for _ in sys.stdin:
        time = nodes = 0
        for text in texts:
            began = process_time_ns()
            tree = ours(text) if side == "ours" else antlr(text, names)
            time += process_time_ns() - began
            nodes += count(tree)
        print(time, nodes, flush=True)


if __name__ == "__main__":
    # ANTLR's parser recurses on the input.
    sys.setrecursionlimit(100_000)
    threading.stack_size(1 << 28)
    threading.Thread(target=main).start()

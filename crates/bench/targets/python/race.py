"""Times JSON trees from the generated module and from Lark's LALR mode: `race.py CORPUS`.

Both start from a `str`, with the collector on. Lark does less: its tree drops punctuation and
white space, and its nodes have no positions. Above 1, Ellkay is the faster.
"""

import gc
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean, median

import json_
import lark

ROUNDS = 15
# The same nodes as json.grammar makes.
PEER = lark.Lark(
    r"""
    document: _value
    _value: object | array | STRING | NUMBER | TRUE | FALSE | NULL
    object: "{" (member ("," member)*)? "}"
    member: STRING ":" _value
    array: "[" (_value ("," _value)*)? "]"
    TRUE: "true"
    FALSE: "false"
    NULL: "null"
    STRING: /"[^"\\\x00-\x1f]*(?:\\(?:["\\\/bfnrt]|u[0-9a-fA-F]{4})[^"\\\x00-\x1f]*)*"/
    NUMBER: /-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?/
    %ignore /[ \t\n\r]+/
    """,
    start="document",
    parser="lalr",
    lexer="basic",
)


def seconds(parse: Callable[[str], object], text: str) -> float:
    """The CPU time to build one tree, without that to free it."""
    gc.collect()
    began = time.process_time()
    _tree = parse(text)
    return time.process_time() - began


def race(file: Path) -> tuple[float, float]:
    """The ratios of the best and of the median times. Comparing the trees warms both up."""
    text = file.read_text(encoding="utf-8")
    ours = json_.parse(text)
    nodes = sum(isinstance(element, json_.Node) for element in ours.root.walk())
    if ours.errors or nodes != sum(1 for _ in PEER.parse(text).iter_subtrees_topdown()):
        sys.exit(f"{file}: the trees differ")
    del ours
    rounds = [(seconds(PEER.parse, text), seconds(json_.parse, text)) for _ in range(ROUNDS)]
    of_peer, of_ours = zip(*rounds)
    best, middle = min(of_peer) / min(of_ours), median(of_peer) / median(of_ours)
    print(f"{file.name}: best {best:.2f}x, median {middle:.2f}x", file=sys.stderr)
    return best, middle


def main() -> None:
    files = sorted(Path(sys.argv[1]).glob("json/bench/*.json")) if len(sys.argv) == 2 else []
    if not files:
        sys.exit("usage: race.py CORPUS, a folder that holds json/bench/*.json")
    best, middle = (geometric_mean(column) for column in zip(*map(race, files)))
    print(f"| Python | JSON tree | Lark {lark.__version__}, LALR | {best:.2f}x | {middle:.2f}x |")


if __name__ == "__main__":
    main()

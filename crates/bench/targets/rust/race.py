#!/usr/bin/env python3
"""Races a target's timer against the Rust one, and prints a Markdown row of ratios.

COMMAND is run with a JSON file as its last argument, and answers requests as main.rs does. The two
take turns, so that a slow spell of the machine falls on both. Above 1, the target is the faster.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean, median

WARM_UP = 10
ROUNDS = 61


def ask(timer: "subprocess.Popen[str]") -> tuple[int, list[str]]:
    """One round's nanoseconds and counts."""
    assert timer.stdin and timer.stdout
    print(file=timer.stdin, flush=True)
    answer = timer.stdout.readline().split()
    if len(answer) != 3:
        sys.exit(f"{timer.args!r} gave no time and counts")
    return int(answer[0]), answer[1:]


def race(rust: list[str], target: list[str], file: Path) -> tuple[float, float]:
    """The ratios of the best and of the median times."""

    def start(command: list[str]) -> "subprocess.Popen[str]":
        pipe = subprocess.PIPE
        return subprocess.Popen([*command, str(file)], stdin=pipe, stdout=pipe, text=True)

    with start(rust) as first, start(target) as second:
        rounds = [(ask(first), ask(second)) for _ in range(WARM_UP + ROUNDS)][WARM_UP:]
    if any(left[1] != right[1] for left, right in rounds):
        sys.exit(f"{file}: the counts differ")
    of_rust, of_target = ([pair[side][0] for pair in rounds] for side in (0, 1))
    best, middle = min(of_rust) / min(of_target), median(of_rust) / median(of_target)
    print(f"{file.name}: best {best:.2f}x, median {middle:.2f}x", file=sys.stderr)
    return best, middle


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the ellkay binary")
    parser.add_argument("corpus", type=Path, help="a folder that holds json/bench/*.json")
    parser.add_argument("target", help="the row's name")
    parser.add_argument("command", nargs=argparse.REMAINDER)
    options = parser.parse_args()
    files = sorted(options.corpus.glob("json/bench/*.json"))
    if not files:
        parser.error(f"there is no json/bench/*.json in {options.corpus}")
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([Path(__file__).resolve().with_name("build"), options.binary, folder], check=True)
        ratios = [race([f"{folder}/timer"], options.command, file) for file in files]
    best, middle = (geometric_mean(column) for column in zip(*ratios))
    print(f"| {options.target} | JSON events | Rust `next()` | {best:.2f}x | {middle:.2f}x |")


if __name__ == "__main__":
    main()

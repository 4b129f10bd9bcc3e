"""Races `ellkay query` against ast-grep, from the start of each process to its end.

The two take turns, so that a slow spell of the machine falls on both. A search is refused unless
both find the same bytes of the same files.
"""

import argparse
import json
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

GRAMMAR = Path(__file__).resolve().parents[4] / "grammars" / "python.grammar"
# A name, our pattern and ast-grep's.
SEARCHES = [
    ("Calls to `open`", '(call function: (name) @f (#eq? @f "open")) @found', "open($$$)"),
    (
        "Calls to a method `append`",
        '(call function: (attribute member: (name) @m) (#eq? @m "append")) @found',
        "$OBJECT.append($$$)",
    ),
]

Place = tuple[str, int, int]


@dataclass
class Run:
    elapsed: float
    cpu: float
    lines: list[bytes]


def cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(command: list[str]) -> Run:
    began, cpu = time.perf_counter(), cpu_of_children()
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    elapsed = time.perf_counter() - began
    if done.returncode:
        sys.exit(f"{command[0]} gave status {done.returncode}\n{done.stderr.decode()}")
    return Run(elapsed, cpu_of_children() - cpu, done.stdout.splitlines())


def our_places(lines: list[bytes]) -> list[Place]:
    return sorted(
        (match["file"], capture["start"], capture["end"])
        for match in map(json.loads, lines)
        for capture in match["captures"]
        if capture["name"] == "found"
    )


def their_places(lines: list[bytes]) -> list[Place]:
    spans = [(match["file"], match["range"]["byteOffset"]) for match in map(json.loads, lines)]
    return sorted((file, span["start"], span["end"]) for file, span in spans)


def race(name: str, ours: list[str], theirs: list[str], rounds: int) -> str:
    # This round also fills the file cache.
    found, expected = our_places(run(ours).lines), their_places(run(theirs).lines)
    if found != expected:
        sys.exit(f"{name}: the two disagree on {sorted(set(found) ^ set(expected))[:5]}")
    sides = list(zip(*((run(ours), run(theirs)) for _ in range(rounds))))
    best = [min(it.elapsed for it in side) for side in sides]
    middle = [median(it.elapsed for it in side) for side in sides]
    cpu = [median(it.cpu for it in side) for side in sides]
    cells = [name, f"{len(found):,}", *(f"{1000 * it:,.0f}" for it in middle)]
    cells += [f"{their / our:.2f}x" for our, their in (best, middle, cpu)]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", help="the ast-grep binary")
    parser.add_argument("binary", help="the ellkay binary")
    parser.add_argument("folder", type=Path, help="a folder of Python, such as a standard library")
    parser.add_argument("--rounds", type=int, default=15)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        # The copy is out of the reach of any .gitignore above the folder.
        copy = Path(scratch) / "python"
        shutil.copytree(options.folder, copy, ignore=shutil.ignore_patterns("__pycache__"))
        sizes = [file.stat().st_size for file in copy.rglob("*.py")]
        print(f"{len(sizes):,} files, {sum(sizes) / 1e6:.1f} MB\n")
        print("| Search | Matches | Ellkay, ms | ast-grep, ms | Best | Median | By CPU time |")
        print("|---|--:|--:|--:|--:|--:|--:|")
        for name, query, pattern in SEARCHES:
            ours = [options.binary, "query", str(GRAMMAR), query, "--glob=*.py", "--format=json"]
            theirs = [options.peer, "run", "--pattern", pattern, "--lang=python", "--json=stream"]
            print(race(name, [*ours, str(copy)], [*theirs, str(copy)], options.rounds), flush=True)


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Holds `ellkay query` to tree-sitter's query engine, on a grammar that is exported to it.

It needs Node, a C compiler, the `tree-sitter` package, and the CLI that $ELLKAY_TREE_SITTER names.
"""

import argparse
import ctypes
import faulthandler
import json
import os
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from random import Random

import brute_force
from patterns import Item, Patterns
from programs import Programs
from tree_sitter import Language, Node, Parser, Query, QueryCursor, QueryError, Tree

HERE = Path(__file__).resolve().parent
GRAMMAR = HERE / "script.grammar"
PROGRAMS = 12
REFUSED = [
    "(cal)",
    '"%"',
    "(call calee: (_))",
    "(call !calee)",
    "(call left: (_))",
    "(call (NAME))",
    "(binary left: (NAME))",
    "(NAME (NAME))",
    "(call",
    "(call))",
    "[]",
    "call",
    "(call) @",
    '((call) @a (#eq? @b "x"))',
    "((call) @a (#eq? @a))",
    '((call) @a (#match? @a "("))',
]

# Each capture's name, start and end.
Match = tuple[tuple[str, int, int], ...]


def export(binary: str, folder: Path) -> Language:
    def run(*command: str | Path) -> None:
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)

    run(binary, "generate", GRAMMAR, "--target=tree-sitter", "--out=.")
    grammars = [{"name": "script", "scope": "source.script"}]
    settings = {"grammars": grammars, "metadata": {"version": "0.1.0"}}
    (folder / "tree-sitter.json").write_text(json.dumps(settings))
    run(os.environ["ELLKAY_TREE_SITTER"], "generate")
    run("cc", "-shared", "-fPIC", "-Isrc", "src/parser.c", "-o", "script.so")
    language = ctypes.CDLL(str(folder / "script.so")).tree_sitter_script
    language.restype = ctypes.c_void_p
    capsule = ctypes.pythonapi.PyCapsule_New
    capsule.restype = ctypes.py_object
    capsule.argtypes = [ctypes.c_void_p, ctypes.c_char_p, ctypes.c_void_p]
    return Language(capsule(language(), b"tree_sitter.Language", None))


def descendants(node: Node) -> Iterator[Node]:
    yield node
    for child in node.children:
        yield from descendants(child)


class Engines:
    def __init__(self, binary: str, folder: Path, texts: list[str]) -> None:
        self.binary, self.language = binary, export(binary, folder)
        self.trees: dict[str, Tree] = {}
        for number, text in enumerate(texts):
            file = folder / f"{number}.script"
            # Without white space at the ends, the roots of both span the same text.
            file.write_text(text.strip())
            self.trees[str(file)] = Parser(self.language).parse(file.read_bytes())

    def compile(self, pattern: str) -> Query | None:
        try:
            return Query(self.language, pattern)
        except QueryError:
            return None

    def theirs(self, query: Query) -> dict[str, list[Match]]:
        found: dict[str, list[Match]] = defaultdict(list)
        for file, tree in self.trees.items():
            for _, captures in QueryCursor(query).matches(tree.root_node):
                named = [(name, node) for name, nodes in captures.items() for node in nodes]
                found[file].append(tuple(sorted((name, *node.byte_range) for name, node in named)))
        return found

    def run(self, query: str) -> "subprocess.CompletedProcess[str]":
        command = [self.binary, "query", str(GRAMMAR), "--file=-", "--format=json", *self.trees]
        return subprocess.run(command, input=query, capture_output=True, text=True, check=False)

    def ours(self, patterns: list[str]) -> list[dict[str, list[Match]]]:
        done = self.run("\n".join(patterns))
        if done.returncode or done.stderr:
            sys.exit(f"ellkay gave status {done.returncode}\n{done.stderr}")
        found: list[dict[str, list[Match]]] = [defaultdict(list) for _ in patterns]
        for line in map(json.loads, done.stdout.splitlines()):
            captures = sorted((it["name"], it["start"], it["end"]) for it in line["captures"])
            found[line["pattern"]][line["file"]].append(tuple(captures))
        return found

    def compare(self, patterns: list[str], *, is_random: bool) -> Iterator[tuple[str, str]]:
        """Each pattern, and what is wrong with it, if anything."""
        for pattern, ours in zip(patterns, self.ours(patterns)):
            query = self.compile(pattern)
            if query is None:
                yield pattern, "tree-sitter refuses it"
            elif is_random:
                theirs = self.theirs(query)
                yield pattern, difference(ours, {file: longest(theirs[file]) for file in theirs})
            elif not ours:
                yield pattern, "it matches nothing"
            else:
                yield pattern, difference(ours, self.theirs(query))

    def compare_with_brute_force(self, patterns: list[Item]) -> Iterator[tuple[str, str]]:
        nodes = {file: list(descendants(tree.root_node)) for file, tree in self.trees.items()}
        for pattern, ours in zip(patterns, self.ours([str(it) for it in patterns])):
            right = {file: brute_force.matches(pattern, nodes[file]) for file in nodes}
            yield str(pattern), difference(ours, right)


def longest(matches: list[Match]) -> list[Match]:
    """Now and then tree-sitter repeats a match, or also gives a part of it."""
    distinct = {match: set(match) for match in matches}
    return [one for one in distinct if not any(distinct[one] < it for it in distinct.values())]


def difference(ours: dict[str, list[Match]], theirs: dict[str, list[Match]]) -> str:
    for file in sorted(ours | theirs):
        one, other = Counter(ours.get(file, [])), Counter(theirs.get(file, []))
        for engine, surplus in ("Ellkay", one - other), ("the oracle", other - one):
            for match in surplus:
                text = Path(file).read_text()
                shown = [f"@{name} {text[at:end][:40]!r} at {at}" for name, at, end in match]
                return f"only {engine} gives {', '.join(shown)}"
    return ""


def check_all(binary: str, folder: Path, seed: int, count: int) -> Iterator[tuple[str, str]]:
    chance = Random(seed)
    engines = Engines(binary, folder, [Programs(chance).program() for _ in range(PROGRAMS)])
    for pattern in REFUSED:
        is_refused = engines.compile(pattern) is None and engines.run(pattern).returncode == 2
        yield pattern, "" if is_refused else "both should refuse it"
    lines = (HERE / "patterns.scm").read_text().splitlines()
    yield from engines.compare([it for it in lines if it and it[0] != ";"], is_random=False)
    nodes = [node for tree in engines.trees.values() for node in descendants(tree.root_node)]
    parents = [node for node in nodes if node.child_count > 1]
    source = Patterns(chance, parents, avoids_quirks=True)
    patterns = dict.fromkeys(source.with_predicate() for _ in range(count))
    yield from engines.compare(list(patterns), is_random=True)
    source = Patterns(chance, parents, avoids_quirks=False)
    yield from engines.compare_with_brute_force([source.pattern() for _ in range(count // 2)])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="the ellkay binary")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--patterns", type=int, default=2000, help="how many random ones to try")
    options = parser.parse_args()
    # Some patterns send tree-sitter round for good.
    faulthandler.dump_traceback_later(60 + options.patterns // 50, exit=True)
    passed = failed = 0
    with tempfile.TemporaryDirectory() as folder:
        binary = str(options.binary.resolve())
        for pattern, fault in check_all(binary, Path(folder), options.seed, options.patterns):
            if fault:
                print(f"FAIL {pattern}\n     {fault}")
            passed, failed = passed + (not fault), failed + bool(fault)
    print(f"{passed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())

#!/usr/bin/env python3
"""Imports each ANTLR grammar under a folder, and holds its trees to those of ANTLR's interpreter.

Nodes, tokens and their names must be equal but for EOF, and both must reject the same examples.
"""

import argparse
import gc
import json
import re
import subprocess
import sys
import tempfile
import threading
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from collection import Suite, suites

Json = dict[str, Any]


class Differs(Exception):
    """Why a grammar does not give ANTLR's trees."""


@dataclass(frozen=True)
class Tools:
    ellkay: Path
    class_path: str
    seconds: float


def run(*command: str | Path | float) -> subprocess.CompletedProcess[str]:
    words = [str(word) for word in command]
    return subprocess.run(words, capture_output=True, encoding="utf-8", check=False)


def copy_as_utf8(suite: Suite, work: Path) -> list[Path]:
    """So that both sides read the same characters. ANTLR knows nothing of byte order marks."""
    copies = [work / f"{number}.txt" for number in range(len(suite.examples))]
    for example, copy in zip(suite.examples, copies):
        text = example.read_bytes().decode(suite.encoding, errors="replace")
        copy.write_bytes(text.removeprefix("\ufeff").encode())
    return copies


def ask_antlr(tools: Tools, suite: Suite, inputs: list[Path], work: Path) -> Iterator[Json]:
    """The facts about the grammar, and then an answer for each input."""
    answers = work / "antlr.jsonl"
    if not answers.exists():
        listing = work / "inputs"
        listing.write_text("".join(f"{path}\n" for path in inputs))
        java = ["java", "-Xmx4g", "-cp", tools.class_path, "Trees"]
        done = run(*java, tools.seconds, listing, suite.start, *suite.grammars)
        answers.write_text(done.stdout)
        (work / "antlr.log").write_text(done.stderr)
    with answers.open("rb") as lines:
        yield from map(json.loads, lines)


def flatten(element: Json, labels: dict[str, str], steps: list[str]) -> list[str]:
    """The form that `Trees.java` prints."""
    if "node" in element:
        steps.append(f"({labels.get(element['node'], element['node'])}")
        for child in element["children"]:
            flatten(child, labels, steps)
        steps.append(")")
    elif not element.get("trivia"):
        name = "" if element["token"].startswith('"') else element["token"]
        steps.append(f"{name} {element['text']}")
    return steps


def judge(ours: Json, theirs: Json, labels: dict[str, str]) -> str:
    """Says how the two agree."""
    if "unfinished" in theirs:
        if not ours["errors"]:
            raise Differs(f"ANTLR stops at line {theirs['unfinished']}, and Ellkay reads it all")
        raise Differs(f"ANTLR ignores the input from line {theirs['unfinished']} on")
    if "error" in theirs:
        if not ours["errors"]:
            raise Differs(f"only ANTLR rejects it: {theirs['error']}")
        return "rejected by both"
    if ours["errors"]:
        error = ours["errors"][0]
        raise Differs(f"{error['line']}:{error['column']} {error['message']}")
    if "tree" not in theirs:
        return "parsed, with no tree from ANTLR"
    mine, its = flatten(ours["tree"], labels, []), theirs["tree"]
    if mine != its:
        at = next((at for at, (a, b) in enumerate(zip(mine, its)) if a != b), 0)
        before = mine[max(at - 4, 0) : at]
        raise Differs(f"after {before}: {mine[at : at + 4]}, where ANTLR has {its[at : at + 4]}")
    return "with equal trees"


def compare(
    tools: Tools, suite: Suite, inputs: list[Path], facts: Json, answers: Iterator[Json]
) -> Counter[str]:
    grammar = inputs[0].with_name("imported.grammar")
    done = run(tools.ellkay, "import", *suite.grammars, "--out", grammar, "--rule", facts["start"])
    if done.returncode != 0:
        error = re.search(r"^error.*", done.stderr, re.MULTILINE)
        raise Differs(f"import: {error[0] if error else done.stderr}")
    counts: Counter[str] = Counter()
    command: list[str | Path] = [tools.ellkay, "parse", grammar, *inputs, "--format", "json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as parser:
        assert parser.stdout
        for example in suite.examples:
            ours, theirs = (
                parser.stdout.readline(),
                {} if facts["host_code"] else next(answers, None),
            )
            if facts["host_code"] and example.with_name(f"{example.name}.errors").exists():
                continue
            try:
                if not ours or theirs is None:
                    raise Differs(f"no answer from {'ANTLR' if ours else 'Ellkay'}")
                counts[judge(json.loads(ours), theirs, facts["labels"])] += 1
            except Differs as why:
                raise Differs(f"{example.name}: {why}") from None
    return counts


def compare_all(arguments: argparse.Namespace, keep: Path) -> bool:
    source = Path(__file__).with_name("Trees.java")
    keep.mkdir(parents=True, exist_ok=True)
    subprocess.run(["javac", "-cp", arguments.jar, "-d", keep, source], check=True)
    tools = Tools(arguments.ellkay, f"{arguments.jar}:{keep}", arguments.seconds)
    examples: Counter[str] = Counter()
    passed = failed = 0
    for suite in suites(arguments.folder):
        if not re.search(arguments.only, suite.name):
            continue
        work = keep / suite.name.replace("/", "+")
        work.mkdir(exist_ok=True)
        inputs = copy_as_utf8(suite, work)
        answers = ask_antlr(tools, suite, inputs, work)
        facts = next(answers, None)
        if facts and facts["host_code"] != arguments.host_code:
            continue
        try:
            if not facts:
                raise Differs("ANTLR refuses the grammar: " + (work / "antlr.log").read_text())
            examples += compare(tools, suite, inputs, facts, answers)
            passed += 1
        except Differs as why:
            print(f"{suite.name}: {str(why)[:400]}", flush=True)
            failed += 1
    print(f"{passed} passed, {failed} failed")
    print("Examples of those that passed:", ", ".join(f"{n} {how}" for how, n in examples.items()))
    return passed > 0 and failed == 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ellkay", type=Path)
    parser.add_argument("jar", type=Path, help="ANTLR's complete jar")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", default="", help="a regex for the folders to take")
    parser.add_argument("--seconds", type=float, default=10, help="ANTLR's time for one example")
    parser.add_argument("--keep", type=Path, help="keeps grammars, and ANTLR's trees for next time")
    parser.add_argument(
        "--host-code",
        action="store_true",
        help="takes the grammars that have code instead, and asks only that their valid examples parse",
    )
    arguments = parser.parse_args()
    # Trees have no cycles, and looking for some would take most of the time.
    gc.disable()
    verdicts: list[bool] = []
    with tempfile.TemporaryDirectory() as scratch:
        keep = arguments.keep or Path(scratch)
        # Trees are read by recursion, and may be deep.
        sys.setrecursionlimit(1_000_000)
        threading.stack_size(1 << 30)
        roomy = threading.Thread(target=lambda: verdicts.append(compare_all(arguments, keep)))
        roomy.start()
        roomy.join()
    sys.exit(verdicts != [True])


if __name__ == "__main__":
    main()

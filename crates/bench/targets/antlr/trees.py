#!/usr/bin/env python3
"""Races imported grammars against ANTLR's parsers for them, tree against tree, and prints a table.

Each side is a process. A line on its input asks for a round over the files, and it answers with the
nanoseconds taken and the number of nodes, which must be the same on all sides. They take turns, so
that a slow spell of the machine falls on all.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from time import monotonic

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parents[3] / "tests" / "antlr"))

from collection import Suite, read_suite

PYTHON_RUNTIME = "antlr4-python3-runtime==4.13.2"
Command = list[str | Path]


@dataclass(frozen=True)
class Timing:
    """Seconds for a round: the first, and the median once warm."""

    cold: float
    warm: float


@dataclass(frozen=True)
class Subject:
    suite: Suite
    start: str
    work: Path
    ellkay: Path
    jar: Path

    def classes(self) -> list[str]:
        parser, *lexer = (path.stem for path in self.suite.grammars)
        return [lexer[0], parser] if lexer else [f"{parser}Lexer", f"{parser}Parser"]

    def generate(self, target: str, language: str | None, *flags: str) -> Path:
        grammar, out = self.work / "ours.grammar", self.work / target
        run(self.ellkay, "import", *self.suite.grammars, "--out", grammar, "--rule", self.start)
        run(self.ellkay, "generate", grammar, "--target", target, "--out", out, *flags)
        if language:
            tool: Command = ["java", "-jar", self.jar, f"-Dlanguage={language}", "-no-listener"]
            run(*tool, "-Xexact-output-dir", "-o", out, *reversed(self.suite.grammars))
        return out


def run(*command: str | Path) -> None:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{command} failed:\n{done.stdout}{done.stderr}")


def build_java(subject: Subject) -> Command:
    out = subject.work / "java"
    if not (out / "Timer.class").exists():
        subject.generate("java", "Java")
        timer = (HERE / "Timer.java").read_text()
        names = [*subject.classes(), subject.start]
        for placeholder, name in zip(["PeerLexer", "PeerParser", "PeerStart"], names):
            timer = timer.replace(placeholder, name)
        (out / "Timer.java").write_text(timer)
        run("javac", "-cp", subject.jar, "-d", out, *out.glob("*.java"))
    return ["java", "-Xms1g", "-Xss64m", "-cp", f"{out}{os.pathsep}{subject.jar}", "Timer"]


def build_rust(subject: Subject) -> Command:
    out = subject.work / "rust"
    if not (out / "timer").exists():
        subject.generate("rust", None, "--standalone")
        main = shutil.copy(HERE / "main.rs", out)
        run("rustc", "--edition=2021", "-Copt-level=3", "-Awarnings", main, "-o", out / "timer")
    return [out / "timer"]


def build_python(subject: Subject) -> Command:
    out = subject.work / "python"
    if not (out / "timer.py").exists():
        subject.generate("python", "Python3")
        run(sys.executable, "-m", "pip", "install", "--target", out, PYTHON_RUNTIME)
        run(sys.executable, "-m", "compileall", "-l", out)
        shutil.copy(HERE / "timer.py", out)
    return [sys.executable, out / "timer.py"]


def choose_files(suite: Suite, most_bytes: int) -> list[Path]:
    """The valid examples in the order of their names, but for those that would pass the limit."""
    files = []
    for example in suite.examples:
        text = example.read_bytes()
        is_valid = not example.with_name(f"{example.name}.errors").exists()
        if len(text) <= most_bytes and text.isascii() and is_valid:
            files.append(example)
            most_bytes -= len(text)
    return files


def ask(side: "subprocess.Popen[str]") -> tuple[float, int]:
    assert side.stdin and side.stdout
    print(file=side.stdin, flush=True)
    answer = side.stdout.readline().split()
    if len(answer) != 2:
        sys.exit(f"{side.args!r} gave no time and count")
    return int(answer[0]) / 1e9, int(answer[1])


def race(commands: list[Command], warm_up: float, rounds: int) -> list[Timing]:
    with ExitStack() as stack:
        sides, colds, pipe = [], [], subprocess.PIPE
        for command in commands:
            side = stack.enter_context(
                subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True)
            )
            sides.append(side)
            colds.append(ask(side))
            until = monotonic() + warm_up
            while monotonic() < until:
                ask(side)
        # The side with SLL may settle an ambiguity otherwise.
        if (
            len({nodes for (_, nodes), command in zip(colds, commands) if "sll" not in command})
            != 1
        ):
            sys.exit(f"the trees differ in their numbers of nodes: {colds}")
        times = [[ask(side)[0] for side in sides] for _ in range(rounds)]
    return [Timing(cold, median(warm)) for (cold, _), warm in zip(colds, zip(*times))]


def report(name: str, language: str, files: list[Path], ours: Timing, peers: list[Timing]) -> None:
    size = sum(file.stat().st_size for file in files) / 1e3
    speeds = [f"{size / it.warm:,.{int(size < 10 * it.warm)}f}" for it in (ours, peers[0])]
    ratios = [f"{it.warm / ours.warm:.1f}x" for it in peers] + [""] * (2 - len(peers))
    colds = [f"{it.cold * 1e3:,.0f}" for it in (ours, peers[0])]
    print(
        "|", " | ".join([name, language, f"{size:.0f}", *speeds, *ratios, *colds]), "|", flush=True
    )


def race_subject(subject: Subject, options: argparse.Namespace) -> None:
    name = subject.suite.name
    if "java" in options.only:
        java, rust = build_java(subject), build_rust(subject)
        files = choose_files(subject.suite, options.bytes)
        sides: list[Command] = [rust, *([*java, side] for side in ["ours", "antlr", "sll"])]
        if not options.build:
            in_rust, in_java, *others = race([[*it, *files] for it in sides], options.warm_up, 21)
            report(name, "Java", files, in_java, others)
            report(name, "Rust", files, in_rust, others)
    if "python" in options.only:
        python, files = build_python(subject), choose_files(subject.suite, options.python_bytes)
        rest: Command = [*subject.classes(), subject.start, *files]
        if not options.build:
            ours, *others = race([[*python, side, *rest] for side in ["ours", "antlr"]], 0, 3)
            report(name, "Python", files, ours, others)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ellkay", type=Path)
    parser.add_argument("jar", type=Path, help="ANTLR's complete jar")
    parser.add_argument("subjects", nargs="+", metavar="FOLDER:START", help="as for compare.py")
    parser.add_argument("--only", default="java,python", help="`java` races Rust too")
    parser.add_argument("--bytes", type=int, default=60_000, help="the most input for a round")
    parser.add_argument("--python-bytes", type=int, default=4_000)
    parser.add_argument("--warm-up", type=float, default=5, help="seconds for each Java side")
    parser.add_argument("--keep", type=Path, help="keeps what is built, for next time")
    parser.add_argument("--build", action="store_true", help="builds, and does not race")
    options = parser.parse_args()
    print("| Grammar | Ours in | kB | Our kB/s | ANTLR's kB/s | Ratio | With SLL first ", end="")
    print("| Our first round, ms | ANTLR's, ms |\n|---|---|" + "--:|" * 7)
    with tempfile.TemporaryDirectory() as scratch:
        for subject in options.subjects:
            name, start = subject.rsplit(":", 1)
            suite = read_suite(Path(name), Path(name).name)
            work = (options.keep or Path(scratch)) / suite.name
            work.mkdir(parents=True, exist_ok=True)
            race_subject(Subject(suite, start, work, options.ellkay, options.jar), options)


if __name__ == "__main__":
    main()

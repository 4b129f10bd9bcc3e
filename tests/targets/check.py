#!/usr/bin/env python3
"""Holds one target's generated code to its linters and to the interpreter.

For each shipped grammar, and each awkward one in ./grammars, the code must pass TARGET/lint, build,
and print the interpreter's events for the samples, for real files of each programming language,
and for mutants of them all. TARGET/api and TARGET/views test the rest of what the target offers.
"""

import os
import random
import re
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "conformance"))

from common import GRAMMARS, Ellkay, Outcome, Token, arguments, mutants, report, source_files
from go import installed_sources
from sqlite import sql_in_tcl

# How to build a driver with the bare compiler, and how to run it.
TARGETS = {
    "rust": ("rustc --edition 2021 main.rs -o main", "./main"),
    "c": ("cc -std=c11 -O1 *.c -o main", "./main"),
    "go": ("go build -o main *.go", "./main"),
    "java": ("javac -d . $(find . -name '*.java')", "java -XX:TieredStopAtLevel=1 -cp . Main"),
    "csharp": ("mcs -out:main.exe *.cs", "mono main.exe"),
    "typescript": ("tsc --strict --target es2022 --module commonjs main.ts", "node main.js"),
    "python": ("python3 -m compileall -q .", "python3 main.py"),
}
# Tells a hang from an answer.
SECONDS = 600
LARGEST_FILE = 30_000
# Several edits a mutant try more of recovery for each start of a driver.
MOST_EDITS = 12
INSERTIONS = [*b"( ) [ ] { } , ; : = \" ' < if end else [[ \\ \xff \xc3\xa9".split(), b"\n", b"\n "]
# These take the linters longest, and their code has nothing that the others' lacks.
NOT_LINTED = {"go", "java", "javascript", "sqlite"}
# It differs from `toml` in a few patterns.
LEFT_OUT = {"toml_1_1"}


def failure_of(command: Sequence[str | Path], folder: Path) -> str | None:
    """Runs a command, and gives the end of its output if it fails."""
    try:
        done = subprocess.run(
            command, cwd=folder, capture_output=True, timeout=SECONDS, check=False
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return str(error)
    output = (done.stdout + done.stderr).decode(errors="replace")
    return f"status {done.returncode}\n{output[-2000:]}" if done.returncode else None


def words(file: Path) -> list[Token]:
    """What a mutant may edit. These are not the grammar's tokens, so edits break tokens too."""
    return [Token("", *word.span()) for word in re.finditer(rb"\w+|\S|\n +", file.read_bytes())]


def write_mutants(files: Sequence[Path], count: int, seed: int, folder: Path) -> list[Path]:
    """Each is a copy of one of the files with a few edits. One in four is cut short as well."""
    chance, written = random.Random(seed), []
    for number in range(count):
        model = chance.choice([file for file in files if words(file)])
        file = folder / f"mutant-{number}-{model.name}"
        file.write_bytes(model.read_bytes())
        for _ in range(chance.randint(1, MOST_EDITS)):
            if words(file):
                edits = mutants([file], words, INSERTIONS, chance.getrandbits(32))
                file.write_bytes(next(edits).text)
        if number % 4 == 3:
            os.truncate(file, chance.randrange(file.stat().st_size))
        written.append(file)
    return written


@dataclass(frozen=True)
class Driver:
    """A built driver, and the interpreter that it must agree with."""

    command: list[str]
    folder: Path
    ellkay: Ellkay

    def run(self, *more: str | Path) -> tuple[int, str]:
        """The status and the output."""
        done = subprocess.run(
            [*self.command, *more],
            cwd=self.folder,
            capture_output=True,
            timeout=SECONDS,
            check=False,
        )
        return done.returncode, done.stdout.decode(errors="replace")

    def compare(self, files: Sequence[Path]) -> Iterator[tuple[Path, str | None]]:
        """The interpreter compiles the grammar once for all files, unless some output differs."""
        answers = [self.run(file) for file in files]
        together = self.ellkay.run("parse", "--format", "events", *files).stdout
        all_agree = together == "".join(events for _, events in answers)
        for file, (status, events) in zip(files, answers, strict=True):
            wanted = events
            if not all_agree:
                wanted = self.ellkay.run("parse", "--format", "events", file).stdout
            yield file, difference(status, events, wanted)

    def conventions(self, faulty: Path) -> str | None:
        """Checks `--quiet` and the statuses, given a file that has errors."""
        got = [self.run("--quiet", faulty), self.run(), self.run(self.folder / "missing")]
        wanted = [(1, ""), (2, ""), (2, "")]
        return None if got == wanted else f"got {got}, wanted {wanted}"


def difference(status: int, events: str, wanted: str) -> str | None:
    """The first way in which a driver's answer is not the interpreter's."""
    for number, (got, line) in enumerate(zip_longest(events.split("\n"), wanted.split("\n")), 1):
        if got != line:
            return f"event {number} is {got!r}, not {line!r}"
    has_errors = "\nerror " in f"\n{wanted}"
    return None if status == int(has_errors) else f"status {status}"


def check_grammar(
    ellkay: Ellkay, target: str, inputs: Sequence[Path], folder: Path
) -> Iterator[Outcome]:
    """Generates, lints, builds and runs one grammar's code. The last input must have errors."""
    name, (build, run) = ellkay.grammar.stem, TARGETS[target]
    generate = ["generate", "--target", target, "--driver", "--out", "."]
    failure = failure_of([ellkay.binary, *generate, ellkay.grammar], folder)
    yield f"{name}: generate", failure
    if failure:
        return
    if name not in NOT_LINTED or os.environ.get("ELLKAY_CI_FULL"):
        yield f"{name}: lint", failure_of([HERE / target / "lint", folder], folder)
    failure = failure_of(["sh", "-c", build], folder)
    yield f"{name}: build", failure
    if failure:
        return
    driver = Driver(run.split(), folder, ellkay)
    for file, failure in driver.compare(inputs):
        yield f"{name}: {file}", failure
    yield f"{name}: the driver's statuses", driver.conventions(inputs[-1])


def sources(language: str) -> Path:
    """What .ci/tools has fetched of a language."""
    variable = f"ELLKAY_{language.upper()}_SOURCES"
    if variable not in os.environ:
        sys.exit(f"{variable} is not set; `source .ci/tools` fetches real files and sets it")
    return Path(os.environ[variable]).resolve()


def real_files(language: str, scratch: Path) -> list[Path]:
    """Real files of a shipped grammar's language. Those that must be unpacked go to `scratch`."""
    if language == "python":
        return sorted(Path(sysconfig.get_path("stdlib")).glob("*.py"))
    if language == "lua":
        return source_files(sources(language), ".lua")
    if language == "javascript":
        return source_files(sources(language) / "npm" / "lib", ".js")
    if language == "go":
        return source_files(installed_sources() / "go", ".go")
    if language == "java":
        with zipfile.ZipFile(sources(language)) as archive:
            names = [name for name in archive.namelist() if "/java/util/stream/" in name]
            archive.extractall(scratch, names)
        return source_files(scratch, ".java")
    if language == "sqlite":
        for script in source_files(sources(language), ".test")[::50]:
            blocks = sql_in_tcl(script.read_text("utf-8", "replace"))
            if statements := ";".join(blocks):
                (scratch / f"{script.stem}.sql").write_text(statements, "utf-8")
        return source_files(scratch, ".sql")
    return []


def main() -> int:
    parser = arguments(__doc__)
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("--files", type=int, default=4, help="real files of each language")
    parser.add_argument("--mutants", type=int, default=2, help="mutants for each file")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", metavar="GRAMMAR", help="one grammar, such as lua, and no api")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep code and mutants here")
    options = parser.parse_args()
    binary = options.binary.resolve()

    def originals(grammar: Path, scratch: Path) -> list[Path]:
        suffix = {"python": "py"}.get(grammar.stem, grammar.stem)
        samples = sorted((grammar.parent / "samples").glob(f"*.{suffix}"))
        real = real_files(grammar.stem, scratch)
        small = [file for file in real if file.stat().st_size <= LARGEST_FILE]
        chosen = random.Random(options.seed).sample(small, min(options.files, len(small)))
        # A test file is no valid input, but it holds many pieces of one.
        return samples + chosen or [grammar.with_suffix(".test")]

    def outcomes(scratch: Path) -> Iterator[Outcome]:
        for grammar in sorted(GRAMMARS.glob("*.grammar")) + sorted(HERE.glob("grammars/*.grammar")):
            if options.only != grammar.stem and (options.only or grammar.stem in LEFT_OUT):
                continue
            code, texts = scratch / grammar.stem / "code", scratch / grammar.stem / "inputs"
            code.mkdir(parents=True, exist_ok=True)
            texts.mkdir(exist_ok=True)
            files = originals(grammar, texts)
            files += write_mutants(files, options.mutants * len(files), options.seed, texts)
            (texts / "not-utf-8").write_bytes(b"\xef\xbb\xbf\xff\r\n")
            files.append(texts / "not-utf-8")
            yield from check_grammar(Ellkay(binary, grammar), options.target, files, code)
        # Rust's API is tested by the crates in tests/.
        if options.only is None and options.target != "rust":
            yield "api", failure_of([HERE / options.target / "api", binary], scratch)
            if (views := HERE / options.target / "views").exists():
                yield "views", failure_of([views, binary], scratch)

    with tempfile.TemporaryDirectory() as scratch:
        return report(outcomes((options.keep or Path(scratch)).resolve()))


if __name__ == "__main__":
    sys.exit(main())

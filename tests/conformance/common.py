"""What the conformance scripts share: source files, Ellkay's verdicts and tokens, and mutants."""

import argparse
import random
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

GRAMMARS = Path(__file__).resolve().parents[2] / "grammars"


def arguments(description: str | None) -> argparse.ArgumentParser:
    """A command line that begins with the path of the `ellkay` binary."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("binary", type=Path, help="the ellkay command")
    return parser


def source_files(folder: Path, suffix: str) -> list[Path]:
    """The files at any depth, in order of path. Links are left out, so that none counts twice."""
    found = sorted(p for p in folder.rglob(f"*{suffix}") if p.is_file() and not p.is_symlink())
    if not found:
        sys.exit(f"there is no {suffix} file in {folder}")
    return found


@dataclass(frozen=True)
class Token:
    """A token's kind and its span in bytes."""

    kind: str
    start: int
    end: int


@dataclass(frozen=True)
class Ellkay:
    """The `ellkay` command, with one grammar."""

    binary: Path
    grammar: Path

    def run(self, command: str, *more: str | Path) -> subprocess.CompletedProcess[str]:
        """Runs a command. Any status but a verdict on the input ends the script."""
        done = subprocess.run(
            [self.binary.resolve(), command, self.grammar, *more],
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
        if done.returncode not in (0, 1):
            sys.exit(f"ellkay {command} exited with {done.returncode}:\n{done.stderr}")
        return done

    def tokens(self, file: Path) -> list[Token]:
        """Every token of a file, trivia too."""
        tokens = []
        for line in self.run("lex", file).stdout.split("\n")[:-1]:
            span, kind, _ = line.split(" ", 2)
            start, end = span.split("..")
            tokens.append(Token(kind, int(start), int(end)))
        return tokens

    def rejected(self, files: Sequence[Path]) -> set[Path]:
        """The files that have syntax errors. The grammar is compiled once for all of them."""
        done = self.run("parse", "--quiet", *files)
        places = (line.strip() for line in done.stderr.split("\n"))
        named = {p[4:].rsplit(":", 2)[0] for p in places if p.startswith("--> ")}
        rejected = {file for file in files if str(file) in named}
        if bool(rejected) != (done.returncode == 1):
            sys.exit(f"the status of ellkay parse disagrees with its errors:\n{done.stderr[:999]}")
        return rejected


@dataclass(frozen=True)
class Mutant:
    """A file's text after one edit, and a line that describes the edit."""

    text: bytes
    description: str


def mutants(
    files: Sequence[Path],
    tokens_of: Callable[[Path], Sequence[Token]],
    extra: Sequence[bytes],
    seed: int,
) -> Iterator[Mutant]:
    """Deletes, inserts or replaces one token at a time, without end.

    `tokens_of` gives the tokens that may be edited. A new token is as often one of `extra` as a
    copy of one in the file, so that rare ones are tried too.
    """
    chance = random.Random(seed)
    while True:
        file = chance.choice(files)
        text, tokens = file.read_bytes(), tokens_of(file)
        if not tokens:
            continue
        at, model = chance.choice(tokens), chance.choice(tokens)
        old = text[at.start : at.end]
        new = chance.choice([text[model.start : model.end], chance.choice(extra)])
        put, edit = chance.choice(
            [
                (b" ", f"delete {old!r}"),
                (b" %b %b" % (new, old), f"insert {new!r} before {old!r}"),
                (b" %b " % new, f"replace {old!r} by {new!r}"),
            ]
        )
        line = text.count(b"\n", 0, at.start) + 1
        yield Mutant(text[: at.start] + put + text[at.end :], f"{file}:{line}: {edit}")


def report(outcomes: Iterable[tuple[str, str | None]]) -> int:
    """Prints each named failure, then the totals. Gives the script's exit status."""
    passed = failed = 0
    for name, failure in outcomes:
        if failure is None:
            passed += 1
        else:
            failed += 1
            print(f"FAIL {name}: {failure}")
    print(f"{passed} passed, {failed} failed")
    return 0 if passed and not failed else 1

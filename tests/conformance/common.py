"""What the conformance scripts share: source files, Ellkay's verdicts and tokens, and mutants."""

import argparse
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

GRAMMARS = Path(__file__).resolve().parents[2] / "grammars"
MOST_INVALID_ACCEPTED = 0.03

# What was tried, and how it failed if it did.
Outcome = tuple[str, str | None]
# What a language's own parser says against each of some files; nothing for a valid one.
Peer = Callable[[Sequence[Path]], Sequence[str | None]]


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
    # For `parse`, such as the entry rule.
    flags: Sequence[str] = ()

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

    def tokens_by_file(self, files: Sequence[Path]) -> dict[Path, list[Token]]:
        """The tokens with text in the events of valid files. The grammar is compiled once."""
        found: list[list[Token]] = []
        files = [file for file in files if file.stat().st_size]
        more: list[str | Path] = [*self.flags, *files]
        for line in self.run("parse", "--format", "events", *more).stdout.split("\n"):
            if line.startswith("token "):
                _, span, kind = line.split(" ", 2)
                start, end = map(int, span.split(".."))
                if start == 0 < end:
                    found.append([])
                if start < end:
                    found[-1].append(Token(kind, start, end))
        return dict(zip(files, found, strict=True))

    def rejected(self, files: Sequence[Path]) -> set[Path]:
        """The files that have syntax errors. The grammar is compiled once for all of them."""
        done = self.run("parse", "--quiet", *self.flags, *files)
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


def mutant_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the options that `check_mutants` reads."""
    parser.add_argument("--mutants", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--verbose", action="store_true", help="list accepted invalid mutants")


def check_mutants(
    ellkay: Ellkay,
    tokens: Mapping[Path, Sequence[Token]],
    vocabulary: Sequence[bytes],
    peer: Peer,
    options: argparse.Namespace,
) -> Iterator[Outcome]:
    """An outcome for each valid mutant, and one for the share of the invalid that is accepted.

    `tokens` has the files to be mutated, each with the tokens that may be edited.
    """
    files = list(tokens)
    endless = mutants(files, tokens.__getitem__, vocabulary, options.seed)
    made = list(islice(endless, options.mutants))
    with tempfile.TemporaryDirectory() as scratch:
        paths = [Path(scratch, f"m{number}{files[0].suffix}") for number in range(len(made))]
        for path, mutant in zip(paths, made, strict=True):
            path.write_bytes(mutant.text)
        rejected, complaints = ellkay.rejected(paths), peer(paths)

    invalid = accepted = 0
    for path, mutant, said in zip(paths, made, complaints, strict=True):
        if said is None:
            yield mutant.description, "only Ellkay rejects it" if path in rejected else None
            continue
        invalid += 1
        accepted += path not in rejected
        if options.verbose and path not in rejected:
            print(f"accepted {mutant.description}: {said}")
    print(
        f"{len(made)} mutants, of which {invalid} are invalid; Ellkay accepts {accepted} of those"
    )
    too_many = accepted > MOST_INVALID_ACCEPTED * invalid
    yield "invalid mutants", f"over {MOST_INVALID_ACCEPTED:.0%} are accepted" if too_many else None


def report(outcomes: Iterable[Outcome]) -> int:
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

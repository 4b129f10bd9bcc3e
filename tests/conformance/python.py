#!/usr/bin/env python3
"""Compares grammars/python.grammar with the CPython 3.14 of pyodide.

The files are the standard libraries of that release and of the Python that runs this script. Each
UTF-8 file that `ast.parse` accepts must parse without an error. Those of 3.14, the small ones of
the other library and its tests of syntax must also give the tokens of `tokenize`. Single-token
mutations show how much more the grammar accepts: every valid one, and few of the others.
"""

import json
import re
import subprocess
import sys
import sysconfig
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import Any

from common import (
    GRAMMARS,
    Ellkay,
    Outcome,
    Token,
    arguments,
    check_mutants,
    mutant_arguments,
    report,
    source_files,
)

HERE = Path(__file__).resolve().parent

# A token as both sides give it: its span in bytes, or else the kind of a token of the layout.
Boundary = tuple[int, int] | str

LAYOUT = {"NEWLINE", "INDENT", "DEDENT"}
SPACE = {"SPACE", "LINE_BREAK", "CONTINUATION", "BOM"}
# Each side cuts the text of an f-string in its own way. The tokens around it show where it lies.
TEXT = {"TEXT", "FSTRING_MIDDLE", "TSTRING_MIDDLE"}
TOKEN_EVENT = re.compile(r"^token (\d+)\.\.(\d+) (.*)$", re.MULTILINE)
SYNTAX_TEST = re.compile(r"test_(fstring|grammar|patma|string_literals|tokenize|unicode_ident.*)")

FILES_IN_A_BATCH = 250
LARGEST_MUTATED_FILE = 4_000

# Every keyword and symbol, and literals on both sides of being well formed.
VOCABULARY = rb"""
    False None True and as assert async await break class continue def del elif else except finally
    for from global if import in is lambda nonlocal not or pass raise return try while with yield
    match case type _ x
    + - * ** / // % @ << >> & | ^ ~ := < > <= >= == != ( ) [ ] { } , : . ; = -> ... += **= ! $ ? \
    3 3. .5 3e-2 1_0j 0x_f 00 07 09.5 1_ 0b2 3e 'a' b'a' Rb"\"" ur'a' '''a''' ' " !r [T]
    f'{a}' t"{a=!r:>{b}}" rf'''\N{a}''' f'{'a'}}}' f'{}' f'}' f'{a!x}' ft'a'
""".split()


@dataclass(frozen=True)
class CPython:
    """A running python_peer.py."""

    process: subprocess.Popen[str]

    def ask(self, question: str, files: Sequence[Path]) -> list[Any]:
        """The answer for each file."""
        assert self.process.stdin and self.process.stdout
        sources = [file.read_bytes().decode("latin-1") for file in files]
        print(json.dumps([question, sources]), file=self.process.stdin, flush=True)
        line = self.process.stdout.readline()
        if not line:
            sys.exit(f"pyodide ended with status {self.process.wait()}")
        return list(json.loads(line))

    def complaints(self, files: Sequence[Path]) -> list[str | None]:
        """What `ast.parse` says against each file."""
        return self.ask("complaint", files)

    def invalid(self, files: Sequence[Path]) -> set[Path]:
        """The files that `ast.parse` rejects."""
        return {file for file, said in zip(files, self.complaints(files), strict=True) if said}


def is_utf8(file: Path) -> bool:
    """Whether a file is in the only encoding that the grammar reads."""
    source = file.read_bytes()
    return source.decode(errors="replace").encode() == source


def python_boundaries(tokens: Sequence[tuple[str, int, int]]) -> list[Boundary]:
    """The boundaries of tokens from `tokenize`."""
    return [kind if kind in LAYOUT else (a, b) for kind, a, b in tokens if kind not in TEXT]


def ellkay_boundaries(ellkay: Ellkay, files: Sequence[Path]) -> list[list[Boundary]]:
    """The boundaries in each of some files, which have no errors and are not empty."""
    found: list[list[Boundary]] = []
    events = ellkay.run("parse", "--format", "events", *files).stdout
    # A blank line's break is a NEWLINE too, but as trivia. `tokenize` calls that one NL.
    line_is_blank = True
    for start, end, kind in TOKEN_EVENT.findall(events):
        if start == "0":
            found.append([])
        if kind in SPACE or kind in TEXT or (kind == "NEWLINE" and line_is_blank):
            continue
        if kind == "CONVERSION":
            # For `tokenize`, the `!` and the letter are a token each.
            found[-1] += [(int(start), int(start) + 1), (int(start) + 1, int(end))]
        else:
            found[-1].append(kind if kind in LAYOUT else (int(start), int(end)))
        if kind != "COMMENT":
            line_is_blank = kind in LAYOUT
    return found


def difference(ours: list[Boundary], theirs: list[Boundary]) -> str | None:
    """The first token that differs."""
    for number, (our, their) in enumerate(zip_longest(ours, theirs)):
        if our != their:
            return f"token {number} is {our}, and for tokenize {their}"
    return None


def check_tokens(ellkay: Ellkay, python: CPython, files: Sequence[Path]) -> Iterator[Outcome]:
    """An outcome for each of some files, which both sides accept and which are not empty."""
    for at in range(0, len(files), FILES_IN_A_BATCH):
        batch = files[at : at + FILES_IN_A_BATCH]
        sides = ellkay_boundaries(ellkay, batch), python.ask("tokens", batch)
        for file, ours, theirs in zip(batch, *sides, strict=True):
            yield f"tokens of {file}", difference(ours, python_boundaries(theirs))


def editable(tokens: Sequence[Token]) -> list[Token]:
    """The tokens that a mutation may change."""
    fixed = {"COMMENT", *SPACE, *LAYOUT}
    return [token for token in tokens if token.kind not in fixed]


def is_small(file: Path) -> bool:
    """Whether a file is cheap enough to mutate."""
    return file.stat().st_size <= LARGEST_MUTATED_FILE


def own_library() -> list[Path]:
    """The standard library of the Python that runs this script."""
    folder = Path(sysconfig.get_path("stdlib"))
    files = source_files(folder, ".py")
    return [file for file in files if "site-packages" not in file.relative_to(folder).parts]


def main() -> int:
    """Runs the comparison."""
    parser = arguments(__doc__)
    parser.add_argument("sources", type=Path, help="a folder that .ci/python-sources has filled")
    parser.add_argument("--folder", type=Path, help="holds .py files to try instead, all in full")
    mutant_arguments(parser)
    options = parser.parse_args()
    if not (options.sources / "node_modules" / "pyodide").is_dir():
        parser.error(f"there is no pyodide; run .ci/python-sources {options.sources}")
    ellkay = Ellkay(options.binary, GRAMMARS / "python.grammar")

    current = [] if options.folder else source_files(options.sources / "stdlib", ".py")
    others = source_files(options.folder, ".py") if options.folder else own_library()
    others = list(filter(is_utf8, others))
    chosen = [f for f in others if options.folder or is_small(f) or SYNTAX_TEST.fullmatch(f.stem)]
    rejected = ellkay.rejected(current + others)

    command = [
        "node",
        str(HERE / "pyodide.cjs"),
        str(options.sources),
        str(HERE / "python_peer.py"),
    ]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, encoding="utf-8") as process:
        python = CPython(process)
        # The peer is slow, so it judges a file only where its verdict changes what happens.
        invalid = python.invalid(sorted({*rejected, *chosen}))
        files = [file for file in current + others if file not in invalid]
        outcomes = [(str(f), "only Ellkay rejects it" if f in rejected else None) for f in files]

        left_out = rejected | invalid
        compared = [f for f in current + chosen if f not in left_out and f.stat().st_size]
        print(f"{len(files)} files, of which {len(compared)} are compared token by token")
        outcomes += check_tokens(ellkay, python, compared)

        small = list(filter(is_small, compared))
        if small and options.mutants:
            tokens = {file: editable(its) for file, its in ellkay.tokens_by_file(small).items()}
            outcomes += check_mutants(ellkay, tokens, VOCABULARY, python.complaints, options)
    return report(outcomes)


if __name__ == "__main__":
    sys.exit(main())

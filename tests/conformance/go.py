#!/usr/bin/env python3
"""Compares the verdicts of grammars/go.grammar with those of gofmt.

Every file of Go's own sources, less `testdata`, must parse. So must each single-token mutation of
them that gofmt accepts, and few of the others may.
"""

import random
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from common import (
    GRAMMARS,
    Ellkay,
    Outcome,
    arguments,
    check_mutants,
    mutant_arguments,
    report,
    source_files,
)

TRIVIA = {"SPACE", "COMMENT", "BOM"}
MUTATED_FILES = 500
LARGEST_MUTATED_FILE = 8_000

# After one of these, gofmt names another file in its errors.
LINE_DIRECTIVE = re.compile(rb"/[/*]line ")

# Every keyword and symbol, what ends a line, and literals on both sides of being well formed.
VOCABULARY = [
    *rb"""
    break case chan const continue default defer else fallthrough for func go goto if import
    interface map package range return select struct switch type var x _
    + - * / % & | ^ << >> &^ += &^= <<= && || <- ++ -- == != < <= > >= = := ! ~ ...
    ( ) [ ] { } , ; . : ? # /* /**/ //
    3 0_7 08 08i 1_ 0x_f 0b2 0o17 3. .5 3e 1e-2 0x1.8 0x.8p1 2i
    'a' 'ab' '' '\'' '\"' '\377' '\400' "a" "\'" "\u00e9" "\ud800" "\U00110000" "\x4" `a` " ' `
    """.split(),
    b"\n",
    b"/*\n*/",
]


def complaints(files: Sequence[Path]) -> list[str | None]:
    """The first thing that gofmt says against each file."""
    done = subprocess.run(
        ["gofmt", "-l", *files],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    said: dict[str, str] = {}
    for name, message in re.findall(r"(?m)^(.+?\.go):\d+:\d+: (.*)", done.stderr):
        said.setdefault(name, message)
    if done.returncode != (2 if said else 0):
        sys.exit(f"gofmt exited with {done.returncode}:\n{done.stderr[:999]}")
    return [said.get(str(file)) for file in files]


def installed_sources() -> Path:
    """The folder `src` of the Go that is installed."""
    root = subprocess.run(["go", "env", "GOROOT"], capture_output=True, text=True, check=True)
    return Path(root.stdout.strip(), "src")


def can_be_mutated(file: Path) -> bool:
    """Whether a file is small, and gofmt would report its mutants under their own names."""
    is_small = file.stat().st_size <= LARGEST_MUTATED_FILE
    return is_small and not LINE_DIRECTIVE.search(file.read_bytes())


def main() -> int:
    """Runs the comparison."""
    parser = arguments(__doc__)
    parser.add_argument("--folder", type=Path, help="holds valid .go files to try instead")
    mutant_arguments(parser)
    options = parser.parse_args()
    if shutil.which("go") is None or shutil.which("gofmt") is None:
        sys.exit("go and gofmt must be installed; Debian has them in the package golang-go")
    ellkay = Ellkay(options.binary, GRAMMARS / "go.grammar")
    folder = (options.folder or installed_sources()).resolve()
    found = source_files(folder, ".go")
    files = [file for file in found if "testdata" not in file.relative_to(folder).parts]

    rejected = ellkay.rejected(files)
    print(f"{len(files)} files, of which Ellkay rejects {len(rejected)}")
    outcomes: list[Outcome] = [
        (str(file), "Ellkay rejects it" if file in rejected else None) for file in files
    ]

    small = [file for file in files if file not in rejected and can_be_mutated(file)]
    if small and options.mutants:
        chosen = random.Random(options.seed).sample(small, min(MUTATED_FILES, len(small)))
        editable = {
            file: [token for token in tokens if token.kind not in TRIVIA]
            for file, tokens in ellkay.tokens_by_file(chosen).items()
        }
        outcomes += check_mutants(ellkay, editable, VOCABULARY, complaints, options)
    return report(outcomes)


if __name__ == "__main__":
    sys.exit(main())

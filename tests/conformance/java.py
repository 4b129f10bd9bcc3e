#!/usr/bin/env python3
"""Compares grammars/java.grammar with the parser of javac 17.

Every file of the JDK's modules java.base and jdk.compiler must parse without an error.
Single-token mutations of those files show how much more the grammar accepts: it must accept every
one that javac's parser does, and few of the others.
"""

import random
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Sequence
from pathlib import Path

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

HELPER = Path(__file__).with_name("JavacParse.java")
MODULES = ["java.base", "jdk.compiler"]
TRIVIA = {"SPACE", "LINE_COMMENT", "BLOCK_COMMENT", "SUBSTITUTE", "BOM"}

MUTATED_FILES = 500
LARGEST_MUTATED_FILE = 16_000
# Smaller files are mostly one declaration, with no statements.
FEWEST_MUTATED_TOKENS = 100

# Every keyword and symbol, and literals on both sides of being well formed.
VOCABULARY = rb'''
    abstract assert boolean break byte case catch char class const continue default do double else
    enum extends final finally float for goto if implements import instanceof int interface long
    native new package private protected public return short static strictfp super switch
    synchronized this throw throws transient try void volatile while _ true false null x
    exports module non-sealed open opens permits provides record requires sealed to transitive uses
    var when with yield
    ( ) { } [ ] ; , . ... @ :: = > < ! ~ ? : -> == >= <= != && || ++ -- + - * / & | ^ % << >> >>>
    += -= *= /= &= |= ^= %= <<= >>= >>>= # \
    3 3L 3. .5f 3e-2 0x_f 0xF_F 0x1.8p1 0x1.8 0b1 0b2 07 09 09.5 1_ 3e
    'a' '\377' '\400' '\u0041' '' 'ab' "a" "\s" "\q" "\u00" """a""" ' " \u0078 \u00
'''.split()


def complaints(files: Sequence[Path]) -> list[str | None]:
    """What javac's parser says against each file."""
    done = subprocess.run(
        ["java", HELPER],
        input="".join(f"{file}\n" for file in files),
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    if done.returncode:
        sys.exit(f"{HELPER.name} exited with {done.returncode}:\n{done.stderr}")
    return [line or None for line in done.stdout.split("\n")[:-1]]


def unpack(archive: Path, modules: Sequence[str], folder: Path) -> list[Path]:
    """The source files of some modules, written to a folder."""
    if not zipfile.is_zipfile(archive):
        sys.exit(f"{archive} is no zip file; Debian has one in the package openjdk-17-source")
    with zipfile.ZipFile(archive) as sources:
        sources.extractall(folder, [n for n in sources.namelist() if n.split("/")[0] in modules])
    return [file for module in modules for file in source_files(folder / module, ".java")]


def editable_tokens(ellkay: Ellkay, files: Sequence[Path], seed: int) -> dict[Path, list[Token]]:
    """A sample of the small files, each with its tokens that are no trivia."""
    small = [file for file in files if file.stat().st_size <= LARGEST_MUTATED_FILE]
    chosen = random.Random(seed).sample(small, min(MUTATED_FILES, len(small)))
    found = {}
    for file, tokens in ellkay.tokens_by_file(chosen).items() if chosen else ():
        editable = [token for token in tokens if token.kind not in TRIVIA]
        if len(editable) >= FEWEST_MUTATED_TOKENS:
            found[file] = editable
    if not found:
        sys.exit("none of the files is of a size to be mutated")
    return found


def main() -> int:
    """Runs the comparison."""
    parser = arguments(__doc__)
    parser.add_argument("archive", type=Path, help="the JDK's src.zip")
    parser.add_argument("--modules", nargs="+", default=MODULES, help="those to try instead")
    mutant_arguments(parser)
    options = parser.parse_args()
    if shutil.which("java") is None:
        sys.exit("java is not installed; Debian has it in the package openjdk-17-jdk-headless")
    ellkay = Ellkay(options.binary, GRAMMARS / "java.grammar")

    with tempfile.TemporaryDirectory() as scratch:
        files = unpack(options.archive, options.modules, Path(scratch))
        rejected = ellkay.rejected(files)
        print(f"{len(files)} files, of which Ellkay rejects {len(rejected)}")
        outcomes: list[Outcome] = [
            (str(file), "Ellkay rejects it" if file in rejected else None) for file in files
        ]

        if options.mutants:
            tokens = editable_tokens(ellkay, [f for f in files if f not in rejected], options.seed)
            outcomes += check_mutants(ellkay, tokens, VOCABULARY, complaints, options)
    return report(outcomes)


if __name__ == "__main__":
    sys.exit(main())

#!/usr/bin/env python3
"""Compares grammars/javascript.grammar with acorn, on the folder that .ci/javascript-sources fills.

The valid programs of test262-parser-tests, and the .js files of npm and TypeScript, must parse into
acorn's tokens, statements, expressions and patterns. Single-token mutations of the small ones show
how much more the grammar accepts: it must accept every valid one, and few of the others.
"""

import json
import subprocess
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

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

HELPER = Path(__file__).with_name("acorn.mjs")
TRIVIA = {"BOM", "SPACE", "LINE_COMMENT", "BLOCK_COMMENT", "HTML_COMMENT", "HASHBANG"}
LARGEST_MUTATED_FILE = 6_000

# Every keyword and symbol, and literals on both sides of being well formed. `<!--` is left out,
# since the grammar takes it for a comment in a module too, as its header says.
VOCABULARY = [
    b"\n",
    *rb"""
    break case catch class const continue debugger default delete do else enum export extends false
    finally for function if import in instanceof new null return super switch this throw true try
    typeof var void while with as async await from get let meta of set static target yield x #x
    { } ( ) [ ] . ... ; , < > <= >= == != === !== + - * / % ** ++ -- << >> >>> & | ^ ! ~ && || ?? ?
    ?. : = += /= **= >>>= &&= ??= => @ # \ \u0061 \u{61} \u00 --> /* */ //
    3 3. .5 3e-2 1_0n 0x_f 0b1 0o8 07 09.5 1_ 3e 3x 1.n
    'a' "\x4" '\u{110000}' ' " `a` `${a}` `\u` ` ${ /a/g /[/]/ /a/x
    """.split(),
]


@dataclass(frozen=True)
class Goal:
    """One of the grammar's three entries, with the two parsers that read files as that."""

    entry: str
    binary: Path
    acorn: Path

    @property
    def ellkay(self) -> Ellkay:
        """The grammar, from this entry."""
        return Ellkay(self.binary, GRAMMARS / "javascript.grammar", ["--rule", self.entry])

    def ask_acorn(
        self, command: str, files: Sequence[Path], events: IO[bytes] | None = None
    ) -> list[str | None]:
        """What the helper finds wrong with each file."""
        line: list[str | Path] = ["node", HELPER, self.acorn, command, self.entry, *files]
        done = subprocess.run(line, stdin=events, stdout=subprocess.PIPE, check=True)
        answers: list[str | None] = json.loads(done.stdout)
        return answers

    def complaints(self, files: Sequence[Path]) -> list[str | None]:
        """What acorn says against each file."""
        return self.ask_acorn("verdicts", files)

    def check_files(self, files: Sequence[Path]) -> Iterator[Outcome]:
        """An outcome for each of some valid files. Their events go straight to the helper."""
        ellkay = self.ellkay
        if rejected := ellkay.rejected(files):
            yield from ((str(file), "only Ellkay rejects it") for file in sorted(rejected))
            return
        line: list[str | Path] = [ellkay.binary.resolve(), "parse", ellkay.grammar, *ellkay.flags]
        with subprocess.Popen([*line, "--format", "events", *files], stdout=subprocess.PIPE) as run:
            differences = self.ask_acorn("boundaries", files, run.stdout)
        yield from zip(map(str, files), differences, strict=True)


def main() -> int:
    """Runs the comparison."""
    parser = arguments(__doc__)
    parser.add_argument("folder", type=Path, help="filled by .ci/javascript-sources")
    mutant_arguments(parser)
    options = parser.parse_args()
    folder: Path = options.folder
    program, script, module = (
        Goal(entry, options.binary, folder / "acorn") for entry in ("program", "script", "module")
    )
    tests = source_files(folder / "test262-parser-tests" / "pass", ".js")
    modules = [file for file in tests if file.name.endswith(".module.js")]
    scripts = [file for file in tests if not file.name.endswith(".module.js")]
    real = source_files(folder / "npm", ".js") + source_files(folder / "typescript", ".js")
    print(
        f"{len(scripts)} scripts and {len(modules)} modules of test262, and {len(real)} real files"
    )

    outcomes = [
        *script.check_files(scripts),
        *module.check_files(modules),
        *program.check_files(real),
    ]
    if any(failure for _, failure in outcomes):
        return report(outcomes)

    small = [file for file in real if file.stat().st_size <= LARGEST_MUTATED_FILE]
    tokens = {
        file: [token for token in found if token.kind not in TRIVIA]
        for file, found in program.ellkay.tokens_by_file(small).items()
    }
    outcomes += check_mutants(program.ellkay, tokens, VOCABULARY, program.complaints, options)
    return report(outcomes)


if __name__ == "__main__":
    sys.exit(main())

#!/usr/bin/env python3
"""Compares the verdicts of grammars/lua.grammar with those of `luac5.4 -p`.

It tries every .lua file in a folder (see .ci/lua-sources), and single-token mutations of them.
Unlike `check_mutants`, it lets no invalid mutant pass.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from itertools import islice
from pathlib import Path

from common import GRAMMARS, Ellkay, Token, arguments, mutants, report, source_files

LUAC = "luac5.4"
TRIVIA = {"WS", "COMMENT", "LONG_COMMENT", "SHEBANG", "BOM"}

# Every keyword and symbol, and numerals and strings on both sides of being well formed.
WORDS = rb"""
    and break do else elseif end false for function goto if in local nil not or repeat return then
    true until while const close <const> <close> <other> x
    + - * / % ^ # & ~ | << >> // == ~= <= >= < > = ( ) { } [ ] :: ; : , . .. ... ! != $ \
    3 3. .5 3e-2 0xA.8p+1 0x.1 3x 3e 0x 1..2 0x1p 3_ 1.2.3
    "a" '\255' '\256' '\2561' '\25a' '\x4f' '\x4' '\q' '\z' '\u{7FFFFFFF}' '\u{80000000}' '\u{}' " '
    [[a]] [=[]]]=] [=[ [= ]] --[[a]] --[==[ --[= --
""".split()

# Bytes that are not UTF-8 may stand in a string or a comment, and a `#` line only at the start.
VOCABULARY = [*WORDS, b"'\xe9'", b"[[\xff]]", b"--\xc3\n", b"--[\x80\n", b"\xe9", b"\n#!lua\n"]

# What the compiler checks beyond syntax. It stops at its first complaint, so after one of these
# nothing is known of the rest of the file.
BEYOND_SYNTAX = re.compile(
    r"no visible label|label '\w+' already defined|jumps into the scope|break outside loop"
    r"|outside a vararg function|attempt to assign to const|multiple to-be-closed"
    r"|too many |overflow|too long"
)


def complaint(file: Path) -> str | None:
    """What the compiler says against a file."""
    done = subprocess.run([LUAC, "-p", file], capture_output=True, check=False)
    return done.stderr.decode(errors="replace").strip() if done.returncode else None


def disagreement(said: str | None, rejected: bool) -> str | None:
    """How Ellkay's verdict differs from the compiler's."""
    if said is None:
        return "only Ellkay rejects it" if rejected else None
    return None if rejected else f"Ellkay accepts it, but {said}"


def main() -> int:
    """Runs the comparison."""
    parser = arguments(__doc__)
    parser.add_argument("folder", type=Path, help="holds .lua files")
    parser.add_argument("--mutants", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if shutil.which(LUAC) is None:
        sys.exit(f"{LUAC} is not installed; Debian has it in the package lua5.4")
    ellkay = Ellkay(options.binary, GRAMMARS / "lua.grammar")
    files = source_files(options.folder, ".lua")

    @cache
    def tokens_of(file: Path) -> list[Token]:
        return [token for token in ellkay.tokens(file) if token.kind not in TRIVIA]

    def is_about_syntax(said: str | None) -> bool:
        return said is None or not BEYOND_SYNTAX.search(said)

    with tempfile.TemporaryDirectory() as scratch:
        names = {file: str(file) for file in files}
        made = mutants(files, tokens_of, VOCABULARY, options.seed)
        for number, mutant in enumerate(islice(made, options.mutants)):
            file = Path(scratch, f"{number}.lua")
            file.write_bytes(mutant.text)
            names[file] = mutant.description
        rejected = ellkay.rejected(list(names))
        complaints = {file: complaint(file) for file in names}

    compared = {file: said for file, said in complaints.items() if is_about_syntax(said)}
    print(f"{len(files)} files and {options.mutants} mutants, of which {len(rejected)} are invalid")
    print(f"{len(names) - len(compared)} left out: {LUAC} stopped at a check beyond syntax")
    return report(
        (names[file], disagreement(said, file in rejected)) for file, said in compared.items()
    )


if __name__ == "__main__":
    sys.exit(main())

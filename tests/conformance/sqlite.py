#!/usr/bin/env python3
"""Compares the verdicts of grammars/sqlite.grammar with SQLite's.

It tries the statements in sqlite.sql, those with each keyword as a name, the statements in SQLite's
own test scripts (see .ci/sqlite-sources), and single-token mutations.
"""

import random
import re
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from common import (
    GRAMMARS,
    Ellkay,
    Outcome,
    arguments,
    mutant_arguments,
    mutants,
    report,
    source_files,
)
from sqlite_peer import Sqlite, UndecidedError

# Each text with its syntax error, if it has one.
Verdicts = Mapping[str, str | None]

OWN_STATEMENTS = Path(__file__).with_name("sqlite.sql")
PLACE_FOR_A_NAME = re.compile(r"\bx\b(?!')")
TRIVIA = {"SPACE", "LINE_COMMENT", "BLOCK_COMMENT", "OPEN_COMMENT"}
REAL_STATEMENTS_MUTATED = 400

# The Tcl commands whose argument in braces is SQL.
SQL_IN_TCL = re.compile(r"(?:do_(?:execsql|catchsql|eqp)_test +\S+|execsql|catchsql|db eval) +\{")

# Every symbol, and tokens on both sides of being well formed. The keywords are added to these.
VOCABULARY = rb"""
    ( ) , ; . + - * / % = == < <= <> != > >= << >> & | || ~ -> ->> ! ^ { \ -- /* */
    a "a" `a` [a] 'a' ' " [ x'0a' x'0' x'zz' ? ?1 :a @a $a #a #1 $a::b(c) $a( : $
    1 1. .1 1e5 1e 0x1f 0x 0x1g 1_0 1__0 1_ 1a 1.2.3
""".split()

# What the grammar's header says that it accepts and this SQLite does not: the token at which SQLite
# stops, and what the statement then holds.
KNOWN_DIFFERENCES = [
    (r'near "(order|limit)"', r"\b(update|delete)\b.*\b(order|limit)\b"),
    (r'near "window"', r"\bwindow\s+\S+\s+as\b"),
]


def is_known_difference(text: str, said: str) -> bool:
    """Whether the grammar is meant to accept a text in spite of a syntax error."""
    return any(
        re.match(error, said, re.IGNORECASE) and re.search(cause, text, re.IGNORECASE | re.DOTALL)
        for error, cause in KNOWN_DIFFERENCES
    )


def sql_in_tcl(script: str) -> Iterator[str]:
    """The blocks of SQL in a test script."""
    braces = re.compile(r"[{}]")
    for command in SQL_IN_TCL.finditer(script):
        depth = 1
        for brace in braces.finditer(script, command.end()):
            depth += 1 if brace[0] == "{" else -1
            if depth == 0:
                yield script[command.end() : brace.start()]
                break


def real_statements(sqlite: Sqlite, folder: Path) -> list[str]:
    """The distinct statements in the test scripts of a folder, valid or not."""
    scripts = (file.read_text("utf-8", "replace") for file in source_files(folder, ".test"))
    blocks = (block for script in scripts for block in sql_in_tcl(script) if "\0" not in block)
    return list(dict.fromkeys(text for block in blocks for text in sqlite.statements(block)))


def with_other_names(statements: Iterable[str], names: Sequence[str]) -> Iterator[str]:
    """Puts each name in each marked place, one at a time."""
    for text in statements:
        for place in PLACE_FOR_A_NAME.finditer(text):
            for name in names:
                yield text[: place.start()] + name + text[place.end() :]


def verdicts(sqlite: Sqlite, texts: Iterable[str]) -> Iterator[tuple[str, str | None]]:
    """Each text with its syntax error. Those that SQLite gives up for another cause are left out."""
    for text in texts:
        with suppress(UndecidedError):
            yield text, sqlite.syntax_error(text)


def joined(statements: Iterable[str]) -> str:
    """One script of them all. A statement may end in a comment, which is closed first."""
    return "".join(
        text.removesuffix(";") + (" /**/\n;\n" if "--" in text or "/*" in text else ";\n")
        for text in statements
    )


def written(texts: Iterable[str], folder: str) -> dict[Path, str]:
    """Writes each text to a file of its own."""
    files = {Path(folder, str(number)): text for number, text in enumerate(texts)}
    for file, text in files.items():
        file.write_bytes(text.encode())
    return files


def rejected(ellkay: Ellkay, texts: Iterable[str]) -> set[str]:
    """The texts in which Ellkay finds an error."""
    with tempfile.TemporaryDirectory() as scratch:
        files = written(texts, scratch)
        return {files[file] for file in ellkay.rejected(list(files))}


def compare(ellkay: Ellkay, title: str, theirs: Verdicts, *, verbose: bool) -> Iterator[Outcome]:
    """An outcome for each text: the verdicts must be the same, but for the known differences."""
    valid = [text for text, said in theirs.items() if said is None]
    invalid = [text for text, said in theirs.items() if said is not None]
    # A file for each valid text would take most of the time, so that is only done to find a fault.
    script = joined(valid)
    ours = rejected(ellkay, [script, *invalid])
    if script in ours:
        yield title, "Ellkay rejects the valid statements as one script"
        ours |= rejected(ellkay, valid)
    known = 0
    for text, said in theirs.items():
        if said is None:
            yield repr(text), "only Ellkay rejects it" if text in ours else None
        elif text not in ours and is_known_difference(text, said):
            known += 1
            if verbose:
                print(f"accepted {text!r}: {said}")
        else:
            yield repr(text), None if text in ours else f"Ellkay accepts it, but {said}"
    print(f"{title}: {len(valid)} valid, {len(invalid)} invalid, {known} known differences")


def mutated(
    ellkay: Ellkay, statements: Sequence[str], extra: Sequence[bytes], seed: int
) -> Iterator[str]:
    """Distinct single-token mutations of valid statements, without end."""
    seen: set[bytes] = set()
    with tempfile.TemporaryDirectory() as scratch:
        lexed = ellkay.tokens_by_file(list(written(statements, scratch)))
        tokens = {file: [t for t in found if t.kind not in TRIVIA] for file, found in lexed.items()}
        for mutant in mutants(list(tokens), tokens.__getitem__, extra, seed):
            if mutant.text not in seen:
                seen.add(mutant.text)
                yield mutant.text.decode()


def main() -> int:
    """Runs the comparison."""
    parser = arguments(__doc__)
    parser.add_argument("folder", type=Path, help="filled by .ci/sqlite-sources")
    parser.add_argument("--export", type=Path, help="only write the real valid statements there")
    mutant_arguments(parser)
    options = parser.parse_args()
    if not (options.folder / "peer").is_dir():
        sys.exit(f"there is no SQLite in {options.folder}; run .ci/sqlite-sources on it")
    ellkay = Ellkay(options.binary, GRAMMARS / "sqlite.grammar")
    sqlite = Sqlite(options.folder / "peer")

    real = dict(verdicts(sqlite, real_statements(sqlite, options.folder / "scripts")))
    valid = [text for text, said in real.items() if said is None]
    if options.export:
        options.export.write_bytes(joined(valid).encode())
        return 0

    print(f"SQLite {sqlite.version}, with {len(sqlite.keywords)} keywords")
    own = list(sqlite.statements(re.sub(r"(?m)^--.*", "", OWN_STATEMENTS.read_text("utf-8"))))
    outcomes = [(repr(text), sqlite.syntax_error(text)) for text in own]
    named = with_other_names(own, [*sqlite.keywords, "'a'", '"a"'])
    # Ours are few, but they hold the rare constructs.
    originals = own * 3 + random.Random(options.seed).sample(valid, REAL_STATEMENTS_MUTATED)
    vocabulary = VOCABULARY + [keyword.encode() for keyword in sqlite.keywords]
    endless = verdicts(sqlite, mutated(ellkay, originals, vocabulary, options.seed))
    groups = {
        "keywords as names": dict(verdicts(sqlite, [*own, *named])),
        "test scripts": real,
        "mutants": dict(islice(endless, options.mutants)),
    }
    for title, theirs in groups.items():
        outcomes += compare(ellkay, title, theirs, verbose=options.verbose)
    return report(outcomes)


if __name__ == "__main__":
    sys.exit(main())

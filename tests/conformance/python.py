#!/usr/bin/env python3
"""Compares grammars/python.grammar with the Python 3.11 that runs this script.

Each UTF-8 file of the standard library that `ast.parse` accepts must parse without an error, and
into the tokens of `tokenize`. Single-token mutations of those files show how much more the grammar
accepts: it must accept every valid one, and few of the others.
"""

import ast
import codecs
import io
import re
import sys
import sysconfig
import tempfile
import tokenize
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from itertools import accumulate, chain, islice, zip_longest
from pathlib import Path

from common import GRAMMARS, Ellkay, Token, arguments, mutants, report, source_files

Outcome = tuple[str, str | None]

# A token as both sides give it: its span in bytes, or else the kind of a token of the layout.
Boundary = tuple[int, int] | str

LAYOUT = {"NEWLINE", "INDENT", "DEDENT"}
SPACE = {"SPACE", "LINE_BREAK", "CONTINUATION", "BOM"}
TOKEN_EVENT = re.compile(r"^token (\d+)\.\.(\d+) (.*)$", re.MULTILINE)

FILES_IN_A_BATCH = 40
LARGEST_MUTATED_FILE = 16_000
MOST_INVALID_ACCEPTED = 0.01

# Every keyword and symbol, and literals on both sides of being well formed.
VOCABULARY = rb"""
    False None True and as assert async await break class continue def del elif else except finally
    for from global if import in is lambda nonlocal not or pass raise return try while with yield
    match case _ x
    + - * ** / // % @ << >> & | ^ ~ := < > <= >= == != ( ) [ ] { } , : . ; = -> ... += **= ! $ ? \
    3 3. .5 3e-2 1_0j 0x_f 00 07 09.5 1_ 0b2 3e 'a' b'a' f'{a}' Rb"\"" ur'a' '''a''' ' "
""".split()


def complaint(source: bytes) -> str | None:
    """What `ast.parse` says against a file."""
    with warnings.catch_warnings(action="ignore"):
        try:
            ast.parse(source)
        except (SyntaxError, ValueError, MemoryError, RecursionError) as error:
            return str(error)
    return None


def is_valid_utf8_python(file: Path) -> bool:
    """Whether the grammar has to accept a file."""
    source = file.read_bytes()
    return source.decode(errors="replace").encode() == source and complaint(source) is None


def python_tokens(source: bytes) -> Iterator[Token]:
    """The tokens of `tokenize`, with spans in bytes."""
    skipped = len(codecs.BOM_UTF8) if source.startswith(codecs.BOM_UTF8) else 0
    raw_lines = source[skipped:].splitlines(keepends=True)
    starts = list(accumulate(map(len, raw_lines), initial=skipped))
    # The compiler ends a line at a lone CR, and `tokenize` does not.
    lines = [re.sub(r"\r\Z", "\n", line.decode()) for line in raw_lines] + [""]

    def offset(row: int, column: int) -> int:
        line = lines[row - 1]
        return starts[row - 1] + (column if line.isascii() else len(line[:column].encode()))

    for token in tokenize.generate_tokens(io.StringIO("".join(lines), newline="\n").readline):
        if token.type not in (tokenize.NL, tokenize.ENDMARKER):
            yield Token(tokenize.tok_name[token.type], offset(*token.start), offset(*token.end))


def python_boundaries(source: bytes) -> list[Boundary]:
    """The boundaries that `tokenize` gives, but with every identifier in one piece."""
    tokens: list[Token] = []
    pieces = ("NAME", "ERRORTOKEN")
    for token in python_tokens(source):
        # `tokenize` takes a name to be `\w+`, and breaks it at a combining mark, say.
        if tokens and token.kind in pieces and tokens[-1].kind in pieces:
            last = tokens[-1]
            if last.end == token.start and source[last.start : token.end].decode().isidentifier():
                tokens[-1] = Token("NAME", last.start, token.end)
                continue
        tokens.append(token)
    return [token.kind if token.kind in LAYOUT else (token.start, token.end) for token in tokens]


def ellkay_boundaries(ellkay: Ellkay, files: Sequence[Path]) -> list[list[Boundary]]:
    """The boundaries in each of some files, which have no errors and are not empty."""
    found: list[list[Boundary]] = []
    events = ellkay.run("parse", "--format", "events", *files).stdout if files else ""
    # A blank line's break is a NEWLINE too, but as trivia. `tokenize` calls that one NL.
    line_is_blank = True
    for start, end, kind in TOKEN_EVENT.findall(events):
        if start == "0":
            found.append([])
        if kind in SPACE or (kind == "NEWLINE" and line_is_blank):
            continue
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


def check_files(ellkay: Ellkay, candidates: Sequence[Path]) -> list[Outcome]:
    """An outcome for each of the candidates that the grammar has to accept."""
    files = [file for file in candidates if is_valid_utf8_python(file)]
    rejected = ellkay.rejected(files) if files else set()
    failures: dict[Path, str | None] = dict.fromkeys(rejected, "only Ellkay rejects it")
    lexed = [file for file in files if file not in rejected and file.stat().st_size]
    for file, ours in zip(lexed, ellkay_boundaries(ellkay, lexed), strict=True):
        failures[file] = difference(ours, python_boundaries(file.read_bytes()))
    return [(str(file), failures.get(file)) for file in files]


def check_mutants(
    ellkay: Ellkay, files: Sequence[Path], count: int, seed: int, *, verbose: bool
) -> Iterator[Outcome]:
    """An outcome for each valid mutant, and one for the share of the invalid that is accepted."""

    @cache
    def tokens_of(file: Path) -> list[Token]:
        tokens = python_tokens(file.read_bytes())
        return [token for token in tokens if token.kind not in {"COMMENT", *LAYOUT}]

    made = list(islice(mutants(files, tokens_of, VOCABULARY, seed), count))
    with tempfile.TemporaryDirectory() as scratch:
        paths = [Path(scratch, f"{number}.py") for number in range(count)]
        for path, mutant in zip(paths, made, strict=True):
            path.write_bytes(mutant.text)
        rejected = ellkay.rejected(paths)

    invalid = accepted = 0
    for path, mutant in zip(paths, made, strict=True):
        said = complaint(mutant.text)
        if said is None:
            yield mutant.description, "only Ellkay rejects it" if path in rejected else None
            continue
        invalid += 1
        accepted += path not in rejected
        if verbose and path not in rejected:
            print(f"accepted {mutant.description}: {said}")
    print(f"{count} mutants, of which {invalid} are invalid; Ellkay accepts {accepted} of those")
    too_many = accepted > MOST_INVALID_ACCEPTED * invalid
    yield "invalid mutants", f"over {MOST_INVALID_ACCEPTED:.0%} are accepted" if too_many else None


def main() -> int:
    """Runs the comparison."""
    parser = arguments(__doc__)
    parser.add_argument("--folder", type=Path, help="holds .py files to try instead")
    parser.add_argument("--mutants", type=int, default=3000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--verbose", action="store_true", help="list accepted invalid mutants")
    options = parser.parse_args()
    if sys.version_info[:2] != (3, 11):
        sys.exit(f"the grammar is that of Python 3.11, and this is {sys.version.split()[0]}")
    ellkay = Ellkay(options.binary, GRAMMARS / "python.grammar")
    folder = options.folder or Path(sysconfig.get_path("stdlib"))
    files = source_files(folder, ".py")
    if options.folder is None:
        files = [file for file in files if "site-packages" not in file.relative_to(folder).parts]

    batches = [files[at : at + FILES_IN_A_BATCH] for at in range(0, len(files), FILES_IN_A_BATCH)]
    with ProcessPoolExecutor() as pool:
        outcomes = list(chain.from_iterable(pool.map(partial(check_files, ellkay), batches)))
    print(f"{len(files)} files, of which {len(outcomes)} are valid Python in UTF-8")

    passed = (Path(name) for name, failure in outcomes if failure is None)
    small = [file for file in passed if 0 < file.stat().st_size <= LARGEST_MUTATED_FILE]
    if small and options.mutants:
        outcomes += check_mutants(
            ellkay, small, options.mutants, options.seed, verbose=options.verbose
        )
    return report(outcomes)


if __name__ == "__main__":
    sys.exit(main())

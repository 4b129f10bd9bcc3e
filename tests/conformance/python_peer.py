"""Runs in pyodide, and answers each line of JSON on standard input with one on standard output.

A request is the name of a question and a list of sources, each with one character for each byte.
"""

import ast
import codecs
import io
import json
import re
import sys
import tokenize
import warnings
from collections.abc import Callable
from itertools import accumulate


def complaint(source: bytes) -> str | None:
    """What `ast.parse` says against a file."""
    try:
        ast.parse(source)
    except (SyntaxError, ValueError, MemoryError, RecursionError) as error:
        return str(error)
    return None


def tokens(source: bytes) -> list[tuple[str, int, int]]:
    """The tokens of `tokenize`, with spans in bytes."""
    skipped = len(codecs.BOM_UTF8) if source.startswith(codecs.BOM_UTF8) else 0
    raw_lines = source[skipped:].splitlines(keepends=True)
    starts = list(accumulate(map(len, raw_lines), initial=skipped))
    # The compiler ends a line at a lone CR, and `tokenize` does not.
    text = re.sub(r"\r(?!\n)", "\n", source[skipped:].decode())
    lines = [*text.split("\n"), ""]

    def offset(row: int, column: int) -> int:
        line = lines[row - 1]
        return starts[row - 1] + (column if line.isascii() else len(line[:column].encode()))

    return [
        (tokenize.tok_name[kind], offset(*start), offset(*end))
        for kind, _, start, end, _ in tokenize.generate_tokens(io.StringIO(text).readline)
        if kind not in (tokenize.NL, tokenize.ENDMARKER)
    ]


QUESTIONS: dict[str, Callable[[bytes], object]] = {"complaint": complaint, "tokens": tokens}

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for request in sys.stdin:
        question, sources = json.loads(request)
        answers = [QUESTIONS[question](source.encode("latin-1")) for source in sources]
        print(json.dumps(answers), flush=True)

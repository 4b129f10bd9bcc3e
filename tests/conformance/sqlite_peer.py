"""SQLite's verdict on the syntax of a text. Statements are prepared, and never run."""

import importlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

SYNTAX_ERROR = re.compile(r"syntax error|unrecognized token|incomplete input")
MISSING_TABLE = re.compile(r"no such table: (?:main\.)?(.*)", re.DOTALL)

# SQLite complains of this character only if it reads that far. The second one is for a comment.
SENTINEL = " \x01*/\n\x01"


class UndecidedError(Exception):
    """An error that is not about syntax stopped SQLite in the middle of a statement."""


class Sqlite:
    """A database in memory, from the package apsw in a folder."""

    def __init__(self, folder: Path) -> None:
        sys.path.insert(0, str(folder))
        self.apsw = importlib.import_module("apsw")
        self.version: str = self.apsw.sqlite_lib_version()
        self.keywords: list[str] = sorted(self.apsw.keywords)
        self.database = self.apsw.Connection(":memory:")
        self.database.execute("CREATE VIEW a_view AS SELECT 1")  # For INSTEAD OF triggers.
        # A pragma acts while it is prepared, unless it is ignored. Ignoring everything also skips
        # most of the checks that would end the parse early.
        self.database.authorizer = lambda *_: self.apsw.SQLITE_IGNORE
        self.database.exec_trace = lambda *_: False

    def statements(self, script: str) -> Iterator[str]:
        """Splits a script as SQLite's shell does. The last statement needs no semicolon."""
        start = 0
        for end in (found.end() for found in re.finditer(";", script)):
            if self.apsw.complete(script[start:end]):
                yield script[start:end].strip()
                start = end
        if rest := script[start:].strip():
            yield rest

    def syntax_error(self, text: str) -> str | None:
        """The first syntax error in any statement of a text. May raise `UndecidedError`."""
        while text:
            said = self.complaint(text)
            if said and SYNTAX_ERROR.search(said):
                return said
            semicolons = (found.start() for found in re.finditer(";", text))
            end = next((at for at in semicolons if not self.reads_all(text[: at + 1])), len(text))
            first, text = text[:end], text[end + 1 :]
            # After the last token a syntax error takes the place of any other.
            if said and not (self.reads_all(first) and self.apsw.complete(first + " /**/\n;")):
                raise UndecidedError(said)
        return None

    def reads_all(self, text: str) -> bool:
        """Whether the first statement goes on to the end of a text, without any error."""
        said = self.complaint(text + SENTINEL) or ""
        return said.startswith("unrecognized token") and "\x01" in said

    def complaint(self, text: str) -> str | None:
        """Why the first statement cannot be prepared, once its table exists."""
        said = self.prepare(text)
        if (missing := MISSING_TABLE.fullmatch(said or "")) and self.create_table(missing[1]):
            return self.prepare(text)
        return said

    def prepare(self, text: str) -> str | None:
        """Why the first statement cannot be prepared."""
        try:
            self.database.execute(text, can_cache=False)
        except (self.apsw.ExecTraceAbort, self.apsw.BindingsError):
            return None
        except self.apsw.SQLError as error:
            return str(error)
        return None

    def create_table(self, name: str) -> bool:
        """Makes a table if it can. SQLite reads the body of a trigger only if its table exists."""
        guards = self.database.authorizer, self.database.exec_trace
        self.database.authorizer = self.database.exec_trace = None
        try:
            self.database.execute('CREATE TABLE "{}" (a, b)'.format(name.replace('"', '""')))
        except self.apsw.SQLError:
            return False
        finally:
            self.database.authorizer, self.database.exec_trace = guards
        return True

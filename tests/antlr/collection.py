"""Finds the ANTLR grammars under a folder, each with its examples.

A grammar's folder has a `desc.xml` as in antlr/grammars-v4, or just `.g4` files and `examples/`.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

HEADING = re.compile(r"\b(lexer|parser)?\s*grammar\s+(\w+)\s*;")
COMMENT = re.compile(r"/\*.*?\*/|//[^\n]*", re.DOTALL)
NOT_EXAMPLES = {".errors", ".tree"}


@dataclass(frozen=True)
class Source:
    path: Path
    kind: str
    name: str
    vocabulary: str | None
    imports: list[str]


@dataclass(frozen=True)
class Suite:
    """`grammars` is a combined grammar, or a parser and then its lexer."""

    name: str
    grammars: list[Path]
    start: str
    encoding: str
    examples: list[Path]


def read_source(path: Path) -> Source | None:
    text = COMMENT.sub("", path.read_text(encoding="utf-8", errors="replace"))
    heading = HEADING.search(text)
    if heading is None:
        return None
    vocabulary = re.search(r"\btokenVocab\s*=\s*'?(\w+)", text)
    imports = re.findall(r"^\s*import\s+([\w\s,]+);", text, re.MULTILINE)
    return Source(
        path,
        heading[1] or "combined",
        heading[2],
        vocabulary[1] if vocabulary else None,
        re.findall(r"\w+", " ".join(imports)),
    )


def choose_grammars(paths: list[Path], wanted: str | None) -> list[Path]:
    sources = [source for path in paths if (source := read_source(path))]
    imported = {name for source in sources for name in source.imports}
    roots = [it for it in sources if it.kind != "lexer" and it.name not in imported]
    roots = [it for it in roots if it.name in (wanted, f"{wanted}Parser")] or roots
    if not roots:
        return []
    root = max(roots, key=lambda it: it.path.stat().st_size)
    if root.kind == "combined":
        return [root.path]
    return [root.path] + [it.path for it in sources if it.name == root.vocabulary]


def find_examples(folder: Path, pattern: str) -> list[Path]:
    pattern += "/**/*" if (folder / pattern).is_dir() else ""
    return [it for it in folder.glob(pattern) if it.is_file() and it.suffix not in NOT_EXAMPLES]


def read_suite(folder: Path, name: str) -> Suite:
    description = folder / "desc.xml"
    top = ElementTree.parse(description).getroot() if description.exists() else None
    tests = [] if top is None else top.findall("test") or [top]

    def setting(test: ElementTree.Element | None, key: str) -> str | None:
        found = (it.findtext(key) for it in (test, top) if it is not None)
        return next((text.strip() for text in found if text), None)

    # The tests that differ from the first only in their inputs are taken together.
    first = tests[0] if tests else None
    keys = ("grammar-name", "grammar-files", "entry-point", "file-encoding")
    alike = [it for it in tests if all(setting(it, key) == setting(first, key) for key in keys)]
    patterns = {setting(test, "inputs") or "examples" for test in alike} or {"examples"}
    files = setting(first, "grammar-files")
    paths = [folder / it for it in files.split(";")] if files else sorted(folder.glob("*.g4"))
    return Suite(
        name,
        choose_grammars(paths, setting(first, "grammar-name")),
        setting(first, "entry-point") or "",
        setting(first, "file-encoding") or "utf-8",
        sorted({it for pattern in patterns for it in find_examples(folder, pattern)}),
    )


def suites(root: Path) -> Iterator[Suite]:
    for folder in sorted({path.parent for path in root.rglob("*.g4")}):
        name = folder.name if folder == root else folder.relative_to(root).as_posix()
        suite = read_suite(folder, name)
        if suite.grammars and suite.examples:
            yield suite

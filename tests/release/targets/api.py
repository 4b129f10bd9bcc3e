"""The Python API, item by item. The numbers behind kinds are not part of it."""

from __future__ import annotations

from collections.abc import Iterator

import calc
import words
from calc import (
    Enter,
    Entry,
    Error,
    ErrorKind,
    Event,
    Exit,
    Garbage,
    LineIndex,
    Node,
    NodeKind,
    Opener,
    Position,
    Token,
    TokenKind,
    Tree,
    Wrap,
)

SUM = "1 + 2\n"
BINDING = "let é = 1\n"
DEEP = "{{{{{{"


def kinds() -> None:
    built_in = [TokenKind.EOF, TokenKind.BOM, TokenKind.UNMATCHED]
    assert [str(kind) for kind in built_in] == ["EOF", "BOM", "?"]
    assert f"{TokenKind.NOTE_START} {TokenKind.L_BRACKET:>4}" == 'NOTE_START  "["'
    assert str(NodeKind.FORMULA_LINE) == f"{NodeKind.FORMULA_LINE}" == "formula_line"
    assert [entry.name for entry in Entry] == ["PROGRAM", "FORMULA_LINE", "LIST"]
    assert TokenKind(int(TokenKind.NAME)) is TokenKind["NAME"]
    assert NodeKind(int(NodeKind.SUM)) is NodeKind["SUM"]
    assert {NodeKind.SUM: 1, NodeKind.CALL: 2}[NodeKind.SUM] == 1

    exports = "Enter Entry Error ErrorKind Event Exit Garbage LineIndex Node NodeKind Opener"
    exports += " Position Token TokenKind Tree Wrap events parse tokens"
    assert set(exports.split()) <= set(calc.__all__)

    # What `case Enter(kind)` and `case Node(kind, children)` read.
    for event in [Enter, Wrap, Exit, Token, Garbage, Error]:
        assert issubclass(event, Event)
    assert Enter.__match_args__[0] == Wrap.__match_args__[0] == Exit.__match_args__[0] == "kind"
    assert Token.__match_args__[0] == Garbage.__match_args__[0] == Error.__match_args__[0] == "kind"
    assert Node.__match_args__[:2] == ("kind", "children")


def tokens() -> None:
    iterator: Iterator[Token] = calc.tokens(BINDING)
    assert next(iterator).kind is TokenKind.LET
    assert next(iterator).is_trivia
    name = next(iterator)
    assert (name.kind, name.start, name.end, name.is_trivia) == (TokenKind.NAME, 4, 6, False)
    assert (name.text, name.data) == ("é", "é".encode())
    assert next(calc.tokens(b"\xff")).text == "\ufffd"
    assert str(list(calc.tokens(source=DEEP, max_depth=4))[-1]) == "token 3..6 ?"


def events() -> None:
    iterator: Iterator[Event] = calc.events(SUM, Entry.FORMULA_LINE)
    assert ", ".join(map(str, iterator)) == (
        "enter formula_line, enter number, token 0..1 NUMBER, exit number, wrap sum, "
        'token 1..2 SPACE, token 2..3 "+", token 3..4 SPACE, enter number, token 4..5 NUMBER, '
        "exit number, exit sum, token 5..6 NEWLINE, exit formula_line"
    )
    bare = list(calc.events(source=SUM.encode(), entry=Entry.FORMULA_LINE, trivia=False))
    assert len(bare) == 12
    assert bare[3:5] == [Exit(NodeKind.NUMBER), Wrap(NodeKind.SUM)]
    assert Enter(NodeKind.FORMULA_LINE) in set(bare[:1])
    first = next(calc.events(BINDING))
    assert isinstance(first, Enter) and first.kind is NodeKind.PROGRAM

    garbage: Token = next(it for it in calc.events("let x = 1 $\n") if isinstance(it, Garbage))
    assert (str(garbage), garbage.text) == ("garbage 10..11 ?", "$")
    deep = next(it for it in calc.events(DEEP, max_depth=4) if isinstance(it, Error))
    assert deep.kind is ErrorKind.TOO_DEEP


def fault(text: str, kind: ErrorKind, start: int) -> Error:
    first = calc.parse(source=text, entry=Entry.PROGRAM, max_depth=9).errors[0]
    assert (first.kind, first.start) == (kind, start)
    return first


def errors() -> None:
    error = fault("let x = (1\n", ErrorKind.UNEXPECTED, 10)
    assert (error.end, error.found) == (11, TokenKind.NEWLINE)
    assert error.expected == (TokenKind.R_PAREN, TokenKind.PLUS, TokenKind.MINUS)
    assert error.opener is not None and error.opener == Opener(kind=TokenKind.L_PAREN, start=8)
    kind, start = error.opener
    assert (kind, start) == (error.opener.kind, error.opener.start)
    assert len(error.message.splitlines()) == 1
    assert str(error) == f"error 10..11 {error.message}"

    error = fault("do\n    let x = 1\n  let y = 2\n", ErrorKind.BAD_DEDENT, 19)
    assert error.found is None and error.opener is None
    fault("{ a", ErrorKind.UNCLOSED_TRIVIA, 3)
    fault("{" * 12, ErrorKind.TOO_DEEP, 8)
    try:
        calc.parse("", max_depth=0)
    except ValueError:
        return
    raise AssertionError("a depth of 0 was accepted")


def trees() -> None:
    tree: Tree = calc.parse(SUM, Entry.FORMULA_LINE)
    root, found = tree
    assert root is tree.root and found == tree.errors == []
    children: list[Node | Token] = root.children
    node, newline = children
    assert isinstance(node, Node) and isinstance(newline, Token)
    assert (node.kind, node.start, node.end) == (NodeKind.SUM, 0, 5)
    assert (node.text, node.data) == ("1 + 2", b"1 + 2")
    walked = " ".join(str(element.kind) for element in node.walk())
    assert walked == 'sum number NUMBER SPACE "+" SPACE number NUMBER'
    assert calc.parse(BINDING.encode()).root.kind == NodeKind.PROGRAM

    lexed = words.parse("a!", words.Entry.TOKENS).root
    assert lexed.kind is words.NodeKind.ROOT
    assert [type(child) for child in lexed.children] == [words.Token, words.Garbage]


def positions() -> None:
    text = "a\r\né😀b\rc"
    position = LineIndex(text).position(9)
    line, column = position
    assert position == Position(line=2, column=3) == (position.line, position.column)
    assert (line, column) == (2, 3)
    assert str(LineIndex(source=text.encode()).position(offset=99)) == "3:2"


for test in [kinds, tokens, events, errors, trees, positions]:
    test()

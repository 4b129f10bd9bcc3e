"""Typed views, and the kinds of nodes beside those of tokens."""

import sys
from pathlib import Path

import ast_
import lua
import sums
from ast_ import Ast

WHOLE = "o o h g b l 1 2 , . . . a s 7 n p m + - p q ;"


def test_accessors() -> None:
    tree = ast_.parse(WHOLE)
    root = Ast.Ast_(tree.root)
    assert not tree.errors and root == Ast.of(tree.root) and len({root, Ast.of(tree.root)}) == 1
    assert root.class_.object is None and root.string is None and root.static_token is None
    assert [token.text for token in root.list[0].list] == ["1", "2"]
    assert isinstance(root.type, ast_.Token) and root.type.text == "7"
    wider: Ast.Any = root.l
    assert isinstance(wider, Ast.Leaf) and isinstance(root.r, Ast.Element)
    assert isinstance(root.accept, Ast.Node) and isinstance(root.accept.either, Ast.Leaf)


def test_a_missing_child_is_an_attribute_error() -> None:
    cut = Ast.Ast_(ast_.parse("o o h g b a s").root)
    assert cut.syntax_.text == "s" and not hasattr(cut, "type")


def test_a_view_refuses_another_kind() -> None:
    try:
        Ast.Leaf(ast_.parse(WHOLE).root)
    except ValueError:
        return
    raise AssertionError("it was accepted")


def test_required_children_are_there_in_a_real_file() -> None:
    tree = lua.parse(Path(sys.argv[1]).read_bytes())
    views = [lua.Ast.of(it) for it in tree.root.walk() if isinstance(it, lua.Node)]
    found = [hasattr(view, name) for view in views for name in vars(type(view))["__match_args__"]]
    assert not tree.errors and len(found) > 100 and all(found)


def test_no_token_has_the_kind_of_a_node() -> None:
    assert not {*map(int, lua.TokenKind)} & {*map(int, lua.NodeKind)}
    found = [it.text for it in sums.parse("(1) * 2").root.walk() if it.kind == sums.NodeKind.GROUP]
    assert found == ["(1)"]


def test_depth_is_no_limit() -> None:
    tree = sums.parse("1+" * 5000 + "1")
    token = tree.token_at(0)
    assert token and token.parent and token.parent.kind is sums.NodeKind.NUMBER
    assert sum(1 for _ in tree.root.walk()) == 20_003
    assert next(sums.tokens("1")).parent is None and tree.token_at(-1) is None


def test_indices_are_those_of_the_string() -> None:
    text = "\ufeffé😀\ud800x"
    lines = sums.LineIndex(text)
    assert text[lines.string_index(12)] == "x" and lines.offset_of_index(4) == 12
    assert lines.offset((0, 1)) is None and lines.offset((1, 0)) is None


for name, test in list(globals().items()):
    if name.startswith("test_"):
        test()

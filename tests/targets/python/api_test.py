"""The API of generated modules, with several in one program."""

import json
import pickle
import unittest

import errors
import json_
import lua
import palindromes


class Api(unittest.TestCase):
    def test_the_standard_library_is_not_hidden(self) -> None:
        self.assertEqual(json.loads("[1]"), [1])

    def test_tokens_have_byte_offsets(self) -> None:
        found = [(t.kind, t.start, t.end, t.is_trivia, t.text) for t in json_.tokens('"é" 1')]
        kind = json_.TokenKind
        self.assertEqual(
            found,
            [
                (kind.STRING, 0, 4, False, '"é"'),
                (kind.WS, 4, 5, True, " "),
                (kind.NUMBER, 5, 6, False, "1"),
            ],
        )

    def test_what_is_not_unicode_is_unmatched(self) -> None:
        [token] = json_.tokens(b"\xff")
        self.assertEqual((str(token.kind), token.data, token.text), ("?", b"\xff", "\ufffd"))
        self.assertEqual(len(json_.parse('"\ud800"').errors), 1)

    def test_events_from_another_entry_point(self) -> None:
        def lines(trivia: bool) -> list[str]:
            return list(map(str, json_.events('"a": 1', json_.Entry.MEMBER, trivia=trivia)))

        wanted = ["enter member", "token 0..3 STRING", 'token 3..4 ":"', "token 5..6 NUMBER"]
        self.assertEqual(lines(False), [*wanted, "exit member"])
        self.assertEqual(lines(True), [*wanted[:3], "token 4..5 WS", wanted[3], "exit member"])
        self.assertEqual(next(json_.events("1")), json_.Enter(json_.NodeKind.DOCUMENT))
        self.assertNotEqual(next(json_.events("1")), json_.Exit(json_.NodeKind.DOCUMENT))

    def test_errors_are_data(self) -> None:
        [error], kind = json_.parse(" [1").errors, json_.TokenKind
        self.assertEqual((error.kind, error.start, error.end), (json_.ErrorKind.UNEXPECTED, 3, 3))
        self.assertEqual((error.found, error.opener), (kind.EOF, (kind.L_BRACKET, 1)))
        self.assertEqual(set(error.expected), {kind.COMMA, kind.R_BRACKET})
        self.assertIn("`[` is not closed", error.message)
        self.assertEqual(error.edit, json_.Edit(3, 3, "]"))

    def test_a_tree_keeps_every_byte(self) -> None:
        text = " [1, @, [2]] "
        root = json_.parse(text).root
        tokens = [it for it in root.walk() if isinstance(it, json_.Token)]
        self.assertEqual("".join(token.text for token in tokens), text)
        self.assertEqual([t.text for t in tokens if isinstance(t, json_.Garbage)], ["@"])
        nodes = [it.text for it in root.walk() if isinstance(it, json_.Node)]
        self.assertEqual(nodes, [text, "[1, @, [2]]", "[2]"])
        self.assertEqual(pickle.loads(pickle.dumps(root)).text, text)

    def test_an_operator_wraps_its_operand(self) -> None:
        nodes = [it for it in lua.parse("x = 1 - 2 - 3").root.walk() if isinstance(it, lua.Node)]
        self.assertEqual([node.text for node in nodes[-5:]], ["1 - 2 - 3", "1 - 2", "1", "2", "3"])

    def test_a_grammar_without_rules_has_a_root(self) -> None:
        root = errors.parse("x 1").root
        self.assertEqual((root.kind, len(root.children)), (errors.NodeKind.ROOT, 3))

    def test_a_long_fence_closes(self) -> None:
        bar = "=" * 100
        text = f"[{bar}[ ]{bar}=] ]]{bar}]x"
        self.assertEqual([token.end for token in errors.tokens(text)], [len(text) - 1, len(text)])

    def test_nothing_recurses(self) -> None:
        tree = json_.parse("[" * 20_000 + "]" * 20_000)
        self.assertEqual((tree.errors, sum(1 for _ in tree.root.walk())), ([], 60_001))

    def test_limits(self) -> None:
        [error] = json_.parse("[" * 50 + "]" * 50, max_depth=10).errors
        self.assertEqual(error.kind, json_.ErrorKind.TOO_DEEP)
        [fault] = errors.parse("(*" * 50, max_depth=10).errors
        self.assertEqual((fault.kind, fault.start), (errors.ErrorKind.TOO_DEEP, 18))
        self.assertRaises(ValueError, json_.parse, "1", max_depth=0)

    def test_the_limit_on_work(self) -> None:
        text = "a" * 201
        self.assertEqual(palindromes.parse(text).errors, [])
        root, [error, *_] = palindromes.parse(text, max_work=10)
        self.assertEqual((error.kind, error.start), (palindromes.ErrorKind.TOO_AMBIGUOUS, 0))
        self.assertIn("`p` has more readings", error.message)
        self.assertEqual(root.text, text)
        self.assertIn(str(error), map(str, palindromes.events(text, max_work=10)))
        self.assertEqual(json_.parse("[1]", max_work=1).errors, [])
        self.assertRaises(ValueError, json_.events, "1", max_work=0)

    def test_lines(self) -> None:
        index = json_.LineIndex("\ufeffa\r\né\rb\n".encode() + b"\xff" + "é".encode() * 300)
        places = [str(index.position(offset)) for offset in (0, 4, 6, 7, 8, 9, 12, 412, 999)]
        self.assertEqual(
            places, ["1:1", "1:2", "2:1", "2:1", "2:2", "3:1", "4:2", "4:202", "4:302"]
        )

    def test_a_lone_surrogate_is_one_column(self) -> None:
        text = "\ud800\udc80" * 100 + " 1"
        index, [*_, number] = json_.LineIndex(text), json_.tokens(text)
        columns = [index.position(offset).column for offset in (0, 2, 3, 450, number.start)]
        self.assertEqual(columns, [1, 1, 2, 151, 202])
        self.assertEqual(json_.LineIndex(b"\xed\xa0\x80").position(3).column, 4)


if __name__ == "__main__":
    unittest.main()

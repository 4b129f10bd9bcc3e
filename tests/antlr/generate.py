#!/usr/bin/env python3
"""Writes random ANTLR grammars with examples, for `compare.py`.

Half of them try the lexer: non-greedy repeats, EOF, recursion and tokens that shadow each other. The
others try the parser: ambiguity, operators and non-greedy loops, on sentences that they derive.
"""

import argparse
from pathlib import Path
from random import Random

LETTERS = "abc"
SIGNS = "+-*!?:()"
EXAMPLES = 30
SUFFIXES = ["?", "*", "+", "??", "*?", "+?"]

# An element is a token, a rule or a group of alternatives, with its suffix.
Element = tuple["str | list[list[Element]]", str]


def pattern(random: Random, depth: int, names: list[str]) -> str:
    """It begins with a character, so it is neither empty nor left-recursive."""

    def letters() -> str:
        text = "".join(random.choices(LETTERS, k=random.choice([1, 1, 2])))
        return random.choice([f"'{text}'", f"'{text}'", f"[{text[0]}]", f"~'{text[0]}'", "."])

    def element() -> str:
        if depth > 0 and random.random() < 0.3:
            group = [pattern(random, depth - 1, names) for _ in range(random.randint(1, 2))]
            return "(" + " | ".join(group) + ")"
        return random.choice(names) if names and random.random() < 0.2 else letters()

    rest = (element() + random.choice(["", *SUFFIXES]) for _ in range(random.randint(0, 2)))
    return " ".join([letters(), *rest])


def lexer_case(random: Random) -> tuple[str, list[str]]:
    rules = ["start : .* EOF ;"]
    for number in range(random.randint(1, 3)):
        ending = random.choice(["", "", " 'c'", " ('c' | EOF)"])
        command = random.choice(["", "", "", " -> skip", " -> type(OTHER)"])
        rules.append(f"T{number} : {pattern(random, 1, ['PART'])}{ending}{command} ;")
    recursion = random.choice(["", "", " PART?", " PART? 'b'"])
    rules += ["OTHER : [a-d] ;", f"fragment PART : {pattern(random, 0, [])}{recursion} ;"]
    # No example is long enough to pass the depth to which a recursive token is followed.
    longest = 5 if "'b'" in recursion else 12
    texts = (random.choices(LETTERS, k=random.randint(1, longest)) for _ in range(EXAMPLES))
    return "\n".join(rules), ["".join(text) for text in texts]


def alternatives(random: Random, depth: int, later: list[str]) -> list[list[Element]]:
    """Each reads a token, and may begin only with the `later` rules."""

    def element(suffixes: list[str]) -> Element:
        if depth > 0 and random.random() < 0.3:
            return alternatives(random, depth - 1, later), random.choice(suffixes)
        return random.choice([*LETTERS, *later]), random.choice(suffixes)

    def row() -> list[Element]:
        return [element([""]), *(element(["", *SUFFIXES]) for _ in range(random.randint(0, 2)))]

    return [row() for _ in range(random.randint(1, 3))]


def operators(random: Random) -> list[list[Element]]:
    shapes = ["e S e", "e S e", "S e", "e S", "e S e S e", "e S e S", "e S e?", "S a e?"]
    signs = iter(random.sample(SIGNS, len(SIGNS)))
    found: list[list[Element]] = [[("a", "")]]
    for shape in ["e S e", *random.choices(shapes, k=3)]:
        row: list[Element] = [(next(signs) if it == "S" else it[0], it[1:]) for it in shape.split()]
        found.insert(random.randint(0, len(found)), row)
    return found


def spell(rows: list[list[Element]], random: Random | None = None) -> str:
    def atom(it: "str | list[list[Element]]") -> str:
        if isinstance(it, list):
            return f"({spell(it)})"
        return f"'{it}'" if it in LETTERS + SIGNS else it

    def option() -> str:
        return "<assoc=right> " if random and random.random() < 0.3 else ""

    return " | ".join(option() + " ".join(atom(it) + suffix for it, suffix in row) for row in rows)


def derive(
    random: Random, rules: dict[str, list[list[Element]]], rows: list[list[Element]], depth: int
) -> str:
    text = ""
    for atom, suffix in random.choice(rows) if depth > 0 else min(rows, key=len):
        least, most = {"": (1, 1), "?": (0, 1), "*": (0, 2), "+": (1, 2)}[suffix[:1]]
        for _ in range(random.randint(least, most) if depth > 0 else least):
            inner = atom if isinstance(atom, list) else rules.get(atom)
            text += derive(random, rules, inner, depth - 1) if inner else str(atom)
    return text


def parser_case(random: Random) -> tuple[str, list[str]]:
    rules = {"e": operators(random), "y": alternatives(random, 1, [])}
    rules["x"] = alternatives(random, 1, ["y", "e"])
    first = random.choice(["x", "e"])
    lines = [f"{it} : {spell(rows, random if it == 'e' else None)} ;" for it, rows in rules.items()]
    texts = [derive(random, rules, rules[first], 3) for _ in range(EXAMPLES)]
    return "\n".join([f"start : {first} EOF ;", *lines]), [it for it in texts if len(it) < 30]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--count", type=int, default=20)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    for number in range(arguments.count):
        random = Random(f"{arguments.seed} {number}")
        rules, texts = (parser_case if number % 2 else lexer_case)(random)
        examples = arguments.folder / f"random{number}" / "examples"
        examples.mkdir(parents=True)
        examples.with_name("G.g4").write_text(f"grammar G;\n{rules}\n")
        for text in set(texts):
            (examples / text.encode().hex()).write_text(text)


if __name__ == "__main__":
    main()

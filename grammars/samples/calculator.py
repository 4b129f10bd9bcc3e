"""A stack calculator, written to show most of Python's syntax."""

import operator
import re
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from string.templatelib import Template

type Word = float | str

WORD = re.compile(r"-?\d+(?:\.\d+)?|\S+")
OPERATORS: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "mean": lambda a, b: (a + b) / 2,
}


def words(line: str, /, *, start: int = 0) -> Iterator[Word]:
    while match := WORD.search(line, start):
        word, start = match[0], match.end()
        try:
            yield float(word)
        except ValueError:
            yield word


def summary[T = float](stack: list[T], width: int = 8) -> str:
    try:
        return f"{stack[-1]!s:=^{width}} \N{BULLET} {{{len(stack) = }}} {"deep" * (len(stack) > 9)}"
    except IndexError, TypeError:
        return rf'''\{"'" * width}/'''


def log(message: Template) -> None:
    print(*(getattr(part, "value", part) for part in message), sep="", file=sys.stderr)


@dataclass
class Calculator:
    stack: list[float] = field(default_factory=list)

    def press(self, word: Word) -> None:
        match (word, self.stack):
            case (float() as number, _):
                self.stack.append(number)
            case ("dup" | "again", [*_, top]):
                self.stack += [top]
            case (str(name), _) if name in {"clear", "reset"}:
                self.stack.clear()
            case (str(name), [*rest, a, b]) if name in OPERATORS:
                self.stack[:] = [*rest, OPERATORS[name](a, b)]
            case _:
                raise ValueError(f"cannot apply {word!r} to {self.stack}")


if __name__ == "__main__":
    calculator = Calculator()
    with (
        open(sys.argv[1], encoding="utf-8") as program,
        open(sys.argv[2], "w", encoding="utf-8") as results,
    ):
        for word in (word for line in program for word in words(line)):
            calculator.press(word)
            log(t"{word} gives {summary(calculator.stack)}")
        print(*[x if -1e9 < x < 1e9 else "huge" for x in calculator.stack[::-1]], file=results)

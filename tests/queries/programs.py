"""Random programs in the language of script.grammar."""

from random import Random

NAMES = ["a", "a", "b", "open", "map"]
NUMBERS = ["1", "1", "2", "30"]


class Programs:
    def __init__(self, chance: Random) -> None:
        self.chance = chance

    def some(self, choices: list[str], most: int) -> list[str]:
        return self.chance.choices(choices, k=self.chance.randint(0, most))

    def maybe(self, words: list[str]) -> list[str]:
        return words if self.chance.random() < 0.5 else []

    def program(self) -> str:
        words = self.statements(3) + self.statement(3)
        return "".join(
            word + ("# note\n" if self.chance.random() < 0.02 else " ") for word in words
        )

    def statements(self, depth: int) -> list[str]:
        count = self.chance.randint(0, 4) if depth > 0 else 0
        return [word for _ in range(count) for word in self.statement(depth - 1)]

    def block(self, depth: int) -> list[str]:
        return ["{", *self.statements(depth), "}"]

    def statement(self, depth: int) -> list[str]:
        name, value = self.chance.choice(NAMES), self.expression(2)
        match self.chance.randrange(6):
            case 0 | 1:
                words = ["let", name, *self.maybe([":", name]), *self.maybe(["=", *value]), ";"]
            case 2:
                head = self.some(["pub", "pure"], 2) + self.some(NAMES, 3)
                words = ["fn", name, *head, *self.block(depth)]
            case 3:
                words = [
                    "if",
                    *value,
                    *self.block(depth),
                    *self.maybe(["else", *self.block(depth)]),
                ]
            case 4:
                words = ["do", *value, ";"]
            case _:
                words = self.block(depth)
        return self.maybe(self.some(["# one\n", "# two\n"], 3)) + words

    def expression(self, depth: int) -> list[str]:
        match self.chance.randrange(5 if depth > 0 else 2):
            case 0 | 1:
                return [self.chance.choice(NAMES + NUMBERS)]
            case 2:
                rows = [" ".join(["<", *self.some(NAMES + NUMBERS, 5), ">"]) for _ in range(2)]
                return ["[", *self.some(NAMES + NUMBERS + rows + ["~", "~"], 8), "]"]
            case 3:
                count = self.chance.randrange(4)
                listed = [word for _ in range(count) for word in [",", *self.expression(depth - 1)]]
                return [*self.expression(depth - 1), "(", *listed[1:], ")"]
            case _:
                operator = self.chance.choice("+-*/")
                return [*self.expression(depth - 1), operator, *self.expression(depth - 1)]

"""The calculator of ../src/main.rs, for Python 3.10 or later. In this folder:

ellkay generate ../src/calculator.grammar --target python --out .
python3 main.py '2 ^ 3 ^ 2 - max(1, 12)'
"""

import math
import sys
from decimal import Decimal

from calculator import Ast, LineIndex, Node, TokenKind, parse

# The parser takes any depth, but `evaluate` recurses, through up to four calls a level.
DEEPEST = 500


class Mistake(Exception):
    def __init__(self, node: Node, message: str) -> None:
        super().__init__(message)
        self.node = node


def evaluate(expr: Ast.Expr, depth: int) -> float:
    if depth > DEEPEST:
        raise Mistake(expr.syntax, "this is nested too deeply")
    try:
        result = combine(expr, depth + 1)
    except (OverflowError, ValueError):
        result = math.nan
    if not math.isfinite(result):
        raise Mistake(expr.syntax, "this has no value")
    return result


def combine(expr: Ast.Expr, depth: int) -> float:
    """There is no default, so mypy would refuse a new kind of expression."""
    match expr:
        case Ast.Number(token):
            return float(token.text)
        case Ast.Call(_, arguments):
            return apply(expr, [evaluate(argument, depth) for argument in arguments])
        case Ast.Group(inner):
            return evaluate(inner, depth)
        case Ast.Power(base, exponent):
            return math.pow(evaluate(base, depth), evaluate(exponent, depth))
        case Ast.Negation(operand):
            return -evaluate(operand, depth)
        case Ast.Product(left, operator, right):
            first, second = evaluate(left, depth), evaluate(right, depth)
            if operator.kind is TokenKind.STAR:
                return first * second
            if second == 0:
                raise Mistake(expr.syntax, "division by zero")
            return first / second
        case Ast.Sum(left, operator, right):
            first, second = evaluate(left, depth), evaluate(right, depth)
            return first + second if operator.kind is TokenKind.PLUS else first - second


def apply(call: Ast.Call, values: list[float]) -> float:
    match call.function.text, values:
        case "sqrt", [value]:
            return math.sqrt(value)
        case "max", [_, *_]:
            return max(values)
    raise Mistake(call.syntax, "the functions are `sqrt(x)` and `max(x, ...)`")


def main(text: str) -> int:
    tree, lines = parse(text), LineIndex(text)
    if tree.errors:
        sys.stderr.writelines(map(lines.snippet, tree.errors))
        return 1
    try:
        # Adding zero turns -0 into 0.
        value = evaluate(Ast.Calculation(tree.root).expr, 0) + 0.0
    except Mistake as mistake:
        print(f"{lines.position(mistake.node.start)}: {mistake}", file=sys.stderr)
        return 1
    print(f"{Decimal(repr(value)).normalize():f}")
    return 0


if __name__ == "__main__":
    sys.setrecursionlimit(5 * DEEPEST)
    sys.exit(main(" ".join(sys.argv[1:])))

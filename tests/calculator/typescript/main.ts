// The calculator of ../src/main.rs, for Node. In this folder:
//
//   ellkay generate ../src/calculator.grammar --target typescript --out .
//   tsc --strict --target es2022 --module commonjs main.ts
//   node main.js '2 ^ 3 ^ 2 - max(1, 12)'

import { Ast, LineIndex, parse, type SyntaxNode, TokenKind } from "./calculator.js";

declare const process: {
  argv: string[];
  exitCode: number;
  stdout: { write(text: string): void };
  stderr: { write(text: string): void };
};

/** The parser takes any depth, but `evaluate` recurses. */
const DEEPEST = 500;

class Mistake extends Error {
  readonly node: SyntaxNode;

  constructor(node: SyntaxNode, message: string) {
    super(message);
    this.node = node;
  }
}

function evaluate(expr: Ast.Expr, depth: number): number {
  if (depth > DEEPEST) throw new Mistake(expr.syntax, "this is nested too deeply");
  const result = combine(expr, (operand) => evaluate(operand, depth + 1));
  if (!Number.isFinite(result)) throw new Mistake(expr.syntax, "this has no value");
  return result;
}

/** There is no default, so a new kind of expression would not compile. */
function combine(expr: Ast.Expr, value: (operand: Ast.Expr) => number): number {
  switch (expr.type) {
    case "Number":
      return Number(expr.syntax.text);
    case "Call":
      return apply(expr, expr.arguments.map(value));
    case "Group":
      return value(expr.inner);
    case "Power":
      return value(expr.base) ** value(expr.exponent);
    case "Negation":
      return -value(expr.operand);
    case "Product": {
      const [left, right] = [value(expr.left), value(expr.right)];
      if (expr.operator.kind === TokenKind.Star) return left * right;
      if (right === 0) throw new Mistake(expr.syntax, "division by zero");
      return left / right;
    }
    case "Sum": {
      const [left, right] = [value(expr.left), value(expr.right)];
      return expr.operator.kind === TokenKind.Plus ? left + right : left - right;
    }
  }
}

function apply(call: Ast.Call, values: number[]): number {
  const name = call.function.text;
  if (name === "sqrt" && values.length === 1) return Math.sqrt(values[0]);
  if (name === "max" && values.length > 0) return values.reduce((a, b) => Math.max(a, b));
  throw new Mistake(call.syntax, "the functions are `sqrt(x)` and `max(x, ...)`");
}

function main(text: string): number {
  const [tree, lines] = [parse(text), new LineIndex(text)];
  const calculation = Ast.valid(tree.root);
  if (calculation?.type !== "Calculation") {
    for (const error of tree.errors) process.stderr.write(lines.snippet(error));
    return 1;
  }
  try {
    // Adding zero turns -0 into 0, and these options give all digits with no exponent.
    const value = evaluate(calculation.expr, 0) + 0;
    const digits = { useGrouping: false, maximumSignificantDigits: 21 };
    process.stdout.write(`${value.toLocaleString("en-US", digits)}\n`);
    return 0;
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    const { line, column } = lines.position(error.node.start);
    process.stderr.write(`${line}:${column}: ${error.message}\n`);
    return 1;
  }
}

process.exitCode = main(process.argv.slice(2).join(" "));

// JSON in Chevrotain, set up for speed: offsets only, no tree, no recovery, one parser reused.

import { createToken, EmbeddedActionsParser, Lexer } from "chevrotain";

const token = (name, pattern, more) => createToken({ name, pattern, ...more });
const space = token("space", /[ \t\n\r]+/, { group: Lexer.SKIPPED });
const string = token(
  "string",
  // biome-ignore lint/suspicious/noControlCharactersInRegex: JSON forbids them in strings
  /"[^"\\\x00-\x1f]*(?:\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})[^"\\\x00-\x1f]*)*"/,
);
const number = token("number", /-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?/);
const words = ["true", "false", "null"].map((word) => token(word, word));
const marks = [..."{}[],:"].map((mark, index) => token(`mark${index}`, mark));
const [openBrace, closeBrace, openBracket, closeBracket, comma, colon] = marks;
const vocabulary = [space, string, number, ...words, ...marks];

class JsonParser extends EmbeddedActionsParser {
  nodes = 0;

  constructor() {
    super(vocabulary);
    const choices = [
      { ALT: () => this.CONSUME(string) },
      { ALT: () => this.CONSUME(number) },
      { ALT: () => this.SUBRULE(this.object) },
      { ALT: () => this.SUBRULE(this.array) },
      ...words.map((word) => ({ ALT: () => this.CONSUME(word) })),
    ];
    const members = { SEP: comma, DEF: () => this.SUBRULE(this.member) };
    const values = { SEP: comma, DEF: () => this.SUBRULE(this.value) };
    this.RULE("document", () => {
      this.nodes++;
      this.SUBRULE(this.value);
    });
    this.RULE("value", () => this.OR(choices));
    this.RULE("object", () => {
      this.nodes++;
      this.CONSUME(openBrace);
      this.MANY_SEP(members);
      this.CONSUME(closeBrace);
    });
    this.RULE("member", () => {
      this.nodes++;
      this.CONSUME(string);
      this.CONSUME(colon);
      this.SUBRULE(this.value);
    });
    this.RULE("array", () => {
      this.nodes++;
      this.CONSUME(openBracket);
      this.MANY_SEP(values);
      this.CONSUME(closeBracket);
    });
    this.performSelfAnalysis();
  }
}

const lexer = new Lexer(vocabulary, { positionTracking: "onlyOffset", ensureOptimizations: true });
const parser = new JsonParser();

/** The counts of tokens, nodes and errors. */
export function peer(text) {
  const { tokens, errors } = lexer.tokenize(text);
  parser.input = tokens;
  parser.nodes = 0;
  parser.document();
  const counts = [tokens.length, parser.nodes, errors.length + parser.errors.length];
  // Otherwise its tokens would stay alive, and the other side would pay for collecting around them.
  parser.input = [];
  return counts;
}

/** The kinds of token. `tokenName` gives one's name in the grammar. */
export const TokenKind = {
  // ellkay:begin tokens
  Eof: 0,
  Unmatched: 1,
  // ellkay:end
} as const;
export type TokenKind = (typeof TokenKind)[keyof typeof TokenKind];

/** The kinds of node. `nodeName` gives one's name in the grammar. None equals a token's kind. */
export const NodeKind = {
  // ellkay:begin nodes
  Root: 32768,
  // ellkay:end
} as const;
export type NodeKind = (typeof NodeKind)[keyof typeof NodeKind];

/** The rules from which a parse can start. The first is the default. */
export const Entry = {
  // ellkay:begin entries
  Root: 0,
  // ellkay:end
} as const;
export type Entry = (typeof Entry)[keyof typeof Entry];

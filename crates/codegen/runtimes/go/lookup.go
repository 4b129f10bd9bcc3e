// ellkay:begin imports

package main

// ellkay:end

// Reading the parser's tables. A word of code has its operation in the low four bits, and an
// argument above them.
const (
	// Branches on the next token.
	opSwitch = iota
	// Consumes it. The argument is: pushes put off << 16 | rename.
	opTake
	opEnter
	opExit
	opWrap
	// Pushes a state to return to.
	opPush
	opJump
	opReturn
	// Notes that the next token opens a bracket.
	opOpen
	// Fails unless some open rule can go on with the next token.
	opGuard
	opFail
	// Branches on the tokens after the next.
	opPeek
	opFinish
	// ellkay:if defers
	// Takes a choice that threads have left or a test settles, or else starts threads.
	opDefer
	// ellkay:endif
)

const (
	// No search of the stack passes more frames than this, so that errors cost a constant each.
	searchDepth = 64
	// A deep decision that is still open after this many tokens takes its default.
	mostPeekedTokens = 1024
)

// What rules read for a token. A kind is its own symbol. If rules test the gap before it, it has
// others too, which are numbered after all the kinds.
type symbolID uint16

func (s symbolID) kind() TokenKind {
	// ellkay:if context
	if symbolCount > kindCount && s >= kindCount {
		return TokenKind(contextKindsTable[2*uint32(s)])
	}
	// ellkay:endif
	return TokenKind(s)
}

func instruction(at uint32) (operation, argument uint32) {
	return codeTable[at] & 15, codeTable[at] >> 4
}

func addressOf(state uint32) uint32 {
	return statesTable[4*state]
}

// ellkay:if pages
// A long row has the number of a page for each pageSize symbols, and shares those pages with others.
const pageSize, pagedRow = 32, 0x8000

func isOnPage(bounds uint32, symbol symbolID) bool {
	return bounds>>16 > pagedRow+uint32(symbol)/pageSize
}

func armOnPage(rows []uint32, row uint32, symbol symbolID) uint32 {
	return rows[rows[row+uint32(symbol)/pageSize]*pageSize+uint32(symbol)%pageSize]
}

// ellkay:endif
// The address of the arm for symbol of the switch at the given address.
func armOf(at uint32, symbol symbolID) uint32 {
	bounds := codeTable[at+1]
	// ellkay:if pages
	if isOnPage(bounds, symbol) {
		return codeTable[at+2+armOnPage(rowsTable[:], codeTable[at]>>4, symbol)]
	}
	// ellkay:endif
	if column := uint32(symbol) - bounds>>16; column < bounds&0xFFFF {
		at += rowsTable[codeTable[at]>>4+column]
	}
	return codeTable[at+2]
}

func contains(set uint32, symbol symbolID) bool {
	return setsTable[set+uint32(symbol/32)]>>(symbol%32)&1 != 0
}

// Whether the rest of the rule at state begins with symbol.
func beginsWith(state uint32, symbol symbolID) bool {
	return contains(statesTable[4*state+2], symbol)
}

// Whether the rest of the rule at state may be empty before symbol. The word is 0 for never, 1 for
// always, or 1 + the set of symbols that pass the rule's tests.
func mayEndBefore(state uint32, symbol symbolID) bool {
	word := statesTable[4*state+3]
	return word == 1 || word > 1 && contains(word-1, symbol)
}

func symbolsWhere(holds func(symbolID) bool) (symbols []symbolID) {
	for symbol := symbolID(0); symbol < symbolCount; symbol++ {
		if holds(symbol) {
			symbols = append(symbols, symbol)
		}
	}
	return symbols
}

// The symbols of a set that are kinds too, in order.
func kindsIn(set uint32) []TokenKind {
	return kindsOf(symbolsWhere(func(symbol symbolID) bool { return symbol < kindCount && contains(set, symbol) }))
}

// The kinds of some symbols, in order and each once.
func kindsOf(symbols []symbolID) (kinds []TokenKind) {
	var isAmong [kindCount]bool
	for _, symbol := range symbols {
		isAmong[symbol.kind()] = true
	}
	for kind := range isAmong {
		if isAmong[kind] {
			kinds = append(kinds, TokenKind(kind))
		}
	}
	return kinds
}

func filter[T any](all []T, keep func(T) bool) (kept []T) {
	for _, one := range all {
		if keep(one) {
			kept = append(kept, one)
		}
	}
	return kept
}

// The edges of a node of a deep decision are pairs of a set and a target, which is choice << 1 | 1
// or node << 1. This gives them from the first that has symbol on.
func edgesFor(node uint32, symbol symbolID) []uint32 {
	edges := lookaheadTable[node+3:][:2*lookaheadTable[node]]
	for len(edges) > 0 && !contains(edges[0], symbol) {
		edges = edges[2:]
	}
	return edges
}

// Follows a deep decision from its first node, and from taken tokens ahead. Gives its choice; the
// place of a token that fits no choice, or 0; and the node that found so.
func (a *lookahead) decide(first uint32, taken int) (choice uint32, atFault int, node uint32) {
	node = first
	for depth := 1; depth <= mostPeekedTokens; depth++ {
		edges := edgesFor(node, a.look(taken+depth))
		// ellkay:if rescans
		if a.isUndecided(taken + depth) {
			return deferredChoice, 0, node
		}
		// ellkay:endif
		if len(edges) == 0 {
			atFault = depth * int(lookaheadTable[node+2])
			break
		}
		if edges[1]&1 != 0 {
			return edges[1] >> 1, 0, node
		}
		node = edges[1] >> 1
	}
	return lookaheadTable[node+1], atFault, node
}

// ellkay:if defers
// The choice with which a test says that its tokens do not settle the decision.
const deferredChoice = 1 << 24

// A test's choice, from taken tokens ahead. The test is 0, or 1 + its first node.
func (a *lookahead) settle(test uint32, taken int) uint32 {
	if test == 0 {
		return deferredChoice
	}
	choice, atFault, _ := a.decide(test-1, taken)
	if atFault > 0 {
		return deferredChoice
	}
	return choice
}

// ellkay:endif
// An item of a rule that is still to come, at depth on the stack. Number 0 is no place.
type place struct {
	number uint32
	depth  int
}

// The tokens that the item can begin with, and that it or a later item of its rule can.
func (p place) first() uint32 { return pointsTable[7*p.number] }
func (p place) sync() uint32  { return pointsTable[7*p.number+1] }

func (p place) following() place { return place{pointsTable[7*p.number+2], p.depth} }

// The state that parses the item, or 0 where the node of kind exit closes.
func (p place) state() uint32  { return pointsTable[7*p.number+3] }
func (p place) exit() NodeKind { return NodeKind(pointsTable[7*p.number+4]) }

func (p place) isOptional() bool { return pointsTable[7*p.number+5]&1 != 0 }
func (p place) opens() bool      { return pointsTable[7*p.number+5]&2 != 0 }

// The kind of the token whose bracket the item closes, or 0.
func (p place) closes() TokenKind { return TokenKind(pointsTable[7*p.number+6]) }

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

func instruction(at uint32) (operation, argument uint32) {
	return codeTable[at] & 15, codeTable[at] >> 4
}

func addressOf(state uint32) uint32 {
	return statesTable[4*state]
}

// The address of the arm for kind of the switch at the given address.
func armOf(at uint32, kind TokenKind) uint32 {
	bounds := codeTable[at+1]
	if column := uint32(kind) - bounds>>16; column < bounds&0xFFFF {
		at += rowsTable[codeTable[at]>>4+column]
	}
	return codeTable[at+2]
}

func contains(set uint32, kind TokenKind) bool {
	return setsTable[set+uint32(kind/32)]>>(kind%32)&1 != 0
}

func countMembers(set uint32, kinds []TokenKind) (count int) {
	for _, kind := range kinds {
		if contains(set, kind) {
			count++
		}
	}
	return count
}

func setSize(set uint32) int {
	return len(union([]uint32{set}, kindCount))
}

// The kinds in any of the sets, in order, apart from one.
func union(sets []uint32, except TokenKind) (kinds []TokenKind) {
	for word := uint32(0); 32*word < kindCount; word++ {
		var bits uint32
		for _, set := range sets {
			bits |= setsTable[set+word]
		}
		for kind := TokenKind(32 * word); bits != 0; kind, bits = kind+1, bits>>1 {
			if bits&1 != 0 && kind != except {
				kinds = append(kinds, kind)
			}
		}
	}
	return kinds
}

func filter(kinds []TokenKind, keep func(TokenKind) bool) (kept []TokenKind) {
	for _, kind := range kinds {
		if keep(kind) {
			kept = append(kept, kind)
		}
	}
	return kept
}

// The edges of a node of a deep decision: pairs of a set and a target, which is
// choice << 1 | 1 or node << 1.
func edgesOf(node uint32) []uint32 {
	return lookaheadTable[node+3:][:2*lookaheadTable[node]]
}

// Follows a deep decision from its first node, and from taken tokens ahead. Gives its choice; the
// place of a token that fits no choice, or 0; and the node that found so.
func (a *lookahead) decide(first uint32, taken int) (choice uint32, atFault int, node uint32) {
	node = first
	for depth := 1; depth <= mostPeekedTokens; depth++ {
		kind, edges := a.look(taken+depth), edgesOf(node)
		for len(edges) > 0 && !contains(edges[0], kind) {
			edges = edges[2:]
		}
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

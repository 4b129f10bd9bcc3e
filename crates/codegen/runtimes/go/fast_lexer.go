// ellkay:begin imports

package main

import (
	"math/bits"
	"strings"
	"unicode/utf8"
)

// ellkay:end

// The fast lexer. A scan gives the kind and the end of the longest match. It gives kind 0 for
// anything unusual: the end of the input, no match, a long way back, a fence, a line's end under
// layout. Direct code leaves the last few bytes of the input to the table, so that it can read words.

// ellkay:begin scanners
func scanToken(modeNumber uint32, input []byte, start int) (TokenKind, int) {
	return scanByTable(modeNumber, input, start)
}

// ellkay:end

func scanByTable(modeNumber uint32, input []byte, start int) (TokenKind, int) {
	selected := modeOf(modeNumber)
	classes, state := selected.classes, selected.start
	for end := start; uint(end) < uint(len(input)); {
		target := transitionsTable[state+classes[input[end]]]
		if target == 0 {
			kind := transitionsTable[state]
			if kind == newlineKind || kind >= kindCount || tokensTable[kind] > 1 && fenceOf(TokenKind(kind))[0] != 0 {
				break
			}
			return TokenKind(kind), end
		}
		// While the state stays, no load depends on the one before it.
		state = target
		for end++; uint(end) < uint(len(input)) && transitionsTable[state+classes[input[end]]] == state; {
			end++
		}
	}
	return 0, start
}

// Eight bytes, with the first in the lowest lane. The compiler makes one load of this.
func wordAt(input []byte, at int) uint64 {
	b := input[at : at+8 : at+8]
	return uint64(b[0]) | uint64(b[1])<<8 | uint64(b[2])<<16 | uint64(b[3])<<24 |
		uint64(b[4])<<32 | uint64(b[5])<<40 | uint64(b[6])<<48 | uint64(b[7])<<56
}

const laneOnes, laneTops = 0x0101010101010101, 0x8080808080808080

// Sets the top bit of the lanes that hold least or more. So the exclusive or of this, over the bytes
// at which a class begins or ends, marks its members. A lane that is not ASCII spoils those above it.
func lanesFrom(word, least uint64) uint64 {
	return word + (0x80-least)*laneOnes
}

// The lowest bit of this is in the first lane that is no member, or is not ASCII.
func stopLanes(word, members uint64) uint64 {
	return (word | ^members) & laneTops
}

func firstLane(lanes uint64) int {
	return bits.TrailingZeros64(lanes) >> 3
}

// Passes members, and valid characters beyond ASCII that begin with none of leads.
func skipText(members *[256]uint8, leads string, input []byte, at int) int {
	for uint(at) < uint(len(input)) {
		first := input[at]
		if members[first] != 0 {
			at++
			continue
		}
		if first < utf8.RuneSelf || leads != "" && strings.IndexByte(leads, first) >= 0 {
			break
		}
		// Most scripts take three bytes, and after these leads any two continuations are valid.
		if first-0xE1 < 0xED-0xE1 && at+2 < len(input) && input[at+1]&0xC0 == 0x80 && input[at+2]&0xC0 == 0x80 {
			at += 3
			continue
		}
		_, width := utf8.DecodeRune(input[at:])
		if width == 1 {
			break
		}
		at += width
	}
	return at
}

// A perfect hash. The top bits of a product are a bucket and a slot, which the bucket displaces.
type keywordHash struct {
	multiplier        uint64
	topBits, slotBits uint8
	caseless          bool
	words             int
	displacements     []uint16
	// For each slot: its keyword's length << 16 | kind, and then so many words of its text.
	slots []uint64
}

// The word of a name at an offset, padded with zeros. Folding leaves a byte that is not ASCII
// unlike any keyword's.
func (h *keywordHash) fold(word uint64, left int) uint64 {
	word &= 1<<(8*uint(left)) - 1
	if h.caseless {
		word |= lanesFrom(word, 'A') &^ lanesFrom(word, 'Z'+1) & laneTops >> 2
	}
	return word
}

// The keyword from start to end, or else a token of kind name.
func (h *keywordHash) find(name TokenKind, modeNumber uint32, input []byte, start, end int) (TokenKind, int) {
	if end-start > 8*h.words {
		return name, end
	} else if end+8 > len(input) {
		return scanByTable(modeNumber, input, start)
	}
	first := h.fold(wordAt(input, start), end-start)
	sum := first
	for at, turn := start+8, 3; at < end; at, turn = at+8, turn+3 {
		sum += bits.RotateLeft64(h.fold(wordAt(input, at), end-at), turn)
	}
	top := sum * h.multiplier >> 1 >> ((63 - h.topBits) & 63)
	number := (top ^ uint64(h.displacements[top>>(h.slotBits&63)])) & (1<<(h.slotBits&63) - 1)
	slot := h.slots[int(number)*(1+h.words):]
	if slot[1] != first || int(slot[0]>>16) != end-start {
		return name, end
	}
	for at, rest := start+8, slot[2:]; at < end; at, rest = at+8, rest[1:] {
		if rest[0] != h.fold(wordAt(input, at), end-at) {
			return name, end
		}
	}
	return TokenKind(slot[0]), end
}

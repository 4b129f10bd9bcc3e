// ellkay:if context
// ellkay:begin imports

package main

// ellkay:end

// The forms for context: what stands before a token, and what depends on that. Kinds here are as
// the automata give them. The Rust runtime's lexer/context.rs describes the tables.

// The bits of a gap: there is trivia; it has a line break, or no token came before it.
const (
	gapSpaced  = 1
	gapNewLine = 2
)

// A token's course: it is reported once scanned, or its text begins the next one. Any higher course
// is an offset among the rescans.
const (
	courseOrdinary = 0
	courseMore     = 1
)

// Stands for the byte before the input.
const startColumn = 129

// What matters of the text so far, apart from its last byte.
type behind struct {
	// The class of the last token that was not trivia.
	token uint32
	// The gap since that token.
	gap uint32
}

func courseOf(kind TokenKind) uint32 {
	return contextTokensTable[3*uint32(kind)+2]
}

// The symbol of a token that comes next.
func (b *behind) symbolOf(kind TokenKind) symbolID {
	return symbolID(contextSymbolsTable[4*uint32(kind)+b.gap])
}

// Moves past a token that is not trivia, and gives its symbol.
func (b *behind) passToken(kind TokenKind) symbolID {
	symbol := b.symbolOf(kind)
	b.token, b.gap = contextTokensTable[3*uint32(kind)+1], 0
	return symbol
}

// Moves past trivia, and gives the kind that it is reported as.
func (b *behind) passTrivia(kind TokenKind, text []byte) symbolID {
	// Unless some kind has several symbols, no rule tests a gap.
	if symbolCount > kindCount {
		if b.gap |= gapSpaced; b.gap&gapNewLine == 0 && hasLineBreak(text) {
			b.gap |= gapNewLine
		}
	}
	return symbolID(contextTokensTable[3*uint32(kind)])
}

// LF, CR, U+2028 or U+2029.
func hasLineBreak(text []byte) bool {
	for at, next := range text {
		if next == '\n' || next == '\r' {
			return true
		}
		if next == 0xE2 && at+2 < len(text) && text[at+1] == 0x80 && text[at+2]|1 == 0xA9 {
			return true
		}
	}
	return false
}

// The mode whose automaton scans at start. The row is a mode's number or a rescan's.
func (s *scanner) scanMode(row uint32, before behind, start int) mode {
	column := startColumn
	if start > 0 && string(s.input[:start]) != byteOrderMark {
		column = columnOfByte(s.input[start-1])
	}
	return modeOf(selectMode(row, before, column))
}

func columnOfByte(last byte) int {
	if last > 0x80 {
		return 0x80
	}
	return int(last)
}

func selectMode(row uint32, before behind, column int) uint32 {
	return contextScansTable[row*contextWidth+before.token+contextBytesTable[column]]
}

// ellkay:if rescans
// A token that may be scanned again for another. Nothing past it is scanned until it is decided.
type undecided struct {
	scanned TokenKind
	// If it has a fence, this ends with the opener.
	best match
}

// The mode actions of the pieces before it cannot be undone, so a token in pieces stays.
func (s *scanner) mayRescan(kind TokenKind) bool {
	return courseOf(kind) > courseMore && s.begun == 0
}

// Unless the parser could go on with the undecided token, scans its text again for each token that
// may replace it and that the parser could go on with. The longest wins.
func (s *scanner) rescan(goesOnWith func(symbolID) bool) {
	scanned, best := s.undecided.scanned, &s.undecided.best
	if goesOnWith(s.behind.symbolOf(scanned)) {
		return
	}
	list := contextRescansTable[courseOf(scanned):]
	for others := list[1:][:3*list[0]]; len(others) > 0; others = others[3:] {
		home, kind, row := others[0], TokenKind(others[1]), others[2]
		if home != s.mode.number || !goesOnWith(s.behind.symbolOf(kind)) {
			continue
		}
		found := s.longest(s.scanMode(row, s.behind, s.position), s.position)
		if found.kind != 0 && (best.kind == scanned || found.end > best.end) {
			*best = found
		}
	}
}

func (s *scanner) decided() item {
	s.phase = phaseTokens
	kind, end := s.undecided.best.kind, s.undecided.best.end
	if end = s.endOfFence(kind, s.position, end); end < 0 {
		kind, end = unmatchedKind, len(s.input)
	}
	return s.finish(kind, roleReal, end)
}

// ellkay:endif
// ellkay:endif

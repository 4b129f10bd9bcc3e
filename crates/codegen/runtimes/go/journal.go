// ellkay:begin imports

package main

// ellkay:end

// What the scanner's two stacks were like before their latest changes, so that recovery can have
// text scanned again.

// The modes and the blocks before one push, pop or change of the last entry.
type change struct {
	// The least offset that lies past its cause.
	past int
	// That stack's length and last entry, and for the modes the top one.
	length    int
	ofBlocks  bool
	top       uint32
	lastPush  push
	lastBlock block
}

// Keeps the changes that the text from offset on causes.
func (s *scanner) keepFrom(offset int) {
	stale := 0
	for stale < len(s.journal) && s.journal[stale].past <= offset {
		stale++
	}
	s.journal, s.keepsJournal = dropMany(s.journal, stale), true
}

// The changes are filled in where they lie, which is quicker than copying them.
func (s *scanner) noteModes() {
	if s.keepsJournal {
		s.journal = append(s.journal, change{})
		c := &s.journal[len(s.journal)-1]
		c.past, c.length, c.top = s.position+s.begun+1, len(s.pushes), s.mode.number
		if c.length > 0 {
			c.lastPush = s.pushes[c.length-1]
		}
	}
}

func (s *scanner) noteBlocks() {
	if blocks := s.indentation.blocks; s.keepsJournal {
		c := change{past: s.position, length: len(blocks), ofBlocks: true}
		if c.length > 0 {
			c.lastBlock = blocks[c.length-1]
		}
		s.journal = append(s.journal, c)
	}
}

// The mode in which a token was scanned, and whether that token changed the mode stack.
func (s *scanner) modeAt(token item) (number uint32, changed bool) {
	number = s.mode.number
	for at := len(s.journal) - 1; at >= 0 && s.journal[at].past >= token.start; at-- {
		if c := &s.journal[at]; !c.ofBlocks && c.past > token.start {
			number, changed = c.top, c.past <= token.end
		}
	}
	return number, changed
}

func resetStack[T any](stack []T, length int, last T) []T {
	if length == 0 {
		return stack[:0]
	}
	return append(stack[:length-1], last)
}

// Goes back to offset, which is not in the indentation of a line.
func (s *scanner) rewind(offset int) {
	for at := len(s.journal) - 1; at >= 0 && s.journal[at].past >= offset; at-- {
		if c := s.journal[at]; c.past > offset && c.ofBlocks {
			s.indentation.blocks = resetStack(s.indentation.blocks, c.length, c.lastBlock)
		} else if c.past > offset {
			s.mode, s.pushes = modeOf(c.top), resetStack(s.pushes, c.length, c.lastPush)
		}
		s.journal = s.journal[:at]
	}
	s.position, s.begun, s.phase, s.plain = offset, 0, phaseTokens, false
	s.indentation.atLineStart = false
}

// Acts as if a token had just ended. No later repair takes that back.
func (s *scanner) supply(symbol symbolID) {
	kind, changes := tokenFor(symbol, s.mode.number), len(s.journal)
	s.act(kind)
	s.journal = s.journal[:changes]
	s.take(kind, roleReal, s.position)
}

func copyOf[T any](all []T) []T {
	return append([]T(nil), all...)
}

// A copy to restore after a trial that steers the scanner.
func (a *lookahead) save() *lookahead {
	saved := &lookahead{scanner: a.scanner, queue: copyOf(a.queue), symbols: copyOf(a.symbols)}
	s := &saved.scanner
	s.pushes, s.journal, s.indentation.blocks = copyOf(s.pushes), copyOf(s.journal), copyOf(s.indentation.blocks)
	return saved
}

// What is known of overruns holds in any state, and stays.
func (a *lookahead) restore(saved *lookahead) {
	saved.scanner.overruns, saved.scanner.overranTo = a.scanner.overruns, a.scanner.overranTo
	a.scanner, a.queue, a.symbols = saved.scanner, saved.queue, saved.symbols
	a.scanner.plain = false
}

// ellkay:begin imports

package main

import (
	"bytes"
)

// ellkay:end

// The lexer: bytes in, one item a call out, in linear time. Every byte belongs to exactly one.

const (
	byteOrderMark = "\xef\xbb\xbf"
	unmatchedKind = kindCount - 1
	// Accepts from here up depend on the next byte, and have a row of conditionsTable.
	conditional  = 0x8000
	conditionRow = 130
	// Stands for a fence's label in its closer.
	labelPart = 256
	// Overruns are remembered at the offsets that are multiples of this.
	stride = 16
	// The longest overrun that is cheaper to repeat than to remember.
	shortOverrun = 2 * stride
)

type role uint8

// The last three are faults: errors of the lexer's, in their place among the tokens.
const (
	roleReal role = iota
	roleTrivia
	roleGarbage
	roleBadDedent
	roleOpenTrivia
	roleTooManyModes
)

// The compiler keeps a struct in registers only up to four fields, so the symbol stands for the kind.
type item struct {
	symbol     symbolID
	role       role
	start, end int
}

func (i item) token() Token {
	return Token{i.symbol.kind(), i.role == roleTrivia, i.start, i.end}
}

// What the next call of scanner.next does.
type phase uint8

const (
	phaseStart phase = iota
	phaseTokens
	phaseIndenting
	phaseOverflowed
	phaseClosing
	phaseEnded
	// ellkay:if rescans
	// The last item, an empty unmatched token, only stands for one that may be scanned again.
	phaseUndecided
	// ellkay:endif
)

type mode struct {
	number    uint32
	start     uint32
	classes   *[256]uint32
	hasLayout bool
}

func modeOf(number uint32) mode {
	record := modesTable[3*number:]
	return mode{number, record[0], (*[256]uint32)(classesTable[record[1]:]), newlineKind != 0 && record[2] != 0}
}

type push struct {
	below  mode
	opener Opener
}

// What a scan found. Kind 0 is nothing.
type match struct {
	kind TokenKind
	end  int
}

type checkpoint struct {
	offset int
	state  uint32
}

type scanner struct {
	input    []byte
	position int
	phase    phase
	// Whether the next token needs nothing but a scan, unless that finds something unusual.
	plain  bool
	mode   mode
	pushes []push
	limit  int
	// What long scans went on to find from the places that they overran, and the furthest such
	// offset. A scan that meets one must end alike (Reps, "Maximal-munch tokenization in linear time").
	overruns    map[checkpoint]match
	overranTo   int
	closer      []byte
	borders     []int
	indentation indentation
	// Only a parser has it kept.
	journal      []change
	keepsJournal bool
	// How many bytes of the next token have come from tokens with "more".
	begun int
	// Whether the mode in which the next token began has layout.
	hasLayout bool
	// ellkay:if context
	// What the next token's automaton and symbol depend on.
	behind behind
	// ellkay:endif
	// ellkay:if rescans
	// The next token, in phaseUndecided.
	undecided undecided
	// ellkay:endif
}

func newScanner(input []byte, limit int) scanner {
	s := scanner{input: input, mode: modeOf(0), limit: limit}
	// ellkay:if context
	s.behind.gap = gapNewLine
	// ellkay:endif
	return s
}

// The end is a real, empty token of kind 0, on this and every later call.
func (s *scanner) next() item {
	if !s.plain {
		return s.general()
	}
	number := s.mode.number
	// ellkay:if context
	if watchesContext && contextWidth != 1 {
		number = selectMode(number, s.behind, columnOfByte(s.input[s.position-1]))
	}
	// ellkay:endif
	kind, end := scanToken(number, s.input, s.position)
	// ellkay:if context
	if watchesContext && courseOf(kind) != courseOrdinary {
		return s.general()
	}
	// ellkay:endif
	if kind == 0 || tokensTable[kind] > 1 && !s.act(kind) {
		return s.general()
	}
	next := item{symbolID(kind), role(tokensTable[kind] & 1), s.position, end}
	// ellkay:if context
	if watchesContext && next.role == roleReal {
		next.symbol = s.behind.passToken(kind)
	} else if watchesContext {
		next.symbol = s.behind.passTrivia(kind, s.input[next.start:end])
	}
	// ellkay:endif
	s.position = end
	return next
}

func (s *scanner) general() item {
	for {
		var next item
		found := true
		switch s.phase {
		case phaseStart:
			next, found = s.begin()
		case phaseTokens:
			next, found = s.token()
		case phaseIndenting:
			next, found = s.indent()
		case phaseOverflowed:
			s.phase = phaseEnded
			next = s.take(unmatchedKind, roleReal, len(s.input))
		case phaseClosing:
			next, found = s.close()
		// ellkay:if rescans
		case phaseUndecided:
			next = s.decided()
		// ellkay:endif
		default:
			next = s.mark(0, roleReal)
			// ellkay:if context
			next.symbol = s.behind.symbolOf(0)
			// ellkay:endif
		}
		if found {
			s.plain = s.phase == phaseTokens && s.position >= s.overranTo && !s.indentation.atLineStart
			// ellkay:if context
			// The input still counts as starting after a byte order mark.
			s.plain = s.plain && s.position > len(byteOrderMark)
			// ellkay:endif
			return next
		}
	}
}

func (s *scanner) take(kind TokenKind, role role, end int) item {
	next := item{symbolID(kind), role, s.position, end}
	// ellkay:if context
	if role == roleReal {
		next.symbol = s.behind.passToken(kind)
	} else {
		next.symbol = s.behind.passTrivia(kind, s.input[s.position:end])
	}
	// ellkay:endif
	s.position, s.begun = end, 0
	return next
}

// A token of layout. It goes ahead of the pieces that have begun the next token.
func (s *scanner) empty(kind TokenKind) item {
	next := s.mark(kind, roleReal)
	// ellkay:if context
	next.symbol = s.behind.passToken(kind)
	// ellkay:endif
	return next
}

// An item that leaves no trace.
func (s *scanner) mark(kind TokenKind, role role) item {
	return item{symbolID(kind), role, s.position, s.position}
}

func (s *scanner) begin() (item, bool) {
	s.phase = phaseTokens
	if newlineKind != 0 {
		s.indentation.startLine()
	}
	if bytes.HasPrefix(s.input, []byte(byteOrderMark)) {
		if bomKind != 0 {
			return s.take(bomKind, roleTrivia, len(byteOrderMark)), true
		}
		s.indentation.ignored = len(byteOrderMark)
	}
	return item{}, false
}

func (s *scanner) token() (item, bool) {
	if s.position == len(s.input) {
		s.phase = phaseClosing
		return s.mark(0, roleOpenTrivia), s.openTrivia() != nil
	}
	if s.begun == 0 {
		s.hasLayout = s.mode.hasLayout
	}
	kind, end := s.scan(s.position + s.begun)
	// ellkay:if context
	if courseOf(kind) == courseMore {
		if tokensTable[kind] > 1 && !s.act(kind) {
			return s.overflow(), true
		}
		s.begun = end - s.position
		return item{}, false
	}
	// ellkay:endif
	line := &s.indentation
	isReal := tokensTable[kind]&1 == 0 && !(line.atLineStart && s.endsLine(kind))
	if line.atLineStart {
		line.measure(s.input[s.position:end], isReal)
		line.atLineStart = !isReal
		if isReal && s.hasLayout {
			s.phase = phaseIndenting
			// The token is scanned once more after its indent or dedents.
			if step, found := s.indent(); found {
				return step, true
			}
		}
	}
	if !isReal {
		return s.finish(kind, roleTrivia, end), true
	}
	// ellkay:if rescans
	if s.mayRescan(kind) {
		s.phase, s.undecided = phaseUndecided, undecided{kind, match{kind, end}}
		return s.mark(unmatchedKind, roleReal), true
	}
	// ellkay:endif
	return s.finish(kind, roleReal, end), true
}

// Runs a token's actions, and takes it.
func (s *scanner) finish(kind TokenKind, role role, end int) item {
	if tokensTable[kind] > 1 && !s.act(kind) {
		return s.overflow()
	}
	if s.endsLine(kind) {
		s.indentation.startLine()
	}
	return s.take(kind, role, end)
}

func (s *scanner) endsLine(kind TokenKind) bool {
	return s.hasLayout && kind == newlineKind
}

func (s *scanner) overflow() item {
	s.phase = phaseOverflowed
	return s.mark(0, roleTooManyModes)
}

// The outermost trivia that pushed a mode which is still open.
func (s *scanner) openTrivia() *Opener {
	for at := range s.pushes {
		if opener := &s.pushes[at].opener; tokensTable[opener.Kind]&1 != 0 {
			return opener
		}
	}
	return nil
}

// An action is its mode times four, plus one of these.
const (
	actionPush = iota
	actionPop
	actionSwitch
)

// Runs a token's actions. False, with nothing changed, if they would pass the limit.
func (s *scanner) act(kind TokenKind) bool {
	effect := effectsTable[tokensTable[kind]>>1:]
	actions, entries := effect[1:1+effect[0]], len(s.pushes)+1
	for _, action := range actions {
		if action&3 == actionPush {
			if entries >= s.limit {
				return false
			}
			entries++
		} else if action == actionPop && entries > 1 {
			entries--
		}
	}
	for _, action := range actions {
		s.noteModes()
		switch action & 3 {
		case actionPush:
			s.pushes = append(s.pushes, push{s.mode, Opener{kind, s.position + s.begun}})
			s.mode = modeOf(action >> 2)
		case actionPop:
			if last := len(s.pushes) - 1; last >= 0 {
				s.mode, s.pushes = s.pushes[last].below, s.pushes[:last]
			}
		case actionSwitch:
			s.mode = modeOf(action >> 2)
		}
	}
	return true
}

// The kind and end of the token at first. A run of bytes at which no token starts is one unmatched
// token, and an unclosed fence takes it to the end.
func (s *scanner) scan(first int) (TokenKind, int) {
	for start := first; start < len(s.input); start++ {
		selected := s.mode
		// ellkay:if context
		if contextWidth != 1 {
			before := s.behind
			if start > first {
				before.passToken(unmatchedKind)
			}
			selected = s.scanMode(s.mode.number, before, start)
		}
		// ellkay:endif
		found := s.matchAt(selected, start)
		if found.kind == 0 {
			continue
		}
		// ellkay:if rescans
		// Its fence waits until it is decided.
		if s.mayRescan(found.kind) {
			if start > first {
				return unmatchedKind, start
			}
			return found.kind, found.end
		}
		// ellkay:endif
		end := s.endOfFence(found.kind, start, found.end)
		if end < 0 {
			break
		}
		if start > first {
			return unmatchedKind, start
		}
		return found.kind, end
	}
	return unmatchedKind, len(s.input)
}

// As longest, but quicker for an ordinary token.
func (s *scanner) matchAt(selected mode, start int) match {
	if start >= s.overranTo {
		kind, end := scanToken(selected.number, s.input, start)
		// ellkay:if rescans
		if courseOf(kind) > courseMore {
			kind = 0
		}
		// ellkay:endif
		if kind != 0 {
			return match{kind, end}
		}
	}
	return s.longest(selected, start)
}

// The longest match of a mode's automaton.
func (s *scanner) longest(selected mode, start int) match {
	best, state, offset := match{0, start}, selected.start, start
	for {
		if accept := s.accept(state, offset); accept != 0 {
			best = match{accept, offset}
		}
		if offset == len(s.input) {
			break
		}
		if state = transitionsTable[state+selected.classes[s.input[offset]]]; state == 0 {
			break
		}
		if offset++; offset <= s.overranTo && offset%stride == 0 {
			if ending, isKnown := s.overruns[checkpoint{offset, state}]; isKnown {
				if ending.kind != 0 {
					best = ending
				}
				break
			}
		}
	}
	kept := best.end
	// ellkay:if rescans
	// A token that may be scanned again for a shorter one is all overrun.
	if courseOf(best.kind) > courseMore {
		kept = start
	}
	// ellkay:endif
	if offset-kept > shortOverrun {
		s.remember(selected, start, kept, offset, best)
	}
	return best
}

// What a state accepts, given the byte at offset.
func (s *scanner) accept(state uint32, offset int) TokenKind {
	accept := transitionsTable[state]
	if accept < conditional {
		return TokenKind(accept)
	}
	column := uint32(conditionRow - 1)
	if offset < len(s.input) {
		if column = uint32(s.input[offset]); column > 0x80 {
			column = 0x80
		}
	}
	return TokenKind(conditionsTable[(accept-conditional)*conditionRow+column])
}

// Runs a scan again up to stop, and records its states after the text that is sure to be kept.
func (s *scanner) remember(selected mode, start, kept, stop int, best match) {
	if start >= s.overranTo {
		s.overruns = map[checkpoint]match{}
	}
	if stop > s.overranTo {
		s.overranTo = stop
	}
	for state, offset := selected.start, start; offset < stop; {
		state = transitionsTable[state+selected.classes[s.input[offset]]]
		if offset++; offset > best.end {
			best.kind = 0
		}
		if offset > kept && offset%stride == 0 {
			s.overruns[checkpoint{offset, state}] = best
		}
	}
}

// For a token with an effect: the length of its closer, which is 0 without a fence, and what follows.
func fenceOf(kind TokenKind) []uint32 {
	effect := effectsTable[tokensTable[kind]>>1:]
	return effect[1+effect[0]:]
}

// Where a match ends if it opens a fence, or -1 if that never closes (Knuth, Morris and Pratt).
func (s *scanner) endOfFence(kind TokenKind, start, end int) int {
	if tokensTable[kind] <= 1 {
		return end
	}
	fence := fenceOf(kind)
	if fence[0] == 0 {
		return end
	}
	s.closer = s.closer[:0]
	for _, part := range fence[3 : 3+fence[0]] {
		if part == labelPart {
			s.closer = append(s.closer, s.input[start+int(fence[1]):end-int(fence[2])]...)
		} else {
			s.closer = append(s.closer, byte(part))
		}
	}
	// For each prefix, the length of its longest proper suffix that is a prefix too.
	s.borders = append(s.borders[:0], 0)
	for at, next := range s.closer[1:] {
		s.borders = append(s.borders, s.advance(s.borders[at], next))
	}
	matched := 0
	for at, next := range s.input[end:] {
		if matched = s.advance(matched, next); matched == len(s.closer) {
			return end + at + 1
		}
	}
	return -1
}

// How much of the closer is matched after next, given how much was before.
func (s *scanner) advance(matched int, next byte) int {
	for matched > 0 && s.closer[matched] != next {
		matched = s.borders[matched-1]
	}
	if s.closer[matched] == next {
		return matched + 1
	}
	return 0
}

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
	// Failed scans are remembered at the offsets that are multiples of this.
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

type item struct {
	kind       TokenKind
	role       role
	start, end int
}

func (i item) token() Token {
	return Token{i.kind, i.role == roleTrivia, i.start, i.end}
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
)

type mode struct {
	start     uint32
	classes   *[256]uint32
	hasLayout bool
}

func modeOf(number uint32) mode {
	record := modesTable[3*number:]
	return mode{record[0], (*[256]uint32)(classesTable[record[1]:]), newlineKind != 0 && record[2] != 0}
}

type push struct {
	below  mode
	opener Opener
}

type failure struct {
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
	// Where scans found no token, and the furthest such offset. A scan that meets one must fail
	// too (Reps, "Maximal-munch tokenization in linear time").
	failures    map[failure]bool
	failedUntil int
	closer      []byte
	borders     []int
	indentation indentation
}

func newScanner(input []byte, limit int) scanner {
	return scanner{input: input, mode: modeOf(0), limit: limit}
}

// The end is a real, empty token of kind 0, on this and every later call.
func (s *scanner) next() item {
	if !s.plain {
		return s.general()
	}
	input, classes, state := s.input, s.mode.classes, s.mode.start
	for end := s.position; uint(end) < uint(len(input)); {
		target := transitionsTable[state+classes[input[end]]]
		if target == 0 {
			kind := transitionsTable[state]
			if kind == 0 || kind == newlineKind || kind >= kindCount || tokensTable[kind] > 1 {
				break
			}
			start := s.position
			s.position = end
			return item{TokenKind(kind), role(tokensTable[kind]), start, end}
		}
		// While the state stays, no load depends on the one before it.
		state = target
		for end++; uint(end) < uint(len(input)) && transitionsTable[state+classes[input[end]]] == state; {
			end++
		}
	}
	return s.general()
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
		default:
			next = s.empty(0, roleReal)
		}
		if found {
			s.plain = s.phase == phaseTokens && s.position >= s.failedUntil && !s.indentation.atLineStart
			return next
		}
	}
}

func (s *scanner) take(kind TokenKind, role role, end int) item {
	start := s.position
	s.position = end
	return item{kind, role, start, end}
}

func (s *scanner) empty(kind TokenKind, role role) item {
	return item{kind, role, s.position, s.position}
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
		return s.empty(0, roleOpenTrivia), s.openTrivia() != nil
	}
	kind, end := s.scan()
	line := &s.indentation
	endsLine := s.mode.hasLayout && kind == newlineKind
	isReal := tokensTable[kind]&1 == 0 && !(endsLine && line.atLineStart)
	if line.atLineStart {
		line.measure(s.input[s.position:end], isReal)
		line.atLineStart = !isReal
		if isReal && s.mode.hasLayout {
			s.phase = phaseIndenting
			// The token is scanned once more after its indent or dedents.
			if step, found := s.indent(); found {
				return step, true
			}
		}
	}
	if tokensTable[kind] > 1 && !s.act(kind) {
		s.phase = phaseOverflowed
		return s.empty(0, roleTooManyModes), true
	}
	if endsLine {
		line.startLine()
	}
	if isReal {
		return s.take(kind, roleReal, end), true
	}
	return s.take(kind, roleTrivia, end), true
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
		switch action & 3 {
		case actionPush:
			s.pushes = append(s.pushes, push{s.mode, Opener{kind, s.position}})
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

// The kind and end of the next token. A run of bytes at which no token starts is one unmatched
// token, and an unclosed fence takes it to the end.
func (s *scanner) scan() (TokenKind, int) {
	for start := s.position; start < len(s.input); start++ {
		kind, end := s.longest(start)
		if kind == 0 {
			continue
		}
		if end = s.endOfFence(kind, start, end); end < 0 {
			break
		}
		if start > s.position {
			return unmatchedKind, start
		}
		return kind, end
	}
	return unmatchedKind, len(s.input)
}

// The kind and end of the longest match, or kind 0.
func (s *scanner) longest(start int) (kind TokenKind, end int) {
	state, offset := s.mode.start, start
	for end = start; ; {
		if accept := s.accept(state, offset); accept != 0 {
			kind, end = accept, offset
		}
		if offset == len(s.input) {
			break
		}
		if state = transitionsTable[state+s.mode.classes[s.input[offset]]]; state == 0 {
			break
		}
		offset++
		if offset <= s.failedUntil && offset%stride == 0 && s.failures[failure{offset, state}] {
			break
		}
	}
	if offset-end > shortOverrun {
		s.remember(start, end, offset)
	}
	return kind, end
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

// Runs a scan again, and records its states after end.
func (s *scanner) remember(start, end, stop int) {
	if start >= s.failedUntil {
		s.failures = map[failure]bool{}
	}
	if stop > s.failedUntil {
		s.failedUntil = stop
	}
	for state, offset := s.mode.start, start; offset < stop; {
		state = transitionsTable[state+s.mode.classes[s.input[offset]]]
		if offset++; offset > end && offset%stride == 0 {
			s.failures[failure{offset, state}] = true
		}
	}
}

// Where a match ends if it opens a fence, or -1 if that never closes (Knuth, Morris and Pratt).
func (s *scanner) endOfFence(kind TokenKind, start, end int) int {
	if tokensTable[kind] <= 1 {
		return end
	}
	effect := effectsTable[tokensTable[kind]>>1:]
	fence := effect[1+effect[0]:]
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

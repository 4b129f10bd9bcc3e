// ellkay:begin imports

package main

import (
	"sort"
	"strings"
)

// ellkay:end

// The search for a repair. The candidates are edits of one token (insert, delete, replace) and
// closing up to an open rule that can go on. Each is tried, and the one that consumes the most
// tokens wins; among equals, the earliest. A token that a repair drops has not changed the mode
// after all, one that it supplies has, and the text after them is scanned again.

const (
	// A trial that consumes this many tokens has succeeded.
	horizon = 1000
	// A trial stops after returning from this many of the real stack's frames.
	mostReturns = 256
	// An error fewer than this many tokens after a repair is taken to be the same mistake.
	quietTokens = 3
	// How many places are tried when closing up, and how many tokens must bear one out.
	mostPlaces    = 4
	closingTokens = 2
	// How many keywords are tried. A large grammar may accept a thousand where it wants a name.
	mostKeywords = 96
	// Recovery may scan so many bytes again, and some more for each that it has passed.
	rescansInAdvance = 1 << 20
	rescansAByte     = 64
)

// The zero value of each field leaves that edit out.
type repair struct {
	delete bool
	// What is deleted is all of a broken token, and not just its unmatched start.
	widen   bool
	insert  symbolID
	closeTo place
}

// The best repair so far for the token index places ahead of state.
type search struct {
	state uint32
	index int
	// The token at fault, and the mode that it was scanned in.
	found item
	kind  TokenKind
	mode  uint32
	// Whether it changed the mode or ended a line, and whether it may be scanned again.
	hasEffect, maySteer, followsFault bool
	broken                            brokenToken
	// The symbols that would have been accepted, and the first item that cannot be left out.
	expected []symbolID
	required place
	// Whether those are the symbols of all a deferral's readings, and not just of the best.
	isForeseen bool
	// Inside a deferral, the steps that its threads have come to.
	steps []int
	// An expected keyword or operator that the token is a near miss for.
	meant   symbolID
	best    repair
	hasBest bool
	// How many of the input's tokens, from the one at fault on, best consumes.
	consumed int
	// The index of the furthest token that a trial saw without steering the scanner.
	reach int
}

func (m *machine) beginSearch(state uint32, index int) *search {
	s, isShort := &search{state: state, index: index, kind: m.look(index).kind(), reach: index}, true
	at := m.placeOf(index)
	s.found, s.followsFault = m.queue[at], at > 0 && m.queue[at-1].role >= roleBadDedent
	// ellkay:if defers
	// Past the limit on work the lookahead may be of any length, and hold any number of errors.
	isShort = !m.deferrals.gaveUp
	// ellkay:endif
	if start := s.found.start; isShort {
		s.mode, s.hasEffect = m.scanner.modeAt(s.found)
		s.hasEffect = s.hasEffect || isLayout(s.kind, newlineKind)
		s.maySteer = m.steered < start && start < s.found.end && !s.followsFault && !m.hasInvented() &&
			len(nodeNames) > 0 && m.rescanned <= rescansInAdvance+rescansAByte*int64(start)
	}
	if s.maySteer && s.kind == unmatchedKind {
		s.broken = m.scanner.diagnose(modeOf(s.mode), s.found.start)
		m.rescanned += int64(s.broken.end - s.found.start)
	}
	return s
}

func (s *search) requires(symbol symbolID) bool {
	return symbol != 0 && s.required.number != 0 && contains(s.required.first(), symbol)
}

// Whether the best repair is to take the token for what it nearly spells.
func (s *search) isMeant() bool {
	return s.meant != 0 && s.hasBest && s.best.delete && s.best.insert == s.meant
}

func (s *search) mayEnd() bool {
	for _, symbol := range s.expected {
		if symbol.kind() == 0 {
			return true
		}
	}
	return false
}

// What remains from state, through at most the given number of callers.
func (m *machine) remainder(state uint32, callers int) remainder {
	return remainder{m.frames, place{statesTable[4*state+1], m.depth}, m.depth - callers}
}

// The items that are still to come, up to end or as far as a search goes.
func (m *machine) items(s *search, end place) (places []place) {
	rest := m.remainder(s.state, searchDepth)
	for here := rest.next(); here.number != 0 && here != end; here = rest.next() {
		places = append(places, here)
	}
	return places
}

// Those of some items that close a bracket which is open.
func closersAmong(places []place) []place {
	// The depth of a rule in which the walk has passed an opener: that bracket never opened.
	unopened := -1
	return filter(places, func(here place) bool {
		if here.opens() {
			unopened = here.depth
		}
		return here.closes() != 0 && here.depth != unopened
	})
}

func isAmong[T comparable](one T, all []T) bool {
	for _, other := range all {
		if other == one {
			return true
		}
	}
	return false
}

// The token that the scanner would report for a symbol in a mode.
func tokenFor(symbol symbolID, mode uint32) TokenKind {
	for aliases := aliasesTable[:]; len(aliases) > 0; aliases = aliases[3:] {
		if aliases[0] == mode && TokenKind(aliases[1]) == symbol.kind() {
			return TokenKind(aliases[2])
		}
	}
	return symbol.kind()
}

func reportedKind(kind TokenKind) TokenKind {
	// ellkay:if context
	kind = TokenKind(contextTokensTable[3*uint32(kind)])
	// ellkay:endif
	return kind
}

func bytesOf(kind TokenKind) []uint32 {
	return textsTable[textsTable[kind]:textsTable[kind+1]]
}

// A kind's one text, or else an empty one.
func textOf(kind TokenKind) string {
	var text []byte
	for _, next := range bytesOf(kind) {
		text = append(text, byte(next))
	}
	return string(text)
}

// One token, or the closers of the brackets that the repair closes past.
func (m *machine) supplied(s *search, r repair) (symbols []symbolID) {
	if r.insert != 0 {
		return []symbolID{r.insert}
	} else if r.closeTo.number == 0 {
		return nil
	}
	for _, here := range closersAmong(m.items(s, r.closeTo)) {
		symbol := symbolID(0)
		for symbol < kindCount && !contains(here.first(), symbol) {
			symbol++
		}
		symbols = append(symbols, symbol%kindCount)
	}
	return symbols
}

// Whether the text would be scanned differently after a repair.
func (m *machine) steers(s *search, r repair) bool {
	if !s.maySteer || r.widen || r.delete && s.hasEffect {
		return s.maySteer
	}
	for _, symbol := range m.supplied(s, r) {
		if effectsTable[tokensTable[tokenFor(symbol, s.mode)]>>1] != 0 {
			return true
		}
	}
	return false
}

// Forgets the lookahead from the token at fault on, and leaves the scanner as the repair would.
func (m *machine) steer(s *search, r repair) {
	kept := m.placeOf(s.index)
	// Where layout holds, trivia is no line break and may be indentation, so it stays as it is.
	// So does a byte order mark.
	if gap := m.gapBefore(kept); !r.delete && !modeOf(s.mode).hasLayout && m.queue[gap].start != 0 {
		kept = gap
	}
	m.scanner.rewind(m.queue[kept].start)
	m.queue, m.symbols = m.queue[:kept], m.symbols[:s.index]
	if r.delete {
		garbage := item{s.found.symbol, roleGarbage, s.found.start, s.found.end}
		if r.widen {
			garbage.end = s.broken.end
		}
		m.enqueue(garbage)
		m.scanner.take(s.kind, roleReal, garbage.end)
	}
	for _, symbol := range m.supplied(s, r) {
		m.scanner.supply(symbol)
	}
}

// Whether state could go on with symbol in place of the token at index.
func (m *machine) fits(state uint32, index int, symbol symbolID) bool {
	m.insertSymbol(index, symbol)
	defer m.removeSymbol(index)
	return m.trial(state, m.depth, index+1) > index
}

// How many tokens, up to most, state consumes above depth frames of the stack.
func (m *machine) trial(state uint32, depth, most int) int {
	// ellkay:if defers
	if len(threadStepsTable) > 0 {
		return m.trialDeferred(state, depth, most)
	}
	// ellkay:endif
	floor, keywordAt := depth-mostReturns, m.keywordAt
	m.pushed = m.pushed[:0]
	for at, taken := addressOf(state), 0; taken < most; {
		following := at + 1
		// A token that a guard would refuse fails a little later, which is as good.
		switch operation, argument := instruction(at); operation {
		case opSwitch:
			following = armOf(at, m.look(taken))
		case opTake:
			if rename := TokenKind(argument); taken == keywordAt && rename != 0 && rename-1 != m.look(taken).kind() {
				return taken
			}
			taken++
		case opPush:
			m.pushed = append(m.pushed, argument)
		case opJump:
			following = addressOf(argument)
		case opReturn:
			if last := len(m.pushed) - 1; last >= 0 {
				following, m.pushed = addressOf(m.pushed[last]), m.pushed[:last]
			} else if depth == floor {
				return taken
			} else {
				depth--
				following = addressOf(m.frames[depth].state)
			}
		case opPeek:
			// What follows is not known, and may make it a keyword.
			if taken == keywordAt {
				keywordAt = -1
			}
			choice, _, _ := m.decide(argument, taken)
			following = codeTable[at+2+choice]
		case opFail:
			return taken
		case opFinish:
			return most
		}
		at = following
	}
	return most
}

// The token that a rule is waiting for is the likeliest to be missing, and next a comma. Keywords
// come last, or a soft one would be put in for a name.
func (s *search) rank(symbol symbolID) (rank int) {
	if text := bytesOf(symbol.kind()); isKeyword(symbol) {
		rank = 2
	} else if len(text) != 1 || text[0] != ',' {
		rank = 1
	}
	if !s.requires(symbol) {
		rank += 3
	}
	return rank
}

func isKeyword(symbol symbolID) bool {
	text := bytesOf(symbol.kind())
	return len(text) > 0 && isLetter(byte(text[0]))
}

func isLetter(next byte) bool {
	return next|0x20 >= 'a' && next|0x20 <= 'z'
}

func isAlphanumeric(next byte) bool {
	return isLetter(next) || next >= '0' && next <= '9'
}

// Whether text is one character of ASCII punctuation.
func isMark(text []byte) bool {
	return len(text) == 1 && text[0] > ' ' && text[0] <= '~' && !isAlphanumeric(text[0])
}

func (m *machine) tryEdits(s *search) {
	// The lexer pairs indents and dedents, so one more would only put the error off.
	symbols := filter(s.expected, func(symbol symbolID) bool {
		kind := symbol.kind()
		return kind != 0 && !isLayout(kind, indentKind) && !isLayout(kind, dedentKind)
	})
	sort.SliceStable(symbols, func(a, b int) bool { return s.rank(symbols[a]) < s.rank(symbols[b]) })
	m.tryIntended(s, symbols)
	keywords := 0
	symbols = filter(symbols, func(symbol symbolID) bool {
		if !isKeyword(symbol) {
			return true
		}
		keywords++
		return keywords <= mostKeywords
	})
	for _, symbol := range symbols {
		// Unmatched text stays so, unless the mode changes.
		if r := (repair{insert: symbol}); s.kind != unmatchedKind || m.steers(s, r) {
			m.attempt(s, r)
		}
	}
	if s.kind != 0 {
		m.attempt(s, repair{delete: true})
		for _, symbol := range symbols {
			m.attempt(s, repair{delete: true, insert: symbol})
		}
	}
}

// Tries what the text looks like: a keyword that it nearly spells, or a token that is broken.
func (m *machine) tryIntended(s *search, symbols []symbolID) {
	text, whole := m.scanner.input[s.found.start:s.found.end], symbolID(0)
	for _, symbol := range symbols {
		own := textOf(symbol.kind())
		// A mark may have been meant twice, as = for ==.
		isDoubled := isMark(text) && own == string(text)+string(text)
		if s.meant == 0 && (isDoubled || len(bytesOf(s.kind)) == 0 && isNearMiss(text, own)) {
			s.meant = symbol
			m.attempt(s, repair{delete: true, insert: symbol})
		}
		if whole == 0 && symbol.kind() == reportedKind(s.broken.kind) {
			whole = symbol
		}
	}
	if s.broken.isQuoted {
		m.attempt(s, repair{delete: true, insert: whole, widen: s.broken.end > s.found.end})
	}
}

// Whether text is keyword but for case, and for one letter that is missing, extra, wrong or swapped.
func isNearMiss(text []byte, keyword string) bool {
	isWord := func(word string) bool {
		isOther := func(next rune) bool { return next|0x20 < 'a' || next|0x20 > 'z' }
		return len(word) > 1 && strings.IndexFunc(word, isOther) < 0
	}
	if len(text) > len(keyword)+1 || !isWord(keyword) || !isWord(string(text)) {
		return false
	}
	a, b := strings.ToLower(string(text)), strings.ToLower(keyword)
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	agreeAfter := func(x, y int) bool { return x <= len(a) && y <= len(b) && a[x:] == b[y:] }
	return a == b || agreeAfter(0, 1) || agreeAfter(1, 0) || agreeAfter(1, 1) ||
		agreeAfter(2, 2) && a[0] == b[1] && a[1] == b[0]
}

// Whether kind is the given token of layout. That is 0 in a grammar without layout.
func isLayout(kind, token TokenKind) bool {
	return token != 0 && kind == token
}

func (m *machine) tryClosing(s *search, delete bool) {
	// A closer that changes the mode may change the next token too, so the place after it is tried
	// in any case.
	places := m.items(s, place{})
	closing, passed, isDue := closersAmong(places), 0, false
	for _, here := range places {
		if isDue && here.state() != 0 && passed < mostPlaces {
			passed, isDue = passed+1, false
			if r := (repair{delete: delete, closeTo: here}); m.steers(s, r) {
				m.attempt(s, r)
			}
		}
		if len(closing) > 0 && closing[0] == here {
			closing, isDue = closing[1:], true
		}
	}
	symbol, rest := m.look(0), m.remainder(s.state, searchDepth)
	if delete {
		symbol = m.look(1)
	}
	for tried := 0; tried < mostPlaces; tried++ {
		here := rest.find(symbol)
		if here.number == 0 {
			return
		}
		// A block whose indent is missing has no dedent either, so its rule cannot go on.
		if !s.requires(indentKind) || here.depth < s.required.depth {
			m.attempt(s, repair{delete: delete, closeTo: here})
		}
	}
}

func (m *machine) attempt(s *search, r repair) {
	if s.consumed == horizon {
		return
	}
	var saved *lookahead
	if m.steers(s, r) {
		saved = m.save()
		m.steer(s, r)
	} else if r.delete {
		m.removeSymbol(s.index)
	}
	before, cost := s.index, len(m.scanner.pushes)+len(m.scanner.indentation.blocks)-m.scanner.position
	if r.insert != 0 {
		m.insertSymbol(s.index, r.insert)
		before++
	}
	state, depth, least := s.state, m.depth, 0
	if r.closeTo.number != 0 {
		state, depth, least = r.closeTo.state(), r.closeTo.depth, closingTokens
	}
	consumed := m.trial(state, depth, before+horizon) - before
	if consumed < 0 {
		consumed = 0
	}
	if r.insert != 0 {
		m.removeSymbol(s.index)
	}
	last := s.index + consumed
	if saved != nil {
		m.rescanned += int64(cost + m.endOf(last))
		m.restore(saved)
	} else {
		if r.delete {
			m.insertSymbol(s.index, s.found.symbol)
			last++
		}
		if last > s.reach {
			s.reach = last
		}
	}
	// A near miss counts as consumed, or any insertion that gets as far would beat it.
	toBeat := s.consumed
	if s.isMeant() && !r.delete {
		toBeat++
	}
	if consumed > toBeat && consumed >= least {
		s.best, s.hasBest, s.consumed = r, true, consumed
	}
}

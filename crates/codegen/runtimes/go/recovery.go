// ellkay:begin imports

package main

import (
	"math"
	"sort"
)

// ellkay:end

// Recovery from a syntax error: reports and makes the best repair. If none gets anywhere, the token
// becomes garbage.

const (
	// How much garbage in a row is held back.
	mostHeldGarbage = 32
	// How many places inside brackets are tried for input that is left over.
	mostInsides = 64
)

// What one recovery leaves for the next.
type history struct {
	// The state in which the parse began.
	entry uint32
	// The start of the token at which the last recovery ran.
	last int
	// The start of a token at which an error would be the same mistake again.
	quiet int
	// How many tokens in a row, up to quiet, had no repair.
	dropped int
	// An error that starts before this offset is in text that the last one has covered.
	covered int
	// The parse has begun again. That input is left over is reported only once.
	restarted bool
	// The point and the token of the last two errors, and how many errors there have been since a
	// repair last held as far as a trial looks.
	recent     [2][2]uint32
	unresolved int
	// The start of the last token at which a repair steered the scanner.
	steered int
	// How many bytes recovery has scanned again.
	rescanned int64
	// Room for the pushes of a trial.
	pushed    []uint32
	hindsight hindsight
	// For completion: the offset of the byte that ends the text, or -1; and what could have come there.
	cursor     int
	offered    []symbolID
	hasOffered bool
	// ellkay:if defers
	// What all the readings of a deferral would have accepted at the error that is coming, or nil.
	foreseen *search
	// ellkay:endif
}

// The state cannot go on with the next token. Gives the state to go on from.
func (m *machine) recover(state uint32) uint32 {
	m.accepted = false
	found, isStuck := m.look(0), false
	// ellkay:if defers
	foreseen := m.foreseen
	m.choices, m.foreseen = m.choices[:0], nil
	// Short of work, the machine may not get as far as a trial did. It must still move on.
	isStuck = m.deferrals.gaveUp && m.last == m.startOf(0)
	// ellkay:endif
	if m.nextIsInvented() {
		m.symbols = dropFirst(m.symbols)
		return state
	}
	if m.tooDeep {
		return m.abandon(state, found.kind())
	}
	if m.isAtCursor(state, 0) {
		return 0
	}
	s, rest := m.beginSearch(state, 0), m.remainder(state, searchDepth)
	for s.required = rest.next(); s.required.number != 0 && s.required.isOptional(); {
		s.required = rest.next()
	}
	// The sets know nothing of a non-associative operator that has just been used.
	s.expected = symbolsWhere(func(symbol symbolID) bool { return symbol != found && m.accepts(state, symbol) })
	if found.kind() == 0 {
		s.best, s.hasBest, s.consumed = repair{closeTo: m.endPlace(state)}, true, horizon
	} else if !isStuck {
		m.tryEdits(s)
		m.tryClosing(s, false)
		m.tryClosing(s, true)
	}
	point, restarts := uint32(0), false
	if !isStuck && s.mayEnd() {
		point, restarts = m.findRestart(s)
	}
	// ellkay:if defers
	if foreseen != nil {
		s.expected, s.isForeseen = foreseen.expected, true
	}
	// ellkay:endif
	if restarts {
		s.best, s.hasBest = repair{}, false
		m.report(s)
		return m.restart(s, point)
	}
	m.report(s)
	return m.apply(s)
}

// Whether the token at index, which cannot come after state, is the cursor.
func (m *machine) isAtCursor(state uint32, index int) bool {
	if m.cursor < 0 || m.look(index).kind() != unmatchedKind {
		return false
	}
	scanned := index
	for at := 0; at < index && at < len(m.symbols); at++ {
		if m.symbols[at] >= invented {
			scanned--
		}
	}
	if m.startOf(scanned) != m.cursor {
		return false
	}
	// A decision that is still open comes first, and knows every reading.
	if !m.hasOffered {
		m.keywordAt = index
		m.offered = symbolsWhere(func(symbol symbolID) bool { return m.fits(state, index, symbol) })
		m.keywordAt, m.hasOffered = -1, true
	}
	return true
}

// Whether state, or else one of its callers, can go on with symbol.
func (m *machine) accepts(state uint32, symbol symbolID) bool {
	accepted := beginsWith(state, symbol)
	if !accepted && mayEndBefore(state, symbol) {
		accepted, _ = m.verdict(symbol)
	}
	return accepted
}

// A deep decision has no edge at node for the token at index. Edits there, if that helps.
func (m *machine) repairAhead(state uint32, index int, node uint32) bool {
	if m.isAtCursor(state, index) || m.hasInvented() || m.last >= m.startOf(index) {
		return false
	}
	s := m.beginSearch(state, index)
	// The decision knows what may follow any use of its rule, and only this use counts.
	s.expected = symbolsWhere(func(symbol symbolID) bool {
		return symbol != s.found.symbol && len(edgesFor(node, symbol)) > 0 && m.fits(state, index, symbol)
	})
	if m.editAhead(s, state) {
		return true
	}
	// Closing up may do better, but only here is every choice still known.
	s.best, s.hasBest = repair{}, false
	m.report(s)
	m.quiet, m.dropped = m.last, 1
	return false
}

// ellkay:if defers
// The paused threads cannot take the token at index. Edits there, if some then go on.
func (m *machine) repairDeferred(state uint32, index int) bool {
	if m.isAtCursor(pausedState, index) {
		return false
	}
	s := m.beginSearch(pausedState, index)
	s.expected = symbolsWhere(func(symbol symbolID) bool { return m.fits(pausedState, index, symbol) })
	for _, paused := range m.deferrals.paused {
		s.steps = append(s.steps, int(paused.step))
	}
	sort.Ints(s.steps)
	// The threads run again after an edit, so a deferral gets one at most.
	if len(m.errors) == 0 && !m.hasInvented() && m.editAhead(s, state) {
		return true
	}
	m.foreseen = s
	return false
}

// ellkay:endif
// Makes and reports the best edit, if the tokens after it bear it out.
func (m *machine) editAhead(s *search, state uint32) bool {
	m.tryEdits(s)
	if s.state = state; s.consumed < quietTokens {
		return false
	}
	m.report(s)
	m.apply(s)
	return true
}

// Input that is left over is parsed by the entry rule again, or as if a bracket were open. Gives 0
// for the first or the point in that bracket, and whether that gets further than the best repair.
func (m *machine) findRestart(s *search) (best uint32, gains bool) {
	toBeat := s.consumed
	if toBeat < quietTokens-1 {
		toBeat = quietTokens - 1
	}
	attempt := func(point, state uint32, depth int) {
		if toBeat < horizon {
			if taken := m.trial(state, depth, horizon); taken > toBeat {
				best, gains, toBeat = point, true, taken
			}
		}
	}
	attempt(0, m.entry, 0)
	if after := m.outermost(s); after.number != 0 && m.hasRoot {
		hidden, tried := m.frames[after.depth].state, 0
		m.frames[after.depth].state = after.state()
		for _, point := range insidesTable {
			if inside := (place{point, 0}); tried < mostInsides && contains(inside.first(), s.found.symbol) {
				attempt(point, inside.state(), after.depth+1)
				tried++
			}
		}
		m.frames[after.depth].state = hidden
	}
	return best, gains
}

// The outermost item that takes any token, or else the end of input.
func (m *machine) outermost(s *search) (outer place) {
	for _, here := range m.items(s, place{}) {
		if here.state() != 0 && (outer.number == 0 || !contains(here.first(), 0)) {
			outer = here
		}
	}
	return outer
}

func (m *machine) restart(s *search, point uint32) uint32 {
	if m.restarted = true; point == 0 {
		m.closeAll(s.state)
		return m.entry
	}
	m.push(m.closeTo(s.state, m.outermost(s)))
	m.frames[m.depth].opener = noOpener
	var open []NodeKind
	for here := (place{point, 0}); here.number != 0; here = here.following() {
		if here.state() == 0 {
			open = append(open, here.exit())
		}
	}
	for at := len(open) - 1; at >= 0; at-- {
		m.enter(open[at])
	}
	return place{point, 0}.state()
}

// The item that accepts the end of input, at the bottom of the stack.
func (m *machine) endPlace(state uint32) place {
	rest := m.remainder(state, m.depth)
	return rest.find(0)
}

// The bracket or mode that the best repair leaves without its closer.
func (m *machine) opener(s *search) *Opener {
	closer := s.best.insert
	if closer == 0 && s.best.closeTo.number == 0 {
		return nil
	}
	if s.index > 0 {
		if opener := m.openerAhead(s.index, closer); opener != nil {
			return opener
		}
	}
	for _, here := range closersAmong(m.items(s, s.best.closeTo)) {
		if start := m.frames[here.depth].opener; start != noOpener {
			if closer == 0 || (s.index > 0 || here == s.required) && contains(here.first(), closer) {
				return &Opener{here.closes(), start}
			}
			return nil
		}
	}
	if pushes := m.scanner.pushes; closer == 0 && s.kind == 0 && len(pushes) > 0 {
		opener := pushes[len(pushes)-1].opener
		return &opener
	}
	return nil
}

// The opener for closer among the tokens that the machine has not come to, up to index.
func (m *machine) openerAhead(index int, closer symbolID) *Opener {
	var kinds []TokenKind
	for point := range pointNamesTable {
		if here := (place{uint32(point), 0}); here.closes() != 0 && contains(here.first(), closer) {
			kinds = append(kinds, here.closes())
		}
	}
	var open []Opener
	for _, token := range m.queue[:m.placeOf(index)] {
		if kind := token.symbol.kind(); token.role == roleReal && isAmong(kind, kinds) {
			open = append(open, Opener{kind, token.start})
		} else if token.role == roleReal && kind == closer.kind() && len(open) > 0 {
			open = open[:len(open)-1]
		}
	}
	if len(open) == 0 {
		return nil
	}
	return &open[len(open)-1]
}

func (m *machine) report(s *search) {
	m.last = s.found.start
	// Unmatched text is a mistake of its own, unless it is part of a longer muddle.
	standsAlone := s.kind == unmatchedKind && s.hasBest
	if m.quiet != m.last {
		m.dropped = 0
	} else if m.dropped > 0 || !standsAlone {
		return
	}
	concernsBlocks := isLayout(s.kind, indentKind) || isLayout(s.kind, dedentKind) || s.requires(indentKind)
	if s.followsFault || m.restarted && s.mayEnd() || m.strayIndents > 0 && concernsBlocks || m.last < m.covered {
		return
	}
	if s.broken.isQuoted {
		m.covered = s.broken.end
	}
	if !m.isEcho(s) {
		err := &Error{Kind: Unexpected, Start: s.found.start, End: s.found.end}
		err.Found, err.Expected, err.Opener = s.kind, kindsOf(s.expected), m.opener(s)
		err.subject, err.Edit = m.explain(s, err)
		m.review(s, err)
		m.postpone(s.index, err)
	}
}

// After a lost bracket, each item of a list is wrong in the same way. So an error is left out if it
// repeats one of the last two, unless it is plainly a mistake of its own.
func (m *machine) isEcho(s *search) bool {
	isPlain := s.kind == unmatchedKind || !s.best.delete && len(textOf(s.best.insert.kind())) == 1
	this := [2]uint32{statesTable[4*s.state+1], uint32(s.kind)}
	repeats := m.unresolved >= 2 && isAmong(this, m.recent[:])
	m.recent = [2][2]uint32{this, m.recent[0]}
	if m.unresolved++; s.consumed == horizon {
		m.unresolved = 0
	}
	return repeats && !isPlain
}

func (m *machine) apply(s *search) uint32 {
	s.best.delete = s.best.delete || !s.hasBest
	if m.steers(s, s.best) {
		m.rescanned += int64(m.endOf(s.reach) - s.found.start)
		m.steer(s, s.best)
		// An invented token always stands before one that has been scanned.
		m.look(s.index)
		// The trivia before the token may now hold tokens, and errors must stay in order.
		if m.steered = s.found.start; m.covered < m.steered {
			m.covered = m.steered
		}
	} else if s.best.delete {
		if isLayout(s.kind, indentKind) {
			m.strayIndents++
		} else if s.kind == dedentKind && m.strayIndents > 0 {
			m.strayIndents--
		}
		m.discard(s.index)
	}
	m.quiet = -1
	if s.consumed < quietTokens {
		m.look(s.index + s.consumed)
		m.quiet = m.startOf(s.index + s.consumed)
	}
	if s.hasBest {
		m.dropped = 0
	} else if m.dropped++; m.dropped >= mostHeldGarbage {
		m.interrupt()
	}
	if s.best.insert != 0 {
		m.insertSymbol(s.index, s.best.insert|invented)
	}
	if s.best.closeTo.number == 0 {
		return s.state
	}
	return m.closeTo(s.state, s.best.closeTo)
}

// Leaves out every item from state up to end, closing the nodes on the way.
func (m *machine) closeTo(state uint32, end place) uint32 {
	rest := m.remainder(state, m.depth)
	for here := rest.next(); here.number != 0 && here != end; here = rest.next() {
		if here.state() == 0 {
			m.exit(here.exit())
		} else if !here.isOptional() {
			m.gap()
		}
		if here.opens() {
			m.frames[here.depth].opener = noOpener
		}
	}
	m.depth = end.depth
	return end.state()
}

func (m *machine) closeAll(state uint32) uint32 {
	if end := m.endPlace(state); end.number != 0 {
		return m.closeTo(state, end)
	}
	return 0
}

// Past the stack's limit: one error, and then a token of garbage at each call.
func (m *machine) abandon(state uint32, found TokenKind) uint32 {
	if m.last != math.MaxInt {
		m.last = math.MaxInt
		start := m.startOf(0)
		m.postpone(0, &Error{Kind: TooDeep, Start: start, End: start})
	}
	if found == 0 {
		m.tooDeep = false
		return m.closeAll(state)
	}
	m.discard(0)
	m.interrupt()
	return state
}

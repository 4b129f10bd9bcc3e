// ellkay:begin imports

package main

import (
	"math"
)

// ellkay:end

// Recovery from a syntax error. The candidates are edits of one token (insert, delete, replace)
// and closing up to an open rule that can go on. Each is tried, and the one that consumes the most
// tokens wins; among equals, the earliest. If none gets anywhere, the token becomes garbage.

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
	// How much garbage in a row is held back.
	mostHeldGarbage = 32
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
	// The entry rule has begun again. That input is left over is reported only once.
	restarted bool
	// How many indents became garbage and still have a dedent to come.
	strayIndents int
	// Room for the pushes of a trial.
	pushed []uint32
	// ellkay:if defers
	// What all the readings of a deferral would have accepted at the error that is coming, or nil.
	foreseen *search
	// ellkay:endif
}

// The zero value of each field leaves that edit out.
type repair struct {
	delete  bool
	insert  symbolID
	closeTo place
}

// The best repair so far for the token index places ahead of state.
type search struct {
	state uint32
	index int
	// The symbols that would have been accepted, and the first item that cannot be left out.
	expected []symbolID
	required place
	best     repair
	hasBest  bool
	// How many of the input's tokens, from the one at fault on, best consumes.
	consumed int
}

func (s *search) requires(symbol symbolID) bool {
	return symbol != 0 && s.required.number != 0 && contains(s.required.first(), symbol)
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
	s, rest := &search{state: state}, m.remainder(state, searchDepth)
	for s.required = rest.next(); s.required.number != 0 && s.required.isOptional(); {
		s.required = rest.next()
	}
	// The sets know nothing of a non-associative operator that has just been used.
	s.expected = symbolsWhere(func(symbol symbolID) bool { return symbol != found && m.accepts(state, symbol) })
	if found.kind() == 0 {
		s.best, s.hasBest, s.consumed = repair{closeTo: m.endPlace(state)}, true, horizon
	} else if !isStuck {
		m.tryEdits(s, found)
		m.tryClosing(s, false)
		m.tryClosing(s, true)
	}
	restarts := !isStuck && s.mayEnd() && m.gainsByRestart(s)
	// ellkay:if defers
	if foreseen != nil {
		s.expected = foreseen.expected
	}
	// ellkay:endif
	if restarts {
		m.report(s, nil)
		m.closeAll(state)
		m.restarted = true
		return m.entry
	}
	m.report(s, m.opener(s, found.kind()))
	return m.apply(s)
}

// Whether state, or else one of its callers, can go on with symbol.
func (m *machine) accepts(state uint32, symbol symbolID) bool {
	accepted := beginsWith(state, symbol)
	if !accepted && mayEndBefore(state, symbol) {
		accepted, _ = m.verdict(symbol)
	}
	return accepted
}

// Whether the parser could go on with symbol in place of the token at fault.
func (m *machine) fits(s *search, symbol symbolID) bool {
	m.insertSymbol(s.index, symbol)
	defer m.removeSymbol(s.index)
	return m.trial(s.state, m.depth, s.index+1) > s.index
}

// A deep decision has no edge at node for the token at index. Edits there, if that helps.
func (m *machine) repairAhead(state uint32, index int, node uint32) bool {
	if m.hasInvented() || m.last >= m.startOf(index) {
		return false
	}
	s, found := &search{state: state, index: index}, m.look(index)
	// The decision knows what may follow any use of its rule, and only this use counts.
	s.expected = symbolsWhere(func(symbol symbolID) bool {
		return symbol != found && len(edgesFor(node, symbol)) > 0 && m.fits(s, symbol)
	})
	m.tryEdits(s, found)
	if s.consumed < quietTokens {
		// Closing up may do better, but only here is every choice still known.
		s.hasBest = false
		m.report(s, nil)
		m.quiet, m.dropped = m.last, 1
		return false
	}
	m.report(s, nil)
	m.apply(s)
	return true
}

// ellkay:if defers
// The paused threads cannot take the token at index. Edits there, if some then go on.
func (m *machine) repairDeferred(index int) bool {
	s, found := &search{state: pausedState, index: index}, m.look(index)
	s.expected = symbolsWhere(func(symbol symbolID) bool { return m.fits(s, symbol) })
	// The threads run again after an edit, so a deferral gets one at most.
	if len(m.errors) == 0 && !m.hasInvented() {
		m.tryEdits(s, found)
	}
	if s.consumed < quietTokens {
		m.foreseen = s
		return false
	}
	m.report(s, nil)
	m.apply(s)
	return true
}

// ellkay:endif
// How many tokens, up to most, state consumes above depth frames of the stack.
func (m *machine) trial(state uint32, depth, most int) int {
	// ellkay:if defers
	if len(threadStepsTable) > 0 {
		return m.trialDeferred(state, depth, most)
	}
	// ellkay:endif
	floor := depth - mostReturns
	m.pushed = m.pushed[:0]
	for at, taken := addressOf(state), 0; taken < most; {
		following := at + 1
		// A token that a guard would refuse fails a little later, which is as good.
		switch operation, argument := instruction(at); operation {
		case opSwitch:
			following = armOf(at, m.look(taken))
		case opTake:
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

func (m *machine) tryEdits(s *search, found symbolID) {
	// The lexer pairs indents and dedents, so one more would only put the error off.
	symbols := filter(s.expected, func(symbol symbolID) bool {
		kind := symbol.kind()
		return kind != 0 && !isLayout(kind, indentKind) && !isLayout(kind, dedentKind)
	})
	// The token that a rule is waiting for is the likeliest to be missing.
	others := filter(symbols, func(symbol symbolID) bool { return !s.requires(symbol) })
	symbols = append(filter(symbols, s.requires), others...)
	if found.kind() != unmatchedKind {
		for _, symbol := range symbols {
			m.attempt(s, repair{insert: symbol})
		}
	}
	if found.kind() != 0 {
		m.attempt(s, repair{delete: true})
		for _, symbol := range symbols {
			m.attempt(s, repair{delete: true, insert: symbol})
		}
	}
}

// Whether kind is the given token of layout. That is 0 in a grammar without layout.
func isLayout(kind, token TokenKind) bool {
	return token != 0 && kind == token
}

func (m *machine) tryClosing(s *search, delete bool) {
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
	atFault, before := m.symbols[s.index], s.index
	if r.delete {
		m.removeSymbol(s.index)
	}
	if r.insert != 0 {
		m.insertSymbol(s.index, r.insert)
		before++
	}
	state, depth, least := s.state, m.depth, 0
	if r.closeTo.number != 0 {
		state, depth, least = r.closeTo.state(), r.closeTo.depth, closingTokens
	}
	consumed := m.trial(state, depth, before+horizon) - before
	if r.insert != 0 {
		m.removeSymbol(s.index)
	}
	if r.delete {
		m.insertSymbol(s.index, atFault)
	}
	if consumed > s.consumed && consumed >= least {
		s.best, s.hasBest, s.consumed = r, true, consumed
	}
}

// Whether the entry rule, begun again at the next token, gets further than the best repair.
func (m *machine) gainsByRestart(s *search) bool {
	toBeat := s.consumed
	if toBeat < quietTokens-1 {
		toBeat = quietTokens - 1
	}
	return s.consumed < horizon && m.trial(m.entry, 0, toBeat+1) > toBeat
}

// The item that accepts the end of input, at the bottom of the stack.
func (m *machine) endPlace(state uint32) place {
	rest := m.remainder(state, m.depth)
	return rest.find(0)
}

// The bracket or mode that the repair leaves without its closer.
func (m *machine) opener(s *search, found TokenKind) *Opener {
	end := s.best.closeTo
	if end.number == 0 {
		if !s.requires(s.best.insert) || s.required.closes() == 0 {
			return nil
		}
		end = s.required.following()
	}
	// The depth of a rule in which the walk has passed an opener: that bracket never opened.
	unopened, rest := -1, m.remainder(s.state, searchDepth)
	for here := rest.next(); here.number != 0 && here != end; here = rest.next() {
		start := m.frames[here.depth].opener
		if here.opens() {
			unopened = here.depth
		} else if here.closes() != 0 && here.depth != unopened && start != noOpener {
			return &Opener{here.closes(), start}
		}
	}
	if pushes := m.scanner.pushes; found == 0 && len(pushes) > 0 {
		opener := pushes[len(pushes)-1].opener
		return &opener
	}
	return nil
}

func (m *machine) report(s *search, opener *Opener) {
	at := m.placeOf(s.index)
	token, kind := m.queue[at], m.queue[at].symbol.kind()
	m.last = token.start
	// Unmatched text is a mistake of its own, unless it is part of a longer muddle.
	standsAlone := kind == unmatchedKind && s.hasBest
	if m.quiet != token.start {
		m.dropped = 0
	} else if m.dropped > 0 || !standsAlone {
		return
	}
	followsFault := at > 0 && m.queue[at-1].role >= roleBadDedent
	if followsFault || m.restarted && s.mayEnd() || m.strayIndents > 0 && kind == dedentKind {
		return
	}
	err := &Error{Kind: Unexpected, Start: token.start, End: token.end}
	err.Found, err.Expected, err.Opener = kind, kindsOf(s.expected), opener
	// ellkay:if context
	for _, expected := range err.Expected {
		// The same token would have done after another gap.
		if expected == kind {
			err.remark = contextKindsTable[2*uint32(token.symbol)+1]
		}
	}
	// ellkay:endif
	m.postpone(s.index, err)
}

func (m *machine) apply(s *search) uint32 {
	if s.best.delete || !s.hasBest {
		if kind := m.look(s.index).kind(); isLayout(kind, indentKind) {
			m.strayIndents++
		} else if kind == dedentKind && m.strayIndents > 0 {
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

// ellkay:begin imports

package main

// ellkay:end

// The parser's two machines. The general one runs the code whatever the input holds. The fast one
// runs while all is ordinary, and stops at any address where that ends. In a small grammar, direct
// code takes its place.

const (
	// About how many events are made at a time.
	batchSize = batchRoom - 1 - tokenRoom
	noOpener  = -1
)

type frame struct {
	// Where the rule goes on when its callee returns.
	state uint32
	// The offset of the rule's open bracket.
	opener int
}

type machine struct {
	reporter
	history
	directState
	// The address of the next instruction.
	at       uint32
	finished bool
	// frames[:depth] are the callers. frames[depth] always exists, and is the running rule's.
	frames       []frame
	depth, limit int
	// A guard has found a caller that accepts the next token, so later ones need not search.
	accepted bool
	tooDeep  bool
	held     []item
	// ellkay:if defers
	// The threads of deferred decisions, and the work that they have left.
	deferrals deferrals
	// ellkay:endif
}

func newMachine(input []byte, options Options) machine {
	entry := entriesTable[options.Entry]
	m := machine{at: addressOf(entry), frames: []frame{{opener: noOpener}}, limit: options.limit()}
	m.scanner, m.skipTrivia = newScanner(input, m.limit), options.SkipTrivia
	m.history = history{entry: entry, last: -1, quiet: -1, steered: -1, cursor: -1}
	m.hindsight.options, m.keywordAt = options, -1
	// ellkay:if defers
	m.deferrals = newDeferrals(options.MaxWork)
	// ellkay:endif
	return m
}

// Replaces out by the next events. There are none once the parse has finished.
func (m *machine) run() {
	if hasDirectParser {
		for at := range m.out {
			m.out[at] = Event{}
		}
	}
	m.out = m.out[:0]
	m.scanner.keepFrom(m.unreported())
	for !m.finished && len(m.out) < batchSize {
		if !m.isReadable() || !m.isSettled() || m.tooDeep || !m.fast() {
			m.step()
		}
	}
}

func (m *machine) push(state uint32) {
	m.frames[m.depth].state = state
	if m.depth++; m.depth == len(m.frames) {
		m.frames = append(m.frames, frame{opener: noOpener})
	}
}

func (m *machine) pop() uint32 {
	m.depth--
	return m.frames[m.depth].state
}

// Reports whether it filled the batch. If not, the general machine must go on.
func (m *machine) fast() bool {
	if hasDirectParser {
		return m.direct()
	}
	at := m.at
	for len(m.out) < batchSize {
		next := m.nextItem()
		for ; next.role == roleTrivia; next = m.nextItem() {
			// Recovery may scan trivia again, so it is held even where it is skipped.
			m.held = append(m.held, next)
		}
		if next.role != roleReal {
			return m.stop(at, next)
		}
	token:
		for accepted := false; ; at++ {
		dispatch:
			switch operation, argument := instruction(at); operation {
			case opSwitch:
				at = armOf(at, next.symbol)
				goto dispatch
			case opJump:
				at = addressOf(argument)
				goto dispatch
			case opReturn:
				at = addressOf(m.pop())
				goto dispatch
			case opTake:
				if m.depth+int(argument>>16) > m.limit {
					return m.stop(at, next)
				}
				kind := next.symbol.kind()
				if rename := TokenKind(argument); rename != 0 {
					kind = rename - 1
				}
				m.releaseHeld()
				m.emit(EventToken).Token = Token{kind, false, next.start, next.end}
				at++
				break token
			case opEnter:
				m.releaseHeld()
				m.emit(EventEnter).Node = NodeKind(argument)
			case opExit:
				m.emit(EventExit).Node = NodeKind(argument)
			case opWrap:
				m.emit(EventWrap).Node = NodeKind(argument)
			case opPush:
				m.push(argument)
			case opOpen:
				m.frames[m.depth].opener = next.start
			case opGuard:
				if !accepted {
					if accepted, _ = m.verdict(next.symbol); !accepted {
						return m.stop(at, next)
					}
				}
			// ellkay:if defers
			case opDefer:
				if len(m.choices) == 0 {
					return m.stop(at, next)
				}
				at, accepted = codeTable[at+2+m.knownChoice(argument)], false
				goto dispatch
			// ellkay:endif
			default:
				return m.stop(at, next)
			}
		}
	}
	// ellkay:if defers
	m.dropRead(0, 0)
	// ellkay:endif
	m.at = at
	return true
}

// Events are filled in where they lie: building one and copying it would stall on its small fields.
func (m *machine) emit(kind EventKind) *Event {
	m.out = append(m.out, Event{})
	event := &m.out[len(m.out)-1]
	event.Kind = kind
	return event
}

func (m *machine) releaseHeld() {
	for _, held := range m.held {
		if m.skipTrivia {
			break
		}
		m.emit(EventToken).Token = Token{TokenKind(held.symbol), true, held.start, held.end}
	}
	m.held = m.held[:0]
}

// Leaves the instruction at the given address, and the next item, to the general machine.
func (m *machine) stop(at uint32, next item) bool {
	// ellkay:if defers
	if m.read > 0 {
		// The item, and the trivia that is held, are still in the queue.
		keptSymbols := 0
		if next.role == roleReal {
			keptSymbols = 1
		}
		m.dropRead(len(m.held)+1, keptSymbols)
		m.at, m.held = at, m.held[:0]
		return false
	}
	// ellkay:endif
	m.at, m.queue, m.held = at, append(m.queue, m.held...), m.held[:0]
	m.enqueue(next)
	return false
}

// Runs through one token or one recovery.
func (m *machine) step() {
	m.resumes = 0
	for m.look(0); ; {
		at := m.at
		m.at++
		switch operation, argument := instruction(at); operation {
		case opSwitch:
			m.at = armOf(at, m.nextSymbol())
		case opTake:
			m.take(TokenKind(argument))
			m.resumes, m.accepted, m.tooDeep = afterTake, false, m.depth+int(argument>>16) > m.limit
			return
		case opEnter:
			m.enter(NodeKind(argument))
		case opExit:
			m.exit(NodeKind(argument))
		case opWrap:
			m.wrap(NodeKind(argument))
		case opPush:
			m.push(argument)
		case opJump:
			m.at = addressOf(argument)
		case opReturn:
			m.at = addressOf(m.pop())
		case opOpen:
			m.frames[m.depth].opener = noOpener
			if !m.nextIsInvented() {
				m.frames[m.depth].opener = m.startOf(0)
			}
		case opGuard, opFail:
			// ellkay:if rescans
			if m.isUndecided(0) {
				m.rescan(argument)
				m.at = addressOf(argument)
				return
			}
			// ellkay:endif
			if operation == opFail || !m.guard() {
				state := m.recover(argument)
				m.at, m.finished = addressOf(state), state == 0
				return
			}
		case opPeek:
			m.at = m.peek(at)
		// ellkay:if defers
		case opDefer:
			m.accepted = false
			choice := m.knownChoice(argument)
			if choice == deferredChoice {
				if state, ok := m.deferDecision(codeTable[at+1]); ok {
					m.at, m.finished = addressOf(state), state == 0
					return
				}
				for choice = 0; codeTable[at+2+choice] == 0; {
					choice++
				}
			}
			m.at = codeTable[at+2+choice]
		// ellkay:endif
		default:
			m.finish(NodeKind(argument))
			m.finished = true
			return
		}
	}
}

// Past the stack's limit, a symbol that no state accepts, which leads to recovery.
func (m *machine) nextSymbol() symbolID {
	if m.tooDeep {
		return unmatchedKind
	}
	return m.look(0)
}

// Whether a caller can go on with symbol, or none can. Neither holds if all within reach may end here.
func (m *machine) verdict(symbol symbolID) (accepted, refused bool) {
	for depth := m.depth - 1; depth >= 0 && depth >= m.depth-searchDepth; depth-- {
		state := m.frames[depth].state
		if beginsWith(state, symbol) {
			return true, false
		}
		if !mayEndBefore(state, symbol) {
			return false, true
		}
	}
	return false, false
}

func (m *machine) guard() bool {
	if m.accepted {
		return true
	}
	accepted, refused := m.verdict(m.nextSymbol())
	m.accepted = accepted
	return !refused && !m.tooDeep
}

// ellkay:if defers
// The next choice that threads have left, or else the test's.
func (m *machine) knownChoice(test uint32) uint32 {
	last := len(m.choices) - 1
	if last < 0 {
		return m.settle(test, 0)
	}
	choice := m.choices[last]
	m.choices = m.choices[:last]
	return choice
}

// ellkay:endif
// The address of the choice, or of the state to start again from after a repair.
func (m *machine) peek(at uint32) uint32 {
	m.accepted = false
	choice, atFault, node := m.decide(codeTable[at]>>4, 0)
	if state := codeTable[at+1]; atFault > 0 && m.repairAhead(state, atFault, node) {
		return addressOf(state)
	}
	return codeTable[at+2+choice]
}

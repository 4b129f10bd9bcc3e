// ellkay:begin imports

package main

import (
	"math"
)

// ellkay:end

// The fast machine as direct code, which a small grammar has in place of the loop over tables. It
// goes from state to state, and stops at one for the general machine if anything is unusual.
//
// The spare capacity of the batch is kept zero, so an event costs only the fields that it has, and
// no write barrier. Trivia goes there as it is scanned, and the rarer events that belong before it
// move it up.
//
// Every loop here has one way in, since loops with several have crashed the compiler of Go 1.19.
// Unusual cases share their calls, since more would keep values out of registers.

// ellkay:begin bounds
const hasDirectParser, scansInline = false, false
const mostRoutineEvents, mostRoutinePushes = 0, 0

// ellkay:end

const (
	// A byte can index the batch without a check of bounds.
	batchRoom = 256
	// A longer run of trivia takes the general machine.
	mostHeld = 16
	// The room in the batch that one token ordinarily needs.
	tokenRoom = mostHeld + 2*mostRoutineEvents
	// The stack grows by so many frames more than are needed at once.
	spareFrames = 8
	// Deep decisions scan their tokens and forget them. Past this many bytes the general machine takes
	// over and keeps them, so that no text is scanned again and again.
	mostPeekedBytes = 256
	noChoice        = math.MaxUint32
	// As directState.resumes: the rest of a routine that has just consumed a token.
	afterTake = math.MaxUint32
)

type batch = [batchRoom]Event

// What direct code keeps in memory, since it has no registers to spare.
type directState struct {
	// The state from which it can go on, afterTake, or 0 if it cannot.
	resumes uint32
	// It scans by itself while it has fewer events than this, which is 0 unless the scanner is plain.
	scansBelow uint8
	// At this depth, the stack and its limit still allow any routine's pushes.
	safeDepth int
	// That of the item at which it stops.
	nextRole role
	// Recovery may scan trivia again, so it is held even where it is skipped.
	skipped [mostHeld]item
}

// Reports whether it filled the batch. If not, the general machine must go on.
func (m *machine) direct() bool {
	if m.resumes == afterTake {
		m.resumes = m.endRoutine()
	}
	if m.resumes == 0 || m.depth > m.limit || len(m.out) >= batchSize {
		return len(m.out) >= batchSize
	}
	m.reserve()
	var (
		state  = m.resumes
		input  = m.scanner.input[:len(m.scanner.input):len(m.scanner.input)]
		out, n = (*batch)(m.out[:batchRoom]), uint8(len(m.out))
		// The next token. Scanning goes on from its end.
		symbol    symbolID
		start, at = 0, m.scanner.position
		// The trivia before it. Unless trivia is skipped, that is at the end of out[:n].
		held uint8
		kind TokenKind
		next item
	)
nextToken:
	if start = at; n >= m.scansBelow {
		if n < batchSize || held != 0 {
			goto unscanned
		}
		m.scanner.position = at
		m.at, m.resumes, m.out, m.accepted = addressOf(state), state, out[:n], false
		return true
	}
	if !scansInline {
		kind, at = scanToken(m.scanner.mode.number, input, at)
		goto scanned
	}
	// ellkay:begin scan
	// ellkay:end
scanned:
	if m.scanner.position = start; kind != 0 && (tokensTable[kind] <= 1 || m.scanner.act(kind)) {
		if symbol = symbolID(kind); tokensTable[kind]&1 == 0 {
			goto dispatch
		}
		goto trivia
	}
unscanned:
	m.scanner.position = start
	next = m.scanner.next()
	if m.scansBelow = 0; m.scanner.plain && !watchesContext {
		m.scansBelow = batchSize
	}
	if symbol, start, at = next.symbol, next.start, m.scanner.position; next.role == roleReal {
		goto dispatch
	} else if next.role != roleTrivia {
		m.nextRole = next.role
		goto leave
	}
trivia:
	if held == mostHeld {
		m.nextRole = roleTrivia
		goto leave
	} else if m.skipTrivia {
		m.skipped[held%mostHeld] = item{symbol, roleTrivia, start, at}
	} else {
		out[n].Token.Trivia = true
		n = putToken(out, n, TokenKind(symbol), start, at)
	}
	held++
	goto nextToken
dispatch:
	for m.accepted = false; n < batchRoom-1-mostRoutineEvents; {
		switch state {
		// ellkay:begin routines
		// ellkay:end
		default:
			goto stop
		}
	}
stop:
	m.nextRole = roleReal
leave:
	m.scanner.position = at
	m.leave(out[:n], held, state, item{symbol, m.nextRole, start, at})
	return false
}

// Runs what is left of a routine after its token, and gives the state that would look at the next
// one. That is 0 if the general machine must go on.
func (m *machine) endRoutine() uint32 {
	for ; ; m.at++ {
		switch operation, argument := instruction(m.at); operation {
		case opExit:
			m.exit(NodeKind(argument))
		case opPush:
			m.push(argument)
		case opSwitch:
			// The arm for unmatched text makes the pushes that were put off, and names the state.
			m.at = codeTable[m.at+2] - 1
		case opReturn:
			argument = m.pop()
			fallthrough
		case opJump, opGuard, opFail:
			m.at = addressOf(argument)
			return argument
		default:
			return 0
		}
	}
}

// Makes room in the batch and on the stack.
func (m *machine) reserve() {
	if cap(m.out) < batchRoom {
		m.out = append(make([]Event, 0, batchRoom), m.out...)
	}
	for len(m.frames) <= m.depth+mostRoutinePushes+spareFrames {
		m.frames = append(m.frames, frame{opener: noOpener})
	}
	if m.safeDepth = len(m.frames) - 1; m.safeDepth > m.limit {
		m.safeDepth = m.limit
	}
	m.scansBelow, m.safeDepth = 0, m.safeDepth-mostRoutinePushes
}

// Leaves the state, the held trivia and the next item to the general machine.
func (m *machine) leave(out []Event, held uint8, state uint32, next item) {
	if m.skipTrivia {
		m.queue = append(m.queue, m.skipped[:held]...)
	} else {
		first := len(out) - int(held)
		for at, event := range out[first:] {
			m.queue = append(m.queue, item{symbolID(event.Token.Kind), roleTrivia, event.Token.Start, event.Token.End})
			out[first+at] = Event{}
		}
		out = out[:first]
	}
	m.at, m.out, m.accepted = addressOf(state), out, false
	m.enqueue(next)
}

func (m *machine) pushInRoom(state uint32) {
	m.frames[m.depth].state = state
	m.depth++
}

// Whether some open rule is known to go on with the next token.
func (m *machine) passesGuard(symbol symbolID) bool {
	if !m.accepted {
		m.accepted, _ = m.verdict(symbol)
	}
	return m.accepted
}

// The choice of a deep decision from its first node, or noChoice if that takes the general machine.
func (m *machine) peekUnqueued(node uint32, from int) uint32 {
	s := &m.scanner
	m.accepted = false
	for at := from; s.plain && !watchesContext; {
		kind, end := scanToken(s.mode.number, s.input, at)
		if kind == 0 || end-from > mostPeekedBytes {
			break
		}
		if tokensTable[kind]&1 == 0 {
			edges := edgesFor(node, symbolID(kind))
			if len(edges) == 0 {
				break
			}
			if node = edges[1] >> 1; edges[1]&1 != 0 {
				return node
			}
		}
		// The mode may differ after a token with actions.
		if at = end; tokensTable[kind] > 1 {
			break
		}
	}
	return noChoice
}

// These three add an event to out[:n], and give the new n.

func putToken(out *batch, n uint8, kind TokenKind, start, end int) uint8 {
	event := &out[n]
	event.Kind, event.Token.Kind, event.Token.Start, event.Token.End = EventToken, kind, start, end
	return n + 1
}

func putNode(out *batch, n uint8, kind EventKind, node NodeKind) uint8 {
	event := &out[n]
	event.Kind, event.Node = kind, node
	return n + 1
}

func (m *machine) putBeforeTrivia(out *batch, n, held uint8, kind EventKind, node NodeKind) uint8 {
	at := n
	for ; held != 0 && !m.skipTrivia; held-- {
		moved := &out[at-1].Token
		out[at].Kind, out[at].Token, *moved = EventToken, *moved, Token{}
		at--
	}
	event := &out[at]
	event.Kind, event.Node = kind, node
	return n + 1
}

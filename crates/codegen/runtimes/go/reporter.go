// ellkay:begin imports

package main

import (
	"math"
)

// ellkay:end

// The order of events: trivia, garbage and errors are held back as long as the rules for events
// demand, and nodes that hold nothing but invented tokens are dropped.

// Among tentative nodes, the place of something that is missing.
const gap = math.MaxUint16

type waitingError struct {
	// How many tokens are to be consumed before it is due.
	wait int
	err  *Error
}

type reporter struct {
	lookahead
	out        []Event
	skipTrivia bool
	// Whether gaps are events, as a tree needs.
	keepsGaps bool
	// The nodes and gaps that wait for a real token to show that they belong.
	tentative []NodeKind
	errors    []waitingError
	// Garbage was let go early, so the last event is no exit that a wrap could follow.
	interrupted bool
	hasRoot     bool
	// How many indents became garbage and still have a dedent to come. Until then, more errors of
	// indentation are the same mistake.
	strayIndents int
}

// Whether nothing is waiting, so that the fast machine may report on its own.
func (r *reporter) isSettled() bool {
	return r.hasRoot && !r.interrupted && len(r.tentative)+len(r.errors) == 0
}

// Adds an error that is due after so many tokens. It replaces those that are due later.
// A deep decision saw them ahead, but then its choice failed sooner.
func (r *reporter) postpone(wait int, err *Error) {
	for len(r.errors) > 0 && r.errors[len(r.errors)-1].wait > wait {
		r.errors = r.errors[:len(r.errors)-1]
	}
	r.errors = append(r.errors, waitingError{wait, err})
}

func (r *reporter) gap() {
	r.tentative = append(r.tentative, gap)
}

func (r *reporter) enter(kind NodeKind) {
	r.tentative = append(r.tentative, kind)
	if !r.nextIsInvented() {
		r.release()
		r.commit()
	}
}

func (r *reporter) wrap(kind NodeKind) {
	last := len(r.tentative) - 1
	if last < 0 && !r.interrupted {
		r.out = append(r.out, Event{Kind: EventWrap, Node: kind})
		return
	}
	// The operand is missing, and the gap that it left moves into the new node.
	if last >= 0 && r.tentative[last] == gap {
		r.tentative = r.tentative[:last]
	}
	r.enter(kind)
	r.gap()
}

func (r *reporter) exit(kind NodeKind) {
	for opened := len(r.tentative) - 1; opened >= 0; opened-- {
		if r.tentative[opened] != gap {
			r.tentative = append(r.tentative[:opened], gap)
			return
		}
	}
	r.dueErrors(math.MaxInt)
	r.commit()
	r.out = append(r.out, Event{Kind: EventExit, Node: kind})
}

// Consumes the next token. rename is 0, or 1 + the kind to report it as.
func (r *reporter) take(rename TokenKind) {
	wasInvented := r.nextIsInvented()
	r.symbols = dropFirst(r.symbols)
	if wasInvented {
		r.gap()
		return
	}
	r.release()
	r.commit()
	r.hasRoot = true
	token := r.queue[0].token()
	r.queue = dropFirst(r.queue)
	if rename != 0 {
		token.Kind = rename - 1
	}
	r.out = append(r.out, Event{Kind: EventToken, Token: token})
	for at := range r.errors {
		if r.errors[at].wait > 0 {
			r.errors[at].wait--
		}
	}
}

// Lets a long run of garbage go before the next token.
func (r *reporter) interrupt() {
	r.release()
	r.interrupted = true
}

// Ends the events. root is 0, or 1 + the kind of the root of an empty tree.
func (r *reporter) finish(root NodeKind) {
	for at := range r.errors {
		r.errors[at].wait = 0
	}
	r.release()
	if root != 0 && !r.hasRoot {
		r.out = append(r.out, Event{Kind: EventEnter, Node: root - 1}, Event{Kind: EventExit, Node: root - 1})
	}
}

// Reports all that stands before the next real token.
func (r *reporter) release() {
	for len(r.queue) > 0 && r.queue[0].role != roleReal {
		held := r.queue[0]
		r.queue = dropFirst(r.queue)
		r.dueErrors(held.start)
		switch held.role {
		case roleTrivia:
			if !r.skipTrivia {
				r.out = append(r.out, Event{Kind: EventToken, Token: held.token()})
			}
		case roleGarbage:
			r.out = append(r.out, Event{Kind: EventGarbage, Token: held.token()})
		case roleBadDedent:
			if r.strayIndents == 0 {
				r.fault(BadDedent, held.start, nil)
			}
		case roleOpenTrivia:
			r.fault(UnclosedTrivia, held.start, r.scanner.openTrivia())
		case roleTooManyModes:
			r.fault(TooDeep, held.start, nil)
		}
	}
	r.dueErrors(math.MaxInt)
}

func (r *reporter) fault(kind ErrorKind, at int, opener *Opener) {
	r.out = append(r.out, Event{Kind: EventError, Err: &Error{Kind: kind, Start: at, End: at, Opener: opener}})
}

func (r *reporter) commit() {
	r.interrupted = false
	for _, kind := range r.tentative {
		if kind != gap {
			r.hasRoot = true
			r.out = append(r.out, Event{Kind: EventEnter, Node: kind})
		} else if r.keepsGaps {
			r.out = append(r.out, Event{Kind: eventGap})
		}
	}
	r.tentative = r.tentative[:0]
}

func (r *reporter) dueErrors(upTo int) {
	for len(r.errors) > 0 && r.errors[0].wait == 0 && r.errors[0].err.Start <= upTo {
		r.out = append(r.out, Event{Kind: EventError, Err: r.errors[0].err})
		r.errors = dropFirst(r.errors)
	}
}

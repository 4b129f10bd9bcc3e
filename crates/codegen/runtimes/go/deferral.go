// ellkay:if defers
// ellkay:begin imports

package main

import (
	"math"
)

// ellkay:end

// A deferral from start to end: when it ends, what it may cost, and what it does at an error.

const (
	defaultMaxWork = 1000
	// A deferral may begin with the work of this many tokens, and of one more for each open rule.
	tokensInAdvance = 32
	// A deferral lasts a token for each so many frames that it reads of the machine's stack.
	// Otherwise each else of a long chain would read all of them again.
	framesAToken = 32
	// After this many tokens, and each time that they double, a deferral looks for an agreement.
	firstCheckpoint = 1024
	// A deferral may hold one record for each so many steps that its tokens may take, beyond one
	// for each step of firstCheckpoint tokens.
	stepsARecord = 16
	// Records go by 32-bit numbers.
	mostRecords = 1 << 30
	// These bounds on the work of one token and of many keep sums of it from overflowing.
	mostWork, mostSavedWork = 1 << 30, 1 << 60
	// As the state of a trial: the threads that have come to an error.
	pausedState = math.MaxUint32
	// As the place of a token: there is none.
	noToken = math.MaxInt
)

// What the deferrals of one parse share.
type deferrals struct {
	threads threadSet
	// The steps that a token earns.
	work int64
	// Whether the limit on work has been passed, by any deferral and by the latest.
	gaveUp, isOutOfWork bool
	// The steps left over by the last deferral, and the offset at which it began.
	saved     int64
	lastStart int
	// The latest deferral stops before one token, and does not filter from another on.
	stop, unfiltered int
	// The threads before the token at stop, and the length that the log had there.
	paused      []thread
	pausedCells int
	// The winner's arms.
	arms []uint32
}

func newDeferrals(maxWork int) deferrals {
	if maxWork <= 0 {
		maxWork = defaultMaxWork
	} else if maxWork > mostWork {
		maxWork = mostWork
	}
	return deferrals{work: int64(maxWork), saved: mostSavedWork}
}

// The steps for so many tokens.
func (d *deferrals) workFor(tokens int) int64 {
	// The first test spares a division.
	if int64(tokens) > mostSavedWork/mostWork && int64(tokens) > mostSavedWork/d.work {
		return mostSavedWork
	}
	return d.work * int64(tokens)
}

// Nothing settles the decision in state. Leaves choices for the machine, or repairs the input, and
// gives the state to go on from. False means that there was no work for even one token, and the
// first choice must do.
func (m *machine) deferDecision(state uint32) (uint32, bool) {
	d, start := &m.deferrals, m.startOf(0)
	d.decide(&m.lookahead, state, m.frames[:m.depth], start)
	switch {
	case d.isOutOfWork:
		if !d.gaveUp {
			d.gaveUp = true
			m.postpone(0, &Error{Kind: TooAmbiguous, Start: start, End: start, subject: words[threadStatesTable[2*state+1]]})
		}
		return state, d.stop > 0
	case d.stop == 0:
		return m.recover(state), true
	case d.stop != noToken && m.repairDeferred(state, d.stop):
		m.choices = m.choices[:0]
	}
	return state, true
}

// ellkay:if rescans
// The next token is undecided, and the machine has come to it in state.
func (m *machine) rescan(state uint32) {
	d, threads := &m.deferrals, &m.deferrals.threads
	threads.credit = d.creditAt(m.startOf(0), m.depth) + d.work
	threads.start(&m.lookahead, state, m.frames[:m.depth])
	threads.decideToken(0)
	if d.saved = threads.credit; d.saved < 0 {
		d.saved = 0
	}
}

// ellkay:endif
// The steps that threads have in hand when they start at this offset, above so many frames.
func (d *deferrals) creditAt(start, frames int) int64 {
	credit := d.saved
	if start > d.lastStart {
		// The machine counts no tokens, so each byte that it has passed counts as one.
		credit += d.workFor(start - d.lastStart)
	}
	d.lastStart = start
	if most := d.workFor(tokensInAdvance + frames); credit > most {
		return most
	}
	return credit
}

// Runs the threads of a decision at the offset start, and hands the winner's choices over.
func (d *deferrals) decide(ahead *lookahead, state uint32, frames []frame, start int) {
	credit := d.creditAt(start, len(frames))
	d.stop, d.unfiltered, d.isOutOfWork = noToken, noToken, false
	for isDone := false; !isDone; isDone = d.run() {
		d.threads.start(ahead, state, frames)
		d.threads.credit = credit
	}
	if d.saved = d.threads.credit; d.isOutOfWork {
		d.saved = 0
	}
	for at := len(d.arms) - 1; at >= 0; at-- {
		ahead.choices = append(ahead.choices, forkArm(d.arms[at]).choice())
	}
	if d.stop != noToken {
		d.paused, d.pausedCells = append(d.paused[:0], d.threads.live...), len(d.threads.log.cells)
	}
}

// Finds the winner's arms, or else reports that the threads must run again with new bounds. A token
// on which they die has changed the log, and the filter may have ended them one token early.
// Running again mends both, and only an error pays for it.
func (d *deferrals) run() (isDone bool) {
	threads, checkpoint := &d.threads, firstCheckpoint
	for index := 0; index < d.stop; index++ {
		threads.credit += d.work
		// ellkay:if rescans
		if threads.ahead.look(index); threads.ahead.isUndecided(index) {
			threads.decideToken(index)
		}
		// ellkay:endif
		if !threads.advance(index, index < d.unfiltered) {
			if threads.credit < 0 {
				d.stop, d.isOutOfWork = index, true
			} else if d.unfiltered != noToken {
				d.stop = index
			} else if d.unfiltered = 0; index > 0 {
				d.unfiltered = index - 1
			}
			return false
		}
		mayEnd := int64(index+1)*framesAToken >= int64(threads.framesRead)
		if threads.isOneReading() && (mayEnd || threads.ahead.look(index).kind() == 0) {
			d.arms = threads.log.settle(threads.onlyHistory(), d.arms[:0])
			return true
		}
		if index >= checkpoint && mayEnd {
			checkpoint = 2 * index
			if arms, isEnough := threads.agreement(); isEnough {
				d.arms = arms
				return true
			}
		}
		if size := threads.size(); size > d.workFor(firstCheckpoint+index/stepsARecord) || size > mostRecords {
			d.stop, d.isOutOfWork = index, true
			return false
		}
	}
	d.arms = threads.log.settle(threads.allHistories(), d.arms[:0])
	return true
}

// As trial, with every choice followed.
func (m *machine) trialDeferred(state uint32, depth, most int) int {
	d, threads, taken := &m.deferrals, &m.deferrals.threads, 0
	threads.credit = 0
	if state == pausedState {
		// Without the steps that the deferral had left, a dear token would seem not to fit.
		if threads.credit = d.workFor(tokensInAdvance); d.saved < threads.credit {
			threads.credit = d.saved
		}
		// What earlier trials added to the stacks does no harm, and the log is not read.
		threads.live, taken = append(threads.live[:0], d.paused...), d.stop
		threads.log.cells = threads.log.cells[:d.pausedCells]
	} else {
		threads.start(&m.lookahead, state, m.frames[:depth])
	}
	for ; taken < most; taken++ {
		if threads.credit += d.work; !threads.advance(taken, false) {
			return taken
		}
		if m.look(taken).kind() == 0 {
			break
		}
	}
	return most
}

// ellkay:endif

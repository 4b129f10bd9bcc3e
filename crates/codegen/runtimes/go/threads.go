// ellkay:if defers
// ellkay:begin imports

package main

// ellkay:end

// Threads follow all the choices of a deferred decision in step, a token at a time. Their order and
// their count of steps decide where the limit on work is passed, so both are as in every target.

// A step's operation. The first two are also the numbers of their only steps.
const (
	stepFail = iota
	stepReturn
	stepToken
	stepSwitch
	stepCall
	stepFork
)

// With more readings than this, no search is made for what they agree on.
const mostReadings = 32

// One choice of a fork.
type forkArm uint32

func (a forkArm) choice() uint32 { return threadArmsTable[5*a] }
func (a forkArm) step() uint32   { return threadArmsTable[5*a+1] }

// The tokens that can come after the next one, if this choice is the right one.
func (a forkArm) second() uint32 { return threadArmsTable[5*a+2] }

// A thread whose floor is above the level does not take the arm. Any other's floor rises to the
// arm's, or goes if that is 0.
func (a forkArm) level() uint32 { return threadArmsTable[5*a+3] }
func (a forkArm) floor() uint32 { return threadArmsTable[5*a+4] }

type threadSet struct {
	stackGraph
	ahead *lookahead
	// The machine's stack, of which they read no more than start was told.
	frames []frame
	// Those that have consumed all the tokens so far. No two have the same step and node.
	live []thread
	todo []thread
	// How many more steps may be taken.
	credit int64
	// How many frames of the machine's stack have been looked at.
	framesRead int
	// ellkay:if rescans
	// The live threads, while copies of them try a symbol.
	beforeTrial []thread
	// ellkay:endif
}

// Starts one thread, in state above the given frames of the machine's stack.
func (s *threadSet) start(ahead *lookahead, state uint32, frames []frame) {
	s.clear()
	s.ahead, s.frames, s.framesRead = ahead, frames, 0
	node := s.addReal(len(frames), noRecord)
	s.live = append(s.live[:0], thread{threadStatesTable[2*state], node, rootCell, 0})
}

// The records that it holds, each of a few words.
func (s *threadSet) size() int64 {
	return int64(len(s.log.cells)) + int64(len(s.edges)) + int64(len(s.nodes)-firstKeptNode)
}

// Takes the threads over the token at index, and reports whether any has consumed it. If the credit
// ends, it is left below 0. A filter leaves out the choices that the token after it rules out.
func (s *threadSet) advance(index int, filters bool) bool {
	s.beginToken()
	s.todo, s.live = s.live, s.todo[:0]
	symbol := s.ahead.look(index)
	if s.run(index, symbol, filters && symbol.kind() != 0); s.credit < 0 {
		return false
	}
	for at := range s.live {
		t := &s.live[at]
		if s.kept(t.node) == noRecord {
			s.keep(t.node)
		}
		t.node = s.kept(t.node)
	}
	if len(s.live) > 1 {
		s.forgetVisits()
		distinct := s.live[:0]
		for _, t := range s.live {
			if s.visit(t) {
				distinct = append(distinct, t)
			}
		}
		s.live = distinct
	}
	return len(s.live) > 0
}

// ellkay:if rescans
// Decides the token at index, which the live threads have come to.
func (s *threadSet) decideToken(index int) {
	s.ahead.scanner.rescan(func(symbol symbolID) bool { return s.goOnWith(index, symbol) })
	s.ahead.replaceUndecided()
}

// Whether some thread could consume symbol there. Only the credit changes, and the stacks gain nodes
// that nothing leads to.
func (s *threadSet) goOnWith(index int, symbol symbolID) bool {
	cells := len(s.log.cells)
	s.beforeTrial = append(s.beforeTrial[:0], s.live...)
	// Threads that meet change a cell in place, so these get cells that are thrown away.
	for at := range s.live {
		s.live[at].cell = s.log.add(s.live[at].cell, 0, tagChoice)
	}
	s.ahead.symbols[index] = symbol
	isConsumed := s.advance(index, false)
	s.live, s.beforeTrial, s.log.cells = s.beforeTrial, s.live, s.log.cells[:cells]
	return isConsumed
}

// ellkay:endif
// Runs each thread until it consumes the token, meets another or dies.
func (s *threadSet) run(index int, symbol symbolID, filters bool) {
	kind := symbol.kind()
	for credit := s.credit; len(s.todo) > 0 && credit >= 0; s.credit = credit {
		t := s.todo[len(s.todo)-1]
		s.todo = s.todo[:len(s.todo)-1]
		for {
			credit--
			words := (*[4]uint32)(threadStepsTable[4*t.step:])
			switch operation, a, b, c := words[0], words[1], words[2], words[3]; operation {
			case stepSwitch:
				if column := uint32(symbol) - b>>16; column < b&0xFFFF {
					c += threadRowsTable[a+column]
				}
				// ellkay:if pages
				if isOnPage(b, symbol) {
					c += armOnPage(threadRowsTable[:], a, symbol)
				}
				// ellkay:endif
				t.step = threadTargetsTable[c]
				continue
			case stepCall:
				edge := stackEdge{b, t.node, t.cell, noRecord}
				if s.open(c, edge) {
					t.step, t.node = a, c
					continue
				}
				s.todo = s.join(c, edge, s.todo)
			case stepFork:
				if s.visit(t) {
					s.fork(t, forkArm(a), forkArm(b), c, index, filters)
				}
			case stepToken:
				// A wildcard has a number past all kinds, and takes a soft keyword at no cost.
				if uint32(kind) == a || a >= kindCount && contains(b, symbol) {
					s.live = append(s.live, thread{c, t.node, t.cell, 0})
				} else if contains(b, symbol) && index != s.ahead.keywordAt {
					s.log.hasCosts = true
					s.live = append(s.live, thread{c, t.node, s.log.add(t.cell, 1, tagCost), 0})
				}
			case stepReturn:
				if credit < 0 || !s.visitNode(t) {
					break
				}
				// More callers may come to a fresh node, and each needs a call of its own.
				if node := &s.nodes[t.node]; node.isFrame || t.node < firstKeptNode {
					node.isFrame = true
					s.todo = s.callers(t, s.todo)
					break
				} else if node.edge.parent == noRecord {
					credit = s.joinRealStack(t.node, credit)
				}
				edge := &s.nodes[t.node].edge
				t.step, t.node = edge.step, edge.parent
				continue
			}
			break
		}
	}
}

// Starts a thread for each arm from first up to end that the test, or else the filter, leaves.
func (s *threadSet) fork(t thread, first, end forkArm, test uint32, index int, filters bool) {
	settled, second := uint32(deferredChoice), symbolID(0)
	if test != 0 {
		settled = s.ahead.settle(test, index)
	}
	if filters {
		second = s.ahead.look(index + 1)
		// ellkay:if rescans
		filters = !s.ahead.isUndecided(index + 1)
		// ellkay:endif
	}
	for arm := end; arm > first; {
		arm--
		fits := arm.choice() == settled
		if settled == deferredChoice {
			fits = !filters || contains(arm.second(), second)
		}
		if fits && arm.level() >= t.floor {
			floor := arm.floor()
			if floor != 0 && floor < t.floor {
				floor = t.floor
			}
			cell := s.log.add(t.cell, uint32(arm), tagChoice)
			s.todo = append(s.todo, thread{arm.step(), t.node, cell, floor})
		}
	}
}

// Gives a real node its edge, past frames that only return, and says what credit is left.
func (s *threadSet) joinRealStack(id uint32, credit int64) int64 {
	edge := s.nodes[id].edge
	depth := int(edge.cell)
	// The lowest frame waits for the end of the input, so it never returns.
	for ; edge.step == stepReturn && credit >= 0; credit-- {
		depth--
		edge.step = threadStatesTable[2*s.frames[depth].state]
		s.framesRead++
	}
	edge.parent = s.addReal(depth, id)
	s.nodes[id].edge = edge
	return credit
}

// A reading is a thread with one path through the graph of stacks. Its history is the one that it
// would have if every open rule ended now.

func (s *threadSet) isOneReading() bool {
	return len(s.live) == 1 && s.nodes[s.live[0].node].isSingle
}

// The last cell of the only reading.
func (s *threadSet) onlyHistory() uint32 {
	t := s.live[0]
	for !s.nodes[t.node].isReal {
		t = s.callers(t, s.todo[:0])[0]
	}
	return t.cell
}

// One cell for the histories of all readings.
func (s *threadSet) allHistories() uint32 {
	// By node. Real nodes share the first place, which is a fresh node's or their own.
	cells := make([]uint32, len(s.nodes))
	for id := range cells {
		cells[id] = noRecord
	}
	arrivals := append([]thread(nil), s.live...)
	for id := len(cells) - 1; id >= 0; id-- {
		for _, t := range arrivals {
			if s.nodes[t.node].isReal {
				t.node = 0
			}
			if earlier := cells[t.node]; earlier != noRecord {
				t.cell, s.log.hasMerges = s.log.add(earlier, t.cell, tagMerge), true
			}
			cells[t.node] = t.cell
		}
		if arrivals = arrivals[:0]; id > 0 && cells[id] != noRecord {
			arrivals = s.callers(thread{node: uint32(id), cell: cells[id]}, arrivals)
		}
	}
	return cells[0]
}

// The first arms of every reading's best history, if they are at least half of the first one's.
// Whatever comes next, the winner begins with those.
func (s *threadSet) agreement() (agreed []uint32, isEnough bool) {
	var histories, arms []uint32
	for todo := append([]thread(nil), s.live...); len(todo) > 0; {
		t := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; s.nodes[t.node].isReal {
			histories = append(histories, t.cell)
		} else {
			todo = s.callers(t, todo)
		}
		if len(histories)+len(todo) > mostReadings {
			return nil, false
		}
	}
	agreed = s.log.settle(histories[0], nil)
	enough := (len(agreed) + 1) / 2
	for _, last := range histories[1:] {
		arms = s.log.settle(last, arms[:0])
		shared := 0
		for shared < len(agreed) && shared < len(arms) && agreed[shared] == arms[shared] {
			shared++
		}
		// A floor is not handed over, so the arm that raised it is not either.
		for shared > 0 && forkArm(agreed[shared-1]).floor() != 0 {
			shared--
		}
		if shared < enough {
			return nil, false
		}
		agreed = agreed[:shared]
	}
	return agreed, true
}

// ellkay:endif

// ellkay:begin imports

package main

// ellkay:end

// Marks a kind in the lookahead that recovery made up. It has no item.
const invented = 0x8000

// What has been scanned but not yet reported.
type lookahead struct {
	scanner scanner
	queue   []item
	// The kinds of the real items, so that looking ahead never walks over trivia.
	kinds []TokenKind
	// ellkay:if defers
	// What threads chose at the decisions among these tokens, the last first.
	choices []uint32
	// How many of the items, and of the kinds, the running fast machine has read.
	read, readKinds int
	// An array that kinds may lie in, with room before it.
	room []TokenKind
	// ellkay:endif
}

func (a *lookahead) enqueue(next item) {
	a.queue = append(a.queue, next)
	if next.role == roleReal {
		a.kinds = append(a.kinds, next.kind)
	}
}

// Whether the fast machine can take its input from nextItem.
func (a *lookahead) isReadable() bool {
	// ellkay:if defers
	// Threads have scanned most tokens before the machine comes to them.
	if len(a.queue) > 0 {
		return true
	}
	// ellkay:endif
	return len(a.queue)+len(a.kinds) == 0
}

func (a *lookahead) nextItem() item {
	// ellkay:if defers
	if a.read < len(a.queue) {
		next := a.queue[a.read]
		if a.read++; next.role == roleReal {
			if a.kinds[a.readKinds] >= invented {
				// The fast machine stops at anything but a real token.
				next.role = roleGarbage
			} else {
				a.readKinds++
			}
		}
		return next
	}
	a.queue, a.kinds, a.read, a.readKinds = a.queue[:0], a.kinds[:0], 0, 0
	// ellkay:endif
	return a.scanner.next()
}

// ellkay:if defers
// Drops the items and kinds that the fast machine has read, apart from the last few.
func (a *lookahead) dropRead(keptItems, keptKinds int) {
	a.queue, a.kinds = dropMany(a.queue, a.read-keptItems), dropMany(a.kinds, a.readKinds-keptKinds)
	a.read, a.readKinds = 0, 0
}

// Drops the first n elements. If that is most of them, the rest move up, so that room is used again.
func dropMany[T any](queue []T, n int) []T {
	if 2*n >= len(queue) {
		return queue[:copy(queue, queue[n:])]
	}
	return queue[n:]
}

// Lengthens kinds at its start, in amortized constant time.
func (a *lookahead) growKindsBackwards() {
	length, start := len(a.kinds), len(a.room)-cap(a.kinds)
	if start <= 0 || &a.room[start] != &a.kinds[0] {
		a.room, start = make([]TokenKind, 3*length), length
		copy(a.room[start:], a.kinds)
	}
	a.kinds = a.room[start-1 : start+length]
}

// ellkay:endif
// The kind of the token n places after the next.
func (a *lookahead) look(n int) TokenKind {
	for len(a.kinds) <= n {
		a.enqueue(a.scanner.next())
	}
	return a.kinds[n] &^ invented
}

func (a *lookahead) nextIsInvented() bool {
	return len(a.kinds) > 0 && a.kinds[0] >= invented
}

func (a *lookahead) hasInvented() bool {
	for _, kind := range a.kinds {
		if kind >= invented {
			return true
		}
	}
	return false
}

// The place in the queue of the real token number n, which has been looked at.
func (a *lookahead) placeOf(n int) int {
	for at := range a.queue {
		if a.queue[at].role == roleReal {
			if n == 0 {
				return at
			}
			n--
		}
	}
	return 0
}

func (a *lookahead) startOf(n int) int {
	return a.queue[a.placeOf(n)].start
}

func (a *lookahead) insertKind(n int, kind TokenKind) {
	// ellkay:if defers
	// A deferral can leave any number of kinds, so an edit near the start moves those before it.
	if len(a.kinds) > 2*(n+horizon) {
		a.growKindsBackwards()
		copy(a.kinds, a.kinds[1:n+1])
		a.kinds[n] = kind
		return
	}
	// ellkay:endif
	a.kinds = append(a.kinds, 0)
	copy(a.kinds[n+1:], a.kinds[n:])
	a.kinds[n] = kind
}

func (a *lookahead) removeKind(n int) {
	// ellkay:if defers
	if len(a.kinds) > 2*(n+horizon) {
		copy(a.kinds[1:], a.kinds[:n])
		a.kinds = a.kinds[1:]
		return
	}
	// ellkay:endif
	a.kinds = append(a.kinds[:n], a.kinds[n+1:]...)
}

// Turns the real token number n into garbage. Nothing before it is invented.
func (a *lookahead) discard(n int) {
	a.queue[a.placeOf(n)].role = roleGarbage
	a.removeKind(n)
}

// Drops the first element. A slice that becomes empty keeps its room, so that a queue which is
// mostly empty seldom allocates.
func dropFirst[T any](queue []T) []T {
	if len(queue) == 1 {
		return queue[:0]
	}
	return queue[1:]
}

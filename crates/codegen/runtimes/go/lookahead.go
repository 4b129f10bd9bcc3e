// ellkay:begin imports

package main

// ellkay:end

// Marks a symbol in the lookahead that recovery made up. It has no item.
const invented = 0x8000

// What has been scanned but not yet reported.
type lookahead struct {
	scanner scanner
	queue   []item
	// The symbols of the real items, so that looking ahead never walks over trivia.
	symbols []symbolID
	// The index of a symbol that trials do not take for a name if it is a soft keyword, or -1.
	keywordAt int
	// ellkay:if defers
	// What threads chose at the decisions among these tokens, the last first.
	choices []uint32
	// How many of the items, and of the symbols, the running fast machine has read.
	read, readSymbols int
	// An array that symbols may lie in, with room before it.
	room []symbolID
	// ellkay:endif
}

func (a *lookahead) enqueue(next item) {
	a.queue = append(a.queue, next)
	if next.role == roleReal {
		a.symbols = append(a.symbols, next.symbol)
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
	return len(a.queue)+len(a.symbols) == 0
}

func (a *lookahead) nextItem() item {
	// ellkay:if defers
	if a.read < len(a.queue) {
		next := a.queue[a.read]
		if a.read++; next.role == roleReal {
			if a.symbols[a.readSymbols] >= invented {
				// The fast machine stops at anything but a real token.
				next.role = roleGarbage
			} else {
				a.readSymbols++
			}
		}
		return next
	}
	a.queue, a.symbols, a.read, a.readSymbols = a.queue[:0], a.symbols[:0], 0, 0
	// ellkay:endif
	return a.scanner.next()
}

// ellkay:if defers
// Drops the items and symbols that the fast machine has read, apart from the last few.
func (a *lookahead) dropRead(keptItems, keptSymbols int) {
	a.queue, a.symbols = dropMany(a.queue, a.read-keptItems), dropMany(a.symbols, a.readSymbols-keptSymbols)
	a.read, a.readSymbols = 0, 0
}

// Lengthens symbols at its start, in amortized constant time.
func (a *lookahead) growSymbolsBackwards() {
	length, start := len(a.symbols), len(a.room)-cap(a.symbols)
	if start <= 0 || &a.room[start] != &a.symbols[0] {
		a.room, start = make([]symbolID, 3*length), length
		copy(a.room[start:], a.symbols)
	}
	a.symbols = a.room[start-1 : start+length]
}

// ellkay:endif
// The symbol of the token n places after the next.
func (a *lookahead) look(n int) symbolID {
	for len(a.symbols) <= n {
		// ellkay:if rescans
		// An undecided token reads as unmatched, and so does all that comes after it.
		if a.scanner.phase == phaseUndecided {
			return unmatchedKind
		}
		// ellkay:endif
		a.enqueue(a.scanner.next())
	}
	return a.symbols[n] &^ invented
}

// ellkay:if rescans
// Whether the token n, which has been looked at, is undecided or comes after one that is.
func (a *lookahead) isUndecided(n int) bool {
	return a.scanner.phase == phaseUndecided && n+1 >= len(a.symbols)
}

// Replaces the undecided token with the one that the scanner has for it now.
func (a *lookahead) replaceUndecided() {
	a.queue, a.symbols = a.queue[:len(a.queue)-1], a.symbols[:len(a.symbols)-1]
	a.enqueue(a.scanner.next())
}

// ellkay:endif
func (a *lookahead) nextIsInvented() bool {
	return len(a.symbols) > 0 && a.symbols[0] >= invented
}

func (a *lookahead) hasInvented() bool {
	for _, symbol := range a.symbols {
		if symbol >= invented {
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

// The end of the real token number n, or the start of an undecided one before it.
func (a *lookahead) endOf(n int) int {
	if a.look(n); n >= len(a.symbols) {
		n = len(a.symbols) - 1
	}
	return a.queue[a.placeOf(n)].end
}

// The place of the trivia directly before a place in the queue, or else that place.
func (a *lookahead) gapBefore(at int) int {
	for at > 0 && a.queue[at-1].role == roleTrivia {
		at--
	}
	return at
}

// The offset of the first byte that is not yet reported.
func (a *lookahead) unreported() int {
	if len(a.queue) > 0 {
		return a.queue[0].start
	}
	return a.scanner.position
}

func (a *lookahead) insertSymbol(n int, symbol symbolID) {
	// ellkay:if defers
	// A deferral can leave any number of symbols, so an edit near the start moves those before it.
	if len(a.symbols) > 2*(n+horizon) {
		a.growSymbolsBackwards()
		copy(a.symbols, a.symbols[1:n+1])
		a.symbols[n] = symbol
		return
	}
	// ellkay:endif
	a.symbols = append(a.symbols, 0)
	copy(a.symbols[n+1:], a.symbols[n:])
	a.symbols[n] = symbol
}

func (a *lookahead) removeSymbol(n int) {
	// ellkay:if defers
	if len(a.symbols) > 2*(n+horizon) {
		copy(a.symbols[1:], a.symbols[:n])
		a.symbols = a.symbols[1:]
		return
	}
	// ellkay:endif
	a.symbols = append(a.symbols[:n], a.symbols[n+1:]...)
}

// Turns the real token number n into garbage. Nothing before it is invented.
func (a *lookahead) discard(n int) {
	a.queue[a.placeOf(n)].role = roleGarbage
	a.removeSymbol(n)
}

// Drops the first n elements. If that is most of them, the rest move up, so that room is used again.
func dropMany[T any](queue []T, n int) []T {
	if 2*n >= len(queue) {
		return queue[:copy(queue, queue[n:])]
	}
	return queue[n:]
}

// Drops the first element. A slice that becomes empty keeps its room, so that a queue which is
// mostly empty seldom allocates.
func dropFirst[T any](queue []T) []T {
	if len(queue) == 1 {
		return queue[:0]
	}
	return queue[1:]
}

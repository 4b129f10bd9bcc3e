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
}

func (a *lookahead) enqueue(next item) {
	a.queue = append(a.queue, next)
	if next.role == roleReal {
		a.kinds = append(a.kinds, next.kind)
	}
}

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
	a.kinds = append(a.kinds, 0)
	copy(a.kinds[n+1:], a.kinds[n:])
	a.kinds[n] = kind
}

func (a *lookahead) removeKind(n int) {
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

// ellkay:begin imports

package main

import (
	"unicode/utf8"
)

// ellkay:end

// Which token unmatched text was meant to be, from the automaton alone.

// The search for a token's ending looks at this many states.
const mostStates = 64

// A token that begins well and goes wrong.
type brokenToken struct {
	// As the automaton gives it, or 0 if the text begins no token.
	kind TokenKind
	// The first character that it cannot hold, and the shortest text that would finish it there.
	stop   int
	ending string
	// Whether it may hold any words, as a string or a comment does.
	isQuoted bool
	// Where it most likely ends: at its closer if it is quoted and has one on that line.
	end int
}

func (m mode) step(state uint32, text ...byte) uint32 {
	for _, next := range text {
		if state != 0 {
			state = transitionsTable[state+m.classes[next]]
		}
	}
	return state
}

// Whether a token opens a fence, or is a piece of the next.
func runsOn(kind TokenKind) bool {
	// ellkay:if context
	if courseOf(kind) == courseMore {
		return true
	}
	// ellkay:endif
	effect := effectsTable[tokensTable[kind]>>1:]
	return tokensTable[kind] > 1 && effect[1+effect[0]] != 0
}

func isLineEnd(rest []byte) bool {
	return len(rest) == 0 || rest[0] == '\n' || rest[0] == '\r'
}

// The first character and its length. A byte that is not UTF-8 gives -1, of length 1.
func firstCharacter(text []byte) (rune, int) {
	character, length := utf8.DecodeRune(text)
	if character == utf8.RuneError && length <= 1 {
		return -1, length
	}
	return character, length
}

// Scans the text at start, where no token matches.
func (s *scanner) diagnose(selected mode, start int) brokenToken {
	b := brokenToken{stop: -1, end: start}
	// The states among a quoted token's words, and at the first stop.
	var inside, stopped uint32
	for state := selected.start; ; {
		kind, rest := s.accept(state, b.end), s.input[b.end:]
		if b.stop < 0 && runsOn(kind) {
			return brokenToken{kind: kind, stop: b.end, isQuoted: true, end: b.end}
		}
		if b.end > start && selected.step(state, ' ', ' ') != 0 {
			inside = selected.step(state, ' ')
		}
		character, length := firstCharacter(rest)
		next := selected.step(state, rest[:length]...)
		if character >= 0 && next != 0 && !(isLineEnd(rest) && b.stop >= 0) {
			state, b.end = next, b.end+length
			continue
		}
		isClosed := b.stop >= 0 && kind != 0
		if b.stop < 0 {
			b.stop, stopped = b.end, state
		}
		if isLineEnd(rest) || isClosed || inside == 0 {
			break
		}
		// Goes on as if that character, and any escape that it is in, were a space.
		if state == inside {
			b.end += length
		}
		state = inside
	}
	if b.stop > start {
		b.kind, b.ending = s.shortestEnding(selected, stopped)
	}
	b.isQuoted = b.kind != 0 && inside != 0
	return b
}

// The nearest token that printable ASCII leads to, breadth first, and that text.
func (s *scanner) shortestEnding(selected mode, from uint32) (TokenKind, string) {
	states, texts := []uint32{from}, map[uint32]string{from: ""}
	for at := 0; at < mostStates && at < len(states); at++ {
		text := texts[states[at]]
		if kind := s.accept(states[at], len(s.input)); kind != 0 {
			return kind, text
		}
		for next := '!'; next <= '~'; next++ {
			target := selected.step(states[at], byte(next))
			if _, isKnown := texts[target]; target != 0 && !isKnown {
				states, texts[target] = append(states, target), text+string(next)
			}
		}
	}
	return 0, ""
}

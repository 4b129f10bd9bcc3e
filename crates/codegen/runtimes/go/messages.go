// ellkay:begin imports

package main

import (
	"fmt"
	"sort"
	"strings"
)

// ellkay:end

// ErrorKind says what went wrong. Later versions may add kinds.
type ErrorKind uint8

// The kinds of error.
const (
	// Unexpected means that no valid input goes on with the token that was found.
	Unexpected ErrorKind = iota
	// BadDedent means that a line is indented to a column at which no open block began.
	BadDedent
	// UnclosedTrivia means that the input ends inside a mode that trivia pushed.
	UnclosedTrivia
	// TooDeep means that a stack passed Options.MaxDepth. The rest of the input is garbage.
	TooDeep
	// Kinds have the same numbers in every target, and this one is for a limit that Go does not have.
	_
	// TooAmbiguous means that a deferred decision passed Options.MaxWork. The parse goes on with the
	// best reading so far.
	TooAmbiguous
)

// Opener is the token that opened a bracket or a mode.
type Opener struct {
	Kind  TokenKind
	Start int
}

// Error is a syntax error.
type Error struct {
	Kind ErrorKind
	// Start and End are the byte offsets of the token that was found.
	Start, End int
	// Found and Expected are set if Kind is Unexpected. Found is among the expected if it only
	// lacked a line break before it, say, or had one.
	Found    TokenKind
	Expected []TokenKind
	// Opener is what the error leaves without its closer, or nil.
	Opener *Opener
	// ellkay:if defers
	// For TooAmbiguous, the rule's name among the words.
	rule uint32
	// ellkay:endif
	// ellkay:if context
	// 0, or which of the words describes the gap before the token that was found.
	remark uint32
	// ellkay:endif
}

// A message lists this many things at most, and counts the rest.
const mostListed = 16

// Error gives a message of one line.
func (e *Error) Error() string {
	var message string
	switch e.Kind {
	case BadDedent:
		message = "this indentation matches no open block"
	case UnclosedTrivia:
		message = "unexpected end of input"
	case TooDeep:
		message = "nesting is deeper than the stack limit (max depth)"
	// ellkay:if defers
	case TooAmbiguous:
		message = words[e.rule] + " has more readings here than the limit on work allows (max work)"
	// ellkay:endif
	default:
		message = e.mismatch()
		// ellkay:if context
		if e.remark != 0 {
			message += " " + words[e.remark]
		}
		// ellkay:endif
	}
	if e.Opener == nil {
		return message
	}
	return fmt.Sprintf("%s; %s at byte %d is not closed", message, words[e.Opener.Kind], e.Opener.Start)
}

func (e *Error) mismatch() string {
	list := e.expectedWords()
	if len(list) == 0 {
		return "unexpected " + words[e.Found]
	}
	if len(list) > mostListed {
		list = append(list[:mostListed-1], fmt.Sprintf("one of %d more", len(list)-mostListed+1))
	}
	others, last := "", len(list)-1
	if last > 0 {
		others = strings.Join(list[:last], ", ") + " or "
	}
	return "expected " + others + list[last] + ", found " + words[e.Found]
}

func countMembers(set uint32, kinds []TokenKind) (count int) {
	for _, kind := range kinds {
		if contains(set, symbolID(kind)) {
			count++
		}
	}
	return count
}

// How many kinds a set has.
func setSize(set uint32) int {
	return len(symbolsWhere(func(symbol symbolID) bool { return symbol < kindCount && contains(set, symbol) }))
}

// Rules stand in place of their many tokens. Then come the other tokens, and the end of input last.
func (e *Error) expectedWords() []string {
	var list []string
	unnamed := append([]TokenKind(nil), e.Expected...)
	for index, set := range namedTable {
		if countMembers(set, unnamed) > 1 && countMembers(set, e.Expected) == setSize(set) {
			unnamed = filter(unnamed, func(kind TokenKind) bool { return !contains(set, symbolID(kind)) })
			list = append(list, words[kindCount+index])
		}
	}
	sort.SliceStable(unnamed, func(a, b int) bool { return unnamed[a] != 0 && unnamed[b] == 0 })
	for _, kind := range unnamed {
		list = append(list, words[kind])
	}
	return list
}

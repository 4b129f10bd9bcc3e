// ellkay:begin imports

package main

import (
	"bytes"
	"strings"
	"unicode/utf8"
)

// ellkay:end

// Completion says what can come at an offset in a text.
type Completion struct {
	// Start and End are the bytes that an insertion replaces: the part of a word that has been typed.
	Start, End int
	// Tokens can come at Start. Inside a comment there are none.
	Tokens []TokenKind
	// Literals are those of the tokens that have one text, which begins with what has been typed but
	// for case.
	Literals []Literal
	// Rules are the nodes that are open there, the outermost first.
	Rules []NodeKind
}

// Literal is a token that has one text.
type Literal struct {
	Kind TokenKind
	Text string
}

// No token matches it, since it is not valid UTF-8.
const cursorByte = 0xFF

// Complete tells what can come at a byte offset. Errors before it are repaired as in any parse.
func Complete(input []byte, offset int, options Options) Completion {
	if offset < 0 {
		offset = 0
	} else if offset > len(input) {
		offset = len(input)
	}
	for back := 1; back < utf8.UTFMax && offset > 0 && offset < len(input) && !utf8.RuneStart(input[offset]); back++ {
		offset--
	}
	options.SkipTrivia = false
	holder, symbolOf := typedAt(input, offset, options)
	c, word := Completion{Start: holder.Start, End: offset}, wordStart(input, 0, offset)
	if bytes.ContainsAny(input[c.Start:offset], asciiSpaces) || holder.Kind == unmatchedKind && word < c.Start {
		c.Start = word
	}

	// The text ends before the word, and recovery notes what could have come there.
	parser := parserWithoutHindsight(append(copyOf(input[:c.Start]), cursorByte), options)
	m, isInside := &parser.machine, holder.Trivia && holder.Start < offset
	for m.cursor = c.Start; parser.Next(); {
		switch event := parser.Event(); event.Kind {
		case EventEnter, EventWrap:
			c.Rules = append(c.Rules, event.Node)
		case EventExit:
			c.Rules = c.Rules[:len(c.Rules)-1]
		case EventError:
			// The token that holds the word cannot end at the cursor.
			isInside = isInside || holder.Start < c.Start && holder.Start <= event.Err.Start
		}
	}
	for kind := TokenKind(0); kind < unmatchedKind && !isInside; kind++ {
		if isAmong(symbolOf(kind), m.offered) {
			c.Tokens = append(c.Tokens, kind)
			own := textOf(tokenFor(symbolID(kind), m.scanner.mode.number))
			if strings.Trim(own, asciiSpaces) != "" && beginsButForCase(own, input[c.Start:offset]) {
				c.Literals = append(c.Literals, Literal{kind, own})
			}
		}
	}
	return c
}

// The token that gets one more letter at offset, and the symbol that each kind has there.
func typedAt(input []byte, offset int, options Options) (holder Token, symbolOf func(TokenKind) symbolID) {
	letter := []byte{'a'}
	if offset > 0 && isAlphanumeric(input[offset-1]) {
		letter[0] = input[offset-1]
	}
	symbolOf = func(kind TokenKind) symbolID { return symbolID(kind) }
	// ellkay:if context
	before := &behind{gap: gapNewLine}
	symbolOf = before.symbolOf
	// ellkay:endif
	parser := parserWithoutHindsight(bytes.Join([][]byte{input[:offset], input[offset:]}, letter), options)
	for parser.Next() {
		event := parser.Event()
		if event.Kind != EventToken && event.Kind != EventGarbage {
			continue
		} else if holder = event.Token; holder.End > offset {
			break
		}
		// ellkay:if context
		if holder.Trivia {
			before.passTrivia(holder.Kind, input[holder.Start:holder.End])
		} else {
			before.passToken(holder.Kind)
		}
		// ellkay:endif
	}
	return holder, symbolOf
}

// Only ASCII letters have a case here.
func beginsButForCase(text string, typed []byte) bool {
	for at, next := range typed {
		if at == len(text) || text[at] != next && !(isLetter(next) && text[at]^next == 0x20) {
			return false
		}
	}
	return true
}

// ellkay:begin imports

package main

import (
	"bytes"
	"strings"
)

// ellkay:end

// Reads from the indentation which bracket lacks its closer, and where that belongs.

const (
	marginTabWidth = 8
	asciiSpaces    = " \t\n\f\r"
)

// The white space that a line begins with.
type lineMargin struct {
	blanks []byte
	width  int
}

func marginOf(blanks []byte) lineMargin {
	return lineMargin{blanks, len(blanks) + (marginTabWidth-1)*bytes.Count(blanks, []byte{'\t'})}
}

// The first line inside a bracket that is indented no further than the opener's.
type dueLine struct {
	// The token before it, the offset of its first, and how many lines with tokens there are so far.
	previous    Token
	start, line int
}

type openBracket struct {
	opener Opener
	closer TokenKind
	// How many nodes were open at the opener. Its closer stands in the same one.
	depth  int
	margin lineMargin
	// Whether the closer would get a line of its own.
	isBlock bool
	due     *dueLine
	// A bracket inside that took this one's closer, or the innermost of a chain of such.
	thief *openBracket
}

// Follows the events of the text before an error.
type bracketReader struct {
	text []byte
	// By the kind of an opener, those of its closers.
	closers     map[TokenKind][]TokenKind
	open        []*openBracket
	depth, line int
	margin      lineMargin
	previous    Token
}

// The innermost bracket whose closer is overdue at the end of a parse, or nil.
func findUnclosed(parser *Parser) *openBracket {
	b := bracketReader{text: parser.Input(), closers: map[TokenKind][]TokenKind{}}
	for point := range pointNamesTable {
		if here := (place{uint32(point), 0}); here.closes() != 0 {
			if kinds := kindsIn(here.first()); len(kinds) > 0 && !isAmong(kinds[0], b.closers[here.closes()]) {
				b.closers[here.closes()] = append(b.closers[here.closes()], kinds[0])
			}
		}
	}
	for parser.Next() && b.take(parser.Event()) {
	}
	for at := len(b.open) - 1; at >= 0; at-- {
		if suspect := b.open[at].suspect(); suspect.due != nil {
			return suspect
		}
	}
	return nil
}

// False at the error where the text ends.
func (b *bracketReader) take(event Event) bool {
	switch token := event.Token; event.Kind {
	case EventEnter, EventWrap:
		b.depth++
	case EventExit:
		// Such as <, where it was an operator.
		for b.depth--; b.last() != nil && b.last().depth > b.depth; {
			b.open = b.open[:len(b.open)-1]
		}
	case EventToken:
		if token.Start < token.End && strings.IndexByte(asciiSpaces, b.text[token.Start]) < 0 {
			if !b.close(token.Kind, b.noteLine(token.Start)) && len(b.closers[token.Kind]) > 0 {
				b.noteOpener(token)
			}
			b.previous = token
		}
	case EventError:
		return event.Err.Start < len(b.text)
	}
	return true
}

func (b *bracketReader) last() *openBracket {
	if len(b.open) == 0 {
		return nil
	}
	return b.open[len(b.open)-1]
}

// Whether the token at start is the first of its line.
func (b *bracketReader) noteLine(start int) bool {
	first := len(bytes.TrimRight(b.text[:start], " \t"))
	if first > 0 && !isLineEnd(b.text[first-1:]) {
		return false
	}
	b.margin, b.line = marginOf(b.text[first:start]), b.line+1
	if last := b.last(); last != nil {
		last.isBlock = last.isBlock || b.previous.Start == last.opener.Start
		if isInside := b.margin.width > last.margin.width; !isInside && last.due == nil {
			last.due = &dueLine{b.previous, start, b.line}
		} else if isInside && last.due != nil && last.due.line+1 == b.line {
			// That line was a part of the bracket, such as else or a label.
			last.due = nil
		}
	}
	return true
}

func (b *bracketReader) closesLast(kind TokenKind) bool {
	return b.last() != nil && isAmong(kind, b.closers[b.last().opener.Kind])
}

func (b *bracketReader) close(kind TokenKind, startsLine bool) bool {
	closed := b.last()
	if !b.closesLast(kind) || closed.depth != b.depth {
		return false
	}
	b.open = b.open[:len(b.open)-1]
	if outer := b.last(); b.margin.width >= closed.margin.width {
		// An opener after a condition of several lines counts as being on the first of them.
		b.margin = closed.margin
	} else if startsLine && b.closesLast(kind) && b.margin.width <= outer.margin.width && outer.thief == nil {
		outer.thief = closed.suspect()
	}
	return true
}

func (b *bracketReader) noteOpener(token Token) {
	last, closer, isWord := b.last(), b.closers[token.Kind][0], isLetter(b.text[token.Start])
	// In "while ... do ... end", do opens nothing more.
	if !isWord || last == nil || last.depth != b.depth || last.closer != closer || last.opener.Kind == token.Kind {
		b.open = append(b.open, &openBracket{Opener{token.Kind, token.Start}, closer, b.depth, b.margin, isWord, nil, nil})
	}
}

func (b *openBracket) suspect() *openBracket {
	if b.thief != nil {
		return b.thief
	}
	return b
}

// The closer goes after the token before the line where it is due, or else before that token if it
// is a separator.
func (b *openBracket) edits(text []byte) []Edit {
	previous, closer := b.due.previous, textOf(b.closer)
	after := previous.End
	if closer == "" {
		return nil
	} else if b.isBlock {
		if distance := bytes.IndexAny(text[after:b.due.start], "\r\n"); distance >= 0 {
			after += distance
		}
		if closer = "\n" + string(b.margin.blanks) + closer; bytes.HasPrefix(text[after:], []byte("\r\n")) {
			closer = "\r" + closer
		}
	}
	if isMark(text[previous.Start:previous.End]) {
		return []Edit{{after, after, closer}, {previous.Start, previous.Start, closer}}
	}
	return []Edit{{after, after, closer}}
}

// Whether some line after that of the opener at start is indented no further.
func isOverrun(text []byte, start int) bool {
	own, isBreak := -1, func(next rune) bool { return next == '\n' || next == '\r' }
	for _, line := range bytes.FieldsFunc(text[bytes.LastIndexAny(text[:start], "\r\n")+1:], isBreak) {
		rest := bytes.TrimLeft(line, " \t")
		if width := marginOf(line[:len(line)-len(rest)]).width; len(rest) > 0 && own < 0 {
			own = width
		} else if len(rest) > 0 && width <= own {
			return true
		}
	}
	return false
}

// ellkay:begin imports

package main

import (
	"bytes"
	"fmt"
	"sort"
	"strings"
	"unicode/utf8"
)

// ellkay:end

// Position is a place in a text. Both numbers start at 1, and columns count characters.
type Position struct {
	Line, Column int
}

// String gives "line:column".
func (p Position) String() string {
	return fmt.Sprintf("%d:%d", p.Line, p.Column)
}

// LineIndex turns byte offsets into lines and columns. LF, CRLF and a lone CR each end a line. A
// byte that is not valid UTF-8 counts as one character, and a leading byte order mark as none.
type LineIndex struct {
	input       []byte
	lineStarts  []int
	blockStarts []int
}

// Characters are counted ahead in blocks, so that a look-up in one long line is quick too.
const blockLength = 128

// NewLineIndex indexes an input, in linear time.
func NewLineIndex(input []byte) *LineIndex {
	index := &LineIndex{input: input, lineStarts: []int{0}, blockStarts: []int{0}}
	if bytes.HasPrefix(input, []byte(byteOrderMark)) {
		index.lineStarts[0] = len(byteOrderMark)
	}
	for at, count := 0, 1; at < len(input); count++ {
		character, width := utf8.DecodeRune(input[at:])
		at += width
		if character == '\n' || character == '\r' && (at == len(input) || input[at] != '\n') {
			index.lineStarts = append(index.lineStarts, at)
		}
		if count%blockLength == 0 {
			index.blockStarts = append(index.blockStarts, at)
		}
	}
	return index
}

// Position gives the place of the character that holds offset, or of the end if it is past that.
func (x *LineIndex) Position(offset int) Position {
	if offset > len(x.input) {
		offset = len(x.input)
	}
	if offset < x.lineStarts[0] {
		offset = x.lineStarts[0]
	}
	line := sort.SearchInts(x.lineStarts, offset+1)
	return Position{line, x.before(offset) - x.before(x.lineStarts[line-1]) + 1}
}

const (
	// A snippet cuts a long line this many bytes before and after the start of what is marked.
	snippetReach = 80
	// The width of what shows as nothing or as a mere blank, or is no character.
	invisible = 3
)

func columnsOf(character rune) int {
	if character < 0 {
		return invisible
	}
	for runs := widthsTable[:]; len(runs) > 0 && rune(runs[0]) <= character; runs = runs[3:] {
		if character <= rune(runs[1]) {
			return int(runs[2])
		}
	}
	return 1
}

// Snippet shows an error in this input, on several lines. Put the file's name and a colon before it.
func (x *LineIndex) Snippet(err *Error) string {
	position := x.Position(err.Start)
	text, gutter := fmt.Sprintf("%v: %v\n", position, err), len(fmt.Sprint(position.Line))
	if err.Opener != nil {
		text += x.excerpt(gutter, err.Opener.Start, err.Opener.Start, "-") + " opened here\n"
	}
	return text + x.excerpt(gutter, err.Start, err.End, "^") + "\n"
}

// The line on which a span starts, and under it one with marks, which is left open.
func (x *LineIndex) excerpt(gutter, start, end int, mark string) string {
	line := x.Position(start).Line
	first, last := x.lineStarts[line-1], len(x.input)
	if line < len(x.lineStarts) {
		if last = x.lineStarts[line] - 1; bytes.HasSuffix(x.input[first:last+1], []byte("\r\n")) {
			last--
		}
	}
	if start < first {
		start = first
	} else if start > last {
		start = last
	}
	shown, at, marked := "", first, 0
	if start-snippetReach > first {
		for shown, at = "...", start-snippetReach; at < start && !utf8.RuneStart(x.input[at]); {
			at++
		}
	}
	before := len(shown)
	for at < last && at < start+snippetReach {
		character, length := firstCharacter(x.input[at:])
		text, columns := string(character), columnsOf(character)
		if character == '\t' {
			text, columns = "    ", 4
		} else if columns == invisible {
			text, columns = "\uFFFD", 1
		}
		if at < start {
			before += columns
		} else if at < end {
			marked += columns
		}
		shown, at = shown+text, at+length
	}
	if at < last {
		shown += "..."
	}
	if marked > 1 {
		mark = strings.Repeat(mark, marked)
	}
	return fmt.Sprintf("%*d | %s\n%*s | %*s%s", gutter, line, shown, gutter, "", before, "", mark)
}

// How many characters end at or before offset.
func (x *LineIndex) before(offset int) int {
	block := sort.SearchInts(x.blockStarts, offset+1) - 1
	for at, count := x.blockStarts[block], block*blockLength; ; count++ {
		_, width := utf8.DecodeRune(x.input[at:])
		if at += width; width == 0 || at > offset {
			return count
		}
	}
}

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

// Position is a place in a text. Both numbers start at 1, and columns count characters or UTF-16
// units.
type Position struct {
	Line, Column int
}

// String gives "line:column".
func (p Position) String() string {
	return fmt.Sprintf("%d:%d", p.Line, p.Column)
}

// LineIndex turns byte offsets into lines and columns, and back. LF, CRLF and a lone CR each end a
// line. A byte that is not valid UTF-8 counts as one character, and a leading byte order mark as
// none.
type LineIndex struct {
	input      []byte
	lineStarts []int
	// The text before each block.
	marks []textSize
}

// How long a text is in each measure.
type textSize [3]int

const inBytes, inCharacters, inUTF16 = 0, 1, 2

// The size with one more character, which has this many bytes.
func (s textSize) plus(width int) textSize {
	return textSize{s[inBytes] + width, s[inCharacters] + 1, s[inUTF16] + 1 + width/4}
}

// Characters are counted ahead in blocks, so that a look-up in one long line is quick too.
const blockLength = 128

// NewLineIndex indexes an input, in linear time.
func NewLineIndex(input []byte) *LineIndex {
	index := &LineIndex{input: input, lineStarts: []int{0}, marks: []textSize{{}}}
	if bytes.HasPrefix(input, []byte(byteOrderMark)) {
		index.lineStarts[0] = len(byteOrderMark)
	}
	for size := (textSize{}); size[inBytes] < len(input); {
		character, width := utf8.DecodeRune(input[size[inBytes]:])
		size = size.plus(width)
		at := size[inBytes]
		if character == '\n' || character == '\r' && (at == len(input) || input[at] != '\n') {
			index.lineStarts = append(index.lineStarts, at)
		}
		if size[inCharacters]%blockLength == 0 {
			index.marks = append(index.marks, size)
		}
	}
	return index
}

// Position gives the place of the character that holds offset, or of the end if it is past that.
func (x *LineIndex) Position(offset int) Position {
	return x.locate(offset, inCharacters)
}

// UTF16Position is like Position, with columns in UTF-16 units, as editors count.
func (x *LineIndex) UTF16Position(offset int) Position {
	return x.locate(offset, inUTF16)
}

// Offset gives the offset of a place, and whether its line exists. A column past the line's end
// gives that end.
func (x *LineIndex) Offset(position Position) (int, bool) {
	return x.find(position, inCharacters)
}

// UTF16Offset is like Offset, with columns in UTF-16 units.
func (x *LineIndex) UTF16Offset(position Position) (int, bool) {
	return x.find(position, inUTF16)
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
	first, last := x.lineStarts[line-1], x.lineEnd(line)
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

// Where a line's break begins.
func (x *LineIndex) lineEnd(line int) int {
	if line == len(x.lineStarts) {
		return len(x.input)
	}
	if bytes.HasSuffix(x.input[:x.lineStarts[line]], []byte("\r\n")) {
		return x.lineStarts[line] - 2
	}
	return x.lineStarts[line] - 1
}

func (x *LineIndex) locate(offset, measure int) Position {
	if offset < x.lineStarts[0] {
		offset = x.lineStarts[0]
	}
	line := sort.Search(len(x.lineStarts), func(at int) bool { return x.lineStarts[at] > offset })
	return Position{line, x.seek(offset, inBytes)[measure] - x.seek(x.lineStarts[line-1], inBytes)[measure] + 1}
}

func (x *LineIndex) find(position Position, measure int) (int, bool) {
	if position.Line < 1 || position.Line > len(x.lineStarts) || position.Column < 1 {
		return 0, false
	}
	start, end := x.seek(x.lineStarts[position.Line-1], inBytes)[measure], x.lineEnd(position.Line)
	if position.Column > x.seek(end, inBytes)[measure]-start {
		return end, true
	}
	return x.seek(start+position.Column-1, measure)[inBytes], true
}

// The most whole characters that measure no more than amount.
func (x *LineIndex) seek(amount, measure int) textSize {
	size := x.marks[sort.Search(len(x.marks), func(at int) bool { return x.marks[at][measure] > amount })-1]
	for {
		_, width := utf8.DecodeRune(x.input[size[inBytes]:])
		if width == 0 || size.plus(width)[measure] > amount {
			return size
		}
		size = size.plus(width)
	}
}

// ellkay:begin imports

package main

import (
	"bytes"
	"fmt"
	"sort"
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

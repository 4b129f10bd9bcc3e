// ellkay:begin imports

package main

// ellkay:end

// The off-side rule: measures each line's indentation, and keeps the stack of open blocks.

const tabStop = 8

type block struct {
	column int
	// The column of the last bad dedent out of this block. Lines there count as part of the
	// block, so that one mistake gives one error.
	tolerated int
}

type indentation struct {
	// Without the outermost one, at column 0.
	blocks []block
	// Whether the line has had no real token yet, and nothing but indentation yet.
	atLineStart, measuring bool
	// Bytes of a byte order mark that the grammar's own tokens match.
	ignored int
	column  int
}

func (n *indentation) startLine() {
	*n = indentation{blocks: n.blocks, atLineStart: true, measuring: true}
}

// Takes in the text of the line's next token.
func (n *indentation) measure(text []byte, isReal bool) {
	if !n.measuring {
		return
	}
	n.measuring = !isReal
	for _, next := range text {
		switch {
		case n.ignored > 0:
			n.ignored--
		case next == ' ':
			n.column++
		case next == '\t':
			n.column += tabStop - n.column%tabStop
		case next == '\f':
			n.column = 0
		default:
			// A continuation in the first column leaves it to the next line to be indented.
			last := text[len(text)-1]
			n.measuring = n.measuring && n.column == 0 && (last == '\n' || last == '\r')
			return
		}
	}
}

func (n *indentation) columnOf(index int) int {
	if index < 0 {
		return 0
	}
	return n.blocks[index].column
}

// The next step ahead of a line's first real token, if any is left.
func (s *scanner) indent() (item, bool) {
	n := &s.indentation
	last := len(n.blocks) - 1
	s.noteBlocks()
	switch {
	case n.column > n.columnOf(last):
		n.blocks = append(n.blocks, block{n.column, n.column})
		return s.empty(indentKind), true
	case n.column == n.columnOf(last) || n.column == n.blocks[last].tolerated:
		s.phase = phaseTokens
		return item{}, false
	case n.column <= n.columnOf(last-1):
		n.blocks = n.blocks[:last]
		return s.empty(dedentKind), true
	}
	n.blocks[last].tolerated = n.column
	return s.mark(0, roleBadDedent), true
}

// Ends the last line, and closes its blocks.
func (s *scanner) close() (item, bool) {
	n := &s.indentation
	if s.mode.hasLayout && !n.atLineStart {
		n.startLine()
		return s.empty(newlineKind), true
	}
	if len(n.blocks) > 0 {
		s.noteBlocks()
		n.blocks = n.blocks[:len(n.blocks)-1]
		return s.empty(dedentKind), true
	}
	s.phase = phaseEnded
	return item{}, false
}

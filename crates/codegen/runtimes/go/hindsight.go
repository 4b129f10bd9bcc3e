// ellkay:begin imports

package main

import (
	"bytes"
	"fmt"
	"math"
)

// ellkay:end

// Mistakes that show only some way after they were made: a mistyped keyword, which was read as a
// name, and a missing closer, whose place the next one took. Events cannot be taken back, so this
// only explains the error. It parses a mended copy of the text to see whether a guess holds.

const (
	// Only so much of the input is parsed again, and only for the first errors.
	hindsightBytes = 512 << 10
	mostReviewed   = 8
	// The bytes that all replays together may cover on their way to an error, and the least that one
	// counts as.
	mostReplayed  = 2 << 20
	leastReplayed = 128 << 10
	// How many words before an error may be a mistyped keyword.
	mostSuspects = 16
)

type hindsight struct {
	options            Options
	reviewed, replayed int
	// Errors before this offset have been reported, or left out.
	settled int
}

func parserWithoutHindsight(input []byte, options Options) *Parser {
	parser := NewParser(input, options)
	parser.machine.hindsight.reviewed = mostReviewed
	return parser
}

// Gives err another message, opener and edit, if an earlier mistake accounts for it.
func (m *machine) review(s *search, err *Error) {
	h := &m.hindsight
	if h.reviewed < mostReviewed && err.Start < hindsightBytes && s.kind != unmatchedKind && !s.isMeant() {
		h.reviewed++
		if text := m.scanner.input[:err.Start]; !m.blameKeyword(s, text, err) && m.hasOverrunBracket(s, text, err) {
			m.blameCloser(s, text, err)
		}
	}
	if h.settled = err.Start + 1; h.settled < m.covered {
		h.settled = m.covered
	}
}

// The start of the word that ends at end, but not before floor.
func wordStart(text []byte, floor, end int) int {
	for end > floor && (isAlphanumeric(text[end-1]) || text[end-1] == '_' || text[end-1] >= 0x80) {
		end--
	}
	return end
}

func hasWord(text []byte, floor, end int, word []byte) bool {
	for end > floor {
		start := wordStart(text, floor, end)
		if bytes.Equal(text[start:end], word) {
			return true
		}
		end = start - 1
	}
	return false
}

// Suspects the last words on the last line that is not blank.
func (m *machine) blameKeyword(s *search, text []byte, err *Error) bool {
	end := len(bytes.TrimRight(text, asciiSpaces))
	for count := 0; count < mostSuspects && end > 0 && !isLineEnd(text[end-1:]); {
		start := wordStart(text, 0, end)
		if start == end {
			end--
			continue
		}
		word := text[start:end]
		var keywords []string
		for kind := TokenKind(0); kind < kindCount; kind++ {
			if keyword := textOf(kind); isNearMiss(word, keyword) {
				keywords = append(keywords, keyword)
			}
		}
		// A word that has been used since the last error is a name.
		if len(keywords) > 0 && !isAmong(string(word), keywords) && !hasWord(text, m.hindsight.settled, start, word) {
			for _, keyword := range keywords {
				if m.adopt(err, Edit{start, end, keyword}, s.consumed) {
					err.subject, err.Opener = fmt.Sprintf("`%s` is not a keyword; did you mean `%s`?", word, keyword), nil
					return true
				}
			}
		}
		count, end = count+1, start
	}
	return false
}

// Whether the error's own opener, or the innermost one of an earlier line, has a line inside that
// is not indented. This spares most errors a replay.
func (m *machine) hasOverrunBracket(s *search, text []byte, err *Error) bool {
	line := bytes.LastIndexAny(text, "\r\n")
	if err.Opener != nil && err.Opener.Start < line && isOverrun(text, err.Opener.Start) {
		return true
	}
	for _, here := range closersAmong(m.items(s, place{})) {
		if start := m.frames[here.depth].opener; start != noOpener && start < line {
			return isOverrun(text, start)
		}
	}
	return false
}

func (m *machine) blameCloser(s *search, text []byte, err *Error) {
	parser := m.replay(text, len(text))
	if parser == nil {
		return
	}
	bracket, toMatch := findUnclosed(parser), s.consumed
	if bracket == nil {
		return
	}
	// If the repair held as far as a trial looks, only a text without errors is better.
	if toMatch == horizon {
		toMatch = math.MaxInt
	}
	for _, edit := range bracket.edits(text) {
		if m.adopt(err, edit, toMatch) {
			opener, line := bracket.opener, NewLineIndex(text).Position(bracket.due.start).Line
			err.subject = fmt.Sprintf("missing %s before line %d, by the indentation", words[bracket.closer], line)
			err.Opener = &opener
			return
		}
	}
}

// Gives err this edit if, with it, toMatch tokens parse from the error on.
func (m *machine) adopt(err *Error, edit Edit, toMatch int) bool {
	text := m.scanner.input
	if len(text) > hindsightBytes {
		text = text[:hindsightBytes]
	}
	mended := bytes.Join([][]byte{text[:edit.Start], text[edit.End:]}, []byte(edit.Text))
	found := err.Start + len(mended) - len(text)
	parser := m.replay(mended, found)
	if parser == nil {
		return false
	}
	// Without another error, the one at the end of input is covered too.
	consumed, following := 0, len(mended)+1
	for parser.Next() {
		if event := parser.Event(); event.Kind == EventToken && event.Token.Start >= found {
			consumed++
		} else if event.Kind == EventError && (event.Err.Start >= m.hindsight.settled || event.Err.Start >= edit.Start) {
			if consumed < toMatch || consumed < quietTokens {
				return false
			}
			following = event.Err.Start
			break
		}
	}
	m.covered, err.Edit = err.Start+following-found, &edit
	return true
}

// A parser for text, of which cost bytes are not new. It is nil past the limit on replays.
func (m *machine) replay(text []byte, cost int) *Parser {
	h := &m.hindsight
	if h.replayed >= mostReplayed {
		return nil
	} else if cost < leastReplayed {
		cost = leastReplayed
	}
	h.replayed, h.options.SkipTrivia = h.replayed+cost, true
	return parserWithoutHindsight(text, h.options)
}

// ellkay:begin imports

package main

import (
	"fmt"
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

// Edit is a change to the text that mends an error: Text replaces the bytes from Start up to End.
type Edit struct {
	Start, End int
	Text       string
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
	// Edit is the repair, or nil unless the text after it then parses and it involves no guess at a
	// name or a value.
	Edit *Edit
	// What is unexpected, or the name of the rule that is too ambiguous.
	subject string
}

const (
	// A message lists this many things at most, and counts the rest.
	mostListed = 16
	// A longer list than this gives way to a repair that worked.
	shortList = 4
	// And a longer one than this, to the one token that the open rule cannot do without.
	longList = 6
	// How many characters of the input a message quotes.
	mostQuoted = 24
	// Among the lists of names, the one for an error whose place in the rules is not known.
	namesAnywhere = 1
)

// Error gives a message of one line.
func (e *Error) Error() string {
	message := e.subject
	switch e.Kind {
	case BadDedent:
		message = "this indentation matches no open block"
	case UnclosedTrivia:
		message = "unexpected end of input"
	case TooDeep:
		message = "nesting is deeper than the stack limit (max depth)"
	case TooAmbiguous:
		message += " has more readings here than the limit on work allows (max work)"
	}
	if e.Opener == nil {
		return message
	}
	return message + "; " + words[e.Opener.Kind] + " is not closed"
}

// What is unexpected, and perhaps an edit.
func (m *machine) explain(s *search, err *Error) (string, *Edit) {
	expected, found := err.Expected, words[s.kind]
	r, isBorneOut := s.best, s.hasBest && s.consumed >= quietTokens
	deletes, text := !isBorneOut || r.delete, m.scanner.input[s.found.start:s.found.end]
	if s.kind == unmatchedKind && len(text) > 0 {
		found = quoteInput(text)
	}
	// ellkay:if context
	// The same token would have done after another gap.
	if remark := contextKindsTable[2*uint32(s.found.symbol)+1]; remark != 0 && isAmong(s.kind, expected) {
		found += " " + words[remark]
	}
	// ellkay:endif
	// "Unexpected" cannot stand before words such as "a name".
	bare := found
	if textOf(s.kind) == "" && len(text) > 0 {
		bare = quoteInput(text)
	}
	if isBorneOut && s.isMeant() {
		return "unexpected " + bare + "; did you mean `" + textOf(s.meant.kind()) + "`?", m.editFor(s)
	}
	if deletes && s.broken.kind != 0 {
		if fault, edit := m.faultOf(s); fault != "" {
			return fault, edit
		}
	}
	if isLayout(s.kind, indentKind) {
		return "unexpected indentation", nil
	}
	list, alone := m.expectedWords(s, expected)
	onlyDeletes := isBorneOut && r.insert == 0 && r.closeTo.number == 0
	wanted, supplied := "", m.supplied(s, r)
	isAwaited := r.insert != 0 || s.required.closes() != 0
	// One of the many tokens that a name stands for is only a guess, and is not shown.
	if isBorneOut && isAwaited && len(supplied) > 0 && isAmong(supplied[0].kind(), alone) {
		wanted = words[supplied[0].kind()]
	}
	var edit *Edit
	if wanted != "" || onlyDeletes {
		edit = m.editFor(s)
	}
	required := TokenKind(0)
	if firsts := kindsIn(s.required.first()); s.required.number != 0 && len(firsts) == 1 && isAmong(firsts[0], expected) {
		required = firsts[0]
	}
	switch {
	case wanted != "" && !deletes && textOf(tokenFor(supplied[0], s.mode)) != "":
		return "missing " + wanted + " before " + found, edit
	case wanted != "" && len(list) > shortList:
		if err.Opener == nil && (required == 0 || required != supplied[0].kind()) {
			return "unexpected " + bare + "; " + wanted + " would fit here", edit
		}
		list = []string{wanted}
	case len(list) == 0 || onlyDeletes && len(list) > shortList:
		return "unexpected " + bare, edit
	case required != 0 && len(list) > longList:
		list = []string{words[required]}
	case len(list) > mostListed:
		list = append(list[:mostListed-1], fmt.Sprintf("one of %d more", len(list)-mostListed+1))
	}
	others, last := "", len(list)-1
	if last > 0 {
		others = strings.Join(list[:last], ", ") + " or "
	}
	return "expected " + others + list[last] + ", found " + found, edit
}

// Rules stand in place of their many tokens. Then come the other tokens, and the end of input last.
// It also gives the kinds that share their name with no other.
func (m *machine) expectedWords(s *search, expected []TokenKind) (list []string, alone []TokenKind) {
	var lists []uint32
	for _, step := range s.steps {
		if !isAmong(stepNamesTable[step], lists) {
			lists = append(lists, stepNamesTable[step])
		}
	}
	for rest := m.remainder(s.state, searchDepth); s.index == 0; {
		here := rest.next()
		if here.number != 0 {
			lists = append(lists, pointNamesTable[here.number])
		}
		if !here.isOptional() {
			break
		}
	}
	if s.index > 0 || s.isForeseen {
		lists = append(lists, namesAnywhere)
	}
	// Several kinds may have one description.
	add := func(word string) {
		if !isAmong(word, list) {
			list = append(list, word)
		}
	}
	left := expected
	for _, at := range append(lists, pointNamesTable[0]) {
		for _, name := range nameListsTable[at+1:][:nameListsTable[at]] {
			set := namedTable[name]
			isMember := func(kind TokenKind) bool { return contains(set, symbolID(kind)) }
			size := len(symbolsWhere(func(symbol symbolID) bool { return contains(set, symbol) }))
			gained := filter(left, isMember)
			if len(filter(expected, isMember)) == size && (len(gained) > 1 || len(gained) == size) {
				left = filter(left, func(kind TokenKind) bool { return !isMember(kind) })
				if add(words[kindCount+name]); size == 1 {
					alone = append(alone, gained...)
				}
			}
		}
	}
	if len(left) > 0 && left[0] == 0 {
		left = append(copyOf(left[1:]), 0)
	}
	for _, kind := range left {
		add(words[kind])
	}
	return list, append(alone, left...)
}

// Nil if the best repair supplies more than tokens whose text is known.
func (m *machine) editFor(s *search) *Edit {
	r, text := s.best, ""
	if r.closeTo.number != 0 {
		places := m.items(s, r.closeTo)
		closing := closersAmong(places)
		for _, here := range places {
			endsLine := newlineKind != 0 && contains(here.first(), newlineKind)
			if !here.isOptional() && !endsLine && !isAmong(here, closing) {
				return nil
			}
		}
	}
	for _, symbol := range m.supplied(s, r) {
		own := textOf(tokenFor(symbol, s.mode))
		if own == "" {
			return nil
		}
		if isAlphanumeric(own[0]) && !(r.delete && symbol == s.meant) {
			own = " " + own + " "
		}
		text += own
	}
	if r.delete && s.found.start == s.found.end {
		return nil
	} else if r.delete {
		return &Edit{s.found.start, s.found.end, text}
	}
	// It goes after the last token, unless that would put it before a line's indentation.
	at := m.queue[m.gapBefore(m.placeOf(s.index))].start
	if at == 0 || m.scanner.input[at-1] == '\n' {
		at = s.found.start
	}
	return &Edit{at, at, text}
}

// What is wrong with a broken token, or nothing if that says no more than its text would.
func (m *machine) faultOf(s *search) (message string, edit *Edit) {
	b := s.broken
	word, rest := words[reportedKind(b.kind)], m.scanner.input[b.stop:]
	switch {
	case b.isQuoted && b.ending == "":
		return word + " is not closed", nil
	case !isLineEnd(rest) && textOf(b.kind) == "" && (b.isQuoted || rest[0] != ' '):
		_, length := firstCharacter(rest)
		return quoteInput(rest[:length]) + " cannot stand here in " + word, nil
	case !isLineEnd(rest) || !b.isQuoted:
		return "", nil
	}
	if s.hasBest && s.consumed >= quietTokens && (s.best.widen || b.end == s.found.end) {
		edit = &Edit{b.stop, b.stop, b.ending}
	}
	if len(rest) == 0 {
		return word + " is not closed before the end of input", edit
	}
	return word + " is not closed before the end of the line", edit
}

// Text up to its first invisible character, or else that character's name. The first character that
// is not ASCII gets its code point, since it may look like one that is.
func quoteInput(text []byte) string {
	note, at := "", 0
	for count := 0; count < mostQuoted; count++ {
		character, length := firstCharacter(text[at:])
		if columnsOf(character) == invisible || character == ' ' || character == '`' {
			break
		}
		if at += length; note == "" && character > 0x7F {
			note = fmt.Sprintf(" (%U)", character)
		}
	}
	switch first, _ := firstCharacter(text); {
	case at == len(text):
		return "`" + string(text) + "`" + note
	case at > 0:
		return "`" + string(text[:at]) + "...`" + note
	case first == '\n' || first == '\r' && len(text) > 1 && text[1] == '\n':
		return "end of line"
	case first == '`':
		return "a backquote"
	case first == ' ':
		return "a space"
	case first >= 0:
		return fmt.Sprintf("%U", first)
	}
	return fmt.Sprintf("0x%02X (not UTF-8)", text[0])
}

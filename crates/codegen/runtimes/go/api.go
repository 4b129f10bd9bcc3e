// ellkay:begin preamble

package main

import (
	"fmt"
	"io"
)

// ellkay:end

// TokenKind is a kind of token.
type TokenKind uint16

// The kinds of token.
const (
	// ellkay:begin tokens
	TokenEof TokenKind = iota
	// ellkay:end
)

// String gives the kind's name in the grammar.
func (k TokenKind) String() string {
	if int(k) >= len(tokenNames) {
		return fmt.Sprintf("TokenKind(%d)", uint16(k))
	}
	return tokenNames[k]
}

// NodeKind is a kind of node.
type NodeKind uint16

// The kinds of node.
const (
	// ellkay:begin nodes
	NodeRoot NodeKind = iota
	// ellkay:end
)

// String gives the kind's name in the grammar.
func (k NodeKind) String() string {
	if int(k) >= len(nodeNames) {
		return fmt.Sprintf("NodeKind(%d)", uint16(k))
	}
	return nodeNames[k]
}

// Entry is a rule that a parse can start from.
type Entry uint16

// The entry points. The first is the default.
const (
	// ellkay:begin entries
	EntryTokens Entry = iota
	// ellkay:end
)

// Options adjusts a parse. The zero value gives the defaults.
type Options struct {
	// Entry is the rule to start from.
	Entry Entry
	// SkipTrivia leaves trivia out of tokens and events. A tree always keeps it.
	SkipTrivia bool
	// MaxDepth limits the parser's stack and the mode stack. The default is 1,000,000 entries.
	MaxDepth int
	// MaxWork limits the steps that deferred decisions take for each token, on average. The default
	// is 1,000.
	MaxWork int

	// Keys are required, so that options can be added.
	_ struct{}
}

func (o Options) limit() int {
	if o.MaxDepth <= 0 {
		return 1_000_000
	}
	return o.MaxDepth
}

// Token is a stretch of the input. Start and End are byte offsets.
type Token struct {
	Kind TokenKind
	// Trivia says that rules never see the token.
	Trivia     bool
	Start, End int
}

// Text gives the token's text, from the input that it was found in.
func (t Token) Text(input []byte) string {
	return string(input[t.Start:t.End])
}

// Lexer steps through an input's tokens.
type Lexer struct {
	scanner    scanner
	skipTrivia bool
	current    item
	// ellkay:if rescans
	// Only a parse can tell what the tokens are, if some may be scanned again.
	parser *Parser
	// ellkay:endif
}

// NewLexer returns a Lexer that stands before the first token. If the grammar has instead_of, it
// gives the tokens and garbage of a parse with the default Entry and MaxWork.
func NewLexer(input []byte, options Options) *Lexer {
	// ellkay:if rescans
	if len(contextRescansTable) > 0 {
		options.Entry, options.MaxWork = 0, 0
		return &Lexer{parser: NewParser(input, options)}
	}
	// ellkay:endif
	return &Lexer{scanner: newScanner(input, options.limit()), skipTrivia: options.SkipTrivia}
}

// Next advances to the next token, and reports whether there is one.
func (l *Lexer) Next() bool {
	// ellkay:if rescans
	if l.parser != nil {
		return l.nextParsed()
	}
	// ellkay:endif
	for {
		l.current = l.scanner.next()
		if l.current.role == roleReal {
			return l.current.symbol.kind() != 0
		}
		if l.current.role == roleTrivia && !l.skipTrivia {
			return true
		}
	}
}

// ellkay:if rescans
func (l *Lexer) nextParsed() bool {
	for l.parser.Next() {
		if event := l.parser.Event(); event.Kind == EventToken || event.Kind == EventGarbage {
			l.current = item{symbolID(event.Token.Kind), roleReal, event.Token.Start, event.Token.End}
			if event.Token.Trivia {
				l.current.role = roleTrivia
			}
			return true
		}
	}
	l.current = item{}
	return false
}

// ellkay:endif
// Token gives the token that Next advanced to.
func (l *Lexer) Token() Token {
	return l.current.token()
}

// EventKind says what an Event is.
type EventKind uint8

// The kinds of event.
const (
	// EventEnter opens a node.
	EventEnter EventKind = iota
	// EventWrap opens a node whose first child is the node that has just closed.
	EventWrap
	// EventExit closes the innermost open node.
	EventExit
	// EventToken is a token that the grammar consumed, or trivia.
	EventToken
	// EventGarbage is a token that recovery passed over.
	EventGarbage
	// EventError is a syntax error.
	EventError
)

// String gives the word that begins an event's line.
func (k EventKind) String() string {
	if k > EventError {
		return fmt.Sprintf("EventKind(%d)", uint8(k))
	}
	return [...]string{"enter", "wrap", "exit", "token", "garbage", "error"}[k]
}

// Event is one step of a parse. Events are balanced, and their tokens and garbage spell the input.
type Event struct {
	Kind EventKind
	// Node is set for EventEnter, EventWrap and EventExit.
	Node NodeKind
	// Token is set for EventToken and EventGarbage.
	Token Token
	// Err is set for EventError.
	Err *Error
}

// String gives the event's line in "ellkay parse --format events".
func (e Event) String() string {
	switch e.Kind {
	case EventToken, EventGarbage:
		return fmt.Sprintf("%v %d..%d %v", e.Kind, e.Token.Start, e.Token.End, e.Token.Kind)
	case EventError:
		return fmt.Sprintf("error %d..%d %v", e.Err.Start, e.Err.End, e.Err)
	}
	return e.Kind.String() + " " + e.Node.String()
}

// Parser steps through the events of a parse.
type Parser struct {
	machine machine
	// The place of the current event in machine.out.
	current int
}

// NewParser returns a Parser that stands before the first event. It panics if options.Entry is
// not one of this package's constants.
func NewParser(input []byte, options Options) *Parser {
	return &Parser{machine: newMachine(input, options)}
}

// ReadParser reads all of a reader, and returns a Parser for it. The error is the reader's.
func ReadParser(reader io.Reader, options Options) (*Parser, error) {
	input, err := io.ReadAll(reader)
	if err != nil {
		return nil, err
	}
	return NewParser(input, options), nil
}

// Input gives the bytes that are being parsed.
func (p *Parser) Input() []byte {
	return p.machine.scanner.input
}

// Next advances to the next event, and reports whether there is one.
func (p *Parser) Next() bool {
	p.current++
	return p.current < len(p.machine.out) || p.refill()
}

// Out of line, so that Next is small enough to be inlined.
//
//go:noinline
func (p *Parser) refill() bool {
	p.current = 0
	p.machine.run()
	return len(p.machine.out) > 0
}

// Event gives the event that Next advanced to. It may be called only after Next returned true.
func (p *Parser) Event() Event {
	return p.machine.out[p.current]
}

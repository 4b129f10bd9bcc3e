// The Go API, item by item.
package main

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"
	"testing/iotest"

	"example/calc"
	lexer "example/words"
)

var (
	sum     = []byte("1 + 2\n")
	binding = []byte("let é = 1\n")
	formula = calc.Options{Entry: calc.EntryFormulaLine}
)

// These types can be compared, and so be keys.
var (
	_ map[calc.Token]calc.Entry
	_ map[calc.Event]calc.EventKind
	_ map[calc.Child]calc.ErrorKind
	_ map[calc.Opener]calc.NodeKind
	_ map[calc.Position]calc.TokenKind
	_ map[calc.Options]bool
)

func same[T any](actual, expected T) {
	if !reflect.DeepEqual(actual, expected) {
		panic(fmt.Sprintf("%v is not %v", actual, expected))
	}
}

func tokensOf(tokens *calc.Lexer) (all []calc.Token) {
	for tokens.Next() {
		all = append(all, tokens.Token())
	}
	return all
}

func eventsOf(parser *calc.Parser) (all []calc.Event) {
	for parser.Next() {
		all = append(all, parser.Event())
	}
	return all
}

func kinds() {
	same(fmt.Sprint(calc.TokenEof, calc.TokenBom, calc.TokenUnmatched), "EOF BOM ?")
	same(calc.TokenNoteStart.String()+calc.TokenLBracket.String(), `NOTE_START"["`)
	same(calc.NodeFormulaLine.String(), "formula_line")
	same(fmt.Sprint(calc.EventEnter, calc.EventWrap, calc.EventExit), "enter wrap exit")
	same(fmt.Sprint(calc.EventToken, calc.EventGarbage), "token garbage")
	same(calc.EventError.String(), "error")
	same(calc.Options{}.Entry, calc.EntryProgram)
}

func tokens() {
	all := tokensOf(calc.NewLexer(binding, calc.Options{}))
	same(len(all), 8)
	same(all[1], calc.Token{Kind: calc.TokenSpace, Trivia: true, Start: 3, End: 4})
	same(all[2].Text(binding), "é")
	same(tokensOf(calc.NewLexer(binding, calc.Options{SkipTrivia: true}))[1], all[2])
	deep := tokensOf(calc.NewLexer([]byte("{{{{{{"), calc.Options{MaxDepth: 4}))
	same(deep[3], calc.Token{Kind: calc.TokenUnmatched, Start: 3, End: 6})
}

func events() {
	all := eventsOf(calc.NewParser(sum, formula))
	same(fmt.Sprint(all), `[enter formula_line enter number token 0..1 NUMBER exit number `+
		`wrap sum token 1..2 SPACE token 2..3 "+" token 3..4 SPACE enter number token 4..5 NUMBER `+
		`exit number exit sum token 5..6 NEWLINE exit formula_line]`)
	same(all[4].Kind, calc.EventWrap)
	same(all[4].Node, calc.NodeSum)
	same(all[4].String(), "wrap sum")
	same(all[6].Token.Kind, calc.TokenPlus)
	same(len(eventsOf(calc.NewParser(sum, calc.Options{Entry: formula.Entry, SkipTrivia: true}))), 12)

	parser, err := calc.ReadParser(strings.NewReader(string(sum)), formula)
	same(err, nil)
	same(parser.Input(), sum)
	same(eventsOf(parser), all)
	_, err = calc.ReadParser(iotest.ErrReader(io.ErrClosedPipe), formula)
	same(errors.Is(err, io.ErrClosedPipe), true)

	var unmatched []calc.Event
	for _, event := range eventsOf(calc.NewParser([]byte("1 $\n"), formula)) {
		if event.Kind == calc.EventError || event.Kind == calc.EventGarbage {
			unmatched = append(unmatched, event)
		}
	}
	same(unmatched[0].String(), "error 2..3 "+unmatched[0].Err.Error())
	same(unmatched[1].String(), "garbage 2..3 ?")
}

func fault(text string, maxDepth int, kind calc.ErrorKind, start int) *calc.Error {
	first := calc.Parse([]byte(text), calc.Options{MaxDepth: maxDepth}).Errors[0]
	same(first.Kind, kind)
	same(first.Start, start)
	return first
}

func faults() {
	first := fault("let x = (1\n", 0, calc.Unexpected, 10)
	same(first.End, 11)
	same(first.Found, calc.TokenNewline)
	same(first.Expected, []calc.TokenKind{calc.TokenRParen, calc.TokenPlus, calc.TokenMinus})
	same(first.Opener, &calc.Opener{Kind: calc.TokenLParen, Start: 8})
	message := error(first).Error()
	same(message != "" && !strings.Contains(message, "\n"), true)

	same(fault("do\n    let x = 1\n  let y = 2\n", 0, calc.BadDedent, 19).Opener, nil)
	fault("{ a", 0, calc.UnclosedTrivia, 3)
	fault("{{{{{{", 4, calc.TooDeep, 3)
}

func trees() {
	var tree *calc.Tree = calc.Parse(sum, formula)
	same(tree.Input, sum)
	same(len(tree.Errors), 0)
	var children []calc.Child = tree.Root.Children
	var node *calc.Node = children[0].Node
	same(node.Kind, calc.NodeSum)
	same([]int{node.Start, node.End, len(children)}, []int{0, 5, 2})
	same(node.Text(sum), "1 + 2")
	same(children[1].Node, nil)

	trail := ""
	tree.Root.Walk(func(child calc.Child) bool {
		if child.Node == nil {
			trail += child.Token.Text(sum)
			return true
		}
		trail += "<" + child.Node.Kind.String() + ">"
		return child.Node.Kind != calc.NodeNumber
	})
	same(trail, "<sum><number> + <number>\n")

	read, err := calc.ReadTree(strings.NewReader(string(sum)), formula)
	same(err, nil)
	same(read.Root.Text(read.Input), "1 + 2\n")
	_, err = calc.ReadTree(iotest.ErrReader(io.ErrClosedPipe), formula)
	same(errors.Is(err, io.ErrClosedPipe), true)

	root := lexer.Parse([]byte("a!"), lexer.Options{}).Root
	same(root.Kind, lexer.NodeRoot)
	same(root.Children[0].Token.Kind, lexer.TokenWord)
	same([]bool{root.Children[0].Garbage, root.Children[1].Garbage}, []bool{false, true})
}

func positions() {
	var index *calc.LineIndex = calc.NewLineIndex([]byte("a\r\né😀b\rc"))
	same(index.Position(9), calc.Position{Line: 2, Column: 3})
	same(index.Position(99).String(), "3:2")
}

func main() {
	kinds()
	tokens()
	events()
	faults()
	trees()
	positions()
}

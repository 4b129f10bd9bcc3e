// The API of generated packages, with several in one program.
package main

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"testing/iotest"

	"example/json"
	"example/lexer"
	"example/palindromes"
	"example/script"
	"example/slashes"
)

func same(t *testing.T, wanted string, got ...any) {
	t.Helper()
	if line := strings.TrimSuffix(fmt.Sprintln(got...), "\n"); line != wanted {
		t.Errorf("got %s, wanted %s", line, wanted)
	}
}

func TestTokens(t *testing.T) {
	input := []byte(`"é" 1`)
	list := func(options json.Options) (found []any) {
		for tokens := json.NewLexer(input, options); tokens.Next(); {
			found = append(found, tokens.Token(), tokens.Token().Text(input))
		}
		return found
	}
	same(t, `{STRING false 0 4} "é" {WS true 4 5}   {NUMBER false 5 6} 1`, list(json.Options{})...)
	same(t, `{STRING false 0 4} "é" {NUMBER false 5 6} 1`, list(json.Options{SkipTrivia: true})...)
}

func TestTokensThatOnlyAParseCanTell(t *testing.T) {
	var found []any
	for tokens := slashes.NewLexer([]byte("/a/ /a/ a"), slashes.Options{SkipTrivia: true}); tokens.Next(); {
		found = append(found, tokens.Token().Kind)
	}
	same(t, `R "/" "a" "/" "a"`, found...)
}

func TestEventsFromAReaderAndAnotherEntryPoint(t *testing.T) {
	options := json.Options{Entry: json.EntryMember, SkipTrivia: true}
	parser, err := json.ReadParser(strings.NewReader(`"a": 1`), options)
	var events []any
	for parser.Next() {
		events = append(events, parser.Event())
	}
	same(t, `enter member token 0..3 STRING token 3..4 ":" token 5..6 NUMBER exit member`, events...)
	same(t, `<nil> false "a": 1`, err, parser.Next(), string(parser.Input()))
}

func TestAReadersErrorIsPassedOn(t *testing.T) {
	_, err := json.ReadTree(iotest.ErrReader(errors.New("broken")), json.Options{})
	same(t, "broken", err)
}

func TestErrorsAreData(t *testing.T) {
	found := json.Parse([]byte(" [1"), json.Options{}).Errors
	err := found[0]
	same(t, `1 true 3 3 EOF {"[" 1}`, len(found), err.Kind == json.Unexpected, err.Start, err.End, err.Found, *err.Opener)
	same(t, `["," "]"]`, err.Expected)
}

func TestATreeKeepsEveryByte(t *testing.T) {
	tree := json.Parse([]byte(" [1, @, [2]] "), json.Options{SkipTrivia: true})
	var text, garbage, nodes string
	tree.Root.Walk(func(child json.Child) bool {
		if child.Node != nil {
			nodes += "<" + child.Node.Text(tree.Input) + ">"
		} else if text += child.Token.Text(tree.Input); child.Garbage {
			garbage += child.Token.Text(tree.Input)
		}
		return true
	})
	same(t, string(tree.Input), text)
	same(t, "document 0 13 @ <[1, @, [2]]><[2]>", tree.Root.Kind, tree.Root.Start, tree.Root.End, garbage, nodes)
	visits := 0
	tree.Root.Walk(func(json.Child) bool { visits++; return false })
	same(t, "3", visits)
}

func TestAnOperatorWrapsItsOperand(t *testing.T) {
	tree := script.Parse([]byte("x = 1-2-3"), script.Options{})
	var nodes []string
	tree.Root.Walk(func(child script.Child) bool {
		if child.Node != nil {
			nodes = append(nodes, child.Node.Text(tree.Input))
		}
		return true
	})
	same(t, "[1-2-3 1-2 1 2 3]", nodes[len(nodes)-5:])
}

func TestAGrammarWithoutRulesHasARoot(t *testing.T) {
	root := lexer.Parse([]byte("x 1"), lexer.Options{}).Root
	same(t, "true 3", root.Kind == lexer.NodeRoot, len(root.Children))
}

func TestLimits(t *testing.T) {
	deep := []byte(strings.Repeat("[", 50) + strings.Repeat("]", 50))
	found := json.Parse(deep, json.Options{MaxDepth: 10}).Errors
	same(t, "0 1 true", len(json.Parse(deep, json.Options{}).Errors), len(found), found[0].Kind == json.TooDeep)
	faults := lexer.Parse([]byte(strings.Repeat("(*", 50)), lexer.Options{MaxDepth: 10}).Errors
	same(t, "1 true 18", len(faults), faults[0].Kind == lexer.TooDeep, faults[0].Start)
}

func TestTheLimitOnWork(t *testing.T) {
	input := []byte(strings.Repeat("a", 201))
	count := func(options palindromes.Options) int { return len(palindromes.Parse(input, options).Errors) }
	same(t, "0 0", count(palindromes.Options{}), count(palindromes.Options{MaxWork: math.MaxInt}))
	tree := palindromes.Parse(input, palindromes.Options{MaxWork: 10})
	err := tree.Errors[0]
	same(t, "true 0 201", err.Kind == palindromes.TooAmbiguous, err.Start, tree.Root.End)
	same(t, "`p` has more readings here than the limit on work allows (max work)", err)
	same(t, "0", len(json.Parse([]byte("[1]"), json.Options{MaxWork: 1}).Errors))
}

func TestLines(t *testing.T) {
	index := json.NewLineIndex([]byte("\ufeffa\r\né\rb\n\xff" + strings.Repeat("é", 300)))
	var places []any
	for _, offset := range []int{0, 4, 6, 7, 8, 9, 12, 412, 999} {
		places = append(places, index.Position(offset))
	}
	same(t, "1:1 1:2 2:1 2:1 2:2 3:1 4:2 4:202 4:302", places...)
}

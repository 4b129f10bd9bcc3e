// Answers requests as crates/ellkay/tests/oracles/ports/transcript.rs describes.
package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"strings"

	"probe/sample"
)

var out = bufio.NewWriter(os.Stdout)

// By node kind, the labels to ask for.
var labels []string

func showToken(token sample.Token, isGarbage bool) {
	tag, trivia := "token", 0
	if isGarbage {
		tag = "garbage"
	}
	if token.Trivia {
		trivia = 1
	}
	fmt.Fprintf(out, "%s %d %d %d %d\n", tag, token.Kind, token.Start, token.End, trivia)
}

func showError(err *sample.Error) {
	var opener sample.Opener
	if err.Opener != nil {
		opener = *err.Opener
	}
	fmt.Fprintf(out, "error %d %d %d %d %d %d", err.Kind, err.Start, err.End, err.Found, opener.Kind, opener.Start)
	for _, kind := range err.Expected {
		fmt.Fprintf(out, " %d", kind)
	}
	fmt.Fprintf(out, "\n%v\n", err)
}

func showEvents(text []byte, options sample.Options) {
	for parser := sample.NewParser(text, options); parser.Next(); {
		switch event := parser.Event(); event.Kind {
		case sample.EventError:
			showError(event.Err)
		case sample.EventToken, sample.EventGarbage:
			showToken(event.Token, event.Kind == sample.EventGarbage)
		default:
			fmt.Fprintf(out, "%v %d\n", event.Kind, event.Node)
		}
	}
}

func span(child sample.Child) string {
	if child.Node != nil {
		return fmt.Sprint(child.Node.Start, child.Node.End)
	}
	return fmt.Sprint(child.Token.Start, child.Token.End)
}

func showPlace(offset int, tree *sample.Tree, lines *sample.LineIndex) {
	if token, parent := tree.TokenAt(offset); parent != nil {
		fmt.Fprintln(out, "at", span(token), parent.Start, parent.End)
	}
	or := func(offset int, exists bool) int {
		if !exists {
			return -1
		}
		return offset
	}
	plain, wide := lines.Position(offset), lines.UTF16Position(offset)
	fmt.Fprintln(out, "place", wide.Line, wide.Column,
		or(lines.UTF16Offset(wide)),
		or(lines.Offset(sample.Position{Line: plain.Line, Column: plain.Column + 1})),
		or(lines.UTF16Offset(sample.Position{Line: wide.Line, Column: wide.Column + 1})),
		or(lines.Offset(sample.Position{Line: plain.Line + 1, Column: plain.Column})))
}

func showNode(node, parent *sample.Node) {
	if node.Parent() != parent {
		panic("wrong parent")
	}
	fmt.Fprintf(out, "node %d %d %d\n", node.Kind, node.Start, node.End)
	for _, label := range strings.Fields(labels[node.Kind]) {
		var spans []string
		if first, found := node.Field(label); found {
			spans = append(spans, span(first))
		}
		for _, child := range node.Fields(label) {
			spans = append(spans, span(child))
		}
		if spans != nil {
			fmt.Fprintln(out, "field", label, strings.Join(spans, " "))
		}
	}
	for _, child := range node.Children {
		if child.Node != nil {
			showNode(child.Node, node)
		} else {
			showToken(child.Token, child.Garbage)
		}
	}
	fmt.Fprintln(out, "close")
}

func showCompletion(found sample.Completion) {
	fmt.Fprintf(out, "complete %d %d", found.Start, found.End)
	for _, kind := range found.Tokens {
		fmt.Fprintf(out, " %d", kind)
	}
	fmt.Fprint(out, "\nrules")
	for _, kind := range found.Rules {
		fmt.Fprintf(out, " %d", kind)
	}
	fmt.Fprintln(out)
	for _, literal := range found.Literals {
		fmt.Fprintf(out, "literal %d %s\n", literal.Kind, literal.Text)
	}
}

func answer(text []byte, options sample.Options) {
	lines := sample.NewLineIndex(text)
	for lexer := sample.NewLexer(text, options); lexer.Next(); {
		token := lexer.Token()
		showToken(token, false)
		middle := lines.Position((token.Start + token.End) / 2)
		fmt.Fprintln(out, "middle", middle.Line, middle.Column)
	}
	showEvents(text, options)
	options.SkipTrivia = true
	showEvents(text, options)
	tree := sample.Parse(text, options)
	showNode(tree.Root, nil)
	size := 0
	tree.Root.Walk(func(child sample.Child) bool {
		size++
		return child.Node != nil && child.Node.End%3 != 0
	})
	fmt.Fprintln(out, "walk", size)
	for offset := 0; offset < len(text); offset += len(text)/16 + 1 {
		showPlace(offset, tree, lines)
	}
	showPlace(len(text), tree, lines)
	for _, err := range tree.Errors {
		showError(err)
	}
	for _, err := range tree.Errors {
		if err.Edit != nil {
			fmt.Fprintf(out, "edit %d %d %s\n", err.Edit.Start, err.Edit.End, err.Edit.Text)
		}
		fmt.Fprint(out, lines.Snippet(err))
	}
	if options.MaxDepth == 1_000_000 && options.MaxWork == 1000 {
		showCompletion(sample.Complete(text, len(text)%512/2, options))
		showCompletion(sample.Complete(text, len(text)%512, options))
	}
	fmt.Fprintln(out, "answered")
}

func main() {
	defer out.Flush()
	file, err := os.ReadFile("labels")
	if err != nil {
		panic(err)
	}
	labels = strings.Split(string(file), "\n")
	for in := bufio.NewReader(os.Stdin); ; {
		var options sample.Options
		var length int
		if _, err := fmt.Fscanln(in, &options.Entry, &options.MaxDepth, &options.MaxWork, &length); err != nil {
			return
		}
		text := make([]byte, length)
		if _, err := io.ReadFull(in, text); err != nil {
			panic(err)
		}
		answer(text, options)
	}
}

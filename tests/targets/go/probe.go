// Answers requests as crates/ellkay/tests/oracles/ports/transcript.rs describes.
package main

import (
	"bufio"
	"fmt"
	"io"
	"os"

	"probe/sample"
)

var out = bufio.NewWriter(os.Stdout)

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

func showNode(node *sample.Node) {
	fmt.Fprintf(out, "node %d %d %d\n", node.Kind, node.Start, node.End)
	for _, child := range node.Children {
		if child.Node != nil {
			showNode(child.Node)
		} else {
			showToken(child.Token, child.Garbage)
		}
	}
	fmt.Fprintln(out, "close")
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
	showNode(tree.Root)
	for _, err := range tree.Errors {
		showError(err)
	}
	for _, err := range tree.Errors {
		if err.Edit != nil {
			fmt.Fprintf(out, "edit %d %d %s\n", err.Edit.Start, err.Edit.End, err.Edit.Text)
		}
		fmt.Fprint(out, lines.Snippet(err))
	}
	fmt.Fprintln(out, "end")
}

func main() {
	defer out.Flush()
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

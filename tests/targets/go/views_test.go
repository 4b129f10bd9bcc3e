package main

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"example/ast"
	"example/sums"
)

func rootOf(text string) (*ast.AstAst, []byte) {
	tree := ast.Parse([]byte(text), ast.Options{})
	return ast.AstOf(tree.Root).(*ast.AstAst), tree.Input
}

func TestAccessors(t *testing.T) {
	root, input := rootOf("o o h g b l 1 2 , . . . a s 7 n p m + - p q ;")
	if root.Class().Object() != nil || root.String() != nil || root.StaticToken() != nil {
		t.Error("an absent child is there")
	}
	if numbers := root.List()[0].List(); len(numbers) != 2 || numbers[1].Text(input) != "2" {
		t.Error(numbers)
	}
	if token := root.Type().(*ast.AstTerminal).Token; token.Text(input) != "7" {
		t.Error(token)
	}
	var wider ast.AstAny = root.L()
	if node := wider.(*ast.AstLeaf).Syntax(); node.Parent() != root.Syntax() {
		t.Error(node)
	}
	if token := root.Accept().(*ast.AstNode).Mixed().(*ast.AstTerminal).Token; token.Text(input) != "m" {
		t.Error(token)
	}
}

func TestAMissingChildIsNil(t *testing.T) {
	if cut, input := rootOf("o o h g b a s"); cut.Syntax_().Text(input) != "s" || cut.Type() != nil {
		t.Error(cut.Type())
	}
}

func TestDepthAndBounds(t *testing.T) {
	tree := sums.Parse([]byte(strings.Repeat("1+", 50_000)+"1"), sums.Options{})
	if _, parent := tree.TokenAt(0); parent.Kind != sums.NodeNumber {
		t.Error(parent.Kind)
	}
	if _, parent := tree.TokenAt(-1); parent != nil {
		t.Error("a token stands before the input")
	}
	lines := sums.NewLineIndex([]byte("a\nb"))
	if offset, _ := lines.Offset(sums.Position{Line: 2, Column: math.MaxInt}); offset != 3 {
		t.Error(offset)
	}
}

func TestParentsMakeNoCycleForJSON(t *testing.T) {
	if _, err := json.Marshal(sums.Parse([]byte("1+2"), sums.Options{})); err != nil {
		t.Error(err)
	}
}

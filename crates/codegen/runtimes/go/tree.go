// ellkay:begin imports

package main

import (
	"io"
)

// ellkay:end

// Tree is a lossless tree: the tokens below its root spell the input, whatever errors that has.
type Tree struct {
	Input  []byte
	Root   *Node
	Errors []*Error
}

// Node is a node of a Tree. Start and End are byte offsets.
type Node struct {
	Kind       NodeKind
	Start, End int
	// Children holds the nodes and tokens directly below, trivia and garbage too.
	Children []Child
}

// Child is a node or, if Node is nil, a token.
type Child struct {
	Node  *Node
	Token Token
	// Garbage says that recovery passed over the token.
	Garbage bool
}

// Text gives the node's text, from the input that it was found in.
func (n *Node) Text(input []byte) string {
	return string(input[n.Start:n.End])
}

// Walk visits all that is below the node, parents first, and does not recurse. Where visit returns
// false for a node, its children are left out.
func (n *Node) Walk(visit func(Child) bool) {
	waiting := [][]Child{n.Children}
	for len(waiting) > 0 {
		last := len(waiting) - 1
		if len(waiting[last]) == 0 {
			waiting = waiting[:last]
			continue
		}
		child := waiting[last][0]
		waiting[last] = waiting[last][1:]
		if visit(child) && child.Node != nil {
			waiting = append(waiting, child.Node.Children)
		}
	}
}

// Parse builds the tree of an input.
func Parse(input []byte, options Options) *Tree {
	options.SkipTrivia = false
	tree := &Tree{Input: input}
	// The children of all open nodes. Each node is followed by its own, which begin at its entry
	// in firsts.
	var children []Child
	var firsts []int
	offset := 0
	for parser := NewParser(input, options); parser.Next(); {
		switch event := parser.Event(); event.Kind {
		case EventEnter:
			children = append(children, Child{Node: &Node{Kind: event.Node, Start: offset}})
			firsts = append(firsts, len(children))
		case EventWrap:
			last := len(children) - 1
			operand := children[last]
			children[last].Node = &Node{Kind: event.Node, Start: operand.Node.Start}
			firsts = append(firsts, len(children))
			children = append(children, operand)
		case EventExit:
			first := firsts[len(firsts)-1]
			node := children[first-1].Node
			node.End, node.Children = offset, append([]Child(nil), children[first:]...)
			children, firsts = children[:first], firsts[:len(firsts)-1]
		case EventError:
			tree.Errors = append(tree.Errors, event.Err)
		default:
			children = append(children, Child{Token: event.Token, Garbage: event.Kind == EventGarbage})
			offset = event.Token.End
		}
	}
	tree.Root = raiseRoot(children, offset)
	return tree
}

// ReadTree reads all of a reader, and builds its tree. The error is the reader's.
func ReadTree(reader io.Reader, options Options) (*Tree, error) {
	input, err := io.ReadAll(reader)
	if err != nil {
		return nil, err
	}
	return Parse(input, options), nil
}

// The first outermost node adopts all that lies outside it.
func raiseRoot(outermost []Child, size int) *Node {
	for at, child := range outermost {
		if node := child.Node; node != nil {
			children := append(append(outermost[:at:at], node.Children...), outermost[at+1:]...)
			return &Node{Kind: node.Kind, End: size, Children: children}
		}
	}
	return &Node{End: size, Children: outermost}
}

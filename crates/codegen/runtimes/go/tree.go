// ellkay:begin imports

package main

import (
	"io"
	"sort"
)

// ellkay:end

// Recovery has left out a child here. Only Parse is given this.
const eventGap = EventError + 1

// Tree is a lossless tree: the tokens below its root spell the input, whatever errors that has.
type Tree struct {
	Input  []byte
	Root   *Node
	Errors []*Error
}

// TokenAt gives the token that holds the byte at offset, which may be trivia or garbage, and the
// node that holds the token directly. That is nil if the offset is outside the input.
func (t *Tree) TokenAt(offset int) (token Child, parent *Node) {
	if offset < 0 || offset >= t.Root.End {
		return Child{}, nil
	}
	for token.Node = t.Root; token.Node != nil; {
		parent = token.Node
		children := parent.Children
		token = children[sort.Search(len(children), func(at int) bool { return children[at].end() > offset })]
	}
	return token, parent
}

// Node is a node of a Tree. Start and End are byte offsets.
type Node struct {
	Kind       NodeKind
	Start, End int
	// Children holds the nodes and tokens directly below, trivia and garbage too.
	Children []Child

	parent *Node
	// How many children stand before each that recovery has left out. It is a pointer to keep nodes small.
	gaps *[]int
}

// Child is a node or, if Node is nil, a token.
type Child struct {
	Node  *Node
	Token Token
	// Garbage says that recovery passed over the token.
	Garbage bool
}

func (c *Child) end() int {
	if c.Node != nil {
		return c.Node.End
	}
	return c.Token.End
}

// Parent gives the node that holds this one directly, and nil for the root.
func (n *Node) Parent() *Node {
	return n.parent
}

func (n *Node) gapList() []int {
	if n.gaps == nil {
		return nil
	}
	return *n.gaps
}

func (n *Node) addGap(before int) {
	gaps := append(n.gapList(), before)
	n.gaps = &gaps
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
	firsts := []int{0}
	root := &Node{}
	open, offset, parser := root, 0, NewParser(input, options)
	parser.machine.keepsGaps = true
	for parser.Next() {
		switch event := parser.Event(); event.Kind {
		case EventEnter:
			open = &Node{Kind: event.Node, Start: offset, parent: open}
			children = append(children, Child{Node: open})
			firsts = append(firsts, len(children))
		case EventWrap:
			last := len(children) - 1
			operand := children[last]
			open = &Node{Kind: event.Node, Start: operand.Node.Start, parent: open}
			children[last].Node, operand.Node.parent = open, open
			firsts = append(firsts, len(children))
			children = append(children, operand)
		case EventExit:
			first := firsts[len(firsts)-1]
			open.End, open.Children = offset, append([]Child(nil), children[first:]...)
			open, children, firsts = open.parent, children[:first], firsts[:len(firsts)-1]
		case EventError:
			tree.Errors = append(tree.Errors, event.Err)
		case eventGap:
			open.addGap(len(children) - firsts[len(firsts)-1])
		default:
			children = append(children, Child{Token: event.Token, Garbage: event.Kind == EventGarbage})
			offset = event.Token.End
		}
	}
	root.End, root.Children = offset, children
	root.raiseFirstNode()
	tree.Root = root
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
func (n *Node) raiseFirstNode() {
	outer, gaps := n.Children, n.gapList()
	for at, child := range outer {
		first := child.Node
		if first == nil {
			continue
		}
		n.Kind, n.Children, n.gaps = first.Kind, append(append(outer[:at:at], first.Children...), outer[at+1:]...), nil
		for ; len(gaps) > 0 && gaps[0] <= at; gaps = gaps[1:] {
			n.addGap(gaps[0])
		}
		for _, before := range first.gapList() {
			n.addGap(at + before)
		}
		for _, before := range gaps {
			n.addGap(before + len(first.Children) - 1)
		}
		for _, inner := range first.Children {
			if inner.Node != nil {
				inner.Node.parent = n
			}
		}
		return
	}
}

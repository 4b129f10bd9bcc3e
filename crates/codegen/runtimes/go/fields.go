// ellkay:begin imports

package main

import (
	"sort"
)

// ellkay:end

// A node kind's record is a list in shapesTable: the offset of its edges, its number of labels, and
// for each field its label, its lookup, its kinds and its edges.

// Added to a node's kind in lists of kinds, to set it apart from a token's.
const nodeCode = 0x8000

// Field gives the first child with this label, and whether there is one.
func (n *Node) Field(label string) (Child, bool) {
	if found := n.findLabel(label, 1); len(found) > 0 {
		return *found[0], true
	}
	return Child{}, false
}

// Fields gives the children with this label, in order. A child that is missing moves no other to
// its label.
func (n *Node) Fields(label string) []Child {
	var children []Child
	for _, child := range n.findLabel(label, len(n.Children)) {
		children = append(children, *child)
	}
	return children
}

func shapeList(offset uint32) []uint32 {
	return shapesTable[offset+1:][:shapesTable[offset]]
}

func listHolds(sorted []uint32, value int) bool {
	at := sort.Search(len(sorted), func(at int) bool { return int(sorted[at]) >= value })
	return at < len(sorted) && int(sorted[at]) == value
}

// Whether the grammar asked for this child.
func (c *Child) isWanted() bool {
	return c.Node != nil || !c.Garbage && !c.Token.Trivia
}

func (c *Child) code() int {
	if c.Node != nil {
		return nodeCode + int(c.Node.Kind)
	}
	return int(c.Token.Kind)
}

func (n *Node) findLabel(label string, most int) []*Child {
	record, names := shapeList(shapesTable[n.Kind]), labelNames[:]
	for slot := 0; slot < int(record[1]); slot++ {
		if names[record[2+4*slot]] == label {
			return n.findField(slot, most)
		}
	}
	return nil
}

// The children in the field with this index. It may stop once it has the most that are wanted.
func (n *Node) findField(slot, most int) (found []*Child) {
	record := shapeList(shapesTable[n.Kind])
	field := record[2+4*slot:]
	kinds := shapeList(field[2])
	// ellkay:if aligns
	if field[1] != lookUpByKind {
		return n.findPlaced(shapeList(record[0]), int(field[1]), kinds, shapeList(field[3]))
	}
	// ellkay:endif
	for at := 0; at < len(n.Children) && len(found) < most; at++ {
		if child := &n.Children[at]; child.isWanted() && listHolds(kinds, child.code()) {
			found = append(found, child)
		}
	}
	return found
}

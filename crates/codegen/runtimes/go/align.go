// ellkay:if aligns
// ellkay:begin imports

package main

import (
	"math"
)

// ellkay:end

// Matches a node's children with its shape, an automaton that runs from state 0 to state 1.

// The lookups of a field: no other child has its kinds; only the whole rule tells; or it has a
// fixed position, which is added to this.
const lookUpByKind, lookUpAligned, lookUpAt = 0, 1, 2

// An intact node aligns at no cost. A gap takes one edge for free, but may stand for more or none.
const unusedGapCost, missingChildCost, strayChildCost, noPathCost = 1, 2, 1 << 20, math.MaxInt64 / 2

// A move is 0 to stop, or one of these plus four times its edge.
const dropChild, takeChild, passEdge = 1, 2, 3

type shapeEdge struct {
	from, to int
	// Those of the child that it takes, if it takes one.
	kinds []uint32
	// The next edge from the same state, or -1.
	next int
}

type nodeShape struct {
	edges []shapeEdge
	// By state, its first edge or -1.
	firsts []int
}

// The children that the grammar asked for, with nil where recovery has left one out.
func (n *Node) wanted() []*Child {
	wanted, gaps := make([]*Child, 0, len(n.Children)), n.gapList()
	for at := 0; at <= len(n.Children); at++ {
		for ; len(gaps) > 0 && gaps[0] == at; gaps = gaps[1:] {
			wanted = append(wanted, nil)
		}
		if at < len(n.Children) && n.Children[at].isWanted() {
			wanted = append(wanted, &n.Children[at])
		}
	}
	return wanted
}

func (n *Node) findPlaced(words []uint32, lookup int, kinds, edges []uint32) (found []*Child) {
	children := n.wanted()
	for at := 0; lookup >= lookUpAt && (at == len(children) || children[at] != nil); at++ {
		if at == len(children) || at == lookup-lookUpAt && !listHolds(kinds, children[at].code()) {
			return nil
		} else if at == lookup-lookUpAt {
			return children[at : at+1]
		}
	}
	shape := unpackShape(words)
	taken, isIntact := shape.firstPath(children)
	if !isIntact {
		taken = shape.cheapestPath(children)
	}
	for at, child := range children {
		if child != nil && listHolds(edges, taken[at]) && listHolds(kinds, child.code()) {
			found = append(found, child)
		}
	}
	return found
}

func unpackShape(words []uint32) nodeShape {
	shape := nodeShape{edges: make([]shapeEdge, len(words)/3)}
	for edge := len(shape.edges) - 1; edge >= 0; edge-- {
		from, to := int(words[3*edge]), int(words[3*edge+1])
		for len(shape.firsts) <= from || len(shape.firsts) <= to {
			shape.firsts = append(shape.firsts, -1)
		}
		shape.edges[edge] = shapeEdge{from, to, shapeList(words[3*edge+2]), shape.firsts[from]}
		shape.firsts[from] = edge
	}
	return shape
}

// The edge that takes each child of an intact node. Depth-first in the order of the edges, it finds
// the path that the parser took.
func (s nodeShape) firstPath(children []*Child) (taken []int, isIntact bool) {
	seen := make([]bool, (len(children)+1)*len(s.firsts))
	var path []int
	for edge := s.firsts[0]; edge >= 0 || len(path) > 0; {
		if edge < 0 {
			edge, path = path[len(path)-1], path[:len(path)-1]
			if len(s.edges[edge].kinds) > 0 {
				taken = taken[:len(taken)-1]
			}
			edge = s.edges[edge].next
			continue
		}
		it, after := s.edges[edge], len(taken)
		fits := len(it.kinds) == 0
		if !fits && after < len(children) && children[after] != nil {
			fits, after = listHolds(it.kinds, children[after].code()), after+1
		}
		if !fits || seen[after*len(s.firsts)+it.to] {
			edge = it.next
			continue
		}
		seen[after*len(s.firsts)+it.to], path = true, append(path, edge)
		if after > len(taken) {
			taken = append(taken, edge)
		}
		if it.to == 1 && after == len(children) {
			return taken, true
		}
		edge = s.firsts[it.to]
	}
	return nil, false
}

// The edge that takes each child of a broken node, or -1. It is Viterbi's algorithm, run backward so
// that among equals an earlier edge wins.
func (s nodeShape) cheapestPath(children []*Child) []int {
	states := len(s.firsts)
	moves, costs, later := make([]int32, (len(children)+1)*states), make([]int64, states), make([]int64, states)
	for position := len(children); position >= 0; position-- {
		offer := func(state int, cost int64, move int) bool {
			isBetter := cost < costs[state]
			if isBetter {
				costs[state], moves[position*states+state] = cost, int32(move)
			}
			return isBetter
		}
		costs, later = later, costs
		for state := range costs {
			costs[state] = noPathCost
		}
		if position == len(children) {
			costs[1] = 0
		} else {
			child, penalty := children[position], int64(strayChildCost)
			if child == nil {
				penalty = unusedGapCost
			}
			for edge, it := range s.edges {
				if len(it.kinds) > 0 && (child == nil || listHolds(it.kinds, child.code())) {
					offer(it.from, later[it.to], 4*edge+takeChild)
				}
			}
			for state, cost := range later {
				offer(state, cost+penalty, dropChild)
			}
		}
		// Edges are in the grammar's order, so going backward settles all but loops at once.
		for changed := true; changed; {
			changed = false
			for edge := len(s.edges) - 1; edge >= 0; edge-- {
				it := s.edges[edge]
				cost := costs[it.to]
				if len(it.kinds) > 0 {
					cost += missingChildCost
				}
				changed = offer(it.from, cost, 4*edge+passEdge) || changed
			}
		}
	}
	taken := make([]int, 0, len(children))
	for state := 0; len(taken) < len(children); {
		move := int(moves[len(taken)*states+state])
		if move%4 == takeChild {
			taken = append(taken, move/4)
		} else if move%4 != passEdge {
			taken = append(taken, -1)
			continue
		}
		state = s.edges[move/4].to
	}
	return taken
}

// ellkay:endif

// ellkay:if defers
// ellkay:begin imports

package main

// ellkay:end

// The stacks of all threads as one graph, in which a node has an edge to each of its callers.
// Threads that call a rule at the same token share a fresh node, whose number is the callee's. Once
// the token is consumed the node is kept. Kept nodes with the same single edge become one, so
// threads with the same future meet.

const firstKeptNode = threadCallees

type thread struct {
	step, node, cell uint32
	// Keeps an operator that an inner loop passed over from an outer one.
	floor uint32
}

// A caller's step to go on at, its node and its cell. Until a thread leaves a node of the machine's
// stack, its parent is noRecord and its cell says how many frames it stands for.
type stackEdge struct {
	step, parent, cell uint32
	// The node's next edge, in stackGraph.edges.
	next uint32
}

type stackNode struct {
	edge stackEdge
	// Whether it is a frame of the log. Otherwise its choices just continue those of its caller.
	isFrame bool
	// Whether one path leads from it to the machine's stack, and whether it is a part of that.
	isSingle, isReal bool
	// Its latest visit, if that one names it.
	visit uint32
	// Of a kept node: the list of the nodes whose only edge leads to it.
	child, sibling uint32
}

// A thread that came to a step in this round.
type stepVisit struct {
	thread
	// In firsts the round, and in visits the node's visit before this one.
	link uint32
}

type stackGraph struct {
	log choiceLog
	// The fresh node of each callee, and then the kept nodes, each after its callers' unless real.
	nodes []stackNode
	edges []stackEdge
	// By callee: the round in which its fresh node was made, and the node that keeps it.
	fresh []struct{ round, kept uint32 }
	// Counts up whenever all visits are to be forgotten.
	round uint32
	// The first visit to each step, which spares a search, and the others in a list for each node.
	firsts, visits []stepVisit
	// The nodes that keep has yet to come back to, each with its next edge.
	waiting [][2]uint32
}

func (g *stackGraph) clear() {
	if g.nodes == nil {
		g.resetRounds()
		g.nodes = make([]stackNode, firstKeptNode, firstKeptNode+1)
	}
	g.nodes, g.edges = g.nodes[:firstKeptNode], g.edges[:0]
	g.log.clear()
}

func (g *stackGraph) resetRounds() {
	g.fresh = make([]struct{ round, kept uint32 }, firstKeptNode)
	g.firsts, g.round = make([]stepVisit, len(threadStepsTable)/4), 0
}

func (g *stackGraph) beginToken() {
	if g.round > noRecord/2 {
		g.resetRounds()
	}
	g.forgetVisits()
}

func (g *stackGraph) forgetVisits() {
	g.round++
	g.visits = g.visits[:0]
}

// A node for the lowest depth frames of the machine's stack.
func (g *stackGraph) addReal(depth int, child uint32) uint32 {
	edge := stackEdge{stepReturn, noRecord, uint32(depth), noRecord}
	g.nodes = append(g.nodes, stackNode{edge, false, true, true, noRecord, child, noRecord})
	return uint32(len(g.nodes) - 1)
}

// Whether the thread is the first at its step and node. If not, the first takes it over.
func (g *stackGraph) visit(t thread) bool {
	first := &g.firsts[t.step]
	if first.link != g.round {
		first.thread, first.link = t, g.round
		return true
	}
	if first.node == t.node && first.floor == t.floor {
		g.log.merge(first.cell, t.cell)
		return false
	}
	return g.visitNode(t)
}

// As visit, for a step that many nodes come to.
func (g *stackGraph) visitNode(t thread) bool {
	latest := g.latestVisit(t.node)
	for at := latest; at != noRecord; at = g.visits[at].link {
		if earlier := &g.visits[at]; earlier.step == t.step && earlier.floor == t.floor {
			g.log.merge(earlier.cell, t.cell)
			return false
		}
	}
	g.nodes[t.node].visit = uint32(len(g.visits))
	g.visits = append(g.visits, stepVisit{})
	visit := &g.visits[len(g.visits)-1]
	visit.thread, visit.link = t, latest
	return true
}

func (g *stackGraph) latestVisit(node uint32) uint32 {
	if latest := g.nodes[node].visit; latest < uint32(len(g.visits)) && g.visits[latest].node == node {
		return latest
	}
	return noRecord
}

// Makes the callee's fresh node, with this edge. False if it has one already.
func (g *stackGraph) open(callee uint32, edge stackEdge) bool {
	fresh, node := &g.fresh[callee], &g.nodes[callee]
	if fresh.round == g.round {
		return false
	}
	fresh.round, fresh.kept = g.round, noRecord
	node.edge, node.isFrame = edge, false
	return true
}

// Adds a caller to a fresh node. If the callee has matched nothing already, it returns at once.
func (g *stackGraph) join(callee uint32, edge stackEdge, todo []thread) []thread {
	node := &g.nodes[callee]
	edge.next, node.edge.next = node.edge.next, uint32(len(g.edges))
	g.edges = append(g.edges, edge)
	if !node.isFrame {
		return todo
	}
	for at := g.latestVisit(callee); at != noRecord; at = g.visits[at].link {
		if t := g.visits[at].thread; t.step == stepReturn {
			cell := g.log.add(edge.cell, t.cell, node.edge.cell)
			todo = append(todo, thread{edge.step, edge.parent, cell, t.floor})
		}
	}
	return todo
}

// The kept node for any node, or noRecord.
func (g *stackGraph) kept(node uint32) uint32 {
	if node < firstKeptNode {
		return g.fresh[node].kept
	}
	return node
}

// Keeps a fresh node and its callers, once their token is consumed.
func (g *stackGraph) keep(id uint32) uint32 {
	for edge := g.nodes[id].edge; ; {
		if g.kept(edge.parent) == noRecord {
			g.waiting = append(g.waiting, [2]uint32{id, edge.next})
			id, edge = edge.parent, g.nodes[edge.parent].edge
			continue
		}
		next := edge.next
		for next == noRecord {
			kept, last := g.keepOne(id), len(g.waiting)-1
			g.fresh[id].kept = kept
			if last < 0 {
				return kept
			}
			id, next, g.waiting = g.waiting[last][0], g.waiting[last][1], g.waiting[:last]
		}
		edge = g.edges[next]
	}
}

// Keeps a node whose callers are kept.
func (g *stackGraph) keepOne(id uint32) uint32 {
	edge, isFrame := g.nodes[id].edge, g.nodes[id].isFrame
	edge.parent = g.kept(edge.parent)
	if edge.next != noRecord {
		edge.next = g.keepEdges(edge, isFrame)
		isFrame = isFrame || edge.next != noRecord
	}
	kept, parent, sibling := uint32(len(g.nodes)), &g.nodes[edge.parent], uint32(noRecord)
	if !isFrame {
		for twin := parent.child; twin != noRecord; twin = g.nodes[twin].sibling {
			if g.nodes[twin].edge.step == edge.step {
				return twin
			}
		}
		sibling, parent.child = parent.child, kept
	}
	isSingle := edge.next == noRecord && parent.isSingle
	g.nodes = append(g.nodes, stackNode{})
	node := &g.nodes[kept]
	node.edge, node.isFrame, node.isSingle = edge, isFrame, isSingle
	node.visit, node.child, node.sibling = noRecord, noRecord, sibling
	return kept
}

// Leads the edges after first to kept nodes, and gives the list of those that differ. Once a node
// has returned, cells name its callers' cells, and those must stay as they are.
func (g *stackGraph) keepEdges(first stackEdge, hasReturned bool) uint32 {
	g.forgetVisits()
	g.visit(thread{first.step, first.parent, first.cell, 0})
	list := uint32(noRecord)
	for at := first.next; at != noRecord; {
		edge := g.edges[at]
		parent := g.kept(edge.parent)
		if hasReturned || g.visit(thread{edge.step, parent, edge.cell, 0}) {
			g.edges[at], list = stackEdge{edge.step, parent, edge.cell, list}, at
		}
		at = edge.next
	}
	return list
}

// Appends what the thread becomes in each caller of its node, if it returns.
func (g *stackGraph) callers(t thread, threads []thread) []thread {
	node := &g.nodes[t.node]
	for edge := node.edge; ; edge = g.edges[edge.next] {
		cell := t.cell
		if node.isFrame {
			cell = g.log.add(edge.cell, t.cell, node.edge.cell)
		}
		threads = append(threads, thread{edge.step, edge.parent, cell, t.floor})
		if edge.next == noRecord {
			return threads
		}
	}
}

// ellkay:endif

// ellkay:if defers
// ellkay:begin imports

package main

import (
	"math"
)

// ellkay:end

// What threads chose, and which of several ways to one place wins. A thread's history is a chain of
// cells back to the root. Where threads meet both histories are kept, and only a survivor's are
// judged. The Rust runtime's parser/deferred explains deferred decisions at length.

const (
	rootCell = 0
	// No cell, node, edge or visit.
	noRecord = math.MaxUint32
)

// A cell's tag. Anything less makes it a call of a rule that callers share. The tag is then the
// callee's base, where its cells begin, and other is its last cell.
const (
	// other is the arm that was taken.
	tagChoice = noRecord - 1 - iota
	// other is how many soft keywords were read as names.
	tagCost
	// before and other are two ways to one place.
	tagMerge
)

type logCell struct {
	before, other, tag uint32
}

// A cell as one frame's backward pass found it.
type logMark struct {
	pass uint32
	// The first of the cells that come directly after it, and the next of those that it is among.
	child, sibling uint32
}

type choiceLog struct {
	cells               []logCell
	hasCosts, hasMerges bool
	marks               []logMark
	pass                uint32
	todo, calls         []uint32
}

func (l *choiceLog) clear() {
	l.cells = append(l.cells[:0], logCell{noRecord, 0, tagCost})
	l.hasCosts, l.hasMerges = false, false
	if l.pass > noRecord/2 {
		l.marks, l.pass = nil, 0
	}
}

func (l *choiceLog) add(before, other, tag uint32) uint32 {
	l.cells = append(l.cells, logCell{before, other, tag})
	return uint32(len(l.cells) - 1)
}

// Makes kept stand for newcomer too. Its thread may have gone on, so it is changed in place.
func (l *choiceLog) merge(kept, newcomer uint32) {
	l.cells = append(l.cells, l.cells[kept])
	l.cells[kept] = logCell{uint32(len(l.cells) - 1), newcomer, tagMerge}
	l.hasMerges = true
}

// Cuts each merge down to the side that reads fewer soft keywords as names, if one does.
func (l *choiceLog) dropDearer(last uint32) {
	// Each is 1 + the cost of the cell's history within its frame, or 0 until that is known.
	costs := make([]uint32, len(l.cells))
	costOf := func(cell, base uint32) (cost uint32, isKnown bool) {
		if cell == base {
			return 0, true
		}
		return costs[cell] - 1, costs[cell] != 0
	}
	for todo := [][2]uint32{{last, rootCell}}; len(todo) > 0 && last != rootCell; {
		id, base := todo[len(todo)-1][0], todo[len(todo)-1][1]
		cell := l.cells[id]
		one, hasOne := costOf(cell.before, base)
		two, hasTwo, otherBase := cell.other, true, cell.tag
		switch cell.tag {
		case tagChoice:
			two = 0
		case tagCost:
		case tagMerge:
			otherBase = base
			fallthrough
		default:
			two, hasTwo = costOf(cell.other, otherBase)
		}
		switch {
		case !hasOne:
			todo = append(todo, [2]uint32{cell.before, base})
			continue
		case !hasTwo:
			todo = append(todo, [2]uint32{cell.other, otherBase})
			continue
		case cell.tag != tagMerge:
			one += two
		case one < two:
			l.cells[id] = logCell{cell.before, 0, tagCost}
		case two < one:
			l.cells[id], one = logCell{cell.other, 0, tagCost}, two
		}
		costs[id], todo = 1+one, todo[:len(todo)-1]
	}
}

// Appends the arms of the history that wins among those that end at last. A pass backwards finds
// the cells that lead there, and a walk forwards takes the earliest arm wherever they part.
func (l *choiceLog) settle(last uint32, arms []uint32) []uint32 {
	if l.hasCosts && l.hasMerges {
		l.dropDearer(last)
	}
	if missing := len(l.cells) - len(l.marks); missing > 0 {
		l.marks = append(l.marks, make([]logMark, missing)...)
	}
	cells, marks := l.cells, l.marks
	l.pass++
	l.reach(last, rootCell)
	for at, next := uint32(rootCell), l.link(rootCell); ; {
		if next == noRecord {
			if len(l.calls) == 0 {
				return arms
			}
			// The frame has ended at at, which tells the caller which of its ways goes on.
			next, l.calls = l.calls[len(l.calls)-1], l.calls[:len(l.calls)-1]
			for cells[next].other != at {
				next = marks[next].sibling
			}
		} else if tag := cells[next].tag; tag == tagChoice {
			for rival := marks[next].sibling; rival != noRecord; rival = marks[rival].sibling {
				if cells[rival].other < cells[next].other {
					next = rival
				}
			}
			arms = append(arms, cells[next].other)
		} else if tag < tagMerge {
			// One call, which may have ended at several tokens. Its own choices tell.
			l.calls = append(l.calls, next)
			for l.pass++; next != noRecord; next = marks[next].sibling {
				l.reach(cells[next].other, tag)
			}
			at, next = tag, l.link(tag)
			continue
		}
		at, next = next, marks[next].child
	}
}

func (l *choiceLog) reach(id, base uint32) {
	if id != base && l.marks[id].pass != l.pass {
		l.marks[id] = logMark{l.pass, noRecord, noRecord}
		l.todo = append(l.todo, id)
	}
}

// Links all that leads from base to the cells reached so far, and gives the first child of base.
// Its own mark is left alone, since it belongs to a caller's frame.
func (l *choiceLog) link(base uint32) uint32 {
	first := uint32(noRecord)
	for len(l.todo) > 0 {
		id := l.todo[len(l.todo)-1]
		l.todo = l.todo[:len(l.todo)-1]
		cell, children := l.cells[id], &first
		if cell.before != base {
			l.reach(cell.before, base)
			children = &l.marks[cell.before].child
		}
		l.marks[id].sibling, *children = *children, id
		if cell.tag == tagMerge {
			l.reach(cell.other, base)
			l.marks[cell.other].child = id
		}
	}
	return first
}

// ellkay:endif

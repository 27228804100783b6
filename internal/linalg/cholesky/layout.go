package cholesky

import (
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/linalg/poll"
	"github.com/miqp/miqp/internal/linalg/sparse"
)

// layout is a pattern in the making. Its nodes are the single columns, followed by the fronts.
type layout struct {
	pattern *Pattern
	memory  *arena.Arena
	nodes   []node
	homes   []home // by row of the matrix
	// leafRows will hold the inParent of every leaf.
	leafRows []int32
	pairs    int
}

type node struct {
	parent int32
	// met is the last row of L that had an entry here, counted from one, and place is where in the node it was put.
	met, place int32
	// filled counts the rows so far.
	filled int32
	// cursor is the next free place in targets for a thin column, and in leafRows for a leaf.
	cursor int32
	kind   kind
}

// home says that a column of L belongs to a node, and where its entries start.
type home struct{ node, start int32 }

// newLayout sizes everything, and allocates no more than the order of the matrix.
func newLayout(t *tree) *layout {
	n, kinds := len(t.order), t.kinds()
	top, singles, fronts := t.tops(kinds), 0, 0
	for j, k := range kinds {
		if k != frontColumn {
			singles++
		} else if int(top[j]) == j {
			fronts++
		}
	}
	p := &Pattern{n: n, columns: arena.Make[column](t.memory, singles)[:0]}
	l := &layout{pattern: p, memory: t.memory, nodes: arena.Make[node](t.memory, singles+fronts), homes: arena.Make[home](t.memory, n)}
	for j, k := range kinds {
		if k == frontColumn {
			continue
		}
		length := int(t.length[j])
		l.homes[t.order[j]] = home{int32(len(p.columns)), int32(p.entries)}
		l.nodes[len(p.columns)] = node{kind: k, cursor: int32(l.pairs)}
		p.entries += length
		p.columns = append(p.columns, column{t.order[j], int32(p.entries)})
		p.effort += int64(40 + 20*length + length*length)
		if k == thinColumn {
			l.pairs += length * (length - 1) / 2
		}
	}
	p.effort += int64(6 * l.pairs)
	l.placeFronts(t, kinds, top)
	for j, parent := range t.parent {
		if parent != none && int(top[j]) == j {
			l.nodes[l.homes[t.order[j]].node].parent = l.homes[t.order[parent]].node
		}
	}
	return l
}

func (l *layout) ints(n int) []int32 { return arena.Make[int32](l.memory, n) }

// placeFronts numbers the fronts so that each subtree is a run that ends in its root, and gives them their memory.
func (l *layout) placeFronts(t *tree, kinds []kind, top []int32) {
	p := l.pattern
	p.fronts = make([]front, len(l.nodes)-len(p.columns))
	if len(p.fronts) == 0 {
		return
	}
	// All three are indexed by a front's top column.
	width, subtree, free := l.ints(p.n), l.ints(p.n), l.ints(p.n)
	for j, k := range kinds {
		if k != frontColumn {
			continue
		}
		width[top[j]]++
		if int(top[j]) == j {
			subtree[j]++
			if t.parent[j] != none {
				subtree[top[t.parent[j]]] += subtree[j]
			}
		}
	}
	number, pivots, roots := subtree, l.ints(p.n-len(p.columns)), int32(len(p.fronts))
	for j := p.n - 1; j >= 0; j-- {
		if width[j] == 0 {
			continue
		}
		room, above := &roots, &front{}
		if t.parent[j] != none {
			room, above = &free[top[t.parent[j]]], &p.fronts[number[top[t.parent[j]]]]
		}
		*room, number[j], free[j] = *room-subtree[j], *room-1, *room-1
		above.children = append(above.children, number[j])
		// Until fill runs, only the length of below matters, and any slice will do.
		p.fronts[number[j]] = front{pivots: arena.Cut(&pivots, int(width[j]))[:0], below: t.length[:t.length[j]], stack: 1 - above.stack}
		l.nodes[len(p.columns)+int(number[j])].kind = frontColumn
	}
	for j, k := range kinds {
		if k == frontColumn {
			f := &p.fronts[number[top[j]]]
			f.pivots = append(f.pivots, t.order[j])
		}
	}
	l.placePanels()
}

func (l *layout) placePanels() {
	p := l.pattern
	var used [2]int
	for k := range p.fronts {
		f := &p.fronts[k]
		width, below := f.shape()
		for i, pivot := range f.pivots {
			l.homes[pivot] = home{int32(len(p.columns) + k), int32(p.entries + i*(width+below))}
		}
		f.panel, f.update = p.entries, used[f.stack]
		p.entries, p.tallest = p.entries+width*(width+below), max(p.tallest, width+below)
		used[f.stack] += below * below
		p.stacks[f.stack] = max(p.stacks[f.stack], used[f.stack])
		for _, child := range f.children {
			used[1-f.stack] = min(used[1-f.stack], p.fronts[child].update)
		}
		p.effort += int64(3*frontCost(float64(below)) + 2*float64(width)*columnCost(float64(below+width/2)))
	}
}

// allocate makes the lists that fill writes.
func (l *layout) allocate(entries int) {
	p := l.pattern
	start, leafRows, frontRows := int32(0), int32(0), 0
	for k, c := range p.columns {
		if l.nodes[k].kind == leafColumn {
			l.nodes[k].cursor = leafRows
			leafRows += c.end - start
		}
		start = c.end
	}
	for k := range p.fronts {
		frontRows += len(p.fronts[k].below)
	}
	p.rows, p.targets, l.leafRows = l.ints(int(start)), l.ints(l.pairs), l.ints(int(leafRows))
	p.copies = arena.Make[transfer](l.memory, entries/2)[:0]
	lists := l.ints(2 * frontRows)
	for k := range p.fronts {
		f := &p.fronts[k]
		f.below, f.inParent = arena.Cut(&lists, len(f.below)), arena.Cut(&lists, len(f.below))
	}
	for k, c := range p.columns {
		if v := l.nodes[k]; v.kind == leafColumn {
			f, start := &p.fronts[int(v.parent)-len(p.columns)], l.homes[c.pivot].start
			f.leaves = append(f.leaves, leaf{c.pivot, start, l.leafRows[v.cursor:][:c.end-start]})
		}
	}
}

// fill goes through the rows of L in order, and appends each to the nodes in which it has entries.
func (l *layout) fill(a *sparse.Matrix, poller *poll.Poller) (*Pattern, error) {
	p := l.pattern
	l.allocate(len(a.Index))
	var reached []int32
	step := int32(0)
	addRow := func(row, place int32) bool {
		step++
		reached = l.reach(reached[:0], a, row, place, step)
		l.record(reached, row)
		return poller.StopsAfter(8 * len(reached))
	}
	for _, c := range p.columns {
		if addRow(c.pivot, 0) {
			return nil, ErrStopped
		}
	}
	for k := range p.fronts {
		for place, pivot := range p.fronts[k].pivots {
			if addRow(pivot, int32(place)) {
				return nil, ErrStopped
			}
		}
	}
	return p, nil
}

// reach lists the other nodes in which a row of L has entries, gives it a place in each, and maps the matrix's row there.
func (l *layout) reach(reached []int32, a *sparse.Matrix, row, place, step int32) []int32 {
	p, nodes, own := l.pattern, l.nodes, l.homes[row]
	nodes[own.node].met, nodes[own.node].place = step, place
	index, _ := a.Row(int(row))
	first := a.End[row] - int32(len(index))
	for k, j := range index {
		h := l.homes[j]
		if h.node > own.node || (h.node == own.node && h.start >= own.start) {
			continue
		}
		for at := h.node; nodes[at].met != step; at = nodes[at].parent {
			v := &nodes[at]
			v.met, v.place = step, v.filled
			if v.kind == frontColumn {
				v.place += int32(kernel.Pad(len(p.fronts[int(at)-len(p.columns)].pivots)))
			}
			reached = append(reached, at)
		}
		p.copies = append(p.copies, transfer{first + int32(k), h.start + nodes[h.node].place})
	}
	return reached
}

// record appends a row to the nodes that it reached, now that its place in each is known.
func (l *layout) record(reached []int32, row int32) {
	p, nodes := l.pattern, l.nodes
	for _, at := range reached {
		v := &nodes[at]
		if v.kind == frontColumn {
			f := &p.fronts[int(at)-len(p.columns)]
			f.below[v.filled], f.inParent[v.filled] = row, nodes[v.parent].place
			v.filled++
			continue
		}
		start := int32(0)
		if at > 0 {
			start = p.columns[at-1].end
		}
		if v.kind == leafColumn {
			l.leafRows[v.cursor] = nodes[v.parent].place
			v.cursor++
		} else {
			for _, earlier := range p.rows[start : start+v.filled] {
				h := l.homes[earlier]
				p.targets[v.cursor] = h.start + nodes[h.node].place
				v.cursor++
			}
		}
		p.rows[start+v.filled] = row
		v.filled++
	}
}

package ordering

// eliminate turns variable p into an element, and brings its neighbours up to date.
func (g *graph) eliminate(p int32) {
	pivot := &g.nodes[p]
	g.step++
	g.unlink(pivot)
	g.emit(p)
	g.formElement(pivot)
	members := g.list(pivot)
	g.measureElements(members)
	for _, i := range members {
		g.update(i, p)
	}
	weight := int32(0)
	for _, i := range members {
		if g.nodes[i].weight > 0 {
			g.mergeTwins(g.nodes[i].outside)
		}
	}
	kept := members[:0]
	for _, i := range members {
		if w := g.nodes[i].weight; w > 0 {
			kept, weight = append(kept, i), weight+w
		}
	}
	for _, i := range kept {
		v := &g.nodes[i]
		v.degree = min(v.degree+weight, g.remaining) - v.weight
		g.link(i)
	}
	pivot.length, pivot.degree = int32(len(kept)), weight
}

// formElement replaces the pivot's list by all its neighbours, and absorbs the elements through which it reached them.
func (g *graph) formElement(pivot *node) {
	if pivot.elements == 0 {
		pivot.length = int32(len(g.collect(g.list(pivot)[:0], g.list(pivot))))
		return
	}
	g.reserve(int(pivot.degree))
	list, start := g.list(pivot), int32(len(g.lists))
	for _, e := range list[:pivot.elements] {
		element := &g.nodes[e]
		g.lists = g.collect(g.lists, g.list(element))
		element.degree, element.length = none, 0
	}
	g.lists = g.collect(g.lists, list[pivot.elements:])
	pivot.start, pivot.length = start, int32(len(g.lists))-start
}

// collect appends the variables that this step has not met yet.
func (g *graph) collect(members, candidates []int32) []int32 {
	for _, i := range candidates {
		if v := &g.nodes[i]; v.weight > 0 && v.stamp != g.step {
			v.stamp, members = g.step, append(members, i)
			g.unlink(v)
		}
	}
	return members
}

// measureElements finds how much of each older element lies outside the new one.
func (g *graph) measureElements(members []int32) {
	nodes, step := g.nodes, g.step
	for _, i := range members {
		v := &nodes[i]
		weight := v.weight
		for _, e := range g.lists[v.start : v.start+v.elements] {
			element := &nodes[e]
			outside := element.outside
			if element.stamp != step {
				outside = element.degree
			}
			element.stamp, element.outside = step, outside-weight
		}
	}
}

// update prunes the list of variable i, adds element p to it, and bounds the weight of its neighbours outside p.
// A variable that has none is eliminated at once.
func (g *graph) update(i, p int32) {
	nodes, step := g.nodes, g.step
	v := &nodes[i]
	list := g.list(v)
	g.work += len(list)
	var degree, kept int
	var hash int32
	for _, e := range list[:v.elements] {
		element := &nodes[e]
		if element.outside <= 0 {
			element.degree, element.length = none, 0
			continue
		}
		list[kept] = e
		degree, hash, kept = degree+int(element.outside), hash+e, kept+1
	}
	elements := kept
	for _, j := range list[v.elements:] {
		if other := &nodes[j]; other.weight > 0 && other.stamp != step {
			list[kept] = j
			degree, hash, kept = degree+int(other.weight), hash+j, kept+1
		}
	}
	if kept == 0 {
		v.length = 0
		g.emit(i)
		return
	}
	// There is room, since the list has lost p or an element that p absorbed.
	list[kept] = list[elements]
	list[elements] = list[0]
	list[0] = p
	v.length, v.elements, v.degree = int32(kept+1), int32(elements+1), int32(min(int(v.degree), degree))
	bucket := &g.byHash[int(hash)&(len(g.byHash)-1)]
	v.outside, v.next, *bucket = hash, *bucket, i
}

// mergeTwins merges the variables in one hash bucket that have the same list, and empties the bucket.
func (g *graph) mergeTwins(hash int32) {
	bucket := &g.byHash[int(hash)&(len(g.byHash)-1)]
	for i := *bucket; i != none; i = g.nodes[i].next {
		v, marked := &g.nodes[i], false
		for before := v; before.next != none; {
			other := &g.nodes[before.next]
			alike := other.outside == v.outside && other.length == v.length && other.elements == v.elements
			if alike && !marked {
				g.mark(v)
				marked = true
			}
			if !alike || !g.allMarked(other) {
				before = other
				continue
			}
			v.weight, other.weight, other.length = v.weight+other.weight, 0, 0
			v.follower, other.follower = other.follower, v.follower
			before.next = other.next
		}
	}
	*bucket = none
}

func (g *graph) mark(v *node) {
	g.comparison++
	for _, j := range g.list(v) {
		g.seen[j] = g.comparison
	}
}

func (g *graph) allMarked(v *node) bool {
	for _, j := range g.list(v) {
		if g.seen[j] != g.comparison {
			return false
		}
	}
	return true
}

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
		if v := &g.nodes[i]; v.weight > 0 && v.next != none {
			g.mergeTwins(v.outside)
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
		*g.bucket(v.outside) = none
		v.degree = min(v.degree+weight, g.remaining) - v.weight
		g.link(i)
	}
	pivot.length, pivot.degree = int32(len(kept)), weight
}

// formElement replaces the pivot's list by all its neighbours, and absorbs the elements through which it reached them.
func (g *graph) formElement(pivot *node) {
	if pivot.elements == 0 {
		pivot.length = g.collect(pivot.start, g.list(pivot)) - pivot.start
		return
	}
	g.reserve(pivot.degree)
	list, end := g.list(pivot), g.used
	for _, e := range list[:pivot.elements] {
		element := &g.nodes[e]
		end = g.collect(end, g.list(element))
		element.degree, element.length = none, 0
	}
	end = g.collect(end, list[pivot.elements:])
	pivot.start, pivot.length, g.used = g.used, end-g.used, end
}

// collect writes to the lists, from end on, the variables that this step has not met yet. It returns the new end.
func (g *graph) collect(end int32, candidates []int32) int32 {
	for _, i := range candidates {
		if v := &g.nodes[i]; v.weight > 0 && v.stamp != g.step {
			v.stamp, g.lists[end] = g.step, i
			end++
			g.unlink(v)
		}
	}
	return end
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
	bucket := g.bucket(hash)
	v.outside, v.next, *bucket = hash, *bucket, i
}

func (g *graph) bucket(hash int32) *int32 { return &g.byHash[int(hash)&(len(g.byHash)-1)] }

// mergeTwins merges the variables in one hash bucket that have the same list, and empties the bucket.
func (g *graph) mergeTwins(hash int32) {
	bucket := g.bucket(hash)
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

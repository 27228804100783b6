package cuts

import (
	"math"
	"slices"
)

const (
	// mostHullVariables and mostHullRows limit the neighbourhood of a choice.
	mostHullVariables, mostHullRows = 8, 48
	// leastWeight is the weight below which a mode has no say in the direction of a cut.
	leastWeight = 1e-4
)

// hulls is the class of cuts from the convex hull of a choice's modes. It holds one choice's neighbourhood:
// a few variables, and the rows among those and the choice's own binaries.
// In mode m they form a small polytope P[m]. Every feasible point lies in Σ weight[m] P[m], where weight[m] is
// the mode's binary, so for any direction d the cut d·x <= Σ weight[m] max{d·y : y in P[m]} holds (Balas, 1985).
type hulls struct {
	next int // the choice at which the last round ran out of budget

	variables, rows []int32
	place           []int32 // by constraint: one more than its position among the variables or the rows, or zero

	// The polytopes, in variables that are centred on the point and divided by their scales.
	matrix    []float64 // the rows, each with a largest coefficient of 1
	rowScale  []float64
	polytopes []polytope
	bounds    []interval

	direction []float64
	lp        smallLP
	limits    []float64 // by mode
	support   inequality
}

// polytope holds bounds whose indices are positions in the neighbourhood. It leaves out the rows that cannot bind.
type polytope struct {
	weight    float64
	box, rows []interval
}

// separate offers a cut for each choice whose hull the point lies outside.
func (h *hulls) separate(s *separation) {
	if h.place == nil {
		h.place = make([]int32, int(s.n)+s.rows.Rows())
	}
	for k := range s.choices {
		i := (h.next + k) % len(s.choices)
		if s.exhausted() {
			h.next = i
			return
		}
		c := &s.choices[i]
		if len(c.modes) < 2 || !slices.ContainsFunc(c.binaries, s.fractional) {
			continue
		}
		h.findNeighbourhood(s, c)
		if len(h.variables) < 2 {
			continue
		}
		h.describeModes(s, c)
		if h.findDirection(s) {
			h.liftDirection(s, c)
		}
	}
}

// findNeighbourhood takes the rows of the choice's binaries, while there is room, and then the rows among their variables.
func (h *hulls) findNeighbourhood(s *separation, c *choice) {
	for _, j := range h.variables {
		h.place[j] = 0
	}
	for _, i := range h.rows {
		h.place[s.n+i] = 0
	}
	h.variables, h.rows = h.variables[:0], h.rows[:0]
	for _, j := range c.binaries {
		for _, k := range s.implied.of(j) {
			if row := int32(s.implications[k].Constraint) - s.n; row >= 0 {
				h.admit(s, c, row, mostHullVariables)
			}
		}
		h.admitRows(s, c, j, mostHullVariables)
	}
	for _, j := range h.variables {
		h.admitRows(s, c, j, 0)
	}
}

func (h *hulls) admitRows(s *separation, c *choice, j int32, room int) {
	rows, _ := s.columns.Row(int(j))
	for _, i := range rows[:min(len(rows), mostHullRows)] {
		h.admit(s, c, i, room)
	}
}

// admit adds row i to the neighbourhood, unless its new variables are unbounded or would number more than room with the old.
func (h *hulls) admit(s *separation, c *choice, i int32, room int) {
	index, _ := s.rows.Row(int(i))
	if h.place[s.n+i] != 0 || len(h.rows) == mostHullRows || len(index) > len(c.binaries)+2*mostHullVariables {
		return
	}
	s.work += len(index)
	known, shared := len(h.variables), false
	for _, j := range index {
		if h.place[j] != 0 {
			shared = true
			continue
		}
		if s.fixed(j) || s.integer[j] && slices.Contains(c.binaries, j) {
			continue
		}
		if len(h.variables) >= room || s.upper[j]-s.lower[j] > far {
			h.variables = h.variables[:known]
			return
		}
		h.variables = append(h.variables, j)
	}
	if !shared && len(h.variables) == known {
		return
	}
	for k := known; k < len(h.variables); k++ {
		h.place[h.variables[k]] = int32(k + 1)
	}
	h.rows = append(h.rows, i)
	h.place[s.n+i] = int32(len(h.rows))
}

// describeModes sets the polytopes.
func (h *hulls) describeModes(s *separation, c *choice) {
	n := len(h.variables)
	h.matrix, h.rowScale = zeros(h.matrix, n*len(h.rows)), zeros(h.rowScale, len(h.rows))
	for r, i := range h.rows {
		row := h.matrix[r*n:][:n]
		index, value := s.rows.Row(int(i))
		for k, j := range index {
			if at := h.place[j] - 1; at >= 0 {
				row[at] = value[k] * s.scale[j]
				h.rowScale[r] = max(h.rowScale[r], math.Abs(row[at]))
			}
		}
		for k := range row {
			row[k] /= h.rowScale[r]
		}
	}
	h.polytopes, h.bounds = h.polytopes[:0], h.bounds[:0]
	for m := range c.modes {
		s.enter(&c.modes[m])
		start := len(h.bounds)
		for k, j := range h.variables {
			h.bounds = append(h.bounds, interval{int32(k), (s.lower[j] - s.values[j]) / s.scale[j], (s.upper[j] - s.values[j]) / s.scale[j]})
		}
		for r := range h.rows {
			h.describeRow(s, r)
		}
		h.polytopes = append(h.polytopes, polytope{c.weight(&c.modes[m], s.values), h.bounds[start:][:n], h.bounds[start+n:]})
		s.undo()
	}
}

// describeRow appends the bounds of a row of the neighbourhood in the mode that has been entered, if it can bind there.
func (h *hulls) describeRow(s *separation, r int) {
	index, value := s.rows.Row(int(h.rows[r]))
	var centre, least, greatest float64
	for k, j := range index {
		low, high := value[k]*s.lower[j], value[k]*s.upper[j]
		if value[k] < 0 {
			low, high = high, low
		}
		least, greatest = least+low, greatest+high
		if h.place[j] == 0 {
			centre += low
		} else {
			centre += value[k] * s.values[j]
		}
	}
	s.work += len(index)
	lower, upper, margin := s.lower[s.n+h.rows[r]], s.upper[s.n+h.rows[r]], smallTolerance*h.rowScale[r]
	if least < lower-margin || greatest > upper+margin {
		h.bounds = append(h.bounds, interval{int32(r), (lower - centre) / h.rowScale[r], (upper - centre) / h.rowScale[r]})
	}
}

// addPolytope states a polytope in the small LP's variables from first on.
func (h *hulls) addPolytope(p *polytope, first int) {
	n := len(h.variables)
	for k, b := range p.box {
		h.lp.lower[first+k], h.lp.upper[first+k] = b.lower, b.upper
	}
	for _, b := range p.rows {
		copy(h.lp.addRow(b.lower, b.upper)[first:], h.matrix[int(b.index)*n:][:n])
	}
}

func (h *hulls) solveSmallLP(s *separation) float64 {
	bound, pivots := h.lp.solve()
	s.work += (pivots + 1) * len(h.lp.tableau) / 8
	return bound
}

// findDirection finds the point of Σ weight[m] P[m] that is nearest in the 1-norm. It reports whether that is
// far enough away, and then the multipliers of the distance are the direction of a cut.
func (h *hulls) findDirection(s *separation) bool {
	n := len(h.variables)
	columns := 2 * n
	for _, p := range h.polytopes {
		if p.weight > leastWeight {
			columns += n
		}
	}
	h.lp.reset(columns)
	for k := range n {
		row := h.lp.addRow(0, 0)
		row[2*k], row[2*k+1] = 1, -1
	}
	for k := range 2 * n {
		h.lp.cost[k], h.lp.upper[k] = 1, math.Inf(1)
	}
	first := 2 * n
	for m := range h.polytopes {
		if p := &h.polytopes[m]; p.weight > leastWeight {
			for k := range n {
				h.lp.tableau[k*columns+first+k] = p.weight
			}
			h.addPolytope(p, first)
			first += n
		}
	}
	if !(h.solveSmallLP(s) > s.extent.leastDepth) {
		return false
	}
	h.direction = zeros(h.direction, n)
	for k, multiplier := range h.lp.multipliers[columns:][:n] {
		if math.Abs(multiplier) > tight {
			h.direction[k] = -multiplier
		}
	}
	return true
}

// liftDirection offers the cut with the direction that has been found.
func (h *hulls) liftDirection(s *separation, c *choice) {
	h.limits = h.limits[:0]
	for m := range c.modes {
		h.limits = append(h.limits, h.supportOf(s, &c.modes[m], &h.polytopes[m]))
	}
	s.cut.reset(int(s.n))
	h.addDirection(s, &s.cut)
	c.limitByMode(&s.cut, h.limits)
	s.offer()
}

func (h *hulls) addDirection(s *separation, q *inequality) {
	for k, j := range h.variables {
		q.at(j).add(h.direction[k]/s.scale[j], 1)
	}
}

// supportOf returns a number that direction·x does not pass in this mode. The small LP only proposes the weights
// of the rows. The number comes from the model's own rows and the mode's bounds.
func (h *hulls) supportOf(s *separation, m *mode, p *polytope) float64 {
	q, n := &h.support, len(h.variables)
	h.lp.reset(n)
	h.addPolytope(p, 0)
	for k, d := range h.direction {
		h.lp.cost[k] = -d
	}
	h.solveSmallLP(s)
	s.enter(m)
	defer s.undo()
	q.reset(int(s.n))
	h.addDirection(s, q)
	for r, b := range p.rows {
		c, weight := s.n+h.rows[b.index], h.lp.multipliers[n+r]/h.rowScale[b.index]
		side := s.upper[c]
		if weight < 0 {
			side = s.lower[c]
		}
		if weight != 0 && !math.IsInf(side, 0) {
			s.addConstraint(q, c, -weight)
			q.limit.add(weight, side)
		}
	}
	return q.greatest(s.lower, s.upper)
}

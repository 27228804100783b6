// Package neighbourhood restricts a model to where good points are likely, by fixing most of its integers: those that
// a relaxed solution leaves whole (RENS; Berthold, 2014), those on which it agrees with the best point
// (RINS; Danna, Rothberg and Le Pape, 2005), or all but some clusters.
package neighbourhood

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/miqp/miqp/model"
)

const (
	// leastFixed is the share of the integers that must be fixed, for a neighbourhood to be much easier than the model.
	leastFixed = 0.3
	// The first neighbourhoods follow the relaxation. Later ones would differ too little, and free firstFreed of the integers.
	guided, firstFreed = 3, 0.1
)

// Series makes one neighbourhood after another. It is repeatable.
type Series struct {
	random *rand.Rand
	count  int
	freed  float64
}

// NewSeries returns a series at its start.
func NewSeries() *Series { return &Series{random: rand.New(rand.NewPCG(1, 1)), freed: firstFreed} }

// Next returns a copy of m with narrower bounds, or nil if too few integers could be fixed. Best may be nil.
func (n *Series) Next(m *model.Model, relaxed, best []float64) (restricted *model.Model, name string) {
	n.count++
	switch {
	case best == nil || n.count == 1:
		return restrict(m, func(j int) (float64, float64) { return relaxed[j], relaxed[j] }), "a search around the relaxation"
	case n.count <= guided:
		return restrict(m, func(j int) (float64, float64) { return min(relaxed[j], best[j]), max(relaxed[j], best[j]) }),
			"a search between the relaxation and the best point"
	}
	free := n.region(m, best, relaxed)
	return restrict(m, func(j int) (float64, float64) {
		if free[j] {
			return math.Inf(-1), math.Inf(1)
		}
		return best[j], best[j]
	}), "a search around the best point"
}

// Note adapts the size of the neighbourhoods to whether the last could be searched to its end.
func (n *Series) Note(finished bool) {
	const factor = 1.5
	if n.count > guided && finished {
		n.freed = min(factor*n.freed, 1-leastFixed)
	} else if n.count > guided {
		n.freed /= factor
	}
}

// restrict keeps each integer within the whole numbers around its range.
func restrict(m *model.Model, rangeOf func(j int) (from, to float64)) *model.Model {
	restricted := *m
	restricted.Variables = slices.Clone(m.Variables)
	var integers, fixed float64
	for j := range restricted.Variables {
		if v := &restricted.Variables[j]; v.Kind == model.Integer {
			from, to := rangeOf(j)
			v.Lower, v.Upper = max(v.Lower, math.Floor(from+model.Tolerance)), min(v.Upper, math.Ceil(to-model.Tolerance))
			integers++
			if v.Lower >= v.Upper {
				fixed++
			}
		}
	}
	if fixed == 0 || fixed < leastFixed*integers {
		return nil
	}
	return &restricted
}

// region marks integers to free: whole clusters of those that short rows tie together, each around one
// that the best point and the relaxed solution disagree on, or now and then around any.
func (n *Series) region(m *model.Model, best, relaxed []float64) (free []bool) {
	const shortRow, clusters = 16, 8
	rows := make([][]int32, len(m.Variables))
	for i := range m.Rows {
		if terms := m.Rows[i].Terms; len(terms) <= shortRow {
			for _, t := range terms {
				rows[t.Var] = append(rows[t.Var], int32(i))
			}
		}
	}
	var disputed, all []model.Var
	for j, v := range m.Variables {
		if v.Kind == model.Integer {
			all = append(all, model.Var(j))
			if math.Abs(best[j]-relaxed[j]) > model.Tolerance {
				disputed = append(disputed, model.Var(j))
			}
		}
	}
	if len(all) == 0 {
		return nil
	}
	free = make([]bool, len(m.Variables))
	left := int(n.freed*float64(len(all))) + 1
	cluster := left/clusters + 1
	for tries := 0; left > 0 && tries < len(all); tries++ {
		from := disputed
		if len(from) == 0 || n.random.IntN(4) == 0 {
			from = all
		}
		queue, room := []model.Var{from[n.random.IntN(len(from))]}, cluster
		for k := 0; k < len(queue) && room > 0; k++ {
			j := queue[k]
			if free[j] {
				continue
			}
			free[j] = true
			if m.Variables[j].Kind == model.Integer {
				left, room = left-1, room-1
			}
			for _, i := range rows[j] {
				for _, t := range m.Rows[i].Terms {
					if !free[t.Var] {
						queue = append(queue, t.Var)
					}
				}
			}
		}
	}
	return free
}

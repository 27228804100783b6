package horizon

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/model"
)

// halfRow is Σ terms <= upper.
type halfRow struct {
	name     string
	terms    []model.Term
	upper    float64
	flipped  bool // it is the lower side of its row
	dynamics bool
}

func negated(terms []model.Term) []model.Term {
	terms = slices.Clone(terms)
	for i := range terms {
		terms[i].Coef *= -1
	}
	return terms
}

func halves(row model.Row) []halfRow {
	var both []halfRow
	row.Terms = slices.DeleteFunc(slices.Clone(row.Terms), func(t model.Term) bool { return t.Coef == 0 })
	if numeric.Finite(row.Upper) {
		both = append(both, halfRow{name: row.Name, terms: row.Terms, upper: row.Upper})
	}
	if numeric.Finite(row.Lower) {
		both = append(both, halfRow{name: row.Name, terms: negated(row.Terms), upper: -row.Lower, flipped: true})
	}
	if len(both) == 2 {
		both[0].name, both[1].name = row.Name+".max", row.Name+".min"
	}
	return both
}

// box holds, for variable v, an upper bound on x at 2v and an upper bound on -x at 2v+1.
type box []float64

func boxOf(m *model.Model) box {
	var b box
	for _, v := range m.Variables {
		b = append(b, v.Upper, -v.Lower)
	}
	return b
}

// face returns the entry of a box that bounds t from above.
func face(t model.Term) int {
	if t.Coef < 0 {
		return 2*int(t.Var) + 1
	}
	return 2 * int(t.Var)
}

// most returns the largest value of the sum within the box and the tighter bounds, which are by face.
func (b box) most(terms []model.Term, tighter map[int]float64) (sum float64) {
	for _, t := range terms {
		bound, ok := tighter[face(t)]
		if !ok {
			bound = b[face(t)]
		}
		if math.IsInf(bound, 1) {
			return bound
		}
		sum += math.Abs(t.Coef) * bound
	}
	return sum
}

// implied returns, by face, the bounds that the rows improve. It leaves out the dynamics,
// through which a state would seem limited only because the horizon is finite.
func (b box) implied(rows []halfRow) map[int]float64 {
	bounds := map[int]float64{}
	for _, row := range rows {
		if row.dynamics {
			continue
		}
		for i, t := range row.terms {
			room := row.upper
			for j, other := range row.terms {
				if j != i {
					room += math.Abs(other.Coef) * b[face(other)^1]
				}
			}
			room /= math.Abs(t.Coef)
			if old, ok := bounds[face(t)]; room < b[face(t)] && numeric.Finite(room) && (!ok || room < old) {
				bounds[face(t)] = room
			}
		}
	}
	return bounds
}

// narrow applies the bounds that hold whichever of the branches does, and reports whether an open face was closed.
func (b box) narrow(branches [][]halfRow) (closed bool) {
	hull := b.implied(branches[0])
	for _, rows := range branches[1:] {
		bounds := b.implied(rows)
		for f, bound := range hull {
			if other, ok := bounds[f]; ok {
				hull[f] = max(bound, other)
			} else {
				delete(hull, f)
			}
		}
	}
	for f, bound := range hull {
		closed = closed || math.IsInf(b[f], 1)
		b[f] = bound
	}
	return closed
}

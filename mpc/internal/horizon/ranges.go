package horizon

import (
	"math"

	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/expr"
)

// box holds, for variable v, an upper bound on x at 2v and an upper bound on -x at 2v+1.
type box []float64

// face returns the entry of a box that bounds t from above.
func face(t model.Term) int {
	if t.Coef < 0 {
		return 2*int(t.Var) + 1
	}
	return 2 * int(t.Var)
}

// most returns the largest value of the sum, or a term that has none.
func (b box) most(terms []model.Term) (sum float64, open *model.Term) {
	for i, t := range terms {
		if math.IsInf(b[face(t)], 1) {
			return 0, &terms[i]
		}
		sum += math.Abs(t.Coef) * b[face(t)]
	}
	return sum, nil
}

// implied returns the bounds that the rows put on the open faces of b.
func (b box) implied(rows []halfRow) map[int]float64 {
	bounds := map[int]float64{}
	for _, row := range rows {
		for i, t := range row.terms {
			if !math.IsInf(b[face(t)], 1) {
				continue
			}
			room := row.upper
			for j, other := range row.terms {
				if j != i {
					room += math.Abs(other.Coef) * b[face(other)^1]
				}
			}
			room /= math.Abs(t.Coef)
			if old, ok := bounds[face(t)]; expr.Finite(room) && (!ok || room < old) {
				bounds[face(t)] = room
			}
		}
	}
	return bounds
}

// close bounds each open face that every branch bounds. One of the branches must hold.
func (b box) close(branches [][]halfRow) (changed bool) {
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
		b[f] = bound
	}
	return len(hull) > 0
}

// ranges returns a box that holds every feasible point of m. A limit that is not stated on a signal is
// derived from the constraints where they give one, but not from the dynamics, over which it would grow stage by stage.
func (p *Problem) ranges(m *model.Model) box {
	b := make(box, 0, 2*len(m.Variables))
	for _, v := range m.Variables {
		b = append(b, v.Upper, -v.Lower)
	}
	// Widening what is measured to its limits keeps the constants, and so the matrix, the same from step to step.
	b.widen(p.states[0], p.system.States)
	b.widen(p.previous, p.system.Inputs)
	disjunctions := p.disjunctions(m)
	for changed := true; changed; {
		changed = false
		for _, branches := range disjunctions {
			changed = b.close(branches) || changed
		}
	}
	return b
}

func (b box) widen(variables []model.Var, signals []Variable) {
	for i, v := range variables {
		for side, limit := range []float64{signals[i].Max, -signals[i].Min} {
			if v != none && expr.Finite(limit) {
				b[2*int(v)+side] = max(b[2*int(v)+side], limit)
			}
		}
	}
}

// disjunctions groups the rows of m, other than the dynamics, into sets of branches of which one holds.
func (p *Problem) disjunctions(m *model.Model) [][][]halfRow {
	var always []halfRow
	switched := map[model.Condition][]halfRow{}
	for r, row := range m.Rows {
		switch rule := p.ruleOfRow[r]; {
		case rule == nil || rule.Expr.Uses(expr.Next):
		case row.If == nil:
			always = append(always, halves(row)...)
		default:
			switched[*row.If] = append(switched[*row.If], halves(row)...)
		}
	}
	all := [][][]halfRow{{always}}
	add := func(conditions ...model.Condition) {
		var branches [][]halfRow
		for _, c := range conditions {
			branches = append(branches, switched[c])
		}
		if len(branches) > 0 && len(branches[0]) > 0 {
			all = append(all, branches)
		}
	}
	for v := range model.Var(len(m.Variables)) {
		add(model.Condition{Var: v, Value: true}, model.Condition{Var: v})
	}
	for _, stages := range p.modes {
		for _, conditions := range stages {
			add(conditions...)
		}
	}
	return all
}

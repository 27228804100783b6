package presolve

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/model"
)

const (
	// tieBreakingCost is the share of the mean curvature below which a binary's cost cannot shape the relaxation.
	tieBreakingCost = 2e-3
	// hopelessBigM is the ratio between a binary's coefficient and all others past which its row relaxes to nothing.
	hopelessBigM = 1e5
)

func (r *Reduction) assignRoles(options *Options) {
	anyBinary := false
	for j := range r.Roles {
		switch lower, upper := options.Lower[j], options.Upper[j]; {
		case lower == upper:
			r.Roles[j] = Fixed
		case lower == 0 && upper == 1 && r.Model.Variables[j].Kind == model.Integer:
			r.Roles[j], anyBinary = Gate, true
		}
	}
	if anyBinary {
		r.demoteWeighted(options)
		for changed := true; changed && !options.stopped(); {
			changed = r.demoteEntangled(options)
		}
		r.findGateOfRows(options)
	}
}

func (r *Reduction) demote(j model.Var) {
	if r.Roles[j] == Gate {
		r.Roles[j] = Kept
	}
}

// demoteWeighted keeps in the QP the binaries whose cost can make the relaxation stronger, or all of them.
// One with a hopeless big-M stays out in any case.
func (r *Reduction) demoteWeighted(options *Options) {
	m, cost := r.Model, r.origin // not yet in use
	var curvature, curved float64
	roles := r.Roles
	for _, p := range m.Quadratic {
		switch {
		case p.I != p.J:
			if roles[p.I] == Gate || roles[p.J] == Gate {
				r.demote(p.I)
				r.demote(p.J)
			}
		case r.Roles[p.I] == Gate:
			cost[p.I] += p.Coef
		case m.Variables[p.I].Kind == model.Continuous:
			curvature, curved = curvature+math.Abs(p.Coef), curved+1
		}
	}
	for _, p := range options.Addend {
		r.demote(p.First)
		r.demote(p.Second)
	}
	var hopeless []bool
	for j, role := range r.Roles {
		if role == Gate && (options.Ordered == nil || !options.Ordered[j]) &&
			(options.KeepGates || math.Abs(cost[j]+m.Variables[j].Cost)*max(curved, 1) > tieBreakingCost*curvature) {
			if hopeless == nil {
				hopeless = r.hopelessBinaries()
			}
			if !hopeless[j] {
				r.Roles[j] = Kept
			}
		}
	}
	clear(cost)
}

// hopelessBinaries marks the variables that have a huge big-M.
func (r *Reduction) hopelessBinaries() []bool {
	marked := arena.Make[bool](r.arena, len(r.Roles))
	for i := range r.Model.Rows {
		var largest model.Term
		second := 0.0
		for _, t := range r.Model.Rows[i].Terms {
			if size := math.Abs(t.Coef); size > largest.Coef {
				second, largest = largest.Coef, t.Var.Times(size)
			} else if size > second {
				second = size
			}
		}
		if second > 0 && largest.Coef > hopelessBigM*second {
			marked[largest.Var] = true
		}
	}
	return marked
}

// count returns how many terms of a row are on gates, and how many on variables of the QP.
func (r *Reduction) count(row *model.Row) (gates, others int) {
	for _, t := range row.Terms {
		switch r.Roles[t.Var] {
		case Gate:
			gates++
		case Fixed:
		default:
			others++
		}
	}
	return gates, others
}

// demoteEntangled keeps in the QP the binaries of rows that are neither among gates alone
// nor an inequality with one gate. It reports whether there were any.
func (r *Reduction) demoteEntangled(options *Options) (changed bool) {
	for i := range r.Model.Rows {
		if options.redundant(i) {
			continue
		}
		row := &r.Model.Rows[i]
		gates, others := r.count(row)
		if gates > 0 && (row.If != nil || (others > 0 && (gates > 1 || row.Lower == row.Upper))) {
			for _, t := range row.Terms {
				r.demote(t.Var)
			}
			changed = true
		}
	}
	return changed
}

// findGateOfRows notes each row's gate. Rows among several gates are left to propagation.
func (r *Reduction) findGateOfRows(options *Options) {
	for _, role := range r.Roles {
		if role == Gate {
			r.gateOf = arena.Make[model.Term](r.arena, len(r.Rows))
			break
		}
	}
	for i := range r.gateOf {
		if options.redundant(i) {
			continue
		}
		gates := 0
		for _, t := range r.Model.Rows[i].Terms {
			if r.Roles[t.Var] == Gate {
				r.gateOf[i] = t
				gates++
			}
		}
		if gates > 1 {
			r.Rows[i].Index = ignored
		}
	}
}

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
			r.Roles[j], anyBinary = Switch, true
		}
	}
	if anyBinary {
		r.demoteWeighted(options.KeepSwitches)
		for r.demoteEntangled(options) && !options.stopped() {
			continue
		}
		r.findSwitchOfRows(options)
	}
}

func (r *Reduction) demote(j model.Var) {
	if r.Roles[j] == Switch {
		r.Roles[j] = Kept
	}
}

// demoteWeighted keeps in the QP the binaries whose cost can make the relaxation stronger, or all of them.
// One with a hopeless big-M stays out in any case.
func (r *Reduction) demoteWeighted(all bool) {
	m, cost := r.Model, r.work
	var curvature, curved float64
	roles := r.Roles
	for _, p := range m.Quadratic {
		switch {
		case p.I != p.J:
			if roles[p.I] == Switch || roles[p.J] == Switch {
				r.demote(p.I)
				r.demote(p.J)
			}
		case r.Roles[p.I] == Switch:
			cost[p.I] += p.Coef
		case m.Variables[p.I].Kind == model.Continuous:
			curvature, curved = curvature+math.Abs(p.Coef), curved+1
		}
	}
	for _, p := range r.Addend.Products {
		r.demote(p.I)
		r.demote(p.J)
	}
	var hopeless []bool
	for j, role := range r.Roles {
		if role == Switch && (all || math.Abs(cost[j]+m.Variables[j].Cost)*max(curved, 1) > tieBreakingCost*curvature) {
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

// count returns how many terms of a row are on switches, and how many on variables of the QP.
func (r *Reduction) count(row *model.Row) (switches, others int) {
	for _, t := range row.Terms {
		switch r.Roles[t.Var] {
		case Switch:
			switches++
		case Fixed:
		default:
			others++
		}
	}
	return switches, others
}

// demoteEntangled keeps in the QP the binaries of rows that are neither among switches alone
// nor an inequality with one switch. It reports whether there were any.
func (r *Reduction) demoteEntangled(options *Options) (changed bool) {
	for i := range r.Model.Rows {
		if options.Redundant != nil && options.Redundant[i] {
			continue
		}
		row := &r.Model.Rows[i]
		switches, others := r.count(row)
		if switches > 0 && (row.If != nil || (others > 0 && (switches > 1 || row.Lower == row.Upper))) {
			for _, t := range row.Terms {
				r.demote(t.Var)
			}
			changed = true
		}
	}
	return changed
}

// findSwitchOfRows notes each row's switch. Rows among several switches are left to propagation.
func (r *Reduction) findSwitchOfRows(options *Options) {
	for _, role := range r.Roles {
		if role == Switch {
			r.switchOf = arena.Make[model.Term](r.arena, len(r.Rows))
			break
		}
	}
	for i := range r.switchOf {
		if options.Redundant != nil && options.Redundant[i] {
			continue
		}
		switches := 0
		for _, t := range r.Model.Rows[i].Terms {
			if r.Roles[t.Var] == Switch {
				r.switchOf[i] = t
				switches++
			}
		}
		if switches > 1 {
			r.Rows[i].Index = ignored
		}
	}
}

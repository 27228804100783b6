package presolve

import (
	"math"
	"slices"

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
	gates := 0
	for j := range r.Roles {
		switch lower, upper := options.Lower[j], options.Upper[j]; {
		case lower == upper:
			r.Roles[j] = Fixed
		case lower == 0 && upper == 1 && r.Model.Variables[j].Kind == model.Integer:
			r.Roles[j] = Gate
			gates++
		}
	}
	if gates > 0 {
		r.demoteWeighted(options, gates)
	}
	for slices.Contains(r.Roles, Gate) {
		demoted := r.findGateOfRows(options)
		if !demoted || options.stopped() {
			return
		}
		clear(r.Rows)
	}
	r.gateOf = nil
}

// demote returns how many gates it has put into the QP.
func (r *Reduction) demote(j model.Var) int {
	if r.Roles[j] != Gate {
		return 0
	}
	r.Roles[j] = Kept
	return 1
}

// demoteWeighted keeps in the QP the binaries whose cost can make the relaxation stronger, or all of them.
// One with a hopeless big-M stays out in any case.
func (r *Reduction) demoteWeighted(options *Options, gates int) {
	m, cost := r.Model, r.origin // not yet in use
	var curvature, curved float64
	roles, products := r.Roles, m.Quadratic
	for k := 0; k < len(products) && gates > 0; k++ {
		switch p := &products[k]; {
		case p.I != p.J:
			if roles[p.I] == Gate || roles[p.J] == Gate {
				gates -= r.demote(p.I) + r.demote(p.J)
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

// findGateOfRows notes each row's gate. Rows among several gates are left to propagation. It keeps in the QP
// the binaries of rows that are neither that nor an inequality with one gate, and if there were any its notes are void.
func (r *Reduction) findGateOfRows(options *Options) (demoted bool) {
	r.gateOf = arena.Zeros(r.arena, r.gateOf, len(r.Rows))
	roles := r.Roles
	for i := range r.Model.Rows {
		if options.redundant(i) {
			continue
		}
		row, gates, others := &r.Model.Rows[i], 0, false
		for k := range row.Terms {
			switch roles[row.Terms[k].Var] {
			case Kept:
				others = true
			case Gate:
				r.gateOf[i] = row.Terms[k]
				gates++
			case Fixed:
			}
		}
		switch {
		case gates > 0 && (row.If != nil || (others && (gates > 1 || row.Lower == row.Upper))):
			for _, t := range row.Terms {
				r.demote(t.Var)
			}
			demoted = true
		case gates > 1:
			r.Rows[i].Index = ignored
		}
	}
	return demoted
}

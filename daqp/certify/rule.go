package certify

import (
	"context"
	"slices"

	"github.com/miqp/miqp/daqp"
)

// This file and step.go are the pivot rule of daqp.Settings.Certifiable, run on functions instead of numbers.
// Each comparison that the solver makes becomes a cut of the cell.

// path is the solver's state, common to all the parameters of a cell.
type path struct {
	cell   cell
	basis  basis
	pivots []daqp.Pivot
	priced []uint64 // the fingerprints of the working sets priced so far
}

func (p path) after(s *side, added bool) path {
	p.pivots = append(slices.Clip(p.pivots), daqp.Pivot{Active: s.Active, Added: added})
	return p
}

// candidate is a side outside the working set, with its violation over |M_i|.
type candidate struct {
	*side
	violation affine
}

// excess is positive where the solver regards the side as violated.
func (c candidate) excess() affine { return c.violation.plus(-c.tolerance) }

// start sets aside the parameters that are infeasible on sight, and prices the rest.
func (e *explorer) start(ctx context.Context, p path) error {
	for _, contradiction := range e.dual.contradictions {
		if err := e.finishWhere(ctx, p, true, contradiction.times(-1)); err != nil {
			return err
		}
		var ok bool
		var err error
		p.cell, ok, err = e.domain.cut(ctx, p.cell, contradiction)
		if !ok {
			return err
		}
	}
	return e.price(ctx, p)
}

// price is steps 5 to 7 of Algorithm 1: stop if nothing is violated, else add the most violated side.
func (e *explorer) price(ctx context.Context, p path) error {
	// The objective rises from one pricing to the next, so only rounding can bring a working set back.
	fingerprint := p.basis.fingerprint()
	if slices.Contains(p.priced, fingerprint) {
		return e.breakdown(ctx, p.cell, "rounding makes the pivots cycle, which a larger radius or tolerance may cure,")
	}
	p.priced = append(slices.Clip(p.priced), fingerprint)
	coordinates, multipliers := p.basis.stationary()
	candidates, excesses, err := e.violable(ctx, p, coordinates)
	if err != nil {
		return err
	}
	for i, c := range candidates {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		cells, err := e.whereChosen(ctx, p.cell, c, slices.Concat(candidates[:i], candidates[i+1:]))
		if err != nil {
			return err
		}
		for _, chosen := range cells {
			next := p.after(c.side, true)
			next.cell = chosen
			if err := e.fork(func() error { return e.step(ctx, next, c, multipliers) }); err != nil {
				return err
			}
		}
	}
	return e.finishWhere(ctx, p, false, excesses...)
}

// violable returns the sides that are violated somewhere in the cell. No other can affect the choice.
func (e *explorer) violable(ctx context.Context, p path, coordinates []affine) ([]candidate, []affine, error) {
	var outside []candidate
	var excesses []affine
	for _, s := range e.dual.sides {
		if !p.basis.holds(s.Index) {
			c := candidate{side: s, violation: p.basis.violation(s, coordinates)}
			outside, excesses = append(outside, c), append(excesses, c.excess())
		}
	}
	violated, err := e.domain.positiveSomewhere(ctx, p.cell, excesses)
	kept := 0
	for i, yes := range violated {
		if yes {
			outside[kept], excesses[kept] = outside[i], excesses[i]
			kept++
		}
	}
	return outside[:kept], excesses[:kept], err
}

// whereChosen returns the cells in which c is violated and beats every violated rival.
//
// That set need not be convex. The tolerance is in each row's own units, so a rival with a
// shorter M_i can have the larger scaled violation and yet be within tolerance. Unless that
// band is thin, as it is for small tolerances, it becomes a cell of its own.
func (e *explorer) whereChosen(ctx context.Context, whole cell, c candidate, rivals []candidate) ([]cell, error) {
	conditions := []affine{c.excess().times(-1)}
	var lenient []candidate
	for _, r := range rivals {
		if r.tolerance-c.tolerance > 2*e.domain.radius*max(r.violation.slope(), c.violation.slope()) {
			lenient = append(lenient, r)
		} else {
			conditions = append(conditions, r.violation.minus(c.violation))
		}
	}
	cells, err := e.cutEach(ctx, []cell{whole}, conditions)
	for _, r := range lenient {
		if err != nil {
			break
		}
		lead := r.violation.minus(c.violation)
		cells, err = e.cutEach(ctx, cells, []affine{lead}, []affine{lead.times(-1), r.excess()})
	}
	return cells, err
}

// cutEach cuts every cell by every alternative, and returns the parts that are not thin.
func (e *explorer) cutEach(ctx context.Context, cells []cell, alternatives ...[]affine) ([]cell, error) {
	var parts []cell
	for _, c := range cells {
		for _, conditions := range alternatives {
			part, ok, err := e.domain.cut(ctx, c, conditions...)
			if err != nil {
				return nil, err
			}
			if ok {
				parts = append(parts, part)
			}
		}
	}
	return parts, nil
}

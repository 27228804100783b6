package certify

import (
	"cmp"
	"context"
	"slices"
)

const (
	singularPivot  = 1e-11 // the solver's: a smaller delta/|M_i|² is zero
	nullComponent  = 1e-9  // the solver's: a smaller component of a null vector is zero
	roundingOfRate = 1e-13 // a smaller component of a regular step is zero but for rounding
)

// move is a line search of the solver. As the entering side's multiplier rises by t, its
// violation falls by t·delta and the members' multipliers by t·rates.
type move struct {
	entering    candidate
	multipliers []affine
	rates       []float64
	delta       float64
	singular    bool
}

// stop is a length of step at which something happens: the member at position blocks,
// or, if position is negative, the entering side becomes tight.
type stop struct {
	position int
	length   affine
}

// step is steps 3, 4 and 9 to 14: raise the multiplier of the entering side, which is not yet
// in p.basis, until the side is tight or a member's multiplier reaches zero.
func (e *explorer) step(ctx context.Context, p path, entering candidate, multipliers []affine) error {
	m := move{entering: entering, multipliers: multipliers}
	m.rates, m.delta = p.basis.direction(entering.side)
	m.singular = m.delta <= singularPivot || len(p.basis) == e.dual.variables
	stops, idle := m.stops(p.basis)
	if len(stops) == 0 {
		return e.finishWhere(ctx, p, true) // Lemma 5
	}
	for _, s := range idle {
		maybe := p
		maybe.cell.uncertain = true
		if err := e.remove(ctx, maybe, m, s); err != nil {
			return err
		}
	}
	for i, first := range stops {
		var conditions []affine
		for _, later := range slices.Concat(stops[:i], stops[i+1:]) {
			conditions = append(conditions, first.length.minus(later.length))
		}
		next := p
		var ok bool
		var err error
		next.cell, ok, err = e.domain.cut(ctx, p.cell, conditions...)
		switch {
		case !ok:
		case first.position < 0:
			next.basis = p.basis.with(entering.side)
			err = e.price(ctx, next)
		default:
			err = e.remove(ctx, next, m, first)
		}
		err = cmp.Or(err, context.Cause(ctx))
		if err != nil {
			return err
		}
	}
	return nil
}

// stops returns what can end the move. It lists apart the members whose multiplier is zero and
// stays so, which a tie can leave behind: rounding decides whether they block.
func (m move) stops(b basis) (stops, idle []stop) {
	negligible := roundingOfRate
	if m.singular {
		negligible = nullComponent
	}
	for j, rate := range m.rates {
		switch {
		case b[j].equality:
		case rate > negligible:
			stops = append(stops, stop{position: j, length: m.multipliers[j].times(1 / rate)})
		case !m.singular && rate >= -negligible && m.multipliers[j].size() == 0:
			idle = append(idle, stop{position: j, length: m.multipliers[j]})
		}
	}
	if !m.singular {
		stops = append(stops, stop{position: -1, length: m.entering.violation.times(1 / m.delta)})
	}
	return stops, idle
}

// remove moves as far as the blocker, drops it, and steps on.
func (e *explorer) remove(ctx context.Context, p path, m move, blocker stop) error {
	entering := m.entering
	entering.violation = entering.violation.minus(blocker.length.times(m.delta))
	if m.singular && m.delta > roundingOfRate*roundingOfRate {
		// The solver takes this small pivot for zero, and so may step past the point where the
		// entering side is tight. From there its decisions are no longer affine.
		beyond, ok, err := e.domain.cut(ctx, p.cell, entering.violation.plus(entering.tolerance))
		if err != nil {
			return err
		}
		if ok {
			return e.breakdown(ctx, beyond, "constraints are nearly dependent in the metric of H")
		}
	}
	var multipliers []affine
	for j, multiplier := range m.multipliers {
		if j != blocker.position {
			multipliers = append(multipliers, multiplier.minus(blocker.length.times(m.rates[j])))
		}
	}
	p = p.after(p.basis[blocker.position].side, false)
	p.basis = p.basis.without(blocker.position)
	return e.fork(func() error { return e.step(ctx, p, entering, multipliers) })
}

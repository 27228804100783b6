package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/qp"
	"github.com/miqp/miqp/internal/tolerance"
)

// drift estimates how far the bound of the true problem lies below its objective, because the iterate is not yet the
// proximal point: that term's pull leaves each flat variable a slope, down which it could move within its box.
// It gives the bounds of those variables the multipliers that balance their slopes.
func (x *proximal) drift(values []float64, multipliers *[]engine.Multiplier) (fall float64) {
	const farEnough = 1e3 // only past this distance is it worth asking whether a slope is rounding error
	p, own := x.prepared, x.own
	clear(own)
	kept := (*multipliers)[:0]
	for _, m := range *multipliers {
		if m.Index >= p.qp.N || p.proximal[m.Index] == 0 {
			kept = append(kept, m)
			continue
		}
		own[m.Index] += m.Value
		fall += m.Value * (values[m.Index] - m.Side(x.data.Lower, x.data.Upper))
	}
	rows, measured := kept, false
	for _, j := range p.flat {
		slope := -p.proximal[j]*(values[j]-x.centre[j]) - own[j]
		if slope == 0 {
			continue
		}
		distance := x.boxSide(j, -slope) - values[j]
		if math.Abs(distance) > farEnough {
			if !measured {
				x.measureGradient(rows)
				measured = true
			}
			if x.slopeIsNoise(values, j, slope, distance) {
				fall += math.Abs(slope * values[j])
				continue
			}
		}
		// Outside its box a variable gains on its way back. The slope of one that H ties to others is too inexact for that to count.
		loss := -slope * distance
		if p.roots[j] > 0 {
			loss = max(loss, 0)
		}
		fall += loss
		kept = append(kept, engine.Multiplier{Index: j, Value: -slope})
	}
	*multipliers = kept
	return fall
}

// boxSide returns the tighter of variable j's bound and box, on the side where a multiplier of that sign acts.
func (x *proximal) boxSide(j int, sign float64) float64 {
	if sign > 0 {
		return min(x.data.Upper[j], x.data.BoxUpper[j])
	}
	return max(x.data.Lower[j], x.data.BoxLower[j])
}

// measureGradient sets magnitude to the size of the linear and row terms in each entry of the gradient.
func (x *proximal) measureGradient(multipliers []engine.Multiplier) {
	if x.leastSlope == 0 {
		x.leastSlope = qp.LeastSlope(x.data.F)
	}
	for j, fj := range x.data.F {
		x.magnitude[j] = math.Abs(fj) + x.leastSlope
	}
	problem := &x.prepared.qp
	for _, m := range multipliers {
		if m.Index >= problem.N {
			index, row := problem.A.Row(m.Index - problem.N)
			for k, j := range index {
				x.magnitude[j] += math.Abs(m.Value * row[k])
			}
		}
	}
}

func (x *proximal) slopeIsNoise(values []float64, j int, slope, distance float64) bool {
	p, allowed := x.prepared, x.magnitude[j]*tolerance.SumNoise
	if math.IsInf(distance, 0) {
		allowed = x.magnitude[j] * tolerance.Slope
	}
	if math.Abs(slope) > allowed && p.roots[j] > 0 {
		terms := 0.0
		for i, h := range p.qp.H[j*p.padded:][:p.qp.N] {
			terms += math.Abs(h * values[i])
		}
		// The cap keeps an iterate that has run far along a ray from excusing the slope that took it there.
		allowed += min(tolerance.SumNoise*terms, 100*tolerance.Slope*x.magnitude[j])
	}
	return math.Abs(slope) <= allowed
}

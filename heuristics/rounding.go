package heuristics

import (
	"math"

	"github.com/miqp/miqp/model"
)

// Rounding rounds the relaxed point. A variable goes the way that its rows allow with the others left
// where they are, which is how an unweighted binary moves for free. If both or neither do, it goes the nearer way.
type Rounding struct {
	values, down, up []float64
}

// Improve tries the rounded point.
func (h *Rounding) Improve(search Search) {
	m, relaxed := search.Model(), search.Relaxed()
	h.measureRoom(m, relaxed)
	h.values = append(h.values[:0], relaxed...)
	for j, v := range relaxed {
		if !m.Variables[j].Kind.Integral() || fractionality(v) == 0 {
			continue
		}
		floor := math.Floor(v)
		switch fitsDown, fitsUp := v-floor <= h.down[j], floor+1-v <= h.up[j]; {
		case fitsDown && !fitsUp:
			h.values[j] = floor
		case fitsUp && !fitsDown:
			h.values[j] = floor + 1
		}
	}
	search.Try(h.values)
}

// measureRoom finds how far each variable can fall and rise, alone, before an inequality breaks.
func (h *Rounding) measureRoom(m *model.Model, x []float64) {
	h.down, h.up = h.down[:0], h.up[:0]
	for range x {
		h.down, h.up = append(h.down, math.Inf(1)), append(h.up, math.Inf(1))
	}
	for i := range m.Rows {
		row := &m.Rows[i]
		if row.If != nil || row.Lower == row.Upper {
			continue
		}
		value := 0.0
		for _, t := range row.Terms {
			value += t.Coef * x[t.Var]
		}
		for _, t := range row.Terms {
			if t.Coef == 0 || !m.Variables[t.Var].Kind.Integral() {
				continue
			}
			down, up := value-row.Lower+model.Tolerance, row.Upper-value+model.Tolerance
			if t.Coef < 0 {
				down, up = up, down
			}
			h.down[t.Var], h.up[t.Var] = min(h.down[t.Var], down/math.Abs(t.Coef)), min(h.up[t.Var], up/math.Abs(t.Coef))
		}
	}
}

package activeset

import "github.com/miqp/miqp/internal/linalg/kernel"

// origin is the minimiser with no constraint active.
type origin struct {
	values    []float64 // of the constraints
	objective float64   // with the proximal term, and without the constant
	stale     bool
	// linear is f with the proximal term's part, and v is that of (4).
	linear, v []float64
}

func (o *origin) refresh(p *Prepared, f, centre []float64) {
	copy(o.linear, f)
	twice := 0.0
	for _, j := range p.flat {
		pull := p.proximal[j] * centre[j]
		o.linear[j] -= pull
		twice += pull * centre[j]
	}
	kernel.DotRows(o.v, p.mt, p.stride, o.linear)
	for _, vj := range o.v {
		twice -= vj * vj
	}
	clear(o.values)
	p.combine(o.values, o.v, 1, 1)
	o.objective, o.stale = twice/2, false
}

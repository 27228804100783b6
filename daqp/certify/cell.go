package certify

import (
	"context"
	"math"
	"slices"
)

// centringSteps halvings of the range of exponents find a cell's depth to within a factor of two.
const centringSteps = 5

// cell is a polyhedron of scaled parameters: the part of the box [-1, 1]^p where every face is at most zero.
// Unless it is uncertain, it holds a ball of the thin-region radius.
type cell struct {
	faces     []affine // of slope one
	point     []float64
	uncertain bool // a tie, or a test that failed, lies on the way here
}

// geometry cuts and measures cells.
type geometry struct {
	dimension int
	radius    float64
}

// cut returns the part of c where every condition holds, without redundant faces; ok is false if it is thin.
// Doubt never discards a cell, since that could lose the worst case.
func (g geometry) cut(ctx context.Context, c cell, conditions ...affine) (part cell, ok bool, err error) {
	part = c
	part.faces = slices.Clip(c.faces)
	for _, condition := range conditions {
		switch swing := condition.swing(); {
		case condition.size() == 0:
			part.uncertain = true
		case condition[0] >= swing:
			return cell{}, false, nil
		case condition[0] > -swing:
			part.faces = append(part.faces, condition.times(1/condition.slope()))
		}
	}
	if len(part.faces) == len(c.faces) {
		return part, true, nil
	}
	p, err := g.newSounding(part.faces)
	if err != nil {
		return cell{}, false, err
	}
	point, empty := p.ball(ctx, g.radius)
	switch {
	case empty:
		return cell{}, false, p.err
	case point == nil:
		part.uncertain = true
	default:
		part.point = point
		part.faces = p.essentialFaces(ctx)
	}
	return part, true, p.err
}

// positiveSomewhere reports which of the functions exceed zero at some point of c.
func (g geometry) positiveSomewhere(ctx context.Context, c cell, functions []affine) ([]bool, error) {
	positive := make([]bool, len(functions))
	faces := slices.Clip(c.faces)
	var open []int
	for i, f := range functions {
		switch {
		case f.at(c.point) > 0:
			positive[i] = true
		case f[0] > -f.swing():
			open = append(open, i)
			faces = append(faces, f.times(1/f.slope()))
		}
	}
	if len(open) == 0 {
		return positive, nil
	}
	p, err := g.newSounding(faces)
	if err != nil {
		return nil, err
	}
	for k := range open {
		p.release(len(c.faces) + k)
	}
	for k, i := range open {
		positive[i] = p.crosses(ctx, len(c.faces)+k, 0)
	}
	return positive, p.err
}

// centre returns a point deep inside c, where rounding will not move the solver to a neighbour's path.
func (g geometry) centre(ctx context.Context, c cell) (point []float64, depth float64, err error) {
	if len(c.faces) == 0 {
		return make([]float64, g.dimension), 1, nil
	}
	p, err := g.newSounding(c.faces)
	if err != nil {
		return nil, 0, err
	}
	point, depth = c.point, g.radius
	tooDeep := 1.0
	for range centringSteps {
		trial := math.Sqrt(depth * tooDeep)
		if found, _ := p.ball(ctx, trial); found != nil {
			point, depth = found, trial
		} else {
			tooDeep = trial
		}
	}
	return point, depth, p.err
}

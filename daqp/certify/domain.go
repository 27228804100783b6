package certify

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/daqp"
	"github.com/miqp/miqp/internal/numeric"
)

// domain is the parameter set in scaled coordinates: θ = middle + halfWidth∘z, with z in [-1, 1]^p.
// Scaling makes "thin" mean the same whatever units the parameters have.
// A fixed parameter keeps its coordinate, on which nothing depends.
type domain struct {
	geometry
	middle, halfWidth []float64
	whole             cell
}

func newDomain(ctx context.Context, set Polytope, radius float64) (*domain, error) {
	lower, upper, err := boundingBox(ctx, set)
	if err != nil {
		return nil, err
	}
	d := &domain{geometry: geometry{dimension: len(lower), radius: radius}}
	for k := range lower {
		d.middle = append(d.middle, lower[k]/2+upper[k]/2)
		d.halfWidth = append(d.halfWidth, max(0, upper[k]/2-lower[k]/2))
	}
	var rows []affine
	for i, b := range set.B {
		// A row on fixed parameters alone has passed the bounding box's test already.
		if row := d.scaled(-b, mat.Row(nil, i, set.A)); row.swing() > 0 {
			rows = append(rows, row)
		}
	}
	whole, ok, err := d.cut(ctx, cell{point: make([]float64, d.dimension)}, rows...)
	if err != nil {
		return nil, err
	}
	if !ok || whole.uncertain {
		return nil, fmt.Errorf("%w: it is flat; state it in fewer parameters", ErrParameterSet)
	}
	d.whole = whole
	d.whole.point, _, err = d.centre(ctx, whole)
	return d, err
}

// boundingBox returns the range of each parameter over the set.
func boundingBox(ctx context.Context, set Polytope) (lower, upper []float64, err error) {
	p := set.dimension()
	lower, upper = repeat(math.Inf(-1), p), repeat(math.Inf(1), p)
	copy(lower, set.Lower)
	copy(upper, set.Upper)
	for k := range p {
		if lower[k] > upper[k] || math.IsInf(lower[k], 1) || math.IsInf(upper[k], -1) {
			return nil, nil, fmt.Errorf("%w: it is empty: parameter %d must lie between %v and %v",
				ErrParameterSet, k+1, lower[k], upper[k])
		}
	}
	if len(set.B) > 0 {
		if err := tightenToRows(ctx, set, lower, upper); err != nil {
			return nil, nil, err
		}
	}
	for k := range p {
		if !numeric.Finite(lower[k]) || !numeric.Finite(upper[k]) {
			return nil, nil, fmt.Errorf("%w: it is unbounded: parameter %d ranges from %v to %v",
				ErrParameterSet, k+1, lower[k], upper[k])
		}
	}
	return lower, upper, nil
}

// tightenToRows solves two linear programs for each parameter.
func tightenToRows(ctx context.Context, set Polytope, lower, upper []float64) error {
	for k := range lower {
		for _, end := range []struct {
			cost  float64
			value *float64
		}{{1, &lower[k]}, {-1, &upper[k]}} {
			cost := make([]float64, len(lower))
			cost[k] = end.cost
			lp := daqp.Problem{F: cost, A: set.A, RowUpper: set.B, Lower: set.Lower, Upper: set.Upper}
			solver, err := daqp.New(lp, daqp.Settings{})
			if err != nil {
				return err
			}
			result, err := solver.Solve(ctx)
			switch {
			case err != nil:
				return err
			case result.Status == daqp.Optimal:
				*end.value = min(max(result.X[k], lower[k]), upper[k])
			case result.Status == daqp.Infeasible:
				return fmt.Errorf("%w: it is empty: no parameter satisfies all its rows and bounds", ErrParameterSet)
			case result.Status != daqp.Unbounded && !numeric.Finite(*end.value):
				return fmt.Errorf("%w: the range of parameter %d could not be found (%v); give it bounds",
					ErrParameterSet, k+1, result.Status)
			}
		}
	}
	return nil
}

// scaled returns constant + gain·θ as a function of z.
func (d *domain) scaled(constant float64, gain []float64) affine {
	f := make(affine, d.dimension+1)
	f[0] = constant + floats.Dot(gain, d.middle)
	floats.MulTo(f.gradient(), gain, d.halfWidth)
	return f
}

// unscaled returns the face as the inequality normal·θ <= limit.
func (d *domain) unscaled(face affine) (normal []float64, limit float64) {
	normal = make([]float64, d.dimension)
	for k, slope := range face.gradient() {
		if d.halfWidth[k] > 0 {
			normal[k] = slope / d.halfWidth[k]
		}
	}
	return normal, floats.Dot(normal, d.middle) - face[0]
}

func (d *domain) parameter(z []float64) []float64 {
	theta := floats.MulTo(make([]float64, len(z)), d.halfWidth, z)
	floats.Add(theta, d.middle)
	return theta
}

func (d *domain) coordinates(theta []float64) []float64 {
	z := make([]float64, len(theta))
	for k, width := range d.halfWidth {
		if width > 0 {
			z[k] = (theta[k] - d.middle[k]) / width
		}
	}
	return z
}

// sample returns a uniformly distributed point of the set, given the last one. It draws from the
// box; when that misses the set, as it nearly always does for a simplex in many dimensions,
// it takes a hit-and-run step from last, which keeps the distribution too.
func (d *domain) sample(random *rand.Rand, last []float64) []float64 {
	z := make([]float64, d.dimension)
	for k := range z {
		z[k] = 2*random.Float64() - 1
	}
	if inside(d.whole.faces, z, 0) {
		return z
	}
	direction := z
	back, forth := math.Inf(-1), math.Inf(1)
	limit := func(rate, room float64) {
		if rate > 0 {
			forth = min(forth, room/rate)
		} else if rate < 0 {
			back = max(back, room/rate)
		}
	}
	for k := range direction {
		direction[k] = random.NormFloat64()
		limit(direction[k], 1-last[k])
		limit(-direction[k], 1+last[k])
	}
	for _, face := range d.whole.faces {
		limit(floats.Dot(face.gradient(), direction), -face.at(last))
	}
	return floats.AddScaledTo(z, last, back+(forth-back)*random.Float64(), direction)
}

func inside(faces []affine, z []float64, margin float64) bool {
	return !slices.ContainsFunc(faces, func(face affine) bool { return face.at(z) > margin })
}

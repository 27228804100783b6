package reshape

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/activeset"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/reformulate/presolve"
)

const (
	maxNewtonSteps = 60
	// finalShare is the share of the gap that the barrier may still cost when the method stops.
	finalShare = 0.03
	// ridge makes the flat directions that no term touches count as curved, as a share of the typical curvature.
	ridge = 1e-7
	// weightCap is the multiple of its first value near which a binary's weight stops growing for the barrier's sake.
	weightCap = 1e3
)

// iterate is the root's relaxation at some weights for which it is strictly convex.
type iterate struct {
	weights []float64
	solver  *activeset.Solver
}

// maximiseBound maximises bound + μ log det H over the weights by Newton's method, for a falling μ.
func (f *family) maximiseBound(current *iterate, gap float64) []float64 {
	const shrink = 4
	limit, size := weightCap*max(floats.Max(current.weights), f.typicalCoefficient()), float64(len(f.terms))
	merit := func(it *iterate, mu float64) float64 {
		return it.solver.Outcome.Objective + mu*(it.solver.Prepared().LogDeterminant()-f.binaryWeight(it.weights)/limit)
	}
	first, length := current.solver.Outcome.Objective, 1.0
	for mu, steps := gap/size/2, 0; steps < maxNewtonSteps && !(f.stop != nil && f.stop.Stopped()); steps++ {
		direction, rise := f.newtonStep(current, mu, limit)
		if direction == nil {
			break
		}
		moved := false
		for ; length > 1e-3 && !moved && rise > mu/8; length /= 2.5 {
			weights := floats.AddScaledTo(make([]float64, len(direction)), current.weights, length, direction)
			if next := f.solveAt(weights, current); next != nil && merit(next, mu) > merit(current, mu)+length*rise/20 {
				current, moved = next, true
			}
		}
		length = 1
		if !moved || rise < mu*size/4 {
			if left := max(gap-(current.solver.Outcome.Objective-first), gap/10); mu*size < finalShare*left {
				break
			}
			// From a point on the central path, this share of the next Newton step follows the path's tangent.
			mu, length = mu/shrink, 1.0/shrink
		}
	}
	return current.weights
}

// promise overestimates what moving curvature off the binaries can add to the bound:
// each can give up at most 1/|M_j|², and gains that much times (x-l)(u-x)/2.
func (f *family) promise(it *iterate) (gain float64) {
	for k := range f.terms {
		first, second := f.factors(&f.terms[k])
		value, norm := it.solver.Values[first.index], it.solver.Prepared().Norm(first.index)
		gain -= (value + first.offset) * (value + second.offset) / (2 * norm * norm)
	}
	return gain
}

func (f *family) binaryWeight(weights []float64) (sum float64) {
	for k := range f.terms {
		if ofBinary(&f.terms[k]) {
			sum += weights[k]
		}
	}
	return sum
}

// curveLinearVariables gives a little curvature to the variables that neither H nor any term touches.
func (f *family) curveLinearVariables() {
	padded, typical := kernel.Pad(f.qp.N), f.typicalCoefficient()
	for j := range f.qp.N {
		if _, inTerm := f.shape.variables[f.variable(j)]; f.qp.H[j*padded+j] == 0 && !inTerm {
			f.qp.H[j*padded+j] = 100 * ridge * typical
		}
	}
}

func (f *family) addRidge(h []float64, share float64) {
	for j := range f.qp.N {
		diagonal := &h[j*kernel.Pad(f.qp.N)+j]
		*diagonal += share * max(*diagonal, 0)
	}
}

// dropFlatPairs removes the pairs whose variable takes part in a flat direction. The ridge would lend them
// curvature that is not there. They are known by how much their compliance depends on it.
func (f *family) dropFlatPairs(weights []float64) {
	factorise := func(extra float64) *activeset.Prepared {
		m, _, _ := f.at(weights)
		f.addRidge(m.H, extra)
		prepared, _ := activeset.Prepare(m, activeset.Setup{Strict: true, Stop: f.stop})
		return prepared
	}
	light, heavy := factorise(0), factorise(10*ridge)
	f.terms = slices.DeleteFunc(f.terms, func(t presolve.Vanishing) bool {
		j := f.factor(t.First, 0).index
		return !ofBinary(&t) && (light == nil || heavy == nil || light.Norm(j) > 1.001*heavy.Norm(j))
	})
}

// solveAt returns nil if the relaxation is not strictly convex at these weights, or has no solution.
func (f *family) solveAt(weights []float64, previous *iterate) *iterate {
	m, linear, constant := f.at(weights)
	prepared, err := activeset.Prepare(m, activeset.Setup{Strict: true, Stop: f.stop})
	if err != nil {
		return nil
	}
	solver := prepared.NewSolver(nil)
	solver.Settings = activeset.Settings{AbsoluteAccuracy: 1e-7, RelativeAccuracy: 1e-6, Stop: f.stop}
	copy(solver.Data.Lower, f.data.Lower)
	copy(solver.Data.Upper, f.data.Upper)
	copy(solver.Data.Tolerance, f.data.Slack)
	copy(solver.Data.Slack, f.data.Slack)
	solver.SetLinear(linear)
	solver.Constant = constant
	if previous != nil {
		solver.WarmStart(previous.solver.AppendMembers(nil))
	}
	status := solver.SolveQuickly()
	if status != engine.Optimal {
		return nil
	}
	return &iterate{weights, solver}
}

// newtonStep returns the Newton direction and the rise that its slope promises.
// For terms (a'x+α)(b'x+β), log det H has the gradient 2a'H⁻¹b, and the bound has the term's value.
func (f *family) newtonStep(it *iterate, mu, limit float64) (direction []float64, rise float64) {
	type side struct {
		at    int // in indices
		value float64
	}
	var indices []int
	sides := make([][2]side, len(f.terms))
	for k := range f.terms {
		first, second := f.factors(&f.terms[k])
		for i, image := range [...]factor{first, second} {
			at := slices.Index(indices, image.index)
			if at < 0 {
				at, indices = len(indices), append(indices, image.index)
			}
			sides[k][i] = side{at, it.solver.Values[image.index] + image.offset}
		}
	}
	free, held := it.solver.Compliance(indices)
	product := func(matrix []float64, a, b side) float64 { return matrix[a.at*len(indices)+b.at] }

	gradient, hessian := make([]float64, len(sides)), mat.NewSymDense(len(sides), nil)
	for k, pair := range sides {
		a, b := pair[0], pair[1]
		gradient[k] = a.value*b.value + 2*mu*product(free, a, b)
		if ofBinary(&f.terms[k]) {
			gradient[k] -= mu / limit
		}
		for l, other := range sides[:k+1] {
			c, d := other[0], other[1]
			ofBarrier := 2 * mu * (product(free, a, c)*product(free, b, d) + product(free, a, d)*product(free, b, c))
			ofBound := b.value*(d.value*product(held, a, c)+c.value*product(held, a, d)) +
				a.value*(d.value*product(held, b, c)+c.value*product(held, b, d))
			hessian.SetSym(k, l, ofBarrier+ofBound)
		}
		hessian.SetSym(k, k, hessian.At(k, k)*(1+1e-8))
	}
	var cholesky mat.Cholesky
	definite := cholesky.Factorize(hessian)
	if !definite {
		return nil, 0
	}
	step := mat.NewVecDense(len(sides), nil)
	// The only error left is a warning of poor conditioning, which the line search answers.
	_ = cholesky.SolveVecTo(step, mat.NewVecDense(len(sides), gradient))
	direction = step.RawVector().Data
	rise = floats.Dot(direction, gradient)
	if math.IsNaN(rise) {
		return nil, 0
	}
	return direction, rise
}

package interior

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/tolerance"
)

// path is the interior-point iterate, in the engine's units.
type path struct {
	// point holds the variables and then the rows' multipliers.
	point []float64
	sides []side
	// inequalities lists the rows that have sides.
	inequalities []int32
	// product is the system times the point.
	product []float64
	// residual is the gradient of the Lagrangian for a variable, the excess over its side for an equality, and otherwise zero.
	residual []float64
	// stiffness is the sum of dual/gap over a constraint's sides. For a row it is then inverted.
	stiffness []float64
	// pull is the change of a constraint's multiplier if its value stays as it is.
	pull []float64

	direction, trial direction
	progress
	// primalShare and dualShare are how much of the direction the last step took.
	primalShare, dualShare float64
	// flips counts the sides of which the last step changed active.
	flips int
	// refining says that the present step is refined. Inexact is what refine returned, or a guess at what it would.
	refining bool
	inexact  float64
	// rowsSpoilt says that the error was in the equations of the rows, and not in the gradient.
	rowsSpoilt bool
}

// side is one finite bound of a constraint that is not an equality: sign * (value - bound) + gap = 0.
type side struct {
	index       int
	sign, bound float64
	// gap and dual stay positive, and their product goes to zero.
	gap, dual               float64
	inverseGap, inverseDual float64
	residual                float64
	// active says that the last direction shrank the gap faster than the dual (Tapia's indicator).
	active bool
}

// progress says how far an iterate is from the optimum.
type progress struct {
	objective float64
	// complementarity is Σ gap * dual, and the doubts are what the residuals add to that in the duality gap.
	complementarity, primalDoubt, dualDoubt float64
	// primal and dual are the largest residuals, and primalSize and dualSize the scales of the point and the multipliers.
	primal, dual, primalSize, dualSize float64
}

func (p *progress) gap() float64 { return p.complementarity + p.primalDoubt + p.dualDoubt }

// mean returns the average of gap * dual.
func (p *path) mean() float64 { return p.complementarity / float64(max(len(p.sides), 1)) }

// listSides finds the sides of the present bounds, and reports whether it was allowed to finish.
// On a large problem most of its time goes to new memory.
func (e *Engine) listSides() bool {
	p := &e.path
	if e.stopped() {
		return false
	}
	if p.point == nil {
		for _, v := range []*[]float64{&p.point, &p.product, &p.residual, &p.stiffness, &p.pull, &p.direction.point} {
			*v = e.vector()
		}
	}
	count := 0
	e.eachSide(func(int, float64, float64) { count++ })
	if e.stopped() {
		return false
	}
	if cap(p.sides) < count {
		p.sides = arena.Make[side](e.memory, count)
	}
	p.sides, p.inequalities = p.sides[:0], p.inequalities[:0]
	p.direction.moves = arena.Zeros(e.memory, p.direction.moves, count)
	e.eachSide(func(k int, sign, bound float64) {
		if k >= e.n && (len(p.sides) == 0 || p.sides[len(p.sides)-1].index != k) {
			p.inequalities = append(p.inequalities, int32(k))
		}
		p.sides = append(p.sides, side{index: k, sign: sign, bound: bound})
	})
	return !e.stopped()
}

func (e *Engine) eachSide(visit func(index int, sign, bound float64)) {
	for k, lower := range e.lower {
		upper := e.upper[k]
		if lower == upper {
			continue
		}
		if lower > -tolerance.LargestCoefficient {
			visit(k, -1, lower)
		}
		if upper < tolerance.LargestCoefficient {
			visit(k, 1, upper)
		}
	}
}

// measure computes the residuals and the progress of the iterate.
func (e *Engine) measure() {
	p, n := &e.path, e.n
	point, product, residual := p.point, p.product[:len(p.point)], p.residual[:len(p.point)]
	lower, upper, stiffness := e.lower[:len(point)], e.upper[:len(point)], p.stiffness[:len(point)]
	e.multiply(product, point)
	clear(stiffness)
	e.counts.Effort += int64(100*len(point) + 150*len(p.sides))
	var twice, complementarity, primalDoubt, dualDoubt, primal float64
	for j, f := range e.linear {
		residual[j] = product[j] + f
		twice += point[j] * (residual[j] + f)
		if lower[j] == upper[j] {
			residual[j] = 0
		}
	}
	for k := n; k < len(point); k++ {
		twice -= point[k] * product[k]
		residual[k] = 0
		if lower[k] == upper[k] {
			residual[k] = product[k] - lower[k]
			primalDoubt += point[k] * residual[k]
		}
	}
	for i := range p.sides {
		s := &p.sides[i]
		value := product[s.index]
		if s.index < n {
			value = point[s.index]
			residual[s.index] += s.sign * s.dual
		}
		both := s.gap * s.dual
		inverse := 1 / both
		s.inverseGap, s.inverseDual, s.residual = inverse*s.dual, inverse*s.gap, s.sign*(value-s.bound)+s.gap
		stiffness[s.index] += s.dual * s.inverseGap
		complementarity, primalDoubt = complementarity+both, primalDoubt+s.dual*s.residual
		if size := math.Abs(s.residual); size > primal && size > tolerance.SumNoise*s.gap {
			primal = size
		}
	}
	for j, r := range residual[:n] {
		dualDoubt += point[j] * r
	}
	for _, k := range p.inequalities {
		stiffness[k] = 1 / stiffness[k]
	}
	p.progress = progress{
		objective: twice/2 + e.request.Constant, complementarity: complementarity,
		primalDoubt: math.Abs(primalDoubt), dualDoubt: math.Abs(dualDoubt),
		primal: max(primal, largest(residual[n:])), dual: largest(residual[:n]),
		primalSize: largest(point[:n]), dualSize: max(largest(point[n:]), largest(product[:n]), largest(e.linear)),
	}
}

// factoriseBarrier factorises the Newton matrix of the iterate, and reports whether it was allowed to finish.
func (e *Engine) factoriseBarrier() bool {
	for k, stiffness := range e.path.stiffness {
		equal := e.lower[k] == e.upper[k]
		switch {
		case k < e.n && equal:
			e.shift[k] = frozen
		case k < e.n:
			e.shift[k] = e.primalWeight + stiffness
		case equal || stiffness > 0:
			e.shift[k] = -e.dualWeight - stiffness
		default:
			e.shift[k] = -frozen
		}
	}
	return e.factorise()
}

// markActive judges the sides by the direction, and counts those on which that changes its mind.
func (p *path) markActive() {
	p.flips = 0
	for i, m := range p.direction.moves {
		s := &p.sides[i]
		if active := m.gap*s.inverseGap < m.dual*s.inverseDual; active != s.active {
			s.active, p.flips = active, p.flips+1
		}
	}
}

// advance takes the given shares of the direction.
func (p *path) advance(n int, primal, dual float64) {
	point, d := p.point, &p.direction
	for j, v := range d.point[:n] {
		point[j] += primal * v
	}
	for k := n; k < len(point); k++ {
		point[k] += dual * d.point[k]
	}
	for i, m := range d.moves {
		s := &p.sides[i]
		s.gap, s.dual = s.gap+primal*m.gap, s.dual+dual*m.dual
	}
	p.sumDuals(n)
}

// sumDuals sets the multiplier of each row that has sides from their duals.
func (p *path) sumDuals(n int) {
	for _, k := range p.inequalities {
		p.point[k] = 0
	}
	for i := len(p.sides) - 1; i >= 0 && p.sides[i].index >= n; i-- {
		p.point[p.sides[i].index] += p.sides[i].sign * p.sides[i].dual
	}
}

package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/qp"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
)

// Settings may change between solves.
type Settings struct {
	// A solve is optimal once Objective - Bound <= AbsoluteAccuracy + RelativeAccuracy * |Objective|.
	AbsoluteAccuracy, RelativeAccuracy float64
	// MaxIterations limits each Solve. Zero stands for a generous multiple of the problem's size.
	MaxIterations int
	// Textbook makes a solve exactly Algorithm 1: no pivot is ever skipped or repeated for numerical reasons.
	Textbook bool
	Cutoff   *engine.Cutoff
	Stop     engine.Stopper
	OnBound  func(bound float64)
	OnPivot  func(index int, upper, added bool)
}

// Outcome is what the last solve found. Its slices are reused.
type Outcome struct {
	// Bound is confirmed on H and A, unless the solve was a quick one. Objective is the value at Values.
	Bound, Objective float64
	// Multipliers are those behind Bound, or the ray behind Infeasible.
	Multipliers []engine.Multiplier
	// Direction is the ray behind Unbounded.
	Direction []float64
}

// Solver solves a prepared problem for any linear term and bounds, each time from its last working set.
type Solver struct {
	Settings Settings
	Outcome  Outcome
	Counts   engine.Counts

	// Lower and Upper may be written directly if Invalidate is called afterwards.
	Lower, Upper []float64
	// Tolerance is the violation that is not worth a pivot. Slack is the violation that is
	// accepted when the only alternative is to call the problem infeasible.
	Tolerance, Slack []float64
	// BoxLower and BoxUpper enclose the feasible points. They help to confirm bounds and are never priced.
	BoxLower, BoxUpper []float64
	// Values holds [I; A]x at the current iterate.
	Values []float64

	prepared *Prepared
	qp       *qp.Matrices
	f        []float64
	constant float64
	centre   []float64 // the proximal point x_k
	// free is Values with no constraint active, and freeObjective is the objective there, less the constant.
	free          []float64
	freeObjective float64
	leastSlope    float64 // the smallest nonzero |f_j|, or zero if not yet known

	set     workingSet
	memory  *arena.Arena
	spare   []float64 // for new columns of G
	scratch scratch
	work    int   // multiply-adds since Stop was last asked
	limit   int64 // the value of Iterations at which this solve stops
	exact   *hardened
	quick   bool // this solve checks nothing, since its caller will
	// The least capacities that Save gives a start, so that a recycled one never has to grow.
	memberRoom, factorRoom int
	// staleFree and staleSet mark free, and the working set's sides and right-hand side, as out of date.
	staleFree, staleSet bool
}

type scratch struct {
	x, gradient, magnitude, own, shifted []float64           // one entry a variable
	last, trial                          []float64           // one entry a constraint
	four                                 []float64           // columns of M', side by side
	ahead                                []engine.Multiplier // of a look-ahead
}

// NewSolver returns a solver with no linear term, no bounds and an empty working set. Memory may be nil.
func (p *Prepared) NewSolver(memory *arena.Arena) *Solver {
	members := kernel.Pad(p.maxMembers + 1)
	floats := arena.Make[float64](memory, 9*p.padded+3*members)
	s := arena.New[Solver](memory)
	s.prepared, s.qp, s.staleFree, s.memory = p, &p.qp, true, memory
	s.set.factor.Arena, s.set.factor.Largest = memory, p.maxMembers
	perVariable := func() []float64 { return arena.Cut(&floats, p.padded) }
	s.BoxLower, s.BoxUpper = arena.Fill(perVariable(), math.Inf(-1)), arena.Fill(perVariable(), math.Inf(1))
	s.f, s.centre = perVariable(), perVariable()
	s.scratch = scratch{x: perVariable(), gradient: perVariable(), magnitude: perVariable(), own: perVariable(), shifted: perVariable()}
	s.set.lambda, s.set.candidate, s.set.row = arena.Cut(&floats, members), arena.Cut(&floats, members), arena.Cut(&floats, members)
	s.reserveMembers(members)
	s.sizeConstraints(memory)
	return s
}

// sizeConstraints makes the vectors that have an entry for each constraint, with no bounds.
func (s *Solver) sizeConstraints(memory *arena.Arena) {
	floats := arena.Make[float64](memory, 9*s.prepared.width)
	perConstraint := func() []float64 { return arena.Cut(&floats, s.prepared.width) }
	s.Lower, s.Upper = arena.Fill(perConstraint(), math.Inf(-1)), arena.Fill(perConstraint(), math.Inf(1))
	s.Tolerance, s.Slack, s.Values = perConstraint(), perConstraint(), perConstraint()
	s.free, s.set.weight, s.scratch.last, s.scratch.trial = perConstraint(), perConstraint(), perConstraint(), perConstraint()
	for j := range s.qp.Constraints() {
		s.release(j)
	}
}

// ReserveIfSmall allocates now all that later solves could need, short of a recovery, and computes all of G if
// that takes only a few milliseconds. With more than 1,500 constraints, columns still come as they are first used.
func (s *Solver) ReserveIfSmall() {
	const mostConstraints, mostWork, mostSaved = 1500, 3e7, 128
	if n := s.qp.N; n <= mostSaved {
		s.memberRoom, s.factorRoom = n+1, n*(n+1)/2
	}
	if s.qp.Constraints() > mostConstraints {
		return
	}
	s.spare = make([]float64, s.qp.Constraints()*s.prepared.stride)
	s.set.factor.Reserve(s.prepared.maxMembers)
	s.set.skipped = make([]int, 0, s.qp.Constraints())
	if s.qp.Constraints()*s.prepared.width*s.qp.N <= mostWork {
		for j := range s.qp.Constraints() {
			s.gramColumn(j)
		}
		s.work = 0
	}
}

// Bytes returns the size of the problem's and the solver's main arrays.
func (s *Solver) Bytes() int {
	floats := len(s.qp.H) + len(s.prepared.mt) + len(s.spare) + 12*s.prepared.width + 9*s.prepared.padded + 11*s.prepared.maxMembers
	for j := range s.prepared.gram {
		if s.prepared.gram[j].Load() != nil {
			floats += s.prepared.width
		}
	}
	return 8*floats + 12*len(s.qp.A.Index) + s.set.factor.Bytes()
}

// Load replaces the linear term, the bounds and their tolerances.
func (s *Solver) Load(data *engine.Data) {
	count := s.Constraints()
	copy(s.Lower, data.Lower[:count])
	copy(s.Upper, data.Upper[:count])
	copy(s.Tolerance, data.Tolerance[:count])
	copy(s.Slack, data.Slack[:count])
	copy(s.BoxLower, data.BoxLower[:s.qp.N])
	copy(s.BoxUpper, data.BoxUpper[:s.qp.N])
	s.Invalidate()
	s.SetLinear(data.F)
}

// SetLinear replaces the linear term.
func (s *Solver) SetLinear(f []float64) {
	copy(s.f, f[:s.qp.N])
	s.staleFree, s.leastSlope = true, 0
}

// SetConstant replaces the objective's constant.
func (s *Solver) SetConstant(c float64) { s.constant = c }

// SetBounds replaces the bounds of constraint j.
func (s *Solver) SetBounds(j int, lower, upper float64) {
	s.Lower[j], s.Upper[j] = lower, upper
	if s.set.weight[j] == 0 {
		s.staleSet = true
	}
}

// Invalidate declares that Lower or Upper have been written directly.
func (s *Solver) Invalidate() { s.staleSet = true }

// Reset empties the working set, and returns the proximal point to its first place:
// the middle of a short range, else the point of the range nearest to zero.
func (s *Solver) Reset() {
	s.clearSet()
	for _, j := range s.prepared.flat {
		s.centre[j], s.staleFree = s.firstCentre(j), true
	}
}

func (s *Solver) firstCentre(j int) float64 {
	const shortRange = 2
	lower, upper := s.Lower[j], s.Upper[j]
	if upper-lower <= shortRange {
		return (lower + upper) / 2
	}
	return min(max(0, lower), upper)
}

func (s *Solver) cutoff() float64 { return s.Settings.Cutoff.Get() }

// Variables returns the number of variables.
func (s *Solver) Variables() int { return s.qp.N }

// Constraints returns the number of bounds and rows.
func (s *Solver) Constraints() int { return s.qp.Constraints() }

// Prepared returns the factorised problem.
func (s *Solver) Prepared() *Prepared { return s.prepared }

// refresh brings the unconstrained minimiser and the working set up to date with the data.
func (s *Solver) refresh() {
	if s.staleFree {
		shifted, v := s.scratch.shifted, s.scratch.gradient
		copy(shifted, s.f)
		twice := 0.0
		for _, j := range s.prepared.flat {
			pull := s.prepared.proximal[j] * s.centre[j]
			shifted[j] -= pull
			twice += pull * s.centre[j]
		}
		kernel.DotRows(v, s.prepared.mt, s.prepared.stride, shifted)
		for _, vj := range v {
			twice -= vj * vj
		}
		clear(s.free)
		s.prepared.combine(s.free, v, 1, 1)
		s.freeObjective = twice / 2
	}
	if s.staleFree || s.staleSet {
		s.refreshSet()
	}
	s.staleFree, s.staleSet = false, false
}

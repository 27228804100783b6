package activeset

import (
	"math"
	"sync/atomic"

	"github.com/miqp/miqp/internal/engine/precise"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/qp"
)

// Cutoff is a value that a solve's bound need not pass. Another goroutine may lower it at any time.
type Cutoff struct {
	// above holds the bits of the value XOR those of +Inf, so that the zero Cutoff never cuts.
	above atomic.Uint64
}

const infinityBits = 0x7ff << 52

// Get returns the cutoff.
func (c *Cutoff) Get() float64 { return math.Float64frombits(c.above.Load() ^ infinityBits) }

// Set replaces the cutoff.
func (c *Cutoff) Set(v float64) { c.above.Store(math.Float64bits(v) ^ infinityBits) }

// Settings may change between solves.
type Settings struct {
	// A solve is optimal once Objective - Bound <= AbsoluteAccuracy + RelativeAccuracy * |Objective|.
	AbsoluteAccuracy, RelativeAccuracy float64
	// MaxIterations limits each Solve. Zero stands for a generous multiple of the problem's size.
	MaxIterations int
	// Textbook makes a solve exactly Algorithm 1: no pivot is ever skipped or repeated for numerical reasons.
	Textbook bool
	// NoRecovery reports a failure instead of turning to extended precision.
	NoRecovery bool
	// FullSolves ignores the cutoff until the optimum is reached.
	FullSolves bool
	Cutoff     *Cutoff
	Stop       Stopper
	OnBound    func(bound float64)
	OnPivot    func(index int, upper, added bool)
}

// Counts is the work that a solver has done.
type Counts struct {
	Iterations, EarlyCuts, Recoveries int64
	// Effort estimates the multiply-adds, about ten to a nanosecond. Unlike a clock, it is repeatable.
	Effort int64
}

// Outcome is what the last solve found. Its slices are reused.
type Outcome struct {
	// Bound is confirmed on the original data, whatever the status. Objective is the value at Values.
	Bound, Objective float64
	// Proof holds the multipliers behind Bound, or the ray behind Infeasible. Every feasible point has
	// an objective of at least Bound + Σ |multiplier| * (its distance from that side).
	Proof []qp.Multiplier
	// Direction is the ray behind Unbounded.
	Direction []float64
	// Recovered says that extended precision gave the answer, so the factor does not belong to Proof.
	Recovered bool
}

// Solver solves a prepared problem for any linear term and bounds, each time from its last working set.
type Solver struct {
	*Prepared
	Settings
	Outcome
	Counts

	// Lower and Upper may be written directly if Invalidate is called afterwards.
	Lower, Upper []float64
	// Tolerance is the violation that is not worth a pivot. Slack is the violation that is
	// accepted when the only alternative is to call the problem infeasible.
	Tolerance, Slack []float64
	// BoxLower and BoxUpper enclose the feasible points. They help to confirm bounds and are never priced.
	BoxLower, BoxUpper []float64
	// Values holds [I; A]x at the current iterate.
	Values []float64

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
	exact   *precise.Solver
	// staleFree and staleSet mark free, and the working set's sides and right-hand side, as out of date.
	staleFree, staleSet bool
}

type scratch struct {
	x, gradient, magnitude, own, shifted []float64 // one entry a variable
	last, trial                          []float64 // one entry a constraint
	proof                                []qp.Multiplier
}

// NewSolver returns a solver with no linear term, no bounds and an empty working set. Memory may be nil.
func (p *Prepared) NewSolver(memory *arena.Arena) *Solver {
	members := kernel.Pad(p.maxMembers + 1)
	floats := arena.Make[float64](memory, 9*p.width+9*p.padded+3*members)
	s := arena.New[Solver](memory)
	s.Prepared, s.staleFree, s.memory = p, true, memory
	s.set.factor.Arena, s.set.factor.Largest = memory, p.maxMembers
	wide := func() []float64 { return arena.Cut(&floats, p.width) }
	narrow := func() []float64 { return arena.Cut(&floats, p.padded) }
	s.Lower, s.Upper = arena.Fill(wide(), math.Inf(-1)), arena.Fill(wide(), math.Inf(1))
	s.Tolerance, s.Slack, s.Values, s.free, s.set.weight = wide(), wide(), wide(), wide(), wide()
	s.BoxLower, s.BoxUpper, s.f, s.centre = narrow(), narrow(), narrow(), narrow()
	s.scratch = scratch{
		x: narrow(), gradient: narrow(), magnitude: narrow(), own: narrow(), shifted: narrow(), last: wide(), trial: wide(),
	}
	s.set.lambda, s.set.candidate, s.set.row = arena.Cut(&floats, members), arena.Cut(&floats, members), arena.Cut(&floats, members)
	s.reserveMembers(members)
	copy(s.BoxLower, s.Lower)
	copy(s.BoxUpper, s.Upper)
	for j := range p.Constraints() {
		s.release(j)
	}
	return s
}

// ReserveIfSmall allocates now all that later solves could need, short of a recovery, and computes all of G if
// that takes only a few milliseconds. With more than 1,500 constraints, columns still come as they are first used.
func (s *Solver) ReserveIfSmall() {
	const mostConstraints, mostWork = 1500, 3e7
	if s.Constraints() > mostConstraints {
		return
	}
	s.spare = make([]float64, s.Constraints()*s.width)
	s.set.factor.Reserve(s.maxMembers)
	s.set.skipped = make([]int, 0, s.Constraints())
	if s.Constraints()*s.width*s.N <= mostWork {
		for j := range s.Constraints() {
			s.gramColumn(j)
		}
		s.work = 0
	}
}

// Bytes returns the size of the problem's and the solver's main arrays.
func (s *Solver) Bytes() int {
	floats := len(s.H) + len(s.mt) + len(s.spare) + 12*s.width + 9*s.padded + 11*s.maxMembers
	for j := range s.gram {
		if s.gram[j].Load() != nil {
			floats += s.width
		}
	}
	return 8*floats + 12*len(s.A.Index) + s.set.factor.Bytes()
}

// SetLinear replaces the linear term.
func (s *Solver) SetLinear(f []float64) {
	copy(s.f, f[:s.N])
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
	for _, j := range s.flat {
		s.centre[j], s.staleFree = s.firstCentre(j), true
	}
}

func (s *Solver) firstCentre(j int) float64 {
	const shortRange = 2
	if lower, upper := s.Lower[j], s.Upper[j]; upper-lower <= shortRange {
		return (lower + upper) / 2
	}
	return min(max(0, s.Lower[j]), s.Upper[j])
}

func (s *Solver) cutoff() float64 {
	if s.Cutoff == nil {
		return math.Inf(1)
	}
	return s.Cutoff.Get()
}

// refresh brings the unconstrained minimiser and the working set up to date with the data.
func (s *Solver) refresh() {
	if s.staleFree {
		shifted, v := s.scratch.shifted, s.scratch.gradient
		copy(shifted, s.f)
		twice := 0.0
		for _, j := range s.flat {
			pull := s.proximal[j] * s.centre[j]
			shifted[j] -= pull
			twice += pull * s.centre[j]
		}
		kernel.DotRows(v, s.mt, s.width, shifted)
		for _, vj := range v {
			twice -= vj * vj
		}
		clear(s.free)
		s.combine(s.free, v, 1, 1)
		s.freeObjective = twice / 2
	}
	if s.staleFree || s.staleSet {
		s.refreshSet()
	}
	s.staleFree, s.staleSet = false, false
}

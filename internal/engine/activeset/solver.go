package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
)

// Settings may change between solves.
type Settings struct {
	// A solve is optimal once Objective - Bound <= AbsoluteAccuracy + RelativeAccuracy * |Objective|.
	AbsoluteAccuracy, RelativeAccuracy float64
	// MaxIterations limits each solve. Zero stands for a generous multiple of the problem's size.
	MaxIterations int
	// Textbook makes a solve exactly Algorithm 1: no pivot is ever skipped or repeated for numerical reasons.
	Textbook bool
	Cutoff   *engine.Cutoff
	Stop     engine.Stopper
	OnBound  func(bound float64)
	OnPivot  func(index int, upper, added bool)
}

// Outcome is what the last solve proposes. Its slice is reused.
type Outcome struct {
	// Bound is an estimate, and Objective the value at Values.
	Bound, Objective float64
	// Multipliers are those behind Bound, or the ray behind Infeasible.
	Multipliers []engine.Multiplier
}

// Solver solves a prepared problem for any linear term and bounds, each time from its last working set.
type Solver struct {
	Settings Settings
	// Data is the solver's own copy, padded. Its bounds may be written directly if Invalidate is called afterwards.
	Data engine.Data
	// Constant is added to the objective.
	Constant float64
	Outcome  Outcome
	// Values holds [I; A]x at the current iterate.
	Values []float64

	prepared *Prepared
	gram     gram
	set      workingSet
	origin   origin
	proximal proximal
	refiner  refiner
	meter    meter

	careful, reserved bool
	trial             []float64           // scratch, one entry a constraint
	ahead             []engine.Multiplier // of a look-ahead
}

// NewSolver returns a solver with no linear term, no bounds and an empty working set. Memory may be nil.
func (p *Prepared) NewSolver(memory *arena.Arena) *Solver {
	s, floats := arena.New[Solver](memory), arena.Make[float64](memory, 9*p.padded)
	vector := func() []float64 { return arena.Cut(&floats, p.padded) }
	s.Data.F, s.Data.BoxLower, s.Data.BoxUpper = vector(), arena.Fill(vector(), math.Inf(-1)), arena.Fill(vector(), math.Inf(1))
	s.origin.linear, s.origin.v = vector(), vector()
	s.gram.meter, s.gram.memory, s.proximal.data = &s.meter, memory, &s.Data
	s.refiner.init(&floats, p.padded)
	s.set.init(p, memory)
	if p.Flat() {
		s.proximal.init(memory, p.padded)
	}
	most := p.maxMembers + len(p.flat) + 2
	multipliers := arena.Dirty[engine.Multiplier](memory, 2*most)
	s.Outcome.Multipliers, s.ahead = arena.Cut(&multipliers, most)[:0], multipliers[:0]
	s.attach(p, memory)
	return s
}

// attach gives every part the prepared problem, and makes the vectors that have an entry for each constraint, with no bounds.
func (s *Solver) attach(p *Prepared, memory *arena.Arena) {
	s.prepared, s.gram.prepared, s.set.prepared, s.proximal.prepared, s.refiner.prepared = p, p, p, p, p
	floats, d := arena.Make[float64](memory, 8*p.width), &s.Data
	vector := func() []float64 { return arena.Cut(&floats, p.width) }
	d.Lower, d.Upper, d.Tolerance, d.Slack = arena.Fill(vector(), math.Inf(-1)), arena.Fill(vector(), math.Inf(1)), vector(), vector()
	s.Values, s.origin.values, s.set.weight, s.trial, s.origin.stale = vector(), vector(), vector(), vector(), true
	copy(s.set.weight, p.inverseNorm[:s.Constraints()])
	if p.Flat() {
		s.proximal.last = arena.Make[float64](memory, p.width)
	}
}

// ReserveIfSmall allocates now all that later solves could need, and computes all of G if that takes only
// a few milliseconds. With more than 1,500 constraints, columns still come as they are first used.
func (s *Solver) ReserveIfSmall() {
	const mostConstraints = 1500
	s.reserved = true
	if s.Constraints() <= mostConstraints {
		s.set.factor.Reserve(s.prepared.maxMembers)
		s.set.skipped = make([]int, 0, s.Constraints())
		s.gram.reserve()
	}
}

// Bytes returns the size of the problem's and the solver's main arrays.
func (s *Solver) Bytes() int {
	p := s.prepared
	floats := len(p.qp.H) + len(p.mt) + len(s.gram.spare) + 12*p.width + 9*p.padded + 11*p.maxMembers
	for j := range p.gram {
		if s.gram.has(j) {
			floats += p.width
		}
	}
	return 8*floats + 12*len(p.qp.A.Index) + s.set.factor.Bytes()
}

// Load replaces the linear term, the bounds and their tolerances.
func (s *Solver) Load(data *engine.Data) {
	d, n, count := &s.Data, s.Variables(), s.Constraints()
	copy(d.Lower, data.Lower[:count])
	copy(d.Upper, data.Upper[:count])
	copy(d.Tolerance, data.Tolerance[:count])
	copy(d.Slack, data.Slack[:count])
	copy(d.BoxLower, data.BoxLower[:n])
	copy(d.BoxUpper, data.BoxUpper[:n])
	s.SetLinear(data.F)
}

// SetLinear replaces the linear term.
func (s *Solver) SetLinear(f []float64) {
	copy(s.Data.F, f[:s.Variables()])
	s.origin.stale, s.proximal.leastSlope = true, 0
}

// SetBounds replaces the bounds of constraint j.
func (s *Solver) SetBounds(j int, lower, upper float64) {
	s.Data.Lower[j], s.Data.Upper[j] = lower, upper
	if s.set.weight[j] == 0 {
		s.set.stale = true
	}
}

// Invalidate declares that bounds have been written directly.
func (s *Solver) Invalidate() { s.set.stale = true }

// Variables returns the number of variables.
func (s *Solver) Variables() int { return s.prepared.qp.N }

// Constraints returns the number of bounds and rows.
func (s *Solver) Constraints() int { return s.prepared.qp.Constraints() }

// Prepared returns the factorised problem.
func (s *Solver) Prepared() *Prepared { return s.prepared }

// Counts returns the work done so far.
func (s *Solver) Counts() engine.Counts { return s.meter.counts }

// refresh brings the origin and the working set up to date with the data.
func (s *Solver) refresh() {
	if s.origin.stale {
		s.origin.refresh(s.prepared, s.Data.F, s.proximal.centre)
		s.meter.work += 2 * s.Variables() * s.prepared.width
		s.set.stale = true
	}
	if s.set.stale {
		s.set.refresh(&s.Data, s.origin.values)
	}
}

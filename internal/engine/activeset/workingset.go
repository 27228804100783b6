package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/linalg/ldl"
	"github.com/miqp/miqp/internal/tolerance"
)

const (
	// singularPivot is the share of G_jj below which the pivot δ of (15) counts as zero.
	singularPivot = 1e-11
)

// member is a constraint of the working set.
type member struct {
	index int
	sign  float64 // that of its multiplier: 1 at the upper bound, -1 at the lower, 0 for an equality
	rhs   float64 // free[index] less the bound, which is -d of (7)
}

// workingSet is W with its multipliers and the factor of G restricted to it.
type workingSet struct {
	members []member
	columns []*float64 // of G
	factor  ldl.Factor
	// The multipliers always have the right signs. All three vectors are zero past the last member.
	lambda, candidate, row []float64
	// weight is 1/|M_j|, or zero for a constraint that is not priced: a member, or one of the skipped.
	weight  []float64
	skipped []int // found violated only by rounding, or within their slack
}

func (s *Solver) reserveMembers(k int) {
	s.set.members, s.set.columns = arena.Make[member](s.memory, k)[:0], arena.Objects[*float64](s.memory, k)[:0]
	most := k + len(s.prepared.flat) + 1
	s.Outcome.Multipliers, s.scratch.ahead = arena.Make[engine.Multiplier](s.memory, most)[:0], arena.Make[engine.Multiplier](s.memory, most)[:0]
}

// Members returns the size of the working set.
func (s *Solver) Members() int { return len(s.set.members) }

// release lets constraint j be priced. A row of zeros comes first, for nothing can mend it.
func (s *Solver) release(j int) { s.set.weight[j] = 1 / (s.prepared.norm[j] + 1e-150) }

func (s *Solver) skip(j int) {
	s.set.weight[j] = 0
	s.set.skipped = append(s.set.skipped, j)
}

func (s *Solver) releaseSkipped() {
	for _, j := range s.set.skipped {
		s.release(j)
	}
	s.set.skipped = s.set.skipped[:0]
}

// dropMembers empties the working set but not its factor.
func (s *Solver) dropMembers() {
	set := &s.set
	s.releaseSkipped()
	for _, m := range set.members {
		s.release(m.index)
	}
	k := len(set.members)
	clear(set.lambda[:k])
	clear(set.candidate[:k])
	set.members, set.columns = set.members[:0], set.columns[:0]
}

func (s *Solver) clearSet() {
	s.dropMembers()
	s.set.factor.Reset()
}

// border leaves in set.row the row that constraint j would add to L, and returns its pivot
// and the amount by which j would lie above the given bound at the minimiser on the working set.
func (s *Solver) border(j int, bound float64) (pivot, excess float64) {
	set := &s.set
	row := set.row[:kernel.Pad(len(set.columns))]
	if len(row) > 0 {
		*(*[kernel.Lanes]float64)(row[len(row)-kernel.Lanes:]) = [kernel.Lanes]float64{}
	}
	for i, column := range set.columns {
		row[i] = entry(column, j)
	}
	return set.factor.Border(row, s.prepared.diagonal[j], s.free[j]-bound)
}

func (s *Solver) singular(j int, pivot float64) bool {
	return !(pivot > singularPivot*s.prepared.diagonal[j]) || s.Members() == s.prepared.maxMembers
}

// side returns the bound of constraint j on which a multiplier of the given sign acts, and its member's sign.
func (s *Solver) side(j int, sign float64) (bound, memberSign float64) {
	switch lower, upper := s.Lower[j], s.Upper[j]; {
	case lower == upper:
		return lower, 0
	case sign > 0:
		return upper, 1
	default:
		return lower, -1
	}
}

// enlist appends a member whose row of the factor is already there.
func (s *Solver) enlist(m member, multiplier float64) {
	set := &s.set
	set.lambda[len(set.members)] = multiplier
	set.columns = append(set.columns, s.gramColumn(m.index))
	set.members = append(set.members, m)
	set.weight[m.index] = 0
}

func (s *Solver) remove(r int) {
	set := &s.set
	s.release(set.members[r].index)
	s.releaseSkipped()
	last := len(set.members) - 1
	for i := r; i < last; i++ {
		set.members[i], set.lambda[i] = set.members[i+1], set.lambda[i+1]
	}
	copy(set.columns[r:], set.columns[r+1:])
	set.members, set.columns = set.members[:last], set.columns[:last]
	set.lambda[last], set.candidate[last] = 0, 0
	set.factor.Remove(r)
}

// refreshSet reads the members' bounds again, and drops those whose bound has gone.
func (s *Solver) refreshSet() {
	set := &s.set
	for i := len(set.members) - 1; i >= 0; i-- {
		m := &set.members[i]
		if m.sign == 0 {
			m.sign = set.lambda[i]
		}
		var bound float64
		bound, m.sign = s.side(m.index, m.sign)
		if math.IsInf(bound, 0) {
			s.remove(i)
			continue
		}
		m.rhs = s.free[m.index] - bound
	}
	rhs := set.row[:kernel.Pad(len(set.members))]
	for i, m := range set.members {
		rhs[i] = m.rhs
	}
	clear(rhs[len(set.members):])
	set.factor.SetRHS(rhs)
}

// WarmStart builds the working set and its factor afresh, from multipliers of any size.
// It leaves out those that are repeated, dependent or on an infinite bound.
func (s *Solver) WarmStart(start []engine.Multiplier) {
	s.clearSet()
	s.refresh()
	for _, m := range start {
		bound, sign := s.side(m.Index, m.Value)
		if math.IsInf(bound, 0) || s.set.weight[m.Index] == 0 {
			continue
		}
		pivot, excess := s.border(m.Index, bound)
		if !s.singular(m.Index, pivot) {
			s.set.factor.Append(s.set.row, pivot, excess)
			s.enlist(member{m.Index, sign, s.free[m.Index] - bound}, m.Value)
		}
		s.spend(300 + s.Members()*s.Members())
		if s.stopped() {
			return
		}
	}
}

// AppendMembers appends the working set's multipliers to dst. None is zero, so each shows its side.
func (s *Solver) AppendMembers(dst []engine.Multiplier) []engine.Multiplier {
	for i, m := range s.set.members {
		value := s.set.lambda[i]
		if value == 0 || value*m.sign < 0 {
			value = math.Copysign(tolerance.Vanishing, m.sign)
		}
		dst = append(dst, engine.Multiplier{Index: m.index, Value: value})
	}
	return dst
}

// Save overwrites start, reusing its memory.
func (s *Solver) Save(start *engine.Start, withFactor bool) {
	start.Members = s.AppendMembers(arena.Room(s.memory, start.Members, max(s.Members(), s.memberRoom)))
	start.States, start.Factor = start.States[:0], start.Factor[:0]
	if withFactor {
		start.Factor = s.set.factor.Pack(arena.Room(s.memory, start.Factor, max(s.set.factor.PackedLen(), s.factorRoom)))
	}
}

// Restore returns to a saved working set, and reports whether its factor came with it.
func (s *Solver) Restore(start *engine.Start) (hadFactor bool) {
	if len(start.Factor) == 0 && len(start.Members) > 0 {
		s.WarmStart(start.Members)
		return false
	}
	s.dropMembers()
	s.set.factor.Unpack(start.Factor, len(start.Members))
	for _, m := range start.Members {
		s.enlist(member{index: m.Index}, m.Value)
	}
	s.staleSet = true
	return true
}

package simplex

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/sparse"
)

// unknown numbers the two unknowns of constraint k: 2k is its value z, and 2k+1 its multiplier λ.
type unknown = int32

// The kinds of unknown, which are the last bit of its number.
const (
	primal unknown = iota
	dual
)

func valueOf(k int) unknown      { return unknown(2 * k) }
func multiplierOf(k int) unknown { return unknown(2*k + 1) }
func constraintOf(u unknown) int { return int(u >> 1) }

// system is the scaled equations of optimality, which forks share:
//
//	Hx + [I; A]'λ = -f  (equations 0 to n-1),    Ax - s = 0  (the others),    where z = (x, s).
type system struct {
	problem  *engine.Problem
	n, total int // the numbers of variables and of constraints
	// columns has a row for each unknown. That of a variable lists its entries of H first.
	columns sparse.Matrix
	scaling
	// hessian is H, scaled, and curved lists the variables that it involves.
	hessian sparse.Matrix
	curved  []int32
	// fingerprint tells this system from any other.
	fingerprint uint64
}

// newSystem scales H and A. The scaling must have a unit for each variable, and gets those of the rows.
func newSystem(p *engine.Problem, h *sparse.Matrix, scale scaling, memory *arena.Arena) *system {
	s := &system{problem: p, n: p.N, total: p.Constraints(), scaling: scale}
	s.unit = arena.Copy(memory, arena.Make[float64](memory, s.total), scale.unit[:p.N])
	for i := range p.A.Rows() {
		s.unit = append(s.unit, rowUnit(&p.A, i, s.unit))
	}
	s.hessian, s.curved = sparse.WithCapacity(memory, p.N, len(h.Index)), arena.Make[int32](memory, p.N)[:0]
	for j := range p.N {
		index, value := h.Row(j)
		for k, i := range index {
			s.hessian.Add(int(i), value[k]*s.unit[i]*s.unit[j]*s.objective)
		}
		s.hessian.EndRow()
		if len(index) > 0 {
			s.curved = append(s.curved, int32(j))
		}
	}
	s.fillColumns(memory)
	for k, v := range s.columns.Value {
		s.fingerprint = mix(s.fingerprint+uint64(s.columns.Index[k]), v)
	}
	return s
}

func (s *system) fillColumns(memory *arena.Arena) {
	a, c := &s.problem.A, &s.columns
	next := arena.Make[int32](memory, s.n) // where each variable's next entry of A goes
	for _, j := range a.Index {
		next[j]++
	}
	*c = sparse.WithCapacity(memory, 2*s.total, len(s.hessian.Index)+2*len(a.Index)+s.total)
	for j, count := range next {
		index, value := s.hessian.Row(j)
		c.Index, c.Value = append(c.Index, index...), append(c.Value, value...)
		next[j] = int32(len(c.Index))
		c.Index, c.Value = c.Index[:next[j]+count], c.Value[:next[j]+count]
		c.EndRow()
		c.Add(j, 1)
		c.EndRow()
	}
	for k := s.n; k < s.total; k++ {
		c.Add(k, -1)
		c.EndRow()
		index, value := a.Row(k - s.n)
		for t, j := range index {
			v := value[t] * s.unit[j] / s.unit[k]
			c.Add(int(j), v)
			c.Index[next[j]], c.Value[next[j]] = int32(k), v
			next[j]++
		}
		c.EndRow()
	}
}

// normal returns the scaled coefficients of constraint k.
func (s *system) normal(k int) (index []int32, value []float64) {
	return s.columns.Row(int(multiplierOf(k)))
}

// rowsOf returns the rows in which variable j occurs, as constraints, with its scaled coefficients.
func (s *system) rowsOf(j int) (index []int32, value []float64) {
	inHessian, _ := s.hessian.Row(j)
	index, value = s.columns.Row(int(valueOf(j)))
	return index[len(inHessian):], value[len(inHessian):]
}

// isCurved reports whether constraint k bounds a variable that H involves.
func (s *system) isCurved(k int) bool {
	if k >= s.n {
		return false
	}
	index, _ := s.hessian.Row(k)
	return len(index) > 0
}

func diagonal(h *sparse.Matrix, j int) float64 {
	index, value := h.Row(j)
	for k, i := range index {
		if int(i) == j {
			return value[k]
		}
	}
	return 0
}

// mix folds a number into a hash.
func mix(hash uint64, v float64) uint64 {
	hash = (hash ^ math.Float64bits(v)) * 0x9e3779b97f4a7c15
	return hash ^ hash>>29
}

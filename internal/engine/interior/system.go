package interior

import (
	"errors"
	"fmt"
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/cholesky"
	"github.com/miqp/miqp/internal/linalg/poll"
	"github.com/miqp/miqp/internal/linalg/sparse"
	"github.com/miqp/miqp/internal/proof/convexity"
	"github.com/miqp/miqp/internal/tolerance"
)

// scalingPasses is the most passes of equilibration. Each takes the square root of what imbalance is left.
const scalingPasses = 4

// system is the scaled matrix [H A'; A 0] and the pattern of its factor. Forks share it, and nothing writes to it.
// Its row k belongs to constraint k: a variable's row is its gradient, and a row of A is itself.
type system struct {
	problem *engine.Problem
	hessian *sparse.Matrix
	n       int
	matrix  sparse.Matrix
	// curvature is the scaled diagonal of H, and spare the unscaled curvature that a proof may count on.
	curvature []float64
	spare     convexity.Curvature
	// scale holds powers of two. A variable, or a row's multiplier, is its scale times what the engine works with.
	scale   []float64
	pattern *cholesky.Pattern
}

func newSystem(p *engine.Problem, memory *arena.Arena, stopped func() bool) (*system, error) {
	s := &system{problem: p, hessian: p.SparseHessian(), n: p.N, curvature: arena.Make[float64](memory, p.N)}
	s.spare = convexity.Isolated(s.hessian, memory)
	poller := poll.New(poll.Func(stopped))
	if poller.StopsAfter(len(s.hessian.Index) + s.n) {
		return nil, engine.ErrStopped
	}
	s.assemble(s.hessian, &p.A, memory, &poller)
	if poller.Stopped() {
		return nil, engine.ErrStopped
	}
	pattern, err := cholesky.Analyse(&s.matrix, memory, stopped)
	if errors.Is(err, cholesky.ErrTooLarge) {
		return nil, fmt.Errorf("%w: %w", engine.ErrTooLarge, err)
	}
	if err != nil {
		return nil, engine.ErrStopped
	}
	s.pattern = pattern
	s.equilibrate(memory, &poller)
	if poller.StopsAfter(len(s.matrix.Index)) {
		return nil, engine.ErrStopped
	}
	return s, nil
}

func (s *system) assemble(h, a *sparse.Matrix, memory *arena.Arena, poller *poll.Poller) {
	n, entries := s.n, len(h.Index)+2*len(a.Index)
	// Until the rows of A have been copied, end[j] is where the next entry of row j goes.
	end, index, value := arena.Make[int32](memory, n+a.Rows()), arena.Make[int32](memory, entries), arena.Make[float64](memory, entries)
	for _, j := range a.Index {
		end[j]++
	}
	next := int32(0)
	for j := range n {
		columns, row := h.Row(j)
		if poller.StopsAfter(len(columns)) {
			return
		}
		for k, i := range columns {
			index[next], value[next] = i, row[k]
			next++
			if int(i) == j {
				s.curvature[j] = row[k]
			}
		}
		end[j], next = next, next+end[j]
	}
	copy(index[next:], a.Index)
	copy(value[next:], a.Value)
	for i := range a.Rows() {
		columns, row := a.Row(i)
		if poller.StopsAfter(len(columns)) {
			return
		}
		for k, j := range columns {
			index[end[j]], value[end[j]] = int32(n+i), row[k]
			end[j]++
		}
		end[n+i] = next + a.End[i]
	}
	s.matrix = sparse.Matrix{End: end, Index: index, Value: value}
}

// equilibrate scales rows and columns alike until the largest entry of each is near one (Ruiz, 2001).
func (s *system) equilibrate(memory *arena.Arena, poller *poll.Poller) {
	m := &s.matrix
	s.scale = arena.Make[float64](memory, m.Rows())
	// This first step leaves A as it is, and makes the rest independent of the objective's units.
	var exponents average
	for _, c := range s.curvature {
		if c > 0 {
			exponents.add(exponent(c))
		}
	}
	first := math.Exp2(math.Round(-exponents.or(0) / 2))
	arena.Fill(s.scale[:s.n], first)
	arena.Fill(s.scale[s.n:], 1/first)
	next := arena.Make[float64](memory, m.Rows())
	for range scalingPasses {
		if poller.StopsAfter(len(m.Index)) || !s.balance(next) {
			break
		}
		s.scale, next = next, s.scale
	}
	for k, own := range s.scale {
		index, row := m.Row(k)
		for i, j := range index {
			row[i] *= own * s.scale[j]
		}
	}
	for j, scale := range s.scale[:s.n] {
		s.curvature[j] *= scale * scale
	}
}

// balance sets next to the scales that one more pass gives, and reports whether they differ.
func (s *system) balance(next []float64) (changed bool) {
	index, value, scale, at := s.matrix.Index, s.matrix.Value, s.scale, 0
	for k, end := range s.matrix.End {
		var bits uint64
		for ; at < int(end); at++ {
			bits = max(bits, math.Float64bits(value[at]*scale[index[at]])<<1)
		}
		next[k] = scale[k]
		if size := scale[k] * math.Float64frombits(bits>>1); size > 2 || (size < 0.5 && size > tolerance.Vanishing) {
			next[k], changed = scale[k]*powerOfTwoNear(1/math.Sqrt(size)), true
		}
	}
	return changed
}

// exponent returns the logarithm to base two of the size of v, rounded down.
func exponent(v float64) float64 { return float64(math.Float64bits(v)<<1>>53) - 1023 }

func powerOfTwoNear(v float64) float64 {
	const fraction = 1<<52 - 1
	return math.Float64frombits(math.Float64bits(v*math.Sqrt2) &^ fraction)
}

package stage

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/mpc/internal/lti"
)

// Equation gives a state's derivative, or its next value.
type Equation struct {
	Derivative bool
	Expr       Affine
}

// Sample returns the next value of each state that has an equation, by signal. A state in discrete time
// is constant during the step, and so is one without an equation. Unless exact, it takes an explicit Euler step.
func (s *System) Sample(equations map[int]Equation, h float64, exact bool) (map[int]Affine, error) {
	next := map[int]Affine{}
	for state, e := range equations {
		next[state] = e.Expr
		if e.Derivative {
			next[state] = Of(state).Plus(h, e.Expr)
		}
	}
	if exact {
		for _, states := range coupled(equations) {
			s.samplingWork += math.Pow(float64(len(states)), 3)
			if s.samplingWork > math.Pow(float64(lti.MaxStates()), 3) {
				return nil, fmt.Errorf("exact sampling is limited to the work of %d coupled states, over all modes; give the dynamics in discrete time", lti.MaxStates())
			}
			if err := s.holdOver(h, states, equations, next); err != nil {
				return nil, err
			}
		}
	}
	for _, a := range next {
		if !a.Finite() {
			return nil, errors.New("sampling overflows: the dynamics are too fast for this sample time")
		}
	}
	return next, nil
}

// coupled splits the states in continuous time into groups that do not affect each other.
func coupled(equations map[int]Equation) [][]int {
	var states []int
	neighbours := map[int][]int{}
	for state, e := range equations {
		if !e.Derivative {
			continue
		}
		states = append(states, state)
		for _, t := range e.Expr.Terms {
			if t.Lag == 0 && equations[t.Signal].Derivative {
				neighbours[state], neighbours[t.Signal] = append(neighbours[state], t.Signal), append(neighbours[t.Signal], state)
			}
		}
	}
	slices.Sort(states)
	var groups [][]int
	grouped := map[int]bool{}
	for _, state := range states {
		if grouped[state] {
			continue
		}
		group := Reachable([]int{state}, neighbours)
		for _, member := range group {
			grouped[member] = true
		}
		groups = append(groups, group)
	}
	return groups
}

// Reachable returns, in order, the nodes of a graph to which a path leads from some distinct ones, those included.
func Reachable(from []int, edges map[int][]int) []int {
	found, seen := slices.Clone(from), map[int]bool{}
	for _, node := range from {
		seen[node] = true
	}
	for i := 0; i < len(found); i++ {
		for _, node := range edges[found[i]] {
			if !seen[node] {
				seen[node], found = true, append(found, node)
			}
		}
	}
	slices.Sort(found)
	return found
}

// holdOver overwrites next, for some coupled states, with the exact solution of x' = A x + forcing over h.
func (s *System) holdOver(h float64, states []int, equations map[int]Equation, next map[int]Affine) error {
	n := len(states)
	a, forcing := make([]Affine, n*n), make([]Affine, n)
	for i, state := range states {
		forcing[i].Constant = equations[state].Expr.Constant
		for _, t := range equations[state].Expr.Terms {
			switch j, found := slices.BinarySearch(states, t.Signal); {
			case !found || t.Lag != 0:
				forcing[i].Terms = append(forcing[i].Terms, t)
			case t.By == Symbol{}:
				a[i*n+j].Constant = t.Coef
			default:
				a[i*n+j] = a[i*n+j].Plus(t.Coef, Of(t.By.Signal).Earlier(t.By.Lag))
			}
		}
	}
	sampled, err := s.exponential(&Hold{Step: h, Size: n, A: a})
	if err != nil {
		return err
	}
	for i, state := range states {
		var sum Affine
		for j, other := range states {
			for _, part := range []Affine{s.Scaled(sampled[i*n+j], Of(other)), s.Scaled(sampled[(n+i)*n+j], forcing[j])} {
				sum.Terms, sum.Constant = append(sum.Terms, part.Terms...), sum.Constant+part.Constant
			}
		}
		next[state] = Sum(sum.Constant, sum.Terms)
	}
	return nil
}

// Hold samples x' = A x + v, with v held for h, as x+ = phi x + gamma v.
type Hold struct {
	Step    float64
	Size    int
	A       []Affine // by rows
	Entries []int    // for the entries of phi and then of gamma; zero where no path leads from one state to the other
	sampler *lti.Sampler
}

// exponential returns the entries of phi and then of gamma. If A changes, they are known signals.
func (s *System) exponential(o *Hold) ([]Affine, error) {
	n := o.Size
	o.sampler = lti.NewSampler(n)
	entries := make([]Affine, 2*n*n)
	if !slices.ContainsFunc(o.A, func(a Affine) bool { return !a.IsConstant() }) {
		sampled, err := o.sample(Timeline{}, 0)
		for e := 0; e < len(entries) && err == nil; e++ {
			entries[e] = Number(sampled.At(e/n, e%n))
		}
		return entries, err
	}
	key := fmt.Sprint(o.A)
	if first, found := s.defined[key]; found {
		o = s.Signals[first].Hold
	} else {
		s.defined[key] = s.addEntries(o)
	}
	for e, signal := range o.Entries {
		if signal != 0 {
			entries[e] = Of(signal)
		}
	}
	return entries, nil
}

// addEntries adds the signals of a hold, and returns the first.
func (s *System) addEntries(o *Hold) int {
	n, first := o.Size, len(s.Signals)
	sources := map[int][]int{}
	for e, a := range o.A {
		if !a.Equal(Affine{}) {
			sources[e/n] = append(sources[e/n], e%n)
		}
	}
	o.Entries = make([]int, 2*n*n)
	for row := range 2 * n {
		for _, j := range Reachable([]int{row % n}, sources) {
			o.Entries[row*n+j] = s.AddKnown("the sampled dynamics", Everything)
			s.Signals[o.Entries[row*n+j]].Args = []Affine{Of(first)}
		}
	}
	s.Signals[first].Definition, s.KnownOrder = Definition{Op: Sampling, Args: o.A, Hold: o}, append(s.KnownOrder, first)
	return first
}

func (o *Hold) sample(t Timeline, k int) (*mat.Dense, error) {
	for e, a := range o.A {
		o.sampler.A.Set(e/o.Size, e%o.Size, t.Value(a, k))
	}
	return o.sampler.Hold(o.Step)
}

// write leaves NaN, which no step accepts, if the dynamics at stage k cannot be sampled.
func (o *Hold) write(t Timeline, k int) {
	sampled, err := o.sample(t, k)
	for e, signal := range o.Entries {
		switch {
		case signal == 0:
		case err != nil:
			*t.At(signal, k) = math.NaN()
		default:
			*t.At(signal, k) = sampled.At(e/o.Size, e%o.Size)
		}
	}
}

package codegen

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/mpc/internal/causal"
)

const (
	// A flat variable gets this share of the curvature that would suit it. Less needs fewer proximal
	// iterations, and loses as many digits.
	proximalShare, singleProximalShare = 1e-5, 1e-2
	// rigidScale stands for 1/|M_i| of a row that no variable moves.
	rigidScale = 1e15
)

// curvature is the QP's Hessian.
type curvature struct {
	recursion *causal.Recursion
	costs     []causal.Cost // the plant's, and some that vanish where the binaries are whole
	free      int
	flats     []int           // variables
	proximal  map[int]float64 // the curvature that each of them is given
}

// factorise finds the recursion, or returns false if the cost is not convex.
//
// A square of a binary equals the binary, which is dearer in between. So as much of it as leaves
// the Hessian definite is made linear, for a tighter relaxation.
func (r *relaxation) factorise(single bool) bool {
	r.costs, r.recursion = r.Costs, r.Eliminate(r.Costs, r.defines)
	if r.recursion == nil {
		return false
	}
	r.flats = r.flatsOf(r.recursion)
	shares := []float64{0.98, 0.9, 0.5}
	if single {
		shares = shares[1:]
	}
	for _, share := range shares {
		costs := r.withLinearBinaries(share)
		if len(costs) == len(r.Costs) {
			break
		}
		// The trial goes a little further, so that the one that is kept is safely definite.
		if trial := r.Eliminate(r.withLinearBinaries(1.01*share), r.defines); trial != nil && len(r.flatsOf(trial)) == len(r.flats) {
			r.costs, r.recursion = costs, r.Eliminate(costs, r.defines)
			break
		}
	}
	for j, link := range r.recursion.Links {
		if r.inQP[j] && link.Row == causal.None {
			r.free++
		}
	}
	return true
}

func (r *relaxation) flatsOf(recursion *causal.Recursion) (flats []int) {
	for j, link := range recursion.Links {
		if r.inQP[j] && link.Row == causal.None && link.Pivot == 0 {
			flats = append(flats, j)
		}
	}
	return flats
}

func (r *relaxation) withLinearBinaries(share float64) []causal.Cost {
	costs := slices.Clone(r.Costs)
	for _, cost := range r.Costs {
		own := r.variablesOf(cost.Left)
		if !r.Curves(cost) || len(own) != 1 || !cost.Left.Equal(cost.Right) {
			continue
		}
		if v := r.Variables[own[0]]; v.Whole && v.Limits.Min == 0 && v.Limits.Max == 1 {
			coef := cost.Left.Coefficient(v.Cell)
			cost.Weight = causal.Form{Constant: share * cost.Weight.Constant * coef * coef}
			cost.Left, cost.Right = causal.Of(v.Cell), causal.Form{Constant: 1, Terms: []causal.Term{{Cell: v.Cell, Coef: -1}}}
			costs = append(costs, cost)
		}
	}
	return costs
}

// measureRows finds the curvature of each flat variable, and then the length of each row of M. The cells are typical data.
func (r *relaxation) measureRows(typical []float64, share float64) {
	// A row's stiffness is what the cost pays for moving it. What suits a flat variable is the geometric mean over its rows.
	logs, counts, suited := map[int]float64{}, map[int]float64{}, map[int]float64{}
	squares, flatSlopes := make([]float64, len(r.constraints)), make([]map[int]float64, len(r.constraints))
	g := make([]float64, r.System.Cells())
	for i, c := range r.constraints {
		r.carryBack(c, g)
		for j, link := range r.recursion.Links {
			if slope := g[r.Variables[j].Cell]; link.Pivot > 0 {
				squares[i] += slope * slope / link.Pivot
			}
		}
		flatSlopes[i] = r.slopesOfFlats(g)
		for j, slope := range flatSlopes[i] {
			if stiffness := slope * slope / squares[i]; numeric.Finite(stiffness) {
				logs[j], counts[j] = logs[j]+math.Log(stiffness), counts[j]+1
				suited[j] = math.Exp(logs[j] / counts[j])
			}
		}
	}
	r.setProximal(suited, typical, share)
	for i, c := range r.constraints {
		for _, j := range r.flats {
			squares[i] += flatSlopes[i][j] * flatSlopes[i][j] / r.proximal[j]
		}
		c.scale, c.curved = min(1/math.Sqrt(squares[i]), rigidScale), len(flatSlopes[i]) == 0
	}
}

// carryBack makes g a row's slope along each free variable.
func (r *relaxation) carryBack(c *constraint, g []float64) {
	clear(g)
	for _, t := range c.Terms {
		g[t.Cell] += t.Coef
	}
	r.recursion.Backward(g)
}

// slopesOfFlats returns those of a gradient that has been carried back, but for what is only rounding.
func (r *relaxation) slopesOfFlats(g []float64) map[int]float64 {
	const rounding = 1e-11
	slopes, steepest := map[int]float64{}, 0.0
	for _, v := range r.Variables {
		steepest = max(steepest, math.Abs(g[v.Cell]))
	}
	for _, j := range r.flats {
		if slope := g[r.Variables[j].Cell]; math.Abs(slope) > rounding*steepest {
			slopes[j] = slope
		}
	}
	return slopes
}

// setProximal also heeds the linear costs, so that the unconstrained optimum lies no further away than 1/share sizes.
func (r *relaxation) setProximal(suited map[int]float64, typical []float64, share float64) {
	g := make([]float64, r.System.Cells())
	for _, cost := range r.Costs {
		for _, t := range cost.Left.Terms {
			if slope := t.Coef * typical[t.By] * cost.Weight.Value(typical) * cost.Right.Constant; !r.IsQuadratic(cost) && numeric.Finite(slope) {
				g[t.Cell] += slope
			}
		}
	}
	r.recursion.Backward(g)
	size := func(j int) float64 {
		if limits := r.Variables[j].Limits; numeric.Finite(limits.Max-limits.Min) && limits.Max > limits.Min {
			return limits.Max - limits.Min
		}
		return 1
	}
	// A price may be zero at some stages, so a signal has one curvature for all.
	bySignal, stake := map[int]float64{}, math.Inf(1)
	for j, slope := range r.slopesOfFlats(g) {
		signal := r.Variables[j].Signal
		bySignal[signal] = max(bySignal[signal], math.Abs(slope)/size(j))
	}
	r.proximal = map[int]float64{}
	for _, j := range r.flats {
		if r.proximal[j] = share * max(suited[j], bySignal[r.Variables[j].Signal]); r.proximal[j] > 0 {
			stake = min(stake, r.proximal[j]*size(j)*size(j))
		}
	}
	if math.IsInf(stake, 1) {
		stake = share
	}
	for _, j := range r.flats {
		if r.proximal[j] == 0 {
			r.proximal[j] = stake / (size(j) * size(j))
		}
	}
}

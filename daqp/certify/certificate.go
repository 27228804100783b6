package certify

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/daqp"
)

// Status says whether the whole parameter set was explored.
type Status uint8

// With any status but Complete, the worst case found is only a lower bound.
const (
	Complete    Status = iota + 1 // the regions cover the parameter set, thin ones apart
	RegionLimit                   // there are more regions than Options.RegionLimit
	TimeLimit                     // Options.TimeLimit, or the context's deadline, passed
	Interrupted                   // the context was cancelled
)

// String returns the status as the command line prints it, such as "region_limit".
func (s Status) String() string {
	names := [...]string{Complete: "complete", RegionLimit: "region_limit", TimeLimit: "time_limit", Interrupted: "interrupted"}
	if s < Complete || s > Interrupted {
		return "Status(" + strconv.Itoa(int(s)) + ")"
	}
	return names[s]
}

// Certificate is the result of [Run].
type Certificate struct {
	Status   Status
	Settings daqp.Settings // give these to daqp.New to get the solver that was certified
	Radius   float64       // see Options.Radius
	Regions  []Region      // sorted by their pivots

	WorstIterations int       // the most pivots in any region
	Witness         []float64 // a parameter in such a region; nil if there are no regions
	// WitnessIterations is what the real solver took at Witness. It can fall short of
	// WorstIterations, which is then an upper bound, if the worst regions are all Uncertain.
	WitnessIterations int

	WorstFlops   int64     // the most Flops in any region
	FlopsWitness []float64 // a parameter in such a region

	problem Problem
	domain  *domain
}

// Region is a polyhedron of parameters for which the solver makes the same pivots.
//
// Flops counts the additions, multiplications and divisions of a plain dense Algorithm 1, with
// H factorised beforehand. For n variables, c constraints (n bounds and the rows), and k members
// in the working set:
//
//	v and d                                 n² + c(2n+2)
//	pricing, before an addition or optimum  2kn + (c-k)(2n+3)
//	adding to k members                     2kn + k² + 2k
//	removing one of k, with q after it      4k + 2q² + 5q
//	multipliers, after each pivot           2k² - k
//	x, at the optimum                       n² + n
type Region struct {
	Pivots []daqp.Pivot // one for each iteration
	Flops  int64
	Point  []float64 // a parameter well inside
	// Infeasible says that the QP has no solution here, which the pivots end by proving. Where it
	// misses feasibility by about the tolerance or less, the solver's status may be NumericalError.
	Infeasible bool
	// Uncertain says that rounding decides whether the solver comes this way: two choices tie
	// throughout the region, as with repeated rows or symmetric variables, or an emptiness test
	// failed. Every possible choice is followed, so uncertain regions may overlap.
	Uncertain bool

	faces  []affine
	depth  float64 // of Point, in scaled coordinates
	domain *domain
}

// Polytope returns the region as a set of parameters. Its bounds are those of the whole parameter set.
func (r Region) Polytope() Polytope {
	d := r.domain
	if d == nil {
		return Polytope{}
	}
	set := Polytope{Lower: d.parameter(repeat(-1, d.dimension)), Upper: d.parameter(repeat(1, d.dimension))}
	if len(r.faces) == 0 {
		return set
	}
	normals := mat.NewDense(len(r.faces), d.dimension, nil)
	for i, face := range r.faces {
		normal, limit := d.unscaled(face)
		normals.SetRow(i, normal)
		set.B = append(set.B, limit)
	}
	set.A = normals
	return set
}

func (c *Certificate) findWorst(ctx context.Context, solver *replayer) error {
	if len(c.Regions) == 0 {
		return nil
	}
	slowest, iterations, err := c.witness(ctx, solver, func(r *Region) int64 { return int64(len(r.Pivots)) })
	if err != nil {
		return err
	}
	c.WorstIterations, c.Witness, c.WitnessIterations = len(slowest.Pivots), slices.Clone(slowest.Point), iterations
	costliest, _, err := c.witness(ctx, solver, func(r *Region) int64 { return r.Flops })
	if err != nil {
		return err
	}
	c.WorstFlops, c.FlopsWitness = costliest.Flops, slices.Clone(costliest.Point)
	return nil
}

// witness returns the roomiest region of greatest cost whose pivots the real solver repeats,
// or failing that the roomiest, and the solver's iterations at its point.
func (c *Certificate) witness(ctx context.Context, solver *replayer, cost func(*Region) int64) (*Region, int, error) {
	var worst []*Region
	for i := range c.Regions {
		switch r := &c.Regions[i]; {
		case len(worst) == 0 || cost(r) > cost(worst[0]):
			worst = append(worst[:0], r)
		case cost(r) == cost(worst[0]):
			worst = append(worst, r)
		}
	}
	slices.SortStableFunc(worst, func(a, b *Region) int { return cmp.Compare(b.depth, a.depth) })
	for _, r := range worst {
		if run, err := solver.solve(ctx, r.Point); err != nil || run.follows(r) {
			return r, run.iterations, err
		}
	}
	run, err := solver.solve(ctx, worst[0].Point)
	return worst[0], run.iterations, err
}

func comparePivots(a, b []daqp.Pivot) int {
	rank := func(p daqp.Pivot) int {
		r := 4 * p.Index
		if p.Upper {
			r += 2
		}
		if p.Added {
			r++
		}
		return r
	}
	return slices.CompareFunc(a, b, func(p, q daqp.Pivot) int { return cmp.Compare(rank(p), rank(q)) })
}

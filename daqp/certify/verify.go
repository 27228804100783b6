package certify

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/miqp/miqp/daqp"
)

// Verification compares a certificate with runs of the real solver.
type Verification struct {
	Samples int // random parameters solved, beside the Point of every region
	// Mismatches counts the parameters, of both kinds, that lie in no region with the
	// solver's own sequence of pivots and its own verdict on feasibility.
	Mismatches    int
	FirstMismatch []float64
	// Unexplored counts the random parameters that an incomplete certificate does not cover.
	// They are not mismatches.
	Unexplored      int
	Infeasible      int // random parameters at which the QP is infeasible
	WorstIterations int // the most that a random parameter took
}

// Verify runs the real solver, with c.Settings, at the Point of every region and at a number of
// parameters drawn uniformly from the set. If ctx ends, it returns the counts so far and ctx's error.
func (c *Certificate) Verify(ctx context.Context, samples int, seed uint64) (Verification, error) {
	var v Verification
	if c == nil || c.domain == nil {
		return v, invalid("the certificate was not made by Run")
	}
	if samples < 0 {
		return v, invalid("the number of samples is negative: %d", samples)
	}
	solver, err := c.newReplayer()
	if err != nil {
		return v, err
	}
	if err := c.verifyRegions(ctx, solver, &v); err != nil {
		return v, err
	}
	random := rand.New(rand.NewPCG(seed, 0))
	for z := c.domain.whole.point; v.Samples < samples; v.Samples++ {
		z = c.domain.sample(random, z)
		theta := c.domain.parameter(z)
		run, err := solver.solve(ctx, theta)
		if err != nil {
			return v, err
		}
		v.WorstIterations = max(v.WorstIterations, run.iterations)
		if run.status == daqp.Infeasible {
			v.Infeasible++
		}
		switch {
		case c.predicts(run, z):
		case c.Status != Complete:
			v.Unexplored++
		default:
			v.mismatch(theta)
		}
	}
	return v, nil
}

// verifyRegions reaches the small regions that random parameters miss.
func (c *Certificate) verifyRegions(ctx context.Context, solver *replayer, v *Verification) error {
	for i := range c.Regions {
		r := &c.Regions[i]
		run, err := solver.solve(ctx, r.Point)
		if err != nil {
			return err
		}
		// Past a tie the solver may take another branch, which an incomplete certificate may lack.
		excused := r.Uncertain && (c.Status != Complete || c.predicts(run, c.domain.coordinates(r.Point)))
		if !run.follows(r) && !excused {
			v.mismatch(r.Point)
		}
	}
	return nil
}

func (v *Verification) mismatch(theta []float64) {
	v.Mismatches++
	if v.Mismatches == 1 {
		v.FirstMismatch = slices.Clone(theta)
	}
}

// predicts reports whether z lies in a region that describes the run. Faces are known to within the radius.
func (c *Certificate) predicts(run replay, z []float64) bool {
	first, _ := slices.BinarySearchFunc(c.Regions, run.pivots, func(r Region, pivots []daqp.Pivot) int {
		return comparePivots(r.Pivots, pivots)
	})
	for i := first; i < len(c.Regions) && slices.Equal(c.Regions[i].Pivots, run.pivots); i++ {
		if r := &c.Regions[i]; run.follows(r) && inside(r.faces, z, c.domain.radius) {
			return true
		}
	}
	return false
}

// replay is what the real solver did at one parameter.
type replay struct {
	pivots     []daqp.Pivot // valid until the next solve
	iterations int
	status     daqp.Status
}

func (run replay) follows(r *Region) bool {
	verdict := daqp.Optimal
	if r.Infeasible {
		verdict = daqp.Infeasible
	}
	return run.status == verdict && run.iterations == len(r.Pivots) && slices.Equal(run.pivots, r.Pivots)
}

// replayer runs the real solver as a user would, and records its pivots.
type replayer struct {
	problem Problem
	solver  *daqp.Solver
	pivots  []daqp.Pivot
}

func (c *Certificate) newReplayer() (*replayer, error) {
	r := &replayer{problem: c.problem}
	settings := c.Settings
	settings.OnPivot = func(p daqp.Pivot) { r.pivots = append(r.pivots, p) }
	var err error
	r.solver, err = daqp.New(c.problem.Base, settings)
	return r, err
}

func (r *replayer) solve(ctx context.Context, theta []float64) (replay, error) {
	qp := r.problem.at(theta)
	err := cmp.Or(r.solver.SetLinear(qp.F), r.solver.SetBounds(qp.Lower, qp.Upper), r.solver.SetRowBounds(qp.RowLower, qp.RowUpper))
	if err != nil {
		return replay{}, err
	}
	r.pivots = r.pivots[:0]
	result, err := r.solver.Solve(ctx)
	if result.Status == daqp.NumericalError && infeasible(ctx, qp) {
		result.Status = daqp.Infeasible // by less than the tolerance, so that the solver would not swear to it
	}
	return replay{pivots: r.pivots, iterations: result.Iterations, status: result.Status}, cmp.Or(err, ctx.Err())
}

func infeasible(ctx context.Context, qp daqp.Problem) bool {
	solver, err := daqp.New(qp, daqp.Settings{})
	if err != nil {
		return false
	}
	result, err := solver.Solve(ctx)
	return err == nil && result.Status == daqp.Infeasible
}

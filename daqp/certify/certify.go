// Package certify finds, before deployment, the most work that the daqp solver
// can spend on any member of a parametric family of QPs.
//
// [Run] executes the solver's pivot rule on the whole parameter set at once. Wherever
// the next pivot depends on the parameter it splits the set, until each region has one
// sequence of working sets (Arnström and Axehill, IEEE TAC, 2022). From a cold
// start every decision compares affine functions, so the regions are polyhedra.
//
// The result is about the real solver, run with [Certificate.Settings].
// [Certificate.Verify] checks that, pivot by pivot.
package certify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"time"

	"github.com/miqp/miqp/daqp"
)

var (
	// ErrParameterSet is wrapped by the error for a parameter set that is empty, unbounded or flat.
	ErrParameterSet = errors.New("unusable parameter set")
	// ErrNumerical says that the pivot rule breaks down for some parameter, so that there is no certificate.
	ErrNumerical = errors.New("too ill-conditioned to certify")
)

const (
	defaultTolerance   = 1e-9
	defaultRadius      = 1e-7
	defaultRegionLimit = 500_000 // about 1 GB

	// Below minRadius the emptiness tests, which work to a thousandth of the radius, meet rounding.
	minRadius, maxRadius = 1e-9, 1e-2
)

// Options steer [Run]. The zero value gives the defaults.
type Options struct {
	// Tolerance is the primal tolerance of the solver to be certified. 0 means 1e-9.
	Tolerance float64
	// Radius defines a thin region: one that holds no ball of this radius, once each
	// parameter's range is scaled to [-1, 1]. Thin regions are left out.
	// It lies between 1e-9 and 1e-2; 0 means 1e-7.
	Radius float64

	RegionLimit int           // 0 means 500,000
	TimeLimit   time.Duration // 0 means none
	Threads     int           // 0 means all cores

	// Progress is called about every ProgressInterval (0 means one second), on the goroutine that called Run.
	Progress         func(Progress)
	ProgressInterval time.Duration
}

// Progress is the state of a running certification.
type Progress struct {
	Regions         int
	WorstIterations int
	Elapsed         time.Duration
}

// Run partitions the parameter set of p and returns the worst case.
//
// Reaching a limit, or the end of ctx, is not an error: the certificate's Status says so, and its
// figures are then lower bounds. An error wraps [daqp.ErrInvalid] (a malformed problem or options),
// [daqp.ErrNonconvex] (H is not positive definite), [daqp.ErrTooLarge], [daqp.ErrCallback] (Progress panicked),
// [ErrParameterSet] or [ErrNumerical].
func Run(ctx context.Context, p Problem, options Options) (*Certificate, error) {
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	if options.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, options.TimeLimit)
		defer cancel()
	}
	c := &Certificate{Settings: daqp.Settings{Certifiable: true, Tolerance: options.Tolerance}, Radius: options.Radius}
	c.problem, err = p.checkedCopy()
	if err != nil {
		return nil, err
	}
	// The set-up is short, and a certificate without it could say nothing, so limits spare it.
	setup := context.WithoutCancel(ctx)
	c.domain, err = newDomain(setup, c.problem.Parameters, options.Radius)
	if err != nil {
		return nil, err
	}
	dual, err := newDual(c.problem, c.domain, options.Tolerance)
	if err != nil {
		return nil, err
	}
	solver, err := c.newReplayer()
	if err != nil {
		return nil, errSingular // the solver has accepted all else, and its test is stricter than a Cholesky factor
	}
	c.Regions, c.Status, err = explore(ctx, dual, c.domain, options)
	if err != nil {
		return nil, err
	}
	if err := c.findWorst(setup, solver); err != nil {
		return nil, err
	}
	return c, nil
}

func (o Options) withDefaults() (Options, error) {
	switch {
	case !(o.Tolerance >= 0) || math.IsInf(o.Tolerance, 0):
		return o, invalid("the tolerance is %v, but must be positive and finite", o.Tolerance)
	case o.Radius != 0 && !(o.Radius >= minRadius && o.Radius <= maxRadius):
		return o, invalid("the radius is %v, but must lie between %v and %v", o.Radius, minRadius, maxRadius)
	case o.RegionLimit < 0:
		return o, invalid("the region limit is negative: %d", o.RegionLimit)
	case o.TimeLimit < 0:
		return o, invalid("the time limit is negative: %v", o.TimeLimit)
	case o.Threads < 0:
		return o, invalid("the number of threads is negative: %d", o.Threads)
	case o.ProgressInterval < 0:
		return o, invalid("the progress interval is negative: %v", o.ProgressInterval)
	}
	o.Tolerance = cmp.Or(o.Tolerance, defaultTolerance)
	o.Radius = cmp.Or(o.Radius, defaultRadius)
	o.RegionLimit = cmp.Or(o.RegionLimit, defaultRegionLimit)
	o.Threads = cmp.Or(o.Threads, runtime.GOMAXPROCS(0))
	o.ProgressInterval = cmp.Or(o.ProgressInterval, time.Second)
	return o, nil
}

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", daqp.ErrInvalid, fmt.Sprintf(format, args...))
}

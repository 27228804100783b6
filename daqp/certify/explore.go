package certify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/miqp/miqp/daqp"
)

var errRegionLimit = errors.New("region limit")

// explorer walks the tree of the solver's decisions depth first, so that a run that is
// stopped early has still followed some paths to their ends.
type explorer struct {
	dual    *dual
	domain  *domain
	limit   int
	workers *errgroup.Group

	mutex   sync.Mutex
	regions []Region
	worst   int
}

// explore returns the regions in an order that does not depend on the number of workers.
func explore(ctx context.Context, q *dual, d *domain, options Options) ([]Region, Status, error) {
	stoppable, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	workers, working := errgroup.WithContext(stoppable)
	workers.SetLimit(options.Threads)
	e := &explorer{dual: q, domain: d, limit: options.RegionLimit, workers: workers}
	workers.Go(func() error { return e.start(working, path{cell: d.whole}) })
	err := e.wait(options, stop)
	slices.SortFunc(e.regions, func(a, b Region) int {
		return cmp.Or(comparePivots(a.Pivots, b.Pivots), slices.Compare(a.Point, b.Point))
	})
	switch {
	case errors.Is(context.Cause(stoppable), daqp.ErrCallback):
		return nil, 0, context.Cause(stoppable)
	case err == nil && len(e.regions) == 0:
		return nil, 0, invalid("every region is thinner than the radius %v", d.radius)
	case err == nil:
		return e.regions, Complete, nil
	case errors.Is(err, errRegionLimit):
		return e.regions, RegionLimit, nil
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return e.regions, TimeLimit, nil
	case errors.Is(ctx.Err(), context.Canceled):
		return e.regions, Interrupted, nil
	}
	return nil, 0, err
}

// wait reports progress until the workers have stopped.
func (e *explorer) wait(options Options, stop context.CancelCauseFunc) error {
	if options.Progress == nil {
		return e.workers.Wait()
	}
	done := make(chan error, 1)
	go func() { done <- e.workers.Wait() }()
	began := time.Now()
	ticker := time.NewTicker(options.ProgressInterval)
	defer ticker.Stop()
	for {
		select {
		case err := <-done:
			return err
		case <-ticker.C:
			e.mutex.Lock()
			progress := Progress{Regions: len(e.regions), WorstIterations: e.worst, Elapsed: time.Since(began)}
			e.mutex.Unlock()
			if err := report(options.Progress, progress); err != nil {
				stop(err)
				return <-done
			}
		}
	}
}

func report(callback func(Progress), progress Progress) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v", daqp.ErrCallback, cause)
		}
	}()
	callback(progress)
	return nil
}

// fork hands a subtree to an idle worker, or explores it at once if there is none.
func (e *explorer) fork(subtree func() error) error {
	if e.workers.TryGo(subtree) {
		return nil
	}
	return subtree()
}

// finishWhere records the part of the path's cell where the conditions hold as a region.
func (e *explorer) finishWhere(ctx context.Context, p path, infeasible bool, conditions ...affine) error {
	final, ok, err := e.domain.cut(ctx, p.cell, conditions...)
	if !ok {
		return err
	}
	point, depth, err := e.domain.centre(ctx, final)
	// Once ctx has ended the emptiness tests give no answers, so the cell may not be real.
	err = cmp.Or(err, context.Cause(ctx))
	if err != nil {
		return err
	}
	return e.record(Region{
		Pivots: slices.Clone(p.pivots), Infeasible: infeasible, Uncertain: final.uncertain,
		Flops: countFlops(e.dual.variables, e.dual.constraints, p.pivots, infeasible),
		Point: e.domain.parameter(point),
		faces: final.faces, depth: depth, domain: e.domain,
	})
}

// breakdown is the error for a cell that the analysis cannot follow, unless the end of ctx is to blame.
func (e *explorer) breakdown(ctx context.Context, c cell, cause string) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return fmt.Errorf("%w: %s at the parameter %v", ErrNumerical, cause, e.domain.parameter(c.point))
}

func (e *explorer) record(r Region) error {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if len(e.regions) == e.limit {
		return errRegionLimit
	}
	e.regions = append(e.regions, r)
	e.worst = max(e.worst, len(r.Pivots))
	return nil
}

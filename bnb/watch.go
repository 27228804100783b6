package bnb

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync/atomic"
	"time"

	"github.com/miqp/miqp/internal/clock"
	"github.com/miqp/miqp/internal/engine"
)

// watch knows why a solve must stop. It is safe for concurrent use.
type watch struct {
	ctx      context.Context
	done     <-chan struct{}
	clock    *clock.Clock
	started  time.Time
	limit    time.Duration // zero for none
	reason   atomic.Uint32 // a Status, or zero
	failure  atomic.Pointer[error]
	reporter *search // whose progress is to be reported, or nil
	parent   *watch  // of the solve that this one is a part of, or nil
}

func (w *watch) start(ctx context.Context, limit time.Duration) {
	w.ctx, w.done, w.clock, w.limit = ctx, ctx.Done(), clock.Of(ctx), limit
	w.started = w.clock.Now()
	// The context's own timer may fire a millisecond late.
	if deadline, ok := ctx.Deadline(); ok {
		if left := max(deadline.Sub(w.started), 1); limit == 0 || left < limit {
			w.limit = left
		}
	}
	w.reason.Store(0)
	w.failure.Store(nil)
}

func (w *watch) elapsed() time.Duration { return w.clock.Since(w.started) }

// stop records the first reason given.
func (w *watch) stop(reason Status) { w.reason.CompareAndSwap(0, uint32(reason)) }

// resume takes back a stop that was a verdict on one formulation, and not a limit.
func (w *watch) resume() {
	w.reason.CompareAndSwap(uint32(NumericalError), 0)
	w.reason.CompareAndSwap(uint32(Unbounded), 0)
}

// statusOf translates the status of a relaxation that leaves a gap.
func (w *watch) statusOf(status engine.Status) Status {
	switch status {
	case engine.Unbounded:
		return Unbounded
	case engine.Interrupted:
		return w.status()
	case engine.IterationLimit:
		return IterationLimit
	default:
		return NumericalError
	}
}

func (w *watch) status() Status { return Status(w.reason.Load()) } //nolint:gosec // only a Status is ever stored

// Stopped looks at the clock and the context, and reports whether the solve must stop.
func (w *watch) Stopped() bool {
	if w.status() != 0 {
		return true
	}
	if w.parent != nil && w.parent.Stopped() {
		w.stop(Interrupted)
	}
	if w.limit > 0 || w.reporter != nil {
		elapsed := w.elapsed()
		if w.limit > 0 && elapsed >= w.limit {
			w.stop(TimeLimit)
		}
		if w.reporter != nil {
			w.reporter.tick(elapsed)
		}
	}
	if w.done != nil {
		select {
		case <-w.done:
			if errors.Is(w.ctx.Err(), context.DeadlineExceeded) {
				w.stop(TimeLimit)
			}
			w.stop(Interrupted)
		default:
		}
	}
	return w.status() != 0
}

// catch, deferred around a user's callback, turns a panic into the solve's error.
func (w *watch) catch() {
	if cause := recover(); cause != nil {
		w.fail(fmt.Errorf("%w: %v", ErrCallback, cause))
	}
}

// fail stops the solve with the first error given. It ignores nil.
func (w *watch) fail(err error) {
	if err != nil {
		first := err // so that only a failure allocates
		w.failure.CompareAndSwap(nil, &first)
		w.stop(Interrupted)
	}
}

// internalError is the error for a panic of the solver's own.
func internalError(cause any) error {
	return fmt.Errorf("%w: %v\n%s", ErrInternal, cause, debug.Stack())
}

func (w *watch) err() error {
	if err := w.failure.Load(); err != nil {
		return *err
	}
	return nil
}

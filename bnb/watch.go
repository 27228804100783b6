package bnb

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"
)

// watch knows why a solve must stop. It is safe for concurrent use.
type watch struct {
	ctx     context.Context
	done    <-chan struct{}
	started time.Time
	limit   time.Duration // zero for none
	reason  atomic.Uint32 // a Status, or zero
	failure atomic.Pointer[error]
}

func (w *watch) start(ctx context.Context, limit time.Duration) {
	w.ctx, w.done, w.started, w.limit = ctx, ctx.Done(), time.Now(), limit
	// The context's own timer may fire a millisecond late.
	if deadline, ok := ctx.Deadline(); ok {
		if left := max(deadline.Sub(w.started), 1); limit == 0 || left < limit {
			w.limit = left
		}
	}
	w.reason.Store(0)
	w.failure.Store(nil)
}

func (w *watch) elapsed() time.Duration { return time.Since(w.started) }

// stop records the first reason given.
func (w *watch) stop(reason Status) { w.reason.CompareAndSwap(0, uint32(reason)) }

// resume takes back a reason, if it is the one that was given.
func (w *watch) resume(reason Status) { w.reason.CompareAndSwap(uint32(reason), 0) }

func (w *watch) status() Status { return Status(w.reason.Load()) } //nolint:gosec // only a Status is ever stored

// Stopped looks at the clock and the context, and reports whether the solve must stop.
func (w *watch) Stopped() bool {
	if w.limit > 0 && w.elapsed() >= w.limit {
		w.stop(TimeLimit)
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
		err := fmt.Errorf("%w: %v", ErrCallback, cause)
		w.failure.CompareAndSwap(nil, &err)
		w.stop(Interrupted)
	}
}

func (w *watch) err() error {
	if err := w.failure.Load(); err != nil {
		return *err
	}
	return nil
}

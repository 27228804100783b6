// Package clock tells the time to everything that holds a limit. A test can put a simulated clock into a context,
// and then check a limit exactly and without waiting.
package clock

import (
	"context"
	"sync/atomic"
	"time"
)

// Clock is a simulated clock, which is safe for concurrent use. A nil Clock is the machine's.
type Clock struct {
	start   time.Time
	tick    time.Duration
	elapsed atomic.Int64
}

// Simulated returns a clock that starts at the present, and moves on by tick after each reading and at no other time.
func Simulated(tick time.Duration) *Clock { return &Clock{start: time.Now(), tick: tick} }

type key struct{}

// With returns a context under which limits are held by c.
func With(ctx context.Context, c *Clock) context.Context { return context.WithValue(ctx, key{}, c) }

// Of returns the clock of a context, which is the machine's unless [With] has given it another.
func Of(ctx context.Context) *Clock {
	c, _ := ctx.Value(key{}).(*Clock)
	return c
}

// Now reads the clock.
func (c *Clock) Now() time.Time {
	if c == nil {
		return time.Now()
	}
	return c.start.Add(time.Duration(c.elapsed.Add(int64(c.tick))) - c.tick)
}

// Since reads the clock, and returns the time that has passed since t.
func (c *Clock) Since(t time.Time) time.Duration {
	if c == nil {
		return time.Since(t) // which reads only the monotonic clock
	}
	return c.Now().Sub(t)
}

// Advance moves a simulated clock on.
func (c *Clock) Advance(by time.Duration) { c.elapsed.Add(int64(by)) }

// Elapsed returns how far a simulated clock has moved. It is no reading.
func (c *Clock) Elapsed() time.Duration { return time.Duration(c.elapsed.Load()) }

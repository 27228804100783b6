package engine

import (
	"math"
	"sync/atomic"
)

// Cutoff is a value that a solve's bound need not pass. Another goroutine may lower it at any time.
type Cutoff struct {
	// above holds the bits of the value XOR those of +Inf, so that the zero Cutoff never cuts.
	above atomic.Uint64
}

const infinityBits = 0x7ff << 52

// Get returns the cutoff. A nil Cutoff never cuts.
func (c *Cutoff) Get() float64 {
	if c == nil {
		return math.Inf(1)
	}
	return math.Float64frombits(c.above.Load() ^ infinityBits)
}

// Set replaces the cutoff.
func (c *Cutoff) Set(v float64) { c.above.Store(math.Float64bits(v) ^ infinityBits) }

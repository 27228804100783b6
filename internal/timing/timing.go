// Package timing summarises measured times, for the program and the benchmarks alike.
package timing

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"
)

// Percentile returns the least value that at least p percent of the values do not exceed. There must be some.
func Percentile[T cmp.Ordered](values []T, p float64) T {
	rank := int(math.Ceil(p * float64(len(values)) / 100))
	return slices.Sorted(slices.Values(values))[max(rank, 1)-1]
}

// Brief formats a duration to three digits, or four from a second up.
func Brief(d time.Duration) string {
	switch microseconds := float64(d) / float64(time.Microsecond); {
	case microseconds < 999.5:
		return fmt.Sprintf("%.3g µs", microseconds)
	case microseconds < 999.5e3:
		return fmt.Sprintf("%.3g ms", microseconds/1e3)
	default:
		return fmt.Sprintf("%.4g s", d.Seconds())
	}
}

// Overrun returns by what share of the deadline a step was late.
func Overrun(elapsed, deadline time.Duration) float64 {
	return max(0, float64(elapsed-deadline)/float64(deadline))
}

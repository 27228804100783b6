//go:build !linux

package hostmemory

import "math"

func currentLimits() limits { return limits{math.MaxUint64, math.MaxUint64, math.MaxUint64} }

// Installed returns the bytes of memory that the machine has, or 0 if that is unknown.
func Installed() int { return 0 }

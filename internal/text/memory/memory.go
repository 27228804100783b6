// Package memory says how much a reader may allocate, so that it can refuse a file that would end the process.
package memory

import "math"

// Unlimited is the budget of a process with no limit on its address space.
const Unlimited = math.MaxInt

// Budget returns the bytes that the heap can safely grow to under the limit that "ulimit -v" sets.
func Budget() int { return budgetWithin(addressSpace()) }

// Fitting returns how many things of the given size the budget holds, but no more than most.
func Fitting(size, most int) int { return min(most, Budget()/size) }

func budgetWithin(addressSpace uint64) int {
	// The Go runtime and the threads reserve most of this and never use it. The rest is for a heap that has fragmented.
	const reserved = 2 << 30
	if addressSpace >= Unlimited {
		return Unlimited
	}
	return int(max(addressSpace/8, addressSpace-min(addressSpace, reserved)))
}

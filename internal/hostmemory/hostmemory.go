// Package hostmemory says how much memory the host lets this process have. Passing that would end the process,
// so the readers refuse a file, and the search stops, before they do.
package hostmemory

import "math"

// Unlimited is the budget of a process that has no limit on its memory.
const Unlimited = math.MaxInt

// limits are in bytes, and math.MaxUint64 where there is none.
type limits struct {
	addressSpace uint64 // ulimit -v
	data         uint64 // ulimit -d
	container    uint64 // the control group's
}

// Budget returns the bytes that the heap can safely grow to under "ulimit -v", "ulimit -d" and a container's limit.
// It takes two system calls. A container's limit is read once.
func Budget() int { return currentLimits().budget() }

// LimitsAddressSpace reports whether "ulimit -v" is in force, under which even memory that is never used counts.
func LimitsAddressSpace() bool { return currentLimits().addressSpace < Unlimited }

func (l limits) budget() int {
	const (
		// The Go runtime and the threads reserve most of this and never use it. The rest is for a heap that has fragmented.
		reservedAddresses = 2 << 30
		// The threads' stacks and the runtime's tables are data as soon as they are mapped.
		reservedData = 128 << 20
	)
	return min(
		leaving(l.addressSpace, reservedAddresses),
		leaving(l.data, reservedData+l.data/3), // address space that the heap has given up still counts
		leaving(l.container, l.container/4),
	)
}

// leaving returns what a limit leaves beside a reserve, but at least an eighth of it.
func leaving(limit, reserve uint64) int {
	if limit >= Unlimited {
		return Unlimited
	}
	return int(max(limit/8, limit-min(limit, reserve)))
}

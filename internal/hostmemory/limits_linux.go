package hostmemory

import (
	"math"
	"os"
	"sync"
	"syscall"
)

var containerLimit = sync.OnceValue(func() uint64 { return controlGroupLimit(os.DirFS("/")) })

func currentLimits() limits {
	return limits{resourceLimit(syscall.RLIMIT_AS), resourceLimit(syscall.RLIMIT_DATA), containerLimit()}
}

func resourceLimit(resource int) uint64 {
	var limit syscall.Rlimit
	if syscall.Getrlimit(resource, &limit) != nil {
		return math.MaxUint64
	}
	return limit.Cur
}

// Installed returns the bytes of memory that the machine has, or 0 if that is unknown.
func Installed() int {
	var info syscall.Sysinfo_t
	if syscall.Sysinfo(&info) != nil {
		return 0
	}
	return int(min(uint64(info.Totalram)*uint64(info.Unit), Unlimited)) //nolint:unconvert // it has 32 bits on some processors
}

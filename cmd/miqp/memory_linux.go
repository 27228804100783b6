package main

import (
	"os"
	"runtime/debug"
	"syscall"

	"github.com/miqp/miqp/internal/text/memory"
)

// fitAddressSpace makes the most of a limit set by "ulimit -v".
func fitAddressSpace() {
	budget := memory.Budget()
	if budget == memory.Unlimited {
		return
	}
	// The C library reserves 64 MiB for each thread, which nothing here uses, and reads this setting only at its start.
	const arenas = "MALLOC_ARENA_MAX"
	self, err := os.Executable()
	if _, isSet := os.LookupEnv(arenas); err == nil && !isSet {
		_ = syscall.Exec(self, os.Args, append(os.Environ(), arenas+"=1")) // if it returns, go on with less room
	}
	// Garbage must be collected before it uses up the rest.
	debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), int64(budget)))
}

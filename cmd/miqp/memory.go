package main

import (
	"os"
	"runtime/debug"
	"syscall"

	"github.com/miqp/miqp/internal/hostmemory"
)

// fitMemoryLimit makes the most of a limit that the host has set.
func fitMemoryLimit() {
	// The C library reserves 64 MiB for each thread, which nothing here uses, and reads this setting only at its start.
	const arenas = "MALLOC_ARENA_MAX"
	if _, isSet := os.LookupEnv(arenas); !isSet && hostmemory.LimitsAddressSpace() {
		if self, err := os.Executable(); err == nil {
			_ = syscall.Exec(self, os.Args, append(os.Environ(), arenas+"=1")) // if it returns, go on with less room
		}
	}
	// Garbage must be collected before it uses up the rest.
	if budget := hostmemory.Budget(); budget != hostmemory.Unlimited {
		debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), int64(budget)))
	}
}

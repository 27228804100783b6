package main

import (
	"context"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/miqp/miqp/internal/atomicfile"
)

// onInterrupt is what the next Ctrl-C or SIGTERM cancels. While it is nil, a signal ends the program.
var onInterrupt atomic.Pointer[context.CancelFunc]

// interruptible returns a context that Ctrl-C or SIGTERM cancels. A second signal ends the
// program at once, as does the first in a command that has nothing to save and never calls this.
func interruptible(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(parent)
	onInterrupt.Store(&cancel)
	return ctx, func() {
		onInterrupt.CompareAndSwap(&cancel, nil)
		cancel()
	}
}

// watchSignals takes over the signals that would end the program, so that none leaves a temporary file behind.
func watchSignals() {
	signals := make(chan os.Signal, 2)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) { // as a shell has it for a job in the background, and nohup for any
			signal.Notify(signals, s)
		}
	}
	go func() {
		for s := range signals {
			if cancel := onInterrupt.Swap(nil); cancel != nil && s != syscall.SIGHUP {
				(*cancel)()
				continue
			}
			atomicfile.Abandon()
			dieOf(s)
		}
	}()
}

// dieOf ends the program by the signal itself, which is how a shell knows to stop its loop too.
func dieOf(s os.Signal) {
	signal.Reset(s)
	if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(s) == nil {
		time.Sleep(time.Second) // it may be delivered to another thread
	}
	os.Exit(int(exitLimit)) // Windows cannot send one
}

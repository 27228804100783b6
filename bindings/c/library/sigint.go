//go:build cgo && unix

package main

/*
#include <stdint.h>

extern uint32_t sigint_count;
int sigint_begin(int descriptor);
void sigint_end(void);
*/
import "C"

import (
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/miqp/miqp/bindings/c/internal/front"
)

// sigintWatch interrupts the runs that were under way when a SIGINT came.
//
// Putting the handler in and taking it out costs three system calls, which is too much for a step of microseconds.
// So only a handle's first run does that at once, and for the others a patrol does it if it finds them running.
// A signal that comes before then still reaches the program's handler, but does not stop the run.
type sigintWatch struct {
	mutex       sync.Mutex
	wake        *os.File // the end of the pipe that the handler writes to
	descriptor  C.int    // of wake
	installed   bool
	runs        []watchedRun
	newest      front.Handle // the latest that has had a run
	patrolsLeft int
}

const (
	patrolInterval = 20 * time.Millisecond
	idlePatrols    = 100 // after a run, before the patrol ends
)

type watchedRun struct {
	handle front.Handle
	before uint32 // the count of signals when it began, so that a late wake-up spares a later run
}

var sigint sigintWatch

func sigintCount() uint32 { return atomic.LoadUint32((*uint32)(&C.sigint_count)) }

// listen starts the goroutine, once for the life of the process.
func (w *sigintWatch) listen() error {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.wake != nil {
		return nil
	}
	woken, wake, err := os.Pipe()
	if err != nil {
		return err
	}
	w.wake, w.descriptor = wake, C.int(wake.Fd())
	go w.relay(woken)
	return nil
}

func (w *sigintWatch) relay(woken *os.File) {
	for buffer := make([]byte, 64); ; {
		if _, err := woken.Read(buffer); err != nil {
			return
		}
		// A run that is watched may not have started yet, and then misses the first interrupt.
		for w.interruptRuns() {
			time.Sleep(time.Millisecond)
		}
	}
}

func (w *sigintWatch) interruptRuns() (found bool) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	for _, run := range w.runs {
		if run.before != sigintCount() {
			_ = run.handle.Interrupt() // a freed handle is already interrupted
			found = true
		}
	}
	return found
}

func (w *sigintWatch) begin(handle front.Handle) watchedRun {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	run := watchedRun{handle, sigintCount()}
	w.runs = append(w.runs, run)
	if handle > w.newest {
		w.newest = handle
		w.install()
		return run
	}
	if w.patrolsLeft == 0 {
		go w.patrol()
	}
	w.patrolsLeft = idlePatrols
	return run
}

func (w *sigintWatch) install() {
	if !w.installed {
		w.installed = C.sigint_begin(w.descriptor) != 0
	}
}

func (w *sigintWatch) patrol() {
	for left := 1; left > 0; {
		time.Sleep(patrolInterval)
		w.mutex.Lock()
		if len(w.runs) > 0 {
			w.install()
		}
		w.patrolsLeft--
		left = w.patrolsLeft
		w.mutex.Unlock()
	}
}

func (w *sigintWatch) end(run watchedRun) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	i := slices.Index(w.runs, run)
	w.runs = slices.Delete(w.runs, i, i+1)
	if len(w.runs) == 0 && w.installed {
		C.sigint_end()
		w.installed = false
	}
}

// Package front is the C interface without the C: problems and controllers behind handles,
// with their data, options and results found by name. It is plain Go, so it builds and is tested anywhere.
//
// Names and slices may be the caller's own memory, and are never kept.
package front

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/miqp/miqp/bnb"
)

// The errors that are not about a call's input.
var (
	ErrHandle   = errors.New("invalid handle")
	ErrBusy     = errors.New("the handle is in use by another thread")
	ErrInternal = bnb.ErrInternal
)

// object is a problem or a controller.
type object interface {
	set(name string, values []float64) error
	setText(name, text string) error
	prepare() error
	run(ctx context.Context) (bnb.Status, error)
	reset()
	dropNext() // forgets the data that were set for the next run only
	appendNumbers(to []float64, name string) ([]float64, error)
	appendReport(to []float64) (report []float64, hasAppendix bool)
	list(name string) (texts []string, known bool)
}

// Handle is the serial number of an object. None is zero, and none is used twice.
type Handle uintptr

type entry struct {
	use     sync.Mutex // held during every call but Interrupt and Free
	object  object
	broken  bool      // a call met a fault, so the object cannot be trusted
	numbers []float64 // reused by each Get

	interruption sync.Mutex
	ctx          context.Context // serves run after run until it is cancelled
	cancel       context.CancelFunc
	freed        bool
}

var (
	entries    sync.Map // from Handle to *entry
	lastSerial atomic.Uintptr
)

func register(o object) Handle {
	e := &entry{object: o}
	e.ctx, e.cancel = context.WithCancel(context.Background())
	h := Handle(lastSerial.Add(1))
	entries.Store(h, e)
	return h
}

// Guard turns a panic into an ErrInternal.
func Guard(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v\n%s", ErrInternal, cause, debug.Stack())
		}
	}()
	return work()
}

func (h Handle) find() (*entry, error) {
	if e, found := entries.Load(h); found {
		return e.(*entry), nil
	}
	if h == 0 {
		return nil, fmt.Errorf("%w: it is NULL", ErrHandle)
	}
	return nil, fmt.Errorf("%w: it has been freed, or was never made", ErrHandle)
}

// with gives work the sole use of the handle's entry.
func (h Handle) with(work func(*entry) error) error {
	e, err := h.find()
	if err != nil {
		return err
	}
	if !e.use.TryLock() {
		return ErrBusy
	}
	defer e.use.Unlock()
	if e.broken {
		return fmt.Errorf("%w: an earlier call failed, and the handle can only be freed", ErrInternal)
	}
	e.broken = true
	err = work(e)
	e.broken = errors.Is(err, ErrInternal)
	return err
}

// Free forgets the handle, and interrupts any run on it.
func (h Handle) Free() error {
	e, err := h.find()
	if err != nil {
		return err
	}
	entries.Delete(h)
	e.interruption.Lock()
	defer e.interruption.Unlock()
	e.freed = true
	e.cancel()
	return nil
}

// Interrupt ends the run that is under way, if there is one.
func (h Handle) Interrupt() error {
	e, err := h.find()
	if err != nil {
		return err
	}
	e.interruption.Lock()
	defer e.interruption.Unlock()
	e.cancel()
	return nil
}

// nextContext returns a context that no earlier Interrupt has touched.
func (e *entry) nextContext() context.Context {
	e.interruption.Lock()
	defer e.interruption.Unlock()
	if e.ctx.Err() != nil && !e.freed {
		e.ctx, e.cancel = context.WithCancel(context.Background())
	}
	return e.ctx
}

// run uses up the data that were set for it, even if it fails, so that none leaks into a later run.
func (e *entry) run() (bnb.Status, error) {
	defer e.object.dropNext()
	return e.object.run(e.nextContext())
}

var (
	errNotProblem    = fmt.Errorf("%w: it is a controller, and this call is for a problem", ErrHandle)
	errNotController = fmt.Errorf("%w: it is a problem, and this call is for a controller", ErrHandle)
)

// Solve solves a problem.
func (h Handle) Solve() (bnb.Status, error) { return runAs[*problem](h, errNotProblem) }

// Step steps a controller.
func (h Handle) Step() (bnb.Status, error) { return runAs[*controller](h, errNotController) }

func runAs[Kind object](h Handle, otherwise error) (status bnb.Status, err error) {
	err = h.with(func(e *entry) (err error) {
		if _, right := e.object.(Kind); !right {
			return otherwise
		}
		status, err = e.run()
		return err
	})
	return status, err
}

// Explain finds the limits that made a controller's last step infeasible.
func (h Handle) Explain() error {
	return h.withController(func(c *controller, e *entry) error { return c.explain(e.nextContext()) })
}

func (h Handle) withController(work func(*controller, *entry) error) error {
	return h.with(func(e *entry) error {
		c, right := e.object.(*controller)
		if !right {
			return errNotController
		}
		return work(c, e)
	})
}

// Prepare does the lasting set-up.
func (h Handle) Prepare() error {
	return h.with(func(e *entry) error { return e.object.prepare() })
}

// Reset forgets what earlier runs learnt.
func (h Handle) Reset() error {
	return h.with(func(e *entry) error {
		e.object.dropNext()
		e.object.reset()
		return nil
	})
}

// Set replaces an item. No values restore its default.
func (h Handle) Set(name string, values []float64) error {
	return h.with(func(e *entry) error { return e.object.set(name, values) })
}

// SetText replaces an item that is a word.
func (h Handle) SetText(name, text string) error {
	return h.with(func(e *entry) error { return e.object.setText(name, text) })
}

// SetSparse replaces a problem's matrix. It asks for the columns only if the shape is right.
func (h Handle) SetSparse(name string, rows, columns uint, fetch func() (Columns, error)) error {
	return h.withProblem(func(p *problem) error { return p.setSparse(name, rows, columns, fetch) })
}

// Write writes a problem to a model file.
func (h Handle) Write(path string) error {
	return h.withProblem(func(p *problem) error { return p.write(path) })
}

// Observe has a problem's solves report their progress, or with nil no longer.
func (h Handle) Observe(observe func(bnb.Progress)) error {
	return h.withProblem(func(p *problem) error {
		p.setObserver(observe)
		return nil
	})
}

func (h Handle) withProblem(work func(*problem) error) error {
	return h.with(func(e *entry) error {
		p, right := e.object.(*problem)
		if !right {
			return errNotProblem
		}
		return work(p)
	})
}

// gather puts the numbers of an item in e.numbers.
func (e *entry) gather(name string) error {
	numbers, err := e.object.appendNumbers(e.numbers[:0], name)
	if err == nil {
		e.numbers = numbers
	}
	return err
}

// Get fills values with the numbers of an item.
func (h Handle) Get(name string, values []float64) error {
	return h.with(func(e *entry) error {
		if err := e.gather(name); err != nil {
			return err
		}
		if len(values) != len(e.numbers) {
			return fmt.Errorf("%s has %d entries, but there is room for %d", name, len(e.numbers), len(values))
		}
		copy(values, e.numbers)
		return nil
	})
}

// Text returns an entry of a list.
func (h Handle) Text(name string, index uint) (text string, err error) {
	err = h.with(func(e *entry) error {
		texts, known := e.object.list(name)
		switch {
		case !known:
			return fmt.Errorf("there is no list of texts called %q", name)
		case index >= uint(len(texts)):
			return fmt.Errorf("%s has %d entries, so none has the index %d", name, len(texts), index)
		}
		text = texts[index]
		return nil
	})
	return text, err
}

// Size returns the length of a list, or the count of numbers that Get gives.
func (h Handle) Size(name string) (size int, err error) {
	err = h.with(func(e *entry) error {
		if texts, known := e.object.list(name); known {
			size = len(texts)
			return nil
		}
		if err := e.gather(name); err != nil {
			return err
		}
		size = len(e.numbers)
		return nil
	})
	return size, err
}

// Package poll lets a loop that can be long ask whether to give up, as often as its work requires and no more.
package poll

// interval is the work, in multiply-adds or entries visited, between two questions. It takes some tens of microseconds.
const interval = 1 << 16

// Stopper is asked whether a computation should give up.
type Stopper interface{ Stopped() bool }

// Poller asks a stopper, and remembers a yes. The zero value never stops.
type Poller struct {
	stop    Stopper
	work    int
	stopped bool
}

// New returns a poller for a stopper, which may be nil.
func New(stop Stopper) Poller { return Poller{stop: stop} }

// StopsAfter counts some work, asks if enough has been done since it last did, and reports whether to give up.
func (p *Poller) StopsAfter(work int) bool {
	p.work += work
	if p.work >= interval {
		p.ask()
	}
	return p.stopped
}

func (p *Poller) ask() {
	p.work, p.stopped = 0, p.stopped || (p.stop != nil && p.stop.Stopped())
}

// Stopped reports whether it has been told to give up. It does not ask.
func (p *Poller) Stopped() bool { return p.stopped }

// Func is a function as a [Stopper]. Nil never stops.
type Func func() bool

// Stopped implements [Stopper].
func (f Func) Stopped() bool { return f != nil && f() }

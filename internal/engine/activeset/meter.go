package activeset

import "github.com/miqp/miqp/internal/engine"

// pollWork is roughly how many multiply-adds pass between two questions to a stopper.
const pollWork = 1 << 16

// meter counts a solver's work, and knows when a solve must end.
type meter struct {
	counts engine.Counts
	work   int   // multiply-adds since the stopper was last asked
	limit  int64 // the count of iterations at which this solve stops
}

func (m *meter) spend(effort int) {
	m.work, m.counts.Effort = m.work+effort, m.counts.Effort+int64(effort)
}

// stopped asks the stopper, which may be nil, if it is time to.
func (m *meter) stopped(stop engine.Stopper) bool {
	if m.work < pollWork {
		return false
	}
	m.work = 0
	return stop != nil && stop.Stopped()
}

func (m *meter) exhausted() bool { return m.counts.Iterations >= m.limit }

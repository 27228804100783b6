package mpc

import "github.com/miqp/miqp/mpc/internal/stage"

// guide is a plan that was made before the last step: in the set-up, or before steps that found none.
// It is only ever a suggestion, so the work that went into it is not lost with one bad step.
type guide struct {
	stage.Timeline     // without cells if there is none
	step           int // at which it begins
}

// guidance gives t the latest plan, shifted to this step, and returns how many states that leads to, the present one included.
func (c *Controller) guidance(t stage.Timeline) (planned int) {
	s, age := c.plant.System, c.step-c.guide.step
	switch {
	case c.options.Cold:
		return 0
	case c.planned:
		return s.Horizon // t has followed it
	case c.guide.Cells == nil || age >= s.Horizon:
		return 0
	}
	for i := range s.Signals {
		for k := s.Signals[i].First(); s.Signals[i].Span != 0 && k <= s.Horizon; k++ {
			*t.At(i, k) = *c.guide.At(i, min(k+age, s.Horizon))
		}
	}
	return s.Horizon + 1 - age
}

// keepAsGuide takes the plan of the last step, when this one has none to follow it.
func (c *Controller) keepAsGuide() {
	if c.kept.Cells == nil {
		c.kept = c.plant.System.NewTimeline()
	}
	copy(c.kept.Cells, c.last.Cells)
	c.guide = guide{c.kept, c.step - 1}
}

package mpc

import (
	"errors"
	"fmt"
	"io"

	"github.com/miqp/miqp/mpc/internal/saved"
)

// ErrMemory is wrapped by the errors with which [Controller.Restore] refuses what it has read.
var ErrMemory = errors.New("invalid memory")

// Steps returns how many steps the controller has made, which is the number of the next.
func (c *Controller) Steps() int { return c.step }

// Save writes the controller's memory as one line of JSON: its step, the past, the estimates and the last plan.
// The form has a version, and later releases read it.
func (c *Controller) Save(w io.Writer) error {
	m := saved.Memory{Step: c.step, Timeline: c.last, Planned: c.planned}
	if c.kalman != nil {
		m.Covariance = c.kalman.Covariance
	}
	return m.Write(w, c.plant)
}

// Restore takes up where the controller that wrote a memory left off. Its plant must have the same signals,
// but may be tuned otherwise, or have another horizon. After an error nothing has changed.
func (c *Controller) Restore(r io.Reader) error {
	text, err := io.ReadAll(io.LimitReader(r, saved.MaxBytes+1))
	if err != nil {
		return err
	}
	m, err := saved.Parse(text, c.plant)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrMemory, err)
	}
	c.Reset()
	if m.Step == 0 {
		return nil
	}
	// The plan comes back as a guide only, and the last step counts as unplanned, so that its hidden modes are derived afresh.
	c.step, c.guide, c.budget.pressed = m.Step, guide{}, c.options.Deadline > 0
	copy(c.last.Cells, m.Timeline.Cells)
	if m.Planned {
		c.guide = guide{m.Timeline, m.Step - 1}
	}
	if c.kalman != nil {
		copy(c.kalman.Covariance, m.Covariance)
	}
	return nil
}

package mpc

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/mpc/internal/horizon"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// simulated is the plant that a simulation drives.
type simulated struct {
	*compiled
	noise    float64
	random   *rand.Rand
	response *horizon.Response // made on first need
	// apart says that it differs from the controller's model, and has timelines of its own.
	// Otherwise it does what the controller's timeline says.
	apart      bool
	now, spare stage.Timeline
	state      []float64
	byName     map[string]stage.Affine
	measured   []stage.Affine // for each of the controller's states
	driven     [][2]int       // the decisions that it shares with the controller: its signal, and the controller's
}

func (c *Controller) newSimulated(p *Plant) (s *simulated, err error) {
	s = &simulated{compiled: c.compiled, apart: p != nil || c.estimator != nil, byName: map[string]stage.Affine{}}
	if p != nil {
		s.compiled, err = compile(withoutHorizon(p))
		if err != nil {
			return nil, err
		}
	}
	s.state = s.initialState()
	if !s.apart {
		return s, nil
	}
	mismatch := func(field, format string, args ...any) error {
		return s.source.errorAt(field, fmt.Errorf(format, args...))
	}
	if s.sampleTime != c.sampleTime {
		return nil, mismatch("sample_time", "the simulated plant has %v, but the controller %v", s.sampleTime, c.sampleTime)
	}
	for _, d := range s.signals {
		s.byName[d.name] = d.value
	}
	for _, d := range c.states {
		value, found := s.byName[d.name]
		s.measured = append(s.measured, value)
		if !found || s.system.Decided(value) {
			return nil, mismatch("states", "the controller measures %q, so the simulated plant needs it as a state or an output of states", d.name)
		}
	}
	for _, d := range s.inputs {
		if !slices.ContainsFunc(c.inputs, func(other declared) bool { return other.name == d.name }) {
			return nil, mismatch(d.field, "the controller has no input of this name")
		}
	}
	for name, own := range s.remembered {
		if other := c.remembered[name]; s.system.Signals[own].Decided && c.system.Signals[other].Decided {
			s.driven = append(s.driven, [2]int{own, other})
		}
	}
	s.now, s.spare = s.system.NewTimeline(), s.system.NewTimeline()
	return s, nil
}

// withoutHorizon returns p without what only a controller has, so that a file need not give that.
func withoutHorizon(p *Plant) *Plant {
	q := *p
	q.Horizon, q.ControlHorizon, q.Blocks, q.Terminal, q.Inputs = 1, 0, nil, Terminal{}, slices.Clone(p.Inputs)
	for i := range q.Inputs {
		q.Inputs[i].Blocks = nil
	}
	return &q
}

// begin gives the controller's first state.
func (s *simulated) begin(state []float64) error {
	if s.apart {
		copy(s.now.Cells, s.initial.Cells)
	}
	return s.show(0, state)
}

// show fills the timeline for a step, and gives the state as the controller measures it.
func (s *simulated) show(step int, state []float64) error {
	if !s.apart {
		copy(state, s.state)
		return nil
	}
	for i, d := range s.states {
		*s.now.At(d.index, 0) = s.state[i]
	}
	if err := s.fill(s.now, step, &Observation{}); err != nil {
		return err
	}
	for i, value := range s.measured {
		state[i] = s.now.Value(value, 0)
	}
	return nil
}

func (s *simulated) timeline(controller stage.Timeline) stage.Timeline {
	if s.apart {
		return s.now
	}
	return controller
}

// respond finds the auxiliaries, the modes and the next state under the decisions in the controller's timeline.
// Inequalities give way only if the plant has no response that keeps them.
func (s *simulated) respond(ctx context.Context, controller stage.Timeline, step int, planned bool) error {
	if planned && !s.apart {
		return nil
	}
	t := s.timeline(controller)
	for _, pair := range s.driven {
		*t.At(pair[0], 0) = *controller.At(pair[1], 0)
	}
	if s.response == nil {
		s.response = new(horizon.NewResponse(s.system, s.remembered))
	}
	for _, yielding := range []horizon.Yielding{horizon.Nothing, horizon.Limits, horizon.Regions} {
		if yielding != horizon.Nothing && s.system.Leeway != 0 {
			t.Fill(s.system.Leeway, 0, stage.FullLeeway)
		}
		m, err := s.response.Model(t.Cells, yielding)
		if err != nil {
			return fmt.Errorf("%w: %w", ErrObservation, err)
		}
		result, err := bnb.Solve(ctx, m, bnb.Options{Threads: 1})
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if result.X != nil {
			s.response.Store(t.Cells, result.X)
			t.Derive()
			return nil
		}
	}
	return fmt.Errorf("at step %d the simulated plant's equations have no solution for the input that it was given", step)
}

// report returns the present value of one of the controller's signals: the plant's own, if it has one of that name.
func (s *simulated) report(d declared, controller stage.Timeline) float64 {
	if value, found := s.byName[d.name]; found {
		return s.now.Value(value, 0)
	}
	return controller.Value(d.value, 0)
}

// move goes on to the next step, and gives the state that the controller measures there.
func (s *simulated) move(controller stage.Timeline, step int, next []float64) error {
	t := s.timeline(controller)
	for i, d := range s.states {
		s.state[i] = *t.At(d.index, 1) + s.noise*d.noise*s.random.NormFloat64()
	}
	if s.apart {
		s.spare.Follow(s.now)
		s.now, s.spare = s.spare, s.now
	}
	return s.show(step+1, next)
}

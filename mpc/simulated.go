package mpc

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/horizon"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// simulated is the plant that a simulation drives.
type simulated struct {
	*compiled.Plant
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
	s = &simulated{Plant: c.plant, apart: p != nil || c.estimator != nil, byName: map[string]stage.Affine{}}
	if p != nil {
		s.Plant, err = compilePlant(withoutHorizon(p))
		if err != nil {
			return nil, err
		}
	}
	s.state = s.InitialState()
	if !s.apart {
		return s, nil
	}
	if s.SampleTime != c.plant.SampleTime {
		return nil, s.Errorf("sample_time", "the simulated plant has %v, but the controller %v", s.SampleTime, c.plant.SampleTime)
	}
	for _, d := range s.Signals {
		s.byName[d.Name] = d.Value
	}
	for _, d := range c.plant.States {
		value, found := s.byName[d.Name]
		s.measured = append(s.measured, value)
		if !found || s.System.Decided(value) {
			return nil, s.Errorf("states", "the controller measures %q, so the simulated plant needs it as a state or an output of states", d.Name)
		}
	}
	for _, d := range s.Inputs {
		if !slices.ContainsFunc(c.plant.Inputs, func(other compiled.Signal) bool { return other.Name == d.Name }) {
			return nil, s.Errorf(d.Field, "the controller has no input of this name")
		}
	}
	for name, own := range s.Remembered {
		if other := c.plant.Remembered[name]; s.System.Signals[own].Decided && c.plant.System.Signals[other].Decided {
			s.driven = append(s.driven, [2]int{own, other})
		}
	}
	s.now, s.spare = s.System.NewTimeline(), s.System.NewTimeline()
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
		copy(s.now.Cells, s.Initial.Cells)
	}
	return s.show(0, state)
}

// show fills the timeline for a step, and gives the state as the controller measures it.
func (s *simulated) show(step int, state []float64) error {
	if !s.apart {
		copy(state, s.state)
		return nil
	}
	for i, d := range s.States {
		*s.now.At(d.Index, 0) = s.state[i]
	}
	if err := s.Fill(s.now, step, &compiled.Data{}); err != nil {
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
		s.response = new(horizon.NewResponse(s.System, s.Remembered))
	}
	for _, yielding := range []horizon.Yielding{horizon.Nothing, horizon.Limits, horizon.Regions} {
		if yielding != horizon.Nothing && s.System.Leeway != 0 {
			t.Fill(s.System.Leeway, 0, stage.FullLeeway)
		}
		m, err := s.response.Model(t.Cells, yielding)
		if err != nil {
			return fmt.Errorf("%w: %w", compiled.ErrObservation, err)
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
func (s *simulated) report(d compiled.Signal, controller stage.Timeline) float64 {
	if value, found := s.byName[d.Name]; found {
		return s.now.Value(value, 0)
	}
	return controller.Value(d.Value, 0)
}

// move goes on to the next step, and gives the state that the controller measures there.
func (s *simulated) move(controller stage.Timeline, step int, next []float64) error {
	t := s.timeline(controller)
	for i, d := range s.States {
		s.state[i] = *t.At(d.Index, 1) + s.noise*d.Noise*s.random.NormFloat64()
	}
	if s.apart {
		s.spare.Follow(s.now)
		s.now, s.spare = s.spare, s.now
	}
	return s.show(step+1, next)
}

package mpc

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// simulated is the plant that a simulation drives.
type simulated struct {
	*compiled.Plant
	noise        float64
	random       *rand.Rand
	sensorRandom *rand.Rand
	reactor      *reactor // made on first need
	// apart says that it differs from the controller's model, and has timelines of its own.
	// Otherwise it does what the controller's timeline says.
	apart      bool
	now, spare stage.Timeline
	state      []float64
	byName     map[string]stage.Affine
	measured   []stage.Affine         // for each of the controller's states
	sensors    []compiled.Measurement // the controller's, in this plant's signals
	driven     [][2]int               // the decisions that it shares with the controller: its signal, and the controller's
}

func (c *Controller) newSimulated(p *Plant) (s *simulated, err error) {
	s = &simulated{Plant: c.plant, apart: p != nil || c.integrator != nil || c.kalman != nil, byName: map[string]stage.Affine{}}
	if p != nil {
		s.Plant, err = compilePlant(asSimulated(p, c.sensors))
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
		if !found && c.kalman != nil {
			value, found = stage.Number(math.NaN()), true
		}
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
	return s, s.connect(c.plant.Measurements, p)
}

// asSimulated returns p without what only a controller has, so that a file need not give that. Its sensors,
// and those of the controller's that it lacks, become outputs, and need not observe it.
func asSimulated(p *Plant, sensors []Measurement) *Plant {
	q := *p
	q.Horizon, q.ControlHorizon, q.Blocks, q.Terminal, q.Measurements = 1, 0, nil, Terminal{}, nil
	q.States, q.Inputs, q.Outputs, q.Disturbances = slices.Clone(p.States), slices.Clone(p.Inputs), slices.Clone(p.Outputs), slices.Clone(p.Disturbances)
	for i := range q.States {
		q.States[i].ProcessNoise, q.States[i].Uncertainty = nil, nil
	}
	for i := range q.Inputs {
		q.Inputs[i].Blocks = nil
	}
	for i, d := range q.Disturbances {
		q.Disturbances[i] = Disturbance{Name: d.Name, Value: d.Value}
	}
	for _, m := range slices.Concat(p.Measurements, sensors) {
		declared := slices.ContainsFunc(slices.Concat(q.States, q.Outputs), func(s Signal) bool { return s.Name == m.Name })
		if !declared && m.Equals != "" && m.Equals != m.Name {
			q.Outputs = append(q.Outputs, Signal{Name: m.Name, Equals: m.Equals})
		}
	}
	return &q
}

// connect finds the simulated plant's side of the controller's sensors. Their noise is the plant's, if it states any.
func (s *simulated) connect(sensors []compiled.Measurement, p *Plant) error {
	s.sensors = slices.Clone(sensors)
	for i := 0; i < len(sensors) && p != nil; i++ {
		sensor := &s.sensors[i]
		value, found := s.byName[sensor.Name]
		if index := s.Remembered[sensor.Name]; !found && index != 0 {
			value, found = stage.Of(index), true
		}
		if !found {
			return s.Errorf("measurements", "the controller reads %q, so the simulated plant needs it as a measurement, a state or an output", sensor.Name)
		}
		sensor.Value = value
		if own := slices.IndexFunc(p.Measurements, func(m Measurement) bool { return m.Name == sensor.Name }); own >= 0 {
			sensor.Noise = p.Measurements[own].Noise
		}
		if !(sensor.Noise >= 0) || math.IsInf(sensor.Noise, 1) {
			return s.Errorf("measurements."+sensor.Name+".noise", "%v is not a standard deviation", sensor.Noise)
		}
	}
	return nil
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
func (s *simulated) respond(ctx context.Context, controller stage.Timeline, step int, planned bool) error {
	if planned && !s.apart {
		return nil
	}
	t := s.timeline(controller)
	for _, pair := range s.driven {
		*t.At(pair[0], 0) = *controller.At(pair[1], 0)
	}
	if s.reactor == nil {
		s.reactor = newReactor(s.Plant)
	}
	err := s.reactor.react(ctx, t)
	if errors.Is(err, errNoReaction) {
		return fmt.Errorf("at step %d of the simulation %w", step, err)
	}
	return err
}

// read gives the readings of the controller's sensors.
func (s *simulated) read(readings []float64) {
	for i, sensor := range s.sensors {
		readings[i] = s.now.Value(sensor.Value, 0) + sensor.Noise*s.sensorRandom.NormFloat64()
	}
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

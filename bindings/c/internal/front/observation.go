package front

import (
	"strings"

	"github.com/miqp/miqp/mpc"
)

const observationNames = "state, measurement, last_input, references.NAME, disturbances.NAME, history.NAME, " + dynamicsNames

// observation collects the data of the next step, which checks them. It reuses its memory from step to step.
type observation struct {
	state, measurement, lastInput     []float64
	references, disturbances, history series
	dynamics                          dynamics
}

func (o *observation) set(name string, values []float64) (known bool, err error) {
	switch group, member, _ := strings.Cut(name, "."); {
	case name == "state":
		o.state = append(o.state[:0], values...)
	case name == "measurement":
		o.measurement = append(o.measurement[:0], values...)
	case name == "last_input":
		o.lastInput = append(o.lastInput[:0], values...)
	case group == "references":
		o.references.set(member, values)
	case group == "disturbances":
		o.disturbances.set(member, values)
	case group == "history":
		o.history.set(member, values)
	case group == "dynamics":
		return o.dynamics.set(member, values)
	default:
		return false, nil
	}
	return true, nil
}

func (o *observation) forStep() mpc.Observation {
	given := mpc.Observation{
		References: o.references.given, Disturbances: o.disturbances.given,
		History: o.history.given, Dynamics: o.dynamics.forStep(),
	}
	if len(o.state) > 0 {
		given.State = o.state
	}
	if len(o.measurement) > 0 {
		given.Measurement = o.measurement
	}
	if len(o.lastInput) > 0 {
		given.LastInput = o.lastInput
	}
	return given
}

func (o *observation) clear() {
	o.state, o.measurement, o.lastInput = o.state[:0], o.measurement[:0], o.lastInput[:0]
	clear(o.references.given)
	clear(o.disturbances.given)
	clear(o.history.given)
	o.dynamics.clear()
}

// series holds values by the name of their signal.
type series struct {
	given map[string][]float64
	kept  map[string]*namedValues // every name so far, with its memory
}

type namedValues struct {
	name   string
	values []float64
}

func (s *series) set(name string, values []float64) {
	if len(values) == 0 {
		delete(s.given, name)
		return
	}
	if s.kept == nil {
		s.given, s.kept = map[string][]float64{}, map[string]*namedValues{}
	}
	kept := s.kept[name]
	if kept == nil {
		kept = &namedValues{name: strings.Clone(name)}
		s.kept[kept.name] = kept
	}
	kept.values = append(kept.values[:0], values...)
	s.given[kept.name] = kept.values
}

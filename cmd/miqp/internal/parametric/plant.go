package parametric

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc"
)

// ErrNoRange is wrapped by the error for a parameter that has neither limits nor a range.
var ErrNoRange = errors.New("the parameter set is unbounded")

// Range is the interval of one parameter. Equal ends fix it.
type Range struct{ Lower, Upper float64 }

// quantity is something that a controller is told at each step.
type quantity struct {
	name     string
	min, max *float64 // its range unless one is given
	optional bool     // a parameter only if it is given a range
	set      func(o *mpc.Observation, value float64)
}

// FromPlant returns the QP that the plant's controller solves at each step, condensed to its inputs and slacks.
//
// The parameters are the states, prev(u) for each input whose last value matters, the disturbances, and
// ref(y) for each signal that has a reference; the last two are constant over the horizon.
// A state or input without an entry in ranges takes its limits.
func FromPlant(plant *mpc.Plant, ranges map[string]Range) (*Problem, error) {
	controller, err := mpc.New(plant, mpc.Options{Cold: true})
	if err != nil {
		return nil, err
	}
	all := quantities(plant)
	if err := checkNames(all, ranges); err != nil {
		return nil, err
	}
	all = slices.DeleteFunc(all, func(q quantity) bool { _, given := ranges[q.name]; return q.optional && !given })
	// The step's model is affine in what is observed, so its values at zero and at each unit vector determine it.
	sample := func(at func(k int) float64) (*model.Model, error) {
		o := mpc.Observation{
			State: make([]float64, len(plant.States)), LastInput: make([]float64, len(plant.Inputs)),
			References: map[string][]float64{}, Disturbances: map[string][]float64{},
		}
		for k, q := range all {
			q.set(&o, at(k))
		}
		return controller.Model(o)
	}
	base, err := sample(unitVector(-1))
	if err != nil {
		return nil, err
	}
	p := &Problem{Name: plant.Name}
	var units []*model.Model
	var missing []string
	for k, q := range all {
		unit, err := sample(unitVector(k))
		if err != nil {
			return nil, err
		}
		r, given := ranges[q.name]
		switch {
		case given:
		case reflect.DeepEqual(unit, base):
			continue
		case q.min == nil || q.max == nil:
			missing = append(missing, q.name)
		default:
			r = Range{*q.min, *q.max}
		}
		units, p.ParameterNames = append(units, unit), append(p.ParameterNames, q.name)
		p.Parameters.Lower, p.Parameters.Upper = append(p.Parameters.Lower, r.Lower), append(p.Parameters.Upper, r.Upper)
	}
	if err := checkAffine(controller, plant, sample, len(all)); err != nil {
		return nil, err
	}
	if err := p.condense(base, units, inputVariables(plant)); err != nil {
		return nil, err
	}
	if missing != nil {
		return nil, fmt.Errorf("%w: give a range for %s", ErrNoRange, strings.Join(missing, ", "))
	}
	return p, nil
}

func quantities(plant *mpc.Plant) []quantity {
	var all []quantity
	for i, s := range plant.States {
		all = append(all, quantity{name: s.Name, min: s.Min, max: s.Max, set: func(o *mpc.Observation, v float64) { o.State[i] = v }})
	}
	for i, u := range plant.Inputs {
		all = append(all, quantity{
			name: "prev(" + u.Name + ")", min: u.Min, max: u.Max, set: func(o *mpc.Observation, v float64) { o.LastInput[i] = v },
		})
	}
	for _, d := range plant.Disturbances {
		all = append(all, quantity{name: d.Name, set: func(o *mpc.Observation, v float64) { o.Disturbances[d.Name] = []float64{v} }})
	}
	for _, s := range slices.Concat(plant.States, plant.Inputs, plant.Auxiliaries, plant.Outputs) {
		all = append(all, quantity{
			name: "ref(" + s.Name + ")", optional: s.Reference == nil,
			set: func(o *mpc.Observation, v float64) { o.References[s.Name] = []float64{v} },
		})
	}
	return all
}

func checkNames(all []quantity, ranges map[string]Range) error {
	var names []string
	for _, q := range all {
		names = append(names, q.name)
	}
	for _, name := range slices.Sorted(maps.Keys(ranges)) {
		if !slices.Contains(names, name) {
			return fmt.Errorf("the plant has no parameter %q; it has %s", name, strings.Join(names, ", "))
		}
	}
	return nil
}

// inputVariables returns the names that the inputs have in a step's model.
func inputVariables(plant *mpc.Plant) map[string]bool {
	names := map[string]bool{}
	for _, u := range plant.Inputs {
		for k := range plant.Horizon {
			names[fmt.Sprint(u.Name, "_", k)] = true
		}
	}
	return names
}

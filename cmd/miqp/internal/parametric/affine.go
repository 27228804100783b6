package parametric

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"

	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc"
)

// sampler returns the step's model where parameter k has the value at(k).
type sampler = func(at func(k int) float64) (*model.Model, error)

func unitVector(one int) func(int) float64 {
	return func(k int) float64 {
		if k == one {
			return 1
		}
		return 0
	}
}

// checkAffine refuses a plant whose steps are not all one QP with costs and bounds that are affine in the parameters.
// It tries points of several sizes and signs, and then the steps of a simulation with a past that is not zero.
func checkAffine(c *mpc.Controller, plant *mpc.Plant, sample sampler, parameters int) error {
	base, err := sample(unitVector(-1))
	if err != nil {
		return err
	}
	origin, units := vectorsOf(base), make([][]float64, parameters)
	for k := range units {
		unit, err := sample(unitVector(k))
		if err != nil {
			return err
		}
		units[k] = vectorsOf(unit)
	}
	errNotAffine := errors.New("a disturbance or a state changes the step's matrices, or enters it other than linearly, so it is not one parametric QP")
	for _, size := range []float64{0.37, -0.37, 1234.5, -1234.5} {
		at := func(k int) float64 { return size * (1.5 + math.Sin(float64(k))) }
		m, err := sample(at)
		if err != nil || !sameMatrices(m, base) {
			return errNotAffine
		}
		for i, value := range vectorsOf(m) {
			predicted, magnitude := origin[i], 0.0
			for k, unit := range units {
				if unit[i] != origin[i] {
					predicted += at(k) * (unit[i] - origin[i])
					magnitude += math.Abs(at(k)) * (math.Abs(unit[i]) + math.Abs(origin[i]))
				}
			}
			if value != predicted && !(math.Abs(value-predicted) <= 1e-9*magnitude) {
				return errNotAffine
			}
		}
	}
	return checkSteady(c, plant, sample, base)
}

func checkSteady(c *mpc.Controller, plant *mpc.Plant, sample sampler, base *model.Model) error {
	stopped, cancel := context.WithCancel(context.Background())
	cancel()
	past := mpc.Observation{State: slices.Repeat([]float64{1}, len(plant.States)), LastInput: slices.Repeat([]float64{1}, len(plant.Inputs))}
	for range min(max(plant.Steps, 50), 1000) {
		if _, err := c.Step(stopped, past); err != nil {
			return err
		}
		if m, err := sample(unitVector(-1)); err != nil || !reflect.DeepEqual(m, base) {
			return errors.New("the step changes with the time, an estimate or more of the past than the last input; make what changes a disturbance or a state")
		}
	}
	return nil
}

func sameMatrices(a, b *model.Model) bool {
	return slices.Equal(a.Quadratic, b.Quadratic) &&
		slices.EqualFunc(a.Rows, b.Rows, func(r, s model.Row) bool { return slices.Equal(r.Terms, s.Terms) })
}

// vectorsOf returns the costs and bounds of m, one after another.
func vectorsOf(m *model.Model) (values []float64) {
	for _, v := range m.Variables {
		values = append(values, v.Cost, v.Lower, v.Upper)
	}
	for _, r := range m.Rows {
		values = append(values, r.Lower, r.Upper)
	}
	return values
}

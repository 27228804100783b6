package compiled

import (
	"math"

	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// Measurement is a sensor.
type Measurement struct {
	Name, Field string
	// Value is linear in the [Unknown] quantities, and involves nothing that stage 0 decides.
	Value stage.Affine
	Noise float64 // a standard deviation
	// Sets is the binary or integer state that the sensor reads directly, or zero. Such a reading bypasses the filter.
	Sets int
}

// Unknown is an entry of the Kalman filter's state: a continuous state, an earlier value of one that
// the plant looks back to, or an estimated disturbance.
type Unknown struct {
	stage.Symbol
	Estimate int // for a disturbance, the signal that holds what is added to its value
	// ProcessNoise, which is added at each step, and the initial Uncertainty are standard deviations.
	// An earlier value has no process noise, and begins with the error of the present one.
	ProcessNoise, Uncertainty float64
}

// CheckReadings reports what is wrong with the readings of a step, of which NaN is one that is missing.
func (p *Plant) CheckReadings(readings []float64) error {
	switch {
	case len(p.Measurements) == 0:
		return Refuse("the plant has no measurements; give it the state")
	case len(readings) != len(p.Measurements):
		return Refuse("%d values for %d measurements", len(readings), len(p.Measurements))
	}
	for i, reading := range readings {
		m, t := &p.Measurements[i], spec.Continuous
		if m.Sets != 0 {
			t = p.typeOf(m.Sets)
		}
		if math.IsNaN(reading) {
			continue
		}
		if err := spec.CheckValue(t, reading); err != nil {
			return Refuse("measurement %q: %v", m.Name, err)
		}
	}
	return nil
}

// Package estimate finds the states and disturbances that a step is not told.
package estimate

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// largestVariance is where a covariance starts afresh, as that of an unstable plant must after a long time without readings.
const largestVariance = 1e100

// Kalman is an extended Kalman filter on a plant's own model. The estimate itself lives in a timeline, and the
// prediction of it is the plant's [stage.Reaction], so only the covariance is kept here.
type Kalman struct {
	plant    *compiled.Plant
	reaction *stage.Reaction
	// Covariance is that of the plant's unknowns, by rows. A step works on next, so that one that fails changes nothing.
	Covariance, next  []float64
	jacobian, product []float64
	row, spread, gain []float64
	changes           stage.Timeline
}

// NewKalman returns the filter of a plant that has measurements.
func NewKalman(p *compiled.Plant, r *stage.Reaction) *Kalman {
	n := len(p.Unknowns)
	k := &Kalman{plant: p, reaction: r, changes: p.System.NewTimeline()}
	k.Covariance, k.next, k.jacobian, k.product = make([]float64, n*n), make([]float64, n*n), make([]float64, n*n), make([]float64, n*n)
	k.row, k.spread, k.gain = make([]float64, n), make([]float64, n), make([]float64, n)
	k.changes.Cells[0] = 0
	return k
}

// Begin starts a first step from the initial uncertainty.
func (k *Kalman) Begin() {
	n := len(k.row)
	for i, a := range k.plant.Unknowns {
		for j, b := range k.plant.Unknowns {
			k.next[i*n+j] = 0
			if a.Signal == b.Signal {
				k.next[i*n+j] = a.Uncertainty * b.Uncertainty
			}
		}
	}
}

// Predict starts a later step with F P F' + Q. Stage 0 of the timeline is what the plant did during the last one.
func (k *Kalman) Predict(acted stage.Timeline) {
	n := len(k.row)
	k.differentiate(acted, stage.ReactionTolerance)
	multiplyTransposed(k.product, k.jacobian, k.Covariance, n)
	multiplyTransposed(k.next, k.product, k.jacobian, n)
	for i, u := range k.plant.Unknowns {
		k.next[i*n+i] += u.ProcessNoise * u.ProcessNoise
		if !(k.next[i*n+i] < largestVariance) {
			k.Begin()
			return
		}
	}
}

// differentiate finds the Jacobian F of the next unknowns by the present ones, in the modes of a timeline.
func (k *Kalman) differentiate(t stage.Timeline, tolerance float64) {
	n := len(k.row)
	k.reaction.Linearise(t, tolerance)
	for j, cause := range k.plant.Unknowns {
		*k.changes.At(cause.Signal, -cause.Lag) = 1
		k.reaction.Propagate(t, k.changes)
		for i, u := range k.plant.Unknowns {
			at := 1 - u.Lag
			if u.Estimate != 0 {
				at = 0 // a disturbance stays as it is
			}
			k.jacobian[i*n+j] = *k.changes.At(u.Signal, at)
		}
		*k.changes.At(cause.Signal, -cause.Lag) = 0
	}
}

// multiplyTransposed makes c = a b', for square matrices by rows.
func multiplyTransposed(c, a, b []float64, n int) {
	for i := range n {
		for j := range n {
			c[i*n+j] = floats.Dot(a[i*n:][:n], b[j*n:][:n])
		}
	}
}

// Correct moves the estimate in a timeline, which has the data of the step, by each reading in turn. It skips NaN.
func (k *Kalman) Correct(t stage.Timeline, readings []float64) {
	for m, reading := range readings {
		switch sensor := &k.plant.Measurements[m]; {
		case math.IsNaN(reading):
		case sensor.Sets != 0:
			*t.At(sensor.Sets, 0) = reading
		case k.weigh(t, sensor):
			k.move(t, reading-t.Value(sensor.Value, 0))
			k.shrink(sensor.Noise * sensor.Noise)
		}
	}
}

func (k *Kalman) readRow(t stage.Timeline, sensor *compiled.Measurement) {
	for j, u := range k.plant.Unknowns {
		k.row[j] = t.Coefficient(sensor.Value, u.Symbol)
	}
}

// weigh finds a sensor's row h, the spread P h and the gain. It returns false if the reading can tell nothing new.
func (k *Kalman) weigh(t stage.Timeline, sensor *compiled.Measurement) bool {
	const rounding = 1e-12
	k.readRow(t, sensor)
	n, floor := len(k.row), 0.0
	for i, u := range k.plant.Unknowns {
		k.spread[i] = floats.Dot(k.next[i*n:][:n], k.row)
		floor += rounding * k.row[i] * k.row[i] * (k.next[i*n+i] + u.ProcessNoise*u.ProcessNoise)
	}
	variance := floats.Dot(k.row, k.spread) + sensor.Noise*sensor.Noise
	floats.ScaleTo(k.gain, 1/variance, k.spread)
	return variance > floor
}

func (k *Kalman) move(t stage.Timeline, innovation float64) {
	for i, u := range k.plant.Unknowns {
		*t.At(u.Signal, -u.Lag) += k.gain[i] * innovation
		if u.Estimate != 0 {
			t.Fill(u.Estimate, 0, *t.At(u.Estimate, 0)+k.gain[i]*innovation)
		}
	}
}

// shrink is Joseph's form, (I - K h') P (I - K h')' + K r K', which rounding cannot make indefinite.
func (k *Kalman) shrink(variance float64) {
	n := len(k.row)
	for i := range n {
		row := k.next[i*n:][:n]
		floats.AddScaled(row, -k.gain[i], k.spread)
		floats.AddScaled(row, variance*k.gain[i]-floats.Dot(row, k.row), k.gain)
	}
	for i := range n {
		k.next[i*n+i] = max(k.next[i*n+i], 0)
		for j := range i {
			k.next[i*n+j] = (k.next[i*n+j] + k.next[j*n+i]) / 2
			k.next[j*n+i] = k.next[i*n+j]
		}
	}
}

// KnowStates notes that the step has been told the state exactly.
func (k *Kalman) KnowStates() {
	n := len(k.row)
	for i, u := range k.plant.Unknowns {
		for j := 0; j < n && u.Estimate == 0 && u.Lag == 0; j++ {
			k.next[i*n+j], k.next[j*n+i] = 0, 0
		}
	}
}

// Commit ends a step.
func (k *Kalman) Commit() { k.Covariance, k.next = k.next, k.Covariance }

package estimate

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// Survey is a plant's linear models in many of its modes, from which to judge what its sensors can tell.
type Survey struct {
	plant  *compiled.Plant
	models []linearModel
}

// linearModel has the Jacobian by rows, and a row for each sensor.
type linearModel struct {
	jacobian []float64
	rows     [][]float64
}

// NewSurvey linearises a plant at points drawn with a fixed seed. They need not be feasible, so no mode is too rare to be met.
func NewSurvey(p *compiled.Plant) *Survey {
	k, s := NewKalman(p, p.System.NewReaction(p.Switches)), &Survey{plant: p}
	random, t := rand.New(rand.NewPCG(1, 1)), p.System.NewTimeline()
	const leastDraws, drawsPerMode, mostNumbers = 64, 8, 1 << 22
	draws := leastDraws
	for _, sw := range p.System.Switches {
		draws = max(draws, drawsPerMode*len(sw.Modes))
	}
	for range min(draws, mostNumbers/max(1, len(k.jacobian))) {
		s.draw(t, random)
		k.differentiate(t, math.Inf(1))
		m := linearModel{jacobian: slices.Clone(k.jacobian)}
		for i := range p.Measurements {
			k.readRow(t, &p.Measurements[i])
			m.rows = append(m.rows, slices.Clone(k.row))
		}
		same := func(other linearModel) bool {
			return slices.Equal(m.jacobian, other.jacobian) && slices.EqualFunc(m.rows, other.rows, slices.Equal)
		}
		if sum := floats.Sum(slices.Concat(append(m.rows, m.jacobian)...)); sum-sum == 0 && !slices.ContainsFunc(s.models, same) {
			s.models = append(s.models, m)
		}
	}
	return s
}

// draw fills a timeline with the data of some step, and with any values for the rest.
func (s *Survey) draw(t stage.Timeline, random *rand.Rand) {
	const latestStep, leastExponent, exponents = 1000, -3, 10
	p, given := s.plant, map[string][]float64{}
	for _, f := range p.Disturbances {
		if f.Profile == nil {
			given[f.Name] = []float64{0.5 + random.Float64()} // it will come at run time, and may be a coefficient
		}
	}
	copy(t.Cells, p.Initial.Cells)
	_ = p.Fill(t, 0, &compiled.Data{Disturbances: given}) // bad data leave a model that is not finite, or are the step's to refuse
	_ = p.Fill(t, 1+random.IntN(latestStep), &compiled.Data{Disturbances: given})
	for _, entries := range p.Entries {
		for _, e := range entries {
			if e.Nominal == 0 {
				*t.At(e.Signal, 0) = 1e-3 * random.NormFloat64() // a step may give it
			}
		}
	}
	t.Compute(0)
	for i := range p.System.Signals {
		for k := -p.System.Depth; k <= 0; k++ {
			switch signal := &p.System.Signals[i]; {
			case signal.Role == stage.Known:
			case signal.Range == stage.Unit:
				*t.At(i, k) = float64(random.IntN(2))
			default:
				*t.At(i, k) = random.NormFloat64() * math.Pow(10, leastExponent+exponents*random.Float64())
			}
		}
	}
	for _, sw := range p.System.Switches {
		for _, mode := range sw.Modes {
			*t.At(mode, 0) = 0
		}
		*t.At(sw.Modes[random.IntN(len(sw.Modes))], 0) = 1
	}
}

// after returns the row h F, which reads a step earlier what h reads.
func (m linearModel) after(h []float64) []float64 {
	n := len(h)
	earlier := make([]float64, n)
	for i, weight := range h {
		floats.AddScaled(earlier, weight, m.jacobian[i*n:][:n])
	}
	return earlier
}

// Resolutions returns, for each unknown, the least error in it that moves some reading by that sensor's noise within
// so many steps. It is zero if none does. Tuning by it makes the filter independent of the plant's units.
func (s *Survey) Resolutions(steps int) []float64 {
	const mostModels = 32
	sensitivities, exact := make([]float64, len(s.plant.Unknowns)), s.exactNoise()
	for first := range min(len(s.models), mostModels) {
		for m, h := range s.models[first].rows {
			noise := max(s.plant.Measurements[m].Noise, exact)
			for k := range steps {
				for j, effect := range h {
					sensitivities[j] = max(sensitivities[j], math.Abs(effect)/noise)
				}
				h = s.models[(first*steps+k)%len(s.models)].after(h)
			}
		}
	}
	for j, sensitivity := range sensitivities {
		if sensitivity > 0 {
			sensitivities[j] = 1 / sensitivity
		}
	}
	return sensitivities
}

// exactNoise stands for the noise of a sensor that has none. If none has, only the ratios of the resolutions matter.
func (s *Survey) exactNoise() float64 {
	least := math.Inf(1)
	for _, m := range s.plant.Measurements {
		if m.Noise > 0 {
			least = min(least, m.Noise)
		}
	}
	if math.IsInf(least, 1) {
		return 1e-3
	}
	return least
}

// Hidden returns the unknowns whose present value no run of readings, through any modes, would determine.
func (s *Survey) Hidden() (hidden []compiled.Unknown) {
	var seen span
	for _, m := range s.models {
		for _, h := range m.rows {
			seen.add(h)
		}
	}
	n := len(s.plant.Unknowns)
	for i := 0; i < len(seen) && len(seen) < n; i++ {
		for _, m := range s.models {
			seen.add(m.after(seen[i]))
		}
	}
	// What the rest determines a step later is as good as seen, such as the cells of a shift register.
	follows := func(i int) bool {
		return !slices.ContainsFunc(s.models, func(m linearModel) bool { return seen.rest(m.jacobian[i*n:][:n]) != nil })
	}
	for before := -1; len(seen) > before; {
		before, hidden = len(seen), nil
		for i, u := range s.plant.Unknowns {
			unit := make([]float64, n)
			unit[i] = 1
			switch {
			case seen.rest(unit) == nil:
			case len(s.models) > 0 && follows(i):
				seen.add(unit)
			default:
				hidden = append(hidden, u)
			}
		}
	}
	return hidden
}

// span is a set of orthonormal vectors.
type span [][]float64

// rest returns the direction of the part of v that lies outside the span, or nil if that is only rounding.
func (s span) rest(v []float64) []float64 {
	const rounding = 1e-11
	v, length := slices.Clone(v), floats.Norm(v, 2)
	for range 2 { // the second pass removes what rounding left
		for _, basis := range s {
			floats.AddScaled(v, -floats.Dot(v, basis), basis)
		}
	}
	left := floats.Norm(v, 2)
	if !(left > rounding*length) {
		return nil
	}
	floats.Scale(1/left, v)
	return v
}

func (s *span) add(v []float64) {
	if direction := s.rest(v); direction != nil {
		*s = append(*s, direction)
	}
}

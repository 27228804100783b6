package bnb_test

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/model"
)

// edit is one call on a Solver, by the method's name.
type edit struct {
	Method string
	Index  int
	Values []float64
}

func (e edit) onSolver(s *bnb.Solver) error {
	switch e.Method {
	case "SetCost":
		return s.SetCost(model.Var(e.Index), e.Values[0])
	case "SetConstant":
		return s.SetConstant(e.Values[0])
	case "SetBounds":
		return s.SetBounds(model.Var(e.Index), e.Values[0], e.Values[1])
	case "SetRowBounds":
		return s.SetRowBounds(e.Index, e.Values[0], e.Values[1])
	case "SetCoefficient":
		return s.SetCoefficient(e.Index, model.Var(e.Values[0]), e.Values[1])
	case "ScaleProducts":
		for k, value := range e.Values {
			if err := s.SetProduct(k, value); err != nil {
				return err
			}
		}
		return nil
	case "SetStart":
		return s.SetStart(e.Values)
	default:
		s.Reset()
		return nil
	}
}

func (e edit) onModel(m *model.Model) {
	switch e.Method {
	case "SetCost":
		m.Variables[e.Index].Cost = e.Values[0]
	case "SetConstant":
		m.Constant = e.Values[0]
	case "SetBounds":
		m.Variables[e.Index].Lower, m.Variables[e.Index].Upper = e.Values[0], e.Values[1]
	case "SetRowBounds":
		m.Rows[e.Index].Lower, m.Rows[e.Index].Upper = e.Values[0], e.Values[1]
	case "SetCoefficient":
		value := e.Values[1]
		for k, t := range m.Rows[e.Index].Terms {
			if t.Var == model.Var(e.Values[0]) {
				m.Rows[e.Index].Terms[k].Coef, value = value, 0
			}
		}
	case "ScaleProducts":
		for k, value := range e.Values {
			m.Quadratic[k].Coef = value
		}
	}
}

// withRounds adds rounds of edits, the first of them empty, and often a shift: the identity, a step along, or nonsense.
// Each edit starts from the original model, so that a run does not drift into infeasibility for good.
func (ex exercise) withRounds(random *rand.Rand, rounds int) exercise {
	m := ex.Model
	reshape := semidefinite(m) && random.IntN(2) == 0
	ex.Rounds = make([][]edit, 1+rounds)
	for k := range rounds {
		for range 1 + random.IntN(3) {
			e, edited := anyEdit(random, m, reshape), m.Clone()
			e.onModel(edited)
			if edited.Validate() == nil {
				ex.Rounds[1+k] = append(ex.Rounds[1+k], e)
			}
		}
	}
	if step := random.IntN(5); step < 3 {
		ex.ShiftVariables, ex.ShiftRows = anyShift[model.Var](random, len(m.Variables), step), anyShift[int](random, len(m.Rows), step)
	}
	return ex
}

// anyShift moves each index down by a step of 0 or 1. Any other step sends it anywhere.
func anyShift[T ~int](random *rand.Rand, count, step int) []T {
	shift := make([]T, count)
	for k := range shift {
		shift[k] = T(k - step)
		if step > 1 {
			shift[k] = T(random.IntN(count+1) - 1)
		}
	}
	return shift
}

// anyEdit opens equalities and widens binaries only with reshape, since convexity may rest on them.
func anyEdit(random *rand.Rand, m *model.Model, reshape bool) edit {
	j, step := random.IntN(len(m.Variables)), oneOf(random, -2, -1, -0.5, 0, 0.25, 1, 3)
	moved := func(lower, upper float64) []float64 {
		if !reshape {
			return []float64{lower + step, upper + step}
		}
		return oneOf(random, [][]float64{
			{lower + step, upper + step}, {lower - 1, upper}, {lower, upper + 2}, {step, step}, {-inf, upper}, {lower, inf},
		}...)
	}
	switch v, choice := m.Variables[j], random.IntN(20); {
	case choice >= 18:
		e := edit{Method: "ScaleProducts"}
		for _, p := range m.Quadratic {
			e.Values = append(e.Values, p.Coef*math.Abs(step))
		}
		return e
	case choice >= 16 && reshape && len(m.Rows) > 0 && len(m.Rows[j%len(m.Rows)].Terms) > 0:
		term := oneOf(random, m.Rows[j%len(m.Rows)].Terms...)
		return edit{"SetCoefficient", j % len(m.Rows), []float64{float64(term.Var), term.Coef * step}}
	case choice == 0:
		return edit{Method: "Reset"}
	case choice == 1:
		return edit{"SetConstant", 0, []float64{step}}
	case choice == 2:
		return edit{"SetStart", 0, anyStart(random, m)}
	case choice < 7 && len(m.Rows) > 0:
		r := random.IntN(len(m.Rows))
		return edit{"SetRowBounds", r, moved(m.Rows[r].Lower, m.Rows[r].Upper)}
	case choice < 12 && v.Kind.Integral() && reshape:
		return edit{"SetBounds", j, oneOf(random, []float64{v.Lower - 1, v.Upper + 1}, []float64{0, 0}, []float64{v.Lower, v.Upper})}
	case choice < 12 && v.Kind.Integral():
		return edit{"SetBounds", j, oneOf(random, []float64{0, 0}, []float64{1, 1}, []float64{v.Lower, v.Upper})}
	case choice < 12:
		return edit{"SetBounds", j, moved(v.Lower, v.Upper)}
	default:
		return edit{"SetCost", j, []float64{oneOf(random, v.Cost+4*step, -v.Cost, 0)}}
	}
}

// semidefinite reports whether the objective is convex whatever the bounds and rows.
func semidefinite(m *model.Model) bool {
	n := len(m.Variables)
	h := mat.NewSymDense(n, nil)
	for _, p := range m.Quadratic {
		i, j, coef := int(p.I), int(p.J), senseOf(m)*p.Coef
		if i == j {
			coef *= 2
		}
		h.SetSym(i, j, h.At(i, j)+coef)
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(h, false) {
		return false
	}
	values := eigen.Values(nil)
	return values[0] >= -1e-13*values[n-1]
}

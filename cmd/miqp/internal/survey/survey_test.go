package survey

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/miqp/miqp/model"
)

var inf = math.Inf(1)

func soundModel() (m *model.Model, x, on model.Var) {
	m = model.New()
	x, on = m.Continuous("x", -4, inf), m.Binary("on")
	n := m.Integer("n", 0, 30)
	m.AddRow("link", 2, 2, x.Times(-0.5), n.Times(8), on.Times(0))
	m.AddIndicator("cap", model.Condition{Var: on}, -inf, 7, x.Times(1))
	m.AddProduct(1, x, n)
	m.AddProduct(2, n, x)
	m.AddProduct(5, x, x)
	return m, x, on
}

func TestMeasure(t *testing.T) {
	m, _, _ := soundModel()
	sizes, ranges := Measure(m)
	assert.Equal(t, Sizes{
		Variables: 3, Continuous: 1, Binary: 1, Integer: 1,
		Rows: 2, Equalities: 1, Indicators: 1, Nonzeros: 3, QuadraticTerms: 2,
	}, sizes)
	assert.Equal(t, Ranges{Matrix: &Range{0.5, 8}, RowBounds: &Range{2, 7}, Bounds: &Range{1, 30}, Quadratic: &Range{3, 5}}, ranges)
	assert.Empty(t, Warnings(m))
}

func TestEachMistakeGetsOneWarning(t *testing.T) {
	_, x, on := soundModel()
	for want, spoil := range map[string]func(*model.Model){
		`variable "x": no value lies`:                  func(m *model.Model) { m.Variables[x].Upper = -5 },
		`variable "n": integer with a fractional`:      func(m *model.Model) { m.Variables[2].Upper = 2.5 },
		`variable "n": integer with an infinite bound`: func(m *model.Model) { m.Variables[2].Upper = inf },
		`variable "x": a bound of 1e+10`:               func(m *model.Model) { m.Variables[x].Upper = 1e15 },
		`variable "typo": in no row`:                   func(m *model.Model) { m.Continuous("typo", 0, 1) },
		`row "cap": the lower bound is above`:          func(m *model.Model) { m.Rows[1].Lower = 8 },
		`row "cap": no bounds`:                         func(m *model.Model) { m.Rows[1].Upper = inf },
		`row "cap": a bound of 1e+10`:                  func(m *model.Model) { m.Rows[1].Upper = 1e12 },
		`row "r3": a big-M`:                            func(m *model.Model) { m.AddRow("", 0, 1, x.Times(1), on.Times(-1e7)) },
		`row "r3": coefficients over`:                  func(m *model.Model) { m.AddRow("", 0, 1, x.Times(1e-17), on.Times(1)) },
		`rows "r3", "r4", "r5" and 2 more: no terms`: func(m *model.Model) {
			for range 5 {
				m.AddRow("", 0, 1)
			}
		},
	} {
		m, _, _ := soundModel()
		spoil(m)
		if got := Warnings(m); assert.Len(t, got, 1, want) {
			assert.Contains(t, got[0], want)
		}
	}
}

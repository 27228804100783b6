package horizon

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/expr"
)

var (
	inf     = math.Inf(1)
	x, u, z = expr.Of(expr.State, 0), expr.Of(expr.Input, 0), expr.Of(expr.Auxiliary, 0)
)

// gearbox has z = x, 2x or 3x by the mode, and no stated limit on z.
func gearbox() *System {
	s := &System{
		Horizon: 3, ControlHorizon: 3,
		States: []Variable{{Name: "x", Min: -1, Max: 2}}, Inputs: []Variable{{Name: "u", Min: -1, Max: 1}},
		Auxiliaries: []Variable{{Name: "z", Min: -inf, Max: inf}},
		Switches:    []Switch{{Name: "gear", Modes: []string{"a", "b", "c"}}},
		Rules: []Rule{
			{Name: "next", Relation: expr.Relation{Expr: expr.Of(expr.Next, 0).Plus(-1, z).Plus(-1, u)}},
			{Name: "rate", Relation: expr.Relation{Expr: u.Plus(-1, expr.Of(expr.Previous, 0)), Min: -1, Max: 1}, Soft: &Penalty{Cost: 1}},
		},
	}
	for m, name := range s.Switches[0].Modes {
		s.Rules = append(s.Rules, Rule{Name: name, Relation: expr.Relation{Expr: z.Plus(-float64(m+1), x)}, Guard: &Guard{Mode: m}})
	}
	return s
}

func TestTheShiftMovesEverythingOneStageEarlier(t *testing.T) {
	p := Build(gearbox())
	earlier := func(name string) string {
		stem, stage, _ := strings.Cut(name, "_")
		k, _ := strconv.Atoi(stage)
		if name == "u_0" {
			return "u_prev"
		} else if k == 0 {
			return ""
		}
		return stageName(stem, k-1)
	}
	require.Len(t, p.ShiftVariables, len(p.Model.Variables))
	for j, to := range p.ShiftVariables {
		if want := earlier(p.Model.Variables[j].Name); want == "" {
			assert.EqualValues(t, none, to)
		} else {
			assert.Equal(t, want, p.Model.VarName(to))
		}
	}
	require.Len(t, p.ShiftRows, len(p.Model.Rows))
	for r, to := range p.ShiftRows {
		if want := earlier(p.Model.Rows[r].Name); want == "" {
			assert.Equal(t, none, to)
		} else {
			assert.Equal(t, want, p.Model.RowName(to))
		}
	}
}

func TestOnlyRowsOfTheMeasuredStateStayIndicators(t *testing.T) {
	p := Build(gearbox()).Strengthened()
	m, shift := p.Model, p.ShiftRows
	require.Len(t, shift, len(m.Rows))
	var indicators []string
	earlier := map[string]string{}
	for r, row := range m.Rows {
		if row.If != nil {
			indicators = append(indicators, row.Name)
		}
		if shift[r] != none {
			earlier[row.Name] = m.RowName(shift[r])
		}
	}
	assert.Equal(t, []string{"a_0", "b_0", "c_0"}, indicators)
	assert.Subset(t, earlier, map[string]string{"b_2.max": "b_1.max", "b_2.min": "b_1.min", "b_1.max": "b_0"})
}

func TestBigMFollowsTheLimitsAndTheMeasuredState(t *testing.T) {
	s := gearbox()
	d := s.NewData()
	d.State[0] = 5
	m, err := Build(s).BigM(d)
	require.NoError(t, err)
	constants := map[string]float64{}
	for _, row := range m.Rows {
		assert.Nil(t, row.If)
		if last := row.Terms[len(row.Terms)-1]; m.Variables[last.Var].Kind == model.Integer {
			constants[row.Name] = math.Abs(last.Coef)
		}
	}
	// In the other modes z - x is x or 2x, and z - 3x is -x or -2x. x lies in [-1, 2], and reaches 5 at stage 0.
	assert.Subset(t, constants, map[string]float64{"a_1.max": 4, "a_1.min": 2, "c_2.max": 2, "a_0.max": 10, "c_0.min": 10})
}

func TestBigMNamesTheMissingLimit(t *testing.T) {
	s := gearbox()
	s.States[0].Min = -inf
	_, err := Build(s).BigM(s.NewData())
	var open *UnboundedError
	require.ErrorAs(t, err, &open)
	assert.Equal(t, []string{"x", "min"}, []string{open.Signal, open.Limit})
}

func TestSizeBoundsWhatIsBuilt(t *testing.T) {
	variables, rows := gearbox().Size()
	m := Build(gearbox()).Model
	assert.GreaterOrEqual(t, variables, len(m.Variables))
	assert.GreaterOrEqual(t, rows, len(m.Rows))
}

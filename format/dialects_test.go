package format_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/format/lp"
	"github.com/miqp/miqp/format/mps"
	"github.com/miqp/miqp/model"
)

// parseLines reads a text in which each | is a line break.
func parseLines(text string) (*model.Model, []format.Warning, error) {
	return format.Read(strings.NewReader(strings.ReplaceAll(text, "|", "\n")), "")
}

func mustParse(t *testing.T, text string) *model.Model {
	t.Helper()
	m, _, err := parseLines(text)
	require.NoError(t, err, text)
	return m
}

// optimum is NaN for an infeasible model.
func optimum(t *testing.T, m *model.Model) float64 {
	t.Helper()
	result, err := bnb.Solve(t.Context(), m, bnb.Options{})
	require.NoError(t, err)
	if result.Status == bnb.Infeasible {
		return math.NaN()
	}
	require.Equal(t, bnb.Optimal, result.Status)
	return result.Objective
}

// extremes returns the least and the greatest objective once rows, not bounds, have fixed some variables.
func extremes(t *testing.T, m *model.Model, fixed map[string]float64) []float64 {
	t.Helper()
	m = m.Clone()
	for j, x := range m.Variables {
		if value, ok := fixed[x.Name]; ok {
			m.AddRow("", value, value, model.Var(j).Times(1))
		}
	}
	least := optimum(t, m)
	m.Maximize = true
	return []float64{least, optimum(t, m)}
}

func generalLP(rest string) string {
	return "Minimize| r + 0 x + 0 y|Subject To|Bounds| r free| x free| -2 <= y <= 9|" + rest + "|End"
}

func generalMPS(rest string) string {
	return "ROWS| N obj|COLUMNS| r obj 1| x obj 0| y obj 0|BOUNDS| FR b r| FR b x| LO b y -2| UP b y 9|" + rest + "|ENDATA"
}

func TestGeneralConstraintsHaveTheirPlainMeaning(t *testing.T) {
	// The points (0, 1), (1, 3) and (3, 2), with the given slopes outside them.
	curve := func(before, after float64) func(x, y float64) float64 {
		return func(x, _ float64) float64 {
			return 1 + before*min(x, 0) + 2*min(max(x, 0), 1) - 0.5*(min(max(x, 1), 3)-1) + after*max(x-3, 0)
		}
	}
	const functions = "General Constraints| g: r = "
	for _, c := range []struct {
		lp, mps string
		want    func(x, y float64) float64
	}{
		{functions + "MAX ( x , y , -0.5 )", "GENCONS| MAX g| r| x| y| -0.5", func(x, y float64) float64 { return max(x, y, -0.5) }},
		{functions + "min(x,y)", "GENCONS| MIN| r| x| y", math.Min},
		{functions + "MIN ( 2 , x , 1 )", "GENCONS| MIN g| r| 2| x| 1", func(x, _ float64) float64 { return min(x, 1) }},
		{functions + "MAX ( 2 )", "GENCONS| MAX g| r| 2", func(_, _ float64) float64 { return 2 }},
		{functions + "ABS ( x )", "GENCONS| ABS g| r| x", func(x, _ float64) float64 { return math.Abs(x) }},
		{functions + "NORM ( 1 ) ( x , y )", "GENCONS| NORM 1 g| r| x| y", func(x, y float64) float64 { return math.Abs(x) + math.Abs(y) }},
		{functions + "NORM ( Inf ) ( x , y )", "GENCONS| NORM INF g| r| x| y", func(x, y float64) float64 { return max(x, -x, y, -y) }},
		{functions + "PWL ( x ) : (0, 1) (1, 3)|  (3 , 2 )", "GENCONS| PWL g| x r| 0 1| 1 3| 3 2", curve(2, -0.5)},
		{"Pwl| g: r = x -1 (0, 1) (1, 3) (3, 2) 4", "PWLNAM| g r x -1 4|PWLCON| g 0 1| g 1 3| g 3 2", curve(-1, 4)},
	} {
		for _, text := range []string{generalLP(c.lp), generalMPS(c.mps)} {
			m := mustParse(t, text)
			for _, x := range []float64{-3, 0, 0.5, 2, 7} {
				for _, y := range []float64{-2, 1} {
					want := c.want(x, y)
					assert.InDeltaSlice(t, []float64{want, want}, extremes(t, m, map[string]float64{"x": x, "y": y}), 1e-5, "%s at %v, %v", text, x, y)
				}
			}
		}
	}
}

func TestLogicalConstraints(t *testing.T) {
	for word, want := range map[string]func(x, y float64) float64{"AND": math.Min, "OR": math.Max} {
		for _, text := range []string{generalLP("General Constraints| r = " + word + " ( x , y )"), generalMPS("GENCONS| " + word + " g| r| x| y")} {
			for k := range 4 {
				x, y := float64(k%2), float64(k/2)
				assert.Equal(t, []float64{want(x, y), want(x, y)}, extremes(t, mustParse(t, text), map[string]float64{"x": x, "y": y}), text)
			}
		}
	}
}

func TestOnlyGurobiLeavesOutTheInsideOfAJump(t *testing.T) {
	const points = " (0, 0) (1, 1) (1, 3) (2, 3)"
	for text, want := range map[string]float64{
		generalLP("General Constraints| r = PWL ( x ) :" + points):                     3,
		"\\FICO Xpress v9|" + generalLP("General Constraints| r = PWL ( x ) :"+points): 2,
		generalLP("Pwl| g: r = x 0" + points + " 0"):                                   2,
	} {
		m := mustParse(t, text)
		m.Variables[0].Lower = 2
		assert.InDeltaSlice(t, []float64{want, 3}, extremes(t, m, map[string]float64{"x": 1}), 1e-6, text)
	}
}

func TestPiecewiseCosts(t *testing.T) {
	for sense, sets := range map[string]int{"MIN": 0, "MAX": 1} { // a convex cost needs no set when it is minimised
		for x, want := range map[float64]float64{-2: 5, 0.5: 0, 3: 7} {
			for _, text := range []string{
				fmt.Sprintf("%s| __pwl(x)|Subject To| x = %v|Bounds| x free|PWLObj| x: (0, 1) (1, -1) (2, 3)|End", sense, x),
				fmt.Sprintf("OBJSENSE %s|ROWS| N obj| E c|COLUMNS| x obj 9 c 1|RHS| c %v|BOUNDS| FR b x|PWLOBJ| x 0 1| x 1 -1| x 2 3|ENDATA", sense, x),
			} {
				m := mustParse(t, text)
				assert.Len(t, m.Sets, sets)
				assert.InDelta(t, want, optimum(t, m), 1e-6, text)
			}
		}
	}
}

func TestImplicationsAgainstTheirTruthTables(t *testing.T) {
	relations := map[[2]string]func(n float64) bool{
		{"<=", "L"}: func(n float64) bool { return n <= 2 }, {">=", "G"}: func(n float64) bool { return n >= 2 }, {"=", "E"}: func(n float64) bool { return n == 2 },
	}
	arrows := map[[2]string]func(condition, row bool) bool{
		{"->", "IF"}: func(c, r bool) bool { return !c || r }, {"<-", "OI"}: func(c, r bool) bool { return c || !r }, {"<->", "FF"}: func(c, r bool) bool { return c == r },
	}
	for relation, holds := range relations {
		for arrow, allows := range arrows {
			for value := range 2 {
				for _, text := range []string{
					fmt.Sprintf("min| b|st| c: b = %d %s n %s 2|bin| b|gen| n|end", value, arrow[0], relation[0]),
					fmt.Sprintf("ROWS| N obj| %s c|COLUMNS| b obj 1| n c 1|RHS| c 2|BOUNDS| BV v b| LI v n 0|INDICATORS| %s c b %d|ENDATA", relation[1], arrow[1], value),
				} {
					for k := range 6 {
						b, n := k%2, float64(1+k/2)
						got := extremes(t, mustParse(t, text), map[string]float64{"b": float64(b), "n": n})
						assert.Equal(t, allows(b == value, holds(n)), !math.IsNaN(got[0]), "%s at b = %d, n = %v", text, b, n)
					}
				}
			}
		}
	}
}

func TestTheWriterSettlesWhatSolversDisagreeOn(t *testing.T) {
	const (
		upperThenFree = "Minimize| obj: - a|Subject To| a <= 10|Bounds| a <= 3| a Free|End"
		noThreshold   = "ROWS| N obj| G c|COLUMNS| x obj 1 c 1|RHS| c 0.25|BOUNDS| SC BOUND x 5|ENDATA"
		atLeast       = "Minimize| x|Subject To| x >= 0.25|"
	)
	for _, c := range []struct {
		text    string
		want    float64
		warning string
	}{
		{upperThenFree, -10, "CBC, Gurobi and SCIP keep it"},
		{"\\Problem name: demo|" + upperThenFree, -10, "keep it"},
		{"\\ LP format - for model browsing|" + upperThenFree, -10, "keep it"},
		{strings.Replace(upperThenFree, "obj", "OBJROW", 1), -10, "keep it"},
		{"\\Problem name: |" + strings.Replace(upperThenFree, "obj", "OBJROW", 1), -3, "as CBC, which wrote this file, means it"},
		{"\\ENCODING=ISO-8859-1|\\Problem name: |" + upperThenFree, -10, "keep it"},
		{noThreshold, 0.25, "CPLEX, Xpress and SCIP take 1"}, // as our first release wrote a threshold of 0
		{"* FICO Xpress v9.9.1|" + noThreshold, 1, ""},
		{"* ENCODING=ISO-8859-1|" + noThreshold, 1, ""},
		{"* Signature: 0x1f|" + noThreshold, 0.25, ""},
		{strings.Replace(noThreshold, "SC BOUND x 5", "PI BOUND x 3", 1), 1, ""},
		{"Maximize| x|Subject To| x <= 7.5|Integers| x|End", 7, "CPLEX and Xpress bound it by 1"},
		{"Maximize| x|Bounds| x <= 7.5|Integers| x|End", 7, ""},
		{atLeast + "Semi Continuous| x > 2|End", 2, ""},
		{atLeast + "Semi Continuous| x|End", 0.25, "Xpress takes 1"},
		{"\\FICO Xpress v9|" + atLeast + "Semi Continuous| x|End", 1, ""},
		{atLeast + "Semi Integers| x >= 2.5|End", 3, ""},
		{"Minimize| x|Semi Continuous| x > 2|Bounds| x >= 1|End", 2, ""},
		{atLeast + "Partial Integers| x > 3|End", 1, ""},
		{atLeast + " x >= 3.5|Partial Integers| x > 3|End", 3.5, ""},
		{"Minimize| __pwl(x)|Bounds| 2 <= x <= 5|Semis| x|PWLObj| x: (0, -1) (2, 3) (5, 4)|End", -1, "Gurobi may take another"},
		{atLeast + "Delayed rows| d: x >= 4|End", 4, ""},
		{"Minimize| x + 9 b|Subject To| b = 1 <-> x <= 1|Binary| b|End", 1.001, "counts as broken only from 0.001"},
		{"Minimize| - 3 x + [ 2 x^2 + 2 x y + 2 y^2 ] / 2|Bounds| y free|End", -3, ""},
	} {
		m, warnings, err := parseLines(c.text)
		require.NoError(t, err, c.text)
		assert.InDelta(t, c.want, optimum(t, m), 1e-6, c.text)
		if c.warning == "" {
			assert.Empty(t, warnings, c.text)
		} else {
			assert.Contains(t, fmt.Sprint(warnings), c.warning, c.text)
		}
	}
}

func TestSetsAsXpressWritesThem(t *testing.T) {
	want := []model.SOS{{Name: "p", Type: 2, Members: []model.Var{2, 0, 1}}, {Name: "q", Type: 1, Members: []model.Var{0, 1}}}
	for _, text := range []string{
		"Minimize|a + b + c|Subject To|p: 0 a + b|   - 1.5 c = S2|q: a + 2 b = S1|End",
		"ROWS| N obj|COLUMNS| a obj 1| b obj 1| c obj 1|SETS| S2 p| S1 q| p a 0 b 1| q a 1| p c -1.5| q b 2|ENDATA",
	} {
		m := mustParse(t, text)
		assert.Equal(t, want, m.Sets)
		assert.Empty(t, m.Rows)
	}
}

func TestAThresholdOfZeroIsWrittenAsAPlainBound(t *testing.T) {
	m := model.New()
	m.AddVariable(model.Variable{Name: "x", Upper: 5, Kind: model.SemiContinuous})
	var asMPS, asLP strings.Builder
	require.NoError(t, mps.Write(&asMPS, m))
	require.NoError(t, lp.Write(&asLP, m))
	for _, text := range []string{asMPS.String(), asLP.String()} {
		assert.NotRegexp(t, "SC|Semi", text)
		assert.Equal(t, m, mustParse(t, text))
	}
}

func TestNoNumberIsTooLongForCPLEX(t *testing.T) {
	m, random := model.New(), rand.New(rand.NewPCG(1, 2))
	x := m.Continuous("x", 0, 1)
	for r := range 500 {
		scale := math.Pow(10, float64(r%25-12))
		m.AddRow(fmt.Sprint("r", r), -scale*random.Float64(), scale*random.Float64(), x.Times(1))
	}
	var text strings.Builder
	require.NoError(t, mps.Write(&text, m))
	assert.LessOrEqual(t, len(slices.MaxFunc(strings.Fields(text.String()), func(a, b string) int { return len(a) - len(b) })), 25)
	assert.Equal(t, m, mustParse(t, text.String()))
}

func TestAnObjectiveRowWhoseVariableHasBounds(t *testing.T) {
	const (
		bowl   = " q: - t - 3 x - 4.8 y + [ x^2 + y^2 ] <= -8.01"      // (x - 1.5)² + (y - 2.4)²
		valley = " q: t + 2 x - 2 y - [ x^2 - 2 x * y + y^2 ] >= 1.25" // (x - y - 1)² + 0.25
		free   = "|Bounds| x free| y free"
	)
	refused := math.NaN()
	for rest, want := range map[string]float64{
		bowl + free:                                0,
		bowl + free + "| t >= 0.001":               refused,
		bowl + free + "| t <= 1000":                refused,
		bowl + "| x + y <= 9|Bounds| t <= 1000":    0,
		bowl + "| x + y <= 9|Bounds| t <= 10":      refused,
		bowl + "| x >= 3|Bounds| t >= 2":           2.25,
		valley + free:                              0.25,
		valley + free + "| t >= 0.3":               refused,
		valley + "|Bounds| x <= 1| y >= 2| t >= 4": 4.25,
		valley + "|Bounds| x <= 1| y >= 2| t >= 5": refused,
		" q: t - x - [ y^2 ] >= 0" + free:          refused,
		" q: t - [ x * y ] >= 0" + free:            refused,
	} {
		m, _, err := parseLines("Minimize| t|Subject To|" + rest + "|End")
		if math.IsNaN(want) {
			require.ErrorIs(t, err, format.ErrUnsupported, rest)
			require.ErrorContains(t, err, "may bind", rest)
			continue
		}
		require.NoError(t, err, rest)
		assert.InDelta(t, want, optimum(t, m), 1e-6, rest)
	}
	assert.InDelta(t, 2, optimum(t, mustParse(t, "Maximize| 2 t|Subject To| t + [ x^2 ] <= 1|Bounds| -inf <= t <= 1|End")), 1e-6)
}

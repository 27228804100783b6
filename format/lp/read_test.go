package lp_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/format/internal/formattest"
	"github.com/miqp/miqp/format/lp"
	"github.com/miqp/miqp/model"
)

var (
	codec = formattest.Format{Read: lp.Read, Write: lp.Write}
	inf   = formattest.Inf
	terms = formattest.Terms
)

// lines turns each | into a line break.
func lines(s string) string { return strings.ReplaceAll(s, "|", "\n") + "\n" }

// with returns a file whose line 4 is the first of the given ones.
func with(more string) string { return lines("Minimize| x + y|Subject To|" + more + "|End") }

func names(m *model.Model) (list []string) {
	for _, x := range m.Variables {
		list = append(list, x.Name)
	}
	return list
}

var spellings = []string{
	"MAXIMISE|obj:2x+3y+1|S.T.|c:x-y=<4|BOUND|x<=5|GEN|y|END",
	"max 2 x + 3 y + 1 st c: x - y < 4 bounds x <= 5 general y end",
	"Maximum|  1 + 2 * x|  - -3e0|  y|such that|  c :|  +1 x|  -1 y|  <=|  +4|bounds|  5 >= x|  y >= 0|integers|  y|end",
	"Maximize:| x + x + 3 y + 1|Subject To:| c: x - y + 1 <= 5|Bounds:| 0 <= x <= 5|Generals:| y|End",
	"\\* title *\\|max \\ why|obj:|+2 x|+3 y|+1||s.t.||c:|+1 x|-1 y|<= 4||bounds|   0 <= x <= 5|   0 <= y <= +inf|general|  y|end",
	"  max|  2 x + 3 y + 1|  st|  Lazy Constraints 1|  c: 4 >= x \u2212 y|  bounds|  x \u2264 5|  bin|  gen|  y|  semi|  end",
}

func TestSpellingsAgree(t *testing.T) {
	want := &model.Model{
		Maximize: true, Constant: 1,
		Variables: []model.Variable{{Name: "x", Upper: 5, Cost: 2}, {Name: "y", Upper: inf, Cost: 3, Kind: model.Integer}},
		Rows:      []model.Row{{Name: "c", Terms: terms(1, -1), Lower: -inf, Upper: 4}},
	}
	for _, text := range spellings {
		assert.Equal(t, want, codec.Parse(t, lines(text)), text)
	}
}

func TestQuadraticObjective(t *testing.T) {
	want := []model.Product{{I: 0, J: 0, Coef: 1}, {I: 0, J: 1, Coef: -2}}
	for _, objective := range []string{
		"[ 2 x ^ 2 - 4 x * y ] / 2", "[2x^2-4x*y]/2", "[ 2 x * x - 2 x * y - 2 y * x ] / 2.0",
		"- [ -2 x**2 ] / 2 + [|+ -4 y * x|] / 2", "[ 2 x^2 - 4 x*y + 0 y^2 ]/2 + [ ]/2",
	} {
		assert.Equal(t, want, codec.Parse(t, lines("min| "+objective+"|end")).Quadratic, objective)
	}
}

func TestRows(t *testing.T) {
	for row, want := range map[string]model.Row{
		"x + 2 y => -1":         {Terms: terms(1, 2), Lower: -1, Upper: inf},
		"y + x == 3":            {Terms: terms(1, 1), Lower: 3, Upper: 3},
		"x <-5":                 {Terms: terms(1), Lower: -inf, Upper: -5},
		"-2 <= x + 1 <= 6":      {Terms: terms(1), Lower: -3, Upper: 5},
		"6 >= 2 x >= -2":        {Terms: terms(2), Lower: -2, Upper: 6},
		"-inf <= x - y <= 1":    {Terms: terms(1, -1), Lower: -inf, Upper: 1},
		"x <= 1e+100":           {Terms: terms(1), Lower: -inf, Upper: inf},
		"x - x + y >= 1":        {Terms: terms(0, 1), Lower: 1, Upper: inf},
		"empty: <= 3":           {Name: "empty", Lower: -inf, Upper: 3},
		"1 >= 3":                {Lower: 2, Upper: inf},
		"12a: x >= 0":           {Name: "12a", Terms: terms(1), Upper: inf},
		"end: x >= 0":           {Name: "end", Terms: terms(1), Upper: inf},
		"x + [ 0 y ^ 2 ] >= 0":  {Terms: terms(1), Upper: inf},
		"r[1,a]:2e1x+1.E-1y>.5": {Name: "r[1,a]", Terms: terms(20, 0.1), Lower: 0.5, Upper: inf},
	} {
		m := codec.Parse(t, with(" "+row+"| - y >= -9"))
		assert.Equal(t, []model.Row{want, {Terms: terms(0, -1), Lower: -9, Upper: inf}}, m.Rows, row)
	}
}

func TestBounds(t *testing.T) {
	for bounds, want := range map[string]struct {
		lower, upper float64
		kind         model.Kind
		warnings     []string
	}{
		"x FREE":                        {-inf, inf, model.Continuous, nil},
		"x = -2":                        {-2, -2, model.Continuous, nil},
		"2 <= x| -1 <= y":               {2, inf, model.Continuous, nil},
		"-Infinity <= x <= -2":          {-inf, -2, model.Continuous, nil},
		"x >= -1e30| x <= 1e20":         {-inf, inf, model.Continuous, nil},
		"x <= -2":                       {0, -2, model.Continuous, []string{"keeps the lower bound 0"}},
		"x <= 2| x <= 3":                {0, 3, model.Continuous, []string{"replaces"}},
		"x = 1|Binary| x":               {1, 1, model.Integer, nil},
		"x <= 5|Binary| x":              {0, 1, model.Integer, []string{"narrowed"}},
		"2 <= x <= 5|Semis| x":          {2, 5, model.SemiContinuous, nil},
		"x >= 2|semi| x|general| x":     {2, inf, model.SemiInteger, nil},
		"x <= 4|Semi-Integer| x|Bounds": {0, 4, model.SemiInteger, nil},
		"X <= 4":                        {0, inf, model.Continuous, []string{`"X" is in neither`}},
	} {
		m := codec.Parse(t, with("Bounds| "+bounds), want.warnings...)
		assert.Equal(t, model.Variable{Name: "x", Cost: 1, Lower: want.lower, Upper: want.upper, Kind: want.kind}, m.Variables[0], bounds)
	}
}

func TestVariablesNamedLikeKeywords(t *testing.T) {
	m := codec.Parse(t, lines("Minimize| st + 2 bin +| end + gen|Subject To| bin + end >= 1| max: gen| - st <= 4|"+
		"Bounds| end <= 3| st free|Generals| bin| end gen|End"))
	assert.Equal(t, []model.Variable{
		{Name: "st", Lower: -inf, Upper: inf, Cost: 1}, {Name: "bin", Upper: inf, Cost: 2, Kind: model.Integer},
		{Name: "end", Upper: 3, Cost: 1, Kind: model.Integer}, {Name: "gen", Upper: inf, Cost: 1, Kind: model.Integer},
	}, m.Variables)
	assert.Len(t, m.Rows, 2)
}

func TestNames(t *testing.T) {
	m := codec.Parse(t, lines("min| x[t-1,a[2]] + f(a:b)+2e + 3 e1 + y.z#_{1} + [x[0]^2]/2|end"))
	assert.Equal(t, []string{"x[t-1,a[2]]", "f(a:b)", "e", "e1", "y.z#_{1}", "x[0]"}, names(m))
	for _, doubtful := range []string{"x/2", "2(x + y)", "x\u00b2", "x\u2013y", "\uff15x", "#x", "x,"} {
		codec.Parse(t, lines("min| "+doubtful+"|end"), "name of one variable")
	}
	assert.Equal(t, []string{"d3"}, names(codec.Parse(t, lines("min| 1d3|end"), "write an exponent with e")))
}

func TestOnlySpaceEndsANameInGurobisFiles(t *testing.T) {
	const body = "Minimize| a-b + 2 2nd|Subject To| c-1: a-b >= 1|End"
	m := codec.Parse(t, lines("\\ LP format - for model browsing. Use MPS format to capture full model detail.|"+body), `"a-b" is read as the name`)
	assert.Equal(t, []string{"a-b", "2nd"}, names(m))
	assert.Equal(t, []model.Row{{Name: "c-1", Terms: terms(1), Lower: 1, Upper: inf}}, m.Rows)
}

func TestGurobisConstant(t *testing.T) {
	const head = "\\ LP format - for model browsing.|Minimize| 7 Constant + 2 x|Subject To| c: x "
	m := codec.Parse(t, lines(head+">= 1|Bounds| Constant = 1|End"))
	assert.Equal(t, &model.Model{
		Constant:  7,
		Variables: []model.Variable{{Name: "x", Upper: inf, Cost: 2}},
		Rows:      []model.Row{{Name: "c", Terms: terms(1), Lower: 1, Upper: inf}},
	}, m)
	for _, rest := range []string{">= 1|Bounds| Constant = 2|End", "+ Constant >= 1|Bounds| Constant = 1|End"} {
		assert.Equal(t, []string{"Constant", "x"}, names(codec.Parse(t, lines(head+rest))))
	}
}

func TestIndicatorsAndSets(t *testing.T) {
	m := codec.Parse(t, with(" x=1->y>=2| i: x = 0 -> - y = 1| among: S1:: x:1 y:2| r: 3 y <= 9|Binary| x|SOS| s: S2 ::|  x : 2|  y : -1| S1:: y:1"))
	assert.Equal(t, []model.Row{
		{Terms: terms(0, 1), Lower: 2, Upper: inf, If: &model.Condition{Value: true}},
		{Name: "i", Terms: terms(0, -1), Lower: 1, Upper: 1, If: &model.Condition{}},
		{Name: "r", Terms: terms(0, 3), Lower: -inf, Upper: 9},
	}, m.Rows)
	assert.Equal(t, []model.SOS{
		{Name: "among", Type: 1, Members: []model.Var{0, 1}}, {Name: "s", Type: 2, Members: []model.Var{1, 0}}, {Type: 1, Members: []model.Var{1}},
	}, m.Sets)
}

func TestObjectiveStatedAsARow(t *testing.T) {
	// t = (6 - x + y²) / 2 at the optimum, so the objective is -9 + 2.5 x - 1.5 y².
	m := codec.Parse(t, lines("max| - 3 t + x|st| q: 2 t + x - [ y^2 ] >= 6| b = 1 -> y <= 1|bounds| t free|bin| b|sos| S1:: x:1 y:2|end"), `term "t"`)
	require.Equal(t, []string{"x", "y", "b"}, names(m))
	assert.Equal(t, -9+2.5*2-1.5*9, m.Objective([]float64{2, 3, 0}))
	assert.Equal(t, []model.Row{{Terms: terms(0, 1), Lower: -inf, Upper: 1, If: &model.Condition{Var: 2, Value: true}}}, m.Rows)
	assert.Equal(t, []model.Var{0, 1}, m.Sets[0].Members)
}

func TestLenienceIsWarnedOf(t *testing.T) {
	assert.Len(t, codec.Parse(t, "min x st x >= 1", "no End").Rows, 1)
	assert.Len(t, codec.Parse(t, "Plan for 2026, draft\n"+with(" x >= 1"), "before the objective").Rows, 1)
	assert.Equal(t, model.New(), codec.Parse(t, "nothing here yet\n", "no LP section"))
	assert.Len(t, codec.Parse(t, with(" c: x >= 1| c: y >= 1"), `two rows named "c"`).Rows, 2)
	assert.Equal(t, 1.0, codec.Parse(t, with(" bin >= 1|bin| x"), "read as a keyword").Variables[0].Upper)
	assert.Len(t, codec.Parse(t, with("#c: x >= 1"), "backslash").Rows, 1)
	assert.Len(t, codec.Parse(t, with(" x!=1"), `"x!" is read as the name`).Variables, 3)
	assert.Len(t, codec.Parse(t, with(" 3 <= x + y| - x <= 5"), "one row with two bounds").Rows, 1)
	assert.Len(t, codec.Parse(t, with("User Cuts| x >= 1"), "kept").Rows, 1)
	assert.Empty(t, codec.Parse(t, with(`\* why *\ x >= 1`), "part of the comment").Rows)
	assert.Empty(t, codec.Parse(t, with(`\  [xor] <c>: xor(<x>,<y>) = 1;`), "SCIP could not write").Rows)
}

func TestNotesOnAnEditedFileAreIgnored(t *testing.T) {
	m := codec.Parse(t, lines(`\ miqp/1 range a "b"|\ miqp/1 row|`)+with(" a: x >= 1| b: 2 x <= 4"), "does not fit", "malformed")
	assert.Len(t, m.Rows, 2)
}

func refusal(kind error, text string, line int, cause string) formattest.Refusal {
	return formattest.Refusal{Text: text, Kind: kind, Line: line, Cause: cause}
}

func epigraph(objective, rest string) formattest.Refusal {
	return refusal(format.ErrUnsupported, lines("min| "+objective+"|st| q: [ x^2 ] - t <= 0|"+rest+"|end"), 4, `row "q" is quadratic`)
}

var refusals = map[string]formattest.Refusal{
	"empty":                            refusal(format.ErrSyntax, "\\ only a comment\n", 0, "no model"),
	"misspelt sense":                   refusal(format.ErrSyntax, lines("Minimze| x|End"), 1, "Minimize or Maximize"),
	"no sense":                         refusal(format.ErrSyntax, "404: Not Found", 1, "Minimize or Maximize"),
	"cut short":                        refusal(format.ErrSyntax, lines("min| x|st| x >= 1"), 4, "without End"),
	"cut in a row":                     refusal(format.ErrSyntax, lines("min| x|st| x +"), 4, "cut short"),
	"after the end":                    refusal(format.ErrSyntax, with("End| x >= 1"), 5, "after End"),
	"lp_solve":                         refusal(format.ErrSyntax, lines("max: 3 x ;|c: x <= 4;"), 1, "lp_solve"),
	"dangling sign":                    refusal(format.ErrSyntax, lines("min| x +|End"), 3, "a term"),
	"missing sign":                     refusal(format.ErrSyntax, with(" x y >= 1"), 4, `found "y"`),
	"variable on right":                refusal(format.ErrSyntax, with(" x >= y"), 4, "variables go on the left"),
	"sum on right":                     refusal(format.ErrSyntax, with(" x >= 2 + y| - x >= 1"), 4, "one number"),
	"spaced thousands":                 refusal(format.ErrSyntax, with(" x <= 1 000| y >= 1"), 4, "one number"),
	"decimal comma":                    refusal(format.ErrSyntax, with(" 1,5 x <= 1"), 4, "decimal point"),
	"Fortran exponent":                 refusal(format.ErrSyntax, with(" x <= 1d3| - y <= 1"), 4, "1d3"),
	"NaN":                              refusal(format.ErrSyntax, with(" x + nan >= 1"), 4, "nan"),
	"infinite entry":                   refusal(format.ErrSyntax, with(" 1e999 x >= 1"), 4, "infinite"),
	"opposed sides":                    refusal(format.ErrSyntax, with(" 1 <= x >= 2"), 4, "both be"),
	"unreachable":                      refusal(format.ErrSyntax, with("Bounds| x >= inf"), 5, "infinite"),
	"no divisor":                       refusal(format.ErrSyntax, lines("min| [ x^2 ]|end"), 3, `"/ 2"`),
	"wrong divisor":                    refusal(format.ErrSyntax, lines("min| [ x^2 ] / 4|end"), 2, "2 after"),
	"no brackets":                      refusal(format.ErrSyntax, lines("min| x^2|end"), 2, "inside [ ]"),
	"cube":                             refusal(format.ErrSyntax, lines("min| [ x^3 ] / 2|end"), 2, "exponent 2"),
	"linear in brackets":               refusal(format.ErrSyntax, lines("min| [ x + y^2 ] / 2|end"), 2, "quadratic"),
	"nested brackets":                  refusal(format.ErrSyntax, lines("min| [ [ x^2 ] ] / 2|end"), 2, `found "["`),
	"two objectives":                   refusal(format.ErrSyntax, with("Maximize| y"), 4, "second objective"),
	"keyword or name":                  refusal(format.ErrSyntax, lines("min|x + bin|Generals|bin|x|End"), 4, "keyword or a variable"),
	"keyword or name, bounds indented": refusal(format.ErrSyntax, lines("min|x + bin|Bounds| x <= 5|Generals|bin|x|End"), 6, "keyword or a variable"),
	"keyword in a list":                refusal(format.ErrSyntax, with("Generals| x bin y"), 5, "keyword or a variable"),
	"not binary":                       refusal(format.ErrSyntax, with(" x = 1 -> y >= 1"), 4, "not binary"),
	"indicator value":                  refusal(format.ErrSyntax, with(" x = 2 -> y >= 1"), 4, "0 or 1"),
	"no weights":                       refusal(format.ErrSyntax, with("SOS| S1:: x y"), 5, "S1::"),
	"equivalence":                      refusal(format.ErrSyntax, with(" x = 1 <-> y >= 1"), 4, "not binary"),
	"quadratic equivalence":            refusal(format.ErrUnsupported, with(" q: x = 1 <- [ y^2 ] >= 1|Binary| x"), 4, "quadratic"),
	"set with a constant":              refusal(format.ErrSyntax, with(" x + 2 y + 3 = S1"), 4, "only variables"),
	"set or variable":                  refusal(format.ErrSyntax, with(" S1 <= 1| x + y = S1"), 5, "variable or the type"),
	"no threshold":                     refusal(format.ErrSyntax, with("Partial Integers| x"), 6, "threshold"),
	"quadratic row":                    refusal(format.ErrUnsupported, with(" disc: [ x^2 + y^2 ] <= 1"), 4, `row "disc" is quadratic`),
	"nonlinear function":               refusal(format.ErrUnsupported, with("General Constraints| x = EXP ( y )"), 5, `"EXP"`),
	"Euclidean norm":                   refusal(format.ErrUnsupported, with("General Constraints| x = NORM ( 2 ) ( y )"), 5, `"NORM 2"`),
	"two operands of ABS":              refusal(format.ErrSyntax, with("General Constraints| x = ABS ( x , y )"), 5, "one variable"),
	"empty maximum":                    refusal(format.ErrSyntax, with("General Constraints| x = MAX ( )"), 5, "no finite value"),
	"one point":                        refusal(format.ErrSyntax, with("Generals| x|PWLObj| x: (0, 1)"), 7, "two points"),
	"falling points":                   refusal(format.ErrSyntax, with("Pwl| g: y = x 1 (1, 1)| (0, 2) 1"), 6, "must not fall"),
	"cost with no points":              refusal(format.ErrSyntax, lines("min| __pwl(x)|end"), 2, "no points"),
	"unknown section":                  refusal(format.ErrUnsupported, with("Generals| x|Booleans| y"), 6, `"Booleans"`),
	"many objectives":                  refusal(format.ErrUnsupported, lines("Minimize multi-objectives| a: x|End"), 1, "multi-objectives"),
	"bounded epigraph":                 epigraph("t", "bounds| t >= 1"),
	"loose epigraph":                   epigraph("- t", "bounds| t free"),
	"integer epigraph":                 epigraph("t", "bounds| t free|general| t"),
	"shared epigraph":                  epigraph("t", " t + x >= 1|bounds| t free"),
	"squared epigraph":                 epigraph("t + [ t^2 ]/2", "bounds| t free"),
}

func TestRefusals(t *testing.T) { codec.Refuses(t, refusals) }

func FuzzRead(f *testing.F) {
	seeds := append(formattest.Texts(refusals), codec.Text(f, formattest.Random(3)))
	seeds = append(seeds, with(" b = 1 <-> x + y = 2| s: x + 2 y = S2|Semi Continuous| x > 2|Binary| b|PWLObj| x: (0, 1) (1, 0) (1, 2)|"+
		"General Constraints| g: z = MAX(x,y,2)| b = OR ( b , c )| z = NORM ( 1 ) ( x , y )| y = PWL ( x ) : (0, 1) (2, 3)"),
		lines("min| t|st| t - 2 x - [ x^2 + x y + y^2 ] >= 4| x + y <= 5|bounds| t <= 99|end"))
	for _, text := range spellings {
		seeds = append(seeds, lines(text))
	}
	codec.Fuzz(f, "../testdata/*.lp", seeds...)
}

package mps_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/format/internal/formattest"
	"github.com/miqp/miqp/format/mps"
	"github.com/miqp/miqp/model"
)

var (
	codec = formattest.Format{Read: mps.Read, Write: mps.Write}
	inf   = formattest.Inf
	terms = formattest.Terms
)

// lines turns each | into a line break.
func lines(s string) string { return strings.ReplaceAll(s, "|", "\n") + "\n" }

// with returns a file whose line 7 is the first of the given ones.
func with(more string) string {
	return lines("ROWS| N obj| L c|COLUMNS| x obj 1 c 1| y c 2|" + more + "|ENDATA")
}

func TestBounds(t *testing.T) {
	for bounds, want := range map[string]struct {
		lower, upper float64
		kind         model.Kind
		warnings     []string
	}{
		"UP b x 4":            {0, 4, model.Continuous, nil},
		"up x 4":              {0, 4, model.Continuous, nil},
		"UP b x 0":            {0, 0, model.Continuous, nil},
		"UP b x 1e20":         {0, inf, model.Continuous, nil},
		"UP b x 1e999":        {0, inf, model.Continuous, nil},
		"UP b x -2":           {-inf, -2, model.Continuous, []string{`line 8: "x" has a negative upper bound`}},
		"UP b x -2| LO b x 0": {0, -2, model.Continuous, nil},
		"LO b x 0| UP b x -2": {0, -2, model.Continuous, nil},
		"LO b x -Infinity":    {-inf, inf, model.Continuous, nil},
		"LO b x -1.5D+1":      {-15, inf, model.Continuous, nil},
		"FX b x -3":           {-3, -3, model.Continuous, nil},
		"FR b x":              {-inf, inf, model.Continuous, nil},
		"FR x":                {-inf, inf, model.Continuous, nil},
		"FR b x 0":            {-inf, inf, model.Continuous, nil},
		"MI b x":              {-inf, inf, model.Continuous, nil},
		"UP b x 4| PL b x":    {0, inf, model.Continuous, []string{"replaces the bound"}},
		"BV b x":              {0, 1, model.Integer, nil},
		"BV x 1":              {0, 1, model.Integer, nil},
		"FX b x 1| BV b x":    {1, 1, model.Integer, nil},
		"LI b x -2":           {-2, inf, model.Integer, nil},
		"UI b x 7":            {0, 7, model.Integer, nil},
		"SC b x 7| LO b x 2":  {2, 7, model.SemiContinuous, nil},
		"SC b x":              {0, inf, model.SemiContinuous, []string{"threshold is read as 0"}},
		"LI b x 2| SC b x 7":  {2, 7, model.SemiInteger, nil},
		"SI b x 7":            {0, 7, model.SemiInteger, nil},
		"UP a x 4| UP b x 9":  {0, 4, model.Continuous, []string{`vector "b" is ignored`}},
	} {
		m := codec.Parse(t, with("BOUNDS| "+bounds), want.warnings...)
		assert.Equal(t, model.Variable{Name: "x", Cost: 1, Lower: want.lower, Upper: want.upper, Kind: want.kind}, m.Variables[0], bounds)
	}
}

func TestMarkedColumnIsBinaryOnlyWithoutBounds(t *testing.T) {
	m := codec.Parse(t, lines("ROWS| N obj|COLUMNS| M 'MARKER' 'INTORG'| a obj 1| b obj 1| c obj 1| M MARKER INTEND| d obj 1|"+
		"BOUNDS| LO v b 2| PL v c|ENDATA"), `line 5: integer column "a"`)
	assert.Equal(t, []model.Variable{
		{Name: "a", Upper: 1, Cost: 1, Kind: model.Integer}, {Name: "b", Lower: 2, Upper: inf, Cost: 1, Kind: model.Integer},
		{Name: "c", Upper: inf, Cost: 1, Kind: model.Integer}, {Name: "d", Upper: inf, Cost: 1},
	}, m.Variables)
}

func TestRanges(t *testing.T) {
	for _, c := range []struct {
		sense, width string
		lower, upper float64
	}{
		{"L", "2", 3, 5}, {"L", "-2", 3, 5}, {"G", "2", 5, 7}, {"G", "-2", 5, 7},
		{"E", "2", 5, 7}, {"E", "-2", 3, 5}, {"L", "0", 5, 5}, {"E", "1e30", 5, inf}, {"E", "-inf", -inf, 5},
	} {
		m := codec.Parse(t, lines("ROWS| "+c.sense+" c|COLUMNS| x c 1|RANGES| r c "+c.width+"|RHS| c 5|ENDATA"))
		assert.Equal(t, []model.Row{{Name: "c", Terms: terms(1), Lower: c.lower, Upper: c.upper}}, m.Rows, c)
	}
}

func TestSense(t *testing.T) {
	for _, head := range []string{"OBJSENSE MAX", "OBJSENSE|    MAX", "OBJSENSE|MAXIMIZE", "objsense| max", "OBJSEN| MAX", "*SENSE:Maximize|OBJSENSE MAX"} {
		assert.True(t, codec.Parse(t, lines(head)+with("RHS")).Maximize, head)
	}
	assert.True(t, codec.Parse(t, with("OBJSENSE| MAX")).Maximize)
	assert.True(t, codec.Parse(t, "*SENSE:Maximize\n"+with("RHS"), "PuLP").Maximize)
	assert.False(t, codec.Parse(t, "*SENSE:Maximize\nOBJSENSE MIN\n"+with("RHS")).Maximize)
}

func TestObjectiveRow(t *testing.T) {
	const body = "ROWS| N a| N b|COLUMNS| x a 1 b 2|RHS| r a 3 b 4|ENDATA"
	first := codec.Parse(t, lines(body), `N row "b"`)
	assert.Equal(t, 10.0-3, first.Objective([]float64{10}))
	assert.Empty(t, first.Rows)
	assert.Equal(t, 20.0-4, codec.Parse(t, lines("OBJNAME| b|"+body), `N row "a"`).Objective([]float64{10}))
}

func TestQuadraticSectionsAgree(t *testing.T) {
	want := []model.Product{{I: 0, J: 0, Coef: 2}, {I: 0, J: 1, Coef: 3}, {I: 1, J: 1, Coef: 5}}
	for section, warnings := range map[string][]string{
		"QUADOBJ| x x 4| x y 3| y y 10":          nil,
		"QUADOBJ| y y 10| y x 3| x x 4":          nil,
		"QUADOBJ| x x 4 y 3| y y 10":             nil,
		"QSECTION obj| y x 3| x x 4| y y 10":     nil,
		"QMATRIX| y x 3| y y 10| x x 4| x y 3":   nil,
		"QSECTION| y x 3| y y 10| x x 4| x y 3":  {"both triangles"},
		"QUADOBJ| x y 1| y y 10| x x 4| x y 2":   {"added up"},
		"QMATRIX| x x 4| x y 3| y x 3| y y 1d+1": nil,
	} {
		assert.Equal(t, want, codec.Parse(t, with(section), warnings...).Quadratic, section)
	}
}

func TestColumnOnlyInTheQuadraticObjective(t *testing.T) {
	m := codec.Parse(t, with("BOUNDS| FR b z|QUADOBJ| z z 2| w w 4"), `"z" is not in COLUMNS, and is added as a new variable; check its spelling (and 1 more`)
	assert.Equal(t, []model.Variable{{Name: "z", Lower: -inf, Upper: inf}, {Name: "w", Upper: inf}}, m.Variables[2:])
	assert.Equal(t, []model.Product{{I: 2, J: 2, Coef: 1}, {I: 3, J: 3, Coef: 2}}, m.Quadratic)
}

func TestObjectiveStatedAsARow(t *testing.T) {
	m := codec.Parse(t, lines("ROWS| N obj| L q|COLUMNS| t obj 1 q -1| x q 3|RHS| r q 5|BOUNDS| FR b t|QCMATRIX q| x x 2|ENDATA"), `row "q" only defines`)
	assert.Equal(t, &model.Model{Constant: -5, Variables: []model.Variable{{Name: "x", Upper: inf, Cost: 3}}, Quadratic: []model.Product{{Coef: 2}}}, m)
}

func TestSets(t *testing.T) {
	for _, section := range []string{" S2 s| x 2| y 1", " S2 SOS s 9| x:2| y:1", " s2 s| s x 2| s y -1"} {
		assert.Equal(t, []model.SOS{{Name: "s", Type: 2, Members: []model.Var{1, 0}}}, codec.Parse(t, with("SOS|"+section)).Sets, section)
	}
	assert.Equal(t, []model.Var{1, 0}, codec.Parse(t, with("SOS| S2 s| y 1| x 1"), "two members the weight 1").Sets[0].Members)
	m := codec.Parse(t, with(" S1 c 1|SOS| S1 a| S1 1| x 2| S2 b"))
	assert.Equal(t, []model.SOS{{Name: "a", Type: 1, Members: []model.Var{2, 0}}, {Name: "b", Type: 2}}, m.Sets)
}

func TestLayoutsAndCommentsChangeNothing(t *testing.T) {
	want := codec.Parse(t, with("RHS| r c 4"))
	for _, text := range []string{
		"ROWS|N obj|L c|COLUMNS|x obj 1 c 1|y c 2|RHS|RHS c 4|ENDATA",
		"  NAME|  ROWS|   N obj|   L c|  COLUMNS|   x obj 1 c 1|   y c 2|  RHS|   c 4|  ENDATA",
		"rows|\tn\tobj|\tl\tc||columns|\tx\tobj\t1|\tx\tc\t1.|\ty\tc\t+.2E1|rhs|\tr\tc\t4|endata",
		"* a|ROWS $ b| N obj $ c| L c *d|COLUMNS|  * e| x obj 1 c 1 $ f g h i j k| y c 2 $ c 9|*RHS|RHS| r c 4 $ c 5|ENDATA|* z",
		"ROWS| N obj|LAZYCONS 2| L c|COLUMNS| x obj 1 c 1| y c 2 obj 0|RHS| r c 4| r c 4|ENDATA",
	} {
		assert.Equal(t, want, codec.Parse(t, lines(text)), text)
	}
}

func TestNamesThatLookLikeSomethingElse(t *testing.T) {
	m := codec.Parse(t, lines("ROWS| N RHS| G $c| L MARKER|COLUMNS| ENDATA RHS 1 $c 2|RANGES MARKER 3| 7 $c 4|BOUNDS| UP 7 5|ENDATA"))
	assert.Equal(t, []model.Variable{{Name: "ENDATA", Cost: 1, Upper: inf}, {Name: "RANGES", Upper: inf}, {Name: "7", Upper: 5}}, m.Variables)
	assert.Equal(t, []model.Row{{Name: "$c", Terms: terms(2, 0, 4), Upper: inf}, {Name: "MARKER", Terms: terms(0, 3), Lower: -inf}}, m.Rows)
}

func TestRepeatedEntriesAddUp(t *testing.T) {
	m := codec.Parse(t, with(" y c 3"), "two entries")
	assert.Equal(t, terms(1, 5), m.Rows[0].Terms)
}

const fixedFile = `NAME          TWO WORDS
ROWS
 N  NET COST
 G  ROW 1
COLUMNS
    MY X      NET COST           1.5   ROW 1               2.
    MARK 1    'MARKER'                 'INTORG'
    MY Y      NET COST            -1                                    00000010
              ROW 1               .5   $ a comment
    MARK 2    'MARKER'                 'INTEND'
RHS
              ROW 1                3
BOUNDS
 UP BND 1     MY Y                 4
ENDATA
`

func TestFixedLayout(t *testing.T) {
	assert.Equal(t, &model.Model{
		Name:      "TWO WORDS",
		Variables: []model.Variable{{Name: "MY X", Upper: inf, Cost: 1.5}, {Name: "MY Y", Upper: 4, Cost: -1, Kind: model.Integer}},
		Rows:      []model.Row{{Name: "ROW 1", Terms: terms(2, 0.5), Lower: 3, Upper: inf}},
	}, codec.Parse(t, fixedFile))
}

func refusal(kind error, text string, line int, cause string) formattest.Refusal {
	return formattest.Refusal{Text: text, Kind: kind, Line: line, Cause: cause}
}

var refusals = map[string]formattest.Refusal{
	"empty":              refusal(format.ErrSyntax, "", 0, "no ROWS"),
	"cut short":          refusal(format.ErrSyntax, lines("ROWS| N obj|COLUMNS| x obj 1"), 4, "without ENDATA"),
	"after the end":      refusal(format.ErrSyntax, with("ENDATA|NAME q|QUADOBJ| x x 1"), 8, "after ENDATA"),
	"repeated row":       refusal(format.ErrSyntax, lines("ROWS| L c| G c"), 3, `two rows named "c"`),
	"row type":           refusal(format.ErrSyntax, lines("ROWS| X c"), 2, "row type"),
	"unknown row":        refusal(format.ErrSyntax, with(" z d 1"), 7, `row "d" is not declared`),
	"missing value":      refusal(format.ErrSyntax, with(" z c 1 obj"), 7, "pairs of row and value"),
	"decimal comma":      refusal(format.ErrSyntax, with(" z c 1,5"), 7, "decimal point"),
	"NaN":                refusal(format.ErrSyntax, with(" z c NaN"), 7, "not a number"),
	"infinite entry":     refusal(format.ErrSyntax, with(" z c 1e999"), 7, "infinite"),
	"two sides":          refusal(format.ErrSyntax, with("RHS| r c 1| r c 2"), 9, "got 1 on line 8"),
	"unreachable side":   refusal(format.ErrSyntax, with("RHS| r c -1e30"), 8, "infinite"),
	"infinite constant":  refusal(format.ErrSyntax, with("RHS| r obj inf"), 8, "constant"),
	"bound type":         refusal(format.ErrSyntax, with("BOUNDS| XX b x 1"), 8, `bound type "XX"`),
	"bound value":        refusal(format.ErrSyntax, with("BOUNDS| UP b x"), 8, "no value"),
	"unreachable bound":  refusal(format.ErrSyntax, with("BOUNDS| LO b x 1e30"), 8, "infinite"),
	"half marked":        refusal(format.ErrSyntax, with(" M 'MARKER' 'INTORG'| y obj 1"), 8, "inside and outside"),
	"sense":              refusal(format.ErrSyntax, lines("OBJSENSE| UP"), 2, "MIN or MAX"),
	"no sense":           refusal(format.ErrSyntax, lines("OBJSENSE|ROWS"), 2, "no value"),
	"objective name":     refusal(format.ErrSyntax, "OBJNAME c\n"+with("RHS"), 1, "not an N row"),
	"asymmetric":         refusal(format.ErrSyntax, with("QMATRIX| x y 1| y x 3"), 9, "not symmetric"),
	"half a matrix":      refusal(format.ErrSyntax, with("QMATRIX| x y 1"), 8, "no mirror image"),
	"partly mirrored":    refusal(format.ErrSyntax, with(" z c 1|QSECTION obj| x y 1| y x 1| x z 1"), 10, "neither a triangle nor a full matrix"),
	"mirrored triangle":  refusal(format.ErrSyntax, with("QUADOBJ| x y 1| y x 1"), 9, "call the section QMATRIX"),
	"column resumes":     refusal(format.ErrSyntax, with(" x c 4"), 7, `"x" began on line 5`),
	"two matrices":       refusal(format.ErrSyntax, with("QUADOBJ| x x 1|QMATRIX"), 9, "already has"),
	"repeated member":    refusal(format.ErrSyntax, with("SOS| S1 s| x 1| x 2"), 8, `"x" twice`),
	"not binary":         refusal(format.ErrSyntax, with("INDICATORS| IF c x 1"), 8, "not binary"),
	"indicator value":    refusal(format.ErrSyntax, with("INDICATORS| IF c x 2"), 8, "0 or 1"),
	"misaligned":         refusal(format.ErrSyntax, strings.Replace(fixedFile, "  4\n", "    4\n", 1), 14, "columns of fixed MPS"),
	"overflow":           refusal(model.ErrInvalid, with(" z c 1e308 c 1e308"), 0, `"z"`),
	"quadratic row":      refusal(format.ErrUnsupported, with("QCMATRIX c| x x 1"), 7, `row "c" is quadratic`),
	"quadratic section":  refusal(format.ErrUnsupported, with("QSECTION c| x x 1"), 7, `row "c" is quadratic`),
	"cone":               refusal(format.ErrUnsupported, with("CSECTION k 0 QUAD| x"), 7, "CSECTION"),
	"nonlinear function": refusal(format.ErrUnsupported, with("GENCONS| ABS g| x| y| EXP e| x y"), 11, `"EXP"`),
	"no operand":         refusal(format.ErrSyntax, with("GENCONS| ABS g"), 9, "no columns"),
	"unknown operand":    refusal(format.ErrSyntax, with("GENCONS| MAX g| x| z"), 10, `"z" is not declared`),
	"unknown curve":      refusal(format.ErrSyntax, with("PWLCON| g 0 1"), 8, "PWLNAM"),
	"unknown set":        refusal(format.ErrSyntax, with("SETS| S1 a| b x 1"), 9, "name of a set"),
	"unknown section":    refusal(format.ErrUnsupported, with("BOUNDS|WEIGHTS| x 1"), 8, `"WEIGHTS"`),
	"set marker":         refusal(format.ErrUnsupported, with(" S1 s 'MARKER' 'SOSORG'"), 7, "SOSORG"),
	"set type":           refusal(format.ErrUnsupported, with("SOS| S3 s"), 8, "S3"),
	"many objectives":    refusal(format.ErrUnsupported, lines("ROWS| N a 2 1 0 0"), 2, "several objectives"),
}

func TestRefusals(t *testing.T) { codec.Refuses(t, refusals) }

func FuzzRead(f *testing.F) {
	dialects := with("SETS| S2 s| s x 1 y 2|BOUNDS| PI b x 3| BV b y|INDICATORS| FF c y 1|PWLOBJ| x 0 1| x 1 0| x 1 2|" +
		"GENCONS| MAX m| x| y| 2| AND a| y| y| NORM 1 n| x| y| PWL p| x y| 0 1| 2 3|PWLNAM| g y x 1 2|PWLCON| g 0 1")
	codec.Fuzz(f, "../testdata/*.mps", append(formattest.Texts(refusals), fixedFile, dialects, codec.Text(f, formattest.Random(3)))...)
}

package mps

import (
	"math"
	"math/big"
	"strings"

	"github.com/miqp/miqp/format/internal/build"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/model"
)

// The places of N rows, which have no index in the model.
const (
	objectiveRow = -1
	droppedRow   = -2
)

type rowState struct {
	index      int // in the model
	sense      byte
	lastColumn model.Var // with a nonzero in this row
	quadratic  bool
	rhs, width given
}

// given is a value from the file. Its line is 0 if there was none.
type given struct {
	value float64
	text  string
	line  int
}

func (p *parser) readRow(fields []string) error {
	sense := strings.ToUpper(fields[0])
	if sense == "N" && len(fields) == 6 && number.Is(fields[2]) {
		return diag.Unsupported(p.line, "row %q is one of several objectives, which are not supported", fields[1])
	}
	if len(fields) != 2 || len(sense) != 1 || strings.IndexByte("NLGE", sense[0]) < 0 {
		return p.expected("a row type (N, L, G or E) and a name")
	}
	name := fields[1]
	if _, repeated := p.rowsByName[name]; repeated {
		return p.syntax("there are two rows named %q", name)
	}
	row := rowState{sense: sense[0], lastColumn: -1}
	switch {
	case sense != "N":
		row.index = p.NewRow(name)
	case p.objective == "" || p.objective == name:
		if name == "__OBJ___" {
			p.Suspect(build.Xpress)
		}
		p.objective, row.index = name, objectiveRow
	default:
		row.index = droppedRow
		p.Memory.Spend(8 * build.TermBytes)
		p.Add(p.line, "N row %q is not the objective, which is %q, and is dropped", name, p.objective)
	}
	p.rowsByName[name] = len(p.rows)
	p.rows = append(p.rows, row)
	return nil
}

func (p *parser) row(name string) (*rowState, error) {
	r, ok := p.rowsByName[name]
	if !ok {
		return nil, p.syntax("row %q is not declared in ROWS", name)
	}
	return &p.rows[r], nil
}

// readSides reads a line of RHS or RANGES: the vector's name, which may be missing, and pairs of row and value.
func (p *parser) readSides(fields []string) error {
	if len(fields) < 2 || len(fields) > 5 || len(fields) == 2 && !number.Is(fields[1]) && p.isName(fields[1]) {
		return p.expected("a vector's name and one or two pairs of row and value")
	}
	inUse := true
	if len(fields)%2 == 1 {
		inUse, fields = p.usesVector(fields[0]), fields[1:]
	}
	for ; len(fields) > 0; fields = fields[2:] {
		row, err := p.row(fields[0])
		if err != nil {
			return err
		}
		value, ok := number.Parse(fields[1])
		if !ok {
			return number.Malformed(p.line, fields[1])
		}
		if !inUse {
			continue
		}
		target := &row.rhs
		if p.section == rangesSection {
			target = &row.width
		}
		if target.line > 0 && target.value != value {
			return p.syntax("row %q gets %v here, but got %v on line %d", fields[0], value, target.value, target.line)
		}
		*target = given{value, fields[1], p.line}
	}
	return nil
}

// usesVector reports whether name is the first vector of its section. The others are alternatives to it.
func (p *parser) usesVector(name string) bool {
	first := &p.firstSet[p.section]
	if *first == "" {
		*first = name
	}
	if !strings.EqualFold(*first, name) {
		p.Add(p.line, "vector %q is ignored: only the section's first, %q, is used; give all its lines one name to use them all", name, *first)
		return false
	}
	return true
}

var implications = map[string]build.Implication{"IF": build.IfCondition, "OI": build.IfRow, "FF": build.BothWays}

func (p *parser) readIndicator(fields []string) error {
	way, known := implications[strings.ToUpper(fields[0])]
	if len(fields) != 4 || !known {
		return p.expected("IF, a row, a binary column and 0 or 1")
	}
	row, err := p.row(fields[1])
	if err != nil {
		return err
	}
	v, err := p.variable(fields[2])
	if err != nil {
		return err
	}
	value, ok := number.Parse(fields[3])
	switch {
	case !ok || value != 0 && value != 1:
		return p.syntax("an indicator's value is 0 or 1, not %q", fields[3])
	case row.index < 0:
		return p.syntax("N row %q cannot have an indicator", fields[1])
	case p.Rows[row.index].If != nil:
		return p.syntax("row %q has two indicators", fields[1])
	}
	p.SetImplication(p.line, row.index, model.Condition{Var: v, Value: value == 1}, way)
	return nil
}

func (p *parser) finishRows() error {
	if r, ok := p.rowsByName[p.objective]; p.objectiveLine > 0 && (!ok || p.rows[r].index != objectiveRow) {
		return diag.Syntax(p.objectiveLine, "OBJNAME names %q, which is not an N row", p.objective)
	}
	for k := range p.rows {
		state := &p.rows[k]
		if state.index < 0 && state.width.line > 0 {
			p.Add(state.width.line, "a range on an N row is ignored")
		}
		switch {
		case state.index == objectiveRow && math.IsInf(state.rhs.value, 0):
			return diag.Syntax(state.rhs.line, "the objective's constant is infinite")
		case state.index == objectiveRow:
			p.Constant -= state.rhs.value
		case state.index >= 0:
			row := &p.Rows[state.index]
			row.Lower, row.Upper = state.bounds()
			if !(row.Lower < math.Inf(1) && row.Upper > math.Inf(-1)) {
				return diag.Syntax(max(state.rhs.line, state.width.line), "row %q must reach an infinite value", row.Name)
			}
		}
	}
	return nil
}

func (r *rowState) bounds() (lower, upper float64) {
	rhs, width := number.Bound(r.rhs.value), r.width
	if width.line == 0 && r.sense != 'E' {
		width.value = math.Inf(1)
	}
	if r.sense == 'L' || r.sense == 'E' && width.value < 0 {
		return number.Bound(otherSide(rhs, width, -1)), rhs
	}
	return rhs, number.Bound(otherSide(rhs, width, 1))
}

const (
	// floatDigits is the most significant digits that a float64 needs.
	floatDigits = 17
	// widePrecision, in bits, and wideDigits leave the sum of two float64 values' worth of digits exact enough to round once.
	widePrecision, wideDigits = 192, 25
)

// otherSide returns rhs + sign*|width|. Some pairs of bounds differ by no float64, so the writer
// states their width with more digits, and those digits count here.
func otherSide(rhs float64, width given, sign float64) float64 {
	if math.IsInf(width.value, 0) {
		return sign * math.Inf(1)
	}
	plain := rhs + sign*math.Abs(width.value)
	mantissa, _, _ := strings.Cut(width.text, "e")
	digits := len(strings.TrimLeft(strings.Replace(mantissa, ".", "", 1), "+-0"))
	if digits <= floatDigits || len(width.text) > 2*wideDigits || width.value == 0 || math.IsInf(plain, 0) {
		return plain
	}
	exact, _, err := big.ParseFloat(width.text, 10, widePrecision, big.ToNearestEven)
	if err != nil {
		return plain
	}
	exact.Mul(exact.Abs(exact), big.NewFloat(sign))
	sum, _ := exact.Add(exact, big.NewFloat(rhs)).Float64()
	return sum
}

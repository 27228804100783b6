package codegen

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// product is a number times an operand. With no operand it is the number.
type product struct {
	coef    float64
	operand string
}

// sum is an expression that is linear in its operands.
type sum []product

// block is the statements of one stage. Stages whose blocks differ only in their numbers share their code.
type block struct {
	formats []string
	sums    [][]sum // for the verbs of each format
}

// line adds a statement. Each argument is a string, or else a sum or a number, which stays open.
func (b *block) line(format string, args ...any) {
	var sums []sum
	texts := make([]any, len(args))
	for i, arg := range args {
		texts[i] = "%s"
		switch arg := arg.(type) {
		case sum:
			sums = append(sums, arg)
		case float64:
			sums = append(sums, sum{{coef: arg}})
		default:
			texts[i] = arg
		}
	}
	b.formats, b.sums = append(b.formats, fmt.Sprintf(format, texts...)), append(b.sums, sums)
}

func (b *block) each(visit func(*product)) {
	for _, sums := range b.sums {
		for _, s := range sums {
			for i := range s {
				visit(&s[i])
			}
		}
	}
}

func (b *block) shape() string {
	var shape strings.Builder
	for i, format := range b.formats {
		shape.WriteString(format)
		for _, s := range b.sums[i] {
			for _, p := range s {
				shape.WriteString("|" + p.operand)
			}
			shape.WriteByte(';')
		}
	}
	return shape.String()
}

// render writes the code that some blocks of one shape share. A number on which they all agree is written out.
// Any other is n[i], and each block's are appended to the table.
func (w *writer) render(blocks []*block, indent string, table *[]float64) (code string, perBlock int) {
	numbers := make([][]float64, len(blocks))
	for i, b := range blocks {
		b.each(func(p *product) { numbers[i] = append(numbers[i], p.coef) })
	}
	varies := func(at int) bool {
		return slices.ContainsFunc(numbers, func(each []float64) bool { return each[at] != numbers[0][at] })
	}
	var text strings.Builder
	var open []int
	at := 0
	for i, format := range blocks[0].formats {
		var args []any
		for _, s := range blocks[0].sums[i] {
			expression := ""
			for _, p := range s {
				if varies(at) {
					expression = join(expression, " + ", times(fmt.Sprintf("n[%d]", len(open)), p.operand))
					open = append(open, at)
				} else {
					expression = w.addProduct(expression, p)
				}
				at++
			}
			args = append(args, orZero(expression))
		}
		if line := fmt.Sprintf(format, args...); !strings.HasSuffix(line, " += 0;") {
			text.WriteString(indent + line + "\n")
		}
	}
	for _, each := range numbers {
		for _, at := range open {
			*table = append(*table, each[at])
		}
	}
	return text.String(), len(open)
}

// expression writes a sum whose numbers are all known.
func (w *writer) expression(s sum) (text string) {
	for _, p := range s {
		text = w.addProduct(text, p)
	}
	return orZero(text)
}

func (w *writer) addProduct(text string, p product) string {
	term := p.operand
	if math.Abs(p.coef) != 1 || term == "" {
		term = times(w.number(math.Abs(p.coef)), p.operand)
	}
	switch {
	case p.coef == 0:
		return text
	case p.coef > 0:
		return join(text, " + ", term)
	case text == "":
		return "-" + term
	}
	return text + " - " + term
}

func times(number, operand string) string { return join(number, " * ", operand) }

func join(a, operator, b string) string {
	if a == "" || b == "" {
		return a + b
	}
	return a + operator + b
}

func orZero(expression string) string {
	if expression == "" {
		return "0"
	}
	return expression
}

// number writes a literal of the type real that reads back as the nearest to v.
func (w *writer) number(v float64) string {
	bits, suffix := 64, ""
	if w.single {
		w.overflows = w.overflows || math.Abs(v) > math.MaxFloat32 && !math.IsInf(v, 0)
		bits, suffix, v = 32, "f", float64(float32(v))
	}
	switch {
	case math.IsNaN(v):
		return "(real)NAN"
	case math.IsInf(v, 1):
		return "UNLIMITED"
	case math.IsInf(v, -1):
		return "-UNLIMITED"
	}
	text := strconv.FormatFloat(v+0, 'g', -1, bits)
	if !strings.ContainsAny(text, ".e") {
		text += ".0"
	}
	return text + suffix
}

package nl

import (
	"fmt"
	"math"
	"slices"

	"github.com/miqp/miqp/format/internal/build"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/model"
)

// segment is a part of the file, known by its first letter and by what it is about.
type segment struct {
	letter byte
	index  int
}

func (p *parser) readSegment() {
	switch letter := p.letter(); letter {
	case 'C':
		p.readConstraint(p.begin(letter, p.index("constraint", p.constraints)))
	case 'J':
		row := p.begin(letter, p.index("constraint", p.constraints))
		p.rowEntries += p.readTerms(func(j int, coef float64) { p.AddTerm(row, model.Var(j), coef) })
	case 'O':
		p.readObjective(p.begin(letter, p.index("objective", p.objectives)))
	case 'G':
		isFirst := p.begin(letter, p.index("objective", p.objectives)) == 0
		p.objectiveEntries += p.readTerms(func(j int, coef float64) {
			if isFirst {
				p.AddCost(coef, model.Var(j))
			}
		})
	case 'V':
		p.readDefinition(p.begin(letter, p.integer()))
	case 'r':
		p.begin(letter, 0)
		for i := 0; i < len(p.Rows) && p.err == nil; i++ {
			p.Rows[i].Lower, p.Rows[i].Upper = p.readBounds()
		}
	case 'b':
		p.begin(letter, 0)
		for j := 0; j < len(p.Variables) && p.err == nil; j++ {
			p.Variables[j].Lower, p.Variables[j].Upper = p.readBounds()
		}
	case 'x':
		p.pairs(p.count(), "variable", p.variables, p.finite, p.setStart)
	case 'd': // a start for the duals
		p.pairs(p.count(), "constraint", p.constraints, p.real, func(int, float64) {})
	case 'k': // the lengths of the columns
		for left := p.count(); left > 0 && p.err == nil; left-- {
			p.next()
			p.integer()
		}
	case 'S':
		p.readSuffix()
	case 'F':
		_, _, _ = p.integer(), p.integer(), p.integer()
		p.fail(diag.Unsupported(p.line, "the imported function %q is not supported", p.word()))
	default:
		p.fail(diag.Syntax(p.line, "expected the letter of a segment, found %q", letter))
	}
}

// begin refuses a segment that comes twice, and returns its index.
func (p *parser) begin(letter byte, index int) int {
	if p.seen[segment{letter, index}] {
		p.fail(diag.Syntax(p.line, "there is a second %c segment for the same part of the model", letter))
	}
	p.seen[segment{letter, index}] = true
	return index
}

// reserve charges for terms, and reports whether reading may go on. A negative count gives memory back.
func (p *parser) reserve(terms int) bool {
	p.fail(p.Reserve(p.line, 0, 0, terms))
	return p.err == nil
}

// readTerms reads a count and so many linear terms, and returns the count.
func (p *parser) readTerms(use func(j int, coef float64)) int {
	count := p.count()
	p.reserve(count)
	p.pairs(count, "variable", p.variables, p.finite, use)
	return count
}

func (p *parser) readConstraint(row int) {
	line := p.line
	owner := func() string { return fmt.Sprintf("constraint %q", p.RowName(row)) }
	q := p.readExpression(owner)
	p.tidy(&q)
	switch {
	case p.err != nil:
		return
	case len(q.products) > 0:
		p.fail(diag.Unsupported(line, "%s is quadratic; only the objective may be", owner()))
	}
	p.shifts[row] = q.constant
	for _, t := range q.terms {
		p.AddTerm(row, t.Var, t.Coef)
	}
}

func (p *parser) readObjective(index int) {
	maximize := p.integer() != 0
	q := p.readExpression(func() string {
		if index > 0 {
			return fmt.Sprintf("objective number %d", index+1)
		}
		return p.objectiveName
	})
	if index > 0 {
		return
	}
	p.Maximize, p.Constant, p.Quadratic = maximize, q.constant, q.products
	for _, t := range q.terms {
		p.AddCost(t.Coef, t.Var)
	}
}

// readDefinition reads a named expression, to which later ones refer as to a variable.
func (p *parser) readDefinition(index int) {
	if index < p.variables {
		p.fail(diag.Syntax(p.line, "a named expression has the number %d, which is that of a variable", index))
	}
	count, _ := p.count(), p.integer()
	var sum polynomial
	p.pairs(count, "variable", math.MaxInt32, p.finite, func(j int, coef float64) {
		term := p.variable(j)
		term.scale(coef, 1)
		sum = p.add(sum, term)
	})
	sum = p.add(sum, p.readExpression(func() string { return "a named expression" }))
	p.tidy(&sum)
	p.Memory.Spend(4 * build.TermBytes)
	p.defined[index] = sum
}

func (p *parser) readBounds() (lower, upper float64) {
	lower, upper = math.Inf(-1), math.Inf(1)
	p.next()
	switch kind := p.letter(); kind {
	case '0':
		lower, upper = p.real(), p.real()
	case '1':
		upper = p.real()
	case '2':
		lower = p.real()
	case '3':
	case '4':
		lower = p.real()
		upper = lower
	default:
		p.fail(diag.Syntax(p.line, "expected a kind of bound from 0 to 4, found %q", kind))
	}
	return number.Bound(lower), number.Bound(upper)
}

func (p *parser) setStart(j int, value float64) {
	if p.start == nil {
		p.start = slices.Repeat([]float64{math.NaN()}, p.variables)
	}
	p.start[j] = value
}

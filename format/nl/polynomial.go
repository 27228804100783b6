package nl

import (
	"slices"

	"github.com/miqp/miqp/format/internal/build"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/model"
)

// polynomial is the value of an expression. It owns its slices, so an operation uses its operands up.
// The operations are the parser's, which is charged for every term that they make.
type polynomial struct {
	constant float64
	terms    []model.Term
	products []model.Product
	tidySize int // its size when repeats were last added up
}

func (q *polynomial) size() int { return len(q.terms) + len(q.products) }

// degree may be too high for a polynomial that is not tidy.
func (q *polynomial) degree() int {
	if len(q.products) > 0 {
		return 2
	}
	return min(len(q.terms), 1)
}

// scale takes a divisor, since x / 3 is nearer to what was typed than x * (1 / 3).
func (q *polynomial) scale(factor, divisor float64) {
	q.constant = q.constant * factor / divisor
	for k := range q.terms {
		q.terms[k].Coef = q.terms[k].Coef * factor / divisor
	}
	for k := range q.products {
		q.products[k].Coef = q.products[k].Coef * factor / divisor
	}
}

// tidy adds up repeats, and drops what cancels.
func (p *parser) tidy(q *polynomial) {
	before := q.size()
	q.terms, q.products = build.MergeTerms(q.terms), build.MergeProducts(q.products)
	q.tidySize = q.size()
	p.reserve(q.size() - before)
}

func (p *parser) clone(q polynomial) polynomial {
	if !p.reserve(q.size()) {
		return polynomial{}
	}
	q.terms, q.products = slices.Clone(q.terms), slices.Clone(q.products)
	return q
}

// variable returns a variable of the model, or a named expression.
func (p *parser) variable(j int) polynomial {
	if j >= 0 && j < p.variables {
		p.reserve(1)
		return polynomial{terms: []model.Term{model.Var(j).Times(1)}}
	}
	q, isDefined := p.defined[j]
	if !isDefined {
		p.fail(diag.Syntax(p.line, "there is no variable %d, and no expression before this has that number", j))
	}
	return p.clone(q)
}

// add tidies a sum whenever it has doubled, so that a least-squares cost takes the memory of one Hessian, not of one a row.
func (p *parser) add(a, b polynomial) polynomial {
	const tooSmallToTidy = 1 << 12
	if a.size() < b.size() {
		a, b = b, a
	}
	a.constant += b.constant
	a.terms, a.products = append(a.terms, b.terms...), append(a.products, b.products...)
	if a.size() > 2*a.tidySize+tooSmallToTidy {
		p.tidy(&a)
	}
	return a
}

// multiply takes tidy polynomials whose degrees add up to at most 2.
func (p *parser) multiply(a, b polynomial) polynomial {
	if a.degree() < b.degree() {
		a, b = b, a
	}
	if b.degree() == 0 {
		a.scale(b.constant, 1)
		return a
	}
	// No memory holds so many, and the bytes of more would overflow on a 32-bit machine.
	const mostProducts = int64(^uint(0)>>2) / build.TermBytes
	if !p.reserve(int(min(int64(len(a.terms))*int64(len(b.terms)), mostProducts))) {
		return polynomial{}
	}
	product := polynomial{constant: a.constant * b.constant, products: make([]model.Product, 0, len(a.terms)*len(b.terms))}
	for _, s := range a.terms {
		for _, t := range b.terms {
			product.products = append(product.products, model.Product{I: s.Var, J: t.Var, Coef: s.Coef * t.Coef})
		}
	}
	aConstant, bConstant := a.constant, b.constant
	a.scale(bConstant, 1)
	b.scale(aConstant, 1)
	product.terms = append(product.terms, a.terms...)
	product.terms = append(product.terms, b.terms...)
	return product
}

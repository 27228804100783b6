package propagate

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/model"
)

// end is a variable's range as a term sees it. Each field times the coefficient is the term's own.
type end struct {
	least, size float64 // the least value, and its magnitude
	span        float64 // how far it can rise from there
	// most is its largest value within the enforced bounds. The QP is not told the implied bounds of a continuous
	// variable unless they meet, so a row that holds only thanks to them must stay.
	most float64
}

// ends holds the variables' ranges in the form in which sums over them are quickest.
type ends struct {
	// bySign has entry 2j for a positive coefficient on variable j, and 2j+1 for a negative one.
	bySign []end
	// off marks the variables that are fixed at zero. Behind big-Ms that can be most of a row.
	off []bool
}

// load takes bounds that are all enforced.
func (e *ends) load(memory *arena.Arena, lower, upper []float64) {
	n := len(lower)
	e.bySign, e.off = arena.Room(memory, e.bySign, 2*n)[:2*n], arena.Room(memory, e.off, n)[:n]
	for j := range model.Var(n) {
		e.narrow(j, lower[j], upper[j])
		e.enforce(j)
	}
}

func (e *ends) narrow(j model.Var, lower, upper float64) {
	pair := (*[2]end)(e.bySign[2*j:])
	pair[0].least, pair[0].size, pair[0].span = lower, math.Abs(lower), upper-lower
	pair[1].least, pair[1].size, pair[1].span = upper, -math.Abs(upper), lower-upper
}

// enforce notes that the present bounds of a variable hold whatever the rows say.
func (e *ends) enforce(j model.Var) {
	pair := (*[2]end)(e.bySign[2*j:])
	pair[0].most, pair[1].most = pair[1].least, pair[0].least
	e.off[j] = pair[0].least == 0 && pair[1].least == 0
}

// spans are the two largest of some terms, and the place of the largest.
type spans struct {
	widest, second float64
	at             int
}

// sum adds up the ends of the terms times sign, and notes their spans. If size is not finite, only most means anything.
func (e *ends) sum(terms []model.Term, sign float64, top *spans) (least, size, most float64) {
	all, off := e.bySign, e.off
	for k := range terms {
		t := &terms[k]
		if off[t.Var] {
			continue
		}
		coef := sign * t.Coef
		end := &all[threat(t.Var, coef)]
		least, size, most = least+coef*end.least, size+coef*end.size, most+coef*end.most
		if span := coef * end.span; span > top.second {
			top.second = span
			if span > top.widest {
				top.widest, top.second, top.at = span, top.widest, k
			}
		}
	}
	return least, size, most
}

// holds reports whether sign * value <= limit throughout the enforced bounds.
func (e *ends) holds(terms []model.Term, sign, limit float64) bool {
	all, most := e.bySign, 0.0
	for _, t := range terms {
		coef := sign * t.Coef
		most += coef * all[threat(t.Var, coef)].most
	}
	return most <= limit && most >= -math.MaxFloat64
}

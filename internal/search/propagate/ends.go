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

// ends has entry 2j for a positive coefficient on variable j, and 2j+1 for a negative one, so that a sum needs no branch.
type ends []end

// load takes bounds that are all enforced.
func (e *ends) load(memory *arena.Arena, lower, upper []float64) {
	*e = arena.Room(memory, *e, 2*len(lower))[:2*len(lower)]
	for j := range model.Var(len(lower)) {
		e.narrow(j, lower[j], upper[j])
		e.enforce(j)
	}
}

func (e *ends) narrow(j model.Var, lower, upper float64) {
	pair := (*[2]end)((*e)[2*j:])
	pair[0].least, pair[0].size, pair[0].span = lower, math.Abs(lower), upper-lower
	pair[1].least, pair[1].size, pair[1].span = upper, -math.Abs(upper), lower-upper
}

// enforce notes that the present bounds of a variable hold whatever the rows say.
func (e *ends) enforce(j model.Var) {
	pair := (*[2]end)((*e)[2*j:])
	pair[0].most, pair[1].most = pair[1].least, pair[0].least
}

// spans are the two largest of some terms, and the place of the largest.
type spans struct {
	widest, second float64
	at             int
}

// sum adds up the ends of the terms times sign, and notes their spans. If size is not finite, only most means anything.
func (e *ends) sum(terms []model.Term, sign float64, top *spans) (least, size, most float64) {
	all := *e
	for k, t := range terms {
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
	all, most := *e, 0.0
	for _, t := range terms {
		coef := sign * t.Coef
		most += coef * all[threat(t.Var, coef)].most
	}
	return most <= limit && most >= -math.MaxFloat64
}

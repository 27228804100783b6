// Package oracle solves small models exactly, so that tests have answers that owe nothing to the solver.
//
// It tries every discrete choice in turn and solves the convex QP that remains by Lemke's
// complementary pivoting in rational arithmetic. There is no tolerance anywhere.
// The time is exponential in the discrete choices of the model's largest independent part.
package oracle

import (
	"errors"
	"math"

	"github.com/miqp/miqp/model"
)

var (
	// ErrNonconvex means that a QP left after the discrete choices is not convex on its equalities.
	ErrNonconvex = errors.New("oracle: the continuous part is not convex")
	// ErrUndecided means that the scan of integers with wide ranges found no end.
	ErrUndecided = errors.New("oracle: too many values of wide integers")
)

// Status is the exact verdict on a model.
type Status uint8

// The verdicts, in the order in which that of one part overrides that of another.
const (
	Optimal Status = iota
	Unbounded
	Infeasible
)

func (s Status) String() string { return [...]string{"optimal", "unbounded", "infeasible"}[s] }

// Answer is the exact answer, rounded to float64 at the very end.
type Answer struct {
	Status Status
	// Objective is in the model's own sense. When minimising it is +Inf if infeasible and -Inf if unbounded.
	Objective float64
	X         []float64 // nil unless optimal
}

// Solve returns the answer for m, taking each float in it as the rational number that it is.
func Solve(m *model.Model) (Answer, error) {
	if err := m.Validate(); err != nil {
		return Answer{}, err
	}
	sense := 1.0
	if m.Maximize {
		sense = -1
	}
	status, total, x := Optimal, exactly(sense*m.Constant), make([]float64, len(m.Variables))
	for _, p := range split(m) {
		best, err := enumerate(m, p, sense)
		if err != nil {
			return Answer{}, err
		}
		status, total = max(status, best.status), total.add(best.value)
		for k, value := range best.x {
			x[p.variables[k]] = value.float()
		}
	}
	switch status {
	case Infeasible:
		return Answer{Status: status, Objective: sense * math.Inf(1)}, nil
	case Unbounded:
		return Answer{Status: status, Objective: sense * math.Inf(-1)}, nil
	default:
		return Answer{Status: status, Objective: sense * total.float(), X: x}, nil
	}
}

// part is a group of variables that no product, row or set ties to any other.
type part struct {
	variables []model.Var
	products  []model.Product
	rows      []int
	sets      []model.SOS
}

// split returns the parts of m. Rows without variables make a part of their own.
func split(m *model.Model) []*part {
	labels := label(m)
	parts := []*part{{}}
	byLabel := map[int]*part{}
	owner := func(variables ...model.Var) *part {
		if len(variables) == 0 {
			return parts[0]
		}
		l := labels[variables[0]]
		if byLabel[l] == nil {
			byLabel[l] = &part{}
			parts = append(parts, byLabel[l])
		}
		return byLabel[l]
	}
	for j := range m.Variables {
		p := owner(model.Var(j))
		p.variables = append(p.variables, model.Var(j))
	}
	for _, product := range m.Quadratic {
		p := owner(product.I)
		p.products = append(p.products, product)
	}
	for r, row := range m.Rows {
		p := owner(rowVariables(row)...)
		p.rows = append(p.rows, r)
	}
	for _, set := range m.Sets {
		p := owner(set.Members...)
		p.sets = append(p.sets, set)
	}
	return parts
}

// label gives two variables the same number if and only if they are in the same part.
func label(m *model.Model) []int {
	labels := make([]int, len(m.Variables))
	for j := range labels {
		labels[j] = j
	}
	tie := func(variables ...model.Var) {
		for _, v := range variables {
			from, to := labels[v], labels[variables[0]]
			for j := range labels {
				if labels[j] == from {
					labels[j] = to
				}
			}
		}
	}
	for _, p := range m.Quadratic {
		tie(p.I, p.J)
	}
	for _, row := range m.Rows {
		tie(rowVariables(row)...)
	}
	for _, set := range m.Sets {
		tie(set.Members...)
	}
	return labels
}

func rowVariables(row model.Row) []model.Var {
	var variables []model.Var
	for _, t := range row.Terms {
		variables = append(variables, t.Var)
	}
	if row.If != nil {
		variables = append(variables, row.If.Var)
	}
	return variables
}

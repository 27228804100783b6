package forward

import (
	"math"

	"github.com/miqp/miqp/mpc/internal/causal"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// leniency is by how much a plan may miss a limit. It is far above rounding, and within the solver's tolerance.
const leniency = 1e-7

type product struct {
	cell int
	coef float64
}

// sum is a form with the data of a step multiplied out.
type sum struct {
	products []product
	constant float64
}

func (s *sum) value(x []float64) float64 {
	v := s.constant
	for _, p := range s.products {
		v += p.coef * x[p.cell]
	}
	return v
}

// instruction is a step, ready to run.
type instruction struct {
	action    Action
	operation stage.Operation
	wanted    bool
	guard     int // or zero
	cell      int
	low, high float64 // the limits of a check; low is the scale of a deviation
	a         sum
	others    []sum
}

// datum is a number of an instruction that is a form of the step's data.
type datum struct {
	target *float64
	causal.Form
}

// machine runs the levels of a program.
type machine struct {
	problem *causal.Problem
	code    [][]instruction // by level
	data    []datum
}

func newMachine(p *Program) *machine {
	m := &machine{problem: p.Problem, code: make([][]instruction, len(p.Levels))}
	for l, level := range p.Levels {
		m.code[l] = make([]instruction, len(level.Steps))
		for i, s := range level.Steps {
			in := &m.code[l][i]
			*in = instruction{action: s.Action, operation: s.Operation, cell: s.Cell, low: s.Scale}
			if s.Action == Check {
				in.low, in.high = s.Min-leniency, s.Max+leniency
			}
			if s.Guard != nil {
				in.guard, in.wanted = s.Guard.Cell, s.Guard.Value
			}
			if len(s.Forms) > 0 {
				m.translate(&in.a, s.Forms[0])
				in.others = make([]sum, len(s.Forms)-1)
			}
			for f := range in.others {
				m.translate(&in.others[f], s.Forms[f+1])
			}
		}
	}
	return m
}

func (m *machine) translate(s *sum, f causal.Form) {
	known := causal.Form{Constant: f.Constant}
	s.products, s.constant = make([]product, 0, len(f.Terms)), f.Constant
	for _, t := range f.Terms {
		if !m.problem.IsVariable(t.Cell) {
			known.Terms = append(known.Terms, t)
			continue
		}
		s.products = append(s.products, product{t.Cell, t.Coef})
		if t.By != 0 {
			m.data = append(m.data, datum{&s.products[len(s.products)-1].coef, causal.Form{Terms: []causal.Term{{Cell: t.By, Coef: t.Coef}}}})
		}
	}
	if known.Terms != nil {
		m.data = append(m.data, datum{&s.constant, known})
	}
}

// load takes the data of a timeline, and reports whether they are all finite.
func (m *machine) load(cells []float64) bool {
	total := 0.0
	for i := range m.data {
		d := &m.data[i]
		*d.target = d.Value(cells)
		total += *d.target
	}
	return total-total == 0
}

// aim centres each deviation on its value at the unconstrained optimum.
func (m *machine) aim(optimum []float64) {
	for _, code := range m.code {
		for i := range code {
			if in := &code[i]; in.action == Deviate {
				in.a.constant = 0
				in.a.constant = -in.a.value(optimum)
			}
		}
	}
}

// run computes a level, and returns the cost so far. That is infinite if a check fails. It may stop once the cost fills the room.
func run(code []instruction, x []float64, cost, room float64) float64 {
	for i := range code {
		in := &code[i]
		if in.guard != 0 && (x[in.guard] > 0.5) != in.wanted {
			continue
		}
		a := in.a.value(x)
		switch in.action {
		case Assign:
			x[in.cell] = a
		case Raise:
			if a > x[in.cell] {
				x[in.cell] = a
			}
		case Derive:
			x[in.cell] = in.derive(a, x)
		case Round:
			whole := math.Round(x[in.cell])
			if !(math.Abs(x[in.cell]-whole) <= leniency) {
				return math.Inf(1)
			}
			x[in.cell] = whole
		case Check:
			if !(a >= in.low && a <= in.high) {
				return math.Inf(1)
			}
		case Charge:
			cost += a * in.others[0].value(x) * in.others[1].value(x)
		case Deviate:
			if cost += in.low * a * a; cost >= room {
				return cost
			}
		case Keep, Lower: // only a program that follows a plan has them
		}
	}
	return cost
}

func (in *instruction) derive(a float64, x []float64) float64 {
	switch in.operation {
	case stage.Largest:
		for i := range in.others {
			if b := in.others[i].value(x); b > a {
				a = b
			}
		}
		return a
	case stage.All:
		for i := range in.others {
			a = min(a, in.others[i].value(x))
		}
		return math.Round(a)
	case stage.AtLeast0:
		if a >= -stage.Threshold {
			return 1
		}
		return 0
	case stage.Gated:
		return math.Round(a) * in.others[0].value(x)
	default:
		return max(0, a-in.others[0].value(x))
	}
}

package codegen

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/miqp/miqp/internal/bridge"
	"github.com/miqp/miqp/mpc/internal/causal"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/stage"
)

var (
	errNotAffine = errors.New("a disturbance or a state changes the step's matrices, or enters it other than linearly, so it is not one parametric QP")
	errNotSteady = errors.New("the step changes with the time or more of the past than the last input; make what changes a disturbance or a state")
)

// condenser writes the cells of a timeline as forms of a [bridge.CondensedQP]. It keeps the first error.
type condenser struct {
	*relaxation
	plant   *compiled.Plant
	width   int
	columns map[stage.Symbol]int // of the parameters, as seen from stage 0
	forms   map[int][]float64    // by cell
	err     error
}

// Condense returns the QP that the generated C solves, with the recursion's definitions multiplied out.
// The plant must have nothing discrete.
func Condense(p *compiled.Plant, parameters []bridge.Parameter) (*bridge.CondensedQP, error) {
	c := causal.New(p.System, causal.Options{Ahead: p.AheadSignal, Lean: true, Fixed: steadySignals(p)})
	if refuseMoving(p, c) != nil {
		return nil, errNotAffine
	}
	r, err := relax(p, c, false)
	if err != nil {
		return nil, err
	}
	d := &condenser{relaxation: r, plant: p, width: r.free + 1 + len(parameters), columns: map[stage.Symbol]int{}, forms: map[int][]float64{}}
	for i, each := range parameters {
		d.columns[symbolOf(p, each)] = r.free + 1 + i
	}
	qp, free := &bridge.CondensedQP{}, map[int]int{}
	for j, v := range c.Variables {
		if link := r.recursion.Links[j]; link.Row != causal.None {
			d.forms[v.Cell] = d.evaluate(link.Definition)
			continue
		}
		free[v.Cell], d.forms[v.Cell] = len(qp.Variables), d.unit(len(qp.Variables), 1)
		qp.Variables = append(qp.Variables, bridge.Limited{Name: c.NameOf(v), Min: math.Inf(-1), Max: math.Inf(1)})
	}
	for _, row := range r.constraints {
		if len(row.Terms) == 1 && row.Equal(causal.Of(row.Terms[0].Cell)) {
			if at, isFree := free[row.Terms[0].Cell]; isFree && qp.Variables[at].Name == row.name {
				qp.Variables[at].Min, qp.Variables[at].Max = row.Min, row.Max
				continue
			}
		}
		form := d.evaluate(row.Form)
		if !d.isConstant(form) || form[r.free] < row.Min || form[r.free] > row.Max {
			qp.Rows = append(qp.Rows, bridge.Limited{Name: row.name, Form: form, Min: row.Min, Max: row.Max})
		}
	}
	qp.Gradient = d.gradient()
	return qp, d.err
}

func symbolOf(p *compiled.Plant, each bridge.Parameter) stage.Symbol {
	switch each.Kind {
	case bridge.State:
		return stage.Symbol{Signal: p.States[each.Index].Index}
	case bridge.LastInput:
		return stage.Symbol{Signal: p.Inputs[each.Index].Index, Lag: 1}
	case bridge.Disturbance:
		return stage.Symbol{Signal: p.Disturbances[each.Index].Signal}
	default:
		return stage.Symbol{Signal: p.References[each.Index].Signal}
	}
}

// steadySignals returns the known signals that could change but do not: the plant's own matrices, and level profiles.
func steadySignals(p *compiled.Plant) map[int]float64 {
	steady := map[int]float64{}
	for _, e := range slices.Concat(p.Entries[:]...) {
		steady[e.Signal] = e.Nominal
	}
	for _, f := range p.Profiles {
		values := make([]float64, max(p.Steps, compiled.DefaultSteps)+p.System.Horizon)
		for step := 0; step < len(values) && f.Profile != nil; step++ {
			values[step] = f.Profile(step)
		}
		if slices.Min(values) == slices.Max(values) {
			steady[f.Signal] = values[0]
		}
	}
	return steady
}

func (d *condenser) unit(column int, value float64) []float64 {
	form := make([]float64, d.width)
	form[column] = value
	return form
}

func (d *condenser) isConstant(form []float64) bool {
	moves := func(v float64) bool { return v != 0 }
	return !slices.ContainsFunc(form[:d.free], moves) && !slices.ContainsFunc(form[d.free+1:], moves)
}

func (d *condenser) fail(err error) []float64 {
	d.err = cmp.Or(d.err, err)
	return d.unit(d.free, 0)
}

func (d *condenser) product(a, b []float64) []float64 {
	if !d.isConstant(a) {
		a, b = b, a
	}
	if !d.isConstant(a) {
		return d.fail(errNotAffine)
	}
	return floats.ScaleTo(make([]float64, d.width), a[d.free], b)
}

func (d *condenser) evaluate(f causal.Form) []float64 {
	form := d.unit(d.free, f.Constant)
	for _, t := range f.Terms {
		floats.AddScaled(form, t.Coef, d.product(d.cell(t.By), d.cell(t.Cell)))
	}
	return form
}

func (d *condenser) cell(cell int) []float64 {
	if d.forms[cell] == nil {
		d.forms[cell] = d.datum(d.System.Locate(cell))
	}
	return d.forms[cell]
}

// datum returns the form of what is known or measured.
func (d *condenser) datum(i, k int) []float64 {
	signal, symbol := &d.System.Signals[i], stage.Symbol{Signal: i}
	if signal.Role != stage.Known {
		symbol.Lag = -k
	}
	arg := func(n int) []float64 { return d.evaluate(d.At(signal.Args[n], k)) }
	reference := slices.IndexFunc(d.plant.References, func(f compiled.Feed) bool { return f.Signal == i })
	switch column, isParameter := d.columns[symbol]; {
	case i == 0:
		return d.unit(d.free, 1)
	case isParameter:
		return d.unit(column, 1)
	case reference >= 0 && d.plant.References[reference].Formula != nil:
		f := d.plant.References[reference]
		return d.evaluate(d.At(*f.Formula, min(k, f.Preview)))
	case reference >= 0 || i == d.System.Leeway:
		return d.unit(d.free, 0)
	case signal.Function == "+":
		return floats.AddTo(make([]float64, d.width), arg(0), arg(1))
	case signal.Function == "*":
		return d.product(arg(0), arg(1))
	case signal.Op == stage.Pick && !slices.ContainsFunc(signal.Args[1:], func(a stage.Affine) bool { return !a.Equal(signal.Args[1]) }):
		return arg(1)
	case signal.Op == stage.Given:
		return d.fail(errNotSteady)
	}
	for n := range signal.Args {
		arg(n) // to name the time, if that is the cause
	}
	return d.fail(errNotAffine)
}

func (d *condenser) gradient() [][]float64 {
	gradient := make([][]float64, d.free)
	for i := range gradient {
		gradient[i] = make([]float64, d.width)
	}
	for _, cost := range d.Costs {
		for _, pair := range [][2]causal.Form{{cost.Left, cost.Right}, {cost.Right, cost.Left}} {
			for _, t := range pair[0].Terms {
				if !d.IsVariable(t.Cell) {
					continue
				}
				slope := d.product(d.product(d.evaluate(cost.Weight), d.cell(t.By)), d.evaluate(pair[1]))
				for i, share := range d.forms[t.Cell][:d.free] {
					if share != 0 {
						floats.AddScaled(gradient[i], t.Coef*share, slope)
					}
				}
			}
		}
	}
	return gradient
}

// nameOf returns that of the MIQP's row.
func nameOf(row *causal.Row) string {
	if row.Rule == nil {
		return ""
	}
	side := ""
	if row.Rule.Soft != nil {
		side = map[bool]string{true: ".min", false: ".max"}[math.IsInf(row.Max, 1)]
	}
	return fmt.Sprint(row.Rule.Name, side, "_", row.Stage)
}

package codegen

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/mpc/internal/causal"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/forward"
	"github.com/miqp/miqp/mpc/internal/stage"
)

const (
	// mostPlaces is the length of the longest table that an unsigned short can index, with one value left for none.
	mostPlaces = 1<<16 - 2
	// mostFree bounds the free variables of the QP. The factor then takes a megabyte in double precision.
	mostFree = 500
	// mostFlat bounds the free variables with no curvature, if they are most of them. Each needs an active
	// row, so the factor is full at every node.
	mostFlat = 200
	// mostFixedCharges bounds the priced binaries of a relaxation that is all but linear. Its bound is
	// of little use without cuts, which the C does not have.
	mostFixedCharges = 24
	// The forward search is chosen if no step of a rehearsal takes more than so many nodes.
	rehearsedSteps, rehearsalNodes = 40, 1 << 17
)

// chooseMethod returns either a forward search or a relaxation for the active-set method.
func chooseMethod(p *compiled.Plant, o Options) (*forward.Program, *relaxation, error) {
	if size := len(p.Problem.Model.Variables); size > mostPlaces {
		return nil, nil, tooLarge(p, "a plan would have over %d numbers, where the C takes %d", size, mostPlaces)
	}
	search := forward.Search(causal.New(p.System, causal.Options{Ahead: p.AheadSignal}))
	if search != nil && rehearse(p, search) {
		return search, nil, nil
	}
	r, err := relax(p, causal.New(p.System, causal.Options{Ahead: p.AheadSignal, Lean: true}), o.Single)
	if err != nil && search != nil {
		return search, nil, nil
	}
	return nil, r, err
}

// rehearse runs the plant's closed loop for a while, and reports whether the forward search stays small.
func rehearse(p *compiled.Plant, program *forward.Program) bool {
	searcher, t, last := forward.NewSearcher(program), p.System.NewTimeline(), p.System.NewTimeline()
	copy(t.Cells, p.Initial.Cells)
	for step := range rehearsedSteps {
		if p.Fill(t, step, &compiled.Data{}) != nil {
			break
		}
		result := searcher.Run(t.Cells, forward.Limits{Nodes: rehearsalNodes, Gap: tolerance.DefaultGap, AbsoluteGap: tolerance.DefaultAbsGap}, func() bool { return false })
		if result.Nodes == rehearsalNodes {
			return false
		}
		if math.IsInf(result.Cost, 1) {
			break
		}
		program.Problem.HoldLast(t.Cells)
		t, last = last, t
		t.Follow(last)
	}
	return true
}

func relax(p *compiled.Plant, c *causal.Problem, single bool) (*relaxation, error) {
	if err := refuseMoving(p, c); err != nil {
		return nil, err
	}
	r := newRelaxation(c)
	switch {
	case !r.factorise(single):
		return nil, p.Errorf("", "the cost is not convex, or too ill-conditioned to tell; give each input a weight")
	case r.free > mostFree:
		return nil, tooLarge(p, "the QP would have %d free variables, where the C takes %d", r.free, mostFree)
	case r.isTooLinear():
		return nil, p.Errorf(commonestField(p, c, r.flats), "the plant is too linear for the dense method of the C: the cost has no curvature along %d of its %d free variables; "+
			"give this signal and others like it a weight, shorten the horizon, or use the C library, which has a sparse engine", len(r.flats), r.free)
	}
	r.sortRows(p.Problem.Excesses())
	typical := p.System.NewTimeline()
	copy(typical.Cells, p.Initial.Cells)
	_ = p.Fill(typical, 0, &compiled.Data{}) // data that a step would refuse only leave the scaling rough
	share := proximalShare
	if single {
		share = singleProximalShare
	}
	r.measureRows(typical.Cells, share)
	return r, nil
}

func (r *relaxation) isTooLinear() bool {
	charges, flats := 0, len(r.flats)
	for _, j := range r.flats {
		charges += count(r.discrete[j] && r.dear[j])
	}
	return flats > mostFlat && 2*flats > r.free || charges > mostFixedCharges && 10*flats > 9*r.free
}

func tooLarge(p *compiled.Plant, format string, args ...any) error {
	return p.Errorf("horizon", "the plant is too large for generated C: %s; shorten the horizon, give a control_horizon, or use the C library", fmt.Sprintf(format, args...))
}

// fieldOf returns the field that declares a signal, or "" if the plant does not name it.
func fieldOf(p *compiled.Plant, signal int) string {
	if at := slices.IndexFunc(p.Signals, func(d compiled.Signal) bool { return d.Index == signal }); at >= 0 {
		return p.Signals[at].Field
	}
	return ""
}

func commonestField(p *compiled.Plant, c *causal.Problem, variables []int) (commonest string) {
	counts := map[string]int{}
	for _, j := range variables {
		if field := fieldOf(p, c.Variables[j].Signal); field != "" {
			if counts[field]++; counts[field] > counts[commonest] {
				commonest = field
			}
		}
	}
	return cmp.Or(commonest, "horizon")
}

const fixedMatrices = "generated C needs matrices that stay the same from step to step, unless every decision is discrete; "

// refuseMoving names a coefficient or a weight that the data change.
func refuseMoving(p *compiled.Plant, c *causal.Problem) error {
	for i := range c.Rows {
		if row := &c.Rows[i]; c.Moves(row.Form) {
			field := "constraints"
			if row.Rule.Advances() {
				field = "dynamics"
			}
			return p.Errorf(cmp.Or(row.Rule.Field, field), "a coefficient of %s changes with the data: "+fixedMatrices+
				"make it a parameter, move the change into a disturbance that is added, or use the C library", c.System.Signals[c.Variables[movingVariable(c, row.Form)].Signal].Name)
		}
	}
	for _, cost := range c.Costs {
		if !c.IsQuadratic(cost) || c.Curves(cost) {
			continue
		}
		field := fieldOf(p, c.Variables[cost.Last].Signal)
		for _, check := range p.Checks {
			if len(cost.Weight.Terms) > 0 && c.At(check.Value, cost.Turn+c.SignalOf(c.Variables[cost.Last].Cell).First()).Equal(cost.Weight) {
				field = check.Field
			}
		}
		return p.Errorf(field, "the curvature of the cost changes with the data: "+fixedMatrices+`make the weight a number or a formula of "ahead" alone, or use the C library`)
	}
	return nil
}

func movingVariable(c *causal.Problem, f causal.Form) int {
	return c.Index(f.Terms[slices.IndexFunc(f.Terms, func(t causal.Term) bool { return t.By != 0 && c.IsVariable(t.Cell) })].Cell)
}

// refuseSampling refuses a matrix exponential that would have to be found at run time.
func (g *generator) refuseSampling() error {
	if slices.ContainsFunc(g.signals, func(signal int) bool { return g.problem.System.Signals[signal].Op == stage.Sampling }) {
		return g.plant.Errorf("dynamics", `a coefficient of a state changes with the data, and generated C does not sample exactly at run time; say "sampling: euler", or give the dynamics in discrete time`)
	}
	return nil
}

package codegen

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/bridge"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// Parameters lists what a plant's controller is told at each step.
func Parameters(p *compiled.Plant) (all []bridge.Parameter) {
	present, past := influences(p)
	limited := func(kind bridge.ParameterKind, name string, i int, d *compiled.Signal, matters bool) bridge.Parameter {
		within := p.System.Signals[d.Index].Range
		if d.Lower.IsConstant() {
			within.Min = max(within.Min, d.Lower.Constant)
		}
		if d.Upper.IsConstant() {
			within.Max = min(within.Max, d.Upper.Constant)
		}
		return bridge.Parameter{Name: name, Kind: kind, Signal: d.Name, Index: i, Min: within.Min, Max: within.Max, Whole: d.Type != spec.Continuous, Matters: matters}
	}
	for i := range p.States {
		all = append(all, limited(bridge.State, p.States[i].Name, i, &p.States[i], true))
	}
	for i := range p.Inputs {
		all = append(all, limited(bridge.LastInput, "prev("+p.Inputs[i].Name+")", i, &p.Inputs[i], past[p.Inputs[i].Index]))
	}
	for i, f := range p.Disturbances {
		all = append(all, bridge.Parameter{Name: f.Name, Kind: bridge.Disturbance, Signal: f.Name, Index: i, Min: math.Inf(-1), Max: math.Inf(1), Matters: present[f.Signal]})
	}
	for i, f := range p.References {
		all = append(all, bridge.Parameter{
			Name: "ref(" + f.Name + ")", Kind: bridge.Reference, Signal: f.Name, Index: i, Min: math.Inf(-1), Max: math.Inf(1), Matters: present[f.Signal], Optional: f.Profile == nil,
		})
	}
	return all
}

// influences marks the signals on which the rules and costs depend, and those on whose past they do.
func influences(p *compiled.Plant) (present, past []bool) {
	s := p.System
	present, past = make([]bool, len(s.Signals)), make([]bool, len(s.Signals))
	var visit func(looksBack bool, expressions ...stage.Affine)
	visit = func(looksBack bool, expressions ...stage.Affine) {
		for _, a := range expressions {
			for _, t := range a.Terms {
				for _, symbol := range []stage.Symbol{t.Symbol, t.By} {
					i, back := symbol.Signal, looksBack || symbol.Lag > 0
					if present[i] && (past[i] || !back) {
						continue
					}
					present[i], past[i] = true, back
					visit(back, s.Signals[i].Args...)
					if at := slices.IndexFunc(p.References, func(f compiled.Feed) bool { return f.Signal == i && f.Formula != nil }); at >= 0 {
						visit(back, *p.References[at].Formula)
					}
				}
			}
		}
	}
	for i := range s.Rules {
		if visit(false, s.Rules[i].Expr); s.Rules[i].Soft != nil {
			visit(false, s.Rules[i].Soft.Weight, s.Rules[i].Soft.Cost)
		}
	}
	for _, c := range s.Costs {
		visit(false, c.Weight, c.Left, c.Right)
	}
	return present, past
}

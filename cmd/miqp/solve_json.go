package main

import (
	"cmp"
	"math"
	"strconv"

	"github.com/miqp/miqp/cmd/miqp/internal/explain"
	"github.com/miqp/miqp/model"
)

// solveRecord is a line of `miqp solve --json`. Its keys are a contract, described in docs/cli.md.
type solveRecord struct {
	File         string       `json:"file"`
	Status       *string      `json:"status"`
	Objective    jsonNumber   `json:"objective"`
	Bound        jsonNumber   `json:"bound"`
	Gap          jsonNumber   `json:"gap"`
	X            namedValues  `json:"x"`
	Nodes        int64        `json:"nodes"`
	Iterations   int64        `json:"iterations"`
	SolveSeconds jsonNumber   `json:"solve_seconds"`
	RowDuals     namedValues  `json:"row_duals,omitzero"`
	ReducedCosts namedValues  `json:"reduced_costs,omitzero"`
	Stats        *statsRecord `json:"stats,omitempty"`
	Clash        *clashRecord `json:"conflict,omitempty"`
	Warnings     []string     `json:"warnings,omitempty"`
	Error        string       `json:"error,omitempty"`
}

type statsRecord struct {
	EarlyCuts      int64  `json:"early_cuts"`
	LookaheadCuts  int64  `json:"lookahead_cuts"`
	Propagated     int64  `json:"propagated"`
	FactorsReused  int64  `json:"factors_reused"`
	FactorsRebuilt int64  `json:"factors_rebuilt"`
	Conflicts      int64  `json:"conflicts"`
	Recoveries     int64  `json:"recoveries"`
	Cuts           int64  `json:"cuts"`
	Engine         string `json:"engine"`
	Workers        int    `json:"workers"`
	Repeats        int    `json:"repeats"`
}

type clashRecord struct {
	Irreducible bool           `json:"irreducible"`
	Members     []memberRecord `json:"members"`
}

type memberRecord struct {
	Kind string `json:"kind"`
	Name string `json:"name"`
}

func (o *solveOutcome) record() solveRecord {
	unknown := jsonNumber(math.NaN())
	record := solveRecord{File: o.file, Objective: unknown, Bound: unknown, Gap: unknown, SolveSeconds: unknown, Warnings: o.warnings}
	if o.err != nil {
		record.Error = o.err.Error()
	}
	if o.hasStatus() {
		record.Status = new(o.result.Status.String())
	}
	if o.times == nil {
		return record
	}
	r, s := &o.result, &o.result.Stats
	record.Objective, record.Bound, record.Gap = jsonNumber(r.Objective), jsonNumber(r.Bound), jsonNumber(r.Gap)
	record.Nodes, record.Iterations, record.SolveSeconds = s.Nodes, s.Iterations, jsonNumber(o.medianTime().Seconds())
	record.X, record.ReducedCosts = byVariable(o.model, r.X), byVariable(o.model, r.ReducedCosts)
	record.RowDuals = namedValues{o.model.RowName, r.RowDuals}
	record.Stats = &statsRecord{
		EarlyCuts: s.EarlyCuts, LookaheadCuts: s.LookaheadCuts, Propagated: s.Propagated,
		FactorsReused: s.FactorsReused, FactorsRebuilt: s.FactorsRebuilt, Conflicts: s.Conflicts,
		Recoveries: s.Recoveries, Cuts: s.Cuts, Engine: s.Engine.String(), Workers: s.Workers, Repeats: len(o.times),
	}
	if o.clash != nil {
		record.Clash = &clashRecord{Irreducible: o.clash.Irreducible}
		for _, c := range o.clash.Members {
			record.Clash.Members = append(record.Clash.Members, memberRecord{c.Kind.String(), memberName(o.model, c)})
		}
	}
	return record
}

func byVariable(m *model.Model, values []float64) namedValues {
	return namedValues{func(j int) string { return m.VarName(model.Var(j)) }, values}
}

func memberName(m *model.Model, c explain.Member) string {
	switch c.Kind {
	case explain.Row:
		return m.RowName(c.Index)
	case explain.Set:
		return cmp.Or(m.Sets[c.Index].Name, "s"+strconv.Itoa(c.Index+1))
	default:
		return m.VarName(model.Var(c.Index))
	}
}

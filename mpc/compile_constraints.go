package mpc

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/mpc/internal/expr"
	"github.com/miqp/miqp/mpc/internal/horizon"
)

func (c *compiler) addConstraints() {
	c.system.Rules = append(c.system.Rules, numbered("constraints", c.rules("constraints", c.plant.Constraints))...)
	for _, r := range numbered("terminal", c.rules("terminal.constraints", c.plant.Terminal.Constraints)) {
		if r.Span == horizon.Acting {
			c.fail(r.Field, "the terminal set cannot involve an input or an auxiliary")
		}
		r.Span = horizon.Final
		c.system.Rules = append(c.system.Rules, r)
	}
}

// numbered names the rules prefix.1, prefix.2 and so on.
func numbered(prefix string, rules []horizon.Rule) []horizon.Rule {
	for i := range rules {
		rules[i].Name = prefix + "." + strconv.Itoa(i+1)
	}
	return rules
}

func (c *compiler) rules(list string, constraints []Constraint) []horizon.Rule {
	var rules []horizon.Rule
	for i, k := range constraints {
		field := cmp.Or(k.field, fmt.Sprintf("%s[%d]", list, i))
		guard, soft := c.guard(cmp.Or(k.ifField, field+".if"), k.If), c.penalty(field, k.Soft)
		for _, relation := range c.relations(field, k) {
			r := horizon.Rule{Relation: relation, Field: field, Span: horizon.SpanOf(relation.Expr), Guard: guard, Soft: soft}
			if guard != nil && guard.Binary.Role != expr.State {
				r.Span = horizon.Acting
			}
			if r.Min > r.Max {
				c.fail(field, "the lower limit %v is above the upper limit %v", r.Min, r.Max)
			}
			if numeric.Finite(r.Min) || numeric.Finite(r.Max) {
				rules = append(rules, r)
			}
		}
	}
	return rules
}

func (c *compiler) guard(field, text string) *horizon.Guard {
	if text == "" {
		return nil
	}
	words := strings.Fields(text)
	negated := len(words) == 2 && words[0] == "not"
	if len(words) != 1 && !negated {
		c.fail(field, `expected a binary signal, as "on" or "not on"; for a condition on other signals use a switch`)
		return nil
	}
	name := words[len(words)-1]
	i := slices.IndexFunc(c.signals, func(s declared) bool { return s.Name == name && s.Type == Binary })
	if i < 0 {
		_, err := c.scope.Affine(name)
		c.check(field, cmp.Or(err, fmt.Errorf("%q is not a binary signal", name)))
		return nil
	}
	return &horizon.Guard{Switch: -1, Binary: c.signals[i].value.Terms[0].Symbol, Value: !negated}
}

func (c *compiler) relations(field string, k Constraint) []expr.Relation {
	switch hasMatrices := k.given() || k.Min != nil || k.Max != nil; {
	case k.Require != "" && hasMatrices:
		c.fail(field, "give a relation or matrices, not both")
	case k.Require != "":
		relations, err := c.scope.Relations(k.Require)
		c.check(field, err)
		return relations
	case !k.given() || k.Min == nil && k.Max == nil:
		c.fail(field, "a constraint needs a relation, or a matrix with min or max")
	case k.Min != nil && k.Max != nil && len(k.Min) != len(k.Max):
		c.fail(field+".min", "min has %d entries and max has %d", len(k.Min), len(k.Max))
	default:
		var relations []expr.Relation
		for i, row := range c.matrixRows(field, k.Matrices, max(len(k.Min), len(k.Max)), "entry of min or max") {
			lower, upper := c.limits(field, entry(k.Min, i), entry(k.Max, i))
			relations = append(relations, expr.Relation{Expr: row, Min: lower, Max: upper})
		}
		return relations
	}
	return nil
}

func entry(values []float64, i int) *float64 {
	if values == nil {
		return nil
	}
	return &values[i]
}

func (m Matrices) given() bool { return m.A != nil || m.B != nil || m.Bz != nil || m.Bd != nil }

// matrixRows returns each row of m as an expression. There must be one row for each of what.
func (c *compiler) matrixRows(field string, m Matrices, count int, what string) []expr.Affine {
	p, rows := c.plant, make([]expr.Affine, count)
	for _, block := range []struct { // in the order of the roles, which keeps the terms sorted
		key, column string
		matrix      mat.Matrix
		role        expr.Role
		width       int
	}{
		{"A", "state", m.A, expr.State, len(p.States)},
		{"Bd", "disturbance", m.Bd, expr.Disturbance, len(p.Disturbances)},
		{"B", "input", m.B, expr.Input, len(p.Inputs)},
		{"Bz", "auxiliary", m.Bz, expr.Auxiliary, len(p.Auxiliaries)},
	} {
		why := fmt.Sprintf("a row for each %s and a column for each %s", what, block.column)
		if block.matrix == nil || !c.checkMatrix(field+"."+block.key, block.matrix, count, block.width, why) {
			continue
		}
		for i := range rows {
			for j := range block.width {
				if coef := block.matrix.At(i, j); coef != 0 {
					rows[i].Terms = append(rows[i].Terms, expr.Term{Symbol: expr.Symbol{Role: block.role, Index: j}, Coef: coef})
				}
			}
		}
	}
	return rows
}

func (c *compiler) addSwitches() {
	for i, sw := range c.plant.Switches {
		field := c.claim("switches", sw.Name)
		if len(sw.Modes) < 2 {
			c.fail(field, "a switch needs at least two modes")
		}
		compiled := horizon.Switch{Name: sw.Name, Span: horizon.Predicted}
		var rules []horizon.Rule
		for m, mode := range sw.Modes {
			modeField := field + "." + mode.Name
			if !expr.IsName(mode.Name) {
				c.check(modeField, checkName(mode.Name))
			} else if slices.Contains(compiled.Modes, mode.Name) {
				c.fail(modeField, "the switch has two modes of this name")
			}
			compiled.Modes = append(compiled.Modes, mode.Name)
			for _, r := range numbered(sw.Name+"."+mode.Name, append(c.rules(modeField+".when", mode.When), c.rules(modeField+".then", mode.Then)...)) {
				if r.Guard != nil {
					c.fail(r.Field, `a mode's constraints cannot have an "if"`)
				}
				r.Guard = &horizon.Guard{Switch: i, Mode: m}
				rules = append(rules, r)
			}
		}
		if sw.hasDynamics() || slices.ContainsFunc(rules, func(r horizon.Rule) bool { return r.Span == horizon.Acting }) {
			compiled.Span = horizon.Acting
		}
		for _, r := range rules {
			r.Span = compiled.Span
			c.system.Rules = append(c.system.Rules, r)
		}
		c.system.Switches = append(c.system.Switches, compiled)
	}
}

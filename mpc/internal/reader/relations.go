package reader

import (
	"fmt"
	"slices"
	"strings"

	"github.com/miqp/miqp/mpc/internal/document"
	"github.com/miqp/miqp/mpc/internal/expr"
	"github.com/miqp/miqp/mpc/internal/spec"
)

func (r *reader) matrices(field func(string) document.Node, rows int) spec.Matrices {
	return spec.Matrices{A: r.matrix(field("A"), rows), B: r.matrix(field("B"), rows), Bz: r.matrix(field("Bz"), rows), Bd: r.matrix(field("Bd"), rows)}
}

func (r *reader) dynamics(n document.Node) spec.Dynamics {
	if !n.IsMap() {
		var d spec.Dynamics
		for item := range n.Items {
			d.Equations = append(d.Equations, r.statement(item))
		}
		return d
	}
	field := n.Fields("time", "A", "B", "Bz", "Bd", "offset", "varying")
	if !field("time").Present() {
		// There is no default, because either misreading gives a controller that runs and is wrong.
		n.Failf(`matrices need "time: discrete" or "time: continuous"`)
	}
	d := spec.Dynamics{
		Matrices: r.matrices(field, r.states), ContinuousTime: choice(field("time"), "discrete", "continuous") == 1,
		Varying: choice(field("varying"), "false", "true") == 1,
	}
	formulas := map[int]string{}
	d.Offset = vector(field("offset"), r.numberOrFormula(formulas))
	if len(formulas) > 0 {
		d.OffsetFormulas = formulas
	}
	return d
}

func (r *reader) constraints(n document.Node) []spec.Constraint {
	var all []spec.Constraint
	for item := range n.Items {
		switch {
		case !item.IsMap():
			all = append(all, spec.Constraint{Require: r.statement(item), Fields: spec.Fields{Whole: item.Path}})
		case hasKey(item, "if", "then", "else"):
			all = append(all, r.conditional(item)...)
		default:
			all = append(all, r.constraint(item)...)
		}
	}
	return all
}

// constraint returns none for matrices with no rows or no limits, as a program writes when it has none to give.
func (r *reader) constraint(n document.Node) []spec.Constraint {
	field := n.Fields("require", "A", "B", "Bz", "Bd", "min", "max", "soft", "if", "then", "else")
	k := spec.Constraint{
		Require: r.statement(field("require")), Min: r.limits(field("min"), -1), Max: r.limits(field("max"), +1),
		Soft: optional(field("soft"), r.penalty), Fields: spec.Fields{Whole: n.Path},
	}
	k.Matrices = r.matrices(field, max(len(k.Min), len(k.Max)))
	if k.Require == "" && k.Min == nil && k.Max == nil {
		noRows := !spec.HasMatrix(k.Matrices) && !field("require").IsNull() && slices.ContainsFunc(n.Entries(), document.Node.IsList)
		if noRows || spec.HasMatrix(k.Matrices) && (field("min").IsNull() || field("max").IsNull()) {
			return nil
		}
	}
	return []spec.Constraint{k}
}

func hasKey(n document.Node, keys ...string) bool {
	return slices.ContainsFunc(n.Entries(), func(entry document.Node) bool { return slices.Contains(keys, entry.Key) && !entry.IsEmpty() })
}

func (r *reader) conditional(n document.Node) []spec.Constraint {
	field := n.Fields("if", "then", "else")
	condition := strings.Join(strings.Fields(formulaText(field("if"))), " ")
	if condition == "" || field("then").IsEmpty() && !n.Entry("then").IsList() {
		n.Failf(`a condition needs both "if" and "then"`)
	}
	if _, err := expr.Parse(condition); n.Present() {
		field("if").Fail(err) // before brackets around it could make it well formed
	}
	opposite := "not " + bracketed(condition)
	if name, negated := strings.CutPrefix(condition, "not "); negated && expr.IsName(name) {
		opposite = name
	}
	var all []spec.Constraint
	for _, branch := range [][2]string{{"then", condition}, {"else", opposite}} {
		for _, k := range r.constraints(field(branch[0])) {
			if k.If == "" {
				k.If, k.Fields.If = branch[1], field("if").Path
			} else {
				k.If = bracketed(branch[1]) + " and " + bracketed(k.If)
			}
			all = append(all, k)
		}
	}
	return all
}

func bracketed(condition string) string {
	if expr.IsName(condition) {
		return condition
	}
	return "(" + condition + ")"
}

func (r *reader) switches(n document.Node) []spec.Switch {
	var switches []spec.Switch
	for _, entry := range n.Entries() {
		sw := spec.Switch{Name: entry.Key}
		for _, mode := range entry.Entries() {
			sw.Modes = append(sw.Modes, r.mode(mode))
		}
		switches = append(switches, sw)
	}
	return switches
}

func (r *reader) mode(n document.Node) spec.Mode {
	if !n.IsMap() {
		return spec.Mode{Name: n.Key, When: r.constraints(n)}
	}
	field := n.Fields(append([]string{"when", "then", "dynamics", "cost"}, switchingKeys...)...)
	m := spec.Mode{Name: n.Key, When: r.constraints(field("when")), Then: r.constraints(field("then")), Dynamics: r.dynamics(field("dynamics"))}
	m.Cost, m.Varying.Cost = r.datum(field("cost"), r.number)
	m.Switching = r.switching(field, &m.Varying)
	return m
}

func (r *reader) terminal(n document.Node, states []spec.Signal) spec.Terminal {
	field := n.Fields("weight", "cost", "constraints")
	t := spec.Terminal{Constraints: r.constraints(field("constraints")), Cost: r.terminalCost(field("cost"), states)}
	if weight := field("weight"); !weight.IsList() && weight.Text() == "riccati" {
		t.Riccati = true
	} else {
		t.Weight = r.weight(weight, len(states))
	}
	return t
}

// terminalCost reads an expression, or a list with a coefficient for each state.
func (r *reader) terminalCost(n document.Node, states []spec.Signal) string {
	if !n.IsList() {
		return formulaText(n)
	}
	r.usesOrder = true
	coefficients := vector(n, r.number)
	if len(coefficients) != len(states) {
		n.Failf("there are %d entries for %d states", len(coefficients), len(states))
		return ""
	}
	var terms []string
	for i, coef := range coefficients {
		if coef != 0 {
			terms = append(terms, fmt.Sprintf("%v*%s", coef, states[i].Name))
		}
	}
	return strings.Join(terms, " + ")
}

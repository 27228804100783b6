package mpc

import (
	"slices"
	"strings"

	"github.com/miqp/miqp/mpc/internal/document"
)

func (r *reader) matrices(field func(string) document.Node, rows int) Matrices {
	return Matrices{A: r.matrix(field("A"), rows), B: r.matrix(field("B"), rows), Bz: r.matrix(field("Bz"), rows), Bd: r.matrix(field("Bd"), rows)}
}

func (r *reader) dynamics(n document.Node) Dynamics {
	if !n.IsMap() {
		var d Dynamics
		for item := range n.Items {
			d.Equations = append(d.Equations, r.statement(item))
		}
		return d
	}
	field := n.Fields("time", "A", "B", "Bz", "Bd", "offset")
	if !field("time").Present() {
		// There is no default, because either misreading gives a controller that runs and is wrong.
		n.Failf(`matrices need "time: discrete" or "time: continuous"`)
	}
	return Dynamics{
		Matrices: r.matrices(field, r.states), Offset: vector(field("offset"), r.number),
		ContinuousTime: choice(field("time"), "discrete", "continuous") == 1,
	}
}

func (r *reader) constraints(n document.Node) []Constraint {
	var all []Constraint
	for item := range n.Items {
		switch {
		case !item.IsMap():
			all = append(all, Constraint{Require: r.statement(item), field: item.Path})
		case hasKey(item, "if", "then", "else"):
			all = append(all, r.conditional(item)...)
		default:
			all = append(all, r.constraint(item)...)
		}
	}
	return all
}

// constraint returns none for matrices with no rows or no limits, as a program writes when it has none to give.
func (r *reader) constraint(n document.Node) []Constraint {
	field := n.Fields("require", "A", "B", "Bz", "Bd", "min", "max", "soft", "if", "then", "else")
	k := Constraint{
		Require: r.statement(field("require")), Min: r.limits(field("min"), -1), Max: r.limits(field("max"), +1),
		Soft: optional(field("soft"), r.penalty), field: n.Path,
	}
	k.Matrices = r.matrices(field, max(len(k.Min), len(k.Max)))
	if k.Require == "" && k.Min == nil && k.Max == nil {
		noRows := !k.given() && !field("require").IsNull() && slices.ContainsFunc(n.Entries(), document.Node.IsList)
		if noRows || k.given() && (field("min").IsNull() || field("max").IsNull()) {
			return nil
		}
	}
	return []Constraint{k}
}

func hasKey(n document.Node, keys ...string) bool {
	return slices.ContainsFunc(n.Entries(), func(entry document.Node) bool { return slices.Contains(keys, entry.Key) && !entry.IsEmpty() })
}

func (r *reader) conditional(n document.Node) []Constraint {
	field := n.Fields("if", "then", "else")
	condition := strings.Join(strings.Fields(field("if").Text()), " ")
	if condition == "" || field("then").IsEmpty() && !n.Entry("then").IsList() {
		n.Failf(`a condition needs both "if" and "then"`)
	}
	opposite, negated := strings.CutPrefix(condition, "not ")
	if !negated {
		opposite = "not " + condition
	}
	var all []Constraint
	for _, branch := range [][2]string{{"then", condition}, {"else", opposite}} {
		for item := range field(branch[0]).Items {
			if item.IsMap() && hasKey(item, "if", "then", "else") {
				item.Failf("conditions cannot be nested; use a switch, or a binary auxiliary for the conjunction")
			}
		}
		for _, k := range r.constraints(field(branch[0])) {
			k.If, k.ifField = branch[1], field("if").Path
			all = append(all, k)
		}
	}
	return all
}

func (r *reader) switches(n document.Node) []Switch {
	var switches []Switch
	for _, entry := range n.Entries() {
		sw := Switch{Name: entry.Key}
		for _, mode := range entry.Entries() {
			sw.Modes = append(sw.Modes, r.mode(mode))
		}
		switches = append(switches, sw)
	}
	return switches
}

func (r *reader) mode(n document.Node) Mode {
	if !n.IsMap() {
		return Mode{Name: n.Key, When: r.constraints(n)}
	}
	field := n.Fields("when", "then", "dynamics")
	return Mode{Name: n.Key, When: r.constraints(field("when")), Then: r.constraints(field("then")), Dynamics: r.dynamics(field("dynamics"))}
}

func (r *reader) terminal(n document.Node, states int) Terminal {
	field := n.Fields("weight", "constraints")
	t := Terminal{Constraints: r.constraints(field("constraints"))}
	if weight := field("weight"); !weight.IsList() && weight.Text() == "riccati" {
		t.Riccati = true
	} else {
		t.Weight = r.weight(weight, states)
	}
	return t
}

package mpc

import (
	"slices"
	"strings"

	"github.com/miqp/miqp/mpc/internal/document"
)

func (r *reader) matrices(field func(string) document.Node) Matrices {
	return Matrices{A: r.matrix(field("A")), B: r.matrix(field("B")), Bz: r.matrix(field("Bz")), Bd: r.matrix(field("Bd"))}
}

func (r *reader) dynamics(n document.Node) Dynamics {
	if !n.IsMap() {
		var d Dynamics
		for _, item := range n.Items() {
			d.Equations = append(d.Equations, item.Text())
		}
		return d
	}
	field := n.Fields("time", "A", "B", "Bz", "Bd", "offset")
	if !field("time").Present() {
		// There is no default, because either misreading gives a controller that runs and is wrong.
		n.Failf(`matrices need "time: discrete" or "time: continuous"`)
	}
	return Dynamics{
		Matrices: r.matrices(field), Offset: list(field("offset"), r.number),
		ContinuousTime: choice(field("time"), "discrete", "continuous") == 1,
	}
}

func (r *reader) constraints(n document.Node) []Constraint {
	var all []Constraint
	for _, item := range n.Items() {
		switch {
		case !item.IsMap():
			all = append(all, Constraint{Require: item.Text(), field: item.Path})
		case hasKey(item, "if", "then", "else"):
			all = append(all, r.conditional(item)...)
		default:
			field := item.Fields("require", "A", "B", "Bz", "Bd", "min", "max", "soft", "if")
			all = append(all, Constraint{
				Require: field("require").Text(), Matrices: r.matrices(field),
				Min: list(field("min"), r.limit), Max: list(field("max"), r.limit),
				Soft: optional(field("soft"), r.penalty), field: item.Path,
			})
		}
	}
	return all
}

func hasKey(n document.Node, keys ...string) bool {
	return slices.ContainsFunc(n.Entries(), func(entry document.Node) bool { return slices.Contains(keys, entry.Key) })
}

func (r *reader) conditional(n document.Node) []Constraint {
	field := n.Fields("if", "then", "else")
	condition := strings.Join(strings.Fields(field("if").Text()), " ")
	if condition == "" || field("then").IsEmpty() {
		n.Failf(`a condition needs both "if" and "then"`)
	}
	opposite, negated := strings.CutPrefix(condition, "not ")
	if !negated {
		opposite = "not " + condition
	}
	var all []Constraint
	for _, branch := range [][2]string{{"then", condition}, {"else", opposite}} {
		for _, item := range field(branch[0]).Items() {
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

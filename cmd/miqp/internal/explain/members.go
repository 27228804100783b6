package explain

import (
	"math"

	"github.com/miqp/miqp/model"
)

// Kind says what sort of constraint a member is.
type Kind uint8

// An indicator row includes the demand that its variable be binary.
const (
	Row Kind = iota
	Set
	Lower
	Upper
	Integrality
)

func (k Kind) String() string {
	return [...]string{"row", "set", "lower_bound", "upper_bound", "integrality"}[k]
}

// Member is one constraint. Index is that of the row, set or variable.
type Member struct {
	Kind  Kind
	Index int
}

func membersOf(m *model.Model) []Member {
	var members []Member
	for r := range m.Rows {
		members = append(members, Member{Row, r})
	}
	for s := range m.Sets {
		members = append(members, Member{Set, s})
	}
	for j, v := range m.Variables {
		if !math.IsInf(v.Lower, -1) {
			members = append(members, Member{Lower, j})
		}
		if !math.IsInf(v.Upper, 1) {
			members = append(members, Member{Upper, j})
		}
		if v.Kind.Integral() {
			members = append(members, Member{Integrality, j})
		}
	}
	return members
}

// restriction is a model made of some of another's constraints, and only the variables that they use.
type restriction struct {
	*model.Model
	index map[model.Var]model.Var
}

// restrict returns the problem of finding the point nearest zero that meets members.
// A dual method takes that objective more easily than none.
func restrict(m *model.Model, members []Member) *model.Model {
	sub := restriction{model.New(), map[model.Var]model.Var{}}
	for _, c := range members {
		switch c.Kind {
		case Row:
			sub.addRow(m.Rows[c.Index])
		case Set:
			sub.addSet(m.Sets[c.Index])
		default:
			sub.addDomain(c, m.Variables[c.Index])
		}
	}
	for _, row := range sub.Rows {
		if row.If != nil {
			v := &sub.Variables[row.If.Var]
			v.Kind, v.Lower, v.Upper = model.Integer, max(v.Lower, 0), min(v.Upper, 1)
		}
	}
	return sub.Model
}

func (sub restriction) variable(original model.Var) model.Var {
	v, known := sub.index[original]
	if !known {
		v = sub.Continuous("", math.Inf(-1), math.Inf(1))
		sub.AddProduct(1, v, v)
		sub.index[original] = v
	}
	return v
}

func (sub restriction) addRow(row model.Row) {
	terms := make([]model.Term, len(row.Terms))
	for k, t := range row.Terms {
		terms[k] = sub.variable(t.Var).Times(t.Coef)
	}
	row.Terms = terms
	if row.If != nil {
		row.If = &model.Condition{Var: sub.variable(row.If.Var), Value: row.If.Value}
	}
	sub.Rows = append(sub.Rows, row)
}

func (sub restriction) addSet(set model.SOS) {
	members := make([]model.Var, len(set.Members))
	for k, v := range set.Members {
		members[k] = sub.variable(v)
	}
	set.Members = members
	sub.Sets = append(sub.Sets, set)
}

// addDomain keeps a semi-continuous variable's right to be zero along with either of its bounds.
func (sub restriction) addDomain(c Member, original model.Variable) {
	j := sub.variable(model.Var(c.Index))
	v := &sub.Variables[j]
	integral, semi := v.Kind.Integral(), v.Kind.Semi()
	switch c.Kind {
	case Lower:
		v.Lower, semi = original.Lower, original.Kind.Semi()
	case Upper:
		v.Upper, semi = original.Upper, original.Kind.Semi()
	default:
		integral = true
	}
	switch {
	case integral && semi:
		v.Kind = model.SemiInteger
	case integral:
		v.Kind = model.Integer
	case semi:
		v.Kind = model.SemiContinuous
	}
}

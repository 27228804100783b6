package stage

import (
	"errors"
	"fmt"
	"slices"

	"github.com/miqp/miqp/mpc/internal/expr"
)

// Demand is how a condition is imposed.
type Demand struct {
	Origin
	Stem string // of the rules' names
	Span Span   // zero lets each rule take its own
	When Affine // binary: the condition must hold while this is 1
	Mode int    // as in a [Rule]
	Soft *Penalty
	// alternative says that the condition is one side of an "or", so it is no mistake if parameters make it always true or false.
	alternative bool
}

// Impose adds the rule for a relation.
func (s *System) Impose(r Relation, d Demand) {
	rule := Rule{Relation: r, Origin: d.Origin, Span: d.Span, Soft: d.Soft, Mode: d.Mode}
	if d.When.Equal(Affine{}) {
		return
	}
	if !d.When.IsConstant() {
		rule.Guard = s.guard(d.When)
	}
	rule.Name = s.Numbered(d.Stem)
	s.AddRule(rule)
}

// Require adds the rules that make a condition hold.
func (s *Scope) Require(n *expr.Node, d Demand) error {
	switch {
	case n.Is("and") || expr.IsComparison(n.Name):
		return s.requireAll(operands(n, "and"), d)
	case n.Is("or"):
		return s.requireAny(operands(n, "or"), d)
	case n.Is("not") && n.Args[0].Args != nil:
		if opposite := expr.Negation(n.Args[0]); !opposite.Is("not") {
			return s.Require(opposite, d)
		}
	}
	holds, err := s.Value(n)
	switch {
	case err != nil:
		return err
	case holds.IsConstant() && !d.alternative || !s.IsBinary(holds):
		return errors.New("expected a relation, with <=, >= or =, or a binary signal")
	}
	s.requireFlags([]Affine{holds}, d)
	return nil
}

// operands flattens the nested uses of an operator.
func operands(n *expr.Node, operator string) []*expr.Node {
	if !n.Is(operator) {
		return []*expr.Node{n}
	}
	var flat []*expr.Node
	for _, arg := range n.Args {
		flat = append(flat, operands(arg, operator)...)
	}
	return flat
}

// requireAll makes one rule of neighbours that limit the same expression, as in 0 <= x <= 1.
func (s *Scope) requireAll(conditions []*expr.Node, d Demand) error {
	var relations []Relation
	for _, n := range conditions {
		if !expr.IsComparison(n.Name) {
			if err := s.Require(n, d); err != nil {
				return err
			}
			continue
		}
		r, err := s.relation(n)
		if err != nil {
			return err
		}
		if r.Expr.IsConstant() && !d.alternative {
			return errors.New("the relation involves no signal")
		}
		last := len(relations) - 1
		if last >= 0 && relations[last].Expr.Equal(r.Expr) && (!d.alternative || relations[last].Max >= r.Min && relations[last].Min <= r.Max) {
			relations[last].Interval = relations[last].Within(r.Interval)
		} else {
			relations = append(relations, r)
		}
	}
	for _, r := range relations {
		r.Interval = r.Mended()
		if r.Min > r.Max {
			return fmt.Errorf("the lower limit %v is above the upper limit %v", r.Min, r.Max)
		}
		s.Impose(r, d)
	}
	return nil
}

// relation keeps a constant side as the bound, so that both halves of "0 <= x <= 1" are about x.
func (s *Scope) relation(n *expr.Node) (Relation, error) {
	left, err := s.Value(n.Args[0])
	if err != nil {
		return Relation{}, err
	}
	right, err := s.Value(n.Args[1])
	if err != nil {
		return Relation{}, err
	}
	above, below := n.Name[0] != '<', n.Name[0] != '>'
	if left.IsConstant() {
		left, right, above, below = right, left, below, above
	}
	r := Relation{left.Plus(-1, Affine{Terms: right.Terms}), Everything}
	if above {
		r.Min = right.Constant
	}
	if below {
		r.Max = right.Constant
	}
	switch strict := n.Is("<") || n.Is(">"); {
	case !r.Expr.Finite():
		return r, expr.ErrNotFinite
	case strict && below:
		return s.negative(left.Plus(-1, right), margin), nil
	case strict:
		return s.negative(right.Plus(-1, left), margin), nil
	}
	return r, nil
}

// requireFlags makes one of some binary expressions 1.
func (s *Scope) requireFlags(flags []Affine, d Demand) {
	count := d.When.Times(-1)
	for _, flag := range flags {
		count = count.Plus(1, flag)
	}
	d.When = Number(1)
	if s.Range(count).Min < 0 {
		s.Impose(Relation{count, NotNegative}, d)
	}
}

// requireAny makes a switch of the alternatives that compare signals, so that each is imposed only while it is chosen.
func (s *Scope) requireAny(alternatives []*expr.Node, d Demand) error {
	var flags []Affine
	var regions []*expr.Node
	decided := s.Decided(d.When)
	for _, n := range alternatives {
		decided = decided || s.Decides(n)
		if compares(n) && s.hasPart(n, func(a Affine) bool { return !s.IsKnown(a) }) {
			regions = append(regions, n)
			continue
		}
		value, err := s.Condition(n)
		if err != nil {
			return err
		}
		flags = append(flags, value)
	}
	if d.Span == 0 {
		d.Span = Predicted
		if decided {
			d.Span = Acting
		}
	}
	if len(regions) == 0 {
		s.requireFlags(flags, d)
		return nil
	}
	d.When, d.alternative = s.All(append(opposites(flags), d.When)...), true
	if len(regions) == 1 || d.When.Equal(Affine{}) {
		return s.Require(regions[0], d)
	}
	return s.requireOneRegion(regions, d)
}

func (s *Scope) requireOneRegion(regions []*expr.Node, d Demand) error {
	count := len(regions)
	if !d.When.IsConstant() {
		count++ // for the steps at which nothing is required
	}
	modes := s.AddChoice("or", count, d.Span)
	if count > len(regions) {
		s.Impose(Relation{Expr: Of(modes[count-1]).Plus(-1, d.When.Not())}, Demand{Stem: d.Stem, Span: d.Span, When: Number(1)})
	}
	for i, n := range regions {
		d.When, d.Mode = Of(modes[i]), modes[i]
		if err := s.Require(n, d); err != nil {
			return err
		}
	}
	return nil
}

// Decides reports whether a condition involves something that is chosen during a stage.
func (s *Scope) Decides(n *expr.Node) bool { return s.hasPart(n, s.Decided) }

// hasPart tests what a condition compares or joins, without making binaries for it. It leaves mistakes to [Scope.Require].
func (s *Scope) hasPart(n *expr.Node, test func(Affine) bool) bool {
	if n.Args != nil && expr.IsLogic(n.Name) {
		return slices.ContainsFunc(n.Args, func(arg *expr.Node) bool { return s.hasPart(arg, test) })
	}
	if expr.IsComparison(n.Name) {
		n = &expr.Node{Name: "-", Args: n.Args}
	}
	value, err := s.Value(n)
	return err == nil && test(value)
}

func compares(n *expr.Node) bool {
	return expr.IsComparison(n.Name) || n.Args != nil && expr.IsLogic(n.Name) && slices.ContainsFunc(n.Args, compares)
}

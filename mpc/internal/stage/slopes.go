package stage

// Linearise notes which rule binds each continuous turn at stage 0 of a timeline: an equality whose guard holds,
// or else the tightest inequality, if that is no further than the tolerance from its limit.
func (r *Reaction) Linearise(t Timeline, tolerance float64) {
	for i := range r.Turns {
		turn, tightest := &r.Turns[i], tolerance
		r.binding[i] = nil
		for j := 0; j < len(turn.Rules) && turn.Kind == Solve; j++ {
			rule := &turn.Rules[j]
			if !t.Holds(rule.Guard, 0) || t.Coefficient(rule.Expr, turn.Symbol) == 0 {
				continue
			}
			if rule.Min == rule.Max {
				r.binding[i] = rule
				break
			}
			if slack := rule.slack(t); slack <= tightest {
				r.binding[i], tightest = rule, slack
			}
		}
	}
}

// Propagate takes in d a small change of some states and disturbances, at stage 0 or before, and writes to d the
// change of the next state. Every discrete choice stays as it is in t, at which the reaction has been linearised.
func (r *Reaction) Propagate(t, d Timeline) {
	s := r.system
	for _, i := range s.KnownOrder {
		*d.At(i, 0) = t.definitionSlope(&s.Signals[i].Definition, d)
	}
	for _, i := range s.DerivedOrder {
		if !s.Signals[i].Decided {
			*d.At(i, 0) = t.definitionSlope(&s.Signals[i].Definition, d)
		}
	}
	for i := range r.Turns {
		turn := &r.Turns[i]
		change := d.At(turn.Signal, -turn.Lag)
		*change = 0
		if turn.Kind == Evaluate {
			*change = t.definitionSlope(&s.Signals[turn.Signal].Definition, d)
		} else if rule := r.binding[i]; rule != nil {
			*change = -t.slope(rule.Expr, d) / t.Coefficient(rule.Expr, turn.Symbol)
		}
	}
}

// slope is the change of a at stage 0.
func (t Timeline) slope(a Affine, d Timeline) (change float64) {
	for _, term := range a.Terms {
		if part := d.Cells[t.system.Cell(term.Symbol, 0)]; part != 0 {
			change += term.Coef * t.Cells[t.system.Cell(term.By, 0)] * part
		}
	}
	return change
}

// definitionSlope needs only sums and products among the formulas, since an estimated disturbance enters the dynamics through no other.
func (t Timeline) definitionSlope(f *Definition, d Timeline) (change float64) {
	switch {
	case f.Op == Gated:
		return t.Value(f.Args[0], 0) * t.slope(f.Args[1], d)
	case f.Op == Largest:
		largest := f.Args[0]
		for _, a := range f.Args[1:] {
			if t.Value(a, 0) > t.Value(largest, 0) {
				largest = a
			}
		}
		return t.slope(largest, d)
	case f.Function == "+":
		return t.slope(f.Args[0], d) + t.slope(f.Args[1], d)
	case f.Function == "*":
		return t.slope(f.Args[0], d)*t.Value(f.Args[1], 0) + t.Value(f.Args[0], 0)*t.slope(f.Args[1], d)
	}
	return 0
}

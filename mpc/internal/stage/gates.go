package stage

// Flow is what an expression has of the states that move within a step.
type Flow struct {
	States []int
	// Gates are the binaries by which it multiplies them. Once those are fixed, it is linear in the states again.
	Gates []Symbol
	// Bent says that it has an abs, min or max of them, which can only be held over the step.
	Bent bool
}

// Flowing marks the signals whose values change within a step, given the states that do.
// Comparisons are not among them: like the regions of modes, they are made at the sampling instants.
func (s *System) Flowing(moves map[int]bool) []bool {
	flowing := make([]bool, len(s.Signals))
	for i := range s.Signals {
		flowing[i] = moves[i]
		if signal := &s.Signals[i]; signal.Op == Gated || signal.Op == Largest {
			for _, a := range signal.Args {
				for _, t := range a.Terms {
					flowing[i] = flowing[i] || t.Lag == 0 && flowing[t.Signal]
				}
			}
		}
	}
	return flowing
}

// FlowOf returns the flow of a, in which a state or a gate may be listed more than once.
func (s *System) FlowOf(a Affine, flowing []bool) (flow Flow) {
	seen := map[int]bool{}
	for open := []Affine{a}; len(open) > 0; open = open[1:] {
		for _, t := range open[0].Terms {
			if t.Lag != 0 || !flowing[t.Signal] || seen[t.Signal] {
				continue
			}
			seen[t.Signal] = true
			switch signal := &s.Signals[t.Signal]; signal.Op {
			case Gated:
				flow.Gates, open = append(flow.Gates, signal.Args[0].Terms[0].Symbol), append(open, signal.Args[1])
			case Largest:
				flow.Bent = true
			default:
				flow.States = append(flow.States, t.Signal)
			}
		}
	}
	return flow
}

// WithGates returns what a is while some binaries have the given values.
func (s *System) WithGates(a Affine, values map[Symbol]float64) Affine {
	opened := map[int]Affine{}
	var open func(a Affine) Affine
	open = func(a Affine) Affine {
		sum := Number(a.Constant)
		for _, t := range a.Terms {
			value := t.expression()
			if fixed, found := values[t.Symbol]; found {
				value = Number(fixed)
			} else if signal := s.Signals[t.Signal]; signal.Op == Gated && t.Lag == 0 {
				if _, done := opened[t.Signal]; !done {
					opened[t.Signal] = value
					if gate := open(signal.Args[0]); gate.IsConstant() {
						opened[t.Signal] = open(signal.Args[1]).Times(gate.Constant)
					}
				}
				value = opened[t.Signal]
			}
			value = s.Scaled(t.By.expression(), value)
			sum.Terms, sum.Constant = appendScaled(sum.Terms, t.Coef, value.Terms), sum.Constant+t.Coef*value.Constant
		}
		return Sum(sum.Constant, sum.Terms)
	}
	return open(a)
}

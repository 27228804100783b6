package stage

import "slices"

// NewReaction returns the reaction of a finished system, of which the plant names the given switches.
func (s *System) NewReaction(switches []Switch) *Reaction {
	o := turnOrder{System: s, rulesOf: map[int][]*Rule{}, open: map[int]bool{}, lead: map[int]int{}}
	rules, advancing := s.PhysicalRules(switches), map[int][]Rule{}
	for _, sw := range s.Switches {
		for _, mode := range sw.Modes {
			o.lead[mode] = sw.Modes[0]
		}
	}
	for i := range rules {
		switch r := &rules[i]; {
		case r.Defines != 0: // derived signals are evaluated
		case r.Advances():
			state := r.Expr.Terms[len(r.Expr.Terms)-1].Signal
			advancing[state] = append(advancing[state], *r)
			o.need(r)
		default:
			for _, signal := range o.need(r) {
				o.rulesOf[signal] = append(o.rulesOf[signal], r)
			}
		}
	}
	for i := range s.Signals {
		if o.open[i] {
			o.waiting = append(o.waiting, i)
		}
	}
	r := &Reaction{system: s}
	for len(o.waiting) > 0 {
		r.Turns = append(r.Turns, o.take(o.next()))
	}
	for state := range s.Signals {
		if advancing[state] != nil {
			r.Turns = append(r.Turns, Turn{Kind: Solve, Symbol: Symbol{state, Next}, Rules: advancing[state]})
		}
	}
	r.wanted, r.tried, r.binding = make([]float64, len(r.Turns)), make([]int, len(r.Turns)), make([]*Rule, len(r.Turns))
	return r
}

// turnOrder puts the signals that a stage decides, inputs apart, in an order in which each can be found from those before it.
type turnOrder struct {
	*System
	lead    map[int]int // the first mode of each mode's switch, which stands for them all
	open    map[int]bool
	waiting []int
	rulesOf map[int][]*Rule
}

// parts returns, once each, the signals of some expressions that take a turn.
func (o *turnOrder) parts(expressions ...Affine) (signals []int) {
	for _, a := range expressions {
		for _, t := range a.Terms {
			signal := t.Signal
			if lead, isMode := o.lead[signal]; isMode {
				signal = lead
			}
			if t.Lag == 0 && o.Signals[signal].Decided && o.Signals[signal].Role != Input && !slices.Contains(signals, signal) {
				signals = append(signals, signal)
			}
		}
	}
	return signals
}

func (o *turnOrder) partsOf(r *Rule) []int {
	if r.Guard == nil {
		return o.parts(r.Expr)
	}
	return o.parts(r.Expr, r.Guard.expression())
}

// need opens the parts of a rule and all that they are derived from, and returns the former.
func (o *turnOrder) need(r *Rule) []int {
	for todo := o.partsOf(r); len(todo) > 0; todo = todo[1:] {
		if !o.open[todo[0]] {
			o.open[todo[0]], todo = true, append(todo, o.parts(o.Signals[todo[0]].Args...)...)
		}
	}
	return o.partsOf(r)
}

// isLast reports whether none of some parts is open, but for the signal.
func (o *turnOrder) isLast(signal int, parts []int) bool {
	return !slices.ContainsFunc(parts, func(other int) bool { return other != signal && o.open[other] })
}

// isDetermined reports whether a signal can be found now, and the later turns have nothing to add.
func (o *turnOrder) isDetermined(signal int) bool {
	if o.Signals[signal].Role == Derived {
		return o.isLast(signal, o.parts(o.Signals[signal].Args...))
	}
	alone, guardsSet, switched := true, true, false
	for _, r := range o.rulesOf[signal] {
		last := o.isLast(signal, o.partsOf(r))
		alone = alone && last
		switch {
		case r.Min != r.Max || o.Signals[signal].Role == Mode || !slices.Contains(o.parts(r.Expr), signal):
		case r.Guard == nil && last:
			return true
		case r.Guard != nil:
			guardsSet, switched = guardsSet && o.isLast(signal, o.parts(r.Guard.expression())), switched || last
		}
	}
	return alone || switched && guardsSet
}

// next returns what is determined, or else a discrete choice, or else an auxiliary that will keep its value if it can.
func (o *turnOrder) next() int {
	for _, isNext := range []func(int) bool{
		o.isDetermined,
		func(i int) bool { return o.Signals[i].Whole && o.Signals[i].Role != Derived },
	} {
		if at := slices.IndexFunc(o.waiting, isNext); at >= 0 {
			return o.waiting[at]
		}
	}
	return o.waiting[0] // a definition uses only the signals before it, so this is not derived
}

func (o *turnOrder) take(signal int) Turn {
	turn := Turn{Kind: Solve, Symbol: Symbol{Signal: signal}}
	switch s := &o.Signals[signal]; {
	case s.Role == Derived:
		turn.Kind = Evaluate
	case s.Role == Mode:
		turn.Kind, turn.Modes = ChooseMode, o.Switches[slices.IndexFunc(o.Switches, func(sw Switch) bool { return sw.Modes[0] == signal })].Modes
	case s.Whole:
		turn.Kind = ChooseWhole
	}
	for _, r := range o.rulesOf[signal] {
		if o.isLast(signal, o.partsOf(r)) {
			turn.Rules = append(turn.Rules, *r)
		}
	}
	o.open[signal], o.waiting = false, slices.DeleteFunc(o.waiting, func(i int) bool { return i == signal })
	return turn
}

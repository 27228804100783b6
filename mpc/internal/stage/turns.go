package stage

import "slices"

// NewReaction returns the reaction of a finished system, of which the plant names the given switches.
func (s *System) NewReaction(switches []Switch) *Reaction {
	o := turnOrder{System: s, modes: map[int][]int{}, open: make([]bool, len(s.Signals)), ties: make([][]*tie, len(s.Signals)), definitions: map[int]*tie{}}
	for _, sw := range s.Switches {
		for _, mode := range sw.Modes {
			o.modes[mode] = sw.Modes
		}
	}
	rules, advancing := s.PhysicalRules(switches), map[int][]Rule{}
	for i := range rules {
		switch r := &rules[i]; {
		case r.Defines != 0: // derived signals are evaluated
		case r.Advances():
			state := r.Expr.Terms[len(r.Expr.Terms)-1].Signal
			advancing[state] = append(advancing[state], *r)
			o.need(o.parts(r.Expr, r.guardExpression()))
		default:
			o.addTie(r)
		}
	}
	r := &Reaction{system: s, Turns: o.turns()}
	for state := range s.Signals {
		if advancing[state] != nil {
			r.Turns = append(r.Turns, Turn{Kind: Solve, Symbol: Symbol{state, Next}, Rules: advancing[state]})
		}
	}
	r.wanted, r.tried, r.binding = make([]float64, len(r.Turns)), make([]int, len(r.Turns)), make([]*Rule, len(r.Turns))
	return r
}

func (r *Rule) guardExpression() Affine {
	if r.Guard == nil {
		return Affine{}
	}
	return r.Guard.expression()
}

// turnOrder puts the signals that a stage decides, inputs apart, in an order in which each can be found from those before it.
// The first mode of a switch stands for them all.
type turnOrder struct {
	*System
	modes       map[int][]int // of each mode's switch
	open        []bool        // the signal is needed, and has had no turn yet
	ties        [][]*tie      // by signal
	definitions map[int]*tie  // by derived signal
}

// tie is a rule, or else the definition of a derived signal, as the signals that it involves.
type tie struct {
	*Rule
	parts []int
	guard int // the part that guards the rule, or zero
	open  int // of the parts
}

// parts returns, in order and once each, the signals of some expressions that take a turn.
func (o *turnOrder) parts(expressions ...Affine) (signals []int) {
	for _, a := range expressions {
		for _, t := range a.Terms {
			signal := t.Signal
			if modes := o.modes[signal]; modes != nil {
				signal = modes[0]
			}
			if t.Lag == 0 && o.Signals[signal].Decided && o.Signals[signal].Role != Input {
				signals = append(signals, signal)
			}
		}
	}
	slices.Sort(signals)
	return slices.Compact(signals)
}

// need opens some signals, and all that they are derived from.
func (o *turnOrder) need(signals []int) {
	for _, i := range signals {
		if o.open[i] {
			continue
		}
		o.open[i] = true
		if o.Signals[i].Role == Derived {
			o.definitions[i] = o.link(&tie{parts: append(o.parts(o.Signals[i].Args...), i)})
		}
	}
}

func (o *turnOrder) addTie(r *Rule) {
	t := o.link(&tie{Rule: r, parts: o.parts(r.Expr, r.guardExpression())})
	if guards := o.parts(r.guardExpression()); guards != nil {
		t.guard = guards[0]
	}
}

func (o *turnOrder) link(t *tie) *tie {
	t.open = len(t.parts)
	for _, i := range t.parts {
		o.ties[i] = append(o.ties[i], t)
	}
	o.need(t.parts)
	return t
}

// isDetermined reports whether a signal can be found now, and the later turns have nothing to add.
func (o *turnOrder) isDetermined(signal int) bool {
	if o.Signals[signal].Role == Derived {
		return o.definitions[signal].open == 1
	}
	alone, guardsSet, switched := true, true, false
	for _, t := range o.ties[signal] {
		if t.Rule == nil {
			continue
		}
		alone = alone && t.open == 1
		switch {
		case t.Min != t.Max || t.guard == signal || o.Signals[signal].Role == Mode:
		case t.Guard == nil && t.open == 1:
			return true
		case t.Guard != nil:
			guardsSet, switched = guardsSet && !o.open[t.guard], switched || t.open == 1
		}
	}
	return alone || switched && guardsSet
}

// turns takes whatever is determined; failing that a discrete choice, and at last an auxiliary that will keep its value if it can.
// What a turn determines comes straight after it, so that a wrong choice is found out before others are made.
func (o *turnOrder) turns() (turns []Turn) {
	var takeWithEffects func(signal int)
	takeWithEffects = func(signal int) {
		turns = append(turns, o.take(signal))
		for _, t := range o.ties[signal] {
			for i := 0; i < len(t.parts) && (t.open == 1 || t.guard == signal); i++ {
				if other := t.parts[i]; o.open[other] && o.isDetermined(other) {
					takeWithEffects(other)
				}
			}
		}
	}
	for _, isNext := range []func(int) bool{
		o.isDetermined,
		func(i int) bool { return o.Signals[i].Whole && o.Signals[i].Role != Derived },
		func(int) bool { return true }, // a definition uses only the signals before it, so those have had their turns
	} {
		for i := range o.Signals {
			if o.open[i] && isNext(i) {
				takeWithEffects(i)
			}
		}
	}
	return turns
}

func (o *turnOrder) take(signal int) Turn {
	turn := Turn{Kind: Solve, Symbol: Symbol{Signal: signal}}
	switch s := &o.Signals[signal]; {
	case s.Role == Derived:
		turn.Kind = Evaluate
	case s.Role == Mode:
		turn.Kind, turn.Modes = ChooseMode, o.modes[signal]
	case s.Whole:
		turn.Kind = ChooseWhole
	}
	o.open[signal] = false
	for _, t := range o.ties[signal] {
		t.open--
		if t.open == 0 && t.Rule != nil {
			turn.Rules = append(turn.Rules, *t.Rule)
		}
	}
	return turn
}

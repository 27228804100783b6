package stage

import (
	"math"
	"slices"
)

const (
	// Threshold is how far short of its limit a comparison still counts as on it. It exceeds the solver's
	// tolerance, so a state that was planned to lie on the limit is measured to lie there.
	Threshold = 5e-6
	// margin is how far a plan keeps from a limit that it must not reach. The [System.Leeway] moves
	// the limit and the margin to the threshold, where they meet and leave no value out.
	margin = 2 * Threshold
)

// FullLeeway is the value of [System.Leeway] at which comparisons have no margin.
const FullLeeway = Threshold

// leeway returns the known signal that closes the margin.
func (s *System) leeway() Affine {
	if s.Leeway == 0 {
		s.Leeway = s.AddKnown("leeway", Interval{0, FullLeeway})
	}
	return Of(s.Leeway)
}

// negative returns the relation a < 0, of whose margin the full leeway gives up so much.
func (s *System) negative(a Affine, yield float64) Relation {
	if s.wholeTerms(a) {
		a.Constant = math.Floor(a.Constant+Threshold) + 1
		return Relation{a, NotPositive}
	}
	return Relation{a.Plus(1, Number(margin)).Plus(-yield/FullLeeway, s.leeway()), NotPositive}
}

// Finish gives each derived signal that a rule or a cost uses its span and the rules that define it,
// and makes the timeline deep enough for them and for the outputs.
func (s *System) Finish(outputs []Affine) {
	for _, c := range s.Costs {
		weight := s.Range(c.Weight)
		s.push(c.Left, weight.Times(s.Range(c.Right)), c.Span)
		s.push(c.Right, weight.Times(s.Range(c.Left)), c.Span)
	}
	for i := range s.Rules {
		s.pushByRule(&s.Rules[i])
	}
	noted := len(s.Rules)
	s.addStarts()
	for _, i := range slices.Backward(s.DerivedOrder) {
		for ; noted < len(s.Rules); noted++ {
			s.pushByRule(&s.Rules[noted])
		}
		if signal := s.Signals[i]; signal.Op != Start && (signal.PushedDown || signal.PushedUp) {
			s.addDefinition(i, &signal)
		}
	}
	s.setDepth(outputs)
}

func (s *System) pushByRule(r *Rule) {
	var price Interval
	if !math.IsInf(r.Min, -1) {
		price.Min = -1
	}
	if !math.IsInf(r.Max, 1) {
		price.Max = 1
	}
	s.push(r.Expr, price, r.Span)
	if r.Guard != nil {
		s.push(r.Guard.expression(), Unit, r.Span)
	}
}

// push notes that raising a has a price in the interval, over the span.
func (s *System) push(a Affine, price Interval, span Span) {
	for _, t := range a.Terms {
		signal := &s.Signals[t.Signal]
		if signal.Role != Derived {
			continue
		}
		slope := price.Times(s.factorRange(t))
		signal.PushedDown, signal.PushedUp = signal.PushedDown || slope.Max > 0, signal.PushedUp || slope.Min < 0
		switch {
		case signal.Decided:
			signal.Span = Acting
		case t.Lag > 0 || span == Now:
			signal.Span |= Interior
		default:
			signal.Span |= span &^ Now
		}
	}
}

// addStarts defines the starts, which no other definition uses. Where there is a stop too, one equality
// serves both, and lets the solver eliminate one of them.
func (s *System) addStarts() {
	for _, i := range s.DerivedOrder {
		signal := s.Signals[i]
		if signal.Op != Start {
			continue
		}
		add := func(a Affine, within Interval) {
			s.AddRule(Rule{Relation: Relation{a, within}, Name: s.Numbered(signal.Name), Span: signal.Span, Defines: i})
		}
		on, was := signal.Args[0], signal.Args[1]
		excess := Of(i).Plus(-1, on).Plus(1, was)
		if stop, found := s.defined[startOf(on.Not()).key("")]; !found {
			add(excess, NotNegative)
		} else if stop > i {
			add(excess.Plus(-1, Of(stop)), Interval{})
		}
		if signal.PushedUp {
			add(Of(i).Plus(-1, on), NotPositive)
			add(Of(i).Plus(-1, was.Not()), NotPositive)
		}
	}
}

func (s *System) addDefinition(i int, signal *Signal) {
	value, args := Of(i), signal.Args
	add := func(needed bool, r Relation, guard *Guard) {
		if needed {
			s.AddRule(Rule{Relation: r, Name: s.Numbered(signal.Name), Span: signal.Span, Guard: guard, Defines: i})
		}
	}
	floor := func(a Affine) { add(signal.PushedDown, Relation{value.Plus(-1, a), NotNegative}, nil) }
	ceiling := func(a Affine, guard *Guard) { add(signal.PushedUp, Relation{value.Plus(-1, a), NotPositive}, guard) }
	switch signal.Op {
	case Largest:
		for _, a := range args {
			floor(a)
		}
		if signal.PushedUp {
			which := s.AddChoice(signal.Name+".which", len(args), signal.Span)
			s.Signals[i].Which = which
			for m, mode := range which {
				ceiling(args[m], &Guard{Symbol{Signal: mode}, true})
			}
		}
	case All:
		least := Number(1)
		for _, a := range args {
			least = least.Plus(-1, a.Not())
			ceiling(a, nil)
		}
		floor(least)
	case AtLeast0:
		reached := args[0]
		if !s.wholeTerms(reached) {
			reached = reached.Plus(1, s.leeway())
		}
		add(signal.PushedUp, Relation{reached, NotNegative}, s.guard(value))
		add(signal.PushedDown, s.negative(args[0], Threshold), s.guard(value.Not()))
	default:
		add(true, Relation{Expr: value.Plus(-1, args[1])}, s.guard(args[0]))
		add(true, Relation{Expr: value}, s.guard(args[0].Not()))
	}
}

func (s *System) setDepth(outputs []Affine) {
	reach := make([]int, len(s.Signals)) // how far back each signal's definition looks
	furthest := func(expressions ...Affine) (steps int) {
		for _, a := range expressions {
			for _, t := range a.Terms {
				steps = max(steps, t.Lag+reach[t.Signal], t.By.Lag+reach[t.By.Signal])
			}
		}
		return steps
	}
	for i := range s.Signals {
		reach[i] = furthest(s.Signals[i].Args...)
	}
	s.Depth = max(slices.Max(reach), furthest(outputs...))
	for _, r := range s.Rules {
		s.Depth = max(s.Depth, furthest(r.Expr))
		if r.Guard != nil {
			s.Depth = max(s.Depth, furthest(r.Guard.expression()))
		}
		if r.Soft != nil {
			s.Depth = max(s.Depth, furthest(r.Soft.Weight, r.Soft.Cost))
		}
	}
	for _, c := range s.Costs {
		s.Depth = max(s.Depth, furthest(c.Weight, c.Left, c.Right))
	}
	s.Depth++ // so that the rules of the last step can be evaluated too
}

package stage

import (
	"math"
)

const (
	// ReactionTolerance is how far outside a rule a reaction may be. It covers a comparison that counts as on its limit.
	ReactionTolerance = 1.01 * Threshold
	// A reaction gives up after so many tries, and so many more for each turn.
	leastTries, triesPerTurn = 1000, 10
)

// Reaction finds the modes, the auxiliaries and the next state that follow from the inputs at stage 0 of a timeline.
// It needs no solver: it sets them in turn, causes before effects, and goes back on a choice that breaks a rule.
type Reaction struct {
	Turns  []Turn
	system *System
	// By turn: its value when the search began, the tries made since it was last reached, and the rule that binds it.
	wanted  []float64
	tried   []int
	binding []*Rule
}

// TurnKind says how a turn finds its value.
type TurnKind uint8

// Where the rules leave a choice, the timeline's own value is tried first, and then the nearest.
const (
	Evaluate    TurnKind = iota // a derived signal, by its definition
	ChooseMode                  // of a switch
	ChooseWhole                 // a binary or integer auxiliary
	Solve                       // a continuous auxiliary or a next state: the nearest value that its rules allow
)

// Turn sets one signal, or the modes of one switch.
type Turn struct {
	Kind   TurnKind
	Symbol // its Lag is 0 or [Next]; the first of the modes
	Modes  []int
	// Rules are those in which this is the last to be set.
	Rules []Rule
}

// MostTries bounds the work of [Reaction.Settle].
func (r *Reaction) MostTries() int { return leastTries + triesPerTurn*len(r.Turns) }

// Settle writes the reaction to a timeline whose past and data are complete. If it finds none, as when auxiliaries
// are tied by simultaneous equations or the inputs break a rule, it returns false and leaves the stage in disorder.
func (r *Reaction) Settle(t Timeline) bool {
	for i := range r.Turns {
		turn := &r.Turns[i]
		r.wanted[i], r.tried[i] = *t.At(turn.Signal, -turn.Lag), 0
		if turn.Kind == ChooseMode {
			r.wanted[i] = float64(max(0, t.ActiveMode(turn.Modes, 0)))
		}
	}
	for i, tries := 0, 0; i < len(r.Turns); tries++ {
		switch {
		case i < 0 || tries > r.MostTries():
			return false
		case !r.try(t, &r.Turns[i], r.wanted[i], r.tried[i]):
			r.tried[i] = 0
			i--
		default:
			r.tried[i]++
			if r.Turns[i].holds(t) {
				i++
			}
		}
	}
	return true
}

// try writes a turn's candidate number n, from 0, and reports whether it has so many.
func (r *Reaction) try(t Timeline, turn *Turn, wanted float64, n int) bool {
	switch turn.Kind {
	case Evaluate:
		t.evaluate(turn.Signal, 0, 0)
	case ChooseMode:
		for m, mode := range turn.Modes {
			*t.At(mode, 0) = 0
			if m == (int(wanted)+n)%len(turn.Modes) {
				*t.At(mode, 0) = 1
			}
		}
		return n < len(turn.Modes)
	case ChooseWhole:
		within := r.allowed(t, turn)
		least, most := math.Ceil(within.Min-ReactionTolerance), math.Floor(within.Max+ReactionTolerance)
		*t.At(turn.Signal, 0) = nearby(min(max(math.Round(wanted), least), most), n, least, most)
		return float64(n) <= most-least
	case Solve:
		within := r.allowed(t, turn)
		*t.At(turn.Signal, -turn.Lag) = min(max(wanted, within.Min), within.Max)
	}
	return n == 0
}

// nearby returns number n of first, first + 1, first - 1, first + 2 and so on, leaving out those beyond the ends.
func nearby(first float64, n int, least, most float64) float64 {
	steps := float64(n)
	switch {
	case steps > 2*(most-first):
		return most - steps
	case steps > 2*(first-least):
		return least + steps
	case n%2 == 1:
		return first + (steps+1)/2
	}
	return first - steps/2
}

// allowed returns the values that a turn's rules leave it. Those that it guards itself are only checked afterwards.
func (r *Reaction) allowed(t Timeline, turn *Turn) Interval {
	within := Everything
	if turn.Lag != Next {
		within = r.system.Signals[turn.Signal].Limits
	}
	*t.At(turn.Signal, -turn.Lag) = 0
	for i := range turn.Rules {
		rule := &turn.Rules[i]
		coef := t.Coefficient(rule.Expr, turn.Symbol)
		if coef == 0 || rule.Guard != nil && rule.Guard.Symbol == turn.Symbol || !t.Holds(rule.Guard, 0) {
			continue
		}
		rest := t.Value(rule.Expr, 0)
		a, b := (rule.Min-rest)/coef, (rule.Max-rest)/coef
		within = within.Within(Interval{min(a, b), max(a, b)})
	}
	if turn.Kind == Solve && within.Min > within.Max+ReactionTolerance {
		return Interval{math.NaN(), math.NaN()} // which no rule holds for
	}
	return within
}

func (turn *Turn) holds(t Timeline) bool {
	for i := range turn.Rules {
		rule := &turn.Rules[i]
		if t.Holds(rule.Guard, 0) && !(rule.slack(t) >= -ReactionTolerance) {
			return false
		}
	}
	return true
}

// slack is how far inside its limits a rule is at stage 0.
func (r *Rule) slack(t Timeline) float64 {
	value := t.Value(r.Expr, 0)
	return min(value-r.Min, r.Max-value)
}

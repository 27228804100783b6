package engine

// Status says how a solve ended, in the engine's own opinion.
type Status uint8

// The ways in which a solve ends.
const (
	Optimal        Status = iota + 1
	Infeasible            // Multipliers is a ray of the dual (Lemma 5)
	Unbounded             // Values is a feasible point, and Direction a ray of descent
	CutOff                // Estimate has passed the cutoff
	IterationLimit        // Values and Multipliers are those of the last dual-feasible iterate
	Interrupted           // likewise, if there was one
	NumericalError
)

// Result is an engine's proposal. Its slices belong to the engine, which reuses them: read them, and never write.
type Result struct {
	Status Status
	// Values holds [I; A]x, or from Step and Evaluate only x. It is nil if the engine has no iterate to show.
	Values []float64
	// Multipliers make the gradient Hx + f + [I; A]'λ vanish, as far as the engine can. No index occurs twice.
	Multipliers []Multiplier
	// Objective is the value at x, and Estimate the bound that the engine expects the proof to confirm.
	Objective, Estimate float64
	Direction           []float64
	// Tails is nil unless the answer is in extended precision.
	Tails *Tails
	// Norms, if not nil, says how stiff each constraint is: moving constraint j by t costs about t²/2Norms[j]² or more.
	Norms []float64
	// Rest is nil unless a brief request was answered briefly. It supplies what was left out, until the next Solve.
	Rest Completer
}

// Completer makes a brief result whole.
type Completer interface{ Complete(result *Result) }

// Tails holds the digits of an answer that do not fit in a float64.
type Tails struct {
	X           []float64 // one for each variable, or nil
	Multipliers []float64 // one for each of Result.Multipliers
}

// Multiplier is the dual value of one constraint: positive on its upper bound, negative on its lower.
type Multiplier struct {
	Index int
	Value float64
}

// Side returns the bound on which the multiplier acts.
func (m Multiplier) Side(lower, upper []float64) float64 {
	if m.Value > 0 {
		return upper[m.Index]
	}
	return lower[m.Index]
}

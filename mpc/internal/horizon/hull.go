package horizon

import (
	"math"

	"github.com/miqp/miqp/mpc/internal/stage"
)

// RuleAt is a rule, by its name and guard, at a stage.
type RuleAt struct {
	Name  string
	Guard stage.Guard
	Stage int
}

// Excesses returns, for each hard rule that is switched, how far below its Min and above its Max it can be while it
// does not bind, whatever is measured. Often one side is zero: what one mode sets, the others do not pass.
func (p *Problem) Excesses() map[RuleAt]stage.Interval {
	_, stated, limits := p.openLimits()
	excesses := map[RuleAt]stage.Interval{}
	for r, row := range stated {
		rule := p.Rows[r].Rule
		if row.If == nil || rule.Soft != nil {
			continue
		}
		excess := stage.Everything
		for _, half := range halves(row) {
			switch most := limits.mostViolation(half, *row.If); {
			case math.IsNaN(most):
			case half.flipped:
				excess.Min = -most
			default:
				excess.Max = most
			}
		}
		excesses[RuleAt{rule.Name, *rule.Guard, p.Rows[r].Stage}] = excess
	}
	return excesses
}

// Package ledger adds up what a closed loop really cost, by the controller's own costs and soft limits.
package ledger

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/scene"
	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// Ledger charges each step for the first stage of its MIQP, at the states that really came about. It leaves out the terminal cost.
type Ledger struct {
	plant     *compiled.Plant
	now, last stage.Timeline
	steps     int
	cost      float64
	soft      []softRule
	// By slack signal: its value at this step, and the worst so far.
	slacks, worst []float64
	limits        []scene.Violations
	excesses      []float64 // by limit, at this step
}

type softRule struct {
	*stage.Rule
	limit int  // its place among the limits, or -1 if it only stands for a cost
	pays  bool // it is the first with its slack
}

// New returns an empty ledger.
func New(p *compiled.Plant) *Ledger {
	s := p.System
	l := &Ledger{plant: p, now: s.NewTimeline(), last: s.NewTimeline(), slacks: make([]float64, len(s.Signals)), worst: make([]float64, len(s.Signals))}
	places, paid := map[stage.Origin]int{}, map[int]bool{}
	for i := range s.Rules {
		r := &s.Rules[i]
		if r.Soft == nil || r.Span == stage.Final {
			continue
		}
		if _, listed := places[r.Origin]; !listed {
			places[r.Origin] = -1
			if !r.Soft.IsCost {
				places[r.Origin], l.limits = len(l.limits), append(l.limits, scene.Violations{Field: r.Field, Text: r.Text})
			}
		}
		l.soft, paid[r.Slack] = append(l.soft, softRule{r, places[r.Origin], !paid[r.Slack]}), true
	}
	l.excesses = make([]float64, len(l.limits))
	return l
}

// Add takes the controller's timeline of a step, and the true values of that step. Where one is NaN, the controller's stands.
func (l *Ledger) Add(planned stage.Timeline, state, auxiliaries, next []float64) {
	l.now, l.last = l.last, l.now
	t, s := l.now, l.plant.System
	copy(t.Cells, planned.Cells)
	set := func(signals []compiled.Signal, k int, values []float64) {
		for i, value := range values {
			if !math.IsNaN(value) {
				*t.At(signals[i].Index, k) = value
			}
			if l.steps > 0 && k == 0 {
				copy(t.From(signals[i].Index, -s.Depth), l.last.From(signals[i].Index, 1-s.Depth)[:s.Depth])
			}
		}
	}
	set(l.plant.States, 0, state)
	set(l.plant.Auxiliaries, 0, auxiliaries)
	set(l.plant.States, 1, next)
	t.Measure()
	t.Derive()
	for _, c := range s.Costs {
		if k := firstStage(c.Span); c.Span != stage.Final {
			l.cost += t.Value(c.Weight, k) * t.Value(c.Left, k) * t.Value(c.Right, k)
		}
	}
	l.addViolations(t)
	l.steps++
}

func firstStage(span stage.Span) int {
	if span&stage.Now != 0 {
		return 0
	}
	return 1
}

func (l *Ledger) addViolations(t stage.Timeline) {
	clear(l.slacks)
	clear(l.excesses)
	for _, r := range l.soft {
		k := firstStage(r.Span)
		if !t.Holds(r.Guard, k) {
			continue
		}
		value := t.Value(r.Expr, k)
		for _, excess := range [...]float64{r.Min - value, value - r.Max} {
			if excess > l.slacks[r.Slack] { // and not NaN, as a limit that is lifted gives
				l.slacks[r.Slack] = excess
			}
			if r.limit >= 0 && excess > l.excesses[r.limit] {
				l.excesses[r.limit] = excess
			}
		}
	}
	for _, r := range l.soft {
		k, s, before := firstStage(r.Span), l.slacks[r.Slack], l.worst[r.Slack]
		if r.pays && s > before {
			l.cost += t.Value(r.Soft.Weight, k)*(s*s-before*before) + t.Value(r.Soft.Cost, k)*(s-before)
		}
		if r.pays && r.Soft.Shared {
			l.worst[r.Slack] = max(s, before) // so the whole run is charged once
		}
	}
	for i, excess := range l.excesses {
		if excess > model.Tolerance {
			l.limits[i].Steps, l.limits[i].Worst = l.limits[i].Steps+1, max(l.limits[i].Worst, excess)
		}
	}
}

// Totals returns the cost so far, and how each soft limit has been kept.
func (l *Ledger) Totals() (cost float64, limits []scene.Violations) {
	return l.cost, slices.Clone(l.limits)
}

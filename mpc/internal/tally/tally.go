// Package tally adds up what a closed loop really cost, by the controller's own costs and soft limits.
package tally

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/scene"
	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// Tally charges each step for the first stage of its MIQP, at the states that really came about. It leaves out the terminal cost.
type Tally struct {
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

// New returns an empty tally.
func New(p *compiled.Plant) *Tally {
	s := p.System
	a := &Tally{plant: p, now: s.NewTimeline(), last: s.NewTimeline(), slacks: make([]float64, len(s.Signals)), worst: make([]float64, len(s.Signals))}
	places, paid := map[stage.Origin]int{}, map[int]bool{}
	for i := range s.Rules {
		r := &s.Rules[i]
		if r.Soft == nil || r.Span == stage.Final {
			continue
		}
		if _, listed := places[r.Origin]; !listed {
			places[r.Origin] = -1
			if !r.Soft.IsCost {
				places[r.Origin], a.limits = len(a.limits), append(a.limits, scene.Violations{Field: r.Field, Text: r.Text})
			}
		}
		a.soft, paid[r.Slack] = append(a.soft, softRule{r, places[r.Origin], !paid[r.Slack]}), true
	}
	a.excesses = make([]float64, len(a.limits))
	return a
}

// Add takes the controller's timeline of a step, and the true values of that step. Where one is NaN, the controller's stands.
func (a *Tally) Add(planned stage.Timeline, state, auxiliaries, next []float64) {
	a.now, a.last = a.last, a.now
	t, s := a.now, a.plant.System
	copy(t.Cells, planned.Cells)
	set := func(signals []compiled.Signal, k int, values []float64) {
		for i, value := range values {
			if !math.IsNaN(value) {
				*t.At(signals[i].Index, k) = value
			}
			if a.steps > 0 && k == 0 {
				copy(t.From(signals[i].Index, -s.Depth), a.last.From(signals[i].Index, 1-s.Depth)[:s.Depth])
			}
		}
	}
	set(a.plant.States, 0, state)
	set(a.plant.Auxiliaries, 0, auxiliaries)
	set(a.plant.States, 1, next)
	t.Measure()
	t.Derive()
	for _, c := range s.Costs {
		if k := firstStage(c.Span); c.Span != stage.Final {
			a.cost += t.Value(c.Weight, k) * t.Value(c.Left, k) * t.Value(c.Right, k)
		}
	}
	a.addViolations(t)
	a.steps++
}

func firstStage(span stage.Span) int {
	if span&stage.Now != 0 {
		return 0
	}
	return 1
}

func (a *Tally) addViolations(t stage.Timeline) {
	clear(a.slacks)
	clear(a.excesses)
	for _, r := range a.soft {
		k := firstStage(r.Span)
		if !t.Holds(r.Guard, k) {
			continue
		}
		value := t.Value(r.Expr, k)
		for _, excess := range [...]float64{r.Min - value, value - r.Max} {
			if excess > a.slacks[r.Slack] { // and not NaN, as a limit that is lifted gives
				a.slacks[r.Slack] = excess
			}
			if r.limit >= 0 && excess > a.excesses[r.limit] {
				a.excesses[r.limit] = excess
			}
		}
	}
	for _, r := range a.soft {
		k, s, before := firstStage(r.Span), a.slacks[r.Slack], a.worst[r.Slack]
		if r.pays && s > before {
			a.cost += t.Value(r.Soft.Weight, k)*(s*s-before*before) + t.Value(r.Soft.Cost, k)*(s-before)
		}
		if r.pays && r.Soft.Shared {
			a.worst[r.Slack] = max(s, before) // so the whole run is charged once
		}
	}
	for i, excess := range a.excesses {
		if excess > model.Tolerance {
			a.limits[i].Steps, a.limits[i].Worst = a.limits[i].Steps+1, max(a.limits[i].Worst, excess)
		}
	}
}

// Totals returns the cost so far, and how each soft limit has been kept.
func (a *Tally) Totals() (cost float64, limits []scene.Violations) {
	return a.cost, slices.Clone(a.limits)
}

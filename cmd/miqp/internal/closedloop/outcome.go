package closedloop

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/miqp/miqp/internal/bridge"
	"github.com/miqp/miqp/mpc"
)

// Outcome gathers what a simulation achieved, for comparing one tuning with another.
type Outcome struct {
	tally    bridge.Tally
	steps    int
	counters []counter
}

// counter counts the changes of a discrete input, or of a switch's mode.
type counter struct {
	name     string
	position func(mpc.Sample) float64 // NaN where it is not known
	last     float64
	changes  int
}

// NewOutcome returns that of no steps.
func NewOutcome(p *mpc.Plant, c *mpc.Controller) *Outcome {
	o := &Outcome{tally: bridge.NewTally(c)}
	for i, input := range p.Inputs {
		if input.Type == mpc.Continuous && len(input.Values) < 2 {
			continue
		}
		initial := input.Initial
		if history := p.History[input.Name]; len(history) > 0 {
			initial = history[0]
		}
		o.counters = append(o.counters, counter{
			name: input.Name, last: setting(input, initial), position: func(s mpc.Sample) float64 { return setting(input, s.Input[i]) },
		})
	}
	for i, sw := range p.Switches {
		o.counters = append(o.counters, counter{name: sw.Name, last: math.NaN(), position: func(s mpc.Sample) float64 {
			if s.Modes == nil {
				return math.NaN()
			}
			return float64(s.Modes[i])
		}})
	}
	return o
}

// setting is the value of an integer input, or which of its ranges another is nearest to.
func setting(input mpc.Signal, value float64) float64 {
	if input.Type != mpc.Continuous {
		return value
	}
	distance := func(r mpc.Range) float64 { return max(r.Min-value, value-r.Max, 0) }
	return slices.MinFunc(input.Values, func(a, b mpc.Range) int { return cmp.Compare(distance(a), distance(b)) }).Min
}

// Add counts the step that the controller has just made.
func (o *Outcome) Add(s mpc.Sample) {
	if s.Input == nil {
		return
	}
	o.tally.Add(s.State, s.Auxiliaries, s.Next)
	o.steps++
	for i := range o.counters {
		c := &o.counters[i]
		if position := c.position(s); !math.IsNaN(position) {
			if position != c.last && !math.IsNaN(c.last) {
				c.changes++
			}
			c.last = position
		}
	}
}

func (o *Outcome) String() string {
	if o.steps == 0 {
		return ""
	}
	var b strings.Builder
	cost, limits := o.tally.Totals()
	fmt.Fprintf(&b, labelled, "loop cost", fmt.Sprintf("%.8g, or %.4g a step", cost, cost/float64(o.steps)))
	for _, l := range limits {
		verdict := "kept"
		if l.Steps > 0 {
			verdict = fmt.Sprintf("broken at %d of %d steps, by up to %.4g", l.Steps, o.steps, l.Worst)
		}
		fmt.Fprintf(&b, labelled, "soft limit", fmt.Sprintf("%s (%s): %s", strings.Join(strings.Fields(l.Text), " "), l.Field, verdict))
	}
	var counts []string
	for _, c := range o.counters {
		counts = append(counts, fmt.Sprintf("%s %d", c.name, c.changes))
	}
	if counts != nil {
		fmt.Fprintf(&b, labelled, "switchings", strings.Join(counts, ", "))
	}
	return b.String()
}

package codegen

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/miqp/miqp/mpc/internal/causal"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// layout places the signals that the controller needs in the columns of its timeline: states, then inputs, then the rest.
type layout struct {
	problem *causal.Problem
	signals []int          // by column
	columns map[int]int    // by signal
	names   map[int]string // of the columns in C, by signal
}

// newLayout gives a column to what the problem or the expressions use, and to all that this is defined by.
func newLayout(p *compiled.Plant, c *causal.Problem, others []stage.Affine) *layout {
	s, used := p.System, make([]bool, len(p.System.Signals))
	var use func(signal int)
	useAll := func(expressions ...stage.Affine) {
		for _, a := range expressions {
			for _, t := range a.Terms {
				use(t.Signal)
				use(t.By.Signal)
			}
		}
	}
	use = func(signal int) {
		if used[signal] {
			return
		}
		used[signal] = true
		if s.Signals[signal].Role == stage.Known {
			useAll(s.Signals[signal].Args...)
		}
		for _, f := range p.References {
			if f.Signal == signal && f.Formula != nil {
				useAll(*f.Formula)
			}
		}
	}
	useCells := func(forms ...causal.Form) {
		for _, f := range forms {
			for _, t := range f.Terms {
				useAll(stage.Of(signalIn(s, t.Cell)), stage.Of(signalIn(s, t.By)))
			}
		}
	}
	for i := range c.Rows {
		useCells(c.Rows[i].Form)
	}
	for _, cost := range c.Costs {
		useCells(cost.Weight, cost.Left, cost.Right)
	}
	for i := range s.Signals {
		if role := s.Signals[i].Role; role != stage.Known && role != stage.Slack {
			use(i)
		}
	}
	for _, v := range c.Variables {
		use(v.Signal)
	}
	for _, f := range p.Disturbances {
		use(f.Signal)
	}
	useAll(others...)

	l := &layout{problem: c, columns: map[int]int{}, names: map[int]string{}}
	for _, d := range slices.Concat(p.States, p.Inputs) {
		l.add(d.Index)
	}
	for i := 1; i < len(used); i++ {
		if used[i] && !l.has(i) {
			l.add(i)
		}
	}
	return l
}

func signalIn(s *stage.System, cell int) int {
	signal, _ := s.Locate(cell)
	return signal
}

var notInName = regexp.MustCompile(`[^A-Za-z0-9]+`)

// identifier returns a name that C takes and that is not yet taken, and takes it.
func identifier(prefix, name string, taken func(string) bool) string {
	stem := prefix + "_" + strings.Trim(notInName.ReplaceAllString(name, "_"), "_")
	stem = strings.TrimSuffix(stem, "_")
	name = stem
	for n := 2; taken(name); n++ {
		name = fmt.Sprintf("%s_%d", stem, n)
	}
	return name
}

func (l *layout) add(signal int) {
	l.names[signal] = identifier("s", l.problem.System.Signals[signal].Name, func(name string) bool {
		return slices.ContainsFunc(l.signals, func(other int) bool { return l.names[other] == name })
	})
	l.columns[signal], l.signals = len(l.signals), append(l.signals, signal)
}

func (l *layout) has(signal int) bool {
	_, found := l.columns[signal]
	return found
}

func (l *layout) width() int { return len(l.signals) }

func (l *layout) cells() int {
	return (l.problem.System.Depth + l.problem.System.Horizon + 1) * l.width()
}

// place returns where the C timeline has a cell of the Go one.
func (l *layout) place(cell int) int {
	signal, k := l.problem.System.Locate(cell)
	return (l.problem.System.Depth+k)*l.width() + l.columns[signal]
}

func (l *layout) operand(timeline string, signal, k int) string {
	if k == 0 {
		return fmt.Sprintf("%s[%s]", timeline, l.names[signal])
	}
	return fmt.Sprintf("%s[AT(%s, %d)]", timeline, l.names[signal], k)
}

// at names a cell of a timeline that points at the stage of a turn.
func (l *layout) at(timeline string, cell, turn int) string {
	signal, k := l.problem.System.Locate(cell)
	return l.operand(timeline, signal, k-turn)
}

// form writes a form on the timeline x, as seen from a turn.
func (l *layout) form(f causal.Form, turn int) sum {
	s := sum{{coef: f.Constant}}
	for _, t := range f.Terms {
		operand := l.at("x", t.Cell, turn)
		if t.By != 0 {
			operand = l.at("x", t.By, turn) + " * " + operand
		}
		s = append(s, product{t.Coef, operand})
	}
	return s
}

// affine writes an expression on the timeline x, as seen from its own stage.
func (l *layout) affine(a stage.Affine) sum {
	return append(sum{{coef: a.Constant}}, l.termsOn("x", a)...)
}

// termsOn writes the terms of an expression on a timeline. Their known factors are always those of x.
func (l *layout) termsOn(timeline string, a stage.Affine) (s sum) {
	for _, t := range a.Terms {
		operand := l.operand(timeline, t.Signal, -t.Lag)
		if t.By.Signal != 0 {
			operand = l.operand("x", t.By.Signal, -t.By.Lag) + " * " + operand
		}
		s = append(s, product{t.Coef, operand})
	}
	return s
}

// when begins a statement that a guard switches.
func (l *layout) when(guard *causal.Literal, turn int) string {
	if guard == nil {
		return ""
	}
	return provided(equals(l.at("x", guard.Cell, turn), guard.Value))
}

// equals writes the test for whether a binary has a value.
func equals(binary string, value bool) string {
	if value {
		return binary + " > HALF"
	}
	return binary + " < HALF"
}

// isDirection reports whether a term has a part in a gradient or a direction. A measured one has, as zero,
// so that the first stage looks like the others.
func (l *layout) isDirection(t causal.Term) bool {
	return l.problem.SignalOf(t.Cell).Role != stage.Known && (t.By == 0 || l.problem.IsVariable(t.Cell))
}

package compile

import (
	"maps"
	"slices"

	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// motion is all of a plant's equations.
type motion struct {
	shared equations
	byMode [][]equations // by switch and mode
	owner  map[int]int   // the switch that has equations for a state
	// selectors has the plant's switches, and then the gates: the other binaries that multiply a state in a derivative.
	selectors []selector
	gated     map[int]bool // the states whose derivatives have such a product
	// causes and effects link the states in continuous time whose paths within a step depend on each other.
	causes, effects map[int][]int
}

// selector picks one of several forms for the equations of some states. Exactly one of its guards holds.
type selector struct {
	guards []stage.Guard
	states []int
}

func (s *selector) add(state int) {
	if !slices.Contains(s.states, state) {
		s.states = append(s.states, state)
	}
}

func modeGuards(modes []int) (guards []stage.Guard) {
	for _, mode := range modes {
		guards = append(guards, stage.Guard{Symbol: stage.Symbol{Signal: mode}, Value: true})
	}
	return guards
}

func (c *compiler) readMotion() *motion {
	p := c.plant
	m := &motion{
		shared: c.equations("dynamics", p.Dynamics), byMode: make([][]equations, len(p.Switches)),
		owner: map[int]int{}, gated: map[int]bool{}, causes: map[int][]int{}, effects: map[int][]int{},
	}
	all := []equations{m.shared}
	for i, sw := range p.Switches {
		m.selectors = append(m.selectors, selector{guards: modeGuards(c.Switches[i].Modes)})
		for _, mode := range sw.Modes {
			field := modeField(sw, mode) + ".dynamics"
			own := c.equations(field, mode.Dynamics)
			for _, state := range slices.Sorted(maps.Keys(own)) {
				if other, taken := m.owner[state]; taken && other != i {
					c.fail(field, "the switch %q has dynamics for %q too; let one of the two set auxiliaries", p.Switches[other].Name, c.System.Signals[state].Name)
				}
				m.owner[state] = i
				m.selectors[i].add(state)
			}
			m.byMode[i], all = append(m.byMode[i], own), append(all, own)
		}
	}
	if p.Sampling == spec.ZeroOrderHold {
		c.link(m, all)
	}
	return m
}

// link finds what each derivative depends on within a step.
func (c *compiler) link(m *motion, all []equations) {
	moves := map[int]bool{}
	for _, each := range all {
		for state, e := range each {
			moves[state] = moves[state] || e.Derivative
		}
	}
	flowing := c.System.Flowing(moves)
	for _, each := range all {
		for _, state := range slices.Sorted(maps.Keys(each)) {
			if !each[state].Derivative {
				continue
			}
			flow := c.System.FlowOf(each[state].Expr, flowing)
			for _, cause := range flow.States {
				m.causes[state], m.effects[cause] = append(m.causes[state], cause), append(m.effects[cause], state)
			}
			for _, gate := range flow.Gates {
				m.gated[state] = true
				m.selectorOf(gate).add(state)
			}
			if flow.Bent {
				c.warn(each[state].field, "abs, min and max of a state are held over the step, as Euler's method would hold them; "+
					"for exact sampling, write max(0, x) as (x >= 0)*x, or use a switch")
			}
		}
	}
}

func (m *motion) selectorOf(gate stage.Symbol) *selector {
	on := stage.Guard{Symbol: gate, Value: true}
	i := slices.IndexFunc(m.selectors, func(s selector) bool { return slices.Contains(s.guards, on) })
	if i < 0 {
		i, m.selectors = len(m.selectors), append(m.selectors, selector{guards: []stage.Guard{on, {Symbol: gate}}})
	}
	return &m.selectors[i]
}

// fixed returns the values that the binaries of some selectors have in the given forms.
func (m *motion) fixed(forms map[int]int) map[stage.Symbol]float64 {
	values := map[stage.Symbol]float64{}
	for s, form := range forms {
		for _, g := range m.selectors[s].guards {
			values[g.Symbol] = 0
		}
		if g := m.selectors[s].guards[form]; g.Value {
			values[g.Symbol] = 1
		}
	}
	return values
}

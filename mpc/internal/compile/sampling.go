package compile

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// maxCombinations bounds the joint modes of switches that act on one state through exact sampling.
const maxCombinations = 256

// motion is all of a plant's equations.
type motion struct {
	shared equations
	byMode [][]equations // by switch and mode; nil for a switch without dynamics
	owner  map[int]int   // the switch that has equations for a state
	// causes and effects link the states in continuous time whose paths within a step depend on each other.
	causes, effects map[int][]int
}

func (c *compiler) addDynamics() {
	m := c.readMotion()
	if c.err != nil {
		return
	}
	// States whose next values depend on the same switches are sampled together.
	switches, groups := map[int][]int{}, map[string][]int{}
	for sw := range m.byMode {
		var owned []int
		for _, d := range c.States {
			if owner, found := m.owner[d.Index]; found && owner == sw {
				owned = append(owned, d.Index)
			}
		}
		for _, state := range stage.Reachable(owned, m.effects) {
			switches[state] = append(switches[state], sw)
		}
	}
	for _, d := range c.States {
		key := fmt.Sprint(switches[d.Index])
		groups[key] = append(groups[key], d.Index)
	}
	rules := map[int][]stage.Rule{}
	for _, key := range slices.Sorted(maps.Keys(groups)) {
		c.sampleGroup(m, groups[key], switches[groups[key][0]], rules)
	}
	for _, d := range c.States {
		for _, r := range rules[d.Index] {
			c.System.AddRule(r)
			if len(m.owner) == 0 {
				c.next = append(c.next, nextOf(d.Index).Plus(-1, r.Expr))
			}
		}
	}
	for _, f := range c.Disturbances {
		if f.Estimate != 0 && !c.inDynamics[f.Signal] {
			c.fail("disturbances."+f.Name+".estimate", "only a disturbance that is a term of the dynamics can be estimated")
		}
	}
}

func nextOf(state int) stage.Affine { return stage.Of(state).Earlier(stage.Next) }

func (c *compiler) readMotion() *motion {
	p := c.plant
	m := &motion{shared: c.equations("dynamics", p.Dynamics), owner: map[int]int{}, causes: map[int][]int{}, effects: map[int][]int{}}
	m.byMode = make([][]equations, len(p.Switches))
	all := []equations{m.shared}
	for i, sw := range p.Switches {
		for _, mode := range sw.Modes {
			field := modeField(sw, mode) + ".dynamics"
			own := c.equations(field, mode.Dynamics)
			for _, state := range slices.Sorted(maps.Keys(own)) {
				if other, taken := m.owner[state]; taken && other != i {
					c.fail(field, "the switch %q has dynamics for %q too; let one of the two set auxiliaries", p.Switches[other].Name, c.System.Signals[state].Name)
				}
				m.owner[state] = i
			}
			m.byMode[i], all = append(m.byMode[i], own), append(all, own)
		}
	}
	if p.Sampling == spec.ZeroOrderHold {
		m.link(all)
	}
	return m
}

func (m *motion) link(all []equations) {
	moves := map[int]bool{}
	for _, each := range all {
		for state, e := range each {
			moves[state] = moves[state] || e.Derivative
		}
	}
	for _, each := range all {
		for state, e := range each {
			for _, t := range e.Expr.Terms {
				if e.Derivative && t.Lag == 0 && moves[t.Signal] {
					m.causes[state], m.effects[t.Signal] = append(m.causes[state], t.Signal), append(m.effects[t.Signal], state)
				}
			}
		}
	}
}

// sampleGroup makes the rules for some states, in each combination of the modes of the switches that they depend on.
// It switches only the states on which those differ, since a plain equality is eliminated once and for all.
func (c *compiler) sampleGroup(m *motion, states, switches []int, rules map[int][]stage.Rule) {
	combinations := []map[int]int{{}}
	for _, sw := range switches {
		if len(switches) > 1 && len(combinations)*len(m.byMode[sw]) > maxCombinations {
			c.fail("switches."+c.Switches[sw].Name, "within a step, %q depends on more than %d combinations of modes; use sampling: euler",
				c.System.Signals[states[0]].Name, maxCombinations)
			return
		}
		combinations = extended(combinations, sw, len(m.byMode[sw]))
	}
	needed, next := stage.Reachable(states, m.causes), make([]map[int]stage.Affine, len(combinations))
	for i, modes := range combinations {
		next[i] = c.sample(m, needed, modes)
		if c.err != nil {
			return
		}
	}
	var guards []int
	for _, state := range states {
		rule := func(i int, suffix string, guard *stage.Guard) stage.Rule {
			return stage.Rule{
				Relation: stage.Relation{Expr: nextOf(state).Plus(-1, next[i][state])},
				Name:     c.System.Signals[state].Name + ".next" + suffix, Span: stage.Acting, Guard: guard,
			}
		}
		if !slices.ContainsFunc(next, func(other map[int]stage.Affine) bool { return !other[state].Equal(next[0][state]) }) {
			rules[state] = []stage.Rule{rule(0, "", nil)}
			continue
		}
		if guards == nil {
			guards = c.jointModes(switches, combinations)
		}
		for i, mode := range guards {
			name := c.System.Signals[mode].Name
			rules[state] = append(rules[state], rule(i, name[strings.LastIndexByte(name, '.'):], &stage.Guard{Symbol: stage.Symbol{Signal: mode}, Value: true}))
		}
	}
}

// extended returns each combination with each of the modes of one more switch.
func extended(combinations []map[int]int, sw, modes int) (longer []map[int]int) {
	for _, combination := range combinations {
		for mode := range modes {
			longer = append(longer, maps.Clone(combination))
			longer[len(longer)-1][sw] = mode
		}
	}
	return longer
}

// jointModes returns a mode for each combination: those of the switch if it is alone, and otherwise of a hidden one.
func (c *compiler) jointModes(switches []int, combinations []map[int]int) []int {
	if len(switches) == 1 {
		return c.Switches[switches[0]].Modes
	}
	joint := c.System.AddChoice("joint", len(combinations), stage.Acting)
	for _, sw := range switches {
		for m, mode := range c.Switches[sw].Modes {
			difference := stage.Of(mode)
			for i, modes := range combinations {
				if modes[sw] == m {
					difference = difference.Plus(-1, stage.Of(joint[i]))
				}
			}
			c.System.Impose(stage.Relation{Expr: difference}, stage.Demand{Stem: "joint.modes", When: stage.Number(1)})
		}
	}
	return joint
}

// sample returns the next values of some states while each switch is in the given mode.
func (c *compiler) sample(m *motion, states []int, modes map[int]int) map[int]stage.Affine {
	chosen, last := equations{}, "dynamics"
	for _, state := range states {
		field, signal := "dynamics", &c.System.Signals[state]
		e, found := m.shared[state]
		if sw, switched := m.owner[state]; switched {
			field = modeField(c.plant.Switches[sw], c.plant.Switches[sw].Modes[modes[sw]]) + ".dynamics"
			if own, replaced := m.byMode[sw][modes[sw]][state]; replaced {
				e, found, last = own, true, field
			}
		}
		if !found {
			c.fail(field, "the state %q has no equation", signal.Name)
		}
		chosen[state] = e
		if e.Derivative && signal.Whole {
			c.fail(field, "the state %q is not continuous, so it has no derivative; write %s+ = ...", signal.Name, signal.Name)
		}
	}
	if c.err != nil {
		return nil
	}
	next, err := c.System.Sample(chosen, c.SampleTime, c.plant.Sampling == spec.ZeroOrderHold)
	c.check(last, err)
	return next
}

package compile

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// maxCombinations bounds the joint forms of the selectors that act on one state through exact sampling.
const maxCombinations = 256

func (c *compiler) addDynamics() {
	m := c.readMotion()
	if c.err != nil {
		return
	}
	// States whose next values depend on the same selectors are sampled together.
	selectors, groups := map[int][]int{}, map[string][]int{}
	for i, s := range m.selectors {
		for _, state := range stage.Reachable(s.states, m.effects) {
			selectors[state] = append(selectors[state], i)
		}
	}
	for _, d := range c.States {
		key := fmt.Sprint(selectors[d.Index])
		groups[key] = append(groups[key], d.Index)
	}
	rules := map[int][]stage.Rule{}
	for _, key := range slices.Sorted(maps.Keys(groups)) {
		c.sampleGroup(m, groups[key], selectors[groups[key][0]], rules)
	}
	for _, d := range c.States {
		for _, r := range rules[d.Index] {
			c.System.AddRule(r)
			if len(selectors) == 0 {
				c.next = append(c.next, nextOf(d.Index).Plus(-1, r.Expr))
			}
		}
	}
	for _, f := range c.Disturbances {
		if f.Estimate != 0 && !c.inDynamics[f.Signal] {
			c.fail("disturbances."+f.Name+".estimate", "only a disturbance that is a term of the dynamics or of a measurement can be estimated")
		}
	}
}

func nextOf(state int) stage.Affine { return stage.Of(state).Earlier(stage.Next) }

// sampleGroup makes the rules for some states, in each combination of the forms of the selectors that they depend on.
// It switches only the states on which those differ, since a plain equality is eliminated once and for all.
func (c *compiler) sampleGroup(m *motion, states, selectors []int, rules map[int][]stage.Rule) {
	needed := stage.Reachable(states, m.causes)
	selectors = c.affordable(m, states[0], needed, selectors)
	if c.err != nil {
		return
	}
	combinations := []map[int]int{{}}
	for _, s := range selectors {
		combinations = extended(combinations, s, len(m.selectors[s].guards))
	}
	next := make([]map[int]stage.Affine, len(combinations))
	for i, forms := range combinations {
		next[i] = c.sample(m, needed, forms)
		if c.err != nil {
			return
		}
	}
	var guards []stage.Guard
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
			guards = c.jointGuards(m, selectors, combinations)
		}
		for i, guard := range guards {
			suffix := "." + strconv.Itoa(i+1)
			if mode := &c.System.Signals[guard.Signal]; mode.Role == stage.Mode && guard.Lag == 0 {
				suffix = mode.Name[strings.LastIndexByte(mode.Name, '.'):]
			}
			rules[state] = append(rules[state], rule(i, suffix, &guard))
		}
	}
}

// affordable returns the selectors to sample a state for. If they have too many combinations it leaves out the
// gates, whose products are then held over the step. The switches that own a needed state cannot be left out.
func (c *compiler) affordable(m *motion, state int, needed, selectors []int) []int {
	excess := func() int {
		combinations := 1
		return slices.IndexFunc(selectors, func(s int) bool {
			combinations *= len(m.selectors[s].guards)
			return len(selectors) > 1 && combinations > maxCombinations
		})
	}
	if excess() < 0 {
		return selectors
	}
	name := c.System.Signals[state].Name
	selectors = slices.DeleteFunc(slices.Clone(selectors), func(s int) bool {
		return !slices.ContainsFunc(needed, func(cause int) bool { owner, owned := m.owner[cause]; return owned && owner == s })
	})
	if i := excess(); i >= 0 {
		c.fail("switches."+c.Switches[selectors[i]].Name, "within a step, %q depends on more than %d combinations of modes; use sampling: euler", name, maxCombinations)
	}
	c.warn("dynamics", "within a step, %q depends on more than %d combinations of binaries, so their products with states are held over the step, "+
		"as Euler's method would hold them", name, maxCombinations)
	return selectors
}

// extended returns each combination with each of the forms of one more selector.
func extended(combinations []map[int]int, s, forms int) (longer []map[int]int) {
	for _, combination := range combinations {
		for form := range forms {
			longer = append(longer, maps.Clone(combination))
			longer[len(longer)-1][s] = form
		}
	}
	return longer
}

// jointGuards returns a guard for each combination: those of the selector if it is alone, and otherwise of a hidden switch.
func (c *compiler) jointGuards(m *motion, selectors []int, combinations []map[int]int) []stage.Guard {
	if len(selectors) == 1 {
		return m.selectors[selectors[0]].guards
	}
	joint := c.System.AddChoice("joint", len(combinations), stage.Acting)
	for _, s := range selectors {
		for form, guard := range m.selectors[s].guards {
			if !guard.Value {
				continue // it follows from the other form of its gate
			}
			difference := stage.Of(guard.Signal).Earlier(guard.Lag)
			for i, forms := range combinations {
				if forms[s] == form {
					difference = difference.Plus(-1, stage.Of(joint[i]))
				}
			}
			c.System.Impose(stage.Relation{Expr: difference}, stage.Demand{Stem: "joint.modes", When: stage.Number(1)})
		}
	}
	return modeGuards(joint)
}

// sample returns the next values of some states while each selector has the given form.
func (c *compiler) sample(m *motion, states []int, forms map[int]int) map[int]stage.Affine {
	chosen, last, gates := map[int]stage.Equation{}, "dynamics", m.fixed(forms)
	for _, state := range states {
		field, name := "dynamics", c.System.Signals[state].Name
		e, found := m.shared[state]
		if sw, switched := m.owner[state]; switched {
			field = modeField(c.plant.Switches[sw], c.plant.Switches[sw].Modes[forms[sw]]) + ".dynamics"
			if own, replaced := m.byMode[sw][forms[sw]][state]; replaced {
				e, found, last = own, true, field
			}
		}
		if !found {
			c.fail(field, "the state %q has no equation", name)
		}
		if m.gated[state] {
			e.Expr = c.System.WithGates(e.Expr, gates)
		}
		chosen[state] = e.Equation
		if e.Derivative && c.System.Signals[state].Whole {
			c.fail(field, "the state %q is not continuous, so it has no derivative; write %[1]s+ = ...", name)
		}
	}
	if c.err != nil {
		return nil
	}
	next, err := c.System.Sample(chosen, c.SampleTime, c.plant.Sampling == spec.ZeroOrderHold)
	c.check(last, err)
	return next
}

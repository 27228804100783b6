package mpc_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/mpc"
)

func TestDoubtfulPlantsAreWarnedOf(t *testing.T) {
	const head = "version: 1\nhorizon: 3\nsample_time: 1\nparameters: {g: 0}\nstates: [x]\ninputs: {u: {min: -1, max: 1}}\n"
	const plain = "\ndynamics: x+ = x + u"
	for rest, want := range map[string]string{
		"constraints: [x + g*u <= 5]" + plain:                                    `line 7: constraints[0]: "u" has the coefficient 0`,
		"constraints: [u <= 1 and x + u - u <= 5]" + plain:                       `"u" has the coefficient 0`,
		"constraints: [x <= 1 or x + g*u >= 5]" + plain:                          `"u" has the coefficient 0`,
		"outputs: {y: x + g*u}\nconstraints: [y <= 5]" + plain:                   `constraints[0]: "u" has the coefficient 0`,
		"outputs: {y: {equals: x + g*u, weight: 1}}" + plain:                     "the output's limits and costs apply",
		"switches: {s: {a: x + g*u <= 0, b: x >= 0}}" + plain:                    "the switch applies",
		"constraints: {A: 1, B: g, max: 5}" + plain:                              `constraints.B: "u" has the coefficient 0`,
		"constraints: {if: x + g*u >= 0, then: x <= 5}" + plain:                  `"u" has the coefficient 0`,
		"constraints: {A: [1, 1], B: [0, 1], max: [5, 5]}" + plain:               "",
		"constraints: [x + u + g*u <= 5, x <= 4 and u <= 1]" + plain:             "",
		"constraints: {if: u >= 0, then: x + g*u <= 5}" + plain:                  "",
		"dynamics: x+ = x + prev(u, 3)":                                          `"u" is delayed by 3 steps, and the horizon is 3`,
		"dynamics: x+ = x + prev(abs(prev(u, 2)), 2)":                            `"u" is delayed by 4 steps`,
		"outputs: {y: {equals: 'prev(u, 5)', max: 1}}" + plain:                   `outputs.y.equals: "u" is delayed by 5`,
		"dynamics: x+ = prev(x, 9) + prev(u, 2) + prev(u, 7)":                    "",
		"dynamics: x' = u - max(0, x)":                                           "line 7: dynamics: abs, min and max of a state are held",
		"dynamics: x' = u - (u >= 0)*abs(x)":                                     "are held over the step",
		"dynamics: x' = abs(u) - prev(max(0, x)) - (x >= 0)*x":                   "",
		"sampling: euler\ndynamics: x' = u - max(0, x)":                          "",
		"constraints: [x + g*u <= 5]\ndynamics: x+ = x + u\nterminal: {cost: x}": "stages 1 to N",
	} {
		warnings := control(t, read(t, head+rest), mpc.Options{}).Warnings()
		if want == "" {
			assert.Empty(t, warnings, rest)
		} else if assert.Len(t, warnings, 1, rest) {
			assert.Contains(t, strings.Replace(warnings[0], "dynamics[0]", "dynamics", 1), want)
		}
	}
}

func TestAForgottenDisturbanceIsWarnedOfOnce(t *testing.T) {
	c := control(t, read(t, `{version: 1, horizon: 2, states: [x], inputs: [u], dynamics: x+ = u + load + sun + bias,
disturbances: {load: {}, sun: {value: 0}, bias: {estimate: 0.5}}}`), mpc.Options{})
	o := mpc.Observation{State: []float64{0}}
	assert.Empty(t, step(t, c, mpc.Observation{State: o.State, Disturbances: map[string][]float64{"load": {1}}}).Warnings)
	warnings := step(t, c, o).Warnings
	require.Len(t, warnings, 1)
	assert.Contains(t, warnings[0], "disturbances.load: it has no value, and step 1 gives none")
	assert.Empty(t, step(t, c, o).Warnings)
}

func TestFirstCostsThatAreWorkedOutByHand(t *testing.T) {
	const swing = "horizon: 2, states: [x], inputs: {u: {min: 0, max: 0}}, dynamics: x+ = 1 - 2*x + u, " // x is 1, and then -1
	const once = "horizon: 1, states: [x], dynamics: x+ = x, "
	for text, want := range map[string]float64{
		swing + "constraints: {require: x >= 1.5 or x <= -1.5, soft: {cost: 1, shared: true}}":                    0.5,
		swing + "constraints: {require: x >= 1.5 or x <= -1.5, soft: {cost: 1}}":                                  1,
		swing + "constraints: {require: -step/4 <= x <= step/4, soft: {cost: 1, shared: true}}":                   0.75,
		swing + "constraints: {require: x <= 0.5 and u >= 0.75, soft: {weight: 1, shared: true}}":                 0.5625,
		swing + "constraints: {require: u >= 0.25 and x >= 0.5, soft: {cost: 1, shared: true}}":                   1.5,
		swing + "outputs: {y: {equals: x, min: -step/4, max: step/4, soft: {cost: 1, shared: true}}}":             0.75,
		swing + "constraints: {A: [[1], [-1]], max: [0.5, 0.75], soft: {cost: 1, shared: true}}":                  0.75,
		once + "inputs: {u: {type: integer, max: 0.3/0.1, cost: -1}}":                                             -3,
		once + "inputs: {u: {type: integer, min: 3*0.1/0.1, cost: 1}}":                                            3,
		once + "inputs: {u: {type: integer, values: [0, 0.3/0.1], cost: -1, initial: 0.3/0.1}}":                   -3,
		once + "inputs: {u: {values: [0, 0.1, 3*0.1], max: 0.3, cost: -1}}":                                       -0.3,
		once + "inputs: {u: {values: [0.3, 1], min: 3*0.1, cost: 1}}":                                             0.3,
		once + "inputs: {u: {min: 3*0.1, max: 0.3, cost: 1}}, constraints: 3*0.1 <= u <= 0.3":                     0.3,
		once + "inputs: {u: {min: floor(0.3/0.1) + mod(0.3, 0.1), cost: 1}}":                                      3,
		once + "inputs: {u: {type: binary}}, outputs: {y: {equals: 'abs(u - 0.7) + max(u, 0.5, 2*u)', cost: -1}}": -2.3,
	} {
		p := read(t, "{version: 1, "+text+"}")
		c := control(t, p, mpc.Options{})
		assert.InDelta(t, want, step(t, c, initial(p)).Objective, 1e-6, text)
		hurried, err := c.Step(stopped(), initial(p))
		require.NoError(t, err)
		assert.NotNil(t, hurried.Input, text)
	}
}

package codegen_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// draft is a random plant in the making, with two states x and y and an input u.
type draft struct {
	*rand.Rand
	horizon  int
	sections map[string][]string
	x, y, u  []string  // the entries of each
	push     [2]string // what is added to each state's equation
	noise    float64
}

func (d *draft) number(low, high float64) string {
	return fmt.Sprintf("%.2f", low+(high-low)*d.Float64())
}

func (d *draft) add(section, format string, args ...any) {
	d.sections[section] = append(d.sections[section], fmt.Sprintf(format, args...))
}

func (d *draft) pick(options ...string) string { return options[d.IntN(len(options))] }

// discreteFeatures leave a plant with nothing continuous to decide.
var discreteFeatures = []func(*draft){
	func(d *draft) {
		d.add("inputs", "b: {type: binary, %s}", d.pick("cost: 0.3", "weight: 0.4", "cost: -0.1", "rate: {cost: 0.2}", "rate: {weight: 0.2}",
			"min_up: 2, min_down: 3", "min_up: 3, start_cost: 0.2", "stop_cost: 0.3, cost: 0.1*sin(step)"))
		d.push[0] += " + " + d.number(-0.8, 0.8) + "*b"
	},
	func(d *draft) {
		d.add("inputs", "n: {type: integer, min: -2, max: 1, %s}", d.pick("weight: 0.1", "rate: {min: -1, max: 1}", "cost: 0.05, rate: {weight: 0.1}"))
		d.push[1] += " + 0.3*n"
	},
	func(d *draft) {
		d.add("inputs", "level: {values: [-0.5, 0, 0.8], %s}", d.pick("weight: 0.2", "cost: 0.1"))
		d.push[0] += " + 0.4*level"
	},
	func(d *draft) {
		d.add("switches", "region: {inside: {when: x <= 0.6, dynamics: y+ = 0.5*y + 0.2*x + u}, outside: {when: x >= 0.6, dynamics: y+ = 0.9*y - 0.1 + 0.5*u%s}}", d.pick("", ", cost: 0.2", ", min_up: 1"))
	},
	func(d *draft) {
		d.add("constraints", "- {require: x <= -0.4 or x >= 0.3 or y >= 0.5%s}", d.pick("", ", soft: 20", ", soft: {cost: 3}", ", soft: {weight: 5, shared: true}"))
	},
	func(d *draft) {
		d.add("outputs", "hot: {equals: x >= %s, %s}", d.number(0, 1), d.pick("cost: 0.3", "start_cost: 0.2", "cost: -0.1"))
		d.push[1] += d.pick("", " - 0.2*hot", " + 0.2*prev(hot)")
	},
	func(d *draft) {
		d.add("outputs", "miss: {equals: abs(y - 0.4), %s}", d.pick("cost: 0.5", "weight: 1", "max: 4"))
	},
	func(d *draft) { d.push[0] += " + 0.2*" + d.pick("max(0, y)", "min(y, 0.3)", "abs(y)") },
	func(d *draft) { d.push[0] += " + 0.2*prev(" + d.pick("u", "y", "u, 2") + ")" },
	func(d *draft) {
		d.add("disturbances", "w: {value: %s%s}", d.pick("0.2*sin(step/2)", "[0, 0.1, -0.2, 0.3]", "{0: 0.1, 4: -0.1*mod(step, 3)}"), d.pick("", ", preview: 1", ", estimate: 0.5"))
		d.push[1] += " + w"
	},
	func(d *draft) {
		d.y = append(d.y, d.pick("reference: cos(step/3)", "reference: {0: 0.5, 5: -0.5}, preview: 0", "reference: 0.1*ahead"))
	},
	func(d *draft) {
		d.add("constraints", "- {require: x + y <= %s, soft: %s}", d.pick("0.8", "0.5 + 0.3*(step >= 4)"), d.pick("30", "{cost: 2}", "{weight: 9, cost: 1}", "{cost: 4, shared: true}"))
	},
	func(d *draft) { d.sections[""] = append(d.sections[""], "control_horizon: "+d.pick("2", "[1, 2]")) },
	func(d *draft) {
		d.add("terminal", "%s", d.pick("weight: 3", "cost: -0.3*x", "constraints: [x <= 1.5]"))
	},
	func(d *draft) {
		d.add("auxiliaries", "z: {min: -9, max: 9}")
		d.add("auxiliaries", "flag: {type: binary}")
		d.add("constraints", "- {if: flag, then: [y >= 0, z = 0.3*y], else: [y <= 0, z = -0.1]}")
		d.push[0] += " + z"
	},
	func(d *draft) {
		d.add("measurements", "sensor: {equals: x, noise: 0.02}")
		d.add("measurements", "other: {equals: x + y, noise: 0.05}")
	},
	func(d *draft) { d.noise = 0.05 },
}

var continuousFeatures = []func(*draft){
	func(d *draft) {
		d.add("inputs", "v: {min: 0, max: 1, %s}", d.pick("cost: 0.2", "weight: 1, cost: 0.1", "rate: {cost: 0.1}"))
		d.add("inputs", "on: {type: binary%s}", d.pick("", ", cost: 0.1", ", min_up: 2", ", start_cost: 0.1, min_down: 2"))
		d.add("constraints", "- 0.3*on <= v")
		d.add("constraints", "- v <= on")
		d.push[0] += " - 0.5*v"
	},
	func(d *draft) {
		d.add("inputs", "dead: {values: [[-1, -0.4], 0, [0.4, 1]], weight: 0.1}")
		d.push[0] += " + 0.3*dead"
	},
	func(d *draft) {
		d.add("inputs", "gear: {type: integer, min: 0, max: 40, weight: 0.01%s}", d.pick("", ", discrete_horizon: 2"))
		d.push[1] += " + 0.05*gear"
	},
	func(d *draft) {
		d.add("inputs", "gate: {type: binary}")
		d.push[1] += " - 0.4*gate*x"
	},
	func(d *draft) {
		d.u = append(d.u, d.pick("rate: {min: -0.5, max: 0.5}", "rate: {weight: 1}", "safe: -0.2*y"))
	},
	func(d *draft) {
		d.add("constraints", "- %s", d.pick("abs(u) <= 0.9 - 0.1*sin(step)", "abs(u) + abs(y) <= 4", "max(x, y) <= 3.5"))
	},
	func(d *draft) { d.x = append(d.x, "cost: 0.2*cos(step)") },
}

// randomPlant returns a small plant with a few features of the language, and the noise to simulate it with.
// One in three has nothing continuous to decide.
func randomPlant(seed uint64) (text string, noise float64) {
	d := &draft{Rand: rand.New(rand.NewPCG(seed, 20)), sections: map[string][]string{}}
	features, discrete := discreteFeatures, seed%3 == 0
	d.horizon, d.u = 3+d.IntN(3), []string{"type: integer, min: -1, max: 1, weight: 0.2"}
	if !discrete {
		features = slices.Concat(features, continuousFeatures)
		d.u = []string{"min: -1, max: 1", d.pick("weight: 0.3", "weight: 0.01", "cost: 0.05")}
	}
	d.x = []string{"min: -5, max: 5, initial: " + d.number(-2, 2), "weight: " + d.pick("1", "2", "0")}
	d.y = []string{"min: -5, max: 5, initial: " + d.number(-2, 2), "weight: " + d.pick("1", "0.5", "1 + 0.5*ahead")}
	for _, i := range d.Perm(len(features))[:1+d.IntN(4)] {
		features[i](d)
	}
	d.add("states", "x: {%s}", strings.Join(d.x, ", "))
	d.add("states", "y: {%s}", strings.Join(d.y, ", "))
	d.add("inputs", "u: {%s}", strings.Join(d.u, ", "))
	d.add("dynamics", "- x+ = %s*x + %s*y%s", d.number(0.5, 1), d.number(0.1, 0.4), d.push[0])
	d.add("dynamics", "- y+ = %s*x + %s*y + 0.6*u%s", d.number(-0.4, 0), d.number(0.6, 1.05), d.push[1])

	text = fmt.Sprintf("version: 1\nhorizon: %d\nsteps: 12\n%s\n", d.horizon, strings.Join(d.sections[""], "\n"))
	for section := range strings.FieldsSeq("states inputs auxiliaries disturbances outputs measurements dynamics switches constraints terminal") {
		if entries := d.sections[section]; entries != nil {
			text += section + ":\n  " + strings.Join(entries, "\n  ") + "\n"
		}
	}
	return text, d.noise
}

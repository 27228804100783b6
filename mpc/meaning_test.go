package mpc_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/mpc"
)

// meaning is a plant whose decisions are all discrete, beside what its file says in plain Go.
type meaning struct {
	file    string
	choices [][]float64 // for each input, and then for each switch whose mode is free
	// stage returns the next state, and the cost of the stage or +Inf if it breaks a limit.
	stage func(r *run) (next []float64, cost float64)
	past  [][]float64 // the decisions before step 0, the oldest first; zeros if nil
}

// run is the states and decisions up to a stage, those of earlier steps included.
type run struct {
	states, decisions [][]float64
	now, ahead        int
	final             bool
}

func back(values [][]float64, i, lag int) float64 { return values[max(0, len(values)-1-lag)][i] }

func (r *run) x(i, lag int) float64 { return back(r.states, i, lag) }
func (r *run) u(i, lag int) float64 { return back(r.decisions, i, lag) }
func (r *run) step() float64        { return float64(r.now + r.ahead) }

// dwells reports whether a value that has just changed had stayed for long enough.
func dwells(on func(lag int) bool, up, down int) bool {
	least := down
	if on(1) {
		least = up
	}
	for lag := 2; lag <= least && on(0) != on(1); lag++ {
		if on(lag) != on(1) {
			return false
		}
	}
	return true
}

func is(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func unless(limits ...bool) float64 {
	if slices.Contains(limits, false) {
		return math.Inf(1)
	}
	return 0
}

func square(v float64) float64 { return v * v }

var (
	bit  = []float64{0, 1}
	trit = []float64{-1, 0, 1}
)

var meanings = map[string]meaning{
	"data in costs, weights and limits": {file: `
horizon: 4
sample_time: 0.5
states:
  x: {weight: 0.8^ahead, reference: price - 1, cost: [0.3, -0.2, 0.1], min: {0: -3, 3: -1 - price, 6: -inf}, max: 1.5 + sin(time)}
inputs:
  u: {type: integer, min: -1, max: [1, 1, 0, 1], cost: price, weight: price^2/4, rate: {max: 1 + (step >= 2), weight: time/9, cost: price/5}}
outputs:
  y: {equals: price*x, min: -price/2, max: time/3, soft: {weight: 1 + ahead, cost: price}}
disturbances: {price: {value: 1 + cos(step)/2}}
dynamics: x+ = 0.9*x + u
terminal: {cost: price*x/3}`,
		choices: [][]float64{trit},
		stage: func(r *run) ([]float64, float64) {
			price, later := 1+math.Cos(r.step())/2, 1+math.Cos(r.step()+1)/2
			u, change, next := r.u(0, 0), r.u(0, 0)-r.u(0, 1), r.step()+1
			x := 0.9*r.x(0, 0) + u
			least := []float64{-3, -1 - later, math.Inf(-1)}[min(2, int(next)/3)]
			excess := max(0, -later/2-later*x, later*x-next/6)
			return []float64{x}, math.Pow(0.8, float64(r.ahead+1))*square(x-later+1) + []float64{0.3, -0.2, 0.1}[min(2, int(next))]*x +
				price*u + square(price*u)/4 + r.step()/18*square(change) + price/5*math.Abs(change) +
				float64(2+r.ahead)*square(excess) + later*excess + is(r.final)*later*x/3 +
				unless(x >= least, x <= 1.5+math.Sin(next/2), u <= 1-is(r.step() == 2), change <= 1+is(r.step() >= 2))
		}},
	"data in sampled dynamics": {file: `
horizon: 3
sample_time: 0.5
states: {x: {weight: 1, reference: 1}, y: {weight: 0.5}}
inputs: {u: {type: integer, min: -1, max: 1}}
disturbances: {leak: {value: 1 + sin(step)/2}}
dynamics: {time: continuous, A: [[-leak, 0], [1, 0]], B: [[2/leak], [0]], offset: [0, time/4]}`,
		choices: [][]float64{trit},
		stage: func(r *run) ([]float64, float64) {
			leak := 1 + math.Sin(r.step())/2
			rest, decay := 2*r.u(0, 0)/leak/leak, math.Exp(-leak/2)
			x, y := rest+(r.x(0, 0)-rest)*decay, r.x(1, 0)+rest/2+(r.x(0, 0)-rest)*(1-decay)/leak+r.step()/16
			return []float64{x, y}, square(x-1) + square(y)/2
		}},
	"dwell times and switching costs": {file: `
horizon: 6
states: {x: {weight: 1, reference: 2*sin(step)}}
inputs: {on: {type: binary, min_up: 3, min_down: 2, start_cost: 0.4, stop_cost: 0.5*cos(step)}}
dynamics: x+ = 0.5*x + 2*on - 1
history: {on: [1, 0]}`,
		choices: [][]float64{bit}, past: [][]float64{{0}, {1}},
		stage: func(r *run) ([]float64, float64) {
			x, change := 0.5*r.x(0, 0)+2*r.u(0, 0)-1, r.u(0, 0)-r.u(0, 1)
			return []float64{x}, square(x-2*math.Sin(r.step()+1)) + 0.4*is(change > 0) + 0.5*math.Cos(r.step())*is(change < 0) +
				unless(dwells(func(lag int) bool { return r.u(0, lag) == 1 }, 3, 2))
		}},
	"modes with costs and dwell times": {file: `
horizon: 4
states: {x: {weight: 1, reference: 2*sin(step)}}
inputs: {u: {type: binary, cost: 0.1}}
switches:
  drive:
    idle: {dynamics: x+ = 0.5*x, stop_cost: 0.2}
    up: {dynamics: x+ = 0.9*x + 1 + u, min_up: 2, cost: 0.3 + step/20, start_cost: -0.1}
    down: {dynamics: x+ = x - 1.5, min_down: 3}
constraints: [not (drive.down and prev(drive.up)), {if: drive.idle, then: u <= 0}]
history: {drive.up: [1, 0], drive.down: [0, 1]}`,
		choices: [][]float64{bit, {0, 1, 2}}, past: [][]float64{{0, 2}, {0, 1}},
		stage: func(r *run) ([]float64, float64) {
			in := func(mode float64) func(int) bool { return func(lag int) bool { return r.u(1, lag) == mode } }
			idle, up, down := in(0), in(1), in(2)
			x := []float64{0.5 * r.x(0, 0), 0.9*r.x(0, 0) + 1 + r.u(0, 0), r.x(0, 0) - 1.5}[int(r.u(1, 0))]
			return []float64{x}, square(x-2*math.Sin(r.step()+1)) + 0.1*r.u(0, 0) + 0.2*is(idle(1) && !idle(0)) +
				(0.3+r.step()/20)*is(up(0)) - 0.1*is(up(0) && !up(1)) +
				unless(dwells(up, 2, 1), dwells(down, 1, 3), !(down(0) && up(1)), !idle(0) || r.u(0, 0) == 0)
		}},
	"the past": {file: `
horizon: 4
states: {x: {weight: 1, reference: 1}}
inputs: {u: {type: integer, min: -1, max: 1, weight: 0.1}}
disturbances: {d: {value: sin(step)}}
outputs: {rise: {equals: x - prev(x, 2), weight: 0.2}, busy: {equals: prev(abs(u) >= 1, 2) and u = 0, cost: 0.3}}
dynamics: x+ = 0.6*x + prev(u, 2) + 0.2*prev(x) + prev(d*u, 3)/4 + prev(d)/3
constraints: -2 <= u + prev(u) + prev(prev(u)) <= 1`,
		choices: [][]float64{trit},
		stage: func(r *run) ([]float64, float64) {
			d := func(lag float64) float64 { return math.Sin(max(0, r.step()-lag)) }
			x, sum := 0.6*r.x(0, 0)+r.u(0, 2)+0.2*r.x(0, 1)+d(3)*r.u(0, 3)/4+d(1)/3, r.u(0, 0)+r.u(0, 1)+r.u(0, 2)
			return []float64{x}, square(x-1) + 0.1*square(r.u(0, 0)) + 0.2*square(x-r.x(0, 1)) +
				0.3*is(r.u(0, 2) != 0 && r.u(0, 0) == 0) + unless(sum >= -2, sum <= 1)
		}},
	"conditions": {file: `
horizon: 3
states: {x: {weight: 1, reference: sin(step)}, y: {min: -4, max: 4, weight: 0.3}}
inputs: {u: {type: integer, min: -1, max: 1}, on: {type: binary, cost: -0.2}}
outputs:
  hot: x >= 0.5
  cool: {equals: hot or y > 1 and not x < -0.5, cost: 0.15}
  lucky: {equals: -0.3 <= x + y <= 0.4, cost: -0.5}
dynamics: [x+ = 0.8*x + 0.7*u - 0.4*cool, y+ = 0.5*y + 1.3*on*x - 0.6*(u = -1) + (1 + on)*y/9]
constraints:
  - x <= -0.2 or x >= 0.1 or y >= 0 and y <= 2
  - {require: y <= -0.5 or y >= 0.5, soft: 2}
  - if: hot and step > 1
    then: [{if: on, then: u < 1 and (y <= 1 or y >= 1.5), else: not u = 0}]
    else: on or u >= 0 or prev(on)`,
		choices: [][]float64{trit, bit},
		stage: func(r *run) ([]float64, float64) {
			cool := func(x, y float64) float64 { return is(x >= 0.5 || y > 1 && x >= -0.5) }
			x0, y0, u, on := r.x(0, 0), r.x(1, 0), r.u(0, 0), r.u(1, 0)
			x, y := 0.8*x0+0.7*u-0.4*cool(x0, y0), 0.5*y0+1.3*on*x0-0.6*is(u == -1)+(1+on)*y0/9
			allowed := on == 1 || u >= 0 || r.u(1, 1) == 1
			if x0 >= 0.5 && r.step() > 1 {
				allowed = on == 1 && u < 1 && (y0 <= 1 || y0 >= 1.5) || on == 0 && u != 0
			}
			return []float64{x, y}, square(x-math.Sin(r.step()+1)) + 0.3*y*y - 0.2*on + 0.15*cool(x, y) - 0.5*is(x+y >= -0.3 && x+y <= 0.4) +
				2*square(max(0, 0.5-math.Abs(y))) + unless(allowed, math.Abs(y) <= 4, x <= -0.2 || x >= 0.1 || y >= 0 && y <= 2)
		}},
	"abs, min and max": {file: `
horizon: 3
states: {x: {min: -9, max: 9}, y: {min: -9, max: 9, weight: 0.2}}
inputs: {u: {values: [-1, 0.25, 1.5]}}
outputs:
  far: {equals: abs(x - 1), cost: cos(step)}
  over: {equals: max(0, x - 0.5, y), weight: 1}
  under: {equals: min(x, u), cost: 0.3}
dynamics: [x+ = 0.7*x + min(max(u + y, -1), 1), y+ = abs(x)/2 - abs(y - u)/3]
constraints: [abs(x) >= 0.15, max(x, y) <= 2.5]
terminal: {cost: -abs(y)/4}`,
		choices: [][]float64{{-1, 0.25, 1.5}},
		stage: func(r *run) ([]float64, float64) {
			x0, y0, u := r.x(0, 0), r.x(1, 0), r.u(0, 0)
			x, y := 0.7*x0+min(max(u+y0, -1), 1), math.Abs(x0)/2-math.Abs(y0-u)/3
			return []float64{x, y}, 0.2*y*y + math.Cos(r.step()+1)*math.Abs(x-1) + square(max(0, x-0.5, y)) + 0.3*min(x0, u) -
				is(r.final)*math.Abs(y)/4 + unless(math.Abs(x) >= 0.15, max(x, y) <= 2.5)
		}},
	"values and blocks": {file: `
horizon: 5
control_horizon: [1, 2, 1]
states: {x: {weight: 1, reference: 2*sin(step)}}
inputs:
  u: {type: integer, values: [-2, [1, 2]], rate: {weight: 0.1}}
  v: {values: [0, 0.7], control_horizon: 2}
outputs: {running: {equals: u > 0, min_up: 2}}
dynamics: x+ = 0.5*x + u/2 - v`,
		choices: [][]float64{{-2, 1, 2}, {0, 0.7}},
		stage: func(r *run) ([]float64, float64) {
			x, change := 0.5*r.x(0, 0)+r.u(0, 0)/2-r.u(1, 0), r.u(0, 0)-r.u(0, 1)
			return []float64{x}, square(x-2*math.Sin(r.step()+1)) + 0.1*square(change) + unless(
				change == 0 || r.ahead != 2 && r.ahead != 4, r.ahead < 2 || r.u(1, 0) == r.u(1, 1),
				dwells(func(lag int) bool { return r.u(0, lag) > 0 }, 2, 1))
		}},
	"switches that act on each other's states": {file: `
horizon: 3
sample_time: 0.5
parameters: {gain: [1, 2], n: 2}
repeat: {i: 1..n, j: i + 1..n}
states: {x$i: {weight: $i, reference: sin(step + $i)}, total: {weight: 0.1}}
inputs: {u$i: {type: binary}}
outputs: {apart$i$j: {equals: x$i - x$j, weight: 0.3}}
dynamics: total' = sum(x$i)
switches:
  side$i:
    low: {when: x$i <= 0, dynamics: x$i' = gain$i*(3*u$i - 1)}
    high: {when: x$i >= 0, dynamics: x$i' = u$i - 1.5}`,
		choices: [][]float64{bit, bit},
		stage: func(r *run) ([]float64, float64) {
			next, cost := []float64{0, 0, r.x(2, 0)}, 0.0
			for i, gain := range []float64{1, 2} {
				speed := r.u(i, 0) - 1.5
				if r.x(i, 0) < 0 {
					speed = gain * (3*r.u(i, 0) - 1)
				}
				next[i], next[2] = r.x(i, 0)+speed/2, next[2]+r.x(i, 0)/2+speed/8
				cost += gain * square(next[i]-math.Sin(r.step()+1+gain))
			}
			return next, cost + 0.1*square(next[2]) + 0.3*square(next[0]-next[1])
		}},
}

// least returns the least cost of the stages from r.ahead on, over all decisions or over those given.
func (m meaning) least(r run, horizon int, given [][]float64) float64 {
	if r.ahead == horizon {
		return 0
	}
	options := [][]float64{nil}
	for _, values := range m.choices {
		var longer [][]float64
		for _, option := range options {
			for _, v := range values {
				longer = append(longer, append(slices.Clone(option), v))
			}
		}
		options = longer
	}
	if given != nil {
		options = given[r.ahead : r.ahead+1]
	}
	best := math.Inf(1)
	for _, decision := range options {
		on := r
		on.decisions, on.final = append(slices.Clip(r.decisions), decision), r.ahead == horizon-1
		if next, cost := m.stage(&on); !math.IsInf(cost, 1) {
			on.states, on.ahead = append(slices.Clip(r.states), next), r.ahead+1
			best = min(best, cost+m.least(on, horizon, given))
		}
	}
	return best
}

func (m meaning) decisionsOf(plan mpc.Plan) (decisions [][]float64) {
	for k, input := range plan.Inputs {
		decision := slices.Clone(input)
		for _, mode := range plan.Modes[k] {
			decision = append(decision, float64(mode))
		}
		for i, values := range m.choices { // rid of the solver's rounding
			if at := slices.IndexFunc(values, func(v float64) bool { return math.Abs(v-decision[i]) < 1e-6 }); at >= 0 {
				decision[i] = values[at]
			}
		}
		decisions = append(decisions, decision[:len(m.choices)])
	}
	return decisions
}

// Each controller runs its own loop, from random states. A hurried one need not find the optimum,
// but its plan must be feasible, and cost no more than it says.
func TestEachConstructMeansWhatItSays(t *testing.T) {
	for name, m := range meanings {
		for _, kind := range []string{"warm", "cold", "hurried"} {
			t.Run(name+"/"+kind, func(t *testing.T) {
				p := read(t, "version: 1"+m.file)
				c, random, plans := control(t, p, mpc.Options{Cold: kind == "cold"}), rand.New(rand.NewPCG(7, 7)), 0
				for range 3 {
					c.Reset()
					plans += m.checkLoop(t, p, c, random, kind != "hurried")
				}
				assert.Greater(t, plans, map[bool]int{false: 9, true: 3}[kind == "hurried"], "the first step of a loop is never hurried")
			})
		}
	}
}

func (m meaning) checkLoop(t *testing.T, p *mpc.Plant, c *mpc.Controller, random *rand.Rand, optimal bool) (plans int) {
	// Costs of both signs can cancel, but their errors within the solver's tolerance do not.
	same := func(want, got float64) bool {
		return want == got || math.Abs(want-got) <= 2e-6*(1+math.Abs(got)) && !math.IsInf(got, 0)
	}
	r := run{states: [][]float64{initial(p).State}, decisions: m.past}
	if m.past == nil {
		r.decisions = [][]float64{make([]float64, len(m.choices))}
	}
	for state := initial(p).State; r.now < 8; r.now++ {
		for i := range state {
			state[i] += 0.3 * random.NormFloat64()
		}
		r.states = append(r.states, state)
		o, want := mpc.Observation{State: state}, m.least(r, p.Horizon, nil)
		if optimal {
			exported, err := c.Model(o)
			require.NoError(t, err)
			got := optimum(t, exported)
			assert.True(t, same(want, got), "step %d costs %v, but %v as exported", r.now, want, got)
		}
		ctx := t.Context()
		if !optimal && r.now > 0 {
			ctx = stopped()
		}
		plan, err := c.Step(ctx, o)
		require.NoError(t, err)
		if optimal {
			assert.True(t, same(want, plan.Objective), "step %d costs %v, not %v (%v)", r.now, want, plan.Objective, plan.Status)
		}
		if plan.Input == nil {
			break
		}
		decisions := m.decisionsOf(plan)
		assert.LessOrEqual(t, m.least(r, p.Horizon, decisions), plan.Objective+1e-5, "the plan of step %d", r.now)
		r.decisions = append(slices.Clip(r.decisions), decisions[0])
		state, _ = m.stage(&r)
		assert.InDeltaSlice(t, state, plan.States[1], 2e-6)
		plans++
	}
	return plans
}

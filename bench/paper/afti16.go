package main

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/daqp"
)

// The AFTI-16 aircraft and its controller. Angles are in degrees.
const (
	states, inputs = 4, 2
	attack, pitch  = 1, 3 // the outputs, as indices of the state

	samplingTime = 0.05
	inputLimit   = 25
	attackLimit  = 0.5

	attackWeight = 100
	pitchWeight  = 100.0 / (200 * 200)
	moveWeight   = 0.01 / (50 * 50)
	slackWeight  = 1e5

	pitchReference = 10
	flightSteps    = 200
	stepsPerSwitch = 50 // of the reference's sign
)

// dynamics returns [A B] of x⁺ = Ax + Bu, sampled with a zero-order hold.
func dynamics() *mat.Dense {
	continuous := mat.NewDense(states+inputs, states+inputs, []float64{
		-0.0151, -60.5651, 0, -32.174, -2.516, -13.136,
		-0.0001, -1.3411, 0.9929, 0, -0.1689, -0.2514,
		0.00018, 43.2541, -0.86939, 0, -17.251, -1.5766,
		0, 0, 1, 0, 0, 0,
		0, 0, 0, 0, 0, 0,
		0, 0, 0, 0, 0, 0,
	})
	continuous.Scale(samplingTime, continuous)
	var sampled mat.Dense
	sampled.Exp(continuous)
	return mat.DenseCopyOf(sampled.Slice(0, states, 0, states+inputs))
}

// controller is the condensed MPC problem. Its variables are the N pairs of inputs, then the slack.
// Its parameters are the state, the last inputs and the pitch reference.
type controller struct {
	family
	costGain *mat.Dense // f = costGain·parameters
	drift    *mat.Dense // the angles of attack under zero inputs are drift·parameters
}

const parameters = states + inputs + 1

func newController(horizon int) *controller {
	n := inputs*horizon + 1
	slack, lastInput, reference := n-1, n+states, n+states+inputs
	c := &controller{family: family{a: mat.NewDense(2*horizon, n, nil)}, drift: mat.NewDense(horizon, parameters, nil)}

	// Every quantity is a row of coefficients on the variables, then the parameters.
	width := n + parameters
	cost := mat.NewSymDense(width, nil)
	penalise := func(weight float64, row []float64, terms map[int]float64) {
		residual := make([]float64, width)
		copy(residual, row)
		for j, coefficient := range terms {
			residual[j] += coefficient
		}
		cost.SymRankOne(cost, 2*weight, mat.NewVecDense(width, residual))
	}
	penalise(slackWeight, nil, map[int]float64{slack: 1})
	ab, state := dynamics(), mat.NewDense(states, width, nil)
	for i := range states {
		state.Set(i, n+i, 1)
	}
	for k := range horizon {
		applied := mat.NewDense(inputs, width, nil)
		for i := range inputs {
			applied.Set(i, inputs*k+i, 1)
			penalise(moveWeight, applied.RawRowView(i), map[int]float64{lastInput + i: -1})
		}
		lastInput = inputs * k
		var stacked mat.Dense
		stacked.Stack(state, applied)
		state.Mul(ab, &stacked)
		penalise(attackWeight, state.RawRowView(attack), nil)
		penalise(pitchWeight, state.RawRowView(pitch), map[int]float64{reference: -1})
		for side, sign := range []float64{-1, 1} {
			c.a.SetRow(side*horizon+k, state.RawRowView(attack)[:n])
			c.a.Set(side*horizon+k, slack, sign)
		}
		c.drift.SetRow(k, state.RawRowView(attack)[n:])
	}
	whole := mat.DenseCopyOf(cost)
	c.h, c.costGain = mat.DenseCopyOf(whole.Slice(0, n, 0, n)), mat.DenseCopyOf(whole.Slice(0, n, n, width))
	return c
}

func (c *controller) stepAt(theta []float64) step {
	rows, n := c.a.Dims()
	s := step{f: make([]float64, n), lower: infinities(-1, n+rows), upper: infinities(1, n+rows)}
	for j := range n {
		s.f[j] = floats.Dot(c.costGain.RawRowView(j), theta)
	}
	for j := range n - 1 {
		s.lower[j], s.upper[j] = -inputLimit, inputLimit
	}
	for k := range rows / 2 {
		drift := floats.Dot(c.drift.RawRowView(k), theta)
		s.upper[n+k], s.lower[n+rows/2+k] = attackLimit-drift, -attackLimit-drift
	}
	return s
}

// fly closes the loop with package daqp, and keeps each step's QP so that every solver meets
// the same ones. It returns the state after each step.
func (c *controller) fly(ctx context.Context) ([][]float64, error) {
	ab, theta := dynamics(), make([]float64, parameters)
	instance, err := daqp.New(c.problem(c.stepAt(theta)), daqp.Settings{})
	if err != nil {
		return nil, err
	}
	var trajectory [][]float64
	for k := range flightSteps {
		theta[parameters-1] = float64(pitchReference * (1 - k/stepsPerSwitch%2*2))
		c.steps = append(c.steps, c.stepAt(theta))
		if err := load(instance, c.steps[k]); err != nil {
			return nil, err
		}
		result, err := instance.Solve(ctx)
		if err != nil {
			return nil, err
		}
		if result.Status != daqp.Optimal {
			return nil, fmt.Errorf("step %d of the flight ended with status %v", k, result.Status)
		}
		copy(theta[states:], result.X[:inputs])
		next := mat.NewVecDense(states, nil)
		next.MulVec(ab, mat.NewVecDense(states+inputs, theta[:states+inputs]))
		copy(theta, next.RawVector().Data)
		trajectory = append(trajectory, next.RawVector().Data)
	}
	return trajectory, nil
}

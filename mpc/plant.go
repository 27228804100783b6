// Package mpc turns the description of a hybrid plant into a model predictive controller
// that solves one MIQP a step.
//
// Fill in a [Plant], or [ReadFile] one. [New] builds and factorises the problem once, and
// [Controller.Step] then minimises, over the horizon N,
//
//	Σ_{k=0}^{N-1} cost(u[k], z[k]) + cost(x[k+1])
//
// from the measured state x[0]. There is no factor one half. Whatever is said of states alone applies
// to x[1..N]; whatever involves an input or an auxiliary applies at k = 0..N-1.
//
// Expressions are text in the signals' names: "100*gap + 10*(v1 - v2)", "price*grid", "on and prev(level) <= 3".
// Their coefficients may be any data: parameters, time and disturbances. docs/mpc.md leads to the full reference.
//
// The types that describe a plant are declared in [spec], where each field is documented:
//
//	go doc github.com/miqp/miqp/mpc/internal/spec Signal
package mpc

import "github.com/miqp/miqp/mpc/internal/spec"

// Plant describes a system and what its controller should achieve. Its fields are those of a plant file.
// Its method Warnings returns the places in the file that may not say what was meant.
type Plant = spec.Plant

// The signals of a plant.
type (
	// Signal is a state, input, auxiliary or output. It costs Weight*(value - Reference)² + Cost*value a step.
	Signal = spec.Signal
	// Disturbance is a known signal that the controller cannot change.
	Disturbance = spec.Disturbance
	// Type says which values a signal takes.
	Type = spec.Type
	// Range is the numbers from Min to Max, which may be equal.
	Range = spec.Range
	// Rate limits an input's change Δu = u[k] - u[k-1], and charges Weight*Δu² + Cost*|Δu| for it.
	Rate = spec.Rate
	// Penalty makes a limit soft: a violation s costs Weight*s² + Cost*s.
	Penalty = spec.Penalty
	// Switching gives a binary signal or a mode its dwell times, and its costs of starting and stopping.
	Switching = spec.Switching
)

// The types of signal.
const (
	Continuous = spec.Continuous
	Binary     = spec.Binary
	Integer    = spec.Integer
)

// The numbers that change from step to step.
type (
	// Profile gives a reference or disturbance at each step, counted from zero. Nil is zero throughout.
	Profile = spec.Profile
	// Formula is an expression in parameters, disturbances, "time", "step" and "ahead".
	Formula = spec.Formula
	// Datum is a [Profile] or a [Formula].
	Datum = spec.Datum
	// Varying replaces the numbers of the same names in the struct that holds it.
	Varying = spec.Varying
)

// What relates the signals.
type (
	// Dynamics is given by Equations, such as "x' = u - x", or by Matrices.
	Dynamics = spec.Dynamics
	// StageDynamics is the matrices and the offset of one stage, as an [Observation] may give them.
	StageDynamics = spec.StageDynamics
	// Sampling is how dynamics in continuous time become discrete.
	Sampling = spec.Sampling
	// Matrices stands for A x + B u + Bz z + Bd d: the states, inputs, auxiliaries and disturbances.
	Matrices = spec.Matrices
	// Constraint is given by a condition to Require, such as "x <= 2 or y >= 5", or by Matrices with Min and Max.
	Constraint = spec.Constraint
	// Switch is in exactly one of its Modes at each step.
	Switch = spec.Switch
	// Mode is one alternative of a [Switch], with its region, dynamics and cost.
	Mode = spec.Mode
	// Terminal is the weight, the cost and the constraints of the last predicted state.
	Terminal = spec.Terminal
)

// The methods of sampling.
const (
	ZeroOrderHold = spec.ZeroOrderHold // exact, for inputs that are constant over a step
	Euler         = spec.Euler         // explicit Euler
)

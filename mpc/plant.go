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
package mpc

import (
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/mpc/internal/spec"
)

// Plant describes a system and what its controller should achieve. The fields are those of a plant file.
type Plant struct {
	Name string
	// Parameters are named constants for use in expressions.
	Parameters map[string]float64
	// SampleTime is needed by dynamics in continuous time, and otherwise only labels plots.
	SampleTime float64
	Sampling   Sampling
	// Horizon is N, in steps. The inputs are held after ControlHorizon moves; zero means N.
	Horizon, ControlHorizon int
	// Blocks, in place of ControlHorizon, are the numbers of steps for which each move is held. The last is held to the end.
	Blocks []int
	// Steps is the length of a simulation that asks for none. Zero means 50.
	Steps int

	States, Inputs []Signal
	// Auxiliaries are solved for like inputs but belong to the plant: contact forces, logic flags.
	Auxiliaries []Signal
	// Outputs name expressions. Each may use the outputs before it.
	Outputs      []Signal
	Disturbances []Disturbance
	// Measurements are the sensors, whose readings a step may be given in place of the state.
	Measurements []Measurement

	Dynamics    Dynamics
	Switches    []Switch
	Constraints []Constraint
	// Q and R weigh the states and inputs together, on top of each signal's own Weight.
	Q, R     mat.Matrix
	Terminal Terminal
	// History is the past before step 0, in the form of [Observation.History].
	History map[string][]float64

	source spec.Source
}

// Sampling is how dynamics in continuous time become discrete.
type Sampling uint8

// The methods of sampling.
const (
	ZeroOrderHold Sampling = iota // exact, for inputs that are constant over a step
	Euler                         // explicit Euler
)

// Type says which values a signal takes.
type Type uint8

// The types of signal.
const (
	Continuous Type = iota
	Binary
	Integer
)

// Profile gives a reference or disturbance at each step, counted from zero. Nil is zero throughout.
type Profile func(step int) float64

// Datum is a number that changes from step to step: a [Profile] or a [Formula].
type Datum interface{ isDatum() }

// Formula is an expression in parameters, disturbances, "time", "step", and "ahead", which counts the steps of the horizon.
// To give a number at run time, name a disturbance here and pass its values in the [Observation].
type Formula string

func (Profile) isDatum() {}
func (Formula) isDatum() {}

// Varying replaces the numbers of the same names in the struct that holds it. Those that the struct lacks must be nil.
type Varying struct {
	Min, Max, Weight, Cost, Reference, StartCost, StopCost Datum
}

// Switching applies to a binary signal, or to a mode.
type Switching struct {
	// MinUp and MinDown are the fewest steps for which it stays on once started, and off once stopped.
	MinUp, MinDown int
	// StartCost and StopCost are charged at each step at which it has changed from 0 to 1, and from 1 to 0.
	StartCost, StopCost float64
}

// Range is the numbers from Min to Max, which may be equal.
type Range struct{ Min, Max float64 }

// Signal is a state, input, auxiliary or output. It costs Weight*(value - Reference)² + Cost*value a step.
type Signal struct {
	Name string
	Unit string // for plots
	Type Type   // not for outputs
	// Equals is the expression of an output. A condition makes a binary one.
	Equals string
	// Initial is a state's value at step 0, or an input's value just before it.
	Initial float64
	// Min and Max are the limits; nil is none. They are hard unless Soft is set.
	Min, Max *float64
	Soft     *Penalty
	// Values, if set, confines the signal to one of these ranges at each step.
	Values []Range

	Weight, Cost float64
	Reference    Profile
	// Preview is how many steps ahead the controller may see Reference, which it takes to stay
	// constant from there. Nil is the whole horizon.
	Preview *int
	// Rate applies to the change of an input from one step to the next.
	Rate *Rate
	// Noise scales a simulation's noise on a continuous state. Nil is 1.
	Noise *float64

	Varying   Varying
	Switching Switching
	// Blocks replaces the plant's Blocks or ControlHorizon for this input.
	Blocks []int
	// DiscreteHorizon, if positive, lets an input that has a discrete Type or Values
	// take any value within its limits from so many steps ahead.
	DiscreteHorizon int
	// Safe is an input's value at a step that finds no plan: an expression in states, data and the past, such as "0".
	// If any input has one, those that have none are held.
	Safe string
	// ProcessNoise and Uncertainty tune the filter of a plant with Measurements. They are the standard deviations of
	// what the model misses of a continuous state in one step, and of the error in Initial. Nil is a default.
	ProcessNoise, Uncertainty *float64
}

// Rate limits an input's change Δu = u[k] - u[k-1], and charges Weight*Δu² + Cost*|Δu| for it.
type Rate struct {
	Min, Max     *float64
	Soft         *Penalty
	Weight, Cost float64
	Varying      Varying
}

// Penalty makes a limit soft: a violation s costs Weight*s² + Cost*s.
type Penalty struct {
	Weight, Cost float64
	// Shared charges once, for the worst violation over the horizon, in place of once a step.
	Shared  bool
	Varying Varying
}

// Disturbance is a known signal that the controller cannot change.
type Disturbance struct {
	Name, Unit string
	Value      Profile
	Preview    *int // as for a [Signal]
	// Estimate, from 0 to 1, is the gain of an integrating estimate that is added to the value. Each step
	// moves it by this share of what would have explained the error in the predicted state.
	// From a measurement, the filter estimates it, and the gain scales the default of ProcessNoise.
	Estimate float64
	// ProcessNoise and Uncertainty are as for a [Signal]: how far the estimate may drift in a step, and how far from zero it may begin.
	ProcessNoise, Uncertainty *float64
}

// Measurement is a sensor.
type Measurement struct {
	Name, Unit string
	// Equals is linear in the states and the estimated disturbances, and may use data and the past. Empty means the signal called Name.
	Equals string
	// Noise is the standard deviation of a reading's error.
	Noise float64
}

// Matrices stands for A x + B u + Bz z + Bd d: the states, inputs, auxiliaries and disturbances,
// each in the order of the plant. A nil matrix is zero.
type Matrices struct {
	A, B, Bz, Bd mat.Matrix
}

// Dynamics is given by Equations or by Matrices, not both.
type Dynamics struct {
	// Equations are of the form "x' = ..." for a derivative, or "x+ = ..." for the next value.
	Equations []string

	// Matrices plus Offset is the next state, or its derivative if ContinuousTime is set.
	Matrices
	Offset         []float64
	ContinuousTime bool
	// Varying lets each step replace the plant's matrices and offset, through [Observation.Dynamics].
	Varying bool

	offsetFormulas map[int]string // the entries of a file's offset that are not constant
}

// Constraint is given by Require or by Matrices, not both.
type Constraint struct {
	// Require is a condition, such as "battery + engine >= demand", "0 <= x - y <= 1" or "x <= 2 or y >= 5".
	Require string

	// Min <= Matrices <= Max, row by row. A nil side is absent.
	Matrices
	Min, Max []float64

	// If is a condition, such as "on" or "not on and level >= 3". The constraint then binds only while that holds.
	If   string
	Soft *Penalty

	fields spec.Fields // where a file has it
}

// Switch is in exactly one of its modes at each step. It describes piecewise-affine dynamics,
// or, when the modes only have regions, an either-or constraint such as an obstacle.
type Switch struct {
	Name  string
	Modes []Mode
}

// Mode is one alternative of a [Switch].
type Mode struct {
	Name string
	// When and Then both hold while the mode is active. By custom When is the mode's region and
	// Then sets auxiliaries. Where regions overlap, the controller chooses.
	When, Then []Constraint
	// Dynamics replaces the plant's, for the states that it covers. No two switches may cover the same state.
	Dynamics Dynamics
	// Cost is charged at each step in this mode.
	Cost      float64
	Switching Switching
	Varying   Varying
}

// Terminal applies to the last predicted state.
type Terminal struct {
	// Weight replaces the states' own weights and Q.
	Weight mat.Matrix
	// Riccati takes Weight from the infinite-horizon regulator that uses the continuous inputs.
	Riccati bool
	// Cost is an expression in the states, such as "-0.2*charge", that is added to the cost.
	Cost string
	// Constraints is the terminal set.
	Constraints []Constraint
}

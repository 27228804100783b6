// Package spec holds the description of a plant, as the reader makes it and the compiler takes it.
//
// Its types mirror those of package mpc field for field, and are documented there. They are declared twice
// because mpc imports the reader and the compiler, and its public types cannot move without a change of identity.
package spec

import "gonum.org/v1/gonum/mat"

// Plant mirrors mpc.Plant.
type Plant struct {
	Name                    string
	Parameters              map[string]float64
	SampleTime              float64
	Sampling                Sampling
	Horizon, ControlHorizon int
	Blocks                  []int
	Steps                   int
	States, Inputs          []Signal
	Auxiliaries             []Signal
	Outputs                 []Signal
	Disturbances            []Disturbance
	Measurements            []Measurement
	Dynamics                Dynamics
	Switches                []Switch
	Constraints             []Constraint
	Q, R                    mat.Matrix
	Terminal                Terminal
	History                 map[string][]float64
	Source                  Source
}

// Sampling mirrors mpc.Sampling.
type Sampling uint8

// The methods of sampling.
const (
	ZeroOrderHold Sampling = iota
	Euler
)

// Type mirrors mpc.Type.
type Type uint8

// The types of signal.
const (
	Continuous Type = iota
	Binary
	Integer
)

// Profile mirrors mpc.Profile.
type Profile func(step int) float64

// Datum is a [Profile], a [Formula], a [Series] or a [Schedule].
type Datum any

// Formula mirrors mpc.Formula.
type Formula string

// Varying mirrors mpc.Varying.
type Varying struct {
	Min, Max, Weight, Cost, Reference, StartCost, StopCost Datum
}

// Switching mirrors mpc.Switching.
type Switching struct {
	MinUp, MinDown      int
	StartCost, StopCost float64
}

// Range mirrors mpc.Range.
type Range struct{ Min, Max float64 }

// Signal mirrors mpc.Signal.
type Signal struct {
	Name                      string
	Unit                      string
	Type                      Type
	Equals                    string
	Initial                   float64
	Min, Max                  *float64
	Soft                      *Penalty
	Values                    []Range
	Weight, Cost              float64
	Reference                 Profile
	Preview                   *int
	Rate                      *Rate
	Noise                     *float64
	Varying                   Varying
	Switching                 Switching
	Blocks                    []int
	DiscreteHorizon           int
	Safe                      string
	ProcessNoise, Uncertainty *float64
}

// Rate mirrors mpc.Rate.
type Rate struct {
	Min, Max     *float64
	Soft         *Penalty
	Weight, Cost float64
	Varying      Varying
}

// Penalty mirrors mpc.Penalty.
type Penalty struct {
	Weight, Cost float64
	Shared       bool
	Varying      Varying
}

// Disturbance mirrors mpc.Disturbance.
type Disturbance struct {
	Name, Unit                string
	Value                     Profile
	Preview                   *int
	Estimate                  float64
	ProcessNoise, Uncertainty *float64
}

// Measurement mirrors mpc.Measurement.
type Measurement struct {
	Name, Unit, Equals string
	Noise              float64
}

// Matrices mirrors mpc.Matrices.
type Matrices struct {
	A, B, Bz, Bd mat.Matrix
}

// Dynamics mirrors mpc.Dynamics.
type Dynamics struct {
	Equations []string
	Matrices
	Offset         []float64
	ContinuousTime bool
	Varying        bool
	OffsetFormulas map[int]string // the entries of a file's offset that are not constant
}

// Constraint mirrors mpc.Constraint.
type Constraint struct {
	Require string
	Matrices
	Min, Max []float64
	If       string
	Soft     *Penalty
	Fields   Fields
}

// Switch mirrors mpc.Switch.
type Switch struct {
	Name  string
	Modes []Mode
}

// Mode mirrors mpc.Mode.
type Mode struct {
	Name       string
	When, Then []Constraint
	Dynamics   Dynamics
	Cost       float64
	Switching  Switching
	Varying    Varying
}

// Terminal mirrors mpc.Terminal.
type Terminal struct {
	Weight      mat.Matrix
	Riccati     bool
	Cost        string
	Constraints []Constraint
}

// StageDynamics mirrors mpc.StageDynamics.
type StageDynamics struct {
	Matrices
	Offset []float64
}

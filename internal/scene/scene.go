// Package scene describes what the reports of a closed loop need to know of a controller.
package scene

// Scene is what the plant's limits, references and regions are at one step.
type Scene struct {
	Signals []Marks    // for the states, inputs, auxiliaries and outputs, in that order
	Choices [][]Choice // for each plane that was asked for
}

// Marks is the limits of a signal, infinite if it has none, and its reference.
type Marks struct {
	Min, Max, Reference float64
	Binary              bool
}

// Plane is the names of the signals on the horizontal and the vertical axis.
type Plane [2]string

// Choice is some regions, in one of which a point must lie.
type Choice []Region

// Region is the points that lie in all of its half-planes.
type Region []HalfPlane

// HalfPlane is the points with X*x + Y*y <= Max.
type HalfPlane struct{ X, Y, Max float64 }

// Violations is how a soft limit has been kept over a run.
type Violations struct {
	Field, Text string
	Steps       int // at which it was broken
	Worst       float64
}

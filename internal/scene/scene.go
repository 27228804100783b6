// Package scene carries what a plot needs to know of each step from package mpc to the command line.
// It travels in the context of a simulation, so that none of it is part of the public API.
package scene

import "context"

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

// Watcher is shown the scene of each step, just before that step's sample is visited.
type Watcher struct {
	Planes []Plane
	See    func(Scene)
}

type key struct{}

// WithWatcher returns a context under which a simulation reports to w.
func WithWatcher(ctx context.Context, w *Watcher) context.Context {
	return context.WithValue(ctx, key{}, w)
}

// WatcherOf returns the watcher of a context, or nil.
func WatcherOf(ctx context.Context) *Watcher {
	w, _ := ctx.Value(key{}).(*Watcher)
	return w
}

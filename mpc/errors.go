package mpc

import (
	"errors"

	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/spec"
)

var (
	// ErrPlant matches every [*FieldError].
	ErrPlant = spec.ErrPlant
	// ErrObservation is wrapped by the errors that refuse an [Observation], or a profile's value.
	ErrObservation = compiled.ErrObservation
	// ErrNoPlan is wrapped by the error of a simulation that had no input left to apply.
	ErrNoPlan = errors.New("no feasible plan")
)

// FieldError is a mistake in the description of a plant. It has the File, the Line, the Field and the cause, Err.
type FieldError = spec.FieldError

package build

import (
	"github.com/miqp/miqp/internal/capacity"
	"github.com/miqp/miqp/internal/text/diag"
)

// A file may hold more than the solver takes, because it can still be converted, described and checked.
const (
	MaxVariables = 4 * capacity.MaxVariables
	MaxRows      = 4 * capacity.MaxRows
)

// What each part of a model takes at the peak of reading: with its reader's state, and the slack of growing slices.
const (
	variableBytes = 400
	rowBytes      = 500
	// TermBytes is for a term, a product, a member of a set or a point of a curve.
	TermBytes = 64
	noteBytes = 300
)

// CheckSize returns an error once the model has outgrown a limit. A reader calls it as it goes.
func (b *Builder) CheckSize(line int) error { return b.Reserve(line, 0, 0, 0) }

// Reserve charges for parts that are about to be added, and returns an error if they would pass a limit.
func (b *Builder) Reserve(line, variables, rows, terms int) error {
	switch {
	case len(b.Variables)+variables > MaxVariables:
		return diag.TooLarge(line, "the model has more than the limit of %d variables", MaxVariables)
	case len(b.Rows)+rows > MaxRows:
		return diag.TooLarge(line, "the model has more than the limit of %d rows", MaxRows)
	}
	b.Memory.Spend(variables*variableBytes + rows*rowBytes + terms*TermBytes)
	return b.Memory.Check(line)
}

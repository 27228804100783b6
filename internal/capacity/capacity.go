// Package capacity holds the size of the largest model that the solver takes. The readers' limits follow from it.
package capacity

// The limits on a model, before presolve.
const (
	MaxVariables = 250000
	MaxRows      = 750000
)

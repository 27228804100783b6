package build

// What each part of a model takes at the peak of reading: with its reader's state, and the slack of growing slices.
const (
	variableBytes = 400
	rowBytes      = 500
	// TermBytes is for a term, a product, a member of a set or a point of a curve.
	TermBytes = 64
	noteBytes = 300
)

// CheckSize returns an error once the model has outgrown the memory. A reader calls it as it goes.
// The solver's limits do not apply, since a larger file can still be converted, described and checked.
func (b *Builder) CheckSize(line int) error { return b.Reserve(line, 0, 0, 0) }

// Reserve charges for parts that are about to be added, and returns an error if they would not fit.
func (b *Builder) Reserve(line, variables, rows, terms int) error {
	b.Memory.Spend(variables*variableBytes + rows*rowBytes + terms*TermBytes)
	return b.Memory.Check(line)
}

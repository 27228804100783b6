package bridge

// ParameterKind says what a controller is told.
type ParameterKind uint8

// A disturbance and a reference are constant over the horizon.
const (
	State ParameterKind = iota
	LastInput
	Disturbance
	Reference
)

// Parameter is something that a plant's controller is told at each step.
type Parameter struct {
	Name     string // such as x, prev(u) or ref(y)
	Kind     ParameterKind
	Signal   string
	Index    int     // among those of its kind
	Min, Max float64 // its limits in the plant, infinite if it has none
	Whole    bool
	// Matters says that the step depends on it. An Optional one has a value of its own, unless it is made a parameter.
	Matters, Optional bool
}

// Parameters returns those of a plant, which must be an *mpc.Plant, and reports whether it has anything discrete.
var Parameters func(plant any) (all []Parameter, discrete bool, err error)

// CondensedQP is the QP that a plant's generated C solves at each step, in its free variables x. Each Form
// is a list of coefficients: those on x, then a constant, then those on the parameters.
type CondensedQP struct {
	Variables []Limited // with no Form
	Rows      []Limited
	Gradient  [][]float64 // a Form for each variable
}

// Limited is a form, or a variable, with its name and its limits.
type Limited struct {
	Name     string
	Form     []float64
	Min, Max float64
}

// Condense returns the QP of a plant with nothing discrete, in some of its parameters. They must include all that matter.
var Condense func(plant any, parameters []Parameter) (*CondensedQP, error)

// Package instances generates benchmark problems from a seed: one step of hybrid model
// predictive control for several plants, day-ahead energy problems, long horizons, and some
// classic families of MIQP and QP.
//
// A Spec gives the same model on every run, and up to rounding on every processor.
// Every model is feasible and has a finite optimum, unless Spec.Initial makes it infeasible.
// The folder also holds small example files, listed in its README.
package instances

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/miqp/miqp/model"
)

// ErrSpec is wrapped by every error that [Generate] returns.
var ErrSpec = errors.New("invalid instance")

// Spec names one problem. Only Family is needed. A field that the family has no use for is an error.
type Spec struct {
	Family string // one of [Families]
	Size   int    // the horizon of a plant, and otherwise as Family.Summary says; 0: Family.Size
	Seed   uint64

	// States keeps a plant's states as variables, tied by equalities. By default they are condensed away.
	States bool
	// Singular leaves the binaries and auxiliary inputs of cartpole and pwa unweighted.
	// By default they get a small weight, so that the condensed Hessian is definite.
	// It leaves out the quadratic fuel cost of microgrid, which makes that problem linear.
	Singular bool
	// Initial is a plant's state at the first step. By default it is drawn from the seed.
	Initial []float64
	// Count is the number of boxes (obstacle), units (commitment), cars (platoon) or masses (masses, deadband),
	// or the most assets (portfolio) or features (subset) to pick.
	Count int
	// Condition is the condition number of the Hessian of kkt; 0: 1e3.
	Condition float64
}

// Family describes one kind of problem.
type Family struct {
	Name    string
	Summary string
	Size    int // the default of Spec.Size
	MaxSize int
	// State names the entries of Spec.Initial. It is empty unless the family is a plant of one fixed order.
	State []string
}

// generator is a family, the optional fields of Spec that it reads, and how it is built.
type generator struct {
	Family
	singular, condition bool
	maxCount            func(size int) int // nil if it takes no count
	build               func(Spec, *rand.Rand) *model.Model
}

func upTo(limit int) func(int) int { return func(int) int { return limit } }

func upToSize(size int) int { return size }

var generators = []generator{
	{Family: Family{"cartpole", "cart-pole between two soft walls", 10, 100, cartpoleState}, singular: true, build: cartpole},
	{Family: Family{"satellite", "attitude control with on/off thrusters", 20, 500, satelliteState}, build: satellite},
	{Family: Family{"pwa", "piecewise affine rotation with two modes", 10, 400, pwaState}, singular: true, build: pwa},
	{Family: Family{"converter", "three-level inverter driving an induction machine", 5, 400, converterState}, build: converter},
	{Family: Family{"obstacle", "planar vehicle that steers round Count boxes", 8, 200, obstacleState}, maxCount: upTo(maxBoxes), build: obstacle},
	{Family: Family{"vehicle", "energy management of a hybrid vehicle", 24, 500, vehicleState}, build: vehicle},
	{Family: Family{"afti16", "pitch control of the AFTI-16 aircraft; ill-conditioned, no integers", 10, 50, aircraftState}, build: aircraft},
	{Family: Family{"heatpump", "on/off heat pump at a market price, in quarter hours", 48, 500, heatPumpState}, build: heatPump},
	{Family: Family{"microgrid", "a day of a battery, a generator and the sun at a market price", 24, 500, microgridState}, singular: true, build: microgrid},
	{Family: Family{"commitment", "Count thermal units meet a demand for Size hours", 12, 2000, nil}, maxCount: upTo(maxUnits), build: commitment},
	{Family: Family{"platoon", "Count cars with six gears follow each other for Size seconds", 6, 200, nil}, maxCount: upTo(maxCars), build: platoon},
	{Family: Family{"masses", "chain of Count masses and springs over Size steps; no integers", 80, 10000, nil}, maxCount: upTo(maxMasses), build: masses},
	{Family: Family{"deadband", "masses, whose first force is zero or at least 0.2 in size at first", 70, 10000, nil}, maxCount: upTo(maxMasses), build: deadband},
	{Family: Family{"random", "dense MIQP with Size binaries, 5 Size variables and 10 Size rows", 10, 300, nil}, build: randomMIQP},
	{Family: Family{"kkt", "dense QP with Size variables and 4 Size rows, built from its KKT conditions", 25, 2000, nil}, condition: true, build: kkt},
	{Family: Family{"portfolio", "least-variance portfolio of at most Count of Size assets", 30, 1000, nil}, maxCount: upToSize, build: portfolio},
	{Family: Family{"subset", "regression on the best Count of Size features", 25, 1000, nil}, maxCount: upToSize, build: subset},
	{Family: Family{"lattice", "least squares over Size unbounded integers", 20, 1000, nil}, build: lattice},
	{Family: Family{"qubo", "indefinite quadratic in Size binaries, with no rows", 30, 1000, nil}, build: qubo},
}

// Families lists what [Generate] can make.
func Families() []Family {
	families := make([]Family, len(generators))
	for i, g := range generators {
		families[i] = g.Family
		families[i].State = slices.Clone(g.State)
	}
	return families
}

// Generate returns the model that spec names. Its Name spells out the spec, as in "cartpole-n10-states-s1".
func Generate(spec Spec) (*model.Model, error) {
	i := slices.IndexFunc(generators, func(g generator) bool { return g.Name == spec.Family })
	if i < 0 {
		return nil, fmt.Errorf("%w: there is no family %q; the families are %s", ErrSpec, spec.Family, familyNames())
	}
	g := &generators[i]
	spec.Size = cmp.Or(spec.Size, g.Size)
	if cause := cmp.Or(g.unusedField(spec), g.badValue(spec)); cause != "" {
		return nil, fmt.Errorf("%w: %s %s", ErrSpec, g.Name, cause)
	}
	m := g.build(spec, rand.New(rand.NewPCG(spec.Seed, uint64(spec.Size))))
	m.Name = spec.name()
	if err := m.Validate(); err != nil {
		return nil, fmt.Errorf("%w: %s overflows from the initial state %v: %w", ErrSpec, g.Name, spec.Initial, err)
	}
	return m, nil
}

func familyNames() string {
	names := make([]string, len(generators))
	for i, g := range generators {
		names[i] = g.Name
	}
	return strings.Join(names, ", ")
}

func (g *generator) unusedField(spec Spec) string {
	switch {
	case g.State == nil && (spec.States || spec.Initial != nil):
		return "is not a plant of one fixed order, and has no states to set or condense"
	case spec.Singular && !g.singular:
		return "has no singular variant"
	case spec.Count != 0 && g.maxCount == nil:
		return "takes no count"
	case spec.Condition != 0 && !g.condition:
		return "takes no condition number"
	}
	return ""
}

// maxCondition is the largest condition number at which a rounded Hessian is still surely definite.
const maxCondition = 1e14

func (g *generator) badValue(spec Spec) string {
	maxCount := 0
	if g.maxCount != nil {
		maxCount = g.maxCount(spec.Size)
	}
	switch {
	case spec.Size < 1 || spec.Size > g.MaxSize:
		return fmt.Sprintf("takes a size from 1 to %d, not %d", g.MaxSize, spec.Size)
	case spec.Count < 0 || spec.Count > maxCount:
		return fmt.Sprintf("takes a count from 1 to %d, not %d", maxCount, spec.Count)
	case spec.Condition != 0 && !(spec.Condition >= 1 && spec.Condition <= maxCondition):
		return fmt.Sprintf("takes a condition number from 1 to %g, not %g", maxCondition, spec.Condition)
	case spec.Initial != nil && len(spec.Initial) != len(g.State):
		return fmt.Sprintf("has the state (%s), but the initial state has %d entries", strings.Join(g.State, ", "), len(spec.Initial))
	case slices.ContainsFunc(spec.Initial, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }):
		return fmt.Sprintf("needs a finite initial state, not %v", spec.Initial)
	}
	return ""
}

func (spec Spec) name() string {
	name := fmt.Sprintf("%s-n%d", spec.Family, spec.Size)
	if spec.Count != 0 {
		name += fmt.Sprintf("-k%d", spec.Count)
	}
	if spec.Condition != 0 {
		name += fmt.Sprintf("-cond%.3g", math.Log10(spec.Condition))
	}
	if spec.States {
		name += "-states"
	}
	if spec.Singular {
		name += "-singular"
	}
	if spec.Initial != nil {
		name += "-given"
	}
	return fmt.Sprintf("%s-s%d", name, spec.Seed)
}

// initialOr returns the state that the user gave, or else the one that was drawn.
func (spec Spec) initialOr(drawn ...float64) []float64 {
	if spec.Initial != nil {
		return spec.Initial
	}
	return drawn
}

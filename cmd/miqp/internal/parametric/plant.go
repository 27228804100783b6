package parametric

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/internal/bridge"
	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/mpc"
)

// ErrNoRange is wrapped by the error for a parameter that has neither limits nor a range.
var ErrNoRange = errors.New("the parameter set is unbounded")

// Range is the interval of one parameter. Equal ends fix it.
type Range struct{ Lower, Upper float64 }

// Box is the parameters of a plant, each with its range as its Min and Max.
type Box struct {
	Plant      *mpc.Plant
	Parameters []bridge.Parameter
	Discrete   bool
}

// BoxOf returns the states, prev(u) for each input whose last value matters, the disturbances, and ref(y) for each
// signal that has a reference. A state or input without an entry in ranges takes its limits. In a plant with
// anything discrete, the others without one follow the file.
func BoxOf(plant *mpc.Plant, ranges map[string]Range) (*Box, error) {
	all, discrete, err := bridge.Parameters(plant)
	if err != nil {
		return nil, err
	}
	b := &Box{Plant: plant, Discrete: discrete}
	var names, missing []string
	for _, p := range all {
		names = append(names, p.Name)
		r, given := ranges[p.Name]
		switch limited := numeric.Finite(p.Min) && numeric.Finite(p.Max); {
		case given:
			p.Min, p.Max = r.Lower, r.Upper
		case !p.Matters || p.Optional || discrete && !limited && p.Kind != bridge.State:
			continue
		case !limited:
			missing = append(missing, p.Name)
		}
		b.Parameters = append(b.Parameters, p)
	}
	for _, name := range slices.Sorted(maps.Keys(ranges)) {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("the plant has no parameter %q; it has %s", name, strings.Join(names, ", "))
		}
	}
	if missing != nil {
		return nil, fmt.Errorf("%w: give a range for %s", ErrNoRange, strings.Join(missing, ", "))
	}
	return b, nil
}

// Names returns those of the parameters.
func (b *Box) Names() (names []string) {
	for _, p := range b.Parameters {
		names = append(names, p.Name)
	}
	return names
}

// Problem returns the QP that the plant's generated C solves at each step, condensed to its inputs and slacks.
func (b *Box) Problem() (*Problem, error) {
	if b.Discrete {
		return nil, fmt.Errorf("%w, but the plant has discrete decisions", ErrDiscrete)
	}
	qp, err := bridge.Condense(b.Plant, b.Parameters)
	if err != nil {
		return nil, err
	}
	n := len(qp.Variables)
	if n == 0 {
		return nil, errors.New("the controller has nothing to decide")
	}
	p := &Problem{Name: b.Plant.Name, ParameterNames: b.Names()}
	for _, each := range b.Parameters {
		p.Parameters.Lower, p.Parameters.Upper = append(p.Parameters.Lower, each.Min), append(p.Parameters.Upper, each.Max)
	}
	var slopes, a, shifts [][]float64
	h := mat.NewSymDense(n, nil)
	for i, v := range qp.Variables {
		for j := i; j < n; j++ {
			h.SetSym(i, j, qp.Gradient[i][j])
		}
		p.VariableNames, p.Base.F, slopes = append(p.VariableNames, v.Name), append(p.Base.F, qp.Gradient[i][n]), append(slopes, qp.Gradient[i][n+1:])
		p.Base.Lower, p.Base.Upper = append(p.Base.Lower, v.Min), append(p.Base.Upper, v.Max)
	}
	for _, row := range qp.Rows {
		floats.Scale(-1, row.Form[n:]) // to the other side
		p.RowNames, a, shifts = append(p.RowNames, row.Name), append(a, row.Form[:n]), append(shifts, row.Form[n+1:])
		p.Base.RowLower, p.Base.RowUpper = append(p.Base.RowLower, row.Min+row.Form[n]), append(p.Base.RowUpper, row.Max+row.Form[n])
	}
	p.Base.H, p.Base.A = h, matrixOf(a)
	p.Gains.F, p.Gains.RowLower, p.Gains.RowUpper = matrixOf(slopes), matrixOf(shifts), matrixOf(shifts)
	return p, nil
}

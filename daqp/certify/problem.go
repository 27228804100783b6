package certify

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/daqp"
	"github.com/miqp/miqp/internal/numeric"
)

// Problem is a QP whose linear cost and bounds are affine in a parameter θ.
type Problem struct {
	Base       daqp.Problem // the QP at θ = 0, with H positive definite and no soft rows
	Gains      Gains
	Parameters Polytope // the values that θ may take
}

// Gains say how the vectors of a QP move with θ: its linear cost is Base.F + Gains.F θ, and so on.
// Each has a column for every parameter, or is nil. An infinite bound stays infinite.
type Gains struct {
	F                  mat.Matrix
	Lower, Upper       mat.Matrix
	RowLower, RowUpper mat.Matrix
}

// Polytope is the set Lower <= θ <= Upper, Aθ <= B. Nil fields are absent, and so are
// infinite bounds, but the set must be bounded. Equal bounds fix a parameter.
type Polytope struct {
	Lower, Upper []float64
	A            mat.Matrix
	B            []float64
}

// At returns the QP at theta, which need not lie in p.Parameters. It shares H and A with p.Base.
func (p Problem) At(theta []float64) (daqp.Problem, error) {
	if err := p.check(); err != nil {
		return daqp.Problem{}, err
	}
	if want := p.Parameters.dimension(); len(theta) != want {
		return daqp.Problem{}, invalid("the parameter has %d entries, not %d", len(theta), want)
	}
	return p.at(theta), nil
}

func (p Problem) at(theta []float64) daqp.Problem {
	for _, v := range p.vectors() {
		values := slices.Clone(*v.base)
		for i := range rowCount(*v.gain) {
			for k, t := range theta {
				values[i] += (*v.gain).At(i, k) * t
			}
		}
		*v.base = values
	}
	return p.Base
}

// vector is one of the five parts of a Problem that move with the parameter.
type vector struct {
	name string
	base *[]float64
	gain *mat.Matrix
	size int
}

func (p *Problem) vectors() [5]vector {
	n, m := len(p.Base.F), rowCount(p.Base.A)
	return [5]vector{
		{"F", &p.Base.F, &p.Gains.F, n},
		{"Lower", &p.Base.Lower, &p.Gains.Lower, n},
		{"Upper", &p.Base.Upper, &p.Gains.Upper, n},
		{"RowLower", &p.Base.RowLower, &p.Gains.RowLower, m},
		{"RowUpper", &p.Base.RowUpper, &p.Gains.RowUpper, m},
	}
}

// check tests what daqp.New cannot: the gains and the parameter set.
func (p *Problem) check() error {
	if err := p.Parameters.check(); err != nil {
		return err
	}
	parameters := p.Parameters.dimension()
	for _, v := range p.vectors() {
		if rowCount(*v.gain) == 0 {
			continue
		}
		if len(*v.base) != v.size {
			return invalid("%s has a gain, so it needs %d entries, not %d", v.name, v.size, len(*v.base))
		}
		if err := checkMatrix("the gain of "+v.name, *v.gain, v.size, parameters); err != nil {
			return err
		}
	}
	return nil
}

// checkedCopy returns a valid problem that shares no memory with p.
func (p Problem) checkedCopy() (Problem, error) {
	if len(p.Base.F) == 0 {
		return p, invalid("F is empty, so there are no variables")
	}
	if err := p.check(); err != nil {
		return p, err
	}
	if slices.ContainsFunc(p.Base.Softness, func(s float64) bool { return s != 0 }) {
		return p, invalid("soft rows cannot be certified: give the slack a variable of its own")
	}
	// The solver's own checks come first, so that it and Run refuse in the same words.
	if _, err := daqp.New(p.Base, daqp.Settings{}); err != nil {
		return p, err
	}
	p.Base.Softness = nil
	for _, v := range p.vectors() {
		*v.base, *v.gain = slices.Clone(*v.base), copyOf(*v.gain)
	}
	p.Base.H, p.Base.A = copyOf(p.Base.H), copyOf(p.Base.A)
	set := &p.Parameters
	*set = Polytope{slices.Clone(set.Lower), slices.Clone(set.Upper), copyOf(set.A), slices.Clone(set.B)}
	return p, nil
}

func (s Polytope) dimension() int {
	if rowCount(s.A) > 0 {
		_, columns := s.A.Dims()
		return columns
	}
	return max(len(s.Lower), len(s.Upper))
}

func (s Polytope) check() error {
	parameters := s.dimension()
	if parameters == 0 {
		return invalid("the parameter set has no bounds and no rows, so there are no parameters")
	}
	for _, bounds := range [][]float64{s.Lower, s.Upper} {
		if bounds != nil && len(bounds) != parameters {
			return invalid("there are %d parameters, but %d bounds on one side of them", parameters, len(bounds))
		}
		if floats.HasNaN(bounds) {
			return invalid("a bound of the parameter set is NaN")
		}
	}
	if rows := rowCount(s.A); rows != len(s.B) {
		return invalid("the parameter set has %d rows, but %d right-hand sides", rows, len(s.B))
	}
	if i := slices.IndexFunc(s.B, func(b float64) bool { return !numeric.Finite(b) }); i >= 0 {
		return invalid("right-hand side %d of the parameter set is %v", i, s.B[i])
	}
	if len(s.B) == 0 {
		return nil
	}
	return checkMatrix("the parameter set's A", s.A, len(s.B), parameters)
}

func checkMatrix(name string, a mat.Matrix, rows, columns int) error {
	if r, c := a.Dims(); r != rows || c != columns {
		return invalid("%s is %d by %d, not %d by %d", name, r, c, rows, columns)
	}
	for i := range rows {
		for j := range columns {
			if !numeric.Finite(a.At(i, j)) {
				return invalid("%s has %v at [%d,%d]", name, a.At(i, j), i, j)
			}
		}
	}
	return nil
}

// rowCount treats a nil pointer inside the interface like a nil interface.
func rowCount(a mat.Matrix) int {
	rows, _ := numeric.Dims(a)
	return rows
}

func copyOf(a mat.Matrix) mat.Matrix {
	if rowCount(a) == 0 {
		return nil
	}
	return mat.DenseCopyOf(a)
}

func repeat(x float64, count int) []float64 { return slices.Repeat([]float64{x}, count) }

package certify

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/daqp"
)

// Both are fractions of the thin-region radius.
const (
	soundingTolerance = 1e-3 // of the emptiness tests
	redundancyMargin  = 1e-2 // a face that cuts off less than this is dropped
)

// solverTolerance is above the infeasibility that daqp forgives whatever its settings. A sounding
// works in coordinates so magnified that this is soundingTolerance of the radius.
const solverTolerance = 1e-6

// sounding asks whether polyhedra with the same face normals are empty.
// Each question is the QP of the point nearest the origin, started warm from the last.
type sounding struct {
	geometry
	solver       *daqp.Solver
	faces        []affine
	zoom         float64   // the solver's variables are zoom·z
	lower, upper []float64 // of the rows
	err          error     // the first refusal by the solver; after it, no answer is "empty"
}

func (g geometry) newSounding(faces []affine) (*sounding, error) {
	p := &sounding{geometry: g, faces: faces, lower: make([]float64, len(faces)), upper: make([]float64, len(faces))}
	p.zoom = solverTolerance / (soundingTolerance * g.radius)
	normals := mat.NewDense(len(faces), g.dimension, nil)
	for i, face := range faces {
		normals.SetRow(i, face.gradient())
		p.impose(i, 0)
	}
	var err error
	p.solver, err = daqp.New(daqp.Problem{
		H: mat.NewDiagDense(g.dimension, repeat(1/(p.zoom*p.zoom), g.dimension)), F: make([]float64, g.dimension),
		A: normals, RowLower: p.lower, RowUpper: p.upper,
		Lower: repeat(-p.zoom, g.dimension), Upper: repeat(p.zoom, g.dimension),
	}, daqp.Settings{Tolerance: solverTolerance})
	return p, err
}

func (p *sounding) impose(face int, depth float64) {
	p.lower[face], p.upper[face] = math.Inf(-1), -p.zoom*(p.faces[face][0]+depth)
}

func (p *sounding) release(face int) { p.lower[face], p.upper[face] = math.Inf(-1), math.Inf(1) }

// shrink moves every face, and the box, inwards by depth.
func (p *sounding) shrink(depth float64) {
	for i := range p.faces {
		p.impose(i, depth)
	}
	p.note(p.solver.SetBounds(repeat(p.zoom*(depth-1), p.dimension), repeat(p.zoom*(1-depth), p.dimension)))
}

// ball returns the centre of a ball of the radius inside all the faces, or reports that there is none.
// It does neither if the solver fails.
func (p *sounding) ball(ctx context.Context, radius float64) (centre []float64, empty bool) {
	p.shrink(radius)
	centre, empty = p.solve(ctx)
	if centre != nil {
		centre = floats.ScaleTo(make([]float64, p.dimension), 1/p.zoom, centre)
	}
	return centre, empty
}

// crosses reports whether a point may lie more than margin beyond the face and inside the
// other imposed ones. It leaves the face released.
func (p *sounding) crosses(ctx context.Context, face int, margin float64) bool {
	p.lower[face], p.upper[face] = p.zoom*(margin-p.faces[face][0]), math.Inf(1)
	_, empty := p.solve(ctx)
	p.release(face)
	return !empty
}

// essentialFaces returns the faces that the others do not imply.
func (p *sounding) essentialFaces(ctx context.Context) []affine {
	p.shrink(0)
	var kept []affine
	for i, face := range p.faces {
		if p.crosses(ctx, i, redundancyMargin*p.radius) {
			p.impose(i, 0)
			kept = append(kept, face)
		}
	}
	return kept
}

func (p *sounding) solve(ctx context.Context) (point []float64, empty bool) {
	p.note(p.solver.SetRowBounds(p.lower, p.upper))
	result, err := p.solver.Solve(ctx)
	p.note(err)
	if p.err != nil {
		return nil, false
	}
	if result.Status == daqp.Optimal {
		return result.X, false
	}
	return nil, result.Status == daqp.Infeasible
}

func (p *sounding) note(err error) { p.err = cmp.Or(p.err, err) }

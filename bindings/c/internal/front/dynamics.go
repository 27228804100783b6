package front

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/mpc"
)

const dynamicsNames = "dynamics.A, dynamics.B, dynamics.Bz, dynamics.Bd, dynamics.offset"

// dynamics collects the matrices of the next step. Each part has its own number of stages, and its last holds.
type dynamics struct {
	parts  [5]dynamicsPart
	stages []mpc.StageDynamics
}

type dynamicsPart struct {
	name          string
	rows, columns int
	values        []float64   // stage after stage
	views         []mat.Dense // of values, a stage each
}

func dynamicsOf(p *mpc.Plant) dynamics {
	part := func(name string, columns int) dynamicsPart {
		return dynamicsPart{name: name, rows: len(p.States), columns: columns}
	}
	return dynamics{parts: [...]dynamicsPart{
		part("A", len(p.States)), part("B", len(p.Inputs)), part("Bz", len(p.Auxiliaries)),
		part("Bd", len(p.Disturbances)), part("offset", 1),
	}}
}

// named returns nil for any other name.
func (d *dynamics) named(name string) *dynamicsPart {
	i := slices.IndexFunc(d.parts[:], func(p dynamicsPart) bool { return p.name == name })
	if i < 0 {
		return nil
	}
	return &d.parts[i]
}

func (d *dynamics) set(name string, values []float64) (known bool, err error) {
	p := d.named(name)
	if p == nil {
		return false, nil
	}
	size := p.rows * p.columns
	if len(values) > 0 && (size == 0 || len(values)%size != 0) {
		return true, fmt.Errorf("dynamics.%s has %d entries, but must be %d by %d for each stage", name, len(values), p.rows, p.columns)
	}
	p.values, p.views = append(p.values[:0], values...), p.views[:0]
	for rest := p.values; len(rest) > 0; rest = rest[size:] {
		p.views = append(p.views, mat.Dense{})
		p.views[len(p.views)-1].SetRawMatrix(blas64.General{Rows: p.rows, Cols: p.columns, Stride: p.columns, Data: rest[:size]})
	}
	return true, nil
}

// omit leaves some stages of a part that has just been set to the plant's own values.
func (d *dynamics) omit(name string, stages []float64) {
	for _, k := range stages {
		d.named(name).views[int(k)] = mat.Dense{}
	}
}

// at returns nil where the plant's own values apply.
func (p *dynamicsPart) at(stage int) mat.Matrix {
	k := min(stage, len(p.views)-1)
	if k < 0 || p.views[k].IsEmpty() {
		return nil
	}
	return &p.views[k]
}

func (d *dynamics) forStep() []mpc.StageDynamics {
	count := 0
	for i := range d.parts {
		count = max(count, len(d.parts[i].views))
	}
	d.stages = d.stages[:0]
	for k, p := 0, &d.parts; k < count; k++ {
		stage := mpc.StageDynamics{Matrices: mpc.Matrices{A: p[0].at(k), B: p[1].at(k), Bz: p[2].at(k), Bd: p[3].at(k)}}
		if offset, given := p[4].at(k).(*mat.Dense); given {
			stage.Offset = offset.RawMatrix().Data
		}
		d.stages = append(d.stages, stage)
	}
	return d.stages
}

func (d *dynamics) clear() {
	for i := range d.parts {
		d.parts[i].views = d.parts[i].views[:0]
	}
}

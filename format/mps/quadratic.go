package mps

import (
	"cmp"
	"math"
	"slices"

	"github.com/miqp/miqp/format/internal/build"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/model"
)

// symmetryTolerance is the relative difference between mirrored entries that is put down to rounding.
const symmetryTolerance = 1e-9

// matrix is a quadratic section being read. It stands for scale * x'Qx, with Q symmetric.
type matrix struct {
	keyword string
	line    int
	row     int // in the model, or objectiveRow or droppedRow
	scale   float64
	full    bool // both triangles must be listed
	entries []matrixEntry
}

type matrixEntry struct {
	low, high int32 // the two columns
	line      int32
	below     bool // listed as (high, low)
	value     float64
}

// pair gathers the entries of two columns: index 0 is above the diagonal or on it, 1 below.
type pair struct {
	matrixEntry
	sum    [2]float64
	listed [2]bool
}

func (p *parser) openMatrix(keyword string, arguments []string) error {
	q := &matrix{keyword: keyword, line: p.line, row: objectiveRow, scale: 0.5,
		full: p.section == fullSection || p.section == rowFullSection}
	name := p.objective
	if len(arguments) > 0 {
		name = arguments[0]
	}
	if name != "" {
		row, err := p.row(name)
		if err != nil {
			return err
		}
		if row.quadratic {
			return p.syntax("row %q already has a quadratic section", name)
		}
		q.row, row.quadratic = row.index, true
	}
	if p.section == rowFullSection {
		q.scale = 1
		if q.row == objectiveRow {
			return p.syntax("QCMATRIX must name a constraint; the objective's matrix goes in QUADOBJ or QMATRIX")
		}
	}
	p.matrix = q
	return nil
}

func (p *parser) readMatrixEntry(fields []string) error {
	if len(fields) != 3 && len(fields) != 5 {
		return p.expected("two columns and a value")
	}
	i := p.lateVariable(fields[0])
	for rest := fields[1:]; len(rest) > 0; rest = rest[2:] {
		j := p.lateVariable(rest[0])
		value, err := number.Finite(p.line, rest[1])
		if err != nil {
			return err
		}
		p.Memory.Spend(2 * build.TermBytes)
		p.matrix.entries = build.Append(p.matrix.entries, matrixEntry{int32(min(i, j)), int32(max(i, j)), int32(p.line), i > j, value})
	}
	return nil
}

func (p *parser) closeMatrix() error {
	q := p.matrix
	if q == nil {
		return nil
	}
	p.matrix = nil
	products, err := p.products(q)
	switch {
	case err != nil:
		return err
	case q.row == objectiveRow:
		p.Quadratic = append(p.Quadratic, products...)
	case q.row >= 0:
		p.AddQuadraticRow(build.QuadraticRow{Row: q.row, Line: q.line, Products: products})
	}
	return nil
}

// products checks that the section is what its keyword says. Solvers use QSECTION both for a triangle and for
// a full matrix, so there the entries decide.
func (p *parser) products(q *matrix) ([]model.Product, error) {
	slices.SortFunc(q.entries, func(a, b matrixEntry) int { return int(cmp.Or(a.low-b.low, a.high-b.high, a.line-b.line)) })
	products := make([]model.Product, 0, len(q.entries))
	var lone, mirrored pair
	for rest := q.entries; len(rest) > 0; {
		var e pair
		e, rest = p.nextPair(rest)
		value := e.sum[0] + e.sum[1]
		switch {
		case e.low == e.high:
			value *= q.scale
		case e.sum == [2]float64{}:
		case e.listed[0] && e.listed[1]:
			if math.Abs(e.sum[0]-e.sum[1]) > symmetryTolerance*math.Abs(e.sum[0]) {
				return nil, diag.Syntax(int(e.line), "%s is not symmetric: the entries for %s are %v and %v", q.keyword, p.pairName(e), e.sum[0], e.sum[1])
			}
			mirrored, value = cmp.Or(mirrored, e), value*q.scale
		default:
			lone, value = cmp.Or(lone, e), value*(2*q.scale)
		}
		products = append(products, model.Product{I: model.Var(e.low), J: model.Var(e.high), Coef: value})
	}
	switch {
	case lone.line > 0 && q.full:
		return nil, diag.Syntax(int(lone.line), "%s lists both triangles, but the entry for %s has no mirror image; QUADOBJ takes one triangle", q.keyword, p.pairName(lone))
	case mirrored.line > 0 && p.section == triangleSection:
		return nil, diag.Syntax(int(mirrored.line), "%s takes one triangle, but lists %s in both orders; delete one, or call the section QMATRIX", q.keyword, p.pairName(mirrored))
	case lone.line > 0 && mirrored.line > 0:
		return nil, diag.Syntax(int(mirrored.line), "%s is neither a triangle nor a full matrix: it lists %s in both orders, but %s in one", q.keyword, p.pairName(mirrored), p.pairName(lone))
	case mirrored.line > 0 && !q.full:
		p.Add(int(mirrored.line), "%s lists both triangles, and is read as a full matrix; some solvers would count its off-diagonal entries twice", q.keyword)
	}
	return products, nil
}

func (p *parser) nextPair(entries []matrixEntry) (e pair, rest []matrixEntry) {
	e.matrixEntry = entries[0]
	for ; len(entries) > 0 && entries[0].low == e.low && entries[0].high == e.high; entries = entries[1:] {
		side := 0
		if entries[0].below {
			side = 1
		}
		e.line = entries[0].line
		if e.listed[side] {
			p.Add(int(e.line), "the quadratic entry for %s is repeated; the values are added up", p.pairName(e))
		}
		e.sum[side] += entries[0].value
		e.listed[side] = true
	}
	return e, entries
}

func (p *parser) pairName(e pair) string {
	return "(" + p.VarName(model.Var(e.low)) + ", " + p.VarName(model.Var(e.high)) + ")"
}

// Package model states a mixed-integer quadratic program as its user sees it:
//
//	minimise or maximise  Constant + Σ Cost_j x_j + Σ Coef x_I x_J
//	subject to            Lower_r <= Σ Coef x_Var <= Upper_r  for each row r,
//
// with bounds, integrality, indicator rows and special ordered sets.
//
// A Model is plain data. Build one with its methods, from matrices with
// [FromMatrices], or by filling in its fields. An absent bound is an infinity.
// The package knows no solver, so [Model.Check] is an independent judge of a point.
package model

import (
	"slices"
	"strconv"
)

// Var is an index into [Model.Variables], and into every point.
type Var int

// Kind says which values between its bounds a variable may take.
type Kind uint8

// The kinds of variable. A binary is an Integer with bounds 0 and 1.
const (
	Continuous     Kind = iota // any value within the bounds
	Integer                    // any whole number within the bounds
	SemiContinuous             // zero, or any value within the bounds
	SemiInteger                // zero, or any whole number within the bounds
)

// Integral reports whether the kind takes whole numbers only.
func (k Kind) Integral() bool { return k == Integer || k == SemiInteger }

// Semi reports whether the kind may be zero whatever its bounds.
func (k Kind) Semi() bool { return k == SemiContinuous || k == SemiInteger }

// Variable is one unknown. A Lower above Upper makes the model infeasible, not invalid.
type Variable struct {
	Name         string
	Lower, Upper float64
	Cost         float64 // linear objective coefficient
	Priority     int     // the search branches on higher priorities first
	Kind         Kind
}

// Term is Coef * x[Var]. Terms that repeat a variable add up.
type Term struct {
	Var  Var
	Coef float64
}

// Times returns the term coef * v.
func (v Var) Times(coef float64) Term { return Term{Var: v, Coef: coef} }

// Product is the objective term Coef * x[I] * x[J], with no factor one half.
// Products that repeat a pair, in either order, add up.
type Product struct {
	I, J Var
	Coef float64
}

// Condition holds when the binary Var is 1 (Value true) or 0 (Value false).
type Condition struct {
	Var   Var
	Value bool
}

// Row is the constraint Lower <= Σ Terms <= Upper.
type Row struct {
	Name         string
	Terms        []Term
	Lower, Upper float64
	// If, when set, makes this an indicator row: it binds only while the condition holds.
	If *Condition
	// Binary demands that the sum equal Lower or Upper, which must both be finite.
	Binary bool
}

// SOS is a special ordered set. Of Type 1, at most one member is nonzero.
// Of Type 2, at most two are, and they are neighbours in Members.
type SOS struct {
	Name    string
	Type    int
	Members []Var
}

// Model is a mixed-integer quadratic program. The zero value is an empty one.
type Model struct {
	Name      string
	Maximize  bool
	Constant  float64
	Variables []Variable
	Quadratic []Product
	Rows      []Row
	Sets      []SOS
}

// New returns an empty model, to be minimised.
func New() *Model { return &Model{} }

// AddVariable appends v and returns its index.
func (m *Model) AddVariable(v Variable) Var {
	m.Variables = append(m.Variables, v)
	return Var(len(m.Variables) - 1)
}

// Continuous adds a real variable.
func (m *Model) Continuous(name string, lower, upper float64) Var {
	return m.AddVariable(Variable{Name: name, Lower: lower, Upper: upper})
}

// Integer adds a variable that takes whole numbers.
func (m *Model) Integer(name string, lower, upper float64) Var {
	return m.AddVariable(Variable{Name: name, Lower: lower, Upper: upper, Kind: Integer})
}

// Binary adds a variable that is 0 or 1.
func (m *Model) Binary(name string) Var { return m.Integer(name, 0, 1) }

// AddCost adds coef * v to the objective. v must belong to m.
func (m *Model) AddCost(coef float64, v Var) {
	if !m.has(v) {
		// A cost has nowhere to go, so leave a product that Validate will report.
		m.AddProduct(coef, v, v)
		return
	}
	m.Variables[v].Cost += coef
}

// AddProduct adds coef * i * j to the objective.
func (m *Model) AddProduct(coef float64, i, j Var) {
	m.Quadratic = append(m.Quadratic, Product{I: i, J: j, Coef: coef})
}

// AddRow adds lower <= Σ terms <= upper and returns its index in Rows.
func (m *Model) AddRow(name string, lower, upper float64, terms ...Term) int {
	m.Rows = append(m.Rows, Row{Name: name, Terms: slices.Clone(terms), Lower: lower, Upper: upper})
	return len(m.Rows) - 1
}

// AddIndicator adds a row that binds only while when holds, and returns its index in Rows.
func (m *Model) AddIndicator(name string, when Condition, lower, upper float64, terms ...Term) int {
	r := m.AddRow(name, lower, upper, terms...)
	m.Rows[r].If = &when
	return r
}

// VarName returns the name of v. An unnamed variable is called x1, x2, ... by its position.
func (m *Model) VarName(v Var) string {
	if m.has(v) && m.Variables[v].Name != "" {
		return m.Variables[v].Name
	}
	return "x" + strconv.Itoa(int(v)+1)
}

// RowName returns the name of row r. An unnamed row is called r1, r2, ... by its position.
func (m *Model) RowName(r int) string {
	if r >= 0 && r < len(m.Rows) && m.Rows[r].Name != "" {
		return m.Rows[r].Name
	}
	return "r" + strconv.Itoa(r+1)
}

// Clone returns a copy that shares no memory with m.
func (m *Model) Clone() *Model {
	c := *m
	c.Variables = slices.Clone(m.Variables)
	c.Quadratic = slices.Clone(m.Quadratic)
	c.Rows = slices.Clone(m.Rows)
	for r := range c.Rows {
		row := &c.Rows[r]
		row.Terms = slices.Clone(row.Terms)
		if row.If != nil {
			when := *row.If
			row.If = &when
		}
	}
	c.Sets = slices.Clone(m.Sets)
	for s := range c.Sets {
		c.Sets[s].Members = slices.Clone(c.Sets[s].Members)
	}
	return &c
}

func (m *Model) has(v Var) bool { return uint(v) < uint(len(m.Variables)) }

func (m *Model) setName(s int) string {
	if m.Sets[s].Name != "" {
		return m.Sets[s].Name
	}
	return "s" + strconv.Itoa(s+1)
}

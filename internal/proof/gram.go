package proof

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/tolerance"
)

const (
	// mostColumns limits the table to 2 MB. A full one starts afresh.
	mostColumns = 512
	// columnPrice is how many bounds must have been asked for, for each column that is measured. A column costs little
	// more than a check, so a tree too small to repay the table loses at most a third of the time of its checks.
	columnPrice = 4
	mostCredit  = columnPrice * mostColumns
	// mostAtOnce limits the columns that one bound measures, since no deadline can interrupt that.
	mostAtOnce = 4
	// dominant is a multiplier beside which the linear term and the sides vanish. Dividing by it is exact.
	dominant = 0x1p100
	// eliminated is the place of a constraint that needs no column, since every proposal meets it.
	eliminated = -1
)

// Evaluator proposes the point that minimises the Lagrangian, as an [engine.Engine] does.
type Evaluator interface {
	Evaluate(multipliers []engine.Multiplier) engine.Result
}

// Gram confirms bounds from multipliers alone, without going through the rows again.
//
// The minimiser of the Lagrangian is x₀ + Σ λ_i p_i, so the dual function is the quadratic
//
//	f(x₀) + Σ λ_i (a_i'x₀ - side_i) + ½ Σ λ_i λ_k a_i'p_k.
//
// An engine proposes x₀ once for each load, and each column p_i once for good. The checker measures by how much each
// misses its equations on the stated rows. Those [flaws] add up linearly, and so bound the error of the quadratic.
type Gram struct {
	checker *Checker
	// place has for each constraint the number of its column plus one, or zero, or eliminated.
	place   []int32
	columns []column
	// Row k of table has a_i'p_k for each earlier column i, and then half of a_k'p_k.
	table  []float64
	width  int
	credit int
	// asked says that a bound has been asked for, and started that the first columns have been earned.
	asked, started bool

	box    box
	origin origin

	multipliers []engine.Multiplier // scratch, like all below
	rows        []*float64
	weights     []float64
	sums        []float64
	single      [1]engine.Multiplier
}

type column struct {
	index int // of its constraint, or -1 if that has been dropped
	flaws flaws
}

// origin is x₀ for the loaded data.
type origin struct {
	known            bool
	values           []float64 // of every constraint
	objective, doubt float64
	flaws            flaws
}

// Init starts an empty table for a checker. It allocates nothing until that is likely to pay.
func (g *Gram) Init(checker *Checker) { *g = Gram{checker: checker} }

// Load takes new data, with the bounds that hold before any branching, and keeps them.
func (g *Gram) Load(root *engine.Data) {
	g.box.root, g.origin.known = root, false
	if g.asked {
		g.Hasten() // A table that outlives its data will be repaid by later solves.
	}
}

// Hasten has columns measured before they have been earned.
func (g *Gram) Hasten() { g.credit = mostCredit }

// Forget empties the table, so that the coming bounds are to the last digit those of a new one.
func (g *Gram) Forget() {
	g.dropColumns()
	clear(g.box.loose)
	g.credit, g.asked, g.started, g.origin.known, g.box.anyLoose = 0, false, false, false, false
}

// ReplaceRows follows the checker to its next problem, given the origin of [engine.Engine.ReplaceRows].
// A column is a vector that has been measured, so it serves for as long as its own row stays.
func (g *Gram) ReplaceRows(origin []int32) {
	if g.place == nil {
		return
	}
	n := g.checker.statement.Problem.N
	g.place, g.origin.known = engine.Carry(g.place, n, origin, 0), false
	g.origin.values = arena.Zeros(nil, g.origin.values, len(g.place))
	for i, old := range g.columns {
		g.columns[i].index = engine.Destination(old.index, n, origin)
	}
	if needed := len(g.place) - len(g.checker.statement.Eliminated); min(needed, mostColumns) > g.width {
		g.dropColumns()
		g.allocateTable(needed + needed/4)
	}
}

func (g *Gram) dropColumns() {
	for _, old := range g.columns {
		if old.index >= 0 {
			g.place[old.index] = 0
		}
	}
	clear(g.table[:len(g.columns)*g.width])
	g.columns = g.columns[:0]
}

// Bound returns what the multipliers confirm, or [Nothing] while their columns are not yet worth measuring.
// It ignores those on an infinite side or an eliminated constraint. It spoils the checker's last fact.
func (g *Gram) Bound(multipliers []engine.Multiplier, constant float64, proposer Evaluator) Fact {
	g.credit, g.asked = min(g.credit+1, mostCredit), true
	g.started = g.started || g.credit > columnPrice*(1+len(multipliers))
	if !g.started {
		return Nothing()
	}
	if g.place == nil {
		g.allocate()
	}
	data := g.checker.data
	taken, missing := g.multipliers[:0], 0
	for _, m := range multipliers {
		place := g.place[m.Index]
		if place != eliminated && m.Value != 0 && !math.IsInf(m.Side(data.Lower, data.Upper), 0) {
			taken = append(taken, m)
			if place == 0 {
				missing++
			}
		}
	}
	g.multipliers = taken
	if missing > 0 || !g.origin.known {
		complete := g.extend(missing, proposer)
		if !complete {
			return Nothing()
		}
	}
	return g.evaluate(constant)
}

func (g *Gram) allocate() {
	c := g.checker
	p, memory := c.statement.Problem, c.memory
	g.place, g.origin.values = arena.Make[int32](memory, p.Constraints()), arena.Make[float64](memory, p.Constraints())
	for _, index := range c.statement.Eliminated {
		g.place[index] = eliminated
	}
	g.box.loose = arena.Make[bool](memory, p.N)
	g.allocateTable(p.Constraints() - len(c.statement.Eliminated))
}

func (g *Gram) allocateTable(columns int) {
	memory := g.checker.memory
	g.width = kernel.Pad(min(columns, mostColumns))
	floats := arena.Make[float64](memory, (g.width+2)*g.width)
	g.table, g.weights, g.sums = arena.Cut(&floats, g.width*g.width), arena.Cut(&floats, g.width), floats
	g.columns, g.rows, g.multipliers = arena.Make[column](memory, g.width)[:0], make([]*float64, g.width), arena.Make[engine.Multiplier](memory, g.width)
}

// extend measures the origin and some missing columns, if they have been earned, and reports whether none is left.
func (g *Gram) extend(missing int, proposer Evaluator) bool {
	if g.credit < columnPrice*missing || len(g.multipliers) > g.width {
		return false
	}
	outdated := len(g.columns)+missing > g.width
	if !g.origin.known {
		loosened := g.box.read(g.checker)
		outdated = outdated || (loosened && len(g.columns) > 0)
		g.measureOrigin(proposer)
	}
	if outdated {
		g.dropColumns()
		return false
	}
	left := mostAtOnce
	for _, m := range g.multipliers {
		if g.place[m.Index] == 0 && left > 0 {
			g.measureColumn(m, proposer)
			g.credit, left = g.credit-columnPrice, left-1
		}
	}
	return missing <= mostAtOnce
}

func (g *Gram) measureOrigin(proposer Evaluator) {
	c, o := g.checker, &g.origin
	p, proposal := c.statement.Problem, proposer.Evaluate(nil)
	o.known, o.flaws = true, g.measure(&proposal, nil)
	o.objective, o.doubt = c.at.objective, c.at.doubt
	copy(o.values, c.at.x[:p.N])
	p.A.Times(o.values[p.N:], c.at.x)
}

// measureColumn asks for the point at a multiplier so large that it is a multiple of the column.
func (g *Gram) measureColumn(m engine.Multiplier, proposer Evaluator) {
	c := g.checker
	p, far := c.statement.Problem, engine.Multiplier{Index: m.Index, Value: math.Copysign(dominant, m.Value)}
	g.single[0] = far
	proposal := proposer.Evaluate(g.single[:])
	measured := g.measure(&proposal, &far)
	// This covers the rounding of the products with a_i, and of the sums over the columns.
	coefficients := p.Coefficients(m.Index)
	for _, a := range coefficients {
		measured.slope += tolerance.Epsilon * float64(len(coefficients)+g.width) * math.Abs(a)
	}
	row := g.table[len(g.columns)*g.width:][:g.width]
	g.columns = append(g.columns, column{m.Index, measured})
	g.place[m.Index] = int32(len(g.columns))
	for i := range g.columns {
		if index := g.columns[i].index; index >= 0 {
			row[i] = p.Product(index, c.at.x) / far.Value
		}
	}
	row[len(g.columns)-1] /= 2
}

// evaluate returns the quadratic at g.multipliers, less all that it could be wrong by.
func (g *Gram) evaluate(constant float64) Fact {
	data, o, count := g.checker.data, &g.origin, len(g.multipliers)
	if count > g.width {
		return Nothing()
	}
	total, rows, weights := o.flaws, g.rows[:count], g.weights[:count]
	for k, m := range g.multipliers {
		place := int(g.place[m.Index]) - 1
		rows[k], weights[k] = &g.table[place*g.width], -m.Value
		total.add(&g.columns[place].flaws, math.Abs(m.Value))
	}
	sums := g.sums[:kernel.Pad(len(g.columns))]
	clear(sums)
	kernel.SubtractGathered(sums, sums, rows, weights)
	var rise, size float64
	for _, m := range g.multipliers {
		side := m.Side(data.Lower, data.Upper)
		rise += m.Value * (o.values[m.Index] - side + sums[g.place[m.Index]-1])
		size += math.Abs(m.Value * side)
	}
	size = float64(count+3)*size + 2*(math.Abs(o.objective)+math.Abs(constant)+math.Abs(rise))
	allowance := o.doubt + tolerance.Epsilon*size + total.loss(&g.box)
	value := o.objective + constant + rise
	if !(math.Abs(value-allowance) <= math.MaxFloat64) {
		return Nothing()
	}
	return Fact{Bound: value - allowance, Multipliers: g.multipliers, Objective: value, Doubt: 2 * allowance}
}

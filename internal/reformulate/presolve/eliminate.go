package presolve

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/sparse"
	"github.com/miqp/miqp/model"
)

const (
	// cancelled is the share of its terms below which a sum counts as zero.
	cancelled = 1e-14
	// eliminated is the same for the sums of an elimination, whose terms carry the errors of earlier ones.
	eliminated = 1e-12
	// A pivot is the largest entry of its row after these weights. A variable that no earlier equality
	// holds causes no fill, a flat one keeps H's zero rows exact, and an integer is best left in the QP.
	freshWeight, flatWeight, integerWeight = 30, 3, 1e-4
)

// pivot is an equality solved for one of its variables.
type pivot struct {
	row, variable int
	value         float64
}

// elimination is the LU factorisation of the equalities, over the variables that are not fixed.
type elimination struct {
	pivots   []pivot
	lower    sparse.Matrix // the multiples of earlier pivot rows that were subtracted from each
	upper    sparse.Matrix // each pivot row after that, without its pivot
	isPivot  []bool        // for each row of the model
	position []int         // for each eliminated variable, its row in Reduction.expressions
	rhs      []float64
}

// accumulator is a sparse sum that keeps the size of each entry's terms, so as to know noise from data.
type accumulator struct {
	memory      *arena.Arena
	value, size []float64
	first, end  int // the entries in use lie within these
}

func (r *Reduction) newAccumulator() accumulator {
	return accumulator{memory: r.arena, value: r.work, size: r.size, first: len(r.work)}
}

func (a *accumulator) add(j int, v float64) {
	a.value[j] += v
	a.size[j] += math.Abs(v)
	a.first, a.end = min(a.first, j), max(a.end, j+1)
}

// addRow needs the row's indices in rising order.
func (a *accumulator) addRow(m *sparse.Matrix, i int, scale float64) {
	index, value := m.Row(i)
	if len(index) == 0 {
		return
	}
	for k, j := range index {
		v := scale * value[k]
		a.value[j] += v
		a.size[j] += math.Abs(v)
	}
	a.first, a.end = min(a.first, int(index[0])), max(a.end, int(index[len(index)-1])+1)
}

func (a *accumulator) significant(j int) bool { return math.Abs(a.value[j]) > eliminated*a.size[j] }

// drain moves the sum into the unfinished row of m.
func (a *accumulator) drain(m *sparse.Matrix) {
	m.Reserve(a.memory, max(a.end-a.first, 0))
	index, value := m.Index, m.Value
	for j := a.first; j < a.end; j++ {
		if size := a.size[j]; size != 0 {
			if a.significant(j) {
				index, value = append(index, int32(j)), append(value, a.value[j])
			}
			a.value[j], a.size[j] = 0, 0
		}
	}
	m.Index, m.Value, a.first, a.end = index, value, len(a.value), 0
}

// eliminate solves each independent equality for one variable. It returns false if stopped.
func (r *Reduction) eliminate(options *Options) bool {
	e, sum := &r.equalities, r.newAccumulator()
	var weights []float64
	for i := range r.Model.Rows {
		row := &r.Model.Rows[i]
		if row.Lower != row.Upper || row.If != nil || (options.Redundant != nil && options.Redundant[i]) {
			continue
		}
		if switches, others := r.count(row); switches > 0 || others == 0 {
			continue
		}
		if weights == nil {
			weights, e.isPivot = r.pivotWeights(), arena.Make[bool](r.arena, len(r.Rows))
			e.reserve(r.arena, r.Model.Rows[i:])
		}
		if i%16 == 0 && options.stopped() {
			return false
		}
		r.reduceEquality(row, &sum)
		best := choosePivot(&sum, weights)
		if best.variable < 0 {
			sum.drain(&e.upper)
			e.upper.DropUnfinished()
			e.lower.DropUnfinished()
			continue
		}
		best.row, sum.value[best.variable] = i, 0
		sum.drain(&e.upper)
		index, _ := e.upper.Row(e.upper.EndRow())
		for _, j := range index {
			weights[j] = -math.Abs(weights[j])
		}
		e.lower.EndRow()
		e.pivots, e.isPivot[i], r.Roles[best.variable], r.Rows[i].Index = append(e.pivots, best), true, Eliminated, ignored
	}
	e.rhs = arena.Make[float64](r.arena, len(e.pivots))
	return true
}

// reserve makes room for the equalities among rows, and some fill.
func (e *elimination) reserve(memory *arena.Arena, rows []model.Row) {
	var count, entries int
	for i := range rows {
		if rows[i].Lower == rows[i].Upper {
			count, entries = count+1, entries+len(rows[i].Terms)
		}
	}
	e.pivots = arena.Make[pivot](memory, count)[:0]
	e.lower, e.upper = sparse.WithCapacity(memory, count, entries), sparse.WithCapacity(memory, count, 6*entries)
}

// pivotWeights returns each variable's weight. The sign turns negative once it is in an equality.
func (r *Reduction) pivotWeights() []float64 {
	weights := arena.Make[float64](r.arena, len(r.Roles))
	for j := range weights {
		weights[j] = flatWeight
	}
	for _, p := range r.Model.Quadratic {
		weights[p.I], weights[p.J] = 1, 1
	}
	for j := range weights {
		if r.Model.Variables[j].Kind == model.Integer {
			weights[j] = integerWeight
		}
	}
	return weights
}

// reduceEquality leaves in sum the row without the variables eliminated so far.
func (r *Reduction) reduceEquality(row *model.Row, sum *accumulator) {
	e := &r.equalities
	for _, t := range row.Terms {
		if r.Roles[t.Var] != Fixed {
			sum.add(int(t.Var), t.Coef)
		}
	}
	for k, p := range e.pivots {
		if sum.value[p.variable] == 0 {
			continue
		}
		if sum.significant(p.variable) {
			multiple := sum.value[p.variable] / p.value
			e.lower.Add(k, multiple)
			sum.addRow(&e.upper, k, -multiple)
		}
		sum.value[p.variable] = 0
	}
}

// choosePivot refuses entries that have lost most of their digits: such a row stays in the QP.
func choosePivot(sum *accumulator, weights []float64) pivot {
	const sound, stable = 1e-7, 1e-9
	best, bestScore, largest := pivot{variable: -1}, 0.0, 0.0
	for j := sum.first; j < sum.end; j++ {
		size := math.Abs(sum.value[j])
		if largest = max(largest, sum.size[j]); size <= sound*sum.size[j] {
			continue
		}
		score := size * math.Abs(weights[j])
		if weights[j] > 0 {
			score *= freshWeight
		}
		if score > bestScore {
			best, bestScore = pivot{variable: j, value: sum.value[j]}, score
		}
	}
	if math.Abs(best.value) < stable*largest {
		best.variable = -1
	}
	return best
}

// buildExpressions writes each eliminated variable in terms of the QP's, by back substitution.
func (r *Reduction) buildExpressions(options *Options) bool {
	e, sum := &r.equalities, r.newAccumulator()
	if len(e.pivots) == 0 {
		return true
	}
	e.position = arena.Make[int](r.arena, len(r.Roles))
	r.expressions = sparse.WithCapacity(r.arena, len(e.pivots), len(e.upper.Index))
	for k := len(e.pivots) - 1; k >= 0; k-- {
		if k%16 == 0 && options.stopped() {
			return false
		}
		p := e.pivots[k]
		index, value := e.upper.Row(k)
		for at, j := range index {
			r.addVariable(&sum, int(j), -value[at]/p.value)
		}
		sum.drain(&r.expressions)
		e.position[p.variable] = r.expressions.EndRow()
	}
	return true
}

// addVariable adds a multiple of the model's variable j, in terms of the QP's variables.
func (r *Reduction) addVariable(sum *accumulator, j int, scale float64) {
	switch r.Roles[j] {
	case Kept:
		sum.add(r.Variables[j].Index, scale)
	case Eliminated:
		sum.addRow(&r.expressions, r.equalities.position[j], scale)
	default:
	}
}

// solveEqualities sets the eliminated entries of x so that the equalities hold, given the others.
func (r *Reduction) solveEqualities(x []float64) {
	e := &r.equalities
	for k, p := range e.pivots {
		row := &r.Model.Rows[p.row]
		rhs := row.Lower
		for _, t := range row.Terms {
			if r.Roles[t.Var] == Fixed {
				rhs -= t.Coef * x[t.Var]
			}
		}
		e.rhs[k] = rhs - e.lower.Dot(k, e.rhs)
	}
	for k := len(e.pivots) - 1; k >= 0; k-- {
		x[e.pivots[k].variable] = (e.rhs[k] - e.upper.Dot(k, x)) / e.pivots[k].value
	}
}

package horizon

import (
	"math"
	"slices"

	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/stage"
)

const (
	// largestSquare is how large w (x - origin)² may grow before its rounding comes near the solver's absolute gap.
	largestSquare = 1e7
	// A signal keeps its origin while that is within so many times the range that the plan covers,
	// since moving it could then gain little, and costs a reload.
	spreads = 16
	// leastWholeReach keeps the origin of an integer from following every change of it.
	leastWholeReach = 16
)

// Origin is the value from which a solver counts each signal. A cost w (x - r)² cannot be multiplied out at
// r = 5e6 without losing it, so the solver's variable is x less an origin that stays near x. Most plants never leave zero.
type Origin struct {
	system  *stage.System
	values  []float64 // by signal
	movable []movable
	moves   int
}

// movable is a signal, and how far from its origin it may be at no cost in accuracy.
type movable struct {
	signal int
	reach  float64
}

// NewOrigin returns an origin at zero, which all the loaders of p's system can share.
func (p *Problem) NewOrigin() *Origin {
	s := p.system
	o, curvatures := &Origin{system: s, values: make([]float64, len(s.Signals))}, make([]float64, len(s.Signals))
	note := func(q model.Product, coef float64) {
		if signal := p.Places[q.I].Signal; q.I == q.J {
			curvatures[signal] = max(curvatures[signal], math.Abs(coef))
		}
	}
	for _, q := range p.Model.Quadratic {
		note(q, q.Coef)
	}
	for _, n := range p.Costs {
		if n.Kind == ProductCost {
			note(p.Model.Quadratic[n.Index], 10*n.Polynomial[0].Coef) // a guess at a weight that comes with the data
		}
	}
	for i := range s.Signals {
		signal, reach := &s.Signals[i], min(stage.Far, math.Sqrt(largestSquare/curvatures[i]))
		if signal.Whole {
			reach = max(reach, leastWholeReach)
		}
		confined := -reach <= signal.Limits.Min && signal.Limits.Max <= reach
		if signal.Span != 0 && signal.Role != stage.Slack && signal.Op != stage.Gated && !confined {
			o.movable = append(o.movable, movable{i, reach})
		}
	}
	return o
}

// Follow moves the origin of each signal that a timeline has beyond so many times its reach, and reports whether any moved.
func (o *Origin) Follow(t stage.Timeline, reaches float64) (moved bool) {
	for _, m := range o.movable {
		signal := &o.system.Signals[m.signal]
		value := min(max(*t.At(m.signal, 0), signal.Limits.Min), signal.Limits.Max)
		distance := math.Abs(value - o.values[m.signal])
		if !(distance > reaches*m.reach) || math.IsInf(value, 0) {
			continue
		}
		planned := t.From(m.signal, signal.First())[:o.system.Horizon]
		if distance <= spreads*(slices.Max(planned)-slices.Min(planned)) {
			continue
		}
		if math.Abs(value) <= m.reach {
			value = 0
		} else if signal.Whole {
			value = math.Round(value)
		}
		o.values[m.signal], moved = value, true
	}
	if moved {
		o.moves++
	}
	return moved
}

// CanMove reports whether any signal may come far from zero.
func (o *Origin) CanMove() bool { return len(o.movable) > 0 }

// Moves counts the times that the origin has moved. A nil origin never does.
func (o *Origin) Moves() int {
	if o == nil {
		return 0
	}
	return o.moves
}

// Of returns the origin of a signal. A nil origin is zero.
func (o *Origin) Of(signal int) float64 {
	if o == nil {
		return 0
	}
	return o.values[signal]
}

// centred is what a loader needs once its origin has left zero.
type centred struct {
	moves   int       // of the origin, when the bounds were written
	offsets []float64 // by variable
	costs   []product
	// What the target has as the shift of each row and the cost of each variable, and room for the next costs.
	shifts, linear, gradient []float64
}

// product is a cost at one stage, not multiplied out.
type product struct{ weight, left, right []Term }

func (p *Problem) newCentred() *centred {
	unknown := func(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }
	c := &centred{offsets: make([]float64, len(p.Places)), shifts: unknown(len(p.Rows)), linear: unknown(len(p.Places)), gradient: unknown(len(p.Places))}
	for _, cost := range p.system.Costs {
		for k := range p.steps + 1 {
			if p.has(cost.Span, k) {
				c.costs = append(c.costs, product{p.at(cost.Weight, k), p.at(cost.Left, k), p.at(cost.Right, k)})
			}
		}
	}
	return c
}

// value returns that of a sum while every variable is at its origin.
func (c *centred) value(terms []Term, cells []float64) (sum float64) {
	for _, t := range terms {
		if t.Var == None {
			sum += t.Coef * cells[t.Cell]
		} else {
			sum += t.Coef * cells[t.Cell] * c.offsets[t.Var]
		}
	}
	return sum
}

// Offset returns what the target's variable v falls short of its signal.
func (l *Loader) Offset(v model.Var) float64 { return l.origin.Of(l.Places[v].Signal) }

// Store writes a point of the target to a timeline.
func (l *Loader) Store(cells, x []float64) { l.store(l.Slots, cells, x) }

func (l *Loader) store(slots []Slot, cells, x []float64) {
	store(slots, cells, x)
	for i := 0; i < len(slots) && l.origin.Moves() > 0; i++ {
		cells[slots[i].Cell] += l.Offset(slots[i].Var)
	}
}

// Point is the reverse of Store.
func (l *Loader) Point(cells []float64) []float64 {
	x := make([]float64, len(l.Places))
	for v, at := range l.Places {
		x[v] = cells[l.system.Cell(stage.Symbol{Signal: at.Signal}, at.Stage)] - l.Offset(model.Var(v))
	}
	return x
}

// recentre gives the target the bounds for the present origin.
func (l *Loader) recentre() error {
	if l.centred == nil {
		l.centred = l.newCentred()
	}
	for i, variable := range l.Model.Variables {
		v := model.Var(i)
		offset := l.Offset(v)
		if (offset != 0 || l.centred.offsets[v] != 0) && !l.IsMeasured(v) {
			if err := l.target.SetBounds(v, variable.Lower-offset, variable.Upper-offset); err != nil {
				return err
			}
		}
		l.centred.offsets[v] = offset
	}
	l.centred.moves = l.origin.moves
	return nil
}

// loadCentredRows shifts each row by its value at the origin.
func (l *Loader) loadCentredRows(cells []float64) error {
	c := l.centred
	for r := range l.Rows {
		shift := 0.0
		for _, t := range l.Rows[r].Terms {
			shift += t.Coef * c.offsets[t.Var]
		}
		shift += c.value(l.Rows[r].Data, cells)
		if shift == c.shifts[r] {
			continue
		}
		if err := l.shiftRow(r, shift); err != nil {
			return err
		}
		c.shifts[r] = shift
	}
	return nil
}

// loadCentredCosts gives the target the cost and its gradient at the origin. The large numbers cancel within
// each factor, before it is multiplied. The slacks' costs are not among these, and do not depend on the origin.
func (l *Loader) loadCentredCosts(cells []float64) error {
	c, constant := l.centred, 0.0
	clear(c.gradient)
	spread := func(terms []Term, factor float64) {
		for _, t := range terms {
			if t.Var != None {
				c.gradient[t.Var] += factor * t.Coef * cells[t.Cell]
			}
		}
	}
	for i := range c.costs {
		cost := &c.costs[i]
		weight, left, right := c.value(cost.weight, cells), c.value(cost.left, cells), c.value(cost.right, cells)
		constant += weight * left * right
		spread(cost.left, weight*right)
		spread(cost.right, weight*left)
	}
	for v, slope := range c.gradient {
		if slope == c.linear[v] || l.isSlack(model.Var(v)) {
			continue
		}
		if err := l.set(&Number{Kind: LinearCost, Var: model.Var(v)}, slope); err != nil {
			return err
		}
		c.linear[v] = slope
	}
	return l.set(&Number{Kind: ObjectiveConstant}, constant)
}

func (p *Problem) isSlack(v model.Var) bool {
	return p.system.Signals[p.Places[v].Signal].Role == stage.Slack
}

// dependsOnOrigin reports whether a centred loader finds a number in its own way.
func (l *Loader) dependsOnOrigin(n *Number) bool {
	return n.Kind == RowShift || n.Kind == ObjectiveConstant || n.Kind == LinearCost && !l.isSlack(n.Var)
}

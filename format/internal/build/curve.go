package build

import (
	"cmp"
	"math"
	"slices"

	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/model"
)

// Point is a breakpoint.
type Point struct{ X, Y float64 }

// Curve is a piecewise-linear function of a variable. Two points with one X make a jump.
type Curve struct {
	Line     int
	Name     string
	Argument model.Var
	Points   []Point
	// Slopes are those before the first point and after the last, as CPLEX gives them.
	// If nil, the first and the last segment go on.
	Slopes *[2]float64
}

// AddPoint appends a breakpoint.
func (b *Builder) AddPoint(line int, c *Curve, p Point) error {
	if last := len(c.Points) - 1; last >= 0 && p.X < c.Points[last].X {
		return diag.Syntax(line, "the breakpoint %v comes after %v; they must not fall", p.X, c.Points[last].X)
	}
	b.Memory.Spend(TermBytes)
	c.Points = append(c.Points, p)
	return b.CheckSize(line)
}

func (c *Curve) check() error {
	if len(c.Points) == 0 || len(c.Points) == 1 && c.Slopes == nil {
		return diag.Syntax(c.Line, "a piecewise-linear function needs at least two points")
	}
	return nil
}

// AddCurve adds the constraint result = c(Argument).
func (b *Builder) AddCurve(result model.Var, c Curve) error {
	b.derive(c.Line, cmp.Or(c.Name, b.VarName(result)), func(d *derivation) error { return d.onCurve(result, &c) })
	return c.check()
}

// AddCurveCost makes c(Argument) the cost of its argument. As in Gurobi, it replaces any linear cost.
func (b *Builder) AddCurveCost(c Curve) error {
	if b.curveCosts[c.Argument] {
		return diag.Syntax(c.Line, "%q has two piecewise-linear costs", b.VarName(c.Argument))
	}
	if b.curveCosts == nil {
		b.curveCosts = map[model.Var]bool{}
	}
	b.curveCosts[c.Argument] = true
	b.derive(c.Line, b.VarName(c.Argument), func(d *derivation) error {
		if x := &d.Variables[c.Argument]; x.Cost != 0 {
			d.Add(c.Line, "the piecewise-linear cost of %q replaces its linear cost, as in Gurobi; Xpress adds the two", x.Name)
			x.Cost = 0
		}
		if x := &d.Variables[c.Argument]; x.Kind.Semi() && !HoldsZero(x) {
			d.Add(c.Line, "where semi-continuous %q is 0, its piecewise-linear cost is the function's value at 0; Gurobi may take another", x.Name)
		}
		cost := d.variable(-infinity, infinity, model.Continuous)
		d.Variables[cost].Cost = 1
		if c.bendsAgainst(d.Maximize) {
			return d.beyondSegments(cost, &c)
		}
		return d.onCurve(cost, &c)
	})
	return c.check()
}

// HasCurveCost reports whether AddCurveCost has been called for v.
func (b *Builder) HasCurveCost(v model.Var) bool { return b.curveCosts[v] }

// slope is that of the segment from point k. It is not finite at a jump.
func (c *Curve) slope(k int) float64 {
	return (c.Points[k+1].Y - c.Points[k].Y) / (c.Points[k+1].X - c.Points[k].X)
}

// bendsAgainst reports whether c is convex when minimised, or concave when maximised.
func (c *Curve) bendsAgainst(maximize bool) bool {
	for k := range len(c.Points) - 1 {
		if c.Points[k].X == c.Points[k+1].X || k > 0 && c.slope(k) != c.slope(k-1) && c.slope(k) > c.slope(k-1) == maximize {
			return false
		}
	}
	return true
}

// beyondSegments needs no branching: the objective presses the cost against the outermost of the segments' lines.
func (d *derivation) beyondSegments(cost model.Var, c *Curve) error {
	if err := d.reserve(0, len(c.Points)); err != nil {
		return err
	}
	for k, p := range c.Points[:len(c.Points)-1] {
		lower, upper := p.Y-c.slope(k)*p.X, infinity
		if d.Maximize {
			lower, upper = -infinity, lower
		}
		d.row(lower, upper, cost.Times(1), c.Argument.Times(-c.slope(k)))
	}
	return nil
}

// onCurve writes (Argument, result) as a mixture of two neighbouring points, by an SOS2 set of their shares.
// The set's first and last members are the distances beyond the ends, where the argument's bounds reach there.
func (d *derivation) onCurve(result model.Var, c *Curve) error {
	if err := d.reserve(2*len(c.Points), 0); err != nil {
		return err
	}
	set := model.SOS{Name: d.freshName(), Type: 2}
	x, y, shares := []model.Term{c.Argument.Times(-1)}, []model.Term{result.Times(-1)}, []model.Term(nil)
	member := func(most float64, p Point) model.Var {
		v := d.variable(0, most, model.Continuous)
		set.Members, x, y = append(set.Members, v), append(x, v.Times(p.X)), append(y, v.Times(p.Y))
		return v
	}
	extend := func(distance, direction, slope float64) {
		if distance > 0 && !math.IsInf(slope, 0) && !math.IsNaN(slope) {
			member(distance, Point{direction, direction * slope})
		}
	}
	points, slopes := slices.Compact(c.Points), c.Slopes
	c.Points = points
	if slopes == nil && len(points) > 1 {
		slopes = &[2]float64{c.slope(0), c.slope(len(points) - 2)}
	} else if slopes == nil {
		slopes = &[2]float64{infinity, infinity}
	}
	// CPLEX and Xpress allow every value within a jump, and Gurobi only its ends.
	fillsJumps := c.Slopes != nil || d.Writer == Xpress
	lower, upper := d.span(c.Argument)
	extend(points[0].X-lower, -1, slopes[0])
	for k, p := range points {
		if k > 0 && p.X == points[k-1].X && !fillsJumps {
			member(0, Point{}) // so that the two are not neighbours
		}
		shares = append(shares, member(1, p).Times(1))
	}
	extend(upper-points[len(points)-1].X, 1, slopes[1])
	d.row(1, 1, shares...)
	d.row(0, 0, x...)
	d.row(0, 0, y...)
	d.Sets = append(d.Sets, set)
	return nil
}

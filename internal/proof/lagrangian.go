package proof

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/linalg/sparse"
	"github.com/miqp/miqp/internal/linalg/wide"
	"github.com/miqp/miqp/internal/tolerance"
)

// The error of a sum is bounded as it runs: each addition errs by at most half of Epsilon times its result,
// and each product likewise (Higham, Accuracy and Stability of Numerical Algorithms, section 3.3).

func (c *Checker) clearObjective() {
	at := &c.at
	clear(at.slope)
	clear(at.terms)
	clear(at.objectiveTerms)
	at.value, at.doubt, at.given, at.tails, at.rounding = 0, 0, nil, nil, tolerance.Epsilon
}

// evaluateObjective starts the Lagrangian with the objective.
func (c *Checker) evaluateObjective() {
	at, p := &c.at, c.statement.Problem
	at.given, at.tails, at.rounding = nil, nil, tolerance.Epsilon
	if p.H.Dense != nil {
		c.denseObjective()
	} else {
		c.sparseObjective()
	}
	copy(at.objectiveTerms, at.terms)
	at.objective = at.value
	if c.statement.Objective == nil {
		return
	}
	linear, constant := c.statement.Objective.Errors()
	whole := len(linear) &^ (kernel.Lanes - 1)
	doubt := constant + kernel.Moments(at.x[:whole], linear, linear, linear)[2]
	for j := whole; j < len(linear); j++ {
		doubt += linear[j] * math.Abs(at.x[j])
	}
	at.given, at.doubt = linear, at.doubt+doubt
}

func (c *Checker) denseObjective() {
	at, p := &c.at, c.statement.Problem
	for j, f := range c.linear {
		at.slope[j] = -f
	}
	// Rows of H that are zero cost nothing if their coefficient is.
	curved, count := at.terms, 2.0
	for j, root := range c.roots {
		curved[j] = 0
		if root > 0 {
			curved[j], count = at.x[j], count+1
		}
	}
	kernel.SubtractRows(at.slope, p.H.Dense, len(at.slope), curved, 1, p.N, -1)
	sums := kernel.Moments(at.x, at.slope, c.linear, c.roots)
	linear, reach := sums[2], sums[3]
	at.value, at.doubt = (sums[0]+sums[1])/2, tolerance.Epsilon*float64(p.N+2)*(linear+reach*reach/2)
	for j, root := range c.roots {
		at.terms[j] = math.Abs(c.linear[j])
		if root > 0 {
			at.terms[j] = count / 2 * (at.terms[j] + root*reach)
		}
	}
}

func (c *Checker) sparseObjective() {
	at, h := &c.at, &c.statement.Problem.H.Sparse
	var twice, running float64
	k, n, index := 0, len(h.End), h.Index
	x, linear, slopes, allTerms, value := at.x[:n], c.linear[:n], at.slope[:n], at.terms[:n], h.Value[:len(index)]
	for j, end := range h.End {
		slope, f := linear[j], linear[j]
		if k == int(end) && f == 0 {
			slopes[j], allTerms[j] = 0, 0
			continue
		}
		terms := math.Abs(slope)
		for ; k < int(end); k++ {
			term := value[k] * x[index[k]]
			slope += term
			terms += math.Abs(term) + math.Abs(slope)
		}
		slopes[j], allTerms[j] = slope, terms
		twice += x[j] * (slope + f)
		running += math.Abs(twice) + 3*math.Abs(x[j])*terms
	}
	at.value, at.doubt = twice/2, tolerance.Epsilon*running/2
}

// takes reports whether a multiplier acts on a row's finite side, and returns that side.
// It notes one on a variable's bounds for later.
func (c *Checker) takes(m engine.Multiplier) (side float64, isRow bool) {
	side = m.Side(c.data.Lower, c.data.Upper)
	acts := m.Value != 0 && side-side == 0
	if acts && m.Index < c.statement.Problem.N {
		c.own[m.Index], acts = m.Value, false
	}
	return side, acts
}

func (c *Checker) beginRows() {
	clear(c.own)
	c.multipliers, c.at.valueTail = c.multipliers[:0], 0
}

// addRows adds each row's excess over its side, times its multiplier.
func (c *Checker) addRows(multipliers []engine.Multiplier) {
	at, p := &c.at, c.statement.Problem
	c.beginRows()
	x := at.x
	slope, terms, total, running := at.slope[:len(x)], at.terms[:len(x)], at.value, 0.0
	for _, m := range multipliers {
		side, isRow := c.takes(m)
		if !isRow {
			continue
		}
		c.multipliers = append(c.multipliers, m)
		index, row := p.A.Row(m.Index - p.N)
		count := float64(len(index))
		var value, size float64
		if run := sparse.Run(index); run > 0 {
			first := index[0]
			value, size = kernel.Pull(slope[first:], terms[first:], row[:run], x[first:], m.Value)
			index, row = index[run:], row[run:]
		}
		rest, restSize := pull(slope, terms, x, index, row, m.Value)
		excess := value + rest - side
		total += m.Value * excess
		running += math.Abs(total) + math.Abs(m.Value)*(count*(size+restSize)+2*math.Abs(excess))
	}
	at.value, at.doubt = total, at.doubt+tolerance.Epsilon*running
}

// pull is [kernel.Pull] for a sparse row. Inlined, its loop runs out of registers.
//
//go:noinline
func pull(slope, terms, x []float64, index []int32, row []float64, multiplier float64) (dot, size float64) {
	slope, terms, row = slope[:len(x)], terms[:len(x)], row[:len(index)]
	for k, j := range index {
		term, pulled := row[k]*x[j], multiplier*row[k]
		dot, size = dot+term, size+math.Abs(term)
		sum := slope[j] + pulled
		slope[j], terms[j] = sum, terms[j]+(math.Abs(pulled)+math.Abs(sum))
	}
	return dot, size
}

// evaluateWide is the whole evaluation again in extended precision, on the objective as its user stated it.
// In float64 the allowance for rounding also covers how the rows and bounds were typed. Here that is charged by itself.
func (c *Checker) evaluateWide(proposal *engine.Result, withObjective bool) {
	at, p := &c.at, c.statement.Problem
	c.wideX, c.wideSlope = arena.Zeros(c.memory, c.wideX, p.N), arena.Zeros(c.memory, c.wideSlope, p.N)
	c.clearObjective()
	if withObjective && proposal.Tails != nil {
		at.tails = proposal.Tails.X
	}
	for j := range c.wideX {
		c.wideX[j].Hi = at.x[j]
	}
	for j, tail := range at.tails {
		c.wideX[j].Lo = tail
	}
	var value wide.Number
	var size, misread, compensation float64
	switch {
	case !withObjective:
	case p.H.Dense != nil && at.tails == nil && c.statement.Objective == nil:
		value, size = c.compensatedObjective()
		compensation = kernel.CompensatedNoise(p.N)
	default:
		value, size = c.wideObjective()
	}
	copy(at.objectiveTerms, at.terms)
	at.objective = value.Hi
	c.beginRows()
	for k, m := range proposal.Multipliers {
		side, isRow := c.takes(m)
		if !isRow {
			continue
		}
		c.multipliers = append(c.multipliers, m)
		multiplier, excess, terms := wide.Of(m.Value), wide.Of(-side), math.Abs(side)
		if proposal.Tails != nil {
			multiplier.Lo = proposal.Tails.Multipliers[k]
		}
		index, row := p.A.Row(m.Index - p.N)
		misread += math.Abs(m.Value) * tolerance.Misread(side)
		for i, j := range index {
			misread += math.Abs(m.Value*at.x[j]) * tolerance.Misread(row[i])
			excess, terms = excess.Plus(c.wideX[j].Scaled(row[i])), terms+math.Abs(row[i]*at.x[j])
			c.wideSlope[j] = c.wideSlope[j].Plus(multiplier.Scaled(row[i]))
			at.terms[j] += math.Abs(m.Value * row[i])
		}
		value, size = value.Plus(multiplier.Times(excess)), size+math.Abs(m.Value)*terms
	}
	for j, slope := range c.wideSlope {
		at.slope[j] = slope.Hi
		if x := at.x[j]; x <= c.data.Lower[j] || x >= c.data.Upper[j] {
			misread += math.Abs(slope.Hi) * tolerance.Misread(x)
		}
	}
	at.rounding = wide.Noise*float64(p.N+len(c.multipliers)+2) + compensation
	at.value, at.valueTail, at.doubt = value.Hi, value.Lo, at.rounding*size+misread
}

// compensatedObjective is wideObjective for a dense H and a point without tails, with the kernels' vector loops.
func (c *Checker) compensatedObjective() (value wide.Number, size float64) {
	p, x := c.statement.Problem, c.at.x
	for i, xi := range x[:p.N] {
		row, f := p.H.Dense[i*len(x):][:len(x)], c.linear[i]
		sum, carry := kernel.CompensatedDot(row, x, f)
		slope, terms := wide.Of(sum).Plus(wide.Of(carry)), math.Abs(f)+kernel.Moments(x, row, row, row)[2]
		c.wideSlope[i], c.at.terms[i] = slope, terms
		value, size = value.Plus(slope.Plus(wide.Of(f)).Scaled(xi/2)), size+math.Abs(xi)*terms
	}
	return value, size
}

func (c *Checker) wideObjective() (value wide.Number, size float64) {
	if c.statement.Objective != nil {
		return c.statement.Objective.Evaluate(c.wideX, c.wideSlope, c.at.terms)
	}
	p := c.statement.Problem
	for i, xi := range c.wideX {
		slope, terms := wide.Of(c.linear[i]), math.Abs(c.linear[i])
		p.EachHessianEntry(i, func(j int, h float64) {
			slope, terms = slope.Plus(c.wideX[j].Scaled(h)), terms+math.Abs(h*c.at.x[j])
		})
		c.wideSlope[i], c.at.terms[i] = slope, terms
		value, size = value.Plus(xi.Times(slope.Plus(wide.Of(c.linear[i]))).Scaled(0.5)), size+math.Abs(xi.Hi)*terms
	}
	return value, size
}

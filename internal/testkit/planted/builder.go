package planted

import (
	"math"
	"math/rand/v2"

	"github.com/miqp/miqp/model"
)

var inf = math.Inf(1)

// builder grows a model around its planted point.
type builder struct {
	*model.Model
	random *rand.Rand
	point  []float64
	// scale is a power of two near the distance over which each variable matters.
	scale []float64
	// flat marks the variables that must stay out of the objective and of further rows.
	flat []bool
	// missing is the chance that a real variable lacks a given bound.
	missing float64
	// typed says that a float64 stands for the shortest decimal that reads as it.
	typed bool
}

func newBuilder(random *rand.Rand) *builder {
	b := &builder{Model: model.New(), random: random}
	b.missing = pick(b, 0, 0, 0.2, 0.6, 1)
	return b
}

func pick[T any](b *builder, from ...T) T { return from[b.random.IntN(len(from))] }

func (b *builder) oneIn(n int) bool { return b.random.IntN(n) == 0 }

func (b *builder) between(lower, upper int) int { return lower + b.random.IntN(upper-lower+1) }

// whole returns a whole number from lower to upper, which must be whole.
func (b *builder) whole(lower, upper float64) float64 {
	return lower + float64(b.random.Int64N(int64(upper-lower)+1))
}

func (b *builder) sign() float64 { return pick(b, -1.0, 1.0) }

// nonzero returns a whole number of either sign, and of size at most limit.
func (b *builder) nonzero(limit float64) float64 { return b.sign() * b.whole(1, limit) }

// hundredths returns a number with two decimals, which as a rule fills all 53 bits.
func (b *builder) hundredths(lower, upper float64) float64 {
	return b.whole(math.Round(100*lower), math.Round(100*upper)) / 100
}

func (b *builder) logUniform(lower, upper float64) float64 {
	return lower * math.Pow(upper/lower, b.random.Float64())
}

// powerOfTwo returns the least power of two above the size of v, or one if v is zero.
func powerOfTwo(v float64) float64 {
	_, exponent := math.Frexp(v)
	return math.Ldexp(1, exponent)
}

// all returns the variables that are not flat.
func (b *builder) all() (variables []model.Var) {
	for j, flat := range b.flat {
		if !flat {
			variables = append(variables, model.Var(j))
		}
	}
	return variables
}

// some returns count of the variables, or all if there are fewer, in any order.
func (b *builder) some(from []model.Var, count int) []model.Var {
	chosen := make([]model.Var, min(count, len(from)))
	for k, index := range b.random.Perm(len(from))[:len(chosen)] {
		chosen[k] = from[index]
	}
	return chosen
}

func (b *builder) variable(kind model.Kind, lower, at, upper, scale float64) model.Var {
	b.point, b.scale, b.flat = append(b.point, at), append(b.scale, powerOfTwo(scale)), append(b.flat, false)
	return b.AddVariable(model.Variable{Kind: kind, Lower: lower, Upper: upper})
}

// continuous adds a variable planted at a value within the limits. It may lack a bound, or have one at that value.
func (b *builder) continuous(lower, at, upper float64) model.Var {
	side := func(limit, absent float64) float64 {
		switch {
		case b.random.Float64() < b.missing:
			return absent
		case b.oneIn(8):
			return at
		}
		return limit
	}
	return b.variable(model.Continuous, side(lower, -inf), at, side(upper, inf), upper-lower)
}

func (b *builder) binary(at float64) model.Var { return b.variable(model.Integer, 0, at, 1, 1) }

// narrow adds an integer with the values from lower to lower + width.
func (b *builder) narrow(lower, width float64) model.Var {
	return b.variable(model.Integer, lower, lower+b.whole(0, width), lower+width, width)
}

// disguise changes the order, signs and sense, so that a solver cannot lean on the way in which a family is built.
func (b *builder) disguise() {
	if b.oneIn(4) {
		b.maximize()
	}
	for r := range b.Rows {
		row := &b.Rows[r]
		if b.oneIn(4) {
			row.Terms, row.Lower, row.Upper = times(-1, row.Terms), -row.Upper, -row.Lower
		}
	}
	if b.oneIn(2) {
		b.random.Shuffle(len(b.Rows), func(r, s int) { b.Rows[r], b.Rows[s] = b.Rows[s], b.Rows[r] })
		b.renumber(b.random.Perm(len(b.Variables)))
	}
}

func (b *builder) maximize() {
	b.Maximize, b.Constant = true, -b.Constant
	for j := range b.Variables {
		b.Variables[j].Cost *= -1
	}
	for k := range b.Quadratic {
		b.Quadratic[k].Coef *= -1
	}
}

// renumber moves variable j to place[j]. Nothing can be added afterwards.
func (b *builder) renumber(place []int) {
	variables, point := make([]model.Variable, len(place)), make([]float64, len(place))
	for j, to := range place {
		variables[to], point[to] = b.Variables[j], b.point[j]
	}
	b.Variables, b.point, b.scale, b.flat = variables, point, nil, nil
	move := func(v *model.Var) { *v = model.Var(place[*v]) }
	for _, row := range b.Rows {
		for k := range row.Terms {
			move(&row.Terms[k].Var)
		}
		if row.If != nil {
			move(&row.If.Var)
		}
	}
	for k := range b.Quadratic {
		move(&b.Quadratic[k].I)
		move(&b.Quadratic[k].J)
	}
}

// Package wide is arithmetic in about 31 digits, on unevaluated sums of two float64s (Dekker, 1971).
package wide

import "math"

// Noise is the most that one operation errs by, as a share of its operands' sizes.
const Noise = 0x1p-103

// Number is Hi + Lo, where Lo is below the last digit of Hi.
type Number struct{ Hi, Lo float64 }

// Of returns v.
func Of(v float64) Number { return Number{Hi: v} }

func renormalise(hi, lo float64) Number {
	sum := hi + lo
	return Number{sum, lo - (sum - hi)}
}

// Plus returns a + b. It is exact if neither has a Lo.
func (a Number) Plus(b Number) Number {
	sum := a.Hi + b.Hi
	back := sum - a.Hi
	return renormalise(sum, (a.Hi-(sum-back))+(b.Hi-back)+(a.Lo+b.Lo))
}

// Negated returns -a.
func (a Number) Negated() Number { return Number{-a.Hi, -a.Lo} }

// Minus returns a - b.
func (a Number) Minus(b Number) Number { return a.Plus(b.Negated()) }

// Times returns a * b. It is exact if neither has a Lo.
func (a Number) Times(b Number) Number {
	product := float64(a.Hi * b.Hi) // the conversion forbids fusing
	return Number{product, math.FMA(a.Hi, b.Hi, -product) + (a.Hi*b.Lo + a.Lo*b.Hi)}
}

// Scaled returns a * c.
func (a Number) Scaled(c float64) Number { return a.Times(Of(c)) }

// Over returns a / b.
func (a Number) Over(b Number) Number {
	first := a.Hi / b.Hi
	rest := a.Minus(b.Scaled(first))
	return renormalise(first, rest.Hi/b.Hi)
}

// Down returns the largest float64 that is not above a - doubt.
func (a Number) Down(doubt float64) float64 {
	a = a.Minus(Of(doubt))
	if !(a.Lo < 0) {
		return a.Hi
	}
	// Hi is finite and not zero, or Lo would not be negative. Its bits are ordered as its size is.
	bits := math.Float64bits(a.Hi)
	return math.Float64frombits(bits - 1 + 2*(bits>>63))
}

// Up returns the smallest float64 that is not below a + doubt.
func (a Number) Up(doubt float64) float64 { return 0 - a.Negated().Down(doubt) }

package precise

import "math"

// number is an unevaluated sum of two float64s, good for about 31 digits (Dekker, 1971).
type number struct{ hi, lo float64 }

func exactly(v float64) number { return number{hi: v} }

func renormalise(hi, lo float64) number {
	sum := hi + lo
	return number{sum, lo - (sum - hi)}
}

func (a number) plus(b number) number {
	sum := a.hi + b.hi
	back := sum - a.hi
	return renormalise(sum, (a.hi-(sum-back))+(b.hi-back)+(a.lo+b.lo))
}

func (a number) negated() number { return number{-a.hi, -a.lo} }

func (a number) minus(b number) number { return a.plus(b.negated()) }

// times leaves its result unnormalised, which plus and over both accept.
func (a number) times(b number) number {
	product := float64(a.hi * b.hi) // the conversion forbids fusing
	return number{product, math.FMA(a.hi, b.hi, -product) + (a.hi*b.lo + a.lo*b.hi)}
}

func (a number) scaled(c float64) number { return a.times(exactly(c)) }

func (a number) over(b number) number {
	first := a.hi / b.hi
	rest := a.minus(b.scaled(first))
	return renormalise(first, rest.hi/b.hi)
}

func dot(a, b []number) (sum number) {
	for i, v := range a {
		if v.hi != 0 {
			sum = sum.plus(v.times(b[i]))
		}
	}
	return sum
}

// subtractMultiple sets dst -= c * v.
func subtractMultiple(dst, v []number, c number) {
	if c.hi == 0 {
		return
	}
	for i, vi := range v {
		if vi.hi != 0 {
			dst[i] = dst[i].minus(vi.times(c))
		}
	}
}

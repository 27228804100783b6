package oracle

import (
	"math"
	"math/big"
	"math/bits"
)

// wordBits is the most bits a small numerator or denominator has, so that two of them add without overflow.
const wordBits = 62

// rational is an exact, immutable number; the zero value is 0. While it fits, it is
// num/den * 2^exp with num and den odd and coprime, which makes scaling by powers of two
// free and is many times faster than big.Rat. Otherwise it is large.
type rational struct {
	num, den int64
	exp      int
	large    *big.Rat
}

var one = rational{num: 1, den: 1}

// exactly converts a finite float.
func exactly(f float64) rational {
	fraction, exp := math.Frexp(f)
	return small(int64(fraction*(1<<53)), 1, exp-53)
}

// small needs den odd, positive and coprime with num.
func small(num, den int64, exp int) rational {
	if num == 0 {
		return rational{}
	}
	twos := bits.TrailingZeros64(magnitude(num))
	return rational{num: num >> twos, den: den, exp: exp + twos}
}

func fromBig(r *big.Rat) rational {
	if r.Sign() == 0 {
		return rational{}
	}
	num, den := r.Num(), r.Denom()
	up, down := num.TrailingZeroBits(), den.TrailingZeroBits()
	if num.BitLen()-int(up) > wordBits || den.BitLen()-int(down) > wordBits {
		return rational{large: r}
	}
	var odd big.Int
	return rational{num: odd.Rsh(num, up).Int64(), den: odd.Rsh(den, down).Int64(), exp: int(up) - int(down)}
}

// big returns a value that the caller must not change.
func (a rational) big() *big.Rat {
	if a.large != nil {
		return a.large
	}
	r := new(big.Rat).SetInt64(a.num)
	if a.num != 0 {
		// Num and Denom are references, and the pair is already in lowest terms.
		r.Denom().SetInt64(a.den).Lsh(r.Denom(), uint(max(-a.exp, 0)))
		r.Num().Lsh(r.Num(), uint(max(a.exp, 0)))
	}
	return r
}

func (a rational) float() float64 {
	f, _ := a.big().Float64()
	return f
}

func (a rational) floor() float64 {
	r := a.big()
	f, _ := new(big.Int).Div(r.Num(), r.Denom()).Float64()
	return f
}

func (a rational) isZero() bool { return a.num == 0 && a.large == nil }

func (a rational) sign() int {
	if a.large != nil {
		return a.large.Sign()
	}
	return int(max(-1, min(a.num, 1)))
}

func (a rational) less(b rational) bool { return a.sub(b).sign() < 0 }

func (a rational) neg() rational {
	if a.large != nil {
		return rational{large: new(big.Rat).Neg(a.large)}
	}
	return rational{num: -a.num, den: a.den, exp: a.exp}
}

// inverse needs a nonzero.
func (a rational) inverse() rational {
	if a.large != nil {
		return rational{large: new(big.Rat).Inv(a.large)}
	}
	sign := int64(a.sign())
	return rational{num: sign * a.den, den: sign * a.num, exp: -a.exp}
}

func (a rational) div(b rational) rational { return a.mul(b.inverse()) }
func (a rational) sub(b rational) rational { return a.add(b.neg()) }

func (a rational) mul(b rational) rational {
	if a.isZero() || b.isZero() {
		return rational{}
	}
	if a.large == nil && b.large == nil {
		an, bd, _ := cancel(a.num, b.den)
		bn, ad, _ := cancel(b.num, a.den)
		if length(an)+length(bn) <= wordBits && length(ad)+length(bd) <= wordBits {
			return rational{num: an * bn, den: ad * bd, exp: a.exp + b.exp}
		}
	}
	return fromBig(new(big.Rat).Mul(a.big(), b.big()))
}

func (a rational) add(b rational) rational {
	switch {
	case a.isZero():
		return b
	case b.isZero():
		return a
	case a.exp > b.exp:
		a, b = b, a
	}
	if a.large == nil && b.large == nil {
		ad, bd, common := cancel(a.den, b.den)
		shift := b.exp - a.exp
		if max(length(a.num)+length(bd), length(b.num)+length(ad)+shift, length(a.den)+length(bd)) < wordBits {
			num, rest, _ := cancel(a.num*bd+(b.num*ad)<<shift, common)
			return small(num, ad*bd*rest, a.exp)
		}
	}
	return fromBig(new(big.Rat).Add(a.big(), b.big()))
}

// cancel divides a and the odd positive b by their greatest common divisor, which it returns last.
func cancel(a, b int64) (int64, int64, int64) {
	if b == 1 {
		return a, 1, 1
	}
	common := b
	for rest := max(a, -a); rest != 0; {
		rest >>= bits.TrailingZeros64(uint64(rest))
		common, rest = min(common, rest), max(common, rest)-min(common, rest)
	}
	if common == 1 {
		return a, b, 1
	}
	return a / common, b / common, common
}

func magnitude(a int64) uint64 { return uint64(max(a, -a)) }
func length(a int64) int       { return bits.Len64(magnitude(a)) }

// vector is a dense row of exact numbers.
type vector []rational

func zeros(rows, columns int) []vector {
	all, matrix := make(vector, rows*columns), make([]vector, rows)
	for i := range matrix {
		matrix[i] = all[i*columns : (i+1)*columns]
	}
	return matrix
}

// addMultiple adds factor * w to v.
func (v vector) addMultiple(factor rational, w vector) {
	if factor.isZero() {
		return
	}
	for k := range w {
		if !w[k].isZero() {
			v[k] = v[k].add(factor.mul(w[k]))
		}
	}
}

// substitute rewrites the linear form v, given that variable j equals the form w.
func (v vector) substitute(j int, w vector) {
	factor := v[j]
	v[j] = rational{}
	v.addMultiple(factor, w)
}

// solvedFor returns variable j as a form in the others, given that the form v equals slack times
// a new variable, which takes j's place.
func (v vector) solvedFor(j int, slack rational) vector {
	w := make(vector, len(v))
	w.addMultiple(v[j].inverse().neg(), v)
	w[j] = slack.div(v[j])
	return w
}

func (v vector) dot(w vector) rational {
	var sum rational
	for k := range v {
		sum = sum.add(v[k].mul(w[k]))
	}
	return sum
}

package tolerance

import "math"

// People type decimals. x = -0.7 and b = 1 satisfy x + b = 0.3, though not in binary. Rounding such a point to
// float64 keeps it within its variables' bounds, but a row then holds only to within a few units in the last place
// of its terms. Every reduction, propagation and cut therefore reasons about rows that are wider by [Typed].

// Typed returns how far a row may miss at a point that satisfies it as typed. Size adds up its terms and its side.
func Typed(size float64) float64 { return 2 * Epsilon * size }

// DecimalSize returns the size with which a number counts towards [Typed]. A whole number is just what was typed.
func DecimalSize(v float64) float64 {
	if v == math.Trunc(v) {
		return 0
	}
	return math.Abs(v)
}

// Misread returns how far v is from the decimal of at most 15 digits that reads as it, or more. If there is none,
// a program wrote v, and meant just that.
func Misread(v float64) float64 {
	const digits, exactPowers = 15, 22
	_, exponent := math.Frexp(v)
	places := digits - int(math.Floor(float64(exponent)*math.Ln2/math.Ln10))
	if math.Abs(v)*math.Pow10(places) >= 1e15 {
		places--
	}
	if places < 0 || places > exactPowers {
		return Epsilon / 2 * DecimalSize(v)
	}
	power := math.Pow10(places)
	whole := math.RoundToEven(v * power)
	if whole/power != v {
		return 0
	}
	return (1 + 2*Epsilon) * math.Abs(math.FMA(v, power, -whole)) / power
}

// Summed is [Typed] for a row of count terms that is also added up, and solved for one variable, in float64.
func Summed(size float64, count int) float64 { return Typed(size) + float64(count+4)*Epsilon*size }

// Unseen returns a widening that no engine would move for, in a constraint with the given [Pivot].
// An equality that is no wider stays one for the engines, and only the proof sees its two sides.
func Unseen(pivot float64) float64 { return pivot / 256 }

// LeastStep returns the least coefficient that an integer may be given in a row of the given size.
// Under a smaller one, what [Typed] forgives would be enough to make the integer fractional.
func LeastStep(size float64) float64 { return Typed(size) / Integrality }

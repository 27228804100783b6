package certify

import (
	"hash/maphash"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// basis is a working set, in the order of entry, with the QR factorisation of its normals.
// The solver factorises their Gram matrix instead; QR has the square root of that condition
// number, so the regions' faces are at least as accurate as the solver's decisions.
// A basis is shared by the branches below it and never changed.
type basis []member

type member struct {
	*side
	unit   []float64 // this member's column of Q
	column []float64 // and of R, down to the diagonal
}

// project splits normal into its coordinates in Q and the part orthogonal to Q.
func (b basis) project(normal []float64) (coordinates, rest []float64) {
	coordinates, rest = make([]float64, len(b), len(b)+1), slices.Clone(normal)
	for range 2 { // a second pass restores the orthogonality that cancellation loses
		for j, m := range b {
			c := floats.Dot(m.unit, rest)
			floats.AddScaled(rest, -c, m.unit)
			coordinates[j] += c
		}
	}
	return coordinates, rest
}

// with returns the basis extended by s, whose normal must be independent of it.
func (b basis) with(s *side) basis {
	coordinates, rest := b.project(s.normal)
	length := floats.Norm(rest, 2)
	floats.Scale(1/length, rest)
	return append(slices.Clip(b), member{side: s, unit: rest, column: append(coordinates, length)})
}

func (b basis) without(position int) basis {
	smaller := b[:position]
	for _, m := range b[position+1:] {
		smaller = smaller.with(m.side)
	}
	return smaller
}

func (b basis) holds(index int) bool {
	return slices.ContainsFunc(b, func(m member) bool { return m.Index == index })
}

var fingerprintSeed = maphash.MakeSeed()

// fingerprint is the same for the same members in any order.
func (b basis) fingerprint() (sum uint64) {
	for _, m := range b {
		sum += maphash.Comparable(fingerprintSeed, m.Active)
	}
	return sum
}

// direction returns how fast each member's multiplier falls as that of s rises, and the new
// pivot delta of (15). Neither depends on the parameter, which is what keeps the regions polyhedral.
func (b basis) direction(s *side) (rates []float64, delta float64) {
	rates, rest := b.project(s.normal)
	for j, m := range slices.Backward(b) {
		rates[j] /= m.column[j]
		floats.AddScaled(rates[:j], -rates[j], m.column[:j])
	}
	return rates, floats.Dot(rest, rest)
}

// stationary solves (7). It returns the point u by its coordinates in Q, and the multipliers.
func (b basis) stationary() (coordinates, multipliers []affine) {
	coordinates, multipliers = make([]affine, len(b)), make([]affine, len(b))
	for j, m := range b {
		y := slices.Clone(m.limit)
		for i := range j {
			floats.AddScaled(y, -m.column[i], coordinates[i])
		}
		floats.Scale(1/m.column[j], y)
		coordinates[j], multipliers[j] = y, y.times(-1)
	}
	for j, m := range slices.Backward(b) {
		floats.Scale(1/m.column[j], multipliers[j])
		for i := range j {
			floats.AddScaled(multipliers[i], -m.column[i], multipliers[j])
		}
	}
	return coordinates, multipliers
}

// violation returns by how much the point with these coordinates lies beyond s.
func (b basis) violation(s *side, coordinates []affine) affine {
	excess := s.limit.times(-1)
	for j, m := range b {
		floats.AddScaled(excess, floats.Dot(m.unit, s.normal), coordinates[j])
	}
	return excess
}

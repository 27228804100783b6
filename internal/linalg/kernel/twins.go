package kernel

import (
	"math"
	"unsafe"
)

func subtractMultiple(dst, row []float64, c float64) {
	if c == 0 {
		return
	}
	for j, v := range row[:len(dst)] {
		dst[j] -= c * v
	}
}

func dot(a, b []float64) (sum float64) {
	for j, v := range a[:len(b)] {
		sum += v * b[j]
	}
	return sum
}

func subtractRowsGo(dst, rows []float64, stride int, coef []float64, coefStride, count int, scale float64) {
	if len(dst) == 0 {
		return
	}
	for i := range count {
		subtractMultiple(dst, rows[i*stride:], coef[i*coefStride])
	}
	for j := range dst {
		dst[j] = float64(dst[j]*scale+flush) - flush
	}
}

func subtractGatheredGo(dst, from []float64, rows []*float64, coef []float64) {
	copy(dst, from)
	for i, row := range rows {
		subtractMultiple(dst, unsafe.Slice(row, len(dst)), coef[i]) //nolint:gosec // the caller vouches for the length
	}
}

func addSquaresGo(dst, rows []float64, stride int) {
	for i := range Lanes {
		for j, v := range rows[i*stride:][:len(dst)] {
			dst[j] += v * v
		}
	}
}

func dotRowsGo(dst, rows []float64, stride int, x []float64) {
	for i := range dst {
		dst[i] = dot(rows[i*stride:], x)
	}
}

func momentsGo(x, g, f, w []float64) (sums [Lanes]float64) {
	for j, v := range x {
		sums[0] += v * g[j]
		sums[1] += v * f[j]
		sums[2] += math.Abs(v * f[j])
		sums[3] += math.Abs(v * w[j])
	}
	return sums
}

func pullGo(slope, terms, row, x []float64, multiplier float64) (dot, size float64) {
	for j, a := range row {
		term, pull := a*x[j], multiplier*a
		dot, size = dot+term, size+math.Abs(term)
		slope[j] += pull
		terms[j] += math.Abs(pull) + math.Abs(slope[j])
	}
	return dot, size
}

func compensatedDotGo(a, b []float64, parts *[2 * Lanes]float64) {
	for j, v := range a {
		product := float64(v * b[j]) // the conversion forbids fusing
		parts[0], parts[Lanes] = addCompensated(parts[0], parts[Lanes]+math.FMA(v, b[j], -product), product)
	}
}

func mostViolatedGo(value, lower, upper, tolerance, weight []float64) (index int, score float64) {
	index = -1
	for i, v := range value {
		violation := v - upper[i]
		if below := lower[i] - v; below > violation {
			violation = below
		}
		if violation > tolerance[i] && violation*weight[i] > score {
			index, score = i, violation*weight[i]
		}
	}
	return index, score
}

func forwardGo(l []float64, stride int, x []float64) {
	for j := range x {
		subtractMultiple(x[j+1:], l[j*stride+j+1:], x[j])
	}
}

func backwardGo(l []float64, stride int, x []float64) {
	for j := len(x) - 1; j >= 0; j-- {
		x[j] -= dot(l[j*stride+j+1:], x[j+1:])
	}
}

func borderGo(w, d, z []float64) (weightedSquare, dot float64) {
	for i, v := range w {
		w[i] = v / d[i]
		weightedSquare += v * w[i]
		dot += v * z[i]
	}
	return weightedSquare, dot
}

// removeGo expects the removed column in w, in the new numbering. The trailing block
// gains d[r] w w', by the form of the rank-one update that stays stable when a pivot grows.
func removeGo(l []float64, stride int, d, z, w []float64, r, k int) {
	for j := range r {
		column := l[j*stride : j*stride+k+1]
		copy(column[r:], column[r+1:])
	}
	alpha, carry := d[r], z[r]
	for j := r; j < k-1; j++ {
		p := w[j]
		d[j] = d[j+1] + alpha*p*p
		keep, beta := d[j+1]/d[j], alpha*p/d[j]
		alpha *= keep
		z[j] = keep*z[j+1] + beta*carry
		carry -= p * z[j+1]
		column, old := l[j*stride:], l[(j+1)*stride+1:]
		for i := j + 1; i < k; i++ {
			column[i] = keep*old[i] + beta*w[i]
			w[i] -= p * old[i]
		}
	}
}

// Package kernel holds the solver's hot loops, each at the grain of a whole product,
// triangular solve or factor update. They run as assembly on amd64 with AVX2 and FMA, and on arm64
// with NEON; elsewhere, and under the build tag purego, as their plain Go twins.
// [SubtractFour] also has an AVX-512 form, which gives the same bits. No other kernel gains a tenth of a solve by one.
// The assembly for amd64 is generated, and that for arm64 is in the files *_arm64.s.
//
// Vector lengths and strides are multiples of [Lanes]. Pad with zeros unless stated otherwise.
//
// Only SubtractRows promises to skip a row whose coefficient is zero. In the other kernels,
// zero times an infinity or a NaN may give NaN where the twin would not.
//
// A triangular factor is unit lower triangular and stored by columns: l[j*stride+i] is
// row i of column j. Everything on or above the diagonal, and below the last row, is zero.
package kernel

//go:generate go run -C gen . -out ../kernel_amd64.s -stubs ../stubs.go -pkg kernel

// Lanes is the number of float64s in one AVX2 register, or two of NEON's.
const Lanes = 4

// flush is added to a result and taken off again, which turns anything below 1e-136 into zero.
// The inverse of a banded factor decays into subnormal numbers, whose arithmetic is a hundred times slower.
const flush = 1e-120

// Pad rounds n up to a multiple of Lanes.
func Pad(n int) int { return (n + Lanes - 1) &^ (Lanes - 1) }

// PadToLine rounds n up to whole cache lines. An AVX-512 load that straddles two lines costs as much as two loads.
func PadToLine(n int) int { return (n + 2*Lanes - 1) &^ (2*Lanes - 1) }

// SubtractRows sets dst = scale * (dst - Σ coef[i*coefStride] * row i) over count rows,
// where row i starts at rows[i*stride]. A row whose coefficient is zero costs almost nothing.
func SubtractRows(dst, rows []float64, stride int, coef []float64, coefStride, count int, scale float64) {
	if !vectorised || count == 0 || len(dst) == 0 {
		subtractRowsGo(dst, rows, stride, coef, coefStride, count, scale)
		return
	}
	_, _ = rows[(count-1)*stride+len(dst)-1], coef[(count-1)*coefStride]
	subtractRowsAsm(&dst[0], len(dst), &rows[0], stride, &coef[0], coefStride, count, scale, flush)
}

// SubtractGathered sets dst = from - Σ coef[i] * rows[i]. Each row points at len(dst) values or more.
func SubtractGathered(dst, from []float64, rows []*float64, coef []float64) {
	if !vectorised || len(rows) == 0 || len(dst) == 0 {
		subtractGatheredGo(dst, from, rows, coef)
		return
	}
	_, _ = from[len(dst)-1], coef[len(rows)-1]
	subtractGatheredAsm(&dst[0], &from[0], len(dst), &rows[0], &coef[0], len(rows))
}

// Scale multiplies dst by scale.
func Scale(dst []float64, scale float64) {
	if !vectorised || len(dst) == 0 {
		subtractRowsGo(dst, nil, 0, nil, 0, 0, scale)
		return
	}
	subtractRowsAsm(&dst[0], len(dst), nil, 0, nil, 0, 0, scale, flush)
}

// AddSquares adds to each entry of dst the squares of that entry of four rows, where row i starts at rows[i*stride].
func AddSquares(dst, rows []float64, stride int) {
	if !vectorised || len(dst) == 0 {
		addSquaresGo(dst, rows, stride)
		return
	}
	_ = rows[(Lanes-1)*stride+len(dst)-1]
	addSquaresAsm(&dst[0], &rows[0], stride, len(dst))
}

// DotRows sets dst[i] to the product of x with the row that starts at rows[i*stride].
func DotRows(dst, rows []float64, stride int, x []float64) {
	if !vectorised || len(dst) == 0 || len(x) == 0 {
		dotRowsGo(dst, rows, stride, x)
		return
	}
	_ = rows[(len(dst)-1)*stride+len(x)-1]
	dotRowsAsm(&dst[0], len(dst), &rows[0], stride, &x[0], len(x))
}

// Moments returns x'g, x'f, Σ|x f| and Σ|x w|, which between them give an objective and its rounding error.
func Moments(x, g, f, w []float64) (sums [Lanes]float64) {
	if !vectorised || len(x) == 0 {
		return momentsGo(x, g, f, w)
	}
	_, _, _ = g[len(x)-1], f[len(x)-1], w[len(x)-1]
	momentsAsm(&x[0], &g[0], &f[0], &w[0], len(x), &sums)
	return sums
}

// Pull adds multiplier times a row to slope, and to terms the sizes of each product and of each new sum, which bound
// their rounding. It returns the row's product with x, and the size of that product's terms.
func Pull(slope, terms, row, x []float64, multiplier float64) (dot, size float64) {
	if !vectorised || len(row) == 0 {
		return pullGo(slope, terms, row, x, multiplier)
	}
	_, _, _ = slope[len(row)-1], terms[len(row)-1], x[len(row)-1]
	var sums [Lanes]float64
	pullAsm(&slope[0], &terms[0], &row[0], &x[0], len(row), multiplier, &sums)
	return sums[0], sums[1]
}

// CompensatedDot returns start plus the product of a and b, as a sum and the error that it carries
// (Ogita, Rump and Oishi, 2005). Together they are within [CompensatedNoise] of the truth.
func CompensatedDot(a, b []float64, start float64) (sum, carry float64) {
	var parts [2 * Lanes]float64 // a sum and its error for each lane
	parts[0] = start
	if !vectorised || len(a) == 0 {
		compensatedDotGo(a, b, &parts)
	} else {
		_ = b[len(a)-1]
		compensatedDotAsm(&a[0], &b[0], len(a), &parts)
	}
	sum, carry = parts[0], parts[Lanes]
	for lane := 1; lane < Lanes; lane++ {
		sum, carry = addCompensated(sum, carry+parts[Lanes+lane], parts[lane])
	}
	return sum, carry
}

// CompensatedNoise returns the share of its terms by which [CompensatedDot] of n of them may err.
func CompensatedNoise(n int) float64 {
	gamma := float64(n+3*Lanes) * 0x1p-52
	return gamma * gamma
}

func addCompensated(sum, carry, term float64) (newSum, newCarry float64) {
	newSum = sum + term
	back := newSum - sum
	return newSum, carry + ((sum - (newSum - back)) + (term - back))
}

// MostViolated looks among the values that lie outside their bounds by more than their tolerance,
// and returns the first with the largest positive score, violation times weight. With none, it returns -1.
func MostViolated(value, lower, upper, tolerance, weight []float64) (index int, score float64) {
	if !vectorised || len(value) == 0 {
		return mostViolatedGo(value, lower, upper, tolerance, weight)
	}
	last := len(value) - 1
	_, _, _, _ = lower[last], upper[last], tolerance[last], weight[last]
	var scores [Lanes]float64
	var blocks [Lanes]int
	mostViolatedAsm(&value[0], &lower[0], &upper[0], &tolerance[0], &weight[0], len(value), &scores, &blocks)
	index = -1
	for lane, s := range scores {
		if i := blocks[lane]*Lanes + lane; s > score || (s == score && i < index) {
			index, score = i, s
		}
	}
	return index, score
}

// Forward overwrites x with the solution of L y = x.
func Forward(l []float64, stride int, x []float64) {
	if !vectorised || len(x) == 0 {
		forwardGo(l, stride, x)
		return
	}
	_ = l[(len(x)-1)*(stride+1)]
	forwardAsm(&l[0], stride, &x[0], len(x))
}

// Backward overwrites x with the solution of L'y = x.
func Backward(l []float64, stride int, x []float64) {
	if !vectorised || len(x) == 0 {
		backwardGo(l, stride, x)
		return
	}
	_ = l[(len(x)-1)*(stride+1)]
	backwardAsm(&l[0], stride, &x[0], len(x))
}

// Border returns Σ w²/d and Σ w z, and divides w by d. Pad d with ones.
func Border(w, d, z []float64) (weightedSquare, dot float64) {
	if !vectorised || len(w) == 0 {
		return borderGo(w, d, z)
	}
	_, _ = d[len(w)-1], z[len(w)-1]
	var sums [Lanes]float64
	borderAsm(&w[0], &d[0], &z[0], len(w), &sums)
	return sums[0], sums[1]
}

// Remove deletes row and column r from the k by k factorisation L D L' (Lemma 4), and treats z
// as one more row of L. It leaves d[k-1] and z[k-1] stale. The stride must exceed Pad(k),
// and w is scratch of that length.
func Remove(l []float64, stride int, d, z, w []float64, r, k int) {
	clear(w[r&^(Lanes-1) : Pad(k)])
	copy(w[r:], l[r*stride+r+1:r*stride+k])
	if !vectorised {
		removeGo(l, stride, d, z, w, r, k)
		return
	}
	_, _, _ = l[k*stride-1], d[k-1], z[k-1]
	removeAsm(&l[0], stride, &d[0], &z[0], &w[0], r, k)
}

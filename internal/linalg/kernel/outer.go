package kernel

import "math"

// SubtractFour takes Σ coef[i*coefStride+j] * row i, over count rows, from each of the four lines c[j*cStride:][:n].
// Row i starts at rows[i*stride]. It reads each row once, where four calls of [SubtractRows] would wait on memory.
func SubtractFour(c []float64, cStride, n int, rows []float64, stride int, coef []float64, coefStride, count int) {
	if !vectorised || count == 0 || n == 0 {
		subtractFourGo(c, cStride, n, rows, stride, coef, coefStride, count)
		return
	}
	_, _, _ = c[(Lanes-1)*cStride+n-1], rows[(count-1)*stride+n-1], coef[(count-1)*coefStride+Lanes-1]
	subtractFourAsm(&c[0], cStride, n, &rows[0], stride, &coef[0], coefStride, count)
}

func subtractFourGo(c []float64, cStride, n int, rows []float64, stride int, coef []float64, coefStride, count int) {
	for i := range count {
		for j := range Lanes {
			subtractMultiple(c[j*cStride:][:n], rows[i*stride:], coef[i*coefStride+j])
		}
	}
}

// SubtractOuter takes A diag(d) T' from n rows of the four columns that start at c[j*cStride]. Column p of A is
// a[p*stride:][:n], and of T is top[p*stride:][:4]. It adds the diagonal of T |diag(d)| T' to sizes[:4].
// Scratch holds four values for each of d, whose length is free.
func SubtractOuter(c []float64, cStride, n int, a, top []float64, stride int, d, scratch, sizes []float64) {
	if !vectorised || len(d) == 0 {
		scaleTopGo(top, stride, d, scratch, sizes)
	} else {
		_, _, _ = top[(len(d)-1)*stride+Lanes-1], scratch[Lanes*len(d)-1], sizes[Lanes-1]
		scaleTopAsm(&top[0], stride, &d[0], len(d), &scratch[0], &sizes[0])
	}
	SubtractFour(c, cStride, n, a, stride, scratch, Lanes, len(d))
}

func scaleTopGo(top []float64, stride int, d, scaled, sizes []float64) {
	for p, pivot := range d {
		for j, t := range top[p*stride:][:Lanes] {
			scaled[p*Lanes+j] = t * pivot
			sizes[j] += math.Abs(t * pivot * t)
		}
	}
}

// SolveFour sets column j to t[j][j] * (column j - Σ t[j][p] * column p) over p < j, for j from 0 to 3 in turn.
// The columns are c[j*stride:][:n]. It uses the rest of t as scratch.
func SolveFour(c []float64, stride, n int, t *[Lanes][Lanes]float64) {
	if !vectorised || n == 0 {
		solveFourGo(c, stride, n, t)
		return
	}
	_, t[0][1] = c[(Lanes-1)*stride+n-1], flush
	solveFourAsm(&c[0], stride, n, t)
}

func solveFourGo(c []float64, stride, n int, t *[Lanes][Lanes]float64) {
	for j := range Lanes {
		subtractRowsGo(c[j*stride:][:n], c, stride, t[j][:], 1, j, t[j][j])
	}
}

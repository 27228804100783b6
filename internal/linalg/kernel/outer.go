package kernel

import "math"

// SubtractOuter takes A diag(d) T' from n rows of the four columns that start at c[j*cStride]. Column p of A is
// a[p*stride:][:n], and of T is top[p*stride:][:4]. It adds the diagonal of T |diag(d)| T' to sizes[:4].
// Scratch holds four values for each of d, whose length is free.
func SubtractOuter(c []float64, cStride, n int, a, top []float64, stride int, d, scratch, sizes []float64) {
	if !vectorised || len(d) == 0 || n == 0 {
		subtractOuterGo(c, cStride, n, a, top, stride, d, sizes)
		return
	}
	last := (len(d) - 1) * stride
	_, _, _, _, _ = c[(Lanes-1)*cStride+n-1], a[last+n-1], top[last+Lanes-1], scratch[Lanes*len(d)-1], sizes[Lanes-1]
	subtractOuterAsm(&c[0], cStride, n, &a[0], &top[0], stride, &d[0], len(d), &scratch[0], &sizes[0])
}

func subtractOuterGo(c []float64, cStride, n int, a, top []float64, stride int, d, sizes []float64) {
	for j := range Lanes {
		for p, pivot := range d {
			t := top[p*stride+j]
			sizes[j] += math.Abs(t * pivot * t)
			subtractMultiple(c[j*cStride:][:n], a[p*stride:], t*pivot)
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

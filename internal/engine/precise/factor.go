package precise

import "slices"

// factor is L D L' in extended precision. Row i of L is stored without its diagonal.
type factor struct {
	l [][]number
	d []number
}

// border overwrites a new off-diagonal row with its row of L, and returns its pivot (Lemma 3).
func (f *factor) border(row []number, diagonal number) number {
	f.forward(row)
	for i, w := range row {
		row[i] = w.over(f.d[i])
		diagonal = diagonal.minus(w.times(row[i]))
	}
	return diagonal
}

func (f *factor) add(row []number, pivot number) {
	f.l, f.d = append(f.l, row), append(f.d, pivot)
}

func (f *factor) forward(x []number) {
	first := slices.IndexFunc(x, func(v number) bool { return v.hi != 0 })
	for i := first + 1; i < len(x) && first >= 0; i++ {
		if row := f.l[i]; row != nil {
			x[i] = x[i].minus(dot(row[first:], x[first:]))
		}
	}
}

func (f *factor) backward(x []number) {
	for i := len(x) - 1; i > 0; i-- {
		subtractMultiple(x, f.l[i], x[i])
	}
}

func (f *factor) solve(x []number) {
	f.border(x, number{})
	f.backward(x)
}

// remove deletes row and column r (Lemma 4).
func (f *factor) remove(r int) {
	alpha := f.d[r]
	f.l, f.d = slices.Delete(f.l, r, r+1), slices.Delete(f.d, r, r+1)
	type rotation struct{ p, beta number }
	rotations := make([]rotation, 0, len(f.d)-r)
	for i := r; i < len(f.d); i++ {
		w := f.l[i][r]
		f.l[i] = slices.Delete(f.l[i], r, r+1)
		row := f.l[i][r:]
		for j, rot := range rotations {
			if rot.p.hi != 0 {
				w = w.minus(rot.p.times(row[j]))
				row[j] = row[j].plus(rot.beta.times(w))
			}
		}
		pivot := f.d[i].plus(alpha.times(w).times(w))
		rotations = append(rotations, rotation{w, alpha.times(w).over(pivot)})
		alpha, f.d[i] = alpha.times(f.d[i]).over(pivot), pivot
	}
}

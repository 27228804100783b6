package oracle

import "slices"

// tableau is a dictionary of the complementarity problem w = Mz + q + z0, w, z >= 0, w'z = 0.
// Of size variables each, w_k is numbered k, z_k is size+k, and the artificial z0 is 2*size.
type tableau struct {
	size     int
	rows     []vector // basic[i] as a form in the nonbasic variables, then a constant
	basic    []int
	nonbasic []int
}

// lemke solves the problem whose rows are [M, spare, q], overwriting them. For positive semidefinite
// M, the method ends on a ray only if there is no solution (Cottle, Pang and Stone's copositive-plus case).
func lemke(rows []vector) (z vector, solvable bool) {
	size := len(rows)
	t := tableau{size: size, rows: rows}
	var negative []int
	for i, row := range rows {
		t.basic, t.nonbasic = append(t.basic, i), append(t.nonbasic, size+i)
		row[size] = one
		if row[size+1].sign() < 0 {
			negative = append(negative, i)
		}
	}
	t.nonbasic = append(t.nonbasic, 2*size)
	if len(negative) == 0 {
		return t.solution(), true
	}
	for left := t.pivot(t.leastRatio(negative, size), size); left != 2*size; {
		column := slices.Index(t.nonbasic, (left+size)%(2*size))
		blocking := t.blocking(column)
		if len(blocking) == 0 {
			return nil, false
		}
		left = t.pivot(t.leastRatio(blocking, column), column)
	}
	return t.solution(), true
}

func (t *tableau) blocking(column int) []int {
	var rows []int
	for i, row := range t.rows {
		if row[column].sign() < 0 {
			rows = append(rows, i)
		}
	}
	return rows
}

// leastRatio breaks ties as if q_k were raised by ε^(k+1), so no basis can come twice.
func (t *tableau) leastRatio(candidates []int, column int) int {
	for k := -1; len(candidates) > 1; k++ {
		var least rational
		tied := candidates[:0]
		for _, i := range candidates {
			ratio := t.constant(i, k).div(t.rows[i][column])
			if t.rows[i][column].sign() < 0 {
				ratio = ratio.neg()
			}
			switch order := ratio.sub(least).sign(); {
			case len(tied) == 0 || order < 0:
				least, tied = ratio, append(tied[:0], i)
			case order == 0:
				tied = append(tied, i)
			}
		}
		candidates = tied
	}
	return candidates[0]
}

// constant returns the coefficient of ε^(k+1) in the value of row i.
func (t *tableau) constant(i, k int) rational {
	if k < 0 {
		return t.rows[i][t.size+1]
	}
	if column := slices.Index(t.nonbasic, k); column >= 0 {
		return t.rows[i][column].neg()
	}
	if t.basic[i] == k {
		return one
	}
	return rational{}
}

// pivot returns the variable that left the basis.
func (t *tableau) pivot(row, column int) int {
	t.rows[row] = t.rows[row].solvedFor(column, one)
	for i, other := range t.rows {
		if i != row {
			other.substitute(column, t.rows[row])
		}
	}
	t.basic[row], t.nonbasic[column] = t.nonbasic[column], t.basic[row]
	return t.nonbasic[column]
}

func (t *tableau) solution() vector {
	z := make(vector, t.size)
	for i, v := range t.basic {
		if v >= t.size {
			z[v-t.size] = t.rows[i][t.size+1]
		}
	}
	return z
}

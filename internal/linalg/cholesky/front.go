package cholesky

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/kernel"
)

const (
	lanes = kernel.Lanes
	// A front is eliminated blockWidth columns at a time, and blockHeight rows of those stay in the cache together.
	blockWidth, blockHeight = 64, 384
	// batchWidth leaves are multiplied out together. One joins them if it has an entry in every batchSparsity rows.
	batchWidth, batchSparsity = 32, 4
)

// square is the lower triangle of a front: its first width columns are the panel, and the rest the update.
type square struct {
	panel, update []float64
	width, height int
}

// column returns column j from row j down, and the distance to the next column.
func (s *square) column(j int) (entries []float64, stride int) {
	if j < s.width {
		return s.panel[j*s.height+j:], s.height
	}
	below := s.height - s.width
	return s.update[(j-s.width)*(below+1):], below
}

// eliminateFront assembles and eliminates one front, and reports whether it was allowed to finish.
func (f *Factor) eliminateFront(fr *front) bool {
	width, below := fr.shape()
	height := width + below
	s := &square{f.values[fr.panel:][:width*height], f.stacks[fr.stack][fr.update:][:below*below], width, height}
	clear(s.update)
	clear(f.sizes[:height])
	for j, row := range fr.pivots {
		s.panel[j*height+j], f.sizes[j] = f.pivots[row].value, f.pivots[row].size
	}
	for _, child := range fr.children {
		f.addUpdate(s, &f.pattern.fronts[child])
	}
	if !f.addLeaves(s, fr.leaves) {
		return false
	}
	for first := 0; first < width; first += blockWidth {
		end, block := min(first+blockWidth, width), s.panel[first*height:]
		for j := first; j < end; j += lanes {
			if j > first {
				kernel.SubtractOuter(s.panel[j*height+j:], height, height-j, block[j:], block[j:], height, f.d[first:j], f.scratch[:], f.sizes[j:])
			}
			f.eliminateFour(s, j, fr.pivots[j:min(j+lanes, len(fr.pivots))])
		}
		if !f.subtractProducts(s, end, block, f.d[first:min(end, len(fr.pivots))]) {
			return false
		}
	}
	for i, row := range fr.below {
		f.pivots[row].size += f.sizes[width+i]
	}
	return true
}

func (f *Factor) addUpdate(s *square, child *front) {
	_, stride := child.shape()
	update := f.stacks[child.stack][child.update:]
	for k, j := range child.inParent {
		into, _ := s.column(int(j))
		places := child.inParent[k:]
		for i, v := range update[k*stride+k:][:len(places)] {
			into[places[i]-j] += v
		}
	}
}

// addLeaves subtracts the leaves' outer products, and reports whether it was allowed to finish.
func (f *Factor) addLeaves(s *square, leaves []leaf) bool {
	batch := f.d[:0]
	for k, l := range leaves {
		entries, d := f.values[l.start:][:len(l.inParent)], f.pivots[l.pivot].value
		if batchSparsity*len(entries) < s.height {
			f.subtractSparse(s, l.inParent, entries, d)
		} else {
			dense := f.gathered[len(batch)*s.height:][:s.height]
			clear(dense)
			for i, place := range l.inParent {
				dense[place] = entries[i]
			}
			batch = append(batch, d)
		}
		if len(batch) == batchWidth || (len(batch) > 0 && k == len(leaves)-1) {
			if !f.subtractProducts(s, 0, f.gathered, batch) {
				return false
			}
			batch = batch[:0]
		}
	}
	return true
}

func (f *Factor) subtractSparse(s *square, inParent []int32, entries []float64, d float64) {
	for k, j := range inParent {
		into, _ := s.column(int(j))
		places, scaled := inParent[k:], entries[k]*d
		f.sizes[j] += math.Abs(scaled * entries[k])
		for i, v := range entries[k:][:len(places)] {
			into[places[i]-j] -= scaled * v
		}
	}
}

// subtractProducts takes B diag(d) B' from the front's columns from first on, where B is as high as the front.
// It reports whether it was allowed to finish.
func (f *Factor) subtractProducts(s *square, first int, b, d []float64) bool {
	var counted [lanes]float64 // takes the sizes that an earlier block of rows has added already
	for top := first; top < s.height; top += blockHeight {
		bottom := min(top+blockHeight, s.height)
		for j := first; j < bottom; j += lanes {
			into, stride := s.column(j)
			from, sizes := j, f.sizes[j:]
			if j < top {
				from, sizes = top, counted[:]
			}
			kernel.SubtractOuter(into[from-j:], stride, bottom-from, b[from:], b[j:], s.height, d, f.scratch[:], sizes)
		}
		if f.poller.StopsAfter((bottom - first) * (bottom - top) * (len(d)/16 + 1)) {
			return false
		}
	}
	return true
}

// eliminateFour finishes the columns from j on that have the given rows as pivots, and clears the padding beside them.
func (f *Factor) eliminateFour(s *square, j int, rows []int32) {
	height := s.height
	block := s.panel[j*height+j:]
	// Row k of l is that of L's corner. Row k of t is the same times D, and then the reciprocal of its pivot.
	var l, t [lanes][lanes]float64
	for k, row := range rows {
		d := pivot{block[k*height+k], f.sizes[j+k]}
		for p := range k {
			entry := block[p*height+k]
			for q := range p {
				entry -= t[k][q] * l[p][q]
			}
			t[k][p], l[k][p] = entry, entry*t[p][p]
			d.value -= entry * l[k][p]
			d.size += math.Abs(entry * l[k][p])
		}
		if !(d.value*f.inverse[row] > pivotNoise*d.size) {
			d.value = f.repair(row, d)
		}
		t[k][k] = 1 / d.value
		f.d[j+k], f.inverse[row] = d.value, t[k][k]
	}
	kernel.SolveFour(block[lanes:], height, height-j-lanes, &t)
	for p := range lanes {
		*(*[lanes]float64)(block[p*height:]) = [lanes]float64{l[0][p], l[1][p], l[2][p], l[3][p]}
	}
}

package activeset

import (
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/linalg/sparse"
)

// Rows come and go without a factorisation. R depends on H alone, a new row a has the column R⁻ᵀa in M',
// and its entry in a column of G is its product with that column's first N entries.

// replaceRows is that of [engine.Engine]. The problem must have no soft rows.
func (s *Solver) replaceRows(a sparse.Matrix, origin []int32) {
	p, n, set := s.prepared, s.Variables(), &s.set
	set.releaseSkipped()
	for i, m := range slices.Backward(set.members) {
		if engine.Destination(m.index, n, origin) < 0 {
			set.remove(i)
		}
	}
	if count := n + len(origin); p.shared.Load() || count > len(p.gram) {
		p, s.gram.spare = p.copyWithRoom(count, set.members), nil
	}
	s.meter.spend(p.replaceRows(a, origin))
	s.attach(p, nil)
	for i := range set.members {
		m := &set.members[i]
		m.index = engine.Destination(m.index, n, origin)
		set.columns[i], set.weight[m.index] = s.gram.column(m.index), 0
	}
}

// copyWithRoom returns a copy for one solver, with room for more than count constraints. Of G it takes only
// the members' columns: which others exist depends on the pace of other workers, and a search must be repeatable.
func (p *Prepared) copyWithRoom(count int, members []member) *Prepared {
	const spareRows = 16
	room := kernel.PadToLine(max(count, p.width) + spareRows + count/8)
	own := &Prepared{
		qp: p.qp, padded: p.padded, width: p.width, stride: room, roots: p.roots, proximal: p.proximal, flat: p.flat,
		maxMembers: p.maxMembers, gram: make([]atomic.Pointer[float64], room),
	}
	floats := make([]float64, (p.padded+3+len(members))*room)
	widened := func(line []float64) []float64 {
		wide := arena.Cut(&floats, room)
		copy(wide, line[:p.width])
		return wide
	}
	own.mt = floats[:p.padded*room]
	for i := range p.padded {
		widened(p.mt[i*p.stride:])
	}
	own.diagonal, own.norm, own.inverseNorm = widened(p.diagonal), widened(p.norm), widened(p.inverseNorm)
	for _, m := range members {
		own.gram[m.index].Store(&widened(p.storedColumn(m.index))[0])
	}
	return own
}

// storedColumn returns column j of G with its spare room, or nil if it has not been computed.
func (p *Prepared) storedColumn(j int) []float64 {
	if column := p.gram[j].Load(); column != nil {
		return unsafe.Slice(column, p.stride) //nolint:gosec // every column is made with this length
	}
	return nil
}

// replaceRows changes M' and G in place, and returns the effort. There must be room.
func (p *Prepared) replaceRows(a sparse.Matrix, origin []int32) (effort int) {
	n, kept, before := p.qp.N, engine.Kept(origin), p.qp.Constraints()
	unmoved := 0
	for unmoved < len(kept) && int(kept[unmoved]) == unmoved {
		unmoved++
	}
	// Each row of M' and each column of G is a line with an entry for each constraint.
	closeUp := func(line []float64) {
		for i := unmoved; i < len(kept); i++ {
			line[n+i] = line[n+int(kept[i])]
		}
		clear(line[n+len(kept) : before])
	}
	extend := func(line []float64) {
		closeUp(line)
		for i := len(kept); i < len(origin); i++ {
			line[n+i] = a.Dot(i, line)
			effort += sparseEntryCost * len(a.Index) / len(origin)
		}
	}
	closeUp(p.diagonal)
	for r := range n {
		line := p.mt[r*p.stride:]
		extend(line)
		for j := n + len(kept); j < n+len(origin); j++ {
			p.diagonal[j] += line[j] * line[j]
		}
	}
	for i := unmoved; i < len(kept); i++ {
		p.gram[n+i].Store(p.gram[n+int(kept[i])].Load())
	}
	clear(p.gram[n+len(kept) : before])
	for j := range n + len(kept) {
		if column := p.storedColumn(j); column != nil {
			extend(column)
		}
	}
	p.qp.A, p.width = a, kernel.Pad(n+len(origin))
	p.weighPricing()
	return effort
}

package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A substitution waits on its own results, so the two below keep that chain short. Each unknown of a block of four
// fills a register, and reaches the next block with no shuffle and without passing through memory.

func forward() {
	function("forwardAsm", "func(l *float64, stride int, x *float64, n int)")
	l, stride, x, n := integer("l"), byteCount("stride"), integer("x"), byteCount("n")
	block, head := zeroInteger(), load(at(x))
	b.Label("block")
	columns, solved := fourLines(l, stride), spreadAll(head)
	for j := range lanes {
		for i := j + 1; i < lanes; i++ {
			b.VFNMADD231PD(avx2.broadcast(indexed(columns[j], block).Offset(8*i)), solved[j], solved[i])
		}
	}
	b.VMOVUPD(collect(solved), indexed(x, block))
	b.ADDQ(operand.U32(vectorBytes), block)
	b.CMPQ(block, n)
	b.JGE(to("done"))
	eliminate := func(offset reg.Register, v reg.VecVirtual) {
		b.VMOVUPD(indexed(x, offset), v)
		for j := range solved {
			b.VFNMADD231PD(indexed(columns[j], offset), solved[j], v)
		}
	}
	eliminate(block, head)
	offset := b.GP64()
	b.LEAQ(at(block).Offset(vectorBytes), offset)
	loop("below", offset, n, vectorBytes, func() {
		v := b.YMM()
		eliminate(offset, v)
		b.VMOVUPD(v, indexed(x, offset))
	})
	b.LEAQ(indexed(columns[lanes-1], stride), l)
	b.JMP(to("block"))
	b.Label("done")
	finish()
}

func backward() {
	function("backwardAsm", "func(l *float64, stride int, x *float64, n int)")
	stride, x, last := byteCount("stride"), integer("x"), byteCount("n")
	b.SUBQ(operand.U32(vectorBytes), last)
	block, first := copyOf(last), copyOf(last)
	b.SHRQ(operand.U8(3), first)
	b.IMULQ(stride, first)
	b.ADDQ(integer("l"), first)
	columns, head := fourLines(first, stride), load(indexed(x, block))

	b.Label("block")
	solved := spreadAll(head)
	for i := lanes - 1; i > 0; i-- {
		for j := i - 1; j >= 0; j-- {
			b.VFNMADD231PD(avx2.broadcast(indexed(columns[j], block).Offset(8*i)), solved[i], solved[j])
		}
	}
	b.VMOVUPD(collect(solved), indexed(x, block))
	b.TESTQ(block, block)
	b.JZ(to("done"))
	back := copyOf(stride)
	b.SHLQ(operand.U8(2), back)
	for _, column := range columns {
		b.SUBQ(back, column)
	}

	// Bottom up, so that the block solved last is needed last.
	b.VMOVUPD(indexed(x, block).Offset(-vectorBytes), head)
	b.CMPQ(last, block)
	b.JE(to("near"))
	sums, offset := fourZeros(), copyOf(last)
	b.Label("below")
	fourDots(sums, columns, x, offset)
	b.SUBQ(operand.U32(vectorBytes), offset)
	b.CMPQ(offset, block)
	b.JG(to("below"))
	b.VSUBPD(totals(sums), head, head)

	b.Label("near")
	rows, early := transposed(columns, block), b.YMM()
	b.VMULPD(rows[3], solved[3], early)
	b.VFMADD231PD(rows[2], solved[2], early)
	b.VFMADD231PD(rows[1], solved[1], early)
	b.VSUBPD(early, head, head)
	b.VFNMADD231PD(rows[0], solved[0], head)
	b.SUBQ(operand.U32(vectorBytes), block)
	b.JMP(to("block"))
	b.Label("done")
	finish()
}

// spreadAll returns a vector for each lane of v, filled with that lane.
func spreadAll(v reg.VecVirtual) (spread [lanes]reg.VecVirtual) {
	for lane := range spread {
		spread[lane] = b.YMM()
		b.VPERMPD(operand.U8(0x55*lane), v, spread[lane]) //nolint:gosec // lane is below four
	}
	return spread
}

// collect undoes spreadAll.
func collect(spread [lanes]reg.VecVirtual) reg.VecVirtual {
	low, high := b.YMM(), b.YMM()
	b.VBLENDPD(operand.U8(0b0010), spread[1], spread[0], low)
	b.VBLENDPD(operand.U8(0b1000), spread[3], spread[2], high)
	b.VBLENDPD(operand.U8(0b1100), high, low, low)
	return low
}

// transposed returns the rows of the 4 by 4 block at that offset in the columns.
func transposed(columns [lanes]reg.Register, offset reg.Register) (rows [lanes]reg.VecVirtual) {
	for i := 0; i < lanes; i += 2 {
		pairs := [2]reg.VecVirtual{b.YMM(), b.YMM()}
		for j, pair := range pairs {
			b.VMOVUPD(indexed(columns[j], offset).Offset(8*i), pair.AsX())
			b.VINSERTF128(operand.U8(1), indexed(columns[j+2], offset).Offset(8*i), pair, pair)
		}
		rows[i], rows[i+1] = b.YMM(), b.YMM()
		b.VUNPCKLPD(pairs[1], pairs[0], rows[i])
		b.VUNPCKHPD(pairs[1], pairs[0], rows[i+1])
	}
	return rows
}

func border() {
	function("borderAsm", "func(w, d, z *float64, n int, sums *[4]float64)")
	w, d, z, n := integer("w"), integer("d"), integer("z"), byteCount("n")
	sums, offset := fourZeros(), zeroInteger()
	loop("scan", offset, n, vectorBytes, func() {
		v, l := load(indexed(w, offset)), b.YMM()
		b.VDIVPD(indexed(d, offset), v, l)
		b.VFMADD231PD(l, v, sums[0])
		b.VFMADD231PD(indexed(z, offset), v, sums[1])
		b.VMOVUPD(l, indexed(w, offset))
	})
	b.VMOVUPD(totals(sums), at(integer("sums")))
	finish()
}

func removeMember() {
	masks := b.GLOBL("laneMasks", b.RODATA|b.NOPTR)
	for i := range 2 * lanes {
		var bits uint64
		if i >= lanes {
			bits = ^bits
		}
		b.DATA(8*i, operand.U64(bits))
	}
	function("removeAsm", "func(l *float64, stride int, d, z, w *float64, r, k int)")
	column, stride := integer("l"), byteCount("stride")
	d, z, w := integer("d"), integer("z"), integer("w")
	r, k := byteCount("r"), byteCount("k")

	loop("left", zeroInteger(), r, 8, func() {
		offset := copyOf(r)
		loop("raise", offset, k, vectorBytes, func() {
			b.VMOVUPD(load(indexed(column, offset).Offset(8)), indexed(column, offset))
		})
		b.ADDQ(stride, column)
	})

	alpha, carry, maskBase := scalar(indexed(d, r)), scalar(indexed(z, r)), b.GP64()
	b.LEAQ(masks.Offset(vectorBytes), maskBase)
	// From here r is the old index of the column that moves one place left.
	b.ADDQ(operand.U32(8), r)
	loop("right", r, k, 8, func() {
		p, keep, beta := rotation(indexed(w, r).Offset(-8), indexed(d, r), indexed(z, r), alpha, carry)
		old := b.GP64()
		b.LEAQ(indexed(column, stride).Offset(8), old)
		offset, lane := copyOf(r), b.GP64()
		b.ANDQ(operand.I32(-vectorBytes), offset)
		b.MOVQ(offset, lane)
		b.SUBQ(r, lane)
		update := func() reg.VecVirtual {
			v, entry, next := load(indexed(w, offset)), load(indexed(old, offset)), b.YMM()
			b.VMULPD(beta, v, next)
			b.VFNMADD231PD(p, entry, v)
			b.VFMADD231PD(keep, entry, next)
			b.VMOVUPD(v, indexed(w, offset))
			return next
		}
		head := update()
		b.VANDPD(indexed(maskBase, lane), head, head)
		b.VMOVUPD(head, indexed(column, offset))
		b.ADDQ(operand.U32(vectorBytes), offset)
		loop("rotate", offset, k, vectorBytes, func() { b.VMOVUPD(update(), indexed(column, offset)) })
		b.ADDQ(stride, column)
	})
	finish()
}

func scalar(m operand.Mem) reg.VecVirtual {
	v := b.XMM()
	b.VMOVSD(m, v)
	return v
}

// rotation does the scalar part of one column's update, and returns its three factors spread over vectors.
func rotation(w, d, z operand.Mem, alpha, carry reg.VecVirtual) (p, keep, beta reg.VecVirtual) {
	p, keep, beta = b.YMM(), b.YMM(), b.YMM()
	b.VBROADCASTSD(w, p)
	pivot, oldZ, newZ := scalar(d), scalar(z), b.XMM()
	b.VMULSD(p.AsX(), alpha, beta.AsX())
	b.VUNPCKLPD(beta.AsX(), pivot, keep.AsX())
	b.VFMADD231SD(beta.AsX(), p.AsX(), pivot)
	b.VMOVSD(pivot, d.Offset(-8))
	b.VMOVDDUP(pivot, pivot)
	b.VDIVPD(pivot, keep.AsX(), keep.AsX())
	b.VMULSD(keep.AsX(), alpha, alpha)
	b.VPERMPD(operand.U8(0x55), keep, beta)
	b.VBROADCASTSD(keep.AsX(), keep)
	b.VMULSD(beta.AsX(), carry, newZ)
	b.VFMADD231SD(keep.AsX(), oldZ, newZ)
	b.VFNMADD231SD(p.AsX(), oldZ, carry)
	b.VMOVSD(newZ, z.Offset(-8))
	return p, keep, beta
}

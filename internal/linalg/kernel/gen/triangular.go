package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func forward() {
	function("forwardAsm", "func(l *float64, stride int, x *float64, n int)")
	l, stride, x, n := integer("l"), byteCount("stride"), integer("x"), byteCount("n")
	block := zeroInteger()
	loop("block", block, n, vectorBytes, func() {
		columns, head := fourLines(l, stride), load(indexed(x, block))
		var solved [lanes]reg.VecVirtual
		for j := range solved {
			solved[j] = spread(head, j)
			if j < lanes-1 {
				b.VFNMADD231PD(indexed(columns[j], block), solved[j], head)
			}
		}
		b.VMOVUPD(head, indexed(x, block))
		offset := b.GP64()
		b.LEAQ(at(block).Offset(vectorBytes), offset)
		loop("below", offset, n, vectorBytes, func() {
			v := load(indexed(x, offset))
			for j := range solved {
				b.VFNMADD231PD(indexed(columns[j], offset), solved[j], v)
			}
			b.VMOVUPD(v, indexed(x, offset))
		})
		b.LEAQ(indexed(columns[lanes-1], stride), l)
	})
	finish()
}

func backward() {
	function("backwardAsm", "func(l *float64, stride int, x *float64, n int)")
	l, stride, x, n := integer("l"), byteCount("stride"), integer("x"), byteCount("n")
	b.SUBQ(operand.U32(vectorBytes), n)
	block := copyOf(n)
	b.Label("block")
	first := copyOf(block)
	b.SHRQ(operand.U8(3), first)
	b.IMULQ(stride, first)
	b.ADDQ(l, first)
	columns, sums := fourLines(first, stride), fourZeros()

	// Bottom up, so that the block solved last is needed last.
	offset := copyOf(n)
	b.JMP(to("test"))
	b.Label("below")
	fourDots(sums, columns, x, offset)
	b.SUBQ(operand.U32(vectorBytes), offset)
	b.Label("test")
	b.CMPQ(offset, block)
	b.JG(to("below"))

	head := load(indexed(x, block))
	b.VSUBPD(totals(sums), head, head)
	rows := diagonalBlockRows(columns, block)
	for i := lanes - 1; i >= 1; i-- {
		b.VFNMADD231PD(rows[i], spread(head, i), head)
	}
	b.VMOVUPD(head, indexed(x, block))
	b.SUBQ(operand.U32(vectorBytes), block)
	b.JGE(to("block"))
	finish()
}

// diagonalBlockRows transposes a strictly lower 4 by 4 block. Row 0 is zero and is left out.
func diagonalBlockRows(columns [lanes]reg.Register, block reg.Register) [lanes]reg.VecVirtual {
	c0, c1, c2 := load(indexed(columns[0], block)), load(indexed(columns[1], block)), load(indexed(columns[2], block))
	even, odd := b.YMM(), b.YMM()
	b.VUNPCKLPD(c1, c0, even)
	b.VUNPCKHPD(c1, c0, odd)
	b.VUNPCKHPD(zeroVector(), c2, c2)
	rows := [lanes]reg.VecVirtual{nil, b.YMM(), b.YMM(), b.YMM()}
	b.VPERM2F128(operand.U8(0x80), odd, odd, rows[1])
	b.VPERM2F128(operand.U8(0x81), even, even, rows[2])
	b.VPERM2F128(operand.U8(0x31), c2, odd, rows[3])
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

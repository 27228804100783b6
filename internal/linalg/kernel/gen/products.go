package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// panelVectors is how many accumulators a product keeps in registers.
const panelVectors = 12

func subtractMultiple(c reg.VecVirtual, row reg.Register, sums strip) {
	for i, sum := range sums {
		b.VFNMADD231PD(sums.place(at(row), i), c, sum)
	}
}

func subtractRows() {
	function("subtractRowsAsm",
		"func(dst *float64, n int, rows *float64, stride int, coef *float64, coefStride, count int, scale, flush float64)")
	dst, n := integer("dst"), byteCount("n")
	rows, stride := integer("rows"), byteCount("stride")
	coefs, coefStride, count := integer("coef"), byteCount("coefStride"), integer("count")
	scale, flush := avx2.broadcast(argument("scale")), avx2.broadcast(argument("flush"))
	avx2.panels(n, panelVectors, func(name string, offset reg.Register, bytes int) {
		sums, row, coef := avx2.strip(bytes).load(indexed(dst, offset)), b.GP64(), copyOf(coefs)
		b.LEAQ(indexed(rows, offset), row)
		loop(name+"_row", zeroInteger(), count, 1, func() {
			bits := b.GP64()
			b.MOVQ(at(coef), bits)
			b.ADDQ(bits, bits) // drops the sign, so that both zeros are skipped
			b.JZ(to(name + "_skip"))
			subtractMultiple(avx2.broadcast(at(coef)), row, sums)
			b.Label(name + "_skip")
			b.ADDQ(stride, row)
			b.ADDQ(coefStride, coef)
		})
		for _, sum := range sums {
			b.VFMADD213PD(flush, scale, sum)
			b.VSUBPD(flush, sum, sum)
		}
		sums.store(indexed(dst, offset))
	})
}

func subtractGathered() {
	function("subtractGatheredAsm", "func(dst, from *float64, n int, rows **float64, coef *float64, count int)")
	dst, from, n := integer("dst"), integer("from"), byteCount("n")
	rows, coef, count := integer("rows"), integer("coef"), byteCount("count")
	avx2.panels(n, panelVectors, func(name string, offset reg.Register, bytes int) {
		sums, i := avx2.strip(bytes).load(indexed(from, offset)), zeroInteger()
		loop(name+"_row", i, count, 8, func() {
			row := copyOf(offset)
			b.ADDQ(indexed(rows, i), row)
			subtractMultiple(avx2.broadcast(indexed(coef, i)), row, sums)
		})
		sums.store(indexed(dst, offset))
	})
}

func addSquares() {
	function("addSquaresAsm", "func(dst, rows *float64, stride, n int)")
	dst, lines, n := integer("dst"), fourLines(integer("rows"), byteCount("stride")), byteCount("n")
	offset := zeroInteger()
	loop("scan", offset, n, vectorBytes, func() {
		sum := load(indexed(dst, offset))
		for _, line := range lines {
			v := load(indexed(line, offset))
			b.VFMADD231PD(v, v, sum)
		}
		b.VMOVUPD(sum, indexed(dst, offset))
	})
	finish()
}

func dotRows() {
	function("dotRowsAsm", "func(dst *float64, count int, rows *float64, stride int, x *float64, n int)")
	dst, count := integer("dst"), byteCount("count")
	rows, stride, x, n := integer("rows"), byteCount("stride"), integer("x"), byteCount("n")
	i := zeroInteger()
	loop("block", i, count, vectorBytes, func() {
		lines, sums, offset := fourLines(rows, stride), fourZeros(), zeroInteger()
		loop("column", offset, n, vectorBytes, func() { fourDots(sums, lines, x, offset) })
		b.VMOVUPD(totals(sums), indexed(dst, i))
		b.LEAQ(indexed(lines[lanes-1], stride), rows)
	})
	finish()
}

func moments() {
	function("momentsAsm", "func(x, u, v, w *float64, n int, sums *[4]float64)")
	x, u, v, w, n := integer("x"), integer("u"), integer("v"), integer("w"), byteCount("n")
	sums, magnitude, offset := fourZeros(), zeroVector(), zeroInteger()
	b.VPCMPEQQ(magnitude, magnitude, magnitude)
	b.VPSRLQ(operand.U8(1), magnitude, magnitude)
	loop("scan", offset, n, vectorBytes, func() {
		point, product := load(indexed(x, offset)), b.YMM()
		b.VFMADD231PD(indexed(u, offset), point, sums[0])
		b.VFMADD231PD(indexed(v, offset), point, sums[1])
		for i, factor := range [...]reg.Register{v, w} {
			b.VMULPD(indexed(factor, offset), point, product)
			b.VANDPD(magnitude, product, product)
			b.VADDPD(product, sums[2+i], sums[2+i])
		}
	})
	b.VMOVUPD(totals(sums), at(integer("sums")))
	finish()
}

func pull() {
	function("pullAsm", "func(slope, terms, row, x *float64, n int, multiplier float64, sums *[4]float64)")
	slope, terms, row, x, n := integer("slope"), integer("terms"), integer("row"), integer("x"), byteCount("n")
	multiplier, sums, magnitude, offset := avx2.broadcast(argument("multiplier")), fourZeros(), zeroVector(), zeroInteger()
	b.VPCMPEQQ(magnitude, magnitude, magnitude)
	b.VPSRLQ(operand.U8(1), magnitude, magnitude)
	loop("scan", offset, n, vectorBytes, func() {
		a, term, sum := load(indexed(row, offset)), b.YMM(), b.YMM()
		b.VMULPD(indexed(x, offset), a, term)
		b.VADDPD(term, sums[0], sums[0])
		b.VANDPD(magnitude, term, term)
		b.VADDPD(term, sums[1], sums[1])
		b.VMULPD(multiplier, a, a)
		b.VADDPD(indexed(slope, offset), a, sum)
		b.VMOVUPD(sum, indexed(slope, offset))
		b.VANDPD(magnitude, a, a)
		b.VANDPD(magnitude, sum, sum)
		b.VADDPD(a, sum, sum)
		b.VADDPD(indexed(terms, offset), sum, sum)
		b.VMOVUPD(sum, indexed(terms, offset))
	})
	b.VMOVUPD(totals(sums), at(integer("sums")))
	finish()
}

func compensatedDot() {
	function("compensatedDotAsm", "func(x, y *float64, n int, parts *[8]float64)")
	x, y, n, parts := integer("x"), integer("y"), byteCount("n"), integer("parts")
	sum, carry, offset := load(at(parts)), load(at(parts).Offset(vectorBytes)), zeroInteger()
	loop("scan", offset, n, vectorBytes, func() {
		lost, factor, product, next, back := load(indexed(x, offset)), load(indexed(y, offset)), b.YMM(), b.YMM(), b.YMM()
		b.VMULPD(factor, lost, product)
		b.VFMSUB213PD(product, factor, lost)
		b.VADDPD(product, sum, next)
		b.VSUBPD(sum, next, back)
		b.VSUBPD(back, product, product)
		b.VSUBPD(back, next, back)
		b.VSUBPD(back, sum, back)
		b.VADDPD(product, back, back)
		b.VADDPD(lost, back, back)
		b.VADDPD(back, carry, carry)
		b.VMOVAPD(next, sum)
	})
	b.VMOVUPD(sum, at(parts))
	b.VMOVUPD(carry, at(parts).Offset(vectorBytes))
	finish()
}

func mostViolated() {
	const greater = operand.U8(0x1e)
	function("mostViolatedAsm",
		"func(value, lower, upper, tolerance, weight *float64, n int, scores *[4]float64, blocks *[4]int)")
	value, lower, upper := integer("value"), integer("lower"), integer("upper")
	tolerance, weight, n := integer("tolerance"), integer("weight"), byteCount("n")
	best, bestBlock, block, minusOne := zeroVector(), zeroVector(), zeroVector(), zeroVector()
	b.VPCMPEQQ(minusOne, minusOne, minusOne)
	offset := zeroInteger()
	loop("scan", offset, n, vectorBytes, func() {
		v, below, mask := load(indexed(value, offset)), load(indexed(lower, offset)), b.YMM()
		b.VSUBPD(v, below, below)
		b.VSUBPD(indexed(upper, offset), v, v)
		b.VMAXPD(below, v, v)
		b.VCMPPD(greater, indexed(tolerance, offset), v, mask)
		b.VMULPD(indexed(weight, offset), v, v)
		b.VANDPD(mask, v, v)
		b.VCMPPD(greater, best, v, mask)
		b.VMAXPD(best, v, best)
		b.VBLENDVPD(mask, block, bestBlock, bestBlock)
		b.VPSUBQ(minusOne, block, block)
	})
	b.VMOVUPD(best, at(integer("scores")))
	b.VMOVUPD(bestBlock, at(integer("blocks")))
	finish()
}

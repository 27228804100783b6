package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// tileVectors is the length of a tile of four lines, whose sums take three quarters of the registers.
var tileVectors = map[width]int{avx2: 3, avx512: 6}

func subtractFour() {
	function("subtractFourAsm", "func(c *float64, cStride, n int, rows *float64, stride int, coef *float64, coefStride, count int)")
	c, cStride, n := integer("c"), byteCount("cStride"), byteCount("n")
	rows, stride, coefStride := integer("rows"), byteCount("stride"), byteCount("coefStride")
	bothWidths(func(w width) {
		w.panels(n, tileVectors[w], func(name string, offset reg.Register, bytes int) {
			var sums [lanes]strip
			eachLine(c, offset, cStride, func(j int, line operand.Mem) { sums[j] = w.strip(bytes).load(line) })
			row, coef, left := b.GP64(), integer("coef"), integer("count")
			b.LEAQ(indexed(rows, offset), row)
			b.Label(name)
			parts := w.strip(bytes).load(at(row))
			for j := range sums {
				factor := w.broadcast(at(coef).Offset(8 * j))
				for i, part := range parts {
					b.VFNMADD231PD(part, fitted(factor, part), sums[j][i])
				}
			}
			b.ADDQ(stride, row)
			b.ADDQ(coefStride, coef)
			b.DECQ(left)
			b.JNZ(to(name))
			eachLine(c, offset, cStride, func(j int, line operand.Mem) { sums[j].store(line) })
		})
	})
}

// eachLine visits four consecutive rows or columns, with one register for their address.
func eachLine(first, offset, stride reg.Register, visit func(j int, line operand.Mem)) {
	line := b.GP64()
	b.LEAQ(indexed(first, offset), line)
	for j := range lanes {
		if j > 0 {
			b.ADDQ(stride, line)
		}
		visit(j, at(line))
	}
}

func scaleTop() {
	function("scaleTopAsm", "func(top *float64, stride int, d *float64, count int, scaled, sizes *float64)")
	top, stride, d, count := integer("top"), byteCount("stride"), integer("d"), byteCount("count")
	into, sizes, i := integer("scaled"), integer("sizes"), zeroInteger()
	sum, magnitude := load(at(sizes)), zeroVector()
	b.VPCMPEQQ(magnitude, magnitude, magnitude)
	b.VPSRLQ(operand.U8(1), magnitude, magnitude)
	loop("scale", i, count, 8, func() {
		scaled, v := avx2.broadcast(indexed(d, i)), load(at(top))
		b.VMULPD(v, scaled, scaled)
		b.VMOVUPD(scaled, operand.Mem{Base: into, Index: i, Scale: lanes})
		b.VMULPD(scaled, v, v)
		b.VANDPD(magnitude, v, v)
		b.VADDPD(v, sum, sum)
		b.ADDQ(stride, top)
	})
	b.VMOVUPD(sum, at(sizes))
	finish()
}

func solveFour() {
	function("solveFourAsm", "func(c *float64, stride, n int, t *[4][4]float64)")
	columns, n, t := fourLines(integer("c"), byteCount("stride")), byteCount("n"), integer("t")
	var coef [lanes][lanes]reg.VecVirtual
	for j := range lanes {
		for p := range j + 1 {
			coef[j][p] = b.YMM()
			b.VBROADCASTSD(at(t).Offset(8*(lanes*j+p)), coef[j][p])
		}
	}
	flush, offset := b.YMM(), zeroInteger()
	b.VBROADCASTSD(at(t).Offset(8), flush)
	loop("scan", offset, n, vectorBytes, func() {
		var done [lanes]reg.VecVirtual
		for j, column := range columns {
			done[j] = load(indexed(column, offset))
			for p := range j {
				b.VFNMADD231PD(coef[j][p], done[p], done[j])
			}
			b.VFMADD213PD(flush, coef[j][j], done[j])
			b.VSUBPD(flush, done[j], done[j])
			b.VMOVUPD(done[j], indexed(column, offset))
		}
	})
	finish()
}

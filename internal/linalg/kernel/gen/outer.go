package main

import (
	"fmt"

	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// tileVectors is the height of a tile of four columns, whose twelve sums stay in registers.
const tileVectors = 3

func subtractOuter() {
	function("subtractOuterAsm",
		"func(c *float64, cStride, n int, a, top *float64, stride int, d *float64, count int, scratch, sizes *float64)")
	stride, scratch, end := byteCount("stride"), integer("scratch"), integer("count")
	b.SHLQ(operand.U8(5), end)
	b.ADDQ(scratch, end)
	scaleTop(stride, scratch, end)

	c, cStride, n, a := integer("c"), byteCount("cStride"), byteCount("n"), integer("a")
	b.Label("next")
	for height := tileVectors; height >= 1; height-- {
		name := fmt.Sprint("height", height)
		b.CMPQ(n, operand.U32(height*vectorBytes))
		b.JL(to(name + "_skip"))
		tile(name, height, fourLines(c, cStride), copyOf(a), stride, copyOf(scratch), end)
		b.ADDQ(operand.U32(uint32(height*vectorBytes)), c)
		b.ADDQ(operand.U32(uint32(height*vectorBytes)), a)
		b.SUBQ(operand.U32(uint32(height*vectorBytes)), n)
		b.JMP(to("next"))
		b.Label(name + "_skip")
	}
	finish()
}

// scaleTop fills the scratch with the four top rows times d, and adds up the sizes of their diagonal terms.
func scaleTop(stride, scratch, end reg.Register) {
	top, d, sizes, into := integer("top"), integer("d"), integer("sizes"), copyOf(scratch)
	sum, magnitude := load(at(sizes)), zeroVector()
	b.VPCMPEQQ(magnitude, magnitude, magnitude)
	b.VPSRLQ(operand.U8(1), magnitude, magnitude)
	loop("scale", into, end, vectorBytes, func() {
		scaled, v := b.YMM(), load(at(top))
		b.VBROADCASTSD(at(d), scaled)
		b.VMULPD(v, scaled, scaled)
		b.VMOVUPD(scaled, at(into))
		b.VMULPD(scaled, v, v)
		b.VANDPD(magnitude, v, v)
		b.VADDPD(v, sum, sum)
		b.ADDQ(stride, top)
		b.ADDQ(operand.U32(8), d)
	})
	b.VMOVUPD(sum, at(sizes))
}

func tile(name string, height int, columns [lanes]reg.Register, a, stride, coef, end reg.Register) {
	var sums [lanes][]reg.VecVirtual
	for j, column := range columns {
		for i := range height {
			sums[j] = append(sums[j], load(at(column).Offset(i*vectorBytes)))
		}
	}
	loop(name, coef, end, vectorBytes, func() {
		parts := make([]reg.VecVirtual, height)
		for i := range parts {
			parts[i] = load(at(a).Offset(i * vectorBytes))
		}
		for j := range sums {
			c := b.YMM()
			b.VBROADCASTSD(at(coef).Offset(8*j), c)
			for i, part := range parts {
				b.VFNMADD231PD(part, c, sums[j][i])
			}
		}
		b.ADDQ(stride, a)
	})
	for j, column := range columns {
		storePanel(sums[j], at(column))
	}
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

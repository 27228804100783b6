package main

import (
	"fmt"

	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// width is the size in bytes of an instruction set's vector registers.
type width int

const (
	avx2   width = vectorBytes
	avx512 width = 2 * vectorBytes
)

func (w width) String() string { return map[width]string{avx2: "avx2", avx512: "avx512"}[w] }

// bothWidths writes the rest of a function twice, and a jump on the variable wide of package kernel.
// Both forms do the same arithmetic in the same order. The body must end by returning.
func bothWidths(body func(w width)) {
	b.CMPB(operand.NewDataAddr(operand.Symbol{Name: "·wide"}, 0), operand.U8(0))
	b.JNE(to(avx512.String()))
	body(avx2)
	b.Label(avx512.String())
	body(avx512)
}

func (w width) register() reg.VecVirtual {
	if w == avx512 {
		return b.ZMM()
	}
	return b.YMM()
}

func (w width) broadcast(m operand.Mem) reg.VecVirtual {
	v := w.register()
	b.VBROADCASTSD(m, v)
	return v
}

// strip is registers that hold consecutive values. Lengths are multiples of four, so the last may be half as wide.
type strip []reg.VecVirtual

func (w width) strip(bytes int) (s strip) {
	for range bytes / int(w) {
		s = append(s, w.register())
	}
	if bytes%int(w) > 0 {
		s = append(s, b.YMM())
	}
	return s
}

// place returns where register i belongs, in a strip that starts at m.
func (s strip) place(m operand.Mem, i int) operand.Mem { return m.Offset(i * int(s[0].Size())) }

func (s strip) load(from operand.Mem) strip {
	for i, v := range s {
		b.VMOVUPD(s.place(from, i), v)
	}
	return s
}

func (s strip) store(into operand.Mem) {
	for i, v := range s {
		b.VMOVUPD(v, s.place(into, i))
	}
}

// fitted returns as much of v as is as wide as other.
func fitted(v, other reg.VecVirtual) reg.Register {
	if other.Size() == vectorBytes {
		return v.AsY()
	}
	return v
}

// panels covers n bytes with panels of at most the given number of registers, and returns. Every size has its own
// code, so that a short vector takes one pass over the rows. The last two panels share what is left,
// since a narrow one would wait on its own sums.
func (w width) panels(n reg.Register, registers int, body func(name string, offset reg.Register, bytes int)) {
	widest, offset, size := registers*int(w), zeroInteger(), b.GP64()
	next, chosen := fmt.Sprint(w, "_next"), fmt.Sprint(w, "_chosen")
	b.Label(next)
	b.MOVQ(n, size)
	b.CMPQ(n, immediate(widest))
	b.JLE(to(chosen))
	b.SHRQ(operand.U8(1), size)
	b.ADDQ(immediate(int(w)-1), size)
	b.ANDQ(operand.I32(-w), size) //nolint:gosec // a width is small
	b.Label(chosen)
	bisect(w.String(), size, vectorBytes, widest, func(name string, bytes int) {
		body(name, offset, bytes)
		if 2*bytes > widest {
			b.ADDQ(immediate(bytes), offset)
			b.SUBQ(immediate(bytes), n)
			b.JNZ(to(next))
		}
		finish()
	})
}

// bisect jumps to the body for the value of size, or for most if it is larger.
func bisect(prefix string, size reg.Register, least, most int, body func(name string, bytes int)) {
	if least == most {
		body(fmt.Sprint(prefix, "_panel", least/8), least)
		return
	}
	middle := (least + most) / 2 &^ (vectorBytes - 1)
	above := fmt.Sprint(prefix, "_above", middle/8)
	b.CMPQ(size, immediate(middle))
	b.JG(to(above))
	bisect(prefix, size, least, middle, body)
	b.Label(above)
	bisect(prefix, size, middle+vectorBytes, most, body)
}

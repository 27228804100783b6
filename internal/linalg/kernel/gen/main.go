// Command gen writes the AVX2 and AVX-512 kernels of package kernel.
// Each has a plain Go twin there, which is its specification.
package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	lanes       = 4
	vectorBytes = 32
)

func main() {
	b.ConstraintExpr("amd64,!purego arm64,!purego") // the NEON kernels share the declarations
	subtractRows()
	subtractGathered()
	addSquares()
	dotRows()
	moments()
	pull()
	compensatedDot()
	mostViolated()
	forward()
	backward()
	border()
	removeMember()
	subtractFour()
	scaleTop()
	solveFour()
	b.Generate()
}

func function(name, signature string) {
	b.TEXT(name, b.NOSPLIT, signature)
	b.Pragma("noescape")
}

func finish() {
	b.VZEROUPPER()
	b.RET()
}

func integer(name string) reg.Register { return b.Load(b.Param(name), b.GP64()) }

// byteCount loads a count of float64s and scales it to bytes.
func byteCount(name string) reg.Register {
	r := integer(name)
	b.SHLQ(operand.U8(3), r)
	return r
}

// argument returns an argument's place on the stack. Avo's own load of a float is an SSE instruction,
// and one of those among AVX instructions stalls some processors for hundreds of cycles.
func argument(name string) operand.Mem {
	resolved, err := b.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return resolved.Addr
}

func immediate(v int) operand.U32 { return operand.U32(v) } //nolint:gosec // all are small and positive

func copyOf(r reg.Register) reg.Register {
	c := b.GP64()
	b.MOVQ(r, c)
	return c
}

func zeroInteger() reg.Register {
	r := b.GP64()
	b.XORQ(r, r)
	return r
}

func zeroVector() reg.VecVirtual {
	v := b.YMM()
	b.VXORPD(v, v, v)
	return v
}

func load(m operand.Mem) reg.VecVirtual {
	v := b.YMM()
	b.VMOVUPD(m, v)
	return v
}

func at(base reg.Register) operand.Mem { return operand.Mem{Base: base} }

func indexed(base, offset reg.Register) operand.Mem {
	return operand.Mem{Base: base, Index: offset, Scale: 1}
}

func to(label string) operand.LabelRef { return operand.LabelRef(label) }

// loop repeats body while counter < end, adding step to counter each time.
func loop(name string, counter, end reg.Register, step uint32, body func()) {
	b.CMPQ(counter, end)
	b.JGE(to(name + "_done"))
	b.Label(name)
	body()
	b.ADDQ(operand.U32(step), counter)
	b.CMPQ(counter, end)
	b.JL(to(name))
	b.Label(name + "_done")
}

// fourLines returns pointers to four consecutive rows or columns.
func fourLines(first, stride reg.Register) [lanes]reg.Register {
	lines := [lanes]reg.Register{first}
	for i := 1; i < lanes; i++ {
		lines[i] = b.GP64()
		b.LEAQ(indexed(lines[i-1], stride), lines[i])
	}
	return lines
}

// fourDots adds each line's product with x, at one offset, to its sum.
func fourDots(sums [lanes]reg.VecVirtual, lines [lanes]reg.Register, x, offset reg.Register) {
	v := load(indexed(x, offset))
	for i, sum := range sums {
		b.VFMADD231PD(indexed(lines[i], offset), v, sum)
	}
}

func fourZeros() [lanes]reg.VecVirtual {
	return [lanes]reg.VecVirtual{zeroVector(), zeroVector(), zeroVector(), zeroVector()}
}

// totals returns the vector whose lane i is the sum of the lanes of v[i].
func totals(v [lanes]reg.VecVirtual) reg.VecVirtual {
	b.VHADDPD(v[1], v[0], v[0])
	b.VHADDPD(v[3], v[2], v[2])
	b.VPERM2F128(operand.U8(0x21), v[2], v[0], v[1])
	b.VBLENDPD(operand.U8(0b1100), v[2], v[0], v[0])
	b.VADDPD(v[1], v[0], v[0])
	return v[0]
}

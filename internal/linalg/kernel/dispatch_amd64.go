//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

var vectorised = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// wide makes the assembly take its AVX-512 form, where it has one. GODEBUG=cpu.avx512f=off turns it off.
var wide = cpu.X86.HasAVX512F && cpu.X86.HasAVX512VL

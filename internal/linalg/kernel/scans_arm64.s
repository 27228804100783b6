//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"

// Each kernel here passes once over its vectors, four values, or two registers, at a time.

#define ADD_SQUARES(line) \
	VLD1.P 32(line), [V2.D2, V3.D2]; \
	VFMLA  V2.D2, V2.D2, V0.D2; \
	VFMLA  V3.D2, V3.D2, V1.D2

TEXT ·addSquaresAsm(SB), NOSPLIT, $0-32
	MOVD dst+0(FP), R0
	MOVD rows+8(FP), R10
	MOVD stride+16(FP), R1
	MOVD n+24(FP), R2
	LSL  $3, R1
	FOUR_LINES(R1)

scan:
	VLD1   (R0), [V0.D2, V1.D2]
	ADD_SQUARES(R10)
	ADD_SQUARES(R11)
	ADD_SQUARES(R12)
	ADD_SQUARES(R13)
	VST1.P [V0.D2, V1.D2], 32(R0)
	SUBS   $4, R2
	BGT    scan
	RET

TEXT ·momentsAsm(SB), NOSPLIT, $0-48
	MOVD x+0(FP), R0
	MOVD u+8(FP), R1
	MOVD v+16(FP), R2
	MOVD w+24(FP), R3
	MOVD n+32(FP), R4
	MOVD sums+40(FP), R5
	ZERO_SUMS

scan:
	VLD1.P 32(R0), [V16.D2, V17.D2]
	DOT_FOUR(R1, V0, V1)
	DOT_FOUR(R2, V2, V3)
	ADD_SIZE(16, 20, 4)
	ADD_SIZE(17, 21, 5)
	VLD1.P 32(R3), [V20.D2, V21.D2]
	ADD_SIZE(16, 20, 6)
	ADD_SIZE(17, 21, 7)
	SUBS   $4, R4
	BGT    scan
	TOTALS
	VST1   [V0.D2, V1.D2], (R5)
	RET

// PULL takes one register each of the row, x, the slope and its terms. V24 holds the multiplier.
#define PULL(row, x, slope, terms, dot, size) \
	VFMUL(row, x, x); \
	VFADD(x, dot, dot); \
	VFABS(x, x); \
	VFADD(x, size, size); \
	VFMUL(24, row, row); \
	VFADD(row, slope, slope); \
	VFABS(row, row); \
	VFABS(slope, x); \
	VFADD(row, x, x); \
	VFADD(x, terms, terms)

TEXT ·pullAsm(SB), NOSPLIT, $0-56
	MOVD slope+0(FP), R0
	MOVD terms+8(FP), R1
	MOVD row+16(FP), R2
	MOVD x+24(FP), R3
	MOVD n+32(FP), R4
	MOVD multiplier+40(FP), R6
	MOVD sums+48(FP), R5
	VDUP R6, V24.D2
	ZERO_SUMS

scan:
	VLD1.P 32(R2), [V16.D2, V17.D2]
	VLD1.P 32(R3), [V18.D2, V19.D2]
	VLD1   (R0), [V20.D2, V21.D2]
	VLD1   (R1), [V22.D2, V23.D2]
	PULL(16, 18, 20, 22, 0, 2)
	PULL(17, 19, 21, 23, 1, 3)
	VST1.P [V20.D2, V21.D2], 32(R0)
	VST1.P [V22.D2, V23.D2], 32(R1)
	SUBS   $4, R4
	BGT    scan
	TOTALS
	VST1   [V0.D2, V1.D2], (R5)
	RET

// ADD_PRODUCT adds a b to the register with this name and number, and to carry what the product
// and the sum lost in rounding. V20 is the product, V21 its error, V22 the new sum and V23 what that took of V20.
#define ADD_PRODUCT(aName, a, bName, b, sumName, sum, carry) \
	VFMUL(a, b, 20); \
	VFNEG(20, 21); \
	VFMLA aName.D2, bName.D2, V21.D2; \
	VFADD(20, sum, 22); \
	VFSUB(sum, 22, 23); \
	VFSUB(23, 20, 20); \
	VFSUB(23, 22, 23); \
	VFSUB(23, sum, 23); \
	VFADD(20, 23, 23); \
	VFADD(21, 23, 23); \
	VFADD(23, carry, carry); \
	VMOV  V22.B16, sumName.B16

TEXT ·compensatedDotAsm(SB), NOSPLIT, $0-32
	MOVD x+0(FP), R0
	MOVD y+8(FP), R1
	MOVD n+16(FP), R2
	MOVD parts+24(FP), R3
	VLD1 (R3), [V0.D2, V1.D2, V2.D2, V3.D2]

scan:
	VLD1.P 32(R0), [V16.D2, V17.D2]
	VLD1.P 32(R1), [V18.D2, V19.D2]
	ADD_PRODUCT(V16, 16, V18, 18, V0, 0, 2)
	ADD_PRODUCT(V17, 17, V19, 19, V1, 1, 3)
	SUBS   $4, R2
	BGT    scan
	VST1   [V0.D2, V1.D2, V2.D2, V3.D2], (R3)
	RET

// KEEP_BEST scores two values, and keeps each score that beats best, along with the block's number in V4.
// It selects by comparisons, as the twin does, because a maximum would let a NaN through.
#define KEEP_BEST(value, lower, upper, tolerance, weight, bestName, best, block) \
	VFSUB(upper, value, 26); \
	VFSUB(value, lower, 27); \
	VFCMGT(26, 27, 28); \
	VBIT V28.B16, V27.B16, V26.B16; \
	VFCMGT(tolerance, 26, 27); \
	VFMUL(weight, 26, 26); \
	VFCMGT(best, 26, 28); \
	VAND V27.B16, V28.B16, V28.B16; \
	VBIT V28.B16, V26.B16, bestName.B16; \
	VBIT V28.B16, V4.B16, block.B16

TEXT ·mostViolatedAsm(SB), NOSPLIT, $0-64
	MOVD value+0(FP), R0
	MOVD lower+8(FP), R1
	MOVD upper+16(FP), R2
	MOVD tolerance+24(FP), R3
	MOVD weight+32(FP), R4
	MOVD n+40(FP), R5
	MOVD scores+48(FP), R6
	MOVD blocks+56(FP), R7
	ZERO(V0); ZERO(V1); ZERO(V2); ZERO(V3); ZERO(V4)
	MOVD $1, R8
	VDUP R8, V5.D2

scan:
	VLD1.P 32(R0), [V16.D2, V17.D2]
	VLD1.P 32(R1), [V18.D2, V19.D2]
	VLD1.P 32(R2), [V20.D2, V21.D2]
	VLD1.P 32(R3), [V22.D2, V23.D2]
	VLD1.P 32(R4), [V24.D2, V25.D2]
	KEEP_BEST(16, 18, 20, 22, 24, V0, 0, V2)
	KEEP_BEST(17, 19, 21, 23, 25, V1, 1, V3)
	VADD   V5.D2, V4.D2, V4.D2
	SUBS   $4, R5
	BGT    scan
	VST1   [V0.D2, V1.D2], (R6)
	VST1   [V2.D2, V3.D2], (R7)
	RET

TEXT ·borderAsm(SB), NOSPLIT, $0-40
	MOVD w+0(FP), R0
	MOVD d+8(FP), R1
	MOVD z+16(FP), R2
	MOVD n+24(FP), R3
	MOVD sums+32(FP), R4
	ZERO(V0); ZERO(V1); ZERO(V2); ZERO(V3)

scan:
	VLD1   (R0), [V16.D2, V17.D2]
	VLD1.P 32(R1), [V18.D2, V19.D2]
	VFDIV(18, 16, 18)
	VFDIV(19, 17, 19)
	VST1.P [V18.D2, V19.D2], 32(R0)
	VFMLA  V16.D2, V18.D2, V0.D2
	VFMLA  V17.D2, V19.D2, V1.D2
	DOT_FOUR(R2, V2, V3)
	SUBS   $4, R3
	BGT    scan
	VFADDP(1, 0, 0)
	VFADDP(3, 2, 2)
	VFADDP(2, 0, 0)
	VST1   [V0.D2], (R4)
	RET

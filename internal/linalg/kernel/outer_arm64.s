//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"

// SUBTRACT_PAIR takes two values of a row, times the four coefficients in V20 and V21, from the four lines of a tile.
#define SUBTRACT_PAIR(a, c0, c1, c2, c3) \
	VFMLS_LANE(20, 0, a, c0); \
	VFMLS_LANE(20, 1, a, c1); \
	VFMLS_LANE(21, 0, a, c2); \
	VFMLS_LANE(21, 1, a, c3)

TEXT ·scaleTopAsm(SB), NOSPLIT, $0-48
	MOVD top+0(FP), R4
	MOVD stride+8(FP), R5
	MOVD d+16(FP), R6
	MOVD count+24(FP), R15
	MOVD scaled+32(FP), R9
	MOVD sizes+40(FP), R0
	LSL  $3, R5
	VLD1 (R0), [V0.D2, V1.D2]

scale:
	VLD1.P  (R4)(R5), [V16.D2, V17.D2]
	FMOVD.P 8(R6), F2
	VFMUL_LANE(2, 0, 16, 20)
	VFMUL_LANE(2, 0, 17, 21)
	VST1.P  [V20.D2, V21.D2], 32(R9)
	ADD_SIZE(20, 16, 0)
	ADD_SIZE(21, 17, 1)
	SUB     $1, R15
	CBNZ    R15, scale
	VST1    [V0.D2, V1.D2], (R0)
	RET

// START_TILE points R14 at the tile's part of the first row and R9 at the coefficients, and counts the rows in R15.
#define START_TILE \
	MOVD R3, R14; \
	MOVD R8, R9; \
	MOVD R7, R15

TEXT ·subtractFourAsm(SB), NOSPLIT, $0-64
	MOVD c+0(FP), R10
	MOVD cStride+8(FP), R1
	MOVD n+16(FP), R2
	MOVD rows+24(FP), R3
	MOVD stride+32(FP), R5
	MOVD coef+40(FP), R8
	MOVD coefStride+48(FP), R6
	MOVD count+56(FP), R7
	LSL  $3, R1
	LSL  $3, R5
	LSL  $3, R6
	FOUR_LINES(R1)

	// A tile of eight values from each line stays in V0 to V15.
tile:
	CMP  $8, R2
	BLT  lastFour
	VLD1 (R10), [V0.D2, V1.D2, V2.D2, V3.D2]
	VLD1 (R11), [V4.D2, V5.D2, V6.D2, V7.D2]
	VLD1 (R12), [V8.D2, V9.D2, V10.D2, V11.D2]
	VLD1 (R13), [V12.D2, V13.D2, V14.D2, V15.D2]
	START_TILE

eight:
	VLD1.P (R14)(R5), [V16.D2, V17.D2, V18.D2, V19.D2]
	VLD1.P (R9)(R6), [V20.D2, V21.D2]
	SUBTRACT_PAIR(16, 0, 4, 8, 12)
	SUBTRACT_PAIR(17, 1, 5, 9, 13)
	SUBTRACT_PAIR(18, 2, 6, 10, 14)
	SUBTRACT_PAIR(19, 3, 7, 11, 15)
	SUB    $1, R15
	CBNZ   R15, eight
	VST1.P [V0.D2, V1.D2, V2.D2, V3.D2], 64(R10)
	VST1.P [V4.D2, V5.D2, V6.D2, V7.D2], 64(R11)
	VST1.P [V8.D2, V9.D2, V10.D2, V11.D2], 64(R12)
	VST1.P [V12.D2, V13.D2, V14.D2, V15.D2], 64(R13)
	ADD    $64, R3
	SUB    $8, R2
	B      tile

lastFour:
	CBZ  R2, done
	VLD1 (R10), [V0.D2, V1.D2]
	VLD1 (R11), [V4.D2, V5.D2]
	VLD1 (R12), [V8.D2, V9.D2]
	VLD1 (R13), [V12.D2, V13.D2]
	START_TILE

four:
	VLD1.P (R14)(R5), [V16.D2, V17.D2]
	VLD1.P (R9)(R6), [V20.D2, V21.D2]
	SUBTRACT_PAIR(16, 0, 4, 8, 12)
	SUBTRACT_PAIR(17, 1, 5, 9, 13)
	SUB    $1, R15
	CBNZ   R15, four
	VST1   [V0.D2, V1.D2], (R10)
	VST1   [V4.D2, V5.D2], (R11)
	VST1   [V8.D2, V9.D2], (R12)
	VST1   [V12.D2, V13.D2], (R13)

done:
	RET

// ELIMINATE takes a solved column, in registers solved and solved+1, times t[i], from V8 and V9.
#define ELIMINATE(t, i, solved) \
	VFMLS_LANE(t, i, solved, 8); \
	VFMLS_LANE(t, i, solved+1, 9)

// FINISH sets a and b, whose numbers are solved and solved+1, to V8 and V9 times t[i], flushed by V31, and stores them.
#define FINISH(t, i, a, b, solved, column) \
	VMOV   V31.B16, a.B16; \
	VMOV   V31.B16, b.B16; \
	VFMLA_LANE(t, i, 8, solved); \
	VFMLA_LANE(t, i, 9, solved+1); \
	VFSUB(31, solved, solved); \
	VFSUB(31, solved+1, solved+1); \
	VST1.P [a.D2, b.D2], 32(column)

// Row j of t is in registers 16+2j and 17+2j. The flush comes in t[0][1].
TEXT ·solveFourAsm(SB), NOSPLIT, $0-32
	MOVD   c+0(FP), R10
	MOVD   stride+8(FP), R1
	MOVD   n+16(FP), R2
	MOVD   t+24(FP), R3
	LSL    $3, R1
	FOUR_LINES(R1)
	VLD1.P 64(R3), [V16.D2, V17.D2, V18.D2, V19.D2]
	VLD1   (R3), [V20.D2, V21.D2, V22.D2, V23.D2]
	VDUP   V16.D[1], V31.D2

scan:
	VLD1 (R10), [V8.D2, V9.D2]
	FINISH(16, 0, V0, V1, 0, R10)

	VLD1 (R11), [V8.D2, V9.D2]
	ELIMINATE(18, 0, 0)
	FINISH(18, 1, V2, V3, 2, R11)

	VLD1 (R12), [V8.D2, V9.D2]
	ELIMINATE(20, 0, 0)
	ELIMINATE(20, 1, 2)
	FINISH(21, 0, V4, V5, 4, R12)

	VLD1 (R13), [V8.D2, V9.D2]
	ELIMINATE(22, 0, 0)
	ELIMINATE(22, 1, 2)
	ELIMINATE(23, 0, 4)
	FINISH(23, 1, V6, V7, 6, R13)

	SUBS $4, R2
	BGT  scan
	RET

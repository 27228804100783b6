//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"

// In scalar code, FMSUBD a, b, c, d sets d = b - a c, and FMADDD sets d = b + a c.

// LOAD_TRIANGLE loads the entries below the diagonal of the 4 by 4 block whose columns start at R10 to R13:
// rows 1 to 3 of column 0 into F24 to F26, rows 2 and 3 of column 1 into F27 and F28, and the last into F29.
// It then points R10 to R13 below the block.
#define LOAD_TRIANGLE \
	FMOVD 8(R10), F24; \
	FLDPD 16(R10), (F25, F26); \
	FLDPD 16(R11), (F27, F28); \
	FMOVD 24(R12), F29; \
	ADD   $32, R10; \
	FOUR_LINES(R1)

// SUBTRACT_COLUMN takes four values of a column, times the scalar in register solved, from V4 and V5.
#define SUBTRACT_COLUMN(column, solved) \
	VLD1.P 32(column), [V16.D2, V17.D2]; \
	VFMLS_LANE(solved, 0, 16, 4); \
	VFMLS_LANE(solved, 0, 17, 5)

// R0 and R2 follow the diagonal block and its part of x. R3 counts the rows below them.
TEXT ·forwardAsm(SB), NOSPLIT, $0-32
	MOVD l+0(FP), R0
	MOVD stride+8(FP), R1
	MOVD x+16(FP), R2
	MOVD n+24(FP), R3
	LSL  $3, R1

block:
	MOVD   R0, R10
	FOUR_LINES(R1)
	LOAD_TRIANGLE
	ADD    R1, R13, R0
	FLDPD  (R2), (F0, F1)
	FLDPD  16(R2), (F2, F3)
	FMSUBD F24, F1, F0, F1
	FMSUBD F25, F2, F0, F2
	FMSUBD F26, F3, F0, F3
	FMSUBD F27, F2, F1, F2
	FMSUBD F28, F3, F1, F3
	FMSUBD F29, F3, F2, F3
	FSTPD  (F0, F1), (R2)
	FSTPD  (F2, F3), 16(R2)
	ADD    $32, R2
	SUBS   $4, R3
	BLE    done
	MOVD   R2, R14
	MOVD   R3, R15

below:
	VLD1   (R14), [V4.D2, V5.D2]
	SUBTRACT_COLUMN(R10, 0)
	SUBTRACT_COLUMN(R11, 1)
	SUBTRACT_COLUMN(R12, 2)
	SUBTRACT_COLUMN(R13, 3)
	VST1.P [V4.D2, V5.D2], 32(R14)
	SUBS   $4, R15
	BGT    below
	B      block

done:
	RET

// R0 and R2 follow the diagonal block and its part of x, from the last to the first. R4 counts the rows below them.
TEXT ·backwardAsm(SB), NOSPLIT, $0-32
	MOVD l+0(FP), R0
	MOVD stride+8(FP), R1
	MOVD x+16(FP), R2
	MOVD n+24(FP), R3
	LSL  $3, R1
	ADD  $8, R1, R5     // one step along the diagonal
	MADD R3, R0, R5, R0
	ADD  R3<<3, R2
	MOVD $0, R4

block:
	SUB    R5<<2, R0
	MOVD   R2, R14
	SUB    $32, R2
	MOVD   R0, R10
	FOUR_LINES(R1)
	LOAD_TRIANGLE
	FOUR_DOTS(R4)
	VLD1   (R2), [V2.D2, V3.D2]
	VFSUB(0, 2, 0)
	VFSUB(1, 3, 2)
	VDUP   V0.D[1], V1.D2
	VDUP   V2.D[1], V3.D2
	FMSUBD F29, F2, F3, F2
	FMSUBD F28, F1, F3, F1
	FMSUBD F26, F0, F3, F0
	FMSUBD F27, F1, F2, F1
	FMSUBD F25, F0, F2, F0
	FMSUBD F24, F0, F1, F0
	FSTPD  (F0, F1), (R2)
	FSTPD  (F2, F3), 16(R2)
	ADD    $4, R4
	CMP    R3, R4
	BLT    block
	RET

// ROTATE sets column = keep old + beta w, and then w -= p old.
#define ROTATE(old, w, column) \
	VFMUL_LANE(4, 0, w, column); \
	VFMLA_LANE(3, 0, old, column); \
	VFMLS_LANE(2, 0, old, w)

// The names are those of removeGo: F0 is alpha, F1 carry, F2 p, F3 keep and F4 beta.
TEXT ·removeAsm(SB), NOSPLIT, $0-56
	MOVD l+0(FP), R0
	MOVD stride+8(FP), R1
	MOVD d+16(FP), R2
	MOVD z+24(FP), R3
	MOVD w+32(FP), R4
	MOVD r+40(FP), R5
	MOVD k+48(FP), R6
	LSL  $3, R1
	ADD  R5<<3, R0
	ADD  R5<<3, R2
	ADD  R5<<3, R3
	ADD  R5<<3, R4
	SUB  R5, R6
	CBZ  R5, trailing

	// In the columns left of r the rows move up by one. Past row k this moves zeros.
left:
	MOVD R0, R10
	ADD  $8, R0, R11
	MOVD R6, R15

raise:
	VLD1.P 32(R11), [V16.D2, V17.D2]
	VST1.P [V16.D2, V17.D2], 32(R10)
	SUBS   $4, R15
	BGT    raise
	ADD    R1, R0
	SUB    $1, R5
	CBNZ   R5, left

trailing:
	FMOVD (R2), F0
	FMOVD (R3), F1

	// R0 is at the diagonal of column j, R2 to R4 are at entry j, and R6 becomes the number of rows below it.
right:
	SUBS    $1, R6
	BLE     done
	FMOVD.P 8(R4), F2
	FMOVD   8(R2), F5
	FMOVD   8(R3), F6
	FMULD   F2, F0, F4
	FMADDD  F2, F5, F4, F7
	FMOVD.P F7, 8(R2)
	FDIVD   F7, F5, F3
	FDIVD   F7, F4, F4
	FMULD   F3, F0
	FMULD   F4, F1, F7
	FMADDD  F3, F7, F6, F7
	FMOVD.P F7, 8(R3)
	FMSUBD  F2, F1, F6, F1

	// R10 is the new column, R11 the old one and R12 is w. The odd rows go first, so that the fours stay in place.
	ADD     $8, R0, R10
	ADD     R1, R10, R0
	ADD     $8, R0, R11
	MOVD    R4, R12
	TBZ     $0, R6, two
	FMOVD.P 8(R11), F16
	FMOVD   (R12), F18
	ROTATE(16, 18, 20)
	FMOVD.P F20, 8(R10)
	FMOVD.P F18, 8(R12)

two:
	TBZ    $1, R6, fours
	VLD1.P 16(R11), [V16.D2]
	VLD1   (R12), [V18.D2]
	ROTATE(16, 18, 20)
	VST1.P [V20.D2], 16(R10)
	VST1.P [V18.D2], 16(R12)

fours:
	LSR $2, R6, R15
	CBZ R15, right

four:
	VLD1.P 32(R11), [V16.D2, V17.D2]
	VLD1   (R12), [V18.D2, V19.D2]
	ROTATE(16, 18, 20)
	ROTATE(17, 19, 21)
	VST1.P [V20.D2, V21.D2], 32(R10)
	VST1.P [V18.D2, V19.D2], 32(R12)
	SUB    $1, R15
	CBNZ   R15, four
	B      right

done:
	RET

//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"

// A panel is as much of a result as stays in V0 to V15 during one pass over the rows.
// PANEL_n applies EIGHT to each four of its registers, and FOUR to a last two.
#define PANEL_4(EIGHT, FOUR)  FOUR(V0, V1)
#define PANEL_8(EIGHT, FOUR)  EIGHT(V0, V1, V2, V3)
#define PANEL_12(EIGHT, FOUR) EIGHT(V0, V1, V2, V3); FOUR(V4, V5)
#define PANEL_16(EIGHT, FOUR) EIGHT(V0, V1, V2, V3); EIGHT(V4, V5, V6, V7)
#define PANEL_32(EIGHT, FOUR) PANEL_16(EIGHT, FOUR); EIGHT(V8, V9, V10, V11); EIGHT(V12, V13, V14, V15)

// PANELS covers the R1 values of a result with the widest panels that fit, and returns.
// R2 grows by the bytes covered. PASS takes a panel and two labels of its own.
#define PANELS(PASS) \
	CMP  $32, R1; \
	BLT  below32; \
width32: \
	PASS(PANEL_32, row32, skip32); \
	ADD  $256, R2; \
	SUB  $32, R1; \
	CMP  $32, R1; \
	BGE  width32; \
below32: \
	TBZ  $4, R1, below16; \
	PASS(PANEL_16, row16, skip16); \
	ADD  $128, R2; \
below16: \
	TBZ  $3, R1, below8; \
	TBZ  $2, R1, width8; \
	PASS(PANEL_12, row12, skip12); \
	RET; \
width8: \
	PASS(PANEL_8, row8, skip8); \
	RET; \
below8: \
	TBZ  $2, R1, done; \
	PASS(PANEL_4, row4, skip4); \
done: \
	RET

// A panel is loaded from R7, loses V29 times the row at R10, and is stored at R0. Each pointer advances.
#define LOAD_FOUR(a, b)         VLD1.P 32(R7), [a.D2, b.D2]
#define LOAD_EIGHT(a, b, c, d)  VLD1.P 64(R7), [a.D2, b.D2, c.D2, d.D2]
#define STORE_FOUR(a, b)        VST1.P [a.D2, b.D2], 32(R0)
#define STORE_EIGHT(a, b, c, d) VST1.P [a.D2, b.D2, c.D2, d.D2], 64(R0)

#define SUBTRACT_FOUR(a, b) \
	VLD1.P 32(R10), [V16.D2, V17.D2]; \
	VFMLS  V29.D2, V16.D2, a.D2; \
	VFMLS  V29.D2, V17.D2, b.D2

#define SUBTRACT_EIGHT(a, b, c, d) \
	VLD1.P 64(R10), [V16.D2, V17.D2, V18.D2, V19.D2]; \
	VFMLS  V29.D2, V16.D2, a.D2; \
	VFMLS  V29.D2, V17.D2, b.D2; \
	VFMLS  V29.D2, V18.D2, c.D2; \
	VFMLS  V29.D2, V19.D2, d.D2

// SKIP_ZERO jumps if the coefficient at R9 is zero. The shift drops its sign.
#define SKIP_ZERO(skip) \
	MOVD (R9), R12; \
	LSL  $1, R12; \
	CBZ  R12, skip

// SCALED sets the register with this name and number to sum times V30, flushed by V31.
#define SCALED(sum, name, number) \
	VMOV  V31.B16, name.B16; \
	VFMLA V30.D2, sum.D2, name.D2; \
	VFSUB(31, number, number)

#define STORE_SCALED_FOUR(a, b) \
	SCALED(a, V16, 16); \
	SCALED(b, V17, 17); \
	STORE_FOUR(V16, V17)

#define STORE_SCALED_EIGHT(a, b, c, d) \
	SCALED(a, V16, 16); \
	SCALED(b, V17, 17); \
	SCALED(c, V18, 18); \
	SCALED(d, V19, 19); \
	STORE_EIGHT(V16, V17, V18, V19)

#define STRIDED_PASS(PANEL, row, skip) \
	PANEL(LOAD_EIGHT, LOAD_FOUR); \
	MOVD  R2, R8; \
	MOVD  R4, R9; \
	MOVD  R6, R11; \
	CBZ   R6, skip; \
row: \
	SKIP_ZERO(skip); \
	VLD1R (R9), [V29.D2]; \
	MOVD  R8, R10; \
	PANEL(SUBTRACT_EIGHT, SUBTRACT_FOUR); \
skip: \
	ADD   R3<<3, R8; \
	ADD   R5<<3, R9; \
	SUBS  $1, R11; \
	BGT   row; \
	PANEL(STORE_SCALED_EIGHT, STORE_SCALED_FOUR)

TEXT ·subtractRowsAsm(SB), NOSPLIT, $0-72
	MOVD  dst+0(FP), R0
	MOVD  n+8(FP), R1
	MOVD  rows+16(FP), R2
	MOVD  stride+24(FP), R3
	MOVD  coef+32(FP), R4
	MOVD  coefStride+40(FP), R5
	MOVD  count+48(FP), R6
	FMOVD scale+56(FP), F30
	FMOVD flush+64(FP), F31
	VDUP  V30.D[0], V30.D2
	VDUP  V31.D[0], V31.D2
	MOVD  R0, R7
	PANELS(STRIDED_PASS)

#define GATHERED_PASS(PANEL, row, skip) \
	PANEL(LOAD_EIGHT, LOAD_FOUR); \
	MOVD   R3, R8; \
	MOVD   R4, R9; \
	MOVD   R6, R11; \
row: \
	MOVD.P 8(R8), R10; \
	SKIP_ZERO(skip); \
	VLD1R  (R9), [V29.D2]; \
	ADD    R2, R10; \
	PANEL(SUBTRACT_EIGHT, SUBTRACT_FOUR); \
skip: \
	ADD    $8, R9; \
	SUBS   $1, R11; \
	BGT    row; \
	PANEL(STORE_EIGHT, STORE_FOUR)

TEXT ·subtractGatheredAsm(SB), NOSPLIT, $0-48
	MOVD dst+0(FP), R0
	MOVD from+8(FP), R7
	MOVD n+16(FP), R1
	MOVD rows+24(FP), R3
	MOVD coef+32(FP), R4
	MOVD count+40(FP), R6
	MOVD $0, R2
	PANELS(GATHERED_PASS)

TEXT ·dotRowsAsm(SB), NOSPLIT, $0-48
	MOVD dst+0(FP), R0
	MOVD count+8(FP), R1
	MOVD rows+16(FP), R2
	MOVD stride+24(FP), R3
	MOVD x+32(FP), R4
	MOVD n+40(FP), R5
	LSL  $3, R3

block:
	MOVD   R2, R10
	MOVD   R4, R14
	FOUR_LINES(R3)
	ADD    R3, R13, R2
	FOUR_DOTS(R5)
	VST1.P [V0.D2, V1.D2], 32(R0)
	SUBS   $4, R1
	BGT    block
	RET

// NEON instructions on pairs of float64s that Go's assembler lacks. They take register numbers, so 3 is V3,
// in Go's order, with the destination last.

#define ENCODE(opcode, m, n, d) WORD $((opcode) | (m)<<16 | (n)<<5 | (d))

#define VFADD(m, n, d)  ENCODE(0x4E60D400, m, n, d) // d = n + m
#define VFSUB(m, n, d)  ENCODE(0x4EE0D400, m, n, d) // d = n - m
#define VFMUL(m, n, d)  ENCODE(0x6E60DC00, m, n, d) // d = n * m
#define VFDIV(m, n, d)  ENCODE(0x6E60FC00, m, n, d) // d = n / m
#define VFADDP(m, n, d) ENCODE(0x6E60D400, m, n, d) // d = (n[0] + n[1], m[0] + m[1])
#define VFCMGT(m, n, d) ENCODE(0x6EE0E400, m, n, d) // d = all ones where n > m, which a NaN never is
#define VFABS(n, d)     ENCODE(0x4EE0F800, 0, n, d) // d = |n|
#define VFNEG(n, d)     ENCODE(0x6EE0F800, 0, n, d) // d = -n

#define VFMUL_LANE(m, i, n, d) ENCODE(0x4FC09000 | (i)<<11, m, n, d) // d = n * m[i]
#define VFMLA_LANE(m, i, n, d) ENCODE(0x4FC01000 | (i)<<11, m, n, d) // d += n * m[i]
#define VFMLS_LANE(m, i, n, d) ENCODE(0x4FC05000 | (i)<<11, m, n, d) // d -= n * m[i]

// Steps that several kernels share.

#define ZERO(v) VMOVI $0, v.B16

// ADD_SIZE adds |a b| to sum, and overwrites b.
#define ADD_SIZE(a, b, sum) \
	VFMUL(a, b, b); \
	VFABS(b, b); \
	VFADD(b, sum, sum)

// FOUR_LINES points R11, R12 and R13 at the three rows or columns after R10, which are stride bytes apart.
#define FOUR_LINES(stride) \
	ADD stride, R10, R11; \
	ADD stride, R11, R12; \
	ADD stride, R12, R13

#define DOT_FOUR(line, a, b) \
	VLD1.P 32(line), [V20.D2, V21.D2]; \
	VFMLA  V16.D2, V20.D2, a.D2; \
	VFMLA  V17.D2, V21.D2, b.D2

#define DOT_EIGHT(line, a, b) \
	VLD1.P 64(line), [V20.D2, V21.D2, V22.D2, V23.D2]; \
	VFMLA  V16.D2, V20.D2, a.D2; \
	VFMLA  V17.D2, V21.D2, b.D2; \
	VFMLA  V18.D2, V22.D2, a.D2; \
	VFMLA  V19.D2, V23.D2, b.D2

// TOTALS sums each of the pairs of registers in V0 to V7, and leaves the four totals in V0 and V1.
#define TOTALS \
	VFADDP(1, 0, 0); \
	VFADDP(3, 2, 2); \
	VFADDP(5, 4, 4); \
	VFADDP(7, 6, 6); \
	VFADDP(2, 0, 0); \
	VFADDP(6, 4, 1)

#define ZERO_SUMS ZERO(V0); ZERO(V1); ZERO(V2); ZERO(V3); ZERO(V4); ZERO(V5); ZERO(V6); ZERO(V7)

// FOUR_DOTS leaves in V0 and V1 the products of the n values at R14 with those at R10 to R13.
// It advances these pointers, and overwrites R15, V2 to V7 and V16 to V23.
#define FOUR_DOTS(n) \
	ZERO_SUMS; \
	TBZ    $2, n, dotEights; \
	VLD1.P 32(R14), [V16.D2, V17.D2]; \
	DOT_FOUR(R10, V0, V1); \
	DOT_FOUR(R11, V2, V3); \
	DOT_FOUR(R12, V4, V5); \
	DOT_FOUR(R13, V6, V7); \
dotEights: \
	LSR    $3, n, R15; \
	CBZ    R15, dotTotals; \
dotEight: \
	VLD1.P 64(R14), [V16.D2, V17.D2, V18.D2, V19.D2]; \
	DOT_EIGHT(R10, V0, V1); \
	DOT_EIGHT(R11, V2, V3); \
	DOT_EIGHT(R12, V4, V5); \
	DOT_EIGHT(R13, V6, V7); \
	SUB    $1, R15; \
	CBNZ   R15, dotEight; \
dotTotals: \
	TOTALS

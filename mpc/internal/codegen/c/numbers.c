#include <math.h>
#include <string.h>

#ifdef __FAST_MATH__
#error "compile this file without -ffast-math: it relies on infinities, and on noticing NaN"
#endif

typedef NAME_real real;
typedef NAME_controller controller;
typedef unsigned short place; /* in a table or a timeline */

#ifdef __cplusplus
#define UNSHARED
#else
#define UNSHARED restrict
#endif

#define NONE 65535
#define UNLIMITED ((real)INFINITY)
#define HALF ((real)0.5)

#if SINGLE
#define MATH(function) function##f
#define FEASIBLE 1e-3f  /* by how much a plan may miss a limit */
#define SLIGHT 1e-5f    /* by how much a measured value may miss the condition of a mode */
#define VIOLATED 2e-6f  /* by how much a limit is missed before the solver acts */
#define ROUNDING 1e-6f  /* what each of these grows by, as a share of the value */
#define GAP 1e-4f       /* the share of its cost by which a plan may be beaten and still count as optimal */
#define LEAST_GAP 1e-7f
#define SINGULAR 1e-6f  /* the share of a row's square that a pivot must exceed */
#define DEPENDENT 1e-9f /* the same, for a pivot that is measured along its ray */
#define FAINT 1e-5f     /* the share of a ray that an entry must exceed to block it */
#else
#define MATH(function) function
#define FEASIBLE 1e-6   /* by how much a plan may miss a limit */
#define SLIGHT 1e-6     /* by how much a measured value may miss the condition of a mode */
#define VIOLATED 1e-9   /* by how much a limit is missed before the solver acts */
#define ROUNDING 1e-14  /* what each of these grows by, as a share of the value */
#define GAP 1e-6        /* the share of its cost by which a plan may be beaten and still count as optimal */
#define LEAST_GAP 1e-9
#define SINGULAR 1e-11  /* the share of a row's square that a pivot must exceed */
#define DEPENDENT 1e-17 /* the same, for a pivot that is measured along its ray */
#define FAINT 1e-10     /* the share of a ray that an entry must exceed to block it */
#endif

/* Where b is NaN, these two return a. */
static inline real larger(real a, real b) { return b > a ? b : a; }
static inline real smaller(real a, real b) { return b < a ? b : a; }
static inline real magnitude(real a) { return MATH(fabs)(a); }
static inline real nearest(real a) { return MATH(floor)(a + HALF); }
static inline int is_finite(real a) { return magnitude(a) < UNLIMITED; }
static inline int is_missing(real a) { return a != a; }
static inline int is_binary(real a) { return a == 0 || a == 1; }
static inline int is_integer(real a) { return is_finite(a) && a == MATH(floor)(a); }
static inline int is_whole(real a) { return magnitude(a - nearest(a)) <= FEASIBLE; }
static inline real square(real a) { return a * a; }
static inline real gap_at(real cost) { return larger(GAP * magnitude(cost), LEAST_GAP); }
static inline real leniency(real size) { return FEASIBLE + 4 * ROUNDING * magnitude(size); }
static inline int is_below(real a, real b, real size) { return a <= b + leniency(size); }
static inline int is_between(real a, real lower, real upper) { return a >= lower - leniency(lower) && a <= upper + leniency(upper); }
static inline int is_about(real a, real b, real size) { return magnitude(a - b) <= leniency(size); }
static inline int is_near(real a, real lower, real upper, real size) { return is_below(lower, a, size) && is_below(a, upper, size); }
static inline real clamp(real a, real lower, real upper) { return smaller(larger(a, lower), upper); }
static inline real nearer(real a, real best, real lower, real upper) { return magnitude(clamp(a, lower, upper) - a) < magnitude(best - a) ? clamp(a, lower, upper) : best; }
static inline real least_product(real weight, real known, real lower, real upper) { return weight == 0 ? 0 : weight * (known + (weight > 0 ? lower : upper)); }

/* The plant's own functions. A comparison forgives rounding, so that time <= 0.3 holds after three steps of 0.1. */
static inline real sign_of(real a) { return a > 0 ? 1 : a < 0 ? -1 : a; }
static inline int is_nearly(real a, real whole) { return magnitude(a - whole) <= ROUNDING * smaller(magnitude(a), magnitude(whole)); }
static inline real floor_of(real a) { return is_nearly(a, nearest(a)) ? nearest(a) : MATH(floor)(a); }
static inline real modulo(real a, real b) { return is_nearly(a / b, nearest(a / b)) ? 0 : a - b * MATH(floor)(a / b); }
static inline real least_of(real a, real b) { return b < a || b != b ? b : a; }
static inline real most_of(real a, real b) { return b > a || b != b ? b : a; }
static inline int at_most(real a, real b) { return a <= b || a - b <= larger((real)1e-9, ROUNDING) * smaller(magnitude(a), magnitude(b)); }
static inline int about_equal(real a, real b) { return at_most(a, b) && at_most(b, a); }

/* How a part of the search ended. */
enum outcome { SOLVED, CUT, STOPPED, FAILED };

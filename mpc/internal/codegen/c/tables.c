/* ---- The kinds of table ----
 *
 * A timeline has a cell for each signal at each stage, from DEPTH steps ago to the end of the horizon.
 * It holds the past, the data of a step, and a plan. Points, gradients and directions are all timelines. */

#define AT(signal, stage) ((signal) + (stage) * WIDTH)
#define NOW (DEPTH * WIDTH)
#define CELLS (NOW + (HORIZON + 1) * WIDTH)

#if QP
#define RIGID ((real)1e15) /* the scale of a row that no variable moves */

/* Coefficient times the cell at an offset. Stages share their terms. */
typedef struct {
    real coefficient;
    place offset;
} term;

/* A row of A, with the limits that hold whatever is decided. */
typedef struct {
    real lower, upper;
    real scale; /* 1/|M_i|, where M = A R^-1 as in (4) */
    place base, first_term, end_term;
#if TREE
    place integer; /* the cell of the integer that this row is, or NONE */
    place first_gate, end_gate;
    unsigned char curved; /* the cost grows with the square of every move of this row */
#endif
} constraint;
#endif

#if TABULATED
/* A column of M, with the square root of its pivot. */
typedef struct {
    real root, inverse_root;
    place cell;
} free_variable;
#endif

#if FLAT
/* A variable along which the cost has no curvature but the proximal one of (24). */
typedef struct {
    real curvature, lower, upper;
    place cell;
} flat_variable;
#endif

#if TREE
/* Limits that a row has while a binary cell has a value. A binary that only switches gates is not in the QP. */
typedef struct {
    real lower, upper;
    place row, cell;
    unsigned char value;
} gate;

/* An integer variable, or a switch whose modes are neighbouring cells. */
typedef struct {
    real lower, upper;
    place cell, modes;
    unsigned char last; /* it is of the last stage, which the last plan did not reach */
} decision;
#endif

#if LOGIC
/* A row of integers and data, which holds while its guard has a value, or always if that is NONE. */
typedef struct {
    real lower, upper;
    place base, first_term, end_term, guard;
    unsigned char value;
} clause;
#endif

/* A decision of the forward search, with the formulas for what follows from it. */
typedef struct {
    real lower; /* the value of option 0 */
    unsigned long first_number;
    place shape, base, cell, options;
    unsigned char is_switch, passive; /* the option of a passive level changes nothing that follows */
} level;

#if FEEDS
/* A signal that follows the file's profile, unless the caller gives it. */
typedef struct {
    place column, preview;
    unsigned char has_past; /* the file gives its history */
    unsigned char restless; /* its profile depends on the step's other data */
} feed;
#endif

#if TURNS
enum attempt { EXHAUSTED, BREAKS, HOLDS };

/* How far outside a rule the plant's reaction may be. It covers a comparison that counts as on its limit. */
#define REACTS_WITHIN larger((real)5.05e-6, FEASIBLE)

static inline real margin_of(real value, real lower, real upper) { return least_of(value - lower, upper - value); }
static inline real least_allowed(real a, real rest, real lower, real upper) { return a == 0 ? -UNLIMITED : ((a > 0 ? lower : upper) - rest) / a; }
static inline real most_allowed(real a, real rest, real lower, real upper) { return a == 0 ? UNLIMITED : ((a > 0 ? upper : lower) - rest) / a; }

/* Number n of first, first + 1, first - 1, first + 2 and so on, leaving out those beyond the ends. */
static inline real nearby(real first, int n, real least, real most) { return (real)n > 2 * (most - first) ? most - (real)n : (real)n > 2 * (first - least) ? least + (real)n : first + (real)(n % 2 ? (n + 1) / 2 : -n / 2); }
#endif

#if FILTER
/* An entry of the filter's state: a state, an earlier value of one, or an estimated disturbance. */
typedef struct {
    real process_noise, uncertainty; /* standard deviations */
    place cell, estimate;
} unknown;

typedef struct {
    real noise;
    place sets; /* the column of the discrete state that it reads directly, or NONE */
} sensor;
#endif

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

/* miqp: convex mixed-integer quadratic programs, and hybrid model predictive control.
 *
 * A handle holds a problem or a controller. You set its data and options by name, solve or step,
 * and get the results by name. docs/c.md lists the names; later releases only add to them.
 *
 * Functions return MIQP_OK or an error code, and miqp_error() then says what went wrong.
 * The library copies what it is given and keeps no pointer of yours. Separate handles may be
 * used from separate threads at once. Link with `pkg-config --cflags --libs miqp`.
 */
#ifndef MIQP_H
#define MIQP_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct miqp_handle miqp_handle;

/* What the functions return. Later releases may add codes. */
enum {
    MIQP_OK = 0,
    MIQP_ERROR_HANDLE = 1,    /* the handle is null, freed or of the other kind */
    MIQP_ERROR_INPUT = 2,     /* a name, a size, a value or the content of a file was refused */
    MIQP_ERROR_FILE = 3,      /* the file could not be opened, read or written */
    MIQP_ERROR_NONCONVEX = 4, /* the objective is not convex */
    MIQP_ERROR_TOO_LARGE = 5, /* the problem is beyond the limits on size */
    MIQP_ERROR_BUSY = 6,      /* another thread is using the handle */
    MIQP_ERROR_FORK = 7,      /* this process was forked after the library was loaded */
    MIQP_ERROR_INTERNAL = 8   /* a fault in the library; the handle can only be freed */
};

/* How a solve or a step ended. A stop at a limit keeps the best point and a valid bound. */
enum {
    MIQP_OPTIMAL = 1,
    MIQP_INFEASIBLE = 2,
    MIQP_UNBOUNDED = 3,
    MIQP_TIME_LIMIT = 4,
    MIQP_NODE_LIMIT = 5,
    MIQP_ITERATION_LIMIT = 6,
    MIQP_MEMORY_LIMIT = 7,
    MIQP_INTERRUPTED = 8,
    MIQP_NUMERICAL_ERROR = 9
};

/* The message of this thread's last error, or "". It lasts until the thread's next error. */
const char *miqp_error(void);

/* The command line's word for a status, such as "time_limit". */
const char *miqp_status_name(int status);

/* ---- Making and freeing handles. On an error, *handle is set to NULL. ---- */

/* A problem: minimise x'Hx/2 + f'x with row_lower <= Ax <= row_upper and lower <= x <= upper.
 * At first H, f and A are zero, every bound is infinite and every variable is continuous. */
int miqp_new(size_t variables, size_t rows, miqp_handle **handle);

/* A problem from an MPS, LP, JSON or .nl file. */
int miqp_read(const char *path, miqp_handle **handle);

/* A controller for the plant in a YAML or JSON file, or in the text of one. */
int miqp_read_plant(const char *path, miqp_handle **handle);
int miqp_parse_plant(const char *text, miqp_handle **handle);

/* Frees a handle, and interrupts any solve that is running on it. */
int miqp_free(miqp_handle *handle);

/* ---- Setting data and options. A call that is refused changes nothing. ---- */

/* Sets a vector such as "f" or "state", or a dense matrix such as "H" or "A", row after row.
 * A count of 0 restores the default. H is given in full, and must be symmetric. */
int miqp_set(miqp_handle *handle, const char *name, const double *values, size_t count);

/* Sets "H" or "A" from compressed columns: column j has the entries starts[j] to starts[j+1] - 1
 * of indices, which count rows from 0, and of values. Repeated entries add up. */
int miqp_set_sparse(miqp_handle *handle, const char *name, size_t rows, size_t columns,
                    const int *starts, const int *indices, const double *values);

/* Sets an item that is one number, such as "time_limit", or a text, such as "engine" or "memory". */
int miqp_set_number(miqp_handle *handle, const char *name, double value);
int miqp_set_text(miqp_handle *handle, const char *name, const char *text);

/* ---- Running. Infeasibility and limits are statuses, not errors. status may be NULL. ---- */

/* Does the lasting set-up now, so that no solve or step has to. */
int miqp_prepare(miqp_handle *handle);

/* Solves a problem as it now stands, starting from what the last solve learnt. */
int miqp_solve(miqp_handle *handle, int *status);

/* Plans from the "state" or the "measurement", and any other data, set on a controller since its last step. */
int miqp_step(miqp_handle *handle, int *status);

/* After an infeasible step, fills the list "clash" with limits that no plan can keep together.
 * It solves many problems. If it is interrupted, the list may be longer than it need be. */
int miqp_explain(miqp_handle *handle);

/* Forgets what earlier solves learnt, and takes a controller back to step 0. */
int miqp_reset(miqp_handle *handle);

/* From another thread, ends the solve or step now running, if any, as MIQP_INTERRUPTED.
 * It must not be called from a signal handler; see the next function. */
int miqp_interrupt(miqp_handle *handle);

/* Makes Ctrl-C interrupt this thread's solves and steps, or with 0 stops doing so.
 * It acts only while the program has a handler for SIGINT, which is still called. */
int miqp_interrupt_on_sigint(int enable);

/* ---- Getting results and data ---- */

/* Writes a problem as it now stands, in the format that the path's extension names: .mps, .lp or .json. */
int miqp_write(miqp_handle *handle, const char *path);

/* Copies out an item such as "objective", "x" or "input", which must have count numbers.
 * What a run did not find, such as the x of an infeasible problem, is NaN. */
int miqp_get(miqp_handle *handle, const char *name, double *values, size_t count);

/* Gives an entry of a list such as "variable_names" or "warnings", in UTF-8.
 * The text lasts until this thread next calls this function. */
int miqp_get_text(miqp_handle *handle, const char *name, size_t index, const char **text);

/* Gives the count of numbers in an item, or of entries in a list. */
int miqp_size(miqp_handle *handle, const char *name, size_t *count);

#ifdef __cplusplus
}
#endif

#endif

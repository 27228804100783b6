/* Replays a closed loop with DAQP, and prints "flag nodes heap ticks x..." for each step.
 * It reads problem.bin, a list of doubles that peer_daqp_c.py writes. A step's ticks cover the way from its parameters
 * to f and the bounds, DAQP's update, the completion of a shifted start, and the solve. They leave out the set-up. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api.h"
#include "utils.h"

#ifdef __NEWLIB__
#include <malloc.h>
static unsigned long heap_in_use(void) { return mallinfo().uordblks; }
static void stop_after(double seconds) { (void)seconds; }
#else
#include <sys/time.h>
static unsigned long heap_in_use(void) { return 0; }
static void stop_after(double seconds) {
    const long whole = (long)seconds;
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {whole, (int)(1e6 * (seconds - whole))}}, NULL);
}
#endif

unsigned long ticks_now(void);
unsigned long ticks_since(unsigned long then);

static FILE *file;
static int n, m, rows, moves, parameters, steps, rehearsals, centred, presolve, shifted_start;
static double limit;
static double *H, *A, *first_A, *first_data, *map, *theta, *x;
static double *data, *upper, *lower; /* f, and then the bounds */
static int *sense, *places;
static int *source; /* for a binary, the same one a stage later; otherwise -1 */
static char *was_upper;

typedef struct {
    DAQPProblem problem;
    DAQPSettings settings;
    DAQPWorkspace work;
    DAQPResult result;
    int stale; /* what its next update must form besides v and d */
} Solver;

/* The completion has the shifted binaries as equalities. */
static Solver whole, completion;

static void read_into(double *numbers, int count) {
    if (fread(numbers, sizeof *numbers, count, file) != (size_t)count) exit(2);
}

static double number(void) {
    double value;
    read_into(&value, 1);
    return value;
}

static void *allocate(int count, size_t size) {
    void *memory = calloc(count + 1, size);
    if (!memory) exit(3);
    return memory;
}

static double *numbers(int count) {
    double *values = allocate(count, sizeof *values);
    read_into(values, count);
    return values;
}

static int *integers(int count) {
    int *values = allocate(count, sizeof *values);
    for (int i = 0; i < count; i++) values[i] = (int)number();
    return values;
}

static void read_problem(void) {
    int *const counts[] = {&n, &m, &rows, &moves, &parameters, &steps, &rehearsals, &centred, &presolve, &shifted_start};
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) *counts[i] = (int)number();
    limit = number();
    daqp_default_settings(&whole.settings);
    const double zero_tol = number();
    if (zero_tol > 0) whole.settings.zero_tol = zero_tol;
    whole.settings.iter_limit = (int)number();
    whole.settings.abs_subopt = number();
    whole.settings.presolve = presolve;
    H = numbers(n * n);
    first_A = numbers(rows * n);
    sense = integers(m);
    source = integers(n);
    first_data = numbers(n + 2 * m);
    places = integers(2 * moves);
    map = numbers(moves * parameters);

    A = allocate(rows * n, sizeof *A);
    theta = allocate(parameters, sizeof *theta);
    was_upper = allocate(n, 1);
    data = allocate(n + 2 * m, sizeof *data);
    upper = data + n;
    lower = upper + m;
    whole.result.x = x = allocate(n, sizeof *x);
    whole.problem = (DAQPProblem){
        .n = n, .m = m, .ms = m - rows, .H = H, .f = centred ? NULL : data, .A = A, .bupper = upper, .blower = lower, .sense = sense};

    completion = whole;
    completion.settings.presolve = 0;
    completion.problem.bupper = allocate(2 * m, sizeof *upper);
    completion.problem.blower = completion.problem.bupper + m;
    completion.problem.sense = memcpy(allocate(m, sizeof *sense), sense, m * sizeof *sense);
    for (int j = 0; j < n; j++)
        if (source[j] >= 0) completion.problem.sense[j] = DAQP_ACTIVE | DAQP_IMMUTABLE;
}

static void fix_shifted_binaries(void) {
    DAQPProblem *fixed = &completion.problem;
    memcpy(fixed->bupper, upper, 2 * m * sizeof *upper);
    for (int j = 0; j < n; j++)
        if (source[j] >= 0) fixed->bupper[j] = fixed->blower[j] = was_upper[source[j]] ? upper[j] : lower[j];
}

static int set_up(Solver *s) {
    s->work = (DAQPWorkspace){.settings = &s->settings};
    s->stale = 0;
    return setup_daqp(&s->problem, &s->work, NULL);
}

static void tear_down(Solver *s) {
    s->work.settings = NULL;
    free_daqp_workspace(&s->work);
    free_daqp_ldp(&s->work);
}

static int solve(Solver *s, double *start) {
    const int flag = daqp_update_ldp(s->stale | DAQP_UPDATE_d | (centred ? 0 : DAQP_UPDATE_v), &s->work, &s->problem);
    s->stale = 0;
    if (flag < 0) return flag;
    if (start) daqp_set_primal_start(&s->work, start);
    daqp_solve(&s->result, &s->work);
    return s->result.exitflag;
}

static int step(int completes) {
    for (int i = 0; i < moves; i++) {
        const int first = places[2 * i], second = places[2 * i + 1];
        double change = 0;
        for (int j = 0; j < parameters; j++) change += map[i * parameters + j] * theta[j];
        data[first] = first_data[first] + change;
        data[second] = first_data[second] + change;
    }
    if (completes) fix_shifted_binaries();
    const int flag = solve(&whole, completes && solve(&completion, NULL) > 0 ? x : NULL);
    for (int j = 0; shifted_start && j < n; j++) was_upper[j] = 2 * x[j] > lower[j] + upper[j];
    return flag;
}

static void replay(int reports) {
    memcpy(A, first_A, rows * n * sizeof *A);
    memcpy(data, first_data, (n + 2 * m) * sizeof *data);
    if (shifted_start) fix_shifted_binaries();
    const unsigned long before = heap_in_use();
    const int ready = set_up(&whole), completes = shifted_start && set_up(&completion) > 0;
    for (int k = 0; k < steps; k++) {
        read_into(theta, parameters);
        if (number()) { /* a big-M has changed: DAQP gets the new rows at no charge */
            read_into(A, rows * n);
            whole.stale = completion.stale = DAQP_UPDATE_M;
        }
        stop_after(limit);
        const unsigned long then = ticks_now();
        const int flag = ready > 0 ? step(completes && k > 0) : ready;
        const unsigned long ticks = ticks_since(then);
        stop_after(0);
        if (!reports) continue;
        printf("%d %d %lu %lu", flag, whole.result.nodes, heap_in_use() - before, ticks);
        for (int j = 0; j < n; j++) printf(" %.17g", x[j]);
        printf("\n");
        fflush(stdout);
    }
    if (ready > 0) tear_down(&whole);
    if (completes) tear_down(&completion);
}

int main(void) {
    file = fopen("problem.bin", "rb");
    if (!file) return 2;
    read_problem();
    const long first_step = ftell(file);
    for (int left = rehearsals; left >= 0; left--) {
        fseek(file, first_step, SEEK_SET);
        replay(left == 0);
    }
    return 0;
}

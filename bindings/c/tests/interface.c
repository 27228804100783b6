/* Tests of miqp.h as a C program meets it. Run it from the root of the repository, with a path for an LP file. */
#define _POSIX_C_SOURCE 200809L

#include <math.h>
#include <miqp.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static int passed, failed;

static void expect(int holds, int line, const char *text) {
    if (holds) {
        passed++;
    } else {
        failed++;
        fprintf(stderr, "interface.c:%d: %s (the last error: %s)\n", line, text, miqp_error());
    }
}

#define EXPECT(condition) expect(condition, __LINE__, #condition)
#define OK(call) EXPECT((call) == MIQP_OK)
#define REFUSED(call, code, words) EXPECT((call) == (code) && strstr(miqp_error(), words))
#define NEAR(a, b) EXPECT(fabs((a) - (b)) < 1e-6)

static double number(miqp_handle *handle, const char *name) {
    double value = -12345;
    OK(miqp_get(handle, name, &value, 1));
    return value;
}

static void test_compressed_columns(void) {
    /* H = [2 1; 1 2], with rows out of order and an entry in two parts; A = [1 1]. */
    int starts[] = {0, 3, 5}, indices[] = {1, 0, 0, 0, 1};
    double values[] = {1, 1.5, 0.5, 1, 2}, x[2];
    miqp_handle *p;
    OK(miqp_new(2, 1, &p));
    OK(miqp_set_sparse(p, "H", 2, 2, starts, indices, values));
    OK(miqp_set_sparse(p, "A", 1, 2, (int[]){0, 1, 2}, (int[]){0, 0}, (double[]){1, 1}));
    OK(miqp_set_number(p, "row_lower", 2));
    memset(values, 0, sizeof values); /* The library has its own copy. */
    EXPECT(isnan(number(p, "objective")));
    OK(miqp_solve(p, NULL));
    OK(miqp_get(p, "x", x, 2));
    NEAR(x[0], 1);
    NEAR(number(p, "row_duals"), 3);

    REFUSED(miqp_set_sparse(p, "A", 2, 1, starts, indices, values), MIQP_ERROR_INPUT, "A is 2 by 1");
    REFUSED(miqp_set_sparse(p, "A", 1, 2, starts, indices, values), MIQP_ERROR_INPUT, "in row 1");
    REFUSED(miqp_set_sparse(p, "H", 2, 2, (int[]){1, 3, 5}, indices, values), MIQP_ERROR_INPUT, "begin at 0");
    REFUSED(miqp_set_sparse(p, "H", 2, 2, (int[]){0, 3, -1}, indices, values), MIQP_ERROR_INPUT, "never fall");
    REFUSED(miqp_set_sparse(p, "H", 2, 2, starts, NULL, values), MIQP_ERROR_INPUT, "indices is NULL");
    REFUSED(miqp_set_sparse(p, "H", 2, 2, NULL, indices, values), MIQP_ERROR_INPUT, "starts is NULL");
    REFUSED(miqp_set_sparse(p, "f", 2, 2, starts, indices, values), MIQP_ERROR_INPUT, "no matrix");
    OK(miqp_solve(p, NULL));
    NEAR(number(p, "objective"), 3);

    OK(miqp_set(p, "row_lower", NULL, 0));
    OK(miqp_solve(p, NULL));
    NEAR(number(p, "objective"), 0);
    OK(miqp_set(p, "H", (double[]){1, 0, 0, -1}, 4));
    REFUSED(miqp_solve(p, NULL), MIQP_ERROR_NONCONVEX, "x[1]");
    EXPECT(isnan(number(p, "objective")));
    OK(miqp_free(p));
}

static void test_bad_arguments(void) {
    miqp_handle *p = (miqp_handle *)&passed;
    double x[3];
    const char *text;
    REFUSED(miqp_new((size_t)-1, 0, &p), MIQP_ERROR_TOO_LARGE, "too large");
    EXPECT(p == NULL);
    REFUSED(miqp_new(1, 1, NULL), MIQP_ERROR_INPUT, "handle is NULL");
    REFUSED(miqp_read(NULL, &p), MIQP_ERROR_INPUT, "path is NULL");
    REFUSED(miqp_read("absent.mps", &p), MIQP_ERROR_FILE, "absent.mps");
    REFUSED(miqp_read_plant("absent.yaml", &p), MIQP_ERROR_FILE, "absent.yaml");
    REFUSED(miqp_read("LICENSE", &p), MIQP_ERROR_INPUT, "LICENSE");
    REFUSED(miqp_parse_plant("version: 1\nhorizn: 3", &p), MIQP_ERROR_INPUT, "line 2");

    OK(miqp_new(2, 0, &p));
    REFUSED(miqp_set(p, NULL, x, 2), MIQP_ERROR_INPUT, "name is NULL");
    REFUSED(miqp_set(p, "f", NULL, 2), MIQP_ERROR_INPUT, "values is NULL");
    REFUSED(miqp_set(p, "f", x, (size_t)-1), MIQP_ERROR_INPUT, "entries");
    REFUSED(miqp_set(p, "f", (double[]){1, 2, 3}, 3), MIQP_ERROR_INPUT, "f has 3 entries");
    REFUSED(miqp_set(p, "H", (double[]){1, 2, 3}, 3), MIQP_ERROR_INPUT, "2 by 2");
    REFUSED(miqp_set(p, "is_integer", (double[]){0, 2}, 2), MIQP_ERROR_INPUT, "is_integer[1]");
    REFUSED(miqp_set_number(p, "timelimit", 1), MIQP_ERROR_INPUT, "time_limit");
    REFUSED(miqp_set_text(p, "gap", "small"), MIQP_ERROR_INPUT, "gap");
    REFUSED(miqp_set_text(p, "gap", NULL), MIQP_ERROR_INPUT, "text is NULL");
    REFUSED(miqp_get(p, "x", x, 1), MIQP_ERROR_INPUT, "room for 1");
    REFUSED(miqp_get(p, "y", x, 2), MIQP_ERROR_INPUT, "\"y\"");
    REFUSED(miqp_get_text(p, "variable_names", 2, &text), MIQP_ERROR_INPUT, "index 2");
    REFUSED(miqp_get_text(p, "variable_names", 0, NULL), MIQP_ERROR_INPUT, "text is NULL");
    REFUSED(miqp_size(p, "x", NULL), MIQP_ERROR_INPUT, "count is NULL");
    REFUSED(miqp_step(p, NULL), MIQP_ERROR_HANDLE, "it is a problem");
    OK(miqp_free(p));
}

static void expect_no_call_takes(miqp_handle *h, const char *words) {
    double value = 0;
    size_t count;
    const char *text;
    REFUSED(miqp_set(h, "f", &value, 1), MIQP_ERROR_HANDLE, words);
    REFUSED(miqp_set_sparse(h, "H", 1, 1, (int[]){0, 0}, NULL, NULL), MIQP_ERROR_HANDLE, words);
    REFUSED(miqp_set_number(h, "gap", 0), MIQP_ERROR_HANDLE, words);
    REFUSED(miqp_set_text(h, "engine", "auto"), MIQP_ERROR_HANDLE, words);
    REFUSED(miqp_prepare(h), MIQP_ERROR_HANDLE, words);
    REFUSED(miqp_solve(h, NULL), MIQP_ERROR_HANDLE, words);
    REFUSED(miqp_step(h, NULL), MIQP_ERROR_HANDLE, words);
    REFUSED(miqp_explain(h), MIQP_ERROR_HANDLE, words);
    REFUSED(miqp_reset(h), MIQP_ERROR_HANDLE, words);
    REFUSED(miqp_interrupt(h), MIQP_ERROR_HANDLE, words);
    REFUSED(miqp_get(h, "x", &value, 1), MIQP_ERROR_HANDLE, words);
    REFUSED(miqp_get_text(h, "warnings", 0, &text), MIQP_ERROR_HANDLE, words);
    REFUSED(miqp_size(h, "x", &count), MIQP_ERROR_HANDLE, words);
    REFUSED(miqp_free(h), MIQP_ERROR_HANDLE, words);
}

static void test_null_and_freed_handles(void) {
    miqp_handle *freed, *later;
    OK(miqp_new(1, 0, &freed));
    OK(miqp_free(freed));
    OK(miqp_new(1, 0, &later));
    expect_no_call_takes(NULL, "NULL");
    expect_no_call_takes(freed, "freed");
    OK(miqp_free(later));
}

static void test_prices_and_writing(const char *path) {
    miqp_handle *p, *back;
    const char *warning;
    /* Minimise 5 on - 6 x + x^2, with x <= 2 on. */
    OK(miqp_new(2, 1, &p));
    OK(miqp_set(p, "H", (double[]){0, 0, 0, 2}, 4));
    OK(miqp_set(p, "f", (double[]){5, -6}, 2));
    OK(miqp_set(p, "A", (double[]){-2, 1}, 2));
    OK(miqp_set(p, "lower", (double[]){0, 0}, 2));
    OK(miqp_set(p, "upper", (double[]){1, 10}, 2));
    OK(miqp_set(p, "is_integer", (double[]){1, 0}, 2));
    OK(miqp_solve(p, NULL));
    EXPECT(miqp_get_text(p, "warnings", 0, &warning) == MIQP_OK && strstr(warning, "A has no effect"));
    OK(miqp_set_number(p, "row_upper", 0));
    OK(miqp_solve(p, NULL));
    EXPECT(isnan(number(p, "row_duals")));
    OK(miqp_set_number(p, "fixed_duals", 1));
    OK(miqp_solve(p, NULL));
    NEAR(number(p, "row_duals"), -2);

    REFUSED(miqp_write(p, NULL), MIQP_ERROR_INPUT, "path is NULL");
    REFUSED(miqp_write(p, "model.txt"), MIQP_ERROR_INPUT, ".mps");
    REFUSED(miqp_write(p, "absent/model.lp"), MIQP_ERROR_FILE, "absent");
    OK(miqp_write(p, path));
    OK(miqp_read(path, &back));
    OK(miqp_solve(back, NULL));
    NEAR(number(back, "objective"), -3);
    OK(miqp_free(back));
    OK(miqp_free(p));
}

static void test_a_file(void) {
    miqp_handle *p;
    size_t count;
    const char *name;
    int status;
    OK(miqp_read("instances/cartpole.mps", &p));
    OK(miqp_size(p, "x", &count));
    EXPECT(count == 220);
    OK(miqp_get_text(p, "variable_names", 219, &name));
    EXPECT(strlen(name) > 0);
    REFUSED(miqp_set_text(p, "engine", "fast"), MIQP_ERROR_INPUT, "sparse");
    OK(miqp_set_text(p, "engine", "sparse"));
    OK(miqp_solve(p, &status));
    OK(miqp_get_text(p, "engine", 0, &name));
    EXPECT(strcmp(name, "sparse") == 0);
    EXPECT(status == MIQP_OPTIMAL && number(p, "status") == MIQP_OPTIMAL);
    NEAR(number(p, "objective") / 26.70278723, 1);
    OK(miqp_free(p));

    OK(miqp_read("instances/clash.lp", &p));
    OK(miqp_solve(p, &status));
    EXPECT(status == MIQP_INFEASIBLE && strcmp(miqp_status_name(status), "infeasible") == 0);
    EXPECT(strcmp(miqp_status_name(-1), "unknown") == 0 && strcmp(miqp_status_name(99), "unknown") == 0);
    OK(miqp_free(p));
}

/* With one stage, the best input is (reference - x) / 2. */
static const char plant[] = "version: 1\n"
                            "horizon: 1\n"
                            "states: {x: {weight: 1}}\n"
                            "inputs: {u: {weight: 1}}\n"
                            "dynamics: {time: discrete, varying: true, A: 1, B: 1}\n";

static void test_a_controller(void) {
    miqp_handle *c;
    char name[] = "references.x";
    OK(miqp_parse_plant(plant, &c));
    OK(miqp_set_number(c, "deadline", 10));
    OK(miqp_set_number(c, "state", 4));
    OK(miqp_set_number(c, name, 10));
    memset(name, 'z', sizeof name - 1); /* The name is copied too. */
    OK(miqp_step(c, NULL));
    NEAR(number(c, "input"), 3);

    REFUSED(miqp_step(c, NULL), MIQP_ERROR_INPUT, "state must be set");
    EXPECT(isnan(number(c, "input")));
    OK(miqp_set_number(c, "references.x", 10));
    OK(miqp_set_number(c, "state", NAN));
    REFUSED(miqp_step(c, NULL), MIQP_ERROR_INPUT, "state");
    OK(miqp_set_number(c, "state", 4));
    OK(miqp_step(c, NULL));
    NEAR(number(c, "input"), -2); /* Neither earlier reference has lingered. */

    OK(miqp_set_number(c, "state", 4));
    OK(miqp_set(c, "dynamics.A", (double[]){2, 100}, 2));
    OK(miqp_set_number(c, "dynamics.offset", 2));
    OK(miqp_step(c, NULL));
    NEAR(number(c, "input"), -5);
    REFUSED(miqp_set_number(c, "dynamics.Bd", 1), MIQP_ERROR_INPUT, "1 by 0");
    REFUSED(miqp_set_number(c, "dynamics.C", 1), MIQP_ERROR_INPUT, "dynamics.offset");
    REFUSED(miqp_explain(c), MIQP_ERROR_INPUT, "not infeasible");

    OK(miqp_set_number(c, "deadline", 1));
    NEAR(number(c, "deadline"), 1);
    REFUSED(miqp_set_number(c, "cold", 1), MIQP_ERROR_INPUT, "before the controller is prepared");
    REFUSED(miqp_solve(c, NULL), MIQP_ERROR_HANDLE, "it is a controller");
    OK(miqp_free(c));
}

static miqp_handle *sensing(void) {
    miqp_handle *c;
    OK(miqp_parse_plant("{version: 1, horizon: 1, parameters: {gain: 1}, states: {x: {weight: 1, max: 50}}, measurements: {x: {}},"
                        " inputs: {u: {weight: 1, min: -9, max: 9, safe: -7}}, dynamics: [x+ = x + gain*u]}", &c));
    REFUSED(miqp_set_number(c, "parameters.gian", 2), MIQP_ERROR_INPUT, "gain");
    OK(miqp_set_number(c, "parameters.gain", 2));
    OK(miqp_set_number(c, "setup_time", 1));
    OK(miqp_set(c, "start", (double[]){1, NAN}, 2));
    return c;
}

static void test_operating_a_controller(void) {
    miqp_handle *c = sensing(), *restarted = sensing();
    const char *memory;
    int status;
    REFUSED(miqp_step(c, NULL), MIQP_ERROR_INPUT, "measurement or state must be set");
    REFUSED(miqp_set_number(c, "parameters.gain", 3), MIQP_ERROR_INPUT, "before the controller is prepared");
    OK(miqp_set_number(c, "measurement", 5));
    OK(miqp_step(c, NULL));
    NEAR(number(c, "input"), -2);

    OK(miqp_get_text(c, "memory", 0, &memory));
    REFUSED(miqp_set_text(restarted, "memory", "{}"), MIQP_ERROR_INPUT, "memory");
    OK(miqp_set_text(restarted, "memory", memory));
    OK(miqp_set_number(restarted, "measurement", NAN));
    OK(miqp_step(restarted, NULL));
    NEAR(number(restarted, "state"), 1);
    EXPECT(number(restarted, "steps") == 2 && number(restarted, "safe") == 0);

    OK(miqp_set_number(c, "measurement", 1000));
    OK(miqp_step(c, &status));
    EXPECT(status == MIQP_INFEASIBLE && number(c, "safe") == 1 && number(c, "input") == -7);
    OK(miqp_free(c));
    OK(miqp_free(restarted));
}

/* A market-split problem, whose proof would take years. */
static miqp_handle *endless(void) {
    enum { n = 70, m = 8 };
    double A[m * n], half[m] = {0}, zeros[n] = {0}, ones[n];
    for (int i = 0; i < m * n; i++) {
        A[i] = rand() % 100;
        half[i / n] += A[i] / 2;
        ones[i % n] = 1;
    }
    for (int i = 0; i < m; i++) {
        half[i] = floor(half[i]);
    }
    miqp_handle *p;
    OK(miqp_new(n, m, &p));
    OK(miqp_set(p, "A", A, m * n));
    OK(miqp_set(p, "row_lower", half, m));
    OK(miqp_set(p, "row_upper", half, m));
    OK(miqp_set(p, "lower", zeros, n));
    OK(miqp_set(p, "upper", ones, n));
    OK(miqp_set(p, "is_integer", ones, n));
    return p;
}

struct job {
    miqp_handle *problem;
    int status, saw_no_error;
};

static void *solve_job(void *argument) {
    struct job *job = argument;
    job->saw_no_error = *miqp_error() == '\0';
    while (miqp_solve(job->problem, &job->status) == MIQP_ERROR_BUSY) {
    }
    return NULL;
}

static void test_another_thread_ends_a_solve(int (*end)(miqp_handle *)) {
    const struct timespec pause = {0, 50000000};
    struct job job = {endless(), 0, 0};
    pthread_t thread;
    size_t count;
    REFUSED(miqp_size(job.problem, "y", &count), MIQP_ERROR_INPUT, "y");
    EXPECT(pthread_create(&thread, NULL, solve_job, &job) == 0);
    while (miqp_size(job.problem, "x", &count) != MIQP_ERROR_BUSY) {
        nanosleep(&pause, NULL);
    }
    do { /* The handle is busy a moment before its solve begins. */
        OK(end(job.problem));
        nanosleep(&pause, NULL);
    } while (miqp_size(job.problem, "x", &count) == MIQP_ERROR_BUSY);
    pthread_join(thread, NULL);
    EXPECT(job.status == MIQP_INTERRUPTED && job.saw_no_error);
    miqp_free(job.problem);
}

static void test_a_forked_child_is_refused(void) {
    miqp_handle *p;
    int outcome;
    OK(miqp_new(1, 0, &p));
    pid_t child = fork();
    if (child == 0) {
        _exit(!(miqp_solve(p, NULL) == MIQP_ERROR_FORK && miqp_new(1, 0, &p) == MIQP_ERROR_FORK && strstr(miqp_error(), "fork")));
    }
    EXPECT(waitpid(child, &outcome, 0) == child && outcome == 0);
    OK(miqp_free(p));
}

int main(int count, char **arguments) {
    alarm(120); /* A hang is a failure. */
    test_compressed_columns();
    test_bad_arguments();
    test_null_and_freed_handles();
    test_prices_and_writing(arguments[count - 1]);
    test_a_file();
    test_a_controller();
    test_operating_a_controller();
    test_another_thread_ends_a_solve(miqp_interrupt);
    test_another_thread_ends_a_solve(miqp_free);
    test_a_forked_child_is_refused();
    printf("%d passed, %d failed\n", passed, failed);
    return failed != 0;
}

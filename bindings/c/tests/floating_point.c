/* A host that traps floating-point exceptions and rounds upwards, from before it loads the library, as a simulator may.
 * Run it from the root of the repository, with the path of the library and those of some models. */
#define _GNU_SOURCE

#include <dlfcn.h>
#include <fenv.h>
#include <miqp.h>
#include <stdio.h>

#define FIND(name) (__extension__(__typeof__(name) *) dlsym(library, #name))

static void *library;

/* The objective of a solve on several threads, or 0 if it failed. */
static double optimum(const char *path) {
    miqp_handle *p;
    int status = 0;
    double objective = 0;
    if (FIND(miqp_read)(path, &p) || FIND(miqp_set_number)(p, "threads", 4) ||
        FIND(miqp_set_number)(p, "deterministic", 1) || FIND(miqp_solve)(p, &status) || status != MIQP_OPTIMAL ||
        FIND(miqp_get)(p, "objective", &objective, 1) || FIND(miqp_free)(p)) {
        fprintf(stderr, "%s: status %d: %s\n", path, status, FIND(miqp_error)());
    }
    return objective;
}

int main(int count, char **arguments) {
    fesetround(FE_UPWARD);
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW); /* Some processors cannot. */
    const int traps = fegetexcept();
    library = dlopen(arguments[1], RTLD_NOW);
    if (!library) {
        fprintf(stderr, "%s\n", dlerror());
        return 1;
    }
    int failed = 0;
    for (int k = 2; k < count; k++) {
        fenv_t ours;
        feclearexcept(FE_ALL_EXCEPT);
        const double trapped = optimum(arguments[k]);
        failed += fetestexcept(FE_ALL_EXCEPT) != 0 || fegetexcept() != traps || fegetround() != FE_UPWARD;
        fegetenv(&ours);
        fesetenv(FE_DFL_ENV);
        failed += trapped == 0 || trapped != optimum(arguments[k]);
        fesetenv(&ours);
    }
    printf("%d solves with traps on, %d checks failed\n", count - 2, failed);
    return failed != 0;
}

// The solver computes with infinities and NaN, and its proofs assume rounding to nearest with subnormal numbers kept.
// A host may trap the first or have changed the rest, and gets its environment back with no flag raised.

#ifdef __x86_64__
// Go uses only SSE here. fenv.h would also save the x87 unit, which is slow.
#include <xmmintrin.h>

typedef unsigned environment;

static inline void set_aside(environment *hosts) {
    *hosts = _mm_getcsr();
    _mm_setcsr(_MM_MASK_MASK | _MM_ROUND_NEAREST);
}

static inline void give_back(const environment *hosts) { _mm_setcsr(*hosts); }
#else
#include <fenv.h>

typedef fenv_t environment;

static inline void set_aside(environment *hosts) {
    fegetenv(hosts);
    fesetenv(FE_DFL_ENV);
}

static inline void give_back(const environment *hosts) { fesetenv(hosts); }
#endif

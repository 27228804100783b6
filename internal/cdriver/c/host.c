#include <time.h>

unsigned long ticks_now(void) {
    struct timespec t = {0, 0};
#ifdef CLOCK_MONOTONIC
    clock_gettime(CLOCK_MONOTONIC, &t);
#endif
    return (unsigned long)t.tv_sec * 1000000000UL + (unsigned long)t.tv_nsec;
}

unsigned long ticks_since(unsigned long then) { return ticks_now() - then; }

//go:build cgo && unix

// The functions of miqp.h. They do here what Go cannot: keep text for each thread, set aside the host's
// floating-point environment, and turn a forked child away before it enters a runtime whose threads are gone.

#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>

#include "../miqp.h"
#include "_cgo_export.h"
#include "environment.h"

// Keys rather than _Thread_local buffers, since they free their text when a thread ends.
static pthread_key_t error_key, text_key;
static int forked;
static _Thread_local int stops_on_sigint;

static void note_fork(void) { forked = 1; }

// Go's threads inherit the environment of the one that starts the runtime. That is a constructor too, and runs between these two.
static environment at_load;

__attribute__((constructor(101))) static void before_load(void) { set_aside(&at_load); }

__attribute__((constructor)) static void on_load(void) {
    give_back(&at_load);
    pthread_key_create(&error_key, free);
    pthread_key_create(&text_key, free);
    pthread_atfork(NULL, NULL, note_fork);
}

static void keep(pthread_key_t key, char *text) {
    free(pthread_getspecific(key));
    pthread_setspecific(key, text);
}

void keep_error(char *message) { keep(error_key, message); }
void keep_text(char *text) { keep(text_key, text); }

const char *miqp_error(void) {
    if (forked) {
        return "this process was forked after miqp was loaded, and the library's threads do not survive a fork";
    }
    const char *message = pthread_getspecific(error_key);
    return message ? message : "";
}

const char *miqp_status_name(int status) {
    static const char *const names[] = {
        "unknown",    "optimal",         "infeasible",   "unbounded",   "time_limit",
        "node_limit", "iteration_limit", "memory_limit", "interrupted", "numerical_error",
    };
    return names[status > 0 && status <= MIQP_NUMERICAL_ERROR ? status : 0];
}

#define IN_GO(call)                                     \
    __extension__({                                     \
        environment hosts;                              \
        set_aside(&hosts);                              \
        int result = forked ? MIQP_ERROR_FORK : (call); \
        give_back(&hosts);                              \
        result;                                         \
    })

// A handle is a serial number, never an address, so a stale one is found out rather than followed.
#define OPEN(handle, function, ...)                                        \
    uintptr_t serial = 0;                                                  \
    int code = IN_GO(function(__VA_ARGS__, (handle) ? &serial : NULL));    \
    if (handle) {                                                          \
        *(handle) = (miqp_handle *)serial;                                 \
    }                                                                      \
    return code

int miqp_new(size_t variables, size_t rows, miqp_handle **handle) { OPEN(handle, goNew, variables, rows); }
int miqp_read(const char *path, miqp_handle **handle) { OPEN(handle, goRead, (char *)path); }
int miqp_read_plant(const char *path, miqp_handle **handle) { OPEN(handle, goReadPlant, (char *)path); }
int miqp_parse_plant(const char *text, miqp_handle **handle) { OPEN(handle, goParsePlant, (char *)text); }
int miqp_write(miqp_handle *handle, const char *path) { return IN_GO(goWrite((uintptr_t)handle, (char *)path)); }
int miqp_free(miqp_handle *handle) { return IN_GO(goFree((uintptr_t)handle)); }

int miqp_set(miqp_handle *handle, const char *name, const double *values, size_t count) {
    return IN_GO(goSet((uintptr_t)handle, (char *)name, (double *)values, count));
}

int miqp_set_sparse(miqp_handle *handle, const char *name, size_t rows, size_t columns, const int *starts,
                    const int *indices, const double *values) {
    return IN_GO(
        goSetSparse((uintptr_t)handle, (char *)name, rows, columns, (int *)starts, (int *)indices, (double *)values));
}

int miqp_set_number(miqp_handle *handle, const char *name, double value) { return miqp_set(handle, name, &value, 1); }

int miqp_set_text(miqp_handle *handle, const char *name, const char *text) {
    return IN_GO(goSetText((uintptr_t)handle, (char *)name, (char *)text));
}

int miqp_prepare(miqp_handle *handle) { return IN_GO(goPrepare((uintptr_t)handle)); }
int miqp_solve(miqp_handle *handle, int *status) { return IN_GO(goSolve((uintptr_t)handle, stops_on_sigint, status)); }
int miqp_step(miqp_handle *handle, int *status) { return IN_GO(goStep((uintptr_t)handle, stops_on_sigint, status)); }
int miqp_explain(miqp_handle *handle) { return IN_GO(goExplain((uintptr_t)handle, stops_on_sigint)); }
int miqp_reset(miqp_handle *handle) { return IN_GO(goReset((uintptr_t)handle)); }
int miqp_interrupt(miqp_handle *handle) { return IN_GO(goInterrupt((uintptr_t)handle)); }

int miqp_interrupt_on_sigint(int enable) {
    int code = IN_GO(enable ? goListenForSigint() : MIQP_OK);
    stops_on_sigint = enable && code == MIQP_OK;
    return code;
}

int miqp_get(miqp_handle *handle, const char *name, double *values, size_t count) {
    return IN_GO(goGet((uintptr_t)handle, (char *)name, values, count));
}

int miqp_get_text(miqp_handle *handle, const char *name, size_t index, const char **text) {
    return IN_GO(goGetText((uintptr_t)handle, (char *)name, index, (char **)text));
}

int miqp_size(miqp_handle *handle, const char *name, size_t *count) {
    return IN_GO(goSize((uintptr_t)handle, (char *)name, count));
}

// What the Python package keeps beside a handle, so that a call has few arguments to convert.
struct session {
    miqp_handle *handle;
    double *report;
    int count;
};

enum { RUN = 1, REPORT = 2 };

// For the Python package alone, which ships with its own build of the library. It may change in any release.
int miqp_private_exchange(const struct session *session, const char *items, int length, int wanted) {
    return IN_GO(goExchange((uintptr_t)session->handle, (char *)items, length, wanted & RUN, stops_on_sigint,
                            session->report, wanted & REPORT ? session->count : 0));
}

// Likewise. The observer is called from any thread, one call at a time, and may be NULL.
int miqp_private_observe(miqp_handle *handle, void *observer) { return IN_GO(goObserve((uintptr_t)handle, observer)); }

void call_observer(void *observer, double *progress) { ((void (*)(const double *))observer)(progress); }

// Likewise. The text is JSON, and lasts as that of miqp_get_text does.
int miqp_private_generate(miqp_handle *handle, const char *name, int single, const char **text) {
    return IN_GO(goGenerate((uintptr_t)handle, (char *)name, single, (char **)text));
}

//go:build cgo && unix

// While a solve runs, a handler of ours stands in front of the program's own for SIGINT.
// A handler may not enter Go, so it counts the signal and wakes a goroutine through a pipe.

#include <errno.h>
#include <signal.h>
#include <stddef.h>
#include <stdint.h>
#include <unistd.h>

uint32_t sigint_count; // read by Go
static int wake_descriptor;
static struct sigaction theirs;

static void relay(int number, siginfo_t *info, void *context) {
    int saved = errno;
    // Theirs goes first, so that it has run by the time the solve returns.
    if (theirs.sa_flags & SA_SIGINFO) {
        theirs.sa_sigaction(number, info, context);
    } else {
        theirs.sa_handler(number);
    }
    __atomic_add_fetch(&sigint_count, 1, __ATOMIC_SEQ_CST);
    ssize_t written = write(wake_descriptor, "", 1);
    (void)written; // a full pipe wakes the goroutine just as well
    errno = saved;
}

// sigint_begin reports whether it installed the handler. Its callers take turns.
int sigint_begin(int descriptor) {
    struct sigaction found;
    if (sigaction(SIGINT, NULL, &found) != 0 || found.sa_handler == SIG_DFL || found.sa_handler == SIG_IGN) {
        return 0;
    }
    wake_descriptor = descriptor;
    if (found.sa_sigaction != relay) {
        theirs = found;
    }
    found.sa_sigaction = relay;
    found.sa_flags |= SA_SIGINFO | SA_ONSTACK; // a goroutine's stack is too small for a handler
    return sigaction(SIGINT, &found, NULL) == 0;
}

void sigint_end(void) {
    struct sigaction found;
    if (sigaction(SIGINT, &theirs, &found) == 0 && found.sa_sigaction != relay) {
        sigaction(SIGINT, &found, NULL); // the program changed its handler during the solve
    }
}

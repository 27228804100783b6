/* Runs a generated controller through the commands in script.txt, and prints a line for each step.
 * The compiler's command line defines CONTROLLER(name), which puts the controller's prefix on a name. */
#include <stdio.h>
#include <stdlib.h>

#include CONTROLLER_HEADER

/* Nanoseconds on a host, and instructions on the emulated board. They wrap around. */
unsigned long ticks_now(void);
unsigned long ticks_since(unsigned long then);

enum { MOST_NUMBERS = 4096 };

static CONTROLLER(controller) controller;
static CONTROLLER(real) numbers[MOST_NUMBERS], input[CONTROLLER(INPUTS)], state[CONTROLLER(STATES)];

static void print_numbers(const CONTROLLER(real) *values, int count) {
    for (int i = 0; i < count; i++) printf(" %.17g", (double)values[i]);
}

static void step(int (*take)(CONTROLLER(controller) *, const CONTROLLER(real) *, CONTROLLER(real) *)) {
    const unsigned long then = ticks_now();
    const int status = take(&controller, numbers, input);
    const unsigned long ticks = ticks_since(then);
    CONTROLLER(planned)(&controller, 0, state, 0);
    printf("%d %ld %ld %lu %d %.17g", status, controller.work, controller.iterations, ticks, (int)CONTROLLER(INPUTS), (double)controller.objective);
    print_numbers(input, CONTROLLER(INPUTS));
    print_numbers(state, CONTROLLER(STATES));
    printf("\n");
    fflush(stdout); /* so that a run that is stopped has said how far it came */
}

int main(void) {
    FILE *script = fopen("script.txt", "r");
    char command, word[64];
    int count;
    while (script && fscanf(script, " %c %d", &command, &count) == 2 && count <= MOST_NUMBERS) {
        for (int i = 0; i < count && fscanf(script, "%63s", word) == 1; i++) numbers[i] = (CONTROLLER(real))strtod(word, 0);
        if (command == 'r') CONTROLLER(reset)(&controller);
        if (command == 'w') controller.work_limit = (long)numbers[0];
        if (command == 'c') controller.cold = 1;
        if (command == 'a') CONTROLLER(applied)(&controller, numbers);
        if (command == 's') step(CONTROLLER(step));
#ifdef OBSERVES
        if (command == 'o') step(CONTROLLER(observe));
#endif
#ifdef TAKES_SIGNALS
        if (command == 'g' && CONTROLLER(give)(&controller, (int)numbers[0], numbers + 1, count - 1)) printf("refused\n");
#endif
    }
    const int finished = script && feof(script);
    if (script) fclose(script);
    return !finished;
}

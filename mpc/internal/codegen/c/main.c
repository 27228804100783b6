/* An example of the controller NAME in a loop. The plant here is the controller's own prediction:
 * in your program, read the state from the sensors and write the input to the actuators. */
#include <stdio.h>

#include "NAME.h"

static NAME_controller controller;

int main(void) {
    NAME_real state[NAME_STATES] = { {{- .Initial -}} }, input[NAME_INPUTS];
    NAME_reset(&controller);
    controller.work_limit = 0; /* set a limit to bound the time of a step */
    for (int step = 0; step < {{.Steps}}; step++) {
        const int status = NAME_step(&controller, state, input);
        printf("step %d: status %d, cost %g, work %ld, input", step, status, (double)controller.objective, controller.work);
        for (int i = 0; i < NAME_INPUTS; i++) printf(" %g", (double)input[i]);
        printf("\n");
        if (status > NAME_FEASIBLE) return 1;
        NAME_planned(&controller, 1, state, 0);
    }
    return 0;
}

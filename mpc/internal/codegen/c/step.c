/* ---- A step ---- */

void NAME_reset(NAME_controller *c) {
    memset(c, 0, sizeof *c);
    memcpy(c->plan, initial, sizeof initial);
    for (int i = NOW + WIDTH; i < CELLS; i++) c->plan[i] = c->plan[i - WIDTH];
#if QP
    c->qp.excused = 1; /* so that the rows get their limits */
#endif
}

/* Writes the data of a step to a timeline that has its measured values, and returns 0 if they are unusable. */
static int fill_data(controller *c) {
    real *x = c->plan + NOW;
    int usable = 1;
#if FEEDS
    for (int which = 0; which < FEEDS; which++) {
        if (!feeds[which].restless) usable &= write_feed(c, which);
    }
#endif
    set_clocks(x, c->step);
    compute_known(x);
    derive_measured(x);
#if FEEDS
    for (int which = 0; which < FEEDS; which++) {
        if (feeds[which].restless) usable &= write_feed(c, which);
    }
#endif
    return usable && data_are_valid(x);
}

static int decide(controller *c) {
#if QP
    if (c->cold) empty_working_set(&c->qp);
    if (c->work_limit > 0) follow_last_plan(c);
#endif
    enum outcome outcome = optimise(c);
#if LEEWAY
    /* A plan keeps a margin from the limit of a comparison, which is given up rather than call the step infeasible. */
    if (outcome <= CUT && !(c->objective < UNLIMITED)) {
        give_up_margin(c->plan + NOW);
        outcome = optimise(c);
    }
#endif
    if (c->objective < UNLIMITED) return outcome <= CUT ? NAME_OPTIMAL : NAME_FEASIBLE;
    return outcome <= CUT ? NAME_INFEASIBLE : NAME_NO_PLAN;
}

/* Plans from the state that the timeline has. */
static int plan_step(controller *c, real *input) {
    real *x = c->plan + NOW;
    const int status = fill_data(c) ? decide(c) : NAME_BAD_DATA;
    c->planned = status <= NAME_FEASIBLE;
    c->step++;
    finish_plan(x);
    memcpy(input, x + NAME_STATES, NAME_INPUTS * sizeof(real));
    return status;
}

static void begin_step(controller *c) {
    c->objective = UNLIMITED;
    c->work = c->iterations = 0;
}

/* Makes the timeline that of the next step. The last stage stays as it is. */
static void move_on(controller *c) {
    if (c->step > 0) memmove(c->plan, c->plan + WIDTH, (CELLS - WIDTH) * sizeof(real));
}

/* The input of the last step, or the one before step 0. */
static real *last_input(controller *c) { return c->plan + NOW + NAME_STATES - (c->step > 0 ? 0 : WIDTH); }

int NAME_step(NAME_controller *c, const NAME_real *state, NAME_real *input) {
    begin_step(c);
    if (!state_is_valid(state)) {
        memcpy(input, last_input(c), NAME_INPUTS * sizeof(real));
        return NAME_BAD_DATA;
    }
    move_on(c);
    memcpy(c->plan + NOW, state, NAME_STATES * sizeof(real));
#if ESTIMATES
    update_estimates(c);
#endif
    return plan_step(c, input);
}

void NAME_applied(NAME_controller *c, const NAME_real *input) {
    real *last = last_input(c);
    for (int i = 0; i < NAME_INPUTS; i++) {
        if (is_finite(input[i])) last[i] = input[i];
    }
}

void NAME_planned(const NAME_controller *c, int k, NAME_real *state, NAME_real *input) {
    const real *x = c->plan + NOW + (k < 0 ? 0 : k > HORIZON ? HORIZON : k) * WIDTH;
    if (state) memcpy(state, x, NAME_STATES * sizeof(real));
    if (input) memcpy(input, x + NAME_STATES, NAME_INPUTS * sizeof(real));
}

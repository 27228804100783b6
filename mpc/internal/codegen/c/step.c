/* ---- A step ---- */

void NAME_reset(NAME_controller *c) {
    memset(c, 0, sizeof *c);
    memcpy(c->plan, initial, sizeof initial);
    for (int i = NOW + WIDTH; i < CELLS; i++) c->plan[i] = c->plan[i - WIDTH];
#if QP
    c->qp.excused = 1; /* so that the rows get their limits */
#endif
#if FILTER
    begin_covariance(c);
#endif
}

/* Makes the timeline that of the next step, with the state that the model predicts. The last stage stays as it is.
 * Reports whether the model accounts for the last step. */
static int move_on(controller *c) {
    int explained = 1;
    if (c->step == 0) return 0;
#if FILTER
    explained = react(c);
    predict_covariance(c);
#else
#if TURNS
    if (c->overridden || !c->planned) explained = react(c);
#endif
#endif
    memmove(c->plan, c->plan + WIDTH, (CELLS - WIDTH) * sizeof(real));
#if FEEDS
    move_forecasts_on(c);
#endif
    return explained;
}

/* Writes the data of a step to a timeline that has its measured values, and returns 0 if they are unusable. */
static int fill_data(controller *c) {
    real *x = c->plan + NOW;
    int usable = 1;
#if FEEDS
    usable &= write_feeds(c, 0);
#endif
    set_clocks(x, c->step);
    compute_known(x);
    derive_measured(x);
#if FEEDS
    usable &= write_feeds(c, 1);
#endif
    return usable && data_are_valid(x) && formulas_are_valid(x);
}

static int decide(controller *c) {
#if QP
    if (c->cold) empty_working_set(&c->qp);
    const int followed = TREE ? c->work_limit > 0 : 0;
    if (followed) follow_last_plan(c); /* before the tree overwrites it */
#endif
    enum outcome outcome = optimise(c);
#if LEEWAY
    /* A plan keeps a margin from the limit of a comparison, which is given up rather than call the step infeasible. */
    if (outcome <= CUT && !(c->objective < UNLIMITED)) {
        give_up_margin(c->plan + NOW);
        outcome = optimise(c);
    }
#endif
#if QP
    if (outcome > CUT && c->objective == UNLIMITED && !followed) follow_last_plan(c);
#endif
    if (c->objective < UNLIMITED) return outcome <= CUT ? NAME_OPTIMAL : NAME_FEASIBLE;
    return outcome <= CUT ? NAME_INFEASIBLE : NAME_NO_PLAN;
}

static void clear_results(controller *c) {
    c->objective = UNLIMITED;
    c->work = c->iterations = 0;
}

/* Plans from the state that the timeline has. */
static int make_plan(controller *c, real *input) {
    real *x = c->plan + NOW;
    clear_results(c);
    const int status = fill_data(c) ? decide(c) : (int)NAME_BAD_DATA;
    c->planned = status <= NAME_FEASIBLE;
    c->overridden = 0;
    c->step++;
#if SAFE
    if (!c->planned) take_safe_input(x);
#endif
    finish_plan(x);
    memcpy(input, x + NAME_STATES, NAME_INPUTS * sizeof(real));
    return status;
}

/* The input of the last step, or the one before step 0. */
static real *last_input(controller *c) { return c->plan + NOW + NAME_STATES - (c->step > 0 ? 0 : WIDTH); }

static int turn_away(controller *c, real *input) {
    clear_results(c);
    memcpy(input, last_input(c), NAME_INPUTS * sizeof(real));
#if SAFE
    take_safe_numbers(input);
#endif
    return NAME_BAD_DATA;
}

int NAME_step(NAME_controller *c, const NAME_real *state, NAME_real *input) {
    if (!state_is_valid(state)) return turn_away(c, input);
#if ESTIMATES
    const int explained = move_on(c);
#else
    move_on(c);
#endif
    memcpy(c->plan + NOW, state, NAME_STATES * sizeof(real));
#if ESTIMATES
    if (explained) update_estimates(c);
#endif
#if FILTER
    know_states(c);
#endif
    return make_plan(c, input);
}

#if FILTER
int NAME_observe(NAME_controller *c, const NAME_real *measurement, NAME_real *input) {
    if (!readings_are_valid(measurement)) return turn_away(c, input);
    move_on(c);
    if (fill_data(c)) take_readings(c, measurement);
    return make_plan(c, input);
}
#endif

void NAME_applied(NAME_controller *c, const NAME_real *input) {
    real *last = last_input(c);
    for (int i = 0; i < NAME_INPUTS; i++) {
        if (!is_finite(input[i]) || input[i] == last[i]) continue;
        last[i] = input[i];
        c->overridden = 1;
    }
}

void NAME_planned(const NAME_controller *c, int k, NAME_real *state, NAME_real *input) {
    const real *x = c->plan + NOW + (k < 0 ? 0 : k > HORIZON ? HORIZON : k) * WIDTH;
    if (state) memcpy(state, x, NAME_STATES * sizeof(real));
    if (input) memcpy(input, x + NAME_STATES, NAME_INPUTS * sizeof(real));
}

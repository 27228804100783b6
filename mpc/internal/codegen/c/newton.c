/* ---- The Hessian ----
 *
 * The factor R of H = R'R is not stored. The generator has eliminated the variables from the last to the
 * first, which for linear dynamics is the Riccati recursion. A sweep backward in time then applies R^-T, and a sweep
 * forward applies R^-1, both within the plant's equalities. */

/* Carries a gradient back, and drops its part in what no decision can move. */
static void carry_back(real *g) {
    sweep_backward(g + NOW);
    memset(g, 0, NOW * sizeof(real));
    clear_measured(g + NOW);
}

#if SWEPT
/* Replaces a gradient g by H^-1 g, and returns g'H^-1 g. */
static real apply_inverse(real *g) {
    carry_back(g);
    return sweep_forward(g + NOW);
}

/* Finds the least cost without limits, and its plan, by a Newton step from a plan that obeys the dynamics.
 * Starting from the last plan keeps every number small, wherever the plant has its origin. */
static real find_unconstrained(controller *c, const real *from, real *optimum) {
    memset(optimum, 0, CELLS * sizeof(real));
    real cost = add_gradient(from + NOW, optimum + NOW);
#if PRICED_GATES
    take_prices(optimum + NOW, c->tree.price + NOW);
#else
    (void)c;
#endif
    cost -= HALF * apply_inverse(optimum);
    for (int i = 0; i < CELLS; i++) optimum[i] = from[i] - optimum[i];
    return cost;
}
#endif

/* Makes the trial plan the last one, steered by feedback from the state that was measured. */
static void roll_out(controller *c) {
    memcpy(c->trial, c->plan, sizeof c->trial);
    follow_dynamics(c->plan + NOW, c->trial + NOW);
}

/* ---- Estimates of disturbances, from a measured state ---- */

static void measure_errors(real *x, real *errors) {
    compute_known(x);
    derive_measured(x);
    prediction_errors(x, errors);
}

/* Finds by least squares the change of the disturbances that explains the last step, and adds each gain's share of it. */
static void update_estimates(controller *c) {
    real *x = c->plan + NOW, errors[EQUATIONS], effects[ESTIMATES][EQUATIONS], change[ESTIMATES], normal[ESTIMATES][ESTIMATES];
    measure_errors(x, errors);
    for (int i = 0; i < ESTIMATES; i++) {
        real *cell = x + AT(feeds[i].column, -1);
        const real value = *cell;
        *cell += 1; /* the dynamics are linear in it */
        measure_errors(x, effects[i]);
        *cell = value;
        change[i] = 0;
        for (int e = 0; e < EQUATIONS; e++) {
            effects[i][e] = errors[e] - effects[i][e];
            change[i] += effects[i][e] * errors[e];
        }
        for (int j = 0; j <= i; j++) {
            real sum = 0;
            for (int e = 0; e < EQUATIONS; e++) sum += effects[i][e] * effects[j][e];
            normal[i][j] = normal[j][i] = sum;
        }
        /* The ridge settles disturbances that have the same effect, or none in this mode. */
        normal[i][i] += larger((real)1e-10, 10 * ROUNDING) * normal[i][i] + (real)1e-30;
    }
    for (int i = 0; i < ESTIMATES; i++) { /* Gauss-Jordan */
        for (int r = 0; r < ESTIMATES; r++) {
            const real multiple = r == i ? 0 : normal[r][i] / normal[i][i];
            for (int j = i; j < ESTIMATES; j++) normal[r][j] -= multiple * normal[i][j];
            change[r] -= multiple * change[i];
        }
    }
    for (int i = 0; i < ESTIMATES; i++) {
        const real estimate = c->estimate[i] + estimate_gains[i] * change[i] / normal[i][i];
        if (is_finite(estimate)) c->estimate[i] = estimate;
    }
}

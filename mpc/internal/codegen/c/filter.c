/* ---- An extended Kalman filter on the plant's own model ----
 *
 * The estimate lives in the timeline, and its prediction is the plant's reaction, so only the covariance is kept here. */

#define LARGEST_VARIANCE ((real)1e30) /* where the covariance starts afresh, as an unstable plant's must without readings */

static real inner(const real *a, const real *b) {
    real sum = 0;
    for (int j = 0; j < UNKNOWNS; j++) sum += a[j] * b[j];
    return sum;
}

static void begin_covariance(controller *c) {
    for (int i = 0; i < UNKNOWNS; i++) {
        for (int j = 0; j < UNKNOWNS; j++) {
            const int same = unknowns[i].cell % WIDTH == unknowns[j].cell % WIDTH;
            c->covariance[i][j] = same ? unknowns[i].uncertainty * unknowns[j].uncertainty : 0;
        }
    }
}

/* P = F P F' + Q, with F in the modes that the plant has just been in. */
static void predict_covariance(controller *c) {
    real *change = c->trial, row[UNKNOWNS];
    memset(change, 0, (NOW + 2 * WIDTH) * sizeof(real));
    for (int j = 0; j < UNKNOWNS; j++) {
        change[unknowns[j].cell] = 1;
        propagate_change(c->plan + NOW, change + NOW);
        for (int i = 0; i < UNKNOWNS; i++) c->jacobian[i][j] = change[unknowns[i].cell + (unknowns[i].estimate == NONE ? WIDTH : 0)];
        change[unknowns[j].cell] = 0;
    }
    for (int i = 0; i < UNKNOWNS; i++) { /* P F', by rows */
        for (int j = 0; j < UNKNOWNS; j++) row[j] = inner(c->covariance[i], c->jacobian[j]);
        memcpy(c->covariance[i], row, sizeof row);
    }
    for (int j = 0; j < UNKNOWNS; j++) { /* F times that, by columns */
        for (int i = 0; i < UNKNOWNS; i++) row[i] = c->covariance[i][j];
        for (int i = 0; i < UNKNOWNS; i++) c->covariance[i][j] = inner(c->jacobian[i], row);
    }
    for (int i = 0; i < UNKNOWNS; i++) {
        c->covariance[i][i] += square(unknowns[i].process_noise);
        if (!(c->covariance[i][i] < LARGEST_VARIANCE)) begin_covariance(c);
    }
}

/* Notes that the step has been told the state exactly. */
static void know_states(controller *c) {
    for (int i = 0; i < UNKNOWNS; i++) {
        const int is_state = unknowns[i].estimate == NONE && unknowns[i].cell >= NOW;
        for (int j = 0; j < UNKNOWNS && is_state; j++) c->covariance[i][j] = c->covariance[j][i] = 0;
    }
}

/* Moves the estimate by one reading. The covariance takes Joseph's form, which rounding cannot make indefinite. */
static void correct(controller *c, int which, real reading) {
    real row[UNKNOWNS], spread[UNKNOWNS], gain[UNKNOWNS], least = 0;
    const real innovation = reading - read_sensor(which, c->plan + NOW, row), noise = square(sensors[which].noise);
    for (int i = 0; i < UNKNOWNS; i++) {
        spread[i] = inner(c->covariance[i], row);
        least += larger((real)1e-12, ROUNDING / 8) * square(row[i]) * (c->covariance[i][i] + square(unknowns[i].process_noise));
    }
    const real variance = inner(row, spread) + noise;
    if (!(variance > least) || !is_finite(innovation)) return; /* the reading can tell nothing new */
    for (int i = 0; i < UNKNOWNS; i++) {
        gain[i] = spread[i] / variance;
        c->plan[unknowns[i].cell] += gain[i] * innovation;
#if ESTIMATES
        if (unknowns[i].estimate != NONE) c->estimate[unknowns[i].estimate] += gain[i] * innovation;
#endif
    }
    for (int i = 0; i < UNKNOWNS; i++) {
        real *p = c->covariance[i];
        for (int j = 0; j < UNKNOWNS; j++) p[j] -= gain[i] * spread[j];
        const real rest = noise * gain[i] - inner(p, row);
        for (int j = 0; j < UNKNOWNS; j++) p[j] += rest * gain[j];
    }
    for (int i = 0; i < UNKNOWNS; i++) {
        for (int j = 0; j < i; j++) c->covariance[i][j] = c->covariance[j][i] = HALF * (c->covariance[i][j] + c->covariance[j][i]);
    }
}

static void take_readings(controller *c, const real *readings) {
    for (int which = 0; which < NAME_MEASUREMENTS; which++) {
        if (!is_finite(readings[which])) continue;
        if (sensors[which].sets != NONE) c->plan[NOW + sensors[which].sets] = readings[which];
        else correct(c, which, readings[which]);
    }
}

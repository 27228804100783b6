/* ---- The working set ----
 *
 * A row has two limits, and one multiplier that is positive at the upper one and negative at the lower (20).
 * The multipliers always have these signs, so each solve starts warm from whatever the last one left. */

static real active_limit(const qp *q, int i) { return q->side[i] > 0 ? q->upper[i] : q->lower[i]; }

/* Notes that the working set is no longer the same from position k on. */
static void changed_from(qp *q, int k) {
    if (k < q->substituted) q->substituted = k;
    q->solved = 0;
}

/* Only the last pivot can vanish, and it must once there are more rows than free variables. */
static void judge_last_pivot(qp *q) {
    const int last = q->factor.size - 1;
    q->singular = last >= 0 && (last == FREE || !(q->factor.pivot[last] * square(constraints[q->row[last]].scale) > SINGULAR));
}

static void add_row(qp *q, int i) {
    const int k = q->factor.size;
    factor_append(&q->factor, multiply_rows(q, i, row_of(&q->factor, k)));
    q->side[i] = q->value[i] > q->upper[i] ? 1 : -1;
    q->row[k] = (place)i;
    q->multiplier[k] = 0;
    q->d[k] = active_limit(q, i) - unconstrained_value(q, i);
    judge_last_pivot(q);
}

static void remove_row(qp *q, int k) {
    q->side[q->row[k]] = 0;
    factor_remove(&q->factor, k);
    for (int j = k; j < q->factor.size; j++) {
        q->row[j] = q->row[j + 1];
        q->multiplier[j] = q->multiplier[j + 1];
        q->d[j] = q->d[j + 1];
    }
    changed_from(q, k);
    if (q->singular && k < q->factor.size) judge_last_pivot(q);
    else q->singular = 0;
}

static void empty_working_set(qp *q) {
    memset(q->side, 0, sizeof q->side);
    q->factor.size = q->singular = 0;
    changed_from(q, 0);
}

/* Gives a row new limits, or returns 0 if they cross. A row leaves the working set when its active limit recedes. */
static int set_limits(qp *q, int i, real lower, real upper) {
    if (lower > upper + FEASIBLE) return 0;
    lower = smaller(lower, upper);
    if (q->side[i] && (lower != q->lower[i] || upper != q->upper[i])) {
        int k = q->factor.size - 1;
        while (q->row[k] != i) k--;
        if (q->multiplier[k] != 0) q->side[i] = q->multiplier[k] > 0 ? 1 : -1; /* an equality's has either sign */
        const real limit = q->side[i] > 0 ? upper : lower;
        if (q->side[i] * (limit - active_limit(q, i)) > 0) {
            remove_row(q, k);
        } else if (limit != active_limit(q, i)) {
            q->d[k] = limit - unconstrained_value(q, i);
            changed_from(q, k);
        }
    }
    q->lower[i] = lower;
    q->upper[i] = upper;
    if (q->value[i] > upper + VIOLATED || q->value[i] < lower - VIOLATED) q->solved = 0;
    return 1;
}

/* Takes the trial plan as the centre, and finds d of (4): how far each limit lies from the unconstrained optimum.
 * Returns 0 if the data are not finite. */
static int set_origin(controller *c) {
    qp *q = &c->qp;
#if FLAT
    for (int j = 0; j < FLATS; j++) q->centre[j] = c->trial[flats[j].cell];
#endif
    q->origin_cost = find_origin(c);
    evaluate_rows(q->origin + NOW, q->at_origin);
    for (int k = q->factor.size - 1; k >= 0; k--) {
        q->d[k] = active_limit(q, q->row[k]) - unconstrained_value(q, q->row[k]);
        if (!is_finite(q->d[k])) remove_row(q, k); /* the data have lifted its limit */
    }
    changed_from(q, 0);
    return is_finite(q->origin_cost);
}

/* ---- The dual active-set method ----
 *
 * Arnstrom, Bemporad and Axehill, "A dual active-set solver for embedded quadratic programming using recursive
 * LDL' updates", IEEE Transactions on Automatic Control 67(8), 2022. Equations are numbered as there. */

#define CERTIFIABLE (TREE + SINGLE == 0)
#define REFINEMENTS 4
#define PATIENCE (8L * (FREE + ROWS)) /* iterations, after which a solve is given up */

/* Counts a unit of work, or returns 0 if the limit allows no more. */
static int spend(controller *c) {
    if (c->work_limit > 0 && c->work >= c->work_limit) return 0;
    if (c->work < 2147483647L) c->work++;
    return 1;
}

/* Solves (7) by (10), and makes the ray lead there. The forward substitution is kept as far as it holds (Remark 5). */
static void find_stationary_point(qp *q) {
    factor *f = &q->factor;
    for (int k = q->substituted; k < f->size; k++) q->partial[k] = -q->d[k];
    solve_lower(f, q->partial, q->substituted);
    q->substituted = f->size;
    for (int k = 0; k < f->size; k++) q->ray[k] = q->partial[k] / f->pivot[k];
    solve_upper(f, q->ray);
    for (int k = 0; k < f->size; k++) q->ray[k] -= q->multiplier[k];
}

/* Solves M_k' p = 0 (8) by Lemma 2, with the sign that raises the dual function. */
static void find_singular_direction(qp *q) {
    const int last = q->factor.size - 1;
    for (int k = 0; k < last; k++) q->ray[k] = 0;
    q->ray[last] = q->side[q->row[last]];
    solve_upper(&q->factor, q->ray);
}

/* Follows the ray until a multiplier reaches zero, but no further than the longest step, and returns its
 * position or -1. An entry that is faint beside the last one is rounding. */
static int follow_ray(qp *q, real longest, real faint) {
    int blocking = -1;
    for (int k = 0; k < q->factor.size; k++) {
        const int i = q->row[k];
        const real fall = -q->side[i] * q->ray[k], room = q->side[i] * q->multiplier[k];
        if (fall > 0 && room < longest * fall && fall > faint * constraints[i].scale && q->lower[i] != q->upper[i]) {
            longest = larger(0, room / fall);
            blocking = k;
        }
    }
    for (int k = 0; k < q->factor.size && longest < UNLIMITED; k++) q->multiplier[k] += longest * q->ray[k];
    return blocking;
}

/* Takes the direction from a plan to get the trial plan, and evaluates the rows there. */
static void move_plan(controller *c, const real *from) {
    for (int i = NOW; i < CELLS; i++) c->trial[i] = from[i] - c->qp.direction[i];
    evaluate_rows(c->trial + NOW, c->qp.value);
}

/* Recovers the plan by (2a), and the dual function. At a stationary point that is (18), but it bounds the cost
 * for any multipliers of the right signs, so the factor's rounding cannot make it wrong. */
static real recover_plan(controller *c) {
    qp *q = &c->qp;
    const real dual = q->origin_cost - HALF * combine_rows(q, q->multiplier, 1) - dot(q->d, q->multiplier, q->factor.size);
    q->bound = dual;
    move_plan(c, q->origin);
#if FLAT
    remove_proximal_term(c);
#endif
    q->proved = larger(q->proved, q->bound);
    return dual;
}

/* Returns the row outside the working set that is furthest from its limits (19), or -1 if all hold. */
static int most_violated(const qp *q) {
    int worst = -1;
    real furthest = 0;
    for (int i = 0; i < ROWS; i++) {
        const real excess = larger(q->value[i] - q->upper[i], q->lower[i] - q->value[i]);
        if (excess <= VIOLATED) continue;
        /* Data that lift the upper limit leave NaN on the lower side, and the reverse. */
        if (excess * constraints[i].scale > furthest && !q->side[i] && excess > ROUNDING * magnitude(q->value[i])) {
            furthest = excess * constraints[i].scale;
            worst = i;
        }
    }
    return worst;
}

/* Puts the residuals of the working rows in the ray, and returns the largest that rounding does not explain. */
static real measure_residuals(qp *q) {
    real largest = 0;
    for (int k = 0; k < q->factor.size; k++) {
        const real value = q->value[q->row[k]];
        q->ray[k] = value - active_limit(q, q->row[k]);
        const real unexplained = magnitude(q->ray[k]) - ROUNDING * magnitude(value);
        if (!(unexplained <= largest)) largest = unexplained;
    }
    return largest;
}

/* One round of iterative refinement on the residuals. Returns the position of a row that blocks it, or -1. */
static int refine(controller *c) {
    qp *q = &c->qp;
    solve_lower(&q->factor, q->ray, 0);
    for (int k = 0; k < q->factor.size; k++) q->ray[k] /= q->factor.pivot[k];
    solve_upper(&q->factor, q->ray);
    const int blocking = follow_ray(q, 1, 0);
    if (blocking < 0) {
        combine_rows(q, q->ray, 0);
        move_plan(c, c->trial);
    }
    return blocking;
}

/* Finds the row to add, or -1. While the working rows' residuals are not small beside its violation, it refines
 * the plan first. Returns the position of a row that blocks that, or -1. */
static int price_rows(controller *c, int *worst) {
    qp *q = &c->qp;
    for (int round = 0;; round++) {
        const int i = *worst = most_violated(q);
        const real excess = i < 0 ? 0 : larger(q->value[i] - q->upper[i], q->lower[i] - q->value[i]);
        if (round == REFINEMENTS || measure_residuals(q) <= VIOLATED + excess / 1000) return -1;
        const int blocking = refine(c);
        if (blocking >= 0) {
            *worst = -1;
            return blocking;
        }
    }
}

/* Takes a row that is missed by less than a plan may miss it out of the working set, and moves its limit out of the way. */
static int excuse(qp *q, int k, real missed) {
    const int i = q->row[k], side = q->side[i];
    if (!(missed <= HALF * leniency(q->value[i]))) return 0;
    remove_row(q, k);
    *(side > 0 ? &q->upper[i] : &q->lower[i]) += side * (larger(0, missed) + VIOLATED);
    return q->excused = 1;
}

/* Judges a ray that nothing blocks, and reports whether it proves that there is no plan (Lemma 5).
 * A small pivot is no proof, so |M_k' p|^2 is measured on the rows themselves. A strict solve, which is the one
 * that miqp certify analyses, excuses no row. */
static int proves_infeasible(qp *q, int strict) {
    const int last = q->factor.size - 1;
    if (!strict && excuse(q, last, -dot(q->d, q->ray, last + 1))) return 0;
    real size = 0;
    for (int k = 0; k <= last; k++) size += square(q->ray[k] / constraints[q->row[k]].scale);
    const real pivot = combine_rows(q, q->ray, 0);
    if (last < FREE && pivot > DEPENDENT * size) {
        q->factor.pivot[last] = pivot;
        return q->singular = 0;
    }
    remove_row(q, last);
    return 1;
}

/* Algorithm 1. It ends as soon as the bound reaches the cutoff, as that of an infeasible QP always does. */
static enum outcome run_active_set(controller *c, real cutoff) {
    qp *q = &c->qp;
    int added = -1, stalls = 0;
    real highest = -UNLIMITED;
    for (long iteration = 0; iteration < PATIENCE; iteration++) {
        if (!spend(c)) return STOPPED;
        int blocking;
        if (q->singular) {
            find_singular_direction(q);
            blocking = follow_ray(q, UNLIMITED, FAINT / constraints[q->row[q->factor.size - 1]].scale);
            if (blocking >= 0) remove_row(q, blocking);
            else if (proves_infeasible(q, CERTIFIABLE ? c->cold : 0)) return CUT;
            c->iterations++;
            added = -1;
            continue;
        }
        find_stationary_point(q);
        blocking = follow_ray(q, 1, 0);
        if (blocking >= 0) {
            /* Only rounding can block the row that has just come in, and it would come in again. */
            const int i = q->row[blocking];
            if (i != added || !excuse(q, blocking, q->side[i] * (q->value[i] - active_limit(q, i)))) remove_row(q, blocking);
            c->iterations++;
            added = -1;
            continue;
        }
        const real dual = recover_plan(c);
        stalls = dual > highest ? 0 : stalls + 1; /* the method cycles if the dual function stops rising (Remark 6) */
        highest = larger(highest, dual);
        if (!is_finite(q->bound) || stalls > FREE + 10) return FAILED;
        if (q->bound >= cutoff) return CUT;
        blocking = price_rows(c, &added);
        if (blocking >= 0) remove_row(q, blocking);
        else if (added >= 0) add_row(q, added);
        else return measure_residuals(q) <= HALF * FEASIBLE ? SOLVED : FAILED;
        c->iterations += blocking >= 0 || constraints[added].scale != RIGID; /* which certify counts as no pivot */
    }
    return FAILED;
}

/* Solves the QP unless nothing has changed that matters. A factor that has lost its digits is begun again. */
static enum outcome solve_qp(controller *c, real cutoff) {
    qp *q = &c->qp;
    if (q->solved) return q->bound < cutoff ? SOLVED : CUT;
    enum outcome outcome = FAILED;
    for (int attempt = 0; attempt < 2 && outcome == FAILED; attempt++) {
        outcome = run_active_set(c, cutoff);
        if (outcome == FAILED) empty_working_set(q);
    }
    if (q->singular) remove_row(q, q->factor.size - 1);
    q->solved = outcome == SOLVED;
    return outcome;
}

#if FLAT
#define PROXIMAL_ROUNDS 50

/* The proximal-point iterations (24). Unless the plan itself is wanted, they end once it is clear
 * on which side of the cutoff the optimum lies. */
static enum outcome relax(controller *c, real cutoff, int wants_plan) {
    qp *q = &c->qp;
    for (int round = 0;; round++) {
        const enum outcome outcome = solve_qp(c, cutoff);
        /* A round or two more make the inputs far more exact than the gap asks. */
        q->settled |= q->allowance <= gap_at(q->bound) / (round < 2 ? 1000 : 2) || round == PROXIMAL_ROUNDS;
        if (outcome != SOLVED || q->settled || (!wants_plan && q->bound + q->allowance < cutoff)) return outcome;
        if (!set_origin(c)) return FAILED;
    }
}
#endif

/* Makes the QP's plan the controller's, if it holds the plant's own constraints and is better.
 * Returns 0 unless that leaves nothing of the QP in doubt. */
static int adopt(controller *c, const real *plan) {
    if (!holds(plan + NOW)) return 0;
    const real cost = cost_of(plan + NOW);
    if (cost < c->objective) {
        c->objective = cost;
        memcpy(c->plan + NOW, plan + NOW, (CELLS - NOW) * sizeof(real));
    }
    return is_finite(cost) && c->qp.allowance <= gap_at(cost);
}

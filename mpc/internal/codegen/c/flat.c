/* ---- A singular Hessian ----
 *
 * The QP adds a small square, about a centre, to each variable along which the cost is flat (24). */

#define REACH 10 /* how far a variable with no limit is taken to be able to move, in multiples of its size */

/* Turns the bound into one for the plant's own cost. The Lagrangian without the squares is convex, and its only slope
 * at the trial plan is theirs, reversed. The allowance is the most that this slope can gain within the limits. */
static void remove_proximal_term(controller *c) {
    qp *q = &c->qp;
    q->allowance = 0;
    q->settled = 0;
    for (int j = 0; j < FLATS; j++) {
        const flat_variable *f = &flats[j];
        const real value = c->trial[f->cell], moved = value - q->centre[j], slope = f->curvature * moved;
        real room = moved > 0 ? f->upper - value : value - f->lower;
        if (!is_finite(room)) room = REACH * (1 + magnitude(value) + magnitude(moved));
        q->bound -= HALF * slope * moved;
        q->allowance += f->curvature * larger(0, magnitude(moved) - 2 * ROUNDING * magnitude(value)) * larger(0, room);
    }
    q->bound -= q->allowance;
}

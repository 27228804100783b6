/* ---- The options of a decision, and what each would cost ---- */

#define TINY ((real)1e-30)

static int is_decided(const tree *t, const decision *d) {
    for (int m = 0; m < d->modes; m++) {
        if (is_fixed_at(t, d->cell + m, 1)) return 1;
    }
    return !d->modes && t->lower[d->cell] == t->upper[d->cell];
}

/* A switch has its modes. An integer has the value nearest to the relaxed one, those below and those above. */
static int count_options(const decision *d) { return d->modes ? d->modes : 3; }

/* Describes an option, and returns 0 if the domains exclude it. */
static int get_option(const controller *c, const decision *d, int option, node *n) {
    const tree *t = &c->tree;
    if (d->modes) {
        n->cell = (place)(d->cell + option);
        n->lower = n->upper = 1;
        return !is_fixed_at(t, n->cell, 0);
    }
    const real lower = t->lower[d->cell], upper = t->upper[d->cell];
    const real value = smaller(larger(nearest(c->trial[d->cell]), lower), upper);
    n->cell = d->cell;
    n->lower = option == 0 ? value : option == 1 ? lower : value + 1;
    n->upper = option == 0 ? value : option == 1 ? value - 1 : upper;
    return n->lower <= n->upper;
}

/* Moving row i by e raises the optimum by at least e^2 / (2 |M_i|^2): that is one step of the dual method. */
static void weigh_limits(const qp *q, int i, real lower, real upper, node *n) {
    const real excess = larger(q->value[i] - upper, lower - q->value[i]);
    if (!(excess > VIOLATED + ROUNDING * magnitude(q->value[i]))) return;
    const real move = larger(0, excess - leniency(q->value[i])), scale = constraints[i].scale;
    const real rise = move > 0 && scale == RIGID ? UNLIMITED : TINY + HALF * square(move * scale);
    n->estimate = larger(n->estimate, rise);
    if (constraints[i].curved) n->bound = larger(n->bound, rise);
}

#if PRICED_GATES
/* The least that a decision's binaries outside the QP can cost. */
static real least_price(const tree *t, const decision *d) {
    const real price = t->price[d->cell];
    real least = d->modes ? UNLIMITED : price == 0 ? 0 : price * (price > 0 ? t->lower : t->upper)[d->cell];
    for (int m = 0; m < d->modes; m++) {
        if (!is_fixed_at(t, d->cell + m, 0)) least = smaller(least, t->price[d->cell + m]);
    }
    return least;
}
#endif

/* Sets a node's bound to what its option is sure to add to the cost, and its estimate to what it may add.
 * The estimate is zero only if the trial plan can take the option as it is. */
static void weigh_option(const controller *c, const decision *d, node *n) {
    n->bound = n->estimate = 0;
    if (own_row[n->cell] != NONE) weigh_limits(&c->qp, own_row[n->cell], n->lower, n->upper, n);
    for (int g = first_gate_of[n->cell]; g < first_gate_of[n->cell + 1]; g++) {
        const gate *each = &gates[gates_of[g]];
        if (each->value == (n->lower > HALF)) weigh_limits(&c->qp, each->row, each->lower, each->upper, n);
    }
#if PRICED_GATES
    if (d->modes || c->tree.price[n->cell] != 0) {
        const real extra = c->tree.price[n->cell] * n->lower - least_price(&c->tree, d);
        n->bound += extra;
        n->estimate += extra;
    }
#else
    (void)d;
#endif
}

/* Counts the options that are sure to add less than the room, and finds the one of them with the least estimate.
 * Unless thorough, it counts no further than an option that adds nothing, and takes there to be more. */
static int weigh_options(const controller *c, const decision *d, real room, int thorough, node *cheapest) {
    int viable = 0;
    for (int option = 0; option < count_options(d); option++) {
        node n;
        if (!get_option(c, d, option, &n)) continue;
        weigh_option(c, d, &n);
        if (n.bound >= room) continue;
        if (viable++ == 0 || n.estimate < cheapest->estimate) *cheapest = n;
        if (n.estimate == 0 && !thorough) return 2;
    }
    return viable;
}

/* Finds the option that the last plan took, or returns 0. */
static int get_familiar(const controller *c, const decision *d, node *n) {
    n->cell = d->cell;
    n->lower = n->upper = d->modes ? 1 : nearest(c->plan[d->cell]);
    while (n->cell < d->cell + d->modes && c->plan[n->cell] < HALF) n->cell++;
    return !d->modes || n->cell < d->cell + d->modes;
}

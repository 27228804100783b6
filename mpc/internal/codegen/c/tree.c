/* ---- Branch and bound, depth first ----
 *
 * A child starts from its parent's working set and factor. A later one starts from what its brother left,
 * less the rows that no longer bind. */

/* Returns the decision that it costs most to satisfy, or 0 if the trial plan satisfies them all. */
static const decision *most_pressing(const controller *c) {
    const decision *pressing = 0;
    real most = 0;
    for (const decision *d = decisions; d < decisions + DECISIONS; d++) {
        node cheapest;
        if (is_decided(&c->tree, d)) continue;
        find_cheapest(c, d, &cheapest);
#if IN_ORDER
        /* Until the modes before it are chosen, a state is not tied to the present one. */
        if (cheapest.estimate > most && (!pressing || d->cell < pressing->cell)) pressing = d;
#else
        if (cheapest.estimate > most) {
            most = cheapest.estimate;
            pressing = d;
        }
#endif
    }
    return pressing;
}

/* Whether an option is the last plan's, while the search still follows that. */
static int is_familiar(const controller *c, const node *n) {
    return c->tree.following && n->lower - HALF < c->plan[n->cell] && c->plan[n->cell] < n->upper + HALF;
}

/* Pushes the children of a node, with the most promising on top. */
static void branch(controller *c, const decision *d, real bound) {
    tree *t = &c->tree;
    const int first = t->open;
    for (int option = 0; option < count_options(d); option++) {
        node n;
        if (!get_option(c, d, option, &n)) continue;
        weigh_option(c, d, &n);
        n.bound += bound;
        n.mark = (place)t->changes;
        if (n.bound >= t->cutoff) continue;
        if (is_familiar(c, &n)) n.estimate = t->satisfied ? n.estimate - TINY : -1;
        if (t->open == MOST_NODES) {
            t->doubtful = 1;
            return;
        }
        int at = t->open++;
        for (; at > first && t->stack[at - 1].estimate <= n.estimate; at--) t->stack[at] = t->stack[at - 1];
        t->stack[at] = n;
    }
}

/* Writes the decisions into a copy of the trial plan, which satisfies them all, and offers that. */
static void close_leaf(controller *c) {
    tree *t = &c->tree;
    real *plan = c->qp.direction;
    memcpy(plan, c->trial, sizeof c->trial);
    for (const decision *d = decisions; d < decisions + DECISIONS; d++) {
        node chosen;
        if (is_decided(t, d)) {
            for (int m = 0; m == 0 || m < d->modes; m++) plan[d->cell + m] = t->lower[d->cell + m];
            continue;
        }
        find_cheapest(c, d, &chosen);
        for (int m = 0; m < d->modes; m++) plan[d->cell + m] = 0;
        plan[chosen.cell] = chosen.lower;
    }
    if (!adopt(c, plan)) t->doubtful = 1;
    if (is_finite(c->objective)) t->cutoff = c->objective - gap_at(c->objective);
    t->following = 0;
}

/* Solves the node whose domains are set, and branches on it or closes it. */
static enum outcome expand(controller *c) {
    tree *t = &c->tree;
    real prices = 0;
#if PRICED_GATES
    for (int i = 0; i < ENTANGLED; i++) prices += least_price(t, &decisions[i]);
#endif
    for (int wants_plan = 0;; wants_plan = 1) {
        t->satisfied = t->satisfied && c->qp.solved && !wants_plan;
#if FLAT
        const enum outcome outcome = relax(c, t->cutoff - prices, wants_plan);
#else
        const enum outcome outcome = solve_qp(c, t->cutoff - prices);
#endif
        if (outcome != SOLVED) return outcome;
        const decision *d = t->satisfied ? 0 : most_pressing(c);
        t->satisfied = !d;
#if FLAT
        if (!d && !is_settled(&c->qp)) continue;
#endif
#if ENTANGLED
        /* Clauses and prices tie these to each other, so it is not enough that each alone can be satisfied. */
        for (int i = 0; i < ENTANGLED && !d; i++) {
            if (!is_decided(t, &decisions[i])) d = &decisions[i];
        }
#endif
        if (d) branch(c, d, c->qp.bound + prices);
        else close_leaf(c);
        return SOLVED;
    }
}

/* Takes the next node that may hold a better plan off the stack and sets its domains, or returns 0 if none is left. */
static int descend(controller *c) {
    tree *t = &c->tree;
    while (t->open > 0) {
        const node *n = &t->stack[--t->open];
        if (n->bound >= t->cutoff) continue;
        if (t->changes > n->mark) t->satisfied = 0;
        undo_changes(c, n->mark);
#if LOGIC
        if (narrow(c, n->cell, n->lower, n->upper) && propagate(c, n->mark)) return 1;
#else
        if (narrow(c, n->cell, n->lower, n->upper)) return 1;
#endif
        if (!spend(c)) return 1; /* which the caller then finds too */
    }
    return 0;
}

static enum outcome optimise(controller *c) {
    tree *t = &c->tree;
    t->open = t->doubtful = t->satisfied = 0;
    t->following = c->planned && !c->cold;
    t->cutoff = is_finite(c->objective) ? c->objective - gap_at(c->objective) : UNLIMITED;
    if (!open_domains(c)) return CUT;
    roll_out(c);
    if (!set_origin(c)) return FAILED;
    do {
        const enum outcome outcome = spend(c) ? expand(c) : STOPPED;
        if (outcome == STOPPED) return STOPPED;
        if (outcome == FAILED) t->doubtful = 1;
    } while (descend(c));
    return t->doubtful ? FAILED : SOLVED;
}

/* ---- Branch and bound, depth first ----
 *
 * A child starts from its parent's working set and factor. A later one starts from what its brother left,
 * less the rows that no longer bind. */

static real cutoff_of(const controller *c) { return c->objective < UNLIMITED ? c->objective - gap_at(c->objective) : c->tree.highest; }

/* The least that the binaries outside the QP can cost. */
static real least_prices(const tree *t) {
    real prices = 0;
#if PRICED_GATES
    for (int i = 0; i < ENTANGLED; i++) prices += least_price(t, &decisions[i]);
#else
    (void)t;
#endif
    return prices;
}

/* Looks over the open decisions from the trial plan, whose bound this is. It takes at once each option that is the only
 * one left, and finds the decision that it costs most to satisfy, if any needs to be. Returns 0 if one has no option. */
static int survey(controller *c, real bound, int thorough, const decision **pressing) {
    tree *t = &c->tree;
    real most = 0;
    *pressing = 0;
    for (const decision *d = decisions; d < decisions + DECISIONS; d++) {
        node cheapest = {0, 0, 0, 0, 0, 0, 0};
        if (is_decided(t, d)) continue;
        const int viable = weigh_options(c, d, t->cutoff - bound, thorough, &cheapest);
        if (viable == 0 || (viable == 1 && !impose(t, &cheapest))) return 0;
        /* A decision whose option has failed stays first until one succeeds, so that it is not refuted under every other. */
        if (cheapest.estimate > 0 && d - decisions == t->culprit) cheapest.estimate = UNLIMITED;
        if (cheapest.estimate > most) {
            most = cheapest.estimate;
            *pressing = d;
        }
    }
    return 1;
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
        n.decision = (place)(d - decisions);
        if (n.bound >= t->cutoff) continue;
        if (t->following && n.lower - HALF < c->plan[n.cell] && c->plan[n.cell] < n.upper + HALF) n.estimate = t->satisfied ? n.estimate - TINY : -1;
        if (t->open == MOST_NODES) {
            t->unresolved = smaller(t->unresolved, bound);
            return;
        }
        int at = t->open++;
        for (; at > first && t->stack[at - 1].estimate <= n.estimate; at--) t->stack[at] = t->stack[at - 1];
        t->stack[at] = n;
    }
}

/* Writes the decisions into a copy of the trial plan, which satisfies them all, and offers that. */
static void close_leaf(controller *c, real bound) {
    tree *t = &c->tree;
    real *plan = c->qp.direction;
    memcpy(plan, c->trial, sizeof c->trial);
    for (const decision *d = decisions; d < decisions + DECISIONS; d++) {
        node chosen = {0, 0, 0, 0, 0, 0, 0};
        if (is_decided(t, d)) {
            for (int m = 0; m == 0 || m < d->modes; m++) plan[d->cell + m] = t->lower[d->cell + m];
        } else if (weigh_options(c, d, UNLIMITED, 0, &chosen)) {
            for (int m = 0; m < d->modes; m++) plan[d->cell + m] = 0;
            plan[chosen.cell] = chosen.lower;
        }
    }
    if (!adopt(c, plan)) t->unresolved = smaller(t->unresolved, bound);
    t->cutoff = smaller(t->cutoff, cutoff_of(c));
    t->following = 0;
}

/* Solves the node whose domains are set, and branches on it or closes it. */
static enum outcome expand(controller *c) {
    tree *t = &c->tree;
    qp *q = &c->qp;
    q->proved = -UNLIMITED;
    for (int wants_plan = 0; spend(c);) {
        if (!update_stale_rows(c)) return CUT;
        const real prices = least_prices(t);
        t->satisfied = t->satisfied && q->solved && !wants_plan;
#if FLAT
        const enum outcome outcome = relax(c, t->cutoff - prices, wants_plan);
#else
        const enum outcome outcome = solve_qp(c, t->cutoff - prices);
#endif
        /* A node that rounding defeats is not forgotten: the step is optimal only if what was proved of it is enough. */
        if (outcome == FAILED) t->unresolved = smaller(t->unresolved, q->proved + prices);
        if (outcome != SOLVED) return outcome;
        if (t->hope) t->cutoff = smaller(t->cutoff, q->bound + prices + (real)t->hope * (magnitude(q->bound + prices) + LEAST_GAP));
        t->hope = 0;
        const decision *d = 0;
        const int changes = t->changes;
        if (!t->satisfied && !survey(c, q->bound + prices, 0, &d)) return CUT;
        if (t->changes > changes) continue;
        t->satisfied = !d;
#if FLAT
        wants_plan = !d && !q->settled;
        if (wants_plan) continue;
#endif
#if ENTANGLED
        /* Clauses and prices tie these to each other, so it is not enough that each alone can be satisfied. */
        for (int i = 0; i < ENTANGLED && !d; i++) {
            if (!is_decided(t, &decisions[i])) d = &decisions[i];
        }
#endif
        if (d) branch(c, d, q->bound + prices);
        else close_leaf(c, q->bound + prices);
        return SOLVED;
    }
    return STOPPED;
}

/* Searches all that the present domains allow, and returns 0 if the work limit stops it. */
static int explore(controller *c) {
    tree *t = &c->tree;
    t->open = t->satisfied = 0;
    t->culprit = -1;
    if (expand(c) == STOPPED) return 0;
    while (t->open > 0) {
        const node *n = &t->stack[--t->open];
        if (n->bound >= t->cutoff) continue;
        if (t->changes > n->mark) t->satisfied = 0;
        undo_changes(t, n->mark);
        const int decided = n->decision;
        const enum outcome outcome = impose(t, n) ? expand(c) : spend(c) ? CUT : STOPPED;
        if (outcome == STOPPED) return 0;
        if (outcome == CUT && t->culprit < 0) t->culprit = decided;
        if (outcome == SOLVED && t->culprit == decided) t->culprit = -1;
    }
    return 1;
}

/* Searches the plans that keep the last one's decisions. That mostly keeps its working set too. */
static int explore_last_plan(controller *c) {
    tree *t = &c->tree;
    const int root = t->changes;
    for (const decision *d = decisions; d < decisions + DECISIONS; d++) {
        node n;
        const int mark = t->changes;
        if (!d->last && !is_decided(t, d) && get_familiar(c, d, &n) && !impose(t, &n)) undo_changes(t, mark);
    }
    const int finished = explore(c);
    undo_changes(t, root);
    t->unresolved = UNLIMITED; /* the whole tree is still to come */
    return finished;
}

/* Rules out what the unconstrained optimum alone shows to cost too much, and returns 0 if that is everything. */
static int survey_from_origin(controller *c) {
    qp *q = &c->qp;
    const decision *pressing;
    memcpy(c->trial, q->origin, sizeof c->trial);
    memcpy(q->value, q->at_origin, sizeof q->value);
    q->bound = q->origin_cost;
    q->solved = 0;
#if FLAT
    remove_proximal_term(c);
#endif
    return survey(c, q->bound + least_prices(&c->tree), 1, &pressing);
}

/* With no plan to beat, a node that is all but infeasible is solved to its end. So the search first looks among the plans
 * that cost at most a few times the root's bound. Returns 0 if it is stopped, and sets found if its best is the optimum. */
static int explore_hopefully(controller *c, int *found) {
    tree *t = &c->tree;
    const int root = t->changes;
    for (int hope = 2; hope <= 32 && !*found; hope *= 16) {
        t->hope = hope;
        if (!explore(c)) return 0;
        *found = t->cutoff == cutoff_of(c); /* the hope has cut nothing that the plan, or the highest cost, would not have */
        t->cutoff = cutoff_of(c);
        t->hope = 0;
        undo_changes(t, root);
        if (!*found) t->unresolved = UNLIMITED;
    }
    return 1;
}

static enum outcome optimise(controller *c) {
    tree *t = &c->tree;
    int found = 0;
    t->highest = highest_cost(c->plan + NOW);
    t->cutoff = cutoff_of(c);
    t->following = c->planned && !c->cold;
    t->hope = 0;
    t->unresolved = UNLIMITED;
    if (!open_domains(c)) return t->unresolved < UNLIMITED ? FAILED : CUT;
    roll_out(c);
    if (!set_origin(c)) return FAILED;
    if (!explore_last_plan(c) || (c->objective == UNLIMITED && !explore_hopefully(c, &found))) return STOPPED;
    if (!found && survey_from_origin(c) && !explore(c)) return STOPPED;
    return t->unresolved < t->cutoff ? FAILED : SOLVED;
}

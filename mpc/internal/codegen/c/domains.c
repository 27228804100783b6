/* ---- The values that the integers may still take ----
 *
 * Two timelines hold the least and the most of each cell. Every change goes on a trail, so that it can be undone. */

typedef struct NAME_tree_ tree;
typedef struct NAME_node_ node;

static int is_fixed_at(const tree *t, int cell, int value) { return value ? t->lower[cell] > HALF : t->upper[cell] < HALF; }

/* Gives a row the limits that the domains imply, or returns 0 if they cross. */
static int update_row(controller *c, int i) {
    const tree *t = &c->tree;
    const constraint *r = &constraints[i];
    real lower = r->lower, upper = r->upper;
    if (r->integer != NONE) {
        lower = larger(lower, t->lower[r->integer]);
        upper = smaller(upper, t->upper[r->integer]);
    }
    for (int g = r->first_gate; g < r->end_gate; g++) {
        if (!is_fixed_at(t, gates[g].cell, gates[g].value)) continue;
        lower = larger(lower, gates[g].lower);
        upper = smaller(upper, gates[g].upper);
    }
    return set_limits(&c->qp, i, lower, upper);
}

/* Rows get their limits only before a solve, so one that is let go and taken again stays in the working set. */
static int update_stale_rows(controller *c) {
    tree *t = &c->tree;
    while (t->stale_rows > 0) {
        const int i = t->stale[t->stale_rows - 1];
        if (!update_row(c, i)) return 0;
        t->is_stale[i] = 0;
        t->stale_rows--;
    }
    return 1;
}

static void mark_row(tree *t, int i) {
    if (t->is_stale[i]) return;
    t->is_stale[i] = 1;
    t->stale[t->stale_rows++] = (place)i;
}

static void mark_rows_of(tree *t, int cell) {
    if (own_row[cell] != NONE) mark_row(t, own_row[cell]);
    for (int g = first_gate_of[cell]; g < first_gate_of[cell + 1]; g++) mark_row(t, gates[gates_of[g]].row);
}

/* Narrows a domain, and returns 0 if that leaves no plan. */
static int narrow(tree *t, int cell, real lower, real upper) {
    if (lower <= t->lower[cell] && upper >= t->upper[cell]) return 1;
    if (lower > t->upper[cell] || upper < t->lower[cell]) return 0;
    if (t->changes == MOST_CHANGES) {
        t->unresolved = -UNLIMITED;
        return 0;
    }
    struct NAME_change_ *change = &t->trail[t->changes++];
    change->cell = (place)cell;
    change->lower = t->lower[cell];
    change->upper = t->upper[cell];
    t->lower[cell] = larger(lower, change->lower);
    t->upper[cell] = smaller(upper, change->upper);
    mark_rows_of(t, cell);
    return 1;
}

static void undo_changes(tree *t, int mark) {
    while (t->changes > mark) {
        const struct NAME_change_ *change = &t->trail[--t->changes];
        t->lower[change->cell] = change->lower;
        t->upper[change->cell] = change->upper;
        mark_rows_of(t, change->cell);
    }
}

#if LOGIC
/* Removes the values with which a clause cannot hold, and returns 0 if none are left. */
static int enforce(tree *t, const clause *r) {
    if (r->guard != NONE && is_fixed_at(t, r->guard, !r->value)) return 1;
    const int binds = r->guard == NONE || is_fixed_at(t, r->guard, r->value);
    real rise = r->upper + SLIGHT, fall = SLIGHT - r->lower; /* how far the sum may be from its least and its most */
    for (int e = r->first_term; e < r->end_term; e++) {
        const int cell = r->base + terms[e].offset;
        const real a = terms[e].coefficient;
        rise -= a * (a > 0 ? t->lower[cell] : t->upper[cell]);
        fall += a * (a > 0 ? t->upper[cell] : t->lower[cell]);
    }
    if (rise < 0 || fall < 0) return !binds && narrow(t, r->guard, !r->value, !r->value);
    for (int e = r->first_term; e < r->end_term && binds; e++) {
        const int cell = r->base + terms[e].offset;
        const real a = terms[e].coefficient, lower = t->lower[cell], upper = t->upper[cell];
        const real up = a > 0 ? rise : fall, down = a > 0 ? fall : rise, swing = magnitude(a) * (upper - lower);
        if (up < swing && !narrow(t, cell, lower, lower + MATH(floor)(up / magnitude(a)))) return 0;
        if (down < swing && !narrow(t, cell, upper - MATH(floor)(down / magnitude(a)), upper)) return 0;
    }
    return 1;
}

/* Draws the consequences of the changes from a mark on. */
static int propagate(tree *t, int mark) {
    for (; mark < t->changes; mark++) {
        const int cell = t->trail[mark].cell;
        for (int w = first_clause_of[cell]; w < first_clause_of[cell + 1]; w++) {
            if (!enforce(t, &clauses[clauses_of[w]])) return 0;
        }
    }
    return 1;
}
#endif

/* Takes an option, with all that follows from it, and returns 0 if that leaves no plan. */
static int impose(tree *t, const node *n) {
#if LOGIC
    const int mark = t->changes;
    return narrow(t, n->cell, n->lower, n->upper) && propagate(t, mark);
#else
    return narrow(t, n->cell, n->lower, n->upper);
#endif
}

/* Opens every decision, and returns 0 if the measured values alone leave no plan. */
static int open_domains(controller *c) {
    tree *t = &c->tree;
    undo_changes(t, 0);
    memcpy(t->lower, c->plan, sizeof t->lower);
    memcpy(t->upper, c->plan, sizeof t->upper);
    for (const decision *d = decisions; d < decisions + DECISIONS; d++) {
        for (int m = 0; m == 0 || m < d->modes; m++) {
            t->lower[d->cell + m] = d->lower;
            t->upper[d->cell + m] = d->upper;
        }
    }
    for (int cell = 0; cell < NOW + WIDTH; cell++) mark_rows_of(t, cell); /* a measured value may switch a gate */
    for (int i = 0; i < ROWS && c->qp.excused; i++) mark_row(t, i);
    c->qp.excused = 0;
#if LOGIC
    for (int r = 0; r < CLAUSES; r++) {
        if (!enforce(t, &clauses[r])) return 0;
    }
    return propagate(t, 0);
#else
    return 1;
#endif
}

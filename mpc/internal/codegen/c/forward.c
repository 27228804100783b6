/* ---- Forward in time ----
 *
 * A level makes one decision, and computes all that follows from it. The last plan's option is tried first. */

typedef struct NAME_frame_ frame;

static void prefer_last_plan(controller *c) {
    for (int i = 0; i < LEVELS; i++) {
        const level *l = &levels[i];
        const real *value = c->plan + l->cell;
        const real wanted = l->is_switch ? 0 : *value - l->lower + HALF;
        int option = !(wanted > 0) ? 0 : wanted < l->options ? (int)wanted : l->options - 1;
        while (l->is_switch && option + 1 < l->options && !(value[option] > HALF)) option++;
        c->frames[i].preferred = (place)option;
    }
}

static void open_frame(frame *f, const level *l) {
    f->option = f->preferred;
    f->left = l->options;
}

static int take_option(frame *f, const level *l) {
    const int option = f->option;
    f->option = (place)(option + 1 == l->options ? 0 : option + 1);
    f->left--;
    return option;
}

#if QP
/* Looks for a plan as near the last one as the constraints allow, within a fixed amount of work. */
static void follow_last_plan(controller *c) {
    int at = 0;
    memcpy(c->trial, c->plan, sizeof c->trial);
    prefer_last_plan(c);
    open_frame(c->frames, levels);
    for (long left = FOLLOWING_WORK; left > 0 && at >= 0;) {
        const level *l = &levels[at];
        frame *f = &c->frames[at];
        if (!f->left) {
            at--;
            continue;
        }
        left--;
        if (!advance(l, take_option(f, l), c->trial + l->base, c->plan + l->base)) continue;
        if (l->passive) f->left = 0;
        if (++at < LEVELS) {
            open_frame(f + 1, l + 1);
            continue;
        }
        const real cost = cost_of(c->trial + NOW);
        if (is_finite(cost)) {
            c->objective = cost;
            memcpy(c->plan, c->trial, sizeof c->plan);
        }
        return;
    }
}
#else
/* Sets each level's floor, the least that the levels after it can cost, and returns the cost before any decision. */
static real prepare_bounds(controller *c) {
    real cost = 0;
#if SPHERE
    /* The quadratic costs are their unconstrained least plus a square for each variable, about an aim that depends
     * only on those before it. That makes this a sphere decoder (Geyer and Quevedo, 2014). */
    roll_out(c);
    cost = find_unconstrained(c, c->trial, c->aim);
    take_aim(c->aim + NOW);
#endif
    memcpy(c->trial, c->plan, sizeof c->trial);
#if FLOORS
    real rest = 0;
    for (int i = LEVELS - 1; i >= 0; i--) {
        c->frames[i].floor = rest;
        rest += least_cost(&levels[i], c->plan + levels[i].base);
    }
#endif
    return cost;
}

/* Tries every sequence of decisions, but cuts one as soon as it cannot beat the best. */
static enum outcome optimise(controller *c) {
    const level *l = levels;
    frame *f = c->frames;
    real cutoff = UNLIMITED;
    /* The last plan is tried whatever the limit. */
    const long allowed = c->work_limit <= 0 ? 2147483647L : c->work_limit < FOLLOWING_WORK ? FOLLOWING_WORK : c->work_limit;
    long left = allowed - c->work;
    f->cost = prepare_bounds(c);
    if (!is_finite(f->cost)) return FAILED;
    prefer_last_plan(c);
    open_frame(f, l);
    while (left > 0) {
        if (!f->left) {
            if (l == levels) break;
            l--;
            f--;
            continue;
        }
        left--;
#if FLOORS
        const real room = cutoff - f->floor;
#else
        const real room = cutoff;
#endif
#if SPHERE
        const real cost = advance(l, take_option(f, l), c->trial + l->base, c->aim + l->base, f->cost, room);
#else
        const real cost = advance(l, take_option(f, l), c->trial + l->base, 0, f->cost, room);
#endif
        if (!(cost < room)) continue;
        if (l->passive) f->left = 0;
        if (l + 1 < levels + LEVELS) {
            open_frame(++f, ++l);
            f->cost = cost;
            continue;
        }
        c->objective = cost;
        cutoff = cost - gap_at(cost);
        memcpy(c->plan + NOW, c->trial + NOW, (CELLS - NOW) * sizeof(real));
    }
    c->work = allowed - left;
    if (c->objective < UNLIMITED) c->objective = cost_of(c->plan + NOW);
    return left > 0 ? SOLVED : STOPPED;
}
#endif

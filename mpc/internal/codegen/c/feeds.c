/* ---- References, disturbances and other profiles ---- */

/* What a forecast has: nothing yet, the file's profile but for its newest entry, all of it, or the caller's values
 * from the next step or from this one. */
enum { UNREAD, SHIFTED, READ, GIVEN_FOR_NEXT, GIVEN };

static void move_forecasts_on(controller *c) {
    for (int which = 0; which < FEEDS; which++) {
        const int source = c->source[which];
        if (source == READ || source == GIVEN) memmove(c->forecast[which], c->forecast[which] + 1, HORIZON * sizeof(real));
        if (source == READ) c->source[which] = SHIFTED;
    }
}

static void read_profile(controller *c, int which) {
    const feed *f = &feeds[which];
    real *ahead = c->forecast[which];
    int k = c->source[which] == UNREAD || f->restless ? 0 : c->source[which] == SHIFTED ? f->preview : HORIZON + 1;
    for (; k <= f->preview; k++) ahead[k] = profile(which, c->step + k, c->plan + NOW + k * WIDTH);
    for (; k <= HORIZON; k++) ahead[k] = ahead[f->preview];
}

/* Writes the feeds that are restless, or the others, to the timeline, and reports whether they are finite. */
static int write_feeds(controller *c, int restless) {
    int finite_so_far = 1;
    for (int which = 0; which < FEEDS; which++) {
        const feed *f = &feeds[which];
        real *x = c->plan + NOW + f->column, offset = 0, sum = 0;
        if (f->restless != restless) continue;
        if (c->source[which] <= READ) read_profile(c, which);
        c->source[which] = c->source[which] <= READ ? READ : GIVEN;
#if ESTIMATES
        if (which < ESTIMATES) offset = c->estimate[which];
#endif
        for (int k = 0; k <= HORIZON; k++) sum += x[k * WIDTH] = c->forecast[which][k] + offset;
        finite_so_far &= is_finite(sum) || which >= GIVABLE; /* a limit may be infinite, and has a check of its own */
        for (int k = 1; c->step == 0 && !f->has_past && k <= DEPTH; k++) x[-k * WIDTH] = x[0];
    }
    return finite_so_far;
}

#if GIVABLE
int NAME_give(NAME_controller *c, int signal, const NAME_real *values, int count) {
    if (signal < 0 || signal >= GIVABLE || count < 0) return NAME_BAD_DATA;
    for (int k = 0; k < count && k <= HORIZON; k++) {
        if (!is_finite(values[k])) return NAME_BAD_DATA;
    }
    for (int k = 0; count > 0 && k <= HORIZON; k++) c->forecast[signal][k] = values[k < count ? k : count - 1];
    c->source[signal] = count > 0 ? GIVEN_FOR_NEXT : UNREAD;
    return 0;
}
#endif

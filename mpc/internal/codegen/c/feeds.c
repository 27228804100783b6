/* ---- References, disturbances and other profiles ---- */

/* Where a forecast comes from, and whether it still begins at the last step. */
enum { FILE_ANEW, FILE_BEHIND, GIVEN_ANEW, GIVEN_BEHIND };

/* Moves a forecast on to this step, and writes it to the timeline. Of the file's, only the last entry is new. */
static int write_feed(controller *c, int which) {
    const feed *f = &feeds[which];
    real *ahead = c->forecast[which], *x = c->plan + NOW + f->column, offset = 0, sum = 0;
    const int source = c->source[which];
    if (source == FILE_BEHIND || source == GIVEN_BEHIND) {
        for (int k = 0; k < HORIZON; k++) ahead[k] = ahead[k + 1];
    }
    if (source < GIVEN_ANEW) {
        int k = source == FILE_ANEW || f->restless ? 0 : f->preview;
        for (; k <= f->preview; k++) ahead[k] = profile(which, c->step + k, c->plan + NOW + k * WIDTH);
        for (; k <= HORIZON; k++) ahead[k] = ahead[f->preview];
    }
    c->source[which] = source < GIVEN_ANEW ? FILE_BEHIND : GIVEN_BEHIND;
#if ESTIMATES
    if (which < ESTIMATES) offset = c->estimate[which];
#endif
    for (int k = 0; k <= HORIZON; k++) sum += x[k * WIDTH] = ahead[k] + offset;
    for (int k = 1; c->step == 0 && !f->has_past && k <= DEPTH; k++) x[-k * WIDTH] = x[0];
    return is_finite(sum) || which >= GIVABLE; /* a limit may be infinite, and has a check of its own */
}

#if GIVABLE
int NAME_give(NAME_controller *c, int signal, const NAME_real *values, int count) {
    if (signal < 0 || signal >= GIVABLE || count < 0) return NAME_BAD_DATA;
    for (int k = 0; k < count && k <= HORIZON; k++) {
        if (!is_finite(values[k])) return NAME_BAD_DATA;
    }
    for (int k = 0; count > 0 && k <= HORIZON; k++) c->forecast[signal][k] = values[k < count ? k : count - 1];
    c->source[signal] = count > 0 ? GIVEN_ANEW : FILE_ANEW;
    return 0;
}
#endif

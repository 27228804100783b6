/* ---- A step with nothing discrete ---- */

static enum outcome optimise(controller *c) {
    qp *q = &c->qp;
    for (int i = 0; i < ROWS && q->excused; i++) {
        if (!set_limits(q, i, constraints[i].lower, constraints[i].upper)) return CUT;
    }
    q->excused = 0;
    q->proved = -UNLIMITED;
    roll_out(c);
    if (!set_origin(c)) return FAILED;
#if FLAT
    const enum outcome outcome = relax(c, UNLIMITED, 1);
#else
    const enum outcome outcome = solve_qp(c, UNLIMITED);
#endif
    if (outcome == FAILED && q->proved > highest_cost(c->plan + NOW)) return CUT;
    return outcome == SOLVED && !adopt(c, c->trial) ? FAILED : outcome;
}

/* ---- What the plant did with the input that it was really given ---- */

/* Sets the modes, the auxiliaries and the next state of the last step in turn, and goes back on a choice that breaks a
 * rule. Returns 0, with the plan as it was, if it finds none. */
static int react(controller *c) {
    const size_t two_stages = (NOW + 2 * WIDTH) * sizeof(real);
    int tried[TURNS] = {0}, turn = 0;
    memcpy(c->trial, c->plan, two_stages);
    for (int tries = 0; turn < TURNS; tries++) {
        if (turn < 0 || tries > MOST_TRIES) return 0;
        const enum attempt attempt = try_turn(turn, tried[turn]++, c->trial + NOW, c->plan + NOW);
        if (attempt == EXHAUSTED) tried[turn--] = 0;
        if (attempt == HOLDS) turn++;
    }
    memcpy(c->plan, c->trial, two_stages);
    return 1;
}

/* ---- Products with M = A R^-1 of (4) ---- */

typedef struct NAME_qp_ qp;

#if TABULATED
/* A small QP has M as a table, and its origin is the plan that v = R^-T f is taken about. */

/* Returns the least cost without limits. */
static real find_origin(controller *c) {
    qp *q = &c->qp;
    memcpy(q->origin, c->trial, sizeof q->origin);
    memset(q->direction, 0, sizeof q->direction);
    const real cost = add_gradient(q->origin + NOW, q->direction + NOW);
    carry_back(q->direction);
    for (int j = 0; j < FREE; j++) q->v[j] = q->direction[free_variables[j].cell] * free_variables[j].inverse_root;
    return cost - HALF * dot(q->v, q->v, FREE);
}

static real unconstrained_value(const qp *q, int i) { return q->at_origin[i] - dot(m + i * FREE, q->v, FREE); }

/* Writes the products of row i with the working rows, and returns its own square. */
static real multiply_rows(qp *q, int i, real *products) {
    for (int k = 0; k < q->factor.size; k++) products[k] = dot(m + q->row[k] * FREE, m + i * FREE, FREE);
    return dot(m + i * FREE, m + i * FREE, FREE);
}

/* Sets the direction to H^-1 A_k' weights, plus the step from the origin if that is wanted, and returns |M_k' weights|^2. */
static real combine_rows(qp *q, const real *weights, int from_origin) {
    real sum[FREE] = {0};
    int k = 0;
    for (; k + 3 <= q->factor.size; k += 3) {
        const real *m0 = m + q->row[k] * FREE, *m1 = m + q->row[k + 1] * FREE, *m2 = m + q->row[k + 2] * FREE;
        for (int j = 0; j < FREE; j++) sum[j] = sum[j] + weights[k] * m0[j] + weights[k + 1] * m1[j] + weights[k + 2] * m2[j];
    }
    for (; k < q->factor.size; k++) {
        for (int j = 0; j < FREE; j++) sum[j] += weights[k] * m[q->row[k] * FREE + j];
    }
    for (int j = 0; j < FREE; j++) q->direction[free_variables[j].cell] = (from_origin ? sum[j] + q->v[j] : sum[j]) * free_variables[j].root;
    sweep_forward(q->direction + NOW);
    return dot(sum, sum, FREE);
}
#else
/* M is applied by the sweeps, and the origin is the unconstrained optimum. */

/* Returns the least cost without limits. */
static real find_origin(controller *c) { return find_unconstrained(c, c->trial, c->qp.origin); }

static real unconstrained_value(const qp *q, int i) { return q->at_origin[i]; }

static void add_multiple(int i, real multiple, real *g) {
    const constraint *r = &constraints[i];
    for (int t = r->first_term; t < r->end_term; t++) g[r->base + terms[t].offset] += multiple * terms[t].coefficient;
}

/* Writes the products of row i with the working rows, and returns its own square. */
static real multiply_rows(qp *q, int i, real *products) {
    memset(q->direction, 0, sizeof q->direction);
    add_multiple(i, 1, q->direction);
    const real own = apply_inverse(q->direction);
    for (int k = 0; k < q->factor.size; k++) {
        const constraint *r = &constraints[q->row[k]];
        real sum = 0;
        for (int t = r->first_term; t < r->end_term; t++) sum += terms[t].coefficient * q->direction[r->base + terms[t].offset];
        products[k] = sum;
    }
    return own;
}

/* Sets the direction to H^-1 A_k' weights, and returns |M_k' weights|^2. */
static real combine_rows(qp *q, const real *weights, int from_origin) {
    (void)from_origin; /* there is no step from it */
    memset(q->direction, 0, sizeof q->direction);
    if (q->factor.size == 0) return 0;
    for (int k = 0; k < q->factor.size; k++) add_multiple(q->row[k], weights[k], q->direction);
    return apply_inverse(q->direction);
}
#endif

/* ---- The factorisation M_k M_k' = L D L' of the working set's rows (section II-B) ----
 *
 * L has a unit diagonal, and its other entries are packed by rows. */

typedef struct NAME_factor_ factor;

static real *row_of(factor *f, int i) { return f->below + i * (i - 1) / 2; }

static real dot(const real *a, const real *b, int count) {
    real sum = 0;
    for (int j = 0; j < count; j++) sum += a[j] * b[j];
    return sum;
}

/* Solves L y = b in place, where the entries before the first are solved already. */
static void solve_lower(factor *f, real *b, int first) {
    for (int i = first; i < f->size; i++) b[i] -= dot(row_of(f, i), b, i);
}

/* Solves L' y = b in place. */
static void solve_upper(factor *f, real *b) {
    for (int i = f->size - 1; i > 0; i--) {
        const real *l = row_of(f, i);
        const real y = b[i];
        for (int j = 0; j < i; j++) b[j] -= l[j] * y;
    }
}

/* Adds a row with this square (15). The caller has put its products with the others in the next row of L. */
static void factor_append(factor *f, real pivot) {
    real *l = row_of(f, f->size);
    solve_lower(f, l, 0);
    for (int i = 0; i < f->size; i++) {
        const real scaled = l[i] / f->pivot[i];
        pivot -= scaled * l[i];
        l[i] = scaled;
    }
    f->pivot[f->size++] = pivot;
}

/* Removes a row, by a rank-one update of those after it (Lemma 4; Gill, Golub, Murray and Saunders, 1974, method C1). */
static void factor_remove(factor *f, int gone) {
    real alpha = f->pivot[gone];
    f->size--;
    for (int i = gone; i < f->size; i++) {
        const real *from = row_of(f, i + 1);
        real *to = row_of(f, i);
        real w = from[gone];
        for (int j = 0; j < gone; j++) to[j] = from[j];
        for (int j = gone; j < i; j++) {
            w -= f->update[j] * from[j + 1];
            to[j] = from[j + 1] + f->share[j] * w;
        }
        const real old = f->pivot[i + 1];
        f->pivot[i] = old + alpha * w * w;
        if (i + 1 < f->size) { /* the last pivot may be zero */
            alpha /= f->pivot[i];
            f->update[i] = w;
            f->share[i] = alpha * w;
            alpha *= old;
        }
    }
}

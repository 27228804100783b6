/* ---- The factorisation M_k M_k' = L D L' of the working set's rows (section II-B) ----
 *
 * L has a unit diagonal, and its other entries are packed by rows. */

typedef struct NAME_factor_ factor;

static real *row_of(factor *f, int i) { return f->below + i * (i - 1) / 2; }

static real dot(const real *a, const real *b, int count) {
    real s0 = 0, s1 = 0, s2 = 0, s3 = 0; /* so that the products need not wait for each other */
    for (; count >= 4; count -= 4, a += 4, b += 4) {
        s0 += a[0] * b[0];
        s1 += a[1] * b[1];
        s2 += a[2] * b[2];
        s3 += a[3] * b[3];
    }
    for (; count > 0; count--) s0 += *a++ * *b++;
    return (s0 + s1) + (s2 + s3);
}

/* Solves L y = b in place, where the entries before the first are solved already. */
static void solve_lower(factor *f, real *b, int first) {
    for (int i = first; i < f->size; i++) b[i] -= dot(row_of(f, i), b, i);
}

/* Solves L' y = b in place, four rows at a time while there are so many. */
static void solve_upper(factor *f, real *UNSHARED b) {
    int i = f->size - 1;
    for (; i >= 4; i -= 4) {
        const real *l0 = row_of(f, i), *l1 = row_of(f, i - 1), *l2 = row_of(f, i - 2), *l3 = row_of(f, i - 3);
        const real v0 = b[i];
        const real v1 = b[i - 1] -= l0[i - 1] * v0;
        const real v2 = b[i - 2] -= l0[i - 2] * v0 + l1[i - 2] * v1;
        const real v3 = b[i - 3] -= l0[i - 3] * v0 + l1[i - 3] * v1 + l2[i - 3] * v2;
        for (int j = 0; j < i - 3; j++) b[j] = b[j] - l0[j] * v0 - l1[j] * v1 - l2[j] * v2 - l3[j] * v3;
    }
    for (; i > 0; i--) {
        for (int j = 0; j < i; j++) b[j] -= row_of(f, i)[j] * b[i];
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

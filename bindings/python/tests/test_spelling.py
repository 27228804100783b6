"""A model in natural CVXPY needs no larger a tree than in its best spelling."""

import cvxpy as cp
import numpy as np
import pytest

import miqp


def best_subset(rows, columns, layered):
    random = np.random.default_rng(1)
    X = random.normal(size=(rows, columns)) + 0.5 * random.normal(size=(rows, 1))
    y = X[:, :8] @ random.uniform(0.3, 1, 8) + 2 * random.normal(size=rows)
    x, on = cp.Variable(columns), cp.Variable(columns, boolean=True)
    if layered:
        return cp.Problem(cp.Minimize(cp.sum_squares(X @ x - y)), [cp.abs(x) <= 3 * on, cp.sum(on) <= 6])
    cost = cp.quad_form(x, X.T @ X, assume_PSD=True) - 2 * (X.T @ y) @ x + y @ y
    return cp.Problem(cp.Minimize(cost), [x <= 3 * on, -3 * on <= x, cp.sum(on) <= 6])


def tracking(layered):
    random, assets = np.random.default_rng(1), 50
    loadings, own = random.normal(size=(assets, 4)), random.uniform(10, 30, assets)
    benchmark = random.dirichlet(np.full(assets, 3))
    w, on = cp.Variable(assets), cp.Variable(assets, boolean=True)
    cost = cp.sum_squares(10 * loadings.T @ (w - benchmark))
    if layered:
        cost += cp.sum_squares(cp.multiply(own, w - benchmark))
    else:
        cost += cp.quad_form(w, np.diag(own**2)) - 2 * (own**2 * benchmark) @ w + own**2 @ benchmark**2
    return cp.Problem(cp.Minimize(cost), [0.01 * on <= w, w <= 0.2 * on, cp.sum(w) == 1, cp.sum(on) <= 10])


@pytest.mark.parametrize(
    "make",
    [tracking, lambda layered: best_subset(2000, 30, layered), lambda layered: best_subset(150, 60, layered)],
    ids=["tracking", "tall", "wide"],
)
def test_the_natural_spelling_is_solved_as_the_plain_one(make):
    plain, natural = make(layered=False), make(layered=True)
    plain.solve(solver=miqp.cvxpy.MIQP(), threads=1)
    nodes = plain.solver_stats.extra_stats.nodes
    natural.solve(solver=miqp.cvxpy.MIQP(), threads=1, node_limit=3 * nodes + 1000)
    assert natural.status == cp.OPTIMAL
    assert natural.value == pytest.approx(plain.value, rel=1e-5)

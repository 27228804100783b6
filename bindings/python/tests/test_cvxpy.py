import inspect
import pickle

import cvxpy as cp
import numpy as np
import pytest
from cvxpy.tests import solver_test_helpers, test_qp_solvers

import miqp

MIQP = miqp.cvxpy.MIQP
miqp.cvxpy.register()

STANDARD = [
    getattr(group, name)
    for group in (solver_test_helpers.StandardTestLPs, solver_test_helpers.StandardTestQPs)
    for name in dir(group)
    if name.startswith("test_") and name != "test_lp_7"  # which is for a solver in multiple precision
]


@pytest.mark.parametrize("check", STANDARD, ids=lambda check: check.__name__)
@pytest.mark.parametrize("solver", [MIQP(), "MIQP"], ids=["object", "name"])
def test_cvxpys_standard_problems(check, solver):
    check(solver=solver)


@pytest.mark.parametrize("name", ["test_lp_ineq_constraints", "test_lp_eq_constraints"])
@pytest.mark.parametrize("solver", [MIQP(), "MIQP"], ids=["object", "name"])
def test_cvxpys_certificates_of_infeasibility(name, solver):
    if not hasattr(solver_test_helpers, "StandardTestInfeasibleProblems"):
        pytest.skip("this CVXPY passes on no certificates")
    getattr(solver_test_helpers.StandardTestInfeasibleProblems, name)(solver)


def qp_suite_class():
    """Older releases call it TestQp, which pytest would run whole if this module named it."""
    return getattr(test_qp_solvers, "QPTestBase", None) or test_qp_solvers.TestQp


QP_SUITE = [
    name
    for name, method in vars(qp_suite_class()).items()
    if inspect.isfunction(method) and list(inspect.signature(method).parameters) == ["self", "solver"]
    if "norm_2" not in name  # which needs a cone
]


@pytest.mark.parametrize("name", QP_SUITE)
def test_cvxpys_suite_for_qp_solvers(name):
    suite = qp_suite_class()()
    suite.setUp()
    suite.solve_QP = lambda problem, solver: problem.solve(solver=solver)
    getattr(suite, name)(MIQP())


def test_the_borrowed_suites_were_found():
    assert len(STANDARD) > 10 and len(QP_SUITE) > 15


def seeded_model(seed):
    """Mixes CVXPY's kinds of variable, atoms and constraints. Some models are infeasible."""
    rng = np.random.default_rng(seed)
    n, is_discrete = rng.integers(2, 6), seed % 4 != 0
    x = cp.Variable(n, bounds=[-4, 4]) if rng.random() < 0.5 else cp.Variable(n, nonneg=True)
    on = cp.Variable(n, boolean=is_discrete)
    count = cp.Variable((2, 2), integer=is_discrete)
    v = cp.hstack([x, on, cp.vec(count, order="F")])

    def affine(rows):
        return rng.normal(size=(rows, v.size)).round(2) @ v - rng.normal(size=rows).round(2)

    M = rng.normal(size=(n, n))
    atoms = [
        cp.sum_squares(affine(3)),
        cp.quad_form(x, M.T @ M),
        cp.norm1(affine(2)),
        cp.norm_inf(affine(3)),
        cp.sum(cp.huber(affine(2))),
        cp.sum(cp.pos(affine(2))),
        cp.sum_squares(count - rng.normal(size=(2, 2))),
    ]
    cost = affine(1)[0] + sum(atom for atom in atoms if rng.random() < 0.4)
    limits = [x <= 3 * on, x >= -3 * on, on >= 0, on <= 1, cp.abs(count) <= 3, cp.sum(on) <= rng.integers(1, n + 1)]
    extras = [affine(1) == 0, affine(2) <= 0, cp.max(affine(2)) <= 1, cp.norm1(affine(3)) <= 1]
    objective = cp.Maximize(-cost) if rng.random() < 0.3 else cp.Minimize(cost)
    return cp.Problem(objective, limits + [extra for extra in extras if rng.random() < 0.5])


@pytest.mark.filterwarnings("ignore:invalid value encountered in matmul")  # CVXPY's, as it propagates bounds
@pytest.mark.parametrize("seed", range(200))
def test_seeded_models_agree_with_another_solver(seed):
    ours, theirs = seeded_model(seed), seeded_model(seed)
    ours.solve(solver="MIQP" if seed % 3 else MIQP(), time_limit=10)
    try:
        theirs.solve(solver=cp.GUROBI, MIPGap=1e-8, DualReductions=0)
    except Exception as error:  # Gurobi's free licence ends on a date.
        if "licen" not in str(error).lower() and "not installed" not in str(error):
            raise
        theirs.solve(solver=cp.SCIP)
    assert ours.status == theirs.status
    assert ours.value == pytest.approx(theirs.value, rel=1e-4, abs=1e-4)
    if ours.status == cp.OPTIMAL:
        assert max(np.max(constraint.violation()) for constraint in ours.constraints) < 1e-5


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("seed", range(5))
def test_duals_agree_with_clarabel(seed, sense):
    rng, x = np.random.default_rng(seed), cp.Variable(6, bounds=[-1, 2])
    cost = cp.sum_squares(x - 3 * rng.normal(size=6))
    limits = [rng.normal(size=(3, 6)) @ x <= 1, rng.normal(size=(2, 6)) @ x == 0.2, x[0] >= 0.1]
    problem = cp.Problem(cp.Minimize(cost) if sense == 1 else cp.Maximize(-cost), limits)
    duals = []
    for solver in (MIQP(), cp.CLARABEL):
        problem.solve(solver=solver)
        duals.append(np.hstack([limit.dual_value for limit in limits]))
    assert duals[0] == pytest.approx(duals[1], abs=1e-4)


def test_parameters_keep_the_warm_start():
    rng, x = np.random.default_rng(0), cp.Variable(30)
    target, scale = cp.Parameter(30, value=10 * rng.normal(size=30)), cp.Parameter(nonneg=True, value=1)
    A = rng.normal(size=(50, 30))
    problem = cp.Problem(cp.Minimize(scale * cp.sum_squares(x) - target @ x), [A @ x <= 1])

    def iterations(**options):
        value = problem.solve(solver=MIQP(), **options)
        assert value == pytest.approx(cp.Problem(problem.objective, problem.constraints).solve(cp.CLARABEL), rel=1e-6)
        return problem.solver_stats.num_iters

    cold = iterations()
    target.value = 1.001 * target.value
    assert iterations() < cold / 4
    assert iterations(warm_start=False) > cold / 2
    scale.value = 3
    iterations()
    assert pickle.loads(pickle.dumps(problem)).solve(solver=MIQP()) == pytest.approx(problem.value)


def test_partly_integer_variables():
    x = cp.Variable(3, boolean=[(0,)], integer=[(1,)])
    cp.Problem(cp.Minimize(cp.sum_squares(x - 2.4))).solve(solver=MIQP())
    assert x.value == pytest.approx([1, 2, 2.4])


def test_statuses():
    x = cp.Variable(integer=True)
    for limits, status, value in (([x >= 0.2, x <= 0.8], cp.INFEASIBLE, np.inf), ([x <= 0], cp.UNBOUNDED, -np.inf)):
        problem = cp.Problem(cp.Minimize(x), limits)
        assert (problem.solve(solver=MIQP()), problem.status, x.value) == (value, status, None)
    with pytest.raises(cp.SolverError):
        cp.Problem(cp.Minimize(cp.exp(x))).solve(solver=MIQP())
    with pytest.raises(TypeError, match="MIPGap"):
        cp.Problem(cp.Minimize(x), [x >= 0]).solve(solver=MIQP(), MIPGap=1)


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
def test_limits_apply_to_one_solve(endless):
    x = cp.Variable(70, boolean=True)
    cost = cp.quad_form(x, cp.psd_wrap(endless["H"] / 2)) + endless["f"] @ x + endless["constant"]
    problem = cp.Problem(cp.Minimize(cost))
    with pytest.raises(cp.SolverError, match="time_limit before it found"):
        problem.solve(solver=MIQP(), time_limit=0)
    problem.solve(solver=MIQP(), node_limit=500)
    result = problem.solver_stats.extra_stats
    assert (problem.status, result.status) == (cp.USER_LIMIT, "node_limit")
    assert result.bound < result.objective == pytest.approx(problem.value)


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
def test_the_variables_values_are_a_start():
    x = cp.Variable((2, 3), integer=True)
    x.value = np.arange(6).reshape(2, 3)
    problem = cp.Problem(cp.Minimize(cp.sum(x)), [x >= x.value])
    assert problem.solve(solver=MIQP(), time_limit=0) == 15


@pytest.mark.parametrize("solver", [MIQP(), "MIQP"], ids=["object", "name"])
def test_prices_of_a_problem_with_integers(solver):
    on, x = cp.Variable(boolean=True), cp.Variable(bounds=[0, 5])
    problem = cp.Problem(cp.Minimize(5 * on - 6 * x), [x <= 2 * on])
    problem.solve(solver=solver, fixed_duals=True)
    assert problem.constraints[0].dual_value == pytest.approx(6)
    assert cp.Problem(cp.Maximize(x)).solve(solver=solver) == 5


def test_a_cone_that_only_defines_a_squared_cost_is_taken():
    rng, x, t = np.random.default_rng(0), cp.Variable(4), cp.Variable(nonneg=True)
    limits = [cp.SOC(2 * t, rng.normal(size=(6, 4)) @ x - rng.normal(size=6)), cp.sum(x) == 1]
    problem, found = cp.Problem(cp.Minimize(3 * cp.square(t) + x[0]), limits), []
    for solver in ("MIQP", cp.CLARABEL):
        problem.solve(solver=solver)
        found.append(np.hstack([x.value, t.value, *map(np.ravel, limits[0].dual_value), limits[1].dual_value]))
    assert found[0] == pytest.approx(found[1], abs=1e-4)
    for cost, more in ((t, []), (t**2 + t, []), (t**2, [t >= 1]), (t**2, [t <= 1]), ((t - x[0]) ** 2, [])):
        with pytest.raises(cp.SolverError, match="second-order cone"):
            cp.Problem(cp.Minimize(cost), limits + more).solve(solver="MIQP")

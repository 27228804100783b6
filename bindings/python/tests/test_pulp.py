"""These run with PuLP 3 and PuLP 4, whose solvers report in different ways."""

import numpy as np
import pulp
import pytest

import miqp

IS_OLD = not hasattr(pulp, "LpSolveStatus")


def solve(problem, **options):
    outcome = problem.solve(miqp.pulp.MIQP(msg=False, **options))
    return pulp.LpStatus[outcome] if IS_OLD else outcome.status.name


def seeded_problem(seed):
    rng = np.random.default_rng(seed)
    problem = pulp.LpProblem("seeded", pulp.LpMaximize if seed % 2 else pulp.LpMinimize)
    kinds = ["Continuous"] if seed % 3 == 0 else ["Continuous", "Integer", "Binary"]
    x = [problem.add_variable(f"x{j}", -3, 5, kinds[j % len(kinds)]) for j in range(7)]
    rows = [pulp.lpDot(rng.normal(size=7).round(2).tolist(), x) for _ in range(5)]
    problem += rows[0] + 1.5
    problem += rows[1] == 0.5
    problem += rows[2] >= -1
    problem += rows[3] + 1 <= rows[4]
    return problem, x


@pytest.mark.parametrize("mip", [True, False])
@pytest.mark.parametrize("seed", range(9))
def test_seeded_problems_agree_with_highs(seed, mip):
    (ours, x), (theirs, y) = seeded_problem(seed), seeded_problem(seed)
    assert solve(ours, mip=mip, gapRel=1e-9, threads=1) == "Optimal"
    theirs.solve(pulp.HiGHS(msg=False, mip=mip, gapRel=1e-9))
    assert ours.objective.value() == pytest.approx(theirs.objective.value(), abs=1e-5)
    assert [v.value() for v in x] == pytest.approx([v.value() for v in y], abs=1e-5)


@pytest.mark.parametrize("sense", [pulp.LpMinimize, pulp.LpMaximize])
def test_prices(sense):
    problem = pulp.LpProblem("machine", sense)
    on, x = problem.add_variable("on", cat="Binary"), problem.add_variable("x", 0)
    problem += sense * (5 * on - 6 * x)
    problem += x <= 2 * on, "capacity"
    problem += x >= 0.5, "order"
    capacity, order = map(problem.get_constraint_by_name, ("capacity", "order"))
    solve(problem)
    assert capacity.pi is None
    solve(problem, fixed_duals=True)
    assert (capacity.pi, on.dj, capacity.slack, order.slack) == pytest.approx((-6 * sense, -7 * sense, 0, -1.5))


def test_sets_carry_over():
    problem = pulp.LpProblem("sets", pulp.LpMaximize)
    a, b, c = (problem.add_variable(name, 0, 1) for name in "abc")
    problem += 3 * a + 2 * b + c
    if IS_OLD:
        problem.sos2["pair"] = {a: 1, b: 3, c: 2}
    else:
        problem.add_sos_group(pulp._rustcore.SosKind.Sos2, "pair", {a: 1, b: 3, c: 2})
    solve(problem)
    assert problem.objective.value() == pytest.approx(4)


def test_statuses_and_starts(capsys):
    problem = pulp.LpProblem("statuses")
    n = problem.add_variable("n", cat="Integer")
    problem += n <= 0.8
    assert solve(problem) == "Optimal"  # with no objective
    problem += n
    assert solve(problem) == "Unbounded"
    problem += n >= -4.5
    assert solve(problem, timeLimit=0) == ("Not Solved" if IS_OLD else "TimeLimit") and n.value() is None
    n.setInitialValue(-2)
    assert solve(problem, timeLimit=0, warmStart=True) == ("Optimal" if IS_OLD else "TimeLimit") and n.value() == -2
    problem += n >= 0.2
    solver = miqp.pulp.MIQP(maxNodes=10).copy()
    problem.solve(solver)
    assert solver.result.status == "infeasible" and n.value() is None
    assert capsys.readouterr().out.startswith("miqp: infeasible")
    with pytest.raises(TypeError, match="presolve"):
        solve(problem, presolve=True)

import cvxpy as cp
import numpy as np
import pytest
from skfolio import RiskMeasure
from skfolio.optimization import MeanRisk, ObjectiveFunction

import miqp

miqp.cvxpy.register()  # after skfolio has looked for solvers

RETURNS = np.random.default_rng(0).normal(0.001, 0.02, (120, 8)) @ (np.eye(8) + 0.1 * np.tri(8))


@pytest.mark.parametrize("goal", [ObjectiveFunction.MINIMIZE_RISK, ObjectiveFunction.MAXIMIZE_UTILITY])
@pytest.mark.parametrize("risk", [RiskMeasure.VARIANCE, RiskMeasure.SEMI_VARIANCE, RiskMeasure.CVAR])
def test_a_cardinality_limit_gives_the_best_pair(risk, goal):
    ours = MeanRisk(objective_function=goal, risk_measure=risk, cardinality=2, solver="MIQP", min_weights=0)
    held = np.flatnonzero(ours.fit(RETURNS[:, :5]).weights_ > 1e-7)

    def value(assets):
        """Clarabel's optimum on these assets alone, which needs no integers."""
        found = MeanRisk(objective_function=goal, risk_measure=risk).fit(RETURNS[:, assets]).problem_values_
        return found["risk"] - (found["expected_return"] if goal == ObjectiveFunction.MAXIMIZE_UTILITY else 0)

    best = min(value([i, j]) for i in range(5) for j in range(i))
    found = ours.problem_values_
    assert len(held) <= 2
    assert found["risk"] - (found["expected_return"] if goal == ObjectiveFunction.MAXIMIZE_UTILITY else 0) == (
        pytest.approx(best, rel=1e-4)
    )


def test_a_limit_on_variance_is_refused_with_its_cause():
    with pytest.raises(cp.SolverError) as refusal:
        MeanRisk(max_variance=1e-3, cardinality=3, solver="MIQP").fit(RETURNS)
    assert "second-order cone" in str(refusal.value.__cause__)

import numpy as np
import pyomo.environ as pyo
import pyscipopt
import pytest
from pyomo.common.errors import ApplicationError

pytestmark = pytest.mark.usefixtures("program_on_path")


def solve(model, **arguments):
    return pyo.SolverFactory("miqp").solve(model, **arguments).solver


def seeded_model(seed):
    """Has integers and binaries inside and outside the products, which the file sorts into groups."""
    rng, m = np.random.default_rng(seed), pyo.ConcreteModel()
    m.x, m.n = pyo.Var(range(3), bounds=(-4, 4)), pyo.Var(range(3), domain=pyo.Integers, bounds=(-3, 3))
    m.on = pyo.Var(range(3), domain=pyo.Binary)
    everything = [*m.x.values(), *m.n.values(), *m.on.values()]
    squared = [v for v in everything if rng.random() < 0.6]

    def affine(variables):
        return sum(round(float(rng.normal()), 2) * v for v in variables) + round(float(rng.normal()), 2)

    m.miss = pyo.Expression(expr=affine(squared))
    cost = m.miss**2 + affine(squared) ** 2 / 3 + affine(everything)
    m.cost = pyo.Objective(expr=-cost, sense=pyo.maximize) if seed % 2 else pyo.Objective(expr=cost)
    m.gates = pyo.Constraint(range(3), rule=lambda m, i: m.x[i] <= 3 * m.on[i])
    m.band = pyo.Constraint(expr=(-1, affine(everything) + m.miss, 2))
    m.balance = pyo.Constraint(expr=affine(everything) == 0)
    return m


@pytest.mark.parametrize("seed", range(12))
def test_seeded_models_agree_with_scip(seed, tmp_path):
    model, scip = seeded_model(seed), pyscipopt.Model()
    model.write(str(tmp_path / "model.nl"))
    scip.hideOutput()
    scip.readProblem(str(tmp_path / "model.nl"))
    scip.optimize()
    assert solve(model, symbolic_solver_labels=seed % 3 == 0).termination_condition == "optimal"
    assert model.cost() == pytest.approx(scip.getObjVal(), abs=1e-4)


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_duals_are_rates_in_the_models_own_sense(sense):
    m, sign = pyo.ConcreteModel(), 1 if sense == pyo.minimize else -1
    m.x, m.y = pyo.Var(), pyo.Var(bounds=(1, 5))
    m.cost = pyo.Objective(expr=sign * ((m.x - 5) ** 2 + 3 * m.y), sense=sense)
    m.cap = pyo.Constraint(expr=m.x <= 2)
    m.dual, m.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT), pyo.Suffix(direction=pyo.Suffix.IMPORT)
    solve(m)
    assert (m.dual[m.cap], m.rc[m.x], m.rc[m.y]) == pytest.approx((-6 * sign, 0, 3 * sign))


def test_sets_carry_over():
    m = pyo.ConcreteModel()
    m.x, m.y, m.z = pyo.Var(bounds=(0, 3)), pyo.Var(), pyo.Var(range(3), bounds=(0, 1))
    m.curve = pyo.Piecewise(m.y, m.x, pw_pts=[0, 1, 2, 3], f_rule=[0, 4, 1, 3], pw_constr_type="EQ", pw_repn="SOS2")
    m.one = pyo.SOSConstraint(var=m.z, sos=1)
    m.at = pyo.Constraint(expr=m.x == 1.5)
    m.cost = pyo.Objective(expr=m.y - m.z[0] - 2 * m.z[1] - m.z[2])
    solve(m)
    assert m.cost() == pytest.approx(2.5 - 2)


def test_statuses_starts_and_refusals(caplog):
    m = pyo.ConcreteModel()
    m.n = pyo.Var(domain=pyo.Integers, initialize=7)
    m.cost, m.least = pyo.Objective(expr=m.n), pyo.Constraint(expr=2 * m.n >= 1)
    assert solve(m, options={"time_limit": 1e-12}).termination_condition == "maxIterations"
    assert "objective 7" in solve(m, options={"time_limit": 1e-12}).message
    m.most = pyo.Constraint(expr=2 * m.n <= 1.5)
    assert solve(m, load_solutions=False).termination_condition == "infeasible"
    m.least.deactivate()
    assert solve(m, load_solutions=False).termination_condition == "unbounded"
    m.wave = pyo.Constraint(expr=pyo.sin(m.n) <= 0)
    with pytest.raises(ApplicationError):
        solve(m, symbolic_solver_labels=True)
    assert 'constraint "wave" has sin of "n"' in " ".join(caplog.text.split())

import linopy
import numpy as np
import pandas as pd
import pypsa
import pytest

import miqp

miqp.linopy.register()


def test_registering_keeps_the_default_solver():
    miqp.linopy.register()
    assert list(linopy.available_solvers).count("miqp") == 1 and linopy.available_solvers[-1] == "miqp"


def masked_model(sense):
    m, items = linopy.Model(), pd.Index(list("abcd"), name="item")
    x = m.add_variables(0, 10, coords=[items], name="x", mask=pd.Series([True, False, True, True], items))
    m.add_constraints(x.sum() == 7, name="total")
    m.add_constraints(x.sel(item=["a", "d"]) <= 2, name="caps")
    cost = (x.sel(item=["a", "c", "d"]) ** 2).sum() + x.sel(item="c", drop=True)
    m.add_objective(cost if sense == "min" else -cost, sense=sense)
    return m


@pytest.mark.parametrize("sense", ["min", "max"])
@pytest.mark.parametrize("way", [{}, {"explicit_coordinate_names": True}, {"io_api": "mps"}])
def test_values_and_duals_reach_their_labels(sense, way):
    m, sign = masked_model(sense), 1 if sense == "min" else -1
    assert m.solve(solver_name="miqp", **way) == ("ok", "optimal")
    assert m.objective.value == pytest.approx(20 * sign)
    assert m.solution.x.values == pytest.approx([2, np.nan, 3, 2], nan_ok=True)
    assert float(m.constraints["total"].dual) == pytest.approx(7 * sign)
    assert m.constraints["caps"].dual.values == pytest.approx([-3 * sign] * 2)


def test_sets_indicators_and_semi_continuous_variables(tmp_path):
    m = linopy.Model()
    w = m.add_variables(0, 1, coords=[pd.RangeIndex(3, name="i")], name="w")
    on, s = m.add_variables(binary=True, name="on"), m.add_variables(2, 5, semi_continuous=True, name="s")
    m.add_sos_constraints(w, sos_type=1, sos_dim="i")
    m.add_indicator_constraints(on, 1, 1 * s, "<=", 1)
    m.add_constraints(w.sum() <= 0.5, name="half")
    m.add_objective(w.sum() + 9 * on + s, sense="max")
    m.solve(solver_name="miqp", fixed_duals=True, log_fn=tmp_path / "log")
    assert (m.objective.value, float(m.constraints["half"].dual)) == pytest.approx((9.5, 1))
    assert "optimal" in (tmp_path / "log").read_text()


def test_statuses():
    m = masked_model("min")
    assert m.solve(solver_name="miqp", time_limit=0) == ("warning", "time_limit")
    m.add_constraints(m.variables["x"].sum() >= 8)
    assert m.solve(solver_name="miqp") == ("warning", "infeasible")


def network():
    n, rng = pypsa.Network(snapshots=range(8)), np.random.default_rng(0)
    n.add("Carrier", "AC")
    n.add("Bus", ["north", "south"], carrier="AC")
    n.add("Line", "tie", bus0="north", bus1="south", x=0.1, r=0.01, s_nom=60, carrier="AC")
    n.add("Load", "town", bus="south", p_set=rng.uniform(20, 140, 8))
    committed = dict(committable=True, p_min_pu=0.4, min_up_time=2, start_up_cost=150, up_time_before=0)
    n.add("Generator", "coal", bus="north", p_nom=100, marginal_cost=12, **committed)
    n.add("Generator", "gas", bus="south", p_nom=70, marginal_cost=40, **committed)
    n.add("Generator", "diesel", bus="south", p_nom=90, marginal_cost=95)
    n.add("StorageUnit", "battery", bus="south", p_nom=10, max_hours=2, efficiency_store=0.9)
    return n


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_unit_commitment_agrees_with_highs():
    ours, theirs = network(), network()
    assert ours.optimize(solver_name="miqp", log_to_console=False) == ("ok", "optimal")
    theirs.optimize(solver_name="highs", solver_options={"mip_rel_gap": 1e-9})
    assert ours.objective == pytest.approx(theirs.objective, rel=1e-6)

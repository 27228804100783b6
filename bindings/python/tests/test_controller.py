import json
import pickle
import runpy

import control
import numpy as np
import pytest
import scipy.signal
import scipy.sparse
import yaml

import miqp

# With one stage, the best input is (reference - x - d + last input) / 3.
ONE_STAGE = {
    "horizon": 1,
    "states": {"x": {"weight": 1, "max": 100}},
    "inputs": {"u": {"weight": 1, "min": -50, "rate": {"weight": 1}}},
    "disturbances": {"d": {"value": 0}},
    "dynamics": {"time": "discrete", "varying": True, "A": 1, "B": 1, "Bd": 1},
}


@pytest.mark.parametrize("name", ["cartpole", "pwa", "obstacle", "vehicle", "platoon", "lanechange"])
@pytest.mark.parametrize("as_dict", [False, True])
def test_steps_equal_the_command_lines(name, as_dict, root, command_line):
    path = root / f"instances/mpc/{name}.yaml"
    controller = miqp.Controller(yaml.safe_load(path.read_text()) if as_dict else path)
    steps = command_line("mpc", "simulate", path, "--steps", 5, "--json")
    assert dict(zip(controller.state_names, controller.initial_state)) == steps[0]["state"]
    for expected in steps:
        plan = controller.step(dict(sorted(expected["state"].items())))
        assert (plan.status, plan.objective, plan.nodes) == tuple(expected[k] for k in ("status", "objective", "nodes"))
        assert dict(zip(controller.input_names, plan.input)) == expected["input"]
        for signal, value in {**expected.get("auxiliary", {}), **expected.get("output", {})}.items():
            assert plan[signal][0] == value
        assert {switch: modes[0] or modes[1] for switch, modes in plan.modes.items()} == expected.get("mode", {})


def test_a_plan_has_its_trajectories_for_good(root):
    controller = miqp.Controller(str(root / "instances/mpc/cartpole.yaml"))
    plan = controller.step([0, 0, 1, 0])
    controller.step(np.zeros(4))
    controller.close()
    plan = pickle.loads(pickle.dumps(plan))
    assert (controller.horizon, controller.sample_time) == (20, 0.05)
    assert [a.shape for a in (plan.states, plan.inputs, plan.auxiliaries, plan.outputs)] == [
        (21, 4), (20, 1), (20, 6), (21, 4),
    ]  # fmt: skip
    assert np.diff(plan["position"]) == pytest.approx(0.05 * plan["speed"][:-1], abs=1e-6)
    assert plan.objective == pytest.approx(26.70278723) and "optimal" in repr(plan)
    assert "speed" in plan and "torque" not in plan and len({name: plan[name] for name in plan}) == 4 + 1 + 6 + 4
    with pytest.raises(KeyError, match="torque"):
        plan["torque"]


@pytest.mark.parametrize(
    "data, expected",
    [
        ({}, -2),
        ({"last_input": [9]}, 1),
        ({"last_input": {"u": np.float32(9)}}, 1),
        ({"references": {"x": 15}}, 3),
        ({"disturbances": {"d": np.array([3, 1000])}}, -3),
        ({"history": {"u": [9, 0]}}, 1),
        ({"dynamics": {"A": 2, "B": None, "offset": [3]}}, -5),
        ({"dynamics": [{"A": 2}, {"A": 100}]}, -4),
        ({"dynamics": {"Bd": [[3]]}, "disturbances": {"d": 2}}, -4),
    ],
)
def test_the_data_of_a_step_apply_to_it_alone(data, expected):
    controller = miqp.Controller(ONE_STAGE)
    assert controller.step(6, **data).input == pytest.approx([expected])
    assert controller.step(6).input == pytest.approx([(expected - 6) / 3])
    controller.reset()
    assert controller.step(6).input == pytest.approx([-2])


@pytest.mark.parametrize(
    "data, message",
    [
        ({"state": [1, 2]}, "state has 2 entries, but there are 1 states"),
        ({"state": [np.nan]}, 'state "x"'),
        ({"state": {"y": 1}}, "state has 'y'; the plant's states are x"),
        ({"state": {}}, "state lacks 'x'"),
        ({"last_input": [np.inf]}, 'input "u"'),
        ({"references": {"y": 1}}, 'reference for "y"'),
        ({"references": {"x": []}}, "references.x has no values"),
        ({"references": {"x": np.eye(2)}}, "references.x must be a vector"),
        ({"references": [1]}, "references must be a dict"),
        ({"disturbances": {"d": np.nan}}, 'disturbance for "d"'),
        ({"history": {"y": 1}}, 'history of "y"'),
        ({"dynamics": {"C": 1}}, "dynamics has 'C'"),
        ({"dynamics": {"A": np.eye(2)}}, r"dynamics.A has shape \(2, 2\)"),
        ({"dynamics": {"A": np.nan}}, "A of stage 0"),
        ({"dynamics": [{"A": 1}, {"C": None}]}, "dynamics has 'C'"),
        ({"dynamics": [{}, {"A": np.eye(2)}]}, "dynamics.A has shape"),
        ({"dynamics": np.eye(2)}, "dynamics must be a dict"),
    ],
)
def test_a_refused_step_leaves_no_trace(data, message):
    controller = miqp.Controller(ONE_STAGE)
    with pytest.raises((ValueError, TypeError), match=message):
        controller.step(**{"state": 1, "references": {"x": 50}, **data})
    assert controller.step(6).input == pytest.approx([-2])


def test_a_step_without_a_plan():
    controller = miqp.Controller(ONE_STAGE)
    with pytest.raises(ValueError, match="nothing to explain"):
        controller.explain()
    plan = controller.step(1000, disturbances={"d": 2})
    assert (plan.status, plan.objective) == ("infeasible", np.inf)
    assert all(part is None for part in (plan.input, plan.states, plan.modes, plan["x"]))
    assert plan["d"].tolist() == [2, 2]
    assert sorted(line.split(",")[0] for line in controller.explain()) == ["u >= -50", "x <= 100"]


@pytest.mark.parametrize("by_stage", [False, True])
def test_the_plan_follows_the_dynamics_of_each_stage(by_stage):
    rng = np.random.default_rng(0)
    A, B, offset = rng.normal(size=(4, 3, 3)), rng.normal(size=(2, 3, 2)), rng.normal(size=3)
    nominal = {"time": "discrete", "varying": True, "A": np.eye(3), "B": np.ones((3, 2))}
    plant = {"horizon": 4, "states": list("xyz"), "inputs": list("uv"), "dynamics": nominal, "Q": 1, "R": 1}
    stages = [{"A": A[k], "B": B[min(k, 1)], "offset": offset[:, None]} for k in range(4)]
    dynamics = stages if by_stage else {"A": np.asfortranarray(A), "B": B, "offset": offset}
    plan = miqp.Controller(plant).step([1, 2, 3], dynamics=dynamics)
    for k, stage in enumerate(stages):
        assert plan.states[k + 1] == pytest.approx(stage["A"] @ plan.states[k] + stage["B"] @ plan.inputs[k] + offset)


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_matrix])
def test_what_a_stage_leaves_out_is_the_plants_own(form):
    rng = np.random.default_rng(0)
    A, B = rng.normal(size=(3, 2, 2)), rng.normal(size=(2, 2, 1))
    nominal = {"time": "discrete", "varying": True, "A": A[0], "B": B[0]}
    controller = miqp.Controller(
        {"horizon": 5, "states": list("xy"), "inputs": ["u"], "dynamics": nominal, "Q": 1, "R": 1}
    )
    stages = [{"A": form(A[1]), "Bz": None}, {"Bd": np.empty((2, 0))}, {"A": form(A[2]), "B": None}, {"B": form(B[1])}]
    for dynamics, of_A, of_B in (
        (stages, [1, 0, 2, 0, 0], [0, 0, 0, 1, 1]),
        ({"A": [form(A[2]), form(A[1])]}, [2, 1, 1, 1, 1], 5 * [0]),
    ):
        plan = controller.step([1, 2], dynamics=dynamics)
        for k, (a, b) in enumerate(zip(of_A, of_B)):
            assert plan.states[k + 1] == pytest.approx(A[a] @ plan.states[k] + B[b] @ plan.inputs[k])


def test_options_reach_the_controller(root):
    path = root / "instances/mpc/satellite.yaml"

    def nodes_of_a_second_step(**options):
        controller = miqp.Controller(path, **options)
        return controller.step(controller.step(controller.initial_state).states[1]).nodes

    assert nodes_of_a_second_step(cold=True) != nodes_of_a_second_step()
    controller = miqp.Controller(path, deadline=1e-9)
    assert controller.step(controller.initial_state + 0.1).status == "time_limit"
    with pytest.raises(ValueError, match="deadline is -1"):
        miqp.Controller(path, deadline=-1)


@pytest.mark.parametrize(
    "change, error, message",
    [
        ({"horizn": 3}, ValueError, "^horizn: unknown key"),
        ({"dynamics": "x+ = y"}, ValueError, "^dynamics"),
        ({"Q": np.array([[np.nan]])}, ValueError, r"^Q\[0\]\[0\]: NaN"),
        ({"states": {"x": {"reference": np.sin}}}, TypeError, "^states.x.reference: a plant cannot hold"),
        ({"version": 99}, ValueError, "^version"),
    ],
)
def test_a_bad_plant_is_refused_by_its_field(change, error, message):
    with pytest.raises(error, match=message):
        miqp.Controller({**ONE_STAGE, **change})


A, B = np.array([[1, 0.1], [0, 0.9]]), np.array([[0.005], [0.1]])
Q, R, STATE = np.diag([2.0, 1]), np.array([[0.1]]), np.array([1, -0.5])


def regulator(A, B):
    return -control.dlqr(A, B, Q, R)[0] @ STATE


def test_a_dict_may_hold_numpy_and_keeps_its_order():
    plant = {
        "horizon": np.int64(5),
        "states": {"z": {"min": -np.inf, "reference": np.zeros(3)}, "a": {"max": np.float32(50)}},
        "inputs": ("u",),
        "dynamics": {"time": "discrete", "A": scipy.sparse.csr_matrix(A), "B": np.asfortranarray(B)},
        "Q": Q.astype(int),
        "R": R,
        "terminal": {"weight": "riccati"},
    }
    assert miqp.Controller(plant).step(STATE).input == pytest.approx(regulator(A, B))


@pytest.mark.parametrize("make", [control.ss, scipy.signal.StateSpace])
def test_a_state_space_system_gives_its_regulator(make, tmp_path):
    keys = dict(Q=Q.tolist(), R=R.tolist(), terminal={"weight": "riccati"})
    C, D = [[1, -2e-7]], [[0.5]]
    plant = miqp.plant_from_state_space(make(A, B, C, D, dt=0.1), 5, **keys)
    controller = miqp.Controller(plant)
    plan = controller.step(STATE)
    assert (controller.state_names, controller.sample_time) == (("x0", "x1"), 0.1)
    assert plan.input == pytest.approx(regulator(A, B))
    assert plan.outputs[0] == pytest.approx(C @ STATE + D @ plan.input, rel=1e-12)

    sampled = control.ss(A, B, C, D).sample(0.2)
    plant = miqp.plant_from_state_space(make(A, B, C, D), 5, sample_time=0.2, **keys)
    for dump in (json.dumps, yaml.safe_dump):
        (tmp_path / "plant").write_text(dump(plant))
        assert miqp.Controller(tmp_path / "plant").step(STATE).input == pytest.approx(regulator(sampled.A, sampled.B))


def test_a_systems_labels_name_its_signals():
    system = control.ss(1, [[2, 1]], 1, 0, True, states=["level"], inputs=["rain", "pump[0]"], outputs=["level"])
    plant = miqp.plant_from_state_space(
        system,
        1,
        inputs={"pump[0]": {"type": "integer", "min": -9, "max": 9}},
        outputs={"level": {"weight": 1}},
        disturbances={"rain": {"value": 1}},
    )
    controller = miqp.Controller(plant)
    assert (controller.input_names, controller.disturbance_names) == (("pump0",), ("rain",))
    assert controller.step([3.2]).input == [-5]


@pytest.mark.parametrize(
    "system, keys, message",
    [
        (control.ss(1, 1, 1, 0), {}, "sample_time is needed"),
        (control.ss(1, 1, 1, 0, None), {}, "either time base"),
        (control.ss(1, 1, 1, 0, 0.1), {"sample_time": 0.2}, "dt = 0.1"),
        (control.ss(1, 1, 1, 0, 0.1), {"states": {"y": {}}}, "states has 'y', which is not one of x0"),
        (control.ss(1, 1, 1, 0, 0.1), {"disturbances": {"d": {}}}, "disturbances has 'd', which is not one of u0"),
        (control.tf(1, [1, 1]), {}, "must be a StateSpace"),
    ],
)
def test_a_doubtful_system_is_refused(system, keys, message):
    with pytest.raises((ValueError, TypeError), match=message):
        miqp.plant_from_state_space(system, 5, **keys)


def test_a_system_is_not_yet_a_plant():
    with pytest.raises(TypeError, match="plant must be a path or a dict.*plant_from_state_space"):
        miqp.Controller(control.ss(1, 1, 1, 0))


def test_the_example_holds_its_nonlinear_plant(root, tmp_path):
    example = runpy.run_path(str(root / "bindings/python/examples/tanks.py"))
    run = example["closed_loop"]()
    settled = np.r_[35:45, 112:119, 170:180]
    assert run[settled, 1] == pytest.approx(example["target"](settled), abs=0.05)
    assert run[:, 0].max() < example["BRIM"] + 0.005
    example["draw"](run, tmp_path / "tanks.png")
    assert (tmp_path / "tanks.png").stat().st_size > 0

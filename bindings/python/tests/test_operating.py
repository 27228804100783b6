import pickle
import subprocess

import numpy as np
import pandas as pd
import pytest

import miqp

# With one stage, the best u is -gain x / (1 + gain²).
SENSED = {
    "horizon": 1,
    "parameters": {"gain": 1, "scale": [1, 1]},
    "states": {"x": {"weight": 1, "max": 50}, "y": None},
    "inputs": {"u": {"weight": 1, "min": -9, "max": 9, "safe": -7}, "v": {"weight": 1}},
    "measurements": {"a": {"equals": "scale1*x"}, "b": {"equals": "scale2*y"}},
    "dynamics": ["x+ = x + gain*u", "y+ = y + v"],
}


@pytest.mark.parametrize(
    "missing_a", [{"b": 3}, {"a": None, "b": 3}, [None, 3], np.array([np.nan, 3]), pd.Series({"b": 3})]
)
def test_a_missing_reading_is_predicted(missing_a):
    controller = miqp.Controller(SENSED)
    assert controller.step(measurement=pd.Series({"b": 1, "a": 4})).state == pytest.approx([4, 1])
    assert controller.step(measurement=missing_a).state == pytest.approx([2, 3])


def test_bad_measurements_are_refused_and_not_counted(root):
    controller = miqp.Controller(SENSED)
    for given, cause in (
        (dict(measurement={"c": 1}), "has 'c'; the plant's measurements are a, b"),
        (dict(measurement=1), "1 entries, but there are 2"),
        (dict(measurement=[1, 2], state=[1, 2]), "not both"),
        ({}, "measurement or state"),
    ):
        with pytest.raises(ValueError, match=cause):
            controller.step(**given)
    assert controller.steps == 0
    with pytest.raises(ValueError, match="no measurements"):
        miqp.Controller(root / "instances/mpc/pwa.yaml").step(measurement=[1, 2])


def test_parameters_replace_the_plants():
    plan = miqp.Controller(SENSED, parameters={"gain": 2, "scale": [10, 2]}).step(measurement=[50, 6])
    assert plan.state == pytest.approx([5, 3]) and plan.input[0] == pytest.approx(-2)
    for parameters, cause in (({"gian": 2}, 'no parameter "gian"'), ({"gain": np.nan}, "must be finite")):
        with pytest.raises(ValueError, match=cause):
            miqp.Controller(SENSED, parameters=parameters)


def test_the_safe_input_comes_without_a_plan():
    controller = miqp.Controller(SENSED)
    plan = pickle.loads(pickle.dumps(controller.step([1000, 0])))
    assert (plan.status, plan.safe, plan.input[0], plan.state[0]) == ("infeasible", True, -7, 1000)
    assert plan.states is None and plan["u"] is None and plan.modes is None and "safe=True" in repr(plan)
    assert not controller.step([1, 0]).safe


def test_a_restored_controller_goes_on_as_the_first_would():
    first, second = miqp.Controller(SENSED), miqp.Controller(SENSED)
    first.step(measurement=[8, 1])
    with pytest.raises(ValueError, match="memory"):
        second.restore(first.save()[:-9])
    second.restore(first.save())
    assert second.steps == 1
    assert second.step(measurement={}).input == pytest.approx(first.step(measurement={}).input)


def test_the_deadline_can_change_between_steps(root):
    controller = miqp.Controller(root / "instances/mpc/cartpole.yaml")
    assert controller.deadline is None
    controller.deadline = 0
    assert controller.step([0, 0, 1, 0]).status == "time_limit"
    controller.deadline = 60
    assert (controller.step([0, 0, 1, 0]).status, controller.deadline) == ("optimal", 60)
    with pytest.raises(ValueError, match="deadline is -1"):
        controller.deadline = -1


@pytest.mark.parametrize(
    "start", [[[1, 0], [0, 2]], {"v": [0, 2], "u": [1, 0, 0]}, pd.DataFrame({"v": [0, 2], "u": [1, 0]})]
)
def test_with_no_time_the_first_step_returns_the_starting_plan(start):
    whole = {"type": "integer", "min": -3, "max": 3, "weight": 1}
    plant = {**SENSED, "horizon": 3, "inputs": {"u": whole, "v": whole}}
    plan = miqp.Controller(plant, start=start, setup_time=0, deadline=0).step([0, 0])
    assert plan.inputs.tolist() == [[1, 0], [0, 2], [0, 2]]
    with pytest.raises(ValueError, match="a column for each of u, v"):
        miqp.Controller(plant, start=[1, 2, 3, 4])


@pytest.mark.filterwarnings("error")
def test_a_steps_warning_is_given_once():
    controller = miqp.Controller({**SENSED, "disturbances": ["load"], "dynamics": ["x+ = x + u + load", "y+ = v"]})
    with pytest.warns(miqp.ModelWarning, match="load"):
        controller.step([0, 0])
    controller.step([0, 0])


def test_codegen_writes_what_the_command_does(root, program, tmp_path):
    plant = root / "instances/mpc/obstacle.yaml"
    command = [program, "mpc", "codegen", plant, "-o", tmp_path / "theirs", "--name", "car", "--float", "--no-replay"]
    subprocess.run(command, check=True, capture_output=True)
    code = miqp.codegen(plant, tmp_path / "new" / "ours", name="car", single_precision=True)
    ours, theirs = ({p.name: p.read_text() for p in (tmp_path / name).iterdir()} for name in ("new/ours", "theirs"))
    assert ours == theirs == code.files and code.name == "car" and code.flash > 1000 < code.ram

    plain = {key: value for key, value in SENSED.items() if key != "measurements"}
    assert miqp.codegen(plain, parameters={"gain": 2}).files != miqp.codegen(plain).files
    with pytest.raises(ValueError, match="the name"):
        miqp.codegen(plain, name="not a name")

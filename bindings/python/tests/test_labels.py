import numpy as np
import pandas as pd
import pytest

import miqp

pytestmark = pytest.mark.filterwarnings("error")

X, U = ["position", "speed"], ["push", "pull"]
A = pd.DataFrame([[1, 0.5], [0, 0.9]], X, X)
B = pd.DataFrame([[0.1, 0], [1, -2]], X, U)
Q = pd.DataFrame([[3, 0.2], [0.2, 1]], X, X)
OFFSET = pd.Series([0.3, -0.1], X)


def cart(convert):
    return miqp.Controller(
        {
            "horizon": 3,
            "states": dict.fromkeys(X),
            "inputs": dict.fromkeys(U, {"weight": 1, "rate": {"weight": 1}}),
            "Q": convert(Q),
            "dynamics": dict(time="discrete", varying=True, A=convert(A), B=convert(B), offset=convert(OFFSET)),
        }
    )


def backwards(value):
    return value.iloc[::-1] if value.ndim == 1 else value.iloc[::-1, ::-1]


def test_a_state_is_read_by_its_labels(root):
    controller = miqp.Controller(root / "instances/mpc/cartpole.yaml")
    state = pd.Series([0.1, 0, 0.4, -0.2], controller.state_names)

    def force(given):
        controller.reset()
        return controller.step(given).input.item()

    want = force(state.to_dict())
    for given in (state, backwards(state), backwards(state).to_frame(), backwards(state).to_frame().T):
        assert force(given) == want
    assert force(pd.Series(state.values, [3, 2, 1, 0])) == want
    with pytest.warns(miqp.ModelWarning, match="label 'a', so it is read by position"):
        assert force(pd.Series(state.values, list("abcd"))) == want
    with pytest.raises(ValueError, match="label 'place', and the others are in another order"):
        force(backwards(state).rename({"position": "place"}))


@pytest.mark.parametrize("in_stages", [False, True])
def test_a_plants_matrices_and_a_steps_data_are_read_by_their_labels(in_stages):
    def inputs(convert):
        dynamics = {"A": convert(2 * A), "B": convert(-B), "offset": convert(3 * OFFSET)}
        controller, state = cart(convert), convert(pd.Series([1, -2], X))
        first = controller.step(state, last_input=convert(pd.Series([4, 0], U)))
        return np.hstack([first.inputs, controller.step(state, dynamics=[dynamics] if in_stages else dynamics).inputs])

    assert inputs(backwards) == pytest.approx(inputs(np.asarray))


def test_a_frame_of_forecasts_is_read_by_its_columns():
    frame = pd.DataFrame({"speed": [1, 2], "position": [5, 3]}, pd.date_range("2030", periods=2))
    plans = [cart(np.asarray).step([0, 0], references=given) for given in (frame, frame.to_dict("list"))]
    assert plans[0].inputs == pytest.approx(plans[1].inputs)


def test_a_problems_arguments_are_matched_by_their_labels():
    x, rows = ["a", "b", "c"], ["budget", "floor"]
    H = pd.DataFrame([[2, 1, 0], [1, 4, 0], [0, 0, 6]], x, x)
    others = dict(
        f=pd.Series([-9, -3, -20], x), A=pd.DataFrame([[1, 2, 3], [0, 1, 0]], rows, x),
        row_lower=pd.Series([-9, 0.4], rows), row_upper=pd.Series([8, 9], rows), lower=pd.Series([0, 0, 1], x),
        upper=pd.Series([2.5, 9, 9], x), integers=pd.Series([False, False, True], x),
    )  # fmt: skip
    want = miqp.solve(H.values, **{name: value.values for name, value in others.items()}).x
    for name, value in others.items():
        assert miqp.solve(H, **{**others, name: backwards(value)}).x == pytest.approx(want), name
    solver = miqp.Solver(backwards(H).iloc[::-1], **others)
    assert solver.variable_names == ("c", "b", "a") and solver.row_names == tuple(rows)
    solver.update(f=others["f"])
    assert solver.solve(pd.Series(want, x)).x == pytest.approx(want[::-1])


def test_a_files_names_order_the_labels(root):
    solver = miqp.read(root / "instances/dispatch.lp")
    f = pd.Series(np.arange(len(solver.f)), solver.variable_names)
    solver.update(f=backwards(f))
    assert solver.f.tolist() == f.tolist()

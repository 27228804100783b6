import threading

import numpy as np
import pytest

import miqp


@pytest.mark.parametrize("threads", [1, 2])
def test_the_callback_runs_on_the_callers_thread_and_can_stop_the_solve(endless, threads):
    seen = []

    def watch(progress):
        seen.append((progress, threading.get_ident()))
        return np.bool_(len(seen) == 3) if len(seen) > 1 else 7  # Only True stops it.

    result = miqp.solve(**endless, progress=watch, threads=threads)
    assert result.status == "interrupted" and len(seen) >= 3
    assert {thread for _, thread in seen} == {threading.get_ident()}
    improved = [progress.objective for progress, _ in seen if progress.improved]
    assert improved == sorted(improved, reverse=True) and result.objective == pytest.approx(improved[-1])
    assert all(progress.bound <= progress.objective and progress.seconds > 0 for progress, _ in seen)


@pytest.mark.parametrize("failure", [ZeroDivisionError, KeyboardInterrupt])
def test_an_exception_ends_the_solve_and_spoils_nothing(endless, failure):
    def fail(_):
        raise failure

    solver = miqp.Solver(**endless, progress=fail)
    with pytest.raises(failure):
        solver.solve()
    assert solver.last_result.status == "interrupted" and solver.last_result.x is not None
    for misuse in (solver.solve, lambda: solver.update(constant=1), lambda: solver.update(progress=None)):
        solver.reset()
        solver.update(progress=lambda _, misuse=misuse: misuse())
        with pytest.raises(RuntimeError):
            solver.solve()
    solver.update(progress=None, node_limit=50)
    assert solver.solve().status == "node_limit"


def test_refusals_reach_the_caller():
    with pytest.raises(miqp.NonconvexError, match="H: "):
        miqp.solve([[-1]], [0], progress=print)
    with pytest.raises(TypeError, match="progress must be a function"):
        miqp.solve([[1]], [0], progress=True)

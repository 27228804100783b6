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


def test_ctrl_c_ends_a_watched_solve(run_script):
    printed = run_script("""
        import os, signal, threading
        import numpy as np
        import miqp

        signal.signal(signal.SIGINT, signal.default_int_handler)
        A = np.random.default_rng(0).integers(0, 100, (8, 70)).astype(float)
        b = A.sum(axis=1) // 2
        press = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
        solver = miqp.Solver(2 * A.T @ A, -2 * A.T @ b, lower=0, upper=1, integers=range(70), gap=0, constant=b @ b + 1)
        solver.update(progress=lambda _: press.ident or press.start())
        try:
            solver.solve()
        except KeyboardInterrupt:
            print(solver.last_result.status)
    """)
    assert printed == "interrupted\n"

"""Threads, signals, forks and memory."""

import pickle
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import miqp


def sequence_of_solves(root):
    solver = miqp.read(root / "instances/dispatch.lp", threads=1)
    controller = miqp.Controller(root / "instances/mpc/pwa.yaml")
    f, state, found = solver.f, controller.initial_state, []
    for k in range(20):
        solver.update(f=f * (1 + k / 10))
        plan = controller.step(state)
        state = plan.states[1]
        found.append((solver.solve().x.tolist(), plan.objective, plan.input.tolist()))
    return found


def test_eight_threads_agree_with_one(root):
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(sequence_of_solves, 8 * [root])) == 8 * [sequence_of_solves(root)]


def test_threads_that_share_a_solver_take_turns():
    solver = miqp.Solver(np.eye(40), np.ones(40))

    def work(k):
        for _ in range(500):
            solver.update(f=np.full(40, float(k)))
            x = solver.solve().x
            assert (x == x[0]).all()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))


def test_python_runs_during_a_solve_and_can_interrupt_it(endless):
    solver = miqp.Solver(**endless, threads=1, time_limit=60)
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solver.solve)
        while not running.done():
            time.sleep(0.05)
            solver.interrupt()
    assert running.result().status == "interrupted"
    solver.interrupt()
    solver.update(node_limit=10)
    assert solver.solve().status == "node_limit"


def test_closing_ends_a_solve(endless):
    solver = miqp.Solver(**endless, time_limit=60)
    threading.Timer(0.5, solver.close).start()
    assert solver.solve().status == "interrupted"


@pytest.fixture
def with_endless(run_script, endless, tmp_path):
    (tmp_path / "endless").write_bytes(pickle.dumps(endless))
    preamble = """
        import os, pickle, signal, threading, time, miqp
        signal.signal(signal.SIGINT, signal.default_int_handler)
        endless = pickle.load(open("endless", "rb"))
        miqp.solve(1, 1)
        def press_after(work):
            while time.process_time() < work:  # On a busy machine, the clock says nothing of the solve.
                time.sleep(0.01)
            os.kill(os.getpid(), signal.SIGINT)
        def press_ctrl_c_soon():
            threading.Thread(target=press_after, args=(time.process_time() + 0.2,), daemon=True).start()
    """
    return lambda source: run_script(preamble + source).split()


def test_ctrl_c_interrupts_and_keeps_the_best_point(with_endless):
    assert with_endless("""
        solver = miqp.Solver(**endless)
        for solve in (lambda: miqp.solve(**endless), lambda: solver.solve(70 * [0]), solver.solve):
            press_ctrl_c_soon()
            try:
                solve()
            except KeyboardInterrupt:
                print("raised")
        print(solver.last_result.status, len(solver.last_result.x))
        solver.update(time_limit=0.1)
        print(solver.solve().status)
        try:
            press_after(0)
            time.sleep(60)
        except KeyboardInterrupt:
            print("raised")
    """) == ["raised", "raised", "raised", "interrupted", "70", "time_limit", "raised"]


def test_the_programs_own_choice_for_ctrl_c_is_kept(with_endless):
    assert with_endless("""
        signal.signal(signal.SIGINT, lambda *_: print("handled"))
        press_ctrl_c_soon()
        print(miqp.solve(**endless).status)
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        press_ctrl_c_soon()
        print(miqp.solve(**endless, time_limit=1).status)
    """) == ["handled", "interrupted", "time_limit"]


def test_multiprocessing_works_or_says_why_not(run_script):
    assert run_script("""
        import multiprocessing, miqp

        def fresh(k):
            return miqp.solve(2, -2 * k)

        def inherited(_):
            return solver.solve()

        def attempt(method, work):
            with multiprocessing.get_context(method).Pool(2) as pool:
                try:
                    print(*(round(result.x[0]) for result in pool.map(work, [1, 2])))
                except RuntimeError as error:
                    print("refused" if 'get_context("spawn")' in str(error) else error)

        if __name__ == "__main__":
            attempt("fork", fresh)
            solver = miqp.Solver(2, -6)
            solver.solve()
            attempt("fork", fresh)
            attempt("fork", inherited)
            attempt("spawn", fresh)
            attempt("forkserver", fresh)
            print(solver.solve().status)
    """).splitlines() == ["1 2", "refused", "refused", "1 2", "1 2", "optimal"]


def test_a_fork_during_another_threads_solve_does_not_hang(with_endless):
    assert with_endless("""
        solver = miqp.Solver(**endless)
        threading.Thread(target=solver.solve, daemon=True).start()
        time.sleep(0.3)
        if os.fork() == 0:
            for call in (solver.solve, solver.reset, solver.interrupt, solver.update):
                try:
                    call()
                except RuntimeError:
                    print("refused")
            solver.close()
            raise SystemExit
        print(os.wait()[1])
    """) == ["refused", "refused", "refused", "refused", "0"]


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_memory_is_flat_over_100000_calls(run_script):
    growth = run_script("""
        import miqp, os
        import numpy as np

        def resident():
            return int(open("/proc/self/statm").read().split()[1]) * os.sysconf("SC_PAGE_SIZE")

        H, f = np.eye(2), np.ones(2)
        solver = miqp.Solver(H, f, integers=[0])
        plant = dict(horizon=3, states={"x": {"weight": 1}}, inputs={"u": {"weight": 1}}, dynamics="x+ = x + u")
        controller = miqp.Controller(plant)

        def calls(count):
            for k in range(count):
                if k % 4 == 0:
                    miqp.solve(H, f)
                solver.update(f=f * (k % 7))
                solver.solve()
                controller.step([k % 5], references={"x": [1, 2]})
                try:
                    controller.step([np.nan])
                except ValueError:
                    pass

        calls(10_000)
        before = resident()
        calls(100_000)
        print(resident() - before)
    """)
    # Go's heap moves by 5 MiB as its collector settles. A hundred bytes lost in each round would exceed this.
    assert int(growth) < 9 << 20

"""Measures what a call costs through Python and through `miqp mpc serve`, beyond the same call in Go.

    python bindings/overhead/overhead.py [ROUNDS]

It needs Go, and the miqp package installed. The fronts take turns, ROUNDS times, on the same 50 calls. A call's
time is its least over the rounds, which leaves out other processes, and the table has medians over the calls.
"In all" is the difference from Go. "Outside the solver" leaves out the time that the solver reports as its own,
which is the larger part and the noisier. No time is judged, but the run fails if the fronts' objectives differ.
"""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from time import perf_counter

import miqp
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
CALLS = 50

# For each call: its wall time, the solver's own time, and the objective.
Timings = Sequence[Sequence[float]]


class Pipe:
    """A program that answers each line with a line."""

    def __init__(self, stack: ExitStack, *command: str | Path) -> None:
        process = stack.enter_context(subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE))
        assert process.stdin is not None and process.stdout is not None
        self.requests, self.answers = process.stdin, process.stdout

    def ask(self, line: bytes) -> bytes:
        self.requests.write(line)
        self.requests.flush()
        return self.answers.readline()


def as_line(value: object) -> bytes:
    return json.dumps(value).encode() + b"\n"


def in_go(go: Pipe, **job: object) -> Timings:
    return json.loads(go.ask(as_line(job)))


def python_steps(path: Path, states: list[np.ndarray]) -> Timings:
    """Like the Go side, it makes its own controller and times a second pass."""
    controller, timings = miqp.Controller(path), []
    for _ in range(2):
        controller.reset()
        for state in states:
            start = perf_counter()
            plan = controller.step(state)
            applied = plan.input
            timings.append((perf_counter() - start, plan.solve_seconds, plan.objective))
            assert applied is not None
    return timings[len(states) :]


def served_steps(server: Pipe, lines: list[bytes]) -> Timings:
    """The time is the round trip's, from a line that is ready to the answer's text."""
    timings = []
    for line in lines:
        start = perf_counter()
        text = server.ask(line)
        elapsed, answer = perf_counter() - start, json.loads(text)
        timings.append((elapsed, answer["solve_seconds"], answer["objective"]))
    return timings


def python_solves(path: Path, costs: list[np.ndarray], rows: bool) -> Timings:
    solver, timings = miqp.read(path, threads=1), []
    solver.solve()
    lower, upper = (solver.row_lower, solver.row_upper) if rows else (None, None)
    for _ in range(2):
        solver.reset()
        for f in costs:
            start = perf_counter()
            solver.update(f=f, row_lower=lower, row_upper=upper)
            result = solver.solve()
            x = result.x
            timings.append((perf_counter() - start, result.solve_seconds, result.objective))
            assert x is not None
    return timings[len(costs) :]


def compare(title: str, rounds: int, fronts: dict[str, Callable[[], Timings]]) -> None:
    runs = np.array([[front() for front in fronts.values()] for _ in range(rounds)])
    wall, own, objectives = np.moveaxis(runs, -1, 0)
    if not np.allclose(objectives, objectives[0, 0], rtol=1e-5, atol=1e-8):
        raise SystemExit(f"{title}: the objectives differ")
    wall, outside = 1e6 * wall.min(axis=0), 1e6 * (wall - own).min(axis=0)
    for i, name in list(enumerate(fronts))[1:]:
        in_all, beyond = np.median(wall[i] - wall[0]), np.median(outside[i] - outside[0])
        print(f"| {title} | {np.median(wall[0]):.1f} | {name} | {in_all:.1f} | {beyond:.1f} |", flush=True)


def compare_steps(go: Pipe, program: Path, name: str, rounds: int) -> None:
    path = ROOT / "instances/mpc" / f"{name}.yaml"
    controller = miqp.Controller(path)
    states = [controller.initial_state]
    while len(states) < CALLS:
        predicted = controller.step(states[-1]).states
        assert predicted is not None
        states.append(predicted[1])
    named = [dict(zip(controller.state_names, state, strict=True)) for state in states]
    lines = [as_line({"state": state, "reset": k == 0}) for k, state in enumerate(named)]
    with ExitStack() as stack:
        fronts: dict[str, Callable[[], Timings]] = {
            "Go": partial(in_go, go, Path=str(path), States=np.array(states).tolist()),
            "Python": partial(python_steps, path, states),
            "serve": partial(served_steps, Pipe(stack, program, "mpc", "serve", path), lines),
        }
        compare(f"A step of `{name}`", rounds, fronts)


def compare_solves(go: Pipe, name: str, rows: bool, rounds: int) -> None:
    path = ROOT / "instances" / name
    f, random = miqp.read(path).f, np.random.default_rng(1)
    costs = [f + 0.01 * random.normal(size=len(f)) for _ in range(CALLS)]
    fronts: dict[str, Callable[[], Timings]] = {
        "Go": partial(in_go, go, Path=str(path), Costs=np.array(costs).tolist(), Rows=rows),
        "Python": partial(python_solves, path, costs, rows),
    }
    compare(f"`{name}` with new costs{' and row bounds' if rows else ''}", rounds, fronts)


def main() -> None:
    rounds = int(sys.argv[1]) if len(sys.argv) > 1 else 30
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        subprocess.run(["go", "build", "-o", folder, "./cmd/miqp", "./bindings/overhead"], cwd=ROOT, check=True)
        go = Pipe(stack, Path(folder, "overhead"))
        print("| call | µs in Go | front | µs more, in all | outside the solver |\n|---|--:|---|--:|--:|")
        for plant in ("afti16", "cartpole", "satellite"):
            compare_steps(go, Path(folder, "miqp"), plant, rounds)
        for model, rows in (("dispatch.lp", False), ("cartpole.mps", False), ("cartpole.mps", True)):
            compare_solves(go, model, rows, rounds)


if __name__ == "__main__":
    main()

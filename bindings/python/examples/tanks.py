"""Holds the level of the lower of two tanks, with a pump that is either on or off.

    python bindings/python/examples/tanks.py tanks.png

Each tank drains at a rate that goes with the root of its level, so the plant is nonlinear. SciPy integrates it.
At each step the controller gets it linearised, stage by stage, along the levels that the last plan predicted.
It needs SciPy and Matplotlib.
"""

from __future__ import annotations

import sys

import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import solve_ivp

import miqp

PUMP = 0.020  # the rise of the upper level with the pump on, in m/s
DRAIN = np.array([[-0.016, 0], [0.016, -0.014]])  # times the roots of the levels
BRIM = 0.8  # of the upper tank, in m
SAMPLE_TIME, HORIZON, STEPS = 5.0, 12, 180

PLANT = {
    "sample_time": SAMPLE_TIME,
    "horizon": HORIZON,
    "states": {"upper": {"max": BRIM, "soft": 1e5}, "lower": {"weight": 100}},
    "inputs": {"pump": {"type": "binary", "min_up": 2, "min_down": 2, "rate": {"cost": 0.05}}},
    # A is only a stand-in: `varying` lets each step bring its own.
    "dynamics": {"time": "continuous", "varying": True, "A": DRAIN, "B": np.array([[PUMP], [0]])},
}


def rates(_time: float, levels: np.ndarray, pump: float) -> np.ndarray:
    return DRAIN @ np.sqrt(np.maximum(levels, 0)) + [PUMP * pump, 0]


def linearised(path: np.ndarray) -> dict[str, np.ndarray]:
    """Near a level p, the root of h is (h / root(p) + root(p)) / 2. The path has a row of levels for each stage."""
    roots = np.sqrt(np.maximum(path, 0.01))
    return {"A": DRAIN / (2 * roots[:, None, :]), "offset": roots @ DRAIN.T / 2}


def target(steps: np.ndarray) -> np.ndarray:
    return np.select([steps < 60, steps < 130], [0.4, 0.9], 0.25)


def closed_loop() -> np.ndarray:
    """Returns a row for each step: the two levels, the pump, and the seconds that the step took."""
    controller = miqp.Controller(PLANT)
    levels = np.array([0.1, 0.1])
    path, rows = levels[None, :], []
    for step in range(STEPS):
        ahead = target(step + np.arange(HORIZON + 1))
        plan = controller.step(levels, references={"lower": ahead}, dynamics=linearised(path))
        if plan.input is None or plan.states is None:
            raise SystemExit(f"step {step} has no plan: {plan.status}")
        rows.append([*levels, plan.input[0], plan.solve_seconds])
        levels = solve_ivp(rates, (0, SAMPLE_TIME), levels, args=(plan.input[0],), rtol=1e-8).y[:, -1]
        path = plan.states[1:]
    return np.array(rows)


def draw(run: np.ndarray, file: str) -> None:
    minutes = np.arange(STEPS) * SAMPLE_TIME / 60
    figure, (above, below) = plt.subplots(2, sharex=True, figsize=(8, 4.5), height_ratios=(4, 1), layout="constrained")
    above.plot(minutes, run[:, 0], color="tab:orange", linewidth=1, label="upper tank")
    above.axhline(BRIM, color="tab:orange", linestyle=":", label="its brim")
    above.plot(minutes, run[:, 1], color="tab:blue", linewidth=2, label="lower tank")
    above.step(minutes, target(np.arange(STEPS)), where="post", color="black", linestyle="--", label="its target")
    above.set(ylabel="level (m)", ylim=(0, 1))
    figure.legend(loc="outside upper center", ncols=4, frameon=False)
    below.fill_between(minutes, run[:, 2], step="post", color="grey", linewidth=0)
    below.set(ylabel="pump", xlabel="time (min)", xlim=(0, minutes[-1]), yticks=(0, 1), yticklabels=("off", "on"))
    figure.savefig(file, dpi=110)


if __name__ == "__main__":
    run = closed_loop()
    print(f"{STEPS} steps, with a median of {1e3 * np.median(run[:, 3]):.2f} ms; the last level is {run[-1, 1]:.2f} m")
    draw(run, sys.argv[1] if len(sys.argv) > 1 else "tanks.png")

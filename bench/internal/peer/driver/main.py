"""Times one peer on one job: main.py JOB.json REPLY.json. Files are used because peers print to standard output.

The module peer_NAME offers variants of each sequence: forms of the problem, and settings. All are tried, and the
one that leaves the fewest steps unsolved, or else the quickest, is reported. No time includes reading a file or
building Python objects.
"""

import importlib
import json
import math
import sys
import time
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from job import Job, Outcome, Sequence, Skip, Step, Variant, read_job

# A variant is given up once it has taken this many times as long as the best so far, and some seconds for a first run.
PATIENCE, GRACE_SECONDS = 2, 0.005


@dataclass
class Run:
    """A variant's outcomes. They end early if a step reaches its time limit."""

    variant: Variant
    outcomes: list[Outcome]
    right: list[bool]

    def merit(self) -> tuple[int, float]:
        return len(self.variant.form.steps) - sum(self.right), sum(o.seconds for o in self.outcomes)

    def allowance(self) -> float:
        """The seconds that another variant may take in all."""
        unsolved, seconds = self.merit()
        return math.inf if unsolved else PATIENCE * seconds + GRACE_SECONDS


def is_right(form: Sequence, step: Step, outcome: Outcome) -> bool:
    if outcome.status == "optimal" and outcome.x is not None:
        return step.is_solved_by(np.where(form.integer, outcome.x.round(), outcome.x))
    return outcome.status in ("infeasible", "unbounded") and step.optimum is None


def run_once(variant: Variant, limit: float, allowance: float) -> list[Outcome]:
    outcomes = []
    for outcome in variant.run(min(limit, allowance)):
        outcomes.append(outcome)
        allowance -= outcome.seconds
        if outcome.status == "time_limit" or allowance < 0:
            break
    return outcomes


def measure(job: Job, variant: Variant, allowance: float) -> Run:
    """Repeats a variant within the job's budget, and keeps each step's median time."""
    deadline, limit = time.monotonic() + job.budget, job.time_limit or math.inf
    outcomes = run_once(variant, limit, allowance)
    times = [[o.seconds for o in outcomes]]
    while len(outcomes) == len(variant.form.steps) and len(times) < job.repeats and time.monotonic() < deadline:
        times.append([o.seconds for o in variant.run(limit)])
    outcomes = [o._replace(seconds=float(t)) for o, t in zip(outcomes, np.median(times, axis=0), strict=True)]
    right = [is_right(variant.form, s, o) for s, o in zip(variant.form.steps, outcomes, strict=False)]
    return Run(variant, outcomes, right)


def try_variants(job: Job, variants: list[Variant]) -> list[Run]:
    runs: list[Run] = []
    for variant in variants:
        if job.variant in ("", variant.name):
            runs.append(measure(job, variant, min(runs, key=Run.merit).allowance() if runs else math.inf))
    return runs


def encode(runs: list[Run]) -> dict[str, Any]:
    def step(o: Outcome, right: bool) -> dict[str, Any]:
        x = o.x.tolist() if o.status == "optimal" and o.x is not None and np.isfinite(o.x).all() else None
        return {"status": o.status, "seconds": o.seconds, "nodes": o.nodes, "heap": o.heap, "x": x, "right": right}

    best = min(runs, key=Run.merit)
    steadiest = min(runs, key=lambda run: (run.merit()[0], max(o.seconds for o in run.outcomes)))
    steps = list(map(step, best.outcomes, best.right))
    return {"variant": best.variant.name, "steps": steps, "steadiest": steadiest.variant.name}


def answer(job: Job) -> dict[str, Any]:
    try:
        peer = importlib.import_module(f"peer_{job.peer}")
        runs = [encode(try_variants(job, peer.variants(job, sequence))) for sequence in job.sequences]
    except ModuleNotFoundError as error:
        return {"skipped": f"{error.name} is not installed"}
    except Skip as reason:
        return {"skipped": str(reason)}
    return {"version": f"{peer.PACKAGE} {version(peer.PACKAGE)}", "runs": runs}


def main(job_path: str, reply_path: str) -> None:
    Path(reply_path).write_text(json.dumps(answer(read_job(json.loads(Path(job_path).read_text())))))


if __name__ == "__main__":
    main(*sys.argv[1:])

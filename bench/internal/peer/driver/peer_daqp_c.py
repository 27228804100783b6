"""DAQP as it is deployed: its C sources in the job's program, bench/embedded/daqp/replay.c, which times whole steps."""

import math
import signal
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import numpy as np
from forms import is_definite, shifted_bounds
from job import INFINITY, Array, Job, Outcome, Sequence, Skip, Step, Variant
from peer_daqp import NONCONVEX, STATUSES, Settings, arguments, binary_form, choices, common_settings

PACKAGE = "daqp"

# A quick loop is first run unreported for about this long, which warms the caches as the repeats of ours do.
REHEARSAL_SECONDS, MOST_REHEARSALS = 0.02, 12
ROUNDING = 1e-13


def centre(s: Step) -> Array:
    return np.asarray(np.linalg.solve(s.H, -s.f), float)


def centred(s: Step) -> Step:
    """Measures x from the unconstrained optimum. Then f is 0, and an update multiplies nothing by a matrix."""
    x = centre(s)
    moved = np.r_[x, s.A @ x]
    return replace(s, f=0 * s.f, lower=shifted_bounds(s.lower, moved), upper=shifted_bounds(s.upper, moved))


def affine_map(data: Array, n: int) -> tuple[Array, Array, Array]:
    """Explains each step's row (f, upper, lower) as the first step's, plus a map of as few parameters as will do.

    Returns the places of each entry that moves (twice the same, or a constraint's two bounds), the map, and each
    step's parameters. They are never more than the plant's states, references and disturbances.
    """
    m, change = (data.shape[1] - n) // 2, data - data[0]
    size = np.where(np.abs(data) < INFINITY, np.abs(data), 0).max(axis=0)
    moving = set(np.flatnonzero(np.abs(change).max(axis=0) > ROUNDING * size).tolist())
    places = []
    for i in sorted(moving):
        if i in moving:
            paired = i >= n and i + m in moving
            paired = paired and np.abs(change[:, i] - change[:, i + m]).max() <= ROUNDING * (size[i] + size[i + m])
            places.append((i, i + m if paired else i))
            moving.discard(places[-1][1])
    pairs = np.array(places, int).reshape(-1, 2)
    scale = np.maximum(size[pairs].max(axis=1), 1e-3 * np.median(size[pairs]) if places else 1)
    left, strengths, right = np.linalg.svd(change[:, pairs[:, 0]] / scale, full_matrices=False)
    rank = int((strengths > ROUNDING * math.sqrt(change.size)).sum())
    return pairs.astype(float), (right[:rank] * scale).T, left[:, :rank] * strengths[:rank]


@dataclass
class Replay:
    """One way to deploy DAQP on a loop."""

    program: list[str]
    form: Sequence
    settings: Settings
    presolve: bool
    shifted_start: bool
    rehearsals: int = 0

    def is_centred(self) -> bool:
        return not self.presolve and is_definite(self.form.steps[0].H)

    def problem(self, limit: float) -> Array:
        """The numbers that replay.c reads, in its order."""
        steps = list(map(centred, self.form.steps)) if self.is_centred() else self.form.steps
        stated = [arguments(s, self.form.integer) for s in steps]
        H, f, A, upper, _, sense = stated[0]
        if any(not np.array_equal(H, s.H) for s in steps):
            raise Skip("is driven only with a constant Hessian")
        data = np.array([np.r_[one[1], one[3], one[4]] for one in stated])
        places, matrix, parameters = affine_map(data, len(f))
        later = self.form.shifted(np.arange(len(f), dtype=float))
        source = np.where(self.form.integer & ~np.isnan(later), later, -1)
        sizes = [len(f), len(upper), len(A), *matrix.shape, len(steps), self.rehearsals]
        options = [self.is_centred(), self.presolve, self.shifted_start, 0 if math.isinf(limit) else limit]
        settings = [self.settings.get("zero_tol", 0), self.settings["iter_limit"], self.settings["abs_subopt"]]
        parts = [sizes, options, settings, H, A, sense, source, data[0], places, matrix]
        for s, last, theta in zip(steps, steps[-1:] + steps, parameters, strict=False):
            changed = s is not steps[0] and not np.array_equal(s.A, last.A)
            parts += [theta, [changed], s.A if changed else []]
        return np.concatenate([np.ravel(part).astype(float) for part in parts])

    def outcome(self, s: Step, line: str) -> Outcome:
        flag, nodes, heap, ticks, *x = map(float, line.split())
        status = "nonconvex" if flag == NONCONVEX else STATUSES.get(int(flag), f"undecided ({flag:g})")
        point = np.array(x) + (centre(s) if self.is_centred() else 0) if flag > 0 else None
        return Outcome(status, ticks / 1e9, point, int(nodes), int(heap))

    def run(self, limit: float) -> Iterator[Outcome]:
        with tempfile.TemporaryDirectory() as folder:
            self.problem(limit).tofile(Path(folder, "problem.bin"))
            pipe, nothing = subprocess.PIPE, subprocess.DEVNULL
            with subprocess.Popen(self.program, cwd=folder, stdin=nothing, stdout=pipe, text=True) as process:
                try:
                    yield from self.follow(process, limit)
                finally:
                    process.kill()

    def follow(self, process: "subprocess.Popen[str]", limit: float) -> Iterator[Outcome]:
        assert process.stdout is not None
        seconds = 0.0
        for s in self.form.steps:
            if line := process.stdout.readline():
                seconds += float(line.split()[3]) / 1e9
                yield self.outcome(s, line)
            elif process.wait() == -signal.SIGALRM:
                yield Outcome("time_limit", limit)
            else:
                raise RuntimeError(f"DAQP's replay ended early, with status {process.returncode}")
        self.rehearsals = min(MOST_REHEARSALS, int(REHEARSAL_SECONDS / seconds))


def variants(job: Job, sequence: Sequence) -> list[Variant]:
    """Each is judged on the form without added curvature."""
    sequence.require_matrices()
    form, found = binary_form(job, sequence), []
    ways = [False, True] if form.integer.any() else [False]
    # The variants with curvature come first, since they are often the quicker and so cut the others short.
    for (name, chosen, settings), presolve, shifted in product(reversed(choices(job, form)), ways, ways):
        replay = Replay(job.program or [], chosen, common_settings(job, sequence) | settings, presolve, shifted)
        found.append(Variant(name + ", presolve" * presolve + ", shifted start" * shifted, form, replay.run))
    return found

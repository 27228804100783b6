"""What the tests share. They run on the installed package, and take their files from the repository."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest


@pytest.fixture(scope="session")
def root() -> Path:
    return Path(__file__).resolve().parents[3]


@pytest.fixture(scope="session")
def program(root: Path, tmp_path_factory: pytest.TempPathFactory) -> Path:
    path = tmp_path_factory.mktemp("bin") / "miqp"
    subprocess.run(["go", "build", "-o", path, "./cmd/miqp"], cwd=root, check=True)
    return path


@pytest.fixture
def program_on_path(program: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("PATH", str(program.parent), prepend=os.pathsep)


@pytest.fixture(scope="session")
def command_line(program: Path) -> Callable[..., list[dict[str, Any]]]:
    """Runs the miqp program, and returns the JSON objects that it prints."""

    def run(*arguments: object) -> list[dict[str, Any]]:
        done = subprocess.run([program, *map(str, arguments)], capture_output=True, text=True, check=True)
        return [json.loads(line) for line in done.stdout.splitlines()]

    return run


@pytest.fixture
def run_script(tmp_path: Path) -> Callable[[str], str]:
    """Runs a script in a new process, which must end well and not hang, and returns what it printed."""

    def run(source: str) -> str:
        script = tmp_path / "script.py"
        script.write_text(textwrap.dedent(source))
        done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.fixture
def endless() -> dict[str, Any]:
    """A market-split problem, in which a point is found at once and its proof would take years."""
    A = np.random.default_rng(0).integers(0, 100, (8, 70)).astype(float)
    b = A.sum(axis=1) // 2
    return dict(H=2 * A.T @ A, f=-2 * A.T @ b, constant=b @ b + 1, lower=0, upper=1, integers=range(70))

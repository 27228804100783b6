"""Convex mixed-integer quadratic programs, and hybrid model predictive control.

`solve` solves one problem, and a `Solver` solves it again and again as its data change. `read` opens a model file.
A `Controller` plans for a plant at each step. `miqp.cvxpy.MIQP` is a solver for CVXPY.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from ._controller import Controller
from ._errors import ModelWarning, NonconvexError
from ._plants import plant_from_state_space
from ._results import Plan, Result
from ._solver import Solver, read, solve

__all__ = [
    "Controller",
    "ModelWarning",
    "NonconvexError",
    "Plan",
    "Result",
    "Solver",
    "plant_from_state_space",
    "read",
    "solve",
]

if TYPE_CHECKING:
    from . import cvxpy as cvxpy
else:

    def __getattr__(name: str) -> object:
        # CVXPY is optional and slow to import.
        if name == "cvxpy":
            return importlib.import_module(".cvxpy", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

"""Convex mixed-integer quadratic programs, and hybrid model predictive control.

`solve` solves one problem, and a `Solver` solves it again and again as its data change.
`read` and `write` are for files. A `Controller` plans for a plant at each step, and `codegen` writes it as C.
The modules `cvxpy`, `pulp` and `linopy` plug into those tools.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from ._codegen import Code, codegen
from ._controller import Controller
from ._errors import ModelWarning, NonconvexError
from ._plants import plant_from_state_space
from ._progress import Progress
from ._results import Plan, Result
from ._solver import Solver, read, solve, write

__version__ = "1.1.0"

__all__ = [
    "Code",
    "Controller",
    "ModelWarning",
    "NonconvexError",
    "Plan",
    "Progress",
    "Result",
    "Solver",
    "codegen",
    "plant_from_state_space",
    "read",
    "solve",
    "write",
]

if TYPE_CHECKING:
    from . import cvxpy as cvxpy
    from . import linopy as linopy
    from . import pulp as pulp
else:

    def __getattr__(name: str) -> object:
        # These tools are optional and slow to import.
        if name in ("cvxpy", "linopy", "pulp"):
            return importlib.import_module("." + name, __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

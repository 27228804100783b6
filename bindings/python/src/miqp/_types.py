"""Names for type checkers. It is imported only under TYPE_CHECKING, so it may use what old Pythons lack."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from typing import Any, Literal, Optional, Protocol, TypedDict, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._progress import Progress


class Sparse(Protocol):
    """A SciPy sparse matrix or array."""

    def tocsc(self) -> Any: ...  # noqa: ANN401


Floats = NDArray[np.float64]
Bounds = Union[ArrayLike, Sequence[Optional[float]]]
Matrix = Union[ArrayLike, Sparse]
Path = Union[str, bytes, os.PathLike]
Status = Literal[
    "optimal",
    "infeasible",
    "unbounded",
    "time_limit",
    "node_limit",
    "iteration_limit",
    "memory_limit",
    "interrupted",
    "numerical_error",
]


class Options(TypedDict, total=False):
    """The options of a search, apart from its time limit. None asks for the default."""

    node_limit: int | None
    memory_limit: int | None
    gap: float | None
    abs_gap: float | None
    threads: int | None
    deterministic: bool | None
    engine: Literal["auto", "dense", "sparse"] | None


class SolveOptions(Options, total=False):
    """Those of a problem, which has more than a controller."""

    fixed_duals: bool | None
    progress: Callable[[Progress], object] | None

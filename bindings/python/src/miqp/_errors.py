"""The package's own exceptions. Other refused input is a ValueError or a TypeError."""

import inspect
import warnings


class NonconvexError(ValueError):
    """The objective is not convex, other than in its binaries."""

    __module__ = "miqp"


class ModelWarning(UserWarning):
    """A file could be read in more than one way, or the solver had to assume something about the model."""

    __module__ = "miqp"


def warn(message: str) -> None:
    """Issues a ModelWarning that points at the user's line."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, ModelWarning, stacklevel=level)

"""The package's own exceptions. Other refused input is a ValueError or a TypeError."""


class NonconvexError(ValueError):
    """The objective is not convex, other than in its binaries."""

    __module__ = "miqp"


class ModelWarning(UserWarning):
    """A file could be read in more than one way, or the solver had to assume something about the model."""

    __module__ = "miqp"

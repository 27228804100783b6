"""Problems stated by matrices or read from files."""

from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from . import _arrays
from ._arrays import bounds, sized
from ._labels import Axis, vector_axis
from ._library import Handle
from ._owner import Owner
from ._packets import head, packer
from ._results import FIRST_OF_X, Result

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

    from ._types import Bounds, Floats, Matrix, Path, SolveOptions


def solve(
    H: Matrix | None,
    f: ArrayLike | None,
    A: Matrix | None = None,
    row_lower: Bounds | None = None,
    row_upper: Bounds | None = None,
    lower: Bounds | None = None,
    upper: Bounds | None = None,
    integers: ArrayLike | None = None,
    time_limit: float | None = None,
    *,
    constant: float | None = None,
    maximize: bool = False,
    start: ArrayLike | None = None,
    **options: Unpack[SolveOptions],
) -> Result:
    """Minimises x'Hx/2 + f'x + constant, with row_lower <= Ax <= row_upper and lower <= x <= upper.

    Infeasibility and limits are statuses of the result, not exceptions. Where pandas labels are names, the arguments
    are matched by them, and x is in the order of the first that has them: the columns of H, then f, and so on.

    Args:
        H: A symmetric matrix, dense or sparse, with both triangles. None is zero.
        f: The linear costs. None is zero.
        A: The rows, dense or sparse.
        row_lower, row_upper, lower, upper: Vectors, or one number for all.
            None, for a whole argument or for an entry, is no bound, and so is an infinity.
        integers: The indices of the variables that take whole numbers, or True or False for each variable.
            A binary is an integer with bounds 0 and 1.
        time_limit: In seconds. None is no limit.
        constant: Added to the objective.
        maximize: Maximise instead.
        start: A point to begin from. NaN leaves an entry open.
        **options: node_limit, memory_limit (bytes), gap, abs_gap, threads (0 is all cores), deterministic,
            engine ("auto", "dense" or "sparse"), and these two:
            fixed_duals: Give the duals of the QP that is left when the integers are fixed at the best point.
            progress: A function that gets a `Progress` for each new best point and about every second,
                on the calling thread. If it returns True, the solve ends with the status "interrupted".

    Raises:
        ValueError: A shape or a value is wrong. The message names the argument.
        NonconvexError: The objective is not convex, other than in its binaries.
    """
    with Solver._blank(H, f, A, maximize) as solver:
        solver.update(
            H=H, f=f, A=A, row_lower=row_lower, row_upper=row_upper, lower=lower, upper=upper, integers=integers,
            constant=constant, time_limit=time_limit, **options,
        )  # fmt: skip
        return solver.solve(start)


def write(
    path: Path,
    H: Matrix | None,
    f: ArrayLike | None,
    A: Matrix | None = None,
    row_lower: Bounds | None = None,
    row_upper: Bounds | None = None,
    lower: Bounds | None = None,
    upper: Bounds | None = None,
    integers: ArrayLike | None = None,
    *,
    constant: float | None = None,
    maximize: bool = False,
) -> None:
    """Writes the problem that `solve` would solve, convex or not, as `Solver.write` does."""
    with Solver._blank(H, f, A, maximize) as solver:
        solver.update(
            H=H, f=f, A=A, row_lower=row_lower, row_upper=row_upper, lower=lower, upper=upper, integers=integers,
            constant=constant,
        )  # fmt: skip
        solver.write(path)


def read(path: Path, *, time_limit: float | None = None, **options: Unpack[SolveOptions]) -> Solver:
    """Returns a solver for the model in an MPS, LP, JSON or .nl file, which may be compressed.

    Its first solve is that of the command line, and the lasting set-up waits for the second.
    The options are those of `solve`. What the file leaves in doubt is a ModelWarning.

    Raises:
        OSError: The file cannot be read.
        ValueError: Its content is refused. The message gives the line.
    """
    handle = Handle.from_file("read", path)
    solver = Solver.__new__(Solver)
    solver._adopt(handle, handle.size(b"f"), handle.size(b"row_lower"), named=True)
    solver.update(time_limit=time_limit, **options)
    solver._warn()
    return solver


def _names(handle: Handle, name: bytes) -> tuple[str, ...]:
    with handle.turn():
        return handle.texts(name)


def _sizes(H: object, f: object, A: object) -> tuple[int, int]:
    """Returns the numbers of variables and rows. If H and f disagree, either may be wrong, so both are named."""
    if H is None and f is None:
        raise ValueError("H and f are both None, so the number of variables is unknown")
    square = None if H is None else _arrays.matrix("H", H).shape
    if square is not None and square[0] != square[1]:
        raise ValueError(f"H has shape {square}, but must be square")
    variables = square[0] if square is not None and f is None else len(_arrays.vector("f", f))
    if square is not None and square[0] != variables:
        raise ValueError(f"H has shape {square}, but f has {variables} entries")
    shape = (0, 0) if A is None else _arrays.matrix("A", A).shape
    if shape[0] > 0 and shape[1] != variables:
        raise ValueError(f"A has shape {shape}, but must have a column for each of the {variables} variables")
    return variables, shape[0]


class Solver(Owner):
    """Solves one problem again and again as its data change, each time from what the last solve learnt.

    It takes the arguments of `solve` but for `start`, copies them, and presolves and factorises at once.
    Threads that share a solver take turns; give each its own to solve in parallel.
    """

    __module__ = "miqp"

    def __init__(
        self,
        H: Matrix | None,
        f: ArrayLike | None,
        A: Matrix | None = None,
        row_lower: Bounds | None = None,
        row_upper: Bounds | None = None,
        lower: Bounds | None = None,
        upper: Bounds | None = None,
        integers: ArrayLike | None = None,
        time_limit: float | None = None,
        *,
        constant: float | None = None,
        maximize: bool = False,
        **options: Unpack[SolveOptions],
    ) -> None:
        self._create(H, f, A, maximize)
        self.update(
            H=H, f=f, A=A, row_lower=row_lower, row_upper=row_upper, lower=lower, upper=upper, integers=integers,
            constant=constant, time_limit=time_limit, **options,
        )  # fmt: skip
        self._handle.prepare()

    @classmethod
    def _blank(cls, H: object, f: object, A: object, maximize: bool) -> Solver:
        """Returns a solver of the size of H, f and A, with no data and no set-up."""
        solver = cls.__new__(cls)
        solver._create(H, f, A, maximize)
        return solver

    def _create(self, H: object, f: object, A: object, maximize: bool) -> None:
        variables, rows = _sizes(H, f, A)
        self._adopt(Handle("new", variables, rows), variables, rows)
        if maximize:
            self._handle.set(b"maximize", _arrays.number("maximize", maximize))

    def _adopt(self, handle: Handle, variables: int, rows: int, named: bool = False) -> None:
        self._handle, self._variables, self._rows = handle, variables, rows
        handle.expect_reports(FIRST_OF_X + variables, appendix=variables + rows + 1)
        self._plain_size = FIRST_OF_X + variables
        self._by_variable = x = Axis(variables, partial(_names, handle, b"variable_names"), named)
        self._by_row = r = Axis(rows, partial(_names, handle, b"row_names"), named)
        self._pack_f = packer("f", variables, x.labelled(partial(sized, of="variables")))
        self._pack_start = packer("start", variables, x.labelled(partial(sized, of="variables")))
        self._pack_lower = packer("lower", variables, x.labelled(partial(bounds, of="variables", none=-math.inf)))
        self._pack_upper = packer("upper", variables, x.labelled(partial(bounds, of="variables", none=math.inf)))
        self._pack_row_lower = packer("row_lower", rows, r.labelled(partial(bounds, of="rows", none=-math.inf)))
        self._pack_row_upper = packer("row_upper", rows, r.labelled(partial(bounds, of="rows", none=math.inf)))

    def update(
        self,
        *,
        H: Matrix | None = None,
        f: ArrayLike | None = None,
        A: Matrix | None = None,
        row_lower: Bounds | None = None,
        row_upper: Bounds | None = None,
        lower: Bounds | None = None,
        upper: Bounds | None = None,
        integers: ArrayLike | None = None,
        constant: float | None = None,
        **options: object,
    ) -> None:
        """Replaces data, and options such as time_limit, for the solves that follow.

        Data that are None stay as they are; an option that is None goes back to its default. Shapes cannot change.
        New costs, bounds and time limits are the cheapest, and new values in H or A keep the warm start too.
        If a value is refused, its argument is as it was, and others of the same call may have been replaced.
        """
        n, m, packet = self._variables, self._rows, b""
        if H is not None:
            H = self._by_variable.arrange("H", self._by_variable.arrange("H", H, 1), 0)
        if f is not None:
            packet += self._pack_f(f)
        if A is not None:
            A = self._by_row.arrange("A", self._by_variable.arrange("A", A, 1), 0)
        if row_lower is not None:
            packet += self._pack_row_lower(row_lower)
        if row_upper is not None:
            packet += self._pack_row_upper(row_upper)
        if lower is not None:
            packet += self._pack_lower(lower)
        if upper is not None:
            packet += self._pack_upper(upper)
        if constant is not None:
            packet += head("constant", 1) + _arrays.number("constant", constant)
        if integers is not None:
            packet += head("is_integer", n) + _arrays.integer_flags(self._arrange_integers(integers), n)
        if options or H is not None or A is not None:
            self._update_rest({"H": (H, (n, n)), "A": (A, (m, n))}, options)
        self._handle.set_packet(packet)

    def _arrange_integers(self, integers: object) -> object:
        """Only True or False for each variable has labels that are the variables'."""
        is_mask = hasattr(integers, "iloc") and np.asarray(integers).dtype.kind == "b"
        return self._by_variable.arrange("integers", integers, vector_axis(integers)) if is_mask else integers

    def _update_rest(self, given: dict[str, tuple[object, tuple[int, int]]], options: dict[str, object]) -> None:
        handle = self._handle
        matrices = {name: _arrays.entries(name, a, shape) for name, (a, shape) in given.items() if a is not None}
        with handle.turn():
            handle.set_options(options, also=("fixed_duals", "progress"))
            for name, entries in matrices.items():
                handle.set(name.encode(), entries)

    def solve(self, start: ArrayLike | None = None) -> Result:
        """Solves the problem as it now stands, from `start` if that helps. Other Python threads run meanwhile."""
        n = self._variables
        report = self._handle.run(b"" if start is None else self._pack_start(start))
        if len(report) > self._plain_size and report.item(-1):
            self._warn()
        result = Result()
        result._numbers, result._variables = report, n
        return result

    @property
    def last_result(self) -> Result | None:
        """The result of the last solve, or None. After a KeyboardInterrupt it has the best point found until then."""
        with self._handle.turn():
            report = self._handle.last_report()
        result = Result()
        result._numbers, result._variables = report, self._variables
        return None if math.isnan(report.item(0)) else result

    def _vector(self, name: bytes) -> Floats:
        with self._handle.turn():
            values = self._handle.get(name)
        values.flags.writeable = False  # Writing to a copy would seem to change the problem.
        return values

    def write(self, path: Path) -> None:
        """Writes the problem as it now stands, whole or not at all. The path ends in .mps, .lp or .json, or also .gz.

        Raises:
            OSError: The file cannot be written.
            ValueError: The format is unknown, or cannot hold the problem.
        """
        with self._handle.turn():
            self._handle.write(path)

    @property
    def variable_names(self) -> tuple[str, ...]:
        """The names of the variables, in the order of x."""
        return self._by_variable.names()

    @property
    def row_names(self) -> tuple[str, ...]:
        """The names of the rows."""
        return self._by_row.names()

    @property
    def f(self) -> Floats:
        """The linear costs, read-only. Change a copy, and give it to `update`."""
        return self._vector(b"f")

    @property
    def row_lower(self) -> Floats:
        """The rows' lower bounds, read-only."""
        return self._vector(b"row_lower")

    @property
    def row_upper(self) -> Floats:
        """The rows' upper bounds, read-only."""
        return self._vector(b"row_upper")

    @property
    def lower(self) -> Floats:
        """The variables' lower bounds, read-only."""
        return self._vector(b"lower")

    @property
    def upper(self) -> Floats:
        """The variables' upper bounds, read-only."""
        return self._vector(b"upper")

    @property
    def integers(self) -> list[int]:
        """The indices of the variables that take whole numbers."""
        return [int(j) for j in self._vector(b"is_integer").nonzero()[0]]

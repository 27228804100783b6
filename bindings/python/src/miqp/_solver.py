"""Problems stated by matrices or read from files."""

from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING

from . import _arrays
from ._arrays import bounds, sized
from ._library import Handle
from ._owner import Owner
from ._packets import head, packer
from ._results import FIRST_OF_X, Result

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

    from ._types import Bounds, Floats, Matrix, Options, Path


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
    **options: Unpack[Options],
) -> Result:
    """Minimises x'Hx/2 + f'x + constant, with row_lower <= Ax <= row_upper and lower <= x <= upper.

    Infeasibility and limits are statuses of the result, not exceptions.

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
            and engine ("auto", "dense" or "sparse").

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


def read(path: Path, *, time_limit: float | None = None, **options: Unpack[Options]) -> Solver:
    """Returns a solver for the model in an MPS, LP or JSON file, which may be compressed.

    Its first solve is that of the command line, and the lasting set-up waits for the second.
    The options are those of `solve`. What the file leaves in doubt is a ModelWarning.

    Raises:
        OSError: The file cannot be read.
        ValueError: Its content is refused. The message gives the line.
    """
    handle = Handle.from_file("read", path)
    solver = Solver.__new__(Solver)
    solver._adopt(handle, handle.size(b"f"), handle.size(b"row_lower"))
    solver.update(time_limit=time_limit, **options)
    solver._warn()
    return solver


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
        **options: Unpack[Options],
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

    def _adopt(self, handle: Handle, variables: int, rows: int) -> None:
        self._handle, self._variables, self._rows = handle, variables, rows
        handle.expect_reports(FIRST_OF_X + variables, appendix=variables + rows + 1)
        self._plain_size = FIRST_OF_X + variables
        self._pack_f = packer("f", variables, partial(sized, of="variables"))
        self._pack_lower = packer("lower", variables, partial(bounds, of="variables", none=-math.inf))
        self._pack_upper = packer("upper", variables, partial(bounds, of="variables", none=math.inf))
        self._pack_row_lower = packer("row_lower", rows, partial(bounds, of="rows", none=-math.inf))
        self._pack_row_upper = packer("row_upper", rows, partial(bounds, of="rows", none=math.inf))
        self._names: dict[bytes, tuple[str, ...]] = {}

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
        if f is not None:
            packet += self._pack_f(f)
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
            packet += head("is_integer", n) + _arrays.integer_flags(integers, n)
        if options or H is not None or A is not None:
            self._update_rest({"H": (H, (n, n)), "A": (A, (m, n))}, options)
        self._handle.set_packet(packet)

    def _update_rest(self, given: dict[str, tuple[object, tuple[int, int]]], options: dict[str, object]) -> None:
        handle = self._handle
        matrices = {name: _arrays.entries(name, a, shape) for name, (a, shape) in given.items() if a is not None}
        with handle.turn():
            handle.set_options(options)
            for name, entries in matrices.items():
                handle.set(name.encode(), entries)

    def solve(self, start: ArrayLike | None = None) -> Result:
        """Solves the problem as it now stands, from `start` if that helps. Other Python threads run meanwhile."""
        n = self._variables
        report = self._handle.run(b"" if start is None else head("start", n) + sized("start", start, n, "variables"))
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

    def _list(self, name: bytes) -> tuple[str, ...]:
        with self._handle.turn():
            if name not in self._names:
                self._names[name] = self._handle.texts(name)
            return self._names[name]

    @property
    def variable_names(self) -> tuple[str, ...]:
        """The names of the variables, in the order of x."""
        return self._list(b"variable_names")

    @property
    def row_names(self) -> tuple[str, ...]:
        """The names of the rows."""
        return self._list(b"row_names")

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

"""A plant's controller as plain C."""

from __future__ import annotations

import os
import pathlib
import tempfile
from typing import TYPE_CHECKING, Any, NamedTuple

from ._errors import warn
from ._plants import opened

if TYPE_CHECKING:
    from collections.abc import Mapping

    from numpy.typing import ArrayLike

    from ._types import Path


class Code(NamedTuple):
    """A generated controller.

    Attributes:
        name: What the names of its files, types and functions begin with.
        files: The text of NAME.h and NAME.c, of an example main.c and of a CMakeLists.txt, by their names.
        flash, ram: Estimates for a Cortex-M, in bytes. The RAM includes the stack.
        method: How the code finds a plan, in words.
    """

    name: str
    files: dict[str, str]
    flash: int
    ram: int
    method: str

    def __repr__(self) -> str:
        return f"Code(name={self.name!r}, flash={self.flash}, ram={self.ram}, method={self.method!r})"


Code.__module__ = "miqp"


def codegen(
    plant: Path | Mapping[str, Any],
    folder: Path | None = None,
    *,
    name: str | None = None,
    single_precision: bool = False,
    parameters: Mapping[str, ArrayLike] | None = None,
) -> Code:
    """Returns the controller of a plant as C99 that needs no heap: the same files as `miqp mpc codegen` writes.

    Args:
        plant, parameters: As for a `Controller`.
        folder: Where to write the files, if anywhere. It is made if need be.
        name: Begins the names of the files and functions. The default is the plant's.
        single_precision: Use float, with no arithmetic in double.

    Raises:
        ValueError: The plant is refused, or the C cannot take it. The message names the field and a remedy.
    """
    with opened(plant, parameters) as handle:
        made = handle.generate(name or "", single_precision)
    for message in (*handle.texts(b"warnings"), *(made["Warnings"] or ())):
        warn(message)
    code = Code(made["Name"], made["Files"], made["Flash"], made["RAM"], made["Method"])
    if folder is not None:
        _write(code, pathlib.Path(os.fsdecode(folder)))
    return code


def _write(code: Code, folder: pathlib.Path) -> None:
    """Replaces no file until all are written."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder) as draft:
        for name, text in code.files.items():
            pathlib.Path(draft, name).write_bytes(text.encode())
        for name in code.files:
            os.replace(pathlib.Path(draft, name), folder / name)

"""Puts the C library into the wheel, and the sources that it is built from into the source archive."""

from __future__ import annotations

import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

LIBRARY = "libmiqp.so"
ARCHIVED_MODULE = "go"  # where a source archive has the Go module


class LibraryHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        module = root / ARCHIVED_MODULE if (root / ARCHIVED_MODULE).is_dir() else root.parent.parent
        if not (module / "bindings/c/install").is_file():
            raise RuntimeError("miqp is built from the whole repository, and this folder has been copied out of it")
        if shutil.which("go") is None:
            raise RuntimeError("building miqp needs Go and a C compiler; a wheel built elsewhere installs without them")
        self.scratch = tempfile.TemporaryDirectory()
        files = build_data["force_include"]
        if self.target_name == "sdist":
            files.update({str(path): f"{ARCHIVED_MODULE}/{path.relative_to(module)}" for path in sources(module)})
            return

        subprocess.run(["sh", str(module / "bindings/c/install"), self.scratch.name], check=True)
        library = next(path for path in Path(self.scratch.name, "lib").glob("libmiqp*") if not path.is_symlink())
        if version == "editable":
            shutil.move(str(library), root / "src/miqp" / LIBRARY)
        else:
            files.update({str(library): f"miqp/{LIBRARY}", str(module / "LICENSE"): "miqp/LICENSE"})
        # The library is loaded by ctypes and knows nothing of Python, so only the platform matters.
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")


def sources(module: Path) -> list[Path]:
    """Returns the files that bindings/c/install reads, for every processor."""
    folders = subprocess.run(
        [
            "go",
            "list",
            "-deps",
            "-f",
            "{{if .Module}}{{if .Module.Main}}{{.Dir}}{{end}}{{end}}",
            "./bindings/c/library",
        ],
        cwd=module,
        check=True,
        stdout=subprocess.PIPE,
        text=True,
    ).stdout.splitlines()
    files = [module / name for name in ("go.mod", "go.sum", "LICENSE", "bindings/c/install", "bindings/c/miqp.h")]
    for folder in filter(None, folders):
        files += [path for path in Path(folder).iterdir() if path.is_file() and not path.name.endswith("_test.go")]
    return files

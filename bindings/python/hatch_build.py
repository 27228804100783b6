"""Puts the C library into the wheel, and the sources that it is built from into the source archive."""

from __future__ import annotations

import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

LIBRARY = "libmiqp.so"
ARCHIVED_MODULE = "go"  # where a source archive has the Go module
OLDEST_MACOS = "12.0"  # on which Go 1.26 runs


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

        macos = os.environ.get("MACOSX_DEPLOYMENT_TARGET") or OLDEST_MACOS
        environment = {**os.environ, "MACOSX_DEPLOYMENT_TARGET": macos}
        subprocess.run(["sh", str(module / "bindings/c/install"), self.scratch.name], check=True, env=environment)
        library = next(path for path in Path(self.scratch.name, "lib").glob("libmiqp*") if not path.is_symlink())
        if version == "editable":
            shutil.move(str(library), root / "src/miqp" / LIBRARY)
        else:
            files.update({str(library): f"miqp/{LIBRARY}", str(module / "LICENSE"): "miqp/LICENSE"})
        # The library is loaded by ctypes and knows nothing of Python, so only the platform matters.
        processor = subprocess.run(["go", "env", "GOARCH"], check=True, stdout=subprocess.PIPE, text=True).stdout
        tag = platform_tag(sysconfig.get_platform(), processor.strip(), macos)
        build_data.update(pure_python=False, tag=f"py3-none-{tag}")


def platform_tag(pythons: str, processor: str, macos: str) -> str:
    """Returns the wheel's platform, from Python's own, Go's name for the processor, and the macOS that is built for.

    On macOS, Python's says what Python was built for, which may be two processors or a version that pip never asks for.
    """
    if not pythons.startswith("macosx"):
        return pythons.replace("-", "_").replace(".", "_")
    major = max(int(macos.split(".")[0]), int(OLDEST_MACOS.split(".")[0]))
    return f"macosx_{major}_0_{'x86_64' if processor == 'amd64' else processor}"


def sources(module: Path) -> list[Path]:
    """Returns the files that bindings/c/install reads, for every processor."""
    folders_and_embedded = subprocess.run(
        [
            "go",
            "list",
            "-deps",
            "-f",
            "{{if .Module}}{{if .Module.Main}}{{.Dir}}\n{{range .EmbedFiles}}{{$.Dir}}/{{.}}\n{{end}}{{end}}{{end}}",
            "./bindings/c/library",
        ],
        cwd=module,
        check=True,
        stdout=subprocess.PIPE,
        text=True,
    ).stdout.splitlines()
    files = [module / name for name in ("go.mod", "go.sum", "LICENSE", "bindings/c/install", "bindings/c/miqp.h")]
    for found in map(Path, filter(None, folders_and_embedded)):
        paths = found.iterdir() if found.is_dir() else [found]
        files += [path for path in paths if path.is_file() and not path.name.endswith("_test.go")]
    return files

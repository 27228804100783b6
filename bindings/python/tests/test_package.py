import importlib.metadata
import runpy

import packaging.tags
import pytest

import miqp


def test_there_is_one_version(root):
    assert miqp.__version__ == importlib.metadata.version("miqp")
    assert f"\nVersion: {miqp.__version__}\n" in (root / "bindings/c/install").read_text()


@pytest.mark.parametrize("pythons", ["macosx-14.5-arm64", "macosx-10.9-universal2", "macosx-11.0-x86_64"])
@pytest.mark.parametrize("target", ["10.9", "12.0", "14.5"])
@pytest.mark.parametrize(("processor", "machine"), [("arm64", "arm64"), ("amd64", "x86_64")])
def test_pip_takes_the_wheel_on_the_mac_that_built_it(root, pythons, target, processor, machine):
    platform_tag = runpy.run_path(root / "bindings/python/hatch_build.py")["platform_tag"]
    tag = platform_tag(pythons, processor, target)
    assert tag in packaging.tags.mac_platforms((14, 5), machine) and tag.endswith(machine)
    assert tag not in packaging.tags.mac_platforms((11, 0), machine)
    assert platform_tag("linux-x86_64", "amd64", target) == "linux_x86_64"

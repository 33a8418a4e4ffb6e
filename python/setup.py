"""Builds a wheel for this platform around the native command that CLOSEOUT_COMMAND names."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py
from wheel.bdist_wheel import bdist_wheel

ROOT = Path(__file__).resolve().parent.parent
COMMAND = os.environ.get("CLOSEOUT_COMMAND") or ROOT / "artifacts" / "native" / "closeout"


def version() -> str:
    """The command's version. A copy is asked, since only a native command runs on its own."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            text = subprocess.check_output([shutil.copy(COMMAND, folder), "--version"], text=True)
        except (OSError, subprocess.CalledProcessError) as failure:
            raise SystemExit(
                f"{COMMAND} is no native closeout command. Build one as docs/install.md says."
            ) from failure
    # Python writes the label of a pre-release after a plus.
    return text.strip().replace("-", "+", 1)


class BuildWithCommand(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        package = Path(self.build_lib, "closeout")
        (package / "bin").mkdir(exist_ok=True)
        shutil.copy(COMMAND, package / "bin" / "closeout")
        shutil.copy(ROOT / "LICENSE", package)


class PlatformDistribution(Distribution):  # type: ignore[misc]
    def has_ext_modules(self) -> bool:
        return True


class WheelForAnyPython(bdist_wheel):  # type: ignore[misc]
    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


setup(
    version=version(),
    distclass=PlatformDistribution,
    cmdclass={"build_py": BuildWithCommand, "bdist_wheel": WheelForAnyPython},
)

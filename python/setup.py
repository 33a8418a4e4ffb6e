"""Builds a wheel around the native command if there is one, and else a pure wheel.

The native command is the one that CLOSEOUT_COMMAND names, or that in artifacts/native.
"""

import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parent.parent
NOTICES = "THIRD-PARTY-NOTICES.txt"


def native_command() -> tuple[Path, str] | None:
    """With its version. A copy is asked, since only a native command runs on its own."""
    named = os.environ.get("CLOSEOUT_COMMAND")
    found = shutil.which(named or str(ROOT / "artifacts" / "native" / "closeout"))
    if named and not found:
        raise SystemExit(f"CLOSEOUT_COMMAND names {named}, which is no command. Mend or unset it.")
    if not found or sys.platform != "linux":
        return None

    command = Path(found).resolve()
    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copy(command, folder)
        said = subprocess.run([copy, "--version"], capture_output=True, text=True)
    if said.returncode != 0 or not command.read_bytes().startswith(b"\x7fELF"):
        print(f"{command} is no native command that runs here, so the wheel will be pure.")
        return None
    if not command.with_name(NOTICES).exists():
        raise SystemExit(f"{command} has no {NOTICES} beside it. Name it where it was built.")
    return command, said.stdout.strip()


def source_version() -> str:
    properties = (ROOT / "Directory.Build.props").read_text(encoding="utf-8")
    return properties.partition("<Version>")[2].partition("</Version>")[0]


def platform_tag(command: Path) -> str:
    """Names the newest glibc that the command asks for, so that pip refuses it on any older."""
    minors = [int(minor) for minor in re.findall(rb"\0GLIBC_2\.(\d+)", command.read_bytes())]
    system = f"manylinux_2_{max(minors)}" if minors else "linux"
    return f"{system}_{platform.machine()}"


COMMAND, VERSION = native_command() or (None, source_version())


class BuildWithCommand(build_py):  # type: ignore[misc]
    def run(self) -> None:
        package = Path(self.build_lib, "closeout")
        # An earlier build may have been of the other kind.
        shutil.rmtree(package, ignore_errors=True)
        super().run()
        package.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / "LICENSE", package)
        if COMMAND:
            (package / "bin").mkdir()
            shutil.copyfile(COMMAND, package / "bin" / "closeout")
            (package / "bin" / "closeout").chmod(0o755)
            shutil.copyfile(COMMAND.with_name(NOTICES), package / NOTICES)


setup(
    # Python writes the label of a pre-release after a plus.
    version=VERSION.replace("-", "+", 1),
    license="MIT",
    cmdclass={"build_py": BuildWithCommand},
    # A pure wheel's script would hide the tool that it needs.
    entry_points={"console_scripts": ["closeout = closeout.__main__:main"] if COMMAND else []},
    options={"bdist_wheel": {"plat_name": platform_tag(COMMAND)}} if COMMAND else {},
)

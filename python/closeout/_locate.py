"""Finds the command. The wheel's own `closeout` starts through this, so it imports little."""

import functools
import os
import re
import shutil
from pathlib import Path

from ._errors import CloseoutError

INSTALL = (
    "Install the .NET tool Closeout.Cli, or a wheel that carries the command, "
    "or name a closeout command in CLOSEOUT_COMMAND."
)


def command() -> str:
    """The command that CLOSEOUT_COMMAND names, or else the wheel's, or else the .NET tool."""
    if named := os.environ.get("CLOSEOUT_COMMAND"):
        return os.path.abspath(named) if os.path.dirname(named) else named
    carried = Path(__file__).with_name("bin") / "closeout"
    if carried.exists():
        return str(carried)

    # A notebook that was started from the desktop may not have the tools' folder on its PATH.
    tools = Path(os.environ.get("DOTNET_CLI_HOME") or os.path.expanduser("~"), ".dotnet", "tools")
    for folder in [*os.get_exec_path(), str(tools)]:
        found = shutil.which("closeout", path=folder)
        if found and not _is_our_script(found):
            return _checked(os.path.abspath(found))
    raise CloseoutError(f"there is no closeout command on the PATH or in {tools}. {INSTALL}")


def cannot_start(program: str, failure: OSError) -> CloseoutError:
    # The system says "no such file" also of a program whose C library is missing.
    foreign = isinstance(failure, FileNotFoundError) and os.path.exists(program)
    reason = "it was built for another C library" if foreign else failure.strerror
    return CloseoutError(f"{program} cannot be started: {reason}. {INSTALL}")


def _is_our_script(program: str) -> bool:
    """An editable install has the script but no command, and would start itself without end."""
    with open(program, "rb") as file:
        return b"closeout.__main__" in file.read(1024)


@functools.cache
def _checked(program: str) -> str:
    """A tool is installed apart from this package, and an older one lacks what this asks of it."""
    import subprocess
    from importlib import metadata

    try:
        wanted = metadata.version("closeout")
        said = subprocess.run([program, "--version"], capture_output=True, text=True)
    except metadata.PackageNotFoundError:
        return program
    except OSError as failure:
        raise cannot_start(program, failure) from failure
    if said.returncode != 0:
        raise CloseoutError(f"{program} cannot be started: {said.stderr.strip()}\n{INSTALL}")
    if _release(said.stdout) < _release(wanted):
        raise CloseoutError(
            f"{program} is version {said.stdout.strip()}, and this package needs {wanted}. "
            "Update it with 'dotnet tool update', or name another in CLOSEOUT_COMMAND."
        )
    return program


def _release(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:2]]

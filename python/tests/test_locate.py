"""How a pure wheel finds the .NET tool."""

import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pytest

import closeout
from closeout import _locate


@pytest.fixture
def home(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Path:
    """The home of a user of version 1.9 of the pure wheel, whose PATH is its folder bin."""
    monkeypatch.setattr(_locate, "__file__", str(tmp_path / "package" / "_locate.py"))
    monkeypatch.setattr(metadata, "version", lambda _: "1.9.2")
    monkeypatch.delenv("CLOSEOUT_COMMAND", raising=False)
    monkeypatch.setenv("DOTNET_CLI_HOME", str(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    return tmp_path


def install(folder: Path, script: str) -> str:
    folder.mkdir(parents=True)
    (folder / "closeout").write_text(script)
    (folder / "closeout").chmod(0o755)
    return str(folder / "closeout")


def test_the_path_comes_before_the_tools_folder(home: Path) -> None:
    tool = install(home / ".dotnet" / "tools", "#!/bin/sh\necho 1.9.0")
    assert _locate.command() == tool

    on_path = install(home / "bin", "#!/bin/sh\necho 1.10.0")
    assert _locate.command() == on_path


def test_the_packages_own_script_is_passed_over(home: Path) -> None:
    tool = install(home / ".dotnet" / "tools", "#!/bin/sh\necho 1.9.0")
    install(home / "bin", "#!/bin/sh\necho 1.9.0 # from closeout.__main__ import main")

    assert _locate.command() == tool


@pytest.mark.parametrize(
    "script, message",
    [
        (None, "no closeout command on the PATH .* Install the .NET tool"),
        ("#!/bin/sh\necho 1.8.5", "is version 1.8.5, and this package needs 1.9.2"),
        ("#!/bin/sh\necho GLIBC_2.34 not found >&2; exit 1", "cannot be started: GLIBC_2.34"),
        ("#!/absent/loader", "built for another C library"),
    ],
)
def test_a_tool_that_cannot_serve_is_explained(
    home: Path, script: str | None, message: str
) -> None:
    if script:
        install(home / "bin", script)

    with pytest.raises(closeout.CloseoutError, match=message):
        closeout.run("model.json")


def test_the_command_line_starts_without_pandas() -> None:
    line = [sys.executable, "-X", "importtime", "-m", "closeout", "schema"]

    done = subprocess.run(line, capture_output=True, text=True, check=True)

    assert "closeout._locate" in done.stderr and "$schema" in done.stdout
    assert "pandas" not in done.stderr and "numpy" not in done.stderr


def test_every_public_name_loads() -> None:
    assert all(getattr(closeout, name) and name in dir(closeout) for name in closeout.__all__)
    assert not hasattr(closeout, "execute")

"""Starts the command, and stops it."""

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._errors import CloseoutError


@dataclass(frozen=True)
class Finished:
    status: int
    messages: list[dict[str, Any]]

    def said(self, kind: str) -> list[dict[str, Any]]:
        return [message for message in self.messages if message["kind"] == kind]


def command() -> str:
    """The command in the wheel, unless CLOSEOUT_COMMAND names another."""
    named = os.environ.get("CLOSEOUT_COMMAND")
    if not named:
        return str(Path(__file__).with_name("bin") / "closeout")
    return os.path.abspath(named) if os.path.dirname(named) else named


def execute(arguments: list[str], folder: Path) -> Finished:
    try:
        child = subprocess.Popen(
            [command(), *arguments],
            cwd=folder,
            env={**os.environ, "CLOSEOUT_MESSAGES": "json"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
        )
    except OSError as failure:
        raise CloseoutError(
            f"{command()} cannot be started: {failure.strerror}. "
            "Install the wheel for this platform, or name a closeout command in CLOSEOUT_COMMAND."
        ) from failure

    with child:
        try:
            _, messages = child.communicate()
        except BaseException:
            # A notebook's interrupt reaches only Python. The child has nothing to save.
            child.kill()
            child.wait()
            raise
    return Finished(child.returncode, [_message(line) for line in messages.splitlines()])


def _message(line: bytes) -> dict[str, Any]:
    """What is said before the command starts, or as it crashes, is plain text."""
    text = line.decode(errors="replace")
    if text.startswith('{"kind":'):
        return dict(json.loads(text))
    if text.startswith("note: "):
        return {"kind": "note", "text": text.removeprefix("note: ")}
    return {"kind": "error", "text": text.removeprefix("error: ")}

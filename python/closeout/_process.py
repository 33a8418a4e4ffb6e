"""Starts the command, and stops it."""

import json
import os
import signal
import subprocess
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._locate import cannot_start, command

GRACE_SECONDS = 0.5


@dataclass(frozen=True)
class Finished:
    status: int
    messages: list[dict[str, Any]]

    def said(self, kind: str) -> list[dict[str, Any]]:
        return [message for message in self.messages if message["kind"] == kind]

    def reason(self) -> str:
        reasons = [message["text"] for message in self.messages if message["kind"] != "note"]
        return "\n".join(reasons) or f"closeout ended with status {self.status}."


class _Terminated(BaseException):
    """SIGTERM, on its way out through the clean-up."""


@contextmanager
def workspace() -> Iterator[Path]:
    """A folder for one call. It holds positions, so it is removed even on SIGTERM.

    Left alone, that signal ends Python with no clean-up. Here it ends Python afterwards.
    """

    def unwind(*_: object) -> None:
        raise _Terminated

    may_catch = threading.current_thread() is threading.main_thread()
    catches = may_catch and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
    try:
        if catches:
            signal.signal(signal.SIGTERM, unwind)
        with tempfile.TemporaryDirectory(prefix="closeout-") as name:
            yield Path(name)
    except _Terminated:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.raise_signal(signal.SIGTERM)
        # A container's first process is not ended by its own signal.
        raise SystemExit(128 + signal.SIGTERM) from None
    finally:
        if catches:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)


def execute(arguments: list[str], folder: Path) -> Finished:
    program = command()
    # The command stops when this pipe closes, as it does even if Python is killed.
    reader, writer = os.pipe()
    with open(reader, "rb") as lifeline, open(writer, "wb"):
        try:
            child = subprocess.Popen(
                [program, *arguments],
                cwd=folder,
                env={**os.environ, "CLOSEOUT_MESSAGES": "json", "CLOSEOUT_STOP": "end-of-input"},
                stdin=lifeline,
                stdout=None if arguments[0] == "save" else subprocess.DEVNULL,
                stderr=subprocess.PIPE,
            )
        except OSError as failure:
            raise cannot_start(program, failure) from failure

        with child:
            try:
                _, messages = child.communicate()
            except BaseException:
                # A notebook's interrupt reaches only Python.
                _stop(child)
                raise
    return Finished(child.returncode, [_message(line) for line in messages.splitlines()])


def _stop(child: subprocess.Popen[bytes]) -> None:
    """Gives the command a moment to remove what it has half written."""
    try:
        child.terminate()
        child.wait(GRACE_SECONDS)
    except subprocess.TimeoutExpired:
        pass
    finally:
        child.kill()
        child.wait()


def _message(line: bytes) -> dict[str, Any]:
    """What is said before the command starts, or as it crashes, is plain text."""
    text = line.decode(errors="replace")
    if text.startswith('{"kind":'):
        return dict(json.loads(text))
    if text.startswith("note: "):
        return {"kind": "note", "text": text.removeprefix("note: ")}
    return {"kind": "error", "text": text.removeprefix("error: ")}

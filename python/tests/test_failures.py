"""Bad input, warnings and interrupts."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import closeout


def problems(model: closeout.Model, **options: Any) -> tuple[closeout.Problem, ...]:
    with pytest.raises(closeout.InputError) as caught:
        closeout.run(model, **options)
    assert str(caught.value).splitlines() == list(map(str, caught.value.problems))
    assert "closeout-" not in str(caught.value)
    return caught.value.problems


def test_every_problem_is_listed_by_its_frame_or_key(model: dict[str, Any]) -> None:
    positions = pd.DataFrame({"Future": [30, "ten", -40, 20]}, index=["A", "B", "C", "D"])
    model["exchanges"][0]["positions"] = positions

    found = problems(model | {"rankBy": "price", "colour": 1})

    assert {(each.source, each.row, each.line) for each in found} == {
        ("model", None, None),
        ("exchanges[0].positions", "B", None),
    }
    assert {"rankBy", "colour"} < {each.place for each in found}


def test_values_that_json_lacks_are_listed_with_the_rest(model: dict[str, Any]) -> None:
    model["market"] |= {"mean": pd.Series({"Other": 100}), "covariance": np.array([[np.nan]])}
    model["exchanges"][0] |= {"depth": float("inf"), "settings": 3}

    assert [each.place for each in problems(model | {"rankBy": "price"})] == [
        "market.mean",
        "market.covariance[0][0]",
        "exchanges[0].depth",
        "exchanges[0].settings",
        "rankBy",
    ]


def test_a_files_problem_has_its_line(tmp_path: Path, examples: Path) -> None:
    path = tmp_path / "model.json"
    path.write_text("\n\n" + (examples / "first.json").read_text().replace('"version"', '"v"'))
    line = path.read_text().split('"v"')[0].count("\n") + 1

    assert (str(path), line) in [(each.source, each.line) for each in problems(path)]


def test_a_missing_table_is_sought_in_the_working_folder(model: dict[str, Any]) -> None:
    model["exchanges"][0]["positions"] = "absent.csv"

    [problem] = problems(model)

    assert problem.place == "exchanges[0].positions"
    assert str(Path.cwd() / "absent.csv") in problem.message
    assert "working folder" in problem.message


def test_a_bad_option_is_named_by_its_keyword(model: dict[str, Any]) -> None:
    assert [each.source for each in problems(model, rank_by="price")] == ["rank_by"]


@pytest.mark.parametrize("function", [closeout.run, closeout.report])
def test_a_warning_has_its_code_and_the_callers_line(
    model: dict[str, Any], function: Callable[[closeout.Model], object]
) -> None:
    model["strategies"].append({"type": "auction"})

    with pytest.warns(closeout.CloseoutWarning, match="^needs-credit: ") as caught:
        function(model)

    assert [(getattr(each.message, "code"), each.filename) for each in caught] == [
        ("needs-credit", __file__)
    ]


def test_a_missing_command_is_explained(
    model: dict[str, Any], tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setenv("CLOSEOUT_COMMAND", str(tmp_path / "absent"))

    with pytest.raises(closeout.CloseoutError, match="absent cannot be started"):
        closeout.run(model)


@pytest.fixture
def endless(examples: Path, tmp_path: Path) -> Path:
    path = tmp_path / "endless.json"
    settings = '"precision": 1e-5, "maxPaths": 6e10, "hurdleRate"'
    path.write_text((examples / "first.json").read_text().replace('"hurdleRate"', settings))
    return path


def test_an_interrupt_stops_the_command_and_leaves_no_files(
    endless: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    children = []

    class Interrupted(subprocess.Popen[bytes]):
        def communicate(self, *arguments: Any, **keywords: Any) -> tuple[bytes, bytes]:
            if "--version" in str(self.args):
                return super().communicate(*arguments, **keywords)
            children.append(self)
            threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
            return super().communicate(*arguments, **keywords)

    monkeypatch.setattr(subprocess, "Popen", Interrupted)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    # A shell starts a background job with interrupts ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)

    with pytest.raises(KeyboardInterrupt):
        closeout.run(endless, threads=1)

    assert children[-1].returncode not in (None, 0)
    assert list(tmp_path.iterdir()) == [endless]


# Says when the command has started, and lends it standard output, which is open until both end.
CALLER = """
import subprocess, sys, threading, closeout
class Started(subprocess.Popen):
    def __init__(self, line, **keywords):
        is_work = "run" in line
        super().__init__(line, **keywords | ({"stdout": None} if is_work else {}))
        self.is_work = is_work
    def communicate(self, *arguments, **keywords):
        if self.is_work:
            print(self.pid, flush=True)
        return super().communicate(*arguments, **keywords)
subprocess.Popen = Started
work = lambda: closeout.run(sys.argv[1], threads=1)
threading.Thread(target=work).start() if sys.argv[2] == "thread" else work()
"""


@pytest.mark.parametrize(
    "ending, place", [("SIGTERM", "main"), ("SIGTERM", "thread"), ("SIGKILL", "main")]
)
def test_the_command_ends_with_python(endless: Path, ending: str, place: str) -> None:
    line = [sys.executable, "-c", CALLER, str(endless), place]
    environment = {**os.environ, "TMPDIR": str(endless.parent)}
    with subprocess.Popen(line, stdout=subprocess.PIPE, env=environment) as caller:
        assert caller.stdout is not None
        command = int(caller.stdout.readline())
        caller.send_signal(signal.Signals[ending])
        try:
            caller.communicate(timeout=60)
        except subprocess.TimeoutExpired:
            os.kill(command, signal.SIGKILL)
            raise

    assert caller.returncode == -signal.Signals[ending]
    if (ending, place) == ("SIGTERM", "main"):
        assert list(endless.parent.glob("closeout-*")) == []


def test_a_callers_own_handler_is_left_alone(model: dict[str, Any]) -> None:
    for handler in (signal.SIG_IGN, signal.SIG_DFL):
        signal.signal(signal.SIGTERM, handler)
        closeout.run(model)

        assert signal.getsignal(signal.SIGTERM) == handler

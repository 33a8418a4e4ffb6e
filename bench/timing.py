"""Times whole processes."""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

BENCH = Path(__file__).resolve().parent
MOST_REPEATS = 9
ENOUGH_SECONDS = 3
TIMED_OUT = 124


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    text: str
    finished: bool = True

    @cached_property
    def result(self) -> Any:
        return json.loads(self.text)

    def __str__(self) -> str:
        if not self.finished:
            return f"Over {duration(self.seconds)}"
        return f"{duration(self.seconds)}, {self.megabytes:,.0f} MB"


def figure(value: float) -> str:
    """Two significant digits, with no exponent."""
    rounded = float(f"{value:.2g}")
    return f"{rounded:,.0f}" if rounded >= 10 else f"{rounded:#.2g}"


def duration(seconds: float) -> str:
    if seconds < 1e-3:
        return f"{figure(1e6 * seconds)} µs"
    if seconds < 0.1:
        return f"{figure(1e3 * seconds)} ms"
    return f"{figure(seconds)} s"


def once(*command: str | Path, limit: float = 0) -> Run:
    """GNU time gives the peak memory, clear of ours. A limit of 0 is none."""
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        done = subprocess.run(
            ["/usr/bin/time", "-f", "%M", "timeout", "--foreground", str(limit), *command],
            stdout=output,
            stderr=subprocess.PIPE,
            text=True,
            cwd=BENCH,
        )
        seconds = time.perf_counter() - start
        if done.returncode == TIMED_OUT:
            return Run(limit, 0, "", finished=False)
        output.seek(0)
        if done.returncode:
            sys.exit(f"{' '.join(map(str, command))} failed:\n{output.read(2000)}{done.stderr}")
        return Run(seconds, int(done.stderr.split()[-1]) / 1024, output.read())


def measure(*command: str | Path, limit: float = 0) -> Run:
    """The median time of as many runs as fit in a few seconds."""
    last = once(*command, limit=limit)
    seconds = [last.seconds]
    while last.finished and len(seconds) < MOST_REPEATS and sum(seconds) < ENOUGH_SECONDS:
        last = once(*command, limit=limit)
        seconds.append(last.seconds)
    return Run(statistics.median(seconds), last.megabytes, last.text) if last.finished else last

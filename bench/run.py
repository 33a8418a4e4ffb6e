"""Builds Closeout, runs it and its peer on the same inputs, and prints each ratio.

python3 bench/run.py [NAME ...]     with NumPy and SciPy; the default is every benchmark
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import inputs

BENCH = Path(__file__).resolve().parent


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    text: str

    @cached_property
    def result(self) -> Any:
        return json.loads(self.text)

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, {self.megabytes:.0f} MB"


def measure(*command: str | Path, repeats: int = 1) -> Run:
    """The median time of a whole process. GNU time gives its peak memory, clear of ours."""
    seconds = []
    for _ in range(repeats):
        with tempfile.TemporaryFile("w+") as output:
            start = time.perf_counter()
            done = subprocess.run(
                ["/usr/bin/time", "-f", "%M", *command],
                stdout=output,
                stderr=subprocess.PIPE,
                text=True,
                cwd=BENCH,
            )
            seconds.append(time.perf_counter() - start)
            if done.returncode:
                sys.exit(done.stderr)
            output.seek(0)
            text = output.read()
    return Run(statistics.median(seconds), int(done.stderr.split()[-1]) / 1024, text)


def show(work: str, figure: str, met: bool | None, *details: str) -> None:
    verdict = {None: "", True: " (target met)", False: " (TARGET MISSED)"}[met]
    print(f"{work}: {figure}{verdict}", *details, sep="\n    ", flush=True)


def gap(ours: list[float], theirs: list[float]) -> float:
    return max(abs(a / b - 1) for a, b in zip(ours, theirs, strict=True))


class Benchmarks:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.tool = os.environ.get("CLOSEOUT") or folder / "tool" / "closeout"
        self.kernels = folder / "kernels" / "Closeout.Benchmarks"
        for project, out in (("../src/Closeout.Cli", "tool"), ("Closeout.Benchmarks", "kernels")):
            measure("dotnet", "build", project, "-c", "Release", "-o", folder / out)

    def closeout(self, verb: str, model: Path, *options: str, repeats: int = 9) -> Run:
        return measure(self.tool, verb, model, "--format", "json", *options, repeats=repeats)

    def peer(self, module: str, *arguments: str | Path) -> Run:
        return measure(sys.executable, "-m", f"peer.{module}", *arguments)

    def in_process(self, work: str, *arguments: str | Path) -> Any:
        return measure(self.kernels, work, *arguments).result

    @cached_property
    def study(self) -> Run:
        return self.peer("xva_study", inputs.paper(self.folder))

    def paper(self) -> None:
        theirs, ours = self.study, self.closeout("run", inputs.paper(self.folder))
        low, high = theirs.result["relativeErrors"]
        worst = ours.result["simulation"]["worstRelativeError"]
        before = theirs.result["before"]
        apart = max(
            abs(own["kva"] - kva) / (own["kvaStandardError"] ** 2 + error**2) ** 0.5
            for own, kva, error in zip(ours.result["xvaBefore"].values(), *before.values())
        )
        ratio = theirs.seconds / ours.seconds
        show(
            "The paper's XVA study",
            f"{ratio:.0f} times faster",
            ratio >= 40 and worst <= 0.004,
            f"Closeout {ours}, KVA errors up to {worst:.2%}",
            f"NumPy {theirs}, KVA errors {low:.2%} to {high:.2%}",
            f"KVAs before the default agree within {apart:.1f} standard errors",
        )

    def equilibrium(self) -> None:
        model = inputs.receivables(self.folder, 74, 20)
        theirs, ours = self.peer("root_search", model).result, self.in_process("solve", model)
        ratio = theirs["seconds"] / ours["seconds"]
        show(
            "One equilibrium, 74 members by 20 assets",
            f"{ratio:,.0f} times faster",
            ratio >= 1e4,
            f"Closeout {1e6 * ours['seconds']:.1f} microseconds, SciPy {theirs['seconds']:.3g} s",
            f"prices agree to {gap(ours['price'], theirs['price']):.0e}",
        )

    def book(self) -> None:
        ours = self.closeout("run", inputs.book(self.folder, 74, True), repeats=5)
        share = ours.seconds / self.study.seconds
        show(
            "74 members, 90 assets and 73 takers",
            f"{share:.3f} of the NumPy study's time",
            share <= 0.5 and ours.megabytes < 500,
            f"{ours}, KVA errors up to {ours.result['simulation']['worstRelativeError']:.2%}",
        )

    def members(self) -> None:
        few, many = (self.closeout("run", inputs.book(self.folder, n, False)) for n in (74, 740))
        ratio = many.seconds / few.seconds
        details = f"74 members {few}; 740 members {many}"
        show(
            "Ten times the members, market cost", f"{ratio:.2f} times as long", ratio <= 4, details
        )

    def threads(self) -> None:
        model = inputs.paper(self.folder, precision=0.001)
        one, two = self.in_process("threads", model).values()
        details = f"the paper's study at 0.1%, in process: {one:.3g} s and {two:.3g} s"
        show("Two threads against one", f"{one / two:.2f} times faster", one / two >= 1.7, details)

    def large(self) -> None:
        ours = self.closeout("run", inputs.book(self.folder, 740, True), repeats=1)
        takers = next(each["takers"] for each in ours.result["strategies"] if "takers" in each)
        refined = sum(not taker["screened"] for taker in takers)
        show("XVA at 740 members", str(ours), None, f"{refined} of {len(takers)} takers refined")

    def sweep(self) -> None:
        model = inputs.book(self.folder, 74, False)
        one, pairs = self.closeout("run", model), self.closeout("sweep", model, "--size", "2")
        triples = self.closeout("sweep", model, "--size", "3", repeats=1)
        ratio = pairs.seconds / one.seconds
        details = f"one run {one}; 2,775 defaults {pairs}; 67,599 defaults {triples}"
        show("Every single and paired default", f"{ratio:.2f} times one run", ratio <= 5, details)

    def scenarios(self) -> None:
        model = inputs.scenarios(self.folder, 30, 2000)
        ours = self.in_process("solve", model)
        methods = {
            m: self.peer("shortfall_programme", model, m).result for m in ("highs", "highs-ipm")
        }
        theirs = min(methods.values(), key=lambda each: float(each["seconds"]))
        ratio, apart = theirs["seconds"] / ours["seconds"], gap([ours["risk"]], [theirs["risk"]])
        wide, long = (
            self.in_process("solve", inputs.scenarios(self.folder, *size))["seconds"]
            / ours["seconds"]
            for size in ((300, 2000), (30, 20_000))
        )
        times = ", ".join(f"{name} {each['seconds']:.3g} s" for name, each in methods.items())
        show(
            "Scenarios: 30 participants, 10 assets, 2,000 rows",
            f"{ratio:.0f} times faster than the faster HiGHS method",
            ratio >= 50 and apart <= 1e-7,
            f"Closeout {ours['seconds']:.3g} s; {times}",
            f"optima agree to {apart:.0e}, prices to {gap(ours['price'], theirs['price']):.0e}",
            f"ten times the participants takes {wide:.1f} times as long; the rows, {long:.1f}",
        )


def main() -> None:
    names = ["paper", "equilibrium", "book", "members", "threads", "large", "sweep", "scenarios"]
    if not set(sys.argv[1:]) <= set(names):
        sys.exit(f"The benchmarks are: {', '.join(names)}.")
    with tempfile.TemporaryDirectory() as folder:
        benchmarks = Benchmarks(Path(folder))
        for name in sys.argv[1:] or names:
            benchmark: Callable[[], None] = getattr(benchmarks, name)
            benchmark()


if __name__ == "__main__":
    main()

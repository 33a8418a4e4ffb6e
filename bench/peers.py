"""Closeout against NumPy and SciPy on the same inputs, and its solvers in process."""

import sys
from functools import cached_property
from math import hypot
from pathlib import Path
from typing import Any

import inputs
from commands import Commands, verdict
from timing import Run, duration, figure, measure, once

NAMES = ["numpy", "pandas", "equilibrium", "lbfgsb", "highs", "scaling", "threads"]


def gap(ours: list[float], theirs: list[float]) -> float:
    return max(abs(a / b - 1) for a, b in zip(ours, theirs, strict=True))


def faster(ratio: float, target: float, right: bool = True) -> list[str]:
    return [f"{figure(ratio)} times faster", verdict(f"{target:,}", ratio >= target and right)]


def peer(module: str, *arguments: str | Path) -> Run:
    return once(sys.executable, "-m", f"peer.{module}", *arguments)


class Peers:
    """Each of NAMES is a method, which gives the work, both sides, the ratio and the target."""

    def __init__(self, commands: Commands) -> None:
        self.commands, self.folder = commands, commands.folder

    def row(self, name: str) -> list[str]:
        work, *rest = getattr(self, name)()
        return [work, f"`{name}`", *rest]

    @cached_property
    def kernels(self) -> Path:
        built = self.folder / "kernels"
        options = ["-c", "Release", "-p:RunAnalyzers=false", "-o", str(built)]
        once("dotnet", "build", "Closeout.Benchmarks", *options)
        return built / "Closeout.Benchmarks"

    def in_process(self, work: str, model: Path) -> Any:
        return once(self.kernels, work, model).result

    def numpy(self) -> list[str]:
        theirs, ours = peer("xva_study", inputs.paper(self.folder)), self.commands.ours("paper")
        low, high = theirs.result["relativeErrors"]
        worst = ours.result["simulation"]["worstRelativeError"]
        before = theirs.result["before"]
        apart = max(
            abs(own["kva"] - kva) / hypot(own["kvaStandardError"], error)
            for own, kva, error in zip(ours.result["xvaBefore"].values(), *before.values())
        )
        return [
            "The paper's XVA study: before, liquidated, hedged and 14 takers; whole process",
            f"{ours}; KVA errors up to {worst:.2%}",
            f"NumPy: {theirs}; errors of {low:.2%} to {high:.2%}; "
            f"KVAs agree within {apart:.1f} standard errors",
            *faster(theirs.seconds / ours.seconds, 150, worst <= 0.004),
        ]

    def pandas(self) -> list[str]:
        ours = self.commands.ours("chains")
        theirs = measure(sys.executable, "-m", "peer.chains", self.commands.model("chains"))
        apart = gap([ours.result["strategyCost"]], [theirs.result["cash"]])
        return [
            "The cash of liquidating the book of `chains`; whole process",
            str(ours),
            f"pandas: {theirs}; the cash agrees to {max(apart, sys.float_info.epsilon):.0e}",
            *faster(theirs.seconds / ours.seconds, 3, apart <= 1e-6),
        ]

    def equilibrium(self) -> list[str]:
        model = inputs.receivables(self.folder, 74, 20)
        theirs, ours = peer("root_search", model).result, self.in_process("solve", model)
        return [
            "One expected-shortfall equilibrium, 74 members by 20 assets",
            duration(ours["seconds"]),
            f"Root search: {duration(theirs['seconds'])}; "
            f"prices agree to {gap(ours['price'], theirs['price']):.0e}",
            *faster(theirs["seconds"] / ours["seconds"], 10_000),
        ]

    def lbfgsb(self) -> list[str]:
        model, plan = self.commands.model("plan"), self.commands.ours("plan")
        answer = model.with_name("plan.json")
        answer.write_text(plan.text, encoding="utf-8")
        theirs, ours = peer("plan", model, answer).result, self.in_process("plan", model)
        objective = plan.result["objective"]
        apart = gap([theirs["revalued"]], [objective])
        short = f", and still {gap([theirs['objective']], [objective]):.0e} above"
        unbeaten = theirs["objective"] >= (objective - plan.result["gap"]) * (1 - 1e-12)
        return [
            "A plan for 90 contracts over 3 days, to a gap of 10⁻⁸",
            duration(ours["seconds"]),
            f"L-BFGS-B: {duration(theirs['seconds'])}{'' if theirs['reached'] else short}; "
            f"values of Closeout's plan agree to {max(apart, sys.float_info.epsilon):.0e}",
            *faster(theirs["seconds"] / ours["seconds"], 100, unbeaten and apart <= 1e-10),
        ]

    @cached_property
    def on_scenarios(self) -> Any:
        return self.in_process("solve", inputs.scenarios(self.folder, 30, 2000))

    def highs(self) -> list[str]:
        ours, model = self.on_scenarios, inputs.scenarios(self.folder, 30, 2000)
        theirs = peer("shortfall_programme", model, "highs-ipm").result
        apart = gap([ours["risk"]], [theirs["risk"]])
        return [
            "30 participants, 10 assets and 2,000 scenarios",
            duration(ours["seconds"]),
            f"HiGHS: {duration(theirs['seconds'])}; optima agree to {apart:.0e}",
            *faster(theirs["seconds"] / ours["seconds"], 50, apart <= 1e-7),
        ]

    def scaling(self) -> list[str]:
        base = self.on_scenarios["seconds"]
        wide, long = (
            self.in_process("solve", inputs.scenarios(self.folder, *size))["seconds"]
            for size in ((300, 2000), (30, 20_000))
        )
        return [
            "The same with 300 participants; with 20,000 scenarios",
            f"{duration(wide)}; {duration(long)}",
            "`highs`",
            f"{figure(wide / base)} and {figure(long / base)} times as long",
            "About 10",
        ]

    def threads(self) -> list[str]:
        one, two = self.in_process("threads", inputs.paper(self.folder, precision=0.001)).values()
        return [
            "The paper's study at a precision of 0.1%, on two threads",
            duration(two),
            f"One thread: {duration(one)}",
            *faster(one / two, 1.7),
        ]

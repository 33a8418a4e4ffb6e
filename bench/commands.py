"""Whole commands, against an older build or against each other."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import hypot, inf
from pathlib import Path
from typing import Any

import books
import inputs
from timing import Run, figure, measure

HEADER = ["Work", "Name", "Closeout", "Against", "Ratio", "Target"]


@dataclass(frozen=True)
class Work:
    """It should be some times `faster` than the older build, or `within` some times other work."""

    title: str
    model: Callable[[Path], Path]
    line: str = "run"
    faster: float | None = None
    within: tuple[float, str] | None = None
    megabytes: float = inf


MARKET = partial(books.futures, credit=False)
WIDE = partial(books.contracts, count=200, expiries=10, days=10)
DESK = partial(books.contracts, count=50, expiries=4, basis=0.1)
CHAINS = partial(books.chains, count=50)
WORK = {
    "market": Work("74 members and 90 assets, market cost", MARKET, faster=4),
    "members": Work("740 members, market cost", partial(MARKET, members=740), within=(4, "market")),
    "pairs": Work("All 2,775 single and paired defaults, market cost", MARKET, "sweep --size 2"),
    "triples": Work("All 67,599 defaults of up to three, market cost", MARKET, "sweep --size 3"),
    "houses": Work(
        "A default at five CCPs, which share 60 of their 74 members, market cost",
        books.houses,
        within=(10, "market"),
    ),
    "houses-pairs": Work(
        "Their 2,775 defaults, with the system's Cover-2 over 130 firms",
        books.houses,
        "sweep --size 2",
        within=(10, "pairs"),
    ),
    "paper": Work("The paper's XVA study", inputs.paper, faster=2.5),
    "credit": Work("74 members with credit and 73 takers", books.futures, faster=3, megabytes=500),
    "large": Work("740 members with credit and 739 takers", partial(books.futures, members=740)),
    "sweep": Work("All 74 single defaults, with credit", books.futures, "sweep --size 1", 7),
    "credit-pairs": Work("All 2,775 defaults, with credit", books.futures, "sweep --size 2"),
    "reverse": Work("Reverse stress, with credit", books.futures, "reverse", 5),
    "clients": Work("500 clients", partial(books.futures, clients=500), faster=10),
    "many-clients": Work(
        "5,000 clients",
        partial(books.futures, clients=5000),
        within=(12, "clients"),
        megabytes=1000,
    ),
    "choosers": Work(
        "100 clients, of whom 10 choose their member",
        partial(books.futures, clients=100, choosers=10),
        faster=7,
    ),
    "options": Work("303 futures and options on 1,000 scenarios", books.options, faster=30),
    "history": Work("500 days of 200 assets", partial(books.history, count=200), faster=10),
    "wide-history": Work(
        "500 days of 2,000 assets", partial(books.history, count=2000), within=(12, "history")
    ),
    "plan": Work(
        "A plan for 90 contracts over 3 days",
        partial(books.contracts, count=90),
        "plan",
        within=(1, "credit"),
    ),
    "wide-plan": Work(
        "A plan for 2,000 contracts on 200 underlyings over 10 days",
        WIDE,
        "plan",
        within=(10, "credit"),
        megabytes=500,
    ),
    "basis-plan": Work(
        "The same plan, with a basis on each contract",
        partial(WIDE, basis=0.1),
        "plan",
        within=(10, "credit"),
        megabytes=500,
    ),
    "few-plan": Work(
        "The plan for 2,000 contracts, with `within` at 0.02",
        partial(WIDE, within=0.02),
        "plan",
        within=(5, "wide-plan"),
    ),
    "short-plan": Work("A plan for 200 contracts over 6 days", partial(DESK, days=6), "plan"),
    "long-plan": Work(
        "The same over 60 days", partial(DESK, days=60), "plan", within=(12, "short-plan")
    ),
    "chains": Work(
        "The waterfall on 50,000 options by their terms, 500 scenarios and 100 members",
        CHAINS,
        "waterfall",
    ),
    "chains-plan": Work("The plan for those options", CHAINS, "plan", within=(2, "chains")),
    "chains-sweep": Work(
        "All 5,050 single and paired defaults on them",
        CHAINS,
        "sweep --size 2",
        within=(4, "chains"),
    ),
    "wide-chains": Work(
        "The waterfall on 500,000 options",
        partial(books.chains, count=500),
        "waterfall",
        within=(12, "chains"),
        megabytes=1500,
    ),
    "replay": Work(
        "A replay of 2,000 windows on four futures and seven members",
        books.past,
        "replay",
        within=(10, "paper"),
    ),
}


def verdict(target: str, met: bool) -> str:
    return target if met else f"{target}: **missed**"


def agree(ours: Any, theirs: Any) -> bool:
    """Whether each cost agrees, but for simulation error, shortlists and solvers' tolerances."""

    def rows(result: Any) -> dict[str, Any]:
        listed = result.get("strategies", result.get("cases", []))
        return {str(row.get("name", row.get("members"))): row for row in listed}

    def close(a: Any, b: Any) -> bool:
        noise = 5 * hypot(a["standardError"], b["standardError"])
        tolerance = 2e-3 * abs(b["ftp"] - b["marketCost"]) + 1e-5 * abs(b["marketCost"])
        return bool(abs(a["ftp"] - b["ftp"]) <= noise + tolerance)

    mine = rows(ours)
    return all(name in mine and close(mine[name], row) for name, row in rows(theirs).items())


class Commands:
    def __init__(self, folder: Path, tool: list[str], older: list[str], patience: float) -> None:
        self.folder, self.tool, self.older, self.patience = folder, tool, older, patience
        self.runs: dict[str, Run] = {}

    def model(self, name: str) -> Path:
        (self.folder / name).mkdir(parents=True, exist_ok=True)
        return WORK[name].model(self.folder / name)

    def timed(self, tool: list[str], name: str) -> Run:
        verb, *options = WORK[name].line.split()
        return measure(
            *tool, verb, self.model(name), *options, "--format", "json", limit=self.patience
        )

    def ours(self, name: str) -> Run:
        if name not in self.runs:
            self.runs[name] = self.timed(self.tool, name)
        return self.runs[name]

    def row(self, name: str) -> list[str]:
        work, ours = WORK[name], self.ours(name)
        if not ours.finished:
            return [work.title, f"`{name}`", str(ours), "", "", ""]
        against, ratio, targets = "", "", []
        if work.within and self.ours(work.within[1]).finished:
            most, other = work.within
            times = ours.seconds / self.ours(other).seconds
            against, ratio = f"`{other}`", f"{figure(times)} times as long"
            targets.append(verdict(f"At most {most}", times <= most))
        elif work.faster and self.older:
            theirs = self.timed(self.older, name)
            times = theirs.seconds / ours.seconds
            against, ratio = f"Older: {str(theirs).replace('Over', 'over')}", figure(times)
            ratio = f"{ratio} times faster" if theirs.finished else f"Over {ratio} times faster"
            if theirs.finished and not agree(ours.result, theirs.result):
                ratio += "; **costs differ**"
            if theirs.finished or times >= work.faster:
                targets.append(verdict(str(work.faster), times >= work.faster))
            else:
                targets.append(f"{work.faster}: not shown")
        if work.megabytes < inf:
            targets.append(verdict(f"{work.megabytes:,} MB", ours.megabytes < work.megabytes))
        unconverged = "not-converged" in ours.result["warningCodes"]
        own = f"{ours}; **not converged**" if unconverged else str(ours)
        return [work.title, f"`{name}`", own, against, ratio, "; ".join(targets)]

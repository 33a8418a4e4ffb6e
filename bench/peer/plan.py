"""Minimises a plan's objective with L-BFGS-B: python3 -m peer.plan MODEL PLAN.

The objective is that of docs/plan.md, for observed positions on a Student market with every
assumption at its default. PLAN is Closeout's answer in JSON. It says when to stop the clock, and
its trades are valued here too. The search does not start from them.
"""

import csv
import json
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from scipy import optimize, stats

from peer.market import Array

DELAY, PARTICIPATION, IMPACT, HEDGE_CORRELATION = 1, 0.25, 0.7, 0.8
GAP = 1e-8
PATIENCE_SECONDS = 5
REPEATS = 7

# These are tuned for speed: a penalty of 1 takes ten times as long.
CORRECTIONS = 10
STEPS_PER_ROUND = 100
PENALTY = 300


def columns(path: Path, names: list[str]) -> tuple[list[str], Array]:
    """A table's row names, and the named columns."""
    header, *rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
    places = [header.index(name) for name in names]
    return [row[0] for row in rows], np.array([[float(row[j]) for j in places] for row in rows])


class Problem:
    """Quantities are in units of each asset's volatility, which conditions the search."""

    def __init__(self, path: Path, assets: list[str]) -> None:
        model = json.loads(path.read_text(encoding="utf-8"))
        market = model["market"]

        def by_asset(key: str, names: list[str]) -> Array:
            rows, values = columns(path.parent / market[key], names)
            return values[[rows.index(asset) for asset in assets]]

        self.days, self.horizon = model["plan"]["days"], market["horizonDays"]
        self.unit = by_asset("table", ["volatility"])[:, 0]
        self.correlation = by_asset("correlation", assets)
        volume, spread = by_asset("contracts", ["volume", "spread"]).T
        self.cap = PARTICIPATION * volume * self.unit
        self.half_spread = spread / 2 / self.unit
        self.impact = IMPACT / np.sqrt(self.horizon * np.where(volume > 0, volume, 1) * self.unit)

        # The expected shortfall of a Student law of unit variance.
        dof, level = market["distribution"]["dof"], model["ccp"]["risk"]["level"]
        quantile = optimize.brentq(lambda x: stats.t.cdf(x, dof) - level, 0, 100, xtol=1e-14)
        tail = stats.t.pdf(quantile, dof) * (dof + quantile**2) / (dof - 1) / (1 - level)
        self.k = tail * np.sqrt((dof - 2) / dof)

        # Bidders with one measure add up to one, whose residual volatility is the sum of theirs.
        members, positions = columns(path.parent / model["exchanges"][0]["positions"], assets)
        positions *= self.unit
        sizes = np.sqrt(np.sum(positions @ self.correlation * positions, axis=1))
        defaulter = members.index(model["default"]["members"][0])
        self.book, self.book_size = positions[defaulter], sizes[defaulter]
        self.residual = (sizes.sum() - self.book_size) * np.sqrt(HEDGE_CORRELATION**-2 - 1)

    def smooth_part(self, sides: Array) -> tuple[float, Array, Array]:
        """For buys and sells by day: all but the package's spread, its gradient, the package."""
        holdings = self.book + np.cumsum(sides[0] - sides[1], axis=0)
        tilts = holdings @ self.correlation
        risk = np.sqrt((DELAY * self.book_size**2 + np.vdot(holdings, tilts)) / self.horizon)
        package = holdings[-1] @ tilts[-1]
        shared = np.sqrt(self.residual**2 + package)
        impact = self.impact * np.sqrt(sides)
        value = np.vdot(sides, self.half_spread + impact)
        value += self.k * (risk + 2 * package / (shared + self.residual))
        ahead = np.cumsum(tilts[::-1], axis=0)[::-1] / (self.horizon * risk)
        ahead = self.k * (ahead + 2 * tilts[-1] / shared)
        gradient = self.half_spread + 1.5 * impact
        gradient[0] += ahead
        gradient[1] -= ahead
        return float(value), gradient, holdings[-1]

    def objective(self, trades: Array) -> float:
        value, _, package = self.smooth_part(np.maximum([trades, -trades], 0) * self.unit)
        return value + float(self.half_spread @ np.abs(package))


class Search:
    """The package's spread has a kink at zero, which the method of multipliers takes exactly."""

    def __init__(self, problem: Problem, goal: float) -> None:
        self.problem, self.goal = problem, goal
        self.multipliers = self.end_prices = np.zeros_like(problem.book)
        self.penalty = PENALTY * problem.k / problem.book_size
        self.best, self.evaluations = np.inf, 0

        # Each variable is scaled by its curvature: that of risk, and of impact at a likely size.
        likely = np.clip(np.abs(problem.book) / problem.days, 0.01 * problem.cap, problem.cap)
        risk = np.arange(problem.days, 0, -1)[:, None] * problem.k / problem.book_size
        impact = 0.75 * problem.impact / np.sqrt(np.where(likely > 0, likely, 1))
        self.scale = np.stack([np.sqrt(problem.book_size / (risk + self.penalty + impact))] * 2)

    def evaluate(self, point: Array) -> tuple[float, Array]:
        half, size = self.problem.half_spread, self.problem.book_size
        value, gradient, package = self.problem.smooth_part(
            point.reshape(self.scale.shape) * self.scale
        )
        self.evaluations += 1
        self.best = min(self.best, value + half @ np.abs(package))
        if self.best <= self.goal:
            raise StopIteration
        self.end_prices = np.clip(self.multipliers + self.penalty * package, -half, half)
        change = self.end_prices - self.multipliers
        value += self.end_prices @ package - change @ change / (2 * self.penalty)
        gradient[0] += self.end_prices
        gradient[1] -= self.end_prices
        return value / size, (gradient * self.scale).ravel() / size

    def run(self) -> dict[str, Any]:
        start = time.perf_counter()
        point = np.zeros(self.scale.size)
        bounds = optimize.Bounds(point, (self.problem.cap / self.scale).ravel())
        options = {"maxcor": CORRECTIONS, "maxiter": STEPS_PER_ROUND, "ftol": 0, "gtol": 0}
        try:
            while time.perf_counter() - start < PATIENCE_SECONDS:
                point = optimize.minimize(
                    self.evaluate,
                    point,
                    jac=True,
                    method="L-BFGS-B",
                    bounds=bounds,
                    options=options,
                ).x
                self.multipliers = self.end_prices
        except StopIteration:
            pass
        seconds = time.perf_counter() - start
        return {"seconds": seconds, "objective": self.best, "evaluations": self.evaluations}


def main() -> None:
    plan = json.loads(Path(sys.argv[2]).read_text(encoding="utf-8"))
    problem = Problem(Path(sys.argv[1]), plan["assets"])
    goal = plan["objective"] * (1 + GAP)
    searches = [Search(problem, goal).run() for _ in range(REPEATS)]
    found = sorted(searches, key=lambda each: float(each["seconds"]))[REPEATS // 2]
    revalued = problem.objective(np.array(plan["trades"], dtype=float))
    print(json.dumps({**found, "reached": bool(found["objective"] <= goal), "revalued": revalued}))


if __name__ == "__main__":
    main()

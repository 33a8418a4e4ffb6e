"""Replays made-up books through three public histories under each candidate law.

It prints the tables of docs/validation.md.
"""

import argparse
import json
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from inputs import SHORTFALL, table, write
from peer.market import Array

LEVELS = (0.99, 0.999)
RESAMPLES = 2000

# As "closeout init" writes it, but with no "within", whose search for few orders is slow.
PLAN = {"days": 3, "delay": 1, "participation": 0.25}

Replay = dict[str, Any]


@dataclass(frozen=True)
class Law:
    name: str
    dof: int | None = None
    decay: float | None = None
    method: str = "covariance"
    window: int = 250
    horizon: int = 5

    def __str__(self) -> str:
        parts = [
            self.name,
            f"decay {self.decay}" if self.decay else "",
            f"window {self.window:,}" if self.window != Law.window else "",
            f"horizon {self.horizon}" if self.horizon != Law.horizon else "",
        ]
        return ", ".join(filter(None, parts))


def student(dof: int, decay: float | None = None) -> Law:
    return Law(f"Student {dof}", dof, decay)


def scenarios(decay: float | None = None, **rest: int) -> Law:
    return Law("Scenarios", None, decay, "scenarios", **rest)


@dataclass(frozen=True)
class Market:
    """Each shape is held by one member, and its opposite by another."""

    name: str
    history: dict[str, Any]
    keys: dict[str, Any]
    contracts: list[str]
    shapes: dict[str, list[float]]
    starts: tuple[str, str]
    laws: list[Law]
    chosen: Law

    @property
    def books(self) -> list[str]:
        return [f"{side} {shape}" for shape in self.shapes for side in ("long", "short")]


LINEAR = [
    Law("Normal"),
    Law("Normal", decay=0.94),
    student(6),
    student(6, 0.94),
    student(4, 0.94),
    student(6, 0.97),
    scenarios(0.94),
]
MARKETS = [
    Market(
        "Gilts",
        {"file": "gilt_curve.csv", "changes": "absolute"},
        {"assets": ["2y", "5y", "10y", "30y"], "ladder": {"yields": "percent"}},
        ["tenor,volume,spread", "2y,4e6,0.3", "5y,6e6,0.3", "10y,2e7,0.2", "30y,5e6,0.5"],
        {
            "curve": [1e6, 2e6, 4e6, 1e6],
            "2y against 10y": [3e6, 0, -3e6, 0],
            "10y against 30y": [0, 0, 4e6, -4e6],
        },
        ("2017-01-01", "2024-12-31"),
        LINEAR,
        student(6, 0.94),
    ),
    Market(
        "Currencies",
        {"file": "ecb_eurofxref-hist.csv", "to": "2019-04-10"},
        {"assets": ["USD", "JPY", "CHF", "ZAR"]},
        # A contract is on about 100,000 euros.
        [
            "asset,multiplier,volume,spread",
            "USD,89000,250000,0.0001",
            "JPY,800,40000,0.02",
            "CHF,89000,20000,0.0002",
            "ZAR,6400,4000,0.01",
        ],
        {
            "euro": [60000, 15000, 0, 0],
            "USD/CHF": [-15000, 0, 15000, 0],
            "ZAR/JPY": [0, 4000, 0, -4000],
        },
        ("2008-01-01", "2016-12-31"),
        LINEAR,
        student(6, 0.94),
    ),
    Market(
        "Options",
        {"file": "spx_vix.csv", "from": "2018-01-01", "to": "2019-12-31"},
        {"assets": ["SPX", "VIX"], "volatilityIndices": {"SPX": "VIX"}},
        [
            "asset,underlying,type,strike,expiry,volatility,multiplier,volume,spread",
            "Future,SPX,future,,,,50,1500000,0.25",
            "Low put,SPX,put,3000,2020-03-20,0.18,100,10000,0.5",
            "Put,SPX,put,3230,2020-02-21,0.125,100,15000,0.6",
            "Call,SPX,call,3230,2020-02-21,0.125,100,15000,0.6",
        ],
        {
            "puts": [0, 30000, 0, 0],
            "straddles": [0, 0, 20000, 20000],
        },
        ("2008-01-01", "2020-12-31"),
        [scenarios(), scenarios(0.94), scenarios(0.94, window=1000), scenarios(0.94, horizon=2)],
        scenarios(0.94, horizon=2),
    ),
]


def write_model(market: Market, law: Law, data: Path, folder: Path) -> Path:
    """Each position is within a tenth of its shape's, so that no spread is exact."""
    shapes = np.array(list(market.shapes.values()))
    held = np.rint(shapes * np.random.default_rng(11).uniform(0.9, 1.1, shapes.shape))
    both = np.array([sign * book for book in held for sign in (1, -1)])
    header = ["member", *(row.split(",")[0] for row in market.contracts[1:])]
    exchange = {"positions": table(folder / "positions.csv", header, market.books, both)}
    (folder / "contracts.csv").write_text("\n".join([*market.contracts, ""]), encoding="utf-8")

    history = {**market.history, "horizonDays": law.horizon, "method": law.method}
    history["file"] = str(data.resolve() / market.history["file"])
    if law.decay:
        history["decay"] = law.decay
    keys = {**market.keys, "history": history, "contracts": "contracts.csv"}
    if law.dof:
        keys["distribution"] = {"type": "student", "dof": law.dof}
    return write(folder / "model.json", keys, exchange, market.books[0], ccp=SHORTFALL, plan=PLAN)


def replay(closeout: str, data: Path, market: Market, law: Law, level: float) -> list[Replay]:
    """One result for each book."""
    with tempfile.TemporaryDirectory() as folder:
        line = [closeout, "replay", str(write_model(market, law, data, Path(folder)))]
        line += ["--from", market.starts[0], "--to", market.starts[1], "--window", str(law.window)]
        line += ["--stress-level", str(level), "--threads", "1", "--format", "json", "--default"]
        runs = [subprocess.run([*line, book], capture_output=True) for book in market.books]
    for run in runs:
        if run.returncode:
            raise SystemExit(run.stderr.decode())
    return [json.loads(run.stdout) for run in runs]


def column(books: list[Replay], key: str) -> Array:
    """A row for each book, and a column for each window."""
    return np.array([[window[key] for window in book["windows"]] for book in books], dtype=float)


def breach_rate(books: list[Replay]) -> str:
    """The books share their days and breaches cluster, so whole half-years are resampled."""
    starts = np.array([window["name"] for window in books[0]["windows"]], dtype="datetime64[M]")
    blocks = np.unique(starts.astype(int) // 6, return_inverse=True)[1]
    shares = column(books, "breach").mean(axis=0)
    breaches, windows = np.bincount(blocks, shares), np.bincount(blocks)
    drawn = np.random.default_rng(12).integers(len(windows), size=(RESAMPLES, len(windows)))
    rates = breaches[drawn].sum(axis=1) / windows[drawn].sum(axis=1)
    low, high = 100 * np.quantile(rates, [0.025, 0.975])
    return f"{100 * shares.mean():.2f} ({low:.2f}–{high:.2f})"


def after_breach(books: list[Replay]) -> str:
    rates = [book["afterBreach"] for book in books if book.get("afterBreach")]
    windows = sum(rate["windows"] for rate in rates)
    return f"{100 * sum(rate['breaches'] for rate in rates) / windows:.1f}" if windows else "none"


def calibration(books: list[Replay], plain: list[Replay], level: float) -> list[str]:
    """The price of prudence is the mean prediction over that of the market's first law."""
    predicted, base = column(books, "predicted"), column(plain, "predicted")
    rejected = sum(book["overall"]["low"] > 1 - level for book in books)
    price = np.mean(predicted.mean(axis=1) / base.mean(axis=1))
    return [breach_rate(books), str(rejected), after_breach(books), f"{price:.2f}"]


def alternatives(market: Market, books: list[Replay]) -> list[list[str]]:
    """Each alternative's figure over the plan's, from the least to the greatest among the books."""
    rows = []
    for way in (1, 2):
        pairs = [(book["alternatives"][way], book["alternatives"][0]) for book in books]
        row = [market.name, pairs[0][0]["name"]]
        for key in ("meanLoss", "tailLoss", "worstLoss"):
            ratios = [other[key] / plan[key] for other, plan in pairs]
            row.append(f"{min(ratios):.2f}–{max(ratios):.2f}")
        beats = np.mean([other["beatsPlan"] for other, _ in pairs]) / len(books[0]["windows"])
        rows.append([*row, f"{beats:.0%}"])
    return rows


def show(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def heading(*cells: str) -> None:
    show(*cells)
    print("|---" * len(cells) + "|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of the three histories")
    parser.add_argument("--closeout", default="closeout", help="the command to run")
    arguments = parser.parse_args()

    figures = ["Rejected", "After", "Price"]
    heading(
        "Market",
        "Law",
        *(text for each in LEVELS for text in (f"Breaches at {100 * each:g}%", *figures)),
    )
    ways = []
    for market in MARKETS:
        plain: dict[float, list[Replay]] = {}
        for law in market.laws:
            cells = []
            for level in LEVELS:
                books = replay(arguments.closeout, arguments.data, market, law, level)
                cells += calibration(books, plain.setdefault(level, books), level)
            show(market.name, str(law), *cells)
            if law == market.chosen:
                ways += alternatives(market, books)

    print()
    heading("Market", "Alternative", "Mean loss", "99% loss", "Worst loss", "Wins")
    for row in ways:
        show(*row)


if __name__ == "__main__":
    main()

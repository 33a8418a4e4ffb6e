"""Books of a real clearing house's size. Every figure is made up from a fixed seed."""

from datetime import date, timedelta
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import ndtr

from inputs import BOOK_CREDIT, THREE_WAYS, correlations, numbered, table, write
from peer.market import Array

MEMBERS = 74
SHARED = 60
CLEARERS = 25
STUDENT = {"type": "student", "dof": 6}
WITH_CREDIT = {"strategies": THREE_WAYS, "credit": BOOK_CREDIT}


def holdings(
    folder: Path, assets: list[str], members: int = MEMBERS, clients: int = 0, house: int = 0
) -> str:
    """Sparse positions of very unequal firms, largest member first, which net to zero.

    Each later clearing house has other positions, and its smallest members are its own.
    """
    random = np.random.default_rng(2 + 100 * house)
    sizes = np.sort(np.exp(1.6 * random.standard_normal(members)))[::-1]
    sizes = np.r_[sizes, 0.15 * np.exp(1.5 * random.standard_normal(clients))]
    held = random.random((len(sizes), len(assets))) < 0.2
    held[np.arange(len(sizes)), np.arange(len(sizes)) % len(assets)] = True
    positions: Array = np.ceil(2000 * sizes[:, None] * random.exponential(size=held.shape))
    positions *= held * random.choice([-1, 1], held.shape)

    # The three largest members take the other side of what is left.
    for sharers in (3, 2, 1):
        positions[sharers - 1] -= np.rint(positions.sum(axis=0) / sharers)
    names = numbered("M", members) + numbered("C", clients)
    if house:
        names[SHARED:members] = numbered(f"H{house}-", members - SHARED)
    return table(folder / f"positions{house or ''}.csv", ["member", *assets], names, positions)


def quoted(folder: Path, names: list[str]) -> tuple[dict[str, Any], Array]:
    """A Student market over two days, and its volatilities."""
    random = np.random.default_rng(4)
    prices = random.uniform(10, 200, len(names))
    volatilities = prices * random.uniform(0.02, 0.04, len(names))
    quotes, matrix = np.c_[prices, volatilities], correlations(random, len(names))
    market = {
        "table": table(folder / "assets.csv", ["asset", "price", "volatility"], names, quotes),
        "correlation": table(folder / "matrix.csv", ["asset", *names], names, matrix),
        "distribution": STUDENT,
    }
    return market, volatilities


def fat_tailed(random: np.random.Generator, rows: int, columns: int) -> Array:
    """Correlated Student moves of unit variance, on five degrees of freedom."""
    normal = random.standard_normal((rows, columns))
    moves: Array = normal @ np.linalg.cholesky(correlations(random, columns)).T
    moves /= np.sqrt(random.chisquare(5, (rows, 1)) / 3)
    return moves


def futures(
    folder: Path, members: int = MEMBERS, clients: int = 0, choosers: int = 0, credit: bool = True
) -> Path:
    """90 futures. Clients favour the larger members, and the choosers take the best."""
    assets = numbered("A", 90)
    exchange: dict[str, Any] = {"positions": holdings(folder, assets, members, clients)}
    if clients:
        ranks = np.floor((CLEARERS + 1) ** np.random.default_rng(5).random(clients))
        exchange["participants"] = [
            {"name": name, "clearsThrough": "best" if i < choosers else {f"M{ranks[i]:.0f}": 1}}
            for i, name in enumerate(numbered("C", clients))
        ]
    rest = WITH_CREDIT if credit else {}
    return write(folder / "model.json", quoted(folder, assets)[0], exchange, "M3", **rest)


def houses(folder: Path) -> Path:
    """The futures at five clearing houses, with every strategy on each of their exchanges."""
    assets = numbered("A", 90)
    exchanges = [
        {"name": name, "positions": holdings(folder, assets, house=house)}
        for house, name in enumerate("DEFGH")
    ]
    return write(folder / "model.json", quoted(folder, assets)[0], {}, "M3", exchanges=exchanges)


def options(folder: Path) -> Path:
    """Three futures with 100 options each, priced by Black's formula on 1,000 scenarios."""
    random = np.random.default_rng(6)
    columns: dict[str, Array] = {}
    for name, move in zip(numbered("F", 3), fat_tailed(random, 1000, 3).T):
        columns[name] = forward = 200 * np.exp(0.03 * move)
        implied = 0.3 * np.exp(0.05 * (random.standard_normal(len(move)) - move))
        for months, strike in product((1, 3, 6, 12, 18), range(175, 225, 5)):
            width = implied * np.sqrt(months / 12)
            moneyness = np.log(forward / strike) / width
            for kind, sign in (("call", 1), ("put", -1)):
                asset, cash = (ndtr(sign * (moneyness + half * width)) for half in (0.5, -0.5))
                columns[f"{name} {months}m {strike} {kind}"] = sign * (
                    forward * asset - strike * cash
                )
    assets, values = list(columns), np.column_stack(list(columns.values())).round(4)
    market = {"assets": assets, "scenarios": table(folder / "scenarios.csv", assets, [], values)}
    exchange = {"positions": holdings(folder, assets)}
    return write(folder / "model.json", market, exchange, "M3", strategies=THREE_WAYS[:2])


def history(folder: Path, count: int) -> Path:
    """Historical simulation on 500 days of prices."""
    random = np.random.default_rng(7)
    assets, days = numbered("A", count), 500
    returns = fat_tailed(random, days, count) * random.uniform(0.006, 0.024, count)
    prices = (random.uniform(10, 200, count) * np.exp(returns.cumsum(axis=0))).round(5)
    dates = [str(date(2023, 1, 1) + timedelta(day)) for day in range(days)]
    file = table(folder / "prices.csv", ["date", *assets], dates, prices)
    market = {"assets": assets, "history": {"file": file, "horizonDays": 2, "method": "scenarios"}}
    exchange = {"positions": holdings(folder, assets)}
    return write(folder / "model.json", market, exchange, "M3", strategies=THREE_WAYS[:2])


def past(folder: Path) -> Path:
    """Four liquid futures and seven members, with enough days for 2,000 windows of a replay."""
    random = np.random.default_rng(9)
    assets, days = numbered("A", 4), 2254
    prices = (100 * np.exp(0.005 * fat_tailed(random, days, 4).cumsum(axis=0))).round(5)
    dates = [str(date(2018, 1, 1) + timedelta(day)) for day in range(days)]
    file = table(folder / "prices.csv", ["date", *assets], dates, prices)
    positions = random.integers(-30_000, 30_000, (7, 4)).astype(np.float64)
    positions[-1] -= positions.sum(axis=0)
    market = {
        "assets": assets,
        "history": {"file": file, "horizonDays": 5},
        "distribution": {"type": "student", "dof": 5},
        "volumes": [200_000, 100_000, 50_000, 20_000],
    }
    held = table(folder / "positions.csv", ["member", *assets], numbered("M", 7), positions)
    return write(folder / "model.json", market, {"positions": held}, "M3")


def chains(folder: Path, count: int) -> Path:
    """A future and 1,000 options on each underlying, with 500 scenarios and 100 members.

    Each underlying has its index of volatility. The first 50 have a liquid call and put.
    """
    random = np.random.default_rng(9)
    underlyings, indices, days = numbered("U", count), numbered("V", count), 502
    shocks = fat_tailed(random, days, count)
    returns = np.c_[0.015 * shocks, 0.03 * (random.standard_normal(shocks.shape) - shocks)]
    levels = np.repeat([100, 20], count) * np.exp(returns.cumsum(axis=0))
    dates = [date(2024, 1, 1) + timedelta(day) for day in range(days)]
    factors = underlyings + indices
    prices = table(folder / "prices.csv", ["date", *factors], [str(d) for d in dates], levels)

    terms = (7, 21, 49, 77, 112, 175, 266, 357, 539, 721)
    series = list(product(terms, range(75, 125), ("call", "put")))
    rows = []
    for u, (name, index, spot) in enumerate(zip(underlyings, indices, levels[-1])):
        rows.append(f"{name} future,{name},future,,,,,100,50000,0.02")
        for term, percent, kind in series:
            volume = 2000 if u < 50 and (term, percent) == (21, 100) else 0
            rows.append(
                f"{name} {term}d {percent} {kind},{name},{kind},{spot * percent / 100:.2f},"
                f"{dates[-1] + timedelta(term)},{0.5 - percent / 400:.4f},{index},100,{volume},0.05"
            )
    header = "asset,underlying,type,strike,expiry,volatility,volatilityFactor"
    lines = [f"{header},multiplier,volume,spread", *rows, ""]
    (folder / "contracts.csv").write_text("\n".join(lines), encoding="utf-8")
    market = {
        "assets": factors,
        "history": {"file": prices, "horizonDays": 2, "method": "scenarios"},
        "contracts": "contracts.csv",
    }
    exchange = {"positions": open_interest(folder, [row.split(",")[0] for row in rows])}
    rest = {"strategies": THREE_WAYS[:1], "rankBy": "all-in"}
    return write(folder / "model.json", market, exchange, "M3", **rest)


def open_interest(folder: Path, assets: list[str]) -> str:
    """Two trades in each series, among 100 members of whom the first hold the most."""
    random = np.random.default_rng(10)
    keenness = random.exponential(size=(len(assets), 100)).astype("f4") * np.arange(5, 105, 1, "f4")
    holders = np.argpartition(keenness, 4)[:, :4]
    sizes = random.integers(1, 200, (len(assets), 2)) * random.choice([-1, 1], (len(assets), 2))
    with open(folder / "positions.csv", "w", encoding="utf-8") as file:
        file.write("member,asset,position\n")
        for asset, members, trades in zip(assets, holders.tolist(), np.c_[sizes, -sizes].tolist()):
            file.writelines(f"M{i + 1},{asset},{size}\n" for i, size in zip(members, trades))
    return "positions.csv"


def contracts(
    folder: Path, count: int, expiries: int = 1, days: int = 3, basis: float = 0, within: float = 0
) -> Path:
    """Contracts to plan for, from very thin to very liquid. Later expiries trade less.

    The basis is each contract's own volatility, as a share of its underlying's.
    """
    random = np.random.default_rng(8)
    underlyings = numbered("A", count)
    market, volatilities = quoted(folder, underlyings)
    volatilities = volatilities.repeat(expiries)
    volumes = 5e4 * np.exp(2 * random.standard_normal((count, 1))) / np.arange(1, expiries + 1) ** 2
    spreads = volatilities * random.uniform(0.005, 0.05, count * expiries)
    header, values = ["volume", "spread"], np.c_[np.ceil(volumes.ravel()), spreads]
    assets = labels = underlyings
    if expiries > 1:
        series = list(product(underlyings, range(1, expiries + 1)))
        assets = [f"{name}-{expiry}" for name, expiry in series]
        labels = [f"{asset},{name}" for asset, (name, _) in zip(assets, series)]
        header = ["underlying", *header, "basisVolatility"]
        values = np.c_[values, basis * volatilities]
    market["contracts"] = table(folder / "contracts.csv", ["asset", *header], labels, values)
    market["horizonDays"] = 2
    exchange = {"positions": holdings(folder, assets)}
    rest = {
        "ccp": {"risk": {"type": "es", "level": 0.975}},
        "plan": {"days": days, "within": within},
    }
    return write(folder / "model.json", market, exchange, "M3", **rest)

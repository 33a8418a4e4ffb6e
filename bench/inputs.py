"""Writes the models that peers also read. Data are made up from fixed seeds, or the paper's."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from peer.market import Array

SHORTFALL = {"risk": {"type": "es", "level": 0.975}}
CAPITAL = {"correlation": 0.2, "fundingBlend": 0.25, "capitalLevel": 0.9975, "hurdleRate": 0.1}
PAPER_CREDIT = {"defaultProbability": 0.39346934, "marginLevel": 0.75, "fundLevel": 0.8, **CAPITAL}
BOOK_CREDIT = {"defaultProbability": 0.02, "marginLevel": 0.99, "fundLevel": 0.999, **CAPITAL}
THREE_WAYS = [{"type": each} for each in ("liquidate", "hedge", "auction")]


def write(path: Path, market: Any, exchange: Any, defaulter: str, **rest: Any) -> Path:
    model = {
        "version": 1,
        "market": market,
        "participantDefaults": SHORTFALL,
        "exchanges": [{"name": "D", **exchange}],
        "default": {"exchange": "D", "members": [defaulter]},
        **rest,
    }
    path.write_text(json.dumps(model), encoding="utf-8")
    return path


def table(path: Path, header: list[str], names: list[str], values: Array) -> str:
    rows = [[f"{value:.12g}" for value in row] for row in values]
    lines = [[name, *row] for name, row in zip(names, rows)] if names else rows
    path.write_text("".join(",".join(line) + "\n" for line in [header, *lines]), encoding="utf-8")
    return path.name


def numbered(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{i + 1}" for i in range(count)]


def correlations(random: np.random.Generator, assets: int) -> Array:
    loadings = np.c_[random.uniform(0.5, 0.8, assets), random.uniform(-0.3, 0.3, (assets, 3))]
    matrix: Array = loadings @ loadings.T
    np.fill_diagonal(matrix, 1)
    return matrix


def members(variances: Array, covariances: Array) -> dict[str, Any]:
    return {
        "participants": [
            {"name": name, "receivable": {"variance": variance, "covariance": row.tolist()}}
            for name, variance, row in zip(numbered("M", len(variances)), variances, covariances)
        ]
    }


def paper(folder: Path, precision: float = 0.004) -> Path:
    """The paper's 15 members, with collateral."""
    i = np.arange(1.0, 16)
    return write(
        folder / f"paper-{precision}.json",
        {"assets": ["P"], "mean": [2], "covariance": [[0.04]]},
        members(0.09 * i**2, (0.048 * i * (-1) ** (i + 1))[:, None]),
        "M15",
        strategies=THREE_WAYS,
        credit={**PAPER_CREDIT, "precision": precision},
    )


def receivables(folder: Path, count: int, assets: int) -> Path:
    """Members whose receivables are 80% correlated with some portfolio."""
    random = np.random.default_rng(1)
    covariance = 0.04 * correlations(random, assets)
    betas = random.standard_normal((count, assets)) * random.uniform(1, 3, (count, 1))
    variances = np.sum(betas @ covariance * betas, axis=1) / 0.64
    market = {"assets": numbered("A", assets), "mean": [2] * assets}
    return write(
        folder / f"receivables-{count}.json",
        {**market, "covariance": covariance.tolist()},
        members(variances, betas @ covariance),
        "M1",
    )


def scenarios(folder: Path, count: int, rows: int) -> Path:
    """Expected-shortfall hedgers on fat-tailed scenarios of 10 assets."""
    random = np.random.default_rng(3)
    assets, names = numbered("A", 10), numbered("M", count)
    shocks = random.standard_t(5, (rows, 10)) @ np.linalg.cholesky(correlations(random, 10)).T
    owed = shocks @ random.standard_normal((10, count)) + 2 * random.standard_t(5, (rows, count))
    path = folder / f"scenarios-{count}-{rows}.csv"
    participants = [
        {"name": name, "risk": {"type": "es", "level": level}, "receivable": {"column": name}}
        for name, level in zip(names, random.choice([0.9, 0.95, 0.975], count))
    ]
    values = np.c_[5 + 0.3 * shocks, owed]
    market = {"assets": assets, "scenarios": table(path, assets + names, [], values)}
    return write(path.with_suffix(".json"), market, {"participants": participants}, "M1")

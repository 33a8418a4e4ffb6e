"""A normal market of expected-shortfall hedgers, and its equilibrium by root search."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Market:
    """One exchange whose members have receivables and share one shortfall level."""

    mean: Array
    covariance: Array
    variances: Array
    covariances: Array
    multiplier: float

    def without(self, member: int) -> "Market":
        keep = np.arange(len(self.variances)) != member
        variances, covariances = self.variances[keep], self.covariances[keep]
        return Market(self.mean, self.covariance, variances, covariances, self.multiplier)

    def marginal_prices(self, positions: Array) -> Array:
        """The price at which each member would keep its position."""
        tilt = self.covariances + positions @ self.covariance
        variance = self.variances + np.sum(positions * (self.covariances + tilt), axis=1)
        prices: Array = self.mean - self.multiplier * tilt / np.sqrt(variance)[:, None]
        return prices

    def equilibrium(self) -> tuple[Array, Array]:
        """Searches all positions for those at which every member quotes one price."""
        members, assets = self.covariances.shape

        def complete(free: Array) -> Array:
            rest = free.reshape(members - 1, assets)
            return np.vstack([rest, -rest.sum(axis=0)])

        def gaps(free: Array) -> Array:
            prices = self.marginal_prices(complete(free))
            flat: Array = (prices[:-1] - prices[-1]).ravel()
            return flat

        # It starts from everyone's best hedge, shifted to clear.
        hedges = -np.linalg.solve(self.covariance, self.covariances.T).T
        found = optimize.root(gaps, (hedges - hedges.mean(axis=0))[:-1].ravel())
        if not found.success:
            raise ArithmeticError(found.message)
        positions = complete(found.x)
        return positions, self.marginal_prices(positions)[0]


def read(path: str) -> tuple[Market, dict[str, Any]]:
    model = json.loads(Path(path).read_text(encoding="utf-8"))
    receivables = [each["receivable"] for each in model["exchanges"][0]["participants"]]
    level = model["participantDefaults"]["risk"]["level"]
    density = np.exp(-0.5 * special.ndtri(level) ** 2) / np.sqrt(2 * np.pi)
    market = Market(
        np.array(model["market"]["mean"], dtype=float),
        np.array(model["market"]["covariance"], dtype=float),
        np.array([each["variance"] for each in receivables], dtype=float),
        np.array([each["covariance"] for each in receivables], dtype=float),
        density / (1 - level),
    )
    return market, model

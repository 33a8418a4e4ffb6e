"""The paper's XVA study by plain simulation: python3 -m peer.xva_study MODEL.

The last member defaults. The states are: before, liquidated, hedged, and each taker of an
auction. All share the same 10 million paths, drawn in 100 batches.
"""

import json
import sys
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from peer.market import Array, Market, read

BATCHES = 100
BATCH_PATHS = 100_000


@dataclass(frozen=True)
class State:
    """Each member's position, the loss that it causes when prices do not move, and its fund."""

    positions: Array
    offsets: Array
    fund: Array


def collateralise(market: Market, credit: dict[str, Any], positions: Array, costs: Array) -> State:
    volatility = np.sqrt(np.sum(positions @ market.covariance * positions, axis=1))
    margin = np.maximum(costs + special.ndtri(credit["marginLevel"]) * volatility, 0)
    stress = np.maximum(costs + special.ndtri(credit["fundLevel"]) * volatility, 0) - margin
    fund = stress / stress.sum() * np.sort(stress)[-2:].sum()
    return State(positions, costs - margin - fund, fund)


def states(market: Market, credit: dict[str, Any]) -> list[State]:
    before, price = market.equilibrium()
    after, new_price = market.without(len(before) - 1).equilibrium()
    premium = price - market.mean

    # A hedging CCP with the members' own risk measure replicates, so both trades end alike.
    hedged = after @ (new_price - market.mean) + before[:-1] @ (price - new_price)
    books = [(before, before @ premium), (after, after @ premium), (after, hedged)]
    for taker in range(len(after)):
        taken = before[:-1].copy()
        taken[taker] += before[-1]
        books.append((taken, taken @ premium))
    return [collateralise(market, credit, positions, costs) for positions, costs in books]


def tails(state: State, moves: Array, dead: Array, alive: Array, level: float) -> Array:
    """Each member's mean loss and expected shortfall on one batch, given its survival."""
    count = len(state.fund)
    caused = state.offsets[:, None] - state.positions @ moves
    np.maximum(caused, 0, out=caused)
    total = np.einsum("ij,ij->j", caused, dead[:count])

    # Every member's loss is its contribution times this one ratio.
    ratio = total / np.maximum(state.fund @ alive[:count], 1e-300)
    result = np.empty((2, count))
    for member in range(count):
        own = ratio[np.flatnonzero(alive[member] > 0)]
        cut = int(level * len(own))
        result[:, member] = own.mean(), np.partition(own, cut)[cut:].mean()
    scaled: Array = result * state.fund
    return scaled


def main() -> None:
    market, model = read(sys.argv[1])
    credit = model["credit"]
    every = states(market, credit)
    factor = np.linalg.cholesky(market.covariance)
    rho = credit["correlation"]
    random = np.random.default_rng(1)
    batches: list[list[Array]] = [[] for _ in every]
    for _ in range(BATCHES):
        latent = np.sqrt(1 - rho) * random.standard_normal((len(market.variances), BATCH_PATHS))
        latent += np.sqrt(rho) * random.standard_normal(BATCH_PATHS)
        dead = (latent <= special.ndtri(credit["defaultProbability"])).astype(float)
        alive = 1 - dead
        moves = factor @ random.standard_normal((len(factor), BATCH_PATHS))
        for state, results in zip(every, batches):
            cva, shortfall = tails(state, moves, dead, alive, credit["capitalLevel"])
            results.append((shortfall - cva) * credit["hurdleRate"] / (1 + credit["hurdleRate"]))
    kva = [np.mean(results, axis=0) for results in batches]
    error = [np.std(results, axis=0, ddof=1) / np.sqrt(BATCHES) for results in batches]
    relative = np.concatenate(error) / np.concatenate(kva)
    before = {"kva": kva[0].tolist(), "error": error[0].tolist()}
    print(json.dumps({"before": before, "relativeErrors": [relative.min(), relative.max()]}))


if __name__ == "__main__":
    main()

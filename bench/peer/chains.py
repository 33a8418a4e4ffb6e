"""The cash of liquidating a defaulter's options, from the model's three tables."""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, sparse, special

from peer.market import Array

HEDGE_CORRELATION = 0.8


def factor_levels(history: Any, horizon: int) -> Any:
    """Each scenario's: the last level, moved by an overlapping return less the mean of those."""
    returns = (history / history.shift(horizon)).iloc[horizon:]
    return history.iloc[-1] * (1 + returns - returns.mean())


def chain_values(chain: Any, forwards: Array, index_ratios: Array) -> Array:
    """Black's value of one expiry's options, with a row for each and a column for each scenario."""
    days = chain["days"].iloc[0]
    scales = np.sqrt(days / 365) * index_ratios ** min(1, np.sqrt(30 / days))
    widths = np.outer(chain["volatility"], scales)
    strikes, signs = (chain[column].to_numpy()[:, None] for column in ("strike", "sign"))
    d1 = (np.log(forwards) - np.log(strikes)) / widths + widths / 2
    asset, cash = special.ndtr(signs * d1), special.ndtr(signs * (d1 - widths))
    values: Array = signs * (forwards * asset - strikes * cash)
    return values


def members_books(folder: Path, horizon: int) -> tuple[Any, Any]:
    """Each member's centred loss in each scenario, and half the spreads on its positions."""
    history = pd.read_csv(folder / "prices.csv", index_col="date")
    contracts = pd.read_csv(folder / "contracts.csv")
    positions = pd.read_csv(folder / "positions.csv", dtype={"member": "category"})
    levels = factor_levels(history, horizon)
    expiries = pd.to_datetime(contracts["expiry"])
    contracts["days"] = (expiries - pd.Timestamp(history.index[-1])).dt.days.fillna(0)
    contracts["sign"] = np.where(contracts["type"] == "put", -1.0, 1.0)

    members, held = positions["member"].cat, pd.Index(contracts["asset"])
    rows = held.get_indexer(positions["asset"])
    units = positions["position"].to_numpy() * contracts["multiplier"].to_numpy()[rows]
    shape = (len(contracts), len(members.categories))
    holdings = sparse.csr_matrix((units, (rows, members.codes)), shape)

    worth = np.zeros((len(members.categories), len(levels)))
    for (underlying, days), chain in contracts.groupby(["underlying", "days"]):
        forwards = levels[underlying].to_numpy()
        if days:
            index = chain["volatilityFactor"].iloc[0]
            ratios = levels[index].to_numpy() / history[index].iloc[-1]
            values = chain_values(chain, forwards, ratios)
        else:
            values = np.tile(forwards, (len(chain), 1))
        worth += holdings[chain.index].T @ values
    losses = worth.mean(axis=1, keepdims=True) - worth
    spreads = abs(holdings).T @ contracts["spread"].to_numpy() / 2
    return pd.DataFrame(losses, members.categories), pd.Series(spreads, members.categories)


def price_impact(losses: Any, defaulter: str, level: float) -> float:
    """The survivors take the book as one hedger, whose normal residual is the sum of theirs.

    They pay its value in the tail of their joint loss, so selling it costs its mean loss there.
    """
    book = losses.loc[defaulter].to_numpy()
    volatilities = losses.drop(defaulter).std(axis=1, ddof=0)
    residual = volatilities.sum() * np.sqrt(1 - HEDGE_CORRELATION**2) / HEDGE_CORRELATION

    def in_tail(value_at_risk: float) -> Any:
        return special.ndtr((book - value_at_risk) / residual)

    reach = np.abs(book).max() + 10 * residual
    value_at_risk = optimize.brentq(lambda x: in_tail(x).mean() - (1 - level), -reach, reach)
    return float(np.average(book, weights=in_tail(value_at_risk)))


if __name__ == "__main__":
    path = Path(sys.argv[1])
    model = json.loads(path.read_text(encoding="utf-8"))
    losses, spreads = members_books(path.parent, model["market"]["history"]["horizonDays"])
    defaulter, level = model["default"]["members"][0], model["participantDefaults"]["risk"]["level"]
    print(json.dumps({"cash": price_impact(losses, defaulter, level) + spreads[defaulter]}))

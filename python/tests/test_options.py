"""Options by their terms, a clearing house's own scenarios, and ladders, all as frames."""

import math
from pathlib import Path
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd
import pytest

import closeout

pytestmark = pytest.mark.filterwarnings("ignore:normal-approximation")


def table(examples: Path, name: str, **settings: Any) -> pd.DataFrame:
    return pd.read_csv(examples / f"{name}.csv", skiprows=1, **settings)


@pytest.fixture
def options(examples: Path) -> dict[str, Any]:
    """The example's model, with a frame for each table."""
    factors = table(examples, "options/history", index_col="date", parse_dates=True)
    stresses = pd.read_csv(examples / "options/stresses.csv", index_col=0).rename_axis(None)
    return {
        "version": 1,
        "market": {
            "assets": factors.columns,
            "history": {"file": factors, "horizonDays": 2, "method": "scenarios"},
            "contracts": table(examples, "options/contracts", parse_dates=["expiry"]),
            "volatilityIndices": pd.Series({"Shares": "Shares vol", "Crude": "Crude vol"}),
        },
        "exchanges": [{"name": "Main", "positions": table(examples, "options/positions")}],
        "default": {"members": ["North"]},
        "strategies": [{"type": "liquidate"}],
        "waterfall": {"scenarios": stresses},
    }


@pytest.mark.parametrize("form", ["plain", "indexed", "nullable", "dates"])
def test_terms_with_dates_and_gaps_give_what_their_file_does(
    options: dict[str, Any], examples: Path, form: str
) -> None:
    terms = options["market"]["contracts"]
    options["market"]["contracts"] = {
        "plain": terms,
        "indexed": terms.set_index("asset").rename_axis(None),
        "nullable": terms.convert_dtypes(),
        "dates": terms.assign(expiry=terms.expiry.dt.date, price=np.nan),
    }[form]

    expected = closeout.waterfall(examples / "options/model.json", strategy="liquidate")

    assert closeout.waterfall(options).scenarios.loss.equals(expected.scenarios.loss)


def test_greeks_are_frames_by_underlying_and_by_day(options: dict[str, Any]) -> None:
    def vega(strike: float, volatility: float) -> float:
        years = 74 / 365
        spread = volatility * math.sqrt(years)
        d = math.log(75 / strike) / spread + spread / 2
        return 1000 * 75 * NormalDist().pdf(d) * math.sqrt(years) / 100

    plan = closeout.plan(options)

    expected = -900 * vega(65, 0.37) - 700 * vega(85, 0.33)
    assert plan.greeks.loc["Crude", "vega"] == pytest.approx(expected)
    pd.testing.assert_frame_equal(closeout.run(options).greeks, plan.greeks)
    days = plan.within("days", "greeks")
    assert days.index.names == ["day", "name"]
    pd.testing.assert_frame_equal(days.loc[0], plan.greeks)
    assert days.loc[(0, "Shares"), "vega"] < days.loc[(3, "Shares"), "vega"] < 0


@pytest.mark.parametrize("turned", [False, True])
def test_thousands_of_series_need_no_list_and_give_no_positions(turned: bool) -> None:
    names = [f"Series {j}" for j in range(2500)]
    gains = pd.DataFrame(np.random.default_rng(3).normal(0, 1, (2500, 40)), index=names)
    held = pd.Series([3.0, -2.0], index=names[-2:])
    model = {
        "version": 1,
        "market": {"scenarios": {"file": gains.T if turned else gains, "figures": "changes"}},
        "exchanges": [{"name": "Main", "positions": pd.DataFrame({"A": held, "B": -held})}],
        "default": {"members": ["A"]},
        "strategies": [{"type": "liquidate"}],
    }

    result = closeout.run(model)

    assert result.default.book[result.default.book != 0].to_dict() == held.to_dict()
    assert "positions" not in result.before["Main"]
    losses = -held @ gains.loc[held.index]
    worst = closeout.waterfall(model, stress_level=0.999).stress_loss
    assert worst == pytest.approx(losses.max() - losses.mean())


def test_a_ladders_orders_pay_or_receive(examples: Path) -> None:
    orders = closeout.plan(examples / "ladder/model.json").orders

    assert set(orders[orders.asset == "30Y"].side) == {"pay"}
    assert list(orders.dv01) == list(orders.contracts.abs())

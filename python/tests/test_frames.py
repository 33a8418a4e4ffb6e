"""A frame gives what the same table gives in a file."""

import datetime
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import closeout

ASSETS = ["Oil", "Gas"]
Layout = Callable[[pd.DataFrame], Any]


def book() -> pd.DataFrame:
    return pd.DataFrame(
        {"Oil": [30, -10, -40, 20], "Gas": [5, np.nan, 7, -12]}, index=["A", "B", "C", "D"]
    )


def prices() -> pd.DataFrame:
    moves = np.random.default_rng(1).normal(0, 0.01, (80, 2))
    days = pd.bdate_range("2025-01-06", periods=80)
    return pd.DataFrame(50 * np.exp(moves.cumsum(0)), index=days, columns=ASSETS)


def two_assets(model: dict[str, Any], positions: Any, **market: Any) -> dict[str, Any]:
    moments: dict[str, Any] = {"mean": [70, 30], "covariance": [[4, 1], [1, 9]]}
    return model | {
        "market": {"assets": ASSETS, **(market or moments)},
        "exchanges": [{"name": "Main", "positions": positions}],
    }


def long(frame: pd.DataFrame, *names: str) -> pd.DataFrame:
    return frame.stack().rename_axis(names[:2]).rename(names[2]).reset_index()


POSITIONS: dict[str, Layout] = {
    "wide": lambda frame: frame,
    "members in a column": lambda frame: frame.rename_axis("member").reset_index(),
    "members twice": lambda frame: frame.assign(member=frame.index).set_index("member", drop=False),
    "members across": lambda frame: frame.T,
    "nullable": lambda frame: frame.astype("Int64"),
    "long, with row numbers out of order": lambda frame: long(
        frame, "member", "asset", "position"
    ).iloc[::-1],
    "stacked series": lambda frame: frame.stack(),
    "index in levels": lambda frame: long(frame, "member", "asset", "position").set_index(
        ["member", "asset"]
    ),
    "columns in levels": lambda frame: pd.concat(
        {"Long": frame.clip(lower=0), "Short": -frame.clip(upper=0)}, axis=1
    ),
    "pivot table": lambda frame: long(frame, "member", "asset", "position").pivot_table(
        index="member", columns="asset"
    ),
    "with settings": lambda frame: {
        "file": frame.assign(desk="x"),
        "ignoreColumns": ("desk",),
        "decimal": ",",
    },
}


@pytest.mark.parametrize("layout", POSITIONS)
def test_positions_in_any_layout(model: dict[str, Any], layout: str) -> None:
    result = closeout.run(two_assets(model, POSITIONS[layout](book())))

    read = result.before["Main"].positions.sort_index()
    np.testing.assert_allclose(read, book().fillna(0), atol=1e-12)
    assert list(read.index) == list(book().index)


HISTORIES: dict[str, Layout] = {
    "wide": lambda frame: frame,
    "east of Greenwich": lambda frame: frame.tz_localize("Asia/Tokyo"),
    "periods": lambda frame: frame.to_period("D"),
    "long": lambda frame: long(frame, "date", "asset", "price"),
    "fields over assets": lambda frame: pd.concat({"Close": frame, "Open": frame + 1}, axis=1),
    "a series for each": lambda frame: [frame["Gas"], frame["Oil"]],
}


@pytest.mark.parametrize("layout", HISTORIES)
def test_a_history_in_any_layout_gives_numpys_moments(model: dict[str, Any], layout: str) -> None:
    frame = prices()
    frame.iloc[40, 0] = np.nan
    used = frame.iloc[:-3].dropna()
    history = {"file": HISTORIES[layout](frame), "horizonDays": 2, "to": used.index[-1]}
    changes = used.pct_change().dropna() * used.iloc[-1]
    # Labels in another order must not matter.
    moments = {"mean": used.iloc[-1][::-1], "covariance": 2 * changes.cov().iloc[::-1]}

    read = closeout.run(two_assets(model, book(), history=history))
    given = closeout.run(two_assets(model, book(), **moments))

    assert list(read.before["Main"].price) == list(used.iloc[-1])
    assert read.strategies.marketCost.iloc[0] == pytest.approx(
        given.strategies.marketCost.iloc[0], rel=1e-10
    )


def test_names_stay_text(model: dict[str, Any]) -> None:
    names = ["-007", "007", "NA", "=x", 'Crédit "A", Zürich: 1', "1E5"]
    positions = pd.DataFrame({"Future": [30, -10, -40, 21, 8, -9]}, index=names)
    model["exchanges"][0]["positions"] = positions
    del model["default"]

    result = closeout.run(model, default=["-007", "NA"])

    assert list(result.before["Main"].positions.index) == names
    assert result.default.members == ["-007", "NA"]


def test_numbers_keep_every_bit(model: dict[str, Any]) -> None:
    size = 1 / 3 + 1e-15
    model["exchanges"][0]["positions"] = pd.Series({"A": size, "B": -size}, name="Future")

    assert closeout.run(model).default.book["Future"] == size


def test_assets_correlations_contracts_and_stresses(examples: Path) -> None:
    def table(name: str) -> pd.DataFrame:
        return pd.read_csv(examples / "plan" / f"{name}.csv", index_col=0).rename_axis(None)

    def plan(source: Callable[[str], Any], stresses: Any) -> closeout.Result:
        market = {key: source(key) for key in ("correlation", "contracts")}
        return closeout.plan(
            {
                "version": 1,
                "market": {"table": source("underlyings"), "horizonDays": 2, **market},
                "exchanges": [{"name": "Main", "positions": source("positions")}],
                "default": {"members": ["Delta"]},
                "waterfall": stresses,
            }
        )

    crash = -3 * table("underlyings").volatility
    frames = plan(table, {"scenarios": crash.to_frame("Crash").T})
    files = plan(lambda name: examples / "plan" / f"{name}.csv", {"priceMoves": crash})

    assert frames.json["orders"] == files.json["orders"]
    assert frames.waterfall.scenario == "Crash"
    assert frames.waterfall.stress_loss == pytest.approx(files.waterfall.stress_loss)


def test_scenarios_and_settings(model: dict[str, Any], tmp_path: Path) -> None:
    scenarios = prices().reset_index(drop=True)
    scenarios.to_csv(tmp_path / "scenarios.csv", index=False)
    frames = two_assets(model, book(), scenarios=scenarios)
    frames["exchanges"][0]["settings"] = pd.DataFrame({"level": [0.9, np.nan]}, index=["B", "C"])
    files = two_assets(model, book(), scenarios=tmp_path / "scenarios.csv")
    files["exchanges"][0]["participants"] = [{"name": "B", "risk": {"type": "es", "level": 0.9}}]

    assert closeout.run(frames).json["strategies"] == closeout.run(files).json["strategies"]


def test_bids(examples: Path) -> None:
    drill = examples / "drill"

    frame = closeout.auction(drill / "model.json", bids=pd.read_csv(drill / "bids.csv"))

    assert frame.real_bids
    assert frame == closeout.auction(drill / "model.json", bids=drill / "bids.csv")


def test_numpy_values_and_relative_paths_leave_the_dict_alone(
    model: dict[str, Any], tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.chdir(tmp_path)
    prices().to_csv("prices.csv")
    history = {"file": Path("prices.csv"), "horizonDays": np.int64(2)}
    rich = two_assets(model, book(), history=history | {"from": datetime.date(2025, 2, 3)})
    rich["market"] |= {"assets": np.array(ASSETS), "repair": np.bool_(False)}
    plain = {"file": "prices.csv", "horizonDays": 2, "from": "2025-02-03"}
    before = pickle.dumps(rich)

    assert closeout.run(rich) == closeout.run(two_assets(model, book(), history=plain))
    assert pickle.dumps(rich) == before


@pytest.mark.parametrize("layout", [lambda frame: frame, lambda frame: frame.set_index("CCP")])
def test_exchanges_take_their_own_rows_of_one_frame(model: dict[str, Any], layout: Layout) -> None:
    holders = {"CCP": ["D", "D", "D", "V", "V", "V"], "member": ["A", "B", "C", "A", "B", "E"]}
    positions = layout(pd.DataFrame(holders | {"Future": [30, -10, -20, 7, -3, -4]}))
    posted = layout(pd.DataFrame(holders | {"margin": [1, 2, 3, 4, 5, 6]}))
    model["exchanges"] = [
        {"name": name, "positions": positions, "settings": posted.copy()} for name in "DV"
    ]

    result = closeout.waterfall(model, exchange="V")

    assert result.layers.available.iloc[0] == 4
    assert closeout.run(model, exchange="V").default.book["Future"] == 7

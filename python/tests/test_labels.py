"""Numbers as names, times in their zones, and labels that must never be joined by order."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import closeout

CODES = [912, 47]
MEMBERS = [104, 101, 103, 102]
BOOK = pd.DataFrame([[30, 5], [-10, 0], [-40, 7], [20, -12]], index=MEMBERS, columns=CODES)
MEAN = pd.Series([70.0, 30.0], index=CODES)
COVARIANCE = pd.DataFrame([[4.0, 1.0], [1.0, 9.0]], index=CODES, columns=CODES)
DAYS = pd.bdate_range("2025-01-06", periods=60)
MOVES = np.random.default_rng(1).normal(0, 0.01, (60, 2))
PRICES = pd.DataFrame(50 * np.exp(MOVES.cumsum(0)), index=DAYS, columns=CODES)
STRESSES = pd.DataFrame([[-9.0, 3.0], [6.0, -1.0]], index=[2008, 2020], columns=CODES)
Model = dict[str, Any]


def numbered(positions: Any = BOOK, **market: Any) -> Model:
    return {
        "version": 1,
        "market": {"assets": BOOK.columns, **(market or {"mean": MEAN, "covariance": COVARIANCE})},
        "exchanges": [{"name": 1, "positions": positions}],
        "default": {"members": [104], "exchange": 1},
        "strategies": [{"type": "liquidate"}],
    }


def with_market(**more: Any) -> Model:
    return numbered(mean=MEAN, covariance=COVARIANCE, **more)


def with_tables(assets: Any, correlation: Any) -> Model:
    return numbered() | {"market": {"table": assets, "correlation": correlation}}


def with_settings(table: Any) -> Model:
    return numbered() | {"exchanges": [{"name": 1, "positions": BOOK, "settings": table}]}


def with_default(**more: Any) -> Model:
    return with_market(asOf="2026-03-06") | {"default": {"members": [104], **more}}


def with_stresses(table: Any) -> Model:
    return numbered() | {"waterfall": {"scenarios": table}}


def with_history(table: Any) -> Model:
    return numbered(history={"file": table, "horizonDays": 2})


ASSETS = pd.DataFrame({"price": MEAN, "volatility": [2, 3]})
CORRELATION = pd.DataFrame([[1, 0.5], [0.5, 1]], index=CODES, columns=CODES)
MARKS = pd.DataFrame([[69, 31]], index=[20260309], columns=CODES)
FILLS = pd.DataFrame({"asset": [912], "quantity": [-10], "price": [69.5]}, index=[20260309])

# A frame whose index is whole numbers with no name, its header in a file, and its model.
TABLES: dict[str, tuple[Any, str, Callable[[Any], Model]]] = {
    "positions": (BOOK, "member", numbered),
    "positions with members across": (BOOK.T, "asset", numbered),
    "stresses": (STRESSES, "stress", with_stresses),
    "stresses with notes": (STRESSES.assign(note=["Banks", "Virus"]), "stress", with_stresses),
    "stresses across": (STRESSES.T, "asset", with_stresses),
    "history": (PRICES.set_axis(DAYS.strftime("%Y%m%d").astype(int)), "date", with_history),
    "assets": (ASSETS[::-1], "asset", lambda table: with_tables(table, CORRELATION)),
    "assets with notes": (
        ASSETS.assign(sector=["Oil", "Gas"]),
        "asset",
        lambda table: with_tables(table, CORRELATION),
    ),
    "scenarios across": (
        PRICES.reset_index(drop=True).T.add_prefix("S"),
        "asset",
        lambda table: numbered(scenarios=table),
    ),
    "correlations": (
        CORRELATION[::-1],
        "",
        lambda table: with_tables(ASSETS, table),
    ),
    "contracts": (
        pd.DataFrame({"multiplier": [10, 100], "currency": "USD"}, index=CODES[::-1]),
        "asset",
        lambda table: with_market(contracts=table),
    ),
    "settings": (pd.DataFrame({"margin": [9, 8, 7, 6]}, index=MEMBERS), "name", with_settings),
    "marks": (MARKS, "date", lambda table: with_default(marks=table)),
    "fills": (FILLS, "date", lambda table: with_default(marks=MARKS, fills=table)),
}


@pytest.mark.parametrize("kind", TABLES)
def test_an_index_of_numbers_gives_what_its_file_gives(kind: str, tmp_path: Path) -> None:
    frame, header, model = TABLES[kind]
    frame.to_csv(tmp_path / "table.csv", index_label=header)

    assert closeout.waterfall(model(frame)) == closeout.waterfall(model(tmp_path / "table.csv"))


def test_a_stacked_frame_may_have_numbers_for_members_and_assets() -> None:
    with pytest.warns(closeout.CloseoutWarning, match="taken to name the members"):
        stacked = closeout.run(numbered(BOOK.stack()))

    assert stacked.json["strategies"] == closeout.run(numbered()).json["strategies"]


@pytest.mark.filterwarnings("ignore:few-bidders")
def test_bidders_may_be_an_index_of_numbers() -> None:
    model = numbered() | {"strategies": [{"type": "auction", "lots": 2, "bidders": MEMBERS[1:]}]}
    bids = pd.DataFrame({"lots": [2, 2], "premium": [5.0, 3.0]}, index=[101, 103])

    assert closeout.auction(model, bids=bids, default=104.0).premium == 6  # type: ignore[arg-type]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "positions",
    [
        BOOK.stack().rename_axis(["member", "asset"]).reset_index(name="position")[::-1],
        BOOK.assign(member=MEMBERS).set_axis([9, 4, 2, 7]),
        {"file": BOOK.assign(CM=MEMBERS).set_axis([9, 4, 2, 7]), "columns": {"member": "CM"}},
    ],
)
def test_row_numbers_that_a_filter_left_are_not_labels(positions: Any) -> None:
    stresses = STRESSES.assign(scenario=STRESSES.index).set_axis([7, 3])
    model = numbered(positions) | {"waterfall": {"scenarios": stresses}}

    result = closeout.waterfall(model)

    assert (result.scenario, result.stress_loss) == ("2008", 30 * 9 - 5 * 3)


def test_an_index_that_does_not_help_is_not_blamed() -> None:
    with pytest.raises(closeout.InputError, match="name it with rename_axis") as caught:
        closeout.run(with_history(PRICES.reset_index(drop=True)[5:]))

    assert {each.row for each in caught.value.problems} == {None}


@pytest.mark.parametrize(
    "market",
    [
        {"mean": MEAN[::-1], "covariance": COVARIANCE[::-1]},
        {"mean": MEAN[::-1].to_dict(), "covariance": COVARIANCE[::-1].to_dict()},
        {"mean": pd.Series([70, 30]), "covariance": pd.DataFrame([[4, 1], [1, 9]])},
        {"assets": pd.Series([912.0, 47.0], index=[8, 2]), "mean": MEAN, "covariance": COVARIANCE},
    ],
)
def test_vectors_are_joined_by_labels_that_are_numbers(market: Model) -> None:
    plain = numbered(assets=["912", "47"], mean=[70, 30], covariance=[[4, 1], [1, 9]])

    assert closeout.run(numbered(**market)) == closeout.run(plain)


@pytest.mark.parametrize(
    "key, value",
    [
        ("mean", MEAN.set_axis([912, 48])),
        ("mean", MEAN.set_axis([1, 0])),
        ("mean", {0: 70, 1: 30}),
        ("covariance", COVARIANCE.set_axis([48, 912], axis=1)),
        ("multipliers", pd.Series([10, 100], index=[48, 913])),
        ("volumes", pd.Series([10, 100], index=[47, 47])),
        ("volumes", {47: 1, "47": 2, 912: 3}),
    ],
)
def test_labels_that_are_not_the_assets_are_refused(key: str, value: Any) -> None:
    model = numbered()
    model["market"][key] = value

    with pytest.raises(closeout.InputError) as caught:
        closeout.run(model)

    assert all(each.place.startswith(f"market.{key}") for each in caught.value.problems)


def test_a_number_under_an_asset_called_name_stays_a_number(model: Model) -> None:
    model["market"] |= {"assets": ["name"], "multipliers": pd.Series({"name": 10})}
    model["exchanges"][0]["positions"].columns = ["name"]
    model["waterfall"] = {"priceMoves": {"name": -2}}

    assert closeout.waterfall(model).stress_loss == 30 * 10 * 2


@pytest.mark.parametrize("layout", [lambda frame: frame, lambda frame: frame.stack()])
def test_prices_joined_from_two_zones_keep_their_days(layout: Callable[[Any], Any]) -> None:
    zones = {912: "Europe/Berlin", 47: "America/New_York"}
    joined = pd.concat([PRICES[code].tz_localize(zone) for code, zone in zones.items()], axis=1)

    with pytest.warns(closeout.CloseoutWarning, match="UTC"):
        result = closeout.run(with_history(layout(joined.rename_axis("date"))))

    assert result.json["strategies"] == closeout.run(with_history(PRICES)).json["strategies"]


def test_single_precision_is_read_as_it_is_shown(model: Model) -> None:
    positions = pd.Series({"A": 0.1, "B": -0.1}, name="Future", dtype="float32")
    model["exchanges"][0]["positions"] = positions

    assert closeout.run(model).default.book["Future"] == 0.1


@pytest.mark.filterwarnings("ignore:suspect-data")
def test_periods_name_stresses_and_date_prices() -> None:
    years = STRESSES.set_axis(pd.period_range("2008", periods=2, freq="Y"))
    weeks = pd.period_range("2024-01-01", periods=60, freq="W-FRI")
    fridays = pd.date_range("2024-01-05", periods=60, freq="7D")

    assert closeout.waterfall(with_stresses(years)).scenario == "2008"
    assert closeout.run(with_history(PRICES.set_axis(weeks))) == closeout.run(
        with_history(PRICES.set_axis(fridays))
    )

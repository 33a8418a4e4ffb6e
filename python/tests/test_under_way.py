"""Marks, fills and several tables of bids, as frames."""

from pathlib import Path
from typing import Any

import pandas as pd
import pytest

import closeout

DAYS = pd.to_datetime(["2026-03-09", "2026-03-10"])
WIDE = pd.DataFrame({"Future": [99.0, 97.0]}, index=DAYS)
LONG = pd.DataFrame({"date": DAYS, "asset": "Future", "price": [99.0, 97.0]})
FILL: dict[str, Any] = {"asset": ["Future"], "quantity": [-10], "price": [98.5], "fee": [2.0]}
# In UTC it is still the day before.
MORNING = pd.DatetimeIndex(["2026-03-10 08:45"], tz="Asia/Tokyo")


def under_way(model: dict[str, Any], marks: Any, fills: Any) -> dict[str, Any]:
    market = {**model["market"], "asOf": "2026-03-06"}
    default = {"members": ["A"], "marks": marks, "fills": fills}
    return {**model, "market": market, "default": default}


@pytest.mark.parametrize(
    "marks, fills",
    [
        (WIDE, pd.DataFrame(FILL, index=MORNING)),
        (WIDE.T, pd.DataFrame({"time": MORNING, **FILL})),
        (WIDE.Future, [pd.DataFrame(FILL, index=MORNING.date), LONG.assign(quantity=0)[:0]]),
        (WIDE.stack(), pd.DataFrame({"date": MORNING, **FILL}).set_index(["date", "asset"])),
        ([LONG[:1], LONG[1:]], pd.DataFrame({"date": MORNING, **FILL}, index=["first"])),
    ],
)
def test_frames_give_the_loss_by_date(model: dict[str, Any], marks: Any, fills: Any) -> None:
    result = closeout.waterfall(under_way(model, marks, fills))

    # Long 30 as the price falls by 1 and by 2, of which 10 are sold 1.5 above the last mark.
    dates = result.standing.dates
    assert list(dates.index) == list(DAYS)
    assert dates.marketLoss.tolist() == [30, 60]
    assert dates.fillLoss.tolist() == [0, -15]
    assert result.realised_loss == 77


def test_a_faulty_fill_is_named_by_its_frame_and_row(model: dict[str, Any]) -> None:
    early = pd.DataFrame({"date": ["2026-03-06"], **FILL}, index=["late entry"])

    with pytest.raises(closeout.InputError) as raised:
        closeout.waterfall(under_way(model, WIDE, [pd.DataFrame(FILL, index=MORNING), early]))

    (problem,) = raised.value.problems
    assert (problem.source, problem.row) == ("default.fills[1]", "late entry")


@pytest.mark.filterwarnings("ignore:few-bidders")
def test_bids_for_packages_come_as_frames_and_files(model: dict[str, Any], tmp_path: Path) -> None:
    contracts = pd.DataFrame({"package": ["Oil", "Gas"]}, index=["P", "Q"])
    positions = pd.DataFrame({"P": [30, -10, -20], "Q": [5, 5, -10]}, index=["A", "B", "C"])
    market = {"assets": ["P", "Q"], "mean": [9, 9], "covariance": [[4, 0], [0, 1]]}
    model |= {
        "market": {**market, "contracts": contracts},
        "exchanges": [{"name": "Main", "positions": positions}],
        "strategies": [{"type": "auction", "lots": 2}],
        "auction": {"packages": True},
    }
    frame = pd.DataFrame({"package": ["Oil"], "lots": [2], "premium": [1.5]}, index=["B"])
    path = tmp_path / "gas.csv"
    path.write_text("bidder,package,lots,premium\nC,Gas,2,0.25\n")

    result = closeout.auction(model, bids=[frame, path])

    assert result.packages.premium.to_dict() == {"Oil": 3, "Gas": 0.5}

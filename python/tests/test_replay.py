"""A replay's windows, as a frame by start date."""

import datetime
from pathlib import Path

import pandas as pd
import pytest

import closeout

pytestmark = pytest.mark.filterwarnings("ignore:replay-limited")


def test_the_windows_are_a_frame_by_start_date(examples: Path) -> None:
    with pytest.warns(closeout.CloseoutWarning, match="replay-limited"):
        result = closeout.replay(
            examples / "ladder" / "model.json",
            from_=pd.Timestamp("2025-09-01 17:30"),
            to=datetime.date(2025, 9, 30),
            window=60,
            stress_level=0.6,
            days=2,
        )

    windows = result.windows
    assert list(windows.index) == list(pd.bdate_range("2025-09-01", "2025-09-30"))
    assert (result.window, result.days) == (60, 3)
    assert result.breaches == (windows.loss > windows.predicted).sum() > 0
    assert result.expected_breaches == pytest.approx(0.4 * len(windows))
    assert result.alternatives.meanLoss["plan"] == pytest.approx(windows.loss.mean())
    assert result.worst.index[0] == windows.loss.idxmax()


def test_the_worst_windows_days_and_layers_add_up_to_its_loss(examples: Path) -> None:
    result = closeout.replay(examples / "ladder" / "model.json", window="all", to="2025-03-01")

    worst = result.row("worst", 0)
    days = result.within("worst", "days").loc[worst.name]
    assert days.marketLoss.sum() + days.tradingCost.sum() + worst.premium == pytest.approx(
        worst.loss
    )
    assert worst.waterfall.layers.paid.sum() + worst.uncovered == pytest.approx(worst.loss)


def test_a_report_may_be_of_a_replay(examples: Path) -> None:
    model = examples / "ladder" / "model.json"

    report = closeout.report(model, replay=True, from_="2025-09-01", to="2025-09-05", window=60)

    assert "Windows start from 2025-09-01 to 2025-09-05" in report.html
    assert "60 daily changes" in report.html


def test_a_bad_date_is_an_input_error(examples: Path) -> None:
    with pytest.raises(closeout.InputError, match="year-month-day"):
        closeout.replay(examples / "ladder" / "model.json", from_="1/9/2025")

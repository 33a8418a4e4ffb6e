"""A default at several clearing houses, as frames by exchange and by firm."""

from pathlib import Path

import pandas as pd
import pytest

import closeout


def test_the_other_houses_are_a_frame_by_exchange(examples: Path) -> None:
    result = closeout.run(examples / "group.json")

    after = result.row("elsewhere", "South").after["South"].price
    fall = result.before["South"].price - after
    assert list(result.elsewhere.index) == ["South"]
    assert result.strategies.basisFromOthers["sell on South"] == pytest.approx(
        result.default.book @ fall
    )


def test_each_firms_total_is_over_every_waterfall(examples: Path) -> None:
    result = closeout.waterfall(examples / "group.json")

    survivors = pd.concat([result.survivors, result.row("elsewhere", "South").survivors])
    paid = (survivors.fromFund + survivors.assessed).groupby("name").sum()
    assert result.firms.total.to_dict() == pytest.approx(paid.to_dict())
    assert result.within("elsewhere", "layers").paid["South"].sum() == pytest.approx(
        result.elsewhere.loss["South"]
    )
    assert result.own_worst.layers.paid.sum() > result.layers.paid.sum()


def test_cover_two_for_the_system_has_each_exchange(examples: Path) -> None:
    cover = closeout.sweep(examples / "group.json", size=2).system_cover_two

    assert set(cover.exchanges.index) == {"North", "South"}
    assert cover.exchanges.shortfall.sum() == pytest.approx(cover.shortfall)

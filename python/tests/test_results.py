"""Each function's result, as frames."""

import json
import math
import pickle
import re
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path
from statistics import NormalDist
from typing import Any

import pandas as pd
import pytest

import closeout


def test_liquidation_costs_its_closed_form(model: dict[str, Any]) -> None:
    k = NormalDist().pdf(NormalDist().inv_cdf(0.975)) / 0.025
    # At a hedge correlation of 0.8, the survivors' residual volatility is 0.75 · 2 · 70.
    expected = k * (math.hypot(105, 2 * 30) - 105)

    result = closeout.run(model)

    assert result.strategies.loc["liquidate", "marketCost"] == pytest.approx(expected)
    assert result.row("strategies", "liquidate").who_pays.total.sum() == pytest.approx(expected)


def test_a_result_keeps_the_commands_json(examples: Path) -> None:
    path = examples / "first.json"
    options = ["--seed", "7", "--rank-by", "cash", "--default", "Alpha", "--format", "json"]
    written = subprocess.check_output([sys.executable, "-m", "closeout", "run", path, *options])

    result = closeout.run(path, seed=7, rank_by="cash", default="Alpha", threads=1)

    assert result.json == json.loads(written)
    assert list(dict(result)) == list(result.json)
    assert pickle.loads(pickle.dumps(result)) == result
    assert result.xva_before.kva.to_dict() == {
        name: row["kva"] for name, row in result.json["xvaBefore"].items()
    }
    auction = next(each for each in result.json["strategies"] if "takers" in each)
    takers = result.row("strategies", auction["name"]).takers
    assert list(takers["own.cva"]) == [taker["own"]["cva"] for taker in auction["takers"]]


def test_a_plans_trades_lead_to_its_holdings(examples: Path) -> None:
    plan = closeout.plan(examples / "plan" / "model.json", days=4, participation=0.1)

    assert list(plan.trades.index) == [1, 2, 3, 4]
    assert plan.orders.shareOfVolume.max() == pytest.approx(0.1)
    pd.testing.assert_frame_equal(
        plan.trades.cumsum() + plan.default.book, plan.holdings, atol=1e-3
    )


def test_the_waterfalls_layers_pay_the_loss(examples: Path) -> None:
    result = closeout.waterfall(
        examples / "drill" / "model.json", strategy="liquidate", stress_level=0.99999
    )

    assert (result.strategy, result.stress_level) == ("liquidate", 0.99999)
    assert result.layers.paid.sum() + result.uncovered == pytest.approx(result.loss)


def with_clients(model: dict[str, Any], index: list[str]) -> dict[str, Any]:
    """A's clients hold opposite books, and a fall of 3 costs the long one 60."""
    accounts = pd.DataFrame(
        [
            ("A", "H1", "House", 10, 25, 4),
            ("A", "K1", "Client", 20, 45, None),
            ("A", "K2", "Client", -20, 70, None),
            ("B", "H1", "House", -4, 30, 6),
            ("C", "H1", "House", -6, 30, 8),
        ],
        columns=["member", "account", "account type", "Future", "margin", "contribution"],
    )
    if index:
        accounts = accounts.set_index(index)
    exchange = {
        "name": "Main",
        "positions": accounts.drop(columns=["margin", "contribution"]),
        "settings": accounts.drop(columns="Future"),
    }
    return model | {"exchanges": [exchange], "waterfall": {"priceMoves": [-3]}}


@pytest.mark.filterwarnings("ignore:participant-added")
@pytest.mark.parametrize("index", [[], ["member"], ["member", "account", "account type"]])
def test_each_account_has_its_posted_margin(model: dict[str, Any], index: list[str]) -> None:
    result = closeout.waterfall(with_clients(model, index), porting="none")

    assert result.accounts.margin.to_dict() == {"A K1": 45, "A K2": 70}
    assert list(result.accounts.member) == ["A", "A"]
    # Each account's share of the cash is that of its size: 20 of 50.
    assert result.accounts.loss["A K1"] == pytest.approx(60 + 0.4 * result.strategy_cost)
    assert list(result.layers.available[["defaulterMargin", "defaulterFund"]]) == [25, 4]


@pytest.mark.filterwarnings("ignore:participant-added")
def test_porting_is_assumed_unless_it_is_given(model: dict[str, Any]) -> None:
    with pytest.warns(closeout.CloseoutWarning, match="porting-assumed"):
        assumed = closeout.waterfall(with_clients(model, []))
    given = closeout.waterfall(with_clients(model, []), porting="all")

    assert "accounts" not in given
    assert "porting-assumed" not in given.warning_codes
    assert given.loss == assumed.loss


@pytest.mark.filterwarnings("ignore:participant-added")
def test_a_sweep_has_the_shortfall_with_and_without_porting(model: dict[str, Any]) -> None:
    clients = with_clients(model, [])
    alone = closeout.waterfall(clients, porting="none")

    unported = closeout.sweep(clients, size=2, porting="none")
    ported = closeout.sweep(clients, size=2, porting="all")

    [case] = unported.cases[unported.cases.members == ("A",)].itertuples()
    assert (case.loss, case.shortfall) == pytest.approx(
        (alone.loss, alone.defaulters.shortfall["A"])
    )
    assert "marginGap" in unported.cases
    assert ported.cover_two.without_porting == unported.cover_two.with_close_out_costs


def test_run_and_the_waterfall_follow_the_plan(examples: Path) -> None:
    path = examples / "plan" / "model.json"
    plan = closeout.plan(path)

    run = closeout.run(path)
    waterfall = closeout.waterfall(path, strategy="plan")

    assert (run.plan.cash_cost, run.plan.loss) == pytest.approx((plan.cash_cost, plan.loss))
    assert waterfall.loss == pytest.approx(plan.loss)
    assert closeout.auction(path, strategy="plan").strategy == "plan"


def test_a_sweep_has_each_member_and_pair(model: dict[str, Any]) -> None:
    cases = closeout.sweep(model, size=2, market_only=True).cases

    assert len(set(cases.members)) == 4 + 6


def test_a_sweep_of_plans_has_each_plans_cash(examples: Path) -> None:
    path = examples / "plan" / "model.json"

    worst = closeout.sweep(path, plan=True).cases.iloc[0]

    assert worst.addOn == pytest.approx(closeout.plan(path, default=worst.members).cash_cost)


def test_a_report_takes_bids(model: dict[str, Any]) -> None:
    with_lots = {**model, "strategies": [{"type": "auction", "lots": 2}]}
    bidder = closeout.auction(with_lots).bids.bidder.iloc[0]
    bids = pd.DataFrame({"bidder": [bidder], "lots": [2], "premium": [1234.5]})

    with pytest.warns(closeout.CloseoutWarning, match="no competition"):
        report = closeout.report(with_lots, bids=bids)

    assert "Price: 1,234.5" in report.html


def test_a_report_shows_in_a_sandbox_and_is_saved(model: dict[str, Any], tmp_path: Path) -> None:
    tags = []

    class Notebook(HTMLParser):
        def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
            tags.append((tag, dict(attrs)))

    report = closeout.report(model)
    Notebook().feed(report._repr_html_())
    report.save(tmp_path / "report.html")

    [(tag, attributes)] = tags
    assert (tag, attributes["sandbox"], attributes["srcdoc"]) == ("iframe", None, report.html)
    assert "exchanges[0].positions" in report.html
    assert [path.read_text("utf-8") for path in tmp_path.iterdir()] == [report.html]


def test_a_report_is_saved_through_a_link_and_stays_private(tmp_path: Path) -> None:
    file, link = tmp_path / "private.html", tmp_path / "latest.html"
    file.touch(0o600)
    link.symlink_to(file.name)

    closeout.Report("<p>Zürich</p>").save(link)

    assert link.is_symlink()
    assert (file.read_text("utf-8"), file.stat().st_mode & 0o777) == ("<p>Zürich</p>", 0o600)


def test_a_report_that_cannot_be_saved_says_why(tmp_path: Path) -> None:
    with pytest.raises(OSError, match="absent/report.html: its folder does not exist"):
        closeout.Report("<p></p>").save(tmp_path / "absent" / "report.html")


def test_the_documented_examples_run(examples: Path, tmp_path: Path) -> None:
    page = (examples.parent / "docs" / "python.md").read_text("utf-8")
    code = "".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    (tmp_path / "examples").symlink_to(examples)

    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)

    assert "survivorFund" in printed
    assert "rankBy" in printed
    assert (tmp_path / "report.html").exists()

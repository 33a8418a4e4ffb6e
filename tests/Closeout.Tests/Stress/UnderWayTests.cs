using Closeout.Auctions;
using Closeout.Plans;
using Closeout.Stress;

namespace Closeout.Tests.Stress;

/// <summary>Marks and fills on one future, at 100 with a standard deviation of 2, against sums done by hand.</summary>
public class UnderWayTests
{
    private static readonly DateOnly Start = new(2026, 3, 2);

    /// <summary>M0 is long 30 and M1 short 10, so their shares are 3/4 and 1/4.</summary>
    private static Model Two => Market(30, -10, -45, 25) with { Default = new DefaultEvent("D", ["M0", "M1"]) };

    [Fact]
    public void EachDate_SplitsItsLoss_AndTheyAddUp()
    {
        Fill[] fills = [Sell(2, 8, 96.5) with { Fee = 0.25 }, Sell(2, 4, 96), Sell(3, 2, 95), Sell(5, 1, 90)];

        Standing standing = Waterfall(Two, [At(1, 97), At(2, 95), At(4, 94)], fills).Standing!;

        // The third and fifth dates have no marks, so their fills are valued at those before.
        Assert.Equal(
            [(true, 60, 0, 0), (true, 40, -16, 0.25), (false, 0, 0, 0), (true, 6, 0, 0), (false, 0, 4, 0)],
            standing.Dates.Select(date => (date.Marked, date.MarketLoss, date.FillLoss, date.Fees))
        );

        // 20 bought at 100 were sold for 1,436, and the 5 that are left are worth 470.
        Assert.Equal(2000 - 1436 - 470 + 0.25, standing.RealisedLoss);
        Assert.Equal(standing.Dates.Sum(date => date.Loss), standing.RealisedLoss);
    }

    [Theory]
    [InlineData(0, 150, -50, false)]
    [InlineData(2, 90 + (0.75 * 28), -30 + (0.25 * 28), false)]
    [InlineData(1, 0.75 * 88, 0.25 * 88, true)]
    public void AnAccount_BearsItsOwnLossUntilTheFirstFill_AndThenItsShare(int day, double first, double second, bool warns)
    {
        Model still = Two with { Waterfall = new() { PriceMoves = [0] }, Strategies = [Liquidate] };

        WaterfallResult result = Waterfall(still, [At(1, 97), At(2, 95)], day == 0 ? [] : [Sell(day, 12, 96)]);

        double cash = result.StrategyCost;
        Near([first + (0.75 * cash), second + (0.25 * cash)], result.Defaulters.Select(d => d.Loss), 1e-10);
        Assert.Equal(warns, result.Resolution.CodedWarnings.Any(warning => warning.Code == WarningCode.AccountsPooled));

        // A gain pays for nobody else's loss.
        double gone = result.Standing!.Layers.Sum(layer => layer.Paid) + result.Standing.Reach.Uncovered;
        Assert.Equal(Math.Max(0, first) + Math.Max(0, second), gone, 1e-10);
    }

    /// <summary>The book is twice as volatile at twice the price, but margins and appetites stay as they were.</summary>
    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 2)]
    public void RelativeMoves_FollowTheLevel_AndMomentsStay(bool relative, double growth)
    {
        Model model = Market(-30, 10, 45, -25) with { Strategies = [Liquidate] };
        model = model with { Market = model.Market with { MovesAreRelative = relative } };
        WaterfallResult before = Desk.Prepare(model).Waterfall();

        WaterfallResult after = Waterfall(model, [At(1, 200)], []);

        // The survivors' residual volatility is 3/4 of 2·80, and they share the book's at a multiplier of 2.3378.
        double Cost(double volatility) => 2.337802792201413 * (double.Hypot(120, volatility) - 120);
        Assert.Equal(Cost(60 * growth), after.Resolution.Strategies[0].MarketCost, 1e-9);
        Assert.Equal(growth * before.StressLoss, after.StressLoss, 1e-10);
        Assert.Equal(before.Layers.Select(layer => layer.Available), after.Layers.Select(layer => layer.Available));
        Assert.Contains(after.Resolution.Warnings, text => text.Contains("'P' from 100 to 200 on 2026-03-03"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void MarksThatMoveNoPrice_LeaveTheWaterfallAndTheCreditCostAsTheyWere(bool credit)
    {
        Model model = Two with { Credit = credit ? Support.Samples.Credit with { Precision = 0.05 } : null };
        WaterfallResult before = Desk.Prepare(model).Waterfall();

        WaterfallResult after = Waterfall(model, [At(1, 100), At(2, 100)], []);

        Assert.Equal((0, before.Loss, before.Strategy), (after.RealisedLoss, after.Loss, after.Strategy));
        Assert.Equal<WaterfallLayer>(before.Layers, after.Layers);
        Assert.Equal(before.Resolution.Strategies.Select(each => each.Ftp), after.Resolution.Strategies.Select(each => each.Ftp));
    }

    [Fact]
    public void FillsExactlyAsPlanned_EndInThePlansCash()
    {
        Model model = Market(30_000, -10_000, -45_000, 25_000, volume: 30_000) with { Strategies = [Lots] };
        PlanResult plan = Desk.Prepare(model).Plan();
        Fill Filled(int day)
        {
            // Half the spread, and 0.7 daily standard deviations times the root of the share of volume.
            double sold = -plan.Trades[day - 1][0];
            return Sell(day, sold, 100 - 0.01 - (0.7 * Math.Sqrt(2) * Math.Sqrt(sold / 30_000)));
        }

        Model done = UnderWay(model, [At(1, 100), At(2, 100), At(3, 100)], [Filled(1), Filled(2), Filled(3)]);
        Bid[] bids = [new("M1", 10, plan.Auction!.PricePerLot)];
        AuctionResult last = Desk.Prepare(done).Auction(bids: bids);

        Assert.Equal(plan.Outcome.TradingCost, last.Waterfall.RealisedLoss, 1e-7);
        Assert.Equal(plan.Auction.PricePerLot, last.ModelPricePerLot, 1e-7);
        Assert.Equal(plan.Outcome.CashCost, last.Waterfall.Loss, 1e-7);
    }

    [Theory]
    [InlineData(0, null, 3)]
    [InlineData(2, null, 1)]
    [InlineData(4, null, 1)]
    [InlineData(2, 5, 5)]
    public void ThePlan_HasNoDelay_AndTheDaysThatRemain(int datesWithFills, int? left, int expected)
    {
        Model model = Market(300, -100, -450, 250, volume: 100) with { Plan = new() { DaysLeft = left } };
        Fill[] fills = [.. Enumerable.Range(1, datesWithFills).SelectMany(day => new[] { Sell(day, 5, 100), Sell(day, 5, 100) })];

        PlanResult plan = Desk.Prepare(UnderWay(model, [At(1, 99)], fills)).Plan();

        Assert.Equal((expected, 0, 300 - (10 * datesWithFills)), (plan.Settings.Days, plan.Settings.Delay, plan.Book[0]));
    }

    [Theory]
    [InlineData(10, -2, true, 90 - 20)]
    [InlineData(10, 3, true, 90 + 30)]
    [InlineData(6, 50, false, 90 + 500 + (0.4 * 30 * 5))]
    public void RealBids_EndTheStress_ForTheLotsThatAreSold(int lots, double premium, bool final, double loss)
    {
        Model model = Market(30, -10, -45, 25) with { Strategies = [Lots], Waterfall = new() { PriceMoves = [-5] } };
        var desk = Desk.Prepare(UnderWay(model, [At(1, 97)], []));

        WaterfallResult result = desk.Auction(bids: [new("M1", lots, premium)]).Waterfall;

        Assert.Equal(final, result.IsFinal);
        Assert.Equal(loss, result.Loss, 1e-10);
    }

    [Fact]
    public void ASweep_GivesEachCaseItsOwnLoss_AndTheFillsToTheirOwnDefaulters()
    {
        Model model = UnderWay(Market(30, -10, -45, 25), [At(1, 97)], [Sell(2, 12, 96)]);
        Model Of(string member) =>
            model with { Default = model.Default with { Members = [member], Fills = member == "M0" ? model.Default.Fills : [] } };

        double Alone(string member) => Desk.Prepare(Of(member)).Waterfall().Loss;

        SweepResult sweep = Desk.Prepare(model).Sweep(1);

        Assert.All(sweep.Cases, each => Assert.Equal(Alone(each.Members[0]), each.Loss!.Value, 1e-10));
    }

    [Fact]
    public void TheLeastShock_IsLessByWhatHasBeenLost()
    {
        Model model = Market(30, -10, -45, 25);

        double Needed(Model each) => Desk.Prepare(each).Reverse().Shock!.BookLoss;

        Assert.Equal(Needed(model) - 30, Needed(UnderWay(model, [At(1, 99)], [])), 1e-9);
    }

    [Fact]
    public void AFillFarFromItsMarks_IsNamed()
    {
        WaterfallResult result = Waterfall(Two, [At(1, 97)], [Sell(1, 1, 98), Sell(1, 2, 9.7)]);

        Assert.Contains(result.Resolution.Warnings, text => text.Contains("'P' at 9.7 on 2026-03-03, against 100 and 97. "));
    }

    [Theory]
    [InlineData(0, "P", 1, "P", "default.marks[1].date: a mark must be after the market's date, 2026-03-02")]
    [InlineData(2, "Q", 1, "P", "default.marks[1].asset: the market has no factor or contract named 'Q'")]
    [InlineData(1, "P", 1, "P", "default.marks[1].price: 'P' has another mark on 2026-03-03")]
    [InlineData(2, "P", 0, "P", "default.fills[0].date: a fill must be after the market's date")]
    [InlineData(2, "P", 1, "Q", "default.fills[0].asset: there is no contract named 'Q'")]
    public void AFaultyMarkOrFill_IsNamed(int markDay, string marked, int fillDay, string filled, string expected)
    {
        Mark[] marks = [At(1, 97), At(markDay, 98) with { Asset = marked }];
        Model model = UnderWay(Two, marks, [Sell(fillDay, 1, 97) with { Asset = filled }]);

        Assert.StartsWith(expected, Assert.Throws<InvalidModelException>(() => Desk.Prepare(model)).Message);
    }

    [Fact]
    public void Marks_NeedADate_AndObservedPositions()
    {
        string Fault(Model model) =>
            Assert.Throws<InvalidModelException>(() => Desk.Prepare(UnderWay(model, [At(1, 97)], []))).Message;

        Assert.Contains("'asOf'", Fault(Two with { Market = Two.Market with { AsOf = null } }));
        Assert.Contains("at the mean price", Fault(Two with { Exchanges = [Two.Exchanges[0] with { Price = [100.1] }] }));
    }

    private static Strategy Lots => new("lots", StrategyType.Auction) { Lots = 10 };

    private static Model Market(double a, double b, double c, double d, double volume = 0)
    {
        var market = new EllipticalMarket(["P"], [100], [[4]])
        {
            AsOf = Start,
            HorizonDays = 2,
            Contracts = volume == 0 ? [] : [new() { Volume = volume, Spread = 0.02 }],
        };
        return Observed(a, b, c, d) with { Market = market, Default = new DefaultEvent("D", ["M0"]) };
    }

    private static Mark At(int day, double price) => new(Start.AddDays(day), "P", price);

    private static Fill Sell(int day, double units, double price) => new(Start.AddDays(day), "P", -units, price);

    private static Model UnderWay(Model model, Mark[] marks, Fill[] fills) =>
        model with { Default = model.Default with { Marks = [.. marks], Fills = [.. fills] } };

    private static WaterfallResult Waterfall(Model model, Mark[] marks, Fill[] fills) =>
        Desk.Prepare(UnderWay(model, marks, fills)).Waterfall();
}

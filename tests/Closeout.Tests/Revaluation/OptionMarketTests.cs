using Closeout.Numerics;
using Closeout.Plans;
using Closeout.Strategies;
using Closeout.Stress;

namespace Closeout.Tests.Revaluation;

/// <summary>Whole analyses of a market of options, against a plain revaluation of its books.</summary>
public class OptionMarketTests
{
    private const int Wide = 9_000;
    private static readonly double[] Crash = [-12, -8, 15, 9];

    /// <summary>Both sides sum a few hundred values that are good to 14 digits.</summary>
    private const double Rounding = 1e-10;

    [Theory]
    [InlineData(20, 1)]
    [InlineData(Wide, 0.05)]
    public void ANamedStress_RevaluesEachContract_UnlessItHasItsOwnMove(int options, double held)
    {
        Model model = OptionBooks.Random(1, options, held: held);
        double[] book = [.. Desk.Prepare(model).Resolve().Book];
        int own = Array.FindLastIndex(book, units => units != 0);
        var crash = new StressScenario("crash", [.. Crash]) { OwnMoves = [new($"C{own}", 2) { RelativeMove = 0.5 }] };

        WaterfallResult result = Desk.Prepare(model with { Waterfall = new() { Scenarios = [crash] } }).Waterfall();

        double price = OptionBooks.Value((ScenarioMarket)model.Market, own, new double[4]);
        double gain = OptionBooks.Gain(model, book.Select((units, j) => j == own ? 0 : units), Crash);
        gain += book[own] * (2 + (price / 2));
        Assert.Equal(-gain, result.StressLoss, Rounding * Math.Abs(gain));
    }

    [Theory]
    [InlineData(20, 1, 1)]
    [InlineData(20, 1, 2.5)]
    [InlineData(Wide, 0.05, 1)]
    public void TheStressAtAQuantile_IsThatOfTheBooksCentredValues_OnScaledFactors(int options, double held, double scale)
    {
        Model model = OptionBooks.Random(2, options, held: held) with { Waterfall = new() { StressLevel = 0.9999 } };
        var market = (ScenarioMarket)model.Market;

        WaterfallResult result = Desk.Prepare(model.With(Assumption.Volatility, scale)).Waterfall();

        double Mean(IReadOnlyList<double> values) => Dot(values, market.Weights) / market.Weights.Sum();
        double[] Moves(int s) => [.. market.Payoffs.Select(column => scale * (column[s] - Mean(column)))];
        double[] gains = [.. market.Weights.Select((_, s) => OptionBooks.Gain(model, result.Resolution.Book, Moves(s)))];
        Assert.Equal(Mean(gains) - gains.Min(), result.StressLoss, Rounding * result.StressLoss);
    }

    [Fact]
    public void EachDaysGreeks_AreTheDifferencesOfThatEveningsValue()
    {
        Model model = OptionBooks.Random(3, Wide, held: 0.02);

        PlanResult plan = Desk.Prepare(model).Plan();

        Assert.NotEmpty(plan.Orders);
        double[] book = [.. plan.Book];
        foreach (PlanDay day in plan.Days)
        {
            foreach (Order order in plan.Orders.Where(order => order.Day == day.Day))
            {
                book[plan.Assets.IndexOf(order.Asset)] += order.Contracts;
            }

            // Central differences over 0.01 are good to about five digits.
            double up = OptionBooks.Gain(model, book, [0, 0.01, 0, 0]);
            double down = OptionBooks.Gain(model, book, [0, -0.01, 0, 0]);
            Greeks greeks = day.Greeks.Single(each => each.Name == "B");
            Assert.Equal((up - down) / 0.02, greeks.Delta, 1e-2);
            Assert.Equal((up + down) / 1e-4, greeks.Gamma, 1e-3);
        }

        Assert.Equal(book.Count(units => units != 0), plan.Package.Length);
    }

    /// <summary>A short option loses more than in proportion, so scaling its move would give too large a multiple.</summary>
    [Fact]
    public void TheLeastShock_MultipliesTheFactorsMoves()
    {
        double[] rally = [2, 0, 0, 0];
        Model model = OptionBooks.Random(4, 20);
        int call = model.Market.Contracts.ToList().FindIndex(each => each is { Underlying: "A", Option.Type: OptionType.Call });
        model = model.Holding(new() { [call] = -1000 }) with
        {
            Waterfall = new() { Scenarios = [new("rally", [.. rally])], MarginLevel = 0.8, SkinInTheGame = 9_000 },
        };

        ReverseStressResult result = Desk.Prepare(model).Reverse();

        LeastShock shock = result.Shock!;
        double needed = result.Prefunded - result.Waterfall.StrategyCost;
        double[] moves = [.. rally.Select(move => move * shock.Multiple!.Value)];
        Assert.Equal("rally", shock.Scenario);
        Assert.Equal(needed, -OptionBooks.Gain(model, shock.Book, moves), Rounding * needed);
        Assert.Equal(needed, -Dot(shock.Book, shock.PriceMoves), Rounding * needed);
        Assert.InRange(shock.Multiple!.Value, 1, 0.95 * needed / result.Waterfall.StressLoss);
    }

    [Fact]
    public void LongOptions_ThatCannotLoseEnough_AreExhaustedByNoMultipleOfAStress()
    {
        Model model = OptionBooks.Random(4, 20).Holding(new() { [2] = 10 }) with
        {
            Waterfall = new() { Scenarios = [new("calm", [0, 0, -1, 0])], SkinInTheGame = 1e6 },
        };

        LeastShock shock = Desk.Prepare(model).Reverse().Shock!;

        Assert.Equal((null, 0), (shock.Scenario, shock.Probability));
    }

    [Fact]
    public void AWideMarket_GivesTheSameBitsOnAnyThreads_AndLeavesOutThePositions()
    {
        Model model = OptionBooks.Random(5, Wide);
        Resolution On(int threads) => Desk.Prepare(model, new ResolutionOptions { Threads = threads }).Resolve();

        (Resolution one, Resolution many) = (On(1), On(5));

        Assert.Equal(one.Strategies.Select(each => each.CashCost), many.Strategies.Select(each => each.CashCost));
        Assert.Equal<double>(one.Strategies[0].After[0].Price, many.Strategies[0].After[0].Price);
        Assert.Equal(one.Plan!.Outcome.Loss, many.Plan!.Outcome.Loss);
        Assert.All(one.Equilibria, each => Assert.Equal((Wide + 2, 0), (each.At.Price.Length, each.At.Positions.Length)));

        // The cash comes from the book's losses, and never from these prices.
        StrategyResult sold = one.Strategy("liquidate");
        double fall = Dot(one.Book, one.Before[0].Price) - Dot(one.Book, sold.After[0].Price);
        double spread = Dot([.. one.Book.Select(Math.Abs)], [.. model.Market.Contracts.Select(each => each.Spread / 2)]);
        Assert.Equal(fall + spread, sold.CashCost, 1e-9 * sold.CashCost);
    }

    /// <summary>
    /// Any payoff can be had from so many options, so this is the optimum over every split of the book's losses.
    /// </summary>
    [Fact]
    public void HedgersOfTwoKinds_OnAWideMarket_ConvergeToLessThanSharingTheBookItselfCosts()
    {
        Model model = OptionBooks
            .Random(6, Wide, scenarios: 40, held: 0.1)
            .WithParticipants(each => each.Name is "M1" or "M2" ? each with { Risk = new StandardDeviation(1.5) } : each) with
        {
            Strategies = [Liquidate],
        };
        model = model with { Market = model.Market with { HorizonDays = null } };
        FittedParticipant[] members = new FittedMarket(model, Worker.Serial).Exchanges[0].Participants;
        double Cost(FittedParticipant taker, double share) =>
            taker.Hedger.Risk(taker.Position.Plus(members[0].Position, share)) - taker.Risk;
        double Shared(double first) => members[1..].Select((each, i) => Cost(each, i < 2 ? first / 2 : (1 - first) / 3)).Sum();

        Resolution result = Desk.Prepare(model).Resolve();

        Assert.DoesNotContain(result.CodedWarnings, warning => warning.Code == WarningCode.NotConverged);
        Assert.InRange(result.Strategies[0].MarketCost, 0, Enumerable.Range(0, 21).Min(k => Shared(k / 20.0)));
    }

    [Fact]
    public void AHedgeThatIsNotTheBooksOpposite_IsWarnedOf_WhereItsSpreadsAreWild()
    {
        Model model = OptionBooks.Random(7, 300, scenarios: 40, held: 0.1) with { Strategies = [Hedge] };
        bool Warns(RiskMeasure risk) =>
            Desk.Prepare(model with { CcpRisk = risk }).Resolve().Warnings.Any(text => text.Contains("nearly cancel"));

        Assert.Equal((false, true), (Warns(new ExpectedShortfall(0.975)), Warns(new Entropic(1e-4))));
    }

    [Fact]
    public void AWideMarket_WithAPriceOfItsOwn_IsRefusedWithTheCure()
    {
        Model model = OptionBooks.Random(8, 2_500, held: 0.01);
        Exchange priced = model.Exchanges[0] with { Price = [.. model.Market.Assets.Select(_ => 1.0)] };

        var failure = Assert.Throws<InvalidModelException>(() => Desk.Prepare(model with { Exchanges = [priced] }));

        Assert.Contains("2,502 assets, and the limit is 2,000. A market of scenarios may have 1,000,000", failure.Message);
    }

    [Theory]
    [InlineData("C99", 1, "there is no contract named 'C99'")]
    [InlineData("C1", 1, "'C1' appears twice")]
    [InlineData("C2", double.NaN, "waterfall.scenarios[0].ownMoves[1]")]
    public void AFaultyOwnMove_IsNamed(string asset, double move, string expected)
    {
        var stress = new StressScenario("crash", [.. Crash]) { OwnMoves = [new("C1", 0), new(asset, move)] };
        Model model = OptionBooks.Random(9, 4) with { Waterfall = new() { Scenarios = [stress] } };

        Assert.Contains(expected, Assert.Throws<InvalidModelException>(() => Desk.Prepare(model)).Message);
    }
}

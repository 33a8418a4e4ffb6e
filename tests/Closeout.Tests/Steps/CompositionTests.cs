using Closeout.Markets;
using Closeout.Numerics;
using Closeout.Pricing;
using Closeout.Steps;
using Closeout.Strategies;
using Closeout.Tests.Credit;

namespace Closeout.Tests.Steps;

/// <summary>Each step starts from what the last one left, so two routes to one place must agree.</summary>
public class CompositionTests
{
    /// <summary>The scenario solver's accuracy, on amounts near 1.</summary>
    private const double Tolerance = 1e-6;

    public static TheoryData<int> Markets => Seeds(3);

    [Theory]
    [InlineData(1, "D")]
    [InlineData(2, "D")]
    [InlineData(3, "D")]
    [InlineData(1, "E")]
    [InlineData(2, "E")]
    [InlineData(3, "E")]
    public void HedgingAndThenLiquidating_HasLiquidationsMarketCost_AndPaysForTheHedgesRoundTrip(int seed, string venue)
    {
        PreparedModel prepared = Prepare(Networks.Random(seed));
        PricedStrategy liquidated = Price(prepared, Liquidate);
        VenueTrade hedge = Price(prepared, Hedge with { On = venue }).Trades[0];

        PricedStrategy both = Price(prepared, Liquidate, TradesOf(prepared, Hedge with { On = venue }));

        Prices lastPrice = venue == "D" ? liquidated.Trades[0].After.Price : hedge.Before.Price;
        double roundTrip = Dense.Fall(hedge.CcpPosition, hedge.After.Price, lastPrice);
        Assert.Equal(liquidated.Costs.MarketCost, both.Costs.MarketCost, Tolerance);
        Assert.Equal(liquidated.Costs.CashCost + roundTrip, both.Costs.CashCost, Tolerance);
        Assert.False(both.Ledger.Auctions);
        Assert.All(
            both.Ledger.Entries,
            entry => Assert.Equal(entry.Amount.Value, entry.Charges.Sum(charge => charge.Amount.Value), Tolerance)
        );
    }

    [Theory]
    [MemberData(nameof(Markets))]
    public void SellingInTwoHalves_GetsEachHalfsOwnPrice(int seed)
    {
        PreparedModel prepared = Prepare(Networks.Random(seed));
        Book half = prepared.Default(Worker.Serial).Book.Times(0.5);
        Prices start = prepared.Home.Before.Price;
        Prices first = Price(prepared, Half).Trades[0].After.Price;
        Prices second = Price(prepared, Liquidate).Trades[0].After.Price;

        PricedStrategy both = Price(prepared, Liquidate, TradesOf(prepared, Half));

        Assert.Equal(
            Dense.Fall(half, start, first) + Dense.Fall(half, start, second),
            both.Costs.CashCost,
            Tolerance
        );
    }

    [Theory]
    [InlineData(1, Conventions.Standard)]
    [InlineData(3, Conventions.Standard)]
    [InlineData(3, Conventions.Published)]
    public void TheSameHedgeTwice_CostsWhatItDoesOnce_InXvaToo(int seed, Conventions conventions)
    {
        Model model = Networks.Random(seed);
        model = model with { Conventions = conventions, Credit = model.Credit! with { Precision = 0.05 } };
        PreparedModel prepared = Prepare(model, marketOnly: false);
        Strategy hedge = Hedge with { Invite = ["Guest"], Lots = 3 };
        var once = CompiledStrategy.Of(hedge, model);

        PricedStrategy[] priced = prepared
            .Price(prepared.Default(Worker.Serial), [once, once.After(TradesOf(prepared, hedge))], Worker.Serial)
            .Strategies;

        Assert.Equal(2, priced[1].Trades.Length);
        Assert.Equal(priced[0].Costs.CashCost, priced[1].Costs.CashCost, Tolerance);
        Assert.Equal(priced[0].Costs.AllIn, priced[1].Costs.AllIn, Tolerance);
    }

    [Theory]
    [MemberData(nameof(Markets))]
    public void AfterAFill_OnlyWhatIsLeftIsSold(int seed)
    {
        PreparedModel prepared = Prepare(Networks.Random(seed));
        Book half = prepared.Default(Worker.Serial).Book.Times(0.5);
        Prices price = Price(prepared, Half).Trades[0].After.Price;

        PricedStrategy both = Price(prepared, Liquidate, new FillStep(half.Times(-1), 7));

        Assert.Equal(7 + Dense.Fall(half, prepared.Home.Before.Price, price), both.Costs.CashCost, Tolerance);
    }

    /// <summary>Sells half, and keeps the rest unhedged.</summary>
    private static Strategy Half =>
        new("half", StrategyType.Mixed)
        {
            Slices = [new Slice(StrategyType.Liquidate, [0.5]), new Slice(StrategyType.Auction, [0.5])],
            Lots = 2,
        };

    private static PreparedModel Prepare(Model model, bool marketOnly = true) =>
        new(model with { Strategies = [Liquidate] }, null, marketOnly, [], Worker.Serial);

    private static IStep TradesOf(PreparedModel prepared, Strategy strategy) =>
        CompiledStrategy.Of(strategy, prepared.Model).Steps[0];

    private static PricedStrategy Price(PreparedModel prepared, Strategy strategy, params IStep[] earlier) =>
        prepared
            .Price(prepared.Default(Worker.Serial), [CompiledStrategy.Of(strategy, prepared.Model).After(earlier)], Worker.Serial)
            .Best;
}

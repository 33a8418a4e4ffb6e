using Closeout.Models;
using Closeout.Pricing;
using Closeout.Strategies;

namespace Closeout.Resolutions;

/// <summary>What a model comes to once its defaults are filled in and its market is fitted, before any default.</summary>
public sealed class ModelOverview
{
    internal ModelOverview(PreparedModel prepared)
    {
        FittedMarket market = prepared.Market;
        double[] volatilities = market.Law.Volatilities([.. Enumerable.Range(0, market.AssetCount)]);
        var openInterest = new double[market.AssetCount];
        foreach ((int j, double units) in prepared.Home.Positions.SelectMany(position => position.Units.NonZeros))
        {
            openInterest[j] += Math.Max(0, units);
        }

        Assets =
        [
            .. market.Model.Market.Assets.Select(
                (name, j) =>
                    new AssetOverview(name)
                    {
                        Mean = market.Law.Mean[j],
                        Volatility = volatilities[j],
                        Price = prepared.Home.Before.Price.Values[j],
                        OpenInterest = openInterest[j],
                    }
            ),
        ];
        Depth = [.. market.Exchanges.Select(DepthDescription.Of)];
        Strategies = StrategyMenu.All(market.Model);
        PossibleDefaulters = [.. prepared.Home.Members.Select(member => member.Name)];
        MarginLevel = market.Model.WaterfallMarginLevel;
        FundLevel = market.Model.WaterfallFundLevel;
        Warnings = [.. ResultWarnings.OfMarket(prepared)];
    }

    /// <summary>The assets, in the model's order.</summary>
    public ImmutableArray<AssetOverview> Assets { get; }

    /// <summary>The depth assumed for each exchange.</summary>
    public ImmutableArray<MarketDepth> Depth { get; }

    /// <summary>The model's strategies, or the standard ones if it lists none.</summary>
    public ImmutableArray<Strategy> Strategies { get; }

    /// <summary>The clearing members that are on the home exchange and on no other.</summary>
    public ImmutableArray<string> PossibleDefaulters { get; }

    /// <summary>The level of the waterfall's margins, where they are not given as posted.</summary>
    public double MarginLevel { get; }

    /// <summary>The level of the waterfall's contributions, where they are not given as posted.</summary>
    public double FundLevel { get; }

    /// <summary>Those that show without pricing a default.</summary>
    public ImmutableArray<Warning> Warnings { get; }
}

/// <summary>One asset, as the model sees it.</summary>
public sealed class AssetOverview
{
    internal AssetOverview(string name) => Name = name;

    /// <summary>Its name.</summary>
    public string Name { get; }

    /// <summary>Its expected payoff.</summary>
    public double Mean { get; internal init; }

    /// <summary>The standard deviation of its payoff over the horizon.</summary>
    public double Volatility { get; internal init; }

    /// <summary>Its price on the home exchange.</summary>
    public double Price { get; internal init; }

    /// <summary>The sum of the long positions there, in units.</summary>
    public double OpenInterest { get; internal init; }
}

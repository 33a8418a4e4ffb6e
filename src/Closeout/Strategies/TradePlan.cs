using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Strategies;

/// <summary>What a strategy does on one venue, as fractions of the book, asset by asset.</summary>
internal sealed class VenuePlan(FittedExchange venue, int assets)
{
    public FittedExchange Venue => venue;

    public double[] Sold { get; } = new double[assets];

    /// <summary>The part that the clearing house keeps, and hedges or replicates here.</summary>
    public double[] Covered { get; } = new double[assets];

    /// <summary>True if the clearing house chooses its hedge. If it trades here and does not, it replicates.</summary>
    public bool CcpOptimises { get; set; }

    public bool CcpTrades { get; set; }

    public List<string> Invited { get; } = [];
}

/// <summary>Any strategy, as trades on venues. What no venue sells or covers waits unhedged for the auction.</summary>
internal sealed class TradePlan
{
    private readonly List<VenuePlan> venues = [];

    public TradePlan(Strategy strategy, FittedMarket market)
    {
        Strategy = strategy;
        int assets = market.AssetCount;
        double[] Expand(ImmutableArray<double> fraction) =>
            fraction.Length == assets ? [.. fraction] : [.. Enumerable.Repeat(fraction[0], assets)];

        Kept = new double[assets];
        foreach (Slice slice in Slices(strategy))
        {
            double[] fraction = Expand(slice.Fraction);
            Vectors.AddScaled(Kept, slice.Type == StrategyType.Liquidate ? 0 : 1, fraction);
            if (slice.Type == StrategyType.Auction)
            {
                continue;
            }

            FittedExchange venue = market.Exchange(slice.On);
            VenuePlan? plan = venues.Find(known => known.Venue == venue);
            if (plan is null)
            {
                venues.Add(plan = new VenuePlan(venue, assets));
            }

            Vectors.AddScaled(slice.Type == StrategyType.Liquidate ? plan.Sold : plan.Covered, 1, fraction);
            plan.CcpTrades |= slice.Type != StrategyType.Liquidate;
            plan.CcpOptimises |= slice.Type == StrategyType.Hedge;
            plan.Invited.AddRange([.. slice.Invite.Except(plan.Invited)]);
        }
    }

    public Strategy Strategy { get; }

    /// <summary>Empty for a pure auction.</summary>
    public IReadOnlyList<VenuePlan> Venues => venues;

    /// <summary>The fraction that is not sold.</summary>
    public double[] Kept { get; }

    /// <summary>A strategy of any type as slices.</summary>
    public static ImmutableArray<Slice> Slices(Strategy strategy)
    {
        Slice Part(StrategyType type, ImmutableArray<double> fraction) =>
            new(type, fraction) { On = strategy.On, Invite = strategy.Invite };

        return strategy.Type switch
        {
            StrategyType.Mixed => strategy.Slices,
            StrategyType.Partial =>
            [
                Part(StrategyType.Liquidate, strategy.Liquidated),
                Part(StrategyType.Hedge, [.. strategy.Liquidated.Select(f => 1 - f)]),
            ],
            _ => [Part(strategy.Type, [1])],
        };
    }
}

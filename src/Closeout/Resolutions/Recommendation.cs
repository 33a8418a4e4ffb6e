using Closeout.Models;
using Closeout.Waterfalls;
using WaterfallResource = Closeout.Stress.WaterfallResource;

namespace Closeout.Resolutions;

/// <summary>What to do: the cheapest strategy by the ranking that was named, or else by the all-in cost.</summary>
public sealed class Recommendation
{
    internal Recommendation(StrategyChoice choice) => Choice = choice;

    /// <summary>The strategy to follow.</summary>
    public StrategyChoice Choice { get; }

    /// <summary>How far its cash, with the loss in the model's stress, goes into the waterfall.</summary>
    public WaterfallReach Reach { get; internal init; }

    /// <summary>Other strategies whose cost is within rounding, or two standard errors, of its cost.</summary>
    public ImmutableArray<string> TiedWith { get; internal init; } = [];

    /// <summary>The cheapest strategy that is not tied with it. Null if there is none.</summary>
    public StrategyChoice? Next { get; internal init; }

    /// <summary>The choice of each other ranking that finds a cheaper strategy or taker. Empty if they all agree.</summary>
    public ImmutableArray<StrategyChoice> Otherwise { get; internal init; } = [];

    /// <summary>The same question in a deeper and in a thinner market. Empty unless depth rests on hedge correlations.</summary>
    public ImmutableArray<DepthCase> AtOtherDepths { get; internal init; } = [];
}

/// <summary>A strategy, with the taker that one ranking gives it.</summary>
public sealed class StrategyChoice
{
    internal StrategyChoice(RankBy by, string strategy, string? taker, Costs costs)
    {
        By = by;
        Strategy = strategy;
        Taker = taker;
        Costs = costs;
    }

    /// <summary>The ranking.</summary>
    public RankBy By { get; }

    /// <summary>The strategy's name.</summary>
    public string Strategy { get; }

    /// <summary>The one member that takes what is left. Null if there is none.</summary>
    public string? Taker { get; }

    /// <summary>What it costs with that taker.</summary>
    public Costs Costs { get; }
}

/// <summary>The recommendation if every assumed hedge correlation had one other value.</summary>
public sealed class DepthCase
{
    internal DepthCase(double hedgeCorrelation, double cashCost, string best)
    {
        HedgeCorrelation = hedgeCorrelation;
        CashCost = cashCost;
        Best = best;
    }

    /// <summary>That value. A higher one is a thinner market.</summary>
    public double HedgeCorrelation { get; }

    /// <summary>The cash that the recommended strategy would cost.</summary>
    public double CashCost { get; }

    /// <summary>The strategy that would be the cheapest, with each one's taker and credit cost held as they are.</summary>
    public string Best { get; }
}

/// <summary>How far a loss goes into the waterfall.</summary>
public readonly struct WaterfallReach
{
    internal WaterfallReach(WaterfallResource? layer, double used, double uncovered, bool modelled)
    {
        Modelled = modelled;
        Layer = layer;
        Used = used;
        Uncovered = uncovered;
    }

    /// <summary>The last layer that pays. Null if none does.</summary>
    public WaterfallResource? Layer { get; }

    /// <summary>The share of that layer that is used, from 0 to 1.</summary>
    public double Used { get; }

    /// <summary>What is left after every layer.</summary>
    public double Uncovered { get; }

    /// <summary>True if any layer that pays is, at least in part, what the model would call, and not what was posted.</summary>
    public bool Modelled { get; }

    /// <summary>Orders reaches, the nearest first. The enum's members do not come in the order in which they pay.</summary>
    internal (double Uncovered, int Place, double Used) Depth => (Uncovered, Array.IndexOf(PayingOrder, Layer), Used);

    private static WaterfallResource?[] PayingOrder { get; } =
    [
        WaterfallResource.ClientMargin,
        WaterfallResource.DefaulterMargin,
        WaterfallResource.DefaulterFund,
        WaterfallResource.CcpCapital,
        WaterfallResource.SurvivorFund,
        WaterfallResource.CcpSecondCapital,
        WaterfallResource.Assessments,
    ];

    internal static WaterfallReach Of(LossAllocation allocation)
    {
        LayerPayment last = allocation.Layers.LastOrDefault(layer => layer.Paid > 0);
        bool modelled = allocation.Layers.Any(layer => layer.Paid > 0 && layer.Available.Modelled);
        return last.Paid > 0
            ? new(last.Resource, last.Paid / last.Available.Amount, allocation.Uncovered, modelled)
            : new(null, 0, allocation.Uncovered, modelled: false);
    }

    internal static WaterfallReach Of(DefaultStress stress, double cash) => Of(new LossAllocation(stress, stress.Worst(cash)));
}

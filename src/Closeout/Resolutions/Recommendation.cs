using Closeout.Models;

namespace Closeout.Resolutions;

/// <summary>What to do, and whether another measure of cost would choose otherwise.</summary>
public sealed class Recommendation
{
    internal Recommendation(StrategyChoice choice) => Choice = choice;

    /// <summary>The strategy to follow.</summary>
    public StrategyChoice Choice { get; }

    /// <summary>Other strategies whose cost is within rounding, or two standard errors, of its cost.</summary>
    public ImmutableArray<string> TiedWith { get; internal init; } = [];

    /// <summary>The cheapest strategy that is not tied with it. Null if there is none.</summary>
    public StrategyChoice? Next { get; internal init; }

    /// <summary>The choice of each other ranking that finds a cheaper strategy or taker. Empty if they all agree.</summary>
    public ImmutableArray<StrategyChoice> Otherwise { get; internal init; } = [];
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

using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Stress;

/// <summary>Costs over a range of one assumption.</summary>
public sealed class SensitivityResult
{
    internal SensitivityResult(Resolution start) => Start = start;

    /// <summary>The model as it stands, with its recommendation.</summary>
    public Resolution Start { get; }

    /// <summary>What was varied.</summary>
    public Assumption Assumption { get; internal init; }

    /// <summary>The cost that chose the best strategy and the takers.</summary>
    public RankBy RankBy { get; internal init; }

    /// <summary>The strategies' names, in the model's order.</summary>
    public ImmutableArray<string> Strategies { get; internal init; } = [];

    /// <summary>One for each value.</summary>
    public ImmutableArray<SensitivityPoint> Points { get; internal init; } = [];

    /// <summary>Where the best strategy changes.</summary>
    public ImmutableArray<StrategySwitch> Switches { get; internal init; } = [];

    /// <summary>From every value that was priced.</summary>
    public ImmutableArray<Warning> Warnings { get; internal init; } = [];
}

/// <summary>Every strategy at one value of an assumption.</summary>
public sealed class SensitivityPoint
{
    internal SensitivityPoint() { }

    /// <summary>The value.</summary>
    public double Value { get; internal init; }

    /// <summary>The best strategy. A leader stays the best while it is tied with the cheapest.</summary>
    public string Best { get; internal init; } = "";

    /// <summary>Those of each of <see cref="SensitivityResult.Strategies"/>.</summary>
    public ImmutableArray<Costs> Costs { get; internal init; } = [];
}

/// <summary>The best strategy changes somewhere between two values.</summary>
public sealed class StrategySwitch
{
    internal StrategySwitch(SensitivityPoint low, SensitivityPoint high)
    {
        Low = low.Value;
        High = high.Value;
        From = low.Best;
        To = high.Best;
    }

    /// <summary>The last value at which the first was the best.</summary>
    public double Low { get; }

    /// <summary>The first value at which the second was.</summary>
    public double High { get; }

    /// <summary>The best strategy below.</summary>
    public string From { get; }

    /// <summary>The best strategy above.</summary>
    public string To { get; }
}

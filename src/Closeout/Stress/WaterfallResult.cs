using Closeout.Resolutions;

namespace Closeout.Stress;

/// <summary>Who pays a close-out loss. The layers' payments and the uncovered part add up to the loss exactly.</summary>
public sealed record WaterfallResult
{
    internal WaterfallResult(Resolution resolution) => Resolution = resolution;

    /// <summary>The strategies that were priced.</summary>
    public Resolution Resolution { get; }

    /// <summary>The strategy whose cost is in the loss.</summary>
    public string Strategy { get; internal init; } = "";

    /// <summary>The quantile that is the stress. Null if the stress is given price moves.</summary>
    public double? StressLevel { get; internal init; }

    /// <summary>The book's loss in the stress; negative if it gains.</summary>
    public double StressLoss { get; internal init; }

    /// <summary>The strategy's ranked cost, or 0 if that is negative.</summary>
    public double StrategyCost { get; internal init; }

    /// <summary>The simulation error of the strategy's cost, and so of the loss.</summary>
    public double StandardError { get; internal init; }

    /// <summary>Their sum, or 0 if that is negative.</summary>
    public double Loss { get; internal init; }

    /// <summary>The resources, in the order that they are used.</summary>
    public ImmutableArray<WaterfallLayer> Layers { get; internal init; } = [];

    /// <summary>Each surviving clearing member's part of the last two layers.</summary>
    public ImmutableArray<SurvivorPayment> Survivors { get; internal init; } = [];

    /// <summary>What is left after every layer.</summary>
    public double Uncovered { get; internal init; }
}

/// <summary>One resource in the waterfall.</summary>
public sealed record WaterfallLayer
{
    internal WaterfallLayer() { }

    /// <summary>Which one.</summary>
    public WaterfallResource Resource { get; internal init; }

    /// <summary>Its size.</summary>
    public double Available { get; internal init; }

    /// <summary>What it pays.</summary>
    public double Paid { get; internal init; }
}

/// <summary>What one survivor pays.</summary>
public sealed record SurvivorPayment
{
    internal SurvivorPayment() { }

    /// <summary>The member.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>Its default fund contribution.</summary>
    public double Contribution { get; internal init; }

    /// <summary>What it loses of that.</summary>
    public double FromFund { get; internal init; }

    /// <summary>What it is called for beyond that.</summary>
    public double Assessed { get; internal init; }
}

/// <summary>The layers of the waterfall, in order. All but the last are prefunded.</summary>
public enum WaterfallResource
{
    /// <summary>The margin on the defaulters' house accounts.</summary>
    DefaulterMargin,

    /// <summary>The defaulters' default fund contributions.</summary>
    DefaulterFund,

    /// <summary>The clearing house's own capital.</summary>
    CcpCapital,

    /// <summary>The survivors' default fund contributions.</summary>
    SurvivorFund,

    /// <summary>Further calls on the survivors, up to their cap.</summary>
    Assessments,
}

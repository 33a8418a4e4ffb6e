namespace Closeout.Stress;

/// <summary>The default of one or two members that leaves the most beyond their own margin.</summary>
public sealed class CoverTwo
{
    internal CoverTwo(CoverTwoCase without, CoverTwoCase with, double? fund)
    {
        Fund = fund;
        WithoutCloseOutCosts = without;
        WithCloseOutCosts = with;
    }

    /// <summary>The whole default fund, to compare the exposures with. Null only for shards of version 1.</summary>
    public double? Fund { get; }

    /// <summary>By the loss in the stress alone.</summary>
    public CoverTwoCase WithoutCloseOutCosts { get; }

    /// <summary>By that loss and the close-out cost.</summary>
    public CoverTwoCase WithCloseOutCosts { get; }

    /// <summary>The same with no client ported. Null if the exchange has no clients.</summary>
    public CoverTwoCase? WithoutPorting { get; internal init; }
}

/// <summary>Some defaulters, and what they leave beyond their own margin.</summary>
public sealed class CoverTwoCase
{
    internal CoverTwoCase(ImmutableArray<string> members, double exposure, double standardError)
    {
        Members = members;
        Exposure = exposure;
        StandardError = standardError;
    }

    /// <summary>The defaulters.</summary>
    public ImmutableArray<string> Members { get; }

    /// <summary>The sum of each one's loss beyond its own margin.</summary>
    public double Exposure { get; }

    /// <summary>Its simulation error, which is 0 but for shards of version 1: cash is not simulated.</summary>
    public double StandardError { get; }
}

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

/// <summary>The one or two firms whose shortfalls at all the clearing houses, under one move, add up to the most.</summary>
public sealed class SystemCoverTwo
{
    private SystemCoverTwo(SweepHeader header, SystemCase worst)
    {
        Members = [.. worst.Firms.Select(firm => header.Firms[firm])];
        (Shortfall, Loss) = worst.Severity;
        Exchanges = [.. header.Exchanges.Zip(worst.Shortfalls, (name, shortfall) => new ExchangeShortfall(name, shortfall))];
    }

    /// <summary>The firms. If no default leaves a shortfall, those with the greatest loss.</summary>
    public ImmutableArray<string> Members { get; }

    /// <summary>The sum of what their own margin and contributions leave, once each clearing house has liquidated.</summary>
    public double Shortfall { get; }

    /// <summary>The sum of the waterfalls' losses.</summary>
    public double Loss { get; }

    /// <summary>Each clearing house's part of the shortfall.</summary>
    public ImmutableArray<ExchangeShortfall> Exchanges { get; }

    /// <summary>A second firm that adds nothing is not named. Null if no row has a case.</summary>
    internal static SystemCoverTwo? Of(SweepHeader header, IEnumerable<SweepRow> rows) =>
        rows.Select(row => row.System).OfType<SystemCase>().MaxBy(each => (each.Severity, -each.Firms.Length)) is { } worst
            ? new SystemCoverTwo(header, worst)
            : null;
}

/// <summary>What defaulters leave one clearing house to meet.</summary>
public sealed class ExchangeShortfall
{
    internal ExchangeShortfall(string name, double shortfall) => (Name, Shortfall) = (name, shortfall);

    /// <summary>Its exchange.</summary>
    public string Name { get; }

    /// <summary>The sum of what each defaulter's own resources there leave.</summary>
    public double Shortfall { get; }
}

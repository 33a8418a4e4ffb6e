namespace Closeout.Resolutions;

/// <summary>
/// Two independent views of what selling the book costs in cash: the equilibrium's, which rests on depth, and the square-root
/// law's, which rests on volumes. Both leave out the contracts that have no volume.
/// </summary>
public sealed class DepthCheck
{
    internal DepthCheck() { }

    /// <summary>Each position's spread and impact as one order, by the plan's settings.</summary>
    public double SquareRootCost { get; internal init; }

    /// <summary>The cash from liquidating the same positions at home.</summary>
    public double CashCost { get; internal init; }

    /// <summary>The home exchange's depth at which the two agree. Null if there is none.</summary>
    public double? AgreeingDepth { get; internal init; }

    /// <summary>The contracts of the book that are left out.</summary>
    public ImmutableArray<string> WithoutVolume { get; internal init; } = [];
}

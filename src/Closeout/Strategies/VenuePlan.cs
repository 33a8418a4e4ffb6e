using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Strategies;

/// <summary>
/// What a strategy does on one venue, as fractions of what is held, asset by asset. It covers the paper's eight strategies:
/// Section 3.4 on the home exchange, and Appendix C on another.
/// </summary>
internal sealed class VenuePlan
{
    /// <summary>The slices that trade on one venue, together.</summary>
    public VenuePlan(string venue, int assets, IEnumerable<Slice> slices)
    {
        Venue = venue;
        Sold = new double[assets];
        Covered = new double[assets];
        var invited = new List<string>();
        foreach (Slice slice in slices)
        {
            double[] fraction =
                slice.Fraction.Length == Sold.Length ? [.. slice.Fraction] : [.. Sold.Select(_ => slice.Fraction[0])];
            Vectors.AddScaled(slice.Type == StrategyType.Liquidate ? Sold : Covered, 1, fraction);
            CcpTrades |= slice.Type != StrategyType.Liquidate;
            CcpOptimises |= slice.Type == StrategyType.Hedge;
            invited.AddRange(slice.Invite);
        }

        Invited = [.. invited.Distinct()];
    }

    public string Venue { get; }

    /// <summary>The part that is liquidated here.</summary>
    public double[] Sold { get; }

    /// <summary>The part that the clearing house keeps, and hedges or replicates here.</summary>
    public double[] Covered { get; }

    public bool CcpTrades { get; }

    /// <summary>True if the clearing house chooses its hedge. If it trades here and does not, it replicates.</summary>
    public bool CcpOptimises { get; }

    public string[] Invited { get; }
}

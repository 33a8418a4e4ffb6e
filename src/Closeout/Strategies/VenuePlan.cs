using Closeout.Models;

namespace Closeout.Strategies;

/// <summary>
/// What a strategy does on one venue, as fractions of what is held: one, or one an asset. It covers the paper's eight strategies:
/// Section 3.4 on the home exchange, and Appendix C on another.
/// </summary>
internal sealed class VenuePlan
{
    /// <summary>The slices that trade on one venue, together.</summary>
    public VenuePlan(string venue, IEnumerable<Slice> slices)
    {
        Slice[] all = [.. slices];
        Venue = venue;
        Sold = Fractions(all, slice => slice.Type == StrategyType.Liquidate);
        Covered = Fractions(all, slice => slice.Type != StrategyType.Liquidate);
        CcpTrades = Array.Exists(all, slice => slice.Type != StrategyType.Liquidate);
        CcpOptimises = Array.Exists(all, slice => slice.Type == StrategyType.Hedge);
        Invited = [.. all.SelectMany(slice => slice.Invite).Distinct()];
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

    /// <summary>
    /// The sum of the fractions of those slices that count: one number, unless any slice has one for each asset.
    /// </summary>
    public static double[] Fractions(IReadOnlyList<Slice> slices, Func<Slice, bool> counts)
    {
        var sum = new double[slices.Select(slice => slice.Fraction.Length).DefaultIfEmpty(1).Max()];
        foreach (Slice slice in slices.Where(counts))
        {
            for (int j = 0; j < sum.Length; j++)
            {
                sum[j] += slice.Fraction[slice.Fraction.Length == 1 ? 0 : j];
            }
        }

        return sum;
    }
}

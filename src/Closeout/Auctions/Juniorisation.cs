using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Auctions;

/// <summary>Closeout's own (docs/auctions.md): ranks a member's contribution by how well it bid.</summary>
/// <param name="rules">The clearing house's rules.</param>
/// <param name="lots">The lots on offer.</param>
/// <param name="price">The price for each lot that bids are measured against.</param>
/// <param name="lotMargin">The margin on one lot.</param>
internal sealed class Juniorisation(AuctionSettings rules, int lots, double price, double lotMargin)
{
    /// <summary>A minimum this little above a whole number of lots is rounding, and does not earn another lot.</summary>
    private const double Rounding = 1e-12;

    /// <summary>⌈coverage·N·contribution / all survivors' contributions⌉, and at most N.</summary>
    public int Minimum(double contribution, double allContributions)
    {
        double share = allContributions > 0 ? contribution / allContributions : 0;
        return (int)Math.Min(lots, Math.Ceiling(rules.Coverage * lots * share * (1 - Rounding)));
    }

    /// <summary>The shares of a contribution that are absent and junior, given the member's bids from the lowest up.</summary>
    public (double Absent, double Junior) Shares(int minimum, IEnumerable<ClearedBid> bids)
    {
        if (minimum == 0)
        {
            return (0, 0);
        }

        int missing = minimum;
        double junior = 0;
        foreach (ClearedBid bid in bids)
        {
            int counted = Math.Min(missing, bid.Lots);
            junior += counted * JuniorShare(bid.Premium - price);
            missing -= counted;
        }

        return ((double)missing / minimum, junior / minimum);
    }

    /// <summary>It rises in a line from 0 at seniorWithin lot margins above the price to 1 at juniorBeyond.</summary>
    private double JuniorShare(double gap)
    {
        if (lotMargin <= 0)
        {
            return gap > 0 ? 1 : 0;
        }

        return Math.Clamp(((gap / lotMargin) - rules.SeniorWithin) / (rules.JuniorBeyond - rules.SeniorWithin), 0, 1);
    }
}

using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Auctions;

/// <summary>Closeout's own (docs/auctions.md): accepts real bids from the lowest up, to the reserve.</summary>
internal static class BidClearing
{
    /// <summary>Every bid, the lowest first, with the lots that it wins. Equal bids keep their order.</summary>
    public static ClearedBid[] Clear(IEnumerable<Bid> bids, int lots, double? reserve)
    {
        var cleared = new List<ClearedBid>();
        int left = lots;
        foreach (IGrouping<double, Bid> level in bids.GroupBy(bid => bid.Premium).OrderBy(level => level.Key))
        {
            Bid[] equal = [.. level];
            int[] won = Share(level.Key > reserve ? 0 : left, equal);
            cleared.AddRange(equal.Select((bid, k) => new ClearedBid(bid.Bidder, bid.Lots, bid.Premium, won[k])));
            left -= won.Sum();
        }

        return [.. cleared];
    }

    /// <summary>Equal bids share the last lots in proportion: by largest remainder, and then in their order.</summary>
    private static int[] Share(int lots, Bid[] equal)
    {
        long asked = equal.Sum(bid => (long)bid.Lots);
        long sold = Math.Min(lots, asked);
        int[] won = Array.ConvertAll(equal, bid => (int)(sold * bid.Lots / asked));
        int[] byRemainder = [.. Enumerable.Range(0, equal.Length).OrderByDescending(k => sold * equal[k].Lots % asked)];
        foreach (int k in byRemainder[..(int)(sold - won.Sum())])
        {
            won[k]++;
        }

        return won;
    }
}

namespace Closeout.Steps;

/// <summary>What one bidder asks for one more lot.</summary>
internal readonly record struct MarginalBid(Bidder Bidder, double Premium);

/// <summary>
/// Closeout's own (docs/auctions.md): a package sold in equal lots, at one price, to bidders who bid their cost.
/// </summary>
internal sealed class LotSale
{
    /// <summary>Bids that agree to this many digits are equal, so that rounding never decides a winner.</summary>
    private const int SignificantDigits = 9;

    /// <summary>Half of the last of those digits, as a share of the power of ten above it.</summary>
    private const double HalfLastDigit = 0.5e-9;

    /// <summary>Each lot in turn goes to the lowest next bid, and of equal bids to the first bidder listed.</summary>
    public LotSale(Bidder[] bidders, int lots)
    {
        Bidders = bidders;
        Lots = lots;
        Won = new int[bidders.Length];
        var asked = new double[bidders.Length];
        var queue = new PriorityQueue<NextBid, NextBid>();
        void BidForNextLot(int i)
        {
            // With k lots, a bidder asks v((k + 1)/N) − v(k/N) for the next.
            double total = bidders[i].Premium((Won[i] + 1.0) / lots);
            var bid = new NextBid(i, total - asked[i]);
            queue.Enqueue(bid, bid);
            asked[i] = total;
        }

        for (int i = 0; i < bidders.Length; i++)
        {
            BidForNextLot(i);
        }

        Accepted = new MarginalBid[lots];
        for (int lot = 0; lot < lots; lot++)
        {
            NextBid lowest = queue.Dequeue();
            Accepted[lot] = new MarginalBid(bidders[lowest.Index], lowest.Premium);
            if (++Won[lowest.Index] < lots)
            {
                BidForNextLot(lowest.Index);
            }
        }

        Rejected = new MarginalBid[queue.Count];
        for (int k = 0; k < Rejected.Length; k++)
        {
            NextBid next = queue.Dequeue();
            Rejected[k] = new MarginalBid(bidders[next.Index], next.Premium);
        }

        // The price is the lowest bid that is left, or the highest accepted if that is greater or none is left.
        double highest = Accepted.Max(bid => bid.Premium);
        PricePerLot = Rejected.Length == 0 ? highest : Math.Max(highest, Rejected[0].Premium);
    }

    public Bidder[] Bidders { get; }

    public Package Package => Bidders[0].Package;

    public int Lots { get; }

    /// <summary>The lots of each bidder.</summary>
    public int[] Won { get; }

    /// <summary>The bid that took each lot, in turn.</summary>
    public MarginalBid[] Accepted { get; }

    /// <summary>Each bidder's next bid, the lowest first.</summary>
    public MarginalBid[] Rejected { get; }

    public double PricePerLot { get; }

    private sealed record NextBid(int Index, double Premium) : IComparable<NextBid>
    {
        private readonly double rounded = Round(Premium);

        public int CompareTo(NextBid? other) =>
            rounded == other!.rounded ? Index.CompareTo(other.Index) : rounded.CompareTo(other.rounded);

        private static double Round(double value)
        {
            // A value that rounds up to a power of ten takes that power's unit, so that both give the same bits.
            double unit = Math.Pow(10, Math.Floor(Math.Log10(Math.Abs(value) * (1 + HalfLastDigit))) + 1 - SignificantDigits);
            return double.IsNormal(unit) ? Math.Round(value / unit) * unit : value;
        }
    }
}

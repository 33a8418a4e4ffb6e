using Closeout.Models;
using ClearedBid = Closeout.Resolutions.ClearedBid;

namespace Closeout.Steps;

/// <summary>Closeout's own (docs/auctions.md): who wins a package's lots, and what the clearing house pays for them.</summary>
internal sealed class Clearance
{
    private readonly bool payAsBid;

    /// <summary>The model's own bids, which take every lot at one price.</summary>
    public Clearance(LotSale sale, double modelPrice)
    {
        Sale = sale;
        Won = sale.Won;
        PricePerLot = ModelPricePerLot = modelPrice;
        Premium = sale.Lots * modelPrice;
    }

    /// <summary>Real bids, from some of the sale's bidders, are accepted from the lowest up, to the reserve.</summary>
    public Clearance(LotSale sale, double modelPrice, IEnumerable<Bid> received, AuctionSettings rules)
    {
        Sale = sale;
        ModelPricePerLot = modelPrice;
        payAsBid = rules.Pricing == AuctionPricing.PayAsBid;
        double? reserve = rules.ReserveOf(Package.Name);
        Bids = Clear(received.Select(bid => bid with { Package = Package.Name }), sale.Lots, reserve);
        ILookup<string, int> accepted = Bids.ToLookup(bid => bid.Bidder, bid => bid.Accepted);
        Won = Array.ConvertAll(sale.Bidders, bidder => accepted[bidder.Name].Sum());
        PricePerLot = Bids.LastOrDefault(bid => bid.Accepted > 0)?.Premium;
        if (Sold < sale.Lots)
        {
            double? lowestRefused = Bids.FirstOrDefault(bid => bid.Premium > reserve)?.Premium;
            UnsoldPricePerLot = new[] { PricePerLot, lowestRefused, modelPrice }.Max();
        }

        Premium = Bids.Sum(Payment) + ((sale.Lots - Sold) * (UnsoldPricePerLot ?? 0));
    }

    /// <summary>The sale that the model expects of the package on its own, whatever was received.</summary>
    public LotSale Sale { get; }

    public Package Package => Sale.Package;

    /// <summary>That sale's price, raised if the book as one package would cost more than its parts.</summary>
    public double ModelPricePerLot { get; }

    /// <summary>The accepted bids and then the others, the lowest first.</summary>
    public ClearedBid[] Bids
    {
        get => field ??= [.. Sale.Accepted.Select(bid => Modelled(bid, 1)), .. Sale.Rejected.Select(bid => Modelled(bid, 0))];
        private init;
    }

    /// <summary>The lots of each of the sale's bidders.</summary>
    public int[] Won { get; }

    public int Sold => Won.Sum();

    public double UnsoldShare => (double)(Sale.Lots - Sold) / Sale.Lots;

    /// <summary>Null if no bid is accepted.</summary>
    public double? PricePerLot { get; }

    /// <summary>
    /// The charge for an unsold lot: the greatest of the price, the lowest bid above the reserve, and the model's price. Null if
    /// all are sold.
    /// </summary>
    public double? UnsoldPricePerLot { get; }

    /// <summary>What the winners are paid, plus the charge for unsold lots.</summary>
    public double Premium { get; }

    /// <summary>Every bid, the lowest first, with the lots that it wins. Equal bids keep their order.</summary>
    public static ClearedBid[] Clear(IEnumerable<Bid> bids, int lots, double? reserve)
    {
        var cleared = new List<ClearedBid>();
        int left = lots;
        foreach (IGrouping<double, Bid> level in bids.GroupBy(bid => bid.Premium).OrderBy(level => level.Key))
        {
            Bid[] equal = [.. level];
            int[] won = Share(level.Key > reserve ? 0 : left, equal);
            cleared.AddRange(equal.Select((bid, k) => new ClearedBid(bid, won[k])));
            left -= won.Sum();
        }

        return [.. cleared];
    }

    public double Payment(ClearedBid bid) => bid.Accepted * (payAsBid ? bid.Premium : PricePerLot ?? 0);

    private ClearedBid Modelled(MarginalBid bid, int accepted) =>
        new(new Bid(bid.Bidder.Name, 1, bid.Premium) { Package = Package.Name }, accepted);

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

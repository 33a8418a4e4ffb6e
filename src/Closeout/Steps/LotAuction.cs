using Closeout.Credit;
using Closeout.Models;
using RankBy = Closeout.Resolutions.RankBy;

namespace Closeout.Steps;

/// <summary>
/// An auction of one package or several, each in lots, on the model's bids or on those received. XVA is taken once, in the state
/// where each winner holds all that it has won.
/// </summary>
internal sealed class LotAuction : IStepTaken
{
    private readonly CloseOutState before;
    private readonly XvaBatch? batch;
    private readonly Package whole;

    /// <summary>For each winner, its share of each package in which it wins lots.</summary>
    private readonly (Bidder Bidder, double Share)[][] winners;

    /// <param name="before">The state after the trades.</param>
    /// <param name="whole">All that is for sale.</param>
    /// <param name="sell">The sale that the model expects of a package on its own.</param>
    /// <param name="received">Null takes the model's bids.</param>
    /// <param name="accounts">Without the defaulters'. Null without credit cost.</param>
    /// <param name="batch">Null without credit cost.</param>
    public LotAuction(
        CloseOutState before,
        Package whole,
        Converter<Package, LotSale> sell,
        IReadOnlyList<Bid>? received,
        CreditState? accounts,
        XvaBatch? batch
    )
    {
        this.before = before;
        this.batch = batch;
        this.whole = whole;
        LotSale[] sales = Array.ConvertAll(whole.Parts, sell);
        double[] prices = Array.ConvertAll(sales, sale => sale.PricePerLot);
        if (sales.Length > 1)
        {
            prices = RaisedTo(sell(whole).PricePerLot, prices);
        }

        // A bid need not name the only package.
        ILookup<string?, Bid>? bids = received?.ToLookup(bid => bid.Package ?? sales[0].Package.Name);
        Clearance Clear(LotSale sale, double price) =>
            bids is null ? new(sale, price) : new(sale, price, bids[sale.Package.Name], before.Market.Model.Auction);
        Clearances = [.. sales.Zip(prices, Clear)];
        winners = [.. Enumerable.Range(0, Bidders.Length).Select(WonBy).Where(won => won.Length > 0)];
        After = before with { Pooled = before.Unsold.Times(Unsold()) };
        if (batch is not null && accounts is not null)
        {
            foreach ((Bidder winner, double share) in winners.SelectMany(won => won))
            {
                accounts = winner.Package.Give(accounts, batch.Network.Firm(winner.Name), share);
            }

            After = After with { Credit = batch.Add(accounts) };
        }
    }

    public CloseOutState After { get; }

    /// <summary>One for each package.</summary>
    public Clearance[] Clearances { get; }

    /// <summary>The lots of each package.</summary>
    public int Lots => Clearances[0].Sale.Lots;

    /// <summary>Those of the first package. The same firms bid for each, in the same order.</summary>
    public Bidder[] Bidders => Clearances[0].Sale.Bidders;

    public double Premium => Clearances.Sum(each => each.Premium);

    /// <summary>
    /// Closeout's own (docs/auctions.md): bidders have only one appetite, so one lot of each package costs no less than a lot of
    /// the whole. Each price bears the difference in proportion to its size, so a negative one rises too.
    /// </summary>
    public static double[] RaisedTo(double whole, double[] prices)
    {
        double missing = Math.Max(0, whole - prices.Sum());
        double gross = prices.Sum(Math.Abs);
        return Array.ConvertAll(prices, price => price + (missing * (gross > 0 ? Math.Abs(price) / gross : 1.0 / prices.Length)));
    }

    /// <summary>The part of the book that found no buyer: one fraction, or one for each asset.</summary>
    public double[] Unsold()
    {
        if (before.Market.Packages is not { } groups || Array.TrueForAll(Clearances, each => each.Sold == Lots))
        {
            return [Clearances[0].UnsoldShare];
        }

        return groups.ByContract(name => Array.Find(Clearances, each => each.Package.Name == name)?.UnsoldShare ?? 0);
    }

    public IEnumerable<Entry> Entries(RankBy rankBy)
    {
        if (batch is not null)
        {
            yield return batch.Change(StepKind.Auction, before.Credit!.Sheet, After.Credit!.Sheet);
        }

        foreach ((Bidder Bidder, double Share)[] won in winners)
        {
            yield return new(StepKind.Auction, CostKind.TakerRisk, Bidder.RiskRise(won, before), won[0].Bidder.Name);
        }

        double soldShare = Clearances.Average(each => each.Sold) / Lots;
        yield return new(StepKind.Auction, CostKind.TakerRisk, -soldShare * whole.CcpRisk);
        yield return new(StepKind.Auction, CostKind.Premium, Premium);
    }

    private (Bidder Bidder, double Share)[] WonBy(int bidder) =>
        [
            .. from each in Clearances
            where each.Won[bidder] > 0
            select (each.Sale.Bidders[bidder], (double)each.Won[bidder] / Lots),
        ];
}

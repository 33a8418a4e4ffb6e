using Closeout.Credit;
using Closeout.Models;
using RankBy = Closeout.Resolutions.RankBy;

namespace Closeout.Steps;

/// <summary>
/// An auction in lots, on the model's bids or on those received. XVA is taken once, in the state where each winner holds its
/// share.
/// </summary>
internal sealed class LotAuction : IStepTaken
{
    private readonly CloseOutState before;
    private readonly XvaBatch? batch;
    private readonly (Bidder Bidder, double Share)[] winners;

    /// <summary>The accounts, without the defaulters', and the batch are null without credit cost.</summary>
    public LotAuction(
        CloseOutState before,
        Package package,
        LotSale sale,
        IReadOnlyList<Bid>? received,
        CreditState? accounts,
        XvaBatch? batch
    )
    {
        this.before = before;
        this.batch = batch;
        Package = package;
        Sale = sale;
        Clearance = received is null ? new Clearance(sale) : new Clearance(sale, received, before.Market.Model.Auction);
        winners =
        [
            .. sale
                .Bidders.Zip(Clearance.Won, (bidder, won) => (Bidder: bidder, Share: (double)won / sale.Lots))
                .Where(each => each.Share > 0),
        ];
        After = before.WithBook(before.Home, before.Unsold.Times(1 - SoldShare));
        if (batch is not null && accounts is not null)
        {
            foreach ((Bidder winner, double share) in winners)
            {
                accounts = package.Give(accounts, batch.Network.Firm(winner.Name), share);
            }

            After = After with { Credit = batch.Add(accounts) };
        }
    }

    public CloseOutState After { get; }

    public Package Package { get; }

    /// <summary>The sale that the model expects, whatever was received.</summary>
    public LotSale Sale { get; }

    public Clearance Clearance { get; }

    private double SoldShare => (double)Clearance.Sold / Sale.Lots;

    public IEnumerable<Entry> Entries(RankBy rankBy)
    {
        if (batch is not null)
        {
            yield return batch.Change(StepKind.Auction, before.Credit!.Sheet, After.Credit!.Sheet);
        }

        foreach ((Bidder winner, double share) in winners)
        {
            yield return new(StepKind.Auction, CostKind.TakerRisk, winner.RiskRise(share), winner.Name);
        }

        yield return new(StepKind.Auction, CostKind.TakerRisk, -SoldShare * Package.CcpRisk);
        yield return new(StepKind.Auction, CostKind.Premium, Clearance.Premium);
    }
}

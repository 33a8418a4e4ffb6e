using Closeout.Credit;
using Closeout.Models;
using RankBy = Closeout.Resolutions.RankBy;

namespace Closeout.Steps;

/// <summary>An auction in lots. XVA is taken once, in the state where each winner holds its share.</summary>
internal sealed class LotAuction : IStepTaken
{
    private readonly CloseOutState before;
    private readonly XvaBatch? batch;

    /// <summary>The accounts, without the defaulters', and the batch are null without credit cost.</summary>
    public LotAuction(
        CloseOutState before,
        CloseOutState after,
        Package package,
        LotSale sale,
        CreditState? accounts,
        XvaBatch? batch
    )
    {
        this.before = before;
        this.batch = batch;
        Package = package;
        Sale = sale;
        After = after;
        if (batch is not null && accounts is not null)
        {
            foreach ((Bidder winner, double share) in sale.Winners)
            {
                accounts = package.Give(accounts, batch.Network.Firm(winner.Name), share);
            }

            After = after with { Accounts = batch.Add(accounts) };
        }
    }

    public CloseOutState After { get; }

    public Package Package { get; }

    public LotSale Sale { get; }

    public void Post(Ledger ledger, RankBy rankBy)
    {
        batch?.PostChange(ledger, StepKind.Auction, before.Accounts!.Sheet, After.Accounts!.Sheet);
        foreach ((Bidder winner, double share) in Sale.Winners)
        {
            ledger.Post(StepKind.Auction, CostKind.TakerRisk, winner.Name, winner.RiskRise(share));
        }

        ledger.Post(StepKind.Auction, CostKind.TakerRisk, Model.CcpName, -Package.CcpRisk);
        ledger.Post(StepKind.Auction, CostKind.Premium, Model.CcpName, Sale.Premium);
    }
}

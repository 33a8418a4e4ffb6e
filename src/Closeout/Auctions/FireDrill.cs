using Closeout.Models;
using Closeout.Numerics;
using Closeout.Pricing;
using Closeout.Resolutions;
using Closeout.Steps;
using Closeout.Stress;
using Closeout.Validation;
using Closeout.Waterfalls;

namespace Closeout.Auctions;

/// <summary>
/// Clears one strategy's auction, compares it with the model's, and runs its cash through the juniorised waterfall.
/// </summary>
internal sealed class FireDrill
{
    private readonly PreparedModel prepared;
    private readonly PricedDefault priced;
    private readonly PricedStrategy strategy;
    private readonly LotAuction auction;
    private readonly IReadOnlyList<Bid>? received;
    private readonly Worker worker;

    private FireDrill(PreparedModel prepared, string name, IReadOnlyList<Bid>? received, Worker worker)
    {
        this.prepared = prepared;
        this.received = received;
        this.worker = worker;
        priced = prepared.Price(prepared.Default(worker), prepared.Strategies, worker, CreditDetail.Candidates);
        strategy = Array.Find(priced.Strategies, each => each.Name == name)!;
        if (received is not null)
        {
            strategy = prepared.Price(priced.Default, [strategy.Compiled.With(received)], worker, CreditDetail.Margin).Best;
        }

        auction =
            strategy.Step<LotAuction>()
            ?? throw new InvalidModelException(
                $"strategies[{prepared.Model.Strategies.IndexOf(strategy.Strategy)}]",
                $"{Words.Quote(name)} leaves nothing to auction. Choose a strategy that keeps some of the book, with --strategy."
            );
    }

    private int Lots => auction.Sale.Lots;

    private Clearance Clearance => auction.Clearance;

    private AuctionSettings Rules => prepared.Model.Auction;

    public static AuctionResult Run(PreparedModel prepared, string? name, IReadOnlyList<Bid>? bids, Worker worker)
    {
        Strategy chosen =
            prepared
                .Strategies.Select(each => each.Strategy)
                .FirstOrDefault(each => each.Lots is not null && (name is null || each.Name == name))
            ?? throw new InvalidModelException(
                "strategies",
                $"{(name is null ? "no strategy has" : $"{Words.Quote(name)} has no")} 'lots'. "
                    + "Add a strategy such as {\"type\": \"auction\", \"lots\": 10}."
            );
        BidRules.Require(prepared.Model, chosen, bids ?? []);
        return new FireDrill(prepared, chosen.Name, bids, worker).Describe();
    }

    private AuctionResult Describe()
    {
        Resolution resolution = ResolutionBuilder.Build(prepared, priced, worker);
        resolution = resolution with { CodedWarnings = [.. resolution.CodedWarnings, .. Warnings()] };

        DefaultStress stress = prepared.Stress(priced.Default, worker);
        double lotMargin =
            Math.Max(0, prepared.Market.Law.Loss(auction.Package.Net).Quantile(prepared.Model.WaterfallMarginLevel)) / Lots;
        var juniorisation = new Juniorisation(Rules, Lots, Clearance.PricePerLot ?? auction.Sale.PricePerLot, lotMargin);
        AuctionMember[] members = Members(juniorisation, stress.Resources);
        AuctionMember[] survivors = members[..priced.Default.SurvivingMembers.Length];
        double[][] tiers =
        [
            Array.ConvertAll(survivors, member => member.Absent),
            Array.ConvertAll(survivors, member => member.Junior),
            Array.ConvertAll(survivors, member => member.Senior),
        ];
        PricedStrategy alternative = Alternative();
        return new AuctionResult(WaterfallAnalysis.Run(stress, new(resolution), strategy.Name, strategy.Costs.CashCost, tiers))
        {
            RealBids = received is not null,
            Rules = received is null ? Rules with { Pricing = AuctionPricing.Uniform, Reserve = null } : Rules,
            Lots = Lots,
            Sold = Clearance.Sold,
            PricePerLot = Clearance.PricePerLot,
            UnsoldPricePerLot = Clearance.UnsoldPricePerLot,
            Premium = Clearance.Premium,
            CashCost = strategy.Costs.CashCost,
            ModelPricePerLot = auction.Sale.PricePerLot,
            Alternative = alternative.Name,
            BreakEvenPricePerLot = (alternative.Costs.CashCost - strategy.Ledger.Sum(CostKind.Cash).Value) / Lots,
            LotMargin = lotMargin,
            Bids = [.. Clearance.Bids],
            Members = [.. members],
        };
    }

    private IEnumerable<Warning> Warnings()
    {
        if (Clearance.UnsoldPricePerLot is double charge)
        {
            string text =
                $"The auction failed: {Words.Count(Lots - Clearance.Sold)} of {Words.Count(Lots, "lot")} found no buyer"
                + $"{(Rules.Reserve is null ? "" : " within the reserve")}. Each is charged at {Words.Number(charge)}, "
                + "which is an estimate: a second round may cost more.";
            yield return new(WarningCode.AuctionFailed, text);
        }

        if (received?.DistinctBy(bid => bid.Bidder).ToArray() is [var only])
        {
            yield return new(
                WarningCode.FewBidders,
                $"Only {Words.Quote(only.Bidder)} made a bid, so no competition sets the price."
            );
        }

        if (received is null && auction.Sale.PricePerLot > Rules.Reserve)
        {
            string text =
                $"The model's price of {Words.Number(auction.Sale.PricePerLot)} for each lot is above the reserve of "
                + $"{Words.Number(Rules.Reserve.Value)}, which applies to real bids only: expect lots to go unsold.";
            yield return new(WarningCode.AuctionFailed, text);
        }
    }

    /// <summary>
    /// The survivors, and then the outsiders who may bid. Modelled bids are not judged: they do not react to the rules.
    /// </summary>
    private AuctionMember[] Members(Juniorisation juniorisation, Resources resources)
    {
        Dictionary<string, double> contributions = priced.Default.SurvivingMembers.ToDictionary(
            name => name,
            name => resources.Contribution(name).Amount
        );
        double fund = contributions.Values.Sum();
        string[] invited = Array.ConvertAll(auction.Sale.Bidders, bidder => bidder.Name);
        HashSet<string> obliged = [.. invited];
        ILookup<string, ClearedBid> bids = Clearance.Bids.ToLookup(bid => bid.Bidder);
        AuctionMember Member(string name)
        {
            double contribution = contributions.GetValueOrDefault(name);
            int minimum = obliged.Contains(name) ? juniorisation.Minimum(contribution, fund) : 0;
            (double absent, double junior) = received is null ? (0, 0) : juniorisation.Shares(minimum, bids[name]);
            return new AuctionMember(name)
            {
                Lots = bids[name].Sum(bid => bid.Accepted),
                Paid = bids[name].Sum(Clearance.Payment),
                Minimum = minimum,
                Absent = absent * contribution,
                Junior = junior * contribution,
                Senior = Math.Max(0, 1 - absent - junior) * contribution,
            };
        }

        return [.. priced.Default.SurvivingMembers.Union(invited).Select(Member)];
    }

    /// <summary>
    /// The least cash of the strategies that auction nothing. If the model has none, it is liquidation at home.
    /// </summary>
    private PricedStrategy Alternative()
    {
        if (priced.Strategies.Where(each => !each.Auctions).MinBy(each => each.Costs.CashCost) is { } cheapest)
        {
            return cheapest;
        }

        var liquidate = new Strategy(
            Words.FreeName("liquidate", priced.Strategies.Select(each => each.Name)),
            StrategyType.Liquidate
        );
        return prepared.Price(priced.Default, prepared.Compile([liquidate]), worker, CreditDetail.None).Best;
    }
}

using Closeout.Models;
using Closeout.Numerics;
using Closeout.Pricing;
using Closeout.Resolutions;
using Closeout.Steps;
using Closeout.Strategies;
using Closeout.Stress;
using Closeout.Waterfalls;

namespace Closeout.Auctions;

/// <summary>
/// Clears one close-out's auction, compares it with the model's, and runs its cash through the juniorised waterfall.
/// </summary>
internal sealed class FireDrill
{
    private readonly PreparedModel prepared;
    private readonly DefaultCase @default;
    private readonly PricedStrategy strategy;
    private readonly LotAuction auction;
    private readonly IReadOnlyList<Bid>? received;
    private readonly Worker worker;

    /// <summary>Without any bids received, the model's own are cleared.</summary>
    public FireDrill(PreparedModel prepared, CompiledStrategy followed, IReadOnlyList<Bid>? received, Worker worker)
    {
        this.prepared = prepared;
        this.received = received;
        this.worker = worker;
        @default = prepared.Default(worker);
        CompiledStrategy steps = received is null ? followed : followed.With(received);
        strategy = prepared.Price(@default, [steps], worker, CreditDetail.Margin).Best;
        int index = prepared.Model.Strategies.IndexOf(followed.Strategy);
        auction =
            strategy.Step<LotAuction>()
            ?? throw new InvalidModelException(
                index < 0 ? "plan" : $"strategies[{index}]",
                $"{Words.Quote(strategy.Name)} leaves nothing to auction. "
                    + "Choose a strategy that keeps some of the book, with --strategy."
            );
    }

    private int Lots => auction.Sale.Lots;

    private Clearance Clearance => auction.Clearance;

    private AuctionSettings Rules => prepared.Model.Auction;

    /// <summary>The strategy of a name, or else the first, which must have lots.</summary>
    public static CompiledStrategy WithLots(PreparedModel prepared, string? name) =>
        Array.Find(prepared.Strategies, each => each.Strategy.Lots is not null && (name is null || each.Strategy.Name == name))
        ?? throw new InvalidModelException(
            "strategies",
            $"{(name is null ? "no strategy has" : $"{Words.Quote(name)} has no")} 'lots'. "
                + (prepared.Model.Market.HasScreen ? "Add --strategy plan, or a strategy " : "Add a strategy ")
                + "such as {\"type\": \"auction\", \"lots\": 10}."
        );

    /// <param name="resolution">The model's strategies, and its plan.</param>
    /// <param name="chosenByDefault">True if no strategy was named.</param>
    public AuctionResult Describe(Resolution resolution, bool chosenByDefault)
    {
        resolution = resolution with { CodedWarnings = [.. resolution.CodedWarnings, .. Warnings()] };
        if (chosenByDefault && received is not null && resolution.Plan is not null)
        {
            string package = strategy.Trades.Length == 0 ? "the whole book, unhedged" : "what its trades leave";
            string text =
                $"No strategy is named, so the bids were cleared against the package of {Words.Quote(strategy.Name)}: {package}. "
                + "If they are for what the plan leaves, add --strategy plan.";
            resolution = resolution.Warning(WarningCode.PlanNotFollowed, text);
        }

        // A plan's package is what its trades will leave, so there the days to come still bear the stress.
        DefaultStress stress =
            received is not null && @default.UnderWay is not null && strategy.Path.IsEmpty
                ? prepared.AfterAuction(@default, [(double)(Lots - Clearance.Sold) / Lots], worker)
                : prepared.Stress(@default, worker, strategy.Path);
        double lotMargin =
            Math.Max(0, prepared.Market.Law.Loss(auction.Package.Net).Quantile(prepared.Model.WaterfallMarginLevel)) / Lots;
        var juniorisation = new Juniorisation(Rules, Lots, Clearance.PricePerLot ?? auction.Sale.PricePerLot, lotMargin);
        AuctionMember[] members = Members(juniorisation, stress.Resources);
        AuctionMember[] survivors = members[..@default.SurvivingMembers.Length];
        double[][] tiers =
        [
            Array.ConvertAll(survivors, member => member.Absent),
            Array.ConvertAll(survivors, member => member.Junior),
            Array.ConvertAll(survivors, member => member.Senior),
        ];
        (string alternative, double alternativeCash) = Alternative(resolution);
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
            Alternative = alternative,
            BreakEvenPricePerLot = (alternativeCash - strategy.Ledger.Sum(CostKind.Cash).Value) / Lots,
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
        Dictionary<string, double> contributions = @default.SurvivingMembers.ToDictionary(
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

        return [.. @default.SurvivingMembers.Union(invited).Select(Member)];
    }

    /// <summary>
    /// The least cash of the strategies that auction nothing. If the model has none, it is liquidation at home.
    /// </summary>
    private (string Name, double Cash) Alternative(Resolution resolution)
    {
        string[] names = Array.ConvertAll(prepared.Strategies, each => each.Strategy.Name);
        IEnumerable<StrategyResult> inOrder = resolution.Strategies.OrderBy(each => Array.IndexOf(names, each.Name));
        if (inOrder.Where(each => !each.Auctions).MinBy(each => each.CashCost) is { } cheapest)
        {
            return (cheapest.Name, cheapest.CashCost);
        }

        var liquidate = new Strategy(Words.FreeName("liquidate", names), StrategyType.Liquidate);
        PricedStrategy priced = prepared.Price(@default, prepared.Compile([liquidate]), worker, CreditDetail.None).Best;
        return (priced.Name, priced.Costs.CashCost);
    }
}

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
    private readonly LotAuction modelled;
    private readonly Worker worker;

    private FireDrill(PreparedModel prepared, string name, Worker worker)
    {
        this.prepared = prepared;
        this.worker = worker;
        priced = prepared.PriceInFull(prepared.Strategies, worker);
        strategy = Array.Find(priced.Strategies, each => each.Name == name)!;
        modelled =
            strategy.Step<LotAuction>()
            ?? throw new InvalidModelException(
                $"strategies[{prepared.Model.Strategies.IndexOf(strategy.Strategy)}]",
                $"{Words.Quote(name)} leaves nothing to auction. Choose a strategy that keeps some of the book, with --strategy."
            );
    }

    private int Lots => modelled.Sale.Lots;

    /// <summary>The cash of the strategy's trades, which comes before any premium.</summary>
    private double TradingCash => strategy.Ledger.Sum(CostKind.Cash).Value;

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
        return new FireDrill(prepared, chosen.Name, worker).Clear(bids);
    }

    private AuctionResult Clear(IReadOnlyList<Bid>? given)
    {
        Resolution resolution = ResolutionBuilder.Build(prepared, priced, worker);
        AuctionSettings rules = prepared.Model.Auction;
        Clearance clearance = given is null ? OnModelBids() : OnRealBids(given, rules);
        resolution = resolution with { CodedWarnings = [.. resolution.CodedWarnings, .. Warnings(clearance, given, rules)] };

        DefaultStress stress = prepared.Stress(priced.Book, worker);
        double lotMargin =
            Math.Max(0, prepared.Market.Law.Loss(modelled.Package.Net).Quantile(prepared.Model.WaterfallMarginLevel)) / Lots;
        var juniorisation = new Juniorisation(rules, Lots, clearance.PricePerLot ?? modelled.Sale.PricePerLot, lotMargin);
        AuctionMember[] members = Members(clearance, juniorisation, stress.Resources, judged: given is not null);
        AuctionMember[] survivors = members[..priced.Book.SurvivingMembers.Length];
        double[][] tiers =
        [
            Array.ConvertAll(survivors, member => member.Absent),
            Array.ConvertAll(survivors, member => member.Junior),
            Array.ConvertAll(survivors, member => member.Senior),
        ];
        double premium = members.Sum(member => member.Paid) + ((Lots - clearance.Sold) * (clearance.UnsoldPricePerLot ?? 0));
        PricedStrategy alternative = Alternative();
        return new AuctionResult(WaterfallAnalysis.Run(stress, resolution, strategy.Name, TradingCash + premium, tiers))
        {
            RealBids = given is not null,
            Rules = given is null ? rules with { Pricing = AuctionPricing.Uniform, Reserve = null } : rules,
            Lots = Lots,
            Sold = clearance.Sold,
            PricePerLot = clearance.PricePerLot,
            UnsoldPricePerLot = clearance.UnsoldPricePerLot,
            Premium = premium,
            CashCost = TradingCash + premium,
            ModelPricePerLot = modelled.Sale.PricePerLot,
            Alternative = alternative.Name,
            BreakEvenPricePerLot = (alternative.Costs.CashCost - TradingCash) / Lots,
            LotMargin = lotMargin,
            Bids = clearance.Bids,
            Members = [.. members],
        };
    }

    private Clearance OnModelBids() =>
        new(new AuctionOutcome(modelled.Sale).Bids, modelled.Sale.PricePerLot, null, PayAsBid: false);

    /// <summary>
    /// An unsold lot is charged at the greatest of the price, the lowest bid above the reserve, and the model's price.
    /// </summary>
    private Clearance OnRealBids(IReadOnlyList<Bid> given, AuctionSettings rules)
    {
        ClearedBid[] bids = BidClearing.Clear(given, Lots, rules.Reserve);
        double? price = bids.LastOrDefault(bid => bid.Accepted > 0)?.Premium;
        double?[] guides = [price, bids.FirstOrDefault(bid => bid.Premium > rules.Reserve)?.Premium, modelled.Sale.PricePerLot];
        bool failed = bids.Sum(bid => bid.Accepted) < Lots;
        return new Clearance([.. bids], price, failed ? guides.Max() : null, rules.Pricing == AuctionPricing.PayAsBid);
    }

    private IEnumerable<Warning> Warnings(Clearance clearance, IReadOnlyList<Bid>? given, AuctionSettings rules)
    {
        if (clearance.UnsoldPricePerLot is double charge)
        {
            string text =
                $"The auction failed: {Words.Count(Lots - clearance.Sold)} of {Words.Count(Lots, "lot")} found no buyer"
                + $"{(rules.Reserve is null ? "" : " within the reserve")}. Each is charged at {Words.Number(charge)}, "
                + "which is an estimate: a second round may cost more.";
            yield return new(WarningCode.AuctionFailed, text);
        }

        if (given?.DistinctBy(bid => bid.Bidder).ToArray() is [var only])
        {
            yield return new(
                WarningCode.FewBidders,
                $"Only {Words.Quote(only.Bidder)} made a bid, so no competition sets the price."
            );
        }

        if (given is null && modelled.Sale.PricePerLot > rules.Reserve)
        {
            string text =
                $"The model's price of {Words.Number(modelled.Sale.PricePerLot)} for each lot is above the reserve of "
                + $"{Words.Number(rules.Reserve.Value)}, which applies to real bids only: expect lots to go unsold.";
            yield return new(WarningCode.AuctionFailed, text);
        }
    }

    /// <summary>
    /// The survivors, and then the outsiders who may bid. Modelled bids are not judged: they do not react to the rules.
    /// </summary>
    private AuctionMember[] Members(Clearance clearance, Juniorisation juniorisation, Resources resources, bool judged)
    {
        Dictionary<string, double> contributions = priced.Book.SurvivingMembers.ToDictionary(
            each => each.Name,
            each => resources[each].Contribution
        );
        double fund = contributions.Values.Sum();
        string[] invited = Array.ConvertAll(modelled.Sale.Bidders, bidder => bidder.Name);
        HashSet<string> obliged = [.. invited];
        ILookup<string, ClearedBid> bids = clearance.Bids.ToLookup(bid => bid.Bidder);
        AuctionMember Member(string name)
        {
            double contribution = contributions.GetValueOrDefault(name);
            int minimum = obliged.Contains(name) ? juniorisation.Minimum(contribution, fund) : 0;
            (double absent, double junior) = judged ? juniorisation.Shares(minimum, bids[name]) : (0, 0);
            return new AuctionMember(name)
            {
                Lots = bids[name].Sum(bid => bid.Accepted),
                Paid = bids[name].Sum(clearance.Payment),
                Minimum = minimum,
                Absent = absent * contribution,
                Junior = junior * contribution,
                Senior = Math.Max(0, 1 - absent - junior) * contribution,
            };
        }

        return [.. priced.Book.SurvivingMembers.Select(member => member.Name).Union(invited).Select(Member)];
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
        return prepared.PriceMarket(priced.Book, prepared.Compile([liquidate]), worker).Strategies[0];
    }

    /// <summary>The bids, the lowest first, and what they come to.</summary>
    private sealed record Clearance(
        ImmutableArray<ClearedBid> Bids,
        double? PricePerLot,
        double? UnsoldPricePerLot,
        bool PayAsBid
    )
    {
        public int Sold { get; } = Bids.Sum(bid => bid.Accepted);

        public double Payment(ClearedBid bid) => bid.Accepted * (PayAsBid ? bid.Premium : PricePerLot ?? 0);
    }
}

using Closeout.Models;
using Closeout.Numerics;
using Closeout.Pricing;
using Closeout.Resolutions;
using Closeout.Steps;
using Closeout.Strategies;
using Closeout.Stress;
using Closeout.Validation;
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
                @default.IsFlat ? "default" : index < 0 ? "plan" : $"strategies[{index}]",
                @default.IsFlat
                    ? "the book is flat, so there is nothing to auction. 'closeout waterfall' gives the final loss."
                    : $"{Words.Quote(strategy.Name)} leaves nothing to auction. "
                        + "Choose a strategy that keeps some of the book, with --strategy."
            );
        PackageRules.Require(prepared.Model, Array.ConvertAll(auction.Clearances, each => each.Package.Name), received ?? []);
    }

    private int Lots => auction.Lots;

    /// <summary>A plan's package is what its trades will leave, so until they are made its days still bear the stress.</summary>
    private bool AwaitsTrades => strategy.Compiled.Steps.OfType<FillStep>().Any(fill => !fill.IsEmpty);

    /// <summary>Real bids end a default that is under way.</summary>
    private bool IsStatement => received is not null && @default.UnderWay is not null;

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
            string whole = IsStatement ? "the book that the fills leave" : "the whole book, unhedged";
            string package = strategy.Trades.Length == 0 ? whole : "what its trades leave";
            string cure = IsStatement ? "add its trades to the fills first, or --strategy plan" : "add --strategy plan";
            string text =
                $"No strategy is named, so the bids were cleared against the package of {Words.Quote(strategy.Name)}: {package}. "
                + $"If they are for what the plan leaves, {cure}.";
            resolution = resolution.Warning(WarningCode.PlanNotFollowed, text);
        }

        DefaultStress stress =
            IsStatement && !AwaitsTrades
                ? prepared.AfterAuction(@default, auction.Unsold(), worker)
                : prepared.Stress(@default, worker, strategy.Path);
        AuctionPackage[] packages = Packages(stress.Resources);
        AuctionMember[] members =
        [
            .. packages[0].Members.Select((_, i) => AuctionMember.Sum(Array.ConvertAll(packages, each => each.Members[i]))),
        ];
        AuctionMember[] survivors = members[..@default.SurvivingMembers.Length];
        double[][] tiers =
        [
            Array.ConvertAll(survivors, member => member.Absent),
            Array.ConvertAll(survivors, member => member.Junior),
            Array.ConvertAll(survivors, member => member.Senior),
        ];
        (string alternative, double alternativeCash) = Alternative(resolution);
        House[] others = prepared.Others(@default, stress.Test, worker);
        double cash = strategy.Costs.CashCost;
        return new AuctionResult(WaterfallAnalysis.Run(stress, others, new(resolution), strategy.Name, cash, tiers))
        {
            RealBids = received is not null,
            Rules = received is null ? Rules with { Pricing = AuctionPricing.Uniform, Reserve = null, Reserves = [] } : Rules,
            Packages = [.. packages],
            Lots = Lots,
            CashCost = cash,
            AwaitsTrades = AwaitsTrades,
            Alternative = alternative,
            BreakEvenPricePerLot = (alternativeCash - strategy.Ledger.Sum(CostKind.Cash).Value) / Lots,
            Bids = [.. packages.SelectMany(package => package.Bids)],
            Members = [.. members],
        };
    }

    private IEnumerable<Warning> Warnings()
    {
        Clearance[] failed = Array.FindAll(auction.Clearances, each => each.Sold < Lots);
        if (failed.Length > 0)
        {
            bool reserved = Array.Exists(failed, each => Rules.ReserveOf(each.Package.Name) is not null);
            string charge = failed is [var one] ? Words.Number(one.UnsoldPricePerLot!.Value) : "a price for its package";
            string text =
                $"The auction failed: {Words.Count(failed.Sum(each => Lots - each.Sold))} of "
                + $"{Words.Count(failed.Length * Lots, "lot")}{Naming(failed)} found no buyer"
                + $"{(reserved ? " within the reserve" : "")}. Each is charged at {charge}, "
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
        else if (Array.FindAll(auction.Clearances, HasOneBidder) is [_, ..] uncontested)
        {
            string text = $"The lots{Naming(uncontested)} drew only one bidder, so no competition sets their price.";
            yield return new(WarningCode.FewBidders, text);
        }

        Clearance[] dear = Array.FindAll(auction.Clearances, each => each.ModelPricePerLot > Rules.ReserveOf(each.Package.Name));
        if (received is null && dear is [var first, ..])
        {
            string others = dear.Length > 1 ? $" So may those{Naming(dear[1..])}." : "";
            string text =
                $"The model's price of {Words.Number(first.ModelPricePerLot)} for each lot{Naming([first])} is above the reserve "
                + $"of {Words.Number(Rules.ReserveOf(first.Package.Name)!.Value)}, which applies to real bids only: "
                + $"expect lots to go unsold.{others}";
            yield return new(WarningCode.AuctionFailed, text);
        }
    }

    private bool HasOneBidder(Clearance package) =>
        received is not null && package.Bids.DistinctBy(bid => bid.Bidder).Count() == 1;

    /// <summary>" of 'Metals'", or nothing without packages.</summary>
    private string Naming(Clearance[] packages) =>
        Rules.Packages ? $" of {Words.List(packages.Select(each => each.Package.Name!))}" : "";

    /// <summary>Each contribution is cut among the packages in proportion to their lot margins, or evenly if all are 0.</summary>
    private AuctionPackage[] Packages(Resources resources)
    {
        double LotMargin(Clearance each) =>
            Math.Max(0, prepared.Market.Law.Loss(each.Package.Net).Quantile(prepared.Model.WaterfallMarginLevel)) / Lots;
        double[] margins = Array.ConvertAll(auction.Clearances, LotMargin);
        double total = margins.Sum();
        AuctionPackage Package(Clearance clearance, double margin)
        {
            double share = total > 0 ? margin / total : 1.0 / margins.Length;
            var juniorisation = new Juniorisation(Rules, Lots, clearance.PricePerLot ?? clearance.ModelPricePerLot, margin);
            return new AuctionPackage(clearance)
            {
                Reserve = Rules.ReserveOf(clearance.Package.Name),
                LotMargin = margin,
                ContributionShare = share,
                Members = Members(clearance, juniorisation, share, resources),
            };
        }

        return [.. auction.Clearances.Zip(margins, Package)];
    }

    /// <summary>
    /// The survivors, and then the outsiders who may bid. Modelled bids are not judged: they do not react to the rules.
    /// </summary>
    private ImmutableArray<AuctionMember> Members(
        Clearance clearance,
        Juniorisation juniorisation,
        double share,
        Resources resources
    )
    {
        Dictionary<string, double> contributions = @default.SurvivingMembers.ToDictionary(
            name => name,
            name => resources.Contribution(name).Amount
        );
        double fund = contributions.Values.Sum();
        string[] invited = Array.ConvertAll(auction.Bidders, bidder => bidder.Name);
        HashSet<string> obliged = [.. invited];
        ILookup<string, ClearedBid> bids = clearance.Bids.ToLookup(bid => bid.Bidder);
        AuctionMember Member(string name)
        {
            double contribution = contributions.GetValueOrDefault(name);
            int minimum = obliged.Contains(name) ? juniorisation.Minimum(contribution, fund) : 0;
            (double absent, double junior) = received is null ? (0, 0) : juniorisation.Shares(minimum, bids[name]);
            return new AuctionMember(name)
            {
                Invited = obliged.Contains(name),
                Lots = bids[name].Sum(bid => bid.Accepted),
                Paid = bids[name].Sum(clearance.Payment),
                Minimum = minimum,
                Absent = absent * share * contribution,
                Junior = junior * share * contribution,
                Senior = Math.Max(0, 1 - absent - junior) * share * contribution,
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

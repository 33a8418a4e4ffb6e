using Closeout.Models;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Auctions;

/// <summary>An auction cleared on real bids, or on the model's, and who then pays.</summary>
public sealed class AuctionResult
{
    internal AuctionResult(WaterfallResult waterfall) => Waterfall = waterfall;

    /// <summary>The strategy whose package is sold.</summary>
    public string Strategy => Waterfall.Strategy;

    /// <summary>False if no bids were given, and these are the model's.</summary>
    public bool RealBids { get; internal init; }

    /// <summary>The rules that applied. The model's own bids are always paid one price, with no reserve.</summary>
    public AuctionSettings Rules { get; internal init; } = new();

    /// <summary>What is sold apart. Without packages there is one, which has no name.</summary>
    public ImmutableArray<AuctionPackage> Packages { get; internal init; } = [];

    /// <summary>The lots on offer, in each package.</summary>
    public int Lots { get; internal init; }

    /// <summary>The lots that found a buyer: the fewest of any package.</summary>
    public int Sold => Packages.Min(package => package.Sold);

    /// <summary>
    /// The highest accepted bid, or the model's price for its own bids, for one lot of each package. Null if none is accepted for
    /// some package.
    /// </summary>
    public double? PricePerLot => Sold > 0 ? Packages.Sum(package => package.PricePerLot) : null;

    /// <summary>The charge for one unsold lot of each package that has any. Null if all are sold.</summary>
    public double? UnsoldPricePerLot => Sold < Lots ? Packages.Sum(package => package.UnsoldPricePerLot) : null;

    /// <summary>What the winners are paid, plus the charge for unsold lots.</summary>
    public double Premium => Packages.Sum(package => package.Premium);

    /// <summary>The premium, plus the cash of the strategy's trades.</summary>
    public double CashCost { get; internal init; }

    /// <summary>The price that the model expects, for one lot of each package.</summary>
    public double ModelPricePerLot => Packages.Sum(package => package.ModelPricePerLot);

    /// <summary>True if what is sold is what a plan will leave, once it has made trades that are still to come.</summary>
    public bool AwaitsTrades { get; internal init; }

    /// <summary>The strategy with nothing to auction that costs the least cash.</summary>
    public string Alternative { get; internal init; } = "";

    /// <summary>The price at which the auction costs the same cash as that strategy: a guide to the reserve.</summary>
    public double BreakEvenPricePerLot { get; internal init; }

    /// <summary>The margin on one lot, in which gaps between bids are measured: the sum of the packages'.</summary>
    public double LotMargin => Packages.Sum(package => package.LotMargin);

    /// <summary>Every bid, package by package, the lowest first.</summary>
    public ImmutableArray<ClearedBid> Bids { get; internal init; } = [];

    /// <summary>Each surviving clearing member, and then each outsider that may bid, with its sums over the packages.</summary>
    public ImmutableArray<AuctionMember> Members { get; internal init; } = [];

    /// <summary>The waterfall for that cash, with the survivors' fund juniorised. Its resolution holds the warnings.</summary>
    public WaterfallResult Waterfall { get; }
}

/// <summary>What one member wins, and how its bids rank its contribution. The three tiers add up to the contribution.</summary>
public sealed class AuctionMember
{
    internal AuctionMember(string name) => Name = name;

    /// <summary>The member or outsider.</summary>
    public string Name { get; }

    /// <summary>False for a survivor that is not among the strategy's bidders.</summary>
    public bool Invited { get; internal init; }

    /// <summary>The lots that it wins.</summary>
    public int Lots { get; internal init; }

    /// <summary>What it is paid for them.</summary>
    public double Paid { get; internal init; }

    /// <summary>The lots that it must bid for.</summary>
    public int Minimum { get; internal init; }

    /// <summary>The part of its contribution that pays first: for lots of its minimum on which it made no bid.</summary>
    public double Absent { get; internal init; }

    /// <summary>The part that pays next: for bids far from the price.</summary>
    public double Junior { get; internal init; }

    /// <summary>The part that pays last.</summary>
    public double Senior { get; internal init; }

    /// <summary>One member's figures in every package, added up.</summary>
    internal static AuctionMember Sum(AuctionMember[] parts) =>
        new(parts[0].Name)
        {
            Invited = parts[0].Invited,
            Lots = parts.Sum(part => part.Lots),
            Paid = parts.Sum(part => part.Paid),
            Minimum = parts.Sum(part => part.Minimum),
            Absent = parts.Sum(part => part.Absent),
            Junior = parts.Sum(part => part.Junior),
            Senior = parts.Sum(part => part.Senior),
        };
}

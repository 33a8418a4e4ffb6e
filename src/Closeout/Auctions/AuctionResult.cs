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

    /// <summary>The lots on offer.</summary>
    public int Lots { get; internal init; }

    /// <summary>The lots that found a buyer.</summary>
    public int Sold { get; internal init; }

    /// <summary>The highest accepted bid, or the model's price for its own bids. Null if none is accepted.</summary>
    public double? PricePerLot { get; internal init; }

    /// <summary>What each unsold lot is charged. Null if all are sold.</summary>
    public double? UnsoldPricePerLot { get; internal init; }

    /// <summary>What the winners are paid, plus the charge for unsold lots.</summary>
    public double Premium { get; internal init; }

    /// <summary>The premium, plus the cash of the strategy's trades.</summary>
    public double CashCost { get; internal init; }

    /// <summary>The price that the model expects.</summary>
    public double ModelPricePerLot { get; internal init; }

    /// <summary>The strategy with nothing to auction that costs the least cash.</summary>
    public string Alternative { get; internal init; } = "";

    /// <summary>The price at which the auction costs the same cash as that strategy: a guide to the reserve.</summary>
    public double BreakEvenPricePerLot { get; internal init; }

    /// <summary>The margin on one lot, in which gaps between bids are measured.</summary>
    public double LotMargin { get; internal init; }

    /// <summary>Every bid, the lowest first.</summary>
    public ImmutableArray<ClearedBid> Bids { get; internal init; } = [];

    /// <summary>Each surviving clearing member, and then each outsider that may bid.</summary>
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
}

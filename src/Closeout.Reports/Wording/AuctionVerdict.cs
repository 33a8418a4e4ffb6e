using Closeout.Auctions;
using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Reports.Wording;

/// <summary>An auction in plain sentences.</summary>
internal static class AuctionVerdict
{
    /// <summary>That of the bids, which may be a thousandth of the book's figures.</summary>
    public static Money Unit(AuctionOutcome auction, string? currency) =>
        new([auction.PricePerLot, auction.Bids[0].Premium], currency);

    /// <summary>Who takes a modelled auction's lots, and at what price.</summary>
    public static string Of(AuctionOutcome auction, Money money) =>
        $"{Words.Count(auction.Lots, "lot")} would go to {Words.Count(auction.Winners.Length, "winner")}, "
        + $"at {money.Spell(auction.PricePerLot)} each, "
        + $"for a premium of {money.Spell(auction.Lots * auction.PricePerLot)}.";

    public static List<string> Of(AuctionResult auction, Money? unit = null)
    {
        Money money = unit ?? new Money([auction.CashCost, auction.Premium], auction.Waterfall.Currency);
        Money perLot =
            unit
            ?? new Money(
                [auction.PricePerLot ?? 0, auction.ModelPricePerLot, auction.BreakEvenPricePerLot],
                auction.Waterfall.Currency
            );
        string price = auction.PricePerLot is not double highest
            ? ""
            : $" at {(auction.Rules.Pricing == AuctionPricing.PayAsBid ? "their own bids, up to " : "")}{perLot.Spell(highest)} each";
        List<string> sentences =
        [
            $"On {(auction.RealBids ? "the bids received" : "the model's own bids")}, {Words.Quote(auction.Strategy)} sells "
                + $"{Words.Count(auction.Sold)} of {Words.Count(auction.Lots, "lot")}{price}: "
                + $"{Verdict.Cash(auction.CashCost, auction.Waterfall, money)}.",
        ];
        if (auction.RealBids)
        {
            string reserve = auction.Rules.Reserve is double limit
                ? $"the reserve is {perLot.Spell(limit)}"
                : "no reserve is set";
            sentences.Add($"The model's own price is {perLot.Spell(auction.ModelPricePerLot)} for each lot, and {reserve}.");
        }

        sentences.Add(
            $"At {perLot.Spell(auction.BreakEvenPricePerLot)} for each lot, "
                + $"the auction costs the same cash as {Words.Quote(auction.Alternative)}, "
                + "which auctions nothing: that is a guide to the reserve."
        );
        if (auction.Waterfall.Resolution.Plan is not null)
        {
            sentences.Add($"The guide compares cash alone, and {Words.Quote(auction.Alternative)} ignores the volumes.");
        }

        string[] absent = [.. auction.Members.Where(member => member.Absent > 0).Select(member => member.Name)];
        if (absent.Length > 0)
        {
            sentences.Add($"{Words.List(absent)} bid for less than the minimum, and that share of a contribution pays first.");
        }

        string[] junior = [.. auction.Members.Where(member => member.Junior > 0).Select(member => member.Name)];
        if (junior.Length > 0)
        {
            sentences.Add($"{Words.List(junior)} bid far above the price, and that share pays before the senior ones.");
        }

        return sentences;
    }
}

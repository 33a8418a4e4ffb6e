using Closeout.Auctions;
using Closeout.Models;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Reports.Wording;

/// <summary>An auction in plain sentences.</summary>
internal static class AuctionVerdict
{
    private const string OfEachPackage = "for one lot of each package";

    /// <summary>That of the bids, which may be a thousandth of the book's figures.</summary>
    public static Money Unit(AuctionOutcome auction, string? currency) =>
        new([auction.PricePerLot, auction.Bids[0].Premium], currency);

    /// <summary>Who takes a modelled auction's lots, and at what price.</summary>
    public static string Of(AuctionOutcome auction, Money money)
    {
        bool several = auction.Packages.Length > 1;
        string raised =
            auction.RaisedBy > 0
                ? $" Sold apart they would cost {money.Spell(auction.Lots * auction.RaisedBy)} less than the book as one, "
                    + "but bidders have only one appetite, so the prices are raised to that."
                : "";
        return $"{Words.Count(auction.Lots, "lot")}{(several ? $" of each of {auction.Packages.Length} packages" : "")} "
            + $"would go to {Words.Count(auction.Winners.Length, "winner")}, "
            + $"at {money.Spell(auction.PricePerLot)} {(several ? OfEachPackage : "each")}, "
            + $"for a premium of {money.Spell(auction.Lots * auction.PricePerLot)}.{raised}";
    }

    /// <summary>For a default under way with real bids, whether this is the end. Then what was sold, and who bid badly.</summary>
    public static List<string> Of(AuctionResult auction, Money? unit = null)
    {
        WaterfallResult waterfall = auction.Waterfall;
        Money money = unit ?? new Money([auction.CashCost, auction.Premium], waterfall.Currency);
        Money perLot =
            unit
            ?? new Money([auction.PricePerLot ?? 0, auction.ModelPricePerLot, auction.BreakEvenPricePerLot], waterfall.Currency);
        bool several = auction.Packages.Length > 1;
        string each = several ? OfEachPackage : "for each lot";
        string ownBids = auction.Rules.Pricing == AuctionPricing.PayAsBid ? "their own bids, up to " : "";
        string price = auction.PricePerLot is double highest
            ? $" at {ownBids}{perLot.Spell(highest)} {(several ? OfEachPackage : "each")}"
            : "";
        List<string> sentences =
        [
            $"On {(auction.RealBids ? "the bids received" : "the model's own bids")}, {Words.Quote(auction.Strategy)} sells "
                + $"{OfAllLots(auction.Packages.Sum(package => package.Sold), auction)}"
                + $"{(several ? $" in {auction.Packages.Length} packages{(price.Length > 0 ? "," : "")}" : "")}{price}: "
                + $"{Verdict.Cash(auction.CashCost, waterfall, money)}.",
        ];
        if (auction.RealBids && waterfall.Standing is not null)
        {
            Money ofLoss = unit ?? Money.InFull([waterfall.Loss], waterfall.Currency);
            sentences.Insert(0, waterfall.IsFinal ? Final(waterfall, ofLoss) : NotFinal(auction));
        }

        if (waterfall.IsFinal && auction.CashCost != auction.Premium)
        {
            sentences.Add(
                $"{money.Spell(auction.CashCost - auction.Premium)} of that cash is the model's cost of the strategy's trades. "
                    + "Once they are made, add them to the fills, and clear the bids against a plain auction."
            );
        }

        if (auction.RealBids)
        {
            string reserve =
                auction.Packages is [{ Reserve: double limit }] ? $"the reserve is {perLot.Spell(limit)}"
                : auction.Packages.Any(package => package.Reserve is not null) ? "the reserves are by package"
                : "no reserve is set";
            sentences.Add($"The model's own price is {perLot.Spell(auction.ModelPricePerLot)} {each}, and {reserve}.");
        }

        if (!waterfall.IsFinal)
        {
            sentences.Add(
                $"At {perLot.Spell(auction.BreakEvenPricePerLot)} {each}, "
                    + $"the auction costs the same cash as {Words.Quote(auction.Alternative)}, "
                    + "which auctions nothing: that is a guide to the reserve."
            );
            if (waterfall.Resolution.Plan is not null)
            {
                sentences.Add($"The guide compares cash alone, and {Words.Quote(auction.Alternative)} ignores the volumes.");
            }
        }

        return [.. sentences, .. Ranks(auction)];
    }

    /// <summary>The whole loss, and each party's part of it.</summary>
    private static string Final(WaterfallResult waterfall, Money money)
    {
        static string Party(WaterfallLayer layer) =>
            layer.Resource switch
            {
                WaterfallResource.ClientMargin => "the clients' margin",
                WaterfallResource.DefaulterMargin or WaterfallResource.DefaulterFund => "the defaulters' own resources",
                WaterfallResource.SurvivorFund or WaterfallResource.Assessments => "the survivors",
                _ => "the clearing house",
            };
        string[] parts =
        [
            .. from party in waterfall.Layers.Where(layer => layer.Paid > 0).GroupBy(Party, layer => layer.Paid)
            select $"{money.Spell(party.Sum())} from {party.Key}",
        ];
        string paid = parts.Length switch
        {
            0 => "",
            1 => $", met by {parts[0]}",
            _ => $", met by {string.Join(", ", parts[..^1])} and {parts[^1]}",
        };
        string uncovered = waterfall.Uncovered > 0 ? $", with {money.Spell(waterfall.Uncovered)} uncovered" : "";
        return waterfall.Loss > 0
            ? $"This is the final statement: the whole loss{WaterfallVerdict.Whose(waterfall)} is "
                + $"{money.Spell(waterfall.Loss)}{paid}{uncovered}."
            : "This is the final statement: there is no loss, and nobody pays.";
    }

    private static string NotFinal(AuctionResult auction)
    {
        const string Trades =
            "the plan still has trades to make, so their cost and their days at risk are estimates. "
            + "Once they are made, add them to the fills, and clear the bids without --strategy plan";
        int unsold = auction.Packages.Sum(package => auction.Lots - package.Sold);
        string lots = $"{OfAllLots(unsold, auction)} found no buyer, and that part of the book still bears the stress";
        string why =
            !auction.AwaitsTrades ? lots
            : unsold == 0 ? Trades
            : $"{lots}; and {Trades}";
        return $"This is not yet the final statement: {why}.";
    }

    private static string OfAllLots(int some, AuctionResult auction) =>
        $"{Words.Count(some)} of {Words.Count(auction.Lots * auction.Packages.Length, "lot")}";

    /// <summary>Whose contributions pay before the others'.</summary>
    private static List<string> Ranks(AuctionResult auction)
    {
        List<string> sentences = [];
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

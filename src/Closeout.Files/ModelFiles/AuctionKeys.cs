using Closeout.Files.Json;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>The keys of the rules for an auction on real bids.</summary>
internal static class AuctionKeys
{
    public static readonly Section<AuctionSettings> Section = new(
        new(
            "pricing",
            new Choice("uniform", "pay-as-bid"),
            "Every lot is paid the highest accepted bid, or its own. Left out: uniform.",
            (auction, value) => auction with { Pricing = value.Choice<AuctionPricing>() ?? auction.Pricing }
        ),
        new(
            "reserve",
            Shape.Number,
            "No bid above this premium for each lot is accepted. Left out: none.",
            (auction, value) => auction with { Reserve = value.Number }
        ),
        new(
            "coverage",
            Ranges.NotNegative,
            "The members' minimum bids add up to this multiple of the lots. Left out: 1.5.",
            (auction, value) => auction with { Coverage = value.Number }
        ),
        new(
            "seniorWithin",
            Ranges.NotNegative,
            "A bid within this many lot margins of the price keeps its part of a contribution senior. Left out: 0.5.",
            (auction, value) => auction with { SeniorWithin = value.Number }
        ),
        new(
            "juniorBeyond",
            Ranges.Positive,
            "A bid this many lot margins above the price makes its part junior. Left out: 1.5.",
            (auction, value) => auction with { JuniorBeyond = value.Number }
        )
    );
}
